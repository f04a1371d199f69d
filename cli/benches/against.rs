//! This build beside an older binary. Both run the same commands, in turns.
//!
//! `cargo bench -p takeover --bench against -- BINARY [iteration|hpr|search|threads|paper] [GRAPHS]` prints one table,
//! or all. `TAKEOVER_SIMD=avx2` picks the instructions of both.

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Instant;

use serde_json::Value;

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Prints one table.
type Part = fn(&Rivals) -> Fallible;

/// (d, p, n), and the iterations of a short and of a long run. Their difference leaves out the setting up.
type Cell = ((u32, u32, u32), [u32; 2]);

const TIMED: [Cell; 13] = [
    ((3, 1, 10_000), [64, 704]),
    ((4, 1, 10_000), [64, 704]),
    ((5, 1, 10_000), [64, 704]),
    ((6, 1, 10_000), [64, 704]),
    ((3, 2, 10_000), [64, 448]),
    ((4, 2, 10_000), [64, 448]),
    ((5, 2, 10_000), [64, 448]),
    ((6, 2, 10_000), [64, 448]),
    ((3, 3, 10_000), [64, 192]),
    ((4, 3, 10_000), [64, 192]),
    ((5, 3, 10_000), [64, 192]),
    ((6, 3, 10_000), [64, 192]),
    ((4, 1, 1_000_000), [1, 65]),
];

/// The rounds of which the best counts. Other tenants of a machine only ever add time.
const ROUNDS: usize = 5;

/// The graphs for each mean, unless the command line says otherwise.
const GRAPHS: u32 = 3;

/// A second search of ours gets the effort that should take this share of the older binary's time. It is under a third,
/// since a part of the time does not shrink with the effort.
const SHARE: f64 = 0.29;

/// The paper's twelve (d, p).
fn papers_cells() -> impl Iterator<Item = (u32, u32)> {
    (1..=3).flat_map(|p| (3..=6).map(move |d| (d, p)))
}

#[derive(Clone, Copy)]
struct Binary<'a>(&'a str);

struct Rivals<'a> {
    /// The older one, and ours.
    binaries: [Binary<'a>; 2],
    graphs: u32,
}

/// What one job took and gave.
#[derive(Clone, Copy, Default)]
struct Job {
    seconds: f64,
    iterations: f64,
    m: f64,
}

impl Binary<'_> {
    /// What `takeover run` prints with these `words`, on an empty database.
    fn run(self, words: &str) -> Fallible<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(self.0);
        command.arg("run").args(words.split(' '));
        let output = command
            .arg("--db")
            .arg(folder.path().join("jobs.db"))
            .output();
        let output = output.map_err(|error| format!("{}: {error}", self.0))?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok(output.stdout)
    }

    /// The one job of a `study`.
    fn job(self, study: &str, threads: u32) -> Fallible<Job> {
        let printed = self.run(&format!("{study} --threads {threads} --jobs --format json"))?;
        let rows: Value = serde_json::from_slice(&printed)?;
        let cell = |name: &str| rows[0][name].as_f64().unwrap_or(f64::NAN);
        Ok(Job {
            seconds: cell("seconds"),
            iterations: cell("iterations"),
            m: cell("m"),
        })
    }
}

/// The quickest job of each `(binary, study, threads)`, over some rounds.
fn quickest<const N: usize>(rounds: usize, runs: [(Binary, &str, u32); N]) -> Fallible<[Job; N]> {
    let mut best = [None::<Job>; N];
    for _ in 0..rounds {
        for (best, (binary, study, threads)) in best.iter_mut().zip(runs) {
            let job = binary.job(study, threads)?;
            *best = best.filter(|best| best.seconds < job.seconds).or(Some(job));
        }
    }
    Ok(best.map(Option::unwrap_or_default))
}

/// The means of `N` jobs over some `rows` of them.
fn means<const N: usize>(rows: &[[Job; N]]) -> [Job; N] {
    std::array::from_fn(|at| {
        let mean = |of: fn(Job) -> f64| {
            rows.iter().map(|row| of(row[at])).sum::<f64>() / rows.len() as f64
        };
        Job {
            seconds: mean(|job| job.seconds),
            iterations: mean(|job| job.iterations),
            m: mean(|job| job.m),
        }
    })
}

fn iteration(rivals: &Rivals) -> Fallible {
    println!("One HPR iteration on one thread, in ms: the best of {ROUNDS} rounds\n");
    println!("| (d, p) | n | older | ours | older / ours |\n|---|---|---|---|---|");
    let [older, ours] = rivals.binaries;
    for ((d, p, n), lengths) in TIMED {
        let [short, long] = &lengths
            .map(|length| format!("hpr -d {d} -p {p} -n {n} --iterations {length} --mend false"));
        let jobs = quickest(
            ROUNDS,
            [
                (older, short, 1),
                (ours, short, 1),
                (older, long, 1),
                (ours, long, 1),
            ],
        )?;
        // The difference of the best times. The best of the differences would reward a short run that was slowed.
        let [old, new] = [0, 1].map(|side| {
            let (short, long) = (jobs[side], jobs[side + 2]);
            1e3 * (long.seconds - short.seconds) / (long.iterations - short.iterations)
        });
        println!(
            "| ({d}, {p}) | {n} | {old:.2} | {new:.2} | {:.2} |",
            old / new
        );
    }
    Ok(())
}

fn hpr(rivals: &Rivals) -> Fallible {
    println!("`hpr` at n = 10000: means over {} graphs\n", rivals.graphs);
    println!(
        "| (d, p) | older m | our m | ours − older | older / our seconds |\n|---|---|---|---|---|"
    );
    let [older, ours] = rivals.binaries;
    for (d, p) in papers_cells() {
        let both = |seed: u32| {
            let study = &format!("hpr -d {d} -p {p} -n 10000 --seed {seed}");
            quickest(1, [(older, study, 1), (ours, study, 1)])
        };
        let [old, new] = means(
            &(1..=rivals.graphs)
                .map(both)
                .collect::<Fallible<Vec<_>>>()?,
        );
        let (gap, ratio) = (new.m - old.m, old.seconds / new.seconds);
        println!(
            "| ({d}, {p}) | {:.4} | {:.4} | {gap:.4} | {ratio:.2} |",
            old.m, new.m
        );
    }
    Ok(())
}

fn search(rivals: &Rivals) -> Fallible {
    println!(
        "`search` at n = 10000: seconds, their share and m − m*_RS, as means over {} graphs\n",
        rivals.graphs
    );
    println!("| (d, p) | older | ours | ours at a lower effort |\n|---|---|---|---|");
    let print = |name: &str, jobs: [Job; 3]| {
        let cell = |Job { seconds, m, .. }| {
            format!("{seconds:.1} s ({:.2}), {m:.4}", seconds / jobs[0].seconds)
        };
        println!("| {name} | {} |", jobs.map(cell).join(" | "));
    };
    let ([older, ours], mut rows) = (rivals.binaries, Vec::new());
    for (d, p) in papers_cells() {
        let threshold = ours.job(&format!("rs -d {d} -p {p}"), 1)?.m;
        let all = |seed: u32| {
            let study = &format!("search -d {d} -p {p} -n 10000 --seed {seed}");
            let [old, full] = quickest(1, [(older, study, 1), (ours, study, 1)])?;
            let effort = SHARE * old.seconds / full.seconds;
            let brief = ours.job(&format!("{study} --effort {effort:.3}"), 1)?;
            Ok([old, full, brief].map(|job| Job {
                m: job.m - threshold,
                ..job
            }))
        };
        let row = means(&(1..=rivals.graphs).map(all).collect::<Fallible<Vec<_>>>()?);
        print(&format!("({d}, {p})"), row);
        rows.push(row);
    }
    print("mean", means(&rows));
    Ok(())
}

fn threads(rivals: &Rivals) -> Fallible {
    const STUDIES: [&str; 3] = [
        "hpr -d 4 -p 1 --iterations 1000",
        "hpr -d 4 -p 3 --iterations 200",
        "search -d 4 -p 1",
    ];
    println!(
        "Whole jobs at n = 100000, in seconds on one thread and on two: the best of 3 rounds\n"
    );
    println!("| job | older | ratio | ours | ratio |\n|---|---|---|---|---|");
    for name in STUDIES {
        let study = &format!("{name} -n 100000");
        print!("| `{name}` |");
        for binary in rivals.binaries {
            let [one, two] =
                quickest(3, [(binary, study, 1), (binary, study, 2)])?.map(|job| job.seconds);
            print!(" {one:.1}, {two:.1} | {:.2} |", one / two);
        }
        println!();
    }
    Ok(())
}

fn paper(rivals: &Rivals) -> Fallible {
    let [old, new] = rivals.binaries.map(|binary| {
        let start = Instant::now();
        binary.run("paper").map(|_| start.elapsed().as_secs_f64())
    });
    let (old, new) = (old?, new?);
    println!(
        "`run paper` on all cores: {old:.0} s for the older binary and {new:.0} s for ours, or {:.2} of its time",
        new / old
    );
    Ok(())
}

fn compare(words: &[String]) -> Fallible {
    const PARTS: [(&str, Part); 5] = [
        ("iteration", iteration),
        ("hpr", hpr),
        ("search", search),
        ("threads", threads),
        ("paper", paper),
    ];
    let usage = || {
        let names = PARTS.map(|(name, _)| name).join(", ");
        format!(
            "give the absolute path of an older binary, then one of {names}, then a number of graphs"
        )
    };
    let graphs = words.get(2).map_or(Ok(GRAPHS), |word| word.parse());
    let rivals = Rivals {
        binaries: [Binary(&words[0]), Binary(env!("CARGO_BIN_EXE_takeover"))],
        graphs: graphs.ok().filter(|&graphs| graphs > 0).ok_or_else(usage)?,
    };
    let is_wanted = |(name, _): &&(&str, Part)| words.get(1).is_none_or(|word| word == name);
    let parts = Vec::from_iter(PARTS.iter().filter(is_wanted));
    if parts.is_empty() {
        return Err(usage().into());
    }
    parts
        .iter()
        .try_for_each(|(_, part)| part(&rivals).map(|()| println!()))
}

fn main() -> ExitCode {
    let (flags, words): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this too, and so does a plain `cargo bench`.
    if words.is_empty() || !flags.iter().any(|flag| flag == "--bench") {
        println!("`against` needs the absolute path of an older binary");
        return ExitCode::SUCCESS;
    }
    if let Err(error) = compare(&words) {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
