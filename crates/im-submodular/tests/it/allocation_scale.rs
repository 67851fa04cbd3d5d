//! Plans whose prices, budgets, caps and probabilities span eight orders of magnitude, against
//! plain searches. `PROPTEST_CASES` sets the number of instances.

use im_core::Stop;
use im_core::rng::{self, Stream};
use im_submodular::allocation::{
    Allocate, Allocation, Instance, Objective, Uncertainty, WorstCase,
};
use itertools::Itertools;
use rand::RngExt;

/// What rounding may add to a value or take from a bound, relative to it.
const ROUNDING: f64 = 1e-9;

/// Rows are `(channel, customer, successes, failures)` for the expected objective, and else
/// `(channel, customer, probability, lower)`.
#[derive(Debug, Clone)]
struct Case {
    objective: Objective,
    rows: Vec<(usize, usize, f64, f64)>,
    prices: Vec<f64>,
    caps: Vec<f64>,
    budget: f64,
}

fn magnitude(low: f64, high: f64, rng: &mut Stream) -> f64 {
    10_f64.powf(rng.random_range(low..high))
}

/// The most of a function on `[0, 1]` with one peak, which may be very near an end.
fn peak(function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..70 {
        let (left, right) = (0.618 * low + 0.382 * high, 0.382 * low + 0.618 * high);
        if function(left) < function(right) { low = left } else { high = right }
    }
    [0.0, low, high, 1.0].map(function).into_iter().fold(f64::MIN, f64::max)
}

impl Case {
    /// One case in four has two edges, for which the searches below are exhaustive. One in sixteen
    /// has up to 30 channels.
    fn random(objective: Objective, index: u64) -> Self {
        let rng = &mut rng::stream(index, 0);
        let most = if index % 16 == 1 { 30 } else { 6 };
        let (channels, customers) = (rng.random_range(2..=most), rng.random_range(1..=most));
        let mut pairs = vec![(0, 0), (1, rng.random_range(0..2))];
        if !index.is_multiple_of(4) {
            pairs = (0..channels).map(|s| (s, rng.random_range(0..customers))).collect();
            let all = (0..channels).cartesian_product(0..customers);
            pairs.extend(all.filter(|_| rng.random_bool(2.0 / f64::from(most as u32))));
        }
        let orders = [1.0, 4.0, 8.0][rng.random_range(0..3)];
        let row = |(channel, customer)| {
            let probability = magnitude(-orders, 0.0, rng);
            if objective == Objective::Expected {
                return (
                    channel,
                    customer,
                    rng.random_range(0..4).into(),
                    probability.recip() - 1.0,
                );
            }
            let share = if rng.random_bool(0.25) { 0.0 } else { rng.random() };
            (channel, customer, probability, share * probability)
        };
        let rows: Vec<_> = pairs.into_iter().unique().map(row).collect();
        let channels = rows.iter().map(|row| row.0).unique().count();
        let mut prices: Vec<f64> = (0..channels).map(|_| magnitude(-4.0, 4.0, rng)).collect();
        let budget = magnitude(-4.0, 4.0, rng);
        // At unrelated prices one channel often takes all, so in half of the cases they compete.
        if rng.random_bool(0.5) {
            let money = budget * magnitude(-2.0, 0.5, rng);
            for &(channel, _, first, second) in &rows {
                let has_counts = objective == Objective::Expected;
                let probability = if has_counts { (first + 1.0) / (second + 2.0) } else { first };
                prices[channel] = money * probability * magnitude(-0.5, 0.5, rng);
            }
        }
        let cap = |_| if rng.random_bool(0.25) { magnitude(-4.0, 4.0, rng) } else { f64::INFINITY };
        let caps = (0..channels).map(cap).collect();
        let size = magnitude(-1.5, 0.0, rng) * rows.len() as f64;
        let objective = match objective {
            Objective::Robust(Uncertainty::DNorm(_)) => Objective::Robust(Uncertainty::DNorm(size)),
            Objective::Robust(_) => Objective::Robust(Uncertainty::Ellipsoid(2.0 * size)),
            other => other,
        };
        Self { objective, rows, prices, caps, budget }
    }

    fn instance(&self) -> Instance {
        let rows = self.rows.iter().map(|&(s, t, a, b)| (s.to_string(), t.to_string(), a, b));
        let has_counts = self.objective == Objective::Expected;
        if has_counts { Instance::from_counts(rows) } else { Instance::from_estimates(rows) }
            .unwrap()
    }

    fn solver(&self) -> Allocate<'static> {
        let solver = Allocate::new(self.budget).prices(&self.prices[..]).caps(&self.caps[..]);
        solver.objective(self.objective)
    }

    fn solve(&self) -> Allocation {
        self.solver().run(&self.instance()).unwrap()
    }

    /// The influence if the adversary spends `share(row)` of its budget on each row.
    fn influence(&self, amounts: &[f64], share: impl Fn(usize) -> f64) -> f64 {
        let mut logs = [0.0; 30];
        for (row, &(channel, customer, first, second)) in self.rows.iter().enumerate() {
            let amount = amounts[channel];
            let harm = match self.objective {
                Objective::Robust(Uncertainty::DNorm(size)) => (size * share(row)).min(1.0),
                Objective::Robust(Uncertainty::Ellipsoid(size)) => {
                    (size * share(row)).sqrt() / 1.959_963_984_540_054
                }
                _ => 0.0,
            };
            logs[customer] += if self.objective == Objective::Expected {
                // With whole successes, the moments of the Beta law are finite products.
                (0..=first as u32).map(|j| -(amount / (second + 1.0 + f64::from(j))).ln_1p()).sum()
            } else {
                amount * (harm * (first - second) - first).min(0.0).ln_1p()
            };
        }
        logs.iter().filter(|log| **log < 0.0).map(|log| -log.exp_m1()).sum()
    }

    /// The least influence over the replies that attack two rows.
    fn worst(&self, amounts: &[f64], [first, second]: [usize; 2]) -> f64 {
        if !matches!(self.objective, Objective::Robust(_)) {
            return self.influence(amounts, |_| 0.0);
        }
        let split = |share: f64| {
            let of =
                |row| f64::from(row == first) * share + f64::from(row == second) * (1.0 - share);
            self.influence(amounts, of)
        };
        // A row's harm stops growing at some share, and the least may lie just there.
        let limit = |row: usize| match (self.objective, self.rows[row]) {
            (Objective::Robust(Uncertainty::Ellipsoid(size)), (.., estimate, lower)) => {
                (1.959_963_984_540_054 * estimate / (estimate - lower)).powi(2) / size
            }
            (Objective::Robust(Uncertainty::DNorm(size)), _) => size.recip(),
            _ => 0.0,
        };
        let limits = [(1.0 + 1e-15) * limit(first), 1.0 - (1.0 + 1e-15) * limit(second)];
        let cuts = (0..=8).map(|cut| f64::from(cut) / 8.0).chain(limits.map(|x| x.clamp(0.0, 1.0)));
        let least = |(low, high): (f64, f64)| -peak(|x| -split((1.0 - x) * low + x * high));
        cuts.sorted_by(f64::total_cmp).tuple_windows().map(least).fold(f64::MAX, f64::min)
    }

    /// `amounts` after two channels pool their money and what is unspent, and `from` gets `share`.
    fn exchanged(&self, amounts: &[f64], [from, to]: [usize; 2], share: f64) -> Vec<f64> {
        let mut amounts = amounts.to_vec();
        (amounts[from], amounts[to]) = (0.0, 0.0);
        let spent: f64 = amounts.iter().zip(&self.prices).map(|(y, price)| y * price).sum();
        let money = ((1.0 - 1e-15) * self.budget - spent).max(0.0);
        for (channel, share) in [(from, share), (to, 1.0 - share)] {
            amounts[channel] = (share * money / self.prices[channel]).min(self.caps[channel]);
        }
        amounts
    }

    fn check(&self, plan: &Allocation) {
        let Allocation { amounts, value, bound, .. } = plan;
        let spent: f64 = amounts.iter().zip(&self.prices).map(|(y, price)| y * price).sum();
        assert!(spent <= self.budget && amounts.iter().zip(&self.caps).all(|(y, cap)| y <= cap));
        // A worst case near 0 is a difference, and has the rounding of the nominal influence.
        let slack = ROUNDING * value + 1e-13 * self.influence(amounts, |_| 0.0);
        for [first, second] in (0..self.rows.len().min(6)).array_combinations() {
            let worst = self.worst(amounts, [first, second]);
            assert!(*value <= worst + slack, "{value} exceeds {worst}: {self:?}");
        }
        let guarantee = |amounts: &[f64]| match self.objective {
            Objective::Robust(set) if self.rows.len() > 2 => {
                WorstCase::new(set).max_iterations(3).run(&self.instance(), amounts).unwrap().bound
            }
            _ => self.worst(amounts, [0, 1]),
        };
        let pairs = if matches!(self.objective, Objective::Robust(_)) { 1 } else { 30 };
        for [from, to] in (0..amounts.len()).array_combinations().take(pairs) {
            let best = peak(|share| guarantee(&self.exchanged(amounts, [from, to], share)));
            assert!(best <= bound + slack, "{best} exceeds the bound {bound}: {self:?}");
        }
    }
}

fn cases() -> u64 {
    std::env::var("PROPTEST_CASES").map_or(48, |count| count.parse().unwrap())
}

fn converges_with_true_bounds(objective: Objective) {
    let (mut unconverged, mut iterations) = (Vec::new(), Vec::new());
    for index in 0..cases() {
        let case = Case::random(objective, index);
        let plan = case.solve();
        case.check(&plan);
        iterations.push(plan.iterations);
        if plan.stop != Stop::Converged {
            unconverged.push((index, plan.stop, plan.value, plan.bound));
        }
    }
    iterations.sort_unstable();
    let (median, most) = (iterations[iterations.len() / 2], iterations[iterations.len() - 1]);
    println!(
        "{objective:?}: median {median} and at most {most} steps; unconverged {unconverged:?}"
    );
    assert!(500 * unconverged.len() as u64 <= cases());
}

const D_NORM: Objective = Objective::Robust(Uncertainty::DNorm(1.0));
const ELLIPSOID: Objective = Objective::Robust(Uncertainty::Ellipsoid(1.0));

#[test]
fn nominal_plans_converge_with_true_bounds() {
    converges_with_true_bounds(Objective::Nominal);
}

#[test]
fn expected_plans_converge_with_true_bounds() {
    converges_with_true_bounds(Objective::Expected);
}

#[test]
fn d_norm_plans_converge_with_true_bounds() {
    converges_with_true_bounds(D_NORM);
}

#[test]
fn ellipsoid_plans_converge_with_true_bounds() {
    converges_with_true_bounds(ELLIPSOID);
}

#[test]
fn units_change_neither_the_plan_nor_the_work() {
    let objectives = [Objective::Nominal, Objective::Expected, D_NORM, ELLIPSOID];
    for (objective, index) in objectives.into_iter().cartesian_product(0..24) {
        let case = Case::random(objective, index);
        let mut other = case.clone();
        other.budget *= 1e6;
        other.prices.iter_mut().for_each(|price| *price *= 1e6);
        // A thousandth of an attempt fails with the thousandth root of the probability. Neither a
        // posterior nor an uncertainty set keeps its form under that change.
        let parts = if objective == Objective::Nominal { 1000.0 } else { 1.0 };
        other.prices[0] /= parts;
        other.caps[0] *= parts;
        for row in other.rows.iter_mut().filter(|row| row.0 == 0 && parts > 1.0) {
            (row.2, row.3) = (-((-row.2).ln_1p() / parts).exp_m1(), 0.0);
        }
        // The robust default of 5e-5 in the value leaves more than 1% of the plan to rounding.
        let [plan, mut twin] = [&case, &other]
            .map(|case| case.solver().tolerance(1e-7).run(&case.instance()).unwrap());
        twin.amounts[0] /= parts;
        let moved = plan.amounts.iter().zip(&twin.amounts).zip(&case.prices);
        let moved: f64 = moved.map(|((a, b), price)| (a - b).abs() * price).sum();
        assert!(moved <= 0.01 * case.budget, "{plan:?} {twin:?}");
        let (plan, twin) = (case.solve(), other.solve());
        assert!((plan.value - twin.value).abs() <= 1e-4 * plan.value, "{plan:?} {twin:?}");
        let steps = [plan.iterations, twin.iterations];
        assert!(steps[0].abs_diff(steps[1]) <= 3 + steps[0] / 2, "{steps:?} {case:?}");
    }
}

#[test]
fn prices_that_differ_a_thousandfold_give_the_water_filling_value() {
    let (probabilities, prices) = ([0.5, 0.001, 0.01], [0.01, 0.1, 10.0]);
    let rows = (0..3).map(|at| (at, at, probabilities[at], 0.0)).collect();
    let (objective, caps) = (Objective::Nominal, vec![f64::INFINITY; 3]);
    let plan = Case { objective, rows, prices: prices.to_vec(), caps, budget: 1000.0 }.solve();
    // Each customer survives with probability λ·cost, where `cost` buys one e-fold.
    let costs = [0, 1, 2].map(|at| -prices[at] / f64::ln_1p(-probabilities[at]));
    let total: f64 = costs.iter().sum();
    let log_level = -(1000.0 + costs.iter().map(|cost| cost * cost.ln()).sum::<f64>()) / total;
    let truth = 3.0 - log_level.exp() * total;
    assert_eq!(plan.stop, Stop::Converged);
    assert!((plan.value - truth).abs() < 3e-7 && (truth - 2.455).abs() < 5e-4, "{plan:?}");
}
