//! Tables as people save them. Every file reader of the workspace goes through here.
//!
//! Compression, encoding, line ends, delimiter and header are recognized from the content, unless
//! [`ReadOptions`] settle them. Columns are found by name in any case and order, or by position if there
//! is no header.
//!
//! ```
//! use im_graph::table::{Column, Table};
//!
//! const USER: Column = Column::label("user").or(&["name"]);
//! const PRICE: Column = Column::optional("price");
//!
//! let text = "Price;Name\n2,5;\"Ng; Ada\"\n";
//! let mut table = Table::from_reader(text.as_bytes(), &[USER, PRICE])?;
//! while let Some(row) = table.next_row()? {
//!     assert_eq!((row.text(USER)?, row.number(PRICE)?), ("Ng; Ada", 2.5));
//! }
//! # Ok::<(), im_graph::Error>(())
//! ```

pub(crate) mod column;
pub(crate) mod fields;
mod header;
pub(crate) mod integers;
mod layout;
pub(crate) mod limits;
pub(crate) mod lines;
pub(crate) mod number;
mod options;
mod row;
mod rows;
pub(crate) mod source;
mod write;

pub use column::Column;
pub use limits::Limit;
pub use number::Decimal;
pub use options::{Field, ReadOptions};
pub use row::Row;
pub use rows::Table;
pub use write::{Cell, write_csv};
