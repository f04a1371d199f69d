//! Random graphs in random dialects: each is read back as the same graph or refused, never as
//! another, and where it is refused with advice, some of that leads to it.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use takeover_graph::{Network, ReadOptions, parse, random_graph};

type Rng = ChaCha8Rng;
type Table = Vec<Vec<String>>;

const WORDS: [&str; 12] = [
    "Ash", "Birch", "Cedar", "Elm", "Fir", "Oak", "Pine", "Yew", "Lime", "Plum", "Teak", "Zoë",
];

struct Sample {
    names: Vec<String>,
    edges: Vec<(usize, usize)>,
}

impl Sample {
    /// A graph with no isolated node, and large enough that its columns can tell what they are.
    fn random(rng: &mut Rng) -> Self {
        let law = ["4=1", "power:2:2:9", "2=0.5/6=0.5"]
            .choose(rng)
            .unwrap()
            .parse()
            .unwrap();
        let nodes = rng.random_range(16..40);
        let graph = random_graph(&law, nodes, rng.random()).unwrap();
        let style = rng.random_range(0..6);
        let name = |node: usize| match style {
            0 | 1 => (node + style).to_string(),
            2 => (1000 + 7 * node + node % 3).to_string(),
            3 => format!("v{node}"),
            _ => [WORDS[node % 12], WORDS[node / 12]].join(if style == 4 { "" } else { " " }),
        };
        let mut edges: Vec<_> = graph
            .edges()
            .map(|(a, b)| (a as usize, b as usize))
            .collect();
        if rng.random() {
            edges.shuffle(rng);
            edges
                .iter_mut()
                .filter(|_| rng.random())
                .for_each(|edge| *edge = (edge.1, edge.0));
        }
        Self {
            names: (0..nodes).map(name).collect(),
            edges,
        }
    }

    fn is(&self, network: &Network) -> bool {
        let edge = |&(a, b): &(usize, usize)| {
            let [a, b] = [a, b].map(|node| network.find(&self.names[node]).map(|node| node as u32));
            Some((a?.min(b?), a?.max(b?)))
        };
        let edges: Option<BTreeSet<_>> = self.edges.iter().map(edge).collect();
        network.graph().node_count() == self.names.len()
            && edges == Some(network.graph().edges().collect())
    }

    /// The edges, with a column before and after them, and perhaps a header.
    fn list(&self, rng: &mut Rng) -> Table {
        type Column = (&'static str, fn(usize, &mut Rng) -> String);
        let before: &[Column] = &[
            ("id", |row, _| row.to_string()),
            ("time", |row, _| {
                (1_600_000_000 + 20 * (row / 2)).to_string()
            }),
            ("t", |row, _| (140 + 20 * (row / 3)).to_string()),
            ("date", |row, _| format!("2024-03-{:02}", 1 + row % 28)),
            ("layer", |row, _| (1 + row / 15).to_string()),
            ("type", |_, rng| {
                (*["work", "kin"].choose(rng).unwrap()).into()
            }),
        ];
        let after: &[Column] = &[
            ("weight", |_, rng| rng.random_range(1..6).to_string()),
            ("score", |_, rng| format!("0.{}", rng.random_range(1..99))),
            ("timestamp", |row, _| (1_600_000_000 + 7 * row).to_string()),
            ("sign", |_, rng| (*["1", "-1"].choose(rng).unwrap()).into()),
        ];
        let headers = [
            ["source", "target"],
            ["Country1", "Country2"],
            ["user_a", "user_b"],
            ["i", "j"],
        ];
        let before = before.choose(rng).filter(|_| rng.random());
        let after = after.choose(rng).filter(|_| rng.random());
        let mut table = Table::new();
        if rng.random() {
            let ends = *headers.choose(rng).unwrap();
            let header = before
                .map(|column| column.0)
                .into_iter()
                .chain(ends)
                .chain(after.map(|column| column.0));
            table.push(header.map(Into::into).collect());
        }
        for (row, &(a, b)) in self.edges.iter().enumerate() {
            let [before, after] =
                [before, after].map(|column| column.map(|column| column.1(row, rng)));
            let ends = [a, b].map(|node| self.names[node].clone());
            table.push(before.into_iter().chain(ends).chain(after).collect());
        }
        table
    }

    fn has_edge(&self, a: usize, b: usize) -> bool {
        self.edges.contains(&(a, b)) || self.edges.contains(&(b, a))
    }

    /// The adjacency matrix, with names along one side or both, or along none if they count from 0.
    fn matrix(&self, rng: &mut Rng) -> Table {
        let [no, yes] = *[["0", "1"], ["0.0", "2.5"], ["False", "True"], ["NA", "1"]]
            .choose(rng)
            .unwrap();
        let has_labels: bool = rng.random();
        let has_header = rng.random() || (!has_labels && self.names[0] != "0");
        let nodes = 0..self.names.len();
        let mut columns: Vec<_> = nodes.clone().collect();
        if has_labels && has_header && rng.random() {
            columns.shuffle(rng);
        }
        let label = |name: &str| has_labels.then(|| name.to_owned()).into_iter();
        let header = label("").chain(columns.iter().map(|&node| self.names[node].clone()));
        let row = |a: usize| {
            let entries = columns
                .iter()
                .map(|&b| if self.has_edge(a, b) { yes } else { no }.into());
            label(&self.names[a]).chain(entries).collect()
        };
        has_header
            .then(|| header.collect())
            .into_iter()
            .chain(nodes.map(row))
            .collect()
    }

    /// A row for every pair of nodes.
    fn stacked(&self) -> Table {
        let nodes = 0..self.names.len();
        let pairs = nodes
            .clone()
            .flat_map(|a| nodes.clone().map(move |b| (a, b)));
        let row = |(a, b): (usize, usize)| {
            let entry = u8::from(self.has_edge(a, b)).to_string();
            vec![self.names[a].clone(), self.names[b].clone(), entry]
        };
        pairs.map(row).collect()
    }

    fn neighbours(&self) -> Table {
        let row = |a: usize| {
            let others = (0..self.names.len()).filter(|&b| self.has_edge(a, b));
            [a].into_iter()
                .chain(others)
                .map(|node| self.names[node].clone())
                .collect()
        };
        (0..self.names.len()).map(row).collect()
    }
}

/// `table` with one of the usual separators, quotes and line ends.
fn save(table: &Table, rng: &mut Rng) -> String {
    let separator = *[",", ";", "\t", " ", ", "].choose(rng).unwrap();
    let quotes_text = rng.random_ratio(1, 4);
    let cell = |cell: &String| {
        let is_split = separator == " " && (cell.contains(' ') || cell.is_empty());
        if is_split || (quotes_text && cell.starts_with(char::is_alphabetic)) {
            format!("\"{cell}\"")
        } else {
            cell.clone()
        }
    };
    let trailing = format!("{separator}\n");
    let end = *["\n", "\n", "\r\n", &trailing].choose(rng).unwrap();
    table
        .iter()
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + end)
        .collect()
}

fn write(sample: &Sample, rng: &mut Rng) -> String {
    let pairs = || {
        sample
            .edges
            .iter()
            .map(|&(a, b)| (&sample.names[a], &sample.names[b]))
    };
    match rng.random_range(0..16) {
        0 => format!("{:?}", pairs().collect::<Vec<_>>()),
        1 => pairs().map(|(a, b)| format!("{a} {b} {{}}\n")).collect(),
        2 => pairs().map(|(a, b)| format!("{a}\tpp\t{b}\n")).collect(),
        3 => pairs().fold("| u | v |\n|---|---|\n".into(), |text, (a, b)| {
            format!("{text}| {a} | {b} |\n")
        }),
        4 => save(&sample.stacked(), rng),
        5 => save(&sample.neighbours(), rng),
        6..9 => save(&sample.matrix(rng), rng),
        _ => save(&sample.list(rng), rng),
    }
}

#[test]
fn a_graph_in_any_dialect_is_read_back_or_refused() {
    const CASES: u64 = 1500;
    let mut refused = 0;
    for seed in 0..CASES {
        let rng = &mut Rng::seed_from_u64(seed);
        let sample = Sample::random(rng);
        let text = write(&sample, rng);
        let read = |options: &ReadOptions| parse(text.as_bytes(), "g", options);
        let error = match read(&ReadOptions::default()) {
            Ok((network, notes)) => {
                assert!(sample.is(&network), "seed {seed}: {notes}\n{text:.300}");
                continue;
            }
            Err(error) => error,
        };
        refused += 1;
        let is_settled = error.advice().any(|advice| {
            let mut options = ReadOptions::default();
            options.set(advice.option(), advice.value()).unwrap();
            read(&options).is_ok_and(|(network, _)| sample.is(&network))
        });
        assert!(
            is_settled || error.advice().count() == 0,
            "seed {seed}: {error}\n{text:.300}"
        );
    }
    assert!(refused < CASES / 25, "{refused} files were refused");
}

#[test]
fn a_matrix_that_lacks_its_last_rows_is_refused() {
    for seed in 0..200 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut table = Sample::random(rng).matrix(rng);
        table.truncate(table.len() - rng.random_range(2..6));
        let text = save(&table, rng);
        let outcome = parse(text.as_bytes(), "g", &ReadOptions::default());
        let message =
            outcome.map_or_else(|error| error.to_string(), |(_, notes)| notes.to_string());
        assert!(
            message.contains("truncated"),
            "seed {seed}: {message}\n{text:.300}"
        );
    }
}

/// A weight in thousandths, as one of several customs writes it.
fn spelled(weight: u32, custom: usize) -> String {
    let (whole, part) = (weight / 1000, weight % 1000);
    let (point, group) = [(".", ""), (",", ""), (".", ","), (",", ".")][custom];
    let whole = match whole / 1000 {
        0 => whole.to_string(),
        high => format!("{high}{group}{:03}", whole % 1000),
    };
    match format!("{part:03}").trim_end_matches('0') {
        "" => whole,
        decimals => format!("{whole}{point}{decimals}"),
    }
}

/// The edges of `sample` with directions and weights, and their arcs with weights in thousandths.
fn stated(sample: &Sample, rng: &mut Rng) -> (String, BTreeSet<(String, String, u32)>) {
    let styles = [
        ("Type", ["Directed", "Directed", "Undirected"]),
        ("directed", ["TRUE", "1", "FALSE"]),
        ("direction", ["forward", "reverse", "both"]),
        ("", ["->", "<-", "<->"]),
        ("", ["→", "←", "--"]),
    ];
    let (title, words) = *styles.choose(rng).unwrap();
    let separator = *[",", ";", "\t", " "].choose(rng).unwrap();
    // Only semicolons and tabs leave the meaning of a point to the column.
    let custom = rng.random_range(0..if ", ".contains(separator) { 3 } else { 4 });
    let (unit, most) = *[(1000, 9), (1000, 3000), (125, 40), (500, 5000)]
        .choose(rng)
        .unwrap();
    let has_header = title != "Type" && !title.is_empty() || rng.random();
    let has_counter = has_header && rng.random();
    let line = |counter: &str, [a, b]: [&str; 2], word: &str, weight: &str| {
        let cells = match title {
            "" => [counter, a, word, b, weight],
            _ => [counter, a, b, word, weight],
        };
        let quoted = |cell: &&str| match cell.contains(separator) {
            true => format!("\"{cell}\""),
            false => (*cell).into(),
        };
        let cells: Vec<_> = cells[usize::from(!has_counter)..]
            .iter()
            .map(quoted)
            .collect();
        cells.join(separator) + "\n"
    };
    let (mut text, mut arcs) = (String::new(), BTreeSet::new());
    if has_header {
        let weight = ["Weight", "calls"].choose(rng).unwrap();
        let title = if title.is_empty() { "arrow" } else { title };
        text += &line("X", ["Source", "Target"], title, weight);
    }
    for (row, &(a, b)) in sample.edges.iter().enumerate() {
        let [a, b] = [a, b].map(|node| sample.names[node].as_str());
        let (way, weight) = (rng.random_range(0..3), unit * rng.random_range(1..most));
        let is_back = way == 1 && !["Type", "directed"].contains(&title);
        let ends = if is_back { [b, a] } else { [a, b] };
        text += &line(&row.to_string(), ends, words[way], &spelled(weight, custom));
        arcs.insert((a.into(), b.into(), weight));
        arcs.extend((way == 2).then(|| (b.into(), a.into(), weight)));
    }
    (text, arcs)
}

#[test]
fn directions_and_weights_in_any_dialect_are_read_back_or_refused() {
    const CASES: u64 = 600;
    let mut refused = 0;
    for seed in 0..CASES {
        let rng = &mut Rng::seed_from_u64(seed);
        let (text, arcs) = stated(&Sample::random(rng), rng);
        let read = |advice: Option<(&str, &str)>| {
            let mut options = ReadOptions::default();
            options.directed = true;
            for (option, value) in [("weights", "")].into_iter().chain(advice) {
                options.set(option, value).unwrap();
            }
            parse(text.as_bytes(), "g", &options).map(|(network, notes)| {
                let name = |node: u32| network.name(node as usize).to_owned();
                let arc = |(a, b, weight): (_, _, f64)| (name(a), name(b), (1e3 * weight) as u32);
                (
                    network.arcs().map(arc).collect::<BTreeSet<_>>() == arcs,
                    notes,
                )
            })
        };
        match read(None) {
            Ok((is_right, notes)) => assert!(is_right, "seed {seed}: {notes}\n{text:.300}"),
            Err(error) => {
                refused += 1;
                let is_settled = error.advice().any(|advice| {
                    read(Some((advice.option(), advice.value()))).is_ok_and(|read| read.0)
                });
                assert!(is_settled, "seed {seed}: {error}\n{text:.300}");
            }
        }
    }
    assert!(refused < CASES / 5, "{refused} files were refused");
}
