//! Questions with more than two states: their parameter, and how their answers are stored and checked.

use takeover_cavity::plurality::Plurality;
use takeover_cavity::{Error, Rule};
use takeover_graph::Graph;

use crate::parameter::{Domain, Fallback};
use crate::{Invalid, Outcome, Parameter, Point, Row};

pub(crate) const STATES: Parameter = Parameter {
    name: "states",
    help: "States of a node. It takes the one that most of its neighbours have, and state 0 is to win [default: 2]",
    domain: Domain::Count(2, 8),
    default: Fallback::Neutral("2"),
};

impl Point {
    /// The number of states of a node.
    pub(crate) fn states(&self) -> usize {
        self.option("states")
            .as_u64()
            .map_or(2, |states| states as usize)
    }

    /// Whether there are more than two states. It refuses whatever else is asked and is defined for two alone.
    pub(crate) fn has_many_states(&self) -> Result<bool, Error> {
        if self.states() == 2 {
            return Ok(false);
        }
        let (question, traits) = (self.question(), self.traits());
        let asked = [
            (question.rule != Rule::default(), "`rule`"),
            (question.hold, "`hold`"),
            (question.protect, "`protect`"),
            (question.outbreak.is_some(), "`outbreak`"),
            (traits.steps > 0, "`step`"),
            (question.cover.is_some(), "`cover`"),
            (question.budget.is_some(), "`budget`"),
            (question.transmission.is_some(), "`transmission`"),
            (question.compliance.is_some(), "`compliance`"),
            (question.deadline.is_none(), "`p` inf"),
            (traits.directed, "`directed`"),
            (traits.weights, "`weights`"),
            (traits.table, "`nodes`"),
            (traits.incentives > 0, "`incentives`"),
            (question.confidence.is_some(), "`confidence`"),
        ];
        match asked.iter().find(|(is_asked, _)| *is_asked) {
            Some((_, what)) => Err(Error::Refused(format!(
                "`states` above 2 cannot be combined with {what}; leave out one of the two"
            ))),
            None => Ok(true),
        }
    }

    pub(crate) fn plurality<'a>(&self, graph: &'a Graph) -> Result<Plurality<'a>, Error> {
        Plurality::new(graph, self.states(), self.count("p"))
    }
}

/// The nodes that start in state 0, and an outcome with this `summary` and every node's state.
pub(crate) fn stored(states: Option<&[u8]>, summary: Row) -> (Option<Vec<bool>>, Outcome) {
    let mut outcome = Outcome::new(summary);
    let digit = |&state: &u8| char::from(b'0' + state);
    outcome.detail.start = states.map(|states| states.iter().map(digit).collect());
    (states.map(winners), outcome)
}

pub(crate) fn winners(states: &[u8]) -> Vec<bool> {
    states.iter().map(|&state| state == 0).collect()
}

/// Checks that the claimed states reach consensus, and that those in state 0 are the claimed `set`.
pub(crate) fn replay(question: &Plurality, set: &[bool], outcome: &Outcome) -> Result<(), Invalid> {
    let digits = outcome.detail.start.as_deref().unwrap_or_default().bytes();
    let states: Vec<u8> = digits.map(|digit| digit.wrapping_sub(b'0')).collect();
    if winners(&states) != set {
        Err(Invalid(
            "the claimed states are not those of the claimed set".into(),
        ))
    } else if !question.reaches_consensus(&states) {
        Err(Invalid("the claimed states do not reach consensus".into()))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::found::size;
    use crate::{Job, Kind, Outcome, Row, Set};

    #[test]
    fn claimed_states_are_replayed_under_the_plurality_rule() {
        let given = Row::new()
            .with("d", 3)
            .with("n", 4)
            .with("p", 2)
            .with("states", 3);
        let job = Job::new(Kind::named("search").unwrap(), &given, None).unwrap();
        let check = |start: Option<&str>| {
            let set = [true, true, false, false];
            let mut outcome = Outcome::new(size(Some(&set)));
            (outcome.detail.set, outcome.detail.start) =
                (Some(Set::pack(&set)), start.map(Into::into));
            job.check(None, &outcome)
        };
        // In the complete graph on four nodes, two nodes beat two opponents who disagree, and not two who agree.
        assert_eq!(check(Some("0012")), Ok(()));
        for start in [
            Some("0011"),
            Some("0001"),
            Some("0013"),
            Some("001"),
            Some("00ä"),
            None,
        ] {
            assert!(check(start).is_err(), "{start:?}");
        }
    }
}
