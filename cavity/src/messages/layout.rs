//! Arranges a graph's nodes in blocks that one vector instruction updates at once.
//!
//! The graph is coloured so that no edge joins two nodes of one colour. Nodes of a colour then touch disjoint
//! edges, so they can be updated in any order, on any number of threads, with one result.

use std::ops::Range;

use takeover_graph::Graph;

use crate::model::class::{Class, Classes};

/// The nodes in a block, and so the lanes of a vector: as many as AVX-512 has for `f32`.
pub(crate) const LANES: usize = 16;

/// The most colours that the nodes of one class are expected to take.
const TYPICAL_COLOURS: usize = 9;

/// How far [`Layout::rows_ahead`] looks: beyond the blocks whose messages a sweep fetches.
const ROWS_AHEAD: usize = 32;

/// The rows of links in a window. Its short messages fit the second-level cache. Smaller windows are more, and each
/// takes an entry of the processor's table of pages.
const WINDOW_ROWS: usize = 256;

/// Up to 16 nodes of one colour and class. Spare lanes repeat the last node.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub nodes: [u32; LANES],
    /// The lanes that hold a node of their own.
    pub filled: u16,
    /// The index of the nodes' class in [`Layout::classes`].
    pub class: u32,
    /// Where the block's rows start in [`Layout::links`].
    first_link: u32,
    /// A node's edges to lower colours, of which it is the second end, come first. Its nodes have at least and at most
    /// so many.
    pub second_ends: [u32; 2],
}

impl Block {
    /// `values` with that of the last node in the spare lanes, which must do exactly what it does.
    pub fn padded<T: Copy>(&self, values: [T; LANES]) -> [T; LANES] {
        let last = self.filled.ilog2() as usize;
        std::array::from_fn(|lane| values[lane.min(last)])
    }
}

/// Edge `k` has the half-edges `2k`, at its end of lower colour, and `2k + 1`. Isolated nodes are in no block.
///
/// The fields are private because the sweep's safety rests on them.
#[derive(Debug)]
pub(crate) struct Layout {
    blocks: Vec<Block>,
    /// The blocks of each colour.
    colours: Vec<Range<usize>>,
    classes: Vec<Class>,
    edges: usize,
    /// For each block and each of its nodes' edges in turn, the half-edges at those nodes.
    links: Vec<[u32; LANES]>,
}

impl Layout {
    /// `classes` must be those of `graph`.
    pub fn new(graph: &Graph, classes: &Classes) -> Self {
        Self::arrange(graph, classes, false)
    }

    /// The same, where most rows of a block hold first ends only, or second ends only. The parts of a colour are then
    /// no longer alike, which unsettles a filter that answers each in turn.
    pub fn by_ends(graph: &Graph, classes: &Classes) -> Self {
        Self::arrange(graph, classes, true)
    }

    fn arrange(graph: &Graph, classes: &Classes, by_ends: bool) -> Self {
        let colour = colouring(graph);
        let isolated = classes.list().filter(|class| class.degree == 0).count();
        let degree = |node: u32| graph.degree(node as usize);
        assert!(
            (0..graph.node_count()).all(|node| classes.class(node).degree == graph.degree(node))
        );
        let key = |&node: &u32| (colour[node as usize], classes.index(node as usize));
        let mut order: Vec<u32> = (0..graph.node_count() as u32)
            .filter(|&node| degree(node) > 0)
            .collect();
        let count_earlier = |node: usize| {
            let is_earlier = |&&other: &&u32| colour[other as usize] < colour[node];
            graph.neighbours(node).iter().filter(is_earlier).count() as u32
        };
        let second_ends = Vec::from_iter((0..graph.node_count()).map(count_earlier));
        order.sort_by_cached_key(|node| (key(node), by_ends.then(|| second_ends[*node as usize])));

        let (mut blocks, mut rows) = (Vec::new(), 0);
        let mut colours: Vec<Range<usize>> = Vec::new();
        let alike = order.chunk_by(|a, b| key(a) == key(b));
        for group in alike.flat_map(|nodes| nodes.chunks(LANES)) {
            let (colour, class) = key(&group[0]);
            let nodes: [u32; LANES] = std::array::from_fn(|lane| group[lane.min(group.len() - 1)]);
            let counts = nodes.map(|node| second_ends[node as usize]);
            colours.resize(colour as usize + 1, blocks.len()..blocks.len());
            colours[colour as usize].end += 1;
            blocks.push(Block {
                nodes,
                filled: u16::MAX >> (LANES - group.len()),
                class: (class - isolated) as u32,
                first_link: rows as u32,
                second_ends: [u32::min, u32::max]
                    .map(|pick| counts.into_iter().fold(counts[0], pick)),
            });
            rows += degree(group[0]);
        }
        let mut layout = Self {
            blocks,
            colours,
            classes: classes.list().skip(isolated).collect(),
            edges: graph.edge_count(),
            links: vec![[0; LANES]; rows],
        };
        layout.number_edges(graph, &second_ends);
        layout
    }

    /// Fills in the links.
    ///
    /// Edges are numbered by the window of rows that holds their second end, and within it in the order of their first
    /// ends. On a large graph a sweep then meets them in one window at a time, or in one sequence for each window, and
    /// never all over the memory.
    fn number_edges(&mut self, graph: &Graph, second_ends: &[u32]) {
        let seated = || {
            self.blocks.iter().flat_map(|block| {
                let first = LANES as u32 * block.first_link;
                lanes_of(block.filled)
                    .map(move |lane| (block.nodes[lane] as usize, first + lane as u32))
            })
        };
        // For each node: where its first link stands, and where its next.
        let mut places = vec![[0; 2]; graph.node_count()];
        let window_of = |first: u32| first as usize / (LANES * WINDOW_ROWS);
        let mut next_edge = vec![0; self.links.len() / WINDOW_ROWS + 2];
        for (node, first) in seated() {
            places[node] = [first; 2];
            next_edge[window_of(first) + 1] += second_ends[node];
        }
        for window in 1..next_edge.len() {
            next_edge[window] += next_edge[window - 1];
        }

        let links = self.links.as_flattened_mut();
        // Blocks go by colour, so of two neighbours the later one has its first link later.
        for (node, first) in seated() {
            for &other in graph.neighbours(node) {
                let [others_first, _] = places[other as usize];
                if others_first > first {
                    let edge = &mut next_edge[window_of(others_first)];
                    for (end, node) in [(0, node), (1, other as usize)] {
                        links[places[node][1] as usize] = 2 * *edge + end;
                        places[node][1] += LANES as u32;
                    }
                    *edge += 1;
                }
            }
        }
        for block in self.blocks.iter().filter(|block| block.filled != u16::MAX) {
            for row in self.rows(block) {
                self.links[row] = block.padded(self.links[row]);
            }
        }
    }

    pub fn edges(&self) -> usize {
        self.edges
    }

    /// All blocks, colour by colour.
    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Where the blocks of each colour stand among all.
    pub fn colours(&self) -> &[Range<usize>] {
        &self.colours
    }

    /// The classes of the nodes that have neighbours, by ascending degree.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn highest_degree(&self) -> usize {
        self.classes.last().map_or(0, |class| class.degree)
    }

    #[inline(always)]
    pub fn class(&self, block: &Block) -> &Class {
        &self.classes[block.class as usize]
    }

    /// For each edge of the block's nodes in turn, the half-edges at those nodes.
    #[inline(always)]
    pub fn links(&self, block: &Block) -> &[[u32; LANES]] {
        &self.links[self.rows(block)]
    }

    /// Where those stand among the rows of all blocks.
    #[inline(always)]
    pub fn rows(&self, block: &Block) -> Range<usize> {
        let first = block.first_link as usize;
        first..first + self.class(block).degree
    }

    /// As many rows as the block has, so far on that there is time to fetch them. Among all the messages that pass
    /// through the cache, the processor does not notice this slow stream.
    #[inline(always)]
    pub fn rows_ahead(&self, block: &Block) -> Range<usize> {
        let Range { start, end } = self.rows(block);
        (start + ROWS_AHEAD).min(self.links.len())..(end + ROWS_AHEAD).min(self.links.len())
    }

    /// The links in those.
    #[inline(always)]
    pub fn links_ahead(&self, block: &Block) -> &[[u32; LANES]] {
        &self.links[self.rows_ahead(block)]
    }

    /// For each row of links, the *seats* at their other ends: a node's block times 16, plus its lane.
    pub fn seats_across(&self) -> Vec<[u32; LANES]> {
        self.across(|block, _| block)
    }

    /// For each row of links, where the opposite links stand: their row times 16, plus their lane.
    pub fn links_across(&self) -> Vec<[u32; LANES]> {
        self.across(|_, row| row)
    }

    /// For each link, `index(block, row)` times 16 plus the lane, of the opposite link.
    fn across(&self, index: impl Fn(usize, usize) -> usize) -> Vec<[u32; LANES]> {
        let mut found = vec![0; 2 * self.edges];
        for (at, block) in self.blocks.iter().enumerate() {
            for row in self.rows(block) {
                for lane in lanes_of(block.filled) {
                    found[self.links[row][lane] as usize] = (LANES * index(at, row) + lane) as u32;
                }
            }
        }
        let across = |links: &[u32; LANES]| links.map(|link| found[link as usize ^ 1]);
        self.links.iter().map(across).collect()
    }

    /// The node in a seat.
    #[inline(always)]
    pub fn node_in(&self, seat: u32) -> u32 {
        self.blocks[seat as usize / LANES].nodes[seat as usize % LANES]
    }

    /// The half-edge of each (node, neighbour).
    #[cfg(test)]
    pub fn half_edges(&self) -> std::collections::HashMap<(u32, u32), u32> {
        let (mut found, seats) = (std::collections::HashMap::new(), self.seats_across());
        for block in &self.blocks {
            for row in self.rows(block) {
                for lane in lanes_of(block.filled) {
                    let ends = (block.nodes[lane], self.node_in(seats[row][lane]));
                    found.insert(ends, self.links[row][lane]);
                }
            }
        }
        found
    }

    /// An upper estimate of the blocks that `count` nodes of one class fill: each colour may leave one part empty.
    pub fn blocks_for(degree: usize, count: usize) -> usize {
        (count / LANES + (degree + 1).min(TYPICAL_COLOURS)).min(count)
    }
}

/// Gives each node the lowest colour that its earlier neighbours leave free.
pub(crate) fn colouring(graph: &Graph) -> Vec<u16> {
    let mut colour = vec![0u16; graph.node_count()];
    let mut taken = Vec::new();
    for node in 0..graph.node_count() {
        taken.clear();
        taken.resize(graph.degree(node) + 1, false);
        for &other in graph
            .neighbours(node)
            .iter()
            .take_while(|&&other| (other as usize) < node)
        {
            if let Some(taken) = taken.get_mut(colour[other as usize] as usize) {
                *taken = true;
            }
        }
        colour[node] = taken.iter().take_while(|&&taken| taken).count() as u16;
    }
    colour
}

/// The lanes whose bit is set.
pub(crate) fn lanes_of(mut mask: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::rule::Rule;
    use crate::model::samples::uneven_graph;

    #[test]
    fn over_many_windows_each_edge_has_its_own_two_half_edges() {
        let graph = uneven_graph(8000, 1);
        let class = |node| Class::new(Rule::default(), graph.degree(node));
        let classes = Classes::from_fn(graph.node_count(), class);
        for layout in [
            Layout::new(&graph, &classes),
            Layout::by_ends(&graph, &classes),
        ] {
            assert!(layout.links.len() > 3 * WINDOW_ROWS);
            let (half_edges, colour) = (layout.half_edges(), colouring(&graph));
            let mut edges = Vec::new();
            for (a, b) in graph.edges() {
                let (first, second) = match colour[a as usize] < colour[b as usize] {
                    true => (half_edges[&(a, b)], half_edges[&(b, a)]),
                    false => (half_edges[&(b, a)], half_edges[&(a, b)]),
                };
                assert!(first % 2 == 0 && second == first + 1);
                edges.push(first as usize / 2);
            }
            edges.sort_unstable();
            assert!(edges.into_iter().eq(0..layout.edges()));
        }
    }
}
