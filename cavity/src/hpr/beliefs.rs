//! The state of a run: messages, biases, and the trial set that the biases spell.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::Settings;
use crate::{
    Error, Problem,
    layout::{Block, Layout, lanes_of},
    shape::{Ending, Shape},
    stream,
    vector::{History, Isa, LANES},
};

/// One bit for each lane of a block.
#[derive(Debug, Clone, Copy, Default)]
struct Leaning {
    /// The bias favours +1.
    plus: u16,
    /// The bias is π or 1 − π, and no longer the random one of the start.
    reinforced: u16,
    /// The marginal favours +1.
    wanted: u16,
}

pub(super) struct Beliefs<'a> {
    layout: &'a Layout,
    settings: Settings,
    pub history: History<'a>,
    /// For each half-edge, its node's bias towards +1 in units of 2⁻¹⁶.
    pub biases: Vec<u16>,
    odds: Vec<i16>,
    leanings: Vec<Leaning>,
    rng: ChaCha8Rng,
}

impl<'a> Beliefs<'a> {
    /// Uniformly random messages and biases.
    pub fn random(problem: &Problem, layout: &'a Layout, settings: &Settings, isa: Isa) -> Result<Self, Error> {
        let shape = Shape::full(problem.p, Ending::Consensus)?;
        let mut beliefs = Self {
            layout,
            settings: *settings,
            history: History::random(layout, problem.rule, shape, settings.seed, isa)?,
            biases: vec![0; 2 * layout.edges],
            odds: vec![0; 2 * layout.edges],
            leanings: vec![Leaning::default(); layout.blocks.len()],
            rng: stream(settings.seed, 0),
        };
        for (at, block) in layout.blocks.iter().enumerate() {
            for lane in lanes_of(block.filled) {
                let [plus, minus] = [(); 2].map(|()| 1.0 - beliefs.rng.random::<f64>());
                beliefs.set_bias(block, lane, plus / (plus + minus));
                beliefs.leanings[at].plus |= u16::from(plus >= minus) << lane;
            }
        }
        Ok(beliefs)
    }

    fn set_bias(&mut self, block: &Block, lane: usize, plus: f64) {
        let bias = (plus * 65536.0 + 0.5) as u16;
        self.layout.links(block).iter().for_each(|links| self.biases[links[lane] as usize] = bias);
    }

    /// The nodes that the trial set leaves at −1. Isolated nodes are never among them.
    pub fn minus_nodes(&self) -> impl Iterator<Item = u32> {
        let blocks = self.layout.blocks.iter().zip(&self.leanings);
        blocks.flat_map(|(block, leaning)| lanes_of(block.filled & !leaning.plus).map(|lane| block.nodes[lane]))
    }

    /// Updates all messages at once, and returns the largest change of a weight.
    pub fn pass_messages(&mut self) -> f64 {
        f64::from(self.history.pass(&self.biases, self.settings.lambda, self.settings.damping))
    }

    /// Finds the initial state that each node's marginal, the product over its edges, favours.
    pub fn compute_marginals(&mut self) {
        self.history.odds(&mut self.odds);
        let (layout, odds) = (self.layout, &self.odds);
        self.leanings.par_iter_mut().zip(&layout.blocks).with_min_len(128).for_each(|(leaning, block)| {
            let mut sums = [0; LANES];
            for links in layout.links(block) {
                sums.iter_mut().zip(links).for_each(|(sum, &link)| *sum += i32::from(odds[link as usize]));
            }
            leaning.wanted = sums.iter().enumerate().map(|(lane, &sum)| u16::from(sum >= 0) << lane).sum();
        });
    }

    /// Lets each bias follow its marginal with the probability of this iteration. Tells `flip` of each node
    /// that changes sides in the trial set.
    pub fn reinforce(&mut self, iteration: u32, mut flip: impl FnMut(u32)) {
        let Settings { pi, gamma, .. } = self.settings;
        let chance = ((1.0 - (1.0 + f64::from(iteration)).powf(-gamma)) * 2f64.powi(32)) as u32;
        for (at, block) in self.layout.blocks.iter().enumerate() {
            let Leaning { plus, reinforced, wanted } = self.leanings[at];
            // A bias that already agrees with its marginal would not change, and needs no draw.
            let mut drawn = 0;
            for lane in lanes_of(((plus ^ wanted) | !reinforced) & block.filled) {
                drawn |= u16::from(self.rng.random::<u32>() < chance) << lane;
            }
            for lane in lanes_of(drawn) {
                self.set_bias(block, lane, if wanted >> lane & 1 == 1 { 1.0 - pi } else { pi });
            }
            let flipped = drawn & (plus ^ wanted);
            lanes_of(flipped).for_each(|lane| flip(block.nodes[lane]));
            self.leanings[at] = Leaning { plus: plus ^ flipped, reinforced: reinforced | drawn, wanted };
        }
    }
}
