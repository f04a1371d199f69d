//! For each question on a user's network: the answer in a sentence, its seeds, the baselines and its fragility.

use std::time::Instant;

use indexmap::IndexMap;
use serde_json::Value;
use takeover_shared::{Explained, Instance, Invalid, Row, Set, StoredSet, listed};

use crate::axis::{Axis, Scale};
use crate::chart::{Chart, Point, Series, Trace};
use crate::command::commands;
use crate::figures::{Figure, Found, Setting, deadline, deadline_label, questions};
use crate::label::{Label, decimal, escape, math, plain};
use crate::map::{self, Colours};
use crate::results::{MAX_FIGURES, Results};

/// The seconds for each row set of one question, and those after which further questions get only their sentence.
const SECONDS: (f64, f64) = (12.0, 90.0);

/// The seeds that a table lists.
const MOST_SEEDS: usize = 20;

pub(crate) struct Answer {
    pub title: Label,
    pub sentence: String,
    /// As HTML.
    pub tables: String,
    pub figures: Vec<Figure>,
}

pub(crate) struct Answers {
    pub each: Vec<Answer>,
    pub left_out: Option<String>,
}

impl Answers {
    /// Of several deadlines, the longest stands for a question.
    pub fn new(results: &Results) -> Self {
        let (began, questions) = (Instant::now(), questions(results));
        let answer = |(setting, depths): &(Setting, Vec<Found>)| {
            let (found, instance) = (*depths.last()?, results.graph(setting.hash?)?);
            let when = math(format!(", {}", deadline_label(deadline(found.1))));
            let mut answer = Answer {
                title: setting.title("The answer") + when,
                sentence: sentence(found.1, instance),
                tables: note(
                    "There was no time to explain it here; --rows nodes, baselines and fragility do.",
                ),
                figures: Vec::new(),
            };
            if began.elapsed().as_secs_f64() < SECONDS.1 {
                let lines = commands(found.0, [found.1], setting.graph_info(results).as_ref());
                let explained = answer.explain(*setting, found.1, instance, lines);
                answer.tables = explained.unwrap_or_else(|why| note(&why.0));
            }
            Some(answer)
        };
        let more = questions.len().saturating_sub(MAX_FIGURES);
        Self {
            each: questions
                .iter()
                .take(MAX_FIGURES)
                .filter_map(answer)
                .collect(),
            left_out: (more > 0).then(|| {
                format!(
                    "{more} more questions are left out; `takeover report SWEEP` shows one sweep."
                )
            }),
        }
    }
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>", escape(text))
}

fn number(value: f64) -> String {
    let decimals = if value.abs() < 10.0 { 3 } else { 1 };
    decimal(value, decimals)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

fn sentence(row: &Row, instance: &Instance) -> String {
    let cell = |column: &str| row.real(column).map(number);
    let mut who = format!("{} of the {} nodes", row.get("positives"), row.get("n"));
    let set = row
        .text("set")
        .and_then(|set| Set(set.into()).unpack(instance.choices()));
    match instance.boosts(&set.unwrap_or_default()).count() {
        0 => {}
        1 => who += " and 1 incentive",
        count => who += &format!(" and {count} incentives"),
    }
    if let Some(cost) = cell("cost").filter(|_| row.real("cost") != row.real("positives")) {
        who += &format!(", at a cost of {cost},");
    }
    let what = if instance.traits().targets {
        "targets"
    } else {
        "nodes"
    };
    let won = match (cell("won"), cell("won_mean")) {
        (Some(won), _) if row.count("won") == row.count("n") => format!("all {won} {what}"),
        (Some(won), _) => format!("{won} {what}"),
        (None, mean) => format!("{} {what} on average", mean.unwrap_or_default()),
    };
    let deed = match (row.get("protect") == true, row.count("p")) {
        (true, Some(p)) => format!("Protecting {who} leaves {won} unharmed at step {p}"),
        (true, None) => format!("Protecting {who} leaves {won} unharmed in the end"),
        (false, Some(p)) => format!("Starting {who} at +1 wins {won} by step {p}"),
        (false, None) => format!("Starting {who} at +1 wins {won} in the end"),
    };
    let chance = cell("chance").filter(|_| !row.has("budget"));
    let chance = chance.map(|chance| format!(", and meets the goal with a chance of {chance}"));
    let proof = match (cell("lower_bound"), cell("upper_bound")) {
        _ if row.get("optimal") == true => "; no set does better".into(),
        (Some(bound), _) if bound != "0" => {
            format!("; no set that meets the goal costs less than {bound}")
        }
        (_, Some(bound)) => format!("; no set within the budget wins more than {bound}"),
        _ => String::new(),
    };
    format!("{deed}{}{proof}.", chance.unwrap_or_default())
}

/// A table of those `columns` that have any value.
fn table(caption: &str, columns: &[&str], rows: &[Row]) -> String {
    let columns = Vec::from_iter(columns.iter().filter(|column| {
        rows.iter()
            .any(|row| !row.get(column).is_null() && row.get(column) != false)
    }));
    let class = |column: &str| {
        if matches!(column, "node" | "method" | "substitutes" | "note") {
            " class=\"text\""
        } else {
            ""
        }
    };
    let cell = |row: &Row, column: &str| {
        let text = match row.get(column) {
            Value::String(text) => text.clone(),
            Value::Array(names) => listed(names),
            Value::Bool(true) => "yes".into(),
            other => other.as_f64().map(number).unwrap_or_default(),
        };
        format!("<td{}>{}</td>", class(column), escape(&text))
    };
    let head = columns
        .iter()
        .map(|column| format!("<th scope=\"col\"{}>{column}</th>", class(column)));
    let body = rows.iter().map(|row| {
        format!(
            "<tr>{}</tr>",
            String::from_iter(columns.iter().map(|column| cell(row, column)))
        )
    });
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table><caption>{caption}</caption><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>",
        String::from_iter(head),
        String::from_iter(body)
    )
}

impl Answer {
    /// Adds its figures, and returns its tables. `lines` are the commands that compute the set.
    fn explain(
        &mut self,
        setting: Setting,
        row: &Row,
        instance: &Instance,
        lines: Vec<String>,
    ) -> Result<String, Invalid> {
        let stored = StoredSet::of(row, instance)?;
        let (subject, network) = (stored.on(instance), &instance.network);
        let nodes = subject.explain("nodes", SECONDS.0, &())?;
        let baselines = subject.explain("baselines", SECONDS.0, &())?;
        let fragility = subject.explain_beside(&baselines, SECONDS.0)?;
        let asking =
            |rows: &str| Vec::from_iter(lines.iter().map(|line| format!("{line} --rows {rows}")));

        let loss = |&node: &usize| nodes.rows[node].real("loss").unwrap_or(f64::MIN);
        let mut seeds = Vec::from_iter(
            (0..nodes.rows.len()).filter(|&node| nodes.rows[node].get("chosen") == true),
        );
        seeds.sort_by(|a, b| loss(b).total_cmp(&loss(a)));
        if map::fits(network.graph()) {
            let chances: Option<_> = nodes.rows.iter().map(|row| row.real("chance")).collect();
            let steps = || Colours::Steps(nodes.rows.iter().map(|row| row.count("step")).collect());
            let title = setting.title("The network");
            let (svg, data) = map::draw(
                network,
                &seeds,
                &chances.map_or_else(steps, Colours::Chances),
                &title,
            );
            self.figures.push(Figure::new(
                &setting.name("network"),
                title,
                svg,
                &data,
                asking("nodes"),
            ));
        }
        if let Some(chart) = fragility_chart(&baselines, &fragility) {
            let title = setting.title("When ties change");
            self.figures.push(Figure::of_chart(
                &setting.name("fragility"),
                title,
                &chart,
                asking("fragility"),
            ));
        }

        let first = Explained {
            rows: seeds
                .iter()
                .take(MOST_SEEDS)
                .map(|&node| nodes.rows[node].clone())
                .collect(),
            left_out: None,
        };
        let caption = match seeds.len() {
            count if count > MOST_SEEDS => {
                format!("The {MOST_SEEDS} of the {count} chosen nodes with the highest loss")
            }
            _ => "The chosen nodes".into(),
        };
        let chosen = table(
            &caption,
            &["node", "boost", "cost", "loss", "substitutes"],
            &first.named(network),
        );
        let rivals = table(
            "Beside the obvious choices",
            &[
                "method",
                "cost",
                "won",
                "won_err",
                "chance",
                "approximate",
                "note",
            ],
            &baselines.rows,
        );
        let reasons = [nodes.left_out, fragility.left_out].into_iter().flatten();
        let notes = reasons.map(|why| note(&format!("Left out: {why}.")));
        let meaning = note(
            "A node's loss is the targets that are lost if it alone refuses. A substitute could take its place at no loss.",
        );
        Ok(format!(
            "<div class=\"beside\">{rivals}{chosen}</div>{meaning}{}",
            String::from_iter(notes)
        ))
    }
}

/// Each curve starts from what its set wins on the network as it is.
fn fragility_chart(baselines: &Explained, fragility: &Explained) -> Option<Chart> {
    let mut curves = IndexMap::<_, Vec<Point>>::new();
    for row in fragility
        .rows
        .iter()
        .filter(|row| row.real("won").is_some())
    {
        let whole = baselines
            .rows
            .iter()
            .find(|own| own.get("method") == row.get("method"))?;
        let points = curves.entry((row.text("method")?, row.text("ties")?));
        let first = Point::of(row, 0.0, whole.real("won")?);
        let error = row
            .real("won_sd")
            .zip(row.real("networks"))
            .map(|(sd, count)| sd / count.sqrt());
        let point = Point::of(row, 100.0 * row.real("share")?, row.real("won")?);
        points.or_insert(vec![first]).push(Point { error, ..point });
    }
    let ours = baselines.rows.first()?.text("method")?;
    let series = curves.into_iter().map(|((method, ties), points)| {
        let series = Series::new(
            plain(format!("{method}, {ties}")),
            usize::from(method != ours),
            Trace::LineAndMarkers,
            points,
        );
        match ties {
            "rewired" => Series {
                dashes: "7 3",
                hollow: true,
                ..series
            },
            _ => series,
        }
    });
    let x = Axis::new("ties missing or rewired, in %", "percent", Scale::Linear);
    Chart::new(
        x,
        Axis::new("targets won", "won", Scale::Linear).including(&[0.0]),
        series,
    )
}
