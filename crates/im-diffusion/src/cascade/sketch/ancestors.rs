//! The sets of a directed world: the ancestors of each node that the sentinels do not reach.
//!
//! Where the sentinels miss a giant component, all its descendants would have huge sets. They share the
//! ancestors of one hub in it, and lose those that reach them by other ways. That understates the spread
//! of seeds only in the worlds where they all miss that component.

use im_core::NodeId;

use super::world::World;

/// A node with more ancestors shares those of a hub among them.
const MOST_OWN_ANCESTORS: usize = 256;

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Along {
    Out,
    In,
}

#[derive(Clone, Copy)]
struct Entry {
    /// The first of its live arcs in each direction.
    first: [u32; 2],
    degree: u32,
    /// Whether the sentinels reach it, or it has its set.
    is_done: bool,
    is_seen: bool,
}

const UNTOUCHED: Entry = Entry { first: [END; 2], degree: 0, is_done: false, is_seen: false };

/// A live arc as one of its ends lists it.
#[derive(Clone, Copy)]
struct Link {
    other_end: NodeId,
    next: u32,
}

/// Between worlds all entries are untouched.
#[derive(Default)]
pub(super) struct Ancestors {
    entries: Vec<Entry>,
    /// The live arcs, in a list out of each source and in one into each target.
    links: [Vec<Link>; 2],
    set: Vec<NodeId>,
    targets: Vec<NodeId>,
}

impl Ancestors {
    pub(super) fn list(
        &mut self,
        live: &[[NodeId; 2]],
        sentinels: &[NodeId],
        world: &mut World,
        not_alone: &mut [u32],
    ) {
        self.link(live, not_alone.len());
        let (mut set, mut targets) =
            (std::mem::take(&mut self.set), std::mem::take(&mut self.targets));
        self.search(sentinels, Along::Out, usize::MAX, &mut targets);
        self.finish(&targets);
        world.cover(&targets, not_alone);
        for &[_, node] in live {
            if self.entries[node as usize].is_done {
                continue;
            }
            self.search(&[node], Along::In, MOST_OWN_ANCESTORS, &mut set);
            targets.clear();
            targets.push(node);
            if set.len() > MOST_OWN_ANCESTORS {
                let hub = set
                    .iter()
                    .copied()
                    .max_by_key(|&own| self.entries[own as usize].degree)
                    .unwrap_or(node);
                self.search(&[hub], Along::In, usize::MAX, &mut set);
                self.search(&[hub], Along::Out, usize::MAX, &mut targets);
                targets.retain(|&target| !self.entries[target as usize].is_done);
            }
            self.finish(&targets);
            world.add(&set, &targets, not_alone);
        }
        for &node in live.as_flattened().iter().chain(sentinels) {
            self.entries[node as usize] = UNTOUCHED;
        }
        (self.set, self.targets) = (set, targets);
    }

    fn link(&mut self, live: &[[NodeId; 2]], node_count: usize) {
        self.entries.resize(node_count, UNTOUCHED);
        for (side, links) in self.links.iter_mut().enumerate() {
            links.clear();
            links.extend((0..).zip(live).map(|(arc, ends)| {
                let entry = &mut self.entries[ends[side] as usize];
                entry.degree += 1;
                let next = std::mem::replace(&mut entry.first[side], arc);
                Link { other_end: ends[1 - side], next }
            }));
        }
    }

    fn finish(&mut self, targets: &[NodeId]) {
        targets.iter().for_each(|&node| self.entries[node as usize].is_done = true);
    }

    /// Lists in `found` what the distinct `sources` reach, and stops soon after `most` nodes.
    fn search(&mut self, sources: &[NodeId], along: Along, most: usize, found: &mut Vec<NodeId>) {
        let side = along as usize;
        found.clear();
        found.extend(sources);
        sources.iter().for_each(|&node| self.entries[node as usize].is_seen = true);
        let mut at = 0;
        while at < found.len() && found.len() <= most {
            let mut arc = self.entries[found[at] as usize].first[side];
            while arc != END {
                let Link { other_end, next } = self.links[side][arc as usize];
                if !std::mem::replace(&mut self.entries[other_end as usize].is_seen, true) {
                    found.push(other_end);
                }
                arc = next;
            }
            at += 1;
        }
        found.iter().for_each(|&node| self.entries[node as usize].is_seen = false);
    }
}
