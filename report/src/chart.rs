//! Series of points between two axes, with a legend above them.

use takeover_shared::Row;

use crate::axis::{Axis, Ruler};
use crate::label::{Label, plain};
use crate::svg::{COLOURS, Canvas, FONT_SIZE, INK, Marker};

const WIDTH: f64 = 520.0;
const PLOT_HEIGHT: f64 = 290.0;
/// The least room for the y axis's label and ticks.
const LEAST_LEFT: f64 = 78.0;
const RIGHT: f64 = WIDTH - 18.0;
const LEGEND_ROW: f64 = 22.0;
/// The width of the band of a series with one point.
const LONE_BAND: f64 = 14.0;

/// So that no line is told by its colour alone.
const DASHES: [&str; 4] = ["", "7 3", "2 2.5", "8 3 2 3"];

#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    /// Half the error bar.
    pub error: Option<f64>,
    /// The lower and the upper edge of a shaded band.
    pub band: Option<[f64; 2]>,
    /// The version of the method that gave it, where a database holds older ones.
    pub version: Option<usize>,
}

impl Point {
    /// A point with no error bar, whose values come from `row`.
    pub fn of(row: &Row, x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            error: None,
            band: None,
            version: row.count("version"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trace {
    Line,
    Markers,
    LineAndMarkers,
    /// A histogram's outline: each point is the middle of a level stretch.
    Steps,
}

pub(crate) struct Series {
    pub label: Label,
    pub points: Vec<Point>,
    pub trace: Trace,
    pub colour: &'static str,
    pub marker: Marker,
    pub dashes: &'static str,
    pub hollow: bool,
    /// How far it is drawn to the right of its values, in pixels, so that error bars do not hide each other.
    pub nudge: f64,
    /// Whether the legend lists it.
    pub listed: bool,
}

impl Series {
    /// A series in the style numbered `style`, with its points in the order given.
    pub fn new(
        label: Label,
        style: usize,
        trace: Trace,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        Self {
            label,
            trace: if points.len() == 1 {
                Trace::Markers
            } else {
                trace
            },
            points,
            colour: COLOURS[style % COLOURS.len()],
            marker: Marker::ALL[style % Marker::ALL.len()],
            dashes: if trace == Trace::LineAndMarkers {
                ""
            } else {
                DASHES[style % DASHES.len()]
            },
            hollow: false,
            nudge: 0.0,
            listed: true,
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, places: &[(f64, f64)]) {
        if self.trace != Trace::Markers && !places.is_empty() {
            let steps: Vec<_> = places
                .iter()
                .map(|(x, y)| format!("{x:.1} {y:.1}"))
                .collect();
            let width = if self.trace == Trace::LineAndMarkers {
                1.2
            } else {
                1.8
            };
            canvas.stroke(
                &format!("M{}", steps.join("L")),
                self.colour,
                width,
                self.dashes,
            );
        }
    }

    fn draw_marker(&self, canvas: &mut Canvas, place: (f64, f64)) {
        if matches!(self.trace, Trace::Markers | Trace::LineAndMarkers) {
            canvas.marker(self.marker, place, self.colour, self.hollow);
        }
    }

    fn draw_band(&self, canvas: &mut Canvas, x: &Ruler, y: &Ruler) {
        let edges = |point: &Point| Some((x.place(point.x) + self.nudge, point.band?));
        let mut edges: Vec<_> = self.points.iter().filter_map(edges).collect();
        match edges[..] {
            [] => return,
            [(middle, band)] => {
                edges = vec![
                    (middle - LONE_BAND / 2.0, band),
                    (middle + LONE_BAND / 2.0, band),
                ]
            }
            _ => {}
        }
        let corner = |x: f64, value: f64| format!("{x:.1} {:.1}", y.place(value));
        let lower = edges.iter().map(|&(x, [low, _])| corner(x, low));
        let upper = edges.iter().rev().map(|&(x, [_, high])| corner(x, high));
        let corners: Vec<_> = lower.chain(upper).collect();
        canvas.shade(&format!("M{}z", corners.join("L")), self.colour);
    }

    fn draw(&self, canvas: &mut Canvas, x: &Ruler, y: &Ruler) {
        let places: Vec<_> = self
            .points
            .iter()
            .map(|point| (x.place(point.x) + self.nudge, y.place(point.y)))
            .collect();
        if self.trace == Trace::Steps {
            let half = places
                .windows(2)
                .map(|pair| (pair[1].0 - pair[0].0) / 2.0)
                .reduce(f64::min)
                .unwrap_or(0.0);
            // An empty bin has no point, and the outline drops to the axis there.
            for run in places.chunk_by(|a, b| b.0 - a.0 < 3.0 * half) {
                let tops = run
                    .iter()
                    .flat_map(|&(x, y)| [(x - half, y), (x + half, y)]);
                let (first, last) = (
                    (run[0].0 - half, y.start),
                    (run[run.len() - 1].0 + half, y.start),
                );
                self.draw_line(
                    canvas,
                    &[first]
                        .into_iter()
                        .chain(tops)
                        .chain([last])
                        .collect::<Vec<_>>(),
                );
            }
            return;
        }
        self.draw_line(canvas, &places);
        for (point, &place) in self.points.iter().zip(&places) {
            if let Some(error) = point.error {
                let (left, low, high) = (
                    place.0 - 3.0,
                    y.place(point.y - error),
                    y.place(point.y + error),
                );
                let bar = format!("M{left:.1} {low:.1}h6m-3 0V{high:.1}m-3 0h6");
                canvas.stroke(&bar, self.colour, 1.1, "");
            }
            self.draw_marker(canvas, place);
        }
    }
}

pub(crate) struct Chart {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// `None` if there is no point to show.
    pub fn new(x: Axis, y: Axis, series: impl IntoIterator<Item = Series>) -> Option<Self> {
        let mut series: Vec<_> = series.into_iter().collect();
        series.iter_mut().for_each(|series| {
            series
                .points
                .retain(|point| x.can_show(point.x) && y.can_show(point.y))
        });
        series.retain(|series| !series.points.is_empty());
        (!series.is_empty()).then_some(Self { x, y, series })
    }

    /// Adds entries to the legend that explain a style and have no points.
    pub fn with_keys(mut self, keys: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(keys);
        self
    }

    /// One row for each point that is drawn.
    pub fn data(&self) -> Vec<Row> {
        let has_errors = self.points().any(|point| point.error.is_some());
        let has_bands = self.points().any(|point| point.band.is_some());
        let has_versions = self.points().any(|point| point.version.is_some());
        let row = |series: &Series, point: &Point| {
            let mut row = Row::new()
                .with("series", series.label.text())
                .with(self.x.column, point.x)
                .with(self.y.column, point.y);
            if has_errors {
                row.set("error", point.error);
            }
            if has_bands {
                row.set("low", point.band.map(|[low, _]| low));
                row.set("high", point.band.map(|[_, high]| high));
            }
            if has_versions {
                row.set("version", point.version);
            }
            row
        };
        self.series
            .iter()
            .flat_map(|series| series.points.iter().map(move |point| row(series, point)))
            .collect()
    }

    pub fn svg(&self, title: &Label) -> String {
        let mut canvas = Canvas::default();
        let ends = |point: &Point| {
            let bar = [-1.0, 1.0].map(|sign| point.y + sign * point.error.unwrap_or(0.0));
            bar.into_iter().chain(point.band.into_iter().flatten())
        };
        let mut y = self.y.fit(self.points().flat_map(ends), 0.0, 1.0);
        // In the widest common fonts, a digit takes two thirds of the font's size.
        let longest = y
            .ticks()
            .iter()
            .map(|(_, text)| text.chars().count())
            .max()
            .unwrap_or(0);
        let left = (32.0 + 0.66 * FONT_SIZE * longest as f64)
            .ceil()
            .max(LEAST_LEFT);
        let top = self.draw_legend(&mut canvas, left);
        let bottom = top + PLOT_HEIGHT;
        (y.start, y.end) = (bottom, top);
        let x = self.x.fit(self.points().map(|point| point.x), left, RIGHT);

        if x.spans_zero() {
            canvas.stroke(
                &format!("M{:.1} {top}V{bottom}", x.place(0.0)),
                "#bbbbbb",
                1.0,
                "",
            );
        }
        if y.spans_zero() {
            canvas.stroke(
                &format!("M{left} {:.1}H{RIGHT}", y.place(0.0)),
                "#bbbbbb",
                1.0,
                "",
            );
        }
        let mut frame = format!("M{left} {top}H{RIGHT}V{bottom}H{left}z");
        for (place, text) in x.ticks() {
            frame += &format!("M{place:.1} {bottom}v-5M{place:.1} {top}v5");
            canvas.text(&plain(text), (place, bottom + 20.0), "middle");
        }
        for (place, text) in y.ticks() {
            frame += &format!("M{left} {place:.1}h5M{RIGHT} {place:.1}h-5");
            canvas.text(&plain(text), (left - 7.0, place + 5.0), "end");
        }
        canvas.stroke(&frame, INK, 1.0, "");
        canvas.text(
            &self.x.label,
            (x.start.midpoint(x.end), bottom + 44.0),
            "middle",
        );
        canvas.upward_text(&self.y.label, (17.0, top.midpoint(bottom)));
        for series in &self.series {
            series.draw_band(&mut canvas, &x, &y);
        }
        self.series
            .iter()
            .for_each(|series| series.draw(&mut canvas, &x, &y));
        canvas.finish(WIDTH, bottom + 56.0, title)
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// Draws the legend in as many rows as it needs, and returns where it ends.
    fn draw_legend(&self, canvas: &mut Canvas, left: f64) -> f64 {
        let (mut x, mut y) = (left, 14.0);
        for series in self.series.iter().filter(|series| series.listed) {
            let sample = if series.trace == Trace::Markers {
                12.0
            } else {
                26.0
            };
            let width = sample + 6.0 + FONT_SIZE * series.label.width();
            if x + width > WIDTH && x > left {
                (x, y) = (left, y + LEGEND_ROW);
            }
            series.draw_line(canvas, &[(x, y), (x + sample, y)]);
            series.draw_marker(canvas, (x + sample / 2.0, y));
            canvas.text(&series.label, (x + sample + 6.0, y + 5.0), "start");
            x += width + 12.0;
        }
        y + 18.0
    }
}
