//! A random simulation as an objective.

use std::convert::Infallible;
use std::error::Error;
use std::sync::Arc;

use rayon::prelude::*;

use crate::fallible::Failures;
use crate::objective::sorted;
use crate::rng::{self, Stream};
use crate::{Capabilities, Failure, NodeId, Score, SetObjective, check};

/// The first streams of the two kinds of run, apart from each other and from those of optimizers.
const SEARCH_STREAMS: u64 = 1 << 61;
const FRESH_STREAMS: u64 = 1 << 62;

type Run<'a> = dyn Fn(&[NodeId], &mut Stream) -> Result<f64, Failure> + Send + Sync + 'a;

/// The mean of a random simulation of your own.
///
/// Every set gets the same random streams (common random numbers), so a search compares like with
/// like. The best set on those streams is partly lucky, so optimizers report its value and standard
/// error from fresh ones. Runs are made in parallel.
///
/// ```
/// use im_core::MonteCarlo;
/// use rand::RngExt;
///
/// let heads = MonteCarlo::new(|set, rng| set.iter().filter(|_| rng.random()).count() as f64);
/// let score = heads.runs(1000).fresh_score(&[0, 1, 2]).unwrap();
/// assert!((score.value - 1.5).abs() < 3.0 * score.std_error);
/// ```
#[derive(Clone)]
#[must_use]
pub struct MonteCarlo<'a> {
    run: Arc<Run<'a>>,
    runs: u32,
    fresh_runs: Option<u32>,
    rng_seed: u64,
    failures: Failures,
    is_submodular: bool,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> MonteCarlo<'a> {
    /// `run(seeds, rng)` makes one run. It gets the seeds in ascending order, and must take all its
    /// randomness from `rng`.
    pub fn new(run: impl Fn(&[NodeId], &mut Stream) -> f64 + Send + Sync + 'a) -> Self {
        Self::fallible(move |seeds, rng| Ok::<_, Infallible>(run(seeds, rng)))
    }

    /// As [`new`](Self::new), for a run that can fail. Its first error ends the optimizer.
    pub fn fallible<E: Into<Box<dyn Error + Send + Sync>>>(
        run: impl Fn(&[NodeId], &mut Stream) -> Result<f64, E> + Send + Sync + 'a,
    ) -> Self {
        Self {
            run: Arc::new(move |seeds, rng| run(seeds, rng).map_err(Failure::new)),
            runs: 100,
            fresh_runs: None,
            rng_seed: 0,
            failures: Failures::default(),
            is_submodular: false,
            must_stop: &|| false,
        }
    }

    crate::setters! {
        /// The runs for each set that a search tries, at least 1. The default is 100.
        runs(runs: u32);
        /// The runs that score the answer, at least 2. The default is 1,000, or `runs` if that is more.
        fresh_runs(runs: u32) => fresh_runs = Some(runs);
        /// Determines all runs. The default is 0.
        rng_seed(rng_seed: u64);
        /// Whether the mean is [monotone and submodular](SetObjective::is_submodular). The default is no.
        submodular(is_submodular: bool);
    }

    /// The mean of `set` over the [fresh runs](Self::fresh_runs), which no search sees. It is `None` if an
    /// option is out of range, or a run fails or gives NaN.
    pub fn fresh_score(&self, set: &[NodeId]) -> Option<Score> {
        Some(self.score_afresh(set)).filter(|score| !score.value.is_nan())
    }

    fn score_afresh(&self, set: &[NodeId]) -> Score {
        self.score(set, FRESH_STREAMS, self.fresh_runs.unwrap_or(self.runs.max(1000)))
    }

    fn check(&self) -> Result<(), crate::Error> {
        check::that(self.runs > 0, "runs", self.runs, "at least 1")?;
        self.fresh_runs
            .map_or(Ok(()), |runs| check::that(runs > 1, "fresh_runs", runs, "at least 2"))
    }

    fn score(&self, set: &[NodeId], first_stream: u64, runs: u32) -> Score {
        let seeds = sorted(set);
        let run = |run: u32| {
            (self.run)(&seeds, &mut rng::stream(self.rng_seed, first_stream + u64::from(run)))
        };
        let outcomes: Result<Vec<f64>, Failure> =
            self.check().map_err(Failure::new).and_then(|()| {
                // Two runs are always made, so that the mean has an error.
                let rest = (2..runs).into_par_iter().take_any_while(|_| !(self.must_stop)());
                (0..runs.min(2)).into_par_iter().chain(rest).map(run).collect()
            });
        let values =
            outcomes.unwrap_or_else(|failure| vec![self.failures.or_nan(set, Err(failure))]);
        let count = values.len() as f64;
        let value = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|own| (own - value).powi(2)).sum();
        // Runs that agree do not rule out a rare outcome: one more could differ by the value itself.
        Score::new(value, (squares / (count - 1.0) / count).sqrt().max(value.abs() / count))
    }
}

impl SetObjective for MonteCarlo<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.score(set, SEARCH_STREAMS, self.runs).value
    }

    fn is_submodular(&self) -> bool {
        self.is_submodular
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            fresh_score: Some(Box::new(|set| self.score_afresh(set))),
            take_failure: Some(Box::new(|set| self.failures.take(set))),
            interruptible: Some(Box::new(|must_stop| {
                Box::new(MonteCarlo { must_stop, ..self.clone() })
            })),
            ..Capabilities::default()
        }
    }
}

crate::debug_fields!(MonteCarlo<'_> { runs });
