//! Whether the `,` of `1,250` and the `.` of `1.200` mark decimals or thousands.
//!
//! One cell cannot tell, but another in its column often can: `950,5` or `1,250,000`.

use std::borrow::Cow;

use super::value::is_numeric;
use crate::error::{GraphError, excerpt};

/// What stands between groups of three digits, and never before decimals.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What stands before the decimals of a column. The other one marks thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// What one number shows of the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Whole,
    Sure(Mark),
    /// This mark stands before the last three digits, and may group them.
    Open(Mark),
}

/// The decimal mark of `column`, or else the place of its first cell that may be read in two ways.
///
/// `separator` divides the file's cells. It is `None` for spaces, and for a source that stores
/// numbers as such, as a workbook does. There and between commas, `1.250` is a decimal unless the
/// column has decimal commas.
pub(crate) fn decimal_mark(
    column: impl Iterator<Item = impl AsRef<str>>,
    separator: Option<u8>,
) -> Result<Mark, usize> {
    let (mut sure, mut open) = ([false; 2], [None; 2]);
    for (place, cell) in column.enumerate() {
        for figures in cell.as_ref().split(':').map(figures) {
            match spelling(figures) {
                Some(Spelling::Sure(mark)) => sure[mark as usize] = true,
                Some(Spelling::Open(mark)) => drop(open[mark as usize].get_or_insert(place)),
                Some(Spelling::Whole) | None => {}
            }
        }
    }
    let are_points_plain = matches!(separator, None | Some(b','));
    match (sure, open) {
        ([false, true], _) => Ok(Mark::Comma),
        ([true, false], _) | (_, [None, None]) => Ok(Mark::Point),
        (_, [Some(_), None]) if are_points_plain => Ok(Mark::Point),
        (_, [_, Some(place)] | [Some(place), None]) => Err(place),
    }
}

/// Whether `cell` is such as `1,250` or `1.200`, whose value depends on its column.
pub(crate) fn is_open(cell: &str) -> bool {
    matches!(cell.as_bytes(), [.., b'.' | b',', _, _, _])
        && matches!(spelling(cell), Some(Spelling::Open(_)))
}

/// The refusal of such a `cell`, whose column does not tell.
pub(crate) fn open_decimal(cell: &str) -> GraphError {
    let cell = excerpt(cell);
    GraphError::new(format!("the number {cell} may have a mark of thousands or decimals, and the others do not tell which"))
        .advise("decimal", "point", "if 1,250 is above a thousand")
        .advise("decimal", "comma", "if 1.250 is")
}

impl Mark {
    /// `cell` with decimal points and no marks of thousands: `1.200,5%` is `1200.5%`.
    ///
    /// Each part between colons is a number of its own. What is no number stays as it is, and a
    /// number that can be read in only one way is read so under either mark.
    pub(crate) fn plain(self, cell: &str) -> Cow<'_, str> {
        let mut marks = cell.bytes().filter(|byte| !byte.is_ascii_digit());
        match (marks.next(), marks.next(), self) {
            (None, ..) | (Some(b'.'), None, Self::Point) => cell.into(),
            _ => {
                let parts: Vec<_> = cell.split(':').map(|part| self.respell(part)).collect();
                parts.join(":").into()
            }
        }
    }

    fn respell(self, part: &str) -> String {
        let figures = figures(part);
        let mark = match spelling(figures) {
            Some(Spelling::Sure(mark)) => mark,
            Some(_) => self,
            None => return part.into(),
        };
        let plain = figures
            .replace(SPACERS, "")
            .replace(mark.other().sign(), "");
        part.replacen(figures, &plain.replace(',', "."), 1)
    }

    fn sign(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// `part` without its sign and its `%`.
fn figures(part: &str) -> &str {
    let unsigned = part.trim().trim_start_matches(['+', '-', '−']);
    unsigned.trim_end_matches('%').trim_end()
}

/// `None` if `figures` is no number.
fn spelling(figures: &str) -> Option<Spelling> {
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    let is_grouped = |text: &str, marks: &[char]| {
        text.split_once(marks).is_some_and(|(high, low)| {
            let is_group = |group: &str| group.len() == 3 && are_digits(group);
            (are_digits(high) && high.len() <= 3 && !high.starts_with('0'))
                && low.split(marks).all(is_group)
        })
    };
    let Some(at) = figures.rfind(['.', ',']) else {
        return (are_digits(figures) || is_grouped(figures, &SPACERS)).then_some(Spelling::Whole);
    };
    let (high, low) = (&figures[..at], &figures[at + 1..]);
    let last = match figures.as_bytes()[at] {
        b'.' => Mark::Point,
        _ => Mark::Comma,
    };
    if is_grouped(figures, &[last.sign()]) {
        return Some(match are_digits(high) {
            true => Spelling::Open(last),
            false => Spelling::Sure(last.other()),
        });
    }
    let has_groups = is_grouped(high, &[last.other().sign()]) || is_grouped(high, &SPACERS);
    (has_groups && are_digits(low) || is_numeric(figures)).then_some(Spelling::Sure(last))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(column: &str, separator: u8) -> Result<String, usize> {
        let separator = Some(separator).filter(|&mark| mark != b' ');
        let mark = decimal_mark(column.split('|'), separator)?;
        let cells: Vec<_> = column.split('|').map(|cell| mark.plain(cell)).collect();
        Ok(cells.join("|"))
    }

    #[test]
    fn a_column_tells_decimals_from_thousands() {
        for (column, separator, plain) in [
            ("1.200|950,5", b';', "1200|950.5"),
            ("1,250|0,125", b';', "1.250|0.125"),
            ("1,250|2.5", b'\t', "1250|2.5"),
            ("1,250|1,000,000", b',', "1250|1000000"),
            ("1.200|-1.200,75|1 200", b';', "1200|-1200.75|1200"),
            ("1.250|0.125|7", b'\t', "1.250|0.125|7"),
            ("1.250|950", b',', "1.250|950"),
            ("1.250|950", b' ', "1.250|950"),
            ("0.5|0,25|1,5e-3", b';', "0.5|0.25|1.5e-3"),
            ("50%|0,5 %|a,b||1.2.3", b';', "50%|0.5 %|a,b||1.2.3"),
            ("uniform:0,2:0,6|1,250", b';', "uniform:0.2:0.6|1.250"),
        ] {
            assert_eq!(read(column, separator).as_deref(), Ok(plain));
        }
    }

    #[test]
    fn a_column_that_does_not_tell_gives_its_open_cell() {
        assert_eq!(read("950|1,250", b'\t'), Err(1));
        assert_eq!(read("950|1.200", b'\t'), Err(1));
        assert_eq!(read("1.200|2.500", b';'), Err(0));
        assert_eq!(read("1.250|2.375|0", b'\t'), Err(0));
        assert_eq!(read("n/a|1,250", b','), Err(1));
        assert_eq!(read("0.5|0,5|1,250", b';'), Err(2));
    }
}
