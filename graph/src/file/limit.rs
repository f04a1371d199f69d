//! The limit on a file's size, which also holds for whatever is unpacked from it.

use std::io::{self, Write};

use crate::error::{GraphError, Result};
use crate::memory;

/// The most bytes in a file, after decompression.
pub(super) const MAX_FILE_BYTES: usize = 1 << 30;

/// Content past this size is measured before it is kept, so that a small file cannot fill the
/// memory before it is refused. The price is to unpack it twice.
const KEPT_UNMEASURED: usize = 32 << 20;

pub(super) fn check_length(length: usize) -> Result<()> {
    if length > MAX_FILE_BYTES {
        return Err(GraphError::new(format!(
            "the content is past the limit of {} MiB; save it as a plain edge list",
            MAX_FILE_BYTES >> 20
        )));
    }
    Ok(())
}

/// All that `unpack` writes. `what` names the packing in a message.
pub(super) fn collect(
    what: &str,
    mut unpack: impl FnMut(&mut dyn Write) -> io::Result<()>,
) -> Result<Vec<u8>> {
    let mut sink = Sink {
        kept: Vec::new(),
        room: KEPT_UNMEASURED,
        length: 0,
    };
    loop {
        let outcome = unpack(&mut sink);
        check_length(sink.length)?;
        outcome.map_err(|error| unreadable(what, &error))?;
        if sink.length == sink.kept.len() {
            return Ok(sink.kept);
        }
        sink.kept = Vec::new();
        sink.room = std::mem::take(&mut sink.length);
        memory::reserve(&mut sink.kept, sink.room)?;
    }
}

pub(super) fn unreadable(what: &str, error: &io::Error) -> GraphError {
    if let Some(fault) = error
        .get_ref()
        .and_then(|inner| inner.downcast_ref::<GraphError>())
    {
        return fault.clone();
    }
    let fault = match error.kind() {
        io::ErrorKind::OutOfMemory => return memory::exhausted(),
        io::ErrorKind::UnexpectedEof => "truncated",
        _ => "damaged or truncated",
    };
    GraphError::new(format!("the {what} is {fault}; fetch it again"))
}

/// Counts what is written up to the limit, and keeps it while there is room.
struct Sink {
    kept: Vec<u8>,
    room: usize,
    length: usize,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len();
        if self.length > MAX_FILE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if self.length <= self.room {
            memory::reserve(&mut self.kept, bytes.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
            self.kept.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_content_is_whole_and_endless_content_is_refused() {
        let block = vec![7; 1 << 20];
        let blocks = |count| {
            collect("file", |sink| {
                (0..count).try_for_each(|_| sink.write_all(&block))
            })
        };
        assert_eq!(blocks(33).unwrap().len(), 33 << 20);
        assert!(
            blocks(usize::MAX)
                .unwrap_err()
                .to_string()
                .contains("past the limit")
        );
    }
}
