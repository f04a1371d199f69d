//! JSON values, which stay as text until they are asked for.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{GraphError, MAX_DEPTH, Result, too_deep, truncated};
use crate::memory;
use crate::read::declared::Attributed;

/// The most bytes that the reader holds for a value, while it splits lists into their items.
const BYTES_PER_VALUE: usize = 48;

/// An object's keys and values, in their order.
pub(super) struct Object<'a>(Vec<(Key<'a>, &'a RawValue)>);

#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Object<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> std::result::Result<Object<'a>, M::Error> {
        let entries = std::iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<std::result::Result<_, _>>().map(Object)
    }
}

impl<'a> Object<'a> {
    pub fn of(value: &'a RawValue) -> Option<Self> {
        let text = Some(value.get()).filter(|text| text.starts_with('{'))?;
        serde_json::Deserializer::from_str(text)
            .deserialize_map(Entries)
            .ok()
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &'a RawValue)> {
        self.0.iter().map(|(key, value)| (&*key.0, *value))
    }

    /// The value of `key`, or else of that key in another case.
    pub fn get(&self, key: &str) -> Option<&'a RawValue> {
        let exact = self.entries().find(|&(other, _)| other == key);
        let alike = || {
            self.entries()
                .find(|(other, _)| other.eq_ignore_ascii_case(key))
        };
        exact.or_else(alike).map(|(_, value)| value)
    }

    pub fn object(&self, key: &str) -> Option<Self> {
        Self::of(self.get(key)?)
    }

    pub fn list(&self, key: &str) -> Option<Vec<&'a RawValue>> {
        list(self.get(key)?)
    }

    /// Offers the attributes of the edge that this object describes, all but its `ends`.
    pub fn offer(&self, edges: &mut Attributed, ends: &[&RawValue]) -> Result<()> {
        for (title, value) in self.entries() {
            let is_end = ends.iter().any(|&end| std::ptr::eq(end, value));
            match value.get() {
                _ if is_end => {}
                text if text.starts_with('"') => edges.offer(title, &name(value)?),
                text => edges.offer(title, text),
            }
        }
        Ok(())
    }
}

pub(super) fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(Some(value.get()).filter(|text| text.starts_with('['))?).ok()
}

/// The values in `text`: one, or one a line.
pub(super) fn documents(text: &str) -> Result<Vec<&RawValue>> {
    let values = serde_json::Deserializer::from_str(text).into_iter();
    values.map(|value| value.map_err(malformed)).collect()
}

/// A string's content, or any other value as it is written, without the white space.
pub(super) fn name(value: &RawValue) -> Result<Cow<'_, str>> {
    let text = value.get();
    Ok(
        match text
            .strip_prefix('"')
            .and_then(|text| text.strip_suffix('"'))
        {
            Some(plain) if !plain.contains('\\') => plain.into(),
            Some(_) => serde_json::from_str::<String>(text)
                .map_err(malformed)?
                .into(),
            None if text.starts_with('[') => serde_json::from_str::<serde_json::Value>(text)
                .map_err(malformed)?
                .to_string()
                .into(),
            None => text.into(),
        },
    )
}

/// Checks the depth and the memory, and turns the `NaN` and `Infinity` that Python writes into JSON.
pub(super) fn standardise(text: &str) -> Result<Cow<'_, str>> {
    let (mut values, mut constants) = (0, Vec::new());
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if depth == MAX_DEPTH => return Err(too_deep()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            b'N' if text[at..].starts_with("NaN") => memory::push(&mut constants, (at, "NaN"))?,
            b'I' if text[at..].starts_with("Infinity") => {
                memory::push(&mut constants, (at, "Infinity"))?
            }
            _ => {}
        }
    }
    if depth > 0 {
        return Err(truncated("it ends before its last bracket"));
    }
    memory::check(BYTES_PER_VALUE * values)?;
    if constants.is_empty() {
        return Ok(text.into());
    }
    memory::check(2 * text.len())?;
    let (mut standard, mut copied) = (String::new(), 0);
    for (at, constant) in constants {
        standard += &text[copied..at];
        standard += if constant == "NaN" { "null" } else { "1e999" };
        copied = at + constant.len();
    }
    Ok((standard + &text[copied..]).into())
}

fn malformed(error: serde_json::Error) -> GraphError {
    let cause = error.to_string();
    let cause = &cause[..cause.floor_char_boundary(200)];
    GraphError::new(format!(
        "this is not JSON: {cause}; mend it, or write it with Python's json.dump"
    ))
}

pub(super) fn no_graph() -> GraphError {
    GraphError::new(
        "this JSON holds no graph: it has neither `links`, `edges` nor `elements`; write it with \
         networkx's node_link_data",
    )
}
