//! A set on an instance, and its file. It has a flag for each node, and then one for each incentive.

use std::io::{self, Write};
use std::path::Path;

use crate::{Instance, Invalid, Row, amount, write_csv};

impl Instance {
    /// The flags of a set.
    pub fn choices(&self) -> usize {
        self.network.graph().node_count() + self.incentives().offers().len()
    }

    /// The nodes for which `set` buys an incentive, each with its boost.
    pub fn boosts<'a>(&'a self, set: &'a [bool]) -> impl Iterator<Item = (usize, f64)> + 'a {
        let flags = set.iter().skip(self.network.graph().node_count());
        let offers = self.incentives().offers().iter().zip(flags);
        offers.filter_map(|(&(node, boost, _), &is_bought)| {
            is_bought.then_some((node as usize, boost))
        })
    }

    /// The flag of a set that buys this `boost` for `node`.
    pub fn choice_of(&self, node: usize, boost: f64) -> Result<usize, Invalid> {
        let why = match self.incentives().find(node, boost) {
            Some(place) => return Ok(self.network.graph().node_count() + place),
            None if self.traits().incentives == 0 => "give the --incentives that offer it",
            None => "the incentives have no such row",
        };
        let name = self.network.name(node);
        Err(Invalid(format!(
            "the set gives the node {name:?} a boost of {boost}; {why}"
        )))
    }

    /// Reads what [`write_set`](Self::write_set) wrote. A list of names is a set that buys no incentive.
    pub fn read_set(&self, path: &Path) -> Result<Vec<bool>, Invalid> {
        let (mut set, boosts) = self.network.read_boosted_set(path)?;
        set.resize(self.choices(), false);
        for (node, boost) in boosts.into_iter().filter(|&(_, boost)| boost != 0.0) {
            set[self.choice_of(node, boost)?] = true;
        }
        Ok(set)
    }

    /// Writes one name a line, or with incentives a table of `node` and `boost`, in which a seed's boost is empty.
    pub fn write_set(&self, set: &[bool], out: impl Write) -> io::Result<()> {
        if self.traits().incentives == 0 {
            return self.network.write_set(set, out);
        }
        let row = |node: usize| {
            let name = self.network.name(node);
            // An apostrophe keeps its row from being a comment.
            let is_marked = name.starts_with(['#', '%', '/', '`']) && name.contains(' ');
            Row::new().with(
                "node",
                format!("{}{name}", if is_marked { "'" } else { "" }),
            )
        };
        let seeds = (0..self.network.graph().node_count()).filter(|&node| set[node]);
        let boosts = (self.boosts(set)).map(|(node, boost)| row(node).with("boost", amount(boost)));
        write_csv(
            &["node".into(), "boost".into()],
            seeds.map(row).chain(boosts),
            out,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Incentives;
    use crate::incentives::tests::network;

    #[test]
    fn names_that_look_like_a_header_or_a_comment_come_back() {
        let network =
            takeover_graph::Network::from_links(&["# x", "node,boost"], &[], false, false).unwrap();
        let offers = Incentives::new(vec![(0, 1.0, 1.0)]);
        let file = tempfile::NamedTempFile::new().unwrap();
        let plain = Instance::from(network);
        for (instance, set) in [
            (plain.clone(), vec![false, true]),
            (plain.with_incentives(offers), vec![true, false, true]),
        ] {
            instance
                .write_set(&set, std::fs::File::create(&file).unwrap())
                .unwrap();
            assert_eq!(instance.read_set(file.path()), Ok(set));
        }
    }

    #[test]
    fn every_set_comes_back_from_its_file() {
        let offers = Incentives::new(vec![(0, 0.1 + 0.2, 1.0), (1, 2.0, 1.0), (2, 1e-9, 1.0)]);
        let instance = Instance::from(network()).with_incentives(offers);
        assert_eq!(
            Instance::from_bytes(&instance.to_bytes()).as_ref(),
            Ok(&instance)
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        for code in 0..64 {
            let set = Vec::from_iter((0..6).map(|bit| code >> bit & 1 == 1));
            instance
                .write_set(&set, std::fs::File::create(&file).unwrap())
                .unwrap();
            assert_eq!(instance.read_set(file.path()), Ok(set));
        }
        let refusal = Instance::from(network()).read_set(file.path()).unwrap_err();
        assert!(refusal.0.contains("--incentives"), "{refusal}");
    }
}
