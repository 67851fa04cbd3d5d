//! Bounds and branch and bound on GIP, against brute force.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Capabilities, LinearBound, Relaxation, SetObjective, Stop, rng};
use im_diffusion::{Gip, GipModel};
use im_direct_search::{BranchAndBound, BruteForce, Certify, Error, IteratedNads};
use im_graph::generate::{BarabasiAlbert, Lfr};
use im_graph::{Direction, Graph, NodeId, WeightScheme};
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// A small graph with hubs, a model that may use any option, and candidates.
fn random_problem(rng_seed: u64) -> (Graph, GipModel, Vec<NodeId>) {
    let rng = &mut rng::stream(rng_seed, 0);
    let nodes = rng.random_range(8..22);
    let direction = *[Direction::Directed, Direction::Undirected].choose(rng).unwrap();
    let count = rng.random_range(nodes..5 * nodes);
    let mut end = || (rng.random::<f64>().powf(1.5) * f64::from(nodes)) as NodeId;
    let edges: Vec<_> = (0..count).map(|_| (end(), end())).collect();
    let schemes = [
        WeightScheme::Constant(0.1),
        WeightScheme::Uniform(0.0, 0.4),
        WeightScheme::Trivalency,
        WeightScheme::WeightedCascade,
    ];
    let graph = Graph::from_edges(direction, nodes as usize, edges).unwrap();
    let graph = graph.with_weights(*schemes.choose(rng).unwrap(), rng_seed).unwrap();

    let gip = Gip::new(&graph)
        .count_seeds(rng.random())
        .discount(*[0.0, 0.0, 0.3, 1.0].choose(rng).unwrap())
        .cutoff(*[0.0, 0.01, 0.1, 1.5].choose(rng).unwrap())
        .max_steps(*[1, 2, 3, 12].choose(rng).unwrap());
    let kind = rng.random_range(0..4);
    let mut each =
        |low, high| graph.nodes().map(|_| rng.random_range(low..high)).collect::<Vec<f64>>();
    let gip = match kind {
        0 => gip,
        1 => gip.lower_threshold((rng_seed % 4) as f64).upper_threshold(3.0),
        2 => gip
            .lower_threshold(each(0.5, 3.0))
            .upper_threshold(each(3.0, 9.0))
            .lower_level(each(0.5, 1.0))
            .seed_level(each(1.0, 2.0)),
        _ => gip.bounds(|node, step| {
            [(0.0, f64::INFINITY), (0.2, 0.2), (0.3, 1.0)][(node as usize + step) % 3]
        }),
    };
    let share = *[0.6, 1.0].choose(rng).unwrap();
    let candidates = graph.nodes().filter(|&node| node < 5 || rng.random_bool(share)).collect();
    (graph, gip.build().unwrap(), candidates)
}

/// Hides the values of all batches of unrelated sets, so that the climbs find nothing and only the tree can.
struct OnlyByBranching<'a>(&'a GipModel);

impl SetObjective for OnlyByBranching<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.0.value(set)
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        if let [set] = sets { vec![self.value(set)] } else { vec![-1.0; sets.len()] }
    }

    fn batch_size(&self) -> usize {
        1000
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { relaxation: self.0.capabilities().relaxation, ..Capabilities::default() }
    }
}

fn is_at_least(bound: Option<f64>, value: f64) -> bool {
    bound.is_some_and(|bound| bound >= value * (1.0 - 1e-8))
}

proptest! {
    #[test]
    fn branch_and_bound_finds_the_optimum(rng_seed: u64, k in 1..6_usize) {
        let (graph, model, candidates) = random_problem(rng_seed);
        let best = BruteForce::new(k).candidates(&candidates).run(&graph, &model.plain()).unwrap().value;
        let exact = BranchAndBound::new(k).candidates(&candidates).patience(1);
        let found = exact.run(&graph, &OnlyByBranching(&model)).unwrap();
        prop_assert_eq!((found.stop, found.guarantee, found.proved_distance), (Stop::Converged, Some(1.0), Some(2 * k)));
        prop_assert!(is_at_least(Some(model.plain().value(&found.seeds)), best), "{} < {best}", found.value);
        prop_assert!(found.seeds.len() == k && found.seeds.iter().all(|seed| candidates.contains(seed)));
    }

    #[test]
    fn no_bound_is_below_the_optimum(rng_seed: u64, k in 1..6_usize, limit in 1..900_u64) {
        let (graph, model, candidates) = random_problem(rng_seed);
        let best = BruteForce::new(k).candidates(&candidates).run(&graph, &model.plain()).unwrap().value;
        let exact = BranchAndBound::new(k).candidates(&candidates).patience(1).max_evaluations(limit);
        let search = IteratedNads::new(k).candidates(&candidates).patience(2);
        for found in [
            exact.run(&graph, &OnlyByBranching(&model)).unwrap(),
            search.run(&graph, &model).unwrap(),
            Certify::new(&candidates[..k]).candidates(&candidates).run(&graph, &model).unwrap(),
        ] {
            prop_assert!(is_at_least(found.bound, best), "{:?} < {best}", found.bound);
            prop_assert!(is_at_least(Some(found.value), found.guarantee.unwrap() * best));
            prop_assert!(found.trace.iter().all(|point| is_at_least(point.bound.or(Some(best)), best)));
        }
    }

    #[test]
    fn a_certificate_holds_beside_chosen_nodes(rng_seed: u64, k in 1..4_usize) {
        let (graph, model, candidates) = random_problem(rng_seed);
        let (chosen, open) = candidates.split_at(2);
        let with_chosen = |set: &[NodeId]| model.plain().value(&[chosen, set].concat());
        let best = BruteForce::new(k).candidates(open).run(&graph, &with_chosen).unwrap().value;
        let certify = Certify::new(&candidates[..2 + k]).candidates(&candidates).chosen(chosen);
        prop_assert!(is_at_least(certify.run(&graph, &model).unwrap().bound, best));
    }
}

#[test]
fn long_cascades_in_separate_cliques_keep_a_true_and_useful_bound() {
    let pairs = (0..20).flat_map(|u| (u / 10 * 10..u).map(move |v| (u, v)));
    let graph = Graph::from_edges(Direction::Undirected, 20, pairs).unwrap();
    for weight in (300..495).step_by(3) {
        let model = Gip::new(&graph).uniform_weight(f64::from(weight) / 1000.0).build().unwrap();
        let (best, bound) =
            (model.value(&[0, 1, 10, 11]), Certify::new(0..4).run(&graph, &model).unwrap().bound);
        assert!(
            is_at_least(bound, best) && bound < Some(1.5 * best),
            "{weight}: {bound:?}, {best}"
        );
    }
    let cut_off = Gip::new(&graph).cutoff(2.0).build().unwrap();
    assert_eq!(Certify::new([0, 1, 2]).run(&graph, &cut_off).unwrap().bound, Some(0.0));
}

#[test]
fn the_threads_do_not_change_the_tree() {
    let graph = Lfr::new(1200).generate().unwrap();
    let model = Gip::new(&graph).build().unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let exact = BranchAndBound::new(6).patience(1).max_evaluations(6000);
        let found = pool.install(|| exact.run(&graph, &model)).unwrap();
        assert!(found.trace.iter().filter(|point| point.bound.is_some()).count() > 2);
        (found.seeds, found.bound, found.evaluations)
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn spare_time_goes_into_the_bound() {
    let graph = Lfr::new(100).generate().unwrap();
    let model = Gip::new(&graph).build().unwrap();
    let search = IteratedNads::new(3).patience(2);
    let quick = search.run(&graph, &model).unwrap();
    assert!(quick.guarantee < Some(0.99) && quick.stop == Stop::LocalOptimum);
    let patient = search.clone().time_limit(Duration::from_secs(3600)).run(&graph, &model).unwrap();
    assert_eq!((patient.guarantee, patient.stop), (Some(1.0), Stop::Converged));
    assert_eq!(
        search.on_progress(|_| ControlFlow::Break(())).run(&graph, &model).unwrap().bound,
        None
    );
}

/// The sum of the node ids, with a relaxation and a surrogate that can be wrong in shape.
struct Total {
    slopes: fn(&[NodeId]) -> Vec<f64>,
}

impl SetObjective for Total {
    fn value(&self, set: &[NodeId]) -> f64 {
        set.iter().map(|&node| f64::from(node)).sum()
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let misleading =
            |sets: &[Vec<NodeId>]| sets.iter().map(|set| 1e9 - self.value(set)).collect();
        Capabilities {
            relaxation: Some(self),
            surrogate: Some(Box::new(move |_| Some((Vec::new(), Box::new(misleading))))),
            ..Capabilities::default()
        }
    }
}

impl Relaxation for Total {
    fn restrict(
        &self,
        chosen: &[NodeId],
        open: &[NodeId],
        _: usize,
    ) -> (f64, Box<dyn FnMut(&[Vec<f64>]) -> Vec<LinearBound> + Send + '_>) {
        let bound = LinearBound::new(self.value(chosen), (self.slopes)(open));
        (f64::INFINITY, Box::new(move |points| vec![bound.clone(); points.len()]))
    }
}

const TOTAL: Total = Total { slopes: |open| open.iter().map(|&node| f64::from(node)).collect() };

#[test]
fn the_search_stops_when_the_value_meets_the_bound_even_on_a_misleading_surrogate() {
    for nodes in [50, 1 << 20] {
        let graph = Graph::from_edges(Direction::Directed, nodes, [(0, 1)]).unwrap();
        let found = IteratedNads::new(2).candidates(0..50).run(&graph, &TOTAL).unwrap();
        assert_eq!((found.seeds, found.value, found.bound), (vec![48, 49], 97.0, Some(97.0)));
        assert!(found.stop == Stop::Converged && found.evaluations < 1000);
    }
}

#[test]
fn a_relaxation_that_is_missing_or_broken_proves_nothing_false() {
    let graph = BarabasiAlbert::new(12).generate().unwrap();
    let closure = |set: &[NodeId]| TOTAL.value(set);
    assert!(matches!(BranchAndBound::new(2).run(&graph, &closure), Err(Error::NoRelaxation)));
    assert!(matches!(Certify::new([0]).run(&graph, &closure), Err(Error::NoRelaxation)));
    let short = Certify::new([0]).run(&graph, &Total { slopes: |_| vec![1.0] }).unwrap_err();
    assert!(short.to_string().contains("list of slopes"), "{short}");

    let silent = Total { slopes: |open| vec![f64::NAN; open.len()] };
    assert_eq!(Certify::new([0]).run(&graph, &silent).unwrap().bound, None);
    assert_eq!(BranchAndBound::new(3).patience(1).run(&graph, &silent).unwrap().bound, Some(30.0));
}

#[test]
fn a_dear_swap_proof_waits_to_be_asked_for() {
    let graph = Graph::from_edges(Direction::Directed, 100_000, [(0, 1)]).unwrap();
    let (search, flat) = (IteratedNads::new(1).patience(1), |_: &[NodeId]| 1.0);
    let found = search.run(&graph, &flat).unwrap();
    assert_eq!((found.stop, found.proved_distance), (Stop::Stalled, None));
    let found = search.prove(true).run(&graph, &flat).unwrap();
    assert_eq!((found.stop, found.proved_distance), (Stop::LocalOptimum, Some(2)));
}
