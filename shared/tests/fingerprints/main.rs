//! Small studies of every kind, with the hashes of their outcomes.
//!
//! A database keeps a job's outcome for good, so an outcome may change only together with its kind's `version`.
//! Each line of `KIND.txt` holds a version, a hash and a study. After raising a version, or adding a line that starts
//! with `0 0`, run this test with `TAKEOVER_PIN=1`. That rewrites the lines of other versions, and no other line.

// Other platforms round `exp` and `ln` differently, and a solver's path depends on every bit.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

mod instances;

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use serde_json::Value;
use sha2::{Digest, Sha256};
use takeover_shared::{GraphFile, Graphs, KINDS, Kind, Outcomes, Row, Spec, Switch, check_sweep};

macro_rules! kinds {
    ($($kind:ident),*) => {
        $(#[test]
        fn $kind() {
            check(stringify!($kind));
        })*

        #[test]
        fn every_kind_has_fingerprints() {
            let names: Vec<_> = KINDS.iter().map(|kind| kind.name).collect();
            assert_eq!(names, [$(stringify!($kind)),*]);
        }
    };
}

kinds!(
    search, hpr, anneal, rs, rsb, sample, entropy, population, survey, simulate
);

fn check(name: &str) {
    if std::env::var("TAKEOVER_SIMD").as_deref() != Ok("portable") {
        return repeat_with_portable_instructions(name);
    }
    let kind = Kind::named(name).unwrap();
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fingerprints");
    let path = folder.join(format!("{name}.txt"));
    let may_pin = std::env::var_os("TAKEOVER_PIN").is_some();
    let (mut pinned, mut faults) = (String::new(), Vec::new());
    for line in std::fs::read_to_string(&path).unwrap().lines() {
        let [version, hash, study] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line:?} is not VERSION HASH STUDY");
        };
        let found = fingerprint(kind, study);
        if version != kind.version.to_string() && !may_pin {
            faults.push(format!("{study}: pin the new version with TAKEOVER_PIN=1"));
        } else if version == kind.version.to_string() && hash != found {
            faults.push(format!("{study}: the outcome changed, and not the version"));
        }
        pinned += &format!("{} {found} {study}\n", kind.version);
    }
    assert!(!pinned.is_empty() && faults.is_empty(), "{faults:#?}");
    if may_pin {
        std::fs::write(path, pinned).unwrap();
    }
}

/// The instruction set is read from the environment, which a test may change only for a new process.
fn repeat_with_portable_instructions(test: &str) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", test]);
    let ended = command.env("TAKEOVER_SIMD", "portable").output().unwrap();
    let printed = String::from_utf8_lossy(&ended.stdout);
    assert!(printed.contains("ok. 1 passed"), "{printed}");
}

/// The hash of the parameters and outcomes of all jobs of a study, written as `d=3,4 p=1` or `graph=hubs p=1`.
/// A graph may come with `directed=true`, `weights=true`, `contacts=true`, `incentives=true` and columns of a table,
/// as in `nodes=cost,start`.
fn fingerprint(kind: &Kind, study: &str) -> String {
    let pairs = study.split(' ').map(|pair| pair.split_once('=').unwrap());
    let mut spec = Spec::new(kind.name, &pairs.collect::<Vec<_>>());
    let mut graphs = Graphs::new();
    let graph = spec.parameters.remove("graph").map(|name| {
        let mut take = |option: &str| spec.parameters.remove(option);
        let (directed, weights) = (take("directed").is_some(), take("weights").is_some());
        let mut network = instances::network(&name, directed, weights);
        if take("contacts").is_some() {
            network = instances::in_time(&network);
        }
        let graph = match take("nodes") {
            Some(columns) => instances::with_table(network, &columns),
            None => network.into(),
        };
        let graph = match take("incentives") {
            Some(_) => instances::with_incentives(graph),
            None => graph,
        };
        let hash = name.clone();
        let file = GraphFile {
            hash,
            name,
            ..GraphFile::default()
        };
        let info = graph.info(file.clone());
        graphs.insert(file.hash.clone(), Arc::new(info));
        spec.graphs.push(file);
        graph
    });
    let study = check_sweep(&[spec], &graphs).unwrap().remove(0);

    let (mut known, mut hash) = (Outcomes::default(), Sha256::new());
    loop {
        let jobs: Vec<_> = study.plan(&known).map(|job| job.unwrap().0).collect();
        if jobs.is_empty() {
            break;
        }
        for job in jobs {
            let outcome = job.run(graph.as_ref(), &Switch::default()).unwrap();
            hash.update(job.to_json());
            hash.update(numbers(&outcome.summary));
            hash.update(outcome.detail.set.map(|set| set.0).unwrap_or_default());
            hash.update(outcome.detail.start.unwrap_or_default());
            for row in outcome.detail.rows.values().flatten() {
                hash.update(numbers(row));
            }
            known.insert(job.key(), outcome.summary.to_json(), 0.0);
        }
    }
    // A search in rounds has an answer beside those of its jobs.
    for (_, answer) in study.answers(&known) {
        hash.update(numbers(&answer.summary));
    }
    hex::encode(&hash.finalize()[..8])
}

/// What a method has found: a row without the last digits of its reals and the wording of its note.
fn numbers(row: &Row) -> String {
    let cell = |(column, value): (&str, &Value)| match value.as_f64() {
        _ if column == "note" => "note;".to_owned(),
        Some(real) => format!("{column}={};", (real * 1e9).round() + 0.0),
        None => format!("{column}={value};"),
    };
    row.cells()
        .filter(|(column, _)| !matches!(*column, "seconds" | "edges"))
        .map(cell)
        .collect()
}
