//! Functions on a lattice, and the greedy algorithm that extends them.

use std::ops::Range;

use im_core::check;

use crate::Error;

/// The most steps that all coordinates of a lattice may have together.
const MAX_STEPS: usize = 100_000_000;

/// A function on the points `x` with `0 ≤ xᵢ < sizeᵢ`. It lets the allocation's adversary speed up chains.
pub(crate) trait LatticeFunction {
    /// The value at `point`.
    fn value(&self, point: &[usize]) -> f64;

    /// Walks up from the origin of `dimension` coordinates, raising `chain[0]` by one, then
    /// `chain[1]`, and so on, and returns the change of value in each step.
    ///
    /// Nearly all of a minimization's evaluations happen here. Override it if a step can be
    /// computed from the one before.
    fn increments(&self, dimension: usize, chain: &[usize]) -> Vec<f64> {
        let mut point = vec![0; dimension];
        let mut value = self.value(&point);
        let raise = |&coordinate: &usize| {
            point[coordinate] += 1;
            let before = std::mem::replace(&mut value, self.value(&point));
            value - before
        };
        chain.iter().map(raise).collect()
    }
}

impl<F: Fn(&[usize]) -> f64> LatticeFunction for F {
    fn value(&self, point: &[usize]) -> f64 {
        self(point)
    }
}

/// Numbers the unit steps of a lattice, coordinate by coordinate from the bottom up.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Steps {
    offsets: Vec<usize>,
    /// The coordinate of each step.
    pub(super) owners: Vec<usize>,
}

impl Steps {
    pub(super) fn new(sizes: &[usize]) -> Result<Self, Error> {
        let (mut offsets, mut owners) = (vec![0], Vec::new());
        for (coordinate, &size) in sizes.iter().enumerate() {
            check::count("the size of a coordinate", size, 1, MAX_STEPS + 1 - owners.len())?;
            owners.resize(owners.len() + size - 1, coordinate);
            offsets.push(owners.len());
        }
        Ok(Self { offsets, owners })
    }

    pub(super) fn len(&self) -> usize {
        self.owners.len()
    }

    pub(super) fn dimension(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The steps of each coordinate.
    pub(super) fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.offsets.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The point that these steps lead to.
    pub(super) fn point(&self, taken: &[usize]) -> Vec<usize> {
        let mut point = vec![0; self.dimension()];
        taken.iter().for_each(|&step| point[self.owners[step]] += 1);
        point
    }

    /// Takes the steps in descending order of `levels`, which must not rise within a coordinate.
    /// Returns that order, and the function's change in each step, by step number.
    pub(super) fn greedy(
        &self,
        function: &dyn LatticeFunction,
        levels: &[f64],
    ) -> (Vec<usize>, Vec<f64>) {
        // Adding 0 makes −0 and +0 tie, and a stable sort keeps ties in each coordinate's order.
        let mut ranked: Vec<(f64, usize)> =
            levels.iter().map(|level| level + 0.0).zip(0..).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let order: Vec<usize> = ranked.into_iter().map(|(_, step)| step).collect();
        let chain: Vec<usize> = order.iter().map(|&step| self.owners[step]).collect();
        let mut changes = vec![f64::NAN; self.len()];
        for (&step, change) in order.iter().zip(function.increments(self.dimension(), &chain)) {
            changes[step] = change;
        }
        (order, changes)
    }
}

/// Bach's extension of `function` at `ρ`, and a subgradient there, by the greedy algorithm, as
/// [Staib and Jegelka](https://arxiv.org/abs/1702.08791) use it.
///
/// `rho` holds, for one coordinate after another, a non-increasing number for each of its
/// `size − 1` steps. Where it is 1 on the steps up to a point and 0 on the others, the extension is
/// the function's value at that point. It is convex exactly if the function is submodular. The cost
/// is one sort and one evaluation for each step.
///
/// ```
/// let product = |x: &[usize]| -((x[0] * x[1]) as f64);
/// let (value, _) = im_submodular::lattice::extension(&product, &[3, 2], &[1.0, 0.5, 1.0])?;
/// assert_eq!(value, -1.5);
/// # Ok::<(), im_submodular::Error>(())
/// ```
///
/// # Errors
/// If `rho` has the wrong length, is not finite, or rises within a coordinate.
#[doc(alias("Lovász extension", "Lovasz extension"))]
pub fn extension(
    function: &impl Fn(&[usize]) -> f64,
    sizes: &[usize],
    rho: &[f64],
) -> Result<(f64, Vec<f64>), Error> {
    let steps = Steps::new(sizes)?;
    check::length("rho", rho.len(), steps.len())?;
    check::each("rho", rho, check::finite)?;
    for (coordinate, span) in steps.spans().enumerate() {
        let falls = rho[span].is_sorted_by(|a, b| a >= b);
        check::that(
            falls,
            format_args!("rho in coordinate {coordinate}"),
            "rising",
            "non-increasing",
        )?;
    }
    let (_, changes) = steps.greedy(function, rho);
    let origin = function(&vec![0; sizes.len()]);
    Ok((changes.iter().zip(rho).fold(origin, |sum, (change, level)| sum + change * level), changes))
}
