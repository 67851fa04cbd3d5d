//! Amounts with caps and prices, under one budget.

use im_core::check;

use super::{EntropicProjection, FEASIBILITY, LinearOracle, Projection, root};
use crate::Error;
use crate::vector::dot;

/// The points with `0 ≤ x ≤ caps` and `costs · x ≤ budget`.
///
/// The oracle is the fractional knapsack: it buys in order of gain per cost, takes whatever is free
/// and useful, and never buys at a gain of 0 or less. It finds the last item bought by selection,
/// in linear time. A projection takes a few linear passes.
///
/// ```
/// use im_frankwolfe::{BudgetedBox, LinearOracle};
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

    /// Sets `x ← amount(x − λ·cost)` for the least `λ ≥ 0` that keeps the budget. `amount` takes
    /// the cap too, and also returns its derivative; it is negligible below `floor`.
    fn shift_within_budget(
        &self,
        point: &mut [f64],
        floor: f64,
        amount: impl Fn(f64, f64) -> (f64, f64),
    ) {
        let items = || {
            point.iter().zip(&self.costs).zip(&self.caps).map(|((&x, &cost), &cap)| (x, cost, cap))
        };
        let excess = |price: f64| {
            items().fold((-self.budget, 0.0), |(sum, slope), (x, cost, cap)| {
                let (bought, derivative) = amount(x - price * cost, cap);
                (sum + cost * bought, slope - cost * cost * derivative)
            })
        };
        let mut price = 0.0;
        if excess(0.0).0 > 0.0 {
            let paid = items().filter(|&(_, cost, _)| cost > 0.0);
            let prohibitive = paid.map(|(x, cost, _)| (x - floor) / cost).fold(0.0, f64::max);
            price = root(0.0, prohibitive, 1e-14 * self.budget, excess);
        }
        for ((x, &cost), &cap) in point.iter_mut().zip(&self.costs).zip(&self.caps) {
            *x = amount(*x - price * cost, cap).0;
        }
        self.trim(point);
    }
}

impl LinearOracle for BudgetedBox {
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
}

impl Projection for BudgetedBox {
    fn project(&self, point: &mut [f64]) {
        self.shift_within_budget(point, 0.0, |x, cap| {
            (x.max(0.0).min(cap), f64::from(0.0 < x && x <= cap))
        });
    }
}

impl EntropicProjection for BudgetedBox {
    fn project_exp(&self, logs: &mut [f64]) {
        self.shift_within_budget(logs, f64::MIN_POSITIVE.ln(), |log, cap| match log.exp() {
            x if x < cap => (x, x),
            _ => (cap, 0.0),
        });
    }
}
