//! Reads a table of nodes from a user's file.

use std::path::Path;

use indexmap::IndexSet;
use takeover_cavity::Rule;
use takeover_graph::{Network, Table, TableRow, read_table};

use crate::node_table::OwnRule;
use crate::worlds::{COMPLIANCE, OUTBREAK};
use crate::{Invalid, NodeTable};

const COLUMNS: [&str; 7] = [
    "node",
    "rule",
    "threshold",
    "cost",
    "start",
    "target",
    "compliance",
];

/// The most characters of a cell that a message repeats.
const SHOWN: usize = 60;

/// What one row says of its node.
#[derive(Clone, PartialEq)]
struct Entry {
    /// A place among the distinct rules.
    rule: usize,
    cost: f64,
    start: Option<bool>,
    target: bool,
    compliance: Option<f64>,
    outbreak: Option<f64>,
}

const DEFAULT: Entry = Entry {
    rule: 0,
    cost: 1.0,
    start: None,
    target: true,
    compliance: None,
    outbreak: None,
};

impl NodeTable {
    /// Reads the table at `path`, about the nodes of `network`. Also returns one line that says what it held.
    pub fn read(path: &Path, network: &Network) -> Result<(Self, String), Invalid> {
        let table = read_table(path, &["node"])?;
        let within = |text: String| format!("{}: {text}", path.display());
        let (nodes, notes) =
            Self::from_table(&table, network).map_err(|why| Invalid(within(why.0)))?;
        Ok((nodes, within(notes)))
    }

    /// As [`read`](Self::read), from a table in memory.
    pub fn from_table(table: &Table, network: &Network) -> Result<(Self, String), Invalid> {
        let mut reader = Reader::new(table)?;
        let count = network.graph().node_count();
        let (mut entries, mut lines) = (vec![DEFAULT; count], vec![None; count]);
        for row in table.rows() {
            let at_line = |why: String| Invalid(format!("line {}: {why}", row.line()));
            let entry = reader.entry(&row).map_err(at_line)?;
            let name = reader.columns[0].map_or("", |column| row.cell(column));
            if name.is_empty() && entry == DEFAULT {
                continue;
            }
            let node = find(network, name).map_err(at_line)?;
            if let Some(earlier) = lines[node].filter(|_| entries[node] != entry) {
                let name = shown(name);
                return Err(at_line(format!(
                    "the node {name} has other values in line {earlier}; keep one row"
                )));
            }
            (entries[node], lines[node]) = (entry, Some(row.line()));
        }
        let listed = lines.iter().flatten().count();
        Ok((reader.by_column(&entries), notes(table, listed, count)))
    }
}

struct Reader {
    /// Where each of [`COLUMNS`] stands in the file.
    columns: [Option<usize>; COLUMNS.len()],
    /// Whether the column `threshold` holds shares or laws, so that `1.0` means all neighbours and not one.
    has_shares: bool,
    rules: IndexSet<OwnRule>,
}

impl Reader {
    fn new(table: &Table) -> Result<Self, Invalid> {
        for name in COLUMNS {
            let alike = table
                .columns()
                .iter()
                .filter(|own| own.eq_ignore_ascii_case(name));
            if alike.count() > 1 {
                return Err(Invalid(format!("two columns are called {name}; keep one")));
            }
        }
        let is_share =
            |cell: &str| cell.contains(['%', ':']) || cell.parse().is_ok_and(|k: f64| k < 1.0);
        let thresholds = table.column("threshold");
        Ok(Self {
            columns: COLUMNS.map(|name| table.column(name)),
            has_shares: thresholds
                .is_some_and(|at| table.rows().any(|row| is_share(&row.decimal(at)))),
            rules: IndexSet::from([OwnRule::None]),
        })
    }

    fn entry(&mut self, row: &TableRow) -> Result<Entry, String> {
        // R writes an empty cell as NA, and a spreadsheet may keep the apostrophe that made `+1` text.
        let [_, rule, threshold, cost, start, target, compliance] = self.columns.map(|column| {
            let cell = row.decimal(column?);
            let cell = cell
                .trim_start_matches('\'')
                .replace('−', "-")
                .to_lowercase();
            (!matches!(cell.as_str(), "" | "na")).then_some(cell)
        });
        let rule = self.own_rule(rule, threshold)?;
        let (start, outbreak) = start.map_or(Ok((None, None)), |cell| read_start(&cell))?;
        Ok(Entry {
            rule: self.rules.insert_full(rule).0,
            cost: cost.map_or(Ok(DEFAULT.cost), |cell| read_amount("cost", &cell))?,
            start,
            outbreak,
            target: target.map_or(Ok(DEFAULT.target), |cell| read_target(&cell))?,
            compliance: compliance.map(|cell| read_compliance(&cell)).transpose()?,
        })
    }

    fn own_rule(&self, rule: Option<String>, threshold: Option<String>) -> Result<OwnRule, String> {
        let refuse = |error| Invalid::from(error).0;
        let Some(threshold) = threshold else {
            let rule = rule
                .map(|rule| rule.parse::<Rule>())
                .transpose()
                .map_err(refuse)?;
            return Ok(rule.map_or(OwnRule::None, |rule| OwnRule::Rule(rule.to_string())));
        };
        let threshold = match threshold.parse() {
            Ok(1.0) if threshold != "1" && self.has_shares => "100%",
            Ok(1.0) => "1",
            _ => &threshold,
        };
        // Beside a threshold, a rule may leave out its K.
        let named = match rule.as_deref() {
            None | Some("threshold") => "threshold:1",
            Some("reversible") => "reversible:1",
            Some(other) => other,
        };
        let own = named
            .parse::<Rule>()
            .and_then(|rule| rule.with_threshold(threshold));
        let own = own.map_err(refuse)?.to_string();
        Ok(match (rule, own.strip_prefix("threshold:")) {
            (None, Some(threshold)) => OwnRule::Threshold(threshold.to_owned()),
            _ => OwnRule::Rule(own),
        })
    }

    /// The same table for the same entries, whatever the order of the file's rows.
    fn by_column(&self, entries: &[Entry]) -> NodeTable {
        fn column<T: PartialEq>(entries: &[Entry], cell: fn(&Entry) -> T) -> Vec<T> {
            let is_used = entries.iter().any(|entry| cell(entry) != cell(&DEFAULT));
            entries.iter().filter(|_| is_used).map(cell).collect()
        }
        let mut used = IndexSet::new();
        let rule = column(entries, |entry| entry.rule).into_iter();
        NodeTable {
            rule: rule.map(|place| used.insert_full(place).0 as u32).collect(),
            rules: used
                .iter()
                .map(|&place| self.rules[place].clone())
                .collect(),
            cost: column(entries, |entry| entry.cost),
            start: column(entries, |entry| entry.start),
            target: column(entries, |entry| entry.target),
            compliance: column(entries, |entry| entry.compliance),
            outbreak: column(entries, |entry| entry.outbreak),
        }
    }
}

/// pandas writes the node 7 as `7.0` in a row of reals.
pub(crate) fn find(network: &Network, name: &str) -> Result<usize, String> {
    let whole = name
        .strip_suffix(".0")
        .filter(|whole| whole.parse::<i64>().is_ok());
    let node = network.find(name).or_else(|| network.find(whole?));
    node.ok_or_else(|| {
        format!(
            "the graph has no node {}; write the names as `takeover graph` shows them",
            shown(name)
        )
    })
}

/// A cost or a boost, as `what` says.
pub(crate) fn read_amount(what: &str, cell: &str) -> Result<f64, String> {
    let amount = cell
        .parse::<f64>()
        .ok()
        .filter(|amount| amount.is_finite() && *amount >= 0.0);
    // Adding zero turns −0 into 0.
    amount
        .map(|amount| amount + 0.0)
        .ok_or_else(|| format!("a {what} is a number of 0 or more, not {}", shown(cell)))
}

/// A fixed start, or else the chance of a harm's start.
fn read_start(cell: &str) -> Result<(Option<bool>, Option<f64>), String> {
    match (cell.parse(), OUTBREAK.real(cell)) {
        (Ok(-1.0), _) => Ok((Some(false), None)),
        (_, Ok(1.0)) => Ok((Some(true), None)),
        (_, Ok(chance)) => Ok((None, Some(chance))),
        _ => Err(format!(
            "a start is +1, -1 or empty, or under protection a chance such as 2%, not {}",
            shown(cell)
        )),
    }
}

fn read_target(cell: &str) -> Result<bool, String> {
    match cell {
        "yes" | "y" | "true" | "1" | "1.0" => Ok(true),
        "no" | "n" | "false" | "0" | "0.0" => Ok(false),
        _ => Err(format!("a target is yes or no, not {}", shown(cell))),
    }
}

fn read_compliance(cell: &str) -> Result<f64, String> {
    let refuse = |_| {
        format!(
            "a compliance is a chance from 0 to 1, as in 0.8 or 80%, not {}",
            shown(cell)
        )
    };
    COMPLIANCE.real(cell).map_err(refuse)
}

pub(crate) fn shown(cell: &str) -> String {
    format!("{:?}", cell.chars().take(SHOWN).collect::<String>())
}

fn notes(table: &Table, listed: usize, nodes: usize) -> String {
    let is_known = |name: &&String| COLUMNS.iter().any(|known| name.eq_ignore_ascii_case(known));
    let named = table.columns().iter().filter(|name| !name.is_empty());
    let (known, unknown): (Vec<_>, Vec<_>) = named.partition(is_known);
    let known: Vec<_> = known
        .iter()
        .map(|name| name.to_lowercase())
        .filter(|name| name != "node")
        .collect();
    let known = if known.is_empty() {
        "nothing".into()
    } else {
        known.join(", ")
    };
    let mut notes = format!("{known} for {listed} of {nodes} nodes");
    if !unknown.is_empty() {
        let unknown: Vec<_> = unknown.iter().map(|name| shown(name)).collect();
        notes += &format!("; unknown columns left alone: {}", unknown.join(", "));
    }
    notes
}

#[cfg(test)]
mod tests {
    use takeover_graph::{Graph, parse_table};

    use super::*;

    fn read(text: &str) -> Result<(NodeTable, String), Invalid> {
        let network = Network::numbered(Graph::from_edges(3, &[(0, 1), (1, 2)]).unwrap());
        NodeTable::from_table(&parse_table(text.as_bytes(), "t.csv", &["node"])?, &network)
    }

    #[test]
    fn one_table_is_the_same_in_every_spelling() {
        let (plain, _) =
            read("node,rule,threshold,cost,start,target\n0,,50%,2.5,+1,\n2,reversible:2,,,-1,no\n")
                .unwrap();
        assert_eq!(plain.cost, [2.5, 1.0, 1.0]);
        assert_eq!(plain.start, [Some(true), None, Some(false)]);
        assert_eq!(plain.target, [true, true, false]);
        let rules = plain.nodes(3, "reversible:1".parse().unwrap()).unwrap();
        let rules: Vec<_> = rules
            .iter()
            .map(|node| node.rule.map(|rule| rule.to_string()))
            .collect();
        assert_eq!(
            rules,
            [
                Some("reversible:50%".into()),
                None,
                Some("reversible:2".into())
            ]
        );

        let spreadsheet = "Target;Node;Cost;Start;Threshold;Rule;Age\r\nFALSE;2;;−1;2;Reversible;7\r\nTRUE;0;2,5;1;0,5;;8\r\n";
        let pandas = ",node,rule,threshold,cost,start,target\n0,0.0,,0.5,2.5,1.0,True\n1,1.0,NA,,1.0,,True\n2,2.0,reversible:5,2.0,1.0,-1.0,False\n";
        assert_eq!(read(pandas).unwrap().0, plain);
        let (table, notes) = read(spreadsheet).unwrap();
        assert_eq!(table, plain);
        assert!(
            notes.ends_with("for 2 of 3 nodes; unknown columns left alone: \"Age\""),
            "{notes}"
        );
    }

    #[test]
    fn laws_and_compliance_are_the_same_in_every_spelling() {
        let (plain, _) = read("node,threshold,compliance\n0,uniform:20%:60%,0.7\n2,,0\n").unwrap();
        let (other, _) = read("Node;Compliance;Threshold\n2;0%;\n0;70%;Uniform:0.2:0.6\n").unwrap();
        assert_eq!(plain, other);
        let nodes = plain.nodes(3, "reversible:1".parse().unwrap()).unwrap();
        assert_eq!(nodes[0].rule, "reversible:uniform:20%:60%".parse().ok());
        assert_eq!(plain.compliance, [Some(0.7), None, Some(0.0)]);
        for (column, cell, has_chance) in [
            ("compliance", "1", true),
            ("threshold", "normal:40%:10%", true),
            ("rule", "reversible:normal:40%:10%", true),
            ("start", "2%", true),
            ("start", "100%", false),
            ("threshold", "40%", false),
        ] {
            let (table, _) = read(&format!("node,{column}\n1,{cell}\n")).unwrap();
            assert_eq!(table.has_chance(), has_chance, "{cell}");
        }
    }

    #[test]
    fn a_table_without_compliance_is_stored_as_release_0_2_stored_it() {
        let (table, _) = read("node,cost,compliance\n1,2,\n").unwrap();
        assert_eq!(
            serde_json::to_string(&table).unwrap(),
            r#"{"rules":[],"rule":[],"cost":[1.0,2.0,1.0],"start":[],"target":[]}"#
        );
    }

    #[test]
    fn a_threshold_of_one_point_zero_follows_its_column() {
        for (other, expected) in [("0.5", "100%"), ("3.0", "1")] {
            let (table, _) = read(&format!("node,threshold\n0,1.0\n1,{other}\n")).unwrap();
            assert_eq!(table.rules[0], OwnRule::Threshold(expected.into()));
        }
    }

    #[test]
    fn a_bad_cell_is_refused_with_its_line() {
        let cases = [
            ("cost", "7,1", "no node \"7\""),
            ("cost", ",2", "no node \"\""),
            ("cost", "1,-2", "0 or more"),
            ("cost", "1,inf", "0 or more"),
            ("cost", "0,3", "other values in line 2"),
            ("start", "1,2", "+1, -1 or empty"),
            ("target", "1,maybe", "yes or no"),
            ("compliance", "1,80", "0.8 or 80%"),
            ("compliance", "1,-0.1", "0.8 or 80%"),
            ("threshold", "1,uniform:60%", "uniform"),
            ("rule", "1,voter", "voter"),
            ("threshold", "1,140%", "140%"),
            ("rule,threshold", "1,majority,2", "majority"),
        ];
        for (columns, row, cause) in cases {
            let blank = ",".repeat(columns.split(',').count());
            let message = read(&format!("node,{columns}\n0{blank}\n{row}\n"))
                .unwrap_err()
                .0;
            assert!(
                message.starts_with("line 3: ") && message.contains(cause),
                "{message}"
            );
        }
    }
}
