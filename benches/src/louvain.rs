//! Communities by the Louvain method.

use anyhow::Result;
use influmax::core::{check, rng};
use influmax::graph::Graph;
use rand::seq::SliceRandom;

/// A pass over the nodes must gain this much modularity to earn another.
const LEAST_GAIN: f64 = 1e-7;

/// Finds communities of high modularity, after Blondel, Guillaume, Lambiotte and Lefebvre, ["Fast
/// unfolding of communities in large networks"](https://doi.org/10.1088/1742-5468/2008/10/P10008).
///
/// Modularity is `Σ (w/W − γ·(d/W)²)` over the communities, with `w` the weight of the arcs inside
/// one, `d` its nodes' degrees and `W` the total weight. The direction of arcs is ignored. Nodes move
/// to the best neighbouring community until none gains; then each community becomes a node, and the
/// same repeats. A pass takes time linear in the arcs. There is no guarantee of the maximum.
#[derive(Debug, Clone)]
#[must_use]
pub struct Louvain {
    resolution: f64,
    rng_seed: u64,
}

/// A partition of the nodes, numbered in order of each part's lowest node.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Communities {
    /// The community of each node.
    pub membership: Vec<u32>,
    /// The number of nodes in each community.
    pub sizes: Vec<usize>,
    /// The partition's modularity.
    pub modularity: f64,
}

impl Default for Louvain {
    fn default() -> Self {
        Self { resolution: 1.0, rng_seed: 0 }
    }
}

impl Louvain {
    /// The method with its defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The resolution γ, above 0. More gives smaller communities. The default is 1.
    pub fn resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// Determines the order in which nodes move. The default is 0.
    pub fn rng_seed(self, rng_seed: u64) -> Self {
        Self { rng_seed, ..self }
    }

    /// Finds the communities.
    ///
    /// # Errors
    /// If the resolution is out of range, or the weights overflow.
    pub fn run(&self, graph: &Graph) -> Result<Communities> {
        check::positive("resolution", self.resolution)?;
        let total = graph.total_weight();
        check::finite("the total weight", total)?;
        let share = |(end, weight): (u32, f64)| (end, weight / total / 2.0);
        let ties = |node| {
            graph.out_arcs(node).chain(graph.in_arcs(node)).filter(|arc| arc.1 > 0.0).map(share)
        };
        let mut level: Level = graph.nodes().map(|node| merged(ties(node).collect())).collect();
        let mut membership: Vec<u32> = graph.nodes().collect();
        let mut rng = rng::stream(self.rng_seed, 0);
        loop {
            let mut homes = self.settle(&level, &mut rng);
            let count = renumber(&mut homes);
            if count == level.len() {
                break;
            }
            membership.iter_mut().for_each(|group| *group = homes[*group as usize]);
            let mut coarse = vec![Vec::new(); count];
            for (ties, &home) in level.into_iter().zip(&homes) {
                let moved = ties.into_iter().map(|(end, weight)| (homes[end as usize], weight));
                coarse[home as usize].extend(moved);
            }
            level = coarse.into_iter().map(merged).collect();
        }
        let mut sizes = vec![0; level.len()];
        membership.iter().for_each(|&group| sizes[group as usize] += 1);
        let term = |(group, ties): (u32, &Ties)| {
            let inside = ties.iter().find(|tie| tie.0 == group).map_or(0.0, |tie| tie.1);
            inside - self.resolution * degree(ties).powi(2)
        };
        Ok(Communities { membership, sizes, modularity: (0..).zip(&level).map(term).sum() })
    }

    /// Moves single nodes while that pays, and returns each one's community.
    fn settle(&self, level: &Level, rng: &mut rng::Stream) -> Vec<u32> {
        let mut homes: Vec<u32> = (0..level.len() as u32).collect();
        let mut order = homes.clone();
        order.shuffle(rng);
        let mut volumes: Vec<f64> = level.iter().map(degree).collect();
        let (mut pulls, mut near) = (vec![0.0; level.len()], Vec::new());
        loop {
            let mut gained = 0.0;
            for &node in &order {
                let (ties, old) = (&level[node as usize], homes[node as usize] as usize);
                for &(end, weight) in ties.iter().filter(|tie| tie.0 != node) {
                    near.push(homes[end as usize] as usize);
                    pulls[homes[end as usize] as usize] += weight;
                }
                let own = degree(ties);
                volumes[old] -= own;
                let gain = |home: usize| pulls[home] - self.resolution * own * volumes[home];
                let better = |best, &home| if gain(home) > gain(best) { home } else { best };
                let new = near.iter().fold(old, better);
                gained += 2.0 * (gain(new) - gain(old));
                volumes[new] += own;
                homes[node as usize] = new as u32;
                near.drain(..).for_each(|home| pulls[home] = 0.0);
            }
            if gained < LEAST_GAIN {
                return homes;
            }
        }
    }
}

/// A node's neighbours, each with its share of the total weight.
type Ties = Vec<(u32, f64)>;
type Level = Vec<Ties>;

fn degree(ties: &Ties) -> f64 {
    ties.iter().map(|tie| tie.1).sum()
}

fn merged(mut ties: Ties) -> Ties {
    ties.sort_by_key(|tie| tie.0);
    ties.chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|tie| tie.1).sum()))
        .collect()
}

/// Numbers the groups in order of first appearance, and returns how many there are.
fn renumber(groups: &mut [u32]) -> usize {
    let (mut numbers, mut count) = (vec![None; groups.len()], 0);
    for group in groups {
        *group = *numbers[*group as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    count as usize
}
