//! Decides from a graph's degrees whether messages over trajectories are affordable, and how many.
//!
//! Seconds here are those of [`passing::cost`]. They decide the result, so they belong to the
//! method's version.

use super::pace::{PILOT, Size};
use crate::control::Cost;
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::layout::Layout;
use crate::messages::passing;
use crate::messages::shape::{Ending, Shape};
use crate::messages::vector::Schedule;
use crate::messages::vector::form::{Form, Packed, Plain};
use crate::model::class::Class;
use crate::thresholds::rs;

/// On fewer nodes, local search is as good and quicker.
const FEWEST_NODES: usize = 200;

/// What a run may spend at effort 1, on a graph of up to 10⁵ edges.
struct Limits {
    /// The seconds that it gets. A larger graph may take more, for the sweeps that it asks for.
    seconds: f64,
    /// The fewest sweeps with which the messages polarise, the fewest that it asks for, and the most.
    sweeps: (f64, f64, f64),
}

const ALIKE_DEGREES: Limits = Limits {
    seconds: 16.0,
    sweeps: (250.0, 1400.0, 32_000.0),
};

/// Hubs are dear, and come with the short loops on which messages do poorly.
const HUBS: Limits = Limits {
    seconds: 1.5,
    sweeps: (300.0, 300.0, 5000.0),
};

/// The multiply-adds of a kernel whose code still fits the processor's caches.
const CACHED_TERMS: f64 = 5e4;

/// The seconds to fetch one multiply-add of a larger kernel for a block, and to build one.
const TERM_SECONDS: (f64, f64) = (1e-9, 1e-7);

/// The multiply-adds of all kernels together whose code stays in the caches from one colour to the next, and the seconds
/// to fetch one of the others from memory. Graphs of many high degrees have far more.
const ALL_CACHED_TERMS: f64 = 5e5;
const COLD_TERM_SECONDS: f64 = 6e-9;

/// The share of a run's seconds that building the kernels and solving for λ may take.
const SETUP: f64 = 0.3;

/// The fewest sweeps at any effort.
const FEWEST_SWEEPS: f64 = 100.0;

/// The most memory for messages.
const MAX_BYTES: u64 = 8 << 30;

/// How messages are passed.
pub(super) struct Plan {
    /// For the steps asked, or for as many as are affordable: a set for fewer steps serves for more.
    pub shape: Shape,
    /// The degree whose RS threshold sets the scale of λ.
    pub degree: usize,
    pub has_hubs: bool,
    pub sweeps: u32,
    pub cost: Cost,
}

impl Plan {
    /// For these `(class, number of nodes)`, by ascending degree.
    pub fn new(counts: &[(Class, usize)], p: usize, effort: f64) -> Option<Self> {
        let connected = || counts.iter().filter(|(class, _)| class.degree > 0);
        let degree_counts: Vec<_> = connected()
            .map(|&(class, count)| (class.degree, count))
            .collect();
        let (size, classes) = (Size::of_degrees(&degree_counts), || {
            connected().map(|&(class, _)| class)
        });
        let distance =
            |class: &Class| ((class.degree as f64 - size.mean_degree()).abs() * 1e3) as u64;
        let typical = classes()
            .filter(|class| rs::check(class.rule, class.degree).is_ok())
            .min_by_key(distance)?;
        let has_hubs = classes().next_back()?.degree as f64 > 3.0 * size.mean_degree() + 6.0;
        let (Limits { seconds, sweeps }, fewest_steps) = if has_hubs {
            (HUBS, p)
        } else {
            (ALIKE_DEGREES, 1)
        };
        let longest = seconds * size.stretch();
        // More effort buys dearer messages, but less effort only shortens the run.
        let reach = longest * effort.max(1.0);

        let affordable = |steps: usize| {
            let shape = Shape::of_classes(steps, Ending::Consensus, classes()).ok()?;
            let cost = match Packed::suits(&shape) {
                true => passing::cost::<Packed>,
                false => passing::cost::<Plain>,
            };
            let mut sweep = cost(counts, &shape, Schedule::InPlace).ok()?;
            let mut setup = rs::cost(typical.rule, typical.degree, steps).ok()?.work;
            let (mut all_terms, mut fetched) = (0.0, 0.0);
            for &(class, count) in connected() {
                let terms = Kernel::size(class, &shape, Wiring::All).ok()?;
                let blocks = Layout::blocks_for(class.degree, count) as f64;
                sweep.work += TERM_SECONDS.0 * blocks * (terms - CACHED_TERMS).max(0.0);
                setup += TERM_SECONDS.1 * terms;
                all_terms += terms;
                // A kernel's code is fetched anew for each colour that its nodes take.
                fetched += terms * count.min(class.degree + 1) as f64;
            }
            sweep.work +=
                COLD_TERM_SECONDS * fetched * (1.0 - ALL_CACHED_TERMS / all_terms).max(0.0);
            let fits = sweeps.0 * sweep.work <= reach
                && setup <= SETUP * reach
                && sweep.bytes <= MAX_BYTES;
            fits.then_some((shape, sweep))
        };
        let steps = (fewest_steps..=p).filter(|_| size.nodes >= FEWEST_NODES);
        let (shape, sweep) = steps.map_while(affordable).last()?;
        let wanted = (seconds / sweep.work).clamp(sweeps.1, sweeps.2);
        let sweeps = (effort * wanted.min(longest / sweep.work)).max(FEWEST_SWEEPS);
        let cost = Cost {
            work: sweep.work * sweeps,
            ..sweep
        };
        Some(Self {
            shape,
            degree: typical.degree,
            has_hubs,
            sweeps: sweeps as u32,
            cost,
        })
    }

    /// What the whole search needs, of which local search alone would need `local`.
    pub fn cost_beside(&self, local: Cost) -> Cost {
        Cost {
            bytes: self.cost.bytes + local.bytes,
            work: (1.0 + PILOT) * self.cost.work + 2.0 * PILOT * local.work,
            threads: self.cost.threads.max(local.threads),
        }
    }
}
