//! Other programs as clients: `sqlite3`, `psql` and Python.

use std::process::Command;

use serde_json::Value;
use takeover_shared::{KINDS, Row};
use takeover_testbed::skip;

use crate::site::{Ended, SHORT, Site, has, in_repository};

on_both!(the_views_give_other_clients_the_rows_of_the_command_line);

/// The shell of the site's database. `None`, after saying that the test is skipped, where it is missing.
pub fn client_of(site: &Site) -> Option<&'static str> {
    let is_postgres = site.database.location().contains("://");
    let client = if is_postgres { "psql" } else { "sqlite3" };
    if !has(client) {
        skip(client);
        return None;
    }
    Some(client)
}

/// The rows of a query, as the database's own shell gives them.
pub fn query(site: &Site, sql: &str) -> Vec<Row> {
    let (client, location) = (client_of(site).unwrap(), site.database.location());
    let mut command = site.program(client);
    match client {
        "psql" => command.args([
            "-XAt",
            &location,
            "-c",
            &format!("SELECT json_agg(q) FROM ({sql}) q"),
        ]),
        _ => command.args(["-json", "-readonly", &location, sql]),
    };
    let json = Ended::of(&mut command).success();
    if json.trim().is_empty() {
        Vec::new()
    } else {
        serde_json::from_str(&json).unwrap()
    }
}

/// SQLite's true is 1, and its shell may round the last digits.
pub fn agree(one: &Value, other: &Value) -> bool {
    let number = |value: &Value| value.as_f64().or(value.as_bool().map(f64::from));
    let numbers = number(one).zip(number(other));
    one == other || numbers.is_some_and(|(one, other)| (one - other).abs() < 1e-12)
}

/// Python with the stubs of the `takeover.proto` in this folder of the repository, if it has gRPC.
pub fn python_with_stubs(site: &Site, folder: &str) -> Option<Command> {
    let mut probe = site.program("python3");
    probe.args(["-c", "import grpc_tools, tomllib"]);
    if !has("python3") || Ended::of(&mut probe).code != Some(0) {
        return None;
    }
    let mut generate = site.program("python3");
    generate.args(["-m", "grpc_tools.protoc", "takeover.proto"]);
    generate.args(["--python_out=.", "--grpc_python_out=.", "-I"]);
    Ended::of(generate.arg(in_repository(folder))).success();
    let mut python = site.program("python3");
    python.env("PYTHONPATH", site.path(""));
    Some(python)
}

fn the_views_give_other_clients_the_rows_of_the_command_line(site: Site) {
    let Some(_) = client_of(&site) else { return };
    let query = |sql: &str| query(&site, sql);
    let _coordinator = site.serve("");
    let _worker = site.worker("");
    site.write("kite.txt", "a b\nb c\nc a\nc d\n");
    let studies = [
        ("rs -d 3,4 -p 1", "SELECT * FROM rs_jobs ORDER BY d"),
        (
            &format!("{SHORT} --seed 1,9007199254740992"),
            "SELECT * FROM hpr_jobs ORDER BY seed",
        ),
        (
            "hpr --graph kite.txt -p 2",
            "SELECT * FROM hpr_jobs WHERE graph = 'kite.txt'",
        ),
        (
            "search --graph kite.txt -p 1 --effort 0.01",
            "SELECT * FROM search_jobs",
        ),
        ("anneal -d 3 -p 1 -n 20", "SELECT * FROM anneal_jobs"),
        (
            "entropy -d 3 -p 1 -c 2 --attractor any",
            "SELECT * FROM entropy_jobs",
        ),
        (
            "simulate -d 3 -n 20 --seed 1,2",
            "SELECT * FROM simulate_jobs ORDER BY seed",
        ),
        ("sample -d 3 -p 1", "SELECT * FROM sample_jobs"),
        (
            "population -d 3 -p 1 --lambda 3.2 --members 2000 --sweeps 40",
            "SELECT * FROM population_jobs",
        ),
    ];
    for (study, sql) in studies {
        let (printed, queried) = (
            site.rows(&format!("submit {study} --wait --jobs")),
            query(sql),
        );
        assert_eq!(printed.len(), queried.len());
        for (column, value, seen) in printed.iter().zip(&queried).flat_map(|(printed, queried)| {
            printed
                .cells()
                .map(|(column, value)| (column, value, queried.get(column)))
        }) {
            assert!(
                agree(value, seen),
                "{study}: {column} is {value} on the command line and {seen} in SQL"
            );
        }
    }
    assert_eq!(query("SELECT * FROM rs_table").len(), 2);
    for kind in KINDS {
        query(&format!(
            "SELECT {} FROM {}_jobs",
            kind.job_columns().join(", "),
            kind.name
        ));
    }
}

#[test]
fn the_python_example_submits_a_sweep_and_reads_its_rows() {
    let site = Site::new();
    let Some(mut example) = python_with_stubs(&site, "proto") else {
        return skip("Python 3.11 with grpcio-tools");
    };
    site.ok("credentials -o cluster.toml");
    let _coordinator = site.serve("--credentials cluster.toml");
    let _worker = site.worker("--credentials cluster.toml");
    example
        .arg(in_repository("examples/client.py"))
        .args([&format!("127.0.0.1:{}", site.port), "cluster.toml"]);
    let ended = Ended::of(&mut example);
    assert_eq!(
        ended.rows(),
        site.rows("run rs -d 3..5 -p 1,2 --db undisturbed.db")
    );
}
