//! Figures of what a budget buys.

use std::cmp::Reverse;

use takeover_shared::Row;

use super::curves::{fullest, group, points};
use super::figure::{Figure, Topic};
use super::setting::{Setting, deadline, deadline_label};
use super::solvers::runs;
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::math;
use crate::results::{Query, Results};

pub(super) const CURVE: Topic = Topic {
    heading: "What a budget buys",
    caption: "The targets won with each budget. On a network of your own that is the best of all runs, and on random \
              graphs the mean over the seeds. With chance in the question it is the mean over worlds and seeds. The \
              band then reaches one standard deviation of the worlds to each side, and no set beats a dashed line.",
    command: "takeover run search --graph FILE -p 2 --budget 10..100:10",
    details: &[],
    figures: |results| Box::new(curves(results)),
};

fn curves(results: &Results) -> impl Iterator<Item = Figure> {
    let summaries = results.rows(Query::Kind("search", "summary")).iter();
    let budgeted = summaries.filter(|row| row.has("budget") && row.real("m").is_some());
    let settings = group(budgeted, |row| {
        Some((Setting::any_budget(row), row.count("n")?))
    });
    settings
        .into_iter()
        .filter_map(|((setting, n), rows)| curve(results, setting, n, rows))
}

/// A budget's point, with the spread over the worlds if there are several. No world wins more than its `nodes`.
fn point(row: &Row, column: &str, nodes: usize) -> Option<Point> {
    let won = row.real(column)?;
    let band = |sd: f64| [(won - sd).max(0.0), (won + sd).min(nodes as f64)];
    Some(Point {
        error: row.real("won_err"),
        band: row.real("won_sd").map(band),
        ..Point::of(row, row.real("budget")?, won)
    })
}

fn curve(results: &Results, setting: Setting, n: usize, rows: Vec<&Row>) -> Option<Figure> {
    let (label, column) = match setting.graph {
        _ if rows[0].has("won_mean") => ("mean of the targets won", "won_mean"),
        Some(_) => ("targets won", "won_best"),
        None => ("targets won", "won"),
    };
    let mut depths = fullest(group(rows, |row| Some(deadline(row))));
    for (_, rows) in &mut depths {
        // Of several efforts, the one that won most stands for a budget.
        rows.sort_by_key(|row| {
            (
                Setting::of(row).budget,
                Reverse(row.real(column).map(f64::to_bits)),
            )
        });
        rows.dedup_by_key(|row| Setting::of(row).budget);
    }
    let series = depths.iter().enumerate().flat_map(|(style, (p, rows))| {
        let label = deadline_label(*p);
        // That of a sure question is mostly so far above the curve that it would flatten it.
        let sampled = Vec::from_iter(
            rows.iter()
                .copied()
                .filter(|row| row.real("bound_confidence").is_some()),
        );
        let bounds = points(&sampled, "budget", "upper_bound", None);
        let bounds = Series {
            dashes: "7 3",
            hollow: true,
            ..Series::new(
                math(format!("{label}, upper bound")),
                style,
                Trace::Line,
                bounds,
            )
        };
        let points = rows.iter().filter_map(|row| point(row, column, n));
        [
            Series::new(math(label), style, Trace::LineAndMarkers, points),
            bounds,
        ]
    });
    let x = Axis::new("budget", "budget", Scale::Linear).including(&[0.0]);
    let y = Axis::new(label, "won", Scale::Linear).including(&[0.0]);
    let chart = Chart::new(x, y, series)?;
    let shown: Vec<_> = depths.into_iter().flat_map(|(_, rows)| rows).collect();
    let graph = setting.graph_info(results);
    let lines = commands("search", runs(results, "search", &shown), graph.as_ref());
    let title = setting.title("Targets won") + math(format!(", $n$ = {n}"));
    Some(Figure::of_chart(
        &setting.name("budget"),
        title,
        &chart,
        lines,
    ))
}
