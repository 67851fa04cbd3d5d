//! How likely or how strongly each node is reached.

use std::time::Duration;

use im_core::{Limits, NodeId, Stop};
use im_diffusion::{CascadeModel, Epidemic, Simulate};

use crate::model::Levels;
use crate::reach::Reach;
use crate::{Amounts, Error};

/// Runs for a picture: so many that their chances are known to a percent or two, unless each is large.
const PILOT_RUNS: u64 = 32;
const MOST_RUNS: u64 = 4000;
/// From a random source a node's chance is tiny, and takes far more runs to know.
const MOST_RANDOM_SOURCE_RUNS: u64 = 2_000_000;
const MOST_ACTIVATIONS: f64 = 2e7;

/// Only SIS, whose runs need not be short, should meet this.
const MOST_TIME: Duration = Duration::from_secs(10);

impl Reach {
    /// The limits for one of so many `parts` of a picture.
    pub(super) fn share_of<'a>(&self, limits: &Limits<'a>, parts: u32) -> Limits<'a> {
        let time = [self.time_limit, limits.time_limit()].into_iter().flatten().min();
        limits.clone().without_work().time(time.unwrap_or(MOST_TIME) / parts)
    }

    /// The levels with `blocked` nodes removed. There are none under the user's own model.
    pub(super) fn levels(
        &self,
        blocked: &[NodeId],
        limits: &Limits,
    ) -> Result<Option<Levels>, Error> {
        let Some(model) = &self.model else { return Ok(None) };
        match model.runs() {
            // The answer should not keep the tables that the runs build.
            Some(model) if blocked.is_empty() => self.chances(&model.clone(), limits).map(Some),
            Some(model) => self.chances(&model.without(blocked)?, limits).map(Some),
            None => {
                model.levels(self.seeds.as_deref().unwrap_or_default(), self.graph.node_count())
            }
        }
    }

    /// The chances that an answer has already.
    pub(super) fn known_levels(&self, chances: &Amounts) -> Option<Levels> {
        let numbers = self.graph.labels().iter().map(|label| chances.get(label).unwrap_or(0.0));
        Some(chance_levels(self.model.as_ref()?.runs()?, numbers.collect(), false))
    }

    fn chances(&self, model: &CascadeModel, limits: &Limits) -> Result<Levels, Error> {
        let simulate = (self.seeds.as_ref().map_or_else(Simulate::random_source, Simulate::new))
            .probabilities(true)
            .rng_seed(self.rng_seed);
        let clock = limits.start();
        let run = |runs| simulate.clone().runs(runs).limits(clock.remaining()).run(model);
        let mut estimate = run(PILOT_RUNS)?;
        let mut is_cut = estimate.stop != Stop::Complete;
        let last = if self.seeds.is_some() { MOST_RUNS } else { MOST_RANDOM_SOURCE_RUNS };
        for most in [MOST_RUNS, last] {
            let size: f64 = estimate.probabilities.iter().sum();
            let runs = ((MOST_ACTIVATIONS / size) as u64).min(most);
            if !is_cut && runs > 2 * estimate.runs {
                let longer = run(runs)?;
                is_cut = longer.stop != Stop::Complete;
                estimate = std::cmp::max_by_key(estimate, longer, |estimate| estimate.runs);
            }
        }
        Ok(chance_levels(model, estimate.probabilities, is_cut))
    }
}

fn chance_levels(model: &CascadeModel, numbers: Vec<f64>, is_cut: bool) -> Levels {
    let meaning = match model.epidemic().map(Epidemic::is_sis) {
        Some(true) => "chance of being infected at the horizon",
        Some(false) => "chance of being infected",
        None => "chance of being reached",
    };
    Levels { numbers, meaning, are_chances: true, is_cut }
}
