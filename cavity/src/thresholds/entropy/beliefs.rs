//! The messages of equation (8) on one graph, as logarithms in `f64`, and the free entropy of equation (9).
//!
//! A count must be exact on a forest at any λ, which the sweep over vectors of `f32` could not be.

use takeover_graph::Graph;

use super::point::{Point, WithMarginals};
use super::settings::Settings;
use crate::control::{Control, Error, require};
use crate::messages::cycle::InCycle;
use crate::messages::kernel::{Kernel, Wiring, log_sum};
use crate::messages::shape::{Ending, Shape};
use crate::model::class::{Class, Classes};

/// A logarithm below this is taken for −∞. An entry that sinks for ever would at last swamp the others' digits.
const SUNK: f64 = -1e12;

pub(super) struct Beliefs<'a> {
    pub graph: &'a Graph,
    settings: &'a Settings,
    shape: Shape,
    classes: Classes,
    costs: Vec<f64>,
    /// For each class that has neighbours.
    kernels: Vec<Option<Kernel>>,
    /// The logarithms of the messages into each node, in the order of its neighbours. Each table sums to 1.
    inboxes: Vec<Vec<f64>>,
}

/// What one node adds to the count.
struct AtNode {
    log_z: f64,
    /// Its mean initial spin.
    m: f64,
    in_cycle: InCycle,
}

impl<'a> Beliefs<'a> {
    pub fn uniform(
        graph: &'a Graph,
        classes: Classes,
        costs: Vec<f64>,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        let shape = settings.shape(classes.list())?;
        let kernel = |class: Class| {
            let kernel = || Kernel::new(class, &shape, Wiring::All);
            (class.degree > 0).then(kernel).transpose()
        };
        let kernels = classes.list().map(kernel).collect::<Result<_, Error>>()?;
        let inbox = |node| vec![0.0; graph.degree(node) * shape.len()];
        let inboxes = (0..graph.node_count()).map(inbox).collect();
        Ok(Self {
            graph,
            settings,
            shape,
            classes,
            costs,
            kernels,
            inboxes,
        })
    }

    /// The node's outgoing messages with its field, not normalised.
    fn outgoing(&self, node: usize) -> Vec<f64> {
        let Some(kernel) = &self.kernels[self.classes.index(node)] else {
            return Vec::new();
        };
        let mut registers = self.inboxes[node].clone();
        registers.resize(kernel.registers, 0.0);
        kernel.run_logs(&mut registers);
        let lambda = self.settings.lambda * self.costs[node];
        let entries = self.shape.entries.iter().cycle();
        let sums = registers[kernel.outputs.clone()].iter().zip(entries);
        sums.map(|(sum, entry)| sum - lambda * f64::from(entry.spin))
            .collect()
    }

    /// Where the message from `from` lies in the inbox of `to`.
    fn place(&self, from: usize, to: usize) -> std::ops::Range<usize> {
        let start = self
            .graph
            .neighbours(to)
            .partition_point(|&other| (other as usize) < from)
            * self.shape.len();
        start..start + self.shape.len()
    }

    /// The marginal of an edge with these two messages, and the logarithm of its normalisation.
    fn meet(&self, forth: &[f64], back: &[f64]) -> Result<(Vec<f64>, f64), Error> {
        let (mut marginal, mut log_z) = (Vec::with_capacity(forth.len()), 0.0);
        for table in &self.shape.tables {
            let weights = table
                .entries
                .clone()
                .map(|e| forth[e] + back[self.shape.entries[e].reverse]);
            let total = log_sum(weights.clone());
            require(total.is_finite(), no_trajectory)?;
            marginal.extend(weights.map(|weight| (weight - total).exp()));
            log_z += total;
        }
        Ok((marginal, log_z))
    }

    /// Updates the messages from `nodes` in turn, and returns the largest undamped change of an edge's marginal.
    pub fn sweep(
        &mut self,
        nodes: impl Iterator<Item = usize>,
        damping: f64,
        control: &dyn Control,
    ) -> Result<f64, Error> {
        let mut change = 0.0f64;
        for node in nodes {
            control.step(0.0)?;
            let mut outgoing = self.outgoing(node);
            let messages = outgoing.chunks_exact_mut(self.shape.len());
            for (fresh, &other) in messages.zip(self.graph.neighbours(node)) {
                change = change.max(self.send(node, other as usize, fresh, damping)?);
            }
        }
        Ok(change)
    }

    /// Damps, normalises and stores one message. Returns the largest undamped change of its edge's marginal.
    fn send(
        &mut self,
        from: usize,
        to: usize,
        fresh: &mut [f64],
        damping: f64,
    ) -> Result<f64, Error> {
        let place = self.place(from, to);
        let old = &self.inboxes[to][place.clone()];
        let back = &self.inboxes[from][self.place(to, from)];
        let (before, after) = (self.meet(old, back)?.0, self.meet(fresh, back)?.0);
        let changes = before.iter().zip(after).map(|(old, new)| (new - old).abs());

        if damping < 1.0 {
            for (fresh, old) in fresh.iter_mut().zip(old) {
                *fresh = damping * *fresh + (1.0 - damping) * old;
            }
        }
        for table in &self.shape.tables {
            let logs = &mut fresh[table.entries.clone()];
            let total = log_sum(logs.iter().copied());
            for log in logs {
                *log -= total;
                if *log < SUNK {
                    *log = f64::NEG_INFINITY;
                }
            }
        }
        self.inboxes[to][place].copy_from_slice(fresh);
        Ok(changes.fold(0.0, f64::max))
    }

    /// A node without neighbours has at most two trajectories.
    fn isolated(&self, node: usize) -> Result<AtNode, Error> {
        let Settings { p, c, .. } = *self.settings;
        let lambda = self.settings.lambda * self.costs[node];
        let class = self.classes.class(node);
        let may_start = |&start: &bool| class.start.is_none_or(|fixed| fixed == start);
        let mut valid = Vec::new();
        for start in [false, true].into_iter().filter(may_start) {
            let next = |&state: &bool| Some((class.hold && start) || class.rule.next(state, 0, 0));
            let spins: Vec<f64> = std::iter::successors(Some(start), next)
                .map(|state| if state { 1.0 } else { -1.0 })
                .take(p + c + 1)
                .collect();
            let end = match self.shape.ending {
                Ending::Consensus => 1.0,
                Ending::Cycle(_) => spins[p + c],
            };
            if spins[p] == end {
                valid.push((spins[0], spins[p..p + c].iter().sum::<f64>() / c as f64));
            }
        }
        let log_z = log_sum(valid.iter().map(|(start, _)| -lambda * start));
        require(log_z.is_finite(), no_trajectory)?;
        let mean = |value: fn(f64, f64) -> f64| {
            let share = |start: f64| (-lambda * start - log_z).exp();
            let term = |&(start, cycle): &(f64, f64)| share(start) * value(start, cycle);
            valid.iter().map(term).sum()
        };
        Ok(AtNode {
            log_z,
            m: mean(|start, _| start),
            in_cycle: InCycle {
                m: mean(|_, cycle| cycle),
                energy: 0.0,
                flipping: mean(|_, cycle| f64::from(cycle.abs() < 1.0)),
            },
        })
    }

    /// Equation (10), from the node's first edge.
    fn at_node(&self, node: usize) -> Result<AtNode, Error> {
        if self.graph.degree(node) == 0 {
            return self.isolated(node);
        }
        let length = self.shape.len();
        let outgoing = self.outgoing(node);
        let (marginal, log_z) = self.meet(&outgoing[..length], &self.inboxes[node][..length])?;
        Ok(AtNode {
            log_z,
            m: self.shape.magnetisation(&marginal),
            in_cycle: self.shape.in_cycle(&marginal),
        })
    }

    /// n·Φ = Σ ln Z_node − Σ ln Z_edge, and the observables from the marginals.
    pub fn measure(&self) -> Result<WithMarginals, Error> {
        let mut marginals = Vec::new();
        let [mut free_entropy, mut m, mut weighed_m, mut cost] = [0.0; 4];
        let [mut m_attractor, mut energy, mut flipping] = [0.0; 3];
        for node in 0..self.graph.node_count() {
            let here = self.at_node(node)?;
            free_entropy += here.log_z;
            m += here.m;
            marginals.push(0.5 * (1.0 + here.m.clamp(-1.0, 1.0)));
            weighed_m += self.costs[node] * here.m;
            cost += self.costs[node] * 0.5 * (1.0 + here.m);
            m_attractor += here.in_cycle.m;
            flipping += here.in_cycle.flipping;
        }
        for (a, b) in self.graph.edges().map(|(a, b)| (a as usize, b as usize)) {
            let (marginal, log_z) = self.meet(
                &self.inboxes[b][self.place(a, b)],
                &self.inboxes[a][self.place(b, a)],
            )?;
            free_entropy -= log_z;
            energy += self.shape.in_cycle(&marginal).energy / self.graph.edge_count() as f64;
        }
        let nodes = self.graph.node_count() as f64;
        let point = Point {
            m: m / nodes,
            entropy: free_entropy / nodes + self.settings.lambda * (weighed_m / nodes),
            free_entropy: free_entropy / nodes,
            m_attractor: m_attractor / nodes,
            energy,
            flipping: flipping / nodes,
            cost: cost / nodes,
            lambda: self.settings.lambda,
            stability: None,
            susceptibility: None,
        };
        Ok((point, marginals))
    }
}

fn no_trajectory() -> String {
    "no initial state of this graph ends in such an attractor within p steps; try a larger `p` or another `c`".into()
}
