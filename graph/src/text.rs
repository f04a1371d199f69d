//! From a file's bytes to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::graph::GraphError;

/// Decodes a text file as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a byte-order mark, or
/// else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, GraphError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) if !text.contains('\0') => Ok(text),
        _ => Err(GraphError("this is not text, or it is damaged; save it as UTF-8".into())),
    }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
