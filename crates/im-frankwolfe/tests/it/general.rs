//! The feasible sets against enumeration, and every method against a known optimum.

use im_core::Stop;
use im_frankwolfe::{
    BudgetedBox, Error, FeasibleSet, Maximize, Method, SmoothObjective, Solution, concave, simplex,
};
use proptest::prelude::*;

const SIZE: usize = 6;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Numbers with zeros and ties among them.
fn numbers(low: f64, high: f64) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop_oneof![1 => Just(0.0), 1 => Just(1.0), 4 => low..high], SIZE)
}

/// The optimum of the linear program, from every vertex: at most one coordinate is off its bounds.
fn best_vertex(gains: &[f64], caps: &[f64], costs: &[f64], budget: f64) -> f64 {
    let mut best = 0.0_f64;
    for full in 0..1 << SIZE {
        let corner: Vec<f64> = (0..SIZE).map(|i| f64::from(full >> i & 1) * caps[i]).collect();
        let left = budget - dot(&corner, costs);
        if left >= 0.0 {
            let partial = (0..SIZE).filter(|&i| corner[i] == 0.0 && costs[i] > 0.0);
            let extra =
                partial.map(|i| gains[i] * caps[i].min(left / costs[i])).fold(0.0, f64::max);
            best = best.max(dot(&corner, gains) + extra);
        }
    }
    best
}

/// A point is best for a tangent exactly when the oracle finds nothing better.
fn assert_is_best(set: &dyn FeasibleSet, point: &[f64], tangent: &[f64]) {
    let mut vertex = [0.0; SIZE];
    set.maximize(tangent, &mut vertex);
    assert!(
        set.contains(point) && dot(tangent, &vertex) <= dot(tangent, point) + 1e-9,
        "{point:?}"
    );
}

fn sets(caps: &[f64], costs: &[f64], budget: f64) -> [Box<dyn FeasibleSet>; 3] {
    [
        Box::new(BudgetedBox::new(caps.to_vec(), costs.to_vec(), budget).unwrap()),
        Box::new(simplex(budget).unwrap()),
        Box::new(BudgetedBox::new(caps.to_vec(), vec![0.0; SIZE], 0.0).unwrap()),
    ]
}

fn closeness(target: &[f64]) -> impl SmoothObjective {
    concave(move |point: &[f64], gradient: &mut [f64]| {
        (0..SIZE).for_each(|i| gradient[i] = target[i] - point[i]);
        100.0 - 0.5 * dot(gradient, gradient)
    })
}

proptest! {
    #[test]
    fn the_oracle_solves_the_linear_program(
        gains in numbers(-1.0, 2.0), caps in numbers(0.1, 2.0), costs in numbers(0.1, 3.0),
        budget in prop_oneof![Just(0.0), 0.0..8.0],
    ) {
        let set = BudgetedBox::new(caps.clone(), costs.clone(), budget).unwrap();
        let mut vertex = [f64::NAN; SIZE];
        set.maximize(&gains, &mut vertex);
        prop_assert!(set.contains(&vertex) && (0..SIZE).all(|i| gains[i] > 0.0 || vertex[i] == 0.0));
        prop_assert!((dot(&gains, &vertex) - best_vertex(&gains, &caps, &costs, budget)).abs() < 1e-12);
    }

    #[test]
    fn projections_meet_their_optimality_conditions(
        target in numbers(-3.0, 3.0), caps in numbers(0.1, 2.0), costs in numbers(0.1, 3.0), budget in 0.01..8.0,
    ) {
        for set in sets(&caps, &costs, budget) {
            let (mut nearest, mut entropic) = (target.clone(), target.clone());
            set.project(&mut nearest);
            assert_is_best(&*set, &nearest, &(0..SIZE).map(|i| target[i] - nearest[i]).collect::<Vec<_>>());
            set.project_exp(&mut entropic);
            let tangent: Vec<f64> = (0..SIZE).map(|i| target[i] - entropic[i].max(1e-300).ln()).collect();
            assert_is_best(&*set, &entropic, &tangent);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn every_method_encloses_and_nears_the_optimum(
        target in numbers(-1.0, 2.0), caps in numbers(0.1, 2.0), costs in numbers(0.1, 3.0), budget in 0.1..4.0,
    ) {
        let objective = closeness(&target);
        for set in sets(&caps, &costs, budget) {
            let mut nearest = target.clone();
            set.project(&mut nearest);
            let optimum = objective.evaluate(&nearest, &mut [0.0; SIZE]);
            let check = |found: Result<Solution, Error>, must_converge: bool| {
                let found = found.unwrap();
                assert!(set.contains(&found.point) && found.bound.unwrap() >= optimum - 1e-10, "{found:?}");
                assert!((-1e-10..0.2).contains(&(optimum - found.value)), "{} {optimum}", found.value);
                assert!(!must_converge || found.stop == Stop::Converged, "{} {}", found.stop, found.gap);
            };
            let solver = |method, tolerance| Maximize::new(SIZE).method(method).tolerance(tolerance);
            for method in [Method::FrankWolfe, Method::OpenLoop] {
                check(solver(method, 1e-8).max_iterations(1000).run(&objective, &*set), false);
            }
            for method in [Method::AwayStep, Method::Pairwise] {
                check(solver(method, 1e-8).max_iterations(20_000).run(&objective, &*set), true);
            }
            for method in [Method::ProjectedGradient, Method::Accelerated, Method::Spectral, Method::Auto] {
                check(solver(method, 1e-10).run(&objective, &*set), true);
            }
            check(solver(Method::MirrorDescent, 1e-5).run(&objective, &*set), true);
        }
    }
}

#[test]
fn a_closure_is_a_feasible_set() {
    let unit_ball = |direction: &[f64], vertex: &mut [f64]| {
        let length = dot(direction, direction).sqrt();
        vertex.iter_mut().zip(direction).for_each(|(x, d)| *x = d / length);
    };
    let target = [3.0, 4.0, 0.0, 0.0, 0.0, 0.0];
    let found = Maximize::new(SIZE).tolerance(1e-10).run(&closeness(&target), &unit_ball).unwrap();
    assert!((found.point[0] - 0.6).abs() < 1e-4 && found.stop == Stop::Converged);
}

#[test]
fn bad_input_is_named() {
    let (objective, simplex) = (closeness(&[0.0; SIZE]), simplex(1.0).unwrap());
    let solver = || Maximize::new(SIZE);
    let cases = [
        (solver().start([1.0; SIZE]).run(&objective, &simplex), "not feasible"),
        (solver().start([1.0]).run(&objective, &simplex), "has 1 entries"),
        (solver().method(Method::RuleOfThumb).run(&objective, &simplex), "outside a portfolio"),
        (
            solver().method(Method::Spectral).run(&objective, &|_: &[f64], _: &mut [f64]| ()),
            "no projection",
        ),
        (solver().tolerance(f64::NAN).run(&objective, &simplex), "tolerance is NaN"),
        (
            solver().run(&objective, &BudgetedBox::new(vec![1.0], vec![0.0], 0.0).unwrap()),
            "the feasible set has 1",
        ),
        (solver().run(&|_: &[f64], _: &mut [f64]| f64::NAN, &simplex), "not finite"),
    ];
    for (result, cause) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(BudgetedBox::new(vec![-1.0], vec![0.0], 1.0).is_err());
    assert!(BudgetedBox::new(vec![1.0], vec![-1.0], 1.0).is_err());
}
