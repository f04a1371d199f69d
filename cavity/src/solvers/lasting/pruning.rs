//! Pruning: start from all nodes, and drop each in turn that the others make needless.
//!
//! Testing each node alone would spread the whole cascade n times. Halving the candidates, as in
//! Junker's QuickXplain, shares the work: each node is spread about log n times.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::closure::Closure;
use crate::control::Cancelled;
use crate::model::inequalities::Inequalities;
use crate::solvers::allowance::Allowance;

/// A set that wins `required` targets in the end. Nodes outside `preferred` are dropped first, and
/// then those of least merit. The set is minimal, unless that takes more than its allowance.
pub(crate) fn prune(
    rules: &Inequalities,
    preferred: &[bool],
    required: usize,
    allowance: Allowance,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<bool>, Cancelled> {
    let (mut merits, luck) = (rules.merits(), allowance.tuning.pruning_luck);
    (merits.iter_mut()).for_each(|merit| *merit *= 1.0 + luck * rng.random::<f32>());
    let mut candidates: Vec<usize> = rules.free_nodes().collect();
    candidates.sort_by(|&a, &b| {
        preferred[a]
            .cmp(&preferred[b])
            .then(merits[a].total_cmp(&merits[b]))
    });
    let (mut closure, mut set) = (Closure::new(rules), rules.model.uniform_set(false));
    let kept = needed(&mut closure, &candidates, required, allowance)?;
    kept.into_iter().for_each(|node| set[node] = true);
    allowance.spend(closure.work + 4 * rules.size() as u64)?;
    Ok(set)
}

/// Those of the `candidates` that `closure` needs to win `required` targets. The first are dropped first. The
/// closure is left to be rewound.
pub(super) fn needed(
    closure: &mut Closure,
    candidates: &[usize],
    required: usize,
    allowance: Allowance,
) -> Result<Vec<usize>, Cancelled> {
    let mut pruning = Pruning {
        closure,
        required,
        kept: Vec::new(),
        allowance,
    };
    pruning.sift(candidates)?;
    Ok(pruning.kept)
}

struct Pruning<'a, 'b> {
    /// What follows from the nodes that were kept, and from the candidates after those in hand.
    closure: &'a mut Closure<'b>,
    required: usize,
    kept: Vec<usize>,
    allowance: Allowance<'a>,
}

impl Pruning<'_, '_> {
    /// Keeps those of `candidates` that are needed. With all of them the closure would win enough.
    fn sift(&mut self, candidates: &[usize]) -> Result<(), Cancelled> {
        if self.closure.won() >= self.required {
            return Ok(());
        }
        // A node that the closure reaches is not needed, whichever of the others are.
        let open: Vec<usize> = candidates
            .iter()
            .copied()
            .filter(|&node| !self.closure.is_plus(node))
            .collect();
        if open.len() <= 1 {
            self.kept.extend(open);
            return Ok(());
        }
        if self.allowance.ends_at(self.closure.work)? {
            for &node in open.iter().rev() {
                if self.closure.won() < self.required && !self.closure.is_plus(node) {
                    self.closure.add([node]);
                    self.kept.push(node);
                }
            }
            return Ok(());
        }
        let (first, second) = open.split_at(open.len() / 2);
        let (length, kept) = (self.closure.trail().len(), self.kept.len());
        if !self.closure.turns(second.iter().copied(), first) {
            self.sift(first)?;
        }
        self.closure.rewind(length);
        match self
            .closure
            .turns(self.kept[kept..].iter().copied(), second)
        {
            true => Ok(()),
            false => self.sift(second),
        }
    }
}
