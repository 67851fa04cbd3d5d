//! What the arguments of options can be made from.

use std::ops::Range;

use crate::NodeId;

/// A list, owned or borrowed: a vector, an array, a slice, a range or any other iterator.
///
/// `Kind` only keeps the implementations apart, and is always inferred.
pub trait IntoVec<T, Kind> {
    /// The list as a vector.
    fn into_list(self) -> Vec<T>;
}

impl<T, List: IntoIterator<Item = T>> IntoVec<T, ()> for List {
    fn into_list(self) -> Vec<T> {
        self.into_iter().collect()
    }
}

impl<'a, T: Clone + 'a, List: ?Sized> IntoVec<T, &'static ()> for &'a List
where
    &'a List: IntoIterator<Item = &'a T>,
{
    fn into_list(self) -> Vec<T> {
        self.into_iter().cloned().collect()
    }
}

/// A range up to a count, as in `0..graph.node_count()`. With that, one of two literals is of `i32`.
macro_rules! ranges {
    ($($kind:ty),*) => {$(
        impl IntoVec<NodeId, $kind> for Range<$kind> {
            fn into_list(self) -> Vec<NodeId> {
                // No graph has the last id, so a number that does not fit is refused as unknown.
                self.map(|node| node.try_into().unwrap_or(NodeId::MAX)).collect()
            }
        }
    )*};
}
ranges!(usize, i32);

/// A number of any primitive type, such as a count.
pub trait Number: Copy {
    /// The nearest `f64`.
    fn to_f64(self) -> f64;
}

macro_rules! numbers {
    ($($kind:ty),*) => {$(
        impl Number for $kind {
            fn to_f64(self) -> f64 {
                self as f64
            }
        }
    )*};
}
numbers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64);

impl<N: Number> Number for &N {
    fn to_f64(self) -> f64 {
        (*self).to_f64()
    }
}

/// Data from which small entries may have been left out. It is made from the data alone if it is
/// complete, or from a result that knows what it has lost.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Truncated<T> {
    /// What was kept.
    pub kept: T,
    /// The share of the whole that is missing, from 0 to 1.
    pub lost: f64,
}

impl<T> Truncated<T> {
    /// What was `kept`, and the share that was `lost`.
    pub fn new(kept: T, lost: f64) -> Self {
        Self { kept, lost }
    }
}

impl<T> From<T> for Truncated<T> {
    fn from(kept: T) -> Self {
        Self { kept, lost: 0.0 }
    }
}
