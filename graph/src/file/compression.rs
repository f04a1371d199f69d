//! gzip, bzip2, xz and Zstandard. Streams that were joined end to end are all read.

use std::io::{self, ErrorKind, Write};

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use xz4rust::{XzDecoder, XzError, XzNextBlockResult};

use super::limit;
use crate::error::{GraphError, Result};
use crate::memory;

/// The largest dictionary of an xz stream, which is twice that of `xz -9`.
const MAX_DICTIONARY: usize = 128 << 20;

/// The most content that the window of a Zstandard frame may hold, which is that of `zstd --long=28`.
/// A frame may declare a larger window, as long as its content does not fill more.
const MAX_WINDOW: usize = 256 << 20;

/// The bytes of a Zstandard frame that are decoded at a time, and the most in one of its blocks.
const STRIDE: usize = 4 << 20;
const MAX_BLOCK: usize = 128 << 10;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstandard,
}

impl Compression {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', ..] if is_text(bytes) => None,
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] => Some(Self::Bzip2),
            [b'B', b'Z', b'h', _, 0x17, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstandard),
            _ => skippable_frame(bytes).map(|_| Self::Zstandard),
        }
    }

    pub fn participle(self) -> &'static str {
        match self {
            Self::Gzip => "gzipped",
            Self::Bzip2 => "compressed with bzip2",
            Self::Xz => "compressed with xz",
            Self::Zstandard => "compressed with zstd",
        }
    }

    pub fn expand(self, bytes: &[u8]) -> Result<Vec<u8>> {
        limit::collect("compressed file", |sink| match self {
            Self::Gzip => each_stream(bytes, |rest| {
                io::copy(&mut flate2::bufread::GzDecoder::new(rest), sink).map(drop)
            }),
            Self::Bzip2 => each_stream(bytes, |rest| {
                io::copy(&mut bzip2::bufread::BzDecoder::new(rest), sink).map(drop)
            }),
            Self::Xz => expand_xz(bytes, sink),
            Self::Zstandard => each_stream(bytes, |rest| expand_zstandard(rest, sink)),
        })
    }
}

/// Whether `bytes` are text that opens with the mark of bzip2, which is all printable. A stream's
/// fifteenth byte is the top of a position within a block, and so a control character.
fn is_text(bytes: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    (bytes.len() >= 15 || bytes.ends_with(b"\n")) && !bytes.iter().take(15).any(is_binary)
}

/// Lets `expand` take one stream after another from `bytes`. Zeros may follow each, as when bsdtar
/// fills its last block.
fn each_stream(
    mut bytes: &[u8],
    mut expand: impl FnMut(&mut &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    while let Some(next) = bytes.iter().position(|&byte| byte != 0) {
        bytes = &bytes[next..];
        expand(&mut bytes)?;
    }
    Ok(())
}

fn too_wide(what: &str, size: u64, limit: usize) -> io::Error {
    io::Error::other(GraphError::new(format!(
        "the {what} of {} MiB is past the limit of {} MiB; unpack the file first",
        size.div_ceil(1 << 20),
        limit >> 20
    )))
}

/// `name` without the extension of a compressed file, which a browser leaves when it unpacks one.
pub(super) fn strip_extension(name: &str) -> &str {
    let extensions = [".gz", ".bz2", ".xz", ".zst"];
    extensions
        .iter()
        .find_map(|extension| name.strip_suffix(extension))
        .unwrap_or(name)
}

fn expand_xz(mut bytes: &[u8], sink: &mut dyn Write) -> io::Result<()> {
    let mut decoder =
        XzDecoder::in_heap_with_alloc_dict_size(xz4rust::DICT_SIZE_MIN, MAX_DICTIONARY);
    let mut buffer = vec![0; 1 << 16];
    loop {
        let step = decoder
            .decode(bytes, &mut buffer)
            .map_err(|error| match error {
                XzError::DictionaryTooLarge(size) => {
                    too_wide("xz dictionary", size, MAX_DICTIONARY)
                }
                error => io::Error::other(error),
            });
        match step? {
            XzNextBlockResult::NeedMoreData(0, 0) => return Err(ErrorKind::UnexpectedEof.into()),
            XzNextBlockResult::NeedMoreData(taken, given) => {
                sink.write_all(&buffer[..given])?;
                bytes = &bytes[taken..];
            }
            XzNextBlockResult::EndOfStream(taken, given) => {
                sink.write_all(&buffer[..given])?;
                // Zeros may pad a stream.
                let Some(next) = bytes[taken..].iter().position(|&byte| byte != 0) else {
                    return Ok(());
                };
                bytes = &bytes[taken + next..];
                decoder.reset();
            }
        }
    }
}

/// Takes one frame from `bytes`.
fn expand_zstandard(bytes: &mut &[u8], sink: &mut dyn Write) -> io::Result<()> {
    if let Some(length) = skippable_frame(bytes) {
        *bytes = bytes.get(length..).ok_or(ErrorKind::UnexpectedEof)?;
        return Ok(());
    }
    let (header, mut frame) = (*bytes, FrameDecoder::new());
    frame.set_max_window_size(u64::MAX);
    frame.init(&mut *bytes).map_err(io::Error::other)?;
    let window = declared_window(header).unwrap_or(frame.content_size());
    let (mut strides, mut checked) = (0, 2 * STRIDE);
    while !frame.is_finished() {
        if window > MAX_WINDOW as u64 && strides * STRIDE > MAX_WINDOW {
            return Err(too_wide("zstd window", window, MAX_WINDOW));
        }
        strides += 1;
        // The decoder doubles its buffer as the content fills the window, and panics if it cannot.
        let held =
            window.min((strides * (STRIDE + MAX_BLOCK)) as u64) as usize + STRIDE + MAX_BLOCK;
        if held > checked {
            checked = held.next_power_of_two();
            memory::check(checked + checked / 2).map_err(io::Error::other)?;
        }
        frame
            .decode_blocks(&mut *bytes, BlockDecodingStrategy::UptoBytes(STRIDE))
            .map_err(io::Error::other)?;
        frame.collect_to_writer(&mut *sink)?;
    }
    let stored = frame.get_checksum_from_data();
    if stored.is_some() && stored != frame.get_calculated_checksum() {
        return Err(ErrorKind::InvalidData.into());
    }
    Ok(())
}

/// The window in the header of a Zstandard frame (RFC 8878, 3.1.1.1.2). A frame in a single segment
/// declares none, and its window is all of its content.
fn declared_window(frame: &[u8]) -> Option<u64> {
    let (flags, descriptor) = (frame.get(4)?, frame.get(5)?);
    let base = 1u64 << (10 + (descriptor >> 3));
    (flags & 0x20 == 0).then_some(base + base / 8 * u64::from(descriptor & 7))
}

/// The length of the Zstandard frame of metadata that opens `bytes`.
fn skippable_frame(bytes: &[u8]) -> Option<usize> {
    let &[0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] = bytes else {
        return None;
    };
    Some(8 + u32::from_le_bytes([a, b, c, d]) as usize)
}
