//! Data as people save it, in and out: tables, graphs, logs and advertising exports.
//!
//! Every reader takes a [`Source`], which is a file or data in memory. Compression, line ends, delimiter and
//! header are recognized from the content, unless [`ReadOptions`](table::ReadOptions) settle them. Where a file
//! can be read in two ways, the error names the option that settles it.
//!
//! | Data | Read by | Written by |
//! |---|---|---|
//! | any table | [`table::Table`] | [`save::write_csv`] |
//! | graphs | [`graph::Reader`] | [`graph::write()`] |
//! | logs of tweets | [`RetweetLog`] | |
//! | cascades | `read_cascades`, with the feature `cascades` | |
//! | agents and their opinions | `read_agents`, with the feature `opinion` | |
//! | advertising exports and trials | `Evidence`, with the feature `allocation` | |
//!
//! ```
//! use im_files::table::{Column, ReadOptions, Table};
//!
//! const USER: Column = Column::label("user").or(&["name"]);
//! const PRICE: Column = Column::optional("price");
//!
//! let text = "Price;Name\n2,5;\"Ng; Ada\"\n";
//! Table::read(text.as_bytes(), &[USER, PRICE], &ReadOptions::new(), |table| {
//!     while let Some(row) = table.next_row()? {
//!         assert_eq!((row.text(USER)?, row.number(PRICE)?), ("Ng; Ada", 2.5));
//!     }
//!     Ok(())
//! })?;
//! # Ok::<(), im_files::Error>(())
//! ```

#![cfg_attr(
    not(all(feature = "allocation", feature = "cascades", feature = "opinion")),
    allow(dead_code, unused_imports, reason = "some shared helpers serve only optional readers")
)]

#[cfg(feature = "allocation")]
mod ads;
#[cfg(feature = "opinion")]
mod agents;
#[cfg(feature = "cascades")]
mod cascades;
mod edges;
mod error;
mod format;
mod frame;
pub mod graph;
mod limits;
mod message;
mod options;
mod remedy;
pub mod save;
mod setting;
mod source;
pub mod table;
mod text;
#[cfg(feature = "tweets")]
mod time;
#[cfg(feature = "tweets")]
mod tweets;

#[cfg(feature = "allocation")]
pub use ads::{Evidence, Export, Totals};
#[cfg(feature = "opinion")]
pub use agents::{AGENT_COLUMNS, read_agents};
#[cfg(feature = "cascades")]
pub use cascades::{CASCADE_COLUMNS, CascadeFormat, read_cascades};
pub use edges::Edges;
pub use error::Error;
pub(crate) use error::Result;
pub use frame::{Cells, Frame};
pub use message::{Front, Message};
pub use source::Source;
pub use text::printable::{is_unprintable, printable, rounded, significant};
#[cfg(feature = "tweets")]
pub use time::DateOrder;
#[cfg(feature = "tweets")]
pub use tweets::{RetweetLog, follower_count};
