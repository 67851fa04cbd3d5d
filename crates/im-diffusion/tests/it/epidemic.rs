//! SIR and SIS against their Markov chains.

use std::time::Duration;

use im_core::{NodeId, ReverseSampler, SetObjective, Stop};
use im_diffusion::{Activation, Cascade, CascadeModel, Epidemic, Simulate};
use im_graph::generate::BarabasiAlbert;
use im_graph::{Direction, Graph, WeightScheme};
use proptest::prelude::*;

use crate::cascade::{RUNS, assert_share, covered_share};

const NODES: usize = 4;

/// A state has a digit in base 3 for each node: susceptible, infected or recovered.
const STATES: usize = 81;

fn digit(state: usize, node: usize) -> usize {
    state / 3_usize.pow(node as u32) % 3
}

fn with_digit(state: usize, node: usize, new: usize) -> usize {
    state + 3_usize.pow(node as u32) * new - 3_usize.pow(node as u32) * digit(state, node)
}

#[derive(Debug)]
struct Chain {
    graph: Graph,
    infection_rate: f64,
    recovery_rates: [f64; NODES],
    is_sis: bool,
    is_discrete: bool,
}

impl Chain {
    /// The rate or the chance at which `node` changes, and what it turns into.
    fn change(&self, state: usize, node: usize) -> (f64, usize) {
        let infected =
            self.graph.in_arcs(node as NodeId).filter(|arc| digit(state, arc.0 as usize) == 1);
        let rates = infected.map(|arc| self.infection_rate * arc.1);
        match digit(state, node) {
            0 if self.is_discrete => (1.0 - rates.map(|chance| 1.0 - chance).product::<f64>(), 1),
            0 => (rates.sum(), 1),
            1 => (self.recovery_rates[node], if self.is_sis { 0 } else { 2 }),
            _ => (0.0, 2),
        }
    }

    /// One step: a whole one in discrete time, and else one of the chain that is uniformized at `rate`.
    fn step(&self, chances: &[f64], rate: f64) -> Vec<f64> {
        let mut next = vec![0.0; STATES];
        for (state, &chance) in chances.iter().enumerate() {
            let mut outcomes = vec![(state, chance)];
            for node in 0..NODES {
                let (own, new) = self.change(state, node);
                if self.is_discrete {
                    let both = |(state, chance): (usize, f64)| {
                        [
                            (state, chance * (1.0 - own)),
                            (with_digit(state, node, new), chance * own),
                        ]
                    };
                    outcomes = outcomes.into_iter().flat_map(both).collect();
                } else {
                    outcomes[0].1 -= chance * own / rate;
                    outcomes.push((with_digit(state, node, new), chance * own / rate));
                }
            }
            outcomes.into_iter().for_each(|(state, chance)| next[state] += chance);
        }
        next
    }

    /// The chance of each state at `time`.
    fn at(&self, seeds: &[NodeId], time: f64) -> Vec<f64> {
        let mut chances = vec![0.0; STATES];
        chances[seeds.iter().map(|&seed| 3_usize.pow(seed)).sum::<usize>()] = 1.0;
        let rate = 0.1
            + self.infection_rate * self.graph.total_weight()
            + self.recovery_rates.iter().sum::<f64>();
        if self.is_discrete || time.is_infinite() {
            return (0..time.min(1500.0) as usize)
                .fold(chances, |chances, _| self.step(&chances, rate));
        }
        let (mut mixture, mut weight) = (vec![0.0; STATES], (-rate * time).exp());
        for steps in 1..400 {
            mixture.iter_mut().zip(&chances).for_each(|(sum, chance)| *sum += weight * chance);
            (chances, weight) =
                (self.step(&chances, rate), weight * rate * time / f64::from(steps));
        }
        mixture
    }

    fn model(&self, horizon: f64) -> CascadeModel {
        let new = if self.is_sis { Epidemic::sis } else { Epidemic::sir };
        let epidemic = new(self.infection_rate, self.recovery_rates).discrete(self.is_discrete);
        Cascade::epidemic(&self.graph, epidemic.horizon(horizon)).runs(RUNS).build().unwrap()
    }
}

fn chain() -> impl Strategy<Value = Chain> {
    let share = || prop_oneof![1 => Just(0.0), 1 => Just(1.0), 4 => 0.2..1.0];
    let arcs = prop::collection::btree_map((0..4_u32, 0..4_u32), share(), 2..14);
    let rates = (prop_oneof![Just(1.0), 0.2..1.0], prop::array::uniform4(share()));
    (arcs, rates, any::<[bool; 3]>()).prop_map(|(arcs, rates, [is_sis, is_discrete, is_even])| {
        let arcs = arcs.into_iter().map(|((from, to), weight)| (from, to, weight));
        let graph = Graph::from_edges(Direction::Directed, NODES, arcs).unwrap();
        let graph = if is_even {
            graph.with_weights(WeightScheme::Constant(0.8), 0).unwrap()
        } else {
            graph
        };
        let infection_rate = rates.0 * if is_discrete { 1.0 } else { 2.0 };
        Chain { graph, infection_rate, recovery_rates: rates.1, is_sis, is_discrete }
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn runs_and_samples_agree_with_the_markov_chain(
        chain in chain(),
        horizon in prop::sample::select(vec![0.0, 1.0, 3.0, f64::INFINITY, f64::INFINITY]),
        seeds in prop::sample::subsequence(vec![0, 1, 2], 1..=2),
    ) {
        let horizon = if chain.is_sis { horizon.min(12.0) } else { horizon };
        let states = chain.at(&seeds, horizon);
        let chance = |node| (0..STATES).filter(|&state| digit(state, node) > 0).map(|state| states[state]).sum::<f64>();
        let share = (0..NODES).map(chance).sum::<f64>() / NODES as f64;
        let model = chain.model(horizon);
        let estimate = Simulate::new(&seeds).runs(RUNS).probabilities(true).run(&model)?;
        (0..NODES).for_each(|node| assert_share(estimate.probabilities[node], chance(node)));
        assert_share(model.value(&seeds) / NODES as f64, share);
        prop_assert_eq!(model.check_sampling().is_ok(), !(chain.is_sis && chain.is_discrete));
        if let Some(sampler) = model.capabilities().reverse_sampler {
            assert_share(covered_share(&sampler.sample(1, 0..RUNS, &[], &|| false), &seeds), share);
            let (sketch, _) = sampler.sketch_from(&[0, 1, 2], (1, 0..RUNS), &|| false).unwrap();
            assert_share(crate::cascade::sketched_spread(&sketch, &seeds) / NODES as f64, share);
            assert_share(covered_share(&sampler.sample(1, 0..RUNS, &seeds[..1], &|| false), &seeds), share);
        }
        if let Some(sketch) = model.sketch(1, 0..RUNS, &[]) {
            assert_share(crate::cascade::sketched_spread(&sketch, &seeds) / NODES as f64, share);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn curves_agree_with_the_markov_chain(chain in chain(), has_horizon: bool) {
        let horizon = if has_horizon || chain.is_sis { 3.0 } else { f64::INFINITY };
        let (model, simulate) = (chain.model(horizon), Simulate::new([0]).runs(RUNS));
        let estimate = simulate.clone().curve(true).run(&model)?;
        prop_assert_eq!(estimate.value, simulate.run(&model)?.value);
        let early = Vec::from_iter(estimate.curve.iter().filter(|point| point.time <= 3.0));
        for point in early.iter().step_by(early.len().div_ceil(4)) {
            let states = chain.at(&[0], point.time);
            for (kind, band) in [point.susceptible, point.infected, point.recovered].into_iter().enumerate() {
                let count = |state| (0..NODES).filter(|&node| digit(state, node) == kind).count() as i64;
                let mean: f64 = (0..STATES).map(|state| count(state) as f64 * states[state]).sum();
                assert_share(band.mean / NODES as f64, mean / NODES as f64);
                let up_to = |most| (0..STATES).filter(|&state| count(state) <= most).map(|state| states[state]).sum::<f64>();
                for (quantile, level) in [(band.low, 0.05), (band.median, 0.5), (band.high, 0.95)] {
                    prop_assert!(up_to(quantile.into()) > level - 0.02 && up_to(i64::from(quantile) - 1) < level + 0.02);
                }
            }
        }
    }
}

fn epidemics() -> [Epidemic; 5] {
    let (sir, sis) = (Epidemic::sir(0.3, 1.0), Epidemic::sis(0.3, 0.8).horizon(4.0));
    [sir.clone(), sir.clone().horizon(1.0), sir.discrete(true), sis.clone(), sis.discrete(true)]
}

fn network() -> Graph {
    BarabasiAlbert::new(300).edges_per_node(3).generate().unwrap()
}

#[test]
fn a_hub_passes_on_one_period_to_all_its_arcs() {
    // Given a period D, each leaf falls ill with the chance 1 − exp(−D), which is uniform from 0 to 1.
    let star = Graph::from_edges(Direction::Directed, 301, (1..301).map(|leaf| (0, leaf))).unwrap();
    let model = Cascade::epidemic(&star, Epidemic::sir(1.0, 1.0)).build().unwrap();
    let found = Simulate::new([0]).runs(4000).run(&model).unwrap();
    assert!((found.value - 151.0).abs() < 4.0 * found.std_error);
    let variance = (301.0_f64.powi(2) - 1.0) / 12.0;
    assert!((found.std_error / (variance / 4000.0).sqrt() - 1.0).abs() < 0.05);
}

#[test]
fn the_tree_of_infections_tells_the_story_of_its_run() {
    let graph = network();
    for (epidemic, horizon) in epidemics().into_iter().zip([None, None, None, Some(4.0), Some(4.0)])
    {
        let model = Cascade::epidemic(&graph, epidemic).build().unwrap();
        let simulate = Simulate::new([0, 4]).runs(1);
        let infections = simulate.trace(&model, 0).unwrap();
        let recovery = |own: &Activation| own.recovery.unwrap_or(f64::INFINITY);
        let counted = infections.iter().filter(|own| horizon.is_none_or(|end| recovery(own) > end));
        assert_eq!(counted.count() as f64, simulate.run(&model).unwrap().value);
        assert!(infections.len() > 10 && infections.is_sorted_by_key(|own| own.time));
        for (at, own) in infections.iter().enumerate().skip(2) {
            let latest = |node| infections[..at].iter().rfind(|other| Some(other.node) == node);
            let cause = latest(own.by).unwrap();
            assert!(graph.out_neighbors(cause.node).contains(&own.node));
            assert!(cause.time < own.time && own.time <= Some(recovery(cause)));
            assert_eq!(own.step, cause.step + 1);
            assert!(latest(Some(own.node)).is_none_or(|before| Some(recovery(before)) < own.time));
        }
    }
}

#[test]
fn the_objective_is_submodular_where_it_says_so() {
    for epidemic in epidemics() {
        let model = Cascade::epidemic(&network(), epidemic).runs(10).build().unwrap();
        let candidates: Vec<NodeId> = (2..30).collect();
        let (few, more) =
            (model.additions(&[0], &candidates), model.additions(&[0, 1], &candidates));
        for ((&node, few), more) in candidates.iter().zip(few).zip(more) {
            assert_eq!(more, model.value(&[node, 1, 0]));
            let gain = more - model.value(&[0, 1]);
            assert!(
                !model.is_submodular() || (0.0..few - model.value(&[0]) + 1e-9).contains(&gain)
            );
        }
    }
}

#[test]
fn threads_change_nothing() {
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    for epidemic in epidemics() {
        let model = Cascade::epidemic(&network(), epidemic).build().unwrap();
        let simulate = Simulate::random_source().runs(300).curve(true).probabilities(true);
        let work = || {
            let found = simulate.run(&model).unwrap();
            (found.value, found.curve, found.probabilities, model.sample(2, 0..300, &[], &|| false))
        };
        assert_eq!(on(1).install(work), on(3).install(work));
    }
}

#[test]
fn an_epidemic_that_never_dies_out_ends_at_the_time_limit() {
    let endless = Epidemic::sis(5.0, 1.0).horizon(1e15);
    let model = Cascade::epidemic(&network(), endless).build().unwrap();
    let simulate = Simulate::new([0, 1, 2]).curve(true).time_limit(Duration::from_millis(10));
    let found = simulate.run(&model).unwrap();
    assert_eq!((found.stop, found.unfinished_runs), (Stop::TimeLimit, Some(found.runs)));
    assert!(found.value > 250.0 && found.curve.last().unwrap().infected.mean == found.value);
    assert!(simulate.trace(&model, 0).unwrap_err().to_string().contains("shorter horizon"));
    assert!(model.sample(0, 0..9, &[], &|| true).is_empty());
}

#[test]
fn bad_rates_and_horizons_are_named() {
    let graph = Graph::builder(Direction::Directed).build([("a", "b", 4.0)]).unwrap();
    for (epidemic, cause) in [
        (Epidemic::sir(-1.0, 1.0), "infection_rate is -1"),
        (Epidemic::sir(1e308, 1.0), "total weight"),
        (Epidemic::sir(1.0, f64::NAN), "recovery_rate is NaN"),
        (Epidemic::sir(1.0, [1.0, -1.0]), "recovery_rates[1]"),
        (Epidemic::sir(1.0, 1.0).horizon(f64::NAN), "horizon is NaN"),
        (Epidemic::sis(1e300, 1.0).horizon(1.0), "at most 1e12"),
        (Epidemic::sis(1.0, 1.0), "no final size"),
        (Epidemic::sir(0.1, 2.0).discrete(true), "recovery_rate is 2"),
        (Epidemic::sir(0.5, 1.0).discrete(true), r#""a" -> "b" is 2"#),
        (Epidemic::sir(0.1, 1.0).discrete(true).horizon(2.5), "whole number"),
    ] {
        let refusal = Cascade::epidemic(&graph, epidemic).build().unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn long_runs_of_discrete_sis_agree_with_the_markov_chain() {
    const COPIES: u32 = 400;
    let ring = |first: u32| [(0, 1), (1, 2), (2, 3), (3, 0)].map(|(a, b)| (first + a, first + b));
    let rings = |count: u32| {
        Graph::from_edges(
            Direction::Undirected,
            4 * count as usize,
            (0..count).flat_map(|at| ring(4 * at)),
        )
        .unwrap()
    };
    let chain = Chain {
        graph: rings(1),
        infection_rate: 0.6,
        recovery_rates: [0.7; NODES],
        is_sis: true,
        is_discrete: true,
    };
    let states = chain.at(&[0], 5.0);
    let chance = |node| {
        (0..STATES).filter(|&state| digit(state, node) > 0).map(|state| states[state]).sum::<f64>()
    };

    let epidemic = Epidemic::sis(0.6, 0.7).discrete(true).horizon(5.0);
    let values = [1.0, 0.0, 3.0, 0.0].repeat(COPIES as usize);
    let model = Cascade::epidemic(&rings(COPIES), epidemic).node_values(values).build().unwrap();
    let seeds = Vec::from_iter((0..COPIES).map(|at| 4 * at));
    let counted = model.simulate(&seeds, (0, 2), &Default::default(), &Default::default()).unwrap();
    assert!(counted.work / counted.count > 1000.0, "the work is that of all steps");
    let simulate = Simulate::new(seeds).runs(1500).probabilities(true);
    let estimate = simulate.run(&model).unwrap();
    let truth = f64::from(COPIES) * (chance(0) + 3.0 * chance(2));
    assert!(estimate.runs == 1500 && (estimate.value - truth).abs() < 4.0 * estimate.std_error);
    let second = estimate.probabilities.iter().skip(1).step_by(4).sum::<f64>() / f64::from(COPIES);
    assert!((second - chance(1)).abs() < 0.003);
    let hurried = simulate.time_limit(Duration::ZERO).run(&model).unwrap();
    assert!(hurried.runs >= 64 && hurried.unfinished_runs.is_none());
    assert!((hurried.value - truth).abs() < 4.0 * hurried.std_error);
}
