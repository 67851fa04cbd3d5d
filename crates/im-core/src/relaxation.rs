//! The contract between a model and the searches that bound its optimum.

use std::fmt;

use crate::NodeId;

/// A concave function of fractional seeds that is at least the objective on every set.
///
/// It is given by its tangents. Each one bounds the objective, and so does any average of them. An
/// objective offers it through [`SetObjective::relaxation`](crate::SetObjective::relaxation).
///
/// ```
/// use im_core::{LinearBound, Relaxation, Restriction, SetFamily};
///
/// /// For an objective under which no node adds more than its own worth.
/// struct Worths(Vec<f64>);
///
/// impl Relaxation for Worths {
///     fn restrict<'a>(&'a self, family: SetFamily<'_>) -> Restriction<'a> {
///         let worth = |node: &u32| self.0[*node as usize];
///         let constant = family.chosen.iter().map(worth).sum();
///         let bound = LinearBound::new(constant, family.open.iter().map(worth).collect());
///         Restriction::new(f64::INFINITY, move |points| vec![bound.clone(); points.len()])
///     }
/// }
///
/// let worths = Worths(vec![1.0, 2.0, 4.0]);
/// let mut restriction = worths.restrict(SetFamily::new(&[0], &[1, 2], 1));
/// let tangents = (restriction.tangents)(&[vec![0.5, 0.5]]);
/// assert_eq!(tangents[0].at(&[0.0, 1.0]), 5.0);
/// ```
pub trait Relaxation: Sync {
    /// The relaxation for one family of sets. The smaller the family, the tighter it may be.
    fn restrict<'a>(&'a self, family: SetFamily<'_>) -> Restriction<'a>;
}

type Tangents<'a> = dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + 'a;

/// A [`Relaxation`] on one family of sets.
#[non_exhaustive]
pub struct Restriction<'a> {
    /// A value that no set of the family exceeds, or infinity.
    pub ceiling: f64,
    /// Gives a bound for each of a few points, as low at that point as it can be. A point has a share
    /// between 0 and 1 for each open node of the family.
    pub tangents: Box<Tangents<'a>>,
}

impl<'a> Restriction<'a> {
    /// A constant bound, and a source of linear ones.
    pub fn new(
        ceiling: f64,
        tangents: impl FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + 'a,
    ) -> Self {
        Self { ceiling, tangents: Box::new(tangents) }
    }
}

impl fmt::Debug for Restriction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Restriction").field("ceiling", &self.ceiling).finish_non_exhaustive()
    }
}

/// The sets that consist of all the `chosen` nodes and `count` of the `open` ones.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct SetFamily<'a> {
    /// The nodes that every set holds.
    pub chosen: &'a [NodeId],
    /// The other nodes that a set may hold.
    pub open: &'a [NodeId],
    /// How many of them it holds.
    pub count: usize,
}

impl<'a> SetFamily<'a> {
    /// No node may be listed twice.
    pub fn new(chosen: &'a [NodeId], open: &'a [NodeId], count: usize) -> Self {
        Self { chosen, open, count }
    }
}

/// No set of a family is worth more than the constant plus the slopes of its open nodes. A bound with a
/// number that is not finite says nothing, and is ignored.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinearBound {
    /// The part that is the same for every set.
    pub constant: f64,
    /// One number for each open node, in their order.
    pub slopes: Vec<f64>,
}

impl LinearBound {
    /// A constant, and a slope for each open node.
    pub fn new(constant: f64, slopes: Vec<f64>) -> Self {
        Self { constant, slopes }
    }

    /// Its value where the open nodes have these shares.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant
            + self.slopes.iter().zip(point).map(|(slope, share)| slope * share).sum::<f64>()
    }
}
