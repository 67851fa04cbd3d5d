//! Plans with sizes, minimums, priors and far too much money, against exhaustive search.
//! `PROPTEST_CASES` sets the number of instances.

use im_core::{Prior, Stop, rng};
use im_submodular::allocation::{Allocate, Instance, Method, Objective, Uncertainty};
use itertools::Itertools;
use rand::RngExt;
use statrs::function::beta::ln_beta;

const OBJECTIVES: [Objective; 4] = [
    Objective::Nominal,
    Objective::Expected,
    Objective::Robust(Uncertainty::DNorm(1.3)),
    Objective::Robust(Uncertainty::Ellipsoid(2.0)),
];

/// Two channels and two segments. Edge `2·t + s` joins channel `s` and segment `t`.
#[derive(Debug)]
struct Case {
    instance: Instance,
    /// The successes and failures of each edge, with those of the prior.
    posteriors: [[f64; 2]; 4],
    sizes: [f64; 2],
    prices: [f64; 2],
    minimums: [f64; 2],
    caps: [f64; 2],
    budget: f64,
}

impl Case {
    fn random(index: u64) -> Self {
        let rng = &mut rng::stream(index, 0);
        let most_failures = [5, 50, 5000][rng.random_range(0..3)];
        let counts =
            [(); 4].map(|()| [rng.random_range(0..20), rng.random_range(0..most_failures)]);
        let rows = (0..4).map(|edge| (edge % 2, edge / 2, counts[edge][0], counts[edge][1]));
        let given = Prior::Beta(rng.random_range(0.05..3.0), rng.random_range(0.05..30.0));
        let prior = [Prior::Beta(1.0, 1.0), Prior::Fit, given][rng.random_range(0..3)];
        let mut draw = |chance, low, high, otherwise| {
            if rng.random_bool(chance) {
                10_f64.powf(rng.random_range(low..high))
            } else {
                otherwise
            }
        };
        let sizes = [draw(1.0, -1.0, 6.0, 0.0), draw(0.9, -1.0, 6.0, 0.0)];
        let prices = [(); 2].map(|()| draw(0.7, -1.0, 1.0, 1.0));
        let budget = draw(1.0, -1.0, 5.0, 0.0);
        let minimums = prices.map(|price| draw(0.5, -2.0, 0.0, 0.0) * 0.5 * budget / price);
        let caps = [0, 1].map(|s| minimums[s] + draw(0.3, -2.0, 0.0, f64::INFINITY) * budget);
        let instance = Instance::from_observations(rows).unwrap();
        let instance = instance.with_sizes(sizes).unwrap().with_prior(prior).unwrap();
        let [a, b] = instance.prior().unwrap();
        let posteriors = counts.map(|[won, lost]| [a + f64::from(won), b + f64::from(lost)]);
        Self { instance, posteriors, sizes, prices, minimums, caps, budget }
    }

    /// The influence if the adversary splits its budget over the edges by `shares`.
    fn influence(&self, objective: Objective, amounts: &[f64], shares: [f64; 4]) -> f64 {
        let log_survival = |edge: usize| {
            let [won, lost] = self.posteriors[edge];
            let amount = amounts[edge % 2];
            let mean = lost / (won + lost);
            let rise = match objective {
                Objective::Expected => return ln_beta(lost + amount, won) - ln_beta(lost, won),
                Objective::Robust(Uncertainty::DNorm(size)) => {
                    let range = self.instance.edges()[edge].worst_failure - mean;
                    (size * shares[edge]).min(1.0) * range
                }
                Objective::Robust(Uncertainty::Ellipsoid(size)) => {
                    (size * shares[edge] * mean * (1.0 - mean) / (won + lost + 1.0)).sqrt()
                }
                _ => 0.0,
            };
            amount * (mean + rise).min(1.0).ln()
        };
        let won = |t: usize| -(log_survival(2 * t) + log_survival(2 * t + 1)).exp_m1();
        self.sizes[0] * won(0) + self.sizes[1] * won(1)
    }

    /// The least influence over a grid of replies, and then over ever smaller moves from the best.
    fn value(&self, objective: Objective, amounts: &[f64]) -> f64 {
        let influence = |shares| self.influence(objective, amounts, shares);
        if !matches!(objective, Objective::Robust(_)) {
            return influence([0.0; 4]);
        }
        let grid = (0..=13).combinations_with_replacement(3).map(|cuts| {
            [cuts[0], cuts[1] - cuts[0], cuts[2] - cuts[1], 13 - cuts[2]]
                .map(|n| f64::from(n) / 13.0)
        });
        let scored = grid.map(|shares| (influence(shares), shares));
        let (mut least, mut shares) = scored.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        for step in (0..120).map(|round| 0.1 * 0.85_f64.powi(round)) {
            for (from, to) in (0..4).cartesian_product(0..4) {
                let mut moved = shares;
                moved[from] -= step.min(shares[from]);
                moved[to] += step.min(shares[from]);
                if influence(moved) < least {
                    (least, shares) = (influence(moved), moved);
                }
            }
        }
        least
    }

    /// The best value for a budget. It is concave in the first amount, and the second takes the rest.
    fn optimum(&self, objective: Objective, budget: f64) -> f64 {
        let Self { prices, minimums, caps, .. } = self;
        let value = |first: f64| {
            let second = ((budget - first * prices[0]) / prices[1]).clamp(minimums[1], caps[1]);
            self.value(objective, &[first, second])
        };
        let mut low = minimums[0];
        let mut high = caps[0].min((budget - minimums[1] * prices[1]) / prices[0]);
        let at_ends = value(low).max(value(high));
        for _ in 0..24 {
            let [left, right] = [0.49, 0.51].map(|share| low + share * (high - low));
            if value(left) < value(right) { low = left } else { high = right }
        }
        value(low).max(at_ends)
    }

    /// Checks a plan, and tells whether it is saturated.
    fn check(&self, objective: Objective) -> bool {
        let Self { instance, prices, minimums, caps, budget, .. } = self;
        let solver = Allocate::new(*budget).prices(prices).minimums(minimums).caps(caps);
        let solver = solver.objective(objective);
        let on_grid = Method::Subgradient { fineness: 0.05, inner_iterations: 10 };
        let cut_short = solver.clone().method(on_grid).max_iterations(2);
        let plans = [solver, cut_short].map(|solver| solver.run(instance).unwrap());
        let optimum = self.optimum(objective, *budget);
        for plan in &plans {
            let context = format!("{objective:?} {optimum} {plan:?} {self:?}");
            let cost = prices[0] * plan.amounts[0] + prices[1] * plan.amounts[1];
            assert!(
                plan.spent <= *budget && (cost - plan.spent).abs() <= 1e-12 * cost,
                "{context}"
            );
            assert!(
                (0..2).all(|s| (minimums[s]..=caps[s]).contains(&plan.amounts[s])),
                "{context}"
            );
            // The search's own rounding and precision.
            let slack = 1e-6 * optimum + 1e-10 * (self.sizes[0] + self.sizes[1]);
            assert!(plan.value <= self.value(objective, &plan.amounts) + slack, "{context}");
            assert!(optimum <= plan.bound + slack, "{context}");
            if plan.stop == Stop::Converged {
                assert!(plan.bound <= (1.0 + 5.1e-5) * plan.value + slack, "{context}");
            }
            if plan.saturated {
                let richer = self.optimum(objective, 2.0 * budget);
                assert!(richer <= (1.0 + 6e-5) * plan.value + slack, "{context}");
            }
        }
        assert_eq!(plans[0].stop, Stop::Converged, "{objective:?} {:?} {self:?}", plans[0]);
        plans[0].saturated
    }
}

#[test]
fn values_and_bounds_enclose_the_optimum() {
    let cases = std::env::var("PROPTEST_CASES").map_or(16, |count| count.parse().unwrap());
    for objective in OBJECTIVES {
        let saturated = (0..cases).filter(|&index| Case::random(index).check(objective)).count();
        println!("{objective:?}: {cases} instances, of which {saturated} are saturated");
    }
}

#[test]
fn a_saturated_plan_is_the_cheapest_and_skips_weak_channels() {
    let edges = [("tv", "a", 0.3, 0.2), ("weak", "a", 1e-4, 1e-4), ("junk", "a", 0.0, 0.0)];
    let instance = Instance::from_estimates(edges).unwrap();
    for (objective, budget) in OBJECTIVES.into_iter().cartesian_product([500.0, 1e6, 1e100]) {
        let plan = Allocate::new(budget).objective(objective).run(&instance).unwrap();
        assert!(plan.saturated && plan.stop == Stop::Converged, "{plan:?}");
        assert!(plan.value > 0.9999 && plan.bound >= 1.0, "{plan:?}");
        // 0.8^56 is below a tenth of the robust tolerance, and 0.7^52 below that of the others.
        assert!(plan.spent < 56.0 && plan.amounts[1..] == [0.0, 0.0], "{plan:?}");
    }
    let plan = Allocate::new(10.0).run(&instance).unwrap();
    assert!(!plan.saturated && plan.spent > 9.999_999, "{plan:?}");
}

#[test]
fn minimums_may_take_the_whole_budget_but_no_more() {
    let instance =
        Instance::from_estimates([("tv", "a", 0.5, 0.4), ("junk", "a", 0.0, 0.0)]).unwrap();
    for objective in OBJECTIVES {
        let solver = Allocate::new(0.3).minimums([0.1, 0.2]).objective(objective);
        let plan = solver.run(&instance).unwrap();
        assert_eq!((plan.amounts, plan.spent, plan.saturated), (vec![0.1, 0.2], 0.3, false));
        assert_eq!(plan.stop, Stop::Converged);
    }
    let refusal = |solver: Allocate| solver.run(&instance).unwrap_err().to_string();
    let solver = Allocate::new(3.0).minimums(1.0);
    assert!(refusal(solver.clone().prices(2.0)).contains("the cost of the minimums is 4"));
    assert!(refusal(solver.caps([1.0, 0.5])).contains("the minimum of \"junk\" is 1"));
}
