//! Addresses, variables, service files and passwords, beside psql.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use takeover_testbed::{free_port, skip};

use super::{
    agrees_under, agrees_with_psql, at_home, expect, housed, psql, takeover, with_one_sweep,
    write_secret,
};
use crate::site::{BINARY, Ended, has};

#[test]
fn addresses_and_passwords_mean_what_they_mean_to_psql() {
    if !has("psql") {
        return skip("psql");
    }
    let Some(mut site) = with_one_sweep() else {
        return;
    };
    site.execute("CREATE ROLE me SUPERUSER LOGIN PASSWORD 'open sesame:@/'");
    let rules = "host all me 127.0.0.1/32 scram-sha-256\nlocal all takeover trust\n";
    site.database.configure("pg_hba.conf", rules);
    site.database.restart();
    let (port, closed) = (site.database.port(), free_port());
    let socket = site.database.folder().display().to_string();
    let me = "postgresql://me:open%20sesame%3A%40%2F";
    let keywords = format!("host=127.0.0.1 port={port} dbname=postgres user=me");
    for address in [
        format!("{keywords} password='open sesame:@/'"),
        format!("host={socket} port = {port} dbname=postgres user=takeover"),
        format!("postgres://takeover@/postgres?host={socket}&port={port}"),
        format!(
            "postgres://takeover@{}:{port}/postgres",
            socket.replace('/', "%2F")
        ),
        format!(
            "{me}@127.0.0.1:{closed},127.0.0.1:{port}/postgres?target_session_attrs=read-write"
        ),
        format!("{me}@no.such.name:{port}/postgres?hostaddr=127.0.0.1&connect_timeout=60"),
    ] {
        agrees_with_psql(&site, &address, None);
    }
    for (address, why) in [
        (
            format!("{keywords} password=sesame"),
            "password authentication failed",
        ),
        (keywords.clone(), "password"),
        (format!("{me}@127.0.0.1:{closed}/postgres"), "refused"),
        (
            format!("{me}@127.0.0.1:{port}/postgres?sslmode=require"),
            "offers no TLS",
        ),
        (
            format!("{me}@127.0.0.1:{port}/postgres?sslmod=require"),
            "none of",
        ),
    ] {
        agrees_with_psql(&site, &address, Some(why));
    }
    let line = format!("127.0.0.1:{port}:*:me:open sesame\\:@/\n");
    write_secret(&site, ".pgpass", &line);
    agrees_with_psql(&site, &keywords, None);
    assert_eq!(std::fs::read_dir(site.path("")).unwrap().count(), 1);

    write_secret(
        &site,
        ".pgpass",
        [b"# caf\xe9\nother:*:*:*:\xe9\n", line.as_bytes()].concat(),
    );
    agrees_with_psql(&site, &keywords, None);
    write_secret(&site, ".pgpass", b"*:*:*:*:sesame\xe9\n");
    agrees_with_psql(
        &site,
        &keywords,
        Some(".pgpass) gives a password that is not UTF-8"),
    );
    agrees_under(
        &site,
        &keywords,
        &[("PGPASSWORD", "sesame\u{7}")],
        Some("SCRAM forbids"),
    );
    for name in ["PGPASSWORD", "PGOPTIONS"] {
        let mut command = housed(&site, BINARY);
        command.env(name, OsStr::from_bytes(b"sesame\xe9"));
        let Ended { err, .. } = Ended::of(command.args(["status", "--db", &keywords]));
        assert!(
            err.contains(name) && err.contains("not UTF-8") && !err.contains("sesame"),
            "{err}"
        );
    }
}

/// Prints the keyword and the variable of each setting that the installed libpq has.
const LIBPQ: &str = "
from ctypes import *
class Option(Structure):
    _fields_ = [(name, c_char_p) for name in 'keyword variable a b c d'.split()] + [('size', c_int)]
defaults = CDLL('libpq.so.5').PQconndefaults
defaults.restype = POINTER(Option)
for option in defaults():
    if not option.keyword: break
    print(option.keyword.decode(), (option.variable or b'').decode())";

#[test]
fn every_setting_of_libpq_is_known_and_no_nonsense_passes_that_psql_refuses() {
    if !has("psql") || !has("python3") || !cfg!(target_os = "linux") {
        return skip("psql and python3 on Linux");
    }
    let Some(site) = with_one_sweep() else {
        return;
    };
    let base = format!(
        "host=127.0.0.1 port={} dbname=postgres user=takeover",
        site.database.port()
    );
    let listed = at_home(&site, "python3", &["-c", LIBPQ]).success();
    assert!(listed.lines().count() > 30, "{listed}");
    for (keyword, variable) in listed.lines().filter_map(|line| line.split_once(' ')) {
        // The first three would lead away from our server, and takeover speaks UTF-8 whatever the last says.
        if ["host", "hostaddr", "port", "client_encoding"].contains(&keyword) {
            continue;
        }
        let address = format!("{base} {keyword}=nonsense");
        let ours = takeover(&site, &address, &[]);
        assert!(
            !ours.err.contains("keyword that is none of"),
            "{keyword}: {ours:?}"
        );
        if ours.code == Some(0) {
            psql(&site, &address, &[], "SELECT 1").success();
            continue;
        }
        assert!(
            ours.err.contains(keyword) || ours.err.contains("nonsense"),
            "{keyword}: {ours:?}"
        );
        if !variable.is_empty() && !base.contains(keyword) {
            let by_variable = takeover(&site, &base, &[(variable, "nonsense")]);
            assert_eq!(
                by_variable.err,
                ours.err.replace("the database's address", variable)
            );
        }
    }
}

#[test]
fn a_setting_means_the_same_wherever_it_comes_from() {
    if !has("psql") {
        return skip("psql");
    }
    let Some(mut site) = with_one_sweep() else {
        return;
    };
    let port = site.database.port();
    let server = format!("host=127.0.0.1 port={port} user=takeover");
    let base = format!("{server} dbname=postgres");
    let url = site.database.location();
    for (keyword, variable, value, refusal) in [
        (
            "channel_binding",
            "PGCHANNELBINDING",
            "require",
            Some("channel_binding"),
        ),
        ("channel_binding", "PGCHANNELBINDING", "prefer", None),
        ("gssencmode", "PGGSSENCMODE", "require", Some("gssencmode")),
        ("require_auth", "PGREQUIREAUTH", "md5", Some("require_auth")),
        ("requiressl", "PGREQUIRESSL", "1", Some("offers no TLS")),
        (
            "target_session_attrs",
            "PGTARGETSESSIONATTRS",
            "standby",
            Some("no standby"),
        ),
        (
            "target_session_attrs",
            "PGTARGETSESSIONATTRS",
            "prefer-standby",
            None,
        ),
    ] {
        agrees_with_psql(&site, &format!("{base} {keyword}={value}"), refusal);
        site.write(".pg_service.conf", format!("[it]\n{keyword}={value}\n"));
        expect(&site, &format!("{url}?{keyword}={value}"), &[], refusal);
        expect(&site, &base, &[(variable, value)], refusal);
        expect(&site, &base, &[("PGSERVICE", "it")], refusal);
    }
    agrees_with_psql(&site, &format!("{url}?ssl=true"), Some("offers no TLS"));
    agrees_with_psql(&site, &format!("{url}?ssl=yes"), Some("ssl=true"));
    agrees_under(
        &site,
        &format!("{base} gssencmode=disable"),
        &[("PGGSSENCMODE", "require")],
        None,
    );
    let socket = format!("{base} host={}", site.database.folder().display());
    agrees_under(
        &site,
        &socket,
        &[("PGREQUIREPEER", "other")],
        Some("PGREQUIREPEER"),
    );
    agrees_under(&site, &socket, &[("PGSSLMODE", "verify-ca")], None);

    // The address goes before the service, and the service before the variables.
    site.write(
        ".pg_service.conf",
        b"# caf\xe9\n[it]\n dbname=postgres\n[bad]\npassword sesame\n",
    );
    std::fs::create_dir(site.path("etc")).unwrap();
    site.write(
        "etc/pg_service.conf",
        "[it]\ndbname=none\n[common]\ndbname=none\n",
    );
    for (address, service, refusal) in [
        (&server, "it", None),
        (&server, "common", Some("\"none\" does not exist")),
        (&base, "common", None),
        (&base, "bad", Some("line 5 of")),
        (&base, "missing", Some("is in no service file")),
    ] {
        agrees_under(
            &site,
            address,
            &[("PGSERVICE", service), ("PGDATABASE", "other")],
            refusal,
        );
    }

    site.database.configure("standby.signal", "");
    site.database.restart();
    for (target, refusal) in [
        ("standby", None),
        ("read-only", None),
        ("read-write", Some("is a standby")),
    ] {
        agrees_with_psql(
            &site,
            &format!("{base} target_session_attrs={target}"),
            refusal,
        );
    }
    let address = format!("{base} target_session_attrs=standby");
    let writer = at_home(&site, BINARY, &["cancel", "1", "--db", &address]);
    assert!(writer.err.contains("this command writes"), "{writer:?}");
}
