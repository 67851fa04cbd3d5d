//! The variance from outcomes that are too rare for the runs to have shown them.
//!
//! Nodes join a tree in the order of their chance, each under the neighbour likeliest to activate it.
//! A cascade along that tree has a known variance, with one term for each node: the chance that the
//! node's turn could go either way, times the square of what hangs under it. An arc between two rare
//! nodes that the tree lacks counts as well, so the variance errs on the high side.

use std::collections::{BinaryHeap, HashMap};

use im_core::NodeId;

use super::CascadeModel;
use super::options::Rule;

/// An outcome that is expected this often is in the sample's own variance.
const SEEN: f64 = 20.0;

/// Sizes are shares of the total value.
#[derive(Default)]
pub(super) struct RareOutcomes {
    terms: Vec<Term>,
    /// The size of all the nodes in the tree.
    reach: f64,
}

#[derive(Clone, Copy)]
struct Term {
    chance: f64,
    /// Under SIS the chance is that of one infection, and may be this many times higher.
    repeats: f64,
    size: f64,
}

/// What the nodes in the tree do to one node.
#[derive(Clone, Copy, Default)]
struct Exposure {
    /// The expected number of successful attempts.
    attempts: f64,
    /// The chance of success if they are all active.
    success: f64,
    /// The likeliest attempt: its chance, its source's place in the tree, and its weight.
    parent: (f64, usize, f64),
}

/// A node in the tree. Under a deadline it joins again for each less likely way to reach it sooner.
struct Member {
    node: NodeId,
    /// Always 0 without a deadline.
    step: usize,
    chance: f64,
    failure: f64,
    /// The parent's place, and the weight of its arc.
    parent: (usize, f64),
    /// Its own value, and later that of all that hangs under it, as a share of the total.
    size: f64,
    has_followed_arcs: bool,
}

#[derive(Default)]
struct Tree {
    members: Vec<Member>,
    /// Each node's latest place among the members.
    places: HashMap<NodeId, usize>,
}

impl Tree {
    fn member(&self, node: NodeId) -> Option<&Member> {
        self.places.get(&node).map(|&place| &self.members[place])
    }

    fn grow(
        model: &CascadeModel,
        seeds: &[NodeId],
        mut most_arcs: usize,
        must_stop: impl Fn() -> bool,
    ) -> Self {
        let options = &model.options;
        let is_threshold = matches!(options.rule, Rule::Threshold);
        let step_length = usize::from(options.max_steps < options.graph.node_count());
        let seeded = Exposure { attempts: 1.0, success: 1.0, parent: (2.0, 0, 0.0) };
        let mut exposures: HashMap<_, _> = seeds.iter().map(|&seed| ((seed, 0), seeded)).collect();
        // Positive numbers have the order of their bits.
        let mut queue: BinaryHeap<_> = seeds.iter().map(|&seed| (u64::MAX, seed, 0)).collect();
        let mut tree = Self::default();
        while let Some((_, node, step)) = queue.pop().filter(|_| !must_stop()) {
            let later = tree.member(node);
            if later.is_some_and(|member| member.step <= step) {
                continue;
            }
            let Exposure { attempts, success, parent } = exposures[&(node, step)];
            let (chance, place) = (attempts.min(1.0), tree.members.len());
            // The weights of LT that sum to 1 do so only up to rounding.
            let failure = if success > 1.0 - 1e-12 { 0.0 } else { 1.0 - success };
            let value = options.node_values.get(node as usize) / model.total_value;
            let has_followed_arcs = step < options.max_steps && most_arcs > 0;
            let size = value * later.map_or(1.0, |member| 1.0 - member.chance);
            let parent = (parent.1, parent.2);
            tree.places.insert(node, place);
            tree.members.push(Member {
                node,
                step,
                chance,
                failure,
                parent,
                size,
                has_followed_arcs,
            });
            if !has_followed_arcs {
                continue;
            }
            let step = step + step_length;
            for (end, weight) in model.chances(node).filter(|arc| arc.1 > 0.0) {
                most_arcs = most_arcs.saturating_sub(1);
                if tree.member(end).is_none_or(|member| member.step > step) {
                    let Exposure { attempts, success, parent } =
                        exposures.entry((end, step)).or_default();
                    *attempts += chance * weight;
                    *success += weight * if is_threshold { 1.0 } else { 1.0 - *success };
                    if chance * weight > parent.0 {
                        *parent = (chance * weight, place, weight);
                    }
                    queue.push((attempts.to_bits(), end, step));
                }
            }
        }
        tree
    }

    /// Adds to each of the members' amounts what its children pass up.
    fn accumulate(&self, mut amounts: Vec<f64>) -> Vec<f64> {
        for (place, Member { parent: (parent, weight), .. }) in
            self.members.iter().enumerate().rev()
        {
            amounts[*parent] += weight * amounts[place];
        }
        amounts
    }
}

impl RareOutcomes {
    /// Looks at about `most_arcs` arcs, unless `must_stop` holds first. The outcomes serve for `runs`
    /// runs or more. A triggering model has no known chances, and so no terms.
    pub(super) fn new(
        model: &CascadeModel,
        seeds: &[NodeId],
        (runs, most_arcs): (f64, usize),
        must_stop: impl Fn() -> bool,
    ) -> Self {
        if matches!(model.options.rule, Rule::Triggering(_)) {
            return Self::default();
        }
        let tree = Tree::grow(model, seeds, most_arcs, &must_stop);
        let subtrees = tree.accumulate(tree.members.iter().map(|member| member.size).collect());
        let is_rare = |member: &Member| member.chance * runs < SEEN;
        // Many weak routes to one prize add up, though the tree holds only one of them.
        let with_other_arcs = |(place, member): (usize, &Member)| {
            if !is_rare(member) || !member.has_followed_arcs || must_stop() {
                return member.size;
            }
            let gain = |(end, weight): (NodeId, f64)| {
                let other = *tree.places.get(&end)?;
                let is_child = tree.members[other].parent.0 == place;
                let counts = other != place && !is_child && is_rare(&tree.members[other]);
                counts.then(|| weight * subtrees[other])
            };
            member.size + model.chances(member.node).filter_map(gain).sum::<f64>()
        };
        let sizes = tree.accumulate(tree.members.iter().enumerate().map(with_other_arcs).collect());
        let mut terms = Vec::new();
        for (member, size) in tree.members.iter().zip(sizes) {
            let (parent, epidemic) = (tree.members[member.parent.0].node, model.epidemic());
            let repeats = epidemic.map_or(1.0, |epidemic| epidemic.infections(parent));
            terms.push(Term {
                chance: member.chance * member.failure,
                repeats,
                size: size.min(1.0),
            });
            let lasts = epidemic.map_or(1.0, |epidemic| epidemic.chance_to_last(member.node));
            let chance = member.chance * lasts * (1.0 - lasts);
            terms.extend((chance > 0.0).then_some(Term {
                chance,
                repeats: 1.0,
                size: member.size,
            }));
        }
        Self { terms, reach: tree.members.iter().map(|member| member.size).sum() }
    }

    /// The mean size and the variance of the outcomes that a sample of size `runs` may have missed. Those of
    /// the `other` side can take from this one, or leave to it, no more than it reaches.
    pub(super) fn moments(&self, other: &Self, runs: f64) -> (f64, f64) {
        let others =
            other.terms.iter().map(|&term| Term { size: term.size.min(self.reach), ..term });
        let unseen =
            self.terms.iter().copied().chain(others).filter(|term| term.chance * runs < SEEN);
        unseen.fold((0.0, 0.0), |(mean, variance), Term { chance, repeats, size }| {
            let chance = (chance * repeats).min(SEEN / runs);
            (mean + chance * size, variance + chance * size * size)
        })
    }
}
