//! Update rules: a node's next state, from its own state and the weight of its +1 neighbours.

mod law;
mod spelling;

pub(crate) use self::law::Law;
use super::decimal::{Decimal, Unit, share_of};
use crate::control::{Error, require};

/// What a node sees. Without weights, `total` is its degree and `plus` a count of neighbours.
#[derive(Clone, Copy)]
struct View {
    own: bool,
    total: i64,
    plus: i64,
    /// The K of a rule that takes one, in the units of `plus`.
    quorum: i64,
}

impl View {
    /// The state that most neighbours have, unless they are tied.
    fn majority(self) -> Option<bool> {
        (2 * self.plus != self.total).then_some(2 * self.plus > self.total)
    }
}

/// One row of the table of named rules. `true` is +1.
struct Definition {
    name: &'static str,
    /// Whether the name is followed by `:K`.
    takes_quorum: bool,
    /// Whether +1 neighbours never count against +1. A test checks the claim.
    follows: bool,
    next: fn(View) -> bool,
}

/// Every named rule. A new rule is a new row: all else is derived from `next`.
static DEFINITIONS: &[Definition] = &[
    Definition {
        name: "majority",
        takes_quorum: false,
        follows: true,
        next: |view| view.majority().unwrap_or(view.own),
    },
    Definition {
        name: "majority-change",
        takes_quorum: false,
        follows: true,
        next: |view| view.majority().unwrap_or(!view.own),
    },
    Definition {
        name: "minority",
        takes_quorum: false,
        follows: false,
        next: |view| view.majority().map_or(view.own, |most| !most),
    },
    Definition {
        name: "minority-change",
        takes_quorum: false,
        follows: false,
        next: |view| view.majority().map_or(!view.own, |most| !most),
    },
    Definition {
        name: "threshold",
        takes_quorum: true,
        follows: true,
        next: |view| view.own || view.plus >= view.quorum,
    },
    Definition {
        name: "reversible",
        takes_quorum: true,
        follows: true,
        next: |view| view.plus >= view.quorum,
    },
    Definition {
        name: "stay",
        takes_quorum: false,
        follows: true,
        next: |view| view.own,
    },
];

/// A synchronous update rule. The default is `majority`.
///
/// | name | a node takes | on a tie it |
/// |---|---|---|
/// | `majority` | its neighbours' majority state | stays |
/// | `majority-change` | its neighbours' majority state | changes |
/// | `minority` | its neighbours' minority state | stays |
/// | `minority-change` | its neighbours' minority state | changes |
/// | `threshold:K` | +1 if it is +1, or has K or more +1 neighbours | |
/// | `reversible:K` | +1 exactly if it has K or more +1 neighbours | |
/// | `stay` | its own state | |
/// | `table:00+11` | for 0, 1, … +1 neighbours: `0` −1, `1` +1, `+` its own state, `-` the other | |
///
/// K is a count such as `3`, or a share such as `40%`, `0.4` or `5/6`, which is rounded up and is at
/// least one neighbour. A share of six digits or more that is a rounded fraction is that fraction.
/// With weights, a count is a sum of weights and a share is of their total.
/// A count of `0` turns the node by itself. `all` is all of its neighbours and `all-2` all but two, which may be none.
/// A law may stand for the share, as in `threshold:uniform:20%:60%` or `threshold:normal:40%:10%`
/// (mean and deviation). Each node then draws its own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    form: Form,
    /// Whether a +1 node stays +1, whatever the form says.
    held: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Named {
        row: usize,
        quorum: Option<Quorum>,
    },
    /// Bit k of `next[own]` is the next state with k +1 neighbours.
    Table {
        degree: usize,
        next: [u64; 2],
    },
    /// Only in a question that is derived from the user's. Its `own` is not negative.
    Inequality(Threshold),
}

impl Default for Form {
    fn default() -> Self {
        Self::Named {
            row: 0,
            quorum: None,
        }
    }
}

/// The K of `threshold:K` and `reversible:K`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Quorum {
    Count(Decimal),
    Share(Decimal),
    /// A share in lowest terms, whose decimals do not end.
    Fraction(u32, u32),
    AllBut(Decimal),
    Law(Law),
}

/// A node's rule as one inequality: it is +1 next exactly if `own·x + Σ w·x ≥ turn`, where x is 1
/// at +1 and 0 at −1, and the sum is over its inputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Threshold {
    /// The weight of +1 inputs that turns a −1 node. It is one more than their total if none does.
    pub turn: i64,
    /// What the node's own +1 counts for. The rule is monotone unless this is negative.
    pub own: i64,
}

impl Threshold {
    /// Whether a +1 node stays +1 with no +1 input.
    pub(crate) fn lasts(self) -> bool {
        self.own >= self.turn
    }
}

impl Rule {
    /// The rule that is this inequality.
    pub(crate) fn of(threshold: Threshold) -> Self {
        Self {
            form: Form::Inequality(threshold),
            held: false,
        }
    }

    /// The next state of a node that has `plus` of its `degree` neighbours at +1. `true` is +1.
    /// Under a law it is that for the lowest share.
    #[inline]
    pub fn next(self, own: bool, degree: usize, plus: usize) -> bool {
        self.weigh(own, degree as i64, plus as i64, Unit::default())
    }

    /// The next state of a node whose inputs weigh `total` units, of which `plus` are at +1.
    #[inline]
    pub(crate) fn weigh(self, own: bool, total: i64, plus: i64, unit: Unit) -> bool {
        let next = match self.form {
            Form::Named { row, quorum } => {
                let quorum = quorum.map_or(0, |quorum| quorum.of(total, unit));
                (DEFINITIONS[row].next)(View {
                    own,
                    total,
                    plus,
                    quorum,
                })
            }
            Form::Table { next, .. } => next[usize::from(own)].unbounded_shr(plus as u32) & 1 == 1,
            Form::Inequality(rule) => plus + i64::from(own) * rule.own >= rule.turn,
        };
        next || (self.held && own)
    }

    /// This rule with `text`, a count, a share or a law, in the place of its K.
    pub fn with_threshold(self, text: &str) -> Result<Self, Error> {
        let Form::Named {
            row,
            quorum: Some(_),
        } = self.form
        else {
            return Err(Error::Refused(format!(
                "the rule {self} has no threshold to replace; try `rule` threshold:50%"
            )));
        };
        let form = Form::Named {
            row,
            quorum: Some(text.parse()?),
        };
        Ok(Self { form, ..self })
    }

    /// Whether its threshold is drawn from a law.
    pub fn has_law(self) -> bool {
        self.law().is_some()
    }

    #[inline]
    pub(crate) fn law(self) -> Option<Law> {
        match self.form {
            Form::Named {
                quorum: Some(Quorum::Law(law)),
                ..
            } => Some(law),
            _ => None,
        }
    }

    /// This rule, with the `share` of its law in the place of that law.
    pub(crate) fn settled(mut self, share: impl Fn(Law) -> Decimal) -> Self {
        if let Form::Named { quorum, .. } = &mut self.form
            && let Some(Quorum::Law(law)) = *quorum
        {
            *quorum = Some(Quorum::Share(share(law)));
        }
        self
    }

    /// The one degree that a table is for. A named rule serves every degree.
    pub fn degree(self) -> Option<usize> {
        match self.form {
            Form::Named { .. } | Form::Inequality(_) => None,
            Form::Table { degree, .. } => Some(degree),
        }
    }

    /// All 4^(degree + 1) tables for a degree from 1 to 30, and none for any other.
    pub fn tables(degree: usize) -> impl Iterator<Item = Self> {
        let count = if (1..=30).contains(&degree) {
            4u64 << (2 * degree)
        } else {
            0
        };
        (0..count).map(move |code| {
            Self::table(
                (0..=degree)
                    .rev()
                    .map(|place| (code >> (2 * place) & 3) as usize),
            )
        })
    }

    /// The table whose entries give the next state of a −1 node (bit 0) and of a +1 node (bit 1).
    fn table(symbols: impl Iterator<Item = usize>) -> Self {
        let (mut degree, mut next) = (0, [0; 2]);
        for (plus, symbol) in symbols.enumerate() {
            degree = plus;
            next[0] |= (symbol as u64 & 1) << plus;
            next[1] |= (symbol as u64 >> 1) << plus;
        }
        Self {
            form: Form::Table { degree, next },
            held: false,
        }
    }

    /// This rule, but a +1 node stays +1. Under a monotone rule, holding the nodes that start at +1
    /// comes to the same: the +1 nodes then only ever grow.
    pub(crate) fn held(self) -> Self {
        Self { held: true, ..self }
    }

    /// The rule as one inequality, unless a +1 input can count against +1.
    pub(crate) fn threshold(self, total: i64, unit: Unit) -> Option<Threshold> {
        self.threshold_up_to(total, total, unit)
    }

    /// The same for a node whose +1 weight can reach `most`, which a boost puts above the `total` of its inputs.
    pub(crate) fn threshold_up_to(self, most: i64, total: i64, unit: Unit) -> Option<Threshold> {
        let follows = match self.form {
            Form::Named { row, .. } => DEFINITIONS[row].follows || most == 0,
            Form::Inequality(_) => true,
            Form::Table { degree, .. } => [false, true].into_iter().all(|own| {
                (0..degree)
                    .all(|plus| self.next(own, degree, plus) <= self.next(own, degree, plus + 1))
            }),
        };
        let least_plus = |own: bool| {
            let (mut low, mut high) = (0, most + 1);
            while low < high {
                let middle = low.midpoint(high);
                if self.weigh(own, total, middle, unit) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            low
        };
        follows.then(|| {
            let turn = least_plus(false);
            Threshold {
                turn,
                own: turn - least_plus(true),
            }
        })
    }

    /// Whether a node of this degree follows its neighbours alone.
    pub(crate) fn ignores_own_state(self, degree: usize) -> bool {
        (0..=degree).all(|plus| self.next(true, degree, plus) == self.next(false, degree, plus))
    }

    /// Whether the rule treats +1 and −1 alike at this degree.
    pub(crate) fn is_symmetric(self, degree: usize) -> bool {
        (0..=degree)
            .all(|plus| self.next(true, degree, plus) != self.next(false, degree, degree - plus))
    }

    /// Whether more +1 nodes at one step never give fewer at the next, at any degree.
    pub(crate) fn is_monotone(self) -> bool {
        // A named rule shows its nature at a tie.
        let threshold = self.threshold(self.degree().unwrap_or(2) as i64, Unit::default());
        threshold.is_some_and(|threshold| threshold.own >= 0)
    }

    /// The count of +1 neighbours that turns a node of this degree, if it then stays +1 for good.
    pub(crate) fn lasting_threshold(self, degree: usize) -> Option<usize> {
        let threshold = self.threshold(degree as i64, Unit::default())?;
        threshold.lasts().then_some(threshold.turn as usize)
    }

    /// Refuses a table for another degree, and a law, which gives no one rule at any degree.
    pub(crate) fn check_degree(self, degree: usize) -> Result<(), Error> {
        require(!self.has_law(), || {
            format!("only search can serve the law in the rule {self}")
        })?;
        let own = self.degree().unwrap_or(degree);
        require(own == degree, || {
            format!("the rule {self} is for degree {own}, and not for a node of degree {degree}")
        })
    }

    /// Refuses a rule under which a node of this degree leaves the state in which all are +1.
    pub(crate) fn check_consensus(self, degree: usize) -> Result<(), Error> {
        self.check_degree(degree)?;
        require(self.next(true, degree, degree), || {
            format!(
                "consensus is impossible under the rule {self}: a +1 node of degree {degree} \
                 turns to -1 when all nodes are +1; try `rule` majority"
            )
        })
    }
}

impl Quorum {
    /// The least weight of +1 inputs that makes it, out of `total`.
    fn of(self, total: i64, unit: Unit) -> i64 {
        match self {
            Self::Count(count) => unit.up(count),
            Self::Share(share) => share.times_up(total).max(1),
            Self::Fraction(top, bottom) => share_of((top.into(), bottom.into()), total).max(1),
            Self::AllBut(count) => (total - unit.down(count)).max(0),
            Self::Law(law) => law.least().times_up(total).max(1),
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// Every named rule, with each kind of K where it takes one.
    pub(crate) fn rules() -> Vec<Rule> {
        let spellings = |rule: &Definition| match rule.takes_quorum {
            true => ["1", "2", "3", "40%", "0", "all", "all-1"]
                .map(|k| format!("{}:{k}", rule.name))
                .to_vec(),
            false => vec![rule.name.to_owned()],
        };
        DEFINITIONS
            .iter()
            .flat_map(spellings)
            .map(|text| text.parse().unwrap())
            .collect()
    }

    fn rule(text: &str) -> Rule {
        text.parse().unwrap()
    }

    #[test]
    fn names_read_back() {
        for rule in rules().into_iter().chain(Rule::tables(3)) {
            assert_eq!(rule.to_string().parse::<Rule>().unwrap(), rule);
        }
        assert_eq!(rule("Majority-stay"), Rule::default());
        assert_eq!(rule("threshold:0.4").to_string(), "threshold:40%");
        assert_eq!(rule("reversible:3.0").to_string(), "reversible:3");
        assert_eq!(rule("00+11").to_string(), "table:00+11");
        assert_eq!(
            rule("reversible:1").with_threshold("12.5 %"),
            Ok(rule("reversible:0.125"))
        );
        assert!(Rule::default().with_threshold("2").is_err());
        for (text, name) in [
            ("Threshold:Uniform: 0.2 : 60 %", "threshold:uniform:20%:60%"),
            ("reversible:normal:0.4:2.5%", "reversible:normal:40%:2.5%"),
            ("threshold:normal:40%:0", "threshold:40%"),
            ("threshold:2/4", "threshold:50%"),
            ("threshold:10/12", "threshold:5/6"),
            ("threshold:0.666666666666667", "threshold:2/3"),
        ] {
            assert_eq!(
                (rule(text).to_string().as_str(), rule(text)),
                (name, rule(name))
            );
        }
        let wrong = [
            "",
            "voter",
            "threshold",
            "threshold:all+1",
            "threshold:all-",
            "threshold:all-10%",
            "threshold:x",
            "majority:2",
            "threshold:101%",
            "threshold:1.0",
            "threshold:1.0000000000000002",
            "threshold:3/2",
            "threshold:1/0",
            "reversible:-1",
            "stay:1",
            "threshold:uniform",
            "threshold:uniform:20%",
            "threshold:uniform:60%:20%",
            "threshold:uniform:2:5",
            "threshold:normal:40%:-1%",
            "threshold:beta:1:1",
            "majority:uniform:0:1",
            "table:",
            "table:0",
            "0012",
        ];
        for text in wrong {
            assert!(text.parse::<Rule>().is_err(), "{text}");
        }
        assert!("0".repeat(65).parse::<Rule>().is_err());
    }

    #[test]
    fn a_share_is_rounded_up_exactly_and_is_at_least_one_where_a_count_may_be_none() {
        for (text, degree, needed) in [
            ("30%", 10, 3),
            ("0.3", 11, 4),
            ("7%", 100, 7),
            ("5/6", 6, 5),
            ("5 / 6", 7, 6),
            ("0.8333333333333334", 6, 5),
            ("66.6667%", 3, 2),
            ("0.30000001192092896", 10, 3),
            ("0.500001", 4, 3),
            ("3.0000000000000004", 9, 3),
            ("4/4", 9, 9),
            ("0%", 5, 1),
            ("50%", 0, 1),
            ("100%", 0, 1),
            ("0", 5, 0),
            ("all", 0, 0),
            ("ALL − 2", 7, 5),
            ("all-2", 1, 0),
        ] {
            let rule = rule(&format!("threshold:{text}"));
            assert_eq!(
                rule.lasting_threshold(degree),
                Some(needed),
                "{text} of {degree}"
            );
        }
    }

    #[test]
    fn a_table_gives_the_named_rule_that_it_spells() {
        let twins = [
            ("00+11", "majority"),
            ("11-00", "minority-change"),
            ("++111", "threshold:2"),
        ];
        for (table, name) in twins {
            for (own, plus) in (0..=4).flat_map(|plus| [(false, plus), (true, plus)]) {
                assert_eq!(
                    rule(table).next(own, 4, plus),
                    rule(name).next(own, 4, plus)
                );
            }
        }
        assert_eq!(
            Rule::tables(3)
                .collect::<std::collections::HashSet<_>>()
                .len(),
            256
        );
    }

    #[test]
    fn a_rule_is_an_inequality_exactly_when_plus_neighbours_never_count_against_plus() {
        let named = rules()
            .into_iter()
            .flat_map(|rule| (0..9).map(move |degree| (rule, degree)));
        for (rule, degree) in named.chain(Rule::tables(3).map(|rule| (rule, 3))) {
            let cases = || (0..=degree).flat_map(|plus| [(false, plus), (true, plus)]);
            let follows = cases().all(|(own, plus)| {
                rule.next(own, degree, plus) <= rule.next(own, degree, degree.min(plus + 1))
            });
            let threshold = rule.threshold(degree as i64, Unit::default());
            assert_eq!(threshold.is_some(), follows, "{rule} at degree {degree}");
            for ((own, plus), threshold) in cases().zip(threshold.iter().cycle()) {
                let support = i64::from(own) * threshold.own + plus as i64;
                assert_eq!(support >= threshold.turn, rule.next(own, degree, plus));
            }
        }
    }
}
