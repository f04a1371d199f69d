//! Few connections, silent ones and slow statements.

use takeover_testbed::{Backend, Process, Proxy, eventually};

use super::poolers::pooler;
use super::{housed, with_one_sweep};
use crate::site::{BINARY, SHORT, Site, block_on};

#[test]
fn two_connections_are_enough_and_one_is_refused_with_the_cause() {
    let Some(site) = Site::on(Backend::Postgres) else {
        return;
    };
    site.execute("CREATE ROLE few LOGIN CONNECTION LIMIT 1");
    site.execute("GRANT ALL ON SCHEMA public TO few");
    let study = format!("{SHORT} --seed 1..15");
    let address = site.database.location().replace("takeover@", "few@");
    let line = format!("run {study} --jobs --db {address}");
    let ended = site.run(&line);
    assert!(
        ended.err.contains("too many connections for role") && ended.err.contains("needs two"),
        "{ended:?}"
    );
    site.execute("ALTER ROLE few CONNECTION LIMIT 2");
    eventually("the refused command's session ends", || {
        site.count("SELECT COUNT(*) FROM pg_stat_activity WHERE usename = 'few'") == 0
    });
    assert_eq!(site.rows(&line), site.undisturbed(&study));
}

#[test]
fn connections_that_go_silent_are_replaced() {
    let Some(site) = Site::on(Backend::Postgres) else {
        return;
    };
    let proxy = Proxy::to(site.database.port());
    let address = format!("postgres://takeover@127.0.0.1:{}/postgres", proxy.port());
    let coordinator = site.serve(&format!("--db {address}"));
    let study = format!("{SHORT} --seed 1..30");
    let sweep = site.submit(&study);
    let worker = site.worker("");
    worker.await_log("job started");
    proxy.silence();
    coordinator.await_log("has been silent for");
    assert_eq!(site.finished(sweep), site.undisturbed(&study));
    site.assert_sound();
}

#[test]
fn a_statement_that_is_only_slow_is_waited_for() {
    use sqlx::{Connection, Executor};
    let Some(site) = with_one_sweep() else {
        return;
    };
    let pooler = pooler(&site);
    let mut addresses = vec![site.database.location()];
    addresses.extend(
        pooler
            .iter()
            .map(|(_, address)| format!("{address}transaction")),
    );
    sqlx::any::install_default_drivers();
    block_on(async {
        let address = site.database.location();
        let mut other = sqlx::AnyConnection::connect(&address).await.unwrap();
        other.execute("BEGIN; LOCK TABLE sweeps").await.unwrap();
        let line = ["results", "1", "--log-level", "info", "--db"];
        let start = |address| Process::start(housed(&site, BINARY).args(line).arg(address));
        let readers: Vec<_> = addresses.iter().map(start).collect();
        for reader in &readers {
            reader.await_log("has not answered a statement");
        }
        other.execute("COMMIT").await.unwrap();
        for mut reader in readers {
            assert!(reader.wait().success() && !reader.log().contains("dropped"));
        }
    });
}
