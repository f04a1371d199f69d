//! The one sweep: gather a block's messages, apply the kernel, damp, scatter.
//!
//! An [`Update`] supplies an algorithm's fields and its damping. A [`Route`] says where the messages lie: on the edges
//! of a graph, or among the members of a population.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::form::Form;
use super::isa::Task;
use super::lanes::{Register, Vector};
use super::packing::{pack, unpack};
use super::program::Program;
use super::store::{Places, Span, Weigh};
use super::transpose::{from_lanes, to_lanes};

/// A loop over the vectors of a tile, written out. The optimiser would keep a long one, and so the tile in memory.
macro_rules! unrolled {
    ($k:ident < $wide:ident => $body:block) => {
        unrolled!($k, $wide, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($k:ident, $wide:ident, $body:block, $($each:literal)*) => {
        $(if $each < $wide {
            let $k = $each % $wide;
            $body
        })*
    };
}

/// An algorithm's part in the sweep over some blocks, which it knows by their order.
///
/// `gain` is the factor that each incoming message should get, so that the kernel's products stay within `f32`.
pub(crate) trait Update {
    type Output;
    type Form: Form;

    /// Called one block ahead, so that what it looks up in memory arrives while the kernel runs.
    #[inline(always)]
    fn prepare<S: Simd>(&mut self, _simd: S, _block: usize, _gain: f32) {}

    /// Weighs the messages that arrive over edge `slot` of the block's nodes.
    fn incoming<S: Simd>(&self, simd: S, slot: usize, gain: f32) -> impl Weigh<S>;

    /// Makes messages from the kernel's sums, and sends them.
    fn outgoing<S: Simd, const WIDE: usize>(&mut self, simd: S, visit: Visit<'_, Self::Form, WIDE>);

    /// What was measured on the way.
    fn finish<S: Simd>(self, simd: S) -> Self::Output;
}

/// A block whose kernel has run. Messages stand one after the other, with one register for each weight.
pub(crate) struct Visit<'a, F, const WIDE: usize> {
    pub block: usize,
    /// The weights in a message.
    pub length: usize,
    pub gain: f32,
    /// The incoming messages, as they were weighed.
    pub inputs: &'a mut [Register],
    /// The outgoing messages, with no field and not normalised.
    pub sums: &'a mut [Register],
    pub edges: Edges<'a, F, WIDE>,
}

/// The stored messages on the edges of a block's nodes.
pub(crate) struct Edges<'a, F, const WIDE: usize> {
    source: Span<'a>,
    target: Span<'a>,
    places: &'a [EdgePlaces],
    form: PhantomData<F>,
}

impl<F: Form, const WIDE: usize> Edges<'_, F, WIDE> {
    /// Sends `damp(old, fresh(entry, sum))` over edge `slot`. In a packed form these are all words of two weights.
    ///
    /// `damp` must treat all weights alike: it may see them in the order of memory, and not one node in each lane.
    #[inline(always)]
    pub fn send<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        sums: &[Register],
        fresh: impl Weigh<S>,
        mut damp: impl FnMut(Vector<S>, Vector<S>) -> Vector<S>,
    ) {
        let places = &self.places[slot];
        // SAFETY: the route's promise.
        let (old, new) = unsafe { (self.target.rows(&places.old), self.target.rows(&places.new)) };
        for (tile, sums) in sums.as_chunks::<WIDE>().0.iter().enumerate() {
            let mut weights = tile_of(simd, tile * WIDE, sums, &fresh);
            let before = old.load::<S, WIDE>(simd, tile * WIDE);
            for k in 0..WIDE {
                weights[k] = damp(before[k], weights[k]);
            }
            new.store(tile * WIDE, weights);
        }
    }

    /// Sends `new(entry, old, sum)` over edge `slot`, and leaves a `copy`. That takes one transpose more than
    /// [`Self::send`].
    #[inline(always)]
    pub fn renew<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        (sums, copy): (&[Register], &mut [Register]),
        mut new: impl FnMut(usize, Vector<S>, Vector<S>) -> Vector<S>,
    ) {
        let places = &self.places[slot];
        // SAFETY: the route's promise.
        let (from, to) = unsafe { (self.target.rows(&places.old), self.target.rows(&places.new)) };
        let per_tile = WIDE << u32::from(F::IS_PACKED);
        for (tile, sums) in sums.chunks_exact(per_tile).enumerate() {
            let mut words = to_lanes(from.load::<S, WIDE>(simd, tile * WIDE));
            let first = tile * per_tile;
            let copy = &mut copy[first..][..per_tile];
            let mut new = {
                #[inline(always)]
                |at: usize, old: Vector<S>| {
                    let weight = new(first + at, old, sums[at].get(simd));
                    copy[at].set(weight);
                    weight
                }
            };
            unrolled!(k < WIDE => {
                words[k] = if F::IS_PACKED {
                    let [even, odd] = unpack(words[k]);
                    pack([new(2 * k, even), new(2 * k + 1, odd)])
                } else {
                    new(k, words[k])
                };
            });
            to.store(tile * WIDE, from_lanes(words));
        }
    }

    /// Sends `message` over edge `slot`, as it is.
    #[inline(always)]
    pub fn send_undamped<S: Simd>(&self, simd: S, slot: usize, message: &[Register]) {
        assert!(!F::IS_PACKED);
        // SAFETY: the route's promise.
        let new = unsafe { self.target.rows(&self.places[slot].new) };
        for (tile, weights) in message.as_chunks::<WIDE>().0.iter().enumerate() {
            new.store(tile * WIDE, tile_of(simd, 0, weights, &unweighed));
        }
    }

    /// Reads the message that arrives over edge `slot`.
    #[inline(always)]
    pub fn read_incoming<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        weigh: impl Weigh<S>,
        into: &mut [Register],
    ) {
        // SAFETY: the route's promise.
        let rows = unsafe { self.source.rows(&self.places[slot].incoming) };
        rows.receive::<S, F, WIDE>(simd, weigh, into);
    }

    /// Reads the message that has just been sent over edge `slot`.
    #[inline(always)]
    pub fn read_sent<S: Simd>(&self, simd: S, slot: usize, into: &mut [Register]) {
        // SAFETY: the route's promise.
        let rows = unsafe { self.target.rows(&self.places[slot].new) };
        rows.receive::<S, F, WIDE>(simd, unweighed, into);
    }

    /// Reads the message that will arrive over edge `slot` in the next sweep, where the neighbour has had its turn.
    #[inline(always)]
    pub fn read_answer<S: Simd>(
        &self,
        simd: S,
        slot: usize,
        weigh: impl Weigh<S>,
        into: &mut [Register],
    ) {
        // SAFETY: the route's promise.
        let rows = unsafe { self.source.rows(&self.places[slot].answer) };
        rows.receive::<S, F, WIDE>(simd, weigh, into);
    }
}

/// The [`Weigh`] that changes nothing.
#[inline(always)]
pub(super) fn unweighed<S: Simd>(_: usize, weights: Vector<S>) -> Vector<S> {
    weights
}

/// The weighed `registers`, which hold the entries from `first` on, in the order of memory.
#[inline(always)]
fn tile_of<S: Simd, const WIDE: usize>(
    simd: S,
    first: usize,
    registers: &[Register; WIDE],
    weigh: &impl Weigh<S>,
) -> [Vector<S>; WIDE] {
    let mut weights = [Vector::splat(simd, 0.0); WIDE];
    for k in 0..WIDE {
        weights[k] = (*weigh)(first + k, registers[k].get(simd));
    }
    from_lanes(weights)
}

/// Where the messages on one edge of each node in a block lie.
#[derive(Clone, Default)]
pub(super) struct EdgePlaces {
    pub incoming: Places,
    /// The outgoing message before its update.
    pub old: Places,
    /// And after.
    pub new: Places,
    /// The incoming message after its update.
    pub answer: Places,
}

/// The blocks of a sweep, and where their messages lie.
///
/// # Safety
/// Incoming places and answers must lie in the source, and the others in the target. While the sweep runs, no other thread may
/// write any of these messages, nor read the new ones.
pub(super) unsafe trait Route {
    fn blocks(&self) -> usize;

    /// The number of edges that [`Self::locate`] fills in.
    fn degree(&self, block: usize) -> usize;

    fn program(&self, block: usize) -> &Program;

    /// Fills in the places of a block, and those that are worth fetching before it comes up.
    fn locate<S: Simd>(
        &self,
        simd: S,
        block: usize,
        edges: &mut [EdgePlaces],
        ahead: &mut [Places],
    );

    /// Brings the incoming messages into the range that the kernel needs, if their weighing does not.
    #[inline(always)]
    fn keep_in_range<S: Simd>(&self, _simd: S, _block: usize, _registers: &mut [Register]) {}
}

/// One thread's working space.
pub(super) struct Workspace {
    registers: Vec<Register>,
    /// For this block and the next.
    edges: [Vec<EdgePlaces>; 2],
    ahead: Vec<Places>,
}

impl Workspace {
    /// For any of `programs`, on nodes of at most this `degree`.
    pub fn new(programs: &[Program], degree: usize) -> Self {
        let most = |size: fn(&Program) -> usize| programs.iter().map(size).max().unwrap_or(0);
        Self {
            registers: vec![Register::default(); most(|program| program.registers)],
            edges: [(); 2].map(|()| vec![EdgePlaces::default(); degree]),
            ahead: vec![Places::default(); most(|program| program.ahead.rows)],
        }
    }
}

pub(super) struct Sweep<'a, R, U> {
    pub route: R,
    pub update: U,
    pub source: Span<'a>,
    pub target: Span<'a>,
    /// The weights in a message.
    pub length: usize,
    pub workspace: &'a mut Workspace,
}

impl<R: Route, U: Update> Task for Sweep<'_, R, U> {
    type Output = U::Output;

    #[inline(always)]
    fn run<S: Simd, const WIDE: usize, const SHORT: bool>(self, simd: S) -> U::Output {
        let (route, mut update) = (self.route, self.update);
        let length = match SHORT {
            true => 4 << u32::from(U::Form::IS_PACKED),
            false => self.length,
        };
        let Workspace {
            registers,
            edges: [places, next_places],
            ahead,
        } = self.workspace;
        let (mut places, mut next_places) = (&mut places[..], &mut next_places[..]);
        let (registers, ahead) = (&mut registers[..], &mut ahead[..]);

        // Each round finishes one block and looks ahead to the `next`. The first round only looks ahead.
        for next in 0..=route.blocks() {
            let visited = next.checked_sub(1);
            let edges = Edges::<U::Form, WIDE> {
                source: self.source,
                target: self.target,
                places: &places[..visited.map_or(0, |block| route.degree(block))],
                form: PhantomData,
            };
            if let Some(block) = visited {
                let program = route.program(block);
                let inputs = registers[..program.outputs.start].chunks_exact_mut(length);
                for (slot, input) in inputs.enumerate() {
                    if program.ahead.twice {
                        self.source.fetch(&ahead[slot], program.ahead.bytes);
                    }
                    let weigh = update.incoming(simd, slot, program.gain);
                    edges.read_incoming(simd, slot, weigh, input);
                }
                route.keep_in_range(simd, block, registers);
            }
            if next < route.blocks() {
                route.locate(simd, next, next_places, ahead);
                update.prepare(simd, next, route.program(next).gain);
            }
            if let Some(block) = visited {
                let program = route.program(block);
                program.run(simd, registers, self.source, ahead);
                let (inputs, sums) =
                    registers[..program.outputs.end].split_at_mut(program.outputs.start);
                let visit = Visit {
                    block,
                    length,
                    gain: program.gain,
                    inputs,
                    sums,
                    edges,
                };
                update.outgoing(simd, visit);
            }
            std::mem::swap(&mut places, &mut next_places);
        }
        update.finish(simd)
    }
}
