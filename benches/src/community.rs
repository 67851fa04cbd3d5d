//! Budgeted selection, one community at a time.

use anyhow::Result;
use influmax::core::{Evaluator, Limits, NodeId, PerNode, Selection, SetObjective, Stop, check};
use influmax::graph::Graph;
use influmax::submodular::Celf;

use crate::Communities;

/// Splits a budget over communities and runs [`Celf`] in each, after Banerjee, Jenamani and Pratihar,
/// "`ComBIM`: A community-based solution approach for the Budgeted Influence Maximization Problem" (Expert Systems with
/// Applications 125, 2019). It is the baseline BIMCOM of the campaign paper, and has no guarantee.
///
/// A community's share is the mean of its shares of the nodes and of the costs. The smallest goes
/// first, and each passes on what it leaves. None knows the others' seeds.
#[derive(Debug, Clone)]
#[must_use]
pub struct CommunityCelf<'a> {
    membership: Vec<u32>,
    costs: PerNode,
    budget: f64,
    limits: Limits<'a>,
}

impl<'a> CommunityCelf<'a> {
    /// A selection of seeds whose `costs` sum to at most `budget`.
    pub fn new(communities: &Communities, costs: impl Into<PerNode>, budget: f64) -> Self {
        let membership = communities.membership.clone();
        Self { membership, costs: costs.into(), budget, limits: Limits::default() }
    }

    influmax::core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects.
    ///
    /// # Errors
    /// If an option is out of range or is for another graph, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection> {
        let node_count = graph.node_count();
        check::length("the communities' membership", self.membership.len(), node_count)?;
        self.costs.check("costs", node_count, check::non_negative)?;
        check::non_negative("budget", self.budget)?;
        let mut evaluator = Evaluator::new(objective, node_count, &self.limits)?;

        let cost =
            |nodes: &[NodeId]| nodes.iter().map(|&v| self.costs.get(v as usize)).sum::<f64>();
        let community = |&node: &NodeId| self.membership[node as usize];
        let mut nodes: Vec<NodeId> = graph.nodes().collect();
        nodes.sort_by_key(community);
        let mut groups: Vec<_> = nodes.chunk_by(|a, b| community(a) == community(b)).collect();
        groups.sort_by_key(|group| group.len());

        let total_cost = cost(&nodes).max(f64::MIN_POSITIVE);
        let (mut seeds, mut allowance, mut stop) = (Vec::new(), 0.0_f64, Stop::Complete);
        for group in groups {
            if let Err(reason) = evaluator.allowance(1) {
                stop = reason;
                break;
            }
            let shares = group.len() as f64 / node_count as f64 + cost(group) / total_cost;
            allowance = allowance.max(0.0) + self.budget * shares / 2.0;
            let limits = evaluator.monitor.remaining().work(evaluator.monitor.work_left() - 1);
            let celf =
                Celf::with_budget(self.costs.clone(), allowance).candidates(group).limits(limits);
            let found = celf.run(graph, objective)?;
            evaluator.monitor.add_work(found.evaluations);
            allowance -= cost(&found.seeds);
            seeds.extend(found.seeds);
            stop = found.stop;
        }
        let value = evaluator.value(&seeds)?;
        evaluator.monitor.record(value, None);
        Ok(evaluator.finish(seeds, value, stop).rescored(objective)?)
    }
}
