//! The question that a job asks: which parameters make it, and the model that it compiles to.

use std::ops::Bound::{Included, Unbounded};

use takeover_cavity::{Error, Goal, Model, Problem, Regular, Replay, Rule, Transmission};
use takeover_graph::Graph;

use crate::parameter::{Domain, Fallback};
use crate::states::STATES;
use crate::user_table::shown;
use crate::worlds::{COMPLIANCE, CONFIDENCE, OUTBREAK, TRANSMISSION, transmission_in};
use crate::{Instance, Parameter, Point, Row, Traits};

pub(crate) const HOLD: Parameter = Parameter {
    name: "hold",
    help: "The chosen nodes stay +1 whatever their neighbours do: the paper's bribe",
    domain: Domain::Flag,
    default: Fallback::Neutral("false"),
};

pub(crate) const COVER: Parameter = Parameter {
    name: "cover",
    help: "It is enough to win this share of the targets, as in 0.9 or 90%",
    domain: Domain::Share,
    default: Fallback::Neutral("1"),
};

pub(crate) const BUDGET: Parameter = Parameter {
    name: "budget",
    help: "Spend at most this, and win as many targets as possible",
    domain: Domain::Real(Included(0.0), Unbounded),
    default: Fallback::Absent,
};

pub(crate) const PROTECT: Parameter = Parameter {
    name: "protect",
    help: "+1 is a harm, which spreads from the nodes whose start is +1. A chosen node stays −1, and a target is won at −1",
    domain: Domain::Flag,
    default: Fallback::Neutral("false"),
};

/// The parameters that change the question, beside the graph, `p` and the rule. A row has only those that are set.
pub static OPTIONS: [&Parameter; 9] = [
    &HOLD,
    &PROTECT,
    &OUTBREAK,
    &COVER,
    &BUDGET,
    &STATES,
    &TRANSMISSION,
    &COMPLIANCE,
    &CONFIDENCE,
];

/// What a refusal calls the chance in a table of nodes.
const CHANCE_IN_A_TABLE: &str = "a law or the column compliance of `nodes`, or a start by chance";

/// The most nodes that a warning names.
const NAMED: usize = 10;

/// Whether a row is about the paper's question: majority dynamics on random regular graphs, with no option.
pub(crate) fn is_the_papers(row: &Row) -> bool {
    let has_option = OPTIONS.iter().any(|option| row.has(option.name));
    let is_majority = row.text("rule").is_none_or(|rule| rule == "majority");
    is_majority
        && !has_option
        && !row.has("graph")
        && !row.has("degrees")
        && row.count("p").is_some()
}

/// What is asked of a graph.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Question {
    /// The rule of every node that has none of its own.
    pub rule: Rule,
    /// The steps allowed, if there is a limit.
    pub deadline: Option<usize>,
    /// Whether the chosen nodes stay +1.
    pub hold: bool,
    /// Whether +1 is a harm, from which the chosen nodes are kept.
    pub protect: bool,
    /// The chance that the harm starts from a node, unless it has a start of its own.
    pub outbreak: Option<f64>,
    /// The share of the targets that is enough.
    pub cover: Option<f64>,
    /// The most that may be spent.
    pub budget: Option<f64>,
    /// The chance that an arc carries influence.
    pub transmission: Option<Transmission>,
    /// The chance that a chosen node starts at +1, unless it has its own.
    pub compliance: Option<f64>,
    /// The share of the worlds in which the goal must be met.
    pub confidence: Option<f64>,
}

impl Question {
    /// The question that a row of results answers, unless it has more than two states.
    pub fn in_row(row: &Row) -> Option<Self> {
        if row.has(STATES.name) {
            return None;
        }
        Some(Self {
            rule: row.text("rule")?.parse().ok()?,
            deadline: row.count("p"),
            hold: row.get("hold") == true,
            protect: row.get("protect") == true,
            outbreak: row.real("outbreak"),
            cover: row.real("cover"),
            budget: row.real("budget"),
            transmission: transmission_in(row.get("transmission")),
            compliance: row.real("compliance"),
            confidence: row.real("confidence"),
        })
    }

    /// Whether every node must be +1 by a deadline, with none held and nothing left to chance.
    pub fn is_plain(&self) -> bool {
        let has_goal = self.cover.or(self.budget).is_some();
        self.deadline.is_some() && !self.hold && !self.protect && !has_goal && !self.has_chance()
    }

    /// The last step that a figure of this `replay` shows. A cover is met before all that it wins has turned, and
    /// protection from the start.
    pub fn last_shown(&self, replay: &Replay) -> usize {
        let met = replay
            .steps
            .filter(|_| self.cover.is_none() && !self.protect);
        self.deadline.or(met).unwrap_or(replay.counts.len() - 1)
    }

    /// Whether it speaks of chance, be it only a chance of 1. A table of nodes may do so too.
    pub fn has_chance(&self) -> bool {
        self.chance_in_words().is_some()
    }

    /// Refuses the chance in it or in the table of `instance`, in the name of a `command` that serves none.
    pub fn refuse_chance(
        &self,
        instance: &Instance,
        command: &str,
        fix: &str,
    ) -> Result<(), Error> {
        let in_table = instance.traits().chance.then_some(CHANCE_IN_A_TABLE);
        match in_table.or(self.chance_in_words()) {
            Some(what) => Err(Error::Refused(format!(
                "{command} cannot serve {what}; {fix}"
            ))),
            None => Ok(()),
        }
    }

    /// The first of its parts that speaks of chance, as a refusal names it.
    fn chance_in_words(&self) -> Option<&'static str> {
        let parts = [
            (self.rule.has_law(), "a law in `rule`"),
            (self.transmission.is_some(), "`transmission`"),
            (self.compliance.is_some(), "`compliance`"),
            (self.outbreak.is_some(), "`outbreak`"),
            (self.confidence.is_some(), "`confidence`"),
        ];
        parts
            .iter()
            .find(|(is_asked, _)| *is_asked)
            .map(|part| part.1)
    }

    /// Refuses chances that are to come from weights which a graph with these `traits` lacks.
    pub(crate) fn check_weights(&self, traits: Traits) -> Result<(), Error> {
        if self.transmission == Some(Transmission::Weights) && !traits.weights {
            return Err(Error::Refused(
                "the transmission \"weights\" needs a graph with its weights; give `graph` and `weights`".into(),
            ));
        }
        Ok(())
    }

    pub(crate) fn goal(&self) -> Result<Goal, Error> {
        match (self.cover, self.budget) {
            (None, None) => Ok(Goal::All),
            (Some(share), None) => Ok(Goal::Cover(share)),
            (None, Some(_)) if self.confidence.is_some() => Err(Error::Refused(
                "`budget` wins the most on average, and takes no `confidence`; give one of the two"
                    .into(),
            )),
            (None, Some(budget)) => Ok(Goal::Budget(budget)),
            (Some(_), Some(_)) => Err(Error::Refused(
                "`cover` fixes what is won and `budget` what is spent; give one of the two".into(),
            )),
        }
    }

    /// The model of this question on `graph`, which is that of the user's `instance` if there is one.
    ///
    /// It refuses a question that has no answer.
    pub fn compile<'a>(
        &self,
        graph: &'a Graph,
        instance: Option<&Instance>,
    ) -> Result<Model<'a>, Error> {
        self.posed(graph, instance)?.compile()
    }

    /// The same, before it is compiled.
    pub(crate) fn posed<'a>(
        &self,
        graph: &'a Graph,
        instance: Option<&Instance>,
    ) -> Result<takeover_cavity::Question<'a>, Error> {
        let mut question = self.posed_without_ties(graph, instance)?;
        if let Some(Instance { network, .. }) = instance {
            if network.steps().is_some() {
                question = question.contacts(network.contacts());
            } else if network.is_directed() || network.is_weighted() {
                question = question.arcs(network.arcs());
            }
        }
        Ok(question)
    }

    /// The same without the directions, weights and times of the `instance`.
    pub(crate) fn posed_without_ties<'a>(
        &self,
        graph: &'a Graph,
        instance: Option<&Instance>,
    ) -> Result<takeover_cavity::Question<'a>, Error> {
        self.check_weights(instance.map(Instance::traits).unwrap_or_default())?;
        let mut question = takeover_cavity::Question::new(graph, self.rule, self.deadline);
        if let Some(instance) = instance {
            if let Some(table) = instance.table() {
                question = question.nodes(table.nodes(graph.node_count(), self.rule)?);
            }
            question = question.incentives(instance.incentives().offers().iter().copied());
        }
        if let Some(transmission) = self.transmission {
            question = question.transmission(transmission);
        }
        if let Some(compliance) = self.compliance {
            question = question.compliance(compliance);
        }
        if let Some(confidence) = self.confidence {
            question = question.confidence(confidence);
        }
        if let Some(outbreak) = self.outbreak {
            question = question.outbreak(outbreak);
        }
        Ok(question
            .hold(self.hold)
            .protect(self.protect)
            .goal(self.goal()?))
    }

    /// As [`compile`](Self::compile), for replaying a set. A plain question is replayed even if it has no answer.
    pub fn dynamics<'a>(&self, instance: &'a Instance) -> Result<Model<'a>, Error> {
        let graph = instance.network.graph();
        let is_plain = self.is_plain() && instance.traits().is_plain();
        match self.deadline {
            Some(p) if is_plain && self.rule.degree().is_none() => {
                Ok(Model::of(&Problem::new(graph, self.rule, p)))
            }
            _ => self.compile(graph, Some(instance)),
        }
    }
}

impl Point {
    /// The question at this point.
    pub fn question(&self) -> Question {
        Question {
            rule: self.rule(),
            deadline: self.value("p").as_u64().map(|p| p as usize),
            hold: self.option("hold") == true,
            protect: self.option("protect") == true,
            outbreak: self.option("outbreak").as_f64(),
            cover: self.option("cover").as_f64(),
            budget: self.option("budget").as_f64(),
            transmission: transmission_in(self.option("transmission")),
            compliance: self.option("compliance").as_f64(),
            confidence: self.option("confidence").as_f64(),
        }
    }

    /// Whether all nodes are alike and must all be +1 by a deadline.
    pub(crate) fn is_plain(&self) -> bool {
        self.question().is_plain() && self.traits().is_plain()
    }

    /// The model of this point's question on the user's files.
    pub(crate) fn model<'a>(&self, file: &'a Instance) -> Result<Model<'a>, Error> {
        self.question().compile(file.network.graph(), Some(file))
    }

    /// A line that names the nodes which every set must hold because nobody sends to them, if there are any.
    pub fn warning(&self, file: &Instance) -> Option<String> {
        let (network, question) = (&file.network, self.question());
        let rule = self.option("rule").as_str()?;
        let is_static = network.steps().is_none() && !question.protect;
        if !rule.starts_with("threshold:") || !is_static || question.goal() != Ok(Goal::All) {
            return None;
        }
        let mut has_sender = vec![false; network.graph().node_count()];
        network
            .arcs()
            .for_each(|(_, to, _)| has_sender[to as usize] = true);
        has_sender.contains(&false).then_some(())?;
        let model = self.model(file).ok()?;
        model
            .incentives()
            .for_each(|(node, _)| has_sender[node] = true);
        let is_forced = |&node: &usize| {
            let needs_help = || model.threshold(node).is_some_and(|own| own.turn > 0);
            !has_sender[node]
                && model.is_target(node)
                && model.start(node).is_none()
                && needs_help()
        };
        let forced = Vec::from_iter((0..model.nodes()).filter(is_forced));
        let names = Vec::from_iter(
            forced
                .iter()
                .take(NAMED)
                .map(|&node| shown(network.name(node))),
        );
        let more = if forced.len() > NAMED {
            format!(" and {} more", forced.len() - NAMED)
        } else {
            String::new()
        };
        let hint = if rule == "threshold:100%" {
            "threshold:all"
        } else {
            "a threshold of 0"
        };
        (!forced.is_empty()).then(|| {
            format!(
                "every set must hold the nodes that have no senders: {}{more}; under {hint} they would turn by themselves",
                names.join(", ")
            )
        })
    }

    /// The deadline as the cavity method takes it.
    pub(crate) fn steps(&self) -> usize {
        self.question().deadline.unwrap_or(Regular::NO_DEADLINE)
    }

    /// The question on random regular graphs.
    pub(crate) fn regular(&self) -> Regular {
        let mut regular = Regular::new(self.rule(), self.count("d"), self.steps());
        (regular.hold, regular.states) = (self.question().hold, self.states());
        regular
    }

    /// The population of messages is known to hold for two states only.
    pub(crate) fn refuse_states_under_a_law(&self) -> Result<(), Error> {
        match self.option("states").is_null() {
            true => Ok(()),
            false => Err(Error::Refused(
                "a law of `degrees` is solved for two states only; give `d`".into(),
            )),
        }
    }

    /// Refuses what the user's files ask and only `search` serves, in the name of another `kind`.
    pub(crate) fn refuse_arcs_and_targets(&self, kind: &str) -> Result<(), Error> {
        let traits = self.traits();
        let asked = [
            (traits.steps > 0, "`step`"),
            (traits.directed, "`directed`"),
            (traits.weights, "`weights`"),
            (traits.incentives > 0, "`incentives`"),
            (traits.targets, "the column target of `nodes`"),
            (traits.chance, CHANCE_IN_A_TABLE),
        ];
        match asked.iter().find(|(is_asked, _)| *is_asked) {
            Some((_, what)) => Err(Error::Refused(format!(
                "{kind} cannot serve {what}; use search"
            ))),
            None => Ok(()),
        }
    }
}
