//! Figures of takeovers on users' own graphs.

use std::collections::BTreeMap;
use std::sync::Arc;

use takeover_shared::{GraphInfo, Instance, Model, Question, Replay, Row, Set, is_better};

use super::figure::{Figure, Topic};
use super::setting::{Setting, deadline, deadline_label};
use crate::command::commands;
use crate::drawing;
use crate::label::math;
use crate::replay::{MAX_DRAWN_STEPS, chart, curve};
use crate::results::Results;
use crate::svg::COLOURS;

pub(super) const TAKEOVER: Topic = Topic {
    heading: "Your networks, step by step",
    caption: "The best set found for each $p$, replayed. A graph of up to 300 nodes is also drawn, at the largest \
              $p$; a node shows its name under the pointer.",
    command: "takeover run search --graph FILE -p 1..3",
    details: &[],
    figures: |results| Box::new(takeovers(results)),
};

/// A set, and the solver that found it.
pub(crate) type Found<'a> = (&'static str, &'a Row);

/// Each question on a user's graph, with its best set for each deadline. The graphs take turns, so that one with many
/// questions pushes no other out.
pub(crate) fn questions(results: &Results) -> Vec<(Setting<'_>, Vec<Found<'_>>)> {
    let mut best: BTreeMap<_, BTreeMap<usize, Found>> = BTreeMap::new();
    for (kind, row) in results.sets().filter(|(_, row)| !row.has("states")) {
        let depths = best.entry(Setting::of(row)).or_default();
        let rival = depths.entry(deadline(row)).or_insert((kind, row));
        if !is_better(rival.1, row, row.has("budget")) {
            *rival = (kind, row);
        }
    }
    // A range of budgets has a figure of its own. Here the largest stands for it.
    let mut shown = BTreeMap::new();
    for (setting, depths) in best {
        let mut question = setting;
        question.budget = setting.budget.and(Some(0));
        shown.insert(question, (setting, Vec::from_iter(depths.into_values())));
    }
    let (mut questions, mut turns) = (Vec::from_iter(shown.into_values()), BTreeMap::new());
    // Rules that are tables come in hundreds, and wait for the others.
    questions.sort_by_key(|(setting, _)| setting.rule.starts_with("table"));
    questions.sort_by_cached_key(|(setting, _)| {
        *turns
            .entry(setting.graph)
            .and_modify(|turn| *turn += 1)
            .or_insert(0)
    });
    questions
}

fn takeovers(results: &Results) -> impl Iterator<Item = Figure> {
    questions(results)
        .into_iter()
        .flat_map(|(setting, mut depths)| {
            // Over many worlds there is no one takeover to show.
            depths.retain(|(_, row)| row.count("won").is_some());
            depths.truncate(COLOURS.len());
            let instance = setting.hash.and_then(|hash| results.graph(hash));
            let Some((instance, info)) = instance.zip(setting.graph_info(results)) else {
                return Vec::new();
            };
            let drawing = depths
                .last()
                .and_then(|&found| drawing(setting, instance, &info, found));
            shares(setting, instance, &info, &depths)
                .into_iter()
                .chain(drawing)
                .collect()
        })
}

/// The model of the question that `row` answers, its set, and its replay.
fn replay<'a>(instance: &'a Instance, row: &Row) -> Option<(Model<'a>, Vec<bool>, Replay)> {
    let model = Question::in_row(row)?.dynamics(instance).ok()?;
    let set = Set(row.text("set")?.into()).unpack(model.choices())?;
    let replay = model.replay(&set).ok()?;
    Some((model, set, replay))
}

fn shares(
    setting: Setting,
    instance: &Instance,
    info: &Arc<GraphInfo>,
    depths: &[Found],
) -> Option<Figure> {
    let series = depths.iter().enumerate().filter_map(|(style, (_, row))| {
        let (model, _, replay) = replay(instance, row)?;
        let label = math(format!(
            "{}: {} nodes",
            deadline_label(deadline(row)),
            row.get("positives")
        ));
        Some(curve(label, style, row, &replay.counts, model.nodes()))
    });
    let chart = chart(series)?;
    let mut lines = Vec::new();
    for run in depths.chunk_by(|a, b| a.0 == b.0) {
        lines.extend(commands(
            run[0].0,
            run.iter().map(|(_, row)| *row),
            Some(info),
        ));
    }
    Some(Figure::of_chart(
        &setting.name("steps"),
        setting.title("Step by step"),
        &chart,
        lines,
    ))
}

fn drawing(
    setting: Setting,
    instance: &Instance,
    info: &Arc<GraphInfo>,
    (kind, row): Found,
) -> Option<Figure> {
    if !drawing::fits(instance.network.graph()) {
        return None;
    }
    let (model, set, replay) = replay(instance, row)?;
    let last = Question::in_row(row)?.last_shown(&replay);
    let history: Vec<_> = model
        .history(&set)
        .take(last.min(MAX_DRAWN_STEPS) + 1)
        .collect();
    let title =
        setting.title("The takeover") + math(format!(", {}", deadline_label(deadline(row))));
    let (svg, data) = drawing::takeover(&instance.network, &history, &title);
    let lines = commands(kind, [row], Some(info));
    Some(Figure::new(
        &setting.name("takeover"),
        title,
        svg,
        &data,
        lines,
    ))
}
