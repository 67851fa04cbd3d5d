//! Whole posts and a limit on influencers, against searches over all plans.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Stop, rng};
use im_frankwolfe::Error;
use im_frankwolfe::campaign::{Method, Plan, Portfolio, Utility};
use rand::RngExt;

use crate::campaign_scale::count;
use crate::campaign_truth::Dense;

const UTILITIES: [Utility; 7] = [
    Utility::Log { delta: 1000.0 },
    Utility::Linear,
    Utility::AlphaFair { alpha: 2.0 },
    Utility::AlphaFair { alpha: 40.0 },
    Utility::MaxMin,
    Utility::SShaped { midpoint: 0.2, steepness: 20.0 },
    Utility::Reach { threshold: 0.1 },
];

struct Case {
    dense: Dense,
    rates: Vec<f64>,
    most: usize,
}

impl Case {
    fn random(rng_seed: u64, utility: Utility, sellers: std::ops::RangeInclusive<usize>) -> Self {
        let rng = &mut rng::stream(rng_seed, 5);
        let sellers = rng.random_range(sellers);
        let viewers = rng.random_range(2..=3 * sellers);
        let mut dense = Dense::random(rng_seed, sellers, viewers, 1.5).with(utility);
        dense.budget = dense.cost(&dense.caps) * rng.random_range(0.1..0.8);
        let rates =
            (0..sellers).map(|_| [1.0, 1.0, 2.0, 3.0, 2.5][rng.random_range(0..5)]).collect();
        Self { dense, rates, most: rng.random_range(1..=sellers) }
    }

    fn solve(&self, options: impl Fn(Portfolio) -> Portfolio) -> Plan {
        let solver = Portfolio::new(self.dense.budget).max_influencers(self.most);
        let plan = options(solver).run(&self.dense.model_at(&self.rates)).unwrap();
        assert!(self.dense.cost(&plan.participation) <= (1.0 + 1e-11) * self.dense.budget);
        assert!(plan.bought().count() <= self.most);
        assert!(plan.participation.iter().zip(&self.dense.caps).all(|(share, cap)| share <= cap));
        let value = self.dense.value(&plan.participation);
        assert!((value - plan.value).abs() <= 1e-9 * value.abs() + 1e-14, "{value} {plan:?}");
        plan
    }

    fn solve_whole(&self, options: impl Fn(Portfolio) -> Portfolio) -> Plan {
        let plan = self.solve(|solver| options(solver.whole_posts(true)));
        for (share, rate) in plan.participation.iter().zip(&self.rates) {
            assert!((share * rate - (share * rate).round()).abs() < 1e-9, "{plan:?}");
        }
        plan
    }

    /// The best value of all plans of whole posts that start like `plan`.
    fn best_whole(&self, plan: &mut Vec<f64>) -> f64 {
        let is_allowed = self.dense.cost(plan) <= self.dense.budget
            && plan.iter().filter(|&&share| share > 0.0).count() <= self.most;
        let seller = plan.len();
        if !is_allowed || seller == self.rates.len() {
            return if is_allowed { self.dense.value(plan) } else { f64::MIN };
        }
        let posts = (self.dense.caps[seller] * self.rates[seller]) as u32;
        let with = |posts: u32| {
            plan.push(f64::from(posts) / self.rates[seller]);
            let value = self.best_whole(plan);
            plan.pop();
            value
        };
        (0..=posts).map(with).fold(f64::MIN, f64::max)
    }

    /// Whether `plan` misses more than 2% of what the best plan adds. Its bound must hold.
    fn falls_short(&self, plan: &Plan, best: f64) -> bool {
        let noise = 1e-11 * best.abs();
        assert!(plan.bound.is_none_or(|bound| bound >= best - noise), "{best} {plan:?}");
        assert!(plan.local || plan.value >= best - 1e-3 * best.abs(), "{best} {plan:?}");
        let empty = self.dense.value(&vec![0.0; self.rates.len()]);
        plan.value - empty < 0.98 * (best - empty) - noise
    }
}

#[test]
fn exchanges_come_close_to_the_best_whole_posts() {
    for (rng_seed, utility) in (0..).zip(UTILITIES) {
        // Twenty sellers have too many plans to try all, but few of them pay only three.
        let mut case = Case { most: 3, ..Case::random(rng_seed, utility, 20..=20) };
        case.rates.fill(4.0);
        let plan = case.solve_whole(|solver| solver);
        assert!(!case.falls_short(&plan, case.best_whole(&mut Vec::new())), "{plan:?}");
    }
}

#[test]
fn small_problems_get_the_best_whole_posts_and_a_true_bound() {
    for utility in UTILITIES {
        count(&format!("whole posts, {utility}"), 0.0, |rng_seed| {
            let case = Case::random(rng_seed, utility.clone(), 3..=9);
            let plan = case.solve_whole(|solver| solver);
            assert_eq!(plan.bound.is_none(), matches!(utility, Utility::SShaped { .. }));
            case.falls_short(&plan, case.best_whole(&mut Vec::new()))
        });
    }
}

#[test]
fn a_limit_on_influencers_comes_close_to_the_best_pair_and_bounds_it() {
    for utility in &UTILITIES[..5] {
        count(&format!("two influencers, {utility}"), 0.002, |rng_seed| {
            let case = Case { most: 2, ..Case::random(rng_seed, utility.clone(), 3..=6) };
            let value_of = |pair: [usize; 2]| {
                let of_pair = |all: &Vec<f64>| pair.map(|seller| all[seller]).to_vec();
                let shares = case.dense.shares.iter().map(of_pair).collect();
                let (prices, caps) = (of_pair(&case.dense.prices), of_pair(&case.dense.caps));
                Dense { shares, prices, caps, ..case.dense.clone() }.nested_search(&mut Vec::new())
            };
            let pairs = (0..case.rates.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
            case.falls_short(
                &case.solve(|solver| solver),
                pairs.map(value_of).fold(f64::MIN, f64::max),
            )
        });
    }
}

#[test]
fn the_rules_and_the_bound_hold_when_a_run_is_cut_short() {
    for rng_seed in 0..21 {
        let case = Case::random(rng_seed, UTILITIES[rng_seed as usize % 7].clone(), 6..=8);
        let best = case.best_whole(&mut Vec::new());
        let plans = [
            case.solve_whole(|solver| solver.time_limit(Duration::ZERO)),
            case.solve_whole(|solver| solver.max_iterations(1)),
            case.solve_whole(|solver| solver.on_progress(|_| ControlFlow::Break(()))),
            case.solve_whole(|solver| solver.method(Method::RuleOfThumb)),
        ];
        plans.iter().for_each(|plan| _ = case.falls_short(plan, best));
        assert!(matches!(plans[2].stop, Stop::Cancelled | Stop::Converged));
    }
}

#[test]
fn the_bound_knows_that_a_post_cannot_be_split() {
    // Ten sellers fill a feed each. A tenth of each would be worth 10·ln 101, and one whole post is ln 1001.
    let shares = (0..10).map(|feed| (0..10).map(|seller| f64::from(seller == feed)).collect());
    let dense = Dense {
        shares: shares.collect(),
        base: vec![0.0; 10],
        weights: vec![1.0; 10],
        utilities: vec![UTILITIES[0].clone(); 10],
        prices: vec![1.0; 10],
        caps: vec![1.0; 10],
        budget: 1.0,
    };
    let (model, solver) = (dense.model(), Portfolio::new(1.0).whole_posts(true));
    let plan = solver.run(&model).unwrap();
    assert!((plan.value - 1001_f64.ln()).abs() < 1e-12);
    assert!(plan.bound.unwrap() < 1.05 * plan.value, "{plan:?}");

    let split = Portfolio::new(1.0).run(&model).unwrap().participation;
    assert!(matches!(solver.certify(&model, &split), Err(Error::InfeasibleStart)));
    assert_eq!(solver.certify(&model, &plan.participation).unwrap().value, plan.value);
}
