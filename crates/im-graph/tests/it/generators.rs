//! The generators against the statistics that define them.

use im_graph::Graph;
use im_graph::centrality::degree;
use im_graph::generate::{BarabasiAlbert, BlockModel, Lfr, WattsStrogatz};

fn mean_degree(graph: &Graph) -> f64 {
    graph.arc_count() as f64 / graph.node_count() as f64
}

fn crossing_share(graph: &Graph, group: impl Fn(u32) -> u32) -> f64 {
    graph.arcs().filter(|&(u, v, _)| group(u) != group(v)).count() as f64 / graph.arc_count() as f64
}

fn with_defaults(nodes: usize, rng_seed: u64) -> [Graph; 5] {
    [
        Lfr::new(nodes).rng_seed(rng_seed).generate(),
        BarabasiAlbert::new(nodes).rng_seed(rng_seed).generate(),
        BlockModel::erdos_renyi(nodes, None).unwrap().rng_seed(rng_seed).generate(),
        BlockModel::new([nodes / 2, nodes - nodes / 2]).rng_seed(rng_seed).generate(),
        WattsStrogatz::new(nodes).rng_seed(rng_seed).generate(),
    ]
    .map(Result::unwrap)
}

#[test]
fn defaults_are_seeded_and_have_degree_ten() {
    assert_eq!(with_defaults(5000, 1), with_defaults(5000, 1));
    for (graph, other) in with_defaults(5000, 1).iter().zip(with_defaults(5000, 2)) {
        assert!(graph.is_symmetric() && *graph != other);
        assert!((mean_degree(graph) - 10.0).abs() < 0.4, "{}", mean_degree(graph));
    }
}

#[test]
fn defaults_work_at_every_small_size() {
    for nodes in 4..60 {
        assert!(with_defaults(nodes, 0).iter().all(|graph| graph.node_count() == nodes));
    }
}

#[test]
fn edge_counts_are_exact_where_the_model_fixes_them() {
    let arcs = |graph: Result<Graph, _>| graph.map(|graph| graph.arc_count()).unwrap();
    assert_eq!(arcs(BarabasiAlbert::new(100).edges_per_node(3).generate()), 2 * 3 * 97);
    assert_eq!(arcs(WattsStrogatz::new(100).degree(6).rewiring(1.0).generate()), 600);
    assert_eq!(arcs(WattsStrogatz::new(7).degree(6).rewiring(1.0).generate()), 42);
    assert_eq!(arcs(BlockModel::erdos_renyi(30, 1.0).unwrap().generate()), 30 * 29);
    assert_eq!(arcs(BlockModel::erdos_renyi(30, 0.0).unwrap().generate()), 0);
    assert_eq!(arcs(BlockModel::new([3, 4]).within(0.0).between(1.0).generate()), 24);
}

#[test]
fn preferential_attachment_has_its_known_share_of_least_degrees() {
    // The limit is 2 / (m + 2).
    let graph = BarabasiAlbert::new(20_000).edges_per_node(2).generate().unwrap();
    let share = degree(&graph).iter().filter(|&&d| d == 2).count() as f64 / 20_000.0;
    assert!((share - 0.5).abs() < 0.02, "{share}");
}

#[test]
fn communities_are_as_mixed_as_asked() {
    for mixing in [0.1, 0.5] {
        let lfr = Lfr::new(5000).mixing(mixing).max_degree(100).community_sizes(30, 200);
        let (graph, community) = lfr.generate_planted().unwrap();
        assert!((crossing_share(&graph, |node| community[node as usize]) - mixing).abs() < 0.015);
        assert!((80..=100).contains(degree(&graph).iter().max().unwrap()));
    }
    let blocks = BlockModel::new([1000; 4]).generate().unwrap();
    assert!((crossing_share(&blocks, |node| node / 1000) - 0.2).abs() < 0.015);
}

#[test]
fn bad_options_are_named() {
    let cases = [
        (Lfr::new(100).mixing(1.5).generate(), "mixing is 1.5"),
        (Lfr::new(100).mean_degree(50.0).max_degree(20).generate(), "mean_degree is 50"),
        (BarabasiAlbert::new(5).edges_per_node(5).generate(), "edges_per_node is 5"),
        (BlockModel::erdos_renyi(0, None).unwrap().generate(), "nodes is 0"),
        (BlockModel::erdos_renyi(1_000_000, 0.5).unwrap().generate(), "more than a graph can hold"),
        (WattsStrogatz::new(10).degree(3).generate(), "even"),
    ];
    for (result, cause) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
