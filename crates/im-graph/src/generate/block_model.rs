//! Graphs with independent edges.
//!
//! Drawing the length of each gap between edges, instead of testing each pair, makes the time
//! linear in the output.

use std::ops::Range;

use im_core::rng::{self, Stream};
use im_core::{IntoVec, check};
use rand::RngExt;

use super::{Pairs, check_nodes, finish, reserve};
use crate::{Error, Graph, NodeId};

/// The stochastic block model with one chance for edges inside a block and one for edges between
/// blocks. Each block is a run of consecutive nodes.
///
/// It is from Holland, Laskey and Leinhardt, ["Stochastic blockmodels: First
/// steps"](https://doi.org/10.1016/0378-8733%2883%2990021-7).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("SBM", "stochastic block model", "planted partition"))]
pub struct BlockModel {
    sizes: Vec<usize>,
    within: f64,
    between: f64,
    rng_seed: u64,
}

impl BlockModel {
    /// A graph whose blocks have these numbers of nodes.
    pub fn new<K>(sizes: impl IntoVec<usize, K>) -> Self {
        let sizes = sizes.into_list();
        let nodes = total(&sizes);
        let typical = nodes / sizes.len().max(1);
        let (within, between) =
            (chance(8.0, typical.saturating_sub(1)), chance(2.0, nodes - typical));
        Self { sizes, within, between, rng_seed: 0 }
    }

    /// The Erdős-Rényi model: one block, in which every pair is an edge with this probability. The default gives a
    /// mean degree of 10. For drawing it in linear time see Batagelj and Brandes, ["Efficient generation of large
    /// random networks"](https://doi.org/10.1103/PhysRevE.71.036113).
    ///
    /// # Errors
    /// Unless the probability is between 0 and 1.
    #[doc(alias("ER", "Gnp"))]
    pub fn erdos_renyi(nodes: usize, probability: impl Into<Option<f64>>) -> Result<Self, Error> {
        let probability = probability.into().unwrap_or(chance(10.0, nodes.saturating_sub(1)));
        check::fraction("probability", probability)?;
        Ok(Self::new([nodes]).within(probability))
    }

    /// A graph of `nodes` nodes in equal blocks: 4 by default, or one for each node if there are fewer.
    ///
    /// # Errors
    /// Unless there are between 1 and `nodes` blocks.
    pub fn equal_blocks(nodes: usize, blocks: impl Into<Option<usize>>) -> Result<Self, Error> {
        check_nodes(nodes, 1)?;
        let blocks = blocks.into().unwrap_or(nodes.min(4));
        check::count("blocks", blocks, 1, nodes)?;
        let size = |block| nodes / blocks + usize::from(block < nodes % blocks);
        Ok(Self::new((0..blocks).map(size).collect::<Vec<_>>()))
    }

    im_core::setters! {
        /// The chance of an edge inside a block. The default gives about 8 such neighbours.
        within(within: f64);
        /// The chance of an edge between blocks. The default gives about 2 such neighbours.
        between(between: f64);
        /// Determines the graph. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// Draws the graph.
    ///
    /// # Errors
    /// If an option is out of range, or the graph would be too large.
    pub fn generate(&self) -> Result<Graph, Error> {
        let nodes = total(&self.sizes);
        check_nodes(nodes, 1)?;
        check::fraction("within", self.within)?;
        check::fraction("between", self.between)?;
        let pairs_among = |size: usize| size as f64 * (size as f64 - 1.0) / 2.0;
        let inside: f64 = self.sizes.iter().copied().map(pairs_among).sum();
        let mut pairs = reserve(
            nodes,
            self.within * inside + self.between * (pairs_among(nodes) - inside),
            16.0,
        )?;

        let mut rng = rng::stream(self.rng_seed, 0);
        let mut block = 0..0;
        for &size in &self.sizes {
            block = block.end..block.end + size as NodeId;
            for node in block.clone() {
                link(node, 0..block.start, self.between, &mut rng, &mut pairs);
                link(node, block.start..node, self.within, &mut rng, &mut pairs);
            }
        }
        finish(nodes, pairs)
    }
}

/// Links `node` to each of `others` with the given probability.
fn link(
    node: NodeId,
    others: Range<NodeId>,
    probability: f64,
    rng: &mut Stream,
    pairs: &mut Pairs,
) {
    if probability == 0.0 {
        return;
    }
    let log_miss = (-probability).ln_1p();
    let mut next = f64::from(others.start);
    loop {
        next += ((1.0 - rng.random::<f64>()).ln() / log_miss).floor();
        if next >= f64::from(others.end) {
            return;
        }
        pairs.push((node, next as NodeId));
        next += 1.0;
    }
}

/// The probability that gives `degree` neighbours on average among `others`.
fn chance(degree: f64, others: usize) -> f64 {
    (degree / others as f64).min(1.0)
}

fn total(sizes: &[usize]) -> usize {
    sizes.iter().fold(0, |sum, &size| sum.saturating_add(size))
}
