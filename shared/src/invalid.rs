//! Why a request is refused.

use takeover_cavity::Error;

/// Why a request is refused. The text names the cause and the fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub String);

impl From<Error> for Invalid {
    /// The library names parameters in backticks. Here they become flags.
    fn from(error: Error) -> Self {
        let is_name = |part: &str| {
            !part.is_empty()
                && part
                    .bytes()
                    .all(|byte| byte.is_ascii_lowercase() || byte == b'_')
        };
        let text = error.to_string();
        let (mut worded, mut rest) = (String::new(), text.as_str());
        while let Some((before, after)) = rest.split_once('`')
            && let Some((quoted, after)) = after.split_once('`')
        {
            worded += before;
            worded += &if is_name(quoted) {
                flag(quoted)
            } else {
                format!("`{quoted}`")
            };
            rest = after;
        }
        Self(worded + rest)
    }
}

impl From<takeover_graph::GraphError> for Invalid {
    fn from(error: takeover_graph::GraphError) -> Self {
        Self(error.worded(as_flag))
    }
}

/// The advice as a user would type it in a shell.
pub fn as_flag(advice: &takeover_graph::Advice) -> String {
    let (option, value) = (advice.option().replace('_', "-"), advice.value());
    let dashes = if option.len() == 1 { "-" } else { "--" };
    let is_bare = value.starts_with(|first: char| first.is_ascii_alphanumeric())
        && value
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || ",._/-".contains(c));
    if is_bare {
        format!("{dashes}{option} {value}")
    } else {
        format!("{dashes}{option} '{}'", value.replace('\'', r"'\''"))
    }
}

/// A parameter as it is typed on the command line.
pub(crate) fn flag(name: &str) -> String {
    if name.len() == 1 {
        format!("-{name}")
    } else {
        format!("--{}", name.replace('_', "-"))
    }
}

/// Finds `wanted` among named things, or says which names there are.
pub(crate) fn find<T: Copy>(
    what: &str,
    wanted: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, Invalid> {
    all.iter()
        .copied()
        .find(|&item| name(item) == wanted)
        .ok_or_else(|| {
            let names: Vec<_> = all.iter().copied().map(name).collect();
            Invalid(format!(
                "there is no {what} called {wanted:?}; use one of: {}",
                names.join(", ")
            ))
        })
}
