//! TLS, beside psql.

use takeover_testbed::skip;

use super::{agrees_under, agrees_with_psql, at_home, expect, psql, takeover, with_one_sweep};
use crate::site::{Site, has};

/// Certificates as the manual of PostgreSQL makes them, and some that must be refused.
const CERTIFICATES: &str = "
    new() { name=$1; shift; openssl req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout $name.key \"$@\"; }
    issue() {
        name=$1; by=$2; new $name -subj /CN=$3 -out $name.csr; shift 3
        openssl x509 -req -in $name.csr -CA $by.crt -CAkey $by.key -CAcreateserial -out $name.crt \"$@\"
    }
    new root -x509 -subj /CN=root -out root.crt
    new impostor -x509 -subj /CN=root -out impostor.crt
    openssl req -new -nodes -x509 -subj /CN=db.test -keyout own.key -out own.crt
    echo subjectAltName=DNS:other.test > names
    issue plain root db.test
    issue named root db.test -extfile names
    issue expired root db.test -days -1
    issue client root takeover
    echo basicConstraints=CA:TRUE > mark
    issue authority root db.test -extfile mark
    new p521 -x509 -pkeyopt ec_paramgen_curve:P-521 -subj /CN=db.test -out p521.crt
    printf '[ca]\\ndefault_ca=it\\n[it]\\ndatabase=index\\ndefault_md=sha256\\ndefault_crl_days=9\\n' > ca.cnf
    touch index
    as_root() { openssl ca -config ca.cnf -cert root.crt -keyfile root.key \"$@\"; }
    as_root -revoke plain.crt
    as_root -gencrl -out root.crl";

/// Restarts the server with the certificate of this name.
fn present(site: &mut Site, name: &str) {
    for ending in ["crt", "key"] {
        let content = site.read(&format!("{name}.{ending}"));
        site.database
            .configure(&format!("server.{ending}"), content);
    }
    site.database.restart();
}

#[test]
fn certificates_are_taken_and_refused_as_by_psql() {
    if !has("psql") || !has("openssl") {
        return skip("psql and openssl");
    }
    let Some(mut site) = with_one_sweep() else {
        return;
    };
    at_home(&site, "sh", &["-ec", CERTIFICATES]).success();
    let untrusted = Some("give that of its issuer");
    let misnamed = Some("connect by the name that it has");
    let cases: [(_, _, &[_]); 4] = [
        (
            "plain",
            "TLSv1.3",
            &[
                ("", None),
                ("sslmode=allow", None),
                ("sslmode=disable", Some("pg_hba.conf")),
                ("sslmode=require", None),
                ("sslmode=require sslrootcert=root.crt", None),
                ("sslmode=require sslrootcert=impostor.crt", untrusted),
                ("sslmode=verify-ca", Some("give sslrootcert")),
                ("sslmode=verify-full", untrusted),
                (
                    "sslmode=verify-full sslrootcert=missing.crt",
                    Some("cannot read"),
                ),
                ("sslmode=verify-full sslrootcert=root.crt", None),
                (
                    "sslmode=verify-full sslrootcert=root.crt host=other.test",
                    misnamed,
                ),
                (
                    "sslmode=verify-ca sslrootcert=root.crt host=other.test",
                    None,
                ),
                ("hostaddr=127.0.0.1 dbname=template1", Some("certificate")),
            ],
        ),
        (
            "own",
            "TLSv1.2",
            &[
                ("sslmode=verify-full sslrootcert=own.crt", None),
                (
                    "sslmode=require ssl_min_protocol_version=TLSv1.3",
                    Some("ssl_min_protocol_version"),
                ),
                (
                    "sslmode=require ssl_max_protocol_version=tlsv1.2 sslsni=0",
                    None,
                ),
                ("sslmode=verify-full sslrootcert=root.crt", untrusted),
            ],
        ),
        (
            "named",
            "TLSv1.3",
            &[
                (
                    "sslmode=verify-full sslrootcert=root.crt host=other.test",
                    None,
                ),
                ("sslmode=verify-full sslrootcert=root.crt", misnamed),
                ("sslmode=require sslrootcert=impostor.crt", untrusted),
            ],
        ),
        (
            "expired",
            "TLSv1.3",
            &[
                ("sslmode=require", None),
                ("sslmode=verify-ca sslrootcert=root.crt", Some("renew it")),
            ],
        ),
    ];
    let port = site.database.port();
    let base = format!("host=db.test hostaddr=127.0.0.1 port={port} user=takeover dbname=postgres");
    let rules = "hostssl template1 all 127.0.0.1/32 cert\nhostssl all all 127.0.0.1/32 trust\n";
    site.database.configure("pg_hba.conf", rules);
    site.database.configure("root.crt", site.read("root.crt"));
    for (name, version, addresses) in cases {
        let settings =
            format!("ssl=on\nssl_ca_file='root.crt'\nssl_max_protocol_version='{version}'\n");
        site.database.configure("postgresql.auto.conf", settings);
        present(&mut site, name);
        for (options, refusal) in addresses {
            agrees_with_psql(&site, &format!("{base} {options}"), *refusal);
        }
    }
    site.database
        .configure("pg_hba.conf", "hostssl all all 127.0.0.1/32 cert\n");
    site.database.restart();
    agrees_with_psql(
        &site,
        &format!("{base} sslcert=client.crt sslkey=client.key"),
        None,
    );
}

#[test]
fn what_cannot_be_checked_or_encrypted_is_named() {
    if !has("psql") || !has("openssl") {
        return skip("psql and openssl");
    }
    let Some(mut site) = with_one_sweep() else {
        return;
    };
    at_home(&site, "sh", &["-ec", CERTIFICATES]).success();
    let port = site.database.port();
    let base = format!("host=db.test hostaddr=127.0.0.1 port={port} user=takeover dbname=postgres");
    let required = format!("{base} sslmode=require");
    let verified = format!("{base} sslmode=verify-full sslrootcert=root.crt");
    site.database.configure("postgresql.auto.conf", "ssl=on\n");

    present(&mut site, "p521");
    psql(&site, &required, &[], "SELECT 1").success();
    expect(&site, &required, &[], Some("P-521"));
    let plain = takeover(&site, &base, &[]);
    let is_warned = plain.err.contains("without encryption") && plain.err.contains("P-521");
    assert!(plain.code == Some(0) && is_warned, "{plain:?}");

    present(&mut site, "authority");
    psql(&site, &verified, &[], "SELECT 1").success();
    expect(&site, &verified, &[], Some("marked as an authority"));
    expect(
        &site,
        &format!("{verified} sslrootcert=authority.crt"),
        &[],
        None,
    );

    // This one is revoked.
    present(&mut site, "plain");
    agrees_with_psql(
        &site,
        &format!("{}?ssl=true", site.database.location()),
        None,
    );
    agrees_under(
        &site,
        &verified,
        &[("PGSSLCRL", "root.crl")],
        Some("PGSSLCRL"),
    );
    agrees_under(
        &site,
        &verified,
        &[("PGSSLCRLDIR", ".")],
        Some("PGSSLCRLDIR"),
    );
    std::fs::create_dir(site.path(".postgresql")).unwrap();
    site.write(".postgresql/root.crl", site.read("root.crl"));
    agrees_with_psql(&site, &verified, Some(".postgresql/root.crl"));
    expect(
        &site,
        &format!("{base} sslrootcert=root.crt"),
        &[],
        Some("sslcrl"),
    );
    // Without a root certificate, libpq reads no list either.
    agrees_with_psql(&site, &required, None);
}
