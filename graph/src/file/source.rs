//! The bytes of a file or of standard input, within the limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::compression::Compression;
use super::limit::{MAX_FILE_BYTES, check_length};
use super::{archive, text};
use crate::error::{GraphError, Result};
use crate::memory;

/// The bytes that tell what a file is.
const START: usize = 4096;

/// Files that people mistake for their graph: how they open, and what to say.
const STRANGERS: &[(&[u8], &str)] = &[
    (
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Excel workbook; save the sheet as .xlsx or as CSV",
    ),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"Rar!\x1a", "a RAR archive; unpack it first"),
    (b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (
        b"MATLAB 5.0 MAT-file",
        "a MATLAB file; save the matrix with writematrix",
    ),
    (b"%PDF-", "a PDF document; name the graph's file"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer; fetch the real file with `git lfs pull`",
    ),
];

/// How messages call the file at `path`.
pub(crate) fn title(path: &Path) -> String {
    // A terminal would obey the escapes in a file's name.
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string().replace(char::is_control, " ")
    }
}

/// The bytes at `path`, as they are. `-` is standard input.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => memory::exhausted(),
        _ => GraphError::new(format!("cannot read the file: {error}; check its name")),
    };
    let mut bytes = Vec::new();
    let mut reader: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let length = file.metadata().map_err(unreadable)?.len() as usize;
        check_length(length)?;
        memory::reserve(&mut bytes, length + 1)?;
        Box::new(file)
    };
    let mut start = reader.by_ref().take(START as u64);
    start.read_to_end(&mut bytes).map_err(unreadable)?;
    if Compression::of(&bytes).is_none() && !archive::is_one(&bytes) {
        check_start(&bytes)?;
    }
    let mut rest = reader.take(MAX_FILE_BYTES as u64);
    rest.read_to_end(&mut bytes).map_err(unreadable)?;
    check_length(bytes.len())?;
    memory::check_slack(bytes.len())?;
    Ok(bytes)
}

/// Refuses what the first bytes already show to be no text.
pub(super) fn check_start(bytes: &[u8]) -> Result<()> {
    if let Some((_, what)) = STRANGERS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        return Err(GraphError::new(format!("this is {what}")));
    }
    if bytes.windows(4).take(START).any(|four| four == [0; 4]) {
        return Err(text::not_text());
    }
    Ok(())
}
