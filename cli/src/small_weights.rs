//! Small whole numbers for an inequality over binary variables, with exactly its solutions.
//!
//! A solver lets a variable stray from 0 or 1 by up to 10⁻⁵. Times a large weight, that is enough to break a tie.

use std::collections::HashMap;
use std::ops::Range;

/// Up to this bound, a solver's tolerance is worth less than one unit of weight.
const SMALL: i64 = 30_000;

/// How often the rounded weights of one scale are corrected, before a finer scale is tried.
const CORRECTIONS: usize = 24;

/// The cells of tables that a program may fill in at first, and what each new inequality adds to that.
const FIRST_WORK: usize = 100_000_000;
const WORK_FOR_EACH: usize = 100_000;

/// `Σ weights·x ≥ bound`. No weight is negative.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Inequality {
    pub weights: Vec<i64>,
    pub bound: i64,
}

impl Inequality {
    /// Whether solvers keep it exactly. One that only counts its many variables cannot be smaller.
    pub fn is_small(&self) -> bool {
        self.bound <= SMALL.max(self.weights.len() as i64)
    }

    /// The same without a common divisor. A weight that is enough alone stays so, and need not share the divisor.
    fn divided(&self) -> Self {
        let partial = self.weights.iter().filter(|&&weight| weight < self.bound);
        let total = (partial.clone()).fold(0i64, |sum, &weight| sum.saturating_add(weight));
        // The others count for nothing if they fall short even together.
        let divisor = match total < self.bound {
            true => self.bound,
            false => partial.fold(0, |divisor, &weight| gcd(divisor, weight)),
        };
        let bound = (self.bound + divisor - 1) / divisor;
        let divide = |weight: i64| match weight < self.bound {
            true => weight / divisor,
            false => bound,
        };
        Self {
            weights: self.weights.iter().copied().map(divide).collect(),
            bound,
        }
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Looks for small inequalities, with work in proportion to their number.
pub struct Reducer {
    known: HashMap<Inequality, Option<Inequality>>,
    work_left: usize,
}

/// Some of the variables: what they truly weigh, and how many of each group they are, packed into one word.
type Subset = (i64, u128);

/// The variables of one weight, and the field of the word that counts them.
struct Group {
    places: Range<usize>,
    /// The lowest bit of the field. It is 0 if the word has no room left, and the group then goes uncorrected.
    unit: u128,
    width: u32,
}

impl Group {
    fn all_of(ascending: &[i64]) -> Vec<Self> {
        let (mut first, mut shift) = (0, 0);
        let group = |equals: &[i64]| {
            let (places, width) = (first..first + equals.len(), equals.len().ilog2() + 1);
            let unit = if shift + width <= u128::BITS {
                1 << shift
            } else {
                0
            };
            (first, shift) = (places.end, shift + width);
            Self {
                places,
                unit,
                width,
            }
        };
        ascending.chunk_by(|a, b| a == b).map(group).collect()
    }

    fn count(&self, word: u128) -> i64 {
        (word.checked_div(self.unit).unwrap_or(0) % (1 << self.width)) as i64
    }
}

impl Reducer {
    pub fn new() -> Self {
        Self {
            known: HashMap::new(),
            work_left: FIRST_WORK,
        }
    }

    /// An inequality with the solutions of `given`, which is small if such a one is found.
    pub fn reduce(&mut self, given: Inequality) -> Inequality {
        if given.is_small() {
            return given;
        }
        let given = given.divided();
        if given.is_small() {
            return given;
        }
        let mut sorted = given.clone();
        sorted.weights.sort_unstable();
        if !self.known.contains_key(&sorted) {
            self.work_left += WORK_FOR_EACH;
            let found = self.search(&sorted);
            self.known.insert(sorted.clone(), found);
        }
        let Some(small) = &self.known[&sorted] else {
            return given;
        };
        let place = |weight| sorted.weights.partition_point(|own| own < weight);
        let weights = given.weights.iter().map(|own| small.weights[place(own)]);
        Inequality {
            weights: weights.collect(),
            bound: small.bound,
        }
    }

    /// Rounds the ascending weights on ever finer scales. Where that ranks a subset that fails no lower than one that
    /// holds, weight moves from the first to the second, as in a perceptron. Equal weights stay equal.
    fn search(&mut self, given: &Inequality) -> Option<Inequality> {
        let Inequality { weights, bound } = given;
        let mut partial = weights.iter().filter(|&weight| weight < bound);
        let largest = *partial.next_back()? as f64;
        // A scale is what the largest weight that is not enough alone becomes.
        let finest = (SMALL as f64 * largest / *bound as f64) as usize;
        let groups = Group::all_of(weights);
        for octave in 0..=finest.checked_ilog2()? {
            let scales = 1 << octave..(2 << octave).min(finest + 1);
            self.spend(scales.len() * weights.len())?;
            let scaled = |weight: i64, scale: usize| weight as f64 * scale as f64 / largest;
            let error = |scale: usize| {
                let partial = weights.iter().filter(|&weight| weight < bound);
                let reals = partial.map(|&weight| scaled(weight, scale));
                reals.map(|real| (real - real.round()).abs()).sum::<f64>()
            };
            let errors = scales.map(|scale| (error(scale), scale));
            let (_, scale) = errors.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let round = |&weight: &i64| scaled(weight, scale).round() as i64;
            let mut small = Vec::from_iter(weights.iter().map(round));
            let ceiling = (2 * round(bound) as usize + 2).min(SMALL as usize);
            for _ in 0..CORRECTIONS {
                self.spend(ceiling * weights.len())?;
                let (holds, fails) = match separate(given, &groups, &small, ceiling) {
                    Ok(bound) => {
                        let weights = small;
                        return Some(Inequality { weights, bound }.divided());
                    }
                    Err(pair) => pair,
                };
                for group in &groups {
                    let change = group.count(holds) - group.count(fails);
                    for weight in &mut small[group.places.clone()] {
                        *weight = (*weight + change).max(0);
                    }
                }
            }
        }
        None
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }
}

/// The bound, up to `ceiling`, under which the `small` weights have exactly the solutions of `given`. If there is none,
/// the counts of a subset that holds and of one that fails, which the small weights do not tell apart rightly.
///
/// It is a knapsack: for each small sum, the truly lightest and heaviest subsets. Sums past the ceiling count as it.
fn separate(
    given: &Inequality,
    groups: &[Group],
    small: &[i64],
    ceiling: usize,
) -> Result<i64, (u128, u128)> {
    let mut extremes: Vec<Option<(Subset, Subset)>> = vec![None; ceiling + 1];
    extremes[0] = Some(((0, 0), (0, 0)));
    let units = groups
        .iter()
        .flat_map(|group| group.places.clone().map(|_| group.unit));
    for ((&weight, &step), unit) in given.weights.iter().zip(small).zip(units) {
        let add = |(sum, counts): Subset| (sum.saturating_add(weight), counts + unit);
        for sum in (0..=ceiling).rev() {
            let Some((light, heavy)) = extremes[sum] else {
                continue;
            };
            let (light, heavy) = (add(light), add(heavy));
            let next = &mut extremes[(sum + step as usize).min(ceiling)];
            *next = Some(next.map_or((light, heavy), |old| (light.min(old.0), heavy.max(old.1))));
        }
    }
    let sums = || (extremes.iter().enumerate()).filter_map(|(sum, own)| Some((sum, (*own)?)));
    let (most, (fails, _)) = sums()
        .rfind(|(_, (light, _))| light.0 < given.bound)
        .expect("the empty subset fails");
    match sums().find(|(_, (_, heavy))| heavy.0 >= given.bound) {
        Some((least, _)) if least > most => Ok(least as i64),
        Some((_, (_, holds))) => Err((holds.1, fails.1)),
        None if most < ceiling => Ok(most as i64 + 1),
        None => Err((0, fails.1)),
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn solutions(row: &Inequality) -> Vec<bool> {
        let holds = |bits: u32| {
            let chosen = (0..row.weights.len()).filter(|place| bits >> place & 1 == 1);
            chosen.map(|place| row.weights[place]).sum::<i64>() >= row.bound
        };
        (0..1 << row.weights.len()).map(holds).collect()
    }

    #[test]
    fn a_short_row_becomes_small_and_keeps_every_solution() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for case in 0..600 {
            let mut weight = || match case % 3 {
                0 => rng.random_range(0..10i64.pow(16)),
                // Fractions whose ties are decided by their last digits.
                1 => (rng.random_range(1..4) as f64 / rng.random_range(2..8) as f64 * 1e15) as i64,
                _ => 333_333 * rng.random_range(0..4),
            };
            let mut weights = Vec::from_iter((0..1 + case % 8).map(|_| weight()));
            let total: i64 = weights.iter().sum();
            let bound = [total / 2 + 1, total / 3, total, total + 2][case / 24 % 4];
            weights.push(1);
            let given = Inequality { weights, bound };
            let small = Reducer::new().reduce(given.clone());
            assert_eq!(solutions(&small), solutions(&given), "{given:?}");
            assert!(small.is_small(), "{given:?}");
        }
    }

    #[test]
    fn a_hub_with_equal_weights_counts_its_neighbours_and_keeps_the_tie() {
        let third = 33_333_333_333_333;
        let given = Inequality {
            weights: [vec![third; 1000], vec![1]].concat(),
            bound: 500 * third + 1,
        };
        let small = Reducer::new().reduce(given);
        let (each, own) = (small.weights[0], small.weights[1000]);
        assert!(small.is_small() && small.weights[..1000] == [each; 1000]);
        assert!((500 * each).max(499 * each + own) < small.bound);
        assert!((501 * each).min(500 * each + own) >= small.bound);
    }
}
