//! The contract between a model and the searches that bound its optimum.

use crate::NodeId;

/// A concave function of fractional seeds that is at least the objective on every set.
///
/// It is given by its tangents. Each one bounds the objective, and so does any average of them. An
/// objective offers it through its [capabilities](crate::Capabilities::relaxation).
///
/// ```
/// use im_core::{LinearBound, NodeId, Relaxation};
///
/// /// For an objective under which no node adds more than its own worth.
/// struct Worths(Vec<f64>);
///
/// impl Relaxation for Worths {
///     fn restrict(
///         &self,
///         chosen: &[NodeId],
///         open: &[NodeId],
///         _count: usize,
///     ) -> (f64, Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + '_>) {
///         let worth = |node: &NodeId| self.0[*node as usize];
///         let bound = LinearBound::new(chosen.iter().map(worth).sum(), open.iter().map(worth).collect());
///         (f64::INFINITY, Box::new(move |points| vec![bound.clone(); points.len()]))
///     }
/// }
///
/// let worths = Worths(vec![1.0, 2.0, 4.0]);
/// let (_, mut tangents) = worths.restrict(&[0], &[1, 2], 1);
/// assert_eq!(tangents(&[vec![0.5, 0.5]])[0].at(&[0.0, 1.0]), 5.0);
/// ```
pub trait Relaxation: Sync {
    /// The relaxation for the family of sets that hold all the `chosen` nodes and `count` of the `open`
    /// ones. No node is listed twice. The smaller the family, the tighter it may be. For a search
    /// under a budget, its bounds must also hold for the sets with fewer. It gives a pair:
    ///
    /// 1. a ceiling, which no set of the family exceeds, or infinity;
    /// 2. a function that gives a bound for each of a few points, as low at that point as it can be. A
    ///    point has a share between 0 and 1 for each open node.
    fn restrict(&self, chosen: &[NodeId], open: &[NodeId], count: usize) -> (f64, Tangents<'_>);
}

type Tangents<'a> = Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + 'a>;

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
