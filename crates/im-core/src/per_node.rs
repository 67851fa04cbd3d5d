//! An option that is either one number for all nodes or one for each.

use std::sync::Arc;

use crate::{Error, check};

/// A number for every node. Options that take one accept an `f64`, or a vector, an array or a
/// slice of them, owned or borrowed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PerNode {
    /// The same for all nodes.
    Same(f64),
    /// One for each node, in the order of their ids.
    Each(Arc<[f64]>),
}

impl PerNode {
    /// The number for `node`; NaN if the list is too short.
    #[inline]
    pub fn get(&self, node: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values.get(node).copied().unwrap_or(f64::NAN),
        }
    }

    /// The number that all nodes share, if they share one.
    pub fn uniform(&self) -> Option<f64> {
        match self {
            Self::Same(value) => Some(*value),
            Self::Each(values) => values.first().copied().filter(|x| values.iter().all(|y| y == x)),
        }
    }

    /// The numbers for the nodes `0..node_count`.
    pub fn to_vec(&self, node_count: usize) -> Vec<f64> {
        (0..node_count).map(|node| self.get(node)).collect()
    }

    /// Requires one number for each node, all of which pass one of the [checks](check).
    ///
    /// # Errors
    /// Names the option, and the first node that fails.
    pub fn check(
        &self,
        name: &'static str,
        node_count: usize,
        check: impl Fn(&str, f64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self {
            Self::Same(value) => check(name, *value),
            Self::Each(values) => {
                check::length(name, values.len(), node_count)?;
                check::each(name, values, check)
            }
        }
    }
}

impl From<f64> for PerNode {
    fn from(value: f64) -> Self {
        Self::Same(value)
    }
}

impl From<Vec<f64>> for PerNode {
    fn from(values: Vec<f64>) -> Self {
        Self::Each(values.into())
    }
}

impl From<&[f64]> for PerNode {
    fn from(values: &[f64]) -> Self {
        Self::Each(values.into())
    }
}

impl From<&Vec<f64>> for PerNode {
    fn from(values: &Vec<f64>) -> Self {
        values[..].into()
    }
}

impl<const N: usize> From<&[f64; N]> for PerNode {
    fn from(values: &[f64; N]) -> Self {
        values[..].into()
    }
}

impl<const N: usize> From<[f64; N]> for PerNode {
    fn from(values: [f64; N]) -> Self {
        Self::Each(values.into())
    }
}

#[cfg(feature = "ndarray")]
impl<S: ndarray::Data<Elem = f64>> From<&ndarray::ArrayBase<S, ndarray::Ix1>> for PerNode {
    fn from(values: &ndarray::ArrayBase<S, ndarray::Ix1>) -> Self {
        values.to_vec().into()
    }
}

#[cfg(feature = "ndarray")]
impl<S: ndarray::Data<Elem = f64>> From<ndarray::ArrayBase<S, ndarray::Ix1>> for PerNode {
    fn from(values: ndarray::ArrayBase<S, ndarray::Ix1>) -> Self {
        (&values).into()
    }
}
