//! The allowed plans, in variables that suit first-order methods.

use im_core::{Limits, PerNode, check};
use im_frankwolfe::{BudgetedBox, ProjectedGradient, Projection, Solution};

use super::{Evaluation, Instance};
use crate::Error;

/// An attempt that cannot fail wins its customer at any amount above 0, and at 0 it does not, so no
/// plan is best. This share of every plan therefore goes to such channels.
pub(super) const SLIVER: f64 = 1e-9;

pub(super) struct Space {
    /// The plans in terms of amounts.
    plans: BudgetedBox,
    caps: Vec<f64>,
    /// The plans in scaled variables, and how much amount one unit of each is.
    pub(super) set: BudgetedBox,
    units: Vec<f64>,
    /// A plan that uses just the channels with a sure attempt, if there are any.
    sure: Option<Vec<f64>>,
    /// The plan that splits the budget evenly, in scaled variables.
    pub(super) even: Vec<f64>,
}

impl Space {
    /// With `is_scaled`, channels of very different reach get a like curvature.
    pub(super) fn new(
        instance: &Instance,
        budget: f64,
        prices: &PerNode,
        caps: &PerNode,
        is_scaled: bool,
    ) -> Result<Self, Error> {
        let channels = instance.channels().len();
        check::that((0.0..=1e100).contains(&budget), "budget", budget, "between 0 and 1e100")?;
        prices.check("prices", channels, check::non_negative)?;
        caps.check("caps", channels, |name, cap| check::that(cap >= 0.0, name, cap, "0 or more"))?;
        let prices = prices.to_vec(channels);
        let share = |channel: usize, parts: usize| {
            caps.get(channel).min(budget / parts as f64 / prices[channel])
        };
        let caps: Vec<f64> = (0..channels).map(|channel| share(channel, 1)).collect();
        if let Some((name, _)) =
            instance.channels().iter().zip(&caps).find(|(_, cap)| cap.is_infinite())
        {
            return Err(check::invalid(
                format_args!("the price of {name:?}"),
                0,
                "above 0 unless it has a cap",
            )
            .into());
        }

        let (mut bends, mut sure) = (vec![0.0; channels], None);
        for edge in &instance.edges {
            let channel = edge.channel as usize;
            bends[channel] += edge.failure.max(1e-6).ln().powi(2);
            if edge.failure == 0.0 {
                sure.get_or_insert_with(|| vec![0.0; channels])[channel] = share(channel, channels);
            }
        }
        let unit = |bend: f64| if is_scaled && bend > 0.0 { bend.sqrt().recip() } else { 1.0 };
        let units: Vec<f64> = bends.into_iter().map(unit).collect();
        let scaled = |value: &dyn Fn(usize, f64) -> f64| {
            units.iter().enumerate().map(|(at, &unit)| value(at, unit)).collect()
        };
        Ok(Self {
            set: BudgetedBox::new(
                scaled(&|at, unit| caps[at] / unit),
                scaled(&|at, unit| prices[at] * unit),
                budget,
            )?,
            even: scaled(&|at, unit| share(at, channels) / unit),
            plans: BudgetedBox::new(caps.clone(), prices, budget)?,
            caps,
            units,
            sure,
        })
    }

    /// The plan that a point stands for.
    pub(super) fn amounts(&self, point: &[f64]) -> Vec<f64> {
        let mut amounts: Vec<f64> =
            point.iter().zip(&self.units).map(|(x, unit)| x.max(0.0) * unit).collect();
        for (amount, sure) in amounts.iter_mut().zip(self.sure.iter().flatten()) {
            *amount += SLIVER * (sure - *amount);
        }
        amounts
    }

    /// A point's plan without any excess from rounding, and what it costs.
    pub(super) fn settle(&self, point: &[f64]) -> (Vec<f64>, f64) {
        let mut amounts = self.amounts(point);
        self.plans.trim(&mut amounts);
        let spent = self.plans.spending(&amounts);
        (amounts, spent)
    }

    /// Turns a gradient in the amounts into one in the scaled variables.
    pub(super) fn slopes(&self, gradient: &[f64]) -> Vec<f64> {
        let slope = |((slope, unit), &cap): ((&f64, &f64), &f64)| {
            if cap > 0.0 { slope * unit } else { 0.0 }
        };
        gradient.iter().zip(&self.units).zip(&self.caps).map(slope).collect()
    }

    /// Widens a bound on all points into one on all plans. Influence is concave and not negative,
    /// so giving up a sliver costs at most that share.
    pub(super) fn widen(&self, bound: f64) -> f64 {
        if self.sure.is_some() { bound * (1.0 + 2.0 * SLIVER) } else { bound }
    }

    /// Maximizes a smooth concave function of the amounts.
    pub(super) fn maximize(
        &self,
        function: impl Fn(&[f64]) -> Evaluation,
        start: &[f64],
        tolerance: f64,
        limits: Limits,
    ) -> Result<Solution, Error> {
        let objective = |point: &[f64], gradient: &mut [f64]| {
            let evaluation = function(&self.amounts(point));
            gradient.copy_from_slice(&self.slopes(&evaluation.gradient));
            evaluation.value
        };
        let mut start = start.to_vec();
        self.set.project(&mut start);
        let solver = ProjectedGradient::new(start.len())
            .start(start)
            .tolerance(tolerance)
            .absolute_tolerance(0.0);
        Ok(solver.limits(limits).run(&objective, &self.set)?)
    }
}
