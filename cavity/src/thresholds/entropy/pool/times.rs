//! A pool of messages over activation times, where +1 lasts.
//!
//! A message is kept as its sender made it: three weights for each of the sender's times.

use super::{Means, Messages};
use crate::control::{Error, require};
use crate::messages::activation::exact::{Cases, Update, sum_over_times};
use crate::thresholds::entropy::steadying::Steadying;

/// A state of an edge with less weight than this changes no digit of the entropy.
const NEGLIGIBLE: f64 = 1e-12;

pub(in crate::thresholds::entropy) struct Times {
    times: usize,
    /// For each stratum.
    thresholds: Vec<usize>,
    steadying: Steadying,
    update: Update,
}

impl Times {
    /// For sweeps of so many `nodes`, which at first are taken to spread evenly over the times.
    pub fn new(thresholds: Vec<usize>, p: usize, nodes: usize) -> Self {
        let mut steadying = Steadying::new(p + 1);
        steadying.profile.fill(1.0 + nodes as f64 / (p + 1) as f64);
        steadying.hasten();
        Self {
            times: p + 1,
            thresholds,
            steadying,
            update: Update::default(),
        }
    }
}

impl Messages for Times {
    /// Every message starts as that of a seed.
    fn first(&self) -> Vec<f64> {
        let mut message = vec![0.0; 3 * self.times];
        message[..3].fill(1.0);
        message
    }

    fn renew(
        &mut self,
        stratum: usize,
        (pool, places): (&mut [f64], &[usize]),
        lambda: f64,
        share: f64,
    ) -> Result<Means, Error> {
        let times = self.times;
        let message = |&place: &usize| pool[place..][..3 * times].as_chunks().0.to_vec();
        let incoming: Vec<Vec<Cases>> = places.iter().map(message).collect();
        let arriving = Vec::from_iter(incoming.iter().map(|sent| read(sent)));
        let (mut outgoing, mut cases) = (incoming.clone(), Vec::new());
        let (mut priors, mut marginal) = (Vec::new(), Vec::new());
        for time in 0..times {
            let own = if time == 0 {
                (-2.0 * lambda).exp()
            } else {
                1.0
            };
            let prior = own * self.steadying.weight(time);
            cases.clear();
            cases.extend(arriving.iter().map(|read| read[time]));
            marginal.push(
                prior
                    * self
                        .update
                        .apply(&mut cases, self.thresholds[stratum], time),
            );
            priors.push(prior);
            for (sent, cases) in outgoing.iter_mut().zip(&cases) {
                sent[time] = cases.map(|weight| prior * weight);
            }
        }
        let total: f64 = marginal.iter().sum();
        require(total.is_normal(), || {
            "the weights of this law's messages are past the range of a float; try a `lambda` nearer to 0".into()
        })?;
        marginal.iter_mut().for_each(|weight| *weight /= total);

        let of_prior = |(share, prior): (&f64, &f64)| share * prior.ln();
        let mut entropy = total.ln() - marginal.iter().zip(&priors).map(of_prior).sum::<f64>();
        for (edge, &place) in places.iter().enumerate() {
            let (sent, answer) = (&outgoing[edge], read(&outgoing[edge]));
            let skew =
                mean_log(sent, &arriving[edge], total) - mean_log(&incoming[edge], &answer, total);
            entropy += 0.5 * (skew - total.ln());
            let slots = pool[place..].iter_mut().zip(sent.as_flattened());
            slots.for_each(|(slot, weight)| *slot = weight / answer[0][2]);
        }
        // A node's turn comes once in a sweep, so older marginals fade at that rate.
        let profile = self.steadying.profile.iter_mut().zip(&marginal);
        profile.for_each(|(sum, own)| *sum += own - share * (*sum - 1.0));
        Ok(Means {
            m: 2.0 * marginal[0] - 1.0,
            entropy,
            m_attractor: 1.0,
            energy: -1.0,
            flipping: 0.0,
        })
    }

    fn end_sweep(&mut self) {
        self.steadying.hasten();
    }

    fn grow(&mut self, times: usize) {
        self.steadying.scale(times as f64);
    }
}

fn read(sent: &[Cases]) -> Vec<Cases> {
    let mut read = sent.to_vec();
    sum_over_times(sent, &mut read);
    read
}

/// The mean logarithm of the weights `sent` on an edge of this `total` weight, whose other end is `arriving`.
fn mean_log(sent: &[Cases], arriving: &[Cases], total: f64) -> f64 {
    let pairs = sent.as_flattened().iter().zip(arriving.as_flattened());
    let shares = pairs.map(|(own, other)| (own * other / total, own));
    shares
        .filter(|&(share, _)| share > NEGLIGIBLE)
        .map(|(share, own)| share * own.ln())
        .sum()
}
