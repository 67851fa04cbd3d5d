//! A response as a smooth function of the participation.
use im_core::check;
use im_core::numerics::vector::{dot, moved};

use std::borrow::Cow;

use super::goal::Goal;
use super::model::{ACCURACY, CampaignModel};
use super::response::Response;
use crate::objective::{Line, by_gradients};
use crate::{Error, SmoothObjective};

#[derive(Clone, Copy)]
pub(super) struct Objective<'a> {
    pub(super) model: &'a CampaignModel,
    pub(super) response: &'a Response,
}

impl<'m> Objective<'m> {
    /// Evaluates with all but `offers` at 0.
    pub(super) fn evaluate_on(
        &self,
        offers: Option<&[u32]>,
        point: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        let exposure = &self.model.exposure;
        let potentials = exposure.potentials(offers, point);
        let mut slopes = vec![0.0; potentials.len()];
        let value = self.response.evaluate(self.model, &potentials, &mut slopes);
        exposure.gradient(offers, point, &slopes, gradient);
        value
    }

    /// `None` unless the potentials are linear.
    fn line(self, point: &[f64], direction: &[f64]) -> Option<Line<'m>> {
        let exposure = &self.model.exposure;
        if exposure.propagation.is_some() || !self.fits([point, direction]) {
            return None;
        }
        // Potentials move along a line too, so a trial step needs no product.
        let start = exposure.potentials(None, point);
        let (change, mut slopes) = (exposure.change(direction), vec![0.0; start.len()]);
        Some(Box::new(move |step| {
            let value =
                self.response.evaluate(self.model, &moved(&start, step, &change), &mut slopes);
            (value, dot(&slopes, &change))
        }))
    }

    fn fits(&self, vectors: [&[f64]; 2]) -> bool {
        vectors.iter().all(|vector| vector.len() == self.model.caps.len())
    }
}

impl SmoothObjective for Objective<'_> {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        if self.fits([point, gradient]) {
            self.evaluate_on(None, point, gradient)
        } else {
            f64::NAN
        }
    }

    fn along<'a>(&'a self, point: &'a [f64], direction: &'a [f64]) -> Line<'a> {
        self.line(point, direction).unwrap_or_else(|| by_gradients(self, point, direction))
    }

    fn is_concave(&self) -> bool {
        // A concave objective gets a bound, which lost impressions would make false.
        self.model.is_concave && self.model.is_complete
    }
}

impl CampaignModel {
    /// The sum of utilities with its gradient, for a solver or a feasible set of your own. It is
    /// NaN at a point of the wrong length.
    ///
    /// # Errors
    /// For max-min and reach, which are not smooth.
    pub fn objective(&self) -> Result<impl SmoothObjective, Error> {
        let is_smooth = !matches!(Goal::of(self), Goal::MaxMin | Goal::Reach);
        let utility = self.utilities.of_feed(0);
        check::that(is_smooth, "the utility", utility, "smooth to have a gradient")?;
        let mut model = self.for_run();
        if let Cow::Owned(own) = &mut model
            && let Some(operators) = &mut own.exposure.operators
        {
            operators.tighten(|_| ACCURACY);
            operators.is_searching = false;
        }
        Ok(SumOfUtilities(model))
    }
}

/// The objective that callers get. It narrows the own shares wherever it is evaluated.
struct SumOfUtilities<'a>(Cow<'a, CampaignModel>);

impl SumOfUtilities<'_> {
    fn objective(&self) -> Objective<'_> {
        Objective { model: &self.0, response: &Response::Sum }
    }
}

impl SmoothObjective for SumOfUtilities<'_> {
    fn evaluate(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let exposure = &self.0.exposure;
        if exposure.operators.is_some() && self.objective().fits([point, gradient]) {
            exposure.enclose(point, true, &|| false);
        }
        self.objective().evaluate(point, gradient)
    }

    fn along<'a>(&'a self, point: &'a [f64], direction: &'a [f64]) -> Line<'a> {
        let line = self.objective().line(point, direction);
        line.unwrap_or_else(|| by_gradients(self, point, direction))
    }

    fn is_concave(&self) -> bool {
        self.objective().is_concave()
    }
}
