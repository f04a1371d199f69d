//! Reaching Postgres as psql does, through poolers and limits, and over connections that die without a word.

mod certificates;
mod connections;
mod poolers;
mod settings;

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use takeover_testbed::Backend;

use crate::site::{BINARY, Ended, Site};

fn with_one_sweep() -> Option<Site> {
    let site = Site::on(Backend::Postgres)?;
    site.ok("run rs -d 3 -p 1");
    Some(site)
}

/// A program with the site's folder as its home, and none of libpq's variables but that for the common service file.
fn housed(site: &Site, program: &str) -> Command {
    let mut command = site.program(program);
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("PG")) {
        command.env_remove(name);
    }
    command.env("HOME", site.path(""));
    command.env("PGSYSCONFDIR", site.path("etc"));
    command
}

fn at_home(site: &Site, program: &str, arguments: &[&str]) -> Ended {
    Ended::of(housed(site, program).args(arguments))
}

type Variables<'a> = &'a [(&'a str, &'a str)];

fn psql(site: &Site, address: &str, variables: Variables, sql: &str) -> Ended {
    let mut command = housed(site, "psql");
    Ended::of(
        command
            .envs(variables.iter().copied())
            .args(["-wXAt", "-c", sql, address]),
    )
}

/// Reads the first sweep.
fn takeover(site: &Site, address: &str, variables: Variables) -> Ended {
    let mut command = housed(site, BINARY);
    Ended::of(
        command
            .envs(variables.iter().copied())
            .args(["results", "1", "--db", address]),
    )
}

/// Checks that takeover connects, or else that it says `refusal`.
#[track_caller]
fn expect(site: &Site, address: &str, variables: Variables, refusal: Option<&str>) {
    let ours = takeover(site, address, variables);
    let agrees = match refusal {
        None => ours.code == Some(0),
        Some(why) => ours.code != Some(0) && ours.err.contains(why),
    };
    assert!(
        agrees && !ours.err.contains("sesame"),
        "{address} {variables:?}: {ours:?}"
    );
}

/// Checks that psql and takeover both connect, or else that both refuse and takeover says `refusal`.
#[track_caller]
fn agrees_under(site: &Site, address: &str, variables: Variables, refusal: Option<&str>) {
    let theirs = psql(site, address, variables, "SELECT 1");
    assert_eq!(
        theirs.code == Some(0),
        refusal.is_none(),
        "{address} {variables:?}: {theirs:?}"
    );
    expect(site, address, variables, refusal);
}

#[track_caller]
fn agrees_with_psql(site: &Site, address: &str, refusal: Option<&str>) {
    agrees_under(site, address, &[], refusal);
}

fn write_secret(site: &Site, name: &str, content: impl AsRef<[u8]>) {
    site.write(name, content);
    std::fs::set_permissions(site.path(name), PermissionsExt::from_mode(0o600)).unwrap();
}
