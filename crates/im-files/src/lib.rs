//! Tables as people save them. Every file reader of the workspace goes through here.
//!
//! Compression, line ends, delimiter and header are recognized from the content, unless
//! [`ReadOptions`] settle them. Columns are found by name in any case and order, or by position if there
//! is no header. Text is UTF-8, unless a byte-order mark or the options say otherwise.
//!
//! ```
//! use im_table::{Column, Table};
//!
//! const USER: Column = Column::label("user").or(&["name"]);
//! const PRICE: Column = Column::optional("price");
//!
//! let text = "Price;Name\n2,5;\"Ng; Ada\"\n";
//! let mut table = Table::from_reader(text.as_bytes(), &[USER, PRICE])?;
//! while let Some(row) = table.next_row()? {
//!     assert_eq!((row.text(USER)?, row.number(PRICE)?), ("Ng; Ada", 2.5));
//! }
//! # Ok::<(), im_table::Error>(())
//! ```

mod archive;
mod column;
mod delimiter;
mod encoding;
mod error;
#[doc(hidden)]
mod fields;
mod gzip;
mod header;
#[doc(hidden)]
mod integers;
mod labels;
mod layout;
mod limits;
#[doc(hidden)]
mod lines;
mod number;
mod options;
mod plain;
mod positions;
mod printable;
#[doc(hidden)]
mod records;
mod replace;
mod row;
mod rows;
#[doc(hidden)]
mod sample;
mod signature;
#[doc(hidden)]
mod source;
#[doc(hidden)]
mod split;
#[cfg(feature = "xlsx")]
mod workbook;
#[cfg(feature = "xlsx")]
mod workbook_cell;
mod write;

pub use column::Column;
pub use encoding::Encoding;
pub use error::{Error, Interpretation};
pub use labels::Labels;
pub use limits::Limit;
pub use number::Decimal;
pub use options::{Field, Lookalikes, ReadOptions, Setting};
pub use replace::replace_file;
pub use row::Row;
pub use rows::Table;
pub use write::{Cell, write_csv};

/// The layers below [`Table`], which the graph formats share. They are no part of the supported API.
#[doc(hidden)]
pub mod text {
    pub use crate::column::is_same_name;
    pub use crate::encoding::{decode, not_utf8};
    pub use crate::error::refuse_if;
    pub use crate::fields::Fields;
    pub use crate::integers::{IntegerRows, as_integer};
    pub use crate::labels::{is_missing_value, is_rounded_id, is_total, may_be_total};
    pub use crate::limits::FileLimits;
    pub use crate::lines::Lines;
    pub use crate::number::{Notation, Refusal, has_unit, is_date, is_number};
    pub use crate::printable::{is_unprintable, printable};
    pub use crate::records::Records;
    pub use crate::replace::{
        check_plain_name, check_writable, discard_drafts, extension, would_overwrite,
    };
    pub use crate::sample::{Sample, SampleRow};
    pub use crate::signature::{is_json, is_xml};
    pub use crate::source::{Bytes, Source};
    pub use crate::split::{Delimiter, Splitter, is_dictionary};
    pub use crate::write::{Plain, inert, needs_guard, unguarded};
}
