//! The check that all ranks were given the same problem.

use std::hash::{DefaultHasher, Hash, Hasher};

use im_core::{Limits, Ranks};
use im_graph::Graph;

use super::{Input, Reading, is_stdin};
use crate::Error;
use crate::error::{ensure, unsuitable};

impl<T> Input<T> {
    /// Refuses standard input where there are several ranks, since only one of them gets it.
    pub(crate) fn check_shared(&self, ranks: &Ranks) -> Result<(), Error> {
        let is_piped = matches!(self, Self::File(path) if is_stdin(path));
        ensure(
            ranks.size() == 1 || !is_piped,
            "ranks cannot share standard input; give them a file",
        )
    }
}

impl Reading {
    /// Refuses ranks that differ in their graph, in the tables and lists read so far, in `options` or in their work
    /// limit, which decides how a batch is split.
    pub(crate) fn check_ranks(
        &mut self,
        ranks: &Ranks,
        graph: &Graph,
        (options, limits): (&str, &Limits),
    ) -> Result<(), Error> {
        if ranks.size() == 1 {
            return Ok(());
        }
        let own =
            [digest(graph), self.digest.finish(), hash((options, limits.start().work_left()))];
        // An `f64` holds 53 bits.
        let mut numbers = own.map(|digest| (digest >> 11) as f64).to_vec();
        numbers.extend([graph.node_count(), graph.arc_count()].map(|count| count as f64));
        let all = ranks.concat(numbers)?;
        let (all, _) = all.as_chunks::<5>();
        if let Some((rank, other)) = all.iter().enumerate().find(|(_, other)| **other != all[0]) {
            let size = |[.., nodes, arcs]: &[f64; 5]| format!("{nodes} nodes and {arcs} arcs");
            return Err(unsuitable(match other {
                _ if other[3..] != all[0][3..] => format!(
                    "the ranks read different graphs: rank 0 has {}, and rank {rank} has {}",
                    size(&all[0]),
                    size(other)
                ),
                _ if other[0] != all[0][0] => {
                    format!(
                        "ranks 0 and {rank} read different graphs: their labels, arcs or weights differ"
                    )
                }
                _ if other[1] != all[0][1] => {
                    format!("ranks 0 and {rank} read different lists or tables of nodes")
                }
                _ => format!("ranks 0 and {rank} were given different options"),
            }));
        }
        self.assume(format!("the work is shared among {} ranks", ranks.size()));
        Ok(())
    }

    /// Notes numbers that were read, for that check.
    pub(crate) fn record(&mut self, numbers: impl Iterator<Item = f64>) {
        numbers.for_each(|number| self.digest.write_u64(number.to_bits()));
        self.digest.write_u8(0);
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn digest(graph: &Graph) -> u64 {
    let mut hasher = DefaultHasher::new();
    for node in graph.nodes() {
        (graph.label(node), graph.out_neighbors(node)).hash(&mut hasher);
        graph.out_arcs(node).for_each(|arc| hasher.write_u64(arc.1.to_bits()));
    }
    hasher.finish()
}
