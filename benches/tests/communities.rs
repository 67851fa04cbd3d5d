//! The baseline that finds communities and splits a budget over them.

use influmax::prelude::*;
use influmax_benches::{CommunityCelf, Louvain};

/// The pair 0, 1 and the clique 2 to 7.
fn two_groups() -> Graph {
    let clique = (2..8).flat_map(|one| (2..one).map(move |other| (one, other)));
    Graph::from_edges(Direction::Undirected, 8, clique.chain([(0, 1)])).unwrap()
}

fn total(set: &[NodeId]) -> f64 {
    set.iter().map(|&node| f64::from(node)).sum()
}

#[test]
fn each_community_spends_its_share_and_passes_on_the_rest() {
    let graph = two_groups();
    let communities = Louvain::new().run(&graph).unwrap();
    let seeds =
        |budget| CommunityCelf::new(&communities, 1.0, budget).run(&graph, &total).unwrap().seeds;
    assert_eq!(seeds(4.0), [1, 7, 6, 5]);
    // The pair's quarter buys nobody, and completes the clique's second seed.
    assert_eq!(seeds(2.0), [7, 6]);
}

#[test]
fn a_limit_is_kept_and_the_value_is_that_of_the_seeds() {
    let graph = two_groups();
    let split = CommunityCelf::new(&Louvain::new().run(&graph).unwrap(), 1.0, 4.0);
    let found = split.max_evaluations(6).run(&graph, &total).unwrap();
    assert!(found.evaluations <= 6 && found.seeds.len() <= 4);
    assert_eq!(
        (found.stop, found.value, found.guarantee),
        (Stop::WorkLimit, total(&found.seeds), None)
    );
}

#[test]
fn louvain_finds_a_ring_of_cliques_and_its_modularity() {
    let inside = (0..48).flat_map(|u| (u / 6 * 6..u).map(move |v| (u, v)));
    let edges = inside.chain((0..8).map(|clique| (clique * 6, (clique * 6 + 7) % 48)));
    let ring = Graph::from_edges(Direction::Undirected, 48, edges).unwrap();
    let found = Louvain::new().run(&ring).unwrap();
    assert!(found.membership.iter().enumerate().all(|(node, &group)| group as usize == node / 6));
    assert!((found.modularity - (15.0 / 16.0 - 1.0 / 8.0)).abs() < 1e-12);
    let coarse = Louvain::new().resolution(0.05).run(&ring).unwrap();
    assert!(coarse.sizes.len() < 8);
}
