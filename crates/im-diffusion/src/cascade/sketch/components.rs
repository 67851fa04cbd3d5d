//! The sets of a symmetric world, by union-find: a node is reached from its component and from nowhere
//! else (Wang, Ding, Gu and Sun, ["Fast and Space-Efficient Parallel Algorithms for Influence
//! Maximization"](https://arxiv.org/abs/2311.07554)).

use im_core::NodeId;

use super::world::World;

#[derive(Clone, Copy)]
struct Entry {
    parent: NodeId,
    /// The members of a component form a ring.
    next: NodeId,
    /// At a root, the size of its component.
    size: u32,
}

impl Entry {
    fn alone(node: NodeId) -> Self {
        Self { parent: node, next: node, size: 1 }
    }
}

/// Between worlds every node is alone.
#[derive(Default)]
pub(super) struct Components {
    entries: Vec<Entry>,
    members: Vec<NodeId>,
}

impl Components {
    pub(super) fn list(
        &mut self,
        live: &[[NodeId; 2]],
        sentinels: &[NodeId],
        world: &mut World,
        not_alone: &mut [u32],
    ) {
        if self.entries.is_empty() {
            self.entries = (0..not_alone.len() as NodeId).map(Entry::alone).collect();
        }
        live.iter().for_each(|&[a, b]| self.unite(a, b));
        for &sentinel in sentinels {
            if self.dissolve(sentinel) {
                world.cover(&self.members, not_alone);
            }
        }
        for &[node, _] in live {
            if self.dissolve(node) {
                world.add(&self.members, &self.members, not_alone);
            }
        }
    }

    fn root(&mut self, mut node: NodeId) -> usize {
        loop {
            let parent = self.entries[node as usize].parent;
            let grandparent = self.entries[parent as usize].parent;
            if parent == grandparent {
                return parent as usize;
            }
            self.entries[node as usize].parent = grandparent;
            node = grandparent;
        }
    }

    fn unite(&mut self, a: NodeId, b: NodeId) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            let (large, small) =
                if self.entries[a].size >= self.entries[b].size { (a, b) } else { (b, a) };
            let Entry { next, size, .. } = self.entries[small];
            self.entries[small].parent = large as NodeId;
            self.entries[small].next = std::mem::replace(&mut self.entries[large].next, next);
            self.entries[large].size += size;
        }
    }

    /// Moves the component of `node` to `members` and leaves its nodes alone, unless `node` is alone already.
    fn dissolve(&mut self, node: NodeId) -> bool {
        if self.entries[node as usize].next == node {
            return false;
        }
        self.members.clear();
        let mut member = node;
        loop {
            self.members.push(member);
            member =
                std::mem::replace(&mut self.entries[member as usize], Entry::alone(member)).next;
            if member == node {
                return true;
            }
        }
    }
}
