//! From a file to its text: through compression, an archive or a workbook, and an encoding.

mod archive;
mod compression;
mod date_cells;
mod grid;
mod limit;
mod member;
mod source;
mod text;
mod workbook;

use std::borrow::Cow;

use self::archive::Archive;
use self::compression::Compression;
pub(crate) use self::member::Wanted;
pub(crate) use self::source::{load, title};
pub(crate) use self::text::decode;
pub use self::text::decode_text;
use crate::error::{GraphError, Result, excerpt};

/// The most wrappings around a file, as in a gzipped member of a gzipped tar archive.
const MAX_LAYERS: usize = 3;

/// What a file holds within its wrappings.
pub(crate) struct Content<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// The name whose extension tells of the format.
    pub name: String,
    /// The wrappings in words, each behind a comma.
    pub wrapping: String,
    /// What stands between cells, where that is known.
    pub separator: Option<char>,
}

/// Unwraps `bytes`, the content of a file called `name`.
pub(crate) fn unpack<'a>(bytes: &'a [u8], name: &str, wanted: Wanted) -> Result<Content<'a>> {
    unpack_with(bytes, name, wanted, false)
}

/// As [`unpack`]. With `dates`, a workbook gives its dates as such, and not as their numbers.
pub(crate) fn unpack_with<'a>(
    bytes: &'a [u8],
    name: &str,
    wanted: Wanted,
    dates: bool,
) -> Result<Content<'a>> {
    let mut content = Content {
        bytes: bytes.into(),
        name: name.to_ascii_lowercase(),
        wrapping: String::new(),
        separator: None,
    };
    for _ in 0..=MAX_LAYERS {
        if let Some(compression) = Compression::of(&content.bytes) {
            content.bytes = compression.expand(&content.bytes)?.into();

            content.wrapping += &format!(", {}", compression.participle());
            continue;
        }
        let Some(mut archive) = Archive::open(&content.bytes)? else {
            source::check_start(&content.bytes)?;
            content.name = compression::strip_extension(&content.name).into();
            return Ok(content);
        };
        if workbook::is_one(&archive) {
            let sheet = workbook::sheet(&mut archive, wanted, dates)?;
            return Ok(Content {
                bytes: sheet.text.into_bytes().into(),
                name: "sheet.tsv".into(),
                wrapping: format!("{}, sheet {}", content.wrapping, excerpt(&sheet.name)),
                // A single column may hold the lines of a text file.
                separator: (sheet.width > 1).then_some('\t'),
            });
        }
        let member = wanted.file_among(archive.names())?.to_owned();
        content.bytes = archive.extract(&member)?.into();
        content.name = member.to_ascii_lowercase();
        content.wrapping += &format!(", {} of the archive", excerpt(&member));
    }
    Err(GraphError::new(format!(
        "the packing is past the limit of {MAX_LAYERS} layers; unpack the file first"
    )))
}
