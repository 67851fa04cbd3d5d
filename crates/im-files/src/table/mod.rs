//! Tables. Columns are found by name in any case and order, or by position if there is no header.

pub(crate) mod column;
pub(crate) mod header;
pub(crate) mod integers;
pub(crate) mod layout;
pub(crate) mod positions;
pub(crate) mod row;
pub(crate) mod rows;
mod words;

pub use column::{Column, is_same_name};
pub(crate) use integers::{IntegerRows, as_integer};
pub use row::Row;
pub use rows::Table;
pub use words::{doubts, is_missing_value};
pub(crate) use words::{is_rounded_id, is_total, may_be_total};

pub use crate::limits::Limit;
pub use crate::options::ReadOptions;
pub use crate::setting::{Field, Interpretation, Setting};
pub use crate::text::encoding::Encoding;
pub use crate::text::number::Decimal;
