//! The live arcs of one run, with the nodes that cannot matter merged away.

use im_core::{Error, NodeId, check};

/// No node, or no slot.
pub(super) const NONE: u32 = u32::MAX;

/// A node of a world, which stands for itself and those that were merged into it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    /// Its place among the nodes that may be blocked, if it has one.
    pub(super) slot: u32,
    /// Where its out-arcs end. They start where those of the member before end.
    arcs_end: u32,
    pub(super) value: f64,
}

/// Member 0 is the root, which stands for the given sources or leads to the random one.
#[derive(Debug)]
pub(super) struct World {
    pub(super) members: Box<[Member]>,
    ends: Box<[u32]>,
}

impl World {
    /// Sorts the arcs by their start.
    pub(super) fn new(members: &[Member], arcs: &[[u32; 2]]) -> Self {
        let (mut members, mut ends) = (Box::<[Member]>::from(members), vec![0; arcs.len()]);
        arcs.iter().for_each(|&[from, _]| members[from as usize].arcs_end += 1);
        members
            .iter_mut()
            .fold(0, |start, own| start + std::mem::replace(&mut own.arcs_end, start));
        for &[from, to] in arcs {
            let cursor = &mut members[from as usize].arcs_end;
            ends[*cursor as usize] = to;
            *cursor += 1;
        }
        Self { members, ends: ends.into() }
    }

    #[inline]
    pub(super) fn out_neighbors(&self, member: u32) -> &[u32] {
        let start =
            member.checked_sub(1).map_or(0, |before| self.members[before as usize].arcs_end);
        &self.ends[start as usize..self.members[member as usize].arcs_end as usize]
    }

    pub(super) fn size(&self) -> usize {
        self.members.len() + self.ends.len()
    }
}

impl Member {
    pub(super) fn new(slot: u32, value: f64) -> Self {
        Self { slot, arcs_end: 0, value }
    }
}

/// Makes worlds from lists of live arcs.
#[derive(Default)]
pub(super) struct Builder {
    /// The run's arcs: between nodes at first, and then between members.
    pub(super) arcs: Vec<[u32; 2]>,
    /// Each node's member, which is `NONE` between runs.
    member_of: Vec<u32>,
    nodes: Vec<NodeId>,
    members: Vec<Member>,
    links: Vec<u32>,
}

impl Builder {
    /// The world of the arcs, and the number of nodes that it had. `member` describes a node. The `sources` become
    /// the root, unless they `can_be_blocked`.
    pub(super) fn build(
        &mut self,
        node_count: usize,
        (sources, can_be_blocked): (&[NodeId], bool),
        member: impl Fn(NodeId) -> Member,
    ) -> Result<(World, usize), Error> {
        let Self { arcs, member_of, nodes, members, .. } = self;
        member_of.resize(node_count, NONE);
        nodes.drain(..).for_each(|node| member_of[node as usize] = NONE);
        members.clear();
        members.push(Member::new(NONE, 0.0));
        for &source in sources {
            if can_be_blocked {
                members.push(member(source));
            } else {
                members[0].value += member(source).value;
            }
            member_of[source as usize] = members.len() as u32 - 1;
            nodes.push(source);
        }
        let starts = 1..members.len() as u32;
        for arc in arcs.iter_mut() {
            let [from, to] = arc.map(|node| member_of.get(node as usize).copied());
            let (Some(from), Some(mut to)) = (from.filter(|&from| from != NONE), to) else {
                let range = "one from a node that was reached before, to a node of the graph";
                return Err(check::invalid("a live arc", format_args!("{arc:?}"), range));
            };
            if to == NONE {
                to = members.len() as u32;
                member_of[arc[1] as usize] = to;
                nodes.push(arc[1]);
                members.push(member(arc[1]));
            }
            *arc = [from, to];
        }
        arcs.extend(starts.map(|start| [0, start]));
        arcs.retain(|&[from, to]| from != to && to != 0);
        while self.merge() {}
        Ok((World::new(&self.members, &self.arcs), self.nodes.len()))
    }

    /// Merges each member that has no slot and one in-neighbour into that, since it is reached exactly when
    /// that is. Arcs back to the in-neighbour then vanish. Tells whether another pass is likely to pay.
    fn merge(&mut self) -> bool {
        const SEVERAL: u32 = NONE - 1;
        let Self { arcs, members, links, .. } = self;
        links.clear();
        links.resize(members.len(), NONE);
        for &[from, to] in arcs.iter() {
            let link = &mut links[to as usize];
            *link = if *link == NONE || *link == from { from } else { SEVERAL };
        }
        // Each link turns from the only in-neighbour, which is an earlier member, into the new number.
        let (before, mut kept) = (members.len(), 0);
        for at in 0..before {
            let member = members[at];
            if member.slot == NONE && links[at] < SEVERAL {
                links[at] = links[links[at] as usize];
                members[links[at] as usize].value += member.value;
            } else {
                (members[kept], links[at]) = (member, kept as u32);
                kept += 1;
            }
        }
        members.truncate(kept);
        arcs.retain_mut(|arc| {
            *arc = arc.map(|member| links[member as usize]);
            arc[0] != arc[1] && arc[1] != 0
        });
        kept < before - before / 8
    }
}
