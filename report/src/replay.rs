//! The takeover of one set, as a curve and as a figure of its own.

use takeover_graph::Network;
use takeover_shared::{Instance, Question, Row, Subject};

use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::drawing;
use crate::label::{Label, plain};
use crate::map::{self, Colours};

const TITLE: &str = "The takeover";

/// The most steps that a drawing's data hold, and about the most points of a curve.
pub(crate) const MAX_DRAWN_STEPS: usize = 1000;

/// The most steps of a curve that get a marker each.
const MAX_MARKED_STEPS: usize = 40;

/// The share of +1 nodes at each step, from their `counts` among so many `nodes`. `row` has the set.
pub(crate) fn curve(
    label: Label,
    style: usize,
    row: &Row,
    counts: &[usize],
    nodes: usize,
) -> Series {
    let point =
        |(step, &plus): (usize, &usize)| Point::of(row, step as f64, plus as f64 / nodes as f64);
    let trace = if counts.len() <= MAX_MARKED_STEPS {
        Trace::LineAndMarkers
    } else {
        Trace::Line
    };
    Series::new(label, style, trace, drawn_steps(counts).map(point))
}

/// The steps of a curve. Of a long one, the early steps are all kept, since most takeovers are over by then.
fn drawn_steps(counts: &[usize]) -> impl Iterator<Item = (usize, &usize)> {
    let stride = counts.len().div_ceil(MAX_DRAWN_STEPS);
    let is_drawn =
        move |step| step <= MAX_DRAWN_STEPS || step % stride == 0 || step + 1 == counts.len();
    counts
        .iter()
        .enumerate()
        .filter(move |&(step, _)| is_drawn(step))
}

pub(crate) fn chart(curves: impl IntoIterator<Item = Series>) -> Option<Chart> {
    let y = Axis::new("share of +1 nodes", "share", Scale::Linear).including(&[0.5, 1.0]);
    Chart::new(Axis::new("step", "step", Scale::Whole), y, curves)
}

/// The takeover from `set`, whose `counts` of +1 nodes are known: step by step on a small graph, in one picture on a
/// larger one, and else as a curve.
pub fn takeover_svg(
    instance: &Instance,
    question: Question,
    set: &[bool],
    counts: &[usize],
) -> Option<String> {
    let network = &instance.network;
    if !has_panels(network, counts) {
        let seeds = Vec::from_iter((0..network.graph().node_count()).filter(|&node| set[node]));
        if map::fits(network.graph()) {
            let subject = Subject {
                instance,
                question,
                set,
                method: "",
                seed: 0,
                worlds: None,
            };
            let colours = Colours::Steps(subject.steps().ok()?);
            return Some(map::draw(network, &seeds, &colours, &plain(TITLE)).0);
        }
        return curve_svg(network, seeds.len(), counts);
    }
    let model = question.dynamics(instance).ok()?;
    history_svg(network, model.history(set), counts)
}

/// A takeover under any dynamics, from its `history` of +1 nodes and their `counts`: step by step on a small graph, and
/// else as a curve.
pub fn history_svg(
    network: &Network,
    history: impl Iterator<Item = Vec<bool>>,
    counts: &[usize],
) -> Option<String> {
    if !has_panels(network, counts) {
        return curve_svg(network, counts[0], counts);
    }
    let history = Vec::from_iter(history.take(counts.len()));
    Some(drawing::takeover(network, &history, &plain(TITLE)).0)
}

fn has_panels(network: &Network, counts: &[usize]) -> bool {
    drawing::fits(network.graph()) && counts.len() <= MAX_DRAWN_STEPS + 1
}

fn curve_svg(network: &Network, seeds: usize, counts: &[usize]) -> Option<String> {
    let (label, nodes) = (
        plain(format!("{seeds} nodes")),
        network.graph().node_count(),
    );
    Some(chart([curve(label, 0, &Row::new(), counts, nodes)])?.svg(&plain(TITLE)))
}
