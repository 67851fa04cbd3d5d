//! GIP as a set objective.

use im_core::{Capabilities, NodeId, SetObjective};

use super::tuned::MustStop;
use super::{Dynamics, GipModel};

/// The layers of a longer cascade may not fit their memory, and batches are then far slower.
const LONG_CASCADE: usize = 64;

/// The batch methods, which skip the sets that are left once `must_stop` holds.
struct Batches<'a> {
    model: &'a GipModel,
    must_stop: MustStop<'a>,
}

impl SetObjective for Batches<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.model.spread(set).unwrap_or(f64::NAN)
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        let complete = |(cascade, set): (f64, &Vec<NodeId>)| {
            let starts = self.model.dynamics.goes_on(self.model.dynamics.seed_squares(set));
            let value = self.model.dynamics.seed_value(set) + if starts { cascade } else { 0.0 };
            if self.model.check_seeds(set).is_ok() && value < f64::INFINITY {
                value
            } else {
                f64::NAN
            }
        };
        self.model
            .tuned
            .in_lanes(sets, self.must_stop)
            .into_iter()
            .zip(sets)
            .map(complete)
            .collect()
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        if self.model.check_seeds(base).is_err() {
            return vec![f64::NAN; candidates.len()];
        }
        let dynamics = &*self.model.dynamics;
        let (base_value, base_squares) = (dynamics.seed_value(base), dynamics.seed_squares(base));
        let complete = |(cascade, &candidate): (f64, &NodeId)| {
            let starts = dynamics.goes_on(base_squares + dynamics.seed_squares(&[candidate]));
            let value =
                base_value + dynamics.seed_value(&[candidate]) + if starts { cascade } else { 0.0 };
            let is_new = dynamics.graph.nodes().contains(&candidate) && !base.contains(&candidate);
            if is_new && value < f64::INFINITY { value } else { f64::NAN }
        };
        self.model
            .tuned
            .cascades(base, candidates, self.must_stop)
            .into_iter()
            .zip(candidates)
            .map(complete)
            .collect()
    }
}

impl SetObjective for GipModel {
    fn value(&self, set: &[NodeId]) -> f64 {
        Batches { model: self, must_stop: &|| false }.value(set)
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        Batches { model: self, must_stop: &|| false }.values(sets)
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        Batches { model: self, must_stop: &|| false }.additions(base, candidates)
    }

    fn batch_size(&self) -> usize {
        // A call should take much longer than laying out its base set, but well under a second.
        let Dynamics { graph, horizon, .. } = &*self.dynamics;
        let passes =
            (1 << 30) / (graph.arc_count() + graph.node_count()).saturating_mul(*horizon).max(1);
        if *horizon > LONG_CASCADE {
            return (passes / 2).clamp(4, 1 << 16);
        }
        passes.saturating_mul(self.tuned.lanes()).clamp(64, 1 << 16)
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let surrogate =
            |set: &[NodeId]| self.check_seeds(set).ok().and_then(|()| self.tuned.surrogate(set));
        Capabilities {
            node_count: Some(self.dynamics.graph.node_count()),
            relaxation: Some(&*self.relaxation),
            surrogate: Some(Box::new(surrogate)),
            interruptible: Some(Box::new(|must_stop| Box::new(Batches { model: self, must_stop }))),
            ..self.tuned.costs()
        }
    }
}
