//! `--out`: the best sets as files.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use takeover_proto::Link;
use takeover_shared::{Instance, OPTIONS, Row, Set};

use crate::failure::{Failure, Result, say};
use crate::states;

/// The most letters that one file or number gives to a set's name, which file systems limit.
const LONGEST_PART: usize = 48;

/// Makes the folder, before any time is spent on what goes into it.
pub fn prepare(folder: &Path) -> Result<()> {
    let refuse = |error| {
        Failure::Usage(format!(
            "cannot use {} as --out: {error}; give another folder",
            folder.display()
        ))
    };
    std::fs::create_dir_all(folder).map_err(refuse)
}

/// Writes one file for each row of the view `sets`, and of `all_sets`. A run's file has its seed in its name.
pub async fn write(link: &Link, (best, runs): (&[Row], &[Row]), folder: &Path) -> Result<()> {
    let mut latest: Option<(&str, Instance)> = None;
    let mut taken = HashSet::new();
    let rows = Vec::from_iter(
        best.iter()
            .map(|row| (row, false))
            .chain(runs.iter().map(|row| (row, true))),
    );
    for &(row, is_run) in &rows {
        let hash = row.text("graph_hash");
        if let Some(hash) =
            hash.filter(|&hash| latest.as_ref().is_none_or(|(loaded, _)| *loaded != hash))
        {
            latest = Some((hash, link.get_graph(hash).await?));
        }
        let instance = hash.and(latest.as_ref()).map(|(_, instance)| instance);
        let nodes = instance.map(Instance::choices).or(row.count("n"));
        let set = row
            .text("set")
            .zip(nodes)
            .and_then(|(set, nodes)| Set(set.into()).unpack(nodes));
        let set =
            set.ok_or_else(|| Failure::Failed("error: the database holds a damaged set".into()))?;
        let seed = is_run.then(|| format!("run-seed{}", row.get("seed")));
        // Two graphs may have one name, at least on a file system that ignores case. Runs may differ in a setting.
        let first = seed.clone().or(hash.map(Into::into));
        let numbered =
            (2..).map(|number| Some(format!("{}-{number}", first.as_deref().unwrap_or("set"))));
        let marks = [seed, first.clone()].into_iter().chain(numbered);
        let name = marks
            .map(|mark| file_name(row, mark.as_deref()))
            .find(|name| taken.insert(name.to_lowercase()));
        let path = folder.join(name.expect("numbers do not run out"));
        let earlier = std::fs::read_to_string(&path).map(|names| names.lines().count());
        let positives = set.iter().filter(|&&positive| positive).count();
        // With costs or a budget, a larger set may be the better one.
        let counts_nodes = !["nodes", "incentives", "budget", "states"]
            .iter()
            .any(|column| row.has(column));
        if let Some(earlier) = earlier
            .ok()
            .filter(|&earlier| counts_nodes && earlier < positives)
        {
            say(format!(
                "{} held {earlier} nodes, and now {positives}; `takeover results SWEEP --out DIR` gives an earlier sweep's sets",
                path.display()
            ));
        }
        let written = File::create(&path)
            .map(BufWriter::new)
            .and_then(|mut file| {
                match (row.text("start"), instance) {
                    (Some(start), _) => {
                        states::write(start, instance.map(|own| &own.network), &mut file)?
                    }
                    (None, Some(instance)) => instance.write_set(&set, &mut file)?,
                    (None, None) => (0..set.len())
                        .filter(|&node| set[node])
                        .try_for_each(|node| writeln!(file, "{node}"))?,
                }
                file.flush()
            });
        written.map_err(|error| {
            Failure::Failed(format!("error: cannot write {}: {error}", path.display()))
        })?;
    }
    say(format!(
        "wrote {} {} to {}",
        rows.len(),
        if rows.len() == 1 { "set" } else { "sets" },
        folder.display()
    ));
    Ok(())
}

fn stem(file: &str) -> String {
    let packed = [".gz", ".bz2", ".xz", ".zst"]
        .iter()
        .find_map(|end| file.strip_suffix(end));
    let file = packed.unwrap_or(file);
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    stem.trim_start_matches(['.', '-'])
        .chars()
        .take(LONGEST_PART)
        .collect()
}

/// A graph's name comes from whoever submitted it, so only its harmless letters are kept.
fn file_name(row: &Row, mark: Option<&str>) -> String {
    let mut name = match row.text("graph") {
        Some(file) => stem(file),
        None => {
            let law = row
                .text("degrees")
                .map(|law| law.replace([':', '=', '/'], "_"));
            let degrees = law.unwrap_or_else(|| format!("d{}", row.get("d")));
            format!(
                "{degrees:.LONGEST_PART$}-n{}-seed{}",
                row.get("n"),
                row.get("seed")
            )
        }
    };
    let [table, incentives] = ["nodes", "incentives"].map(|column| row.text(column).map(stem));
    let rule = row.text("rule").filter(|&rule| rule != "majority");
    let rule = rule.map(|rule| rule.replace('%', "pc"));
    let switches = ["step_length", "window_length", "directed", "weights"]
        .into_iter()
        .chain(OPTIONS.map(|option| option.name));
    let switches = switches.filter_map(|column| match (row.real(column), row.text(column)) {
        (Some(number), _) => Some(
            format!("{column}{number}")
                .chars()
                .take(LONGEST_PART)
                .collect(),
        ),
        (_, Some(word)) => Some(format!("{column}_{word:.LONGEST_PART$}")),
        _ => (row.get(column) == true).then(|| column.to_owned()),
    });
    for part in [mark.map(Into::into), table, incentives, rule]
        .into_iter()
        .flatten()
        .chain(switches)
    {
        name = format!("{name}-{part}");
    }
    let deadline = row.count("p").map_or("inf".into(), |p| p.to_string());
    let name = format!("{name}-p{deadline}");
    name.replace(
        |letter: char| !letter.is_alphanumeric() && !"-_.".contains(letter),
        "_",
    ) + if row.has("incentives") {
        ".csv"
    } else {
        ".txt"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_the_problem_and_stays_in_the_folder() {
        let row = Row::new()
            .with("d", 4)
            .with("n", 10)
            .with("seed", 1)
            .with("p", 2)
            .with("rule", "majority");
        assert_eq!(file_name(&row, None), "d4-n10-seed1-p2.txt");
        assert_eq!(
            file_name(&row.clone().with("graph", "köln.csv.gz"), Some("ab")),
            "köln-ab-p2.txt"
        );
        let variant = row
            .clone()
            .with("graph", "ties.csv")
            .with("nodes", "costs.xlsx")
            .with("weights", true);
        let variant = variant
            .with("rule", "threshold:40%")
            .with("budget", 2.5)
            .with("p", None::<u64>);
        assert_eq!(
            file_name(&variant, None),
            "ties-costs-threshold_40pc-weights-budget2.5-pinf.txt"
        );
        let hostile = row
            .with("graph", "../../x y.txt")
            .with("rule", "threshold:2");
        assert_eq!(file_name(&hostile, None), "_.._x_y-threshold_2-p2.txt");
    }
}
