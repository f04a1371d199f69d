//! Edges that wait for the end of their file, since only all of them show how each is meant.

use crate::cells::value::is_gap;
use crate::error::Result;
use crate::memory;
use crate::read::draft::{Direction, Draft};
use crate::read::options::ReadOptions;

pub(in crate::read) struct Edge {
    pub ends: (u32, u32),
    pub direction: Direction,
    pub weight: Option<f64>,
}

/// Whether an undirected edge that is listed from both its ends would weigh twice in each arc.
fn may_count_twice(options: &ReadOptions) -> bool {
    options.directed && options.weights.is_some() && options.step.is_none()
}

/// The edges of a file, on their way to its draft.
#[derive(Default)]
pub(in crate::read) struct Edges {
    are_held: bool,
    held: Vec<Edge>,
}

impl Edges {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            are_held: may_count_twice(options),
            held: Vec::new(),
        }
    }

    pub fn add(&mut self, draft: &mut Draft, edge: Edge) -> Result<()> {
        match self.are_held {
            true => memory::push(&mut self.held, edge),
            false => draft.add_weighed(edge.ends, edge.direction, edge.weight),
        }
    }

    /// Adds an edge with the weight in `word`, where a mark such as `NaN` stands for none.
    pub fn add_written(
        &mut self,
        draft: &mut Draft,
        ends: (u32, u32),
        direction: Direction,
        word: Option<&str>,
    ) -> Result<()> {
        let weight = draft.weigh(word.filter(|word| !is_gap(word)))?;
        self.add(
            draft,
            Edge {
                ends,
                direction,
                weight,
            },
        )
    }

    /// Hands over what was held. Undirected edges that are all listed both ways with the same
    /// weight count once, as they do when directions are not wanted.
    pub fn finish(self, draft: &mut Draft) -> Result<()> {
        let is_mirrored = self.is_mirrored()?;
        if is_mirrored {
            let remark = "each undirected edge is listed both ways, and counts once";
            draft.remarks.push(remark.into());
        }
        self.held.into_iter().try_for_each(|edge| {
            let direction = match edge.direction {
                Direction::BothWays if is_mirrored => Direction::Unstated,
                direction => direction,
            };
            draft.add_weighed(edge.ends, direction, edge.weight)
        })
    }

    fn is_mirrored(&self) -> Result<bool> {
        let mut halves = [Vec::new(), Vec::new()];
        for edge in &self.held {
            let ((a, b), weight) = (edge.ends, edge.weight.unwrap_or(1.0));
            if edge.direction == Direction::BothWays && a != b && weight != 0.0 {
                let entry = (a.min(b), a.max(b), weight.to_bits());
                memory::push(&mut halves[usize::from(a < b)], entry)?;
            }
        }
        halves.iter_mut().for_each(|half| half.sort_unstable());
        Ok(!halves[0].is_empty() && halves[0] == halves[1])
    }
}
