//! The budget, and the terms on which each channel is sold.

use im_core::numerics::vector::dot;
use im_core::{PerNode, check};
use im_graph::Labels;

/// Minimums of 0.1 and 0.2 must fit a budget of 0.3, though their sum rounds above it.
const ROUNDING: f64 = 1e-13;

/// Terms that some plan meets.
pub(super) struct Terms {
    pub(super) budget: f64,
    pub(super) prices: Vec<f64>,
    pub(super) minimums: Vec<f64>,
    pub(super) caps: Vec<f64>,
}

impl Terms {
    pub(super) fn new(
        channels: &Labels,
        budget: f64,
        prices: &PerNode,
        minimums: &PerNode,
        caps: &PerNode,
    ) -> Result<Self, im_core::Error> {
        let count = channels.len();
        check::that((0.0..=1e100).contains(&budget), "budget", budget, "between 0 and 1e100")?;
        prices.check("prices", count, check::non_negative)?;
        minimums.check("minimums", count, check::non_negative)?;
        caps.check("caps", count, |name, cap| check::that(cap >= 0.0, name, cap, "0 or more"))?;
        for (channel, name) in channels.iter().enumerate() {
            let price = prices.get(channel);
            let minimum = minimums.get(channel);
            let cap = caps.get(channel);
            let is_bounded = cap.min(budget / price).is_finite();
            let expected = "above 0 unless it has a cap";
            check::that(is_bounded, format_args!("the price of {name:?}"), price, expected)?;
            let expected = format_args!("at most its cap, {cap}");
            check::that(
                minimum <= cap,
                format_args!("the minimum of {name:?}"),
                minimum,
                expected,
            )?;
        }
        let [prices, minimums, caps] = [prices, minimums, caps].map(|each| each.to_vec(count));
        let terms = Self { budget, prices, minimums, caps };
        let cost = terms.committed();
        let expected = format_args!("at most the budget, {budget}");
        check::that(cost <= (1.0 + ROUNDING) * budget, "the cost of the minimums", cost, expected)?;
        Ok(terms)
    }

    /// What the minimums cost.
    pub(super) fn committed(&self) -> f64 {
        dot(&self.prices, &self.minimums)
    }
}
