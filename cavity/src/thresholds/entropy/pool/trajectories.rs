//! A pool of messages over trajectories, as logarithms. Each table's largest is 0.

use super::{Means, Messages};
use crate::control::{Error, require};
use crate::messages::kernel::{Kernel, Wiring, log_sum};
use crate::messages::shape::Shape;
use crate::model::class::Class;

/// The logarithms within ± this are those of normal numbers in `f64`.
const RANGE: f64 = 700.0;

pub(in crate::thresholds::entropy) struct Trajectories {
    shape: Shape,
    /// For each stratum.
    kernels: Vec<Kernel>,
    registers: Vec<f64>,
    marginal: Vec<f64>,
}

impl Trajectories {
    pub fn new(classes: impl Iterator<Item = Class>, shape: Shape) -> Result<Self, Error> {
        let kernels = classes.map(|class| Kernel::new(class, &shape, Wiring::All));
        let kernels: Vec<Kernel> = kernels.collect::<Result<_, _>>()?;
        let registers = kernels.iter().map(|kernel| kernel.registers).max();
        Ok(Self {
            kernels,
            registers: vec![0.0; registers.unwrap_or(0)],
            marginal: vec![0.0; shape.len()],
            shape,
        })
    }
}

impl Messages for Trajectories {
    fn first(&self) -> Vec<f64> {
        vec![0.0; self.shape.len()]
    }

    fn renew(
        &mut self,
        stratum: usize,
        (pool, places): (&mut [f64], &[usize]),
        lambda: f64,
        _: f64,
    ) -> Result<Means, Error> {
        let (kernel, shape, length) = (&self.kernels[stratum], &self.shape, self.shape.len());
        let mut sums = Means::default();
        for (incoming, &place) in self.registers.chunks_exact_mut(length).zip(places) {
            incoming.copy_from_slice(&pool[place..][..length]);
        }
        run(kernel, &mut self.registers, length);

        for (edge, &place) in places.iter().enumerate() {
            let incoming = &self.registers[edge * length..][..length];
            let sums_out = &self.registers[kernel.outputs.start + edge * length..][..length];
            let outgoing = &mut pool[place..][..length];
            for ((log, sum), entry) in outgoing.iter_mut().zip(sums_out).zip(&shape.entries) {
                *log = sum - lambda * f64::from(entry.spin);
            }
            let (log_z, entropy) = meet(shape, outgoing, incoming, &mut self.marginal)?;
            sums.entropy += entropy;
            if edge == 0 {
                let (m, in_cycle) = (
                    shape.magnetisation(&self.marginal),
                    shape.in_cycle(&self.marginal),
                );
                sums.m += m;
                sums.entropy += log_z + lambda * m;
                sums.m_attractor += in_cycle.m;
                sums.flipping += in_cycle.flipping;
                sums.energy += in_cycle.energy;
            }
            for table in &shape.tables {
                let logs = &mut outgoing[table.entries.clone()];
                let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                logs.iter_mut().for_each(|log| *log -= top);
            }
        }
        Ok(sums)
    }
}

/// Runs `kernel` on logarithms of messages of this `length`. Where no product of their weights can
/// underflow, it works on the weights themselves, which spares an exponential for each term.
fn run(kernel: &Kernel, registers: &mut [f64], length: usize) {
    let inputs = &mut registers[..kernel.outputs.start];
    let least = |message: &[f64]| {
        message
            .iter()
            .copied()
            .filter(|log| log.is_finite())
            .fold(0.0, f64::min)
    };
    let smallest_product: f64 = inputs.chunks_exact(length).map(least).sum();
    if smallest_product < -RANGE || (inputs.len() / length) as f64 * (length as f64).ln() > RANGE {
        return kernel.run_logs(registers);
    }
    inputs.iter_mut().for_each(|log| *log = log.exp());
    kernel.run_weights(registers, None);
    registers[..kernel.outputs.end]
        .iter_mut()
        .for_each(|weight| *weight = weight.ln());
}

/// Fills the `marginal` b of an edge. Returns ln Z of its node, and the edge's part of that node's
/// entropy, Σ b · (½ ln b − ln χ_incoming).
fn meet(
    shape: &Shape,
    outgoing: &[f64],
    incoming: &[f64],
    marginal: &mut [f64],
) -> Result<(f64, f64), Error> {
    let (mut log_z, mut entropy) = (0.0, 0.0);
    let back = |entry: usize| incoming[shape.entries[entry].reverse];
    for table in &shape.tables {
        let total = log_sum(
            table
                .entries
                .clone()
                .map(|entry| outgoing[entry] + back(entry)),
        );
        require(total.is_finite(), || {
            "some trees of this law have no initial state that ends in such an attractor within p \
             steps; try a larger `p` or another `c`"
                .into()
        })?;
        for entry in table.entries.clone() {
            let log = outgoing[entry] + back(entry) - total;
            marginal[entry] = log.exp();
            if marginal[entry] > 0.0 {
                entropy += marginal[entry] * (0.5 * log - back(entry));
            }
        }
        log_z += total;
    }
    Ok((log_z, entropy))
}
