//! PgBouncer, in each of its modes.

use std::os::unix::process::CommandExt;

use takeover_testbed::{Backend, NOBODY, Process, free_port, is_root, skip};

use super::{expect, housed, psql};
use crate::site::{BINARY, Ended, SHORT, Site, has};

/// Starts PgBouncer before the site's server. The name of one of its databases completes the address that is returned.
pub(super) fn pooler(site: &Site) -> Option<(Process, String)> {
    let program = ["pgbouncer", "/usr/sbin/pgbouncer"];
    let Some(program) = program.into_iter().find(|program| has(program)) else {
        skip("pgbouncer");
        return None;
    };
    let (server, port) = (site.database.port(), free_port());
    let server = format!("host=127.0.0.1 port={server} dbname=postgres user=takeover");
    let settings = format!(
        "[databases]\n\
         session = {server} pool_mode=session\n\
         transaction = {server} pool_mode=transaction\n\
         single = {server} pool_mode=transaction pool_size=1\n\
         statement = {server} pool_mode=statement pool_size=1\n\
         [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n\
         auth_type = any\nserver_round_robin = 1\n"
    );
    site.database.configure("pooler.ini", settings);
    let mut command = site.program(program);
    command
        .current_dir(site.database.folder())
        .arg("data/pooler.ini");
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    let pooler = Process::start(&mut command);
    pooler.await_log("process up");
    Some((pooler, format!("postgres://takeover@127.0.0.1:{port}/")))
}

fn run(site: &Site, line: &str, address: &str) -> Ended {
    let mut command = housed(site, BINARY);
    Ended::of(command.args(line.split(' ')).args(["--db", address]))
}

#[test]
fn pgbouncer_needs_no_setting_in_session_or_transaction_mode() {
    for mode in ["session", "transaction"] {
        let Some(site) = Site::on(Backend::Postgres) else {
            return;
        };
        let Some((_pooler, address)) = pooler(&site) else {
            return;
        };
        let rows = |line: &str| {
            let ended = run(
                &site,
                &format!("{line} --jobs --format json"),
                &format!("{address}{mode}"),
            );
            assert_eq!(ended.code, Some(0), "{ended:?}");
            ended.rows()
        };
        let study = format!("{SHORT} --seed 1..5");
        assert_eq!(rows(&format!("run {study}")), site.undisturbed(&study));
        assert_eq!(rows("results 1").len(), 5);
    }
}

/// All that a client can leave in a session.
const STATE: &str = "SELECT name, setting FROM pg_settings
    UNION ALL SELECT name, statement FROM pg_prepared_statements
    UNION ALL SELECT locktype, mode FROM pg_locks WHERE locktype = 'advisory'";

#[test]
fn the_next_client_of_a_pooler_finds_its_session_as_it_was() {
    if !has("psql") {
        return skip("psql");
    }
    let Some(site) = Site::on(Backend::Postgres) else {
        return;
    };
    let Some((_pooler, address)) = pooler(&site) else {
        return;
    };
    site.execute("ALTER ROLE takeover SET client_encoding = 'LATIN1'");
    let [single, statement] = ["single", "statement"].map(|name| format!("{address}{name}"));
    // This client sends no name and no encoding, so that it would inherit ours.
    let state =
        |address| psql(&site, &format!("{address}?application_name="), &[], STATE).success();
    let before = state(&single);
    for (line, succeeds) in [
        ("results 1", false),
        ("run rs -d 3 -p 1", true),
        ("results 1", true),
        ("cancel 7", false),
        ("check", true),
        ("delete 1 --yes", true),
    ] {
        let ended = run(&site, line, &single);
        assert_eq!(ended.code == Some(0), succeeds, "{line}: {ended:?}");
        assert_eq!(state(&single), before, "{line}");
    }
    expect(&site, &statement, &[], Some("statement pooling mode"));
    assert_eq!(state(&statement), before);
}
