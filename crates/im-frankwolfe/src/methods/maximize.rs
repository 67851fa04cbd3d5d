//! The general solver: certify the point, then step.

use im_core::{IntoVec, Limits, check};

use super::Method;
use super::iterate::Iterate;
use crate::incumbent::Incumbent;
use crate::sets::approach;
use crate::{Error, FeasibleSet, SmoothObjective, Solution};

/// Maximizes a smooth objective over a convex set, by any [`Method`]. The [crate's page](crate) has an example.
///
/// An iteration costs a gradient, the oracle call that gives the gap, and the method's step.
#[derive(Debug, Clone)]
#[must_use]
pub struct Maximize<'a> {
    dimension: usize,
    method: Method,
    start: Option<Vec<f64>>,
    tolerance: f64,
    absolute_tolerance: f64,
    limits: Limits<'a>,
}

impl<'a> Maximize<'a> {
    /// A solver for points of this length.
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            method: Method::Auto,
            start: None,
            tolerance: 1e-6,
            absolute_tolerance: 1e-12,
            limits: Limits::default(),
        }
    }

    im_core::setters! {
        /// The default is [`Method::Auto`].
        method(method: Method);
        /// A feasible point to start from. By default Frank-Wolfe starts at the vertex with the largest sum,
        /// projected gradient at the projection of 0, and mirror descent at that of all ones.
        start<K>(point: impl IntoVec<f64, K>) => start = Some(point.into_list());
        /// Ends the run at this gap, relative to the value. The default is 1e-6.
        tolerance(tolerance: f64);
        /// Ends the run at this gap, for optima near 0. The default is 1e-12.
        absolute_tolerance(absolute_tolerance: f64);
    }

    im_core::limit_setters!('a, max_iterations, "iterations; the default is 100,000");

    /// Maximizes `objective` over `set`.
    ///
    /// # Errors
    /// If an option or the start is invalid, the set lacks the method's projection, or the objective is not finite
    /// at an iterate.
    pub fn run(
        &self,
        objective: &dyn SmoothObjective,
        set: &dyn FeasibleSet,
    ) -> Result<Solution, Error> {
        check::count("dimension", self.dimension, 1, u32::MAX as usize)?;
        check::length(
            "the feasible set",
            set.dimension().unwrap_or(self.dimension),
            self.dimension,
        )?;
        check::non_negative("tolerance", self.tolerance)?;
        check::non_negative("absolute_tolerance", self.absolute_tolerance)?;
        let (method, start) = self.method_and_start(set)?;
        let mut stepper = method.stepper(set, &start)?;
        let mut incumbent =
            Incumbent::new(&self.limits, objective.is_concave(), &std::convert::identity);
        let mut at = Iterate::new(objective, start)?;
        loop {
            at.certify(set)?;
            incumbent.enter(&at.point, at.value, at.value + at.gap);
            let allowed = self.absolute_tolerance.max(self.tolerance * incumbent.value.abs());
            let stop = match incumbent.verdict(allowed) {
                None => stepper.step(objective, &mut at, &mut incumbent.monitor)?,
                stop => stop,
            };
            if let Some(stop) = stop {
                return Ok(incumbent.finish(stop));
            }
        }
    }

    fn method_and_start(&self, set: &dyn FeasibleSet) -> Result<(Method, Vec<f64>), Error> {
        let mut point = vec![0.0; self.dimension];
        let needs_projection = !matches!(
            self.method,
            Method::FrankWolfe | Method::OpenLoop | Method::AwayStep | Method::Pairwise
        );
        let is_projected = match self.method {
            _ if !needs_projection => false,
            Method::MirrorDescent => set.project_exp(&mut point),
            _ => set.project(&mut point),
        };
        let method = match self.method {
            method if is_projected || !needs_projection => method,
            Method::Auto => Method::Pairwise,
            method => {
                let expected = "a variant of Frank-Wolfe, since the set has no projection for it";
                return Err(check::invalid("method", format_args!("{method:?}"), expected).into());
            }
        };
        if let Some(start) = &self.start {
            check::length("the starting point", start.len(), self.dimension)?;
            // No compact set holds this point, so a set that accepts it has not overridden `contains`.
            let can_tell = !set.contains(&vec![f64::INFINITY; start.len()]);
            let start = if can_tell {
                set.contains(start).then(|| start.clone())
            } else {
                approach(set, start)
            };
            point = start.ok_or(Error::InfeasibleStart)?;
        } else if !is_projected {
            set.maximize(&vec![1.0; self.dimension], &mut point);
        }
        Ok((method, point))
    }
}
