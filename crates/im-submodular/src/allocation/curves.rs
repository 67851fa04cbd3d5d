//! The adversary's problem for one customer, which has only one dimension.
//!
//! The logarithm of a customer's survival `P = Π x^y` is concave in `x` and the cost `R` is convex,
//! so for any spending the best `x` lies on one curve. With `s` the logarithm of its parameter `ν`,
//!
//! - under the D-norm, `x = ν·y·(u − x̂)`, clipped to `[x̂, u]`;
//! - under the ellipsoid, `x = (x̂ + √(x̂² + 2·ν·y·σ²))/2`, capped at 1.
//!
//! At a price `λ`, moving along the curve pays while `h(s) = ln P − s − ln λ` is positive. Between
//! the *knots*, where an edge starts or stops moving, `h` is convex, so each piece holds at most one
//! local optimum and Newton's method finds it from the left. For a segment, `λ` is the price divided
//! by its size.

use std::ops::Range;

use super::influence::{chance_won, precise_logarithm};
use super::{Instance, Uncertainty};

/// A curve needs a start above 0. Any adversary with a budget moves far beyond this.
const LEAST_FAILURE: f64 = 1e-100;

/// An edge that the adversary can move, and has a reason to.
struct Leg {
    edge: usize,
    amount: f64,
    start: f64,
    log_start: f64,
    /// `1 − x̂`.
    success: f64,
    log_end: f64,
    /// `u − x̂`, or `σ²`.
    scale: f64,
    /// Where it starts and stops moving.
    on: f64,
    off: f64,
}

/// A customer with legs.
struct Curve {
    legs: Range<usize>,
    knots: Range<usize>,
    /// What the other edges add to `ln P`.
    fixed: f64,
    size: f64,
    log_size: f64,
    /// Whether `h` only falls, so that it has one root.
    is_convex: bool,
}

/// A point of a curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct CurvePoint {
    pub(super) position: f64,
    pub(super) spend: f64,
    log_survival: f64,
    /// The derivative of `log_survival` to the right.
    slope: f64,
    size: f64,
}

impl CurvePoint {
    pub(super) fn influence(&self) -> f64 {
        self.size * chance_won(self.log_survival)
    }

    fn margin(&self, log_price: f64) -> f64 {
        self.log_survival - self.position - log_price
    }
}

/// The curves of all customers against one plan.
pub(super) struct Curves {
    is_ellipsoid: bool,
    curves: Vec<Curve>,
    legs: Vec<Leg>,
    knots: Vec<f64>,
    /// The two ends of each curve.
    pub(super) ends: Vec<[CurvePoint; 2]>,
    /// The influence on the customers without a curve.
    pub(super) settled: f64,
}

impl Leg {
    fn new(
        instance: &Instance,
        index: usize,
        amount: f64,
        uncertainty: Uncertainty,
    ) -> Option<Self> {
        let (edge, [success, lower]) = (&instance.edges[index], instance.successes[index]);
        let start = edge.failure.max(LEAST_FAILURE);
        let (scale, log_end) = match uncertainty {
            Uncertainty::Ellipsoid(_) => (edge.variance, 0.0),
            Uncertainty::DNorm(_) if success < 0.5 => {
                (success - lower, precise_logarithm(edge.worst_failure, lower))
            }
            Uncertainty::DNorm(_) => (edge.worst_failure - edge.failure, edge.worst_failure.ln()),
        };
        let log_start = precise_logarithm(start, success);
        if uncertainty.budget() == 0.0 || log_end <= log_start || amount * scale < 1e-150 {
            return None;
        }
        let log_rate = (amount * scale).ln();
        let (on, off) = match uncertainty {
            Uncertainty::DNorm(_) => (log_start, log_end),
            // The ellipsoid's curve has no start, but before this it moves less than rounding.
            Uncertainty::Ellipsoid(_) => {
                let off = (2.0 * success).ln();
                (off + 2.0 * log_start - 40.0, off)
            }
        };
        let on = on - log_rate;
        let off = (off - log_rate).max(on.next_up());
        Some(Self { edge: index, amount, start, log_start, success, log_end, scale, on, off })
    }
}

impl Curves {
    pub(super) fn new(instance: &Instance, amounts: &[f64], uncertainty: Uncertainty) -> Self {
        let is_ellipsoid = matches!(uncertainty, Uncertainty::Ellipsoid(_));
        let mut all = Self {
            is_ellipsoid,
            curves: Vec::new(),
            legs: Vec::new(),
            knots: Vec::new(),
            ends: Vec::new(),
            settled: 0.0,
        };
        for (customer, &size) in instance.sizes.iter().enumerate().filter(|(_, size)| **size > 0.0)
        {
            let (first_leg, mut fixed) = (all.legs.len(), 0.0);
            for index in instance.span(customer) {
                let amount = amounts[instance.edges[index].channel as usize];
                if amount > 0.0 {
                    match Leg::new(instance, index, amount, uncertainty) {
                        Some(leg) => all.legs.push(leg),
                        None => fixed += amount * instance.log_estimate(index),
                    }
                }
            }
            if all.legs.len() == first_leg {
                all.settled -= size * f64::exp_m1(fixed);
            } else {
                all.add_curve(first_leg..all.legs.len(), fixed, size);
            }
        }
        all
    }

    fn add_curve(&mut self, span: Range<usize>, fixed: f64, size: f64) {
        let (legs, first_knot) = (&self.legs[span.clone()], self.knots.len());
        self.knots.extend(legs.iter().flat_map(|leg| [leg.on, leg.off]));
        self.knots[first_knot..].sort_unstable_by(f64::total_cmp);
        let amount: f64 = legs.iter().map(|leg| leg.amount).sum();
        let is_convex = amount <= if self.is_ellipsoid { 2.0 } else { 1.0 };
        let (curve, knots) = (self.curves.len(), first_knot..self.knots.len());
        let ends = [self.knots[knots.start], self.knots[knots.end - 1]];
        self.curves.push(Curve { legs: span, knots, fixed, size, log_size: size.ln(), is_convex });
        self.ends.push(ends.map(|position| self.point(curve, position)));
    }

    pub(super) fn leg_count(&self) -> usize {
        self.legs.len()
    }

    /// A leg's `ln x` at a position, its cost, and its share of the slope. Only the ellipsoid needs
    /// `parameter`, which is `ν`.
    #[inline]
    fn along(&self, leg: &Leg, position: f64, parameter: f64) -> (f64, f64, f64) {
        if position >= leg.off {
            let spend = if self.is_ellipsoid { leg.success.powi(2) / leg.scale } else { 1.0 };
            return (leg.log_end, spend, 0.0);
        } else if position < leg.on {
            return (leg.log_start, 0.0, 0.0);
        } else if !self.is_ellipsoid {
            // Both come from the same difference, so they agree however short the leg is.
            let growth = (position - leg.on).min(leg.log_end - leg.log_start);
            let rise = if growth > 1e-3 { growth.exp() - 1.0 } else { growth.exp_m1() };
            return (leg.log_start + growth, leg.start * rise / leg.scale, 1.0);
        }
        let pull = parameter * leg.amount * leg.scale;
        let root = (leg.start * leg.start + 2.0 * pull).sqrt();
        let rise = (pull / (root + leg.start)).min(leg.success);
        let spend = if position > leg.on { rise * rise / leg.scale } else { 0.0 };
        let failure = leg.start + rise;
        (precise_logarithm(failure, leg.success - rise), spend, 0.5 * pull / (root * failure))
    }

    pub(super) fn point(&self, curve: usize, position: f64) -> CurvePoint {
        let curve = &self.curves[curve];
        let mut point = CurvePoint {
            position,
            spend: 0.0,
            log_survival: curve.fixed,
            slope: 0.0,
            size: curve.size,
        };
        let parameter = if self.is_ellipsoid { position.exp() } else { 0.0 };
        for leg in &self.legs[curve.legs.clone()] {
            let (log_failure, spend, slope) = self.along(leg, position, parameter);
            point.log_survival += leg.amount * log_failure;
            point.spend += spend;
            point.slope += leg.amount * slope;
        }
        point
    }

    /// The point between `low` and `high` with the least `influence + price·spend`.
    pub(super) fn best(
        &self,
        curve: usize,
        [low, high]: [CurvePoint; 2],
        price: f64,
        log_price: f64,
    ) -> CurvePoint {
        let log_price = log_price - self.curves[curve].log_size;
        // At a root of `h`, the position is `ln P − ln λ`, and `ln P` only rises.
        let (earliest, latest) = (low.log_survival - log_price, high.log_survival - log_price);
        if latest < low.position {
            return low;
        } else if earliest > high.position {
            return high;
        }
        let from = if earliest > low.position { self.point(curve, earliest) } else { low };
        let to = if latest < high.position { self.point(curve, latest) } else { high };
        let total = |point: &CurvePoint| price * point.spend + point.influence();
        let mut best = (from, total(&from));
        let mut consider = |point: CurvePoint| {
            let total = total(&point);
            if total < best.1 {
                best = (point, total);
            }
        };
        consider(to);
        self.find_roots(curve, from, to, log_price, &mut consider);
        best.0
    }

    /// Shows `found` every place between two points where `h` falls through 0.
    fn find_roots(
        &self,
        curve: usize,
        from: CurvePoint,
        to: CurvePoint,
        log_price: f64,
        found: &mut impl FnMut(CurvePoint),
    ) {
        let Curve { knots, is_convex, .. } = &self.curves[curve];
        let keeps_its_sign = if *is_convex {
            from.margin(log_price) < 0.0 || to.margin(log_price) > 0.0
        } else {
            from.log_survival - to.position > log_price
                || to.log_survival - from.position < log_price
        };
        if keeps_its_sign {
            return;
        }
        let knots = &self.knots[knots.clone()];
        let after = &knots[knots.partition_point(|&knot| knot <= from.position)..];
        let inside = &after[..after.partition_point(|&knot| knot < to.position)];
        if let Some(&knot) = inside.get(inside.len() / 2) {
            let middle = self.point(curve, knot);
            found(middle);
            self.find_roots(curve, from, middle, log_price, found);
            self.find_roots(curve, middle, to, log_price, found);
            return;
        }
        let mut at = from;
        for _ in 0..100 {
            let step = at.margin(log_price) / (1.0 - at.slope);
            if at.slope >= 1.0 || step <= 1e-9 || at.position + step >= to.position {
                break;
            }
            at = self.point(curve, at.position + step);
        }
        found(at);
    }

    /// The furthest point between `low` and `high` that costs at most `spend`.
    pub(super) fn within(
        &self,
        curve: usize,
        [mut low, mut high]: [CurvePoint; 2],
        spend: f64,
    ) -> CurvePoint {
        while high.position - low.position > 2.0 * f64::EPSILON * low.position.abs().max(1.0) {
            let middle = self.point(curve, low.position.midpoint(high.position));
            *(if middle.spend <= spend { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// `ln x` of every edge, given a point for every curve.
    pub(super) fn log_failures(&self, instance: &Instance, points: &[CurvePoint]) -> Vec<f64> {
        let mut logs = instance.log_estimates();
        for (curve, &CurvePoint { position, .. }) in self.curves.iter().zip(points) {
            for leg in self.legs[curve.legs.clone()].iter().filter(|leg| position > leg.on) {
                logs[leg.edge] = self.along(leg, position, position.exp()).0;
            }
        }
        logs
    }
}
