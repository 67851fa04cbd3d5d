//! Monte Carlo estimates of the spread.

use std::time::Duration;

use im_core::{ForwardRuns, IntoVec, Limits, Monitor, NodeId, PerNode, Ranks, Stop, check, memory};

use super::draws::{Draw, Purpose};
use super::rare::RareOutcomes;
use super::runs::{Runs, Setup, Start};
use super::{CascadeModel, CurvePoint};
use crate::Error;

/// More runs than this would take days.
const MOST_RUNS_FOR_PRECISION: f64 = 1e13;

/// The search for rare outcomes looks at this many arcs, plus one for each 1,000 activations, which
/// keeps it a small part of the work.
const LEAST_RARE_ARCS: u64 = 10_000;
const ACTIVATIONS_PER_RARE_ARC: u64 = 1000;

/// Estimates the spread of seeds by independent runs of a [`Cascade`](super::Cascade).
///
/// The runs are independent of those behind the model's set objective. A run of IC costs time in
/// proportion to its successful attempts; a run of LT, to the arcs it tries or to the number of nodes,
/// whichever is less; a run of an epidemic, to its attempts. Where it is cheaper, 512 runs share one pass over the arcs within reach.
///
/// ```
/// use im_diffusion::{Cascade, Simulate};
/// use im_graph::{WeightScheme, generate::BarabasiAlbert};
///
/// let graph = BarabasiAlbert::new(500).generate()?.with_weights(WeightScheme::WeightedCascade, 0)?;
/// let model = Cascade::linear_threshold(&graph).build()?;
/// let spread = Simulate::new([0, 1]).precision(0.01).probabilities(true).run(&model)?;
/// assert!(spread.std_error <= 0.01 * spread.value);
/// assert_eq!(spread.probabilities[0], 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("Monte Carlo", "expected spread"))]
pub struct Simulate<'a> {
    /// `None` stands for one random node in each run.
    seeds: Option<Vec<NodeId>>,
    goal: Goal,
    min_runs: u64,
    memory_limit: f64,
    probabilities: bool,
    curve: bool,
    rng_seed: u64,
    ranks: Ranks,
    pub(super) limits: Limits<'a>,
}

#[derive(Debug, Clone, Copy)]
enum Goal {
    Runs(u64),
    Precision(f64),
}

/// A spread, as far as a finite number of runs can tell.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over the runs.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// The standard error of that mean; infinite after a single run. Except under a triggering model, it
    /// allows for outcomes that are too rare to have occurred in these runs.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub std_error: f64,
    /// For each node, the share of the runs that reached it; empty unless asked for.
    pub probabilities: Vec<f64>,
    /// The rivals' spread in the same runs, if there are rivals.
    #[cfg_attr(feature = "serde", serde(default, with = "im_core::float"))]
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub rival_value: Option<f64>,
    /// Its standard error, of the same kind.
    #[cfg_attr(feature = "serde", serde(default, with = "im_core::float"))]
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub rival_std_error: Option<f64>,
    /// An epidemic's counts over time; empty unless asked for.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub curve: Vec<CurvePoint>,
    /// How many runs were made.
    pub runs: u64,
    /// SIS: how many of them a limit ended before the horizon, if any. They count as they stood then.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub unfinished_runs: Option<u64>,
    /// How long they took.
    pub elapsed: Duration,
    /// Why they ended.
    pub stop: Stop,
}

impl<'a> Simulate<'a> {
    /// An estimate for `seeds`.
    pub fn new<K>(seeds: impl IntoVec<NodeId, K>) -> Self {
        Self { seeds: Some(seeds.into_list()), ..Self::random_source() }
    }

    /// An estimate for one seed that each run draws uniformly from all nodes. If that is blocked or a rival,
    /// the run reaches nobody.
    pub fn random_source() -> Self {
        Self {
            seeds: None,
            goal: Goal::Runs(10_000),
            min_runs: 1000,
            memory_limit: 320.0,
            probabilities: false,
            curve: false,
            rng_seed: 0,
            ranks: Ranks::default(),
            limits: Limits::default(),
        }
    }

    im_core::setters! {
        /// Makes this many runs, at least 1. The default is 10,000.
        runs(runs: u64) => goal = Goal::Runs(runs);
        /// In place of a fixed number, makes runs until the standard error is at most this share of the
        /// value, and at least [`min_runs`](Self::min_runs) of them.
        precision(precision: f64) => goal = Goal::Precision(precision);
        /// Fewer runs say too little about the variance to stop at a precision. The default is 1,000.
        min_runs(min_runs: u64);
        /// Runs share passes only if that takes at most about this many megabytes, on two threads, and otherwise
        /// need a few bytes for each node. The default is 320.
        memory_limit(megabytes: f64) => memory_limit = megabytes;
        /// Whether to estimate each node's chance of being reached. The default is no.
        probabilities(probabilities: bool);
        /// Whether to count an epidemic's nodes in each state, at up to 201 round times. They end at the horizon,
        /// or else with the longest of the first runs. The quantiles are those of the first 20,000 runs. The default is no.
        curve(curve: bool);
        /// Determines the runs. The default is 0.
        rng_seed(rng_seed: u64);
        /// Shares the runs among processes, which must all make this estimate. All get what one alone would.
        ranks(ranks: &Ranks) => ranks = ranks.clone();
    }

    im_core::limit_setters!('a, max_runs, "runs, and at least one");

    /// Estimates.
    ///
    /// # Errors
    /// If an option is out of range, a precision is out of reach, a curve is asked of a model that is no
    /// epidemic, or a seed is repeated, blocked, a rival or not a node.
    pub fn run(&self, model: &CascadeModel) -> Result<Estimate, Error> {
        Ok(self.run_counted(model)?.0)
    }

    /// Also returns the sums over the runs, with their activations as the work.
    pub(super) fn run_counted(
        &self,
        model: &CascadeModel,
    ) -> Result<(Estimate, ForwardRuns), Error> {
        let (start, epidemic) = (self.start(model)?, model.epidemic().filter(|_| self.curve));
        check::that(
            epidemic.is_some() == self.curve,
            "curve",
            true,
            "false except in an epidemic",
        )?;
        match self.goal {
            Goal::Runs(runs) => check::that(runs > 0, "runs", runs, "at least 1")?,
            Goal::Precision(precision) => check::positive("precision", precision)?,
        }
        let (mut monitor, mut moments) = (self.limits.start(), Moments::default());
        let (mut rivals, mut unfinished_runs) = (Moments::default(), 0);
        let setup = Setup {
            rng_seed: self.rng_seed,
            most_bytes: memory::limit_in_bytes(self.memory_limit)?,
            is_tallied: self.probabilities,
            grid: epidemic.map(|epidemic| start.grid(epidemic)),
            ranks: &self.ranks,
            // A precision is tested between rounds, so there the ranks must not change their length.
            round_scale: if let Goal::Runs(_) = self.goal { self.ranks.size() as u64 } else { 1 },
        };
        let (mut runs, has_rivals) = (Runs::new(start, setup), !model.rivals().is_empty());
        let largest_share = match &model.options.node_values {
            PerNode::Each(values) => values.iter().copied().fold(0.0, f64::max) / model.total_value,
            _ => 0.0,
        };
        let (mut rare, mut most_arcs) = (<[RareOutcomes; 2]>::default(), 0);
        let stop = loop {
            let done = monitor.work();
            let wanted = match self.goal {
                Goal::Runs(_) => 8 * done,
                Goal::Precision(_) => done / 4,
            };
            let left = (self.most() - done).min(monitor.work_left());
            let round = runs.next(wanted, left, &monitor.watch())?;
            round.values.iter().for_each(|&value| moments.add(value, model.total_value));
            round.rival_values.iter().for_each(|&value| rivals.add(value, model.total_value));
            unfinished_runs += round.unfinished;
            monitor.add_work(round.values.len() as u64);
            monitor.record(moments.sum / moments.count, None);
            (moments.unseen, rivals.unseen) = Default::default();
            let limit = self.ranks.any_stop(monitor.stop())?;
            if limit.is_none() && self.reached_goal(&moments).is_none() {
                self.check_reachable(&moments, &monitor)?;
                continue;
            }
            // No arc may be left out if the runs all agree, or one node could outweigh their error.
            let least_error = if has_rivals {
                moments.std_error().min(rivals.std_error())
            } else {
                moments.std_error()
            };
            let is_sensitive = largest_share / moments.count >= least_error;
            let arcs = LEAST_RARE_ARCS + runs.activations() / ACTIVATIONS_PER_RARE_ARC;
            let arcs = if is_sensitive { usize::MAX } else { arcs as usize };
            if arcs / 2 > most_arcs && moments.std_error().is_finite() {
                let sides = [start.seeds.unwrap_or_default(), model.rivals()];
                rare = sides.map(|seeds| {
                    RareOutcomes::new(model, seeds, (moments.count, arcs), monitor.watch())
                });
                most_arcs = arcs;
            }
            moments.unseen = rare[0].moments(&rare[1], moments.count);
            rivals.unseen = rare[1].moments(&rare[0], moments.count);
            match self
                .ranks
                .any_stop(monitor.cut_short())?
                .or(self.reached_goal(&moments))
                .or(limit)
            {
                Some(stop) => break stop,
                None => self.check_reachable(&moments, &monitor)?,
            }
        };
        let (activations, (probabilities, curve)) = (runs.activations(), runs.finish()?);
        let estimate = Estimate {
            value: moments.sum / moments.count,
            std_error: moments.std_error() * model.total_value,
            probabilities,
            rival_value: has_rivals.then(|| rivals.sum / rivals.count),
            rival_std_error: has_rivals.then(|| rivals.std_error() * model.total_value),
            curve,
            runs: monitor.work(),
            unfinished_runs: (unfinished_runs > 0).then_some(unfinished_runs),
            elapsed: monitor.elapsed(),
            stop,
        };
        let Moments { count, mean, squares, .. } = moments;
        let (sum, squares) = (count * mean, squares + count * mean * mean);
        let variance = (count * moments.std_error()).powi(2);
        Ok((estimate, ForwardRuns { count, sum, squares, variance, work: activations as f64 }))
    }

    pub(super) fn start<'s>(&'s self, model: &'s CascadeModel) -> Result<Start<'s>, Error> {
        let seeds = self.seeds.as_deref();
        model.check_seeds("the seeds", seeds.unwrap_or_default())?;
        Ok(Start { model, seeds, worlds: Draw::root(self.rng_seed, Purpose::Estimate) })
    }

    fn most(&self) -> u64 {
        if let Goal::Runs(runs) = self.goal { runs } else { u64::MAX }
    }

    /// Refuses a precision that would take days, unless a limit ends the run anyway.
    fn check_reachable(&self, moments: &Moments, monitor: &Monitor) -> Result<(), im_core::Error> {
        let Goal::Precision(precision) = self.goal else { return Ok(()) };
        let relative_error = moments.std_error() / (moments.mean + moments.unseen.0);
        let least = relative_error * (moments.count / MOST_RUNS_FOR_PRECISION).sqrt();
        let is_hopeless = precision < least && !monitor.is_limited();
        let range = format_args!("at least {least:.0e} for these seeds, unless a limit is set");
        check::that(!is_hopeless, "precision", precision, range)
    }

    fn reached_goal(&self, moments: &Moments) -> Option<Stop> {
        let runs = moments.count as u64;
        match self.goal {
            Goal::Runs(wanted) => (runs == wanted).then_some(Stop::Complete),
            Goal::Precision(precision) => (runs >= self.min_runs
                && moments.std_error() <= precision * moments.mean)
                .then_some(Stop::Converged),
        }
    }
}

impl CascadeModel {
    /// The expected spread of `seeds`, as the mean of as many [runs](Self::runs) as the model has. They are
    /// not the runs that an optimizer sees, so they do not flatter its seeds. [`Simulate`] also gives the
    /// standard error.
    ///
    /// # Errors
    /// If a seed is repeated, blocked, a rival or not a node.
    pub fn spread(&self, seeds: &[NodeId]) -> Result<f64, Error> {
        Ok(Simulate::new(seeds).runs(self.runs()).rng_seed(self.options.rng_seed).run(self)?.value)
    }
}

/// Welford's running mean and variance, and a plain sum, which is exact for whole numbers.
#[derive(Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
    sum: f64,
    /// The mean size and the variance of the outcomes that the runs may have missed.
    unseen: (f64, f64),
}

impl Moments {
    fn add(&mut self, value: f64, total: f64) {
        self.count += 1.0;
        self.sum += value;
        // In shares of the total, whose squares cannot overflow.
        let value = value / total;
        let step = value - self.mean;
        self.mean += step / self.count;
        self.squares += step * (value - self.mean);
    }

    fn std_error(&self) -> f64 {
        if self.count < 2.0 {
            return f64::INFINITY;
        }
        ((self.squares / (self.count - 1.0)).max(self.unseen.1) / self.count).sqrt()
    }
}
