//! Figures of the cavity method's predictions.

use takeover_shared::{Kind, Row};

use super::branches::by_branch;
use super::curves::{fullest, group, points};
use super::figure::{Figure, Topic};
use super::setting::{Setting, THRESHOLDS, threshold};
use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::label::{decimal, math, plain};
use crate::results::{Query, Results};
use crate::svg::INK;

pub(super) const ENTROPY: Topic = Topic {
    heading: "Entropy",
    caption: "The replica symmetric entropy per node of the initial states at magnetisation $m$ that reach the \
              attractor in $p$ steps. Below zero there are none. A line ends where another solution takes over. \
              Open symbols mark the thresholds that are known.",
    command: "takeover run entropy -d 4 -p 1..3 --lambda -1..6:0.25",
    details: &[],
    figures: |results| Box::new(entropy(results)),
};

pub(super) const COMPLEXITY: Topic = Topic {
    heading: "Complexity",
    caption: "The logarithm of the number of clusters per node, at Parisi parameter $r$ = 1, with its standard error. \
              Clusters appear at $m$*{dRSB}, and their complexity reaches zero at $m$*{sRSB}.",
    command: "takeover run population -d 4 -p 1 --lambda 3.9..4.3:0.05",
    details: &[],
    figures: |results| Box::new(complexity(results)),
};

pub(super) const THRESHOLD: Topic = Topic {
    heading: "The replica symmetric threshold",
    caption: "The magnetisation at which the entropy reaches zero. Below the grey line a minority can take over, as \
              far as replica symmetry tells. ",
    command: "takeover run rs -d 3..12 -p 1..4",
    details: &[],
    figures: |results| Box::new(rs(results)),
};

pub(super) const MARGINALS: Topic = Topic {
    heading: "Marginals",
    caption: "How likely each trajectory of a node is within one cluster. The weight at 1 is that of nodes that are \
              frozen or nearly so. Of many populations, the lowest, the middle and the highest $m$ are shown.",
    command: "takeover run population -d 4 -p 1 --lambda 3.9..4.3:0.2",
    details: &["population"],
    figures: |results| Box::new(marginals(results)),
};

fn magnetisation() -> Axis {
    Axis::new("initial magnetisation $m$", "m", Scale::Linear)
}

fn entropy(results: &Results) -> impl Iterator<Item = Figure> {
    let attractor = |row| {
        Some((
            Setting::of(row),
            row.text("attractor").unwrap_or("consensus"),
            row.count("c")?,
        ))
    };
    group(results.jobs("entropy"), attractor)
        .into_iter()
        .filter_map(|((setting, attractor, c), rows)| {
            let curves = fullest(group(rows, |row| row.count("p")));
            let curve = |(style, (p, rows)): (usize, &(usize, Vec<&Row>))| {
                let part = move |(index, rows): (usize, Vec<&Row>)| Series {
                    listed: index == 0,
                    ..Series::new(
                        math(format!("$p$ = {p}")),
                        style,
                        Trace::Line,
                        points(&rows, "m", "entropy", None),
                    )
                };
                Vec::from_iter(by_branch(rows).into_iter().enumerate().map(part))
            };
            let mut series: Vec<_> = curves.iter().enumerate().flat_map(curve).collect();
            let mut lines = commands(
                "entropy",
                curves.iter().flat_map(|(_, rows)| rows.iter().copied()),
                None,
            );

            let is_consensus = attractor == "consensus";
            for (which, &(symbol, kind, column, _)) in
                THRESHOLDS.iter().enumerate().filter(|_| is_consensus)
            {
                let mark = |(p, rows): &(usize, Vec<&Row>)| {
                    let row = threshold(results, which, setting, *p)?;
                    let x = row.real(column)?;
                    let y = if kind == "rs" {
                        0.0
                    } else {
                        by_branch(rows)
                            .iter()
                            .find_map(|rows| interpolate(&points(rows, "m", "entropy", None), x))?
                    };
                    Some((row, Point::of(row, x, y)))
                };
                let (rows, marks): (Vec<_>, Vec<_>) = curves.iter().filter_map(mark).unzip();
                series.push(Series {
                    colour: INK,
                    hollow: true,
                    ..Series::new(math(symbol), which, Trace::Markers, marks)
                });
                lines.extend(commands(kind, rows, None));
            }
            let chart = Chart::new(
                magnetisation(),
                Axis::new("entropy $s$ (nats)", "entropy", Scale::Linear),
                series,
            )?;
            let (subject, name) = match (is_consensus, c) {
                (true, 1) => ("Entropy of consensus".into(), "entropy".into()),
                (true, _) => (
                    format!("Entropy of consensus, $c$ = {c}"),
                    format!("entropy-c{c}"),
                ),
                (false, _) => (
                    format!("Entropy of all attractors, $c$ = {c}"),
                    format!("entropy-any-c{c}"),
                ),
            };
            Some(Figure::of_chart(
                &setting.name(&name),
                setting.title(&subject),
                &chart,
                lines,
            ))
        })
}

fn interpolate(curve: &[Point], x: f64) -> Option<f64> {
    let pair = curve
        .windows(2)
        .find(|pair| pair[0].x <= x && x < pair[1].x)?;
    Some(pair[0].y + (pair[1].y - pair[0].y) * (x - pair[0].x) / (pair[1].x - pair[0].x))
}

/// The populations that have clusters.
fn clustered(results: &Results) -> impl Iterator<Item = &Row> {
    results
        .jobs("population")
        .iter()
        .filter(|row| row.get("trivial") == false && row.real("m").is_some())
}

fn complexity(results: &Results) -> impl Iterator<Item = Figure> {
    let at_one = clustered(results).filter(|row| row.real("r") == Some(1.0));
    group(at_one, |row| {
        Some((Setting::any_degree(row), row.count("p")?))
    })
    .into_iter()
    .filter_map(|((setting, p), rows)| {
        let degrees = fullest(group(rows, |row| row.count("d")));
        let series = degrees.iter().enumerate().map(|(style, (d, rows))| {
            let points = points(rows, "m", "complexity", Some("complexity_err"));
            Series::new(
                math(format!("$d$ = {d}")),
                style,
                Trace::LineAndMarkers,
                points,
            )
        });
        let y = Axis::new("complexity Σ (nats)", "complexity", Scale::Linear).including(&[0.0]);
        let chart = Chart::new(magnetisation(), y, series)?;
        let lines = commands(
            "population",
            degrees.into_iter().flat_map(|(_, rows)| rows),
            None,
        );
        let title = setting.title(&format!("Complexity, $p$ = {p}"));
        Some(Figure::of_chart(
            &setting.name(&format!("complexity-p{p}")),
            title,
            &chart,
            lines,
        ))
    })
}

fn rs(results: &Results) -> impl Iterator<Item = Figure> {
    let solved = results
        .jobs("rs")
        .iter()
        .filter(|row| row.real("m").is_some());
    let settings = group(solved, |row| Some(Setting::any_degree(row)));
    settings
        .into_iter()
        .flat_map(|(setting, rows)| [rs_by_degree(setting, &rows), rs_by_depth(setting, &rows)])
        .flatten()
}

/// m*_RS against `x` of a column.
fn rs_points(
    rows: &[&Row],
    column: &str,
    x: fn(f64) -> f64,
) -> impl Iterator<Item = Point> + use<> {
    points(rows, column, "m", None)
        .into_iter()
        .map(move |point| Point {
            x: x(point.x),
            ..point
        })
}

fn rs_figure(
    setting: Setting,
    [name, label, column]: [&'static str; 3],
    series: Vec<Series>,
    rows: Vec<&Row>,
) -> Option<Figure> {
    let x = Axis::new(label, column, Scale::Linear).including(&[0.0]);
    let (keys, series): (Vec<_>, Vec<_>) = series
        .into_iter()
        .partition(|series| series.points.is_empty());
    let chart = Chart::new(
        x,
        Axis::new("$m$*{RS}", "m", Scale::Linear).including(&[0.0]),
        series,
    )?
    .with_keys(keys);
    let title = setting.title(&format!("$m$*{{RS}} against {label}"));
    Some(Figure::of_chart(
        &setting.name(name),
        title,
        &chart,
        commands("rs", rows, None),
    ))
}

fn rs_by_degree(setting: Setting, rows: &[&Row]) -> Option<Figure> {
    let depths = fullest(group(rows.iter().copied(), |row| row.count("p")));
    let of_parity = |parity: usize, series| Series {
        hollow: parity == 1,
        dashes: ["", "4 3"][parity],
        ..series
    };
    let mut series = Vec::new();
    for (style, (p, rows)) in depths.iter().enumerate() {
        // Ties set the even degrees apart, and one line through both would zigzag.
        for (index, (parity, rows)) in group(rows.iter().copied(), |row| Some(row.count("d")? % 2))
            .into_iter()
            .enumerate()
        {
            let points = rs_points(&rows, "d", |d| 1.0 / d.sqrt());
            let line = Series::new(
                math(format!("$p$ = {p}")),
                style,
                Trace::LineAndMarkers,
                points,
            );
            series.push(Series {
                listed: index == 0,
                ..of_parity(parity, line)
            });
        }
    }
    for (parity, name) in ["even $d$", "odd $d$"].into_iter().enumerate() {
        series.push(Series {
            colour: INK,
            ..of_parity(
                parity,
                Series::new(math(name), 0, Trace::LineAndMarkers, []),
            )
        });
    }
    let rows = depths.into_iter().flat_map(|(_, rows)| rows).collect();
    rs_figure(
        setting,
        ["rs-by-degree", "1/√$d$", "inverse_sqrt_d"],
        series,
        rows,
    )
}

fn rs_by_depth(setting: Setting, rows: &[&Row]) -> Option<Figure> {
    let degrees = fullest(group(rows.iter().copied(), |row| row.count("d")));
    let series = degrees.iter().enumerate().map(|(style, (d, rows))| {
        Series::new(
            math(format!("$d$ = {d}")),
            style,
            Trace::LineAndMarkers,
            rs_points(rows, "p", f64::recip),
        )
    });
    let rows = degrees
        .iter()
        .flat_map(|(_, rows)| rows.iter().copied())
        .collect();
    rs_figure(
        setting,
        ["rs-by-depth", "1/$p$", "inverse_p"],
        series.collect(),
        rows,
    )
}

fn marginals(results: &Results) -> impl Iterator<Item = Figure> {
    let identity = |row: &Row| Some(Kind::named("population").ok()?.parameters_in(row).to_json());
    let histograms = group(
        results.rows(Query::Kind("population", "histogram")),
        identity,
    );
    let cells = group(clustered(results), |row| {
        Some((Setting::of(row), row.count("p")?))
    });
    cells
        .into_iter()
        .filter_map(move |((setting, p), mut rows)| {
            let m = |row: &Row| row.real("m").unwrap_or_default();
            rows.sort_by(|a, b| m(a).total_cmp(&m(b)));
            let mut shown = vec![rows[0], rows[rows.len() / 2], rows[rows.len() - 1]];
            shown.dedup();
            let series = shown.iter().enumerate().filter_map(|(style, row)| {
                let r = row
                    .real("r")
                    .filter(|&r| r != 1.0)
                    .map_or_else(|| plain(""), |r| math(format!(", $r$ = {r:.2}")));
                let label = math(format!("$m$ = {}", decimal(m(row), 4))) + r;
                Some(Series::new(
                    label,
                    style,
                    Trace::Steps,
                    points(histograms.get(&identity(row)?)?, "marginal", "share", None),
                ))
            });
            let x = Axis::new("probability of a trajectory", "marginal", Scale::Linear)
                .including(&[0.0, 1.0]);
            let chart = Chart::new(
                x,
                Axis::new("share of trajectories", "share", Scale::Logarithmic),
                series,
            )?;
            let title = setting.title("Marginals") + math(format!(", $p$ = {p}"));
            let name = format!("{}-p{p}", setting.name("marginals"));
            Some(Figure::of_chart(
                &name,
                title,
                &chart,
                commands("population", shown, None),
            ))
        })
}
