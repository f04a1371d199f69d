//! From a file's bytes to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::graph::GraphError;

/// Decodes a text file as editors and spreadsheets save it: UTF-8 or UTF-16, with or without a byte-order mark, or
/// else Windows-1252. Lines that end in a bare carriage return come back ending in a line feed.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, GraphError> {
    decode(bytes).map(|(text, _)| text)
}

/// The text, and the encoding that it was in.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, &'static Encoding), GraphError> {
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (guess_encoding(bytes)?, 0),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).ok_or_else(|| {
        GraphError(format!("the {} text is damaged or truncated; save or fetch the file again", encoding.name()))
    })?;
    if text.contains('\0') {
        return Err(not_text());
    }
    let old_mac = !text.trim_end().contains('\n') && text.contains('\r');
    Ok((if old_mac { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }, encoding))
}

pub(crate) fn not_text() -> GraphError {
    GraphError("this is a binary file, not text; export it as text in UTF-8".into())
}

fn guess_encoding(bytes: &[u8]) -> Result<&'static Encoding, GraphError> {
    let zeros = |parity| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1), str::from_utf8(bytes)) {
        (0, 0, Ok(_)) => Ok(UTF_8),
        (0, 0, Err(error)) => {
            let valid = &bytes[..error.valid_up_to()];
            // Read as one code page, a file in two encodings would give a node two names.
            declared_encoding(valid).or(valid.is_ascii().then_some(WINDOWS_1252)).ok_or_else(|| {
                let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
                GraphError(format!(
                    "line {line}: the UTF-8 text is truncated or changes its encoding; save it as UTF-8"
                ))
            })
        }
        (even, odd, _) if odd > 8 * even => Ok(UTF_16LE),
        (even, odd, _) if even > 8 * odd => Ok(UTF_16BE),
        _ => Err(not_text()),
    }
}

/// The code page that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = str::from_utf8(bytes).ok()?.strip_prefix("<?xml")?.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding.output_encoding() != UTF_8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "Zoë €\nb\n";
        let marked = format!("\u{feff}{text}");
        let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [Vec<u8>; 7] = [
            marked.clone().into(),
            little(text),
            little(&marked),
            big(text),
            big(&marked),
            b"Zo\xeb \x80\nb\n".into(),
            "Zoë €\rb\r".into(),
        ];
        for bytes in forms {
            assert_eq!(decode_text(&bytes).unwrap(), text);
        }
        assert!(decode_text(b"<?xml version='1.0' encoding='ISO-8859-2'?>\xb3").unwrap().ends_with('ł'));
    }

    #[test]
    fn mixed_encodings_and_binary_data_are_refused() {
        assert!(decode_text(b"Zo\xc3\xab a\nZo\xeb b\n").unwrap_err().to_string().starts_with("line 2"));
        assert!(decode_text(b"\x7fELF\0\0\0\0").unwrap_err().to_string().contains("binary"));
    }
}
