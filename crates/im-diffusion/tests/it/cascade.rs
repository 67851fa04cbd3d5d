//! IC, LT and triggering against exact enumeration of every world.

use im_core::{NodeId, NodeSets, ReverseSampler, SetObjective, Sketch, Stop};
use im_diffusion::{Cascade, Simulate};
use im_graph::generate::BarabasiAlbert;
use im_graph::{Direction, Graph, WeightScheme};
use proptest::prelude::*;
use rand::RngExt;

pub(crate) const NODES: usize = 6;
pub(crate) const RUNS: u64 = 20_000;

/// The ways in which a node's in-arcs can be live, each with its chance.
type Outcomes = Vec<(Vec<NodeId>, f64)>;

pub(crate) fn independent_outcomes(graph: &Graph, node: NodeId) -> Outcomes {
    graph.in_arcs(node).fold(vec![(vec![], 1.0)], |outcomes, (source, p)| {
        let both = |(live, chance): (Vec<NodeId>, f64)| {
            [([&live[..], &[source]].concat(), chance * p), (live, chance * (1.0 - p))]
        };
        outcomes.into_iter().flat_map(both).collect()
    })
}

pub(crate) fn threshold_outcomes(graph: &Graph, node: NodeId) -> Outcomes {
    let nobody = (vec![], 1.0 - graph.in_arcs(node).map(|arc| arc.1).sum::<f64>());
    graph.in_arcs(node).map(|(source, weight)| (vec![source], weight)).chain([nobody]).collect()
}

/// Each node's chance of being reached within `steps`.
pub(crate) fn exact(outcomes: &[Outcomes], seeds: &[NodeId], steps: usize) -> Vec<f64> {
    let mut chances = vec![0.0; NODES];
    for mut code in 0..outcomes.iter().map(Vec::len).product() {
        let digit = |own: &'_ Outcomes| {
            let outcome = own[code % own.len()].clone();
            code /= own.len();
            outcome
        };
        let world: Outcomes = outcomes.iter().map(digit).collect();
        let mut active: Vec<bool> = (0..NODES as NodeId).map(|v| seeds.contains(&v)).collect();
        for _ in 0..steps {
            let hears = |v: usize| active[v] || world[v].0.iter().any(|&u| active[u as usize]);
            active = (0..NODES).map(hears).collect();
        }
        let chance: f64 = world.iter().map(|outcome| outcome.1).product();
        (0..NODES).filter(|&v| active[v]).for_each(|v| chances[v] += chance);
    }
    chances
}

pub(crate) fn small_graph() -> impl Strategy<Value = Graph> {
    let weight = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0, 0.0..0.5];
    let arcs = prop::collection::btree_map((0..6_u32, 0..6_u32), weight, 0..11);
    (arcs, 0..4).prop_map(|(arcs, scheme)| {
        let arcs = arcs.into_iter().map(|((from, to), weight)| (from, to, weight));
        let graph = Graph::from_edges(Direction::Directed, NODES, arcs).unwrap();
        match scheme {
            0 => graph.with_weights(WeightScheme::WeightedCascade, 0).unwrap(),
            1 => graph.with_weights(WeightScheme::Constant(0.2), 0).unwrap(),
            _ => graph,
        }
    })
}

/// Scales each node's in-weights down to a sum of at most 1.
pub(crate) fn normalized(graph: &Graph) -> Graph {
    let total = |node| graph.in_arcs(node).map(|arc| arc.1).sum::<f64>().max(1.0);
    let arcs = graph.arcs().map(|(from, to, weight)| (from, to, weight / total(to)));
    Graph::from_edges(Direction::Directed, graph.node_count(), arcs).unwrap()
}

fn tossing_each_arc(graph: &Graph) -> Cascade {
    let own = graph.clone();
    Cascade::triggering(graph, move |node, rng, flags| {
        flags
            .iter_mut()
            .zip(own.in_arcs(node))
            .for_each(|(flag, arc)| *flag = rng.random_bool(arc.1));
    })
}

pub(crate) fn assert_share(found: f64, chance: f64) {
    let allowed = 5.0 * (chance * (1.0 - chance)).abs().sqrt() / (RUNS as f64).sqrt();
    assert!((found - chance).abs() <= allowed + 2e-4, "{found} is not {chance}");
}

pub(crate) fn covered_share(sets: &NodeSets, seeds: &[NodeId]) -> f64 {
    let covered = sets.iter().filter(|set| set.iter().any(|node| seeds.contains(node)));
    covered.count() as f64 / sets.len() as f64
}

fn network() -> Graph {
    let graph = BarabasiAlbert::new(600).edges_per_node(3).generate().unwrap();
    graph.with_weights(WeightScheme::WeightedCascade, 0).unwrap()
}

pub(crate) fn all_models(graph: &Graph) -> [Cascade; 3] {
    [Cascade::independent(graph), Cascade::linear_threshold(graph), tossing_each_arc(graph)]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(90))]

    #[test]
    fn forward_and_reverse_agree_with_enumeration(
        graph in small_graph(),
        kind in 0..3_usize,
        steps in 0..8_usize,
        values in prop::collection::vec(prop_oneof![Just(0.0), 0.1..3.0], NODES - 1),
    ) {
        let graph = if kind == 1 { normalized(&graph) } else { graph };
        let outcomes = if kind == 1 { threshold_outcomes } else { independent_outcomes };
        let outcomes: Vec<_> = graph.nodes().map(|node| outcomes(&graph, node)).collect();
        let (seeds, values) = ([0, 3], [&values[..], &[1.0]].concat());
        let chances = exact(&outcomes, &seeds, steps);
        let share = chances.iter().zip(&values).map(|(p, v)| p * v).sum::<f64>() / values.iter().sum::<f64>();

        let model = all_models(&graph)[kind].clone().max_steps(steps).node_values(values).runs(RUNS).build()?;
        let estimate = Simulate::new(seeds).runs(RUNS).probabilities(true).run(&model)?;
        estimate.probabilities.iter().zip(&chances).for_each(|(&found, &chance)| assert_share(found, chance));
        assert_share(estimate.value / model.total_value(), share);
        assert_share(model.value(&seeds) / model.total_value(), share);
        let sets = model.sample(1, 0..RUNS, &[], &|| false);
        assert_share(covered_share(&sets, &seeds), share);
    }

    #[test]
    fn samples_that_end_at_sentinels_agree_with_enumeration(
        graph in small_graph(),
        sentinels in prop::sample::subsequence(vec![0, 1, 2], 1..=3),
    ) {
        let outcomes: Vec<_> = graph.nodes().map(|node| independent_outcomes(&graph, node)).collect();
        let model = Cascade::independent(&graph).build()?;
        let sets = model.sample(1, 0..RUNS, &sentinels, &|| false);
        for others in [&[][..], &[3], &[4, 5]] {
            let seeds = [&sentinels[..], others].concat();
            let share = exact(&outcomes, &seeds, NODES).iter().sum::<f64>() / NODES as f64;
            assert_share(covered_share(&sets, &seeds), share);
        }
        for set in sets.iter() {
            prop_assert!(!set[..set.len() - 1].iter().any(|node| sentinels.contains(node)));
            let leads_on = |at: usize| graph.out_arcs(set[at]).any(|(to, p)| p > 0.0 && set[..at].contains(&to));
            prop_assert!((1..set.len()).all(leads_on));
        }
        let mut parts = model.sample(1, 0..77, &sentinels, &|| false);
        parts.append(&model.sample(1, 77..RUNS, &sentinels, &|| false));
        prop_assert_eq!(parts, sets);
    }
}

/// The textbook form of LT, with thresholds, on a graph large enough for both forward kernels.
#[test]
fn linear_threshold_agrees_with_drawn_thresholds() {
    let graph = normalized(&network().with_weights(WeightScheme::Uniform(0.0, 0.3), 1).unwrap());
    let (seeds, mut rng) = ([0, 1, 2, 50], im_core::rng::stream(0, 0));
    let mut run = || {
        let mut left: Vec<f64> = graph.nodes().map(|_| rng.random()).collect();
        seeds.iter().for_each(|&seed| left[seed as usize] = -1.0);
        let (mut active, mut at) = (seeds.to_vec(), 0);
        while let Some(&node) = active.get(at) {
            for (end, weight) in graph.out_arcs(node) {
                if (0.0..weight).contains(&left[end as usize]) {
                    active.push(end);
                }
                left[end as usize] -= weight;
            }
            at += 1;
        }
        active.len() as f64
    };
    let plain = (0..5000).map(|_| run()).sum::<f64>() / 5000.0;
    let model = Cascade::linear_threshold(&graph).build().unwrap();
    let tuned = Simulate::new(seeds).runs(5000).run(&model).unwrap();
    assert!((tuned.value - plain).abs() < 6.0 * tuned.std_error, "{tuned:?} against {plain}");
}

#[test]
fn skipping_agrees_with_tossing_each_arc_at_a_large_hub() {
    let arcs = (1..4000).map(|leaf| (0, leaf, f64::from(leaf % 7) / 10.0));
    let star = Graph::from_edges(Direction::Directed, 4000, arcs).unwrap();
    let model = Cascade::independent(&star).build().unwrap();
    let found = Simulate::new([0]).runs(2000).run(&model).unwrap();
    let variance: f64 = star.arcs().map(|arc| arc.2 * (1.0 - arc.2)).sum();
    assert!((found.value - 1.0 - star.total_weight()).abs() < 4.0 * found.std_error);
    assert!((found.std_error / (variance / 2000.0).sqrt() - 1.0).abs() < 0.1);
}

#[test]
fn additions_share_their_worlds_and_never_lose() {
    for (cascade, steps) in all_models(&network()).into_iter().zip([usize::MAX, usize::MAX, 2]) {
        let model = cascade.runs(40).max_steps(steps).build().unwrap();
        let candidates: Vec<NodeId> = (2..60).collect();
        let (few, more) =
            (model.additions(&[0], &candidates), model.additions(&[0, 1], &candidates));
        for ((&node, few), more) in candidates.iter().zip(few).zip(more) {
            assert_eq!(more, model.value(&[node, 1, 0]));
            let gain = more - model.value(&[0, 1]);
            assert!(0.0 <= gain && gain <= few - model.value(&[0]) + 1e-9);
        }
        assert!(model.value(&[600]).is_nan() && model.additions(&[1], &[1])[0].is_nan());
    }
}

#[test]
fn samples_depend_only_on_their_number() {
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    for cascade in all_models(&network()) {
        let model = cascade.build().unwrap();
        let mut merged = NodeSets::default();
        for range in [0..1, 1..700, 700..2000] {
            merged.append(&model.sample(5, range, &[], &|| false));
        }
        assert_eq!(on(1).install(|| model.sample(5, 0..2000, &[], &|| false)), merged);
        assert_ne!(model.sample(6, 0..2000, &[], &|| false), merged);
        let estimate = || Simulate::new([0, 9]).precision(0.02).run(&model).unwrap();
        let (one, two) = (on(1).install(estimate), on(2).install(estimate));
        assert_eq!((one.value, one.runs, one.stop), (two.value, two.runs, Stop::Converged));
    }
}

/// The set objective always searches, while a long estimate is sliced.
#[test]
fn sliced_runs_agree_with_searched_ones() {
    for (cascade, steps) in
        all_models(&network()).into_iter().take(2).flat_map(|c| [(c.clone(), 3), (c, 999)])
    {
        let model = cascade.max_steps(steps).runs(RUNS).build().unwrap();
        let sliced = Simulate::new([0, 1, 2, 70]).runs(RUNS).run(&model).unwrap();
        assert!((sliced.value - model.value(&[0, 1, 2, 70])).abs() < 6.0 * sliced.std_error);
    }
}

#[test]
fn a_trace_tells_the_story_of_its_run() {
    let graph = network();
    for cascade in all_models(&graph) {
        let (model, simulate) =
            (cascade.max_steps(3).build().unwrap(), Simulate::new([0, 4]).runs(5));
        let traces: Vec<_> = (0..5).map(|run| simulate.trace(&model, run).unwrap()).collect();
        assert_eq!(traces.concat().len() as f64 / 5.0, simulate.run(&model).unwrap().value);
        for event in &traces[0][2..] {
            let cause = traces[0].iter().find(|cause| Some(cause.node) == event.by).unwrap();
            assert!(graph.out_neighbors(cause.node).contains(&event.node));
            assert!(event.step == cause.step + 1 && event.step <= 3);
        }
    }
}

#[test]
fn certain_and_impossible_arcs_are_exact() {
    let arcs = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 0.0), (3, 4, 1.0)];
    for cascade in all_models(&Graph::from_edges(Direction::Directed, 5, arcs).unwrap()) {
        let found = Simulate::new([0]).run(&cascade.build().unwrap()).unwrap();
        assert_eq!((found.value, found.std_error), (3.0, 0.0));
    }
}

#[test]
fn bad_input_is_named() {
    let graph = |weight| {
        Graph::builder(Direction::Directed).build([("a", "c", 0.5), ("b", "c", weight)]).unwrap()
    };
    let refusal = |cascade: Cascade| cascade.build().unwrap_err().to_string();
    assert!(refusal(Cascade::independent(&graph(1.5))).contains(r#""b" -> "c" is 1.5"#));
    let excess = refusal(Cascade::linear_threshold(&graph(0.6)));
    assert!(excess.contains(r#""c""#) && excess.contains("wc"));
    assert!(refusal(Cascade::independent(&graph(0.5)).node_values(0.0)).contains("node values"));
    let rounded = Cascade::linear_threshold(&graph(0.50002)).build().unwrap();
    assert_eq!(Simulate::new([0, 2]).run(&rounded).unwrap().value, 3.0);
    assert!(Simulate::new([0, 0]).run(&rounded).is_err());
    assert!(Simulate::new([0]).precision(f64::NAN).run(&rounded).is_err());
}

/// The mean weight that `seeds` meet in a sketch of `RUNS` worlds.
pub(crate) fn sketched_spread(sketch: &Sketch, seeds: &[NodeId]) -> f64 {
    let sets = sketch.sets.iter().zip(&sketch.weights);
    let shared =
        sets.filter(|(set, _)| set.iter().any(|node| seeds.contains(node))).map(|entry| entry.1);
    (shared.sum::<f64>() + seeds.iter().map(|&seed| sketch.alone[seed as usize]).sum::<f64>())
        / RUNS as f64
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn sketches_agree_with_enumeration(
        graph in small_graph(),
        is_symmetric: bool,
        seeds in prop::sample::subsequence(Vec::from_iter(0..6), 1..4),
        sentinels in 0..2_usize,
        values in prop::array::uniform6(0.1..2.0),
    ) {
        let edges = graph.arcs().filter(|arc| arc.0 < arc.1).take(6);
        let graph = if is_symmetric { Graph::from_edges(Direction::Undirected, NODES, edges).unwrap() } else { graph.clone() };
        let outcomes: Vec<_> = graph.nodes().map(|node| independent_outcomes(&graph, node)).collect();
        let expected: f64 = exact(&outcomes, &seeds, NODES).iter().zip(values).map(|(chance, value)| chance * value).sum();
        let model = Cascade::independent(&graph).node_values(values).build().unwrap();
        let sketch = model.sketch(1, 0..RUNS, &seeds[..sentinels]).unwrap();
        let total: f64 = values.iter().sum();
        prop_assert!((sketched_spread(&sketch, &seeds) - expected).abs() < 2.0 * total / (RUNS as f64).sqrt());
        prop_assert!((sketched_spread(&sketch, &[0, 1, 2, 3, 4, 5]) - total).abs() < 1e-6);
        let (forwards, _) = model.sketch_from(&seeds, (1, 0..RUNS), &|| false).unwrap();
        prop_assert!((sketched_spread(&forwards, &seeds) - expected).abs() < 2.0 * total / (RUNS as f64).sqrt());
    }
}

#[test]
fn a_giant_component_is_listed_once_in_a_world() {
    // A ring of 400 with a leaf on each node.
    let arcs = (0..400).flat_map(|node| [(node, (node + 1) % 400, 1.0), (node, 400 + node, 1.0)]);
    let graph = Graph::from_edges(Direction::Directed, 800, arcs).unwrap();
    let sketch = Cascade::independent(&graph).build().unwrap().sketch(0, 0..1, &[]).unwrap();
    assert_eq!((sketch.sets.members().len(), &sketch.weights[..]), (400, &[800.0][..]));
    assert!(
        Cascade::independent(&graph).max_steps(9).build().unwrap().sketch(0, 0..1, &[]).is_none()
    );
}

#[test]
fn a_sample_ends_at_its_first_sentinel_and_is_otherwise_the_same() {
    let sentinels = [0, 7];
    let viral =
        Cascade::independent(&network().with_weights(WeightScheme::Constant(0.4), 0).unwrap());
    let [_, threshold, triggering] = all_models(&network());
    // Without a deadline IC tosses the sentinels' arcs early, and only its distribution is the same.
    for cascade in [threshold, triggering, viral.max_steps(2)] {
        let model = cascade.build().unwrap();
        let cut = |set: &[NodeId]| {
            set[..set
                .iter()
                .position(|node| sentinels.contains(node))
                .map_or(set.len(), |end| end + 1)]
                .to_vec()
        };
        assert_eq!(
            model.sample(3, 0..900, &sentinels, &|| false),
            model.sample(3, 0..900, &[], &|| false).iter().map(cut).collect()
        );
    }
}

#[test]
fn a_spread_comes_from_runs_that_no_optimizer_sees() {
    let path = Graph::from_edges(Direction::Directed, 3, [(0, 1, 0.5), (1, 2, 0.5)]).unwrap();
    let model = Cascade::independent(&path).runs(20_000).build().unwrap();
    let spread = model.spread(&[0]).unwrap();
    assert!((spread - 1.75).abs() < 0.03 && spread != model.value(&[0]));
    assert!(model.spread(&[0, 0]).is_err() && model.spread(&[3]).is_err());
}
