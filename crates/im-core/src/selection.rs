//! What every optimizer of seed sets returns.

use std::time::Duration;

use crate::{Error, Limits, Monitor, NodeId, Progress, Score, SetObjective, Stop};

/// A seed set, with what is known of its quality and what it cost to find.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Selection {
    /// The best set found.
    pub seeds: Vec<NodeId>,
    /// Its value.
    #[cfg_attr(feature = "serde", serde(with = "crate::float"))]
    pub value: f64,
    /// The standard error of the value, if that is an estimate from samples.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::float"))]
    pub std_error: Option<f64>,
    /// The value after each seed, if the method picks them one at a time; otherwise empty.
    #[cfg_attr(feature = "serde", serde(with = "crate::float"))]
    pub prefix_values: Vec<f64>,
    /// The standard error of what each seed adds to those before it, if that is an estimate from samples.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::float"))]
    pub gain_std_errors: Vec<f64>,
    /// A share of the optimum that the set reaches, if the method proves one.
    pub guarantee: Option<f64>,
    /// A value that no allowed set exceeds, if the method has one.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::float"))]
    pub bound: Option<f64>,
    /// `Some(d)` if the set was proved a d-local maximum: no exchange of up to `d / 2` seeds for
    /// allowed candidates improves it.
    pub proved_distance: Option<usize>,
    /// How many sets were evaluated, or reverse-reachable sets sampled.
    pub evaluations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement, in order.
    pub trace: Vec<Progress>,
}

impl Selection {
    /// The answer of the run that `monitor` watched, as yet without evidence of quality.
    pub fn new(seeds: Vec<NodeId>, value: f64, stop: Stop, monitor: Monitor) -> Self {
        Self {
            seeds,
            value,
            std_error: None,
            prefix_values: Vec::new(),
            gain_std_errors: Vec::new(),
            guarantee: None,
            bound: None,
            proved_distance: None,
            evaluations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop: monitor.cut_short().unwrap_or(stop),
            trace: monitor.into_trace(),
        }
    }

    /// Takes the objective's [fresh score](crate::Capabilities::fresh_score), if it has one. It is the last
    /// step of every optimizer that compares values.
    ///
    /// # Errors
    /// If that score is NaN.
    pub fn rescored(mut self, objective: &dyn SetObjective) -> Result<Self, Error> {
        let monitor = Limits::default().for_scoring(self.stop).start();
        match monitor.fresh_score(objective, &self.seeds) {
            Some(score) if score.value.is_nan() => {
                return Err(Error::no_value(objective, self.seeds));
            }
            Some(score) => {
                // They were proved of the runs that chose the seeds, and not of the model.
                (self.guarantee, self.bound) = (None, None);
                self.set_score(score);
            }
            None => {}
        }
        Ok(self)
    }

    /// Takes a bound that holds with certainty, and the guarantee that follows from it.
    pub fn set_bound(&mut self, bound: Option<f64>) {
        self.bound = bound.map(|bound| bound.max(self.value));
        self.guarantee = self.bound.and_then(|bound| match self.value {
            value if value == bound => Some(1.0),
            value => (value >= 0.0).then_some(value / bound),
        });
    }

    /// Replaces the value by another estimate. The prefix values keep their proportions.
    pub fn set_score(&mut self, Score { value, std_error }: Score) {
        let scale = value / self.value;
        self.prefix_values.retain(|_| scale.is_finite());
        for part in &mut self.prefix_values {
            *part = if *part == self.value { value } else { *part * scale };
        }
        self.gain_std_errors.retain(|_| scale.is_finite());
        let before = [0.0].iter().chain(&self.prefix_values);
        let parts =
            self.prefix_values.iter().zip(before).map(|(after, before)| (after - before) / value);
        for (error, part) in self.gain_std_errors.iter_mut().zip(parts) {
            // The error of the split stays, and that of the whole is replaced. `min` drops the NaN of 0/0.
            let part = part.min(1.0);
            let of_split =
                (error.powi(2) - (part * self.std_error.unwrap_or(0.0)).powi(2)).max(0.0).sqrt();
            *error = (scale * of_split).hypot(part * std_error);
        }
        self.value = value;
        self.std_error = Some(std_error);
        self.bound = self.bound.map(|bound| bound.max(value));
    }
}
