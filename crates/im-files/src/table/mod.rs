//! Tables. Columns are found by name in any case and order, or by position if there is no header.

pub(crate) mod column;
pub(crate) mod header;
mod integers;
mod layout;
mod positions;
mod row;
mod rows;
mod words;

pub use column::Column;
pub(crate) use column::{at, is_same_name, without};
pub(crate) use integers::{IntegerRows, as_integer};
pub use row::Row;
pub use rows::Table;
pub(crate) use words::{check_count, counted, is_rounded_id, is_total, may_be_total, rounded_ids};
pub use words::{doubts, is_missing_value};

pub use crate::limits::Limit;
pub(crate) use crate::options::FileLimits;
pub use crate::options::ReadOptions;
pub(crate) use crate::setting::Interpretation;
pub use crate::setting::{Field, Setting};
