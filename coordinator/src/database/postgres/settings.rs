//! Every setting of libpq up to PostgreSQL 19, and what takeover does with it.
//!
//! The lists are those of "Parameter Key Words" and "Environment Variables" in the manual of PostgreSQL.

use self::Form::{AnyCase, Integer, OneOf, Text};
use self::Treatment::{Harmless, Obeyed, Refused, RefusedInUse};

pub(super) struct Setting {
    /// Each of these three is empty where libpq has none.
    pub keyword: &'static str,
    pub variable: &'static str,
    /// The file in the home folder that counts if none is named.
    pub file: &'static str,
    form: Form,
    pub treatment: Treatment,
}

/// The values that are spelt rightly.
enum Form {
    Text,
    Integer,
    OneOf(&'static [&'static str]),
    AnyCase(&'static [&'static str]),
}

#[derive(PartialEq)]
pub(super) enum Treatment {
    Obeyed,
    /// It changes neither which database is reached nor how safely.
    Harmless,
    /// Any value is refused but these, which are obeyed or ask for nothing.
    Refused(&'static [&'static str]),
    /// It is refused on those connections to which libpq applies it.
    RefusedInUse,
}

const SSL_MODES: Form = OneOf(&[
    "disable",
    "allow",
    "prefer",
    "require",
    "verify-ca",
    "verify-full",
]);
const SESSIONS: Form = OneOf(&[
    "any",
    "read-write",
    "read-only",
    "primary",
    "standby",
    "prefer-standby",
]);
const DEMANDS: Form = OneOf(&["disable", "prefer", "require"]);
const TLS_VERSIONS: Form = AnyCase(&["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"]);
const PROTOCOLS: Form = OneOf(&["3.0", "3.2", "latest"]);

#[rustfmt::skip]
pub(super) const SETTINGS: &[Setting] = &[
    // Which database.
    row("host",                      "PGHOST",                  Text,         Obeyed),
    row("hostaddr",                  "PGHOSTADDR",              Text,         Obeyed),
    row("port",                      "PGPORT",                  Text,         Obeyed),
    row("dbname",                    "PGDATABASE",              Text,         Obeyed),
    row("target_session_attrs",      "PGTARGETSESSIONATTRS",    SESSIONS,     Obeyed),
    row("service",                   "PGSERVICE",               Text,         Obeyed),
    row("servicefile",               "PGSERVICEFILE",           Text,         Obeyed).or(".pg_service.conf"),
    row("",                          "PGSYSCONFDIR",            Text,         Obeyed),
    row("load_balance_hosts",        "PGLOADBALANCEHOSTS",      OneOf(&["disable", "random"]), Harmless),

    // Logging in.
    row("user",                      "PGUSER",                  Text,         Obeyed),
    row("password",                  "PGPASSWORD",              Text,         Obeyed),
    row("passfile",                  "PGPASSFILE",              Text,         Obeyed).or(".pgpass"),
    row("channel_binding",           "PGCHANNELBINDING",        DEMANDS,      Refused(&["disable", "prefer"])),
    row("require_auth",              "PGREQUIREAUTH",           Text,         Refused(&[])),
    row("requirepeer",               "PGREQUIREPEER",           Text,         RefusedInUse),
    row("scram_client_key",          "",                        Text,         Refused(&[])),
    row("scram_server_key",          "",                        Text,         Refused(&[])),

    // TLS.
    row("sslmode",                   "PGSSLMODE",               SSL_MODES,    Obeyed),
    row("requiressl",                "PGREQUIRESSL",            OneOf(&["0", "1"]), Obeyed),
    row("sslrootcert",               "PGSSLROOTCERT",           Text,         Obeyed).or(".postgresql/root.crt"),
    row("sslcert",                   "PGSSLCERT",               Text,         Obeyed).or(".postgresql/postgresql.crt"),
    row("sslkey",                    "PGSSLKEY",                Text,         Obeyed).or(".postgresql/postgresql.key"),
    row("sslsni",                    "PGSSLSNI",                OneOf(&["0", "1"]), Obeyed),
    row("ssl_min_protocol_version",  "PGSSLMINPROTOCOLVERSION", TLS_VERSIONS, Obeyed),
    row("ssl_max_protocol_version",  "PGSSLMAXPROTOCOLVERSION", TLS_VERSIONS, Refused(&["TLSv1.2", "TLSv1.3"])),
    row("sslcertmode",               "PGSSLCERTMODE",           OneOf(&["disable", "allow", "require"]), Refused(&["disable", "allow"])),
    row("sslcrl",                    "PGSSLCRL",                Text,         RefusedInUse).or(".postgresql/root.crl"),
    row("sslcrldir",                 "PGSSLCRLDIR",             Text,         RefusedInUse),
    row("sslpassword",               "",                        Text,         Refused(&[])),
    row("sslkeylogfile",             "",                        Text,         Refused(&[])),
    row("sslnegotiation",            "PGSSLNEGOTIATION",        OneOf(&["postgres", "direct"]), Harmless),
    row("sslcompression",            "PGSSLCOMPRESSION",        Text,         Harmless),

    // GSSAPI and OAuth are never used, so only what asks for them is refused.
    row("gssencmode",                "PGGSSENCMODE",            DEMANDS,      Refused(&["disable", "prefer"])),
    row("krbsrvname",                "PGKRBSRVNAME",            Text,         Harmless),
    row("gsslib",                    "PGGSSLIB",                Text,         Harmless),
    row("gssdelegation",             "PGGSSDELEGATION",         Text,         Harmless),
    row("oauth_issuer",              "",                        Text,         Refused(&[])),
    row("oauth_client_id",           "",                        Text,         Refused(&[])),
    row("oauth_client_secret",       "",                        Text,         Refused(&[])),
    row("oauth_scope",               "",                        Text,         Refused(&[])),
    row("oauth_ca_file",             "PGOAUTHCAFILE",           Text,         Harmless),
    row("",                          "PGOAUTHDEBUG",            Text,         Harmless),

    // The connection. takeover notices a silent one itself.
    row("connect_timeout",           "PGCONNECT_TIMEOUT",       Integer,      Obeyed),
    row("keepalives",                "",                        Integer,      Harmless),
    row("keepalives_idle",           "",                        Integer,      Harmless),
    row("keepalives_interval",       "",                        Integer,      Harmless),
    row("keepalives_count",          "",                        Integer,      Harmless),
    row("tcp_user_timeout",          "",                        Integer,      Harmless),
    row("min_protocol_version",      "PGMINPROTOCOLVERSION",    PROTOCOLS,    Refused(&["3.0"])),
    row("max_protocol_version",      "PGMAXPROTOCOLVERSION",    PROTOCOLS,    Harmless),
    row("replication",               "",                        Text,         Refused(&["0", "false", "no", "off"])),

    // The session. takeover always speaks UTF-8, and has the server format no date.
    row("options",                   "PGOPTIONS",               Text,         Obeyed),
    row("application_name",          "PGAPPNAME",               Text,         Obeyed),
    row("fallback_application_name", "",                        Text,         Obeyed),
    row("client_encoding",           "PGCLIENTENCODING",        Text,         Harmless),
    row("",                          "PGDATESTYLE",             Text,         Harmless),
    row("",                          "PGTZ",                    Text,         Harmless),
    row("",                          "PGGEQO",                  Text,         Harmless),
    row("",                          "PGLOCALEDIR",             Text,         Harmless),

    // This one is sqlx's.
    row("statement-cache-capacity",  "",                        Integer,      Harmless),
];

/// sqlx's spellings.
const ALIASES: &[(&str, &str)] = &[
    ("ssl-mode", "sslmode"),
    ("ssl-root-cert", "sslrootcert"),
    ("ssl-ca", "sslrootcert"),
    ("ssl-cert", "sslcert"),
    ("ssl-key", "sslkey"),
];

const fn row(
    keyword: &'static str,
    variable: &'static str,
    form: Form,
    treatment: Treatment,
) -> Setting {
    Setting {
        keyword,
        variable,
        file: "",
        form,
        treatment,
    }
}

impl Setting {
    const fn or(self, file: &'static str) -> Self {
        Self { file, ..self }
    }

    pub fn with_keyword(word: &str) -> Option<&'static Self> {
        let alias = ALIASES.iter().find(|(alias, _)| *alias == word);
        let word = alias.map_or(word, |(_, keyword)| keyword);
        let found = SETTINGS.iter().find(|setting| setting.keyword == word);
        found.filter(|_| !word.is_empty())
    }

    /// Its keyword, or else its variable.
    pub fn name(&self) -> &'static str {
        match self.keyword {
            "" => self.variable,
            keyword => keyword,
        }
    }

    /// An error completes "the setting …". It does not quote the value, into which a password may have slipped.
    pub fn check(&self, value: &str) -> Result<(), String> {
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(value));
        let choose = |words: &[&str]| Err(format!("must be one of {}", words.join(", ")));
        match (&self.form, &self.treatment) {
            _ if value.contains('\0') => Err("holds a zero byte".into()),
            (Integer, _) if value.trim().parse::<i32>().is_err() => {
                Err("must be a whole number".into())
            }
            (OneOf(words), _) if !words.contains(&value) => choose(words),
            (AnyCase(words), _) if !is_among(words) => choose(words),
            (_, Refused([])) => Err(UNSERVED.into()),
            (_, Refused(served)) if !is_among(served) => {
                Err(format!("{UNSERVED}, or give {}", served.join(" or ")))
            }
            _ => Ok(()),
        }
    }
}

pub(super) const UNSERVED: &str = "asks for what takeover cannot do; leave it out";
