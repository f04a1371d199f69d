//! `--out`: the best sets as files.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use takeover_proto::Link;
use takeover_shared::{Instance, OPTIONS, Row, Set, graph_hash};

use crate::failure::{Failure, Result, say};
use crate::states;

/// The most letters that one file or number gives to a set's name.
const LONGEST_PART: usize = 48;

/// The most bytes in a name that file systems take.
const LONGEST_NAME: usize = 255;

/// The hexadecimal digits that stand for a name in full.
const DIGEST_DIGITS: usize = 10;

/// The file that says whose sets the files with shortened names hold. It is made only for such a name.
const REGISTER: &str = ".takeover-names";

/// The endings that tell a file's format. Any other may be all that tells two files apart, as in `wave.1`.
const FORMATS: [&str; 20] = [
    "txt", "csv", "tsv", "xlsx", "ods", "json", "cyjs", "gml", "graphml", "gexf", "xml", "net",
    "dl", "dot", "mtx", "col", "edges", "edgelist", "adjlist", "zip",
];

/// Makes the folder, before any time is spent on what goes into it.
pub fn prepare(folder: &Path) -> Result<()> {
    let refuse = |error| {
        Failure::Usage(format!(
            "cannot use {} as --out: {error}; give another folder",
            folder.display()
        ))
    };
    std::fs::create_dir_all(folder).map_err(refuse)?;
    let probe = folder.join(format!(".takeover-{}", std::process::id()));
    File::create(&probe).map_err(refuse)?;
    // A run on another machine may have had the same number, and removed it.
    let _ = std::fs::remove_file(probe);
    Ok(())
}

/// Gives each set a file that no other set has, in this run or under another full name in an earlier one.
struct Folder<'a> {
    path: &'a Path,
    /// The names of this run, in lower case.
    taken: HashSet<String>,
    /// For a file's name, the full name that it stands for.
    register: HashMap<String, String>,
}

impl<'a> Folder<'a> {
    fn open(path: &'a Path) -> Self {
        let lines = std::fs::read_to_string(path.join(REGISTER)).unwrap_or_default();
        let entry = |line| serde_json::from_str::<(String, String)>(line).ok();
        Self {
            path,
            taken: HashSet::new(),
            register: lines.lines().filter_map(entry).collect(),
        }
    }

    /// The file for a `row`, with the first of the `marks` that sets it apart in this run.
    fn claim(
        &mut self,
        row: &Row,
        mut marks: impl Iterator<Item = Option<String>>,
    ) -> std::io::Result<PathBuf> {
        let (mark, full) = marks
            .find_map(|mark| {
                let full = spelt(row, mark.as_deref(), true);
                let is_new = self.taken.insert(full.to_lowercase());
                is_new.then_some((mark, full))
            })
            .expect("numbers do not run out");
        let name = file_name(row, mark.as_deref());
        let path = self.path.join(&name);
        if name.len() <= LONGEST_NAME {
            let owner = self.register.get(&name).unwrap_or(&name);
            if *owner == full {
                return Ok(path);
            }
            if !path.exists() {
                let mut register = File::options();
                let mut register = register
                    .create(true)
                    .append(true)
                    .open(self.path.join(REGISTER))?;
                register.write_all(format!("{}\n", serde_json::json!([name, full])).as_bytes())?;
                self.register.insert(name, full);
                return Ok(path);
            }
        }
        let own = self.path.join(with_digest(&name, &full));
        if name.len() <= LONGEST_NAME {
            say(format!(
                "{} may hold the set of another question, so this one goes to {}",
                path.display(),
                own.display()
            ));
        }
        Ok(own)
    }
}

/// The `name` with a digest of the `full` one before its deadline, and cut to what file systems take.
fn with_digest(name: &str, full: &str) -> String {
    let (head, deadline) = name.rsplit_once('-').expect("a name ends in its deadline");
    let tail = format!(
        "-{:.DIGEST_DIGITS$}-{deadline}",
        graph_hash(full.as_bytes())
    );
    let head = &head[..head.floor_char_boundary(LONGEST_NAME - tail.len())];
    format!("{head}{tail}")
}

/// Writes one file for each row of the view `sets`, and of `all_sets`. A run's file has its seed in its name.
pub async fn write(link: &Link, (best, runs): (&[Row], &[Row]), folder: &Path) -> Result<()> {
    let mut latest: Option<(&str, Instance)> = None;
    let mut files = Folder::open(folder);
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
        let path = files.claim(row, marks).map_err(|error| {
            Failure::Failed(format!(
                "error: cannot write to {}: {error}",
                folder.display()
            ))
        })?;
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

/// A file's name without its format. `in_full`, it loses nothing else.
fn stem(file: &str, in_full: bool) -> String {
    let packed = [".gz", ".bz2", ".xz", ".zst"]
        .iter()
        .find_map(|end| file.strip_suffix(end));
    let file = packed.unwrap_or(file);
    let (stem, ending) = file.rsplit_once('.').unwrap_or((file, ""));
    match in_full {
        true if FORMATS.contains(&ending.to_lowercase().as_str()) => stem.into(),
        true => file.into(),
        false => format!("{:.LONGEST_PART$}", stem.trim_start_matches(['.', '-'])),
    }
}

/// A graph's name comes from whoever submitted it, so only its harmless letters are kept.
fn file_name(row: &Row, mark: Option<&str>) -> String {
    spelt(row, mark, false).replace(
        |letter: char| !letter.is_alphanumeric() && !"-_.".contains(letter),
        "_",
    )
}

/// The graph, the tables and the question of a row, with each part cut short or `in_full`.
fn spelt(row: &Row, mark: Option<&str>, in_full: bool) -> String {
    let cut = |part: String| match in_full {
        true => part,
        false => format!("{part:.LONGEST_PART$}"),
    };
    let stem = |file| stem(file, in_full);
    let mut name = match row.text("graph") {
        Some(file) => stem(file),
        None => {
            let law = row
                .text("degrees")
                .map(|law| law.replace([':', '=', '/'], "_"));
            let degrees = cut(law.unwrap_or_else(|| format!("d{}", row.get("d"))));
            format!("{degrees}-n{}-seed{}", row.get("n"), row.get("seed"))
        }
    };
    let [table, incentives] = ["nodes", "incentives"].map(|column| row.text(column).map(stem));
    let rule = row.text("rule").filter(|&rule| rule != "majority");
    let rule = rule.map(|rule| rule.replace('%', "pc").replace([':', '+'], "_"));
    let switches = ["step_length", "window_length", "directed", "weights"]
        .into_iter()
        .chain(OPTIONS.map(|option| option.name));
    let switches = switches.filter_map(|column| match (row.real(column), row.text(column)) {
        (Some(number), _) => Some(cut(format!("{column}{number}"))),
        (_, Some(word)) => Some(format!("{column}_{}", cut(word.replace(['/', ' '], "_")))),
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
    let format = if row.has("incentives") { "csv" } else { "txt" };
    format!("{name}-p{deadline}.{format}")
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
