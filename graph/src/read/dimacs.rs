//! DIMACS: `p KIND nodes edges`, then `e a b` for an edge or `a a b` for an arc.
//!
//! Some collections keep only the counts of the `p` line, or drop it.

use super::draft::{Direction, Draft};
use super::lines::{check_count, count, expected, node_number, numbered_lines};
use super::options::ReadOptions;
use crate::error::{GraphError, Result, empty, excerpt};
use crate::graph::check_size;
use crate::names::{NameTable, number};

/// The lines by which a file without a `p` line is known.
const SAMPLE: usize = 100;

fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['c', '#', '%']))
}

/// The numbers in a line that holds up to three and nothing else.
fn bare_counts(line: &str) -> Option<Vec<usize>> {
    let counts = line
        .split_whitespace()
        .take(4)
        .map(|word| Some(number(word)? as usize));
    counts
        .collect::<Option<Vec<_>>>()
        .filter(|counts| counts.len() < 4)
}

/// Whether `head`, the start of a file, has the lines of DIMACS under no `p` line.
pub(super) fn lacks_only_its_problem(head: &str) -> bool {
    let is_comment = |line: &str| {
        line.is_empty() || line == "c" || line.starts_with("c ") || line.starts_with(['#', '%'])
    };
    let mut lines = head
        .lines()
        .map(str::trim)
        .filter(|line| !is_comment(line))
        .peekable();
    lines.next_if(|line| bare_counts(line).is_some());
    let is_edge = |line: &str| match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["e" | "a", a, b, ..] => number(a).and(number(b)).is_some(),
        _ => false,
    };
    let letter = lines.peek().and_then(|line| line.chars().next());
    letter.is_some()
        && lines
            .take(SAMPLE)
            .all(|line| is_edge(line) && line.chars().next() == letter)
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    options.check_unnamed_weights()?;
    let mut lines = data_lines(text);
    let (number, line) = lines.next().ok_or_else(empty)?;
    if line.starts_with(['e', 'a']) || bare_counts(line).is_some() {
        return read_without_problem(text, options);
    }
    let (nodes, edges) = problem(line).map_err(|error| error.at(number))?;
    let mut draft = Draft::new(options);
    for (number, line) in lines {
        add_line(&mut draft, line, |word| node_number(word, nodes))
            .map_err(|error| error.at(number))?;
    }
    check_edges(&mut draft, edges)?;
    draft.numbered(nodes)
}

/// With no `p` line, the numbers are names. They may start at 0.
fn read_without_problem(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut lines = data_lines(text).peekable();
    let counts = lines.peek().and_then(|(_, line)| bare_counts(line));
    let (mut draft, mut table) = (Draft::new(options), NameTable::default());
    for (line_number, line) in lines.skip(usize::from(counts.is_some())) {
        let node = |word: Option<&str>| match word.unwrap_or_default() {
            word if number(word).is_some() => table.node(word),
            word => Err(expected("the number of a node", word)),
        };
        add_line(&mut draft, line, node).map_err(|error| error.at(line_number))?;
    }
    if let Some([_, .., edges]) = counts.as_deref() {
        check_edges(&mut draft, *edges)?;
    }
    if let Some(&[nodes, ..]) = counts.as_deref() {
        let first = usize::from(table.find("0").is_none());
        table.add_numbers(first, nodes)?;
        check_count(table.names().len(), nodes, "nodes")?;
    }
    draft.names = table.into_names();
    Ok(draft)
}

fn check_edges(draft: &mut Draft, edges: usize) -> Result<()> {
    // The colouring benchmarks count an edge once or twice, whether or not they list it twice.
    let listed = draft.listed();
    let is_double = listed == edges.saturating_mul(2) || (2 * listed == edges && !draft.directed);
    if is_double && listed > 0 {
        draft.remarks.push(format!(
            "the file declares {edges} edges and lists {listed}"
        ));
        return Ok(());
    }
    check_count(listed, edges, "edges")
}

fn problem(line: &str) -> Result<(usize, usize)> {
    let mut words = line.split_whitespace();
    if words.next() != Some("p") || words.next() == Some("cnf") {
        return Err(expected("`p edge NODES EDGES`", line));
    }
    let (nodes, edges) = (count(words.next(), "nodes")?, count(words.next(), "edges")?);
    check_size(nodes, edges)?;
    Ok((nodes, edges))
}

fn add_line(
    draft: &mut Draft,
    line: &str,
    mut node: impl FnMut(Option<&str>) -> Result<u32>,
) -> Result<()> {
    let mut words = line.split_ascii_whitespace().peekable();
    let direction = match words.next_if(|word| word.starts_with(char::is_alphabetic)) {
        // The PACE challenges leave out the letter.
        None => Direction::Unstated,
        Some("e") => Direction::BothWays,
        Some("a") => Direction::OneWay,
        Some("n" | "d" | "v" | "x") => return Ok(()),
        Some(word) => {
            let fault = format!("no DIMACS line starts with {}; remove it", excerpt(word));
            return Err(GraphError::new(fault));
        }
    };
    let ends = (node(words.next())?, node(words.next())?);
    // An arc of a flow problem has its bounds and its cost, of which none is a weight.
    let weight = words.next().filter(|_| words.next().is_none());
    draft.add_edge(ends, direction, weight)
}
