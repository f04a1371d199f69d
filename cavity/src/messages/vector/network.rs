//! The messages on the edges of a graph, and the route of a sweep over them.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fearless_simd::prelude::*;
use rand::RngExt;
use rayon::prelude::*;

use super::form::Form;
use super::isa::{Isa, Task};
use super::lanes::{Indices, Register, prefetch, prefetch_at};
use super::packing::store_message;
use super::program::Program;
use super::store::{Ahead, Places, Store};
use super::sweep::{EdgePlaces, Route, Sweep, Update, Workspace};
use crate::control::{Error, stream};
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::layout::{Block, LANES, Layout};
use crate::messages::shape::Shape;
use crate::model::class::Class;

/// A block of short messages is done sooner than memory answers. A sweep therefore fetches further ahead than the next
/// block, by so many weights of a message.
const LEAD_WEIGHTS: usize = 16;

/// How much further still it fetches the blocks themselves.
const BLOCKS_AHEAD: usize = 4;

/// The edges whose first messages come from one random stream. It is fixed, so that they do not depend on the threads.
const STREAM_EDGES: usize = 32 * LANES;

/// The visits of blocks from which machine code pays for its making.
const VISITS_TO_COMPILE: usize = 100;

/// Which messages a node hears when its turn comes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// The latest.
    InPlace,
    /// Those of the iteration before.
    ///
    /// Colours are swept in order. The message from an edge's second end can therefore be replaced in place, and only
    /// that from its first end needs a second copy: three messages for each edge in the place of four.
    Synchronous,
}

impl Schedule {
    /// The messages that are kept for each edge.
    pub const fn per_edge(self) -> usize {
        match self {
            Self::InPlace => 2,
            Self::Synchronous => 3,
        }
    }

    /// Where the messages from these half-edges lie. With three for each edge k, that from 2k lies at 3k + 2·`copy`,
    /// and that from 2k + 1 at 3k + 1. So the current two are side by side.
    #[inline(always)]
    fn positions<S: Simd>(self, links: Indices<S>, copy: u32) -> Indices<S> {
        match self {
            Self::InPlace => links,
            Self::Synchronous => {
                let sum = links + (links >> 1);
                (links & 1).simd_eq(0).select(sum + 2 * copy, sum)
            }
        }
    }
}

/// Messages stored by edge, and one program for each class of nodes.
pub(crate) struct Network<'a, F> {
    layout: &'a Layout,
    shape: &'a Shape,
    schedule: Schedule,
    isa: Isa,
    /// Spare edges fill up a last 16.
    store: Store,
    programs: Vec<Program>,
    /// The workspaces that no thread is using.
    spare: Mutex<Vec<Workspace>>,
    /// Which copy of the first ends' messages is current.
    copy: u32,
    form: PhantomData<F>,
}

impl<'a, F: Form> Network<'a, F> {
    /// All weights are 0.
    pub fn new(
        layout: &'a Layout,
        shape: &'a Shape,
        schedule: Schedule,
        isa: Isa,
    ) -> Result<Self, Error> {
        Self::for_sweeps(u32::MAX, (layout, shape), schedule, isa)
    }

    /// The same for at most so many `sweeps`.
    pub fn for_sweeps(
        sweeps: u32,
        (layout, shape): (&'a Layout, &'a Shape),
        schedule: Schedule,
        isa: Isa,
    ) -> Result<Self, Error> {
        let is_brief = layout.blocks().len().saturating_mul(sweeps as usize) < VISITS_TO_COMPILE;
        let per_edge = schedule.per_edge();
        let edges = layout.edges().next_multiple_of(LANES);
        assert!(F::suits(shape));
        let store = Store::new(per_edge * edges, F::words(shape))?;
        let program = |&class: &Class| {
            let kernel = Kernel::new(class, shape, Wiring::All)?;
            if is_brief {
                return Ok(Program::interpreted(&kernel, class.degree, isa));
            }
            let ahead = Ahead::in_store(&store, class.degree, per_edge);
            Ok(Program::new(&kernel, class.degree, isa, ahead))
        };
        let programs = layout.classes().iter().map(program);
        Ok(Self {
            layout,
            shape,
            schedule,
            isa,
            programs: programs.collect::<Result<_, Error>>()?,
            spare: Mutex::default(),
            store,
            copy: 0,
            form: PhantomData,
        })
    }

    pub fn layout(&self) -> &'a Layout {
        self.layout
    }

    pub fn shape(&self) -> &'a Shape {
        self.shape
    }

    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// Runs a `task` that moves these messages.
    fn run<T: Task>(&self, task: T) -> T::Output {
        if F::IS_LONG {
            self.isa.run_plain(task)
        } else {
            self.isa.run(F::words(self.shape), task)
        }
    }

    /// Sets every message to this one.
    pub fn fill(&mut self, message: &[f32]) {
        let words = F::words(self.shape);
        let messages = self.store.weights().par_chunks_exact_mut(words);
        messages.for_each(|stored| store_message(message, stored));
    }

    /// Gives each table of every message uniformly random weights with a sum of 1, before any sweep. It takes the
    /// streams of `seed` from 1 on.
    pub fn randomise(&mut self, seed: u64) {
        let (shape, words) = (self.shape, F::words(self.shape));
        let per_edge = self.schedule.per_edge() * words;
        let draw = |(run, edges): (usize, &mut [f32])| {
            let (mut rng, mut message) = (stream(seed, 1 + run as u64), vec![0.0; shape.len()]);
            for edge in edges.chunks_exact_mut(per_edge) {
                for stored in edge.chunks_exact_mut(words).take(2) {
                    for table in &shape.tables {
                        let weights = &mut message[table.entries.clone()];
                        weights.fill_with(|| 1.0 - rng.random::<f32>());
                        let total: f32 = weights.iter().sum();
                        weights.iter_mut().for_each(|weight| *weight /= total);
                    }
                    store_message(&message, stored);
                }
            }
        };
        let runs = self.store.weights().par_chunks_mut(STREAM_EDGES * per_edge);
        runs.enumerate().for_each(draw);
    }

    /// The words of the current messages from the first and the second end of an edge.
    pub fn messages_of(&self, edge: usize) -> [&[f32]; 2] {
        let position = |end| self.schedule.per_edge() * edge + self.within_edge(end);
        // SAFETY: only sweeps write messages, and each borrows the network for itself.
        [0, 1].map(|end| unsafe { self.store.message(position(end)) })
    }

    /// Where the current message from one `end`, 0 or 1, stands among those of its edge.
    #[inline(always)]
    fn within_edge(&self, end: usize) -> usize {
        match (end, self.schedule) {
            (0, Schedule::InPlace) => 0,
            (0, Schedule::Synchronous) => 2 * self.copy as usize,
            _ => 1,
        }
    }

    /// Updates the messages from some `blocks` of one colour, `chunk` of them at a time on each thread.
    ///
    /// `updates` has one for each chunk. Their outputs come back in the same order.
    pub fn sweep<U: Update<Output: Send, Form = F> + Send>(
        &mut self,
        blocks: Range<usize>,
        chunk: usize,
        updates: impl IndexedParallelIterator<Item = U>,
    ) -> Vec<U::Output> {
        let network = &*self;
        let colours = network.layout.colours();
        let colour = &colours[colours.partition_point(|colour| colour.end <= blocks.start)];
        assert!(blocks.end <= colour.end);
        let length = network.shape.len();
        let spare = || network.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let fresh = || Workspace::new(&network.programs, network.layout.highest_degree());
        let sweep = |(blocks, update)| {
            let used = spare().pop();
            let mut workspace = used.unwrap_or_else(fresh);
            let output = network.run(Sweep {
                route: OneColour { network, blocks },
                update,
                source: network.store.span(),
                target: network.store.span(),
                length,
                workspace: &mut workspace,
            });
            spare().push(workspace);
            output
        };
        let chunks = network.layout.blocks()[blocks].par_chunks(chunk);
        // A thread that took several chunks at once would leave the others idle at the end.
        chunks.zip_eq(updates).with_max_len(1).map(sweep).collect()
    }

    /// Ends an iteration of the synchronous schedule, once every colour has been swept.
    pub fn advance(&mut self) {
        self.copy ^= 1;
    }

    /// The current message from a half-edge's node.
    #[cfg(test)]
    pub fn message(&self, half_edge: u32) -> Vec<f64> {
        let weights = self.messages_of(half_edge as usize / 2)[half_edge as usize % 2];
        let weights = match F::IS_PACKED {
            true => super::packing::unpack_message(weights),
            false => weights.to_vec(),
        };
        weights.into_iter().map(f64::from).collect()
    }
}

/// Some blocks of one colour, of a network that is borrowed for their sweep alone.
struct OneColour<'a, F> {
    network: &'a Network<'a, F>,
    blocks: &'a [Block],
}

// SAFETY: the layout's half-edges are those of the store's edges. Only blocks of this colour run now, each on one
// thread, and no two of them share an edge.
unsafe impl<F: Form> Route for OneColour<'_, F> {
    #[inline(always)]
    fn blocks(&self) -> usize {
        self.blocks.len()
    }

    #[inline(always)]
    fn degree(&self, block: usize) -> usize {
        self.network.layout.class(&self.blocks[block]).degree
    }

    #[inline(always)]
    fn program(&self, block: usize) -> &Program {
        &self.network.programs[self.blocks[block].class as usize]
    }

    #[inline(always)]
    fn locate<S: Simd>(
        &self,
        simd: S,
        block: usize,
        edges: &mut [EdgePlaces],
        ahead: &mut [Places],
    ) {
        let Network { schedule, copy, .. } = *self.network;
        let span = self.network.store.span();
        let rows = self.network.layout.links(&self.blocks[block]);
        for (edge, links) in edges[..rows.len()].iter_mut().zip(rows) {
            let links = Indices::load_array_ref(simd, links);
            edge.incoming = span.places(schedule.positions(links ^ 1, copy));
            edge.old = span.places(schedule.positions(links, copy));
            edge.new = span.places(schedule.positions(links, copy ^ 1));
            edge.answer = span.places(schedule.positions(links ^ 1, copy ^ 1));
        }
        prefetch(self.network.layout.links_ahead(&self.blocks[block]));
        let lead = LEAD_WEIGHTS >> self.network.shape.len().trailing_zeros();
        let far = &self.blocks[(block + lead).min(self.blocks.len() - 1)];
        prefetch_at(std::ptr::from_ref(far).wrapping_add(BLOCKS_AHEAD));
        for (ahead, links) in ahead.iter_mut().zip(self.network.layout.links(far)) {
            let edges = Indices::load_array_ref(simd, links) >> 1;
            *ahead = span.places(edges * schedule.per_edge() as u32);
        }
    }

    #[inline(always)]
    fn keep_in_range<S: Simd>(&self, simd: S, block: usize, registers: &mut [Register]) {
        let program = self.program(block);
        program.keep_in_range(simd, self.network.shape, registers);
    }
}
