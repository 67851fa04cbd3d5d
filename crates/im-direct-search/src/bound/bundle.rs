//! Lowers the bound of one family of sets, by a proximal bundle method with aggregation (Kiwiel, "An
//! Aggregate Subgradient Method for Nonsmooth Convex Minimization", Mathematical Programming 27, 1983).
//!
//! It keeps an average of the tangents so far, which is itself a bound, and the best fractional set. Each
//! iteration steps from that set along the average, by several lengths at once, and mixes the new tangents
//! in. Frank-Wolfe steps zigzag at the relaxation's kinks, and take several times as many passes.

use im_core::{Error, LinearBound, check};

use super::simplex::{Room, largest, share};

/// The step lengths of one iteration, relative to the current one.
pub(super) const TRIAL_STEPS: [f64; 4] = [0.25, 0.6, 1.5, 4.0];

/// The first step changes the shares of the best nodes by about this much. It grows after an iteration
/// that finds a better centre, and otherwise shrinks.
const FIRST_STEP: f64 = 0.4;
const STEP_GROWTH: f64 = 1.2;
const STEP_DECAY: f64 = 0.9;

/// Bisections for the weight of a new tangent.
const BISECTIONS: usize = 8;

type Tangents<'a> = Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + 'a>;

pub(super) struct Bundle<'a> {
    tangents: Tangents<'a>,
    pub(super) room: Room,
    /// The best fractional set so far, and the positions at which it is not 0.
    pub(super) centre: Vec<f64>,
    support: Vec<usize>,
    /// The relaxation at the centre. No bound from it can be lower.
    pub(super) value: f64,
    step: f64,
    average: Option<LinearBound>,
    /// The lowest bound so far.
    pub(super) bound: f64,
    /// The linear bound with the lowest maximum, and that maximum.
    pub(super) tightest: Option<(LinearBound, f64)>,
}

impl<'a> Bundle<'a> {
    /// `guess` has a share for each open node.
    pub(super) fn new(ceiling: f64, tangents: Tangents<'a>, room: Room, guess: Vec<f64>) -> Self {
        let likely = largest(&guess, room.count);
        let centre = room.project(guess, &likely);
        Self {
            bound: ceiling.min(f64::INFINITY),
            tangents,
            room,
            support: support(&centre),
            centre,
            value: f64::NEG_INFINITY,
            step: 0.0,
            average: None,
            tightest: None,
        }
    }

    /// # Errors
    /// If the relaxation gives too few or too many numbers.
    pub(super) fn iterate(&mut self) -> Result<(), Error> {
        let points = match &self.average {
            Some(average) => {
                TRIAL_STEPS.map(|factor| self.moved(average, factor * self.step)).to_vec()
            }
            None => vec![self.centre.clone()],
        };
        let tangents = (self.tangents)(&points);
        check::length("the relaxation's list of bounds", tangents.len(), points.len())?;
        let (before, mut finite) = (self.value, Vec::new());
        for (tangent, point) in tangents.into_iter().zip(points) {
            check::length("the relaxation's list of slopes", tangent.slopes.len(), point.len())?;
            let value = tangent.at(&point);
            if value.is_finite() {
                finite.push(tangent);
                if value > self.value {
                    (self.value, self.support, self.centre) = (value, support(&point), point);
                }
            }
        }
        self.step *= if self.value > before { STEP_GROWTH } else { STEP_DECAY };
        // The nearest tangent says the most about the centre, so it is mixed in last.
        for tangent in finite.into_iter().rev() {
            self.keep_if_tightest(&tangent);
            self.mix_in(tangent);
        }
        if let Some(average) = self.average.take() {
            self.keep_if_tightest(&average);
            self.average = Some(average);
        }
        Ok(())
    }

    fn moved(&self, along: &LinearBound, step: f64) -> Vec<f64> {
        let moved =
            self.centre.iter().zip(&along.slopes).map(|(share, slope)| share + step * slope);
        self.room.project(moved.collect(), &self.support)
    }

    fn keep_if_tightest(&mut self, linear: &LinearBound) {
        let bound = self.room.maximum(linear);
        if self.tightest.as_ref().is_none_or(|tightest| bound < tightest.1) {
            (self.bound, self.tightest) = (self.bound.min(bound), Some((linear.clone(), bound)));
        }
    }

    /// Gives the tangent the weight at which it and the average agree on the point that their mix leads to.
    fn mix_in(&mut self, tangent: LinearBound) {
        let Some(average) = &mut self.average else {
            let best = self.room.best(&tangent.slopes);
            let mean_slope = best.value / best.places.len() as f64;
            self.step = FIRST_STEP / if mean_slope.is_normal() { mean_slope.abs() } else { 1.0 };
            self.average = Some(tangent);
            return;
        };
        // Only the nodes that can have a share under some weight take part in the search for it.
        let ends = |at: usize| {
            let [a, b] =
                [&*average, &tangent].map(|own| self.centre[at] + self.step * own.slopes[at]);
            [a, b, self.room.cost(at)]
        };
        let lowest = self.support.iter().map(|&at| ends(at)).map(|[a, b, cost]| [a.min(b), cost]);
        let least_shift = self.room.shift(&Vec::from_iter(lowest));
        let contenders: Vec<[f64; 3]> = (0..self.centre.len())
            .map(ends)
            .filter(|[a, b, cost]| a.max(*b) >= least_shift * cost)
            .collect();

        let (mut low, mut high) = (0.0_f64, 1.0);
        for _ in 0..BISECTIONS {
            let weight = low.midpoint(high);
            let mixed =
                Vec::from_iter(contenders.iter().map(|&[a, b, cost]| [a + weight * (b - a), cost]));
            let shift = self.room.shift(&mixed);
            let terms = contenders
                .iter()
                .zip(&mixed)
                .map(|([a, b, cost], [x, _])| (b - a) * share(x - shift * cost));
            let excess = tangent.constant - average.constant + terms.sum::<f64>() / self.step;
            if excess > 0.0 { high = weight } else { low = weight }
        }
        let weight = if low == 0.0 || high == 1.0 { low.round() } else { low.midpoint(high) };
        // A step from the old number to the new would lose the new one if the old is far larger.
        let mix = |old: f64, new: f64| (1.0 - weight) * old + weight * new;
        average.constant = mix(average.constant, tangent.constant);
        for (slope, new) in average.slopes.iter_mut().zip(tangent.slopes) {
            *slope = mix(*slope, new);
        }
    }
}

fn support(point: &[f64]) -> Vec<usize> {
    (0..point.len()).filter(|&at| point[at] > 0.0).collect()
}
