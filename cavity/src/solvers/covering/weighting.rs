//! Row weighting for a covering program, after Gao, Yao, Weise and Li (2015).
//!
//! The set is kept just cheaper than the best cover so far. Each step drops the member that is missed
//! least, and adds the best node for one uncovered row. Rows that stay uncovered grow heavier.
//!
//! On a large program the set seldom covers everything at once, and the weights soon drown the
//! relaxation. So the search goes in runs. Each hands its local gains to the best cover, and the next
//! starts from that with the first weights.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::crossover::take_gains;
use super::program::Row;
use crate::control::Cancelled;
use crate::solvers::allowance::Allowance;
use crate::solvers::tuning::Tuning;

/// A row's first weight for a dual of 1. Weights are whole numbers, so that scores never drift.
const WEIGHT_UNIT: f32 = 10_000.0;

/// The fewest and the most steps of the shortest run, for each column. Every second run is twice as
/// long, every fourth four times, and so on, since a small and hard program needs long ones.
const RUN_STEPS: (u64, u64) = (2, 20);

/// The fewest and the most members that are weighed for one removal. More find the best one more
/// surely, and leave time for fewer steps.
const SAMPLE: (usize, usize) = (32, 1024);

/// With weights, a deficit is measured in this many parts of a neighbour, and is at least as many.
const GRAINS: f64 = 4.0;

/// The steps between two looks at the allowance.
const STRIDE: u64 = 1 << 6;

/// A row, as the search sees it.
struct Constraint {
    /// The columns of weight 1, and the others with their weights.
    ones: Vec<u32>,
    others: Vec<(u32, i64)>,
    /// At this margin or more, no single column matters to it.
    heaviest: i64,
    margin: i64,
    /// The grains in one unit of weight, or 0 if a unit is a neighbour.
    grains: f64,
    weight: i64,
    first_weight: i64,
    /// What a step adds to its weight while it is uncovered.
    increment: i64,
    /// Its place among the uncovered rows, if it is one.
    place: u32,
}

impl Constraint {
    #[inline(always)]
    fn deficit(&self, margin: i64) -> i64 {
        match margin {
            0.. => 0,
            _ if self.grains == 0.0 => -margin,
            _ => (GRAINS - self.grains * margin as f64) as i64,
        }
    }

    /// The deficit that dropping a column of this weight would add, and that adding it would remove.
    #[inline(always)]
    fn scores(&self, margin: i64, weight: i64) -> [i64; 2] {
        let now = self.deficit(margin);
        [
            self.deficit(margin - weight) - now,
            now - self.deficit(margin + weight),
        ]
    }

    /// Adds to its weight. Returns the work.
    #[inline(always)]
    fn burden(&mut self, more: i64, scores: &mut [Vec<i64>; 2]) -> usize {
        self.weight += more;
        let change = |entry| self.scores(self.margin, entry).map(|score| more * score);
        self.spread(scores, change)
    }

    /// Moves its columns' scores by `change`, which is a function of a column's weight. Returns the work.
    #[inline(always)]
    fn spread(&self, scores: &mut [Vec<i64>; 2], change: impl Fn(i64) -> [i64; 2]) -> usize {
        let mut work = 4 * self.others.len();
        for (scores, change) in scores
            .iter_mut()
            .zip(change(1))
            .filter(|&(_, change)| change != 0)
        {
            self.ones
                .iter()
                .for_each(|&column| scores[column as usize] += change);
            work += self.ones.len() / 4;
        }
        for &(column, weight) in &self.others {
            scores
                .iter_mut()
                .zip(change(weight))
                .for_each(|(scores, change)| scores[column as usize] += change);
        }
        work + 1
    }
}

pub(super) struct Search<'a> {
    program: &'a [Row],
    rows: Vec<Constraint>,
    /// Each column's rows, with its weight in them.
    columns: Vec<Vec<(u32, i64)>>,
    costs: Vec<i64>,
    /// One over each cost.
    bargains: Vec<f32>,
    /// What dropping each column would lose, and what adding it would gain.
    scores: [Vec<i64>; 2],
    /// The step at which each column last moved.
    moved: Vec<u64>,
    set: Vec<bool>,
    members: Vec<u32>,
    cost: i64,
    uncovered: Vec<u32>,
    step: u64,
    work: u64,
}

impl<'a> Search<'a> {
    /// The rows' entries are indices into `costs`, and all columns together must cover every row.
    pub fn new(rows: &'a [Row], costs: Vec<i64>, tuning: &Tuning) -> Self {
        let count = costs.len();
        let (mut columns, mut scores) = (vec![Vec::new(); count], [vec![0; count], vec![0; count]]);
        let is_weighted = rows.iter().any(|row| row.unit != 1.0);
        let mut constraint = |(place, row): (u32, &Row)| {
            row.entries
                .iter()
                .for_each(|&(column, weight)| columns[column as usize].push((place, weight)));
            let (ones, others): (Vec<_>, Vec<_>) =
                row.entries.iter().partition(|&&(_, weight)| weight == 1);
            let weight = ((row.dual.min(1e6) + tuning.slack_weight) * WEIGHT_UNIT) as i64;
            let constraint = Constraint {
                ones: ones.into_iter().map(|(column, _)| column).collect(),
                heaviest: others.iter().map(|&(_, weight)| weight).fold(1, i64::max),
                others,
                margin: -row.need,
                grains: if is_weighted { GRAINS / row.unit } else { 0.0 },
                weight,
                first_weight: weight,
                increment: (weight / tuning.weight_doubling).max(1),
                place,
            };
            constraint.spread(&mut scores, |entry| {
                constraint
                    .scores(-row.need, entry)
                    .map(|score| weight * score)
            });
            constraint
        };
        Self {
            program: rows,
            rows: (0..).zip(rows).map(&mut constraint).collect(),
            columns,
            bargains: costs
                .iter()
                .map(|&cost| 1.0 / (cost as f32).max(1e-3))
                .collect(),
            costs,
            scores,
            moved: vec![0; count],
            set: vec![false; count],
            members: Vec::new(),
            cost: 0,
            uncovered: (0..rows.len() as u32).collect(),
            step: 2,
            work: 0,
        }
    }

    /// The cheapest cover on the way from `start`, which need be none.
    pub fn run(
        mut self,
        start: &[bool],
        allowance: Allowance,
        rng: &mut ChaCha8Rng,
    ) -> Result<Vec<bool>, Cancelled> {
        (0..start.len())
            .filter(|&column| start[column])
            .for_each(|column| self.add(column));
        while !self.uncovered.is_empty() {
            self.cover_a_row(rng);
        }
        let (mut best, mut best_cost) = (self.set.clone(), self.cost);
        let sample = (allowance.work as usize / (200 * start.len())).clamp(SAMPLE.0, SAMPLE.1);
        let room = self.cost / self.members.len().max(1) as i64;
        let columns = start.len() as u64;
        let shortest = (allowance.work / allowance.tuning.weighting_run_work)
            .clamp(RUN_STEPS.0 * columns, RUN_STEPS.1 * columns);
        let (mut run, mut run_end) = (1u64, self.step + shortest);
        self.work = 0;
        while best_cost > allowance.bound {
            if self.step == run_end {
                best_cost -= take_gains(self.program, &self.costs, &mut best, &self.set);
                self.restart_from(&best);
                run += 1;
                run_end += shortest << run.trailing_zeros();
            }
            self.step += 1;
            if self.step.is_multiple_of(STRIDE) && allowance.ends_at(self.work)? {
                break;
            }
            // A step adds one node, so it first makes room for a typical one.
            let has_room = self.cost + room < best_cost && !self.uncovered.is_empty();
            if has_room || self.members.is_empty() {
                self.cover_a_row(rng);
                self.burden_the_uncovered();
            } else {
                self.drop_one(sample, rng);
            }
            if self.uncovered.is_empty() && self.cost < best_cost {
                best.copy_from_slice(&self.set);
                best_cost = self.cost;
                self.work += best.len() as u64 / 64;
            }
        }
        take_gains(self.program, &self.costs, &mut best, &self.set);
        Ok(best)
    }

    /// Whether a column has only just moved, so that to move it would undo the last steps.
    #[inline(always)]
    fn is_tabu(&self, column: usize) -> bool {
        self.moved[column] + 2 > self.step
    }

    /// Drops the member that loses least for its cost, and of equals the one that has rested longest.
    fn drop_one(&mut self, sample: usize, rng: &mut ChaCha8Rng) {
        let count = self.members.len();
        let first = rng.random_range(0..count as u32) as usize;
        let (mut least, mut choice) = ((f32::INFINITY, 0), first);
        let wrapped = (first + sample.min(count)).saturating_sub(count);
        for places in [first..count.min(first + sample), 0..wrapped] {
            for place in places {
                let column = self.members[place] as usize;
                let loss = self.scores[0][column] as f32 * self.bargains[column];
                if loss <= least.0 && !self.is_tabu(column) && (loss, self.moved[column]) < least {
                    (least, choice) = ((loss, self.moved[column]), place);
                }
            }
        }
        self.work += 4 + sample.min(count) as u64 / 4;
        let column = self.members.swap_remove(choice);
        self.flip(column as usize);
    }

    /// Adds the column of a random uncovered row that gains most for its cost.
    fn cover_a_row(&mut self, rng: &mut ChaCha8Rng) {
        let row = &self.rows
            [self.uncovered[rng.random_range(0..self.uncovered.len() as u32) as usize] as usize];
        self.work += 4 + (row.ones.len() + row.others.len()) as u64 / 2;
        let columns = row
            .ones
            .iter()
            .chain(row.others.iter().map(|(column, _)| column));
        let outside = columns
            .map(|&column| column as usize)
            .filter(|&column| !self.set[column]);
        // The bits of floats that are not negative sort as the floats do.
        let gain =
            |column: usize| (self.scores[1][column] as f32 * self.bargains[column]).to_bits();
        let choice = outside
            .max_by_key(|&column| (!self.is_tabu(column), gain(column), !self.moved[column]));
        self.add(choice.expect("all columns together cover every row"));
    }

    fn burden_the_uncovered(&mut self) {
        for &row in &self.uncovered {
            let row = &mut self.rows[row as usize];
            self.work += row.burden(row.increment, &mut self.scores) as u64;
        }
    }

    fn restart_from(&mut self, cover: &[bool]) {
        for row in &mut self.rows {
            let work = row.burden(row.first_weight - row.weight, &mut self.scores);
            self.work += (work + row.ones.len() + row.others.len()) as u64;
        }
        self.members.clear();
        for (column, &is_member) in cover.iter().enumerate() {
            if self.set[column] != is_member {
                self.flip(column);
            }
            self.members.extend(is_member.then_some(column as u32));
        }
    }

    fn add(&mut self, column: usize) {
        self.members.push(column as u32);
        self.flip(column);
    }

    fn flip(&mut self, column: usize) {
        self.set[column] ^= true;
        self.moved[column] = self.step;
        let sign = if self.set[column] { 1 } else { -1 };
        self.cost += sign * self.costs[column];
        self.work += self.columns[column].len() as u64 / 2;
        for &(index, weight) in &self.columns[column] {
            let row = &mut self.rows[index as usize];
            let (before, after) = (row.margin, row.margin + sign * weight);
            row.margin = after;
            if before.min(after) >= row.heaviest {
                continue;
            }
            let change = |entry| {
                let (old, new) = (row.scores(before, entry), row.scores(after, entry));
                [0, 1].map(|side| row.weight * (new[side] - old[side]))
            };
            self.work += row.spread(&mut self.scores, change) as u64;
            if after < 0 && before >= 0 {
                row.place = self.uncovered.len() as u32;
                self.uncovered.push(index);
            } else if before < 0 && after >= 0 {
                let place = row.place;
                self.uncovered.swap_remove(place as usize);
                if let Some(&moved) = self.uncovered.get(place as usize) {
                    self.rows[moved as usize].place = place;
                }
            }
        }
    }
}
