//! Text that a terminal shows and does not obey. File names and cells come from anyone, and may hold escape codes.

use std::io::{self, Write};

/// The text with a space for each control character but the line break and the tab, and for each mark that turns
/// the direction of what follows.
pub fn harmless(text: &str) -> String {
    let is_obeyed = |letter: char| match letter {
        '\n' | '\t' => false,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        _ => letter.is_control(),
    };
    text.replace(is_obeyed, " ")
}

/// Passes on only harmless text. Each write must hold whole characters, as formatted ones do.
pub struct Harmless<W>(pub W);

impl<W: Write> Write for Harmless<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = harmless(&String::from_utf8_lossy(bytes));
        self.0.write_all(text.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
