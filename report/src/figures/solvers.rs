//! Figures of what the solvers found.

use std::collections::BTreeSet;

use takeover_shared::{Kind, Row, representative};

use super::curves::{fullest, group, points};
use super::figure::{Figure, Topic};
use super::setting::{RS, Setting, THRESHOLDS, threshold};
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::{Label, math};
use crate::results::{Query, Results, SOLVERS};

pub(super) const TRACE: Topic = Topic {
    heading: "HPR's trace",
    caption: "The magnetisation of the trial set, and the largest change of a message, in one run for each $p$: the \
              first seed on the largest graph.",
    command: "takeover run hpr -d 4 -p 1..3 -n 2000",
    details: &["hpr"],
    figures: |results| Box::new(traces(results)),
};

pub(super) const TIMES: Topic = Topic {
    heading: "Time to consensus",
    caption: "The lowest magnetisation among HPR's trial sets that reach consensus in $T${eff} steps, for runs that aim \
              at $p$ steps. Points are means over the runs that have such a set, and bars their standard deviation.",
    command: "takeover run hpr -d 4 -p 1..3 -n 2000 --seed 1..3",
    details: &["hpr"],
    figures: |results| Box::new(times(results)),
};

pub(super) const COMPARISON: Topic = Topic {
    heading: "The solvers against the thresholds",
    caption: "Full symbols are each solver's mean on its largest graphs, with the standard deviation over them. Open \
              ones are thresholds. Where $m$*{RS} is known for every degree, all are measured from it.",
    command: "takeover run search -d 3..6 -p 1..3 --seed 1..5",
    details: &[],
    figures: |results| Box::new(comparison(results)),
};

/// The parameters of a row's job, apart from the seed, and its version.
fn tuning(kind: &str, row: &Row) -> Option<String> {
    let mut parameters = Kind::named(kind).ok()?.parameters_in(row);
    parameters.set("graph_hash", row.text("graph_hash"));
    parameters.remove("seed");
    Some(parameters.with("version", row.count("version")).to_json())
}

/// For each `p`, the rows of one tuning of HPR.
type Depths<'a> = Vec<(usize, Vec<&'a Row>)>;

/// One of HPR's row sets by setting and `p`. Of several tunings, that with the largest graph and then most rows counts.
fn hpr_rows<'a>(
    results: &'a Results,
    name: &'static str,
) -> impl Iterator<Item = (Setting<'a>, Depths<'a>)> {
    let settings = group(results.rows(Query::Kind("hpr", name)), |row| {
        Some(Setting::of(row))
    });
    settings.into_iter().map(|(setting, rows)| {
        let largest = |(p, rows)| {
            let tunings =
                group(rows, |row| Some((tuning("hpr", row)?, row.count("edges")))).into_values();
            Some((
                p,
                tunings.max_by_key(|rows| (rows[0].count("n"), rows.len()))?,
            ))
        };
        (
            setting,
            fullest(
                group(rows, |row| row.count("p"))
                    .into_iter()
                    .filter_map(largest),
            ),
        )
    })
}

fn depth_label(p: usize) -> Label {
    math(format!("$p$ = {p}"))
}

fn hpr_figure(
    results: &Results,
    setting: Setting,
    [name, subject]: [&str; 2],
    chart: &Chart,
    depths: &Depths,
) -> Figure {
    let graph = setting.graph_info(results);
    let lines = commands(
        "hpr",
        depths.iter().flat_map(|(_, rows)| rows.iter().copied()),
        graph.as_ref(),
    );
    Figure::of_chart(&setting.name(name), setting.title(subject), chart, lines)
}

fn traces(results: &Results) -> impl Iterator<Item = Figure> {
    let figures = |(setting, mut depths): (Setting, Depths)| {
        for (_, rows) in &mut depths {
            let seed = rows[0].get("seed");
            rows.retain(|row| row.get("seed") == seed);
        }
        let figure = |names, y: Axis| {
            let series = depths.iter().enumerate().map(|(style, (p, rows))| {
                Series::new(
                    depth_label(*p),
                    style,
                    Trace::Line,
                    points(rows, "iteration", y.column, None),
                )
            });
            let series: Vec<_> = series.collect();
            let chart = Chart::new(
                Axis::new("iteration", "iteration", Scale::Whole).including(&[0.0]),
                y,
                series,
            )?;
            Some(hpr_figure(results, setting, names, &chart, &depths))
        };
        [
            figure(
                ["hpr-trace", "HPR's trial set"],
                Axis::new("magnetisation $m$", "m", Scale::Linear),
            ),
            figure(
                ["hpr-change", "HPR's messages"],
                Axis::new("largest change", "change", Scale::Logarithmic),
            ),
        ]
    };
    hpr_rows(results, "trace").flat_map(figures).flatten()
}

fn times(results: &Results) -> impl Iterator<Item = Figure> {
    hpr_rows(results, "times").filter_map(|(setting, depths)| {
        let series = depths.iter().enumerate().map(|(style, (p, rows))| {
            let means = group(rows.iter().copied(), |row| row.count("steps"))
                .into_iter()
                .map(|(steps, rows)| {
                    let values: Vec<_> = rows.iter().filter_map(|row| row.real("m")).collect();
                    let mean = values.iter().sum::<f64>() / values.len() as f64;
                    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
                    Point {
                        error: (values.len() > 1)
                            .then(|| (squares / (values.len() - 1) as f64).sqrt()),
                        ..Point::of(rows[0], steps as f64, mean)
                    }
                });
            Series::new(depth_label(*p), style, Trace::LineAndMarkers, means)
        });
        let x = Axis::new("steps to consensus $T${eff}", "steps", Scale::Whole);
        let chart = Chart::new(
            x,
            Axis::new("lowest magnetisation $m$", "m", Scale::Linear),
            series,
        )?;
        Some(hpr_figure(
            results,
            setting,
            ["hpr-times", "Magnetisation against time"],
            &chart,
            &depths,
        ))
    })
}

/// A solver's summary on the largest graphs of a cell.
pub(super) fn summary<'a>(
    results: &'a Results,
    kind: &'static str,
    setting: Setting,
    p: usize,
) -> Option<&'a Row> {
    let rows = results.rows(Query::Kind(kind, "summary")).iter();
    let solved = rows.filter(|row| {
        Setting::of(row) == setting && row.count("p") == Some(p) && row.real("m").is_some()
    });
    representative(kind, solved, "m", usize::MAX)
}

/// The jobs behind summary rows.
pub(super) fn runs<'a>(
    results: &'a Results,
    kind: &'static str,
    summaries: &[&Row],
) -> impl Iterator<Item = &'a Row> + use<'a> {
    let tunings: BTreeSet<_> = summaries.iter().map(|row| tuning(kind, row)).collect();
    results
        .jobs(kind)
        .iter()
        .filter(move |row| tunings.contains(&tuning(kind, row)))
}

/// Whether a row is about what the thresholds are about: winning every node of a random graph, for sure.
pub(super) fn is_comparable(row: &Row) -> bool {
    ["graph", "cover", "budget", "confidence"]
        .iter()
        .all(|column| !row.has(column))
}

fn comparison(results: &Results) -> impl Iterator<Item = Figure> {
    let summaries = SOLVERS
        .iter()
        .flat_map(|(kind, _)| results.rows(Query::Kind(kind, "summary")));
    let solved = summaries.filter(|row| is_comparable(row) && row.real("m").is_some());
    group(solved, |row| {
        Some((Setting::any_degree(row), row.count("p")?))
    })
    .into_iter()
    .filter_map(|((setting, p), rows)| {
        let mut cells = Vec::from_iter(BTreeSet::from_iter(rows.into_iter().map(Setting::of)));
        cells.sort_by_key(|cell| cell.degree().map(f64::to_bits));
        let rs = |cell: Setting| threshold(results, RS, cell, p)?.real("m");
        let is_relative = cells.iter().all(|&cell| rs(cell).is_some());
        let plot = |rows: &[&Row], column, error| {
            let point = |row: &&Row| {
                let origin = if is_relative {
                    rs(Setting::of(row))?
                } else {
                    0.0
                };
                Some(Point {
                    error: row.real(error),
                    ..Point::of(row, Setting::of(row).degree()?, row.real(column)? - origin)
                })
            };
            rows.iter().filter_map(point).collect::<Vec<_>>()
        };

        let (mut series, mut lines) = (Vec::new(), Vec::new());
        for (style, (kind, title)) in SOLVERS.into_iter().enumerate() {
            let rows: Vec<_> = cells
                .iter()
                .filter_map(|&cell| summary(results, kind, cell, p))
                .collect();
            let sizes: BTreeSet<_> = rows.iter().filter_map(|row| row.count("n")).collect();
            let title = match sizes.first().zip(sizes.last()) {
                Some((least, most)) if least < most => format!("{title}, $n$ = {least}–{most}"),
                _ => format!("{title}, $n$ = {}", sizes.first().unwrap_or(&0)),
            };
            let found = Series::new(math(title), style, Trace::Markers, plot(&rows, "m", "m_sd"));
            series.push(Series {
                nudge: 10.0 * (style as f64 - 1.0),
                ..found
            });
            lines.extend(commands(kind, runs(results, kind, &rows), None));
        }
        // The sampling threshold is far above all else, and would flatten the rest.
        for (which, &(symbol, kind, column, error)) in
            THRESHOLDS.iter().enumerate().take(THRESHOLDS.len() - 1)
        {
            let rows: Vec<_> = cells
                .iter()
                .filter_map(|&cell| threshold(results, which, cell, p))
                .collect();
            if !(is_relative && kind == "rs") {
                let line = Series::new(
                    math(symbol),
                    which,
                    Trace::LineAndMarkers,
                    plot(&rows, column, error),
                );
                series.insert(
                    0,
                    Series {
                        colour: "#666666",
                        hollow: true,
                        dashes: "2 3",
                        ..line
                    },
                );
            }
            lines.extend(commands(kind, rows, None));
        }

        let y = match is_relative {
            true => Axis::new("$m$ − $m$*{RS}", "m_above_rs", Scale::Linear).including(&[0.0]),
            false => Axis::new("initial magnetisation $m$", "m", Scale::Linear),
        };
        let chart = Chart::new(setting.degree_axis(), y, series)?;
        let title = setting.title(&format!("Solvers and thresholds, $p$ = {p}"));
        Some(Figure::of_chart(
            &setting.name(&format!("solvers-p{p}")),
            title,
            &chart,
            lines,
        ))
    })
}
