//! Seeds, bounds and targets against enumeration, over all models and options.

use im_core::{SetObjective, Stop, rng};
use im_graph::{Direction, Graph};
use im_problems::{
    CompareProblem, Model, SeedAnswer, SeedMethod, SeedProblem, SeedSamples, SpreadProblem, Weights,
};
use itertools::Itertools;
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::exact_spreads::{Tiny, has};

const DELTA: f64 = 0.01;

/// A model with the value of every set, and random rules.
struct Case {
    problem: SeedProblem<'static>,
    spreads: Vec<f64>,
    /// The nodes that may be picked, and those that are chosen already.
    open: usize,
    chosen: usize,
    costs: Vec<f64>,
    is_submodular: bool,
}

fn members(set: usize) -> impl Iterator<Item = u32> {
    (0..32).filter(move |&node| has(set, node))
}

fn mask(answer: &SeedAnswer) -> usize {
    answer.seeds.iter().map(|label| 1 << label.parse::<u32>().unwrap()).sum()
}

impl Case {
    fn random(number: u64) -> Self {
        let (rng, kind) = (&mut rng::stream(35, number), number % 8);
        let (count, arc_count) =
            [(9, 16), (9, 16), (9, 16), (9, 14), (6, 12), (7, 14), (9, 22), (11, 50)]
                [kind as usize];
        let pairs = (0..count)
            .cartesian_product(0..count)
            .filter(|(from, to)| from != to)
            .sample(rng, arc_count);
        let weight = |(at, &(from, to)): (usize, &(u32, u32))| match kind {
            3 => (
                from,
                to,
                rng.random_range(0.3..1.0) / pairs.iter().filter(|arc| arc.1 == to).count() as f64,
            ),
            7 => (from, to, 0.1),
            _ => (from, to, if at < 9 { rng.random_range(0.05..0.95) } else { 1.0 }),
        };
        let arcs = pairs.iter().enumerate().map(weight).collect_vec();
        let has_values = rng.random_bool(0.5);
        let values = (0..count).map(|node| {
            if has_values {
                f64::from(rng.random_range(u32::from(node == 0)..6).pow(2))
            } else {
                1.0
            }
        });
        let tiny = Tiny { arcs, values: values.collect() };
        let graph =
            Graph::from_edges(Direction::Directed, count as usize, tiny.arcs.clone()).unwrap();
        let (steps, rate, horizon) =
            (rng.random_range(1..4), rng.random_range(0.1..1.0), rng.random_range(0.3..2.0));
        let (deadline, rivals) =
            (rng.random_bool(0.5).then_some(steps), usize::from(kind == 2) << (count - 1));
        let (model, spreads) = match kind {
            0 => (Model::ic(), tiny.cascade(false, 99, 0)),
            1 => (Model::ic().max_steps(steps), tiny.cascade(false, steps, 0)),
            2 => (Model::ic().rivals(members(rivals)), tiny.cascade(false, 99, rivals)),
            3 => (Model::lt().max_steps(deadline), tiny.cascade(true, deadline.unwrap_or(99), 0)),
            4 => {
                let horizon = deadline.map(|_| horizon);
                (
                    Model::sir().infection_rate(3.0 * rate).horizon(horizon),
                    tiny.epidemic(false, 3.0 * rate, horizon),
                )
            }
            5 => (
                Model::sis().infection_rate(3.0 * rate).horizon(horizon),
                tiny.epidemic(true, 3.0 * rate, Some(horizon)),
            ),
            6 => {
                let recovery = if rng.random() { 1.0 } else { rng.random() };
                let model =
                    Model::sis().discrete(true).infection_rate(rate).recovery_rate(recovery);
                (model.horizon(steps as f64 + 1.0), tiny.discrete_sis(rate, recovery, steps + 1))
            }
            _ => {
                let gip = im_diffusion::Gip::new(&graph)
                    .node_values(tiny.values.clone())
                    .build()
                    .unwrap();
                let value = |set| gip.plain().value(&members(set).collect_vec());
                (Model::gip(), (0..1 << count).map(value).collect())
            }
        };
        let model =
            if has_values { model.values(tiny.nodes().zip(tiny.values.clone())) } else { model };
        let problem = SeedProblem::new(graph).model(model).weights(Weights::File).rng_seed(number);
        let chosen = usize::from(rng.random_bool(0.3));
        let open =
            ((1 << count) - 1) & !chosen & !rivals & !(usize::from(rng.random_bool(0.3)) << 2);
        let problem = problem
            .candidates(members(open))
            .chosen(members(chosen))
            .delta((kind < 6).then_some(DELTA));
        let costs = (0..count).map(|_| f64::from(rng.random_range(0..30)) / 10.0).collect();
        Self { problem, spreads, open, chosen, costs, is_submodular: kind < 6 }
    }

    fn cost(&self, set: usize) -> f64 {
        members(set & !self.chosen).map(|node| self.costs[node as usize]).sum()
    }

    fn with_costs(&self) -> SeedProblem<'static> {
        self.problem.clone().costs((0..).zip(self.costs.clone()))
    }

    fn sets(&self) -> impl Iterator<Item = usize> {
        (0..self.spreads.len()).filter(|set| set & !self.open == self.chosen)
    }

    /// The share of the optimum that the seeds reach, and whether the bound and the guarantee are true.
    fn judge(&self, answer: &SeedAnswer, is_allowed: impl Fn(usize) -> bool) -> (f64, bool) {
        let (set, allowed) =
            (mask(answer), self.sets().filter(|&set| is_allowed(set)).collect_vec());
        assert!(allowed.contains(&set), "{answer}");
        let best = allowed.iter().map(|&set| self.spreads[set]).fold(0.0, f64::max) * (1.0 - 1e-9);
        let is_true = answer.bound.is_none_or(|bound| bound >= best)
            && answer.guarantee.is_none_or(|share| self.spreads[set] >= share * best);
        (if best > 0.0 { self.spreads[set] / best } else { 1.0 }, is_true)
    }

    /// Under a number of seeds or a budget.
    fn solve(&self, number: u64, method: SeedMethod) -> (f64, bool) {
        let rng = &mut rng::stream(36, number);
        let (k, budget) = (rng.random_range(1..4), rng.random_range(0.5..5.0));
        if rng.random() {
            let answer = self.problem.clone().k(k).method(method).solve().unwrap();
            self.judge(&answer, |set| (set & !self.chosen).count_ones() as usize == k)
        } else {
            let answer = self.with_costs().budget(budget).method(method).solve().unwrap();
            self.judge(&answer, |set| self.cost(set) <= budget)
        }
    }
}

fn check_cases(count: u64) {
    let results =
        (0..count).map(|number| Case::random(number).solve(number, SeedMethod::Auto)).collect_vec();
    let misses = (0..).zip(&results).filter(|(_, result)| result.0 < 0.99).collect_vec();
    let false_bounds = results.iter().filter(|result| !result.1).count();
    println!("{count} cases, {false_bounds} false bounds, below 99%: {misses:?}");
    assert!(false_bounds as f64 <= DELTA * count as f64 && misses.len() as u64 <= count / 100);
}

#[test]
fn small_cases_match_enumeration() {
    check_cases(24);
}

#[test]
#[ignore = "slow"]
fn many_small_cases_match_enumeration() {
    check_cases(std::env::var("PROPTEST_CASES").map_or(300, |cases| cases.parse().unwrap()));
}

#[test]
fn direct_search_keeps_the_rules_and_its_bound() {
    for number in (7..240).step_by(8) {
        let case = Case::random(number);
        for method in [
            SeedMethod::Auto,
            SeedMethod::Exact,
            SeedMethod::Nads,
            SeedMethod::Cds,
            SeedMethod::Greedy,
        ] {
            let (share, is_true) = case.solve(number, method);
            let is_exact = matches!(method, SeedMethod::Auto | SeedMethod::Exact);
            assert!(is_true && (share >= 1.0 || !is_exact), "{number}, {method}: {share}");
        }
    }
}

#[test]
fn a_target_takes_the_fewest_or_the_cheapest_seeds() {
    for number in (0..16).filter(|number| number % 8 != 6) {
        let case = Case::random(number);
        let target = 0.7 * case.spreads[case.open | case.chosen];
        let least = |share: f64, size: &dyn Fn(usize) -> f64| {
            case.sets()
                .filter(|&set| case.spreads[set] >= share * target)
                .map(size)
                .fold(f64::INFINITY, f64::min)
        };
        let (count, cost) = (|set: usize| f64::from(set.count_ones()), |set| case.cost(set));
        let fewest = case.problem.clone().target(target).solve().unwrap();
        let cheapest = case.with_costs().target(target).solve().unwrap();
        assert!(count(mask(&fewest)) <= least(1.02, &count), "{number}: {fewest}");
        assert!(cost(mask(&cheapest)) <= 1.005 * least(1.02, &cost), "{number}: {cheapest}");
        assert!(cheapest.least_cost.unwrap() <= least(1.0, &cost), "{number}: {cheapest}");
        for answer in [fewest, cheapest] {
            assert!(
                answer.value >= target * (1.0 - 1e-9)
                    && case.spreads[mask(&answer)] >= 0.98 * target
            );
            let proved = answer.least_seeds.unwrap() as f64;
            assert!(
                least(0.8, &count) <= proved && proved <= least(1.0, &count),
                "{number}: {answer}"
            );
        }
        let refusal = case.problem.target(2.0 * target).solve().unwrap_err().to_string();
        assert!(refusal.contains("out of reach"), "{refusal}");
    }
}

#[test]
fn a_target_at_the_edge_is_met_with_few_seeds() {
    let pair = Graph::from_edges(Direction::Directed, 2, [(0, 1, 0.3)]).unwrap();
    for rng_seed in 0..6 {
        let problem = SeedProblem::new(&pair).model(Model::ic()).candidates([0]).rng_seed(rng_seed);
        assert_eq!(problem.target(1.3).solve().unwrap().seeds, ["0"]);
    }
    let graph = im_graph::generate::BarabasiAlbert::new(300).generate().unwrap();
    let problem = SeedProblem::new(&graph).model(Model::ic()).target(60.0);
    let for_free = problem.clone().costs((0..300).map(|node| (node, 0.0)));
    let hurried = problem.clone().candidates([299]).time_limit(std::time::Duration::ZERO);
    assert!(hurried.solve().unwrap_err().to_string().contains("out of reach"));
    // The bound of the chosen seed alone passes this target, and its value does not.
    let alone = SpreadProblem::new(&graph).model(Model::ic()).seeds([0]).solve().unwrap().value;
    let priced = problem.clone().chosen([0]).costs((0..300).map(|node| (node, 1.0)));
    assert_eq!(priced.target(1.02 * alone).solve().unwrap().spent, Some(1.0));
    for problem in [for_free, problem.time_limit(std::time::Duration::ZERO)] {
        let answer = problem.solve().unwrap();
        assert!(answer.seeds.len() < 300 && answer.value >= 60.0, "{answer}");
    }
}

#[test]
fn a_budget_that_buys_nothing_has_the_bound_0() {
    let case = Case::random(0);
    let answer = case
        .problem
        .chosen([0; 0])
        .costs((0..9).map(|node| (node, 2.0)))
        .budget(1.0)
        .solve()
        .unwrap();
    assert_eq!((answer.seeds.len(), answer.bound, answer.guarantee), (0, Some(0.0), Some(1.0)));
}

#[test]
fn kept_samples_stay_true_for_questions_made_from_earlier_answers() {
    let samples = SeedSamples::default();
    for (number, mut case) in (0..)
        .map(|number| (number, Case::random(number)))
        .filter(|case| case.1.is_submodular)
        .take(9)
    {
        case.problem = case.problem.samples(samples.clone());
        let first = case.problem.clone().k(2).solve().unwrap();
        let is_replaced = first.assumptions.iter().any(|note| note.contains("are replaced"));
        assert!(first.evaluations > 0 && is_replaced == (number > 0), "{first}");
        assert_eq!(case.problem.clone().k(2).solve().unwrap().evaluations, 0);
        let (chosen, open) = (case.chosen, case.open & !mask(&first));
        for chosen in [chosen, mask(&first)] {
            (case.chosen, case.open) = (chosen, open);
            case.problem = case.problem.candidates(members(open)).chosen(members(chosen));
            let answer = case.with_costs().budget(2.0).solve().unwrap();
            let (share, is_true) = case.judge(&answer, |set| case.cost(set) <= 2.0 + 1e-9);
            assert!(share >= 0.99 && is_true, "{number}: {answer}");
        }
    }
}

#[test]
fn a_guarantee_is_proved_or_the_answer_says_what_stopped_it() {
    let graph = im_graph::generate::BarabasiAlbert::new(300).generate().unwrap();
    for model in [Model::ic(), Model::gip()] {
        let answer = SeedProblem::new(&graph).model(model).k(3).guarantee(0.98).solve().unwrap();
        assert!(answer.guarantee >= Some(0.98) && answer.stop == Stop::Converged, "{answer}");
    }
    let problem = SeedProblem::new(&graph).model(Model::ic()).guarantee(0.999);
    let answer = problem.clone().k(3).memory_limit(1.0).solve().unwrap();
    assert!(answer.stop == Stop::MemoryLimit && answer.note.is_some(), "{answer}");
    // Half of the budget buys nothing, but the bound spends it on half a seed.
    let costs = (0..300).map(|node| (node, if node < 299 { 1.0 } else { 0.1 }));
    let answer = problem.costs(costs).budget(1.6).solve().unwrap();
    assert!(answer.stop == Stop::Stalled && answer.note.is_some(), "{answer}");
}

#[test]
fn discrete_sis_is_searched_on_a_graph_too_large_to_keep_its_coins() {
    // The infection swings between 3 hubs and 60 leaves, and a seed on each side makes the swings cancel.
    let ties = (0..3).flat_map(|hub| (3..63).map(move |leaf| (hub, leaf)));
    let graph = Graph::from_edges(Direction::Undirected, 110_000, ties).unwrap();
    let model = Model::sis().infection_rate(1.0).discrete(true).horizon(40.0);
    let problem = SeedProblem::new(&graph).model(model).candidates(graph.labels().iter().take(63));
    assert_eq!(problem.k(2).solve().unwrap().value, 60.0);
}

#[test]
fn candidates_that_few_samples_meet_are_told_apart() {
    // Candidate `c` has a follower of its own, whom it reaches with the chance `c / 20`.
    let pairs = (0..20).map(|c| (c, 20 + c, f64::from(c) / 20.0));
    let graph = Graph::from_edges(Direction::Directed, 200_000, pairs).unwrap();
    for model in [Model::ic(), Model::lt(), Model::ic().max_steps(1)] {
        let problem = SeedProblem::new(&graph).model(model).weights(Weights::File).k(2);
        let answer = problem.candidates(graph.labels().iter().take(20)).tolerance(0.01).solve();
        assert_eq!(answer.unwrap().seeds, ["19", "18"]);
    }
}

#[test]
fn an_epidemic_that_dies_out_ends_the_sampling() {
    let graph = Graph::from_edges(Direction::Undirected, 20_000, [(0, 1)]).unwrap();
    let model = Model::sis().infection_rate(0.1).horizon(100.0);
    let answer = SeedProblem::new(&graph).model(model).k(5).tolerance(0.1).solve().unwrap();
    assert!(answer.value == 0.0 && answer.stop == Stop::WorkLimit && answer.evaluations < 500_000);
}

#[test]
fn the_only_allowed_set_is_the_best() {
    let graph = Graph::from_edges(Direction::Undirected, 20_000, [(0, 1)]).unwrap();
    let problem = SeedProblem::new(&graph).model(Model::ic()).candidates(["0", "5"]);
    let answer = problem.k(2).solve().unwrap();
    assert_eq!((answer.value, answer.guarantee), (3.0, Some(1.0)));
}

#[test]
fn a_hurried_search_under_discrete_sis_is_no_worse_than_the_degrees() {
    let star =
        Graph::from_edges(Direction::Undirected, 500, (0..20).map(|leaf| (499, leaf))).unwrap();
    let model = Model::sis().infection_rate(1.0).discrete(true).horizon(1.0);
    let problem = SeedProblem::new(&star).model(model).k(1).max_evaluations(1);
    assert_eq!(problem.solve().unwrap().seeds, ["499"]);
}

#[test]
fn too_few_samples_fall_back_on_the_degrees() {
    let star =
        Graph::from_edges(Direction::Directed, 2_000_000, (0..20).map(|leaf| (999, leaf))).unwrap();
    let problem = SeedProblem::new(&star).model(Model::ic()).k(1).max_evaluations(10);
    let compared = CompareProblem::new(problem.clone()).methods([SeedMethod::Auto]).solve();
    assert_eq!(compared.unwrap().methods[0].value, 21.0);
    let answer = problem.solve().unwrap();
    assert_eq!((answer.seeds, answer.value), (vec!["999".to_owned()], 21.0));
    assert!(answer.guarantee.is_some() && answer.bound >= Some(21.0));
}
