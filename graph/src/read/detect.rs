//! Which format a file is in. Its content comes first, since extensions such as `.txt` and `.net` say little.

use super::format::Format;
use super::options::ReadOptions;
use super::{dimacs, metis};
use crate::error::{GraphError, Result, excerpt};

/// Opens a list of our own that could otherwise be misread. Nothing in such a list is guessed.
pub(crate) const OWN_MARK: &str = "# takeover edge list";

/// Opens a list of our own that has a header and the steps of each contact.
pub(crate) const OWN_MARK_WITH_TIMES: &str = "# takeover edge list with times";

/// The bytes in which a format must announce itself.
const HEAD: usize = 1 << 16;

/// Formats that are not read, but would pass for an edge list: how they open, their extensions, and their names.
const UNREAD: &[(&[&str], &[&str], &str)] = &[
    (
        &[
            "digraph ",
            "digraph{",
            "strict graph",
            "strict digraph",
            "graph {",
            "graph{",
        ],
        &["dot", "gv"],
        "Graphviz",
    ),
    (&["nodedef>"], &["gdf"], "GDF"),
    (&["leda.graph"], &["gw"], "LEDA"),
    (&["*node data"], &["vna"], "VNA"),
    (&["(tlp "], &["tlp"], "Tulip"),
    (&[">>graph6", ">>sparse6"], &["g6", "s6"], "graph6"),
    (&[], &["lgl"], "LGL"),
    (&[], &["tgf"], "TGF"),
    (&["t # "], &[], "gSpan"),
];

/// The format of `text`, or `None` for a table that does not say of which kind it is.
pub(super) fn format(text: &str, name: &str, options: &ReadOptions) -> Result<Option<Format>> {
    let start = text.trim_start();
    let head = &start[..start.floor_char_boundary(HEAD)];
    // A line that is cut could pass for anything.
    let whole_lines = head.rsplit_once('\n').filter(|_| head.len() < start.len());
    let head = whole_lines
        .map_or(head, |(lines, _)| lines)
        .to_ascii_lowercase();
    match options.format {
        Some(Format::Incidence) if signed(&head) == Some(Format::MatrixMarket) => {
            return Ok(Some(Format::MatrixMarket));
        }
        Some(format) => return Ok(Some(format)),
        None if text.starts_with(OWN_MARK) => return Ok(Some(Format::EdgeList)),
        None => {}
    }
    if let Some(format) = markup(&head)?.or_else(|| signed(&head)) {
        return Ok(Some(format));
    }
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    check_unread(text, &head, extension)?;
    if options.first_row.is_some() || options.columns.is_some() || !options.times.is_empty() {
        return Ok(None);
    }
    if dimacs::lacks_only_its_problem(&head) {
        return Ok(Some(Format::Dimacs));
    }
    let is_metis =
        || metis::read(text, &ReadOptions::default()).is_ok_and(|draft| draft.listed() > 0);
    Ok(match extension.parse().ok() {
        Some(
            format @ (Format::AdjacencyList | Format::MatrixMarket | Format::Metis | Format::Sif),
        ) => Some(format),
        Some(Format::EdgeList) => None,
        _ => is_metis().then_some(Format::Metis),
    })
}

/// Refuses what is no table, but would pass for one.
fn check_unread(text: &str, head: &str, extension: &str) -> Result<()> {
    if is_server_error(head) {
        return Err(GraphError::new(format!(
            "this is a web server's answer, {}, not a graph; check the link",
            excerpt(text.trim())
        )));
    }
    let is_comment = |line: &&str| line.trim().is_empty() || line.starts_with(['/', '#']);
    let first = head
        .lines()
        .find(|line| !is_comment(line))
        .unwrap_or_default();
    let opens_with = |start: &&str| first.starts_with(start);
    let is_dot = first.starts_with("graph") && (first.contains('{') || head.contains("\n{"));
    let unread = UNREAD
        .iter()
        .find(|(starts, ends, _)| starts.iter().any(opens_with) || ends.contains(&extension));
    let title = unread
        .map(|&(.., title)| title)
        .or(is_dot.then_some("Graphviz"));
    match title.or(is_trivial_graph_format(text).then_some("TGF")) {
        Some(title) => Err(GraphError::new(format!(
            "this is a {title} file, which is not read; export it as GraphML or as an edge list"
        ))),
        None => Ok(()),
    }
}

/// Whether `text` lists nodes by their numbers in turn, down to a line that holds only `#`.
fn is_trivial_graph_format(text: &str) -> bool {
    let first = usize::from(!text.starts_with('0'));
    let mut lines = (first..).zip(text.lines().map(str::trim));
    let opens_with =
        |number: usize, line: &str| line.split_whitespace().next() == Some(&number.to_string());
    let other = lines.find(|&(number, line)| !opens_with(number, line));
    other.is_some_and(|(number, line)| line == "#" && number > first + 1) && lines.next().is_some()
}

/// Whether all of `head` is such as `404: Not Found`.
fn is_server_error(head: &str) -> bool {
    let reasons = [
        "not found",
        "forbidden",
        "unauthorized",
        "too many requests",
        "bad request",
        "invalid request",
        "access denied",
    ];
    let reason = head
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .trim_matches([' ', ':', '.', '\r', '\n']);
    reasons.contains(&reason.trim_start_matches("page "))
}

/// The format of a file that opens with a tag.
fn markup(head: &str) -> Result<Option<Format>> {
    let opens_with = |tags: &[&str]| tags.iter().any(|tag| head.starts_with(tag));
    if !opens_with(&[
        "<?xml", "<!", "<graphml", "<gexf", "<html", "<head", "<body", "<graph ", "<graph>",
        "<div", "<meta", "<script",
    ]) {
        return Ok(None);
    }
    let roots = [
        ("<graphml", Some(Format::GraphMl)),
        (":graphml", Some(Format::GraphMl)),
        ("<gexf", Some(Format::Gexf)),
        ("<graph ", Some(Format::Xgmml)),
        ("<graph>", Some(Format::Xgmml)),
    ];
    let roots = roots
        .into_iter()
        .chain([("<html", None), ("<!doctype html", None)]);
    match roots
        .filter_map(|(tag, format)| Some((head.find(tag)?, format)))
        .min_by_key(|&(at, _)| at)
    {
        Some((_, Some(format))) => Ok(Some(format)),
        None if opens_with(&["<?xml", "<!"]) => Err(GraphError::new(
            "this XML is neither GraphML nor GEXF, or it is truncated; export it as GraphML",
        )),
        _ => Err(GraphError::new(
            "this is a web page (HTML), not a graph; download the raw file that it links to",
        )),
    }
}

/// The format of a file whose first words announce it.
fn signed(head: &str) -> Option<Format> {
    if head.starts_with('%') && head.trim_start_matches('%').starts_with("matrixmarket") {
        return Some(Format::MatrixMarket);
    }
    let lines = head
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '%', '/', '`']));
    let mut marks = lines
        .clone()
        .flat_map(str::chars)
        .filter(|c| !c.is_whitespace());
    let first = lines.clone().next().unwrap_or_default();
    let is_json = match (marks.next(), marks.next()) {
        (Some('{'), None | Some('}')) | (Some('['), None | Some(']')) => true,
        // A set such as `{"a", "b"}` is a row.
        (Some('{'), _) => marks
            .find(|&mark| ":,}".contains(mark))
            .is_none_or(|mark| mark == ':'),
        (Some('['), Some('{')) => marks.find(|&mark| ":,}".contains(mark)) != Some(','),
        _ => false,
    };
    if is_json {
        return Some(Format::Json);
    }
    if ["*vertices", "*network", "*description"]
        .iter()
        .any(|word| first.starts_with(word))
    {
        return Some(Format::Pajek);
    }
    let mut words = lines
        .clone()
        .flat_map(|line| line.split([' ', '\t', ',', '=']))
        .filter(|word| !word.is_empty());
    if words.next() == Some("dl")
        && words
            .next()
            .is_some_and(|word| ["n", "nr", "nc", "nm", "format"].contains(&word))
    {
        return Some(Format::Dl);
    }
    let problem = lines
        .clone()
        .find(|line| !line.starts_with('c'))
        .unwrap_or_default();
    if let ["p", kind, nodes, _] = problem.split_whitespace().take(5).collect::<Vec<_>>()[..]
        && kind.bytes().all(|byte| byte.is_ascii_alphabetic())
        && nodes.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Some(Format::Dimacs);
    }
    let opening = lines
        .take(8)
        .collect::<Vec<_>>()
        .join(" ")
        .replace('[', " [ ");
    let words: Vec<_> = opening.split_whitespace().take(100).collect();
    words
        .windows(2)
        .any(|pair| pair == ["graph", "["])
        .then_some(Format::Gml)
}
