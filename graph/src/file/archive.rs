//! Zip and tar archives. A member is read into memory, and nothing is ever written to disk.

use std::io::{self, Cursor};

use zip::ZipArchive;
use zip::result::ZipError;

use super::limit;
use crate::error::{GraphError, Result, excerpt};

pub(super) struct Archive<'a> {
    /// Those of its files, without its folders and links.
    names: Vec<String>,
    packing: Packing<'a>,
}

enum Packing<'a> {
    Zip(ZipArchive<Cursor<&'a [u8]>>),
    /// The content under each name.
    Tar(Vec<&'a [u8]>),
}

fn is_zip(bytes: &[u8]) -> bool {
    // The numbers after the mark hold a zero byte, which no text does.
    (bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06"))
        && (bytes.iter().take(10).any(|&byte| byte == 0)
            || (bytes.len() < 10 && !bytes.contains(&b'\n')))
}

fn is_tar(bytes: &[u8]) -> bool {
    let mark = bytes.get(257..).unwrap_or_default();
    mark.starts_with(b"ustar\0") || mark.starts_with(b"ustar  \0")
}

pub(super) fn is_one(bytes: &[u8]) -> bool {
    is_zip(bytes) || is_tar(bytes)
}

impl<'a> Archive<'a> {
    /// `None` if `bytes` are no archive.
    pub fn open(bytes: &'a [u8]) -> Result<Option<Self>> {
        let archive = if is_zip(bytes) {
            Self::zip(bytes)
        } else if is_tar(bytes) {
            Self::tar(bytes)
        } else {
            return Ok(None);
        };
        archive
            .map(Some)
            .map_err(|error| limit::unreadable("archive", &error))
    }

    fn zip(bytes: &'a [u8]) -> io::Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes))?;
        let files = zip.file_names().filter(|name| !name.ends_with(['/', '\\']));
        Ok(Self {
            names: files.map(Into::into).collect(),
            packing: Packing::Zip(zip),
        })
    }

    fn tar(bytes: &'a [u8]) -> io::Result<Self> {
        let (mut names, mut contents) = (Vec::new(), Vec::new());
        for entry in tar::Archive::new(bytes).entries()? {
            let entry = entry?;
            if entry.header().entry_type().is_file() {
                let rest = bytes.get(entry.raw_file_position() as usize..);
                let content = rest.and_then(|rest| rest.get(..entry.size() as usize));
                contents.push(content.ok_or(io::ErrorKind::UnexpectedEof)?);
                names.push(String::from_utf8_lossy(&entry.path_bytes()).into_owned());
            }
        }
        Ok(Self {
            names,
            packing: Packing::Tar(contents),
        })
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|other| other == name)
    }

    pub fn extract(&mut self, name: &str) -> Result<Vec<u8>> {
        let zip = match &mut self.packing {
            Packing::Zip(zip) => zip,
            Packing::Tar(contents) => {
                let place = self.names.iter().rposition(|other| other == name);
                return limit::collect("archive", |sink| {
                    sink.write_all(contents[place.ok_or(io::ErrorKind::NotFound)?])
                });
            }
        };
        if let Err(ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_)) =
            zip.by_name(name)
        {
            return Err(GraphError::new(format!(
                "{} is encrypted, or packed by another method than deflate; unpack it first",
                excerpt(name)
            )));
        }
        limit::collect("archive", |sink| {
            io::copy(&mut zip.by_name(name)?, sink).map(drop)
        })
    }
}
