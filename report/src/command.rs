//! From result rows back to the commands that compute exactly them.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde_json::Value;
use takeover_shared::{GraphInfo, Kind, READING, Row};

use crate::label::escape;

/// Flags with the values of each: a grid of jobs.
type Grid = Vec<(String, Vec<String>)>;

/// Few commands that together run the jobs of `rows` and no other. `graph` is the user's graph that they read.
pub(crate) fn commands<'a>(
    kind: &str,
    rows: impl IntoIterator<Item = &'a Row>,
    graph: Option<&Arc<GraphInfo>>,
) -> Vec<String> {
    let Ok(kind) = Kind::named(kind) else {
        return Vec::new();
    };
    let jobs: IndexSet<_> = rows
        .into_iter()
        .map(|row| kind.parameters_in(row).and(reading(row)).to_json())
        .collect();
    let mut grids: Vec<_> = jobs
        .iter()
        .filter_map(|json| Some(flags(kind, &Row::from_json(json).ok()?, graph)))
        .collect();
    for parameter in kind.parameters.iter().rev() {
        grids = merge(grids, &parameter.flag());
    }
    let line = |grid: Grid| {
        let words = grid.into_iter().map(|(flag, values)| match flag.as_str() {
            "--directed" | "--weights" => format!(" {flag}"),
            _ => format!(" {flag} {}", list(&values)),
        });
        format!("takeover run {}{}", kind.name, words.collect::<String>())
    };
    grids.into_iter().map(line).collect()
}

/// The cells that say how the graph of `row` was read.
fn reading(row: &Row) -> Row {
    let set = READING.iter().map(|own| own.0).filter(|name| row.has(name));
    set.fold(Row::new(), |cells, name| {
        cells.with(name, row.get(name).clone())
    })
}

/// The flags of one job, less those that repeat a default and place it in no grid.
fn flags(kind: &'static Kind, job: &Row, graph: Option<&Arc<GraphInfo>>) -> Grid {
    let mut parameters = job.clone();
    READING
        .iter()
        .for_each(|(name, _)| drop(parameters.remove(name)));
    let settings = kind.settings_in(&parameters, graph);
    let is_shown = |name| {
        matches!(name, "d" | "degrees" | "p" | "n" | "seed")
            || settings.iter().any(|own| own.name == name)
    };
    let shown = kind
        .parameters
        .iter()
        .filter(|parameter| is_shown(parameter.name));
    let flags = [("graph", "--graph")]
        .into_iter()
        .chain(READING)
        .map(|(name, flag)| (flag.to_owned(), name))
        .chain(shown.map(|own| (own.flag(), own.name)));
    flags
        .filter(|(_, name)| job.has(name))
        .map(|(flag, name)| (flag, vec![word(job.get(name))]))
        .collect()
}

/// `value` as one word of a shell's command.
fn word(value: &Value) -> String {
    match value {
        Value::String(text) => {
            let text = text.replace(char::is_control, "?");
            let text = if text.starts_with('-') {
                format!("./{text}")
            } else {
                text
            };
            shlex::try_quote(&text).map(Into::into).unwrap_or_default()
        }
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        other => other.to_string(),
    }
}

/// Joins the grids that differ in `flag` alone.
fn merge(grids: Vec<Grid>, flag: &str) -> Vec<Grid> {
    let mut merged: IndexMap<Grid, Vec<String>> = IndexMap::new();
    for mut grid in grids {
        let values = grid
            .iter_mut()
            .find(|(own, _)| own == flag)
            .map(|(_, values)| std::mem::take(values));
        merged
            .entry(grid)
            .or_default()
            .extend(values.into_iter().flatten());
    }
    let restore = |(mut grid, values): (Grid, Vec<String>)| {
        if let Some((_, place)) = grid.iter_mut().find(|(own, _)| own == flag) {
            *place = values;
        }
        grid
    };
    merged.into_iter().map(restore).collect()
}

/// A list, or a range if three or more numbers with few decimals are evenly spaced.
fn list(values: &[String]) -> String {
    const UNIT: f64 = 1e6;
    let exact = |value: &String| {
        let number: f64 = value.parse().ok()?;
        Some((number * UNIT).round())
            .filter(|scaled| scaled / UNIT == number && scaled.abs() < 1e15)
    };
    if let (Some(numbers), [first, _, .., last]) =
        (values.iter().map(exact).collect::<Option<Vec<_>>>(), values)
    {
        let step = numbers[1] - numbers[0];
        if step > 0.0 && numbers.windows(2).all(|pair| pair[1] - pair[0] == step) {
            return if step == UNIT {
                format!("{first}..{last}")
            } else {
                format!("{first}..{last}:{}", step / UNIT)
            };
        }
    }
    values.join(",")
}

/// A longer list of commands is folded.
const OPEN_COMMANDS: usize = 6;

/// Commands to copy, one a line.
pub(crate) fn command_list(heading: &str, commands: &[impl AsRef<str>]) -> String {
    if commands.is_empty() {
        return String::new();
    }
    let lines: Vec<_> = commands
        .iter()
        .map(|command| escape(command.as_ref()))
        .collect();
    let open = if lines.len() <= OPEN_COMMANDS {
        " open"
    } else {
        ""
    };
    format!(
        "<details{open}><summary>{heading}</summary><pre>{}</pre></details>",
        lines.join("\n")
    )
}

#[cfg(test)]
mod tests {
    use takeover_shared::Job;

    use super::*;

    fn hpr(given: Row) -> Row {
        Job::new(Kind::named("hpr").unwrap(), &given.with("n", 100), None)
            .unwrap()
            .row()
    }

    #[test]
    fn a_grid_becomes_one_command_without_its_defaults() {
        let cells = [3, 4, 5]
            .into_iter()
            .flat_map(|d| [1, 2].map(|p| Row::new().with("d", d).with("p", p)));
        let rows: Vec<_> = cells
            .flat_map(|cell| [0.11, 0.21, 0.31].map(|pi| hpr(cell.clone().with("pi", pi))))
            .collect();
        let expected = "takeover run hpr -d 3..5 -p 1,2 -n 100 --seed 1 --pi 0.11..0.31:0.1";
        assert_eq!(commands("hpr", &rows, None), [expected]);
    }

    #[test]
    fn no_command_runs_a_job_that_is_not_there() {
        let rows = [(3, 1), (3, 2), (4, 1)].map(|(d, p)| {
            Row::new()
                .with("d", d)
                .with("p", p)
                .with("rule", "majority")
        });
        assert_eq!(
            commands("rs", &rows, None),
            ["takeover run rs -d 3 -p 1,2", "takeover run rs -d 4 -p 1"]
        );
    }

    #[test]
    fn a_file_name_stays_one_word() {
        for name in ["a b; echo $(x).csv", "it's", "`x`"] {
            let command = commands(
                "hpr",
                [&Row::new().with("graph", name).with("p", 1).with("n", 5)],
                None,
            )
            .remove(0);
            assert_eq!(
                shlex::split(&command).unwrap(),
                ["takeover", "run", "hpr", "--graph", name, "-p", "1"]
            );
        }
    }
}
