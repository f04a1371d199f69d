//! What one sweep of vector message passing costs on a graph.

use crate::control::{Cost, Error, require};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::layout::{LANES, Layout};
use crate::messages::shape::Shape;
use crate::messages::vector::{Form, Schedule};
use crate::model::class::Class;

/// The most multiply-adds for one sweep over a graph: about a minute on one core.
const MAX_SWEEP_TERMS: f64 = 1e12;

/// The most multiply-adds in the kernels of all of a graph's classes together: some gigabytes of code.
const MAX_KERNEL_TERMS: f64 = 1e8;

/// The most memory for one graph's messages, which are addressed by 32 bits in units of 8 bytes.
const MAX_BYTES: f64 = 32e9;

/// Seconds of a sweep on one core, fitted to the benchmark: for each multiply-add of a kernel, each word that is
/// moved, each half-edge, and the sweep itself. They decide how long `search` runs, so to change one changes results.
const TERM_SECONDS: f64 = 4e-11;
const WORD_SECONDS: f64 = 7e-10;
const HALF_EDGE_SECONDS: f64 = 4e-9;
const SWEEP_SECONDS: f64 = 1e-5;

/// Bytes beside the messages: the links of a half-edge, the state of a node, and the code of a multiply-add.
const HALF_EDGE_BYTES: f64 = 20.0;
const NODE_BYTES: f64 = 32.0;
const TERM_BYTES: f64 = 48.0;

/// The seconds of each sweep that a thread needs to be worth its waking.
const THREAD_SECONDS: f64 = 5e-4;

/// The most threads that a sweep asks for. Beyond them the memory sets the pace.
const MAX_THREADS: usize = 64;

/// The threads that a sweep of these many seconds can use well.
pub(crate) fn threads_for(seconds: f64) -> usize {
    ((seconds / THREAD_SECONDS) as usize).clamp(1, MAX_THREADS)
}

/// The cost of one sweep in the form `F`, over a graph with these `(class, number of nodes)`. Refuses what is past the
/// limits.
pub(crate) fn cost<F: Form>(
    counts: &[(Class, usize)],
    shape: &Shape,
    schedule: Schedule,
) -> Result<Cost, Error> {
    Kernel::check_classes(counts)?;
    let (mut kernels, mut terms, mut half_edges, mut nodes) = (0.0, 0.0, 0.0, 0.0);
    // The highest degree comes first: it is the likeliest to be refused.
    for &(class, count) in counts.iter().rev() {
        let size = Kernel::size(class, shape, Wiring::All)?;
        kernels += size;
        require(kernels <= MAX_KERNEL_TERMS, || {
            format!(
                "the messages of this graph's degrees take over \
                 {MAX_KERNEL_TERMS:.0e} multiply-adds to describe"
            )
        })?;
        terms += size * (LANES * Layout::blocks_for(class.degree, count)) as f64;
        half_edges += class.degree as f64 * count as f64;
        nodes += count as f64;
    }
    let words = half_edges * F::words(shape) as f64;
    // Two half-edges share an edge's messages, of 4 bytes for each word.
    let bytes = 2.0 * schedule.per_edge() as f64 * words
        + HALF_EDGE_BYTES * half_edges
        + NODE_BYTES * nodes
        + TERM_BYTES * kernels;
    require(terms <= MAX_SWEEP_TERMS, || {
        format!(
            "one iteration takes {terms:.1e} multiply-adds, past the limit of {MAX_SWEEP_TERMS:.0e}"
        )
    })?;
    require(bytes <= MAX_BYTES, || {
        format!(
            "the messages take {:.0} GB, past the limit of {:.0} GB",
            bytes / 1e9,
            MAX_BYTES / 1e9
        )
    })?;
    let work = TERM_SECONDS * terms
        + WORD_SECONDS * words
        + HALF_EDGE_SECONDS * half_edges
        + SWEEP_SECONDS;
    Ok(Cost {
        bytes: bytes as u64,
        work,
        threads: threads_for(work),
    })
}
