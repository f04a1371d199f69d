//! What all worlds of a question have in common: the size of each node's counter, and the order of the arcs.

use std::ops::Range;

use crate::control::Error;
use crate::messages::vector::Isa;
use crate::model::inequalities::Inequalities;
use crate::model::rule::Law;

/// The most digits of a counter in a search. Finer weights are rounded in favour of +1, which keeps the ties.
const SEARCH_DIGITS: u32 = 15;

/// A node's counter. It holds the weight that the node lacks, less one, so that the node turns when it borrows.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    /// The place of its first digit among those of all nodes.
    pub first: u32,
    pub digits: u8,
    /// The lowest bits of weights, which it ignores.
    pub shift: u8,
}

impl Counter {
    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.first as usize..self.first as usize + usize::from(self.digits)
    }

    /// A positive weight in the counter's own unit, rounded up.
    #[inline(always)]
    pub fn scale(self, weight: i64) -> u64 {
        ((weight - 1) as u64 >> self.shift) + 1
    }
}

pub(crate) struct Wiring<'a> {
    pub rules: &'a Inequalities<'a>,
    pub(super) isa: Isa,
    /// One for each of the `rules`.
    pub(super) counters: Vec<Counter>,
    /// Where arcs may fail: the number of each node's first arc to a reader, and each arc's chance.
    pub(super) first_arcs: Vec<usize>,
    pub(super) chances: Vec<f64>,
    /// And the number of each node's first input, and each input's number among the arcs.
    pub(super) first_inputs: Vec<usize>,
    pub(super) inputs: Vec<usize>,
}

impl<'a> Wiring<'a> {
    /// For monotone rules.
    pub fn exact(rules: &'a Inequalities<'a>) -> Result<Self, Error> {
        Self::new(rules, u64::BITS)
    }

    /// The same, but weights of many digits are rounded where other methods can mend a set that then falls short.
    pub fn for_search(rules: &'a Inequalities<'a>) -> Result<Self, Error> {
        Self::new(
            rules,
            if rules.model.is_basic() {
                SEARCH_DIGITS
            } else {
                u64::BITS
            },
        )
    }

    fn new(rules: &'a Inequalities<'a>, most_digits: u32) -> Result<Self, Error> {
        let (model, mut all_digits) = (rules.model, 0u32);
        let mut counters = Vec::with_capacity(rules.nodes());
        for (place, (node, total)) in model.loads().enumerate() {
            // The most that it needs in any world. One more than it can get stands for never.
            let lack = match model.rule(node).law().map(Law::most) {
                Some(Some(share)) => share.times_up(total),
                Some(None) => total + 1,
                None => rules.turn[place],
            };
            let lack = lack.max(1) as u64;
            let exact = u64::BITS - (lack - 1).leading_zeros();
            let digits = exact.min(most_digits);
            counters.push(Counter {
                first: all_digits,
                digits: digits as u8,
                shift: (exact - digits) as u8,
            });
            // A mask for the node's state goes with its digits.
            all_digits = (all_digits.checked_add(digits))
                .filter(|all| all.checked_add(node as u32 + 1).is_some())
                .ok_or_else(|| Error::Refused("the graph is too large for its worlds".into()))?;
        }
        let (mut first_arcs, mut chances) = (Vec::new(), Vec::new());
        let (mut first_inputs, mut inputs) = (Vec::new(), Vec::new());
        if !model.all_arcs_carry() {
            for node in 0..rules.nodes() {
                first_inputs.push(inputs.len());
                inputs.resize(inputs.len() + rules.inputs(node).len(), 0);
            }
            // Rows are in ascending order, so each node meets its inputs in theirs.
            let mut places = vec![0; rules.nodes()];
            for node in 0..rules.nodes() {
                first_arcs.push(chances.len());
                for (reader, _) in rules.readers(node).iter() {
                    inputs[first_inputs[reader] + places[reader]] = chances.len();
                    chances.push(model.transmission(reader, places[reader]));
                    places[reader] += 1;
                }
            }
        }
        Ok(Self {
            rules,
            isa: Isa::chosen()?,
            counters,
            first_arcs,
            chances,
            first_inputs,
            inputs,
        })
    }

    /// Those of all counters.
    pub(super) fn digits(&self) -> usize {
        self.counters.last().map_or(0, |last| last.span().end)
    }

    /// Whether a +1 lasts under the rule at this `place`.
    #[inline(always)]
    pub(super) fn lasts(&self, place: usize) -> bool {
        self.rules.own[place] >= self.rules.turn[place]
    }

    /// The nodes that are +1 from the first step on, whatever the others do.
    pub(super) fn spontaneous(&self) -> impl Iterator<Item = usize> {
        (0..self.counters.len()).filter(|&node| self.rules.turn[node] <= 0)
    }
}
