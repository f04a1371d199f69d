//! A network in one picture: its nodes coloured by when they turn, and its seeds marked and named.

use takeover_graph::{Graph, Network};
use takeover_shared::Row;

use crate::label::{Label, plain};
use crate::layout;
use crate::svg::{Canvas, INK, Marker, TAG_HEIGHT};

const MOST_NODES: usize = 5000;

/// Of more edges an even sample is drawn, since they would only blacken the page.
const MOST_EDGES: usize = 20_000;

/// The most seeds that are named. A name that would cover another is left out.
const MOST_NAMES: usize = 40;

const SIDE: f64 = 520.0;
const MARGIN: f64 = 14.0;
const LEGEND: f64 = 52.0;

/// Stops of the colour map viridis, which reads alike in grey and to colour-blind readers.
const RAMP: [[f64; 3]; 5] = [
    [68.0, 1.0, 84.0],
    [59.0, 82.0, 139.0],
    [33.0, 145.0, 140.0],
    [94.0, 201.0, 98.0],
    [253.0, 231.0, 37.0],
];

const SEED: &str = "#e8361f";
const NEVER: (&str, &str) = ("#ffffff", "#999999");

/// What the colours tell.
pub(crate) enum Colours {
    /// The step from which each node stays +1.
    Steps(Vec<Option<usize>>),
    /// The chance that it is won.
    Chances(Vec<f64>),
}

pub(crate) fn fits(graph: &Graph) -> bool {
    graph.node_count() <= MOST_NODES
}

fn colour(share: f64) -> String {
    let place = share.clamp(0.0, 0.9999) * (RAMP.len() - 1) as f64;
    let (low, high) = (RAMP[place as usize], RAMP[place as usize + 1]);
    let [red, green, blue] =
        [0, 1, 2].map(|part| (low[part] + (high[part] - low[part]) * place.fract()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The picture, and one row for each node. The first `seeds` are named first.
pub(crate) fn draw(
    network: &Network,
    seeds: &[usize],
    colours: &Colours,
    title: &Label,
) -> (String, Vec<Row>) {
    let (graph, mut canvas) = (network.graph(), Canvas::default());
    let places = layout::places(graph);
    let along = |share: f64| MARGIN + share * (SIDE - 2.0 * MARGIN);
    let at = |node: usize| (along(places[node].0), LEGEND + along(places[node].1));
    let (column, values, most): (_, Vec<_>, _) = match colours {
        Colours::Steps(steps) => {
            let last = steps.iter().flatten().max().map_or(1, |&last| last.max(1));
            (
                "step",
                steps
                    .iter()
                    .map(|step| step.map(|step| step as f64))
                    .collect(),
                last as f64,
            )
        }
        Colours::Chances(chances) => ("chance", chances.iter().copied().map(Some).collect(), 1.0),
    };
    legend(&mut canvas, column, most, values.contains(&None));

    let segment = |(a, b): (u32, u32)| {
        let (a, b) = (at(a as usize), at(b as usize));
        format!("M{:.1} {:.1}L{:.1} {:.1}", a.0, a.1, b.0, b.1)
    };
    let edges = graph
        .edges()
        .step_by(graph.edge_count().div_ceil(MOST_EDGES).max(1));
    let width = (25.0 / (graph.edge_count() as f64).sqrt()).clamp(0.2, 0.8);
    canvas.stroke(&String::from_iter(edges.map(segment)), "#c4c4c4", width, "");
    let radius = (85.0 / (graph.node_count() as f64).sqrt()).clamp(1.6, 7.0);
    for (node, value) in values.iter().enumerate() {
        let fill = value.map(|value| colour(value / most));
        canvas.node(
            at(node),
            radius,
            fill.as_deref().map_or(NEVER, |fill| (fill, fill)),
            network.name(node),
        );
    }
    // Many small discs would be all outline.
    let (mark, outline) = if seeds.len() > 200 {
        (1.2 * radius, SEED)
    } else {
        ((1.3 * radius).max(4.0), INK)
    };
    seeds
        .iter()
        .for_each(|&seed| canvas.node(at(seed), mark, (SEED, outline), network.name(seed)));
    name_seeds(
        &mut canvas,
        seeds.iter().map(|&seed| (network.name(seed), at(seed))),
        mark,
    );

    let mut is_seed = vec![false; graph.node_count()];
    seeds.iter().for_each(|&seed| is_seed[seed] = true);
    let row = |node: usize| {
        let row = Row::new()
            .with("node", network.name(node))
            .with("x", places[node].0)
            .with("y", places[node].1);
        row.with("chosen", is_seed[node])
            .with(column, values[node].map(takeover_shared::amount))
    };
    (
        canvas.finish(SIDE, LEGEND + SIDE, title),
        (0..graph.node_count()).map(row).collect(),
    )
}

fn legend(canvas: &mut Canvas, column: &str, most: f64, has_never: bool) {
    canvas.node((MARGIN + 5.0, 20.0), 5.0, (SEED, INK), "chosen");
    canvas.text(&plain("chosen"), (MARGIN + 16.0, 25.0), "start");
    if has_never {
        canvas.marker(Marker::Circle, (115.0, 20.0), NEVER.1, true);
        canvas.text(&plain("never"), (125.0, 25.0), "start");
    }
    let (left, stripes) = (280.0, 40);
    canvas.text(&plain(format!("{column} 0")), (left - 6.0, 25.0), "end");
    for stripe in 0..stripes {
        let path = format!("M{} 20h4.3", left + 4.0 * f64::from(stripe));
        canvas.stroke(
            &path,
            &colour(f64::from(stripe) / f64::from(stripes - 1)),
            12.0,
            "",
        );
    }
    canvas.text(&plain(most.to_string()), (left + 166.0, 25.0), "start");
}

/// Puts each name at the first side of its node where it covers no other name and no seed that has one.
fn name_seeds<'a>(
    canvas: &mut Canvas,
    seeds: impl Iterator<Item = (&'a str, (f64, f64))>,
    radius: f64,
) {
    let seeds = Vec::from_iter(seeds.take(MOST_NAMES));
    // Boxes of (left, top, width, height).
    let mut taken = Vec::from_iter(
        seeds
            .iter()
            .map(|&(_, (x, y))| (x - radius, y - radius, 2.0 * radius, 2.0 * radius)),
    );
    for (name, (x, y)) in seeds {
        let mut text = String::from_iter(name.chars().take(18));
        text.extend((text.len() < name.len()).then_some('…'));
        let letter = |letter: char| {
            if matches!(letter, '0'..='9' | 'a'..='l' | 'n'..='v' | ' ') {
                6.5
            } else {
                10.5
            }
        };
        let (width, gap) = (4.0 + text.chars().map(letter).sum::<f64>(), radius + 1.0);
        let corners = [
            (x + gap, y - TAG_HEIGHT / 2.0),
            (x - gap - width, y - TAG_HEIGHT / 2.0),
            (x - width / 2.0, y - gap - TAG_HEIGHT),
            (x - width / 2.0, y + gap),
        ];
        let is_free = |&(left, top): &(f64, f64)| {
            let is_inside = left > 0.0
                && left + width < SIDE
                && top > LEGEND - 10.0
                && top + TAG_HEIGHT < LEGEND + SIDE;
            let meets = |other: &(f64, f64, f64, f64)| {
                left < other.0 + other.2
                    && other.0 < left + width
                    && top < other.1 + other.3
                    && other.1 < top + TAG_HEIGHT
            };
            is_inside && !taken.iter().any(meets)
        };
        if let Some(corner) = corners.into_iter().find(is_free) {
            canvas.tag(&text, corner, width);
            taken.push((corner.0, corner.1, width, TAG_HEIGHT));
        }
    }
}
