//! A problem's data, from files or from memory.

mod agreement;
mod files;
#[cfg(feature = "tweets")]
mod log;
mod network;
pub(crate) mod nodes;
mod reading;
mod weights;

use std::path::{Path, PathBuf};

#[cfg(feature = "seeds")]
pub(crate) use agreement::digest;
pub use files::Files;
use im_files::{Edges, Frame, Source};
use im_graph::Graph;
pub(crate) use reading::Reading;
pub(crate) use weights::WeightNeeds;
pub use weights::Weights;

use crate::Error;
use crate::options::{Kind, OptionType, Value};

/// Data that is ready, or its [`Source`]. It converts from either, and from a path, a [`Frame`] or [`Edges`].
#[derive(Debug, Clone, PartialEq)]
pub enum Input<T> {
    /// A file, a table or a list of edges, which is read when the problem is solved.
    Source(Source),
    /// The data itself.
    Memory(T),
}

impl<T> Input<T> {
    pub(crate) fn source(&self) -> Option<&Source> {
        if let Self::Source(source) = self { Some(source) } else { None }
    }

    /// The source's name, for a message; `otherwise` if there is none.
    pub(crate) fn name(&self, otherwise: &str) -> String {
        self.source().map_or_else(|| otherwise.to_owned(), Source::to_string)
    }

    pub(crate) fn named(self, option: &str) -> Self {
        if let Self::Source(source) = self { Self::Source(named(source, option)) } else { self }
    }
}

/// Calls a table in memory by the `option` that took it.
pub(crate) fn named(source: Source, option: &str) -> Source {
    if source.is_text() { source } else { source.named(format!("<{option}>")) }
}

/// What an option can take as data.
pub(crate) trait Data: Sized {
    const KIND: Kind = Kind::Table;
    /// The heading of the labels, in a table that has a row for each.
    const KEY: Option<&str> = None;

    /// The data, if a front can give it without a source.
    fn of(_: &Value) -> Option<Self> {
        None
    }
}

impl Data for Graph {
    const KIND: Kind = Kind::Network;

    fn of(value: &Value) -> Option<Self> {
        if let Value::Graph(graph) = value { Some(graph.clone()) } else { None }
    }
}

impl<T: Data> OptionType for Input<T> {
    const KEY: Option<&str> = T::KEY;

    fn kind() -> Kind {
        T::KIND
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        T::of(value).map_or_else(
            || Source::parse(name, value).map(Self::Source),
            |data| Ok(Self::Memory(data)),
        )
    }

    fn text(&self) -> String {
        String::new()
    }
}

macro_rules! conversions {
    (sources: $($source:ty),*) => {$(
        impl<T> From<$source> for Input<T> {
            fn from(source: $source) -> Self {
                Self::Source(source.into())
            }
        }
    )*};
    ($data:ty) => {
        impl From<$data> for Input<$data> {
            fn from(data: $data) -> Self {
                Self::Memory(data)
            }
        }

        impl From<&$data> for Input<$data> {
            fn from(data: &$data) -> Self {
                Self::Memory(data.clone())
            }
        }
    };
}

conversions!(sources: &str, String, &String, &Path, PathBuf, &PathBuf, Source, &Source, Frame, Edges);
conversions!(Graph);
#[cfg(feature = "tweets")]
conversions!(im_files::RetweetLog);
#[cfg(feature = "learn")]
conversions!(im_diffusion::CascadeLog);
#[cfg(feature = "allocate")]
conversions!(im_submodular::allocation::Instance);
