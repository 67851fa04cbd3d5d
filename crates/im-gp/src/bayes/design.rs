//! The sets to try before the model has anything to go on.
//!
//! Nothing says yet whether seeds pay off apart or together, so the design has both: the single-discount
//! set, groups that share an audience in each of the graph's main regions, mixtures of two such groups,
//! and random sets of well-connected nodes.

use std::cmp::Reverse;

use im_core::NodeId;
use im_core::rng::Stream;
use im_graph::{Graph, Heuristic, SharedAudience};
use itertools::Itertools;
use rand::RngExt;
use rand::seq::index;

use super::overlaps::Overlaps;

/// Each of the highest degrees brings this many fellows into the pool.
const FELLOWS: usize = 3;

/// The `size` nodes of `allowed` to propose from, with single discount's `k` seeds first.
pub(super) fn pool(
    graph: &Graph,
    mut allowed: Vec<NodeId>,
    k: usize,
    size: usize,
) -> Result<Vec<NodeId>, im_graph::Error> {
    let first = Heuristic::SingleDiscount.pick_among(graph, k, &allowed)?;
    let mut is_allowed = vec![false; graph.node_count()];
    allowed.iter().for_each(|&node| is_allowed[node as usize] = true);
    allowed.sort_by_key(|&node| (Reverse(graph.out_degree(node)), node));
    let (hubs, mut audience) =
        (&allowed[..allowed.len().min(size / 4)], SharedAudience::new(graph));
    let fellows = hubs
        .iter()
        .flat_map(|&hub| audience.top(&[hub], FELLOWS, |node| is_allowed[node as usize]));
    Ok(first
        .iter()
        .chain(hubs)
        .copied()
        .chain(fellows)
        .chain(allowed.iter().copied())
        .unique()
        .take(size)
        .collect())
}

/// The pool is the first `pool` places, and single discount's seeds lead it.
pub(super) fn initial_sets(
    overlaps: &Overlaps,
    pool: usize,
    k: usize,
    count: usize,
    rng: &mut Stream,
) -> Vec<Vec<usize>> {
    let centres = centres(overlaps, pool, count.div_ceil(3).min(pool));
    let grow = |set: &mut Vec<usize>, centre: usize, size: usize| {
        let mut pull: Vec<f64> = (0..pool).map(|place| overlaps.with(place, &[centre])).collect();
        while set.len() < size {
            let outside = (0..pool).rev().filter(|place| !set.contains(place));
            let Some(next) = outside.max_by(|&a, &b| pull[a].total_cmp(&pull[b])) else { break };
            pull.iter_mut()
                .enumerate()
                .for_each(|(place, sum)| *sum += overlaps.with(place, &[next]));
            set.push(next);
        }
    };
    let design = |at: usize| {
        let mut set = Vec::new();
        match at % 3 {
            _ if at == 0 => set.extend(0..k),
            0 => set.extend(index::sample(rng, pool.min(4 * k), k)),
            1 => grow(&mut set, centres[at / 3 % centres.len()], k),
            _ => {
                for size in [k / 2, k] {
                    grow(&mut set, centres[rng.random_range(0..centres.len())], size);
                }
            }
        }
        set
    };
    (0..count).map(design).collect()
}

/// Nodes with large footprints, each as unlike the earlier ones as can be.
fn centres(overlaps: &Overlaps, pool: usize, count: usize) -> Vec<usize> {
    let mut centres = Vec::new();
    for _ in 0..count {
        let novelty = |&place: &usize| {
            let shared = centres.iter().map(|&centre| overlaps.with(place, &[centre]));
            overlaps.with(place, &[place]) - shared.fold(0.0, f64::max)
        };
        centres.extend((0..pool).rev().max_by(|a, b| novelty(a).total_cmp(&novelty(b))));
    }
    centres
}
