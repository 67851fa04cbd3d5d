//! Checks of options, worded the same way in every crate.
//!
//! Each returns an [`Error`] that names the parameter, the value given and the valid range. NaN
//! fails every one of them.
//!
//! ```
//! let error = im_core::check::fraction("discount", 1.5).unwrap_err();
//! assert_eq!(error.to_string(), "discount is 1.5, but must be between 0 and 1");
//! ```
#![allow(clippy::missing_errors_doc, reason = "failing is all that these functions are for")]

use std::fmt::Display;

use crate::{Error, NodeId};

/// The error for a bad option; `expected` completes the sentence "… but must be".
#[cold]
pub fn invalid(name: impl Display, value: impl Display, expected: impl Display) -> Error {
    Error::InvalidParameter {
        name: name.to_string(),
        value: value.to_string(),
        expected: expected.to_string(),
    }
}

/// Requires `holds`, and otherwise fails with [`invalid`].
pub fn that(
    holds: bool,
    name: impl Display,
    value: impl Display,
    expected: impl Display,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(invalid(name, value, expected)) }
}

/// Requires a finite number.
pub fn finite(name: &str, value: f64) -> Result<(), Error> {
    that(value.is_finite(), name, value, "a finite number")
}

/// Requires a finite number above zero.
pub fn positive(name: &str, value: f64) -> Result<(), Error> {
    that(value.is_finite() && value > 0.0, name, value, "a finite number above 0")
}

/// Requires a finite number of zero or more.
pub fn non_negative(name: &str, value: f64) -> Result<(), Error> {
    that(value.is_finite() && value >= 0.0, name, value, "a finite number of 0 or more")
}

/// Requires a number in `[0, 1]`.
pub fn fraction(name: &str, value: f64) -> Result<(), Error> {
    that((0.0..=1.0).contains(&value), name, value, "between 0 and 1")
}

/// Requires a number in `(0, 1)`.
pub fn proper_fraction(name: &str, value: f64) -> Result<(), Error> {
    that(value > 0.0 && value < 1.0, name, value, "above 0 and below 1")
}

/// Requires a whole number in `[least, most]`.
pub fn count(name: &str, value: usize, least: usize, most: usize) -> Result<(), Error> {
    that((least..=most).contains(&value), name, value, format_args!("between {least} and {most}"))
}

/// Finds the choice that is called `text`.
pub fn one_of<'n, T>(
    name: &str,
    text: &str,
    choices: impl IntoIterator<Item = (T, &'n str)> + Clone,
) -> Result<T, Error> {
    let found = choices.clone().into_iter().find(|choice| choice.1 == text);
    found.map(|choice| choice.0).ok_or_else(|| {
        let names: Vec<&str> = choices.into_iter().map(|choice| choice.1).collect();
        invalid(name, format_args!("{text:?}"), format_args!("one of {}", names.join(", ")))
    })
}

/// Applies one of the checks above to every entry, naming the first that fails as `name[i]`.
pub fn each(
    name: &str,
    values: &[f64],
    check: impl Fn(&str, f64) -> Result<(), Error>,
) -> Result<(), Error> {
    match values.iter().position(|&value| check(name, value).is_err()) {
        Some(index) => check(&format!("{name}[{index}]"), values[index]),
        None => Ok(()),
    }
}

/// Requires an input to have the length of the things it describes.
pub fn length(name: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { name, found, expected }) }
}

/// Requires distinct nodes below `node_count`.
pub fn node_set(list: &'static str, nodes: &[NodeId], node_count: usize) -> Result<(), Error> {
    if let Some(&node) = nodes.iter().find(|&&node| node as usize >= node_count) {
        return Err(Error::UnknownNode { list, node, node_count });
    }
    // Models check every set that they evaluate, so short lists must not allocate.
    let repeated = if nodes.len() <= 256 {
        (1..nodes.len()).find(|&at| nodes[..at].contains(&nodes[at])).map(|at| nodes[at])
    } else {
        let mut sorted = nodes.to_vec();
        sorted.sort_unstable();
        sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    };
    repeated.map_or(Ok(()), |node| Err(Error::RepeatedNode { list, node }))
}

/// Requires that `k` seeds can be drawn from `allowed` (all nodes if `None`), and lists the nodes
/// to draw from.
pub fn candidates(
    k: usize,
    allowed: Option<&[NodeId]>,
    node_count: usize,
) -> Result<Vec<NodeId>, Error> {
    let (pool, noun) = match allowed {
        Some(nodes) => {
            node_set("the candidates", nodes, node_count)?;
            (nodes.to_vec(), "candidates")
        }
        None => ((0..node_count as NodeId).collect(), "nodes"),
    };
    let most = pool.len();
    let range = format_args!("between 1 and {most}, the number of {noun}");
    that((1..=most).contains(&k), "k", k, range)?;
    Ok(pool)
}
