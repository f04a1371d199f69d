//! This build beside an older binary: the processor time of the same jobs, on one thread, in turns.

use std::path::Path;
use std::process::Command;

use takeover_cavity::{Problem, Rule, hpr, rs, search};
use takeover_graph::random_regular;

use crate::timing::{Fallible, in_rounds, on_threads, processor_seconds};

/// (d, p, n), and the iterations of a short and of a long run. Their difference leaves out the setting up.
const HPR_CELLS: [((usize, usize, usize), [u32; 2]); 6] = [
    ((4, 1, 10_000), [64, 1024]),
    ((4, 2, 10_000), [64, 1024]),
    ((4, 3, 10_000), [64, 448]),
    ((5, 3, 10_000), [64, 320]),
    ((6, 3, 10_000), [64, 320]),
    ((4, 1, 1_000_000), [1, 65]),
];

/// The rounds of which the best counts.
const ROUNDS: usize = 5;

/// The size of the graphs for `search`.
const SEARCH_NODES: usize = 10_000;

/// A second run of ours gets the effort that should take this share of the older binary's time. It is under a third,
/// since a part of the time does not shrink with the effort.
const SHARE: f64 = 0.29;

/// What one job took and gave.
struct Job {
    seconds: f64,
    iterations: f64,
    m: f64,
}

/// Runs one job with the older binary, in a database of its own.
fn older(binary: &Path, study: &str) -> Fallible<Job> {
    let folder = std::env::temp_dir().join(format!("takeover-bench-{}", std::process::id()));
    std::fs::create_dir(&folder)?;
    let mut command = Command::new(binary);
    command.arg("run").args(study.split(' '));
    command.args(["--jobs", "--threads", "1", "--format", "csv", "--db"]);
    let (output, seconds) = processor_seconds(|| command.arg(folder.join("jobs.db")).output());
    std::fs::remove_dir_all(&folder)?;
    let output = output.map_err(|error| format!("{}: {error}", binary.display()))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let text = String::from_utf8(output.stdout)?;
    let (header, row) = text
        .split_once('\n')
        .ok_or("the older binary printed no row")?;
    let cell = |name: &str| {
        let mut cells = header.trim().split(',').zip(row.trim().split(','));
        let found = cells.find(|&(column, _)| column == name);
        found
            .and_then(|(_, cell)| cell.parse().ok())
            .unwrap_or(f64::NAN)
    };
    Ok(Job {
        seconds,
        iterations: cell("iterations"),
        m: cell("m"),
    })
}

/// Runs one job in this process. `solve` returns its iterations and its m.
fn ours(
    (d, p, n): (usize, usize, usize),
    seed: u64,
    solve: impl Fn(&Problem) -> Fallible<(f64, f64)> + Sync,
) -> Fallible<Job> {
    let (found, seconds) = processor_seconds(|| {
        let graph = random_regular(d, n, seed)?;
        on_threads(1, || solve(&Problem::new(&graph, Rule::default(), p)))
    });
    let (iterations, m) = found?;
    Ok(Job {
        seconds,
        iterations,
        m,
    })
}

pub fn hpr_iteration(binary: &Path) -> Fallible {
    println!("One HPR iteration, in ms of processor time: the best of {ROUNDS} rounds\n");
    println!("| (d, p) | n | older | ours | older / ours |\n|---|---|---|---|---|");
    for (cell @ (d, p, n), lengths) in HPR_CELLS {
        let theirs = |iterations: u32| {
            older(
                binary,
                &format!("hpr -d {d} -p {p} -n {n} --iterations {iterations} --mend false"),
            )
        };
        let mine = |iterations: u32| {
            let mut settings = hpr::Settings::defaults(d as f64, p, n);
            (settings.iterations, settings.mend) = (iterations, false);
            ours(cell, 1, |problem| {
                Ok((
                    hpr::solve(problem, &settings, &())?.iterations.into(),
                    f64::NAN,
                ))
            })
        };
        let ([short, long], mut iterations) = (lengths, [0.0; 4]);
        let seconds = in_rounds(ROUNDS, || {
            let jobs = [theirs(short)?, mine(short)?, theirs(long)?, mine(long)?];
            iterations = jobs.each_ref().map(|job| job.iterations);
            Ok(jobs.map(|job| job.seconds))
        })?;
        // The difference of the best times. The best of the differences would reward a short run that was slowed.
        let [old, new] = [0, 1].map(|side| {
            1e3 * (seconds[side + 2].0 - seconds[side].0)
                / (iterations[side + 2] - iterations[side])
        });
        println!(
            "| ({d}, {p}) | {n} | {old:.2} | {new:.2} | {:.2} |",
            old / new
        );
    }
    Ok(())
}

/// Each cell has the means over the graphs of the first `seeds`.
pub fn whole_search(binary: &Path, seeds: u64) -> Fallible {
    println!(
        "`search` at n = {SEARCH_NODES}: seconds and m − m*_RS, as means over {seeds} graphs\n"
    );
    println!("| (d, p) | older | ours | ours at a lower effort |\n|---|---|---|---|");
    let print = |name: &str, means: [(f64, f64); 3]| {
        let cells = means.map(|(seconds, distance)| {
            format!(
                "{seconds:.1} s ({:.2}), {distance:.4}",
                seconds / means[0].0
            )
        });
        println!("| {name} | {} |", cells.join(" | "));
    };
    let cells = Vec::from_iter((1..=3).flat_map(|p| (3..=6).map(move |d| (p, d))));
    let mut overall = [(0.0, 0.0); 3];
    for &(p, d) in &cells {
        let threshold = rs::threshold(Rule::default(), d, p, &())?.m;
        let mut means = [(0.0, 0.0); 3];
        for seed in 1..=seeds {
            let mine = |effort: f64| {
                ours((d, p, SEARCH_NODES), seed, |problem| {
                    let mut settings = search::Settings::new(effort);
                    settings.seed = seed;
                    let run = search::solve(problem, &settings, &())?;
                    Ok((run.iterations as f64, run.best.m()))
                })
            };
            let study = format!("search -d {d} -p {p} -n {SEARCH_NODES} --seed {seed}");
            let (theirs, full) = (older(binary, &study)?, mine(1.0)?);
            let brief = mine(SHARE * theirs.seconds / full.seconds)?;
            let jobs = [theirs, full, brief];
            for (at, job) in jobs.iter().enumerate() {
                for (sum, count) in [(&mut means[at], 1), (&mut overall[at], cells.len())] {
                    let share = 1.0 / (seeds * count as u64) as f64;
                    *sum = (
                        sum.0 + share * job.seconds,
                        sum.1 + share * (job.m - threshold),
                    );
                }
            }
        }
        print(&format!("({d}, {p})"), means);
    }
    print("mean", overall);
    Ok(())
}
