//! The solvers against independent truth, on numbers that span up to eight orders of magnitude.
//!
//! `CAMPAIGN_CASES` sets the number of seeded instances in each test; `--nocapture` shows the counts.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Stop, rng};
use im_frankwolfe::campaign::{Method, Plan, Portfolio, Utility};
use rand::RngExt;

use crate::campaign_truth::{Dense, spread};

/// Checks that at most this share of the instances are counted by `is_bad`.
pub(crate) fn count(name: &str, allowed_share: f64, is_bad: impl Fn(u64) -> bool) {
    let cases = std::env::var("CAMPAIGN_CASES").map_or(40, |cases| cases.parse().unwrap());
    let bad: Vec<u64> = (0..cases).filter(|&rng_seed| is_bad(rng_seed)).collect();
    println!("{name}: {} of {cases} {bad:?}", bad.len());
    assert!(bad.len() as f64 <= allowed_share * cases as f64, "{name}: {bad:?}");
}

/// Solves, and checks that the plan is feasible and has the value that it claims.
fn solve(case: &Dense, options: impl Fn(Portfolio) -> Portfolio) -> Plan {
    let plan = options(Portfolio::new(case.budget)).run(&case.model()).unwrap();
    let shares = &plan.participation;
    assert!(case.cost(shares) <= case.budget, "{case:?}");
    assert!(shares.iter().zip(&case.caps).all(|(share, &cap)| (0.0..=cap).contains(share)));
    let value = case.value(shares);
    assert!((value - plan.value).abs() <= 1e-9 * value.abs() + noise(case), "{value} {plan:?}");
    plan
}

/// The rounding in the plain formula for an S-shaped value.
fn noise(case: &Dense) -> f64 {
    f64::from(matches!(case.utilities[0], Utility::SShaped { .. }))
        * 1e-15
        * case.weights.iter().sum::<f64>()
}

fn assert_bounded(plan: &Plan, truth: f64, rng_seed: u64) {
    assert!(plan.bound.unwrap() >= truth - 1e-12 * truth.abs(), "{rng_seed}: {truth} {plan:?}");
}

/// Half of the instances have at most three sellers, so that a nested search finds the optimum.
fn instance(rng_seed: u64) -> Dense {
    let rng = &mut rng::stream(rng_seed, 0);
    let sellers = if rng.random() { rng.random_range(2..=3) } else { rng.random_range(4..=20) };
    let viewers = rng.random_range(2..=3 * sellers);
    Dense::random(rng_seed, sellers, viewers, [2.0, 4.0, 8.0, 8.0][rng_seed as usize % 4])
}

fn check_concave(name: &str, tolerance: f64, utility: impl Fn(f64) -> Utility) {
    count(&format!("{name}, unconverged"), 0.002, |rng_seed| {
        let case = instance(rng_seed).with(utility(rng::stream(rng_seed, 3).random()));
        let plan = solve(&case, |solver| solver);
        let truth = match case.prices.len() {
            ..=3 => case.nested_search(&mut Vec::new()),
            sellers => case.pair_search(plan.participation[..sellers].to_vec()),
        };
        assert_bounded(&plan, truth, rng_seed);
        let allowed = tolerance * (truth - case.value(&[])).max(0.0) + 1e-12 * truth.abs();
        let allowed = if name == "max-min" { tolerance * truth } else { allowed };
        assert!(plan.stop != Stop::Converged || plan.value >= truth - allowed, "{rng_seed}");
        for method in [Method::Pairwise, Method::Accelerated, Method::MirrorDescent] {
            let other = solve(&case, |solver| solver.method(method).max_iterations(10));
            assert_bounded(&other, truth, rng_seed);
        }
        plan.stop != Stop::Converged
    });
}

#[test]
fn linear_plans_are_best_at_any_scale() {
    check_concave("linear", 1e-6, |_| Utility::Linear);
}

#[test]
fn logarithmic_plans_are_best_at_any_scale() {
    check_concave("log", 1e-6, |x| Utility::Log { delta: 1e8_f64.powf(x) });
}

#[test]
fn alpha_fair_plans_are_best_at_any_scale() {
    check_concave("alpha up to 16", 1e-6, |x| Utility::AlphaFair { alpha: 16.0 * x });
    check_concave("alpha above 16", 1e-6, |x| Utility::AlphaFair { alpha: 16.0 * 30_f64.powf(x) });
}

#[test]
fn max_min_plans_are_best_at_any_scale() {
    check_concave("max-min", 1e-4, |_| Utility::MaxMin);
}

#[test]
fn large_max_min_plans_converge_at_any_scale() {
    count("large max-min, unconverged", 0.002, |rng_seed| {
        let orders = [2.0, 4.0, 8.0, 8.0][rng_seed as usize % 4];
        let case = Dense::random(rng_seed, 350, 400, orders).with(Utility::MaxMin);
        let plan = solve(&case, |solver| solver);
        // Any share of the money for each seller is a plan. These are in proportion to what the
        // neediest viewer of each would cost.
        let need = |seller: usize| {
            let is_main = |feed: &&Vec<f64>| {
                feed[seller] > 0.0 && feed.iter().all(|&share| share <= feed[seller])
            };
            case.shares.iter().filter(is_main).map(|feed| 1.0 / feed[seller]).fold(0.0, f64::max)
        };
        let needs: Vec<f64> = (0..350).map(need).collect();
        let level = case.budget / case.cost(&needs);
        let even: Vec<f64> =
            needs.iter().zip(&case.caps).map(|(x, &cap)| cap.min(level * x)).collect();
        assert_bounded(&plan, case.value(&even), rng_seed);
        plan.stop != Stop::Converged
    });
}

#[test]
fn the_unit_of_money_changes_neither_plan_nor_work() {
    count("changed by the unit of money", 0.0, |rng_seed| {
        let utility = [Utility::MaxMin, Utility::Log { delta: 1e3 }][rng_seed as usize % 2].clone();
        let case = instance(rng_seed / 2).with(utility);
        let prices = case.prices.iter().map(|price| price * 1e9).collect();
        let other = Dense { prices, budget: case.budget * 1e9, ..case.clone() };
        let [a, b] = [&case, &other].map(|case| solve(case, |solver| solver));
        let moved: Vec<f64> =
            a.participation.iter().zip(&b.participation).map(|(a, b)| (a - b).abs()).collect();
        case.cost(&moved) > 0.01 * case.budget
            || a.iterations.max(b.iterations) > 2 * a.iterations.min(b.iterations) + 10
    });
}

fn s_shaped(rng_seed: u64, orders: f64) -> Dense {
    let rng = &mut rng::stream(rng_seed, 0);
    let case = Dense::random(rng_seed, rng.random_range(2..=7), rng.random_range(2..=10), orders);
    let most: Vec<f64> =
        (0..case.caps.len()).map(|seller| case.bought(seller, case.budget)).collect();
    let highest =
        (0..case.shares.len()).map(|viewer| case.potential(viewer, &most)).fold(0.0, f64::max);
    let midpoint = highest * rng.random_range(0.1..1.0);
    case.with(Utility::SShaped { midpoint, steepness: rng.random_range(2.0..30.0) / midpoint })
}

#[test]
fn s_shaped_plans_are_near_the_best_of_many_starts() {
    count("S-shaped, over 1% short", 0.01, |rng_seed| {
        let case = s_shaped(rng_seed, 1.0);
        let (plan, truth) = (solve(&case, |solver| solver), case.many_starts(30));
        assert!(plan.local && plan.bound.is_none());
        truth - plan.value > 0.01 * (truth - case.value(&[])) + noise(&case)
    });
}

#[test]
fn s_shaped_plans_are_stationary_at_any_scale() {
    count("S-shaped, unconverged", 0.002, |rng_seed| {
        solve(&s_shaped(rng_seed, 8.0), |solver| solver).stop != Stop::Converged
    });
}

fn with_thresholds(mut case: Dense, rng_seed: u64) -> Dense {
    let rng = &mut rng::stream(rng_seed, 0);
    let most: Vec<f64> =
        (0..case.caps.len()).map(|seller| case.bought(seller, case.budget)).collect();
    let threshold = |viewer| 1.1 * spread(rng, 0.7) * case.potential(viewer, &most);
    case.utilities = (0..case.shares.len())
        .map(threshold)
        .map(|threshold| Utility::Reach { threshold })
        .collect();
    case
}

#[test]
fn reach_is_near_brute_force_and_below_its_bound() {
    count("reach, over 1% short", 0.01, |rng_seed| {
        let orders = [0.0, 1.0, 1.0, 8.0][rng_seed as usize % 4];
        let case = with_thresholds(Dense::random(rng_seed, 3, 10, orders), rng_seed);
        let (plan, truth) = (solve(&case, |solver| solver), case.best_corner());
        assert_bounded(&plan, truth, rng_seed);
        assert_eq!(plan.stop, if plan.local { Stop::Complete } else { Stop::Converged });
        truth - plan.value > 0.01 * (truth - case.value(&[]))
    });
}

#[test]
fn a_threshold_of_zero_is_passed_by_any_impression() {
    let case = Dense::random(1, 200, 400, 8.0).with(Utility::Reach { threshold: 0.0 });
    let case = Dense { weights: vec![1.0; 400], ..case };
    let plan = solve(&case, |solver| solver);
    assert_eq!((plan.value, plan.bound, plan.local), (400.0, Some(400.0), false));
}

#[test]
fn every_solver_ends_at_the_first_sign_of_a_limit() {
    let case = Dense::random(3, 350, 400, 1.0);
    let utilities = ["log:1000", "alpha:99", "maxmin", "s:0.1,50", "reach:0.1"];
    let small = Dense::random(3, 20, 30, 1.0).with(Utility::MaxMin);
    let cases = utilities.map(|name| case.clone().with(name.parse().unwrap()));
    for case in cases.into_iter().chain([small]) {
        assert_eq!(solve(&case, |solver| solver.time_limit(Duration::ZERO)).stop, Stop::TimeLimit);
        let (model, whole) = (case.model(), solve(&case, |solver| solver).iterations);
        // The closure breaks only once, half-way through the first of two budgets.
        let mut has_broken = false;
        let solver = Portfolio::sweep([case.budget, case.budget / 2.0]).on_progress(|now| {
            let breaks = now.work >= whole / 2 && !std::mem::replace(&mut has_broken, true);
            if breaks { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let plans = solver.run(&model).unwrap();
        assert_eq!([plans[0].stop, plans[1].stop], [Stop::Cancelled; 2], "{}", case.utilities[0]);
        assert!(plans[0].iterations <= whole / 2 + 1 && plans[1].iterations == 1);
    }
}
