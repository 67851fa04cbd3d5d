//! Tables of results, which a spreadsheet opens without running any of their text.

use std::io::{BufWriter, Write};

use crate::{Cells, Frame, Result};

/// Writes a table under its header, with text in quotes.
///
/// Text that a spreadsheet would run as a formula gets an apostrophe in front, which
/// [`Row::label`](crate::table::Row::label) takes off again.
///
/// # Errors
/// If the columns differ in length, or the stream fails.
pub fn write_csv(table: &Frame, delimiter: char, sink: impl Write) -> Result<()> {
    let (mut sink, delimiter) = (BufWriter::new(sink), delimiter.to_string());
    let is_plain = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let heading = |(name, _): &(String, _)| if is_plain(name) { name.clone() } else { inert(name) };
    writeln!(sink, "{}", Vec::from_iter(table.columns.iter().map(heading)).join(&delimiter))?;
    let mut buffer = String::new();
    for row in 0..table.row_count()? {
        let field = |(_, cells): &(_, Cells)| match cells {
            Cells::Integers(_) | Cells::Numbers(_) => cells.text(row, &mut buffer).to_owned(),
            _ => inert(cells.text(row, &mut buffer)),
        };
        writeln!(sink, "{}", Vec::from_iter(table.columns.iter().map(field)).join(&delimiter))?;
    }
    Ok(sink.flush()?)
}

/// `text` in quotes, with a guard if it needs one.
pub(crate) fn inert(text: &str) -> String {
    format!("\"{}{}\"", if needs_guard(text) { "'" } else { "" }, text.replace('"', "\"\""))
}

/// Text that has guards already gets another, so that taking one off is always right.
pub(crate) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The text that was written as `field`, if that has a guard.
pub fn unguarded(field: &str) -> Option<&str> {
    field.strip_prefix('\'').filter(|text| needs_guard(text))
}
