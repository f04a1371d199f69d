//! The equations for the one message that all edges carry, on logarithms, with their derivatives.
//!
//! The running sums over the times are unknowns too, and so is the normalisation at each time. An
//! equation then holds only the unknowns of nearby times, and Newton's step costs time linear in p.

use std::ops::Range;

use super::Count;
use super::banded::Banded;
use crate::messages::kernel::log_sum;
use crate::thresholds::stability::kesten_stigum;

/// A term this far below its sum's largest changes no digit.
const NEGLIGIBLE: f64 = -42.0;

/// Stands for the logarithm of 0, and gives 0 when it is multiplied by 0.
const NEVER: f64 = -1e200;

/// The two parameters of the equations.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fields {
    pub lambda: f64,
    /// The logarithm of the weight, over a seed's, with which a node may turn later without cause.
    pub uncaused: f64,
}

/// One of the [`Fields`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Lambda,
    Uncaused,
}

impl Fields {
    pub fn along(&mut self, axis: Axis) -> &mut f64 {
        match axis {
            Axis::Lambda => &mut self.lambda,
            Axis::Uncaused => &mut self.uncaused,
        }
    }
}

/// The unknowns of one time t, in their order. The sender turns at t, and the receiver is
/// `Earlier`, `Just` or `Later`. The order keeps each equation's unknowns within `REACH`.
#[derive(Clone, Copy)]
enum Unknown {
    /// The sum of `Earlier` from t on.
    EarlierFrom,
    Just,
    Earlier,
    Later,
    /// The weight that the sender turns at t or later, if the receiver turns at t.
    Waiting,
    /// The normalisation, which makes `Waiting` 1 at t = 0.
    Scale,
    /// The sum of `Later` up to t.
    LaterUpTo,
}
use Unknown::*;

const UNKNOWNS: usize = 7;
const REACH: usize = 11;

fn at(time: usize, unknown: Unknown) -> usize {
    UNKNOWNS * time + unknown as usize
}

/// The ways in which some neighbours let a node turn at a time.
struct Ways {
    neighbours: f64,
    /// The logarithm of each way's multiplicity, and its numbers of neighbours in the three cases.
    terms: Vec<(f64, [f64; 3])>,
}

impl Ways {
    /// The number that are earlier lies below `sooner`, and that of the earlier and the just
    /// reaches `by_now`.
    fn new(neighbours: usize, sooner: usize, by_now: usize) -> Self {
        let mut factorials = vec![0.0];
        (1..=neighbours).for_each(|n| factorials.push(factorials[n - 1] + (n as f64).ln()));
        let mut terms = Vec::new();
        for earlier in 0..sooner.min(neighbours + 1) {
            for early in by_now.max(earlier)..=neighbours {
                let counts = [earlier, early - earlier, neighbours - early];
                let repeats: f64 = counts.iter().map(|&count| factorials[count]).sum();
                terms.push((
                    factorials[neighbours] - repeats,
                    counts.map(|count| count as f64),
                ));
            }
        }
        let neighbours = neighbours as f64;
        Self { neighbours, terms }
    }

    /// The logarithm of the weight of a time, from those of the three cases. A seed weighs exp(−2λ).
    fn weigh(&self, time: usize, cases: [f64; 3], fields: Fields) -> Weight {
        let any = log_sum(cases.into_iter());
        let (terms, uncaused) = match time {
            0 => (&[][..], 0.0),
            _ => (&self.terms[..], fields.uncaused),
        };
        let uncaused = uncaused - 2.0 * fields.lambda + self.neighbours * any;
        let of_term = |(ways, counts): &(f64, [f64; 3])| {
            ways + counts[0] * cases[0] + counts[1] * cases[1] + counts[2] * cases[2]
        };
        let top = terms.iter().map(of_term).fold(uncaused, f64::max);

        let uncaused = (uncaused - top).exp();
        let mut total = uncaused;
        let mut slopes = cases.map(|case| uncaused * self.neighbours * (case - any).exp());
        for term in terms.iter().filter(|term| of_term(term) - top > NEGLIGIBLE) {
            let weight = (of_term(term) - top).exp();
            total += weight;
            (0..3).for_each(|case| slopes[case] += weight * term.1[case]);
        }
        Weight {
            log: top + total.ln(),
            by_case: slopes.map(|slope| slope / total),
            uncaused: uncaused / total,
        }
    }
}

/// A logarithm, with its derivatives.
struct Weight {
    log: f64,
    by_case: [f64; 3],
    /// The share of the seed, or of the node that turns without cause.
    uncaused: f64,
}

/// The equations near one point: `residual + matrix · δlogs + by_field · δfield = 0`.
pub(super) struct Linear {
    pub residual: Vec<f64>,
    pub matrix: Banded,
    pub by_field: Vec<f64>,
}

impl Linear {
    /// The equation that `unknown` is the sum of `parts`.
    fn sum(&mut self, logs: &[f64], unknown: usize, parts: &[Option<usize>]) {
        let parts = parts.iter().flatten();
        let total = log_sum(parts.clone().map(|&part| logs[part]));
        self.residual[unknown] = total - logs[unknown];
        self.matrix.add(unknown, unknown, -1.0);
        parts.for_each(|&part| self.matrix.add(unknown, part, (logs[part] - total).exp()));
    }
}

pub(super) struct Equations {
    degree: usize,
    p: usize,
    /// For a message's three cases.
    sent: [(Unknown, Ways); 3],
    /// For a node with all its neighbours.
    whole: Ways,
}

impl Equations {
    /// The terms that one time has, roughly.
    pub fn terms(degree: usize, threshold: usize) -> usize {
        3 * (threshold + 1) * (degree.saturating_sub(threshold) + 2)
    }

    pub fn new(degree: usize, threshold: usize, p: usize) -> Self {
        // A node that needs no neighbour turns at the first step, where none can be earlier.
        let (p, sooner) = if threshold == 0 {
            (p.min(1), 1)
        } else {
            (p, threshold)
        };
        let (others, helped) = (degree - 1, threshold.saturating_sub(1));
        Self {
            degree,
            p,
            sent: [
                (Earlier, Ways::new(others, sooner - 1, helped)),
                (Just, Ways::new(others, sooner, helped)),
                (Later, Ways::new(others, sooner, threshold)),
            ],
            whole: Ways::new(degree, sooner, threshold),
        }
    }

    fn times(&self) -> Range<usize> {
        0..self.p + 1
    }

    /// The unknown of a time that may lie outside the span.
    fn near(&self, time: usize, offset: isize, unknown: Unknown) -> Option<usize> {
        let time = time.checked_add_signed(offset)?;
        (time <= self.p).then(|| at(time, unknown))
    }

    /// The unknowns that weigh a neighbour's three cases, and their values.
    fn arriving(&self, logs: &[f64], time: usize) -> ([Option<usize>; 3], [f64; 3]) {
        let cases = [(-2, LaterUpTo), (-1, Later), (0, Waiting)];
        let cases = cases.map(|(offset, unknown)| self.near(time, offset, unknown));
        (
            cases,
            cases.map(|case| case.map_or(NEVER, |case| logs[case])),
        )
    }

    /// Each running sum of a time, and its parts.
    fn sums(&self, time: usize) -> [(usize, [Option<usize>; 3]); 3] {
        let near = |offset, unknown| self.near(time, offset, unknown);
        [
            (LaterUpTo, [near(-1, LaterUpTo), near(0, Later), None]),
            (EarlierFrom, [near(0, Earlier), near(1, EarlierFrom), None]),
            (
                Waiting,
                [near(0, Later), near(1, Just), near(2, EarlierFrom)],
            ),
        ]
        .map(|(unknown, parts)| (at(time, unknown), parts))
    }

    /// Plain iteration. It converges where nearly all nodes are seeds.
    pub fn iterate(&self, fields: Fields, rounds: usize) -> Vec<f64> {
        let mut logs = vec![0.0; UNKNOWNS * self.times().len()];
        let add_up = |logs: &mut [f64], (sum, parts): (usize, [Option<usize>; 3])| {
            logs[sum] = log_sum(parts.iter().flatten().map(|&part| logs[part]));
        };
        for _ in 0..rounds {
            let old = logs.clone();
            for time in self.times() {
                for (unknown, ways) in &self.sent {
                    let (_, cases) = self.arriving(&old, time);
                    logs[at(time, *unknown)] = ways.weigh(time, cases, fields).log;
                }
                add_up(&mut logs, self.sums(time)[0]);
            }
            for time in self.times().rev() {
                self.sums(time)[1..]
                    .iter()
                    .for_each(|&sum| add_up(&mut logs, sum));
            }
            let scale = logs[at(0, Waiting)];
            logs.iter_mut().for_each(|log| *log -= scale);
            self.times().for_each(|time| logs[at(time, Scale)] = scale);
        }
        logs
    }

    pub fn linearise(&self, logs: &[f64], fields: Fields, axis: Axis) -> Linear {
        let mut linear = Linear {
            residual: vec![0.0; logs.len()],
            matrix: Banded::zero(logs.len(), REACH),
            by_field: vec![0.0; logs.len()],
        };
        for time in self.times() {
            let (scale, (cases, values)) = (at(time, Scale), self.arriving(logs, time));
            for (unknown, ways) in &self.sent {
                let (row, weight) = (at(time, *unknown), ways.weigh(time, values, fields));
                linear.residual[row] = weight.log - logs[scale] - logs[row];
                linear.by_field[row] = match axis {
                    Axis::Lambda => -2.0 * weight.uncaused,
                    Axis::Uncaused if time > 0 => weight.uncaused,
                    Axis::Uncaused => 0.0,
                };
                linear.matrix.add(row, row, -1.0);
                linear.matrix.add(row, scale, -1.0);
                for (case, slope) in cases.into_iter().zip(weight.by_case) {
                    case.inspect(|&case| linear.matrix.add(row, case, slope));
                }
            }
            for (sum, parts) in self.sums(time) {
                linear.sum(logs, sum, &parts);
            }
            if time == 0 {
                linear.residual[scale] = logs[at(0, Waiting)];
                linear.matrix.add(scale, at(0, Waiting), 1.0);
            } else {
                linear.sum(logs, scale, &[self.near(time, -1, Scale)]);
            }
        }
        linear
    }

    /// The count at a solution.
    pub fn measure(&self, logs: &[f64], fields: Fields) -> Count {
        let weigh = |time| {
            self.whole
                .weigh(time, self.arriving(logs, time).1, fields)
                .log
        };
        let weights: Vec<f64> = self.times().map(weigh).collect();
        let node = log_sum(weights.iter().copied());
        Count::new(self.degree, fields.lambda, logs[at(0, Scale)], node)
    }

    /// The Kesten–Stigum parameter at a solution, found as that over trajectories is.
    pub fn stability(&self, logs: &[f64], fields: Fields) -> Option<f64> {
        let others = self.degree as f64 - 1.0;
        let (mut slopes, mut law) = (Vec::new(), Vec::new());
        for time in self.times() {
            let values = self.arriving(logs, time).1;
            for ((unknown, ways), value) in self.sent.iter().zip(values) {
                slopes.push((time, *unknown, ways.weigh(time, values, fields).by_case));
                law.push(logs[at(time, *unknown)] + value);
            }
        }
        let total = log_sum(law.iter().copied());
        law.iter_mut().for_each(|log| *log = (*log - total).exp());
        let pass = |change: &[f64]| {
            let mut changes = vec![0.0; logs.len()];
            for (&(time, unknown, _), &change) in slopes.iter().zip(change) {
                changes[at(time, unknown)] = change;
            }
            let forward = self.times().map(|time| self.sums(time)[0]);
            let backward = self
                .times()
                .rev()
                .flat_map(|time| self.sums(time).into_iter().skip(1));
            for (sum, parts) in forward.chain(backward) {
                let part = |&part: &usize| (logs[part] - logs[sum]).exp() * changes[part];
                changes[sum] = parts.iter().flatten().map(part).sum();
            }
            let sent = |&(time, _, by_case): &(usize, Unknown, [f64; 3])| {
                let cases = self.arriving(logs, time).0.into_iter().zip(by_case);
                cases
                    .map(|(case, slope)| case.map_or(0.0, |case| slope * changes[case]))
                    .sum()
            };
            slopes.iter().map(sent).collect()
        };
        kesten_stigum(others, &law, law.len(), pass)
    }
}
