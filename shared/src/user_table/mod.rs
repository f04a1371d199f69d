//! A user's table about nodes: which column is which, and which node a row is about.

mod purpose;

use std::collections::HashSet;
use std::path::Path;

use takeover_graph::{Network, Table, TableRow, read_table};

pub use self::purpose::Purpose;
use crate::Invalid;

/// The titles that a column of names has, beside `node`.
const KEYS: [&str; 12] = [
    "id",
    "name",
    "label",
    "vertex",
    "key",
    "nodes",
    "names",
    "node_id",
    "node id",
    "nodeid",
    "node_name",
    "shared name",
];

/// What programs and people write for an empty cell.
const GAPS: [&str; 8] = ["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"];

/// The most names that a message lists, and the most characters of each.
const LISTED: usize = 5;
const SHOWN: usize = 60;

/// What becomes of the rows about nodes that the graph lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Isolated {
    /// They are nodes without an edge.
    Keep,
    /// They are passed over.
    Skip,
}

/// A table, and the column that stands for each role.
#[derive(Clone)]
pub struct UserTable {
    /// What messages call it.
    title: String,
    table: Table,
    purpose: &'static Purpose,
    columns: Vec<Option<usize>>,
    /// What is worth saying of its rows.
    remarks: Vec<String>,
}

impl UserTable {
    /// Reads the table at `path`. It can be read once and used with several graphs.
    pub fn load(path: &Path, purpose: &Purpose, named: Option<&str>) -> Result<Table, Invalid> {
        let named = purpose.parse(named)?;
        let named = named
            .iter()
            .flatten()
            .map(|name| name.trim())
            .filter(|name| !name.is_empty());
        let titles = purpose.roles.iter().copied().chain(KEYS).chain(named);
        Ok(read_table(path, &Vec::from_iter(titles))?)
    }

    /// Finds the columns of `table`, of which the user may have `named` some, and fits the `network` to its rows.
    pub fn new(
        (title, table): (&str, Table),
        (purpose, named): (&'static Purpose, Option<&str>),
        network: &mut Network,
        isolated: Option<Isolated>,
    ) -> Result<Self, Invalid> {
        let mut own = Self {
            title: title.into(),
            table,
            purpose,
            columns: Vec::new(),
            remarks: Vec::new(),
        };
        let named = purpose.parse(named)?;
        let fitted = own
            .find_columns(&named, network)
            .and_then(|()| own.fit(network, isolated));
        fitted.map_err(|why| own.refusal(why))?;
        Ok(own)
    }

    fn find_columns(&mut self, named: &[Option<String>], network: &Network) -> Result<(), String> {
        let table = &self.table;
        for (role, name) in self.purpose.roles.iter().zip(named) {
            let by_number = |name: &str| {
                name.parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&at| at < table.columns().len())
            };
            self.columns.push(match name.as_deref().map(str::trim) {
                None => table.column(role),
                Some("") => None,
                Some(name) => Some((table.column(name).or_else(|| by_number(name))).ok_or_else(
                    || {
                        format!(
                            "there is no column {}; it has {}",
                            shown(name),
                            self.titles()
                        )
                    },
                )?),
            });
        }
        // A column that the user gives one role does not keep that of its title.
        for role in (0..named.len()).filter(|&role| named[role].is_none()) {
            let is_taken =
                |other: usize| named[other].is_some() && self.columns[other] == self.columns[role];
            if (0..named.len()).any(is_taken) {
                self.columns[role] = None;
            }
        }
        if self.columns[0].is_none() {
            self.columns[0] = Some(self.find_key(network)?);
        }
        let mut numbers = self.columns[1..].iter().flatten();
        numbers.try_for_each(|&column| {
            self.table
                .check_decimals(column)
                .map_err(|why| Invalid::from(why).0)
        })
    }

    /// The one column that holds the graph's names. One with a title for names outranks all others.
    fn find_key(&self, network: &Network) -> Result<usize, String> {
        let titles = self.table.columns();
        let is_titled = |&column: &usize| {
            KEYS.iter()
                .any(|key| key.eq_ignore_ascii_case(&titles[column]))
        };
        let nodes = |column: usize| {
            self.table
                .rows()
                .map(move |row| find(network, row.cell(column)))
        };
        let matches = |column: usize| HashSet::<usize>::from_iter(nodes(column).flatten()).len();
        let free = (0..titles.len()).filter(|&column| !self.columns.contains(&Some(column)));
        let holds_values = |column: usize| {
            self.purpose.roles[1..]
                .iter()
                .any(|role| is_near(&titles[column], role))
        };
        let free = free.filter(|&column| !holds_values(column));
        let mut ranked = Vec::from_iter(free.map(|column| (matches(column), column)));
        let is_likely = |&(count, column): &(usize, usize)| count > 0 && is_titled(&column);
        if ranked.iter().any(is_likely) {
            ranked.retain(is_likely);
        } else if let Some(&(_, titled)) = ranked.iter().find(|own| is_titled(&own.1)) {
            // Its names may be misspelt or numbers that the graph lacks, and a counter of the rows must not stand in for them.
            let is_number = |name: &str| name.parse::<f64>().is_ok();
            let is_misspelt = |row: TableRow| {
                is_number(row.cell(titled)) || network.near(row.cell(titled)).is_some()
            };
            if ranked.iter().all(|own| own.0 == 0)
                || self.table.rows().take(LISTED).any(is_misspelt)
            {
                return Ok(titled);
            }
        }
        ranked.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let (flag, title) = (self.purpose.flag, |column: usize| self.title_of(column));
        let Some(&(most, best)) = ranked.first().filter(|best| best.0 > 0) else {
            return Err(format!(
                "no column holds the names of the graph's nodes; it has {}, so try {flag} 'node=COLUMN'",
                self.titles()
            ));
        };
        // Beside a column with a title, one without is as likely to count the rows as to name them.
        let is_rival = |&&(count, other): &&(usize, usize)| {
            let is_close = count == most || (titles[best].is_empty() && 2 * count > most);
            is_close && !nodes(other).eq(nodes(best))
        };
        match ranked.iter().find(is_rival) {
            Some(&(_, other)) => Err(format!(
                "the columns {} and {} both hold names of nodes; try {flag} 'node=COLUMN'",
                title(best),
                title(other)
            )),
            None => Ok(best),
        }
    }

    fn fit(&mut self, network: &mut Network, isolated: Option<Isolated>) -> Result<(), String> {
        let key = self.key();
        let is_strange =
            |row: &TableRow| !row.cell(key).is_empty() && find(network, row.cell(key)).is_none();
        let strange = Vec::from_iter(self.table.rows().filter(is_strange));
        let listed = strange.iter().take(LISTED).map(|row| {
            let near = network
                .near(row.cell(key))
                .map(|node| format!(", near {}", shown(network.name(node))));
            format!(
                "{} (line {}{})",
                shown(row.cell(key)),
                row.line(),
                near.unwrap_or_default()
            )
        });
        let more = if strange.len() > LISTED {
            " and more"
        } else {
            ""
        };
        let (listed, count) = (Vec::from_iter(listed).join(", ") + more, strange.len());
        let rows = if count == 1 {
            "1 row".into()
        } else {
            format!("{count} rows")
        };
        let is_keeping = isolated == Some(Isolated::Keep) && count > 0;
        if self.columns[1..].iter().all(Option::is_none) && !is_keeping {
            let hints = Vec::from_iter(self.hints());
            let fix = match hints.is_empty() {
                true => format!(
                    "it has {}, so try {} 'ROLE=COLUMN'",
                    self.titles(),
                    self.purpose.flag
                ),
                false => hints.join("; "),
            };
            return Err(format!(
                "it sets nothing, since it has none of the columns {}; {fix}",
                self.purpose.roles[1..].join(", ")
            ));
        }
        let remark = match isolated {
            _ if count == 0 => return Ok(()),
            Some(Isolated::Skip) => format!("skipped {rows} whose node the graph lacks: {listed}"),
            Some(Isolated::Keep) => {
                let names = Vec::from_iter(strange.iter().map(|row| whole(row.cell(key))));
                *network = network
                    .clone()
                    .with_isolated(&names)
                    .map_err(|why| Invalid::from(why).0)?;
                format!("added the nodes of {rows} without an edge: {listed}")
            }
            None => {
                return Err(format!(
                    "the graph has no node for {rows}: {listed}; mend the names, or if those nodes have no edge, give \
                     --isolated keep or --isolated skip"
                ));
            }
        };
        self.remarks.push(remark);
        Ok(())
    }

    fn key(&self) -> usize {
        self.columns[0].expect("it has been found")
    }

    fn title_of(&self, column: usize) -> String {
        match self.table.columns()[column].as_str() {
            "" => format!("number {}", column + 1),
            title => shown(title),
        }
    }

    pub(crate) fn titles(&self) -> String {
        let columns = 0..self.table.columns().len().min(2 * LISTED);
        Vec::from_iter(columns.map(|column| self.title_of(column))).join(", ")
    }

    /// The titles of the columns that have no role.
    fn unused(&self) -> impl Iterator<Item = &String> {
        let titles = self.table.columns().iter().enumerate();
        titles.filter_map(|(column, title)| {
            (!title.is_empty() && !self.columns.contains(&Some(column))).then_some(title)
        })
    }

    /// How to use each such column whose title is near a role that has none.
    pub(crate) fn hints(&self) -> impl Iterator<Item = String> {
        let open = self
            .purpose
            .roles
            .iter()
            .zip(&self.columns)
            .filter(|(_, column)| column.is_none());
        open.filter_map(|(role, _)| {
            let title = self.unused().find(|title| is_near(title, role))?;
            Some(format!(
                "if {} is the {role}, give {} '{role}={title}'",
                shown(title),
                self.purpose.flag
            ))
        })
    }

    /// For each role, the place of its column.
    pub fn columns(&self) -> &[Option<usize>] {
        &self.columns
    }

    /// Each row, with its node if it has one. Rows that are skipped are left out.
    pub fn rows<'a>(
        &'a self,
        network: &'a Network,
    ) -> impl Iterator<Item = (TableRow<'a>, Option<usize>)> + Clone {
        self.table
            .rows()
            .filter_map(|row| match row.cell(self.key()) {
                "" => Some((row, None)),
                name => Some((row, Some(find(network, name)?))),
            })
    }

    /// The cell of a `row` for the role at this place, in lower case and with plain numbers, unless it is empty.
    pub(crate) fn cell(&self, row: &TableRow, role: usize) -> Option<String> {
        // A spreadsheet may keep the apostrophe that made `+1` text.
        let cell = row
            .decimal(self.columns[role]?)
            .trim_start_matches('\'')
            .replace('−', "-");
        Some(cell.to_lowercase()).filter(|cell| !GAPS.contains(&cell.as_str()))
    }

    pub(crate) fn refusal(&self, why: String) -> Invalid {
        Invalid(self.titled(why))
    }

    fn titled(&self, text: String) -> String {
        match self.title.as_str() {
            "" => text,
            title => format!("{title}: {text}"),
        }
    }

    /// Whether rows were kept or skipped, or a column may have been meant.
    pub fn has_remarks(&self) -> bool {
        !self.remarks.is_empty() || self.hints().next().is_some()
    }

    /// One line that says what it `held`, and what was made of the rest.
    pub fn notes(&self, held: String) -> String {
        let key =
            Some(self.title_of(self.key())).filter(|title| !title.eq_ignore_ascii_case("\"node\""));
        let unused =
            Vec::from_iter(self.unused().take(4 * LISTED).map(|title| shown(title))).join(", ");
        let unused = (!unused.is_empty()).then(|| format!("unknown columns left alone: {unused}"));
        let parts = [
            Some(held),
            key.map(|title| format!("nodes from the column {title}")),
            unused,
        ];
        let parts = parts
            .into_iter()
            .flatten()
            .chain(self.hints())
            .chain(self.remarks.clone());
        self.titled(Vec::from_iter(parts).join("; "))
    }
}

/// Whether a word of a column's `title` is nearly a `role`.
fn is_near(title: &str, role: &str) -> bool {
    let is_near = |word: &str| {
        strsim::osa_distance(word, role) <= 1 || (word.len() > 3 && role.starts_with(word))
    };
    title
        .to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(is_near)
}

/// pandas writes the node 7 as `7.0` in a row of reals.
fn whole(name: &str) -> &str {
    let whole = name.strip_suffix(".0");
    whole
        .filter(|whole| whole.parse::<i64>().is_ok())
        .unwrap_or(name)
}

fn find(network: &Network, name: &str) -> Option<usize> {
    network.find(name).or_else(|| network.find(whole(name)))
}

/// A cost or a boost, as `what` says.
pub(crate) fn read_amount(what: &str, cell: &str) -> Result<f64, String> {
    let amount = cell
        .parse::<f64>()
        .ok()
        .filter(|amount| amount.is_finite() && *amount >= 0.0);
    let never = match cell.parse() == Ok(f64::INFINITY) && what == "cost" {
        true => "; a node that must never be chosen has the start -1",
        false => "",
    };
    // Adding zero turns −0 into 0.
    (amount.map(|amount| amount + 0.0)).ok_or_else(|| {
        format!(
            "a {what} is a number of 0 or more, not {}{never}",
            shown(cell)
        )
    })
}

pub(crate) fn shown(cell: &str) -> String {
    format!("{:?}", cell.chars().take(SHOWN).collect::<String>())
}

#[cfg(test)]
pub(crate) mod tests;
