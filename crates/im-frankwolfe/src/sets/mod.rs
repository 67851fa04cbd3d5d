//! Feasible sets, and what each family of methods needs of one.
use im_core::numerics::vector::{between, difference, dot};

mod budgeted_box;
mod simplex;

pub use budgeted_box::BudgetedBox;
pub(crate) use simplex::project_on_simplex;
pub use simplex::simplex;

/// How far outside a set, relatively, rounding may leave a point.
const FEASIBILITY: f64 = 1e-9;

/// A compact convex set. Frank-Wolfe needs only its best point in each direction (the linear oracle), and the
/// other methods need a projection too. Every `Fn(&[f64], &mut [f64])` is one.
pub trait FeasibleSet {
    /// Overwrites `vertex` with a point of the set that maximizes `direction · vertex`.
    fn maximize(&self, direction: &[f64], vertex: &mut [f64]);

    /// Whether `point` is in the set, up to rounding. It guards a caller's starting point. For a
    /// set that does not override it, a run starts near that point, at a mixture of vertices.
    fn contains(&self, _point: &[f64]) -> bool {
        true
    }

    /// The length of the set's points, if it has a fixed one.
    fn dimension(&self) -> Option<usize> {
        None
    }

    /// Moves `point` to the nearest point of the set, in Euclidean distance. Returns false if the set has no
    /// such projection, which is the default.
    fn project(&self, _point: &mut [f64]) -> bool {
        false
    }

    /// Replaces `logs` by the point of the set nearest to `exp(logs)`, in Kullback-Leibler divergence. It takes
    /// logarithms because the point itself may overflow. Returns false as [`project`](Self::project) does.
    fn project_exp(&self, _logs: &mut [f64]) -> bool {
        false
    }
}

impl<F: Fn(&[f64], &mut [f64])> FeasibleSet for F {
    fn maximize(&self, direction: &[f64], vertex: &mut [f64]) {
        self(direction, vertex);
    }
}

/// A mixture of the set's vertices near `target`, or `None` if a hyperplane separates the two. This is
/// Frank-Wolfe on the distance, which is known as Gilbert's algorithm.
pub(crate) fn approach(set: &dyn FeasibleSet, target: &[f64]) -> Option<Vec<f64>> {
    const STEPS: usize = 1000;
    let mut vertex = vec![0.0; target.len()];
    set.maximize(target, &mut vertex);
    let mut point = vertex.clone();
    let rounding = FEASIBILITY * (dot(target, target) + dot(&point, &point)).sqrt();
    for _ in 0..STEPS {
        let direction = difference(target, &point);
        let distance = dot(&direction, &direction).sqrt();
        if distance <= rounding {
            break;
        }
        set.maximize(&direction, &mut vertex);
        let is_separated = dot(&direction, &difference(target, &vertex)) > rounding * distance;
        if is_separated || !distance.is_finite() {
            return None;
        }
        let edge = difference(&vertex, &point);
        point = between(&point, &vertex, (dot(&direction, &edge) / dot(&edge, &edge)).min(1.0));
    }
    Some(point)
}
