//! `verify --export`: a network with a row for each node, as Gephi and Cytoscape read it.

use std::io::{self, Write};

use clap::ValueEnum;
use serde_json::Value;
use takeover_graph::Network;
use takeover_report::escape;
use takeover_shared::{Row, listed, write_csv};

#[derive(Clone, Copy, ValueEnum)]
pub enum Export {
    Graphml,
    Gexf,
    /// A row for each edge, with the columns of both ends
    Csv,
}

/// Each attribute that a node may have, with its type. GraphML and GEXF call the types alike.
const ATTRIBUTES: [(&str, &str); 7] = [
    ("chosen", "boolean"),
    ("boost", "double"),
    ("cost", "double"),
    ("step", "long"),
    ("chance", "double"),
    ("loss", "double"),
    ("substitutes", "string"),
];

/// The attributes of a node that have a value, as XML text.
fn values(row: &Row) -> impl Iterator<Item = (&'static str, String)> {
    ATTRIBUTES
        .into_iter()
        .filter_map(|(name, _)| match row.get(name) {
            Value::Null => None,
            Value::Array(names) => Some((name, escape(&listed(names)))),
            other => Some((name, other.to_string())),
        })
}

/// Each edge once.
fn edges(network: &Network) -> impl Iterator<Item = (usize, usize, f64)> {
    let arcs = network
        .arcs()
        .filter(|&(from, to, _)| network.is_directed() || from < to);
    arcs.map(|(from, to, weight)| (from as usize, to as usize, weight))
}

impl Export {
    /// `rows` has one for each node of `network`, in its order.
    pub fn write(self, network: &Network, rows: &[Row], out: &mut impl Write) -> io::Result<()> {
        let attributes = ATTRIBUTES
            .into_iter()
            .filter(|(name, _)| rows.first().is_some_and(|row| row.has(name)));
        let attributes = Vec::from_iter(attributes);
        let ids = Vec::from_iter((0..rows.len()).map(|node| id(network, node)));
        let kind = if network.is_directed() {
            "directed"
        } else {
            "undirected"
        };
        match self {
            Self::Csv => csv(network, rows, &attributes, out),
            Self::Graphml => {
                writeln!(
                    out,
                    "{XML}\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
                )?;
                for (name, kind) in [("name", "string"), ("label", "string")]
                    .iter()
                    .chain(&attributes)
                {
                    writeln!(
                        out,
                        r#"<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>"#
                    )?;
                }
                if network.is_weighted() {
                    writeln!(
                        out,
                        r#"<key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#
                    )?;
                }
                writeln!(out, r#"<graph edgedefault="{kind}">"#)?;
                for (id, row) in ids.iter().zip(rows) {
                    let all = ["name", "label"]
                        .map(|name| (name, id.clone()))
                        .into_iter()
                        .chain(values(row));
                    let data =
                        all.map(|(name, value)| format!(r#"<data key="{name}">{value}</data>"#));
                    writeln!(out, r#"<node id="{id}">{}</node>"#, String::from_iter(data))?;
                }
                for (from, to, weight) in edges(network) {
                    let data = network
                        .is_weighted()
                        .then(|| format!(r#"<data key="weight">{weight:?}</data>"#));
                    writeln!(
                        out,
                        r#"<edge source="{}" target="{}">{}</edge>"#,
                        ids[from],
                        ids[to],
                        data.unwrap_or_default()
                    )?;
                }
                writeln!(out, "</graph>\n</graphml>")
            }
            Self::Gexf => {
                writeln!(
                    out,
                    "{XML}\n<gexf xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\">"
                )?;
                writeln!(
                    out,
                    "<graph defaultedgetype=\"{kind}\" mode=\"static\">\n<attributes class=\"node\">"
                )?;
                for (name, kind) in attributes {
                    writeln!(
                        out,
                        r#"<attribute id="{name}" title="{name}" type="{kind}"/>"#
                    )?;
                }
                writeln!(out, "</attributes>\n<nodes>")?;
                for (id, row) in ids.iter().zip(rows) {
                    let data = values(row).map(|(name, value)| {
                        format!(r#"<attvalue for="{name}" value="{value}"/>"#)
                    });
                    writeln!(
                        out,
                        r#"<node id="{id}" label="{id}"><attvalues>{}</attvalues></node>"#,
                        String::from_iter(data)
                    )?;
                }
                writeln!(out, "</nodes>\n<edges>")?;
                for (number, (from, to, weight)) in edges(network).enumerate() {
                    let weight = network
                        .is_weighted()
                        .then(|| format!(r#" weight="{weight:?}""#));
                    writeln!(
                        out,
                        r#"<edge id="{number}" source="{}" target="{}"{}/>"#,
                        ids[from],
                        ids[to],
                        weight.unwrap_or_default()
                    )?;
                }
                writeln!(out, "</edges>\n</graph>\n</gexf>")
            }
        }
    }
}

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// A name as XML text. XML cannot hold a control character, so a name with one gets its node's number to stay apart.
fn id(network: &Network, node: usize) -> String {
    let name = network.name(node);
    match name
        .contains(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'))
    {
        true => format!("{} ({node})", escape(name)),
        false => escape(name),
    }
}

/// A node without an edge has a row with no target.
fn csv(
    network: &Network,
    rows: &[Row],
    attributes: &[(&str, &str)],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut columns = vec!["source".to_owned(), "target".into()];
    columns.extend(network.is_weighted().then(|| "weight".into()));
    let own = ["source", "target"]
        .map(|end| Vec::from_iter(attributes.iter().map(|(name, _)| format!("{end}_{name}"))));
    columns.extend(own.concat());
    let end = |side: usize, node: usize| {
        let cells = attributes.iter().zip(&own[side]);
        let row = Row::new().with(&columns[side], network.name(node));
        cells.fold(row, |row, ((name, _), column)| {
            row.with(column, rows[node].get(name).clone())
        })
    };
    let lone = (0..rows.len()).filter(|&node| network.graph().degree(node) == 0);
    let linked = edges(network)
        .map(|(from, to, weight)| end(0, from).and(end(1, to)).with("weight", weight));
    write_csv(&columns, linked.chain(lone.map(|node| end(0, node))), out)
}
