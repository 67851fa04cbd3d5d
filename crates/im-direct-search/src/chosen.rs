//! Seeds that are chosen already, which a search neither sees nor moves.

use im_core::rules::Constraints;
use im_core::{
    Capabilities, Evaluator, Limits, LinearBound, NodeId, Relaxation, Selection, SetObjective, Stop,
};
use im_graph::Graph;

use crate::Error;

/// Runs `search` on the other nodes, and puts the chosen ones before its seeds.
pub(crate) fn search_beside(
    constraints: &Constraints,
    (graph, objective): (&Graph, &dyn SetObjective),
    limits: &Limits,
    search: impl FnOnce(Evaluator, &dyn SetObjective) -> Result<Selection, Error>,
) -> Result<Selection, Error> {
    let chosen = &constraints.chosen[..];
    let beside = Beside { objective, chosen };
    let seen: &dyn SetObjective = if chosen.is_empty() { objective } else { &beside };
    let mut evaluator = Evaluator::new(seen, graph.node_count(), limits)?;
    let mut found = if constraints.pool.is_empty() {
        let value = evaluator.value(&[])?;
        let mut only = evaluator.finish(Vec::new(), value, Stop::Complete);
        only.set_bound(Some(value));
        only
    } else {
        search(evaluator, seen)?
    };
    found.seeds = [chosen, &found.seeds].concat();
    Ok(found.rescored(objective)?)
}

/// An objective whose every set also holds the `chosen` nodes.
struct Beside<'a, O> {
    objective: O,
    chosen: &'a [NodeId],
}

fn joined(chosen: &[NodeId], sets: &[Vec<NodeId>]) -> Vec<Vec<NodeId>> {
    sets.iter().map(|set| [chosen, set].concat()).collect()
}

impl<O: SetObjective> SetObjective for Beside<'_, O> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.objective.value(&[self.chosen, set].concat())
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        self.objective.values(&joined(self.chosen, sets))
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        self.objective.additions(&[self.chosen, base].concat(), candidates)
    }

    fn swaps(&self, set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64> {
        self.objective.swaps(&[self.chosen, set].concat(), leaving, entering)
    }

    fn batch_size(&self) -> usize {
        self.objective.batch_size()
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let (chosen, own) = (self.chosen, self.objective.capabilities());
        let Capabilities { node_count, set_cost, addition_cost, tangent_cost, .. } = own;
        let mut offered = Capabilities {
            node_count,
            set_cost,
            addition_cost,
            tangent_cost,
            ..Capabilities::default()
        };
        offered.relaxation = own.relaxation.and(Some(self));
        if let Some(surrogate) = own.surrogate {
            offered.surrogate = Some(Box::new(move |set| {
                let (gains, values) = surrogate(&[chosen, set].concat())?;
                Some((gains, Box::new(move |sets| values(&joined(chosen, sets)))))
            }));
        }
        if let Some(take) = own.take_failure {
            offered.take_failure = Some(Box::new(move |set| take(&[chosen, set].concat())));
        }
        if let Some(make) = own.interruptible {
            offered.interruptible = Some(Box::new(move |must_stop| {
                Box::new(Beside { objective: make(must_stop), chosen })
            }));
        }
        offered
    }
}

impl<O: SetObjective> Relaxation for Beside<'_, O> {
    fn restrict(
        &self,
        chosen: &[NodeId],
        open: &[NodeId],
        count: usize,
    ) -> (f64, Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + '_>) {
        match self.objective.capabilities().relaxation {
            Some(relaxation) => relaxation.restrict(&[self.chosen, chosen].concat(), open, count),
            None => (f64::INFINITY, Box::new(|_| Vec::new())),
        }
    }
}
