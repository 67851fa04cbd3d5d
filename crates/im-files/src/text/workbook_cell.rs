//! The text of a workbook's cell.

use calamine::{DataRef, ExcelDateTime};

use crate::table::Decimal;

/// A cell holds a 64-bit float, so whole numbers from here on have lost digits.
const FIRST_ROUNDED: f64 = (1_u64 << 53) as f64;

/// A cell as a field of delimited text, unless it is empty.
pub(crate) fn field(value: &DataRef, decimal: Option<Decimal>) -> Option<String> {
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
fn number_text(number: f64, decimal: Option<Decimal>) -> String {
    let text = match number.abs() {
        ..FIRST_ROUNDED => number.to_string(),
        _ => format!("{number:E}").replace('E', "E+"),
    };
    if decimal == Some(Decimal::Comma) { text.replace('.', ",") } else { text }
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
