//! SIS in discrete time on a fixed list of worlds, one to a bit.
//!
//! A search evaluates thousands of sets on the same worlds, so all coins are tossed once and kept. A step then
//! costs one vector operation for each arc and 256 worlds.

use std::array::from_fn;

use im_core::{NodeId, PerNode, parallel};
use im_graph::Graph;

use super::Epidemic;
use crate::cascade::draws::Draw;

const WORDS: usize = 4;
const WORLDS: u64 = 64 * WORDS as u64;

/// More coins than this, which take 128 MB, are not kept.
const MOST_COINS: f64 = 4e6;

/// One bit for each world of a block.
type Bits = [u64; WORDS];

pub(in crate::cascade) struct Stepped {
    graph: Graph,
    runs: u64,
    /// For each block of worlds, step and node: whether it stays infected, and whether each of its arcs infects.
    blocks: Vec<Vec<Bits>>,
}

impl Stepped {
    /// How many coins that many runs take.
    pub(in crate::cascade) fn size(graph: &Graph, epidemic: &Epidemic, runs: u64) -> f64 {
        runs.div_ceil(WORLDS) as f64
            * epidemic.horizon.max(1.0)
            * (graph.node_count() + graph.arc_count()) as f64
    }

    pub(in crate::cascade) fn fits(size: f64) -> bool {
        size <= MOST_COINS
    }

    pub(in crate::cascade) fn new(
        graph: &Graph,
        epidemic: &Epidemic,
        runs: u64,
        worlds: Draw,
    ) -> Self {
        let chances = |node: NodeId| {
            let infections = graph.out_arcs(node).map(|arc| epidemic.infection_rate * arc.1);
            [1.0 - epidemic.recovery_rates.get(node as usize)].into_iter().chain(infections)
        };
        let block = |block: u64| {
            let all = (0..epidemic.horizon as u64).flat_map(|_| graph.nodes().flat_map(chances));
            let coins = |(at, chance): (u64, f64)| {
                from_fn(|word| toss(chance, worlds.child(block).child(at).child(word as u64)))
            };
            (0..).zip(all).map(coins).collect()
        };
        Self { graph: graph.clone(), runs, blocks: parallel::map(0..runs.div_ceil(WORLDS), block) }
    }

    /// The mean value of the nodes that are infected at the horizon.
    pub(in crate::cascade) fn mean(&self, seeds: &[NodeId], values: &PerNode) -> f64 {
        let (graph, mut total) = (&self.graph, 0.0);
        let [mut infected, mut stays, mut exposed] =
            from_fn(|_| vec![[0; WORDS]; graph.node_count()]);
        for (first, block) in (0..).step_by(WORLDS as usize).zip(&self.blocks) {
            let unused =
                |word: usize| (first + 64 * (word as u64 + 1)).saturating_sub(self.runs).min(64);
            let worlds: Bits = from_fn(|word| u64::MAX.unbounded_shr(unused(word) as u32));
            infected.fill([0; WORDS]);
            seeds.iter().for_each(|&seed| infected[seed as usize] = worlds);
            for mut coins in block.chunks(graph.node_count() + graph.arc_count()) {
                for (node, own) in graph.nodes().zip(&infected) {
                    let ends = graph.out_neighbors(node);
                    let tossed;
                    (tossed, coins) = coins.split_at(1 + ends.len());
                    stays[node as usize] = tossed[0];
                    for (&end, coin) in
                        ends.iter().zip(&tossed[1..]).take_while(|_| *own != [0; WORDS])
                    {
                        let exposed = &mut exposed[end as usize];
                        *exposed = from_fn(|word| exposed[word] | own[word] & coin[word]);
                    }
                }
                for ((own, stays), exposed) in infected.iter_mut().zip(&stays).zip(&mut exposed) {
                    *own = from_fn(|word| own[word] & stays[word] | !own[word] & exposed[word]);
                    *exposed = [0; WORDS];
                }
            }
            let count =
                |bits: &Bits| f64::from(bits.iter().map(|word| word.count_ones()).sum::<u32>());
            total += infected
                .iter()
                .enumerate()
                .map(|(node, own)| values.get(node) * count(own))
                .sum::<f64>();
        }
        total / self.runs as f64
    }
}

/// 64 coins. Each compares a random number with the chance, digit by digit, until they differ.
fn toss(mut chance: f64, draw: Draw) -> u64 {
    let (mut heads, mut open, mut digit) = (0, u64::MAX, 0_u64);
    while open != 0 && chance > 0.0 {
        let decided = open & draw.child(digit).0;
        chance *= 2.0;
        if chance >= 1.0 {
            (heads, chance) = (heads | decided, chance - 1.0);
        }
        (open, digit) = (open & !decided, digit + 1);
    }
    heads
}
