//! Plans and attacks against exhaustive search and closed forms.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Stop, rng};
use im_submodular::allocation::{
    Allocate, Allocation, Edge, Instance, Method, Objective, Uncertainty, WorstCase,
};
use itertools::Itertools;
use proptest::prelude::*;
use rand::RngExt;

const PAPER: Method = Method::Subgradient { fineness: 0.02, inner_iterations: 50 };

/// Every channel reaches every customer, with up to four observations of each outcome.
fn complete(channels: usize, customers: usize, rng_seed: u64) -> Instance {
    let rng = &mut rng::stream(rng_seed, 0);
    let mut count = || f64::from(rng.random_range(0..5));
    let pairs = (0..channels).cartesian_product(0..customers);
    Instance::from_counts(pairs.map(|(s, t)| (s.to_string(), t.to_string(), count(), count())))
        .unwrap()
}

fn uncertainties() -> impl Strategy<Value = Uncertainty> {
    prop_oneof![
        (0.0..3.0).prop_map(Uncertainty::DNorm),
        (0.0..8.0).prop_map(Uncertainty::Ellipsoid)
    ]
}

fn influence(instance: &Instance, failures: &[f64], amounts: &[f64]) -> f64 {
    let mut survivals = vec![1.0; instance.customers().len()];
    for (edge, failure) in instance.edges().iter().zip(failures) {
        survivals[edge.customer as usize] *= failure.powf(amounts[edge.channel as usize]);
    }
    survivals.iter().map(|survival| 1.0 - survival).sum()
}

/// The failure probability that this much of the adversary's budget buys.
fn raised(edge: &Edge, uncertainty: Uncertainty, share: f64) -> f64 {
    match uncertainty {
        Uncertainty::DNorm(budget) => {
            edge.failure + (share * budget).min(1.0) * (edge.worst_failure - edge.failure)
        }
        Uncertainty::Ellipsoid(budget) => {
            (edge.failure + (share * budget * edge.variance).sqrt()).min(1.0)
        }
        _ => unreachable!(),
    }
}

/// Every split of the adversary's budget over four edges, in steps of 1/24.
fn all_replies(instance: &Instance, uncertainty: Uncertainty) -> Vec<Vec<f64>> {
    let reply = |cuts: Vec<u32>| {
        let shares = [0]
            .into_iter()
            .chain(cuts)
            .chain([24])
            .tuple_windows()
            .map(|(a, b)| f64::from(b - a) / 24.0);
        instance
            .edges()
            .iter()
            .zip(shares)
            .map(|(edge, share)| raised(edge, uncertainty, share))
            .collect()
    };
    (0..=24).combinations_with_replacement(3).map(reply).collect()
}

fn worst_of(replies: &[Vec<f64>], instance: &Instance, amounts: &[f64]) -> f64 {
    replies.iter().map(|reply| influence(instance, reply, amounts)).fold(f64::INFINITY, f64::min)
}

fn robust(budget: f64, uncertainty: Uncertainty) -> Allocate<'static> {
    Allocate::new(budget).objective(Objective::Robust(uncertainty))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn attacks_are_feasible_and_beat_every_reply_on_a_grid(
        rng_seed: u64, uncertainty in uncertainties(), amounts in prop::array::uniform2(prop_oneof![Just(0.0), 0.0..1.0, 0.0..6.0]),
    ) {
        let instance = complete(2, 2, rng_seed);
        let attack = WorstCase::new(uncertainty).run(&instance, &amounts).unwrap();
        let share_of = |(edge, &failure): (&Edge, &f64)| {
            assert!((edge.failure..=raised(edge, uncertainty, 1.0) + 1e-9).contains(&failure));
            match uncertainty {
                Uncertainty::DNorm(budget) => (failure - edge.failure) / (edge.worst_failure - edge.failure) / budget,
                Uncertainty::Ellipsoid(budget) => (failure - edge.failure).powi(2) / edge.variance / budget,
                _ => unreachable!(),
            }
        };
        prop_assert!(instance.edges().iter().zip(&attack.failures).map(share_of).sum::<f64>() <= 1.0 + 1e-9);
        prop_assert!((influence(&instance, &attack.failures, &amounts) - attack.value).abs() < 1e-10);
        prop_assert_eq!(attack.stop, Stop::Converged);
        prop_assert!(attack.bound <= worst_of(&all_replies(&instance, uncertainty), &instance, &amounts) + 1e-12);
    }

    #[test]
    fn gradients_match_finite_differences(rng_seed: u64, amounts in prop::array::uniform3(0.01..3.0)) {
        let instance = complete(3, 2, rng_seed);
        for quantity in [Instance::influence, Instance::expected_influence] {
            for (channel, slope) in quantity(&instance, &amounts).unwrap().1.into_iter().enumerate() {
                let moved = |step: f64| {
                    let mut amounts = amounts;
                    amounts[channel] += step;
                    quantity(&instance, &amounts).unwrap().0
                };
                prop_assert!(((moved(1e-5) - moved(-1e-5)) / 2e-5 - slope).abs() < 1e-7);
            }
        }
    }

    #[test]
    fn each_plan_is_best_at_its_own_objective(rng_seed: u64, uncertainty in uncertainties(), budget in 0.1..8.0) {
        let (prices, caps) = ([1.0, 2.0, 0.5, 0.0], [9.0, 9.0, 1.0, 0.2]);
        let found = Allocate::new(budget).prices(prices).caps(caps).compare(&complete(4, 3, rng_seed), uncertainty).unwrap();
        for (own, plan) in found.named().map(|(_, own)| &own.plan).into_iter().enumerate() {
            prop_assert_eq!(plan.stop, Stop::Converged);
            prop_assert!(plan.amounts.iter().zip(prices).map(|(y, price)| y * price).sum::<f64>() <= budget);
            prop_assert!(plan.amounts.iter().zip(caps).all(|(y, cap)| (0.0..=cap).contains(y)));
            for other in found.named().map(|(_, other)| [other.nominal, other.expected, other.worst_case]) {
                prop_assert!(other[own] <= plan.bound + 1e-12 && other[own] <= plan.value * (1.0 + 5e-5) + 1e-12);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(12))]

    #[test]
    fn both_solvers_enclose_the_max_min_whenever_they_stop(rng_seed: u64, uncertainty in uncertainties(), budget in 0.1..6.0) {
        let instance = complete(2, 2, rng_seed);
        let replies = all_replies(&instance, uncertainty);
        let on_grid = (0..=40).map(|step| budget * f64::from(step) / 40.0).map(|y| worst_of(&replies, &instance, &[y, budget - y]));
        let roughly = on_grid.fold(0.0, f64::max);
        let run = |solver, limit| robust(budget, uncertainty).method(solver).max_iterations(limit).run(&instance).unwrap();
        let plans: [Allocation; 4] = [run(Method::Auto, 2000), run(PAPER, 200), run(Method::Auto, 2), run(PAPER, 2)];
        prop_assert!((plans[0].value - roughly).abs() < 0.02 && plans[1].value > plans[0].value - 0.04);
        for plan in &plans {
            prop_assert!(plan.value <= worst_of(&replies, &instance, &plan.amounts) + 1e-12);
            prop_assert!(plans.iter().all(|other| other.value <= plan.bound + 1e-12));
        }
    }
}

#[test]
fn the_counterexample_to_strong_duality_ends() {
    let instance = Instance::from_estimates([("a", "x", 0.5, 0.0), ("b", "y", 0.5, 0.0)]).unwrap();
    for solver in [Method::Auto, PAPER] {
        let plan = robust(10.0, Uncertainty::DNorm(1.0)).method(solver).run(&instance).unwrap();
        assert!(
            (plan.value - 0.96875).abs() < 1e-9 && (0.96875..0.9688).contains(&plan.bound),
            "{plan:?}"
        );
        assert_eq!(plan.stop, Stop::Converged);
    }
}

#[test]
fn posteriors_match_closed_forms() {
    // With no successes, or no failures, the Beta law's distribution function is a power.
    for count in [0.0, 3.0, 500.0, 1e6, 1e12] {
        let instance =
            Instance::from_counts([("a", "x", 0.0, count), ("a", "y", count, 0.0)]).unwrap();
        let [failing, succeeding] = [0, 1].map(|edge| instance.edges()[edge].worst_failure);
        let root = |level: f64| -(level.ln() / (count + 1.0)).exp_m1();
        assert!(
            (1.0 - failing - root(0.975)).abs() < 1e-5 * root(0.975) + 1e-15,
            "{count}: {failing}"
        );
        assert!((succeeding / root(0.025) - 1.0).abs() < 1e-5, "{count}: {succeeding}");
    }
    // The exact method and the normal approximation meet at 10,000.
    let quantile =
        |count| Instance::from_counts([("a", "x", count, 5e4)]).unwrap().edges()[0].worst_failure;
    assert!((quantile(9998.999) - quantile(9999.001)).abs() < 2e-7);
    for count in [0.0, 40.0] {
        // The moments of Beta(α, 1) are α/(α + y).
        let (instance, alpha) =
            (Instance::from_counts([("a", "x", 0.0, count)]).unwrap(), count + 1.0);
        for y in [1e-6, 0.7, 30.0] {
            assert!(
                (instance.expected_influence(&[y]).unwrap().0 * (alpha + y) / y - 1.0).abs() < 1e-9
            );
        }
    }
}

#[test]
fn certainties_and_zero_budgets_give_the_obvious_values() {
    let edges = [
        ("sure", "x", 1.0, 1.0),
        ("dead", "y", 0.0, 0.0),
        ("fair", "y", 0.5, 0.5),
        ("bold", "z", 1.0, 0.0),
    ];
    let instance = Instance::from_estimates(edges).unwrap();
    let objectives = [
        (Objective::Nominal, 2.5),
        (Objective::Expected, 2.5),
        (Objective::Robust(Uncertainty::DNorm(0.0)), 2.5),
        (Objective::Robust(Uncertainty::DNorm(1.0)), 1.5),
        (Objective::Robust(Uncertainty::Ellipsoid(99.0)), 1.5),
    ];
    for ((objective, expected), solver) in
        objectives.into_iter().cartesian_product([Method::Auto, PAPER])
    {
        let solve = |budget| {
            Allocate::new(budget).objective(objective).method(solver).run(&instance).unwrap()
        };
        let (plan, idle) = (solve(1.0), solve(0.0));
        let tolerance = if solver == PAPER { 0.05 } else { 1e-4 };
        assert!(
            (expected - tolerance..=expected).contains(&plan.value)
                && plan.bound >= expected - 1e-12,
            "{objective:?} {plan:?}"
        );
        assert_eq!(
            (idle.amounts, idle.value, idle.bound, idle.stop),
            (vec![0.0; 4], 0.0, 0.0, Stop::Converged)
        );
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let instance = complete(3, 2500, 1);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let plan = pool.install(|| {
            robust(2.0, Uncertainty::DNorm(700.0)).max_iterations(8).run(&instance).unwrap()
        });
        (plan.amounts, plan.value, plan.bound)
    };
    assert_eq!(on(1), on(2));
}

#[test]
fn one_cancellation_ends_the_run_wherever_it_comes() {
    let (instance, set) = (complete(8, 30, 2), Uncertainty::DNorm(20.0));
    let solvers = [Allocate::new(3.0), robust(3.0, set), robust(3.0, set).method(PAPER)];
    let optima =
        solvers.each_ref().map(|solver| solver.clone().method(Method::Auto).run(&instance));
    for (solver, optimum) in solvers.into_iter().zip(optima.map(Result::unwrap)) {
        for last in (1..400).step_by(7) {
            let mut calls = 0;
            let cancel = |_: &_| {
                calls += 1;
                if calls == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let plan = solver.clone().on_progress(cancel).run(&instance).unwrap();
            assert!(calls <= last, "{calls} calls after a break at {last}");
            assert!(calls < last || matches!(plan.stop, Stop::Cancelled | Stop::Converged));
            assert!(plan.value <= optimum.bound && optimum.value <= plan.bound + 1e-12);
        }
        let plan = solver.time_limit(Duration::ZERO).run(&instance).unwrap();
        assert_eq!((plan.stop, plan.iterations), (Stop::TimeLimit, 0));
        assert!(plan.value > 0.0 && plan.value <= optimum.bound && optimum.value <= plan.bound);
    }
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    for probability in [1e-9, 1e-13, 1e-20, 1e-60] {
        let instance =
            Instance::from_estimates([("a", "x", probability, probability / 2.0)]).unwrap();
        let shares = [(Objective::Nominal, 1.0), (Objective::Robust(Uncertainty::DNorm(1.0)), 0.5)];
        for (objective, share) in shares {
            let plan = Allocate::new(1.0).objective(objective).run(&instance).unwrap();
            assert!((plan.value / (share * probability) - 1.0).abs() < 1e-12, "{plan:?}");
            assert_eq!(plan.stop, Stop::Converged);
        }
        let edges = [("a", "x", probability, 0.0), ("b", "x", 3.0 * probability, probability)];
        let instance = Instance::from_estimates(edges).unwrap();
        let plan = robust(1.0, Uncertainty::DNorm(1.0)).method(PAPER).run(&instance).unwrap();
        // No plan guarantees more than the second channel's lower end.
        assert!(
            plan.value <= 1.000_001 * probability && plan.bound >= 0.999_999 * probability,
            "{plan:?}"
        );
    }
    let instance = Instance::from_counts([("a", "x", 0.0, 1e14)]).unwrap();
    let value = instance.expected_influence(&[3.0]).unwrap().0;
    assert!((value * (1e14 + 4.0) / 3.0 - 1.0).abs() < 1e-12);
}

#[test]
fn bad_input_is_named() {
    let instance = complete(2, 1, 0);
    let cases = [
        (
            Instance::from_counts([("a", "x", -1.0, 0.0)]).map(drop),
            "successes of \"a\" -> \"x\" is -1",
        ),
        (Allocate::new(-1.0).run(&instance).map(drop), "budget is -1"),
        (Allocate::new(1.0).prices(0.0).run(&instance).map(drop), "unless it has a cap"),
        (
            robust(1.0, Uncertainty::DNorm(f64::NAN)).run(&instance).map(drop),
            "adversary's budget is NaN",
        ),
        (
            robust(1.0, Uncertainty::DNorm(1.0))
                .method(Method::Subgradient { fineness: 1e-300, inner_iterations: 1 })
                .run(&instance)
                .map(drop),
            "use a coarser grid",
        ),
        (instance.influence(&[1.0]).map(drop), "has 1 entries, but 2"),
    ];
    for (result, cause) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
