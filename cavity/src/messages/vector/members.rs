//! The messages of a population, and the route of a sweep that makes new members from old ones.

use fearless_simd::prelude::*;

use super::isa::Isa;
use super::lanes::Indices;
use super::program::Program;
use super::store::{Ahead, Places, Span, Store};
use super::sweep::{EdgePlaces, Route, Sweep, Update, Workspace};
use crate::control::Error;
use crate::messages::kernel::{Kernel, Wiring};
use crate::messages::layout::LANES;
use crate::messages::shape::Shape;
use crate::model::class::Class;

/// A population of messages.
pub(crate) struct Members {
    store: Store,
    length: usize,
}

impl Members {
    /// `count` messages of `length` zeros.
    pub fn new(count: usize, length: usize) -> Result<Self, Error> {
        let store = Store::new(count, length)?;
        Ok(Self { store, length })
    }

    /// All members, one after the other.
    pub fn weights(&mut self) -> &mut [f32] {
        self.store.weights()
    }
}

/// The cavity recursion: 16 new members at once, each from d − 1 old ones.
pub(crate) struct Recursion {
    program: Program,
    degree: usize,
    length: usize,
    isa: Isa,
}

impl Recursion {
    /// For populations of the size of `members`.
    pub fn new(class: Class, shape: &Shape, members: &Members, isa: Isa) -> Result<Self, Error> {
        let kernel = Kernel::new(class, shape, Wiring::Cavity)?;
        let ahead = Ahead::in_store(&members.store, class.degree, 1);
        Ok(Self {
            program: Program::new(&kernel, class.degree, isa, ahead),
            degree: class.degree,
            length: shape.len(),
            isa,
        })
    }

    /// Fills `new` with members, in blocks of 16, which `update` sends over edge 0.
    ///
    /// Each block has d rows of `picks` from `old`. The kernel reads all but the last, which is left to `update`.
    pub fn sweep<U: Update>(
        &self,
        old: &Members,
        picks: &[[u32; LANES]],
        new: &mut [f32],
        update: U,
    ) -> U::Output {
        let blocks = picks.len() / self.degree;
        let highest = picks.as_flattened().iter().fold(0, |a, &b| b.max(a));
        assert!((highest as usize) < old.store.len() && old.length == self.length);
        assert!(new.len() == blocks * LANES * self.length && u32::try_from(new.len()).is_ok());
        let source = old.store.span();
        let sweep = Sweep {
            route: Picks {
                recursion: self,
                picks,
                blocks,
                source,
            },
            update,
            source,
            target: Span::of(new, self.length),
            length: self.length,
            workspace: &mut Workspace::new(std::slice::from_ref(&self.program), self.degree),
        };
        self.isa.run(self.length, sweep)
    }
}

struct Picks<'a> {
    recursion: &'a Recursion,
    picks: &'a [[u32; LANES]],
    blocks: usize,
    source: Span<'a>,
}

// SAFETY: `Recursion::sweep` checked the picks and the length of the target, which it alone has borrowed. Nothing
// writes the old members while they are borrowed. The places that are left at 0 lie in the target, too.
unsafe impl Route for Picks<'_> {
    #[inline(always)]
    fn blocks(&self) -> usize {
        self.blocks
    }

    #[inline(always)]
    fn degree(&self, _: usize) -> usize {
        self.recursion.degree
    }

    #[inline(always)]
    fn program(&self, _: usize) -> &Program {
        &self.recursion.program
    }

    #[inline(always)]
    fn locate<S: Simd>(
        &self,
        simd: S,
        block: usize,
        edges: &mut [EdgePlaces],
        ahead: &mut [Places],
    ) {
        let degree = self.recursion.degree;
        for (edge, picks) in edges.iter_mut().zip(&self.picks[block * degree..]) {
            edge.incoming = self.source.places(Indices::load_array_ref(simd, picks));
        }
        for (ahead, edge) in ahead.iter_mut().zip(&*edges) {
            *ahead = edge.incoming;
        }
        let in_order = Indices::from_fn(simd, |lane| lane as u32) + (block * LANES) as u32;
        edges[0].new = self.source.places(in_order);
    }
}
