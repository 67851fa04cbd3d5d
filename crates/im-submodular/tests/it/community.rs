//! The split of a budget over communities.

use im_core::Stop;
use im_graph::{Direction, Graph, Louvain, NodeId};
use im_submodular::CommunityCelf;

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
