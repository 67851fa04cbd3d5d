//! The state that every method moves.

use im_core::{Monitor, Stop};

use crate::{Error, FeasibleSet, SmoothObjective};

/// A feasible point, and what is known there.
pub(crate) struct Iterate {
    pub(crate) point: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) gradient: Vec<f64>,
    /// The best point for the objective's tangent, as of the latest [`certify`](Self::certify).
    pub(crate) vertex: Vec<f64>,
    /// How much the tangent gains there.
    pub(crate) gap: f64,
}

impl Iterate {
    pub(crate) fn new(objective: &dyn SmoothObjective, point: Vec<f64>) -> Result<Self, Error> {
        let zeros = vec![0.0; point.len()];
        let mut iterate = Self {
            point: Vec::new(),
            value: 0.0,
            gradient: zeros.clone(),
            vertex: zeros,
            gap: 0.0,
        };
        iterate.move_to(objective, point)?;
        Ok(iterate)
    }

    pub(crate) fn move_to(
        &mut self,
        objective: &dyn SmoothObjective,
        point: Vec<f64>,
    ) -> Result<(), Error> {
        self.value = objective.evaluate(&point, &mut self.gradient);
        self.point = point;
        let is_finite =
            self.value.is_finite() && self.gradient.iter().all(|slope| slope.is_finite());
        if is_finite { Ok(()) } else { Err(Error::NotFinite) }
    }

    pub(crate) fn certify(&mut self, set: &dyn FeasibleSet) -> Result<(), Error> {
        set.maximize(&self.gradient, &mut self.vertex);
        let terms = self.gradient.iter().zip(&self.vertex).zip(&self.point);
        let gap = terms.fold(0.0, |sum, ((slope, vertex), x)| sum + slope * (vertex - x));
        self.gap = gap.max(0.0);
        if gap.is_finite() { Ok(()) } else { Err(Error::NotFinite) }
    }
}

/// One method's state between iterations.
pub(crate) trait Stepper {
    /// Moves a certified iterate, and counts the work. Returns a reason if it cannot go on.
    fn step(
        &mut self,
        objective: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error>;
}
