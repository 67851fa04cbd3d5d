//! Storage, conversions, centralities and heuristics against naive code.

use im_graph::centrality::{collective_influence, core_numbers, katz, pagerank};
use im_graph::petgraph::algo::{connected_components, dijkstra};
use im_graph::{
    Direction, EdgeList, Graph, Heuristic, Labels, NodeId, Repeats, WeightScheme, components,
};
use proptest::prelude::*;

const NODES: usize = 20;

fn graphs() -> impl Strategy<Value = Graph> {
    let end = 0..NODES as NodeId;
    let schemes = vec![
        WeightScheme::Constant(0.5),
        WeightScheme::WeightedCascade,
        WeightScheme::Uniform(0.1, 1.0),
    ];
    let directions = vec![Direction::Directed, Direction::Undirected];
    (
        prop::collection::vec((end.clone(), end), 0..60),
        prop::sample::select(directions),
        prop::sample::select(schemes),
    )
        .prop_map(|(edges, direction, scheme)| {
            Graph::from_edges(direction, NODES, edges).unwrap().with_weights(scheme, 0).unwrap()
        })
}

/// The graph with `gone` cut off from everybody.
fn without(graph: &Graph, gone: &[NodeId]) -> Graph {
    let kept = graph.arcs().filter(|(u, v, _)| !gone.contains(u) && !gone.contains(v));
    Graph::from_edges(Direction::Directed, NODES, kept).unwrap()
}

/// Picks five seeds, scoring every node from scratch each time.
fn pick_naively<S: PartialOrd>(score: impl Fn(&[NodeId], NodeId) -> S) -> Vec<NodeId> {
    let mut seeds = Vec::new();
    for _ in 0..5 {
        let free = (0..NODES as NodeId).filter(|node| !seeds.contains(node));
        let best = free.reduce(|a, b| if score(&seeds, b) > score(&seeds, a) { b } else { a });
        seeds.extend(best);
    }
    seeds
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn in_arcs_mirror_out_arcs(graph in graphs()) {
        let reversed = graph.reversed();
        for node in graph.nodes() {
            let into = graph.arcs().filter(|arc| arc.1 == node).map(|(from, _, w)| (from, w));
            prop_assert!(graph.in_arcs(node).eq(into));
            prop_assert!(graph.in_arcs(node).eq(reversed.out_arcs(node)));
            prop_assert!(graph.out_arcs(node).eq(reversed.in_arcs(node)));
        }
        prop_assert_eq!(graph.is_symmetric(), graph == reversed);
    }

    #[test]
    fn conversions_round_trip(graph in graphs()) {
        prop_assert_eq!(&Graph::from_petgraph(&graph.to_petgraph(), |&w| Some(w)).unwrap(), &graph);
        prop_assert_eq!(&Graph::from_sprs(graph.to_sprs().to_csc().view()).unwrap(), &graph);
    }

    #[test]
    fn components_match_petgraph(graph in graphs()) {
        let (membership, sizes) = components(&graph);
        let of = |node: NodeId| membership[node as usize];
        prop_assert_eq!(sizes.len(), connected_components(&graph.to_petgraph()));
        prop_assert!(graph.arcs().all(|(from, to, _)| of(from) == of(to)));
        let members = |component| Vec::from_iter(graph.nodes().filter(|&node| of(node) == component));
        let all = Vec::from_iter((0..sizes.len() as u32).map(members));
        prop_assert!(all.is_sorted() && all.iter().map(Vec::len).eq(sizes));
    }

    #[test]
    fn arcs_in_order_give_the_graph_that_they_give_in_any(
        arcs in prop::collection::btree_map((0..NODES as NodeId, 0..NODES as NodeId), 0.0..1.0, 2..60),
        keep_self_loops: bool,
    ) {
        let read = |arcs: Vec<(&(NodeId, NodeId), &f64)>| {
            let (pairs, weights): (Vec<_>, Vec<f64>) = arcs.into_iter().map(|(&pair, &weight)| (pair, weight)).unzip();
            let edges = EdgeList { labels: Labels::numbered(NODES), pairs, weights };
            edges.into_graph(Direction::Directed, Repeats::Equal, keep_self_loops).unwrap()
        };
        prop_assert_eq!(read(arcs.iter().collect()), read(arcs.iter().rev().collect()));
    }

    #[test]
    fn cores_match_repeated_pruning(graph in graphs()) {
        let cores = core_numbers(&graph);
        for k in 1..8 {
            let mut gone = Vec::new();
            for _ in 0..NODES {
                let rest = without(&graph, &gone);
                gone = rest.nodes().filter(|&node| rest.out_degree(node) < k).collect();
            }
            prop_assert!(graph.nodes().filter(|&node| cores[node as usize] < k).eq(gone));
        }
    }

    #[test]
    fn katz_and_pagerank_solve_their_equations(graph in graphs()) {
        let scores = katz(&graph, 0.05).unwrap();
        let ranks = pagerank(&graph, None).unwrap();
        let attention = |node| graph.in_arcs(node).map(|arc| arc.1).sum::<f64>();
        let deaf: f64 = graph.nodes().filter(|&v| graph.in_degree(v) == 0).map(|v| ranks[v as usize]).sum();
        for node in graph.nodes() {
            let walks: f64 = graph.out_arcs(node).map(|(v, w)| 0.05 * w * (1.0 + scores[v as usize])).sum();
            prop_assert!((scores[node as usize] - walks).abs() < 1e-10);
            let passed: f64 = graph.out_arcs(node).map(|(v, w)| ranks[v as usize] * w / attention(v)).sum();
            let rank = 0.85 * passed + (0.15 + 0.85 * deaf) / NODES as f64;
            prop_assert!((ranks[node as usize] - rank).abs() < 1e-10);
        }
        prop_assert!(katz(&graph, None).unwrap().iter().all(|score| score.is_finite()));
    }

    #[test]
    fn collective_influence_matches_shortest_paths(graph in graphs(), radius in 0..4_usize) {
        let excess = |node| graph.out_degree(node).saturating_sub(1) as f64;
        let other = graph.to_petgraph();
        for (node, score) in graph.nodes().zip(collective_influence(&graph, radius)) {
            let distances = dijkstra(&other, node.into(), None, |_| 1);
            let shell = distances.iter().filter(|&(_, &d)| d == radius);
            prop_assert_eq!(score, excess(node) * shell.map(|(v, _)| excess(v.index() as NodeId)).sum::<f64>());
        }
        let expected = pick_naively(|seeds, node| {
            let rest = without(&graph, seeds);
            (collective_influence(&rest, radius)[node as usize], rest.out_degree(node))
        });
        prop_assert_eq!(Heuristic::CollectiveInfluence { radius }.pick(&graph, 5).unwrap(), expected);
    }

    #[test]
    fn discounts_match_their_formulas(edges in prop::collection::vec((0..20_u32, 0..20_u32), 0..60)) {
        let graph = Graph::from_edges(Direction::Undirected, NODES, edges).unwrap();
        let d_and_t = |seeds: &[NodeId], node| {
            let neighbors = graph.out_neighbors(node);
            (neighbors.len() as f64, neighbors.iter().filter(|v| seeds.contains(v)).count() as f64)
        };
        let by = |score: fn(f64, f64) -> f64| pick_naively(|seeds, node| {
            let (d, t) = d_and_t(seeds, node);
            score(d, t)
        });
        prop_assert_eq!(Heuristic::Degree.pick(&graph, 5).unwrap(), by(|d, _| d));
        prop_assert_eq!(Heuristic::SingleDiscount.pick(&graph, 5).unwrap(), by(|d, t| d - t));
        let picked = Heuristic::DegreeDiscount { probability: 0.25 }.pick(&graph, 5).unwrap();
        prop_assert_eq!(picked, by(|d, t| d - 2.0 * t - (d - t) * t * 0.25));
    }
}

#[test]
fn katz_refuses_a_divergent_attenuation() {
    let triangle = Graph::from_edges(Direction::Undirected, 3, [(0, 1), (1, 2), (2, 0)]).unwrap();
    for attenuation in [0.5, 1.0] {
        let message = katz(&triangle, attenuation).unwrap_err().to_string();
        assert!(message.contains("spectral radius is about 2.0000"), "{message}");
    }
}

#[test]
fn bad_edges_and_labels_are_named() {
    let message = |edge: (NodeId, NodeId, f64)| {
        Graph::from_edges(Direction::Directed, 2, [edge]).unwrap_err().to_string()
    };
    assert!(message((0, 2, 1.0)).contains("node 2 in the edges does not exist"));
    assert!(message((0, 1, -1.0)).contains("\"0\" -> \"1\" is -1"));
    assert!(message((0, 1, f64::NAN)).contains("is NaN"));
    let graph = Graph::builder(Direction::Directed).build([("a", "b")]).unwrap();
    assert_eq!(graph.nodes_of(["b", "a"]).unwrap(), [1, 0]);
    assert!(graph.nodes_of(["c"]).is_err() && graph.nodes_of(["a", "a"]).is_err());
}

#[test]
fn the_holes_of_a_stable_graph_are_no_nodes() {
    let mut own = im_graph::petgraph::stable_graph::StableDiGraph::<(), f64>::from_edges([
        (0, 1, 0.1),
        (4, 0, 0.2),
        (2, 4, 0.3),
        (2, 5, 0.4),
    ]);
    own.retain_nodes(|_, node| node.index() % 2 == 0);
    let graph = Graph::from_petgraph(&own, |&weight| Some(weight)).unwrap();
    assert!(graph.labels().iter().eq(["0", "2", "4"]));
    assert!(graph.arcs().eq([(1, 2, 0.3), (2, 0, 0.2)]));
    assert!(Graph::petgraph_nodes(&own).into_iter().eq(own.node_indices()));
}

#[test]
fn a_matrix_may_be_a_view_borrowed_or_owned() {
    let graph = Graph::from_edges(Direction::Directed, 3, [(0, 1, 0.5), (2, 0, 0.25)]).unwrap();
    let matrix = graph.to_sprs();
    assert_eq!(Graph::from_sprs(matrix.view()).unwrap(), graph);
    assert_eq!(Graph::from_sprs(&matrix).unwrap(), graph);
    assert_eq!(Graph::from_sprs(matrix.to_csc()).unwrap(), graph);
}
