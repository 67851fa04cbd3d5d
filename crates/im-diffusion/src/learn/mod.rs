//! The weights of a cascade model, learnt from past cascades.

mod activity;
mod counting;
mod em;
mod information;
mod interval;
mod learned;
mod likelihood;
mod prior;
mod step;
mod threshold;
mod trials;
mod validation;

use im_core::{Limits, Monitor, NodeId, Stop, check};
use im_graph::Graph;
use rayon::prelude::*;

use self::activity::Activity;
use self::em::Em;
use self::interval::Intervals;
pub use self::learned::{Learned, Likelihoods};
use self::likelihood::Parameters;
use self::prior::{Prior, Shapes};
use self::trials::Trials;
use crate::pool::Pool;
use crate::{CascadeLog, Error};

const MOST_ITERATIONS: u64 = 10_000;

/// The parameters of a prior must be in this range, or weights round to 0 and 1.
const PRIOR_RANGE: std::ops::RangeInclusive<f64> = 1e-6..=1e6;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Rule {
    Independent,
    Threshold,
}

/// How weights are estimated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// Expectation-maximization, which splits the credit for an activation and shrinks towards a prior.
    #[default]
    Em,
    /// The share of an arc's trials after which its target followed, with equal credit for possible causes.
    Counting,
}

/// Learns the weights of the arcs from a [`CascadeLog`], by the EM of Saito, Nakano and Kimura, "Prediction of
/// Information Diffusion Probabilities for Independent Cascade Model".
///
/// An activation is put down to the neighbours that turned active within a [window](Self::window) before it, or
/// to something outside the network. Most arcs have few trials, so all are shrunk towards a Beta prior. That is
/// fitted too, with a mean that depends on both ends of the arc. Counting the trials takes time in proportion to the arcs out of the events' nodes, and a step in
/// proportion to the arcs and the possible causes.
///
/// ```
/// use im_diffusion::{CascadeLog, Learn};
/// use im_graph::{Direction, Graph};
///
/// // Ben follows Ana in one of four cascades.
/// let graph = Graph::from_labelled_edges(Direction::Directed, [("ana", "ben")])?;
/// let posts = (0..400).map(|cascade| (cascade, "ana", 0.0));
/// let log = CascadeLog::from_events(posts.chain((0..100).map(|cascade| (cascade, "ben", 1.0))))?;
/// let learned = Learn::independent().run(&graph, &log)?;
/// let [low, high] = learned.intervals[0];
/// assert!(low < 0.25 && 0.25 < high && learned.trials == [400]);
/// # Ok::<(), im_diffusion::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Learn<'a> {
    rule: Rule,
    estimator: Estimator,
    window: f64,
    prior: Option<Prior>,
    confidence: f64,
    tolerance: f64,
    holdout: Option<&'a CascadeLog>,
    rng_seed: u64,
    limits: Limits<'a>,
}

/// Weights, and what the method that made them adds.
struct Fit {
    parameters: Parameters,
    /// The prior, and the strength of each weight's posterior.
    posterior: Option<(Prior, Vec<Box<[f64]>>)>,
    stop: Stop,
}

impl<'a> Learn<'a> {
    /// Learns the probabilities of the independent cascade.
    pub fn independent() -> Self {
        Self {
            rule: Rule::Independent,
            estimator: Estimator::Em,
            window: f64::INFINITY,
            prior: None,
            confidence: 0.9,
            tolerance: 1e-5,
            holdout: None,
            rng_seed: 0,
            limits: Limits::default(),
        }
    }

    /// Learns the weights of the linear threshold model. Those into a node sum to less than 1.
    pub fn linear_threshold() -> Self {
        Self { rule: Rule::Threshold, ..Self::independent() }
    }

    /// How to estimate. The default is [`Estimator::Em`].
    pub fn estimator(self, estimator: Estimator) -> Self {
        Self { estimator, ..self }
    }

    /// The longest time after which a node can still activate a follower. The default is no limit.
    pub fn window(self, window: f64) -> Self {
        Self { window, ..self }
    }

    /// Takes Beta(`a`, `b`) as the prior of every arc, in place of fitted ones. Under a threshold its mean is divided among
    /// the arcs into each node.
    pub fn prior(self, a: f64, b: f64) -> Self {
        Self { prior: Some(Prior { a, b }), ..self }
    }

    /// The share of the true weights that their intervals should hold. The default is 0.9.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Ends when a step moves the expected activations by this share of them. The default is 10⁻⁵.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Further cascades, which are only scored.
    pub fn holdout(self, log: &'a CascadeLog) -> Self {
        Self { holdout: Some(log), ..self }
    }

    /// Determines the halves on which the prior is fitted. The default is 0.
    pub fn rng_seed(self, rng_seed: u64) -> Self {
        Self { rng_seed, ..self }
    }

    im_core::limit_setters!('a, max_iterations, "steps of EM on the whole log; the default is 10,000");

    /// Learns a weight for each arc of `graph`, whose nodes are matched to the log's by label.
    ///
    /// # Errors
    /// If an option is out of range, or a log has no node of the graph.
    pub fn run(&self, graph: &Graph, log: &CascadeLog) -> Result<Learned, Error> {
        self.learn(graph, true, log)
    }

    /// Learns on [the arcs that the log suggests](CascadeLog::graph).
    ///
    /// # Errors
    /// As [`run`](Self::run), or if there are too many.
    pub fn run_without_graph(&self, log: &CascadeLog) -> Result<Learned, Error> {
        self.learn(&log.graph(self.window)?, false, log)
    }

    fn check(&self) -> Result<(), im_core::Error> {
        check::that(self.window > 0.0, "the window", self.window, "above 0")?;
        check::proper_fraction("the confidence", self.confidence)?;
        check::proper_fraction("the tolerance", self.tolerance)?;
        self.prior.iter().flat_map(|prior| [prior.a, prior.b]).try_for_each(|value| {
            check::that(
                PRIOR_RANGE.contains(&value),
                "a parameter of the prior",
                value,
                "from 1e-6 to 1e6",
            )
        })
    }

    fn learn(&self, graph: &Graph, is_given: bool, log: &CascadeLog) -> Result<Learned, Error> {
        self.check()?;
        let mut monitor = self.limits.clone().or_work(MOST_ITERATIONS).start();
        let validation = (self.estimator == Estimator::Em && self.prior.is_none())
            .then(|| self.validate(is_given.then_some(graph), log, &part_of(&monitor)))
            .transpose()?;

        let nodes: Vec<NodeId> = graph.nodes().collect();
        let mut logs = Vec::new();
        for log in [log].into_iter().chain(self.holdout) {
            let activity = Activity::checked(log, graph, self.window)?;
            let trials = Trials::new(graph, &activity, &nodes, self.rule, self.window);
            let counts = Likelihoods {
                activations: trials.total(|target| target.activations),
                unexplained: trials.total(|target| target.unexplained),
                unknown_events: activity.unknown,
                ..Likelihoods::default()
            };
            logs.push((trials, counts));
        }
        let (all_trials, mut scores): (Vec<_>, Vec<_>) = logs.into_iter().unzip();
        let mut score = |parameters: &Parameters, field: fn(&mut Likelihoods) -> &mut f64| {
            for (trials, scores) in all_trials.iter().zip(&mut scores) {
                *field(scores) = trials.log_likelihood(parameters);
            }
        };
        let trials = &all_trials[0];
        score(&counting::count(trials), |scores| &mut scores.counting);
        let single = Em::single_weight(
            trials,
            self.tolerance,
            &mut part_of(&monitor).work(MOST_ITERATIONS).start(),
        );
        score(&single.parameters, |scores| &mut scores.single);
        let single_weight = single.common.mean();
        drop(single);
        let fit = self.fit(trials, validation.as_ref().map(|found| found.shapes), &mut monitor);
        score(&fit.parameters, |scores| &mut scores.learned);

        let order = SourceOrder::new(graph);
        let counts = order
            .apply(trials.targets.iter().flat_map(|target| &target.arcs).map(|arc| arc.trials));
        drop(all_trials);
        let Fit { parameters: Parameters { weights, outside }, posterior, stop } = fit;
        let weights = order.apply(weights.into_iter().flatten());
        let (prior, strengths) = posterior.unzip();
        let strengths = strengths.map(|all| order.apply(all.into_iter().flatten()));
        Ok(Learned {
            intervals: self.intervals(&weights, strengths, &counts),
            graph: graph.with_arc_weights(weights)?,
            trials: counts,
            outside,
            prior: prior.map(|prior| [prior.a, prior.b]),
            node_variation: validation.as_ref().map(|found| found.shapes.nodes.sqrt().recip()),
            single_weight,
            training: scores[0],
            holdout: scores.get(1).copied(),
            validation_gain: validation.map(|found| found.gain),
            iterations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: monitor.into_trace(),
            rule: self.rule,
        })
    }

    fn fit(&self, trials: &Trials, shapes: Option<Shapes>, monitor: &mut Monitor) -> Fit {
        if self.estimator == Estimator::Counting {
            return Fit {
                parameters: counting::count(trials),
                posterior: None,
                stop: Stop::Complete,
            };
        }
        let mut em = Em::new(trials, self.prior);
        if let Some(shapes) = shapes {
            em.fit_means(shapes, self.tolerance, monitor);
        }
        let stop = em.climb(self.tolerance, monitor);
        Fit { posterior: Some((em.common, em.strengths())), parameters: em.parameters, stop }
    }

    /// Without `strengths` they are Jeffreys intervals. Each is widened to hold its weight.
    fn intervals(
        &self,
        weights: &[f64],
        strengths: Option<Vec<f64>>,
        trials: &[u32],
    ) -> Vec<[f64; 2]> {
        const PART: usize = 1 << 12;
        let (mut intervals, tables) = (vec![[0.0; 2]; weights.len()], Pool::<Intervals>::default());
        intervals.par_chunks_mut(PART).enumerate().for_each(|(part, intervals)| {
            tables.with(|table| {
                for (arc, interval) in (part * PART..).zip(intervals) {
                    let weight = weights[arc];
                    let (strength, extra) =
                        strengths.as_ref().map_or((trials[arc].into(), 0.5), |all| (all[arc], 0.0));
                    let [low, high] = table.of(
                        strength * weight + extra,
                        strength * (1.0 - weight) + extra,
                        self.confidence,
                    );
                    *interval = [low.min(weight), high.max(weight)];
                }
            });
        });
        intervals
    }
}

/// The limits for a step of preparation: a third of the time that is left.
fn part_of<'a>(monitor: &Monitor<'a>) -> Limits<'a> {
    let limits = monitor.remaining().without_work();
    monitor.time_left().map_or(limits.clone(), |left| limits.time(left / 3))
}

/// For each arc in the order of [`Graph::arcs`], its place among the arcs by target.
struct SourceOrder(Vec<u32>);

impl SourceOrder {
    fn new(graph: &Graph) -> Self {
        let starts = graph.nodes().scan(0, |start, node| {
            Some(std::mem::replace(start, *start + graph.in_degree(node) as u32))
        });
        let mut cursors: Vec<u32> = starts.collect();
        let mut places = Vec::with_capacity(graph.arc_count());
        for &target in graph.nodes().flat_map(|node| graph.out_neighbors(node)) {
            places.push(cursors[target as usize]);
            cursors[target as usize] += 1;
        }
        Self(places)
    }

    fn apply<T: Copy + Send + Sync>(&self, by_target: impl Iterator<Item = T>) -> Vec<T> {
        let mut values = Vec::with_capacity(self.0.len());
        values.extend(by_target);
        self.0.par_iter().map(|&place| values[place as usize]).collect()
    }
}
