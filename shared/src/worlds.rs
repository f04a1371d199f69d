//! Questions with chance in them: their parameters, and how their sets are scored and checked.

use serde_json::Value;
use takeover_cavity::portfolio::{self, Claim};
use takeover_cavity::{Control, Error, Evaluation, Fault, Model, Transmission};

use crate::parameter::{Domain, Fallback};
use crate::{Parameter, Point, Row, amount};

/// The confidence of a question that names none.
const USUAL_CONFIDENCE: f64 = 0.9;

/// The worlds on which the set of a search that has not ended is scored. That happens at each of its checkpoints.
pub(crate) const WORLDS_SO_FAR: usize = 256;

pub(crate) const TRANSMISSION: Parameter = Parameter {
    name: "transmission",
    help: "Each arc carries influence with this chance: a number such as 0.1, 1/degree (the receiver's), or weights \
           (the file's)",
    domain: Domain::Transmission,
    default: Fallback::Absent,
};

pub(crate) const COMPLIANCE: Parameter = Parameter {
    name: "compliance",
    help: "A chosen node does as it is asked with this chance, and costs the same either way",
    domain: Domain::Chance,
    default: Fallback::Absent,
};

pub(crate) const OUTBREAK: Parameter = Parameter {
    name: "outbreak",
    help: "Under --protect, the harm starts from each node that has no start of its own with this chance, as in 2%",
    domain: Domain::Chance,
    default: Fallback::Absent,
};

pub(crate) const CONFIDENCE: Parameter = Parameter {
    name: "confidence",
    help: "With chance in the question and no budget, the goal must be met in this share of the worlds [default: 0.9]",
    domain: Domain::Share,
    default: Fallback::Derived(|point| {
        let applies = point.is_uncertain() && point.option("budget").is_null();
        applies.then_some(USUAL_CONFIDENCE).into()
    }),
};

/// What `verify` takes beside the question. A search picks the number itself.
pub const WORLDS: Parameter = Parameter {
    name: "worlds",
    help: "Score the set on this many worlds [default: 256 to 32768, by the size of the graph]",
    domain: Domain::Count(1, 100_000_000),
    default: Fallback::Absent,
};

/// The transmission that a parameter or a cell holds: a number for one chance, or else a word.
pub fn transmission_in(value: &Value) -> Option<Transmission> {
    let chance = value.as_f64().map(Transmission::Chance);
    chance.or_else(|| value.as_str()?.parse().ok())
}

/// Whether `transmission`, as it was typed, is the weights alone. The graph is then read with its weights.
///
/// In a list it is not enough, since weights would also change the question of every other value.
pub fn implies_weights(transmission: &str) -> bool {
    transmission.trim().eq_ignore_ascii_case("weights")
}

impl Point {
    /// Whether the question or its table of nodes speaks of chance, be it only a chance of 1. Its rows then have the
    /// columns of [`score`].
    pub(crate) fn is_uncertain(&self) -> bool {
        self.question().has_chance() || self.traits().chance
    }

    /// Whether more than one world may follow, as far as can be told without the user's files.
    pub(crate) fn may_have_many_worlds(&self) -> bool {
        let question = self.question();
        question.rule.has_law()
            || question
                .transmission
                .is_some_and(|own| own != Transmission::Chance(1.0))
            || question.compliance.is_some_and(|own| own < 1.0)
            || question.outbreak.is_some_and(|own| own > 0.0)
            || self.traits().chance
    }
}

/// The columns that say what a set achieves over the worlds.
pub fn score(evaluation: &Evaluation) -> Row {
    Row::new()
        .with("won_mean", evaluation.won_mean)
        .with("won_err", evaluation.won_err)
        .with("won_sd", evaluation.won_sd)
        .with("chance", evaluation.chance)
        .with("worlds", evaluation.worlds)
}

/// The score of one set, on the current rayon pool.
pub fn evaluate(
    model: &Model,
    set: &[bool],
    worlds: Option<usize>,
    seed: u64,
    control: &dyn Control,
) -> Result<Evaluation, Error> {
    let mut evaluations = model.evaluate(&[set.to_vec()], worlds, seed, control)?;
    Ok(evaluations.remove(0))
}

/// A search's `summary` with what its set achieves on fresh worlds.
pub(crate) fn scored(mut summary: Row, model: &Model, evaluation: &Evaluation) -> Row {
    summary.set("cost", amount(evaluation.cost));
    if !model.is_sure() {
        summary.set("won", Value::Null);
        summary.set("steps", Value::Null);
    }
    summary = summary.and(score(evaluation));
    let bound = summary.remove("upper_bound");
    let is_sampled = bound.is_some() && !model.is_sure();
    summary.set("upper_bound", bound);
    summary.set(
        "bound_confidence",
        is_sampled.then_some(portfolio::BOUND_CONFIDENCE),
    );
    if matches!(evaluation.fault, Some(Fault::Chance)) {
        summary.set("note", "on fresh worlds the chance is below the confidence");
    }
    summary
}

/// What is wrong with the `claimed` results of a set under a model that is not sure, if anything is.
pub(crate) fn flaw(
    model: &Model,
    set: &[bool],
    seed: u64,
    claimed: &Row,
) -> Result<Option<&'static str>, Error> {
    let claim = || {
        Some(Claim {
            won_mean: claimed.real("won_mean")?,
            won_err: claimed.real("won_err")?,
            chance: claimed.real("chance")?,
            worlds: claimed.count("worlds")?,
        })
    };
    let Some(claim) = claim() else {
        return Ok(Some("set comes with no score"));
    };
    on_one_thread(|| {
        // The cost and the fixed starts are the same in every world.
        let Evaluation { cost, fault, .. } = evaluate(model, set, Some(1), seed, &())?;
        Ok(Some(match fault {
            Some(Fault::Start { .. }) => "set changes a fixed start",
            Some(Fault::Budget) => "set costs more than the budget",
            _ if *claimed.get("cost") != amount(cost) => "cost is not that of the claimed set",
            _ if claimed.real("lower_bound") > Some(cost) => "bound lies above the cost",
            _ if claimed.real("won").or(claimed.real("steps")).is_some() => {
                "won and steps differ from world to world"
            }
            _ if !portfolio::is_credible(model, set, seed, claim) => {
                "score is not that of the claimed set"
            }
            _ => return Ok(None),
        }))
    })
}

/// Keeps a check off rayon's global pool, which would take every core and does not survive a fork of Python.
pub(crate) fn on_one_thread<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.map_err(|error| Error::Refused(error.to_string()))?
        .install(work)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::grid::axis;
    use crate::{Job, Kind, Outcome, Set, Switch};

    fn search(given: Row) -> Job {
        let given = given.with("d", 3).with("n", 40).with("p", 2);
        let given = given.with("rule", "threshold:1").with("effort", 0.01);
        Job::new(Kind::named("search").unwrap(), &given, None).unwrap()
    }

    #[test]
    fn every_spelling_of_a_chance_is_one_value() {
        assert_eq!(
            axis(&TRANSMISSION, "10%,0.1..0.2:0.1,1,1.0,1/Degree,weights").unwrap(),
            [
                json!(0.1),
                json!(0.2),
                json!(1.0),
                json!("1/degree"),
                json!("weights")
            ]
        );
        assert_eq!(
            axis(&COMPLIANCE, "70%,0.7,0,-0").unwrap(),
            [json!(0.7), json!(0.0)]
        );
        for parameter in [&TRANSMISSION, &COMPLIANCE, &CONFIDENCE] {
            for text in ["1.5", "-0.1", "nan", "120%", "often", "0.5..2:0.5", ""] {
                let message = axis(parameter, text).unwrap_err().0;
                assert!(message.contains(&parameter.flag()), "{text}: {message}");
            }
        }
    }

    #[test]
    fn the_usual_confidence_is_filled_in_only_where_it_counts() {
        let doubtful = || Row::new().with("compliance", 0.8);
        assert_eq!(
            search(doubtful()).key(),
            search(doubtful().with("confidence", 0.9)).key()
        );
        for given in [Row::new(), doubtful().with("budget", 3)] {
            assert!(!search(given).to_json().contains("confidence"));
        }
    }

    #[test]
    fn only_a_true_score_passes_the_check() {
        let job = search(Row::new().with("transmission", 0.5).with("budget", 3));
        let outcome = job.run(None, &Switch::default()).unwrap();
        assert_eq!(job.check(None, &outcome), Ok(()));

        let with = |column: &str, value: Value| Outcome {
            summary: outcome.summary.clone().with(column, value),
            ..outcome.clone()
        };
        let mut dear = with("positives", json!(40));
        dear.summary.set("m", 1.0);
        dear.detail.set = Some(Set::pack(&[true; 40]));
        let mean = outcome.summary.real("won_mean").unwrap();
        for (claim, cause) in [
            (with("won_mean", json!(2.0 * mean)), "score is not"),
            (with("chance", json!(0.9)), "score is not"),
            (with("won_mean", Value::Null), "no score"),
            (with("cost", json!(1)), "cost is not"),
            (with("won", json!(12)), "world to world"),
            (dear, "more than the budget"),
        ] {
            let message = job.check(None, &claim).unwrap_err().0;
            assert!(message.contains(cause), "{message}");
        }
    }
}
