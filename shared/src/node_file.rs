//! Reads a table of nodes from a user's file.

use indexmap::IndexSet;
use takeover_cavity::Rule;
use takeover_graph::{Network, Table, TableRow};

use crate::node_table::OwnRule;
use crate::user_table::{read_amount, shown};
use crate::worlds::{COMPLIANCE, OUTBREAK};
use crate::{Invalid, NodeTable, Purpose, UserTable};

/// The place of the column `threshold` among the roles.
const THRESHOLD: usize = 2;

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
    /// What a `table` with the column `node` says of the nodes of `network`.
    pub fn from_table(table: Table, network: &Network) -> Result<Self, Invalid> {
        let table = UserTable::new(
            ("", table),
            (&Purpose::NODES, None),
            &mut network.clone(),
            None,
        )?;
        Ok(Self::of(&table, network)?.0)
    }

    /// The same for a user's `table`, with one line that says what it held.
    pub(crate) fn of(table: &UserTable, network: &Network) -> Result<(Self, String), Invalid> {
        let thresholds = table
            .rows(network)
            .filter_map(|(row, _)| table.cell(&row, THRESHOLD));
        let mut reader = Reader::new(table, thresholds);
        let count = network.graph().node_count();
        let (mut entries, mut lines) = (vec![DEFAULT; count], vec![None; count]);
        for (row, node) in table.rows(network) {
            let at_line = |why: String| table.refusal(format!("line {}: {why}", row.line()));
            let entry = reader.entry(&row).map_err(at_line)?;
            let node = match node {
                None if entry == DEFAULT => continue,
                None => return Err(at_line("the row has values, but no node".into())),
                Some(node) => node,
            };
            if let Some(earlier) = lines[node].filter(|_| entries[node] != entry) {
                let name = shown(network.name(node));
                return Err(at_line(format!(
                    "the node {name} has other values in line {earlier}; keep one row"
                )));
            }
            (entries[node], lines[node]) = (entry, Some(row.line()));
        }
        if lines.iter().all(Option::is_none) {
            return Err(
                table.refusal("it sets nothing, since no row is about a node of the graph".into())
            );
        }
        let roles = Purpose::NODES.roles.iter().zip(table.columns()).skip(1);
        let roles = Vec::from_iter(roles.filter_map(|(&role, column)| column.and(Some(role))));
        let roles = if roles.is_empty() {
            "names".into()
        } else {
            roles.join(", ")
        };
        let held = format!(
            "{roles} for {} of {count} nodes",
            lines.iter().flatten().count()
        );
        Ok((reader.by_column(&entries), table.notes(held)))
    }
}

struct Reader<'a> {
    table: &'a UserTable,
    /// Whether the column `threshold` holds shares or laws, counts above 1, and shares that are written as decimals.
    /// They tell what `1.0` and `1` are.
    has_shares: bool,
    has_counts: bool,
    has_decimals: bool,
    rules: IndexSet<OwnRule>,
}

/// Whether a threshold is 1, or a float's rounding of it.
fn is_one(cell: &str) -> bool {
    cell.parse().is_ok_and(|k: f64| (k - 1.0).abs() < 1e-14)
}

impl<'a> Reader<'a> {
    fn new(table: &'a UserTable, thresholds: impl Iterator<Item = String>) -> Self {
        let mut reader = Self {
            table,
            has_shares: false,
            has_counts: false,
            has_decimals: false,
            rules: IndexSet::from([OwnRule::None]),
        };
        for cell in thresholds {
            let number = cell.parse::<f64>().ok().filter(|_| !is_one(&cell));
            reader.has_decimals |= number.is_some_and(|k| k > 0.0 && k < 1.0);
            reader.has_shares |= cell.contains(['%', ':', '/']) || reader.has_decimals;
            reader.has_counts |= number.is_some_and(|k| k > 1.0);
        }
        reader
    }

    fn entry(&mut self, row: &TableRow) -> Result<Entry, String> {
        let [rule, threshold, cost, start, target, compliance] =
            [1, THRESHOLD, 3, 4, 5, 6].map(|role| self.table.cell(row, role));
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
        // R and spreadsheets write the share 1.0 so.
        if threshold == "1" && self.has_decimals && !self.has_counts {
            return Err("among shares such as 0.5, the threshold 1 could be one neighbour or all of them; write 100% \
                        for all, or keep 1 and write the shares as percentages".into());
        }
        let threshold = match (
            is_one(&threshold) && threshold != "1",
            self.has_shares,
            self.has_counts,
        ) {
            (true, true, false) => "100%",
            (true, false, true) => "1",
            (true, ..) => {
                return Err(format!(
                    "the threshold {threshold} could be one neighbour or all of them, and its column does not tell; \
                     write 1 or 100%"
                ));
            }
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
        "yes" | "y" | "true" | "t" | "wahr" | "vrai" | "verdadero" | "1" | "1.0" => Ok(true),
        "no" | "n" | "false" | "f" | "falsch" | "faux" | "falso" | "0" | "0.0" => Ok(false),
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

#[cfg(test)]
mod tests {
    use takeover_graph::Graph;

    use super::*;

    fn read(text: &str) -> Result<(NodeTable, String), Invalid> {
        let network = Network::numbered(Graph::from_edges(3, &[(0, 1), (1, 2)]).unwrap());
        let (instance, notes) =
            crate::user_table::tests::read(network, text, (&Purpose::NODES, None), None)?;
        Ok((instance.table().cloned().unwrap_or_default(), notes))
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
        for others in ["", "1,0.0", "1,1", "1,0.5\n2,3.0"] {
            let refusal = read(&format!("node,threshold\n0,1.0\n{others}\n")).unwrap_err();
            assert!(refusal.0.contains("write 1 or 100%"), "{refusal}");
        }
        let refusal = read("node,threshold\n0,1\n1,0.5\n").unwrap_err();
        assert!(refusal.0.contains("write 100% for all"), "{refusal}");
        for others in ["1,50%", "1,0.5\n2,3"] {
            let (table, _) = read(&format!("node,threshold\n0,1\n{others}\n")).unwrap();
            assert_eq!(table.rules[0], OwnRule::Threshold("1".into()));
        }
    }

    #[test]
    fn a_bad_cell_is_refused_with_its_line() {
        let cases = [
            ("cost", ",2", "values, but no node"),
            ("cost", "1,-2", "0 or more"),
            ("cost", "1,inf", "the start -1"),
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
