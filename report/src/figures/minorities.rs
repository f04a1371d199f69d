//! Figures of how small a winning minority can be, beyond regular graphs and two states.

use takeover_shared::Row;

use super::curves::{fullest, group};
use super::figure::{Figure, Topic};
use super::setting::{RS, Setting, threshold};
use super::solvers::{is_comparable, runs, summary};
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::math;
use crate::results::{Query, Results};
use crate::svg::INK;

pub(super) const POISSON: Topic = Topic {
    heading: "Poisson graphs",
    caption: "The least initial magnetisation on the graphs of Erdős and Rényi. Open symbols are the replica \
              symmetric threshold, and full ones what search finds. Below the grey line a minority takes over.",
    command: "takeover run beyond",
    details: &[],
    figures: |results| Box::new(poisson(results)),
};

pub(super) const OPPONENTS: Topic = Topic {
    heading: "Several opponents",
    caption: "The least initial magnetisation with $Q$ states, of which one is to win: its share of the nodes is \
              (1 + $m$)/2. Open symbols are the replica symmetric threshold, and full ones what search finds.",
    command: "takeover run beyond",
    details: &[],
    figures: |results| Box::new(opponents(results)),
};

/// The thresholds and the summaries of `search` that have an m and can be set beside each other.
fn solved(results: &Results) -> impl Iterator<Item = &Row> {
    let found = results.rows(Query::Kind("search", "summary"));
    let rows = results.jobs("rs").iter().chain(found);
    rows.filter(|row| is_comparable(row) && row.has("m") && row.has("p"))
}

fn poisson(results: &Results) -> impl Iterator<Item = Figure> {
    let rows = solved(results).filter(|row| Setting::any_degree(row).is_poisson());
    let families = group(rows, |row| Some(Setting::any_degree(row)));
    families.into_iter().filter_map(|(family, rows)| {
        let curves = fullest(group(rows, |row| row.count("p")));
        let (chart, lines) = chart(results, family, "p", &curves)?;
        let (name, title) = (family.name("least"), family.title("The least $m$"));
        Some(Figure::of_chart(&name, title, &chart, lines))
    })
}

fn opponents(results: &Results) -> impl Iterator<Item = Figure> {
    let key = |row| Some((Setting::any_degree(row).any_states(), row.count("p")?));
    let families = group(solved(results), key).into_iter();
    let contested = families.filter(|(_, rows)| rows.iter().any(|row| row.has("states")));
    contested.filter_map(|((family, p), rows)| {
        let curves = fullest(group(rows, |row| row.count("states").or(Some(2))));
        let (chart, lines) = chart(results, family, "Q", &curves)?;
        let title = family.title(&format!("The least $m$ against opponents, $p$ = {p}"));
        let name = family.name(&format!("opponents-p{p}"));
        Some(Figure::of_chart(&name, title, &chart, lines))
    })
}

/// m against the degree, with a colour for each value of `symbol`, and the commands behind it.
fn chart(
    results: &Results,
    family: Setting,
    symbol: &str,
    curves: &[(usize, Vec<&Row>)],
) -> Option<(Chart, Vec<String>)> {
    let (mut series, mut shown) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (style, (value, rows)) in curves.iter().enumerate() {
        let cells = group(rows.iter().copied(), |row| {
            Some((Setting::of(row), row.count("p")?))
        });
        let thresholds = cells
            .keys()
            .filter_map(|&(cell, p)| threshold(results, RS, cell, p));
        let found = cells
            .keys()
            .filter_map(|&(cell, p)| summary(results, "search", cell, p));
        let (thresholds, found) = (Vec::from_iter(thresholds), Vec::from_iter(found));
        let label = format!("${symbol}$ = {value}");
        series.push(Series {
            hollow: true,
            ..Series::new(
                math(&label),
                style,
                Trace::LineAndMarkers,
                by_degree(&thresholds, "m_err"),
            )
        });
        series.push(Series {
            listed: thresholds.is_empty(),
            ..Series::new(
                math(label + ", search"),
                style,
                Trace::Markers,
                by_degree(&found, "m_sd"),
            )
        });
        shown[0].extend(thresholds);
        shown[1].extend(found);
    }
    let key = |name: &str, hollow, trace| Series {
        colour: INK,
        hollow,
        ..Series::new(math(name), 0, trace, [])
    };
    let keys = [
        key("$m$*{RS}", true, Trace::LineAndMarkers),
        key("search", false, Trace::Markers),
    ];
    let y = Axis::new("initial magnetisation $m$", "m", Scale::Linear).including(&[0.0]);
    let chart = Chart::new(family.degree_axis(), y, series)?.with_keys(keys);
    let [thresholds, found] = shown;
    let mut lines = commands("rs", thresholds, None);
    lines.extend(commands("search", runs(results, "search", &found), None));
    Some((chart, lines))
}

/// The rows' m, by rising degree.
fn by_degree(rows: &[&Row], error: &str) -> Vec<Point> {
    let point = |row: &&Row| {
        Some(Point {
            error: row.real(error),
            ..Point::of(row, Setting::of(row).degree()?, row.real("m")?)
        })
    };
    let mut points: Vec<_> = rows.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points
}
