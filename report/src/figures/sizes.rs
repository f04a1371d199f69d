//! What the solvers reach against the size of the graph.

use takeover_shared::{Row, representative};

use super::curves::{fullest, group, points};
use super::figure::{Figure, Topic};
use super::setting::{RS, Setting, deadline, deadline_label, threshold};
use super::solvers::{is_comparable, runs};
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::math;
use crate::results::{Query, Results, SOLVERS};

pub(super) const SIZES: Topic = Topic {
    heading: "The solvers against the size of the graph",
    caption: "Each solver's mean, with the standard deviation over the graphs. Dotted lines are $m$*{RS}, where \
              that is known.",
    command: "takeover run search -d 4 -p 2 -n 100,1000,10000 --seed 1..5",
    details: &[],
    figures: |results| Box::new(figures(results)),
};

fn summaries<'a>(results: &'a Results, kind: &'static str) -> impl Iterator<Item = &'a Row> {
    let rows = results.rows(Query::Kind(kind, "summary")).iter();
    rows.filter(|row| is_comparable(row) && row.real("m").is_some())
}

fn figures(results: &Results) -> impl Iterator<Item = Figure> {
    let mut curves = std::collections::BTreeMap::<_, Vec<_>>::new();
    for solver in SOLVERS {
        for ((setting, p), rows) in group(summaries(results, solver.0), |row| {
            Some((Setting::of(row), deadline(row)))
        }) {
            let sizes = group(rows, |row| row.count("n")).into_values();
            let rows =
                Vec::from_iter(sizes.filter_map(|rows| {
                    representative(solver.0, rows.into_iter(), "m", usize::MAX)
                }));
            if rows.len() > 1 {
                curves.entry(setting).or_default().push(((solver, p), rows));
            }
        }
    }
    curves.into_iter().filter_map(|(setting, curves)| {
        let (mut series, mut lines) = (Vec::new(), Vec::new());
        for (style, (((kind, title), p), rows)) in fullest(curves).into_iter().enumerate() {
            let (label, means) = (deadline_label(p), points(&rows, "n", "m", Some("m_sd")));
            if let Some(rs) = threshold(results, RS, setting, p) {
                let ends = [means[0].x, means[means.len() - 1].x]
                    .map(|n| Some(Point::of(rs, n, rs.real("m")?)));
                let line = Series::new(
                    math(format!("$m$*{{RS}}, {label}")),
                    style,
                    Trace::Line,
                    ends.into_iter().flatten(),
                );
                series.push(Series {
                    dashes: "2 3",
                    ..line
                });
                lines.extend(commands("rs", [rs], None));
            }
            series.push(Series::new(
                math(format!("{title}, {label}")),
                style,
                Trace::LineAndMarkers,
                means,
            ));
            lines.extend(commands(kind, runs(results, kind, &rows), None));
        }
        let x = Axis::new("nodes $n$", "n", Scale::Logarithmic);
        let chart = Chart::new(
            x,
            Axis::new("initial magnetisation $m$", "m", Scale::Linear),
            series,
        )?;
        Some(Figure::of_chart(
            &setting.name("sizes"),
            setting.title("$m$ against $n$"),
            &chart,
            lines,
        ))
    })
}
