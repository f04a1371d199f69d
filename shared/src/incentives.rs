//! A user's table of incentives.

use serde::{Deserialize, Serialize};
use takeover_graph::{Network, TableRow};

use crate::user_table::read_amount;
use crate::{Invalid, UserTable};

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

    /// What a user's `table` offers to the nodes of `network`, and one line that says what it held.
    pub(crate) fn of(table: &UserTable, network: &Network) -> Result<(Self, String), Invalid> {
        if table.columns().contains(&None) {
            let hints = String::from_iter(table.hints().map(|hint| format!("; {hint}")));
            let titles = table.titles();
            return Err(table.refusal(format!(
                "incentives need the columns node, boost and cost, and it has {titles}{hints}"
            )));
        }
        let offer = |row: &TableRow, node: Option<usize>| -> Result<_, String> {
            let number = |what, role| {
                read_amount(
                    what,
                    &table
                        .cell(row, role)
                        .ok_or(format!("a {what} is needed, and the row has none"))?,
                )
            };
            Ok((
                node.ok_or("the row has no node")? as u32,
                number("boost", 1)?,
                number("cost", 2)?,
            ))
        };
        let offers = (table.rows(network)).map(|(row, node)| {
            offer(&row, node).map_err(|why| table.refusal(format!("line {}: {why}", row.line())))
        });
        let incentives = Self::new(offers.collect::<Result<_, _>>()?);
        if incentives.0.is_empty() {
            return Err(table.refusal(
                "no row has a boost above 0; add one, or leave out the incentives".into(),
            ));
        }
        let nodes = incentives.0.chunk_by(|a, b| a.0 == b.0).count();
        let (offers, all) = (incentives.0.len(), network.graph().node_count());
        Ok((
            incentives,
            table.notes(format!("{offers} incentives for {nodes} of {all} nodes")),
        ))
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
    use super::*;
    use crate::Purpose;

    pub fn network() -> Network {
        let names = ["=a", " b,c", "#d"].map(String::from);
        Network::from_links(&names, &[(0, 1, 1.0), (1, 2, 1.0)], false, false).unwrap()
    }

    fn read(text: &str) -> Result<Incentives, String> {
        let read =
            crate::user_table::tests::read(network(), text, (&Purpose::INCENTIVES, None), None);
        read.map(|(instance, _)| instance.incentives().clone())
            .map_err(|why| why.0)
    }

    #[test]
    fn a_table_is_the_same_in_any_order_and_spelling() {
        let plain = read("node,boost,cost\n=a,1,2\n=a,2.5,3\n#d,1,0\n").unwrap();
        let other =
            "Cost;Note;Boost;Id\r\n0;x;1;#d\r\n3;;2,5;=a\r\n9;;1;=a\r\n2;;1.0;=a\r\n4;;0;#d\r\n";
        assert_eq!((plain.offers().len(), read(other)), (3, Ok(plain)));
    }

    #[test]
    fn a_bad_table_is_refused_with_its_cause() {
        for (text, cause) in [
            ("node,boost\n=a,1\n", "node, boost and cost"),
            ("node,boost,cost\n", "no row"),
            (
                "node,boost,cost\nz,1,1\n",
                "no node for 1 row: \"z\" (line 2)",
            ),
            ("node,boost,cost\n=a,-1,1\n", "line 2: a boost is"),
            ("node,boost,cost\n=a,1,\n", "line 2: a cost is"),
        ] {
            let message = read(text).unwrap_err();
            assert!(message.contains(cause), "{message}");
        }
    }
}
