//! What each seed adds to the value.

use im_core::{Limits, NodeId, Selection, Stop};
use im_submodular::Greedy;

use super::task::Task;
use crate::Error;
use crate::model::runs_within;
use crate::options::Configure;
use crate::reach::picture_time;

/// The seeds' marginal values may take about a fifth of a second: so many visits to an arc, or activations.
const MOST_VISITS: f64 = 2e8;
const MOST_ACTIVATIONS: f64 = 1e7;

impl Task<'_> {
    /// Whether a set can be evaluated for each seed in little time. Every evaluation of the user's own model may be dear.
    fn is_cheap(&self, found: &Selection) -> bool {
        let count = found.seeds.len() as f64;
        match self.model.runs() {
            Some(model) => {
                !self.model.has_long_runs()
                    && runs_within(model, found.value, MOST_ACTIVATIONS / (count + 1.0))
                        >= model.runs()
            }
            None => self.model.visits().is_some_and(|visits| count * visits <= MOST_VISITS),
        }
    }

    /// For seeds that were found together, what the value loses without each. It is empty unless that is cheap.
    pub(super) fn marginal_values(&self, found: &Selection) -> Vec<f64> {
        let objective = self.model.objective();
        if !self.is_cheap(found) || !found.prefix_values.is_empty() || found.stop == Stop::Cancelled
        {
            return Vec::new();
        }
        let others =
            |&gone: &NodeId| found.seeds.iter().copied().filter(|&seed| seed != gone).collect();
        let sets: Vec<Vec<NodeId>> = found.seeds.iter().map(others).collect();
        let whole = objective.value(&found.seeds);
        // The model's fixed runs flatter the seeds that were chosen on them, so only proportions are kept.
        let scale = if whole > 0.0 { found.value / whole } else { 1.0 };
        objective.values(&sets).into_iter().map(|rest| scale * (whole - rest)).collect()
    }

    /// The value of the first seeds, for each number of them. Seeds that came in no order go best first.
    /// It is empty if that takes further work and no picture was asked for, or this is not rank 0.
    pub(super) fn curve(&self, found: &Selection) -> Result<Vec<(usize, f64)>, Error> {
        const MOST_POINTS: usize = 50;
        // Sampled gains with errors above this share of the value are simulated instead, where that is cheap.
        const ROUGH: f64 = 0.05;
        let (objective, seeds) = (self.model.objective(), &found.seeds[..]);
        let time = picture_time(&self.problem.limits);
        let limits = self.problem.limits.for_scoring(found.stop).maybe(time, Limits::time);
        let is_rough = found.gain_std_errors.iter().any(|&error| error > ROUGH * found.value);
        let is_wanted = self.problem.plot && self.problem.ranks.rank() == 0;
        let values = match seeds.len() {
            count if is_rough && is_wanted && self.is_cheap(found) => {
                (1..=count).map(|size| objective.value(&seeds[..size])).collect()
            }
            count if found.prefix_values.len() == count => found.prefix_values.clone(),
            _ if !is_wanted => return Ok(Vec::new()),
            count @ ..=MOST_POINTS => {
                let greedy = Greedy::new(count).candidates(seeds).limits(limits);
                greedy.run(&self.graph, objective)?.prefix_values
            }
            count => {
                let sizes = (0..=MOST_POINTS).map(|point| point * count / MOST_POINTS);
                return Ok(limits.start().watching(objective, |objective| {
                    sizes.map(|size| (size, objective.value(&seeds[..size]))).collect()
                }));
            }
        };
        Ok([0.0].into_iter().chain(values).enumerate().collect())
    }
}
