//! Sentinels and whole worlds, on graphs with a giant component whose spreads are known exactly.

use im_core::{NodeId, Selection, Stop, rng};
use im_diffusion::{Cascade, CascadeModel};
use im_graph::{Direction, Graph};
use im_submodular::{Opim, Samples};
use proptest::prelude::*;
use rand::RngExt;

const CANDIDATES: NodeId = 8;

/// Candidates, each with a few uncertain arcs to groups. A group is a star of certain arcs.
struct Groups {
    sizes: Vec<NodeId>,
    arcs: Vec<(NodeId, usize, f64)>,
    direction: Direction,
}

impl Groups {
    fn random(rng_seed: u64, direction: Direction) -> Self {
        let rng = &mut rng::stream(rng_seed, 0);
        let mut sizes: Vec<NodeId> = (0..6).map(|_| rng.random_range(2..60)).collect();
        sizes[0] = 400;
        sizes[1] = if rng.random() { 350 } else { sizes[1] };
        let mut arcs = vec![(0, 0, 1.0)];
        for candidate in 1..CANDIDATES {
            arcs.push((candidate, rng.random_range(1..6), rng.random_range(0.1..1.0)));
            if rng.random_bool(0.3) {
                arcs.push((candidate, 0, rng.random_range(0.1..0.9)));
            }
        }
        Self { sizes, arcs, direction }
    }

    fn graph(&self) -> Graph {
        let centre = |group: usize| CANDIDATES + self.sizes[..group].iter().sum::<NodeId>();
        let mut edges: Vec<_> =
            self.arcs.iter().map(|&(from, group, chance)| (from, centre(group), chance)).collect();
        for (group, &size) in self.sizes.iter().enumerate() {
            let hub = centre(group);
            edges.extend((1..size).map(|leaf| (hub, hub + leaf, 1.0)));
            if self.direction == Direction::Directed {
                edges.extend((1..size).map(|leaf| (hub + leaf, hub, 1.0)));
            }
        }
        Graph::from_edges(self.direction, centre(self.sizes.len()) as usize, edges).unwrap()
    }

    /// The spread of the candidates in a bit mask, over all outcomes of the uncertain arcs.
    fn spread(&self, seeds: u32) -> f64 {
        let outcome = |live: u32| {
            let (mut chance, mut candidates, mut groups) = (1.0, seeds, 0_u32);
            for (at, arc) in self.arcs.iter().enumerate() {
                chance *= if live >> at & 1 == 1 { arc.2 } else { 1.0 - arc.2 };
            }
            let mut before = None;
            while before.replace((candidates, groups)) != Some((candidates, groups)) {
                for (_, &(from, group, _)) in
                    self.arcs.iter().enumerate().filter(|(at, _)| live >> at & 1 == 1)
                {
                    groups |= (candidates >> from & 1) << group;
                    if self.direction == Direction::Undirected {
                        candidates |= (groups >> group & 1) << from;
                    }
                }
            }
            let reached =
                self.sizes.iter().enumerate().map(|(group, size)| size * (groups >> group & 1));
            chance * f64::from(candidates.count_ones() + reached.sum::<u32>())
        };
        (0..1 << self.arcs.len()).map(outcome).sum()
    }

    fn check(&self, found: &Selection, allowed: impl Fn(u32) -> bool) {
        let mask = |seeds: &[NodeId]| seeds.iter().fold(0, |mask, seed| mask | 1 << seed);
        let sets = (0..1 << CANDIDATES).filter(|&set| allowed(set));
        let best = sets.map(|set| self.spread(set)).fold(0.0, f64::max);
        let spread = self.spread(mask(&found.seeds));
        let is_short =
            matches!(found.stop, Stop::Stalled | Stop::WorkLimit) && found.guarantee < Some(0.95);
        assert!(
            allowed(mask(&found.seeds)) && (found.stop == Stop::Converged || is_short),
            "{found:?}"
        );
        assert!(found.bound >= Some(best) && spread >= found.guarantee.unwrap() * best);
        assert!((found.value - spread).abs() <= 5.0 * found.std_error.unwrap());
        let first = self.spread(mask(&found.seeds[..1]));
        assert!((found.prefix_values[0] - first).abs() <= 0.3 * spread, "{first}: {found:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]

    #[test]
    #[ignore = "slow"]
    fn every_path_keeps_its_guarantee_and_its_bound(
        rng_seed: u64,
        direction in prop::sample::select(vec![Direction::Directed, Direction::Undirected]),
        k in 1..5_u32,
    ) {
        let groups = Groups::random(rng_seed, direction);
        let (graph, candidates) = (groups.graph(), Vec::from_iter(0..CANDIDATES));
        let (model, with_deadline) = (Cascade::independent(&graph), Cascade::independent(&graph).max_steps(99));
        let opim = Opim::new(k as usize).candidates(&candidates).delta(1e-6).rng_seed(rng_seed);
        for (cascade, tolerance) in [(&model, None), (&model, Some(0.002)), (&with_deadline, Some(0.02))] {
            let found = opim.clone().epsilon(0.01).level_off(tolerance).run(&cascade.clone().build()?)?;
            groups.check(&found, |set| set.count_ones() == k);
            prop_assert!(found.guarantee >= Some(0.622));
        }

        let model = model.build()?;
        groups.check(&opim.chosen([0]).run(&model)?, |set| set & 1 == 1 && set.count_ones() == k + 1);
        let costs: Vec<f64> = graph.nodes().map(|node| f64::from(1 + node)).collect();
        let cost = |set: u32| (0..CANDIDATES).map(|node| (set >> node & 1) * (1 + node)).sum::<u32>();
        let opim = Opim::with_budget(costs, 7.0).candidates(&candidates).delta(1e-6).level_off(0.01);
        groups.check(&opim.run(&model)?, |set| cost(set) <= 7);
    }
}

#[test]
fn a_giant_component_fits_a_small_memory_and_any_number_of_threads() {
    let graph = im_graph::generate::BarabasiAlbert::new(3000).generate().unwrap();
    for scheme in
        [im_graph::WeightScheme::Constant(0.12), im_graph::WeightScheme::Uniform(0.0, 0.25)]
    {
        let model = Cascade::independent(&graph.with_weights(scheme, 0).unwrap()).build().unwrap();
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let found = pool.install(|| Opim::new(10).memory_limit(20.0).run(&model)).unwrap();
            // So many samples can only have come from whole worlds.
            assert!(found.stop == Stop::Converged && found.evaluations >= 256 * 3000, "{found:?}");
            (found.seeds, found.value, found.bound)
        };
        assert_eq!(on(1), on(3));
    }
}

fn cycle(nodes: std::ops::Range<NodeId>) -> impl Iterator<Item = (NodeId, NodeId)> {
    nodes.clone().zip(nodes.cycle().skip(1))
}

fn certain(node_count: usize, arcs: impl Iterator<Item = (NodeId, NodeId)>) -> CascadeModel {
    let arcs = arcs.map(|(from, to)| (from, to, 1.0));
    let graph = Graph::from_edges(Direction::Directed, node_count, arcs).unwrap();
    Cascade::independent(&graph).build().unwrap()
}

#[test]
fn a_cheap_sentinel_does_not_hide_a_dear_node_that_reaches_more() {
    let model = certain(900, cycle(0..300).chain((301..900).map(|leaf| (300, leaf))));
    let costs: Vec<f64> = (0..900).map(|node| if node < 300 { 1.0 } else { 10.0 }).collect();
    assert_eq!(Opim::with_budget(costs, 10.0).level_off(0.02).run(&model).unwrap().seeds, [300]);
}

#[test]
fn a_single_seed_is_not_fixed_on_a_short_pilot() {
    // Each node of the cycle reaches 400, and node 0 reaches 30 more.
    let model = certain(430, cycle(30..430).chain((1..31).map(|leaf| (0, leaf))));
    for rng_seed in 0..4 {
        assert_eq!(Opim::new(1).level_off(None).rng_seed(rng_seed).run(&model).unwrap().seeds, [0]);
    }
}

#[test]
fn kept_samples_follow_their_sentinels_to_other_rules() {
    let groups = Groups::random(1, Direction::Undirected);
    let model = Cascade::independent(&groups.graph()).build().unwrap();
    let mut samples = Samples::new(model);
    let opim = |k| Opim::new(k).candidates(0..CANDIDATES).delta(1e-6).level_off(0.02);
    let mut ask = |opim: Opim| opim.run_on(&mut samples).unwrap();
    groups.check(&ask(opim(3)), |set| set.count_ones() == 3);
    groups.check(&ask(opim(2).chosen([5])), |set| set >> 5 & 1 == 1 && set.count_ones() == 3);
    groups
        .check(&ask(opim(2).candidates(1..5)), |set| set & !0b11110 == 0 && set.count_ones() == 2);
}

#[test]
fn kept_sentinels_do_not_outlive_the_rules_that_made_them() {
    // Node 400 reaches the cycle and 100 leaves, and node 501 only itself.
    let model =
        || certain(502, cycle(0..400).chain([(400, 0)]).chain((401..501).map(|leaf| (400, leaf))));
    for earlier in [Opim::new(1).chosen([501]), Opim::new(1).candidates(0..400)] {
        let mut samples = Samples::new(model());
        earlier.level_off(None).run_on(&mut samples).unwrap();
        let later = Opim::new(1).level_off(None).run_on(&mut samples).unwrap();
        assert_eq!(later.seeds, [400]);
    }
}

#[test]
fn the_only_seed_is_the_one_upstream_of_the_giant_component() {
    let model = certain(420, cycle(20..420).chain((0..20).map(|node| (node, node + 1))));
    assert_eq!(Opim::new(1).level_off(0.01).run(&model).unwrap().seeds, [0]);
}
