//! Studies in a TOML file.

use std::io::Read;
use std::path::{Path, PathBuf};

use takeover_graph::decode_text;
use takeover_shared::{Graphs, Kind, Parameter, Spec, Study};
use toml::{Table, Value};

use crate::failure::{Failure, Result};
use crate::graphs::ReadFlags;

const LARGEST_FILE: u64 = 4 << 20;

const SHAPE: &str = "start each study with the lines [[study]] and kind = \"rs\"";

/// A study whose graphs are still files.
pub struct Draft {
    pub spec: Spec,
    pub graphs: Vec<PathBuf>,
    /// Tables of nodes. Each goes with each graph.
    pub tables: Vec<PathBuf>,
    /// Tables of incentives. Each goes with each of those pairs.
    pub incentives: Vec<PathBuf>,
    /// The set to start from.
    pub start: Option<PathBuf>,
    /// What the study itself asks of its graphs, beside the command's flags.
    pub directed: bool,
    /// The column of the weights, or nothing for the usual one.
    pub weights: Option<String>,
    /// The values of [`ReadFlags::TEXTS`].
    pub texts: [Option<String>; ReadFlags::TEXTS.len()],
}

impl From<Spec> for Draft {
    fn from(spec: Spec) -> Self {
        Self {
            spec,
            graphs: Vec::new(),
            tables: Vec::new(),
            incentives: Vec::new(),
            start: None,
            directed: false,
            weights: None,
            texts: Default::default(),
        }
    }
}

/// Reads a small TOML file, in whichever encoding an editor saved it. `what` is what it should be.
pub fn read_text(path: &Path, what: &str) -> Result<String> {
    let refuse = |why: String| {
        Failure::Usage(format!(
            "cannot read {}: {why}; give {what}",
            path.display()
        ))
    };
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    if read.map_err(|error| refuse(error.to_string()))? as u64 > LARGEST_FILE {
        return Err(refuse("it is past the limit of 4 MiB".into()));
    }
    let text = decode_text(&bytes).map_err(|error| refuse(error.to_string()))?;
    // Text pasted from a page brings no-break spaces, and classic Mac files end lines with a bare CR.
    Ok(text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " "))
}

pub fn read(path: &Path) -> Result<Vec<Draft>> {
    let text = read_text(path, "a TOML file of studies")?;
    let drafts = parse(&text, path.parent().unwrap_or(Path::new("")));
    drafts.map_err(|why| Failure::Usage(format!("{}: {why}", path.display())))
}

/// Graphs are found relative to `folder`.
fn parse(text: &str, folder: &Path) -> Result<Vec<Draft>, String> {
    let file: Table = text.parse().map_err(|error: toml::de::Error| {
        format!(
            "{}\nLists and ranges need straight quotes, as in d = \"3..8\".",
            error.to_string().trim_end()
        )
    })?;
    let (mut common, mut tables) = (Table::new(), Vec::new());
    for (key, value) in normalised(file)? {
        match value {
            Value::Table(table) => tables.push((key, table)),
            Value::Array(items) if items.first().is_some_and(Value::is_table) => {
                for item in items {
                    tables.push((
                        key.clone(),
                        item.try_into()
                            .map_err(|_| format!("{key} mixes tables and values"))?,
                    ));
                }
            }
            value => drop(common.insert(key, value)),
        }
    }
    if tables.is_empty() {
        tables.push(("study".into(), std::mem::take(&mut common)));
    }

    let mut unused: Vec<_> = common.keys().collect();
    let mut drafts = Vec::new();
    for (number, (heading, table)) in (1..).zip(tables) {
        let draft = draft(&heading, table, &common, &mut unused, folder);
        drafts.push(draft.map_err(|why| format!("study {number}: {why}"))?);
    }
    unused.first().map_or(Ok(drafts), |key| {
        Err(format!(
            "no study uses {key}; remove it or check its spelling"
        ))
    })
}

/// Keys may be written as flags are, and in any case. A study's kind may be called `study`, as its column is.
fn normalised(table: Table) -> Result<Table, String> {
    let mut keys = Table::new();
    for (key, value) in table {
        let name = key.trim().to_lowercase().replace('-', "_");
        let name = if name == "study" && value.is_str() {
            "kind".into()
        } else {
            name
        };
        if keys.insert(name, value).is_some() {
            return Err(format!(
                "{key} is given twice, in different spellings; keep one"
            ));
        }
    }
    Ok(keys)
}

/// One study. It takes from the `common` keys at the top of the file those that it can use and does not set itself.
fn draft(
    heading: &str,
    table: Table,
    common: &Table,
    unused: &mut Vec<&String>,
    folder: &Path,
) -> Result<Draft, String> {
    let mut table = normalised(table)?;
    let named = table
        .remove("kind")
        .or_else(|| Kind::named(heading).ok().map(|kind| kind.name.into()));
    let named = named
        .or_else(|| common.get("kind").cloned())
        .ok_or(format!("it has no kind; {SHAPE}"))?;
    let kind = Kind::named(&words("kind", &named)?.join(",").trim().to_lowercase())
        .map_err(|why| why.0)?;
    let has_graph = table.contains_key("graph");
    let has_degree = table.contains_key("d") || table.contains_key("degrees");
    for (key, value) in common {
        let applies = match key.as_str() {
            "kind" => true,
            "graph" => kind.reads_graphs && !has_degree,
            name if ["nodes", "incentives", "directed", "weights"].contains(&name)
                || ReadFlags::TEXTS.contains(&name) =>
            {
                kind.reads_graphs && (has_graph || common.contains_key("graph") && !has_degree)
            }
            "d" | "degrees" if has_graph || has_degree => false,
            "n" if has_graph => false,
            name => kind.parameter(name).is_ok(),
        };
        if applies {
            table.entry(key).or_insert(value.clone());
            unused.retain(|other| *other != key);
        }
    }

    let mut draft = Draft::from(Spec::new(kind.name, &[]));
    for (key, value) in table {
        let words = words(&key, &value)?;
        match key.as_str() {
            "kind" => {}
            "name" => draft.spec.name = Some(words.join(",")),
            "graph" => draft.graphs = words.iter().map(|path| folder.join(path)).collect(),
            "nodes" => draft.tables = words.iter().map(|path| folder.join(path)).collect(),
            "incentives" => draft.incentives = words.iter().map(|path| folder.join(path)).collect(),
            _ if kind.parameter(&key).is_ok_and(Parameter::is_upload) => match (&value, &words[..])
            {
                (Value::String(_), [path]) => draft.start = Some(folder.join(path)),
                _ => return Err(format!("{key} is the name of one file, in quotes")),
            },
            _ if let Some(place) = ReadFlags::TEXTS.iter().position(|name| *name == key) => {
                draft.texts[place] = Some(words.join(","))
            }
            "directed" => {
                draft.directed = value
                    .as_bool()
                    .ok_or("directed is true or false, without quotes")?
            }
            "weights" => {
                draft.weights = match (value, &words[..]) {
                    (Value::Boolean(is_weighted), _) => is_weighted.then(String::new),
                    (_, [column]) => Some(column.clone()),
                    _ => return Err("weights is true, false or one column".into()),
                }
            }
            _ => drop(draft.spec.parameters.insert(key, words.join(","))),
        }
    }
    // Here, so that a bad value is blamed on its study.
    Study::new(&draft.spec, &Graphs::new()).map_err(|why| why.0)?;
    Ok(draft)
}

/// A value, or each of a list, as it would be typed.
fn words(key: &str, value: &Value) -> Result<Vec<String>, String> {
    let word = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        Value::Boolean(truth) => Ok(truth.to_string()),
        other => Err(format!(
            "{key} cannot be a {}; give a value, a list, or a range in quotes",
            other.type_str()
        )),
    };
    match value {
        Value::Array(items) if items.is_empty() => Err(format!(
            "{key} is an empty list; give it a value or remove it"
        )),
        Value::Array(items) => items.iter().map(word).collect(),
        single => Ok(vec![word(single)?]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn specs(text: &str) -> Result<Vec<Spec>, String> {
        Ok(parse(text, Path::new(""))?
            .into_iter()
            .map(|draft| draft.spec)
            .collect())
    }

    #[test]
    fn a_study_may_be_written_in_any_of_three_shapes() {
        let expected = [Spec::new("rs", &[("d", "3,5..7"), ("p", "1")])];
        for head in [
            "[[study]]\nkind = 'rs'",
            "[rs]",
            "[[RS]]",
            "kind = 'rs'",
            "Study = 'RS'",
        ] {
            assert_eq!(
                specs(&format!("{head}\nD = [3, '5..7']\np = 1")).unwrap(),
                expected,
                "{head}"
            );
        }
    }

    #[test]
    fn keys_at_the_top_go_to_the_studies_that_can_use_them() {
        let text = "d = 4\np = 2\nn = 50\n[[rs]]\np = 1\n[[hpr]]\nstop-at-first = true\n[[hpr]]\ngraph = 'a.txt'";
        let drafts = parse(text, Path::new("in")).unwrap();
        assert_eq!(drafts[0].spec, Spec::new("rs", &[("d", "4"), ("p", "1")]));
        assert_eq!(
            drafts[1].spec,
            Spec::new(
                "hpr",
                &[
                    ("d", "4"),
                    ("p", "2"),
                    ("n", "50"),
                    ("stop_at_first", "true")
                ]
            )
        );
        assert_eq!(drafts[2].spec, Spec::new("hpr", &[("p", "2")]));
        assert_eq!(drafts[2].graphs, [Path::new("in/a.txt")]);
    }

    #[test]
    fn a_mistake_is_never_passed_over() {
        let cases = [
            ("", "no kind"),
            ("[rs]\nd = 3..5", "line 2"),
            ("[rs]\nd = 3\nD = 4", "twice"),
            (
                "[rs]\nd = 3\n[hpr]\nsede = 1",
                "study 2: hpr has no parameter \"sede\"",
            ),
            ("sede = 1\n[hpr]\nd = 3", "no study uses sede"),
            ("[hpr]\ngraph = []", "empty list"),
            ("[hpr]\nlambda = nan", "finite"),
        ];
        for (text, cause) in cases {
            let message = specs(text).unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
