//! From the bytes of a file to its lines, fields and numbers.

mod archive;
mod delimiter;
mod encoding;
mod fields;
mod frame_rows;
mod lines;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod printable;
mod records;
mod sample;
mod signature;
mod split;
mod stream;
mod unpacked;
#[cfg(feature = "xlsx")]
mod workbook;

pub(crate) use encoding::{Encoding, decode, not_utf8};
pub(crate) use fields::{Delimiter, Fields};
pub(crate) use lines::Lines;
pub(crate) use number::{Notation, Refusal, has_unit, is_date, is_number};
pub(crate) use records::Records;
pub(crate) use sample::{MOST_TITLES, Sample, SampleRow, usual};
pub(crate) use signature::{is_json, is_xml};
pub(crate) use split::{Splitter, is_dictionary};
pub(crate) use stream::Stream;
pub(crate) use unpacked::Bytes;
