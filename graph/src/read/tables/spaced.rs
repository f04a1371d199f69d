//! Names with spaces in a list that spaces divide, as networkx writes `Red Oak Grey Elm {}`.
//!
//! A name comes again in other rows, and a wrong cut seldom does. So each row is cut where its
//! parts recur, and the list is taken only if that leaves no row with two ways.

use std::collections::{HashMap, HashSet};

/// The most words in a row.
pub(super) const MOST_WORDS: usize = 16;

/// The two names of a row.
pub(super) type Ends<'a> = [&'a str; 2];

/// Each way to cut `row`, whose words single spaces divide.
fn cuts(row: &str) -> impl Iterator<Item = Ends<'_>> + Clone {
    row.match_indices(' ')
        .map(|(at, _)| [&row[..at], &row[at + 1..]])
}

fn words(name: &str) -> usize {
    name.split(' ').count()
}

/// How many rows have each name.
fn uses<'a>(ends: impl Iterator<Item = Ends<'a>>) -> HashMap<&'a str, usize> {
    let mut uses = HashMap::new();
    ends.flatten()
        .for_each(|name| *uses.entry(name).or_default() += 1);
    uses
}

/// The cut of each of `rows` that needs the fewest names, if one stands alone.
pub(super) fn cut(rows: &[String]) -> Option<Vec<Ends<'_>>> {
    let readings = [uniform(rows), by_recurrence(rows)].into_iter().flatten();
    readings.min_by_key(|ends| uses(ends.iter().copied()).len())
}

/// The same place in every row, if all names are as long or all rows have the same two sorts.
fn uniform(rows: &[String]) -> Option<Vec<Ends<'_>>> {
    let length = words(rows.first()?);
    if rows.iter().any(|row| words(row) != length) {
        return None;
    }
    let at = |place| {
        rows.iter()
            .filter_map(|row| cuts(row).nth(place))
            .collect::<Vec<_>>()
    };
    let mut readings: Vec<_> = (0..length - 1)
        .map(at)
        .map(|ends| (uses(ends.iter().copied()).len(), ends))
        .collect();
    readings.sort_by_key(|&(names, _)| names);
    let is_alone = readings
        .get(1)
        .is_none_or(|second| second.0 > readings[0].0);
    let best = readings.into_iter().next().filter(|_| is_alone)?.1;
    // Otherwise a row holds the same names the other way round, and another cut is right for it.
    let names = uses(best.iter().copied());
    let is_torn = |row: &String| {
        cuts(row)
            .filter(|ends| ends.iter().any(|name| names.contains_key(name)))
            .count()
            > 1
    };
    (!rows.iter().any(is_torn)).then_some(best)
}

fn by_recurrence(rows: &[String]) -> Option<Vec<Ends<'_>>> {
    let possible = uses(rows.iter().flat_map(|row| cuts(row)));
    // Where `Red` is always followed by `Oak`, the name is the longer of the two.
    let support = |ends: &Ends| {
        let [rare, common] = {
            let mut parts = ends.map(|name| (possible[name], name.len()));
            parts.sort_unstable();
            parts
        };
        (rare.0, common)
    };
    let mut chosen: Vec<_> = rows
        .iter()
        .map(|row| cuts(row).max_by_key(support))
        .collect::<Option<_>>()?;
    for is_last in [false, true] {
        let used = uses(chosen.iter().copied());
        let lengths: HashSet<_> = used
            .iter()
            .filter(|&(_, &count)| count > 1)
            .map(|(name, _)| words(name))
            .collect();
        for (row, own) in rows.iter().zip(&mut chosen) {
            let elsewhere = |name: &&&str| {
                used.get(**name)
                    .is_some_and(|&count| count > usize::from(own.contains(name)))
            };
            let merit = |ends: &Ends| {
                let is_usual =
                    lengths.len() == 1 && ends.iter().all(|name| lengths.contains(&words(name)));
                (ends.iter().filter(elsewhere).count(), is_usual)
            };
            let best = cuts(row).map(|ends| merit(&ends)).max()?;
            let mut ways = cuts(row).filter(|ends| merit(ends) == best);
            match (ways.next(), ways.next()) {
                (Some(only), None) => *own = only,
                _ if is_last => return None,
                _ => {}
            }
        }
    }
    Some(chosen)
}

/// Whether `ends` show by themselves that their rows are no edges with further columns.
pub(super) fn are_convincing(ends: &[Ends]) -> bool {
    let used = uses(ends.iter().copied());
    let long: Vec<_> = used
        .keys()
        .copied()
        .filter(|name| name.contains(' '))
        .collect();
    let side = |side: usize| ends.iter().map(|ends| ends[side]).collect::<HashSet<_>>();
    let (left, right) = (side(0), side(1));
    let firsts: HashSet<_> = long
        .iter()
        .flat_map(|name| name.split(' ').next())
        .collect();
    let lasts: HashSet<_> = long
        .iter()
        .flat_map(|name| name.rsplit(' ').next())
        .collect();
    // `a knows b` and `a b friend` would make names of a node and a word.
    let opens_with_a_node = firsts
        .iter()
        .filter(|word| used.contains_key(**word))
        .count();
    let end_in_a_layer =
        2 * lasts.len() < long.len() && lasts.iter().all(|word| word.parse::<u8>().is_ok());
    if long.is_empty() || end_in_a_layer || 4 * opens_with_a_node > firsts.len() {
        return false;
    }
    let on_both_sides = long
        .iter()
        .filter(|name| left.contains(*name) && right.contains(*name))
        .count();
    if 10 * on_both_sides >= long.len() {
        return true;
    }
    // Two modes, such as people and events: the first word all but decides the next.
    let on_the_left = left.iter().filter(|name| name.contains(' ')).count();
    let length = |[a, b]: &Ends| words(a) + words(b);
    let is_ragged = ends.iter().any(|row| length(row) != length(&ends[0]));
    let recurring = long.iter().filter(|name| used[*name] > 1).count();
    let are_distinct = ends.iter().collect::<HashSet<_>>().len() == ends.len();
    (on_the_left > 0 || is_ragged)
        && are_distinct
        && recurring > 1
        && 2 * recurring >= long.len()
        && 2 * lasts.len().min(firsts.len()) >= long.len()
        && 3 * lasts.len().max(firsts.len()) >= 2 * long.len()
}
