//! The address of a Postgres server in libpq's two forms, completed by its service, variables and files.
//!
//! The rules are those of "Connection Strings" and "The Password File" in the manual of PostgreSQL.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::net::IpAddr;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use sqlx::postgres::PgConnectOptions;

use super::service;
use super::settings::{SETTINGS, Setting, Treatment, UNSERVED};

const DEFAULT_PORT: u16 = 5432;

/// How to reach a Postgres database. Its `Display` leaves out the user and the password.
#[derive(Clone)]
pub struct Conninfo {
    values: BTreeMap<&'static str, Value>,
    hosts: Vec<Host>,
}

#[derive(Clone)]
#[cfg_attr(test, derive(Debug, PartialEq))]
struct Value {
    text: String,
    /// The address, a service file or a variable.
    origin: String,
    /// Whether bytes that are not UTF-8 were lost from `text`.
    is_garbled: bool,
}

/// One of the servers that are tried in turn.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Host {
    /// A name, an IP address, or the folder of a socket.
    pub name: String,
    /// Where to dial, in the place of the name.
    pub address: Option<String>,
    pub port: u16,
}

impl Host {
    pub fn is_socket(&self) -> bool {
        self.address.is_none() && self.name.starts_with('/')
    }
}

impl fmt::Display for Host {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.name.contains(':') {
            write!(formatter, "[{}]", self.name)?;
        } else {
            write!(formatter, "{}", self.name)?;
        }
        if self.port != DEFAULT_PORT {
            write!(formatter, ":{}", self.port)?;
        }
        Ok(())
    }
}

impl fmt::Display for Conninfo {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let hosts: Vec<_> = self.hosts.iter().map(Host::to_string).collect();
        let hosts = hosts.join(",").replace('/', "%2F");
        write!(formatter, "postgres://{hosts}/{}", self.database())
    }
}

type Pairs = Vec<(String, String)>;

impl Conninfo {
    /// `None` if `text` is in neither form. An error quotes nothing of it.
    pub(in crate::database) fn parse(text: &str) -> Option<Result<Self, String>> {
        let pairs = pairs(text)?.map_err(|why| format!("the database's address {why}"));
        Some(pairs.and_then(|pairs| Self::new(pairs, |name| std::env::var_os(name))))
    }

    /// The other keywords of `text`, if it has a password.
    pub(in crate::database) fn without_password(text: &str) -> Option<String> {
        let all = pairs(text)?.ok()?;
        let quote = |value: &str| value.replace('\\', r"\\").replace('\'', r"\'");
        let others = all.iter().filter(|(key, _)| key != "password");
        let others: Vec<_> = others
            .map(|(key, value)| format!("{key}='{}'", quote(value)))
            .collect();
        (others.len() < all.len()).then(|| others.join(" "))
    }

    /// The address goes before its service, and that before the variables.
    fn new(pairs: Pairs, variable: impl Fn(&str) -> Option<OsString>) -> Result<Self, String> {
        let mut conninfo = Self {
            values: BTreeMap::new(),
            hosts: Vec::new(),
        };
        let given = pairs.into_iter().rev().map(|(key, text)| {
            let setting = Setting::with_keyword(&key).ok_or_else(unknown_keyword)?;
            Ok((setting, text))
        });
        let given = given.collect::<Result<Vec<_>, String>>()?;
        let variables = SETTINGS.iter().filter(|row| !row.variable.is_empty());
        let variables: Vec<_> = variables
            .filter_map(|setting| Some((setting, variable(setting.variable)?)))
            .collect();
        for (setting, text) in given {
            conninfo.fill(setting, text.into(), "the database's address");
        }
        let complete = |mut conninfo: Self| {
            for (setting, text) in &variables {
                conninfo.fill(setting, text.clone(), setting.variable);
            }
            conninfo
        };
        // A variable may name the service.
        complete(conninfo.clone()).lend_service(&mut conninfo)?;
        let mut conninfo = complete(conninfo);
        conninfo.check()?;
        if conninfo.get("user").is_none() {
            let own_name = PgConnectOptions::new_without_pgpass().get_username().into();
            conninfo.values.insert("user", Value::new(own_name, ""));
        }
        conninfo.hosts = conninfo.list_hosts()?;
        Ok(conninfo)
    }

    /// Takes a value unless the setting has one already.
    fn fill(&mut self, setting: &Setting, text: OsString, origin: &str) {
        let (name, text) = match (setting.name(), text.to_str()) {
            ("requiressl", Some("1")) => ("sslmode", "require".into()),
            ("requiressl", Some("0")) if origin != setting.variable => ("sslmode", "prefer".into()),
            (name, _) => (name, text),
        };
        self.values.entry(name).or_insert(Value::new(text, origin));
    }

    /// Fills `other` with the settings of the service that this one names.
    fn lend_service(&self, other: &mut Self) -> Result<(), String> {
        let Some(name) = self.get("service") else {
            return Ok(());
        };
        let common = self.get("PGSYSCONFDIR").map(PathBuf::from);
        let common = common.map(|folder| folder.join("pg_service.conf"));
        let files = [
            self.file("servicefile"),
            common.filter(|file| file.exists()),
        ];
        let files: Vec<_> = files.into_iter().flatten().collect();
        let (group, file) = service::find(name, &files)?.ok_or_else(|| {
            let why = "is in no service file; define it in ~/.pg_service.conf, \
                       or name its file in PGSERVICEFILE or its folder in PGSYSCONFDIR";
            self.blame("service", why)
        })?;
        for (setting, text) in group {
            other.fill(setting, text.into(), &file.display().to_string());
        }
        Ok(())
    }

    fn check(&self) -> Result<(), String> {
        for setting in SETTINGS {
            let name = setting.name();
            let Some(text) = self.get(name) else { continue };
            setting.check(text).map_err(|why| self.blame(name, &why))?;
            // The server may ask for no password, and may be told any name for the application.
            let matters = setting.treatment == Treatment::Obeyed
                && !matches!(name, "password" | "application_name");
            if matters && self.values[name].is_garbled {
                return Err(self.blame(name, "is not UTF-8"));
            }
        }
        Ok(())
    }

    /// A sentence about a setting, which says where it came from.
    pub(super) fn blame(&self, key: &str, why: &str) -> String {
        let origin = match self.get(key) {
            Some(_) => self.values[key].origin.clone(),
            None => self.file(key).unwrap_or_default().display().to_string(),
        };
        format!("the setting {key} (from {origin}) {why}")
    }

    /// Refuses a setting that is [`Treatment::RefusedInUse`], if it is given.
    pub(super) fn forbid(&self, key: &str) -> Result<(), String> {
        match self.file(key) {
            Some(_) => Err(self.blame(key, UNSERVED)),
            None => Ok(()),
        }
    }

    /// An empty value hides those behind it, and counts as none.
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let text = self.values.get(key).map(|value| value.text.as_str());
        text.filter(|text| !text.is_empty())
    }

    pub(super) fn hosts(&self) -> &[Host] {
        &self.hosts
    }

    pub(super) fn user(&self) -> &str {
        &self.values["user"].text
    }

    pub(super) fn database(&self) -> &str {
        self.get("dbname").unwrap_or(self.user())
    }

    /// The name that the user has given the application.
    pub(super) fn application(&self) -> Option<&str> {
        self.get("application_name")
            .or(self.get("fallback_application_name"))
    }

    /// The file that `key` names, or else the usual one in the home folder if it exists.
    pub(super) fn file(&self, key: &str) -> Option<PathBuf> {
        let usual = || {
            let name = Some(Setting::with_keyword(key)?.file).filter(|name| !name.is_empty())?;
            Some(std::env::home_dir()?.join(name)).filter(|file| file.exists())
        };
        self.get(key).map(PathBuf::from).or_else(usual)
    }

    /// An error says why the password that was found cannot be sent.
    pub(super) fn password(&self, host: &Host) -> Option<Result<String, String>> {
        let unsendable = |key| {
            let why = "gives a password that is not UTF-8, which takeover cannot send; change it";
            Err(self.blame(key, why))
        };
        match self.get("password") {
            Some(_) if self.values["password"].is_garbled => return Some(unsendable("password")),
            Some(password) => return Some(Ok(password.into())),
            None => {}
        }
        let file = self.file("passfile")?;
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::mode(&file.metadata().ok()?) & 0o077 != 0 {
            let file = file.display();
            tracing::warn!("{file} is not used, since others can read it; run: chmod 600 {file}");
            return None;
        }
        let (bytes, port) = (std::fs::read(file).ok()?, host.port.to_string());
        let lines = String::from_utf8_lossy(&bytes);
        let look_up = |name| password_in(&lines, [name, &port, self.database(), self.user()]);
        let found =
            look_up(&host.name).or_else(|| look_up("localhost").filter(|_| host.is_socket()))?;
        if found.contains(char::REPLACEMENT_CHARACTER) && lines.as_bytes() != bytes {
            return Some(unsendable("passfile"));
        }
        Some(Ok(found))
    }

    fn list_hosts(&self) -> Result<Vec<Host>, String> {
        let list = |key| -> Vec<&str> {
            let items = self.get(key).into_iter().flat_map(|list| list.split(','));
            items.map(str::trim).collect()
        };
        let (names, addresses, mut ports) = (list("host"), list("hostaddr"), list("port"));
        let count = names.len().max(addresses.len()).max(1);
        if ports.len() == 1 {
            ports = ports.repeat(count);
        }
        let lengths = [names.len(), addresses.len(), ports.len()];
        if lengths.iter().any(|&length| length != 0 && length != count) {
            let why = "the database's address needs one port for all hosts or one for each, and as many of hostaddr as of host";
            return Err(why.into());
        }
        let host = |index: usize| {
            let item = |list: &[&str]| {
                let given = list.get(index).filter(|item| !item.is_empty());
                given.map(|item| item.to_string())
            };
            let port = item(&ports).map_or(Ok(DEFAULT_PORT), |port| port.parse());
            let port = port.map_err(|_| self.blame("port", "must be a number up to 65535"))?;
            let address = item(&addresses);
            let without_zone = address
                .as_deref()
                .and_then(|address| address.split('%').next());
            if without_zone.is_some_and(|address| address.parse::<IpAddr>().is_err()) {
                return Err(self.blame("hostaddr", "must be an IP address; give a name as host"));
            }
            let name = item(&names).or(address.clone());
            if address.is_none() && name.as_ref().is_some_and(|name| name.starts_with('@')) {
                let why = "names an abstract socket, which takeover cannot use; give a folder";
                return Err(self.blame("host", why));
            }
            Ok(Host {
                name: name.unwrap_or_else(|| local_host(port)),
                address,
                port,
            })
        };
        (0..count).map(host).collect()
    }
}

impl Value {
    fn new(text: OsString, origin: &str) -> Self {
        Self {
            text: text.to_string_lossy().into(),
            origin: origin.into(),
            is_garbled: text.to_str().is_none(),
        }
    }
}

/// It does not quote the keyword, which may be a piece of a password.
fn unknown_keyword() -> String {
    let obeyed = SETTINGS
        .iter()
        .filter(|row| row.treatment == Treatment::Obeyed);
    let obeyed: Vec<_> = obeyed
        .map(|row| row.keyword)
        .filter(|word| !word.is_empty())
        .collect();
    format!(
        "the database's address has a keyword that is none of {}",
        obeyed.join(", ")
    )
}

fn pairs(text: &str) -> Option<Result<Pairs, String>> {
    match text.trim().split_once("://") {
        Some(("postgres" | "postgresql", rest)) => Some(url_pairs(rest)),
        _ => Setting::with_keyword(text.split_once('=')?.0.trim()).map(|_| keyword_pairs(text)),
    }
}

/// Reads `user:password@host:port,host:port/dbname?key=value&key=value`, of which every part may be missing.
fn url_pairs(url: &str) -> Result<Pairs, String> {
    let escapes = "needs %40, %2F, %26 and %25 for an @, /, & and % in a name or a password";
    let authority = &url[..url.find('/').unwrap_or(url.len())];
    let (login, rest) = match authority.rfind('@') {
        Some(at) => (&url[..at], &url[at + 1..]),
        None => ("", url),
    };
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (hosts, database) = rest.split_once('/').unwrap_or((rest, ""));
    if database.contains('@') {
        return Err(escapes.into());
    }
    let (names, ports): (Vec<_>, Vec<_>) = hosts.split(',').map(name_and_port).unzip();
    let (names, ports) = (names.join(","), ports.join(","));

    let mut pairs = vec![
        ("user", user),
        ("password", password),
        ("host", &names),
        ("port", &ports),
        ("dbname", database),
    ];
    pairs.retain(|(_, value)| value.contains(|letter| letter != ','));
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        pairs.push(match pair.split_once('=').ok_or(escapes)? {
            // JDBC's spelling, which libpq takes in a URL.
            ("ssl", "true") => ("sslmode", "require"),
            ("ssl", _) => return Err("may have ssl=true and no other value; use sslmode".into()),
            pair => pair,
        });
    }
    let decoded = pairs
        .iter()
        .map(|(key, value)| Some((decode(key)?, decode(value)?)));
    decoded.collect::<Option<_>>().ok_or(escapes.into())
}

fn name_and_port(host: &str) -> (&str, &str) {
    let bracketed = host.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match bracketed {
        Some((address, port)) => (address, port.trim_start_matches(':')),
        None => host.split_once(':').unwrap_or((host, "")),
    }
}

fn decode(text: &str) -> Option<String> {
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let decoded = percent_decode_str(text).decode_utf8().ok()?;
    let is_well_formed = text.split('%').skip(1).all(is_escape);
    is_well_formed.then(|| decoded.into())
}

/// Reads `key=value key = 'a value'`.
fn keyword_pairs(text: &str) -> Result<Pairs, String> {
    let malformed = "needs KEY=VALUE pairs, with 'quotes' around a value that has spaces";
    let (mut pairs, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let (key, after) = rest.split_once('=').ok_or(malformed)?;
        let value;
        (value, rest) = match after.trim_start().strip_prefix('\'') {
            Some(quoted) => {
                let (value, rest) = unescape_until(quoted, |letter| letter == '\'');
                (value, rest.ok_or(malformed)?)
            }
            None => {
                let (value, rest) = unescape_until(after.trim_start(), char::is_whitespace);
                (value, rest.unwrap_or_default())
            }
        };
        pairs.push((key.trim().to_owned(), value));
        rest = rest.trim_start();
    }
    Ok(pairs)
}

/// The text up to the first `is_end` that no backslash escapes, and what follows that, if there is one.
fn unescape_until(text: &str, is_end: impl Fn(char) -> bool) -> (String, Option<&str>) {
    let (mut value, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => value.extend(letters.next()),
            _ if is_end(letter) => return (value, Some(letters.as_str())),
            _ => value.push(letter),
        }
    }
    (value, None)
}

/// Where the builds of libpq look for a server on this machine.
fn local_host(port: u16) -> String {
    let has_socket = |folder: &&str| PathBuf::from(format!("{folder}/.s.PGSQL.{port}")).exists();
    let folder = ["/var/run/postgresql", "/tmp"].into_iter().find(has_socket);
    folder.unwrap_or("localhost").into()
}

/// The password of the first line that fits the host, port, database and user.
fn password_in(lines: &str, wanted: [&str; 4]) -> Option<String> {
    let is_colon = |letter| letter == ':';
    lines.lines().find_map(|mut rest| {
        for wanted in wanted {
            let (field, after) = unescape_until(rest, is_colon);
            if field != wanted && !rest.starts_with("*:") {
                return None;
            }
            rest = after?;
        }
        Some(unescape_until(rest, is_colon).0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from(pairs: Result<Pairs, String>) -> Conninfo {
        let variable = |name: &str| (name == "PGPORT").then(|| "6000".into());
        Conninfo::new(pairs.unwrap(), variable).unwrap()
    }

    #[test]
    fn both_forms_name_the_same_servers() {
        let url = from(url_pairs(
            "me:a%20'b+@db1:1,[::1]:2,%2Frun/my%20db?sslmode=require",
        ));
        let keywords = from(keyword_pairs(
            r"host=db1,::1,/run port = 1,2, user=me password='a \'b+' dbname=my\ db sslmode=require",
        ));
        assert_eq!(url.values, keywords.values);
        assert_eq!(url.get("password"), Some("a 'b+"));
        assert_eq!(url.to_string(), "postgres://db1:1,[::1]:2,%2Frun/my db");
    }

    #[test]
    fn a_variable_fills_in_what_the_address_leaves_out() {
        let shown = |url| from(url_pairs(url)).to_string();
        assert_eq!(shown("me@/db?host=/run"), "postgres://%2Frun:6000/db");
        assert_eq!(shown("me@a,b"), "postgres://a:6000,b:6000/me");
        assert_eq!(shown("me@a:7/db"), "postgres://a:7/db");
    }

    #[test]
    fn the_first_line_that_fits_has_the_password() {
        let lines = "# a:1:db:me:no\nb:*:*:*:other\n*:1:d\\:b:me:se\\:same\n*:*:*:*:last";
        let found = |database| password_in(lines, ["a", "1", database, "me"]).unwrap();
        assert_eq!([found("d:b"), found("db")], ["se:same", "last"]);
    }
}
