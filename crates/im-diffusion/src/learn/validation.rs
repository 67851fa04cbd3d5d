//! How much the weights differ from each other: the prior's shapes, by two-fold cross-validation.
//!
//! Fitting the prior to EM's expected counts would be cheaper. But credit that is split among causes looks
//! more even than the truth, and the prior comes out too narrow.

use im_core::rand::seq::SliceRandom;
use im_core::{Limits, Monitor, NodeId, Stop, rng};
use im_graph::Graph;

use super::Learn;
use super::activity::Activity;
use super::em::Em;
use super::prior::Shapes;
use super::trials::Trials;
use crate::cascade_log::Event;
use crate::{CascadeLog, Error};

/// The search is over the shapes' logarithms to base 2. It starts at `EXPECTED`, and moves at most `FURTHEST`.
const EXPECTED: [f64; 2] = [0.0, 3.0];
const FURTHEST: f64 = 10.0;

/// The deviation of a normal prior on those logarithms, which settles them if the log is short.
const DEVIATION: f64 = 3.0;

const TOLERANCE: f64 = 1e-3;
const MOST_STEPS: u64 = 200;

/// On a large log, the arcs into a sample of the nodes serve. It has about this many events, or fewer
/// where a node has more arcs than `DENSE`.
const SAMPLED_EVENTS: usize = 200_000;
const DENSE: usize = 50;

pub(super) struct Validation {
    pub(super) shapes: Shapes,
    /// The log-likelihood of the unseen halves, less that under a single weight.
    pub(super) gain: f64,
    /// The limit that cut it short, if one did.
    pub(super) stop: Option<Stop>,
}

impl Learn<'_> {
    /// Without a `graph`, each half suggests its own arcs. Those of the whole log would give away the other.
    pub(super) fn validate(
        &self,
        graph: Option<&Graph>,
        log: &CascadeLog,
        limits: &Limits,
    ) -> Result<Validation, Error> {
        let monitor = limits.start();
        let halves = halves(log, self.rng_seed);
        let graphs = match graph {
            Some(graph) => vec![graph.clone()],
            None => vec![halves[0].graph(self.window)?, halves[1].graph(self.window)?],
        };
        let count_halves = |graph: &Graph| {
            let nodes = sample_nodes(graph, log, self.rng_seed);
            halves.each_ref().map(|half| {
                Trials::new(
                    graph,
                    &Activity::new(half, graph, self.window),
                    &nodes,
                    self.rule,
                    self.window,
                )
            })
        };
        let counted: Vec<[Trials; 2]> = graphs.iter().map(count_halves).collect();
        // Each fold is the half that is seen and the other, on the graph of the former.
        let (first, last) = (&counted[0], &counted[counted.len() - 1]);
        let folds = [[&first[0], &first[1]], [&last[1], &last[0]]];

        let steps = || -> Monitor { monitor.remaining().work(MOST_STEPS).start() };
        let mut fits: Vec<Em> = folds.iter().map(|[seen, _]| Em::new(seen, None)).collect();
        let mut log_likelihood = |offsets: [f64; 2]| -> f64 {
            let scores = fits.iter_mut().zip(&folds).map(|(em, [_, unseen])| {
                em.fit_means(shapes(offsets), TOLERANCE, &mut steps());
                unseen.log_likelihood(&em.parameters)
            });
            scores.sum()
        };
        let mut offsets = [0.0; 2];
        for (axis, step) in [(0, 1.0), (1, 2.0), (0, 1.0)] {
            let start = offsets[axis];
            let score = |offset: f64| {
                offsets[axis] = offset;
                log_likelihood(offsets) - 0.5 * (offset / DEVIATION).powi(2)
            };
            offsets[axis] = maximize(score, start, step, &monitor);
        }
        let single = folds.iter().map(|[seen, unseen]| {
            let mut single = Em::new(seen, None);
            single.fit_means(Shapes::ALL_EQUAL, TOLERANCE, &mut steps());
            unseen.log_likelihood(&single.parameters)
        });
        Ok(Validation {
            shapes: shapes(offsets),
            gain: log_likelihood(offsets) - single.sum::<f64>(),
            stop: monitor.interruption(),
        })
    }
}

fn sample_nodes(graph: &Graph, log: &CascadeLog, rng_seed: u64) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = graph.nodes().collect();
    nodes.shuffle(&mut rng::stream(rng_seed, 1));
    let size = log.event_count() * (graph.arc_count() / (DENSE * nodes.len().max(1))).max(1);
    nodes.truncate(nodes.len().div_ceil(size.div_ceil(SAMPLED_EVENTS)));
    nodes.sort_unstable();
    nodes
}

fn shapes(offsets: [f64; 2]) -> Shapes {
    let [arcs, nodes] = [0, 1].map(|axis| (EXPECTED[axis] + offsets[axis]).exp2());
    Shapes { arcs, nodes }
}

/// Walks uphill from `x`, and returns the top of the parabola around the best step.
fn maximize(
    mut score: impl FnMut(f64) -> f64,
    mut x: f64,
    mut step: f64,
    monitor: &Monitor,
) -> f64 {
    if monitor.is_interrupted() {
        return x;
    }
    let (mut behind, mut here, mut ahead) = (score(x - step), score(x), score(x + step));
    if behind > ahead {
        (step, behind, ahead) = (-step, ahead, behind);
    }
    while ahead > here {
        (x, behind, here) = (x + step, here, ahead);
        if x.abs() >= FURTHEST || monitor.is_interrupted() {
            return x;
        }
        ahead = score(x + step);
    }
    let curvature = (2.0 * here - behind - ahead).max(f64::MIN_POSITIVE);
    x + step * 0.5 * (ahead - behind) / curvature
}

/// Splits the cascades at random. They are first sorted by content, so that their order in a file is of no
/// account.
fn halves(log: &CascadeLog, rng_seed: u64) -> [CascadeLog; 2] {
    let hash = |label: &str| {
        label
            .bytes()
            .fold(1_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
    };
    let hashes: Vec<u64> = log.labels().iter().map(hash).collect();
    let key = |cascade: &&[Event]| {
        let moments = cascade.chunk_by(|one, other| one.time == other.time);
        moments.fold(0_u64, |key, together| {
            let hashes = together.iter().map(|event| hashes[event.node as usize]);
            hashes.fold(key.rotate_left(17), u64::wrapping_add)
        })
    };
    let mut cascades: Vec<&[Event]> = log.cascades().collect();
    cascades.sort_by_cached_key(key);
    cascades.shuffle(&mut rng::stream(rng_seed, 0));
    let (one, other) = cascades.split_at(cascades.len() / 2);
    [one, other].map(|half| log.part(half.iter().copied()))
}
