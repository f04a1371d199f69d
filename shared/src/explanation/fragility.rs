//! What sets win on a network whose ties are in part missing or rewired.

use std::collections::{HashMap, HashSet};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_cavity::{Control, Error, explain};
use takeover_graph::{Graph, Network};

use super::{Explained, Subject};
use crate::Row;
use crate::summary::Moments;

const SHARES: [f64; 4] = [0.01, 0.02, 0.05, 0.1];

/// The networks that are drawn for each change and share, and the worlds on each.
const NETWORKS: u64 = 50;
const WORLDS: usize = 256;

/// The new ends that are tried for a tie. One that finds none, as in a clique, stays.
const ATTEMPTS: usize = 20;

/// Each tie of `network` is with this `chance` lost or given a new end. Returns the arcs that this changes, each with its
/// new ends if it has any.
fn changed(
    network: &Network,
    chance: f64,
    rewires: bool,
    rng: &mut ChaCha8Rng,
) -> HashMap<(u32, u32), Option<(u32, u32)>> {
    let (graph, is_directed) = (network.graph(), network.is_directed());
    let (mut changes, mut new) = (HashMap::new(), HashSet::new());
    for (from, to, _) in network
        .arcs()
        .filter(|&(from, to, _)| is_directed || from < to)
    {
        if !rng.random_bool(chance) {
            continue;
        }
        let ends = rewires.then(|| {
            let (kept, left) = if !is_directed && rng.random() {
                (to, from)
            } else {
                (from, to)
            };
            let mut is_new = |&end: &u32| {
                let is_known =
                    end == kept || graph.neighbours(kept as usize).binary_search(&end).is_ok();
                !is_known && new.insert((kept.min(end), kept.max(end)))
            };
            let mut ends = (0..ATTEMPTS).map(|_| rng.random_range(0..graph.node_count() as u32));
            (kept, ends.find(&mut is_new).unwrap_or(left))
        });
        changes.insert((from, to), ends);
        if !is_directed {
            changes.insert((to, from), ends.map(|(one, other)| (other, one)));
        }
    }
    changes
}

impl Subject<'_> {
    /// A row for each change, share and one of the named `sets`. All sets meet the same networks.
    pub(super) fn fragility_of(
        &self,
        sets: &[(&str, Vec<bool>)],
        control: &dyn Control,
    ) -> Result<Explained, Error> {
        let (network, flags) = (
            &self.instance.network,
            Vec::from_iter(sets.iter().map(|set| set.1.clone())),
        );
        let cases = Vec::from_iter(
            [false, true]
                .into_iter()
                .flat_map(|rewires| SHARES.map(|share| (rewires, share))),
        );
        let mut sums = Vec::from_iter(
            cases
                .iter()
                .map(|_| Vec::from_iter(sets.iter().map(|_| Moments::default()))),
        );
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut fill = || -> Result<(), Error> {
            for trial in 0..NETWORKS {
                for (&(rewires, share), sums) in cases.iter().zip(&mut sums) {
                    control.step(0.0)?;
                    let changes = changed(network, share, rewires, &mut rng);
                    let moved = |from, to| {
                        changes
                            .get(&(from, to))
                            .copied()
                            .unwrap_or(Some((from, to)))
                    };
                    let arcs = network.arcs().filter_map(|(from, to, weight)| {
                        moved(from, to).map(|(from, to)| (from, to, weight))
                    });
                    // All contacts of a pair share its fate.
                    let contacts =
                        network
                            .contacts()
                            .filter_map(|(from, to, weight, first, last)| {
                                moved(from, to).map(|(from, to)| (from, to, weight, first, last))
                            });
                    let ends = Vec::from_iter(arcs.clone().map(|arc| (arc.0, arc.1)));
                    let graph = Graph::from_edges(network.graph().node_count(), &ends);
                    let graph = graph.map_err(|error| Error::Refused(error.to_string()))?;
                    let question = self
                        .question
                        .posed_without_ties(&graph, Some(self.instance))?;
                    let model = explain::dynamics(match network.steps() {
                        Some(_) => question.contacts(contacts),
                        None => question.arcs(arcs),
                    })?;
                    let scores = model.evaluate(
                        &flags,
                        Some(WORLDS),
                        self.seed.wrapping_add(trial),
                        control,
                    )?;
                    sums.iter_mut()
                        .zip(scores)
                        .for_each(|(sum, score)| sum.add(Some(score.won_mean)));
                }
            }
            Ok(())
        };
        let left_out = match fill() {
            Ok(()) => None,
            Err(Error::Cancelled) => Some(format!(
                "there was time for fewer than {NETWORKS} networks in each row"
            )),
            Err(Error::Node { .. }) => {
                Some("a rule that is a table holds for one degree, so no tie can change".into())
            }
            Err(error) => return Err(error),
        };
        let mut rows = Vec::new();
        for (&(rewires, share), sums) in cases.iter().zip(sums) {
            rows.extend(sets.iter().zip(sums).map(|((method, _), sum)| {
                Row::new()
                    .with("ties", if rewires { "rewired" } else { "missing" })
                    .with("share", share)
                    .with("method", *method)
                    .with("won", sum.mean())
                    .with("won_sd", sum.deviation())
                    .with("networks", sum.count)
            }));
        }
        Ok(Explained { rows, left_out })
    }
}
