//! Where the next climb starts: a good set with one group moved, a blend of two, or a set from
//! branch and bound.

use im_core::NodeId;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::explorer::{BATCH, Explorer};
use super::shortlist::log_uniform;

impl Explorer<'_, '_> {
    /// Sets of one kind, the best of which starts the climb of `round`. Their number varies, since the
    /// best of many is too often the same.
    pub(super) fn trials(&mut self, round: u64) -> Vec<Vec<NodeId>> {
        // The tree's sets lack a hub that the best ones hold, so their climbs end elsewhere.
        if round % 2 == 1
            && let Some(set) = self.tree.as_mut().and_then(|tree| tree.rounded.pop())
        {
            return vec![set];
        }
        let count = if self.rng.random() { BATCH } else { log_uniform(BATCH, &mut self.rng) };
        let (parent, donor) = (self.parent(), self.parent());
        let moved = (1 + log_uniform(parent.len() / 2, &mut self.rng)).min(parent.len());
        let is_blend = round % 4 == 2 && parent != donor;
        let mut trial = || match is_blend {
            true => self.blend(&parent, &donor),
            false => self.group_move(&parent, moved),
        };
        (0..count).map(|_| trial()).collect()
    }

    fn parent(&mut self) -> Vec<NodeId> {
        self.elite[log_uniform(self.elite.len(), &mut self.rng) - 1].set.clone()
    }

    /// Moves `count` seeds to a new group, or to the side of a seed that stays.
    fn group_move(&mut self, parent: &[NodeId], count: usize) -> Vec<NodeId> {
        let set = self.grouped(parent.to_vec()).split_off(count);
        let centre = match set.last() {
            Some(&seed) if self.rng.random_bool(0.25) => seed,
            _ => self.shortlister.any(&mut self.rng),
        };
        self.shortlister.fill(&self.climber.neighborhood, set, centre, parent, &mut self.rng)
    }

    /// Exchanges a group that only `parent` has for one that only `donor` has. They must differ.
    fn blend(&mut self, parent: &[NodeId], donor: &[NodeId]) -> Vec<NodeId> {
        let only = |own: &[NodeId], other: &[NodeId]| {
            own.iter().copied().filter(|node| !other.contains(node)).collect()
        };
        let (leaving, entering) =
            (self.grouped(only(parent, donor)), self.grouped(only(donor, parent)));
        let count = self.rng.random_range(1..leaving.len().max(2));
        let kept =
            parent.iter().filter(|node| !leaving.iter().take(count).any(|gone| gone == *node));
        self.climber
            .neighborhood
            .fit(Vec::new(), entering.iter().take(count).chain(kept).chain(&entering))
    }

    /// The nodes in random order, or half of the time one at random and then its fellows.
    fn grouped(&mut self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        nodes.shuffle(&mut self.rng);
        if let [first, rest @ ..] = &mut nodes[..]
            && self.rng.random()
        {
            let fellows = self.shortlister.fellows(*first);
            rest.sort_by_cached_key(|node| !fellows.contains(node));
        }
        nodes
    }
}
