//! A user's table of incentives.

use std::path::Path;

use serde::{Deserialize, Serialize};
use takeover_graph::{Network, Table, TableRow, read_table};

use crate::Invalid;
use crate::node_file::{find, read_amount, shown};

const COLUMNS: [&str; 3] = ["node", "boost", "cost"];

/// A spreadsheet keeps 15 digits of a boost, so one that differs by less than this share is the same.
const SAME_BOOST: f64 = 1e-13;

/// Offers of (node, boost, cost), in ascending order. No two have one node and boost.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Incentives(Vec<(u32, f64, f64)>);

impl Incentives {
    /// The same for any order of the `offers`. Of equal boosts the cheapest is kept, and a boost of 0 is none.
    pub fn new(mut offers: Vec<(u32, f64, f64)>) -> Self {
        offers.retain(|offer| offer.1 != 0.0);
        offers.sort_by(|a, b| (a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).then(a.2.total_cmp(&b.2)));
        offers.dedup_by_key(|offer| (offer.0, offer.1));
        Self(offers)
    }

    /// Reads the table at `path`, about the nodes of `network`. Also returns one line that says what it held.
    pub fn read(path: &Path, network: &Network) -> Result<(Self, String), Invalid> {
        let within = |text: String| format!("{}: {text}", path.display());
        let table = read_table(path, &["boost"])?;
        let incentives = Self::from_table(&table, network).map_err(|why| Invalid(within(why)))?;
        let nodes = incentives.0.chunk_by(|a, b| a.0 == b.0).count();
        let (offers, all) = (incentives.0.len(), network.graph().node_count());
        Ok((
            incentives,
            within(format!("{offers} incentives for {nodes} of {all} nodes")),
        ))
    }

    fn from_table(table: &Table, network: &Network) -> Result<Self, String> {
        let [Some(node), Some(boost), Some(cost)] = COLUMNS.map(|name| table.column(name)) else {
            let names = Vec::from_iter(table.columns().iter().take(10).map(|name| shown(name)));
            return Err(format!(
                "incentives need the columns node, boost and cost, and it has {}",
                names.join(", ")
            ));
        };
        let offer = |row: &TableRow| -> Result<_, String> {
            let number = |what, column| read_amount(what, &row.decimal(column));
            Ok((
                find(network, row.cell(node))? as u32,
                number("boost", boost)?,
                number("cost", cost)?,
            ))
        };
        let offers = (table.rows())
            .map(|row| offer(&row).map_err(|why| format!("line {}: {why}", row.line())));
        let incentives = Self::new(offers.collect::<Result<_, _>>()?);
        match incentives.0.is_empty() {
            true => Err("no row has a boost above 0; add one, or leave out the incentives".into()),
            false => Ok(incentives),
        }
    }

    /// Each offer's node, boost and cost.
    pub fn offers(&self) -> &[(u32, f64, f64)] {
        &self.0
    }

    /// The place of the offer that gives `node` this `boost`.
    pub fn find(&self, node: usize, boost: f64) -> Option<usize> {
        let first = self.0.partition_point(|offer| (offer.0 as usize) < node);
        let own = (first..self.0.len()).take_while(|&place| self.0[place].0 as usize == node);
        let distance = |&place: &usize| (self.0[place].1 - boost).abs();
        own.min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|place| distance(place) <= SAME_BOOST * self.0[*place].1)
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use takeover_graph::parse_table;

    use super::*;

    pub fn network() -> Network {
        let names = ["=a", " b,c", "#d"].map(String::from);
        Network::from_links(&names, &[(0, 1, 1.0), (1, 2, 1.0)], false, false).unwrap()
    }

    fn read(text: &str) -> Result<Incentives, String> {
        Incentives::from_table(
            &parse_table(text.as_bytes(), "", &["boost"]).unwrap(),
            &network(),
        )
    }

    #[test]
    fn a_table_is_the_same_in_any_order_and_spelling() {
        let plain = read("node,boost,cost\n=a,1,2\n=a,2.5,3\n#d,1,0\n").unwrap();
        let other =
            "Cost;Note;Boost;Node\r\n0;x;1;#d\r\n3;;2,5;=a\r\n9;;1;=a\r\n2;;1.0;=a\r\n4;;0;#d\r\n";
        assert_eq!((plain.offers().len(), read(other)), (3, Ok(plain)));
    }

    #[test]
    fn a_bad_table_is_refused_with_its_cause() {
        for (text, cause) in [
            ("node,boost\n=a,1\n", "node, boost and cost"),
            ("node,boost,cost\n", "no row"),
            ("node,boost,cost\nz,1,1\n", "line 2: the graph has no node"),
            ("node,boost,cost\n=a,-1,1\n", "line 2: a boost is"),
            ("node,boost,cost\n=a,1,\n", "line 2: a cost is"),
        ] {
            let message = read(text).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }
}
