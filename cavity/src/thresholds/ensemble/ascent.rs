//! An iteration that climbs from any start to a local maximum of s − λm.
//!
//! The symmetric part of the message's logarithms is half that of the edge's law. The antisymmetric part is a multiplier
//! that keeps the node's law symmetric, and is the minimum of a convex function. The second is brought near to that
//! minimum before the first moves: this is the concave–convex procedure. Plain damping moves both at once, and is
//! driven away from some maxima however strong it is.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::certificate::{FixedPoint, Laws, distance};
use super::equations::{Ensemble, Parameter};
use crate::control::{Cancelled, Control};
use crate::messages::shape::Entry;
use crate::messages::trajectory::{PLUS, Trajectory};

/// The edge's law moves only when the node's asymmetry is below this share of the gap between the two laws.
const BALANCED: f64 = 0.25;

const MOST_STEPS: usize = 3000;

/// Newton's method is tried when the gap between the two laws first falls below each of these.
const GAPS: [f64; 4] = [1e-3, 1e-5, 1e-7, 1e-9];

/// Its solution counts only if the law lies this near. Else it has run off to a saddle.
const NEAR: f64 = 0.05;

/// A state whose weight still sinks below this logarithm has none at the solution.
const SUNK: f64 = -90.0;

/// Where Newton's method fails, that is also tried for the states below this weight that sink at least at this rate.
const SINKING: (f64, f64) = (1e-5, 1e-3);

/// Logarithms beyond this grow without end: no law on the support is symmetric.
const DIVERGED: f64 = 1e7;

/// The deviations of random logarithms, in turn. Smaller ones all lead to one solution, and larger ones to none.
const DEVIATIONS: [f64; 3] = [1.0, 1.5, 2.2];

/// The weight that a revival gives to each state, as a logarithm.
const REVIVED: f64 = -9.0;

impl Ensemble {
    /// The random start with this number. By turns it favours some trajectories, some states of an edge, and whole phases
    /// by a field and a coupling at each time. Each kind finds maxima that the others rarely do.
    pub(super) fn random_start(&self, number: usize, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let (entries, deviation) = (
            &self.shape.entries,
            DEVIATIONS[number / 4 % DEVIATIONS.len()],
        );
        let draw = |_| deviation * rng.sample::<f64, _>(StandardNormal);
        let normals = Vec::from_iter((0..entries.len().max(2 * self.shape.times())).map(draw));
        let spin = |trajectory: Trajectory, time| if trajectory.is_plus(time) { 1.0 } else { -1.0 };
        let of_phase = |Entry { own, other, .. }: Entry| {
            let pairs = normals.chunks(2).take(self.shape.times()).enumerate();
            pairs
                .map(|(time, pair)| {
                    spin(own, time) * (0.7 * pair[0] + 0.35 * pair[1] * spin(other, time))
                })
                .sum()
        };
        let of_sender = |e: usize| {
            let table = &self.shape.tables[e / self.shape.tables[0].entries.len()];
            normals[table.entries.start + (e - table.entries.start) % table.width()]
        };
        let log = |e: usize| match number % 4 {
            0 => 1.5 * of_sender(e),
            1 => of_phase(entries[e]),
            2 => of_sender(e) + of_sender(self.reverse(e)) + 0.3 * normals[e],
            _ => normals[e] + normals[self.reverse(e)],
        };
        (0..entries.len()).map(log).collect()
    }

    /// The message of the run in which all nodes start in one `state`, whether or not that ends in the attractor.
    pub(super) fn uniform_run(&self, state: usize) -> Vec<f64> {
        let next = |&now: &usize| {
            let mut counts = vec![0; self.class.states];
            counts[now] = self.class.degree;
            Some(if self.class.hold && state == PLUS {
                PLUS
            } else {
                self.class.next(now, &counts)
            })
        };
        let run = Vec::from_iter(std::iter::successors(Some(state), next).take(self.shape.times()));
        let mut logs = vec![f64::NEG_INFINITY; self.shape.len()];
        for table in &self.shape.tables {
            let follows =
                |own: Trajectory, times: &[usize]| times.iter().all(|&t| own.state(t) == run[t]);
            for e in table.entries.clone() {
                let entry = self.shape.entries[e];
                if follows(entry.own, table.own.times())
                    && follows(entry.other, table.other.times())
                {
                    logs[e] = 0.0;
                }
            }
        }
        logs
    }

    /// The message of `point`, with a little weight on every state.
    pub(super) fn revived(&self, point: &FixedPoint) -> Vec<f64> {
        let log = |e: usize| {
            let skew = point.logs[e] - point.logs[self.reverse(e)];
            let weight = point.marginal[e].ln().max(REVIVED);
            0.5 * (weight + if skew.is_finite() { skew } else { 0.0 })
        };
        (0..point.logs.len()).map(log).collect()
    }

    /// The solution that iteration reaches from `start`. With `mirrored` it is kept symmetric between +1 and −1, since
    /// that solution is often unstable and rounding would leave it.
    pub fn ascend(
        &self,
        start: Vec<f64>,
        (parameter, mirrored): (Parameter, bool),
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Cancelled> {
        let Some(mut logs) = self.support(start) else {
            return Ok(None);
        };
        // The convex function bends by at most d/2 in the direction of a step.
        let (odd, mut gaps) = ((2.0 / self.degree()).min(0.5), &GAPS[..]);
        for step in 1..=MOST_STEPS {
            control.step(0.0)?;
            if mirrored {
                logs = (0..logs.len())
                    .map(|e| 0.5 * (logs[e] + logs[self.shape.mirror(e)]))
                    .collect();
            }
            let sums = self.sums(&logs, None);
            let laws = self.laws(&logs, &sums, parameter);
            let node = laws.at_node();
            let gap = distance(&node, &laws.marginal());
            if gap.is_nan() || logs.iter().any(|&log| log > DIVERGED) {
                break;
            }
            if gap < gaps[0] || step == MOST_STEPS {
                if let Some(point) = self.finish(&logs, &laws, parameter, control)? {
                    return Ok(Some(point));
                }
                gaps = &gaps[1..];
                if gaps.is_empty() || step == MOST_STEPS {
                    return Ok(self.certify(logs, &sums, parameter));
                }
            }
            let skew = |e: usize| 0.5 * (node[e] - node[self.reverse(e)]).abs();
            let is_balanced = (0..logs.len()).map(skew).sum::<f64>() <= BALANCED * gap;
            let even = if is_balanced { 0.5 } else { 0.0 };
            let mut has_sunk = false;
            for (e, log) in logs
                .iter_mut()
                .enumerate()
                .filter(|(_, log)| log.is_finite())
            {
                let (own, reverse) = (laws.node[e], laws.node[self.reverse(e)]);
                *log += even * (0.5 * (own + reverse) - laws.edge[e]) + odd * 0.5 * (own - reverse);
                if own.max(reverse) < laws.edge[e] && laws.edge[e] < SUNK && !self.has_one_branch()
                {
                    (*log, has_sunk) = (f64::NEG_INFINITY, true);
                }
            }
            if has_sunk {
                let Some(rest) = self.support(logs) else {
                    break;
                };
                logs = rest;
            }
        }
        Ok(None)
    }

    /// Newton's method from the end of an iteration. It can never arrive where weights are 0, so it has a second try
    /// without the states that are sinking.
    fn finish(
        &self,
        logs: &[f64],
        laws: &Laws,
        parameter: Parameter,
        control: &dyn Control,
    ) -> Result<Option<FixedPoint>, Cancelled> {
        let is_near = |point: &FixedPoint| distance(&laws.at_node(), &point.marginal) < NEAR;
        if let Some(point) = self.polish(logs, parameter, control)?.filter(is_near) {
            return Ok(Some(point));
        }
        let sinks = |e: usize| {
            let rate = laws.edge[e] - 0.5 * (laws.node[e] + laws.node[self.reverse(e)]);
            laws.edge[e].exp() < SINKING.0 && rate > SINKING.1
        };
        match self.without(logs, sinks) {
            Some(rest) => Ok(self.polish(&rest, parameter, control)?.filter(is_near)),
            None => Ok(None),
        }
    }

    /// `logs` on a smaller support that lacks the entries that `go`, if there is one.
    pub(super) fn without(&self, logs: &[f64], go: impl Fn(usize) -> bool) -> Option<Vec<f64>> {
        let log = |e: usize| if go(e) { f64::NEG_INFINITY } else { logs[e] };
        let rest = Vec::from_iter((0..logs.len()).map(log));
        (rest != logs).then(|| self.support(rest))?
    }
}
