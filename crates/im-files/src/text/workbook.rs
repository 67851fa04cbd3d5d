//! A sheet of an xlsx workbook as delimited text, so that the rules for tables hold for it too.
//!
//! Cells are streamed, since a dense range would cost memory for every empty cell.

use std::io::Cursor;
use std::iter::repeat_n;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::Error;
use crate::table::{Interpretation, Setting};
use crate::text::archive::{Content, Request};
use crate::text::stream::unreadable;
use crate::text::workbook_cell::field;

const UNCALCULATED: &str = "the workbook's formulas have no saved results; open it in a spreadsheet \
                            and save it again, or save it as CSV";

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// The sheet that the options name, or else the only visible one that can hold the table.
pub(crate) fn sheet(
    bytes: &[u8],
    parts: usize,
    settings: &str,
    request: &Request,
) -> Result<Content, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    // Each sheet is read to choose among them, so a part that served many would be read many times.
    if workbook.sheets_metadata().len() > parts {
        return Err(unreadable("the workbook is damaged: it lists more sheets than it holds"));
    }
    let (name, note) = match &request.options.sheet {
        Some(asked) => (named_sheet(&workbook, asked)?, None),
        None => only_sheet(&mut workbook, request.needs_columns)?,
    };
    let text = text(&mut workbook, &name, settings, request)?;
    Ok(Content {
        bytes: Box::new(Cursor::new(text)),
        file_name: None,
        note: note.map(|note| note.spelt(request.options.front).to_owned()),
    })
}

fn text(
    book: &mut Workbook,
    name: &str,
    settings: &str,
    request: &Request,
) -> Result<String, Error> {
    let Request { options, check_size, .. } = request;
    // Programs that calculate nothing ask the spreadsheet to do so.
    let is_uncalculated = settings.contains(r#"fullCalcOnLoad="1""#);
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

fn named_sheet(workbook: &Workbook, asked: &str) -> Result<String, Error> {
    let names = workbook.sheet_names();
    let name = names.iter().find(|name| name.to_lowercase() == asked.to_lowercase());
    let missing = || unreadable(format!("no sheet is called {asked:?}; there are {names:?}"));
    Ok(name.ok_or_else(missing)?.clone())
}

/// The sheet's name, and a note if it was chosen among several.
fn only_sheet(
    workbook: &mut Workbook,
    needs_columns: bool,
) -> Result<(String, Option<crate::Message>), Error> {
    let (mut filled, mut wide) = (Vec::new(), Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if is_shown && let Some((first, last)) = extent(workbook, &sheet.name)? {
            wide.extend((first < last).then(|| sheet.name.clone()));
            filled.push(sheet.name);
        }
    }
    match (&filled[..], &wide[..]) {
        ([], _) => Err(Error::Empty),
        ([name], _) => Ok((name.clone(), None)),
        (_, [name]) if needs_columns => {
            let note = crate::say!("the sheet {name:?}, since no other has two columns (see {sheet})"; sheet);
            Ok((name.clone(), Some(note)))
        }
        _ => {
            let choose = |name| Interpretation::new("that sheet", [Setting::Sheet(name)]);
            Err(Error::ambiguous(1, "several sheets hold data", filled.into_iter().map(choose)))
        }
    }
}

/// The first and the last column that are seen to have data. People leave columns empty as a margin.
fn extent(workbook: &mut Workbook, name: &str) -> Result<Option<(u32, u32)>, Error> {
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
