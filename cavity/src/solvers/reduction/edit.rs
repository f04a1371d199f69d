//! The changes that one rule asks for, and the question that they give.

use super::step::{NONE, Step};
use crate::control::Error;
use crate::model::derived::{Derived, Member};
use crate::model::inequalities::Inequalities;
use crate::model::influence::merge_repeats;

pub(super) struct Edit {
    /// Those that leave are `None`, and take their arcs with them.
    members: Vec<Option<Member>>,
    seeds: Vec<(usize, Option<usize>)>,
    /// Nodes that leave, each with one that takes its place in a set.
    heirs: Vec<(usize, usize)>,
    /// Arcs as (to, from), and as (to, from, weight).
    cut: Vec<(u32, u32)>,
    added: Vec<(u32, u32, i64)>,
    is_empty: bool,
}

impl Edit {
    pub fn new(rules: &Inequalities) -> Self {
        Self {
            members: (0..rules.nodes())
                .map(|node| Some(Member::of(rules, node)))
                .collect(),
            seeds: Vec::new(),
            heirs: Vec::new(),
            cut: Vec::new(),
            added: Vec::new(),
            is_empty: true,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub fn has_left(&self, node: usize) -> bool {
        self.members[node].is_none()
    }

    /// Takes `node` out. To its readers it is −1 for good.
    pub fn remove(&mut self, node: usize) {
        (self.members[node], self.is_empty) = (None, false);
    }

    /// Takes out a node that is +1 in the end in every answer, and gives its readers its weight at once.
    pub fn grant(&mut self, rules: &Inequalities, node: usize) {
        self.remove(node);
        (rules.readers(node)).for_each(|reader, weight| self.raise(reader, -weight));
    }

    /// Puts `node` into every set. An answer without it can `spare` another for it. A rule that does so must also
    /// [`grant`](Self::grant) it.
    pub fn seed(&mut self, node: usize, spare: Option<usize>) {
        self.seeds.push((node, spare));
    }

    /// Takes out one arc, and gives its weight at once.
    pub fn grant_arc(&mut self, from: usize, to: usize, weight: i64) {
        self.cut.push((to as u32, from as u32));
        self.raise(to, -weight);
        self.is_empty = false;
    }

    /// A loop is left out, since no node helps itself to turn.
    pub fn add_arc(&mut self, from: usize, to: usize, weight: i64) {
        self.added
            .extend((from != to).then_some((to as u32, from as u32, weight)));
    }

    /// Raises the threshold of `node`.
    pub fn raise(&mut self, node: usize, weight: i64) {
        if let Some(member) = &mut self.members[node] {
            member.rule.turn += weight;
        }
    }

    pub fn make_target(&mut self, node: usize) {
        if let Some(member) = &mut self.members[node] {
            member.is_target = true;
        }
    }

    /// Says that a set which holds `node`, which leaves, does as well with `heir`, which stays.
    pub fn bequeath(&mut self, node: usize, heir: usize) {
        self.heirs.push((node, heir));
    }

    pub fn apply(
        mut self,
        rules: &Inequalities,
        deadline: Option<usize>,
    ) -> Result<(Derived, Step), Error> {
        let staying = (0..rules.nodes() as u32).filter(|&node| !self.has_left(node as usize));
        let (origins, mut places) = (Vec::from_iter(staying), vec![NONE; rules.nodes()]);
        (0..)
            .zip(&origins)
            .for_each(|(place, &node)| places[node as usize] = place);
        let mut members = Vec::from_iter(self.members.into_iter().flatten());

        self.cut.sort_unstable();
        self.added.sort_unstable();
        let (mut added, mut row) = (self.added.into_iter().peekable(), Vec::new());
        let mut arcs = Vec::with_capacity(rules.size() - rules.nodes());
        for (&to, member) in origins.iter().zip(&mut members) {
            let old = rules.inputs(to as usize).iter();
            let old = old.map(|(from, weight)| (to, from as u32, weight));
            row.extend(old.filter(|&(to, from, _)| self.cut.binary_search(&(to, from)).is_err()));
            row.extend(std::iter::from_fn(|| added.next_if(|arc| arc.0 == to)));
            row.retain(|&(_, from, _)| places[from as usize] != NONE);
            merge_repeats(&mut row);
            if rules.lasting {
                if !rules.model.influence.is_weighted() {
                    without_weights(&mut row, &mut member.rule.turn);
                }
                member.rule.turn = member.rule.turn.max(0);
                member.rule.own = member.rule.turn;
            }
            let renumber =
                |(to, from, weight)| (places[to as usize], places[from as usize], weight);
            arcs.extend(row.drain(..).map(renumber));
        }

        (self.heirs.iter()).for_each(|&(node, heir)| places[node] = places[heir]);
        let step = Step {
            origins,
            heirs: places,
            seeds: self.seeds,
        };
        Ok((Derived::new(rules.model, &members, arcs, deadline)?, step))
    }
}

/// Weights say nothing to a node that needs any one of its inputs, or all. Methods are quicker without them.
fn without_weights(row: &mut [(u32, u32, i64)], turn: &mut i64) {
    let total: i64 = row.iter().map(|arc| arc.2).sum();
    if *turn >= total {
        *turn = row.len() as i64 + i64::from(*turn > total);
    } else if *turn > 1 {
        return;
    }
    row.iter_mut().for_each(|arc| arc.2 = 1);
}
