//! Amounts with caps and prices, under one budget.

use im_core::check;
use im_core::numerics::vector::dot;
use im_core::numerics::{capped_simplex_shift, decreasing_root};

use super::{FEASIBILITY, FeasibleSet};
use crate::Error;

/// The points with `0 ≤ x ≤ caps` and `costs · x ≤ budget`.
///
/// The oracle is the fractional knapsack: it buys in order of gain per cost, takes whatever is free
/// and useful, and never buys at a gain of 0 or less. It finds the last item bought by selection,
/// in linear time. A projection takes a few linear passes.
///
/// ```
/// use im_frankwolfe::{BudgetedBox, FeasibleSet};
///
/// let set = BudgetedBox::new(vec![1.0; 3], vec![2.0, 4.0, 0.0], 3.0)?;
/// let mut best = [0.0; 3];
/// set.maximize(&[1.0, 1.0, -1.0], &mut best);
/// assert_eq!(best, [1.0, 0.25, 0.0]);
/// # Ok::<(), im_frankwolfe::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct BudgetedBox {
    pub(crate) caps: Vec<f64>,
    pub(crate) costs: Vec<f64>,
    pub(crate) budget: f64,
}

impl BudgetedBox {
    /// The set with these caps, costs per unit, and budget.
    ///
    /// # Errors
    /// If the lengths differ, or a number is negative or not finite.
    pub fn new(caps: Vec<f64>, costs: Vec<f64>, budget: f64) -> Result<Self, Error> {
        check::length("costs", costs.len(), caps.len())?;
        check::each("caps", &caps, check::non_negative)?;
        check::each("costs", &costs, check::non_negative)?;
        check::non_negative("budget", budget)?;
        Ok(Self { caps, costs, budget })
    }

    /// What `point` costs.
    pub fn spending(&self, point: &[f64]) -> f64 {
        dot(&self.costs, point)
    }

    /// Makes `point` feasible to the last digit, by clipping it and scaling down what is paid for.
    pub fn trim(&self, point: &mut [f64]) {
        point.iter_mut().zip(&self.caps).for_each(|(x, &cap)| *x = x.clamp(0.0, cap));
        let mut margin = f64::EPSILON;
        while let spent = self.spending(point)
            && spent > self.budget
        {
            let factor = (self.budget / spent - margin).max(0.0);
            point
                .iter_mut()
                .zip(&self.costs)
                .filter(|(_, cost)| **cost > 0.0)
                .for_each(|(x, _)| *x *= factor);
            margin *= 2.0;
        }
    }

    /// Each entry of `point` with its cost and its cap.
    fn items(&self, point: &[f64]) -> impl Iterator<Item = [f64; 3]> + Clone {
        point.iter().zip(&self.costs).zip(&self.caps).map(|((&x, &cost), &cap)| [x, cost, cap])
    }
}

impl FeasibleSet for BudgetedBox {
    fn maximize(&self, direction: &[f64], vertex: &mut [f64]) {
        vertex.fill(0.0);
        let mut offers = Vec::new();
        for (item, ((x, &gain), &cost)) in
            vertex.iter_mut().zip(direction).zip(&self.costs).enumerate()
        {
            if gain > 0.0 && cost == 0.0 {
                *x = self.caps[item];
            } else if gain > 0.0 {
                offers.push((gain / cost, item));
            }
        }
        // Each round settles half of the offers: the better half is bought, or the worse dropped.
        let (mut open, mut left) = (&mut offers[..], self.budget);
        while open.len() > 1 {
            let half = open.len() / 2;
            open.select_nth_unstable_by(half, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let (better, worse) = open.split_at_mut(half);
            let price: f64 =
                better.iter().map(|&(_, item)| self.costs[item] * self.caps[item]).sum();
            if price > left {
                open = better;
            } else {
                better.iter().for_each(|&(_, item)| vertex[item] = self.caps[item]);
                (open, left) = (worse, left - price);
            }
        }
        if let [(_, item)] = *open {
            vertex[item] = (left / self.costs[item]).min(self.caps[item]);
        }
    }

    fn contains(&self, point: &[f64]) -> bool {
        let fits =
            |(x, cap): (&f64, &f64)| (-FEASIBILITY * cap..=(1.0 + FEASIBILITY) * cap).contains(x);
        point.len() == self.caps.len()
            && point.iter().zip(&self.caps).all(fits)
            && self.spending(point) <= (1.0 + FEASIBILITY) * self.budget
    }

    fn dimension(&self) -> Option<usize> {
        Some(self.caps.len())
    }

    fn project(&self, point: &mut [f64]) -> bool {
        let price = capped_simplex_shift(self.items(point), self.budget, 0.0);
        point.iter_mut().zip(&self.costs).for_each(|(x, cost)| *x = (*x - price * cost).max(0.0));
        self.trim(point);
        true
    }

    /// Lowers each logarithm by `price·cost`, at the least price that keeps the budget.
    fn project_exp(&self, logs: &mut [f64]) -> bool {
        let excess = |price: f64| {
            self.items(logs).fold((-self.budget, 0.0), |(sum, slope), [log, cost, cap]| {
                let amount = (log - price * cost).exp();
                let derivative = if amount < cap { amount } else { 0.0 };
                (sum + cost * amount.min(cap), slope - cost * cost * derivative)
            })
        };
        let negligible = f64::MIN_POSITIVE.ln();
        let paid = self.items(logs).filter(|&[_, cost, _]| cost > 0.0);
        let prohibitive =
            || paid.map(|[log, cost, _]| (log - negligible) / cost).fold(0.0, f64::max);
        let price = decreasing_root(0.0, prohibitive, 1e-14 * self.budget, excess);
        logs.iter_mut().zip(&self.costs).for_each(|(x, cost)| *x = (*x - price * cost).exp());
        self.trim(logs);
        true
    }
}
