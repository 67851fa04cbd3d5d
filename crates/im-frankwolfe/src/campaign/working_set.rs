//! The default solver: spectral projected gradient on the few offers that matter.
//!
//! A good plan buys from a small part of the users. Each round takes those in use and the most
//! promising others, rescales them so that the Hessian's diagonal is 1, and iterates on them alone.
//! Only the gradient between rounds, which also gives the gap, reads the whole matrix.

use im_core::numerics::vector::product;
use im_core::{Monitor, Stop};

use super::objective::Objective;
use super::scale::affordable;
use crate::methods::{Iterate, Spectral, Stepper};
use crate::{BudgetedBox, Error, SmoothObjective};

/// A round ends when its own gap is this share of the whole gap, or after this many steps.
const ROUND_REDUCTION: f64 = 0.05;
const ROUND_STEPS: usize = 50;

/// A round may bring in this many offers, or as many as are in use.
const LEAST_NEWCOMERS: usize = 256;

/// A feed that is flat here may bend one step further on, so each is given this share of the mean
/// curvature. Where a few feeds bend far more than the rest, that makes most steps too short.
const CURVATURE_FLOOR: f64 = 0.05;

pub(super) struct WorkingSet<'a> {
    objective: Objective<'a>,
    set: &'a BudgetedBox,
    /// Whether [`CURVATURE_FLOOR`] applies. It changes after each round that fails.
    has_floor: bool,
    /// Whether operators are probed for the diagonal. Their main shares serve until a round falls short.
    probes: bool,
}

impl<'a> WorkingSet<'a> {
    pub(super) fn new(objective: Objective<'a>, set: &'a BudgetedBox) -> Self {
        Self { objective, set, has_floor: true, probes: false }
    }

    /// The offers in use, those that the oracle wants, and the best of the rest by gain per cost.
    fn choose(&self, at: &Iterate) -> Vec<u32> {
        let ratio = |&offer: &u32| at.gradient[offer as usize] / self.set.costs[offer as usize];
        let is_wanted =
            |&offer: &u32| at.point[offer as usize] > 0.0 || at.vertex[offer as usize] > 0.0;
        let available =
            (0..at.point.len() as u32).filter(|&offer| self.set.caps[offer as usize] > 0.0);
        let (mut chosen, mut others): (Vec<u32>, Vec<u32>) = available.partition(is_wanted);

        let weakest = chosen.iter().map(ratio).fold(f64::INFINITY, f64::min);
        others.retain(|offer| ratio(offer) > (0.98 * weakest).max(0.0));
        let room = chosen.len().max(LEAST_NEWCOMERS);
        if others.len() > room {
            others.select_nth_unstable_by(room, |a, b| ratio(b).total_cmp(&ratio(a)));
            others.truncate(room);
        }
        chosen.append(&mut others);
        chosen.sort_unstable();
        chosen
    }

    /// How much participation one unit of each scaled variable is.
    fn units(&self, offers: &[u32], at: &Iterate, monitor: &Monitor) -> Vec<f64> {
        let Objective { model, response } = self.objective;
        let floor = if self.has_floor { CURVATURE_FLOOR } else { 0.0 };
        let curvatures =
            response.curvatures(model, &model.exposure.potentials(None, &at.point), floor);
        let unit = |(bend, &offer): (f64, &u32)| {
            // Where nothing bends, a step should be able to cross the offer's whole range.
            let least =
                1e-3 * at.gradient[offer as usize].abs() / affordable(self.set, offer as usize);
            Some(bend.max(least).sqrt().recip()).filter(|unit| unit.is_normal()).unwrap_or(1.0)
        };
        let mut diagonal = model.exposure.diagonal(offers, &curvatures);
        if let Some(operators) = model.exposure.operators.as_ref().filter(|_| self.probes) {
            let probed = operators.probe_diagonal(&curvatures, monitor);
            for (bend, &offer) in diagonal.iter_mut().zip(offers) {
                *bend = bend.max(probed[offer as usize]);
            }
        }
        diagonal.into_iter().zip(offers).map(unit).collect()
    }
}

impl Stepper for WorkingSet<'_> {
    fn step(
        &mut self,
        whole: &dyn SmoothObjective,
        at: &mut Iterate,
        monitor: &mut Monitor,
    ) -> Result<Option<Stop>, Error> {
        let offers = self.choose(at);
        let units = self.units(&offers, at, monitor);
        let scaled = |values: &[f64], scale: fn(f64, f64) -> f64| -> Vec<f64> {
            offers
                .iter()
                .zip(&units)
                .map(|(&offer, &unit)| scale(values[offer as usize], unit))
                .collect()
        };
        let set = BudgetedBox {
            caps: scaled(&self.set.caps, |cap, unit| cap / unit),
            costs: scaled(&self.set.costs, |cost, unit| cost * unit),
            budget: self.set.budget,
        };
        let restricted = |point: &[f64], gradient: &mut [f64]| {
            let value =
                self.objective.evaluate_on(Some(&offers), &product(point, &units), gradient);
            gradient.iter_mut().zip(&units).for_each(|(slope, unit)| *slope *= unit);
            value
        };

        let mut inner = Iterate {
            point: scaled(&at.point, |share, unit| share / unit),
            gradient: scaled(&at.gradient, |slope, unit| slope * unit),
            vertex: scaled(&at.vertex, |share, unit| share / unit),
            ..*at
        };
        let mut stepper = Spectral::new(&set, 0.5);
        let mut stop = None;
        for _ in 0..ROUND_STEPS {
            let is_stuck = stepper.step(&restricted, &mut inner, monitor)?.is_some();
            inner.certify(&set)?;
            stop = monitor.stop();
            if is_stuck || stop.is_some() || inner.gap <= ROUND_REDUCTION * at.gap {
                break;
            }
        }

        self.has_floor ^= inner.gap > 0.5 * at.gap;
        self.probes |= inner.gap > ROUND_REDUCTION * at.gap;

        let mut point = vec![0.0; at.point.len()];
        offers
            .iter()
            .zip(product(&inner.point, &units))
            .for_each(|(&offer, share)| point[offer as usize] = share);
        at.move_to(whole, point)?;
        Ok(stop)
    }
}
