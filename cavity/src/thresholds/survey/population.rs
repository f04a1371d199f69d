//! Survey propagation on random regular graphs, as reconstruction on a tree.
//!
//! A survey is the law P(h) of an edge's energies h over the clusters, each weighted by exp(−y·E). Plain reweighting
//! by that factor degenerates, so an edge state e is planted. Its population holds P(h)·exp(−y·h[e]) / χ[e], where
//! χ[e] is the mean of exp(−y·h[e]). A new member draws its neighbours' states as the RS equations do with χ, which
//! sums over them where min-sum takes the best. Its weight w is therefore the best term's share of that sum. This is 1
//! unless the minimum is degenerate, so the weights stay mild. With v the same share on an edge,
//!
//! ```text
//! χ[e] ∝ ⟨w⟩_e · (equation (19) for χ)[e]
//! Ψ = (equation (20) with those factors) + (1 − d/2) · ln ⟨v⟩
//! ```

use std::ops::Range;

use rand::RngExt;
use rayon::prelude::*;

use super::warnings::{BATCH, Boltzmann, MinSum, Registers};
use crate::control::{Control, Error, stream};
use crate::messages::kernel::{Energy, Kernel, log_sum};
use crate::messages::shape::Shape;
use crate::model::class::Class;
use crate::thresholds::ensemble::{Ensemble, FixedPoint, Parameter};
use crate::thresholds::population::dynamics::{
    CHUNK, pick, planted_ranges, systematic, without_rarest,
};
use crate::thresholds::population::neighbours::Neighbours;

/// The share of a sweep's ln⟨w⟩ in the factors on χ. More follows the populations faster, and passes on their noise.
const DAMPING: f64 = 0.3;

/// The share of the members that a sweep replaces at first. More settles faster, and lets the populations swing.
const FIRST_RENEWAL: f64 = 0.5;

/// The least ⟨w⟩. A state whose members all lose their weight would leave the equations for good.
const LEAST_WEIGHT: f64 = 1e-9;

/// The shares of a change of those factors that are tried, until Newton's method can follow.
const STEP_LENGTHS: [f64; 4] = [1.0, 0.3, 0.1, 0.0];

pub(super) struct Survey<'a> {
    class: Class,
    shape: &'a Shape,
    min_sum: MinSum<'a>,
    /// For each planted state, the part of the kernel that gives its weights.
    parts: Vec<Kernel>,
    /// The RS equations, with ln⟨w⟩ as a field on each entry.
    ensemble: Ensemble,
    /// Their solution χ.
    mean: FixedPoint,
    /// The members of each planted state.
    ranges: Vec<Range<usize>>,
    members: Vec<Energy>,
    /// The new members before they are drawn by their weights.
    fresh: Vec<Energy>,
    /// The share of the members that a sweep replaces.
    pub renewal: f64,
    seed: u64,
    sweeps: u64,
}

/// Some new members of one planted state.
struct Chunk<'a> {
    state: usize,
    /// The place of the first among that state's members.
    first: usize,
    new: &'a mut [Energy],
}

impl<'a> Survey<'a> {
    /// About `size` members that each allow only their planted state, around the solution `rs`.
    pub fn new(
        class: Class,
        shape: &'a Shape,
        rs: FixedPoint,
        size: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        let ranges = planted_ranges(&without_rarest(&rs.marginal), size, BATCH);
        let mut members = Vec::new();
        for (state, range) in ranges.iter().enumerate() {
            let mut member = vec![Energy::INFINITE; shape.len()];
            member[state] = Energy(0);
            members.extend(member.repeat(range.len()));
        }
        let min_sum = MinSum::new(class, shape)?;
        Ok(Self {
            class,
            shape,
            parts: (0..shape.len())
                .map(|state| min_sum.part_for(state))
                .collect(),
            min_sum,
            ensemble: Ensemble::new(class, shape.clone())?,
            mean: rs,
            ranges,
            fresh: members.clone(),
            members,
            renewal: FIRST_RENEWAL,
            seed,
            sweeps: 0,
        })
    }

    /// Moves to the weight exp(−λ·Σx) of a cluster's best sets, which is y = 2λ for each +1 node.
    pub fn go_to(&mut self, lambda: f64, control: &dyn Control) -> Result<(), Error> {
        let from = (Parameter::Lambda(self.mean.lambda), 1.0);
        self.mean = self
            .ensemble
            .curve(&self.mean.logs, from, control)?
            .go_to(lambda)?
            .clone();
        Ok(())
    }

    /// Makes as many new members as there are old ones, and returns an estimate of Ψ.
    pub fn sweep(&mut self, control: &dyn Control) -> Result<f64, Error> {
        let boltzmann = Boltzmann::new(2.0 * self.mean.lambda);
        let mut fresh = std::mem::take(&mut self.fresh);
        let (weights, edge_weights) = self.renew(&mut fresh, &boltzmann);
        self.resample(&fresh, &weights);
        self.fresh = fresh;
        self.sweeps += 1;

        let means = |values: &[f64]| -> Vec<f64> {
            let mean = |range: &Range<usize>| match range.len() {
                0 => 1.0,
                count => values[range.clone()].iter().sum::<f64>() / count as f64,
            };
            self.ranges.iter().map(mean).collect()
        };
        let (w, v) = (means(&weights), means(&edge_weights));
        let changes: Vec<f64> = (w.iter().zip(&self.ensemble.fields))
            .map(|(w, field)| w.max(LEAST_WEIGHT).ln() - field)
            .collect();
        let (mut node, mut edge) = (0.0, 0.0);
        for (state, share) in self.mean.marginal.iter().enumerate() {
            node += share * v[state] * changes[state].exp();
            edge += share * v[state];
        }
        let psi = self.mean.free_entropy() + node.ln() - 0.5 * self.class.degree as f64 * edge.ln();
        self.follow(&changes, control)?;
        Ok(psi)
    }

    /// Fills `fresh` with new members. Returns the weight w of each, and the weight v of an edge for each old member.
    fn renew(&self, fresh: &mut [Energy], boltzmann: &Boltzmann) -> (Vec<f64>, Vec<f64>) {
        let length = self.shape.len();
        let neighbours = Neighbours::of_all_states(self.class, self.shape, &self.incoming());
        let (mut rest, mut chunks) = (fresh, Vec::new());
        for (state, range) in self.ranges.iter().enumerate() {
            for first in (0..range.len()).step_by(CHUNK) {
                let new;
                (new, rest) = rest.split_at_mut(CHUNK.min(range.len() - first) * length);
                chunks.push(Chunk { state, first, new });
            }
        }
        let renew = |registers: &mut Registers, (at, chunk): (usize, Chunk)| {
            let mut rng = stream(self.seed, self.sweeps << 32 | (1 + at as u64));
            let edges = self.edge_weights(&chunk, boltzmann, &mut rng);
            let neighbours = &neighbours[chunk.state];
            (
                self.renew_chunk(chunk, neighbours, boltzmann, registers, &mut rng),
                edges,
            )
        };
        let chunks = chunks.into_par_iter().enumerate();
        let (weights, edges): (Vec<_>, Vec<_>) =
            chunks.map_init(|| self.min_sum.registers(), renew).unzip();
        (weights.concat(), edges.concat())
    }

    /// χ for the states that have members, each row of it scaled to a sum of 1.
    fn incoming(&self) -> Vec<Option<f64>> {
        let width = self.shape.tables[0].width();
        let weight = |state: usize| {
            let row = &self.mean.logs[state - state % width..][..width];
            let log = self.mean.logs[state] - log_sum(row.iter().copied());
            (!self.ranges[state].is_empty()).then(|| log.exp())
        };
        (0..self.shape.len()).map(weight).collect()
    }

    fn member(&self, at: usize) -> &[Energy] {
        &self.members[at * self.shape.len()..][..self.shape.len()]
    }

    fn renew_chunk(
        &self,
        Chunk { state, first, new }: Chunk,
        neighbours: &Neighbours,
        boltzmann: &Boltzmann,
        registers: &mut Registers,
        rng: &mut impl RngExt,
    ) -> Vec<f64> {
        let (count, size) = (
            new.len() / self.shape.len(),
            self.ranges[state].len() as f64,
        );
        // A state that only the left-out ones could feed stays as it is.
        if neighbours.is_empty() {
            return vec![1.0; count];
        }
        // Evenly spaced quantiles draw each choice of neighbours as often as it deserves.
        let shift = rng.random::<f64>();
        let mut choices =
            neighbours.at((first..first + count).map(|member| (member as f64 + shift) / size));
        let mut weights = Vec::with_capacity(count);
        for new in new.chunks_exact_mut(BATCH * self.shape.len()) {
            let mut energy = [Energy(0); BATCH];
            for (lane, choice) in choices.by_ref().take(BATCH).enumerate() {
                for (slot, planted) in choice.iter().map(|&state| usize::from(state)).enumerate() {
                    let message = self.member(pick(rng, &self.ranges[planted]) as usize);
                    energy[lane].0 = energy[lane].0.saturating_add(message[planted].0);
                    self.min_sum
                        .receive(registers, (slot, lane), (message, planted), boltzmann);
                }
            }
            let planted = (state, &self.parts[state]);
            weights.extend(
                self.min_sum
                    .update(registers, planted, energy, boltzmann, new),
            );
        }
        weights
    }

    /// The weight of the edge that each old member of a chunk makes with one of the reverse state.
    fn edge_weights(
        &self,
        chunk: &Chunk,
        boltzmann: &Boltzmann,
        rng: &mut impl RngExt,
    ) -> Vec<f64> {
        let first = self.ranges[chunk.state].start + chunk.first;
        let opposite = &self.ranges[self.shape.entries[chunk.state].reverse];
        let weight = |member: usize| {
            if opposite.is_empty() {
                return 1.0;
            }
            let back = self.member(pick(rng, opposite) as usize);
            self.min_sum
                .edge_weight(self.member(member), back, boltzmann)
        };
        (first..first + chunk.new.len() / self.shape.len())
            .map(weight)
            .collect()
    }

    /// Replaces some of each state's members by `fresh` ones, drawn in proportion to their weights.
    fn resample(&mut self, fresh: &[Energy], weights: &[f64]) {
        let length = self.shape.len();
        let mut rng = stream(self.seed, self.sweeps << 32);
        for range in &self.ranges {
            let drawn = systematic(&weights[range.clone()], range.len(), rng.random());
            let members = self.members[range.start * length..].chunks_exact_mut(length);
            for (member, drawn) in members.zip(drawn) {
                if rng.random_bool(self.renewal) {
                    member.copy_from_slice(&fresh[(range.start + drawn) * length..][..length]);
                }
            }
        }
    }

    /// Moves the factors on χ towards the populations' mean weights, and solves for χ again.
    fn follow(&mut self, changes: &[f64], control: &dyn Control) -> Result<(), Error> {
        let (fields, lambda) = (
            self.ensemble.fields.clone(),
            Parameter::Lambda(self.mean.lambda),
        );
        for length in STEP_LENGTHS {
            let moved = fields.iter().zip(changes);
            self.ensemble.fields = moved
                .map(|(field, change)| field + length * DAMPING * change)
                .collect();
            if let Some(mean) = self.ensemble.polish(&self.mean.logs, lambda, control)? {
                self.mean = mean;
                return Ok(());
            }
        }
        Err(Error::NotConverged(
            "the mean of the survey could not be followed".into(),
        ))
    }
}
