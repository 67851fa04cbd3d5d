//! All the dense algebra: Cholesky factors and solves with them, in pure Rust or by LAPACK.

use ndarray::{Array1, Array2, ArrayView1, Axis, s};

#[cfg(feature = "lapack")]
use self::lapack as backend;
#[cfg(not(feature = "lapack"))]
use self::pure as backend;

/// The lower triangular `L` of a matrix `L·Lᵀ`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cholesky(Array2<f64>);

impl Cholesky {
    /// `None` if a pivot is not above `least_pivot`.
    pub(crate) fn new(matrix: Array2<f64>, least_pivot: f64) -> Option<Self> {
        let lower = if matrix.is_empty() { matrix } else { backend::factor(matrix)? };
        lower.diag().iter().all(|root| root * root > least_pivot).then_some(Self(lower))
    }

    /// The factor of the matrix with one more row and column, in quadratic time.
    pub(crate) fn extended(
        &self,
        column: Array1<f64>,
        corner: f64,
        least_pivot: f64,
    ) -> Option<Self> {
        let (size, row) = (self.0.nrows(), self.forward(column));
        let pivot = Some(corner - row.dot(&row)).filter(|&pivot| pivot > least_pivot)?;
        let mut lower = Array2::zeros((size + 1, size + 1));
        lower.slice_mut(s![..size, ..size]).assign(&self.0);
        lower.slice_mut(s![size, ..size]).assign(&row);
        lower[[size, size]] = pivot.sqrt();
        Some(Self(lower))
    }

    pub(crate) fn ln_determinant(&self) -> f64 {
        2.0 * self.0.diag().iter().map(|root| root.ln()).sum::<f64>()
    }

    /// `L⁻¹·columns`.
    pub(crate) fn whiten(&self, columns: Array2<f64>) -> Array2<f64> {
        if columns.is_empty() { columns } else { backend::solve_lower(&self.0, columns) }
    }

    /// `(L·Lᵀ)⁻¹`.
    pub(crate) fn inverse(&self) -> Array2<f64> {
        let half = self.whiten(Array2::eye(self.0.nrows()));
        half.t().dot(&half)
    }

    /// `(L·Lᵀ)⁻¹·vector`.
    pub(crate) fn solve(&self, vector: Array1<f64>) -> Array1<f64> {
        let mut x = self.forward(vector);
        for (at, row) in self.0.axis_iter(Axis(0)).enumerate().rev() {
            x[at] /= row[at];
            let known = x[at];
            x.slice_mut(s![..at]).scaled_add(-known, &row.slice(s![..at]));
        }
        x
    }

    fn forward(&self, mut x: Array1<f64>) -> Array1<f64> {
        for (at, row) in self.0.axis_iter(Axis(0)).enumerate() {
            x[at] = (x[at] - head_dot(row, x.view(), at)) / row[at];
        }
        x
    }
}

fn head_dot(a: ArrayView1<f64>, b: ArrayView1<f64>, length: usize) -> f64 {
    a.split_at(Axis(0), length).0.dot(&b.split_at(Axis(0), length).0)
}

#[cfg(any(test, not(feature = "lapack")))]
mod pure {
    use ndarray::linalg::general_mat_mul;
    use ndarray::{Array2, Axis, s};

    /// Rows are solved in blocks of this many, so that most of the work is one matrix product.
    const BLOCK: usize = 16;

    pub(super) fn factor(mut a: Array2<f64>) -> Option<Array2<f64>> {
        for i in 0..a.nrows() {
            for j in 0..=i {
                let rest = a[[i, j]] - super::head_dot(a.row(i), a.row(j), j);
                a[[i, j]] =
                    if j < i { rest / a[[j, j]] } else { (rest > 0.0).then(|| rest.sqrt())? };
            }
            a.slice_mut(s![i, i + 1..]).fill(0.0);
        }
        Some(a)
    }

    pub(super) fn solve_lower(lower: &Array2<f64>, mut x: Array2<f64>) -> Array2<f64> {
        for start in (0..lower.nrows()).step_by(BLOCK) {
            let end = lower.nrows().min(start + BLOCK);
            let (solved, mut block) = x.slice_mut(s![..end, ..]).split_at(Axis(0), start);
            general_mat_mul(-1.0, &lower.slice(s![start..end, ..start]), &solved, 1.0, &mut block);
            for i in start..end {
                let (before, mut after) = block.view_mut().split_at(Axis(0), i - start);
                let mut row = after.row_mut(0);
                for (j, known) in (start..).zip(before.rows()) {
                    row.scaled_add(-lower[[i, j]], &known);
                }
                row /= lower[[i, i]];
            }
        }
        x
    }
}

#[cfg(feature = "lapack")]
mod lapack {
    use ndarray::Array2;
    use ndarray_linalg::{CholeskyInto, Diag, SolveTriangularInto, UPLO};

    pub(super) fn factor(a: Array2<f64>) -> Option<Array2<f64>> {
        a.cholesky_into(UPLO::Lower).ok()
    }

    /// LAPACK refuses only a zero on the diagonal, which no factor has.
    pub(super) fn solve_lower(lower: &Array2<f64>, x: Array2<f64>) -> Array2<f64> {
        let shape = x.raw_dim();
        let solved = lower.solve_triangular_into(UPLO::Lower, Diag::NonUnit, x);
        solved.unwrap_or_else(|_| Array2::from_elem(shape, f64::NAN))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn is_close(a: &Array2<f64>, b: &Array2<f64>) -> bool {
        (a - b).iter().all(|difference| difference.abs() < 1e-9)
    }

    proptest! {
        #[test]
        fn both_back_ends_factor_and_solve(size in 1..40_usize, width in 1..5_usize, phase in 0.0..6.0) {
            let wave = |(i, j): (usize, usize)| f64::sin(phase + (i * i + 3 * j * i + j) as f64);
            let (root, columns) = (Array2::from_shape_fn((size, size), wave), Array2::from_shape_fn((size, width), wave));
            let matrix = root.dot(&root.t()) + Array2::<f64>::eye(size);
            let factor = Cholesky::new(matrix.clone(), 0.0).unwrap();
            prop_assert!(is_close(&factor.0.dot(&factor.0.t()), &matrix));
            prop_assert!(is_close(&factor.inverse().dot(&matrix), &Array2::eye(size)));
            prop_assert!(is_close(&factor.0, &pure::factor(matrix).unwrap()));
            prop_assert!(is_close(&factor.whiten(columns.clone()), &pure::solve_lower(&factor.0, columns)));
        }
    }
}
