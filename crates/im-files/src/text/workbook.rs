//! A sheet of an xlsx workbook as delimited text, so that the rules for tables hold for it too.
//!
//! Cells are streamed, since a dense range would cost memory for every empty cell.

use std::io::Cursor;
use std::iter::repeat_n;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::unpacked::{Content, Request};
use crate::error::unreadable;
use crate::table::Setting;
use crate::{Error, Result, say};

const UNCALCULATED: &str = "the workbook's formulas have no saved results; open it in a spreadsheet \
                            and save it again, or save it as CSV";

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// The sheet that the options name, or else the only visible one that can hold the table.
pub(crate) fn sheet(
    bytes: &[u8],
    parts: usize,
    settings: &str,
    request: &Request,
) -> Result<Content> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    // Each sheet is read to choose among them, so a part that served many would be read many times.
    if workbook.sheets_metadata().len() > parts {
        return Err(unreadable("the workbook is damaged: it lists more sheets than it holds"));
    }
    let (name, note) = match &request.options.sheet {
        Some(asked) => (named_sheet(&workbook, asked)?, None),
        None => only_sheet(&mut workbook, request)?,
    };
    // Programs that calculate no formulas ask the spreadsheet to do so on opening.
    let is_uncalculated = settings.contains(r#"fullCalcOnLoad="1""#);
    let text = text(&mut workbook, &name, is_uncalculated, request)?;
    Ok(Content { bytes: Box::new(Cursor::new(text)), file_name: None, note })
}

fn text(
    book: &mut Workbook,
    name: &str,
    is_uncalculated: bool,
    request: &Request,
) -> Result<String> {
    let Request { options, check_size, .. } = request;

    let delimiter = options.delimiter.unwrap_or('\t');
    let (first_column, _) = extent(book, name)?.ok_or(Error::Empty)?;
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut text = String::new();
    let (mut row, mut column) = (0, first_column);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (next_row, next_column) = cell.pos;
        // XlsxWriter saves 0 as the result of every formula.
        let is_placeholder = is_uncalculated && cell.value == DataRef::Float(0.0);
        if cell.formula.is_some() && (cell.value == DataRef::Empty || is_placeholder) {
            return Err(Error::malformed(next_row as u64 + 1, UNCALCULATED));
        }
        let Some(field) = field(&cell.value, options.decimal) else { continue };
        if (next_row, next_column) <= (row, column) && !text.is_empty() {
            return Err(unreadable("the workbook is damaged: its cells are out of order"));
        }
        if next_row > row {
            text.extend(repeat_n('\n', (next_row - row) as usize));
            column = first_column;
        }
        text.extend(repeat_n(delimiter, (next_column - column) as usize));
        text.push_str(&field);
        check_size(text.len() as u64)?;
        (row, column) = (next_row, next_column);
    }
    Ok(text)
}

fn named_sheet(workbook: &Workbook, asked: &str) -> Result<String> {
    let names = workbook.sheet_names();
    let name = names.iter().find(|name| name.to_lowercase() == asked.to_lowercase());
    let missing = || unreadable(format!("no sheet is called {asked:?}; there are {names:?}"));
    Ok(name.ok_or_else(missing)?.clone())
}

/// The sheet's name, and a note if it was chosen among several.
fn only_sheet(book: &mut Workbook, request: &Request) -> Result<(String, Option<String>)> {
    let (mut filled, mut wide) = (Vec::new(), Vec::new());
    for sheet in book.sheets_metadata().to_vec() {
        let is_shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if is_shown && let Some((first, last)) = extent(book, &sheet.name)? {
            wide.extend((first < last).then(|| sheet.name.clone()));
            filled.push(sheet.name);
        }
    }
    match (&filled[..], &wide[..]) {
        ([], _) => Err(Error::Empty),
        ([name], _) => Ok((name.clone(), None)),
        (_, [name]) if request.needs_columns => {
            let note =
                say!("the sheet {name:?}, since no other has two columns (see {sheet})"; sheet);
            Ok((name.clone(), Some(note.spelt(request.options.front).to_owned())))
        }
        _ => {
            let ways = filled.into_iter().map(|name| ("that sheet", vec![Setting::Sheet(name)]));
            Err(Error::ambiguous(1, "several sheets hold data", &Vec::from_iter(ways)))
        }
    }
}

/// The first and the last column that are seen to have data. People leave columns empty as a margin.
fn extent(workbook: &mut Workbook, name: &str) -> Result<Option<(u32, u32)>> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut found = None;
    while !matches!(found, Some((0, 1..)))
        && let Some(cell) = cells.next_cell().map_err(damaged)?
    {
        if field(cell.get_value(), None).is_some() {
            let (_, column) = cell.get_position();
            let (first, last) = found.unwrap_or((column, column));
            found = Some((first.min(column), last.max(column)));
        }
    }
    Ok(found)
}

fn damaged(cause: XlsxError) -> Error {
    unreadable(format!("the workbook is damaged ({cause})"))
}

/// A cell holds a 64-bit float, so whole numbers from here on have lost digits.
const FIRST_ROUNDED: f64 = (1_u64 << 53) as f64;

/// A cell as a field of delimited text, unless it is empty.
fn field(value: &DataRef, decimal: Option<char>) -> Option<String> {
    let text = match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number_text(*number, decimal),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(time) => iso_text(time),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => plain_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            plain_text(text)
        }
    };
    let is_safe = |c: char| c.is_alphanumeric() || "._-+".contains(c);
    match text.chars().all(is_safe) {
        true => Some(text).filter(|text| !text.is_empty()),
        false => Some(format!("\"{}\"", text.replace('"', "\"\""))),
    }
}

/// Trimmed and with plain spaces, as a field of a text file is.
fn plain_text(text: &str) -> String {
    text.trim().replace('\u{a0}', " ")
}

/// An id that has lost digits is written as a spreadsheet shows it, so that it is pointed out.
fn number_text(number: f64, decimal: Option<char>) -> String {
    let text = match number.abs() {
        ..FIRST_ROUNDED => number.to_string(),
        _ => format!("{number:E}").replace('E', "E+"),
    };
    if decimal == Some(',') { text.replace('.', ",") } else { text }
}

/// A duration or a time without a date is hours, minutes and seconds.
fn iso_text(time: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let fraction = if milli > 0 { format!(".{milli:03}") } else { String::new() };
    let past_hour = format!("{minute:02}:{second:02}{fraction}");
    let date = format!("{year:04}-{month:02}-{day:02}");
    if time.is_duration() || time.as_f64() < 1.0 {
        let days = (time.as_f64() - f64::from(hour) / 24.0).round();
        format!("{:02}:{past_hour}", 24.0 * days + f64::from(hour))
    } else if time.as_f64().fract() == 0.0 {
        date
    } else {
        format!("{date}T{hour:02}:{past_hour}")
    }
}
