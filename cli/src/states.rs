//! Files with an initial state for each node: a line `name,state` for each, as in CSV.

use std::io::{Read, Write};
use std::path::Path;

use takeover_graph::{Network, decode_text};

use crate::failure::{Failure, Result};

const SEPARATORS: [char; 4] = [',', ';', '\t', ' '];

/// Writes a line for each of the `digits`. Without a network, nodes are named by their numbers.
pub fn write(digits: &str, network: Option<&Network>, mut file: impl Write) -> std::io::Result<()> {
    for (node, state) in digits.chars().enumerate() {
        match network.map(|network| network.name(node)) {
            Some(name) if name.contains([',', '"']) => {
                writeln!(file, "\"{}\",{state}", name.replace('"', "\"\""))?;
            }
            Some(name) => writeln!(file, "{name},{state}")?,
            None => writeln!(file, "{node},{state}")?,
        }
    }
    Ok(())
}

/// Reads one of `states` for every node of `network`. `-` is standard input.
pub fn read(path: &Path, network: &Network, states: usize) -> Result<Vec<u8>> {
    let refuse = |why: String| Failure::Usage(format!("{}: {why}", path.display()));
    let mut bytes = Vec::new();
    let loaded = match path.to_str() {
        Some("-") => std::io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    loaded.map_err(|error| refuse(error.to_string()))?;
    let text = decode_text(&bytes).map_err(|error| refuse(error.to_string()))?;
    parse(&text, network, states).map_err(refuse)
}

/// Empty lines, `#` comments and a header are passed over. A tab, a semicolon or a space may stand for the comma.
fn parse(text: &str, network: &Network, states: usize) -> Result<Vec<u8>, String> {
    let mut start = vec![None; network.graph().node_count()];
    let mut at_top = true;
    for (number, line) in (1..).zip(text.lines()) {
        // A spreadsheet pads its rows with empty cells.
        let line = line.trim_end_matches(SEPARATORS);
        let cells = line.trim_end().rsplit_once(SEPARATORS);
        let (name, state) =
            cells.map_or((line, ""), |(name, state)| (name, state.trim_matches('"')));
        let node = find(network, name);
        if line.trim().is_empty() || (node.is_none() && line.trim_start().starts_with('#')) {
            continue;
        }
        let is_header = state.starts_with(char::is_alphabetic) && node.is_none();
        if std::mem::take(&mut at_top) && is_header {
            continue;
        }
        // A column of floats has 1.0 for 1.
        let Some(state) = (0..states as u8).find(|&own| state.parse() == Ok(f64::from(own))) else {
            let last = states - 1;
            return Err(format!(
                "line {number} must be a name, a comma and a state from 0 to {last}"
            ));
        };
        let node = node.ok_or_else(|| format!("line {number}: the graph has no node {name:?}"))?;
        if start[node]
            .replace(state)
            .is_some_and(|earlier| earlier != state)
        {
            return Err(format!(
                "line {number} gives the node {name:?} a second state"
            ));
        }
    }
    let given = |(node, state): (usize, Option<u8>)| {
        state.ok_or_else(|| {
            format!(
                "the node {:?} has no state; every node needs one",
                network.name(node)
            )
        })
    };
    start.into_iter().enumerate().map(given).collect()
}

/// The node that a cell names, as it stands, or without its padding and quotes.
fn find(network: &Network, cell: &str) -> Option<usize> {
    let bare = cell.trim().trim_end_matches([',', ';']).trim_end();
    let quoted = bare
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let unquoted = quoted.and_then(|name| network.find(&name.replace("\"\"", "\"")));
    unquoted
        .or_else(|| network.find(cell))
        .or_else(|| network.find(bare))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn network() -> Network {
        let names = ["Doe, \"Jo\"", "#1", "van Dam"];
        Network::from_links(&names, &[(0, 1, 1.0), (1, 2, 1.0)], false, false).unwrap()
    }

    #[test]
    fn a_file_reads_back_whatever_the_names_and_as_a_spreadsheet_saves_it() {
        let (network, mut file) = (network(), Vec::new());
        write("201", Some(&network), &mut file).unwrap();
        let text = String::from_utf8(file).unwrap();
        assert_eq!(parse(&text, &network, 3), Ok(vec![2, 0, 1]));
        let lines: Vec<_> = text
            .lines()
            .map(|line| line.rsplit_once(',').unwrap())
            .collect();
        for separator in [";", "\t", ", "] {
            let line = |(name, state): &(&str, &str)| format!("{name}{separator}{state}\r\n");
            let body: String = lines.iter().map(line).collect();
            let text = format!("# a note\r\nname{separator}state\r\n{body}\r\n");
            assert_eq!(parse(&text, &network, 3), Ok(vec![2, 0, 1]), "{text}");
        }
    }

    #[test]
    fn empty_cells_and_decimal_points_change_nothing() {
        let text = "#1,0.0,,\n,,,\nvan Dam,1e0,\n\"Doe, \"\"Jo\"\"\",2.0";
        assert_eq!(parse(text, &network(), 3), Ok(vec![0, 2, 1]));
    }

    #[test]
    fn what_does_not_give_each_node_one_state_is_refused_with_its_line() {
        for (text, cause) in [
            ("#1,0\nvan Dam,3", "line 2 must be"),
            ("#1,0\nvan Dam,0.5", "line 2 must be"),
            ("#1,0\nvan Dam", "line 2 must be"),
            ("#1,0\nDam,1", "line 2: the graph has no node"),
            ("#1,0\n#1,1", "second state"),
            ("#1,0\nvan Dam,1", "has no state"),
        ] {
            let error = parse(text, &network(), 3).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
