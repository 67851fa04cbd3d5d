//! Weighted sets, held as what each node is in and as the sets through which nodes overlap.

use im_core::{Error, NodeId, NodeSets, Ranks, Sketch, check, parallel};

use super::Positions;
use super::core::Core;

/// A member takes four bytes, and at most as many in a contest and in its index. A set takes eight bytes
/// here and in a contest, and twelve for its multiplier.
const MEMBER_BYTES: usize = 12;
const SET_BYTES: usize = 28;

/// One task scans this many sets.
pub(super) const PART: usize = 1 << 16;

/// Names the node that a set counts as, if it is to count as one alone.
pub(crate) type StandIn<'a> = &'a dyn Fn(&[NodeId]) -> Option<NodeId>;

/// One rank's share of the sets. All ranks must call the methods that can fail together.
pub(crate) struct Tally {
    pub(crate) ranks: Ranks,
    /// For each node, the weight of this rank's sets that it is in.
    pub(crate) counts: Vec<f64>,
    /// The sets of two or more nodes. The others are only counted.
    pub(crate) sets: NodeSets,
    /// Empty if they are all 1.
    weights: Vec<f64>,
    pub(crate) size: Size,
    pub(super) core: Option<Box<Core>>,
}

/// The size of the tally on all ranks together.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    /// The weight of all sets.
    pub(crate) weight: f64,
    /// The members of the sets that are held.
    pub(crate) members: usize,
    /// With room for the index.
    pub(crate) bytes: usize,
}

impl Tally {
    pub(crate) fn new(node_count: usize, ranks: &Ranks) -> Self {
        let (sets, weights, size, core) = Default::default();
        Self { ranks: ranks.clone(), counts: vec![0.0; node_count], sets, weights, size, core }
    }

    #[inline]
    pub(crate) fn weight(&self, set: usize) -> f64 {
        self.weights.get(set).copied().unwrap_or(1.0)
    }

    /// The most that a set of this size adds to the bytes.
    pub(crate) fn bytes_of_set(size: f64) -> f64 {
        MEMBER_BYTES as f64 * size + SET_BYTES as f64
    }

    /// Adds sets of weight 1.
    pub(crate) fn add(&mut self, sets: &NodeSets, stand_in: Option<StandIn>) -> Result<(), Error> {
        self.check(sets)?;
        if let Some(stand_in) = stand_in {
            for set in sets.iter() {
                let node = stand_in(set);
                let set = node.as_ref().map_or(set, std::slice::from_ref);
                self.count(set, 1.0);
                self.hold(set);
            }
        } else {
            // One flat loop over all members has no branch to mispredict.
            self.count(sets.members(), 1.0);
            sets.iter().for_each(|set| self.hold(set));
        }
        self.measure(sets.len() as f64)
    }

    /// Applies `stand_in` to the sets of weight 1 that are held already.
    pub(crate) fn replace(&mut self, stand_in: StandIn) -> Result<(), Error> {
        for set in std::mem::take(&mut self.sets).iter() {
            match stand_in(set) {
                Some(node) => {
                    self.count(set, -1.0);
                    self.count(&[node], 1.0);
                }
                None => self.hold(set),
            }
        }
        self.measure(0.0)
    }

    #[inline]
    fn count(&mut self, nodes: &[NodeId], weight: f64) {
        nodes.iter().for_each(|&node| self.counts[node as usize] += weight);
    }

    #[inline]
    fn hold(&mut self, set: &[NodeId]) {
        if set.len() > 1 {
            self.sets.push(set);
        }
    }

    /// Adds a sketch to a tally of sketches. A node's overlaps are kept only in the sets of at least its
    /// `least_weights`, so its gain may be overstated.
    pub(crate) fn add_sketch(
        &mut self,
        sketch: &Sketch,
        least_weights: &[f64],
    ) -> Result<(), Error> {
        self.check(&sketch.sets)?;
        check::length("the sketch's list of nodes", sketch.alone.len(), self.counts.len())?;
        check::length("the sketch's list of weights", sketch.weights.len(), sketch.sets.len())?;
        self.counts.iter_mut().zip(&sketch.alone).for_each(|(count, alone)| *count += alone);
        let mut kept = Vec::new();
        for (set, &weight) in sketch.sets.iter().zip(&sketch.weights) {
            self.count(set, weight);
            kept.clear();
            kept.extend(set.iter().filter(|&&node| weight >= least_weights[node as usize]));
            if kept.len() > 1 {
                self.sets.push(&kept);
                self.weights.push(weight);
            }
        }
        self.measure(sketch.alone.iter().chain(&sketch.weights).sum())?;
        check::non_negative("the sketch's total weight", self.size.weight)
    }

    /// Updates the size, after this rank has added some weight.
    fn measure(&mut self, added: f64) -> Result<(), Error> {
        self.core = None;
        let members = self.sets.members().len();
        let bytes =
            MEMBER_BYTES * members + SET_BYTES * self.sets.len() + size_of_val(&self.weights[..]);
        let [added, members, bytes] = self.ranks.sum([added, members as f64, bytes as f64])?;
        self.size = Size {
            weight: self.size.weight + added,
            members: members as usize,
            bytes: bytes as usize,
        };
        Ok(())
    }

    /// The weight of the sets that hold one of `seeds`.
    pub(crate) fn covered_by(&self, seeds: &[NodeId]) -> Result<f64, Error> {
        Ok(self.covered_by_prefixes(seeds)?.pop().unwrap_or(0.0))
    }

    /// The same for the first seed, the first two, and so on.
    pub(crate) fn covered_by_prefixes(&self, seeds: &[NodeId]) -> Result<Vec<f64>, Error> {
        if let Some(core) = self.core_of(seeds) {
            return core.tally.covered_by_prefixes(seeds);
        }
        let positions = Positions::new(seeds, self.counts.len());
        let mut gains = Vec::from_iter(seeds.iter().map(|&seed| self.counts[seed as usize]));
        let mut is_seed = vec![false; self.counts.len()];
        seeds.iter().for_each(|&seed| is_seed[seed as usize] = true);
        let repeats = |start: usize| {
            let mut repeats = vec![0.0; seeds.len()];
            for (at, set) in (start..start + PART).map_while(|at| Some((at, self.sets.get(at)?))) {
                // Most sets hold at most one seed, and counting them takes no branch.
                if set.iter().map(|&node| u32::from(is_seed[node as usize])).sum::<u32>() < 2 {
                    continue;
                }
                // A set counts only for the first of its seeds.
                positions.within(set).reduce(|first, other| {
                    repeats[first.max(other)] += self.weight(at);
                    first.min(other)
                });
            }
            repeats
        };
        for part in parallel::map((0..self.sets.len()).step_by(PART), repeats) {
            gains.iter_mut().zip(part).for_each(|(gain, repeats)| *gain -= repeats);
        }
        (1..gains.len()).for_each(|position| gains[position] += gains[position - 1]);
        self.ranks.sum(gains)
    }

    fn check(&self, sets: &NodeSets) -> Result<(), Error> {
        let node_count = self.counts.len();
        match sets.members().iter().copied().max().filter(|&node| node as usize >= node_count) {
            Some(node) => Err(Error::UnknownNode { list: "a sample", node, node_count }),
            None => Ok(()),
        }
    }
}
