//! The allowed plans, and steps among them.
//!
//! Solvers move a *point*, which is what each channel gets beyond its minimum.

use im_core::numerics::vector::{add_scaled, product, quotient};
use im_frankwolfe::{BudgetedBox, FeasibleSet};

use super::Instance;
use super::terms::Terms;
use crate::Error;

/// An attempt that cannot fail wins its customer at any amount above 0, and at 0 it does not, so no
/// plan is best. This share of every plan therefore goes to such channels.
pub(super) const SLIVER: f64 = 1e-9;

pub(super) struct Space {
    terms: Terms,
    pub(super) plans: BudgetedBox,
    /// What the minimums cost.
    pub(super) committed: f64,
    /// What is left of the budget after that.
    pub(super) budget: f64,
    pub(super) prices: Vec<f64>,
    /// The most of each channel that its cap and the budget allow. It is 0 if the channel wins nobody.
    pub(super) caps: Vec<f64>,
    /// A plan that uses just the channels with a sure attempt, if there are any.
    sure: Option<Vec<f64>>,
    /// The plan that splits the budget evenly.
    pub(super) even: Vec<f64>,
    /// The even split, cut so that it saturates no customer. A saturated customer adds nothing to
    /// the derivatives, so a step would not see that it can be lost.
    pub(super) modest: Vec<f64>,
}

/// The plans under the distance `Σ (change/unit)²`.
pub(super) struct Metric {
    set: BudgetedBox,
    units: Vec<f64>,
}

impl Metric {
    /// The plan that maximizes `slopes·change − distance/(2·length)`.
    pub(super) fn step(&self, from: &[f64], length: f64, slopes: &[f64]) -> Vec<f64> {
        let moved = |((x, slope), unit): ((&f64, &f64), &f64)| x / unit + length * slope * unit;
        let mut point: Vec<f64> = from.iter().zip(slopes).zip(&self.units).map(moved).collect();
        self.set.project(&mut point);
        point.iter_mut().zip(&self.units).for_each(|(x, unit)| *x *= unit);
        point
    }

    /// The distance that `change` covers.
    pub(super) fn square(&self, change: &[f64]) -> f64 {
        change.iter().zip(&self.units).map(|(x, unit)| (x / unit).powi(2)).sum()
    }

    /// What a step of length 1 along `slopes` gains, if no bound stops it.
    pub(super) fn gain(&self, slopes: &[f64]) -> f64 {
        slopes.iter().zip(&self.units).map(|(slope, unit)| (slope * unit).powi(2)).sum()
    }

    /// The length that makes a step along `slopes` as long as `point` itself.
    pub(super) fn natural_length(&self, point: &[f64], slopes: &[f64]) -> f64 {
        Some((self.square(point) / self.gain(slopes)).sqrt())
            .filter(|length| (1e-100..1e100).contains(length))
            .unwrap_or(1.0)
    }
}

impl Space {
    pub(super) fn new(instance: &Instance, terms: Terms) -> Result<Self, Error> {
        let channels = instance.channels().len();
        let committed = terms.committed();
        let budget = (terms.budget - committed).max(0.0);
        let prices = terms.prices.clone();
        let is_useful = useful_channels(instance);
        let share = |channel: usize, parts: usize| {
            let room = terms.caps[channel] - terms.minimums[channel];
            if is_useful[channel] { room.min(budget / parts as f64 / prices[channel]) } else { 0.0 }
        };
        let caps: Vec<f64> = (0..channels).map(|channel| share(channel, 1)).collect();
        let even: Vec<f64> = (0..channels).map(|channel| share(channel, channels)).collect();
        let (mut modest, mut sure) = (even.clone(), None);
        for (index, edge) in instance.edges.iter().enumerate() {
            let channel = edge.channel as usize;
            if edge.failure == 0.0 {
                sure.get_or_insert_with(|| vec![0.0; channels])[channel] = even[channel];
            } else {
                let degree = instance.span(edge.customer as usize).len() as f64;
                let rate = instance.log_estimate(index).abs();
                modest[channel] = modest[channel].min(10.0 / (degree * rate));
            }
        }
        let plans = BudgetedBox::new(caps.clone(), prices.clone(), budget)?;
        Ok(Self { terms, plans, committed, budget, prices, caps, sure, even, modest })
    }

    /// The distance `Σ curvature·change²`.
    pub(super) fn metric(&self, curvatures: &[f64]) -> Result<Metric, Error> {
        let unit = |(curvature, &cap): (&f64, &f64)| {
            let unit = if curvature.is_normal() { curvature.sqrt().recip() } else { cap };
            if unit.is_normal() && cap > 0.0 { unit } else { 1.0 }
        };
        let units: Vec<f64> = curvatures.iter().zip(&self.caps).map(unit).collect();
        let caps = quotient(&self.caps, &units);
        let prices = product(&self.prices, &units);
        Ok(Metric { set: BudgetedBox::new(caps, prices, self.budget)?, units })
    }

    /// The best plan for a linear objective.
    pub(super) fn vertex(&self, slopes: &[f64]) -> Vec<f64> {
        let mut vertex = vec![0.0; slopes.len()];
        self.plans.maximize(slopes, &mut vertex);
        vertex
    }

    /// The plan that a point stands for.
    pub(super) fn amounts(&self, point: &[f64]) -> Vec<f64> {
        self.with_minimums(self.with_sliver(point))
    }

    /// A point's plan without any excess from rounding, and what it costs.
    pub(super) fn settle(&self, point: &[f64]) -> (Vec<f64>, f64) {
        let mut extra = self.with_sliver(point);
        self.plans.trim(&mut extra);
        let spent = (self.committed + self.plans.spending(&extra)).min(self.terms.budget);
        let mut amounts = self.with_minimums(extra);
        amounts
            .iter_mut()
            .zip(&self.terms.caps)
            .for_each(|(amount, cap)| *amount = amount.min(*cap));
        (amounts, spent)
    }

    fn with_sliver(&self, point: &[f64]) -> Vec<f64> {
        let mut extra: Vec<f64> = point.iter().map(|x| x.max(0.0)).collect();
        for (amount, sure) in extra.iter_mut().zip(self.sure.iter().flatten()) {
            *amount += SLIVER * (sure - *amount);
        }
        extra
    }

    fn with_minimums(&self, mut extra: Vec<f64>) -> Vec<f64> {
        add_scaled(&mut extra, 1.0, &self.terms.minimums);
        extra
    }

    pub(super) fn has_minimum(&self, channel: usize) -> bool {
        self.terms.minimums[channel] > 0.0
    }

    /// The amounts if each channel had `money` to itself.
    pub(super) fn each_bought_with(&self, money: f64) -> Vec<f64> {
        let terms = self.terms.caps.iter().zip(&self.prices);
        terms.map(|(cap, price)| cap.min(money / price).min(f64::MAX)).collect()
    }

    /// What one whole attempt costs, on every channel with a sure one and no minimum.
    pub(super) fn sure_cost(&self) -> f64 {
        let sure = self.sure.iter().flatten().zip(&self.terms.minimums).zip(&self.prices);
        let needed = sure.filter(|&((&amount, &minimum), _)| amount > 0.0 && minimum == 0.0);
        needed.map(|((amount, _), price)| amount.min(1.0) * price).sum()
    }

    /// Clears the slopes of channels that cannot be bought, which may be huge.
    pub(super) fn ignore_closed(&self, slopes: &mut [f64]) {
        let closed = slopes.iter_mut().zip(&self.caps).filter(|(_, cap)| **cap == 0.0);
        closed.for_each(|(slope, _)| *slope = 0.0);
    }

    /// Widens a bound on all points into one on all plans. Influence is concave and not negative,
    /// so giving up a sliver costs at most that share.
    pub(super) fn widen(&self, bound: f64) -> f64 {
        if self.sure.is_some() { bound * (1.0 + 2.0 * SLIVER) } else { bound }
    }
}

/// Whether each channel has any chance to win anybody.
fn useful_channels(instance: &Instance) -> Vec<bool> {
    let mut is_useful = vec![false; instance.channels().len()];
    for (edge, [success, _]) in instance.edges.iter().zip(&instance.successes) {
        let size = instance.sizes[edge.customer as usize];
        is_useful[edge.channel as usize] |= *success > 0.0 && size > 0.0;
    }
    is_useful
}
