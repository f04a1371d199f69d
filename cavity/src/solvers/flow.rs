//! A minimum cut, by Dinic's method.

use super::allowance::Allowance;
use crate::control::Cancelled;

/// The capacity of an arc that no cut takes. It is more than all costs together.
pub(crate) const UNCUT: i64 = i64::MAX / 4;

/// Each arc is followed by its reverse, and has its head and what is left of its capacity.
pub(crate) struct Flow {
    arcs: Vec<(usize, i64)>,
    leaving: Vec<Vec<usize>>,
}

impl Flow {
    pub fn new(vertices: usize) -> Self {
        Self {
            arcs: Vec::new(),
            leaving: vec![Vec::new(); vertices],
        }
    }

    pub fn add(&mut self, from: usize, to: usize, capacity: i64) {
        for (tail, head, left) in [(from, to, capacity), (to, from, 0)] {
            self.leaving[tail].push(self.arcs.len());
            self.arcs.push((head, left));
        }
    }

    /// For each vertex, whether it is on the side of the `source`, unless the work ends first. Every path to the `sink`
    /// must have an arc that can be cut.
    pub fn cut(
        mut self,
        source: usize,
        sink: usize,
        allowance: Allowance,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        let mut work = 0;
        loop {
            let distances = self.distances(source);
            if distances[sink] == usize::MAX {
                return Ok(Some(
                    distances
                        .iter()
                        .map(|&distance| distance < usize::MAX)
                        .collect(),
                ));
            }
            work += 2 * self.arcs.len() as u64;
            // Each vertex goes through its arcs once, while shortest paths are filled one after another.
            let (mut tried, mut path) = (vec![0; distances.len()], Vec::<usize>::new());
            loop {
                let vertex = path.last().map_or(source, |&arc| self.arcs[arc].0);
                if vertex == sink {
                    let least = path.iter().map(|&arc| self.arcs[arc].1).min().unwrap_or(0);
                    work += 2 * path.len() as u64;
                    for arc in path.drain(..) {
                        self.arcs[arc].1 -= least;
                        self.arcs[arc ^ 1].1 += least;
                    }
                    if allowance.ends_at(work)? {
                        return Ok(None);
                    }
                } else if let Some(&arc) = self.leaving[vertex].get(tried[vertex]) {
                    match self.arcs[arc] {
                        (head, 1..) if distances[head] == distances[vertex] + 1 => path.push(arc),
                        _ => tried[vertex] += 1,
                    }
                } else if let Some(arc) = path.pop() {
                    tried[self.arcs[arc ^ 1].0] += 1;
                } else {
                    break;
                }
            }
        }
    }

    /// From the `source`, along the arcs that have room.
    fn distances(&self, source: usize) -> Vec<usize> {
        let (mut distances, mut queue, mut next) =
            (vec![usize::MAX; self.leaving.len()], vec![source], 0);
        distances[source] = 0;
        while let Some(&vertex) = queue.get(next) {
            for (head, left) in self.leaving[vertex].iter().map(|&arc| self.arcs[arc]) {
                if left > 0 && distances[head] == usize::MAX {
                    distances[head] = distances[vertex] + 1;
                    queue.push(head);
                }
            }
            next += 1;
        }
        distances
    }
}
