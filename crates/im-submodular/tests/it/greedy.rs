//! Plain greedy on objectives whose answer is known.

use im_core::Stop;
use im_graph::generate::BlockModel;
use im_graph::{Graph, NodeId};
use im_submodular::Greedy;

fn nodes(count: usize) -> Graph {
    BlockModel::erdos_renyi(count, None).unwrap().generate().unwrap()
}

#[test]
fn follows_marginal_gains_and_not_sizes() {
    let topics = [0b0001111_u32, 0b0000111, 0b0110000, 0b1000000];
    let covered = |set: &[NodeId]| {
        f64::from(set.iter().fold(0, |all, &node| all | topics[node as usize]).count_ones())
    };
    let found = Greedy::new(3).run(&nodes(4), &covered).unwrap();
    assert_eq!((found.seeds, found.evaluations), (vec![0, 2, 3], 4 + 3 + 2));
    assert_eq!(found.trace.iter().map(|point| point.value).collect::<Vec<_>>(), [4.0, 6.0, 7.0]);
}

#[test]
fn zero_gains_still_give_distinct_seeds() {
    let found =
        Greedy::new(3).candidates([7, 2, 5, 1]).run(&nodes(9), &|_: &[NodeId]| 0.0).unwrap();
    assert_eq!((found.seeds, found.stop), (vec![7, 2, 5], Stop::Complete));
}

#[test]
fn a_limit_fills_the_set_from_the_latest_gains() {
    let total = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>());
    let found = Greedy::new(3).max_evaluations(25).run(&nodes(20), &total).unwrap();
    assert_eq!((found.seeds, found.value), (vec![19, 18, 17], 54.0));
    assert_eq!((found.evaluations, found.stop), (25, Stop::WorkLimit));
}
