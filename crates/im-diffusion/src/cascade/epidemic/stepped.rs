//! SIS in discrete time in many worlds at once, one to a bit.
//!
//! A search evaluates thousands of sets on the same worlds, so all coins are tossed once and kept if they fit. A
//! step then costs one vector operation for each arc and 256 worlds. Otherwise the same coins are tossed where they
//! decide something.

use std::array::from_fn;

use im_core::{NodeId, PerNode, parallel};
use im_graph::Graph;

use super::Epidemic;
use crate::cascade::draws::Draw;

const WORDS: usize = 4;
pub(in crate::cascade) const WORLDS: u64 = 64 * WORDS as u64;

/// More coins than this, which take 128 MB, are not kept.
const MOST_COINS: f64 = 4e6;

/// What a coin costs in visits to an arc: kept for a block, and tossed in 64 worlds.
const KEPT_COST: f64 = 3.0;
const TOSSED_COST: f64 = 10.0;

/// Shorter runs than this are made singly, so that a curve of them ends at the same mean.
const LEAST_EVENTS: u64 = 1000;

/// The nodes that are skipped together.
const GROUP: usize = 64;

/// One bit for each world of a block.
type Bits = [u64; WORDS];
const NOWHERE: Bits = [0; WORDS];

/// It is asked between steps, and told how many coins were looked at so far.
type MustStop<'a> = &'a dyn Fn(usize) -> bool;

/// The process, for a block of worlds at once.
pub(in crate::cascade) struct Steps {
    graph: Graph,
    epidemic: Epidemic,
}

/// The process on a fixed list of worlds.
pub(in crate::cascade) struct Stepped {
    steps: Steps,
    runs: u64,
    worlds: Draw,
    /// For each block of worlds, step and node: whether it stays infected, and whether each of its arcs infects.
    kept: Vec<Vec<Bits>>,
}

impl Stepped {
    pub(in crate::cascade) fn new(steps: Steps, runs: u64, worlds: Draw) -> Self {
        let Steps { graph, epidemic } = &steps;
        let chances = |node: NodeId| {
            let infections = graph.out_arcs(node).map(|arc| epidemic.infection_rate * arc.1);
            [1.0 - epidemic.recovery_rates.get(node as usize)].into_iter().chain(infections)
        };
        let block = |block: u64| {
            let all = (0..epidemic.horizon as u64).flat_map(|_| graph.nodes().flat_map(chances));
            let coins = |(at, chance)| toss(chance, worlds.child(block), at, [u64::MAX; WORDS]);
            (0..).zip(all).map(coins).collect()
        };
        let blocks = runs.div_ceil(WORLDS);
        let fits = blocks as f64 * steps.coins() <= MOST_COINS;
        Self { kept: parallel::map(0..if fits { blocks } else { 0 }, block), steps, runs, worlds }
    }

    /// The mean value of the nodes that are infected at the horizon. It means nothing once `must_stop` holds.
    pub(in crate::cascade) fn mean(
        &self,
        seeds: &[NodeId],
        values: &PerNode,
        must_stop: &dyn Fn() -> bool,
    ) -> f64 {
        let mut total = 0.0;
        for block in
            (0..self.runs.div_ceil(WORLDS)).take_while(|_| !self.kept.is_empty() || !must_stop())
        {
            let count = WORLDS.min(self.runs - block * WORLDS);
            let (infected, _) = match self.kept.get(block as usize) {
                Some(kept) => self.steps.run((seeds, count), |at, _, _| kept[at], &|_| false),
                None => self
                    .steps
                    .run_tossing((seeds, count), self.worlds.child(block), &|_| must_stop()),
            };
            let count = |bits: Bits| f64::from(bits.map(u64::count_ones).iter().sum::<u32>());
            let worth = |(node, own)| values.get(node) * count(own);
            total += infected.into_iter().enumerate().map(worth).sum::<f64>();
        }
        total / self.runs as f64
    }
}

impl Steps {
    /// `None` unless the epidemic is SIS in discrete time.
    pub(in crate::cascade) fn new(graph: &Graph, epidemic: &Epidemic) -> Option<Self> {
        (epidemic.is_sis && epidemic.is_discrete)
            .then(|| Self { graph: graph.clone(), epidemic: epidemic.clone() })
    }

    /// The coins of one block.
    pub(in crate::cascade) fn coins(&self) -> f64 {
        self.epidemic.horizon.max(1.0) * (self.graph.node_count() + self.graph.arc_count()) as f64
    }

    /// What one set costs at most on that many runs, in visits to an arc.
    pub(in crate::cascade) fn cost(&self, runs: u64) -> f64 {
        let coins = runs.div_ceil(WORLDS) as f64 * self.coins();
        if coins <= MOST_COINS {
            KEPT_COST * coins
        } else {
            TOSSED_COST * runs.div_ceil(64) as f64 * self.coins()
        }
    }

    /// Whether a block is cheaper than single runs of so many `events` each.
    pub(in crate::cascade) fn beats(&self, events: u64) -> bool {
        events >= LEAST_EVENTS && self.coins() < (WORLDS * events) as f64
    }

    /// Shows each node that is infected at the horizon, and its world, in the first `count` worlds of a `block`. If it
    /// `must_stop` before, it returns false, and shows those that are infected then if it `counts_if_cut`.
    pub(in crate::cascade) fn each_infected(
        &self,
        start: (&[NodeId], u64),
        block: Draw,
        (must_stop, counts_if_cut): (MustStop, bool),
        mut show: impl FnMut(usize, usize),
    ) -> bool {
        let (infected, is_finished) = self.run_tossing(start, block, must_stop);
        for (node, own) in infected.into_iter().enumerate().filter(|_| is_finished || counts_if_cut)
        {
            for (word, mut bits) in own.into_iter().enumerate() {
                while bits != 0 {
                    show(node, 64 * word + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
        }
        is_finished
    }

    fn run_tossing(
        &self,
        start: (&[NodeId], u64),
        block: Draw,
        must_stop: MustStop,
    ) -> (Vec<Bits>, bool) {
        self.run(start, |at, chance, open| toss(chance, block, at, open), must_stop)
    }

    /// Where each node is infected in the end, and whether that is the horizon. A `coin` has a number and a chance, and
    /// counts only where it is open.
    #[inline(always)]
    fn run(
        &self,
        (seeds, count): (&[NodeId], u64),
        coin: impl Fn(usize, f64, Bits) -> Bits,
        must_stop: MustStop,
    ) -> (Vec<Bits>, bool) {
        let Self { graph, epidemic } = self;
        let [mut infected, mut next] = from_fn(|_| vec![NOWHERE; graph.node_count()]);
        let unused = |word| (64 * (word as u64 + 1)).saturating_sub(count);
        let worlds: Bits = from_fn(|word| u64::MAX.unbounded_shr(unused(word).min(64) as u32));
        seeds.iter().for_each(|&seed| infected[seed as usize] = worlds);
        // Groups of nodes that nothing has touched are skipped, so that a small outbreak costs little on a large graph.
        let groups = || {
            (0..graph.node_count())
                .step_by(GROUP)
                .map(|first| first..graph.node_count().min(first + GROUP))
        };
        let coins = |node: usize| 1 + graph.out_degree(node as NodeId);
        let sizes = Vec::from_iter(groups().map(|group| group.map(coins).sum::<usize>()));
        let [mut touched, mut touched_next] = from_fn(|_| vec![false; sizes.len()]);
        seeds.iter().for_each(|&seed| touched[seed as usize / GROUP] = true);
        let (mut first, mut work) = (0, 0);
        for _ in 0..epidemic.horizon as u64 {
            if !touched.contains(&true) {
                break;
            } else if must_stop(work) {
                return (infected, false);
            }
            for ((group, size), &is_touched) in groups().zip(&sizes).zip(&touched) {
                if !is_touched {
                    first += size;
                    continue;
                }
                work += size;
                for node in group {
                    let own = infected[node];
                    if own != NOWHERE {
                        let stays = 1.0 - epidemic.recovery_rates.get(node);
                        pass(own, &mut next[node], |open| coin(first, stays, open));
                        touched_next[node / GROUP] = true;
                        for (at, (end, weight)) in (first + 1..).zip(graph.out_arcs(node as NodeId))
                        {
                            let from = from_fn(|word| own[word] & !infected[end as usize][word]);
                            let chance = epidemic.infection_rate * weight;
                            pass(from, &mut next[end as usize], |open| coin(at, chance, open));
                            touched_next[end as usize / GROUP] = true;
                        }
                    }
                    first += coins(node);
                }
            }
            for (group, _) in groups().zip(&touched).filter(|group| *group.1) {
                infected[group].fill(NOWHERE);
            }
            touched.fill(false);
            (infected, next, touched, touched_next) = (next, infected, touched_next, touched);
        }
        (infected, true)
    }
}

/// Infects a node for the `next` step in those of the worlds `from` in which the `coin` shows heads.
#[inline(always)]
fn pass(from: Bits, next: &mut Bits, coin: impl FnOnce(Bits) -> Bits) {
    let heads = coin(from_fn(|word| from[word] & !next[word]));
    *next = from_fn(|word| next[word] | from[word] & heads[word]);
}

/// Coin number `at` in the `open` worlds of a block. Each compares a random number with the chance, digit by digit,
/// until they differ.
#[inline(always)]
fn toss(chance: f64, block: Draw, at: usize, open: Bits) -> Bits {
    let draw = block.child(at as u64);
    from_fn(|word| {
        let (mut heads, mut open, mut chance, mut digit) = (0, open[word], chance, word as u64);
        while open != 0 && chance > 0.0 {
            let decided = open & draw.child(digit).0;
            chance *= 2.0;
            if chance >= 1.0 {
                (heads, chance) = (heads | decided, chance - 1.0);
            }
            (open, digit) = (open & !decided, digit + WORDS as u64);
        }
        heads
    })
}

#[cfg(test)]
mod tests {
    use im_graph::Direction;
    use proptest::prelude::*;

    use super::*;
    use crate::cascade::draws::Purpose;

    proptest! {
        #[test]
        fn coins_fall_the_same_whether_they_are_kept_or_not(
            pairs in prop::collection::btree_set((0..5_u32, 5..9_u32), 0..16),
            (infection, recovery, steps) in (0.0..1.0, 0.0..1.0, 0..6_u8),
            runs in 1..700_u64,
        ) {
            let graph = Graph::from_edges(Direction::Undirected, 9, pairs)?;
            let epidemic = Epidemic::sis(infection, recovery).discrete(true).horizon(steps.into());
            let mut stepped = Stepped::new(Steps { graph, epidemic }, runs, Draw::root(runs, Purpose::Objective));
            let kept = stepped.mean(&[0, 7], &1.0.into(), &|| false);
            stepped.kept.clear();
            prop_assert_eq!(stepped.mean(&[0, 7], &1.0.into(), &|| false), kept);
        }
    }
}
