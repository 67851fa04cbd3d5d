//! The check that all ranks were given the same problem.

use std::hash::{DefaultHasher, Hash, Hasher};

use im_core::{Ranks, parallel};
use im_files::say;
use im_graph::Graph;

use super::{Input, Reading};
use crate::Error;
use crate::error::{ensure, unsuitable};

impl<T> Input<T> {
    /// Refuses standard input where there are several ranks, since only one of them gets it.
    pub(crate) fn check_shared(&self, ranks: &Ranks) -> Result<(), Error> {
        let is_piped = self.source().is_some_and(|source| source.is_stdin());
        ensure(
            ranks.size() == 1 || !is_piped,
            "ranks cannot share standard input; give them a file",
        )
    }
}

impl Reading {
    /// Refuses ranks that differ in their graph, in the tables and lists read so far, or in any of the `options`.
    pub(crate) fn check_ranks(
        &mut self,
        ranks: &Ranks,
        graph: &Graph,
        options: impl FnOnce() -> Vec<(&'static str, Option<String>)>,
    ) -> Result<(), Error> {
        if ranks.size() == 1 {
            return Ok(());
        }
        let options = options();
        let digests =
            [digest(graph) ^ hash(Vec::from_iter(graph.labels().iter())), self.digest.finish()]
                .into_iter()
                .chain(options.iter().map(hash));
        let mut own = [graph.node_count(), graph.arc_count()].map(|count| count as f64).to_vec();
        // An `f64` holds 53 bits.
        own.extend(digests.map(|digest| (digest >> 11) as f64));
        let (width, all) = (own.len(), ranks.concat(own)?);
        ensure(all.len() == width * ranks.size(), "the ranks were given different questions")?;
        for (rank, other) in all.chunks(width).enumerate() {
            let size = |numbers: &[f64]| format!("{} nodes and {} arcs", numbers[0], numbers[1]);
            return Err(match other.iter().zip(&all).position(|(theirs, first)| theirs != first) {
                None => continue,
                Some(0 | 1) => unsuitable(format!(
                    "the ranks read different graphs: rank 0 has {}, and rank {rank} has {}",
                    size(&all),
                    size(other)
                )),
                Some(2) => unsuitable(format!(
                    "ranks 0 and {rank} read different graphs: their labels, arcs or weights differ"
                )),
                Some(3) => unsuitable(format!(
                    "ranks 0 and {rank} read different lists or tables of nodes"
                )),
                Some(at) => {
                    let option =
                        im_files::Message::new(|front| front.spell(options[at - 4].0, &[]));
                    unsuitable(
                        say!("ranks 0 and {rank} were given different options: {option}"; option: option),
                    )
                }
            });
        }
        self.assume(format!("the work is shared among {} ranks", ranks.size()));
        Ok(())
    }

    /// What `read` gives, and a digest of the tables and lists that it has read.
    #[cfg(feature = "seeds")]
    pub(crate) fn digesting<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let earlier = std::mem::take(&mut self.digest);
        let result = read(self);
        let own = std::mem::replace(&mut self.digest, earlier).finish();
        self.digest.write_u64(own);
        (result, own)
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

/// A digest of the arcs and their weights. Every question on kept samples takes one, for which the standard
/// hasher is too slow.
pub(crate) fn digest(graph: &Graph) -> u64 {
    const PART: usize = 1 << 10;
    let mix =
        |state: u64, word: u64| (state.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let row = |node| {
        graph
            .out_arcs(node)
            .fold(1, |state, (end, weight)| mix(mix(state, end.into()), weight.to_bits()))
    };
    let part = |first: usize| graph.nodes().skip(first).take(PART).map(row).fold(1, mix);
    parallel::map((0..graph.node_count()).step_by(PART), part).into_iter().fold(1, mix)
}
