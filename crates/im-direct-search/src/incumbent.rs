//! The best set of a run so far, and the bound on all others.

use im_core::{Evaluator, NodeId, Selection, SetObjective, Stop, best_of};
use im_graph::Graph;

use crate::bound::meets;
use crate::point::{Exit, Point};

/// A bound enters the trace when it has fallen by this share.
const RECORDED_FALL: f64 = 1e-4;

pub(crate) struct Incumbent<'a> {
    pub(crate) evaluator: Evaluator<'a>,
    pub(crate) best: Option<Point>,
    bound: f64,
    recorded_bound: f64,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(evaluator: Evaluator<'a>) -> Self {
        Self { evaluator, best: None, bound: f64::INFINITY, recorded_bound: f64::INFINITY }
    }

    pub(crate) fn set(&self) -> &[NodeId] {
        self.best.as_ref().map_or(&[], |best| &best.set)
    }

    pub(crate) fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::NAN, |best| best.value)
    }

    /// Keeps `point` if it is the best so far.
    pub(crate) fn offer(&mut self, point: &Point) {
        if self.best.as_ref().is_none_or(|best| best.is_beaten_by(point.value)) {
            self.best = Some(point.clone());
            self.record();
        }
    }

    /// Evaluates `sets` as far as the limits allow, and keeps the best.
    pub(crate) fn try_sets(&mut self, sets: &[Vec<NodeId>]) -> Result<(), Exit> {
        let scan = self.evaluator.scan_values(sets)?;
        self.offer_best(scan, |at| sets[at].clone())
    }

    /// The same for `base` with each of `candidates`.
    pub(crate) fn try_additions(
        &mut self,
        base: &[NodeId],
        candidates: &[NodeId],
    ) -> Result<(), Exit> {
        let scan = self.evaluator.scan_additions(base, candidates, 0)?;
        self.offer_best(scan, |at| [base, &candidates[at..=at]].concat())
    }

    fn offer_best(
        &mut self,
        (values, stop): (Vec<f64>, Option<Stop>),
        set_at: impl Fn(usize) -> Vec<NodeId>,
    ) -> Result<(), Exit> {
        if let Some((at, value)) = best_of(&values) {
            self.offer(&Point::new(set_at(at), value));
        }
        stop.map_or(Ok(()), |stop| Err(stop.into()))
    }

    /// Learns that no set is worth more than `bound` or the best one.
    pub(crate) fn lower_bound_to(&mut self, bound: f64) {
        self.bound = self.bound.min(bound);
        if self.bound + RECORDED_FALL * self.bound.abs().min(f64::MAX) < self.recorded_bound {
            self.record();
        }
    }

    pub(crate) fn is_optimal(&self) -> bool {
        self.bound < f64::INFINITY && meets(self.value(), self.bound)
    }

    /// Whether the value is at least this `share` of the bound.
    pub(crate) fn proves(&self, share: f64) -> bool {
        self.value() >= share * self.bound
    }

    /// Ends the run if the value meets the bound.
    pub(crate) fn check_gap(&self) -> Result<(), Stop> {
        if self.is_optimal() { Err(Stop::Converged) } else { Ok(()) }
    }

    fn known_bound(&self) -> Option<f64> {
        let bound = if self.is_optimal() { self.value() } else { self.bound };
        bound.is_finite().then_some(bound)
    }

    fn record(&mut self) {
        self.recorded_bound = self.bound;
        self.evaluator.monitor.record(self.value(), self.known_bound());
    }

    pub(crate) fn finish(mut self, stop: Stop) -> Selection {
        if self.bound < self.recorded_bound {
            self.record();
        }
        let (seeds, value, bound) = (self.set().to_vec(), self.value(), self.known_bound());
        let mut selection = self.evaluator.finish(seeds, value, stop);
        selection.set_bound(bound);
        selection
    }
}

/// What each kind of evaluation costs, in visits to an arc.
#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) set: f64,
    pub(crate) addition: f64,
    pub(crate) tangent: f64,
}

impl Cost {
    pub(crate) fn of(objective: &dyn SetObjective, graph: &Graph) -> Self {
        let size = (graph.node_count() + graph.arc_count()) as f64;
        let offered = objective.capabilities();
        Self {
            set: offered.set_cost.unwrap_or(size),
            addition: offered.addition_cost.unwrap_or(size),
            tangent: offered.tangent_cost.unwrap_or(size),
        }
    }
}
