//! Rows as CSV.

use std::borrow::{Borrow, Cow};
use std::io::{self, Write};

use serde_json::Value;

use crate::Row;

/// Writes `rows` in full precision. No text in them can become a formula.
pub fn write_csv(
    columns: &[String],
    rows: impl IntoIterator<Item = impl Borrow<Row>>,
    out: impl Write,
) -> io::Result<()> {
    let unwrap = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::Writer::from_writer(out);
    if !columns.is_empty() {
        writer
            .write_record(columns.iter().map(|column| inert(column).into_owned()))
            .map_err(unwrap)?;
    }
    for row in rows {
        let cells = columns.iter().map(|column| match row.borrow().get(column) {
            Value::Null => String::new(),
            Value::String(text) => inert(text).into_owned(),
            Value::Array(names) => inert(&listed(names)).into_owned(),
            other => other.to_string(),
        });
        writer.write_record(cells).map_err(unwrap)?;
    }
    writer.flush()
}

/// Names as one cell.
pub fn listed(names: &[Value]) -> String {
    Vec::from_iter(names.iter().filter_map(Value::as_str)).join("; ")
}

/// Puts an apostrophe wherever a spreadsheet could see a formula start: at the start of the text, and after a
/// semicolon, tab or line end, at which some split a cell.
fn inert(text: &str) -> Cow<'_, str> {
    let starts_formula = |part: &str| {
        part.trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '\t', '\r'])
    };
    let parts = || text.split_inclusive([';', '\t', '\r', '\n']);
    if !parts().any(starts_formula) {
        return text.into();
    }
    parts()
        .flat_map(|part| [if starts_formula(part) { "'" } else { "" }, part])
        .collect::<String>()
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula() {
        let cases = [
            ("=1+1", "'=1+1"),
            (" @x", "' @x"),
            ("-2", "'-2"),
            ("a;=b", "a;'=b"),
            ("a-b=c", "a-b=c"),
        ];
        for (text, expected) in cases {
            assert_eq!(inert(text), expected);
        }
    }
}
