//! From the bytes of a file to its lines, fields and numbers.

pub(crate) mod archive;
pub(crate) mod delimiter;
pub(crate) mod encoding;
pub(crate) mod fields;
pub(crate) mod frame_rows;
pub(crate) mod gzip;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod printable;
pub(crate) mod records;
pub(crate) mod sample;
pub(crate) mod signature;
pub(crate) mod split;
pub(crate) mod stream;
#[cfg(feature = "xlsx")]
pub(crate) mod workbook;
#[cfg(feature = "xlsx")]
pub(crate) mod workbook_cell;

pub(crate) use encoding::{decode, not_utf8};
pub(crate) use fields::Fields;
pub(crate) use lines::Lines;
pub(crate) use number::{Notation, Refusal, has_unit, is_date, is_number};
pub(crate) use records::Records;
pub(crate) use sample::Sample;
pub(crate) use signature::{is_json, is_xml};
pub(crate) use split::{Delimiter, Splitter, is_dictionary};
pub(crate) use stream::{Bytes, Stream};
