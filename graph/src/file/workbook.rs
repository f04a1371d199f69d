//! A sheet of an `.xlsx` workbook (ECMA-376), as tab-separated text with a line for each row.
//!
//! Only values are read. A formula gives the result that was saved with it, and a date its number
//! unless dates are asked for.

use std::collections::{HashMap, HashSet};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::archive::Archive;
use super::date_cells::{Shown, Styles};
use super::grid::Grid;
use super::limit::check_length;
use super::member::Wanted;
use crate::error::{GraphError, MAX_DEPTH, Result, excerpt};
use crate::memory;
use crate::names::Names;

const WORKBOOK: &str = "xl/workbook.xml";
const RELATIONS: &str = "xl/_rels/workbook.xml.rels";
const STRINGS: &str = "xl/sharedStrings.xml";
const STYLES: &str = "xl/styles.xml";

/// The size of a sheet in Excel.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;

/// The most bytes in a cell or a tag. Excel's cells hold 32,767 characters, which may be escaped.
const MAX_CELL_BYTES: usize = 1 << 20;

/// Cells may repeat shared strings until their text is this many times as long as their XML, beyond
/// an allowance in bytes.
const MAX_EXPANSION: usize = 32;
const FREE_TEXT: usize = 32 << 20;

pub(super) struct Sheet {
    pub name: String,
    pub text: String,
    pub width: usize,
}

/// Whether `archive` is an office document of any kind.
pub(super) fn is_one(archive: &Archive) -> bool {
    archive.has("[Content_Types].xml") || archive.has("META-INF/manifest.xml")
}

pub(super) fn sheet(archive: &mut Archive, wanted: Wanted, dates: bool) -> Result<Sheet> {
    if !archive.has(WORKBOOK) {
        return Err(GraphError::new(
            "this office document is no .xlsx workbook; save the sheet as .xlsx or as CSV",
        ));
    }
    let strings = shared_strings(archive)?;
    let styles = match dates && archive.has(STYLES) {
        true => styles(archive)?,
        false => Styles::default(),
    };
    let (mut sheets, mut length) = (Vec::new(), 0);
    let mut room = FREE_TEXT + strings.bytes();
    for (name, part) in parts(archive)? {
        let xml = archive.extract(&part)?;
        length += xml.len();
        check_length(length)?;
        room = room.saturating_add(xml.len().saturating_mul(MAX_EXPANSION));
        let grid = values(&xml, &strings, &styles, room).map_err(|error| within(error, &name))?;
        room -= grid.bytes();
        length += grid.bytes();
        sheets.extend((grid.width() > 0).then_some((name, grid)));
    }
    let names = sheets.iter().map(|(name, _)| &**name).collect();
    let name = wanted.sheet_among(names)?.to_owned();
    let (_, grid) = sheets
        .iter()
        .find(|sheet| sheet.0 == name)
        .ok_or_else(damaged)?;
    Ok(Sheet {
        text: grid.text().map_err(|error| within(error, &name))?,
        width: grid.width(),
        name,
    })
}

fn within(error: GraphError, sheet: &str) -> GraphError {
    error.within(&format!("sheet {}", excerpt(sheet)))
}

fn check_cell(bytes: usize) -> Result<()> {
    if bytes > MAX_CELL_BYTES {
        return Err(GraphError::new(format!(
            "a cell or a tag is past the limit of {} MiB; shorten it, or save the sheet as CSV",
            MAX_CELL_BYTES >> 20
        )));
    }
    Ok(())
}

fn damaged() -> GraphError {
    GraphError::new("the workbook is damaged; save it again, or save the sheet as CSV")
}

/// What matters of an XML event.
enum Step<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    /// An element's name, with the text of the values since the last that was taken.
    Close(&'a str, &'a mut String),
}

/// Calls `visit` as each element opens and closes.
fn walk(xml: &[u8], mut visit: impl FnMut(Step) -> Result<()>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(str::from_utf8(xml).map_err(|_| damaged())?);
    reader.config_mut().expand_empty_elements = true;
    let (mut text, mut in_value, mut in_phonetics) = (String::new(), false, false);
    let mut depth = 0usize;
    loop {
        let start = reader.buffer_position();
        let event = reader.read_event().map_err(|_| damaged())?;
        if in_value || matches!(event, Event::Start(_)) {
            check_cell(text.len() + (reader.buffer_position() - start) as usize)?;
        }
        match event {
            Event::Eof => return Ok(()),
            Event::Start(_) if depth == MAX_DEPTH => return Err(damaged()),
            Event::Start(tag) => {
                depth += 1;
                let name = tag.local_name().into_inner();
                in_phonetics |= name == "rPh";
                in_value = matches!(name, "t" | "v") && !in_phonetics;
                visit(Step::Open(name, &tag))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                let name = tag.local_name().into_inner();
                in_phonetics &= name != "rPh";
                in_value = false;
                visit(Step::Close(name, &mut text))?;
            }
            Event::Text(part) if in_value => text += &part.xml10_content(),
            Event::CData(part) if in_value => text += &part.xml10_content(),
            Event::GeneralRef(name) if in_value => {
                let entity = format!("&{};", name.xml10_content());
                text += &quick_xml::escape::unescape(&entity).map_err(|_| damaged())?;
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let mut all = attributes
        .with_checks(false)
        .map_while(|attribute| attribute.ok());
    let found = all.find(|attribute| attribute.key.local_name().into_inner() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

/// The name of each sheet, and its file in the archive.
fn parts(archive: &mut Archive) -> Result<Vec<(String, String)>> {
    let mut targets = HashMap::new();
    walk(&archive.extract(RELATIONS)?, |step| {
        if let Step::Open("Relationship", tag) = step {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
        }
        Ok(())
    })?;
    let mut parts = Vec::new();
    walk(&archive.extract(WORKBOOK)?, |step| {
        if let Step::Open("sheet", tag) = step {
            let target = attribute(tag, "id").and_then(|id| targets.remove(&id));
            let (name, target) = attribute(tag, "name").zip(target).ok_or_else(damaged)?;
            parts.push(match target.strip_prefix('/') {
                Some(absolute) => (name, absolute.into()),
                None => (name, format!("xl/{target}")),
            });
        }
        Ok(())
    })?;
    let files: HashSet<_> = parts.iter().map(|(_, file)| file).collect();
    if files.len() < parts.len() {
        return Err(damaged());
    }
    Ok(parts)
}

fn shared_strings(archive: &mut Archive) -> Result<Names> {
    let mut strings = Names::default();
    if archive.has(STRINGS) {
        walk(&archive.extract(STRINGS)?, |step| match step {
            Step::Close("si", text) => strings.push(&std::mem::take(text)),
            _ => Ok(()),
        })?;
    }
    Ok(strings)
}

fn styles(archive: &mut Archive) -> Result<Styles> {
    let (mut styles, mut codes, mut is_of_cells) = (Styles::default(), HashMap::new(), false);
    walk(&archive.extract(STYLES)?, |step| {
        match step {
            Step::Open("numFmt", tag) => {
                codes.extend(attribute(tag, "numFmtId").zip(attribute(tag, "formatCode")));
            }
            Step::Open("cellXfs", _) => is_of_cells = true,
            Step::Close("cellXfs", _) => is_of_cells = false,
            Step::Open("xf", tag) if is_of_cells => {
                let id = attribute(tag, "numFmtId").unwrap_or_default();
                let code = codes
                    .get(&id)
                    .map(|code| &code[..code.floor_char_boundary(255)]);
                memory::push(&mut styles.shown, Shown::of(&id, code))?;
            }
            _ => {}
        }
        Ok(())
    })?;
    walk(&archive.extract(WORKBOOK)?, |step| {
        if let Step::Open("workbookPr", tag) = step {
            let flag = attribute(tag, "date1904");
            styles.counts_from_1904 |= matches!(flag.as_deref(), Some("1" | "true"));
        }
        Ok(())
    })?;
    Ok(styles)
}

/// The cells of a sheet, whose text may take `room` bytes.
fn values(xml: &[u8], strings: &Names, styles: &Styles, room: usize) -> Result<Grid> {
    let mut grid = Grid::default();
    let (mut row, mut column, mut kind, mut style) = (0, 0, None, None);
    walk(xml, |step| {
        match step {
            Step::Open("row", tag) => {
                let number = attribute(tag, "r").and_then(|number| number.parse().ok());
                (row, column) = (number.unwrap_or(row + 1), 0);
            }
            Step::Open("c", tag) => {
                column = attribute(tag, "r").map_or(column + 1, |cell| column_number(&cell));
                kind = attribute(tag, "t");
                style = attribute(tag, "s").and_then(|style| style.parse().ok());
            }
            Step::Close("c", text) => {
                let value = value(kind.as_deref(), std::mem::take(text), strings)?;
                let style = style.filter(|_| matches!(kind.as_deref(), None | Some("n")));
                let date = style.and_then(|style| styles.date(style, &value));
                let value = date.unwrap_or(value);
                if grid.bytes() + value.len() > room {
                    return Err(GraphError::new(format!(
                        "the cells repeat long texts past the limit of {MAX_EXPANSION} times the size \
                         of the sheet; remove the columns that hold them"
                    )));
                }
                if !value.is_empty() {
                    grid.push(row, column.checked_sub(1).ok_or_else(damaged)?, &value)?;
                }
            }
            _ => {}
        }
        if row > MAX_ROWS || column > MAX_COLUMNS {
            return Err(GraphError::new(format!(
                "the workbook is damaged: a cell is past the limit of {MAX_ROWS} rows and \
                 {MAX_COLUMNS} columns; save it again, or save the sheet as CSV"
            )));
        }
        Ok(())
    })?;
    Ok(grid)
}

/// 1 for `A7`, 28 for `AB7`.
fn column_number(cell: &str) -> usize {
    let letters = cell.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number, letter| {
        26 * number + usize::from(letter - b'A') + 1
    })
}

/// A cell as Excel shows it without a format.
fn value(kind: Option<&str>, text: String, strings: &Names) -> Result<String> {
    let shown = match kind {
        _ if text.is_empty() => text,
        Some("s") => {
            let place = text.parse().ok().filter(|&place| place < strings.len());
            strings.get(place.ok_or_else(damaged)?).into()
        }
        Some("b") => if text == "0" { "FALSE" } else { "TRUE" }.into(),
        // Excel saves 17 digits of a number and means 15, so that 0.1 is 0.10000000000000001.
        None | Some("n") if text.contains(['.', 'e', 'E']) => {
            let rounded = |number: f64| format!("{number:.14e}").parse::<f64>().ok();
            let number = text.parse().ok().and_then(rounded);
            number.map_or(text, |number| number.to_string())
        }
        _ => text,
    };
    Ok(shown.replace("_x000D_", "").trim().into())
}
