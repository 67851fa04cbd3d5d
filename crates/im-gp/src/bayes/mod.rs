//! Bayesian optimization over sets of `k` nodes.

mod acquisition;
mod design;
mod options;
mod overlaps;
mod proposal;
#[cfg(feature = "serde")]
mod saved;
mod study;
mod surrogate;

use im_core::{Evaluator, IntoVec, Limits, NodeId, Selection, SetObjective, Stop, check};
use im_graph::Graph;

use self::acquisition::Acquisition;
use self::options::{LARGEST_POOL, Options};
pub use self::study::Study;
use crate::{Error, Kernel, Sets};

const SMALLEST_DEFAULT_POOL: usize = 80;

/// Finds good seeds in few evaluations, by modelling the objective as a Gaussian process on sets.
///
/// After an initial design, each trial is the set of the highest expected improvement among the swaps of the
/// best set so far, its blends with other good sets, and then the swaps of the most promising of those.
/// The design is like that of Yanchenko's BOPIM.
/// There is no guarantee. Trial number `t` costs `O(t²)` beyond its evaluation, and an occasional fit
/// `O(t³)`, so this is for hundreds of evaluations; with thousands to spend, use direct search. The
/// [crate's page](crate) has an example.
///
/// Expected improvement is from Jones, Schonlau and Welch, ["Efficient Global Optimization of Expensive
/// Black-Box Functions"](https://doi.org/10.1023/A:1008306431147).
///
/// | Option | Default | Range |
/// |---|---|---|
/// | [`max_evaluations`](Self::max_evaluations) | 300 | at least 1 |
/// | [`noisy`](Self::noisy) | no | |
/// | [`upper_confidence_bound`](Self::upper_confidence_bound) | none | 0 or more |
/// | [`kernel`](Self::kernel) | Matérn 5/2 | |
/// | [`space`](Self::space) | [`Sets::neighborhoods`] | |
/// | [`pool_size`](Self::pool_size) | 80, or `8k` if that is more | `k` to 8,192 |
/// | [`initial_sets`](Self::initial_sets) | 30 | 1 to 10,000 |
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("Bayesian optimization", "EGO", "BOPIM", "expected improvement"))]
pub struct BayesOpt<'a> {
    options: Options,
    space: Option<Sets>,
    candidates: Option<Vec<NodeId>>,
    pool_size: Option<usize>,
    limits: Limits<'a>,
}

impl<'a> BayesOpt<'a> {
    /// A search for `k` seeds.
    pub fn new(k: usize) -> Self {
        let (acquisition, kernel) = (Acquisition::default(), Kernel::Matern52);
        let options =
            Options { k, is_noisy: false, acquisition, kernel, initial_sets: 30, rng_seed: 0 };
        Self { options, space: None, candidates: None, pool_size: None, limits: Limits::default() }
    }

    im_core::setters! {
        /// Whether the same set can get different values. Sets may then be tried again, and the answer goes
        /// by the posterior mean.
        noisy(is_noisy: bool) => options.is_noisy = is_noisy;
        /// Chooses trials by `μ + β·σ` in place of the expected improvement, where μ and σ are the posterior's
        /// mean and deviation. A `beta` between 1 and 2 is usual.
        upper_confidence_bound(beta: f64) => options.acquisition = Acquisition::UpperConfidenceBound(beta);
        /// How correlation falls with the distance between sets.
        kernel(kernel: Kernel) => options.kernel = kernel;
        /// What that distance is.
        space(space: Sets) => space = Some(space);
        /// The only nodes that may be seeds. The default is all of them.
        candidates<K>(candidates: impl IntoVec<NodeId, K>) => candidates = Some(candidates.into_list());
        /// How many of the candidates are ever proposed: the highest out-degrees, and the nodes that
        /// share the most audience with the very highest. A few hundred evaluations cannot tell many more apart.
        pool_size(pool_size: usize) => pool_size = Some(pool_size);
        /// How many trials come from the initial design. Observations that are told count towards them.
        initial_sets(count: usize) => options.initial_sets = count;
        /// Determines the design and the proposals. The default is 0.
        rng_seed(rng_seed: u64) => options.rng_seed = rng_seed;
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Starts an optimization whose loop the caller owns. The limits play no part in it.
    ///
    /// # Errors
    /// If an option or a candidate is out of range, or the space is for another graph.
    pub fn study(&self, graph: &Graph) -> Result<Study, Error> {
        let k = self.options.k;
        let allowed = check::candidates(k, self.candidates.as_deref(), graph.node_count())?;
        let pool_size = self
            .pool_size
            .unwrap_or(k.saturating_mul(8).clamp(SMALLEST_DEFAULT_POOL, LARGEST_POOL));
        self.options.check(pool_size)?;
        let space = self.space.clone().unwrap_or_else(|| Sets::neighborhoods(graph));
        check::length("the space's list of nodes", space.node_count, graph.node_count())?;

        let pool = design::pool(graph, allowed.clone(), k, pool_size)?;
        Ok(Study::new(self.options, space, &pool, &allowed))
    }

    /// Optimizes `objective`. The seeds of the result are in ascending order. If it is noisy, the value and
    /// its standard error are the posterior's, and the trace has the highest observations.
    ///
    /// # Errors
    /// As [`study`](Self::study), and [`Error::NotFinite`] or [`Error::ObjectiveFailed`], which hold the
    /// observations so far.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let limits = self.limits.clone().or_work(300);
        let mut monitor = Evaluator::new(objective, graph.node_count(), &limits)?.monitor;
        let (mut study, mut highest) = (self.study(graph)?, f64::NEG_INFINITY);
        let stop = loop {
            let Some(seeds) = study.ask()? else { break Stop::Complete };
            let value = monitor.watching(objective, |objective| objective.value(&seeds));
            if let Some(cause) = objective.capabilities().take_failure.and_then(|take| take(&seeds))
            {
                let earlier = study.observations().to_vec();
                return Err(Error::ObjectiveFailed { seeds, cause, earlier });
            }
            study.tell(&seeds, value)?;
            monitor.add_work(1);
            if value > highest {
                highest = value;
                monitor.record(value, None);
            }
            if let Some(stop) = monitor.stop() {
                break stop;
            }
        };
        let unobserved = || check::invalid("the number of evaluations", 0, "at least 1");
        let (seeds, belief) = study.best()?.ok_or_else(unobserved)?;
        let mut found = Selection::new(seeds, belief.mean, stop, monitor);
        found.std_error = self.options.is_noisy.then(|| belief.variance.sqrt());
        Ok(found.rescored(objective)?)
    }
}
