//! Two ways to turn a problem into one on a small lattice.

use im_core::check;

use crate::Error;

/// Evenly spaced points in a box, corners included.
///
/// If `f` changes by at most `G` per unit of the largest coordinate change, the grid's minimum is
/// within `G·fineness` of the box's. The [module's page](super) has an example.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    bounds: Vec<(f64, f64)>,
    sizes: Vec<usize>,
}

impl Grid {
    /// The coarsest grid whose points are at most `fineness` (`δ`) apart along each coordinate.
    ///
    /// # Errors
    /// If the lengths differ, bounds are crossed or not finite, or `fineness` is not positive.
    pub fn new(lower: &[f64], upper: &[f64], fineness: f64) -> Result<Self, Error> {
        check::length("upper", upper.len(), lower.len())?;
        check::positive("fineness", fineness)?;
        let widths: Vec<f64> = upper.iter().zip(lower).map(|(high, low)| high - low).collect();
        check::each("upper - lower", &widths, check::non_negative)?;
        let sizes = widths.iter().map(|width| ((width / fineness).ceil() + 1.0) as usize).collect();
        Ok(Self { bounds: lower.iter().copied().zip(upper.iter().copied()).collect(), sizes })
    }

    /// The number of points along each coordinate.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Where point number `level` lies along `coordinate`; NaN if there is no such coordinate.
    pub fn position(&self, coordinate: usize, level: usize) -> f64 {
        let Some(&(low, high)) = self.bounds.get(coordinate) else { return f64::NAN };
        let steps = self.sizes[coordinate] - 1;
        if level >= steps { high } else { low + (high - low) * level as f64 / steps as f64 }
    }

    /// The point of the box that a lattice point stands for.
    pub fn point(&self, levels: &[usize]) -> Vec<f64> {
        levels
            .iter()
            .enumerate()
            .map(|(coordinate, &level)| self.position(coordinate, level))
            .collect()
    }

    /// `function` as a function on the lattice.
    pub fn apply(&self, function: impl Fn(&[f64]) -> f64) -> impl Fn(&[usize]) -> f64 {
        move |levels: &[usize]| function(&self.point(levels))
    }
}

/// Writes each coordinate as a sum of about `log₂ size` parts that are taken or left.
///
/// If a function has diminishing returns along every coordinate too (it is DR-submodular), it stays
/// submodular in those bits, so minimizing it takes time polynomial in the logarithm of the sizes.
/// This is Proposition 1.1 of [Staib and Jegelka](https://arxiv.org/abs/1702.08791), by a reduction of Ene and Nguyen.
///
/// ```
/// use im_submodular::lattice::{BinaryReduction, Minimize};
///
/// let concave = |x: &[usize]| ((x[0] + x[1]) as f64).sqrt() - 0.002 * x[0] as f64;
/// let bits = BinaryReduction::new(&[1_000_001, 1_000_001])?;
/// let found = Minimize::new(bits.sizes()).run(&bits.apply(&concave))?;
/// assert_eq!((bits.sizes().len(), bits.point(&found.point)), (40, vec![1_000_000, 0]));
/// # Ok::<(), im_submodular::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct BinaryReduction {
    dimension: usize,
    /// The coordinate and the amount of each bit.
    parts: Vec<(usize, usize)>,
    sizes: Vec<usize>,
}

impl BinaryReduction {
    /// The reduction for a lattice with this many points along each coordinate.
    ///
    /// # Errors
    /// If a size is 0.
    pub fn new(sizes: &[usize]) -> Result<Self, Error> {
        let mut parts = Vec::new();
        for (coordinate, &size) in sizes.iter().enumerate() {
            check::count("the size of a coordinate", size, 1, usize::MAX)?;
            let mut covered = 0;
            while covered < size - 1 {
                let part = (covered + 1).min(size - 1 - covered);
                parts.push((coordinate, part));
                covered += part;
            }
        }
        Ok(Self { dimension: sizes.len(), sizes: vec![2; parts.len()], parts })
    }

    /// The sizes of the lattice of bits: all 2.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// The original point that `bits` stand for.
    pub fn point(&self, bits: &[usize]) -> Vec<usize> {
        let mut point = vec![0; self.dimension];
        for (&(coordinate, part), _) in self.parts.iter().zip(bits).filter(|&(_, &bit)| bit > 0) {
            point[coordinate] += part;
        }
        point
    }

    /// `function` as a function of the bits.
    pub fn apply(&self, function: &impl Fn(&[usize]) -> f64) -> impl Fn(&[usize]) -> f64 {
        move |bits: &[usize]| function(&self.point(bits))
    }
}
