//! Named groups of settings ("The Connection Service File" in the manual of PostgreSQL).

use std::path::{Path, PathBuf};

use super::settings::Setting;

type Group = Vec<(&'static Setting, String)>;

/// The settings of `service` in the first of `files` that has it, and that file.
pub(super) fn find(service: &str, files: &[PathBuf]) -> Result<Option<(Group, PathBuf)>, String> {
    for file in files {
        let content = std::fs::read(file);
        let content = content
            .map_err(|error| format!("cannot read the service file {}: {error}", file.display()))?;
        if let Some(group) = group(service, &content, file)? {
            return Ok(Some((group, file.clone())));
        }
    }
    Ok(None)
}

/// Only the lines of this group need be UTF-8. An error quotes none of them, since they may hold a password.
fn group(service: &str, content: &[u8], file: &Path) -> Result<Option<Group>, String> {
    let lines = content.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut lines = lines.zip(1..);
    let heading = format!("[{service}]");
    if !lines.any(|(line, _)| line.starts_with(heading.as_bytes())) {
        return Ok(None);
    }
    let lines = lines.take_while(|(line, _)| !line.starts_with(b"["));
    let lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(b"#"));
    let settings = lines.map(|(line, number)| {
        let refuse = |why| format!("line {number} of {} {why}", file.display());
        let line = std::str::from_utf8(line).map_err(|_| refuse("is not UTF-8"))?;
        if line.starts_with("ldap") {
            return Err(refuse("asks for LDAP, which takeover cannot use"));
        }
        let pair = line.split_once('=');
        match pair.and_then(|(key, value)| Some((Setting::with_keyword(key)?, value))) {
            Some((setting, _)) if setting.keyword.starts_with("service") => {
                Err(refuse("names a service within a service"))
            }
            Some((setting, value)) => Ok((setting, value.to_owned())),
            None => Err(refuse("is not KEYWORD=VALUE with a keyword of libpq")),
        }
    });
    settings.collect::<Result<_, _>>().map(Some)
}
