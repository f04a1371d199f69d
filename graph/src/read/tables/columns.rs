//! Which two columns of a list hold the nodes.
//!
//! The two ends of an edge are drawn from one population, and yet seldom equal. A time, a row's
//! number or a weight that happens to share values with the nodes equals them as often as chance
//! has it. So the first two columns are compared with their best rival in kinship and in loops.

use std::borrow::Cow;

use super::survey::{Column, Kind, Pair, Survey};
use super::vocabulary::{
    is_attribute_word, is_key_word, is_node_word, is_other_word, is_weight_word, paired_columns,
};
use crate::cells::Row;
use crate::cells::value::is_gap;
use crate::error::{GraphError, Result};

/// The most columns that are compared.
const MOST_COLUMNS: usize = 8;

/// The kinship from which two columns may be one population. The parents and the children of a
/// tree have about 0.4. Less would refuse more lists whose weights are small whole numbers.
const KIN: f64 = 0.2;

/// Columns without a loop are related if chance would give them this many. It errs once in e⁴.
const TELLING_LOOPS: f64 = 4.0;

/// Where one column has this many times the values of another, it is of another sort.
const UNLIKE: usize = 4;

/// Larger numbers seldom name a node and give a weight as well.
const LARGEST_RATING: u64 = 100;

const YEARS: std::ops::Range<u64> = 1800..2100;

enum Verdict {
    Sure([usize; 2]),
    Either([usize; 2], [usize; 2]),
}

struct Judge<'a> {
    survey: &'a Survey<'a>,
    columns: Vec<Column<'a>>,
    header: Option<&'a Row<'a>>,
    /// The row that a message shows.
    example: &'a Row<'a>,
    is_spaced: bool,
}

/// The columns of the nodes, by the `header` if it pairs two, and else by what they hold.
///
/// `is_trusted` says that the user calls the file a list of edges.
pub(super) fn find(
    survey: &Survey,
    header: Option<&Row>,
    example: &Row,
    is_spaced: bool,
    is_trusted: bool,
) -> Result<[usize; 2]> {
    if survey.rows.is_empty() {
        return Ok([0, 1]);
    }
    let judge = Judge {
        survey,
        columns: (0..survey.width().min(MOST_COLUMNS))
            .map(|column| survey.column(column))
            .collect(),
        header,
        example,
        is_spaced,
    };
    let verdict = match judge.by_header() {
        Some(verdict) => verdict,
        None => judge.by_content(is_trusted)?,
    };
    match verdict {
        Verdict::Sure(columns) => Ok(columns),
        Verdict::Either(one, other) => {
            // The pair after a leading column is the commonest of all.
            let next = [1, 2];
            let is_missed = ![one, other].contains(&next)
                && other == [0, 2]
                && one == [0, 1]
                && judge.pair(1, 2).loops == 0
                && judge.pair(1, 2).kinship > 0.0;
            let fault = example.fault("has more than two columns that may hold the nodes");
            let fault = offer(offer(fault, one, ""), other, "");
            Err(if is_missed {
                offer(fault, next, "")
            } else {
                fault
            })
        }
    }
}

/// Adds the advice to take the nodes from `columns`.
pub(super) fn offer(error: GraphError, [a, b]: [usize; 2], case: &'static str) -> GraphError {
    error.advise("columns", format!("{},{}", a + 1, b + 1), case)
}

impl Judge<'_> {
    fn title(&self, column: usize) -> Option<&str> {
        self.header.map(|header| header.cell(column))
    }

    fn pair(&self, a: usize, b: usize) -> Pair {
        self.survey
            .pair([a, b], [&self.columns[a], &self.columns[b]])
    }

    /// Several pairs may give the same nodes by id and by name, or else different networks.
    fn by_header(&self) -> Option<Verdict> {
        let nodes = |pair: [usize; 2]| {
            let [a, b] = pair.map(|column| self.survey.column(column));
            let holds_nodes = |column: &Column| {
                !matches!(column.kind, Kind::Blank | Kind::Measure)
                    && (column.kind != Kind::Time || column.numbers.is_some())
                    && !column
                        .counts
                        .keys()
                        .any(|value| !value.is_empty() && is_gap(value))
            };
            let only_in_b = b
                .counts
                .keys()
                .filter(|value| !a.counts.contains_key(*value));
            (holds_nodes(&a) && holds_nodes(&b)).then(|| (pair, a.distinct() + only_in_b.count()))
        };
        let pairs = paired_columns(self.header?);
        let sound: Vec<_> = pairs
            .iter()
            .take(MOST_COLUMNS)
            .copied()
            .filter_map(nodes)
            .collect();
        let &(first, count) = sound.first()?;
        // A pair with far fewer values gives a class of the nodes.
        let finer = sound.iter().find(|&&(_, other)| 10 * other > 11 * count);
        // `user,mention,tag1,tag2` has two pairs, and titles that tell only one.
        let has_leaders = first[0] > 1 && !pairs.iter().any(|pair| pair[0] < 2) && {
            let leaders = self.pair(0, 1);
            let are_kin = self.is_text(&leaders) && leaders.kinship >= KIN && leaders.loops == 0;
            are_kin || self.holds_tags(first[0]) && self.possible().starts_with(&[0, 1])
        };
        Some(match finer {
            _ if has_leaders => Verdict::Either([0, 1], first),
            Some(&(other, _)) if first != [0, 1] => Verdict::Either(first, other),
            _ => Verdict::Sure(first),
        })
    }

    fn by_content(&self, is_trusted: bool) -> Result<Verdict> {
        if let Some(columns) = self.by_shape() {
            return Ok(Verdict::Sure(columns));
        }
        let possible = self.possible();
        let [a, b, ..] = possible[..] else {
            return self.only_two(is_trusted);
        };
        let first = self.pair(a, b);
        if !is_trusted {
            self.check_is_no_table_of_nodes(&first)?;
        }
        let are_nodes = |columns: [usize; 2]| {
            columns
                .iter()
                .all(|&at| self.title(at).is_some_and(is_node_word))
        };
        let is_id = self
            .title(a)
            .is_some_and(|title| title.eq_ignore_ascii_case("id"));
        let is_counter = self.columns[a].is_counter() || (is_id && self.columns[a].is_unique());
        let Some(&c) = possible.get(2).filter(|_| is_id || !are_nodes([a, b])) else {
            return Ok(Verdict::Sure([a, b]));
        };
        if (is_id || is_counter) && are_nodes([b, c]) {
            return Ok(Verdict::Sure([b, c]));
        }
        Ok(match self.rival(&possible) {
            Some(rival) if rival.columns[0] > b && self.opens_a_list(&rival) => {
                Verdict::Sure([a, b])
            }
            Some(rival) if rival.columns[0] > b && self.holds_tags(rival.columns[0]) => {
                match first.kinship < KIN {
                    true => Verdict::Either([a, b], rival.columns),
                    false => Verdict::Sure([a, b]),
                }
            }
            Some(rival) if is_counter => self.against_counter(first, rival, is_id),
            Some(rival) if first.kinship < KIN / 2.0 => self.against_strangers(first, rival)?,
            Some(_) if is_trusted && first.loops == 0 => Verdict::Sure([a, b]),
            Some(rival) => self.against_kin(first, rival)?,
            None if is_counter => self.counter_alone(first, c, is_id),
            None => self.unrivalled(first, c),
        })
    }

    /// Two shapes of list without a header that comparing columns would get wrong.
    fn by_shape(&self) -> Option<[usize; 2]> {
        let rows = &self.survey.rows;
        let is_ragged = rows
            .iter()
            .any(|row| row.cells.len() != rows[0].cells.len());
        // `node layer node layer weight`, where most edges stay within their layer.
        let is_multilayer = || {
            2 * self.pair(1, 3).loops > rows.len()
                && self.pair(0, 2).kinship > 0.0
                && self.columns[1].distinct() < self.columns[2].distinct()
        };
        match self.columns.len() {
            _ if self.header.is_some() => None,
            // The check of the rows' lengths will ask whether this is an adjacency list.
            _ if is_ragged
                && self.columns[0].is_unique()
                && !rows.iter().any(|row| row.cell(0) == row.cell(1))
                && self.pair(0, 1).kinship > 0.0 =>
            {
                Some([0, 1])
            }
            4 | 5 if is_multilayer() => Some([0, 2]),
            _ => None,
        }
    }

    /// The columns that neither their name nor their content rules out.
    fn possible(&self) -> Vec<usize> {
        // Nodes may look like measures or times, as arXiv's numbers do, but then both ends do.
        let has_twin = |at: usize| {
            let twin = at ^ 1;
            at < 2 && self.columns[twin].kind != Kind::Blank && self.pair(at, twin).kinship >= KIN
        };
        let is_possible = |&at: &usize| {
            let is_ruled_out = self
                .title(at)
                .is_some_and(|title| is_other_word(title) || is_weight_word(title));
            match self.columns[at].kind {
                Kind::Blank => false,
                Kind::Whole | Kind::Text => !is_ruled_out,
                Kind::Measure | Kind::Time => !is_ruled_out && has_twin(at),
            }
        };
        (0..self.columns.len()).filter(is_possible).collect()
    }

    /// The first two columns with content, where fewer than two look like nodes.
    fn only_two(&self, is_trusted: bool) -> Result<Verdict> {
        let mut filled = (0..self.columns.len()).filter(|&at| self.columns[at].kind != Kind::Blank);
        let [a, b] = filled.next().zip(filled.next()).map_or([0, 1], Into::into);
        let is_value = |at: usize| match self.columns[at].kind {
            Kind::Measure => true,
            Kind::Time => self.columns[at].numbers.is_none(),
            _ => self.title(at).is_some_and(is_weight_word),
        };
        if is_trusted || self.survey.rows.len() < 3 {
            return Ok(Verdict::Sure([a, b]));
        }
        if (is_value(a) || is_value(b)) && self.pair(a, b).kinship == 0.0 {
            let fault = self
                .example
                .fault("holds measures or times, and no two columns of nodes");
            return Err(offer(fault, [a, b], "if they name nodes after all"));
        }
        self.check_is_no_table_of_nodes(&self.pair(a, b))?;
        Ok(Verdict::Sure([a, b]))
    }

    /// Such a table lies beside the list of edges in many a folder.
    fn check_is_no_table_of_nodes(&self, first: &Pair) -> Result<()> {
        let [a, b] = first.columns;
        let [key, next] = first.columns.map(|column| &self.columns[column]);
        let is_headed = self.title(a).is_some_and(is_key_word)
            && self
                .title(a + 1)
                .is_some_and(|title| is_attribute_word(title) || is_key_word(title));
        let is_numbered = key.kind == Kind::Whole
            && key.is_counter()
            && next.kind == Kind::Text
            && next.is_unique();
        let has_rival = self.rival(&self.possible()).is_some();
        let is_long = self.survey.rows.len() > 3;
        if key.is_unique()
            && first.kinship == 0.0
            && !has_rival
            && (is_headed || is_numbered && is_long)
        {
            let fault = self
                .example
                .fault("is from a table of nodes; name the table of edges");
            return Err(match self.columns.get(b + 1).map(|third| third.kind) {
                Some(Kind::Text) if !is_headed => offer(fault, [b, b + 1], "if this is it"),
                _ => fault,
            });
        }
        Ok(())
    }

    /// The best other pair that is akin, balanced and all but free of loops.
    fn rival(&self, possible: &[usize]) -> Option<Pair> {
        let pairs = possible
            .iter()
            .flat_map(|&a| possible.iter().map(move |&b| [a, b]));
        let is_sound = |pair: &Pair| {
            let [a, b] = pair.columns.map(|column| &self.columns[column]);
            let (few, many) = (
                a.distinct().min(b.distinct()),
                a.distinct().max(b.distinct()),
            );
            let is_text = a.kind == Kind::Text && b.kind == Kind::Text;
            let is_balanced = many <= UNLIKE * few || is_text || !self.survey.is_whole && few > 100;
            let is_related = pair.loops == 0
                || (pair.loops as f64) < pair.chance_loops / 4.0
                || is_text && 10 * pair.loops < a.cells.len();
            pair.kinship >= if is_text { KIN / 2.0 } else { KIN }
                && few > 1
                && is_balanced
                && is_related
        };
        let others = pairs
            .filter(|[a, b]| a < b)
            .skip(1)
            .map(|[a, b]| self.pair(a, b));
        let merit = |pair: &Pair| {
            let [a, b] = pair.columns;
            let is_plausible =
                self.columns[a].kind == Kind::Text || possible.windows(2).any(|two| two == [a, b]);
            pair.kinship
                / if is_plausible { 1.0 } else { 3.0 }
                / if pair.loops == 0 { 1.0 } else { 3.0 }
        };
        // A later pair has to be clearly better, since a weight or a class is often akin by chance.
        let better = |best, next| {
            if merit(&next) > 2.0 * merit(&best) {
                next
            } else {
                best
            }
        };
        let has_counter = |pair: &Pair| {
            pair.columns[0] == possible[0]
                && self.columns[possible[0]].is_counter()
                && !self.is_text(pair)
        };
        others
            .filter(|pair| is_sound(pair) && !has_counter(pair))
            .reduce(better)
    }

    /// Whether the values of `pair` run on to the ends of rows of many lengths, as tags do.
    fn opens_a_list(&self, pair: &Pair) -> bool {
        let (rows, [a, b]) = (&self.survey.rows, pair.columns);
        let is_item =
            |cell: &Cow<str>| !cell.is_empty() && self.columns[a].counts.contains_key(&**cell);
        let runs_on = |row: &Row| row.cells.iter().skip(b + 1).any(is_item);
        let is_ragged = self.survey.widths().any(|width| width != rows[0].width());
        is_ragged && (self.holds_tags(a) || self.is_text(pair) && rows.iter().any(runs_on))
    }

    fn holds_tags(&self, column: usize) -> bool {
        let is_tag = |cell: &str| cell.starts_with('#') || cell.is_empty();
        self.survey.cells(column).all(is_tag)
    }

    fn is_text(&self, pair: &Pair) -> bool {
        pair.columns
            .iter()
            .all(|&column| self.columns[column].kind == Kind::Text)
    }

    /// The first column counts upward: the rows' numbers, or each node of a tree or a ring in turn.
    fn against_counter(&self, first: Pair, rival: Pair, is_id: bool) -> Verdict {
        let is_tree = first.loops == 0 && first.kinship >= KIN;
        let [from, to] = first.columns.map(|column| &self.columns[column].cells);
        let is_path = first.kinship > rival.kinship && from[1..] == to[..to.len() - 1];
        let spares_counter = rival.columns[0] != first.columns[0];
        if spares_counter && (!is_tree || 2.0 * first.kinship <= rival.kinship || is_id) {
            Verdict::Sure(rival.columns)
        } else if is_tree && spares_counter && (is_path || rival.repeats > 0) {
            Verdict::Sure(first.columns)
        } else {
            Verdict::Either(first.columns, rival.columns)
        }
    }

    /// As before, but the next two columns are not akin: the two modes of a network, or a star.
    fn counter_alone(&self, first: Pair, third: usize, is_id: bool) -> Verdict {
        let [a, b] = first.columns;
        let next = self.pair(b, third);
        let is_tree = first.loops == 0 && first.kinship >= 1.5 * KIN;
        let is_flawed = next.loops > 0 && next.kinship < KIN;
        if (self.columns[a].kind == Kind::Whole && self.is_text(&next))
            || (is_id && first.loops > 0)
        {
            Verdict::Sure(next.columns)
        } else if is_tree || is_flawed || self.columns[third].distinct() == 1 && first.loops == 0 {
            Verdict::Sure(first.columns)
        } else {
            Verdict::Either(first.columns, next.columns)
        }
    }

    /// The first two columns share no values: two modes, or else one of them holds no nodes.
    fn against_strangers(&self, first: Pair, rival: Pair) -> Result<Verdict> {
        let leader = &self.columns[first.columns[0]];
        let texts = self
            .columns
            .iter()
            .filter(|column| column.kind == Kind::Text)
            .count();
        if self.is_spaced
            && self.header.is_none()
            && self.is_text(&rival)
            && leader.kind == Kind::Text
            && texts > 3
        {
            return Err(self
                .example
                .fault("seems to hold names with spaces; quote names, or put tabs between them"));
        }
        let are_apart = rival.columns[0] > first.columns[1];
        let is_clock =
            leader.is_sorted() && (leader.ticks() || first.repeats > 0 && leader.distinct() > 1);
        let is_few = 2 * leader.distinct() <= self.columns[rival.columns[1]].distinct();
        let is_year = leader
            .numbers
            .iter()
            .flatten()
            .all(|year| YEARS.contains(year));
        let is_label = match leader.kind {
            Kind::Text => is_few || leader.distinct() == 1,
            _ => is_year && rival.columns[0] != first.columns[0],
        };
        let last = &self.columns[rival.columns[1]];
        let are_ids = last
            .numbers
            .iter()
            .flatten()
            .min()
            .is_some_and(|&least| least > LARGEST_RATING)
            && leader.is_sorted()
            && rival.columns[0] == first.columns[1];
        let is_sure = if are_apart {
            leader.kind == Kind::Whole && self.is_text(&rival) && leader.is_sorted()
                || leader.ticks()
        } else {
            self.is_text(&rival)
                || are_ids
                || rival.chance_loops >= TELLING_LOOPS
                || is_clock
                || is_label
                || self.columns[first.columns[1]].kind == Kind::Text
                    && rival.columns[0] == first.columns[0]
        };
        Ok(if is_sure {
            Verdict::Sure(rival.columns)
        } else {
            Verdict::Either(first.columns, rival.columns)
        })
    }

    /// Both pairs are akin, so their loops and repeats have to decide.
    fn against_kin(&self, first: Pair, rival: Pair) -> Result<Verdict> {
        let [a, b] = first.columns;
        let overlaps = rival.columns[0] <= b;
        if self.is_text(&rival) && overlaps {
            let fault = self
                .example
                .fault("is more than an edge, since a further cell names a node");
            let fault = match self.columns[a].is_unique() {
                true => fault.advise(
                    "graph_format",
                    "adjlist",
                    "if a node's neighbours follow it",
                ),
                false => offer(fault, rival.columns, ""),
            };
            return Err(offer(
                fault,
                first.columns,
                "if further cells do not matter",
            ));
        }
        let is_by_chance = first.loops as f64 > first.chance_loops / 4.0;
        let is_better = rival.kinship >= 1.5 * first.kinship;
        let is_layered =
            first.repeats > 0 && 3 * self.columns[a].distinct() <= 2 * self.columns[b].distinct();
        let is_telling = |pair: &Pair| pair.chance_loops >= TELLING_LOOPS;
        Ok(if !is_by_chance {
            let is_clean = first.repeats <= rival.repeats
                && !(is_better && self.columns[a].is_sorted() && rival.columns[0] == b);
            if !overlaps
                || is_telling(&first)
                || is_clean
                || first.kinship > rival.kinship && !is_telling(&rival)
            {
                Verdict::Sure(first.columns)
            } else {
                Verdict::Either(first.columns, rival.columns)
            }
        } else if is_telling(&rival)
            || (is_better || is_layered) && self.columns[a].is_sorted() && rival.columns[0] != a
        {
            Verdict::Sure(rival.columns)
        } else {
            Verdict::Either(first.columns, rival.columns)
        })
    }

    /// No other pair is akin. A word that stands in many rows may still be a kind of edge, as in
    /// `gene regulates protein`.
    fn unrivalled(&self, first: Pair, third: usize) -> Verdict {
        let [a, b] = first.columns;
        let distinct = |column: usize| self.columns[column].distinct();
        let is_kind = |column: usize, other: usize| {
            let is_text = |column: usize| self.columns[column].kind == Kind::Text;
            let is_alike = is_text(third) || self.columns[third].kind == self.columns[other].kind;
            is_text(column)
                && is_alike
                && first.kinship == 0.0
                && 2 * distinct(column) <= distinct(other).min(distinct(third))
                && (is_text(third) || first.repeats > 0)
        };
        let next = self.pair(b, third);
        let is_noise =
            first.loops > 0 && first.loops as f64 > first.chance_loops / 2.0 && first.repeats > 0;
        let outer = self.pair(a, third);
        let is_between = self.columns[b].kind == Kind::Text
            && first.kinship == 0.0
            && outer.kinship > 0.0
            && outer.loops == 0
            && 2 * distinct(b) <= distinct(third);
        let is_layered = self.columns[a].is_sorted()
            && (distinct(a)..=UNLIKE * distinct(b)).contains(&distinct(third));
        match (is_kind(a, b), is_kind(b, a)) {
            (_, true) if distinct(b) == 1 && first.repeats > 0 => Verdict::Sure([a, third]),
            (_, true) => Verdict::Either([a, third], [a, b]),
            (true, _) => Verdict::Either([b, third], [a, b]),
            _ if is_between => Verdict::Either([a, third], [a, b]),
            _ if self.columns[a].ticks()
                && first.kinship == 0.0
                && distinct(third) > 1
                && first.repeats > 0 =>
            {
                Verdict::Either([b, third], [a, b])
            }
            _ if is_noise && next.loops == 0 && is_layered => Verdict::Either([b, third], [a, b]),
            _ => Verdict::Sure([a, b]),
        }
    }
}
