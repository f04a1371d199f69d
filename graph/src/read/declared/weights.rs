//! Which attribute of the edges holds their weights.
//!
//! One attribute serves the whole file. Gephi leaves out a `weight` of 1, so the `value` of such
//! an edge must not stand in for it.

use crate::cells::value::{is_gap, is_numeric, is_zero};
use crate::error::{GraphError, Result, excerpt};
use crate::memory;
use crate::read::draft::{Direction, Draft};
use crate::read::options::ReadOptions;

/// The most attributes that a message lists.
const LISTED: usize = 12;

/// How well an attribute fits the weights, as in [`ReadOptions::weight_rank`].
type Rank = u8;

/// Whether `word` is empty or such as `NaN`. A dash may as well mean that there is no edge.
fn is_missing(word: &str) -> bool {
    word.is_empty() || (is_gap(word) && word.contains(char::is_alphabetic))
}

/// An edge that waits for the end of its file, which may yet bring a better attribute.
struct Edge {
    ends: (u32, u32),
    direction: Direction,
    weight: Option<f64>,
}

/// The best offer for the open edge.
struct Offer {
    rank: Rank,
    /// Of `weight` and `Weight` on one edge, the one that is spelt as it was asked for wins.
    is_inexact: bool,
    is_timed: bool,
    /// One, or one for each time.
    words: Vec<String>,
}

/// The edges of a file whose edges have attributes.
#[derive(Default)]
pub(in crate::read) struct Attributed {
    options: ReadOptions,
    edges: Vec<(Edge, Rank)>,
    open: Option<Offer>,
    /// The rank of the best attribute so far, with its default and the first fault in its values.
    best: Option<Rank>,
    default: Option<f64>,
    fault: Option<GraphError>,
    has_timed_weights: bool,
    /// The other attributes, and whether each could be the weights.
    others: Vec<(String, bool)>,
}

impl Attributed {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            ..Self::default()
        }
    }

    fn rank(&self, title: &str) -> Option<Rank> {
        self.options.weight_rank(title).map(|rank| rank as Rank)
    }

    /// Notes that an attribute of this rank has a value, and tells whether it is the best so far.
    fn compete(&mut self, rank: Rank) -> bool {
        if self.best.is_none_or(|best| rank < best) {
            (self.best, self.default, self.fault) = (Some(rank), None, None);
            self.has_timed_weights = false;
        }
        self.best == Some(rank)
    }

    /// Takes the default that the file declares for the attribute `title`.
    pub fn set_default(&mut self, draft: &mut Draft, title: &str, word: &str) {
        let rank = self.rank(title).filter(|_| !is_missing(word));
        // A default of 0 is a placeholder, and no reason to drop an edge from a plain graph.
        if rank.is_some_and(|rank| self.compete(rank)) && draft.wants_weights() {
            match draft.weigh(Some(word)) {
                Ok(weight) => self.default = weight,
                Err(fault) => self.fault = Some(fault.within("the default of the weights")),
            }
        }
    }

    /// Takes an attribute of the open edge. A mark such as `NaN` is no value.
    pub fn offer(&mut self, title: &str, word: &str) {
        self.offer_in_time(title, word, false);
    }

    /// Takes a weight that has no title, such as the third item of a list.
    pub fn offer_untitled(&mut self, word: &str) {
        let title = self.options.weight_name().unwrap_or("weight").to_owned();
        self.offer(&title, word);
    }

    /// As [`offer`](Self::offer). Values that hold for a time outrank one that holds always.
    pub fn offer_in_time(&mut self, title: &str, word: &str, is_timed: bool) {
        let word = word.trim();
        if is_missing(word) {
            return;
        }
        let Some(rank) = self.rank(title) else {
            return self.note_other(title, word);
        };
        let is_inexact = match self.options.weight_name() {
            Some(name) => name != title,
            None => title.contains(char::is_uppercase),
        };
        let order = (rank, !is_timed, is_inexact);
        let order_of = |open: &Offer| (open.rank, !open.is_timed, open.is_inexact);
        match &mut self.open {
            Some(open) if is_timed && order_of(open) == order => open.words.push(word.into()),
            Some(open) if order_of(open) <= order => {}
            open => {
                *open = Some(Offer {
                    rank,
                    is_inexact,
                    is_timed,
                    words: vec![word.into()],
                });
            }
        }
    }

    fn note_other(&mut self, title: &str, word: &str) {
        if self.options.weights.is_none() || self.best.is_some() {
            return;
        }
        let is_number = is_numeric(word) && !["id", "key"].contains(&title);
        match self.others.iter().position(|(other, _)| other == title) {
            Some(place) => self.others[place].1 &= is_number,
            None if self.others.len() < LISTED => self.others.push((title.into(), is_number)),
            None => {}
        }
    }

    /// Ends the open edge. `locate` tells where it stands, should its weight be at fault.
    pub fn end_edge(
        &mut self,
        draft: &mut Draft,
        ends: (u32, u32),
        direction: Direction,
        locate: impl Fn(GraphError) -> GraphError,
    ) -> Result<()> {
        let edge = |weight| Edge {
            ends,
            direction,
            weight,
        };
        let Some(mut offer) = self.open.take().filter(|offer| self.compete(offer.rank)) else {
            return memory::push(&mut self.edges, (edge(None), Rank::MAX));
        };
        // The weights of an edge in time add up as repeats do, and the edge is there if any is not 0.
        offer.words.sort_by_key(|word| is_zero(word));
        let terms = match draft.wants_weights() {
            true => offer.words.partition_point(|word| !is_zero(word)).max(1),
            false => 1,
        };
        self.has_timed_weights |= terms > 1;
        for word in &offer.words[..terms] {
            let weight = draft.weigh(Some(word)).unwrap_or_else(|fault| {
                self.fault.get_or_insert_with(|| locate(fault));
                None
            });
            memory::push(&mut self.edges, (edge(weight), offer.rank))?;
        }
        Ok(())
    }

    /// Gives `direction` to the edges that have none of their own.
    pub fn direct(&mut self, direction: Direction) {
        for (edge, _) in &mut self.edges {
            if edge.direction == Direction::Unstated {
                edge.direction = direction;
            }
        }
    }

    pub fn finish(self, draft: &mut Draft) -> Result<()> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        if self.best.is_none() && !self.others.is_empty() {
            return Err(self.no_weights());
        }
        if self.has_timed_weights {
            let remark = "the weights that an edge has at different times added up";
            draft.remarks.push(remark.into());
        }
        self.edges.into_iter().try_for_each(|(edge, rank)| {
            let weight = if Some(rank) == self.best {
                edge.weight
            } else {
                self.default
            };
            draft.add_weighed(edge.ends, edge.direction, weight)
        })
    }

    fn no_weights(&self) -> GraphError {
        let titles: Vec<_> = self
            .others
            .iter()
            .map(|(title, _)| excerpt(title))
            .collect();
        let mut fault = format!(
            "no edge has the weights that were asked for: the edges have {}",
            titles.join(", ")
        );
        let numeric = || self.others.iter().filter(|(_, is_number)| *is_number);
        if numeric().next().is_none() {
            fault += "; read the graph without weights";
        }
        numeric().fold(GraphError::new(fault), |error, (title, _)| {
            error.advise("weights", title, "")
        })
    }
}
