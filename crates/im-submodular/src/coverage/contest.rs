//! The part of a coverage problem that greedy selection leaves open: the nodes that are in enough sets to
//! be picked, and the sets in which two or more of them meet.

use std::ops::Range;

use im_core::rules::Constraints;
use im_core::{Error, NodeId, NodeSets, Ranks, parallel};

use super::Tally;

/// A node contends if its sets, for its cost, reach this share of the gain of the last greedy pick.
const SHARE_OF_LAST_RATE: f64 = 0.75;

/// Up to this many candidates all contend.
const SMALL_POOL: usize = 128;

/// A shard has at least this many sets, unless it is the only one.
const LEAST_SHARD: usize = 1 << 12;

/// What a node is in place of a contender's number.
const OUTSIDE: NodeId = NodeId::MAX;
const SETTLED: NodeId = NodeId::MAX - 1;

/// One rank's share of the sets, each of weight 1. Contenders go by their place in `nodes`.
pub(super) struct Contest<'a> {
    pub(super) ranks: &'a Ranks,
    /// In ascending order.
    pub(super) nodes: Vec<NodeId>,
    pub(super) costs: Vec<f64>,
    /// The number of sets that each is in, on all ranks.
    pub(super) totals: Vec<f64>,
    /// The same for this rank's sets that hold no settled seed.
    pub(super) own_totals: Vec<f64>,
    /// Those of these sets that hold two or more contenders, in one part for each thread.
    pub(super) shards: Vec<Shard>,
    /// No other node is in more sets for each unit of its cost.
    pub(super) outside_rate: f64,
}

pub(super) struct Shard {
    pub(super) sets: NodeSets,
    /// The sets of each contender, one contender after another, and where each starts.
    index: Vec<u32>,
    starts: Vec<usize>,
}

pub(super) fn least_contending_rate(constraints: &Constraints, last_rate: f64) -> f64 {
    if constraints.pool.len() <= SMALL_POOL { 0.0 } else { SHARE_OF_LAST_RATE * last_rate }
}

impl<'a> Contest<'a> {
    /// The `settled` seeds stay in any case. The `picked` ones contend whatever their sets.
    pub(super) fn new(
        tally: &'a Tally,
        constraints: &Constraints,
        [settled, picked]: [&[NodeId]; 2],
        last_rate: f64,
    ) -> Result<Self, Error> {
        let (ranks, outside_rate) = (&tally.ranks, least_contending_rate(constraints, last_rate));
        let mut numbers = vec![OUTSIDE; tally.counts.len()];
        settled.iter().for_each(|&node| numbers[node as usize] = SETTLED);
        picked.iter().for_each(|&node| numbers[node as usize] = 0);
        let reaches = |node: NodeId, count: f64, rate: f64| match numbers[node as usize] {
            OUTSIDE => count > 0.0 && count / constraints.cost_of(node).abs() >= rate,
            other => other != SETTLED,
        };
        // A contender has its share of that rate on one rank at least, so no other node is exchanged.
        let own_rate = outside_rate / ranks.size() as f64 * (1.0 - 1e-9);
        let named = constraints
            .pool
            .iter()
            .filter(|&&node| reaches(node, tally.counts[node as usize], own_rate));
        let mut named = ranks.concat(named.map(|&node| f64::from(node)).collect())?;
        named.sort_unstable_by(f64::total_cmp);
        named.dedup();
        let counts =
            ranks.sum(Vec::from_iter(named.iter().map(|&node| tally.counts[node as usize])))?;

        let contends = |&(node, count): &(NodeId, f64)| reaches(node, count, outside_rate);
        let named = named.into_iter().map(|node| node as NodeId).zip(counts);
        let (nodes, totals): (Vec<NodeId>, Vec<f64>) = named.filter(contends).unzip();
        (0..).zip(&nodes).for_each(|(number, &node)| numbers[node as usize] = number);

        let (mut own_totals, count) = (
            Vec::from_iter(nodes.iter().map(|&node| tally.counts[node as usize])),
            tally.sets.len(),
        );
        let size = count.div_ceil(rayon::current_num_threads()).max(LEAST_SHARD);
        let shard = |start: usize| {
            Shard::new(&tally.sets, start..count.min(start + size), &numbers, nodes.len())
        };
        let (shards, covered): (Vec<_>, Vec<_>) =
            parallel::map((0..count).step_by(size), shard).into_iter().unzip();
        for covered in covered {
            own_totals
                .iter_mut()
                .zip(covered)
                .for_each(|(total, covered)| *total -= f64::from(covered));
        }
        Ok(Self {
            ranks,
            costs: nodes.iter().map(|&node| constraints.cost_of(node)).collect(),
            totals,
            nodes,
            own_totals,
            shards,
            outside_rate,
        })
    }
}

impl Shard {
    /// The contenders in a `range` of `all` sets. It also counts the sets in which each meets a settled seed.
    fn new(
        all: &NodeSets,
        range: Range<usize>,
        numbers: &[NodeId],
        contenders: usize,
    ) -> (Self, Vec<u32>) {
        let (mut sets, mut covered, mut kept) =
            (NodeSets::default(), vec![0; contenders], Vec::new());
        for set in range.filter_map(|at| all.get(at)) {
            kept.resize(kept.len().max(set.len()), 0);
            let (mut count, mut is_covered) = (0, false);
            for &node in set {
                // Always writing and sometimes advancing avoids a branch that nothing predicts.
                let number = numbers[node as usize];
                kept[count] = number;
                is_covered |= number == SETTLED;
                count += usize::from(number < SETTLED);
            }
            if is_covered {
                kept[..count].iter().for_each(|&member| covered[member as usize] += 1);
            } else if count > 1 {
                sets.push(&kept[..count]);
            }
        }
        // A counting sort, whose cursors end up as the starts of the next contenders.
        let (mut starts, mut index) = (vec![0; contenders + 2], vec![0; sets.members().len()]);
        sets.members().iter().for_each(|&member| starts[member as usize + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (number, set) in (0..).zip(sets.iter()) {
            for &member in set {
                index[starts[member as usize + 1]] = number;
                starts[member as usize + 1] += 1;
            }
        }
        (Self { sets, index, starts }, covered)
    }

    pub(super) fn sets_of(&self, contender: usize) -> &[u32] {
        &self.index[self.starts[contender]..self.starts[contender + 1]]
    }
}
