//! Figures of the typical dynamics.

use takeover_shared::Row;

use super::curves::{fullest, group, points};
use super::figure::{Figure, Topic};
use super::setting::{Setting, deadline, deadline_label};
use super::solvers::runs;
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::{math, plain};
use crate::results::{Query, Results};
use crate::svg::INK;

pub(super) const CONSENSUS: Topic = Topic {
    heading: "The typical dynamics",
    caption: "The share of random starts with the magnetisation $m$ that end in consensus, and dashed their \
              mean final magnetisation. The vertical line is $m$*{sample} for the longest paths that \
              are known. It nears the onset as they grow.",
    command: "takeover run simulate -d 4 --magnetisation 0.3..0.6:0.02 --seed 1..10",
    details: &[],
    figures: |results| Box::new(onsets(results)),
};

fn onsets(results: &Results) -> impl Iterator<Item = Figure> {
    let summaries = results.rows(Query::Kind("simulate", "summary")).iter();
    let key = |row| {
        let bits = |column| Row::real(row, column).map(f64::to_bits);
        Some((Setting::of(row), bits("activity")?, bits("noise")?))
    };
    let settings = group(summaries.filter(|row| row.has("magnetisation")), key).into_iter();
    settings.filter_map(|((setting, activity, noise), rows)| {
        onset(
            results,
            setting,
            [activity, noise].map(f64::from_bits),
            rows,
        )
    })
}

fn onset(
    results: &Results,
    setting: Setting,
    [activity, noise]: [f64; 2],
    rows: Vec<&Row>,
) -> Option<Figure> {
    let curves = fullest(group(rows, |row| Some((row.count("n")?, deadline(row)))));
    let curve = |(style, ((n, p), rows)): (usize, &((usize, usize), Vec<&Row>))| {
        let label = format!("$n$ = {n}, {}", deadline_label(*p));
        let ends = Series {
            dashes: "7 3",
            hollow: true,
            ..Series::new(
                math(format!("{label}, final $m$")),
                style,
                Trace::Line,
                points(rows, "m", "m_end", None),
            )
        };
        [
            Series::new(
                math(label),
                style,
                Trace::LineAndMarkers,
                points(rows, "m", "consensus", None),
            ),
            ends,
        ]
    };
    let mut series: Vec<_> = curves.iter().enumerate().flat_map(curve).collect();
    let shown: Vec<_> = curves.into_iter().flat_map(|(_, rows)| rows).collect();
    let mut lines = commands(
        "simulate",
        runs(results, "simulate", &shown),
        setting.graph_info(results).as_ref(),
    );

    let is_plain = activity == 1.0 && noise == 0.0;
    let fits = |row: &&Row| is_plain && Setting::of(row) == setting && row.real("m").is_some();
    if let Some(row) = results
        .jobs("sample")
        .iter()
        .filter(fits)
        .max_by_key(|row| row.count("p"))
    {
        let (m, label) = (
            row.real("m")?,
            math(format!("$m$*{{sample}}, $p$ = {}", row.count("p")?)),
        );
        series.push(Series {
            colour: INK,
            ..Series::new(
                label,
                1,
                Trace::Line,
                [0.0, 1.0].map(|share| Point::of(row, m, share)),
            )
        });
        lines.extend(commands("sample", [row], None));
    }
    let x = Axis::new("initial magnetisation $m$", "m", Scale::Linear);
    let y = Axis::new("share in consensus, and final $m$", "value", Scale::Linear)
        .including(&[0.0, 1.0]);
    let (mut name, mut title) = (
        setting.name("consensus"),
        setting.title("Consensus from random starts"),
    );
    for (word, value, default) in [("activity", activity, 1.0), ("noise", noise, 0.0)] {
        if value != default {
            name += &format!("-{word}{value}");
            title = title + plain(format!(", {word} {value}"));
        }
    }
    Some(Figure::of_chart(
        &name,
        title,
        &Chart::new(x, y, series)?,
        lines,
    ))
}
