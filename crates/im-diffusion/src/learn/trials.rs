//! What a log shows of each arc, grouped by the arc's target.
//!
//! The likelihood is a product over targets, so each is counted and fitted on its own. Most outcomes involve
//! a single arc and are only counted; the sets are kept where several arcs share one.

use im_core::{NodeId, NodeSets, Pool};
use im_graph::Graph;
use rayon::prelude::*;

use super::Rule;
use super::activity::Activity;
use crate::cascade_log::is_within;

/// What happened while the source of an arc was active and its target was not yet.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Outcomes {
    pub(super) trials: u32,
    /// The target did not follow, and this is not among the failures of several arcs together.
    pub(super) failures: u32,
    /// The target followed, and no other arc could have caused it.
    pub(super) sole_causes: u32,
}

/// The trials of the arcs into one node. The sets hold places among those arcs.
pub(super) struct Target {
    node: NodeId,
    pub(super) arcs: Box<[Outcomes]>,
    /// The possible causes of each activation that has several.
    pub(super) shared_causes: NodeSets,
    /// Under the linear threshold model, the arcs that failed together.
    pub(super) joint_failures: NodeSets,
    /// Its events that begin no cascade, and those of them that no arc explains.
    activations: u32,
    pub(super) unexplained: u32,
    /// The trials from outside that it did not follow.
    pub(super) outside_failures: f64,
}

/// A cascade, and the place of an arc that had a trial in it.
type Trial = (u32, u32);

#[derive(Default)]
struct Workspace {
    /// When the target turned active in each cascade; infinite between targets.
    times: Vec<f64>,
    causes: Vec<Trial>,
    failures: Vec<Trial>,
    set: Vec<u32>,
}

pub(super) struct Trials {
    pub(super) graph: Graph,
    pub(super) rule: Rule,
    pub(super) targets: Vec<Target>,
    /// The sums over the targets.
    pub(super) activations: usize,
    pub(super) unexplained: usize,
    pub(super) outside_trials: f64,
}

impl Trials {
    /// The trials into `nodes`.
    pub(super) fn new(
        graph: &Graph,
        activity: &Activity,
        nodes: &[NodeId],
        rule: Rule,
        window: f64,
    ) -> Self {
        let workspaces = Pool::<Workspace>::default();
        let count = |nodes: &[NodeId]| {
            workspaces.with(|workspace| {
                let count = |&node| workspace.count(graph, activity, node, rule, window);
                nodes.iter().map(count).collect::<Vec<_>>()
            })
        };
        let targets: Vec<Target> = nodes.par_chunks(64).flat_map_iter(count).collect();
        let outside_trials =
            |target: &Target| f64::from(target.activations) + target.outside_failures;
        Self {
            graph: graph.clone(),
            rule,
            activations: targets.iter().map(|target| target.activations as usize).sum(),
            unexplained: targets.iter().map(|target| target.unexplained as usize).sum(),
            outside_trials: targets.iter().map(outside_trials).sum(),
            targets,
        }
    }

    pub(super) fn sources(&self, target: &Target) -> &[NodeId] {
        self.graph.in_neighbors(target.node)
    }
}

impl Workspace {
    fn count(
        &mut self,
        graph: &Graph,
        activity: &Activity,
        node: NodeId,
        rule: Rule,
        window: f64,
    ) -> Target {
        self.times.resize(activity.beginnings.len(), f64::INFINITY);
        activity.of(node).for_each(|(cascade, time)| self.times[cascade as usize] = time);
        let mut arcs: Box<[Outcomes]> = vec![Outcomes::default(); graph.in_degree(node)].into();
        for ((place, &source), arc) in (0..).zip(graph.in_neighbors(node)).zip(&mut arcs) {
            for (cascade, since) in activity.of(source) {
                let time = self.times[cascade as usize];
                match rule {
                    _ if time <= since => continue,
                    _ if time.is_finite() && is_within(window, since, time) => {
                        self.causes.push((cascade, place));
                    }
                    Rule::Independent => arc.failures += 1,
                    // A late activation is put down to other causes, whatever the threshold was.
                    Rule::Threshold if time.is_finite() => continue,
                    Rule::Threshold => self.failures.push((cascade, place)),
                }
                arc.trials += 1;
            }
        }
        activity.of(node).for_each(|(cascade, _)| self.times[cascade as usize] = f64::INFINITY);

        let joint_failures =
            group(&mut self.failures, &mut self.set, |place| arcs[place].failures += 1);
        let shared_causes =
            group(&mut self.causes, &mut self.set, |place| arcs[place].sole_causes += 1);
        let explained =
            shared_causes.len() as u32 + arcs.iter().map(|arc| arc.sole_causes).sum::<u32>();
        let is_later = |&(cascade, time): &(u32, f64)| time > activity.beginnings[cascade as usize];
        let activations = activity.of(node).filter(is_later).count() as u32;
        Target {
            node,
            arcs,
            shared_causes,
            joint_failures,
            activations,
            unexplained: activations.saturating_sub(explained),
            outside_failures: activity.outside_failures[node as usize],
        }
    }
}

/// Empties `trials` into a set for each cascade that has several, and shows the others to `count_single`.
fn group(
    trials: &mut Vec<Trial>,
    set: &mut Vec<u32>,
    mut count_single: impl FnMut(usize),
) -> NodeSets {
    trials.sort_unstable();
    let mut sets = NodeSets::default();
    for together in trials.chunk_by(|one, other| one.0 == other.0) {
        if let [(_, place)] = together {
            count_single(*place as usize);
        } else {
            set.clear();
            set.extend(together.iter().map(|trial| trial.1));
            sets.push(set);
        }
    }
    trials.clear();
    sets
}
