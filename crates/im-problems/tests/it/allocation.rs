//! Advertising tables whose true rates are planted, and the bounds of plans in money.

use std::fmt::Write;

use im_core::rng::{self, Stream};
use im_problems::{AllocationAnswer, AllocationProblem};
use im_submodular::allocation::Uncertainty;
use rand::RngExt;

struct Ad {
    name: String,
    rate: f64,
    impressions: u32,
    clicks: usize,
    cost: f64,
}

/// Click rates from 0.0005 to 0.002. A third of the ads are barely tried.
fn planted(rng: &mut Stream, count: usize) -> Vec<Ad> {
    let ad = |at: usize| {
        let rate = 0.001 * 2_f64.powf(rng.random_range(-1.0..1.0));
        let impressions = rng.random_range(if at % 3 == 2 { 20..300 } else { 50_000..200_000 });
        let clicks = (0..impressions).filter(|_| rng.random_bool(rate)).count();
        let cost = f64::from(impressions) * rng.random_range(0.002..0.006);
        Ad { name: format!("ad{at}"), rate, impressions, clicks, cost }
    };
    (0..count).map(ad).collect()
}

fn problem(ads: &[Ad], has_costs: bool) -> AllocationProblem<'static> {
    let last = if has_costs { "cost" } else { "note" };
    let mut table = format!("ad,segment,impressions,clicks,{last}\n");
    for Ad { name, impressions, clicks, cost, .. } in ads {
        writeln!(table, "{name},all,{impressions},{clicks},{cost}").unwrap();
    }
    AllocationProblem::new(im_files::Source::from(table.as_bytes()))
}

/// The best plan for results in proportion to money: the highest `rates` first, each up to its cap.
fn best_plan(rates: &[f64], caps: &[f64], mut money: f64) -> Vec<f64> {
    let mut order: Vec<usize> = (0..rates.len()).collect();
    order.sort_by(|&a, &b| rates[b].total_cmp(&rates[a]));
    let mut plan = vec![0.0; rates.len()];
    for at in order {
        plan[at] = caps[at].min(money);
        money -= plan[at];
    }
    plan
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

fn spend(ads: &[Ad], answer: &AllocationAnswer) -> Vec<f64> {
    ads.iter().map(|ad| answer.spend.get(&ad.name).unwrap_or(0.0)).collect()
}

fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    numbers[numbers.len() / 2 - 1].midpoint(numbers[numbers.len() / 2])
}

#[test]
fn the_default_wins_nearly_the_most_at_the_true_rates_and_claims_what_it_wins() {
    for has_costs in [true, false] {
        let shares = |rng_seed| {
            let ads = planted(&mut rng::stream(rng_seed, 0), 18);
            let budget = if has_costs { ads.iter().map(|ad| ad.cost).sum() } else { 50.0 };
            let answer = problem(&ads, has_costs).budget(budget).solve().unwrap();
            let plan = spend(&ads, &answer);
            let (won, best) = if has_costs {
                let per_money = |ad: &Ad| ad.rate * f64::from(ad.impressions) / ad.cost;
                let rates: Vec<f64> = ads.iter().map(per_money).collect();
                let caps: Vec<f64> = ads.iter().map(|ad| 3.0 * ad.cost).collect();
                (dot(&rates, &plan), dot(&rates, &best_plan(&rates, &caps, budget)))
            } else {
                let logs: Vec<f64> = ads.iter().map(|ad| (-ad.rate).ln_1p()).collect();
                let least = logs.iter().copied().fold(0.0, f64::min);
                (-dot(&logs, &plan).exp_m1(), -(least * budget).exp_m1())
            };
            (won / best, (answer.value / won - 1.0).abs())
        };
        let (won, errors): (Vec<f64>, Vec<f64>) = (0..20).map(shares).unzip();
        let worst_error = errors.iter().copied().fold(0.0, f64::max);
        let (won, error) = (median(won), median(errors));
        println!(
            "costs {has_costs}: wins {won:.4} of the best; claims within {error:.3}, at worst {worst_error:.3}"
        );
        assert!(won >= 0.95 && error <= 0.2);
    }
}

#[test]
fn values_and_bounds_in_money_hold_under_any_growth() {
    for rng_seed in 0..40 {
        let rng = &mut rng::stream(rng_seed, 1);
        let count = rng.random_range(2..7);
        let ads = planted(rng, count);
        let total: f64 = ads.iter().map(|ad| ad.cost).sum();
        let budget = total * 10_f64.powf(rng.random_range(-2.0..2.0));
        let growth = rng.random_range(1.0..6.0);
        let caps: Vec<f64> =
            ads.iter().map(|ad| growth * ad.cost * (budget / total).max(1.0)).collect();
        let problem = problem(&ads, true).budget(budget).max_growth(growth);
        let check = |answer: &AllocationAnswer, worth: &dyn Fn(&[f64]) -> f64, rival: &[f64]| {
            let plan = spend(&ads, answer);
            assert!(plan.iter().sum::<f64>() <= (1.0 + 1e-11) * budget);
            assert!(plan.iter().zip(&caps).all(|(spend, cap)| *spend <= (1.0 + 1e-11) * cap));
            assert!(answer.value <= (1.0 + 1e-4) * worth(&plan), "{answer}");
            assert!(worth(rival) <= (1.0 + 1e-5) * answer.bound, "{answer}");
            assert!(
                answer.bound <= 1.001 * answer.value && answer.past_value <= Some(answer.bound)
            );
        };

        let expected = problem.solve().unwrap();
        let (split, results) =
            (expected.past_split.as_ref().unwrap(), expected.past_results.as_ref().unwrap());
        let rate = |ad: &Ad| results.get(&ad.name).unwrap() / split.get(&ad.name).unwrap();
        let rates: Vec<f64> = ads.iter().map(rate).collect();
        check(&expected, &|plan| dot(&rates, plan), &best_plan(&rates, &caps, budget));

        // An adversary without a limit shows the worst rate of each ad. With a limit of 1 it takes the
        // ad whose loss is largest.
        let every_ad = problem.clone().max_growth(1.0).budget(total).adversary(true);
        let lowered =
            every_ad.uncertainty(Uncertainty::DNorm(99.0)).solve().unwrap().adversary.unwrap();
        let worst =
            |ad: &Ad| lowered.iter().find(|edge| edge.channel == ad.name).unwrap().probability;
        let loss = |ad: &Ad| rate(ad) - worst(ad) * f64::from(ad.impressions) / ad.cost;
        let losses: Vec<f64> = ads.iter().map(loss).collect();
        let guaranteed = |plan: &[f64]| {
            dot(&rates, plan) - plan.iter().zip(&losses).map(|(a, b)| a * b).fold(0.0, f64::max)
        };
        let robust = problem.uncertainty(Uncertainty::DNorm(1.0)).solve().unwrap();
        let largest = losses.iter().map(|loss| loss * budget).fold(0.0, f64::max);
        for step in 0..400 {
            let most_loss = largest * 0.98_f64.powi(step);
            let caps: Vec<f64> =
                caps.iter().zip(&losses).map(|(cap, loss)| cap.min(most_loss / loss)).collect();
            check(&robust, &guaranteed, &best_plan(&rates, &caps, budget));
        }
    }
}
