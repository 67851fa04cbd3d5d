//! A model that is ready for use, and what it offers.

use std::sync::Arc;

use im_core::{Limits, NodeId, Ranks, ReverseSampler, SetObjective};
use im_diffusion::{CascadeModel, Estimate, Simulate};
use im_files::Message;
use im_graph::Graph;

use crate::Error;
use crate::error::ensure;

/// Scoring seeds under a random model ends at this relative standard error, or at the rough one on a graph of
/// more nodes than `LARGE_GRAPH`.
const SCORE_PRECISION: f64 = 1e-3;
const ROUGH_PRECISION: f64 = 2.5e-3;
const LARGE_GRAPH: usize = 20_000;
pub(crate) const MOST_SCORE_RUNS: u64 = 100_000;
pub(crate) const LEAST_SCORE_RUNS: u64 = 200;
const SCORE_MEGABYTES: f64 = 64.0;

/// Questions choose their methods by what this offers, and never by which model it is. Reverse samples and a
/// relaxation are among the [capabilities](SetObjective::capabilities) of its objective.
pub(crate) trait Diffusion: Send + Sync {
    fn objective(&self) -> &dyn SetObjective;

    /// What a value counts.
    fn unit(&self) -> String;

    /// Its forward runs, which give chances, traces and blocking.
    fn runs(&self) -> Option<&CascadeModel> {
        None
    }

    /// Whether a search sees a mean over fixed runs, which flatters the seeds that it chose on them.
    fn has_fixed_runs(&self) -> bool {
        self.objective().capabilities().estimate.is_some()
    }

    /// Whether a run can take far longer than its result is large.
    fn has_long_runs(&self) -> bool {
        false
    }

    /// Whether one more seed never lowers the value.
    fn is_monotone(&self) -> bool {
        self.objective().is_submodular()
    }

    /// The cost of one evaluation in visits to an arc, if that is sure.
    fn visits(&self) -> Option<f64> {
        None
    }

    /// What a method for submodular models needs in its place.
    fn submodular_alternative(&self) -> Message {
        "a model that gives reverse samples, and this one does not".into()
    }

    /// Why seeds can be worth 0, if that would surprise.
    fn explain_zero(&self) -> Option<Message> {
        None
    }

    /// Refuses now what would otherwise end a search.
    fn check_search(&self, _graph: &Graph) -> Result<(), Error> {
        Ok(())
    }

    /// The model for an answer to keep until it is drawn, without the tables that a search has built.
    fn for_picture(&self) -> Option<Arc<dyn Diffusion>> {
        None
    }

    /// How strongly `seeds` reach each of so many nodes, if it can tell without runs.
    fn levels(&self, _seeds: &[NodeId], _node_count: usize) -> Result<Option<Levels>, Error> {
        Ok(None)
    }

    /// The value of `seeds`. For a random model it has a standard error, and comes from runs that no
    /// search has seen.
    fn score(
        &self,
        seeds: &[NodeId],
        rng_seed: u64,
        limits: &Limits,
        ranks: &Ranks,
    ) -> Result<Scored, Error> {
        if let Some(model) = self.runs() {
            let Estimate { value, std_error, unfinished_runs, .. } =
                estimate(model, Some(seeds), rng_seed, limits, ranks)?;
            return Ok(Scored {
                value,
                std_error: Some(std_error),
                is_cut: unfinished_runs.is_some(),
            });
        }
        let model = self.objective();
        let fresh = match model.capabilities().estimate {
            Some(estimate) => estimate(seeds, &limits.clone().or_work(MOST_SCORE_RUNS)),
            None => limits.start().fresh_score(model, seeds),
        };
        let value = fresh.map_or_else(|| model.value(seeds), |score| score.value);
        if value.is_nan() {
            return Err(im_core::Error::no_value(model, seeds.to_vec()).into());
        }
        Ok(Scored { value, std_error: fresh.map(|score| score.std_error), is_cut: false })
    }
}

impl std::fmt::Debug for dyn Diffusion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Diffusion").finish_non_exhaustive()
    }
}

pub(crate) struct Scored {
    pub(crate) value: f64,
    pub(crate) std_error: Option<f64>,
    /// Whether a limit ended runs of SIS before the horizon.
    pub(crate) is_cut: bool,
}

/// A number for each node, and what it means.
pub(crate) struct Levels {
    pub(crate) numbers: Vec<f64>,
    pub(crate) meaning: &'static str,
    pub(crate) are_chances: bool,
    /// Whether a time limit ended the runs.
    pub(crate) is_cut: bool,
}

/// Takes the blocked nodes and the rivals out of the candidates, for which `None` means all.
pub(crate) fn keep_open(
    graph: &Graph,
    model: &CascadeModel,
    candidates: &mut Option<Vec<NodeId>>,
) -> Result<(), Error> {
    if model.blocked().len() + model.rivals().len() > 0 {
        let open = candidates.get_or_insert_with(|| graph.nodes().collect());
        open.retain(|&node| model.can_seed(node));
        ensure(!open.is_empty(), "every candidate is blocked or a rival's seed")?;
    }
    Ok(())
}

/// How many runs with a spread of `value` make about so many activations.
pub(crate) fn runs_within(model: &CascadeModel, value: f64, activations: f64) -> u64 {
    let model: &dyn ReverseSampler = model;
    (activations / (value / model.total_value() * model.node_count() as f64)) as u64
}

/// The runs behind a score, from `seeds` or else from a random source.
pub(crate) fn estimate(
    model: &CascadeModel,
    seeds: Option<&[NodeId]>,
    rng_seed: u64,
    limits: &Limits,
    ranks: &Ranks,
) -> Result<Estimate, Error> {
    let simulate = seeds.map_or_else(Simulate::random_source, Simulate::new);
    let mut simulate = simulate.precision(SCORE_PRECISION).rng_seed(rng_seed);
    if ReverseSampler::node_count(model) > LARGE_GRAPH {
        // An outcome that is missed in 1/precision runs hardly moves the mean by more.
        simulate = simulate.precision(ROUGH_PRECISION).min_runs((1.0 / ROUGH_PRECISION) as u64);
    }
    let limits = limits.clone().or_work(MOST_SCORE_RUNS);
    Ok(simulate.memory_limit(SCORE_MEGABYTES).limits(limits).ranks(ranks).run(model)?)
}
