//! Times one whole HPR iteration and one member of a population, beside a scalar baseline and this machine's floor.
//!
//! `cargo bench -p takeover-cavity --bench iteration -- [hpr|threads|size|population]`. `TAKEOVER_SIMD=avx2` picks the
//! instructions.

mod baseline;
mod timing;

use std::{hint::black_box, sync::Mutex, time::Instant};

use takeover_cavity::{
    Cancelled, Control, Floor, Problem, Rule, hpr,
    population::{self, Parisi},
};
use takeover_graph::{Graph, random_regular};
use timing::{Fallible, in_rounds, on_threads};

/// Prints one table.
type Part = fn() -> Fallible;

const ROUNDS: usize = 7;

/// Iterations are timed in batches that each hold one replay.
const BATCH: usize = 32;

/// Notes the time at which each iteration starts.
#[derive(Default)]
struct Clock(Mutex<Vec<Instant>>);

impl Control for Clock {
    fn step(&self, _: f64) -> Result<(), Cancelled> {
        self.0.lock().map_err(|_| Cancelled)?.push(Instant::now());
        Ok(())
    }
}

impl Clock {
    /// Milliseconds for each of the last `count` steps: the median over batches.
    fn median(&self, count: usize) -> Fallible<f64> {
        let times = self.0.lock().map_err(|_| "the clock is poisoned")?;
        let marks: Vec<_> = times[times.len().saturating_sub(count)..]
            .iter()
            .step_by(BATCH)
            .collect();
        let mut batches: Vec<f64> = marks
            .windows(2)
            .map(|pair| (*pair[1] - *pair[0]).as_secs_f64())
            .collect();
        batches.sort_by(f64::total_cmp);
        Ok(1e3 * batches.get(batches.len() / 2).ok_or("too few steps")? / BATCH as f64)
    }
}

/// Milliseconds an iteration, and the run.
fn time_hpr(graph: &Graph, p: usize, iterations: u32, threads: usize) -> Fallible<(f64, hpr::Run)> {
    let mut settings = hpr::Settings::defaults(graph.degree(0) as f64, p, graph.node_count());
    (settings.iterations, settings.mend) = (iterations, false);
    let clock = Clock::default();
    let run = on_threads(threads, || {
        Ok(hpr::solve(
            &Problem::new(graph, Rule::default(), p),
            &settings,
            &clock,
        )?)
    })?;
    Ok((clock.median(usize::MAX)?, run))
}

fn against_baseline_and_floor() -> Fallible {
    println!("One HPR iteration at n = 10000, one thread, in ms: the best of {ROUNDS} rounds\n");
    println!(
        "| (d, p) | instructions | ours | (median) | scalar baseline | floor | baseline / ours | ours / floor |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for (d, p, iterations) in [(4, 1, 1000), (4, 2, 500), (4, 3, 200), (6, 3, 100)] {
        let graph = random_regular(d, 10_000, 1)?;
        let problem = Problem::new(&graph, Rule::default(), p);
        let mut scalar =
            baseline::Baseline::new(problem, hpr::Settings::defaults(d as f64, p, 10_000));
        let mut instructions = "";
        let [(ours, median), (baseline, _), (floor, _)] = in_rounds(ROUNDS, || {
            let (ours, floor) = (
                time_hpr(&graph, p, iterations, 1)?.0,
                Floor::measure(d, p, 10_000)?,
            );
            instructions = floor.instructions;
            let start = Instant::now();
            black_box(scalar.iterate());
            Ok([
                ours,
                1e3 * start.elapsed().as_secs_f64(),
                1e3 * floor.arithmetic.max(floor.memory),
            ])
        })?;
        println!(
            "| ({d}, {p}) | {instructions} | {ours:.2} | {median:.2} | {baseline:.0} | {floor:.2} | {:.0} | {:.1} |",
            baseline / ours,
            ours / floor
        );
    }
    Ok(())
}

fn two_threads() -> Fallible {
    println!("One HPR iteration at n = 100000, in ms: the best of {ROUNDS} rounds\n");
    println!(
        "| (d, p) | one thread | two | ratio | ratio of the medians | two jobs side by side | same result |\n|---|---|---|---|---|---|---|"
    );
    for (d, p, iterations) in [(4, 1, 200), (4, 2, 70), (4, 3, 35), (6, 3, 35)] {
        let (graph, mut same) = (random_regular(d, 100_000, 1)?, true);
        let [one, two, beside] = in_rounds(ROUNDS, || {
            let (one, two) = (
                time_hpr(&graph, p, iterations, 1)?,
                time_hpr(&graph, p, iterations, 2)?,
            );
            same &= one.1 == two.1;
            // Two jobs that share nothing show what the machine's second core is worth.
            let alone = || time_hpr(&graph, p, iterations, 1).map(|(time, _)| time);
            let (first, second) = std::thread::scope(|scope| {
                let other = scope.spawn(alone);
                (alone(), other.join())
            });
            let second = second.map_err(|_| "a job panicked")?;
            Ok([one.0, two.0, 1.0 / (1.0 / first? + 1.0 / second?)])
        })?;
        println!(
            "| ({d}, {p}) | {:.1} | {:.1} | {:.2} | {:.2} | {:.2} | {same} |",
            one.0,
            two.0,
            one.0 / two.0,
            one.1 / two.1,
            one.0 / beside.0
        );
    }
    Ok(())
}

/// A line of `/proc/self/status`, in bytes.
fn memory(name: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        1024.0
            * status
                .lines()
                .find_map(|line| line.strip_prefix(name))?
                .trim()
                .strip_suffix(" kB")?
                .parse::<f64>()
                .ok()?,
    )
}

/// One row of the table of sizes. It has a process to itself, so that the peak of memory is its own.
fn one_size(p: usize, n: usize) -> Fallible {
    let before = memory("VmRSS:");
    let (time, _) = time_hpr(
        &random_regular(4, n, 1)?,
        p,
        (65 + 3_000_000 / n as u32).min(400),
        1,
    )?;
    let grown = memory("VmHWM:")
        .zip(before)
        .map_or(f64::NAN, |(peak, before)| peak - before);
    let messages = ((4 * n * size_of::<f32>()) << (2 * p)) as f64;
    println!(
        "| (4, {p}) | {n} | {:.0} | {:.0} | {:.2} |",
        1e6 * time / n as f64,
        grown / 1e6,
        grown / messages
    );
    Ok(())
}

fn sizes() -> Fallible {
    println!(
        "HPR against n, one thread\n\n| (d, p) | n | ns a node and iteration | peak MB, graph included | over one set of messages |\n|---|---|---|---|---|"
    );
    for (p, n) in ["1", "3"]
        .into_iter()
        .flat_map(|p| ["10000", "100000", "1000000"].map(|n| (p, n)))
    {
        std::process::Command::new(std::env::current_exe()?)
            .args(["one-size", p, n])
            .status()?;
    }
    Ok(())
}

fn populations() -> Fallible {
    println!(
        "One member of a population of 50000, one thread, in ns\n\n| (d, p) | tree | reweighted |\n|---|---|---|"
    );
    for (d, p, lambda) in [(4, 1, 4.1), (4, 2, 4.8), (4, 3, 5.3)] {
        let time = |r| {
            let (mut settings, clock) = (population::Settings::new(lambda, r), Clock::default());
            (settings.members, settings.sweeps) = (50_000, 200);
            on_threads(1, || {
                Ok(population::solve(Rule::default(), d, p, &settings, &clock)?)
            })?;
            clock.median(100).map(|sweep| 1e6 * sweep / 50_000.0)
        };
        println!(
            "| ({d}, {p}) | {:.0} | {:.0} |",
            time(Parisi::Tree)?,
            time(Parisi::Reweighted(1.0))?
        );
    }
    Ok(())
}

fn main() -> Fallible {
    let (flags, words): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with('-'));
    if let ["one-size", p, n] = words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        return one_size(p.parse()?, n.parse()?);
    }
    let parts: [(&str, Part); 4] = [
        ("hpr", against_baseline_and_floor),
        ("threads", two_threads),
        ("size", sizes),
        ("population", populations),
    ];
    // `cargo test --all-targets` runs this too, without `--bench`.
    let is_wanted = |name: &str| {
        flags.iter().any(|flag| flag == "--bench") && words.first().is_none_or(|word| word == name)
    };
    parts
        .into_iter()
        .filter(|(name, _)| is_wanted(name))
        .try_for_each(|(_, part)| part().map(|()| println!()))
}
