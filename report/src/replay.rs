//! The takeover of one set, as a curve and as a figure of its own.

use takeover_shared::{Instance, Question, Row, Subject};

use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::drawing;
use crate::label::{Label, plain};
use crate::map::{self, Colours};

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
    let title = plain("The takeover");
    if !drawing::fits(instance.network.graph()) || counts.len() > MAX_DRAWN_STEPS + 1 {
        let network = &instance.network;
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
            return Some(
                map::draw(
                    network,
                    &seeds,
                    &Colours::Steps(subject.steps().ok()?),
                    &title,
                )
                .0,
            );
        }
        let label = plain(format!("{} nodes", seeds.len()));
        return Some(
            chart([curve(
                label,
                0,
                &Row::new(),
                counts,
                instance.network.graph().node_count(),
            )])?
            .svg(&title),
        );
    }
    let model = question.dynamics(instance).ok()?;
    let history: Vec<_> = model.history(set).take(counts.len()).collect();
    Some(drawing::takeover(&instance.network, &history, &title).0)
}
