//! Campaigns on operators against the same campaigns on the dense inverse.

use std::time::Duration;

use influmax::core::rng::Stream;
use influmax::frankwolfe::campaign::Method;
use influmax::prelude::*;
use influmax::problems::Choice;

use crate::newsfeed_truth::{Network, cases};

const UTILITIES: [Utility; 4] = [
    Utility::Log { delta: 1000.0 },
    Utility::Linear,
    Utility::AlphaFair { alpha: 2.0 },
    Utility::MaxMin,
];

/// A user's own model, with only the methods that are required.
struct Plain(Vec<Vec<f64>>);

impl ImpressionOperator for Plain {
    fn user_count(&self) -> usize {
        self.0.len()
    }

    fn product(&self, posts: &[f64]) -> Vec<f64> {
        let share = |feed: usize| self.0.iter().zip(posts).map(|(row, x)| row[feed] * x).sum();
        (0..self.0.len()).map(share).collect()
    }

    fn transposed_product(&self, feeds: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| row.iter().zip(feeds).map(|(share, x)| share * x).sum()).collect()
    }
}

struct Case {
    number: u64,
    network: Network,
    prices: Vec<f64>,
    caps: Vec<f64>,
    budget: f64,
    utility: Utility,
    interests: Option<Vec<Vec<u32>>>,
}

impl Case {
    fn random(number: u64, most_users: usize) -> Self {
        let (network, mut rng) = Network::random(number, most_users);
        let prices = network.graph.nodes().map(|_| rng.random_range(0.1..10.0)).collect();
        let list = |rng: &mut Stream| (0..3).filter(|_| rng.random_bool(0.6)).collect();
        let interests =
            rng.random_bool(0.2).then(|| network.graph.nodes().map(|_| list(&mut rng)).collect());
        let utility = UTILITIES[rng.random_range(0..UTILITIES.len())].clone();
        let for_sale = if rng.random_bool(0.3) { 0.3 } else { 1.0 };
        let caps = network.graph.nodes().map(|_| f64::from(rng.random_bool(for_sale))).collect();
        Self {
            number,
            caps,
            budget: rng.random_range(0.1..20.0),
            network,
            prices,
            utility,
            interests,
        }
    }

    fn model(&self, platforms: impl IntoIterator<Item = Content>) -> CampaignModel {
        let platforms = platforms
            .into_iter()
            .map(|posts| posts.rates(&self.network.post_rates).caps(&self.caps));
        let campaign = Campaign::across(platforms.map(|posts| Platform::new([posts])));
        let campaign = campaign.advertiser(0).utility(self.utility.clone());
        self.interests.iter().cloned().fold(campaign, Campaign::interests).build().unwrap()
    }

    fn dense(&self) -> Content {
        Content::new(self.network.matrix(), &self.prices)
    }

    fn newsfeed(&self) -> Content {
        let operator = self.network.newsfeed().operator(&self.network.graph).unwrap();
        Content::from_operator(operator, &self.prices)
    }

    /// The plan earns its value, and the best plan no more than its bound. Returns how far the two
    /// numbers are apart, relative to their size.
    fn check(&self, dense: &CampaignModel, shares: &[f64], value: f64, bound: Option<f64>) -> f64 {
        let best = Portfolio::new(self.budget).tolerance(1e-9).run(dense).unwrap().value;
        let (earned, bound) = (dense.value(shares).unwrap(), bound.unwrap_or(f64::INFINITY));
        let slack = 1e-9 * best.abs() + 1e-12;
        assert!(
            value <= earned + slack && best <= bound + slack,
            "case {}, {}: value {value}, earned {earned}, best {best}, bound {bound}",
            self.number,
            self.utility,
        );
        (bound - value - slack) / best.abs().max(1e-6)
    }

    fn check_plan(&self, dense: &CampaignModel, plan: &Plan) -> f64 {
        self.check(dense, &plan.participation, plan.value, plan.bound)
    }
}

#[test]
fn every_kind_of_operator_closes_in_on_the_dense_optimum() {
    let mut stalled = Vec::new();
    for number in cases(120) {
        let case = Case::random(number, 25);
        let dense = case.model([case.dense()]);
        let sparse = Content::from_operator(case.network.matrix(), &case.prices);
        let own = Content::from_operator(Plain(case.network.shares.clone()), &case.prices);
        for (kind, posts) in [case.newsfeed(), sparse, own].into_iter().enumerate() {
            let model = case.model([posts]);
            let plan = Portfolio::new(case.budget).run(&model).unwrap();
            let reach = Metrics::new().run_on(&model, &plan).unwrap().reach;
            let exact = Metrics::new().run(&dense, &plan.participation).unwrap().reach;
            assert_eq!((model.unreachable(), reach), (dense.unreachable(), exact), "case {number}");
            if case.check_plan(&dense, &plan) >= 1e-3 {
                assert_ne!(plan.stop, Stop::Converged, "case {number}");
                stalled.push((number, kind));
            }
        }
    }
    assert!(stalled.len() as u64 <= 3 * cases(120).end / 500, "{stalled:?}");
}

/// Networks of this size start with rough products. Each counts as twenty cases.
#[test]
fn rough_products_prove_what_they_report() {
    for number in 0..cases(120).end / 20 {
        let mut case = Case::random(number, 900);
        case.utility = UTILITIES[0].clone();
        let (dense, model) = (case.model([case.dense()]), case.model([case.newsfeed()]));
        for tolerance in [0.1, 1e-4] {
            let plan = Portfolio::new(case.budget).tolerance(tolerance).run(&model).unwrap();
            assert!(case.check_plan(&dense, &plan) <= 1.01 * tolerance, "case {number}");
        }
    }
}

#[test]
fn any_method_at_any_limit_reports_true_numbers() {
    for number in cases(80) {
        let case = Case::random(number, 25);
        let dense = case.model([case.dense(), case.dense()]);
        let model = case.model([case.newsfeed(), case.dense()]);
        let (method, ..) = Method::ALL[number as usize % Method::ALL.len()];
        let solver = Portfolio::new(case.budget).method(method).max_iterations(number % 5 * 10);
        let hurried = solver.clone().time_limit(Duration::from_micros(number % 7 * 100));
        for solver in [solver, hurried] {
            case.check_plan(&dense, &solver.run(&model).unwrap());
        }
    }
}

#[test]
fn problems_report_on_the_whole_model_even_if_cut_short() {
    let mut stalled = Vec::new();
    for number in cases(90) {
        let case = Case { interests: None, ..Case::random(number, 25) };
        let Network { graph, post_rates, repost_rates, .. } = &case.network;
        let user = |at: usize| {
            let user = User::new(at).price(case.prices[at]).cap(case.caps[at]);
            user.rate(post_rates[at]).repost_rate(repost_rates[at])
        };
        let source = CampaignSource::graph(graph).users((0..graph.node_count()).map(user));
        let problem = CampaignProblem::new(source).advertiser(0).utility(case.utility.clone());
        let (problem, dense) = (problem.budgets([1.0, case.budget]), case.model([case.dense()]));
        let hurried = problem.clone().time_limit(Duration::from_micros(number % 7 * 300));
        for (kind, problem) in [problem, hurried].iter().enumerate() {
            let plan = problem
                .solve()
                .unwrap_or_else(|error| {
                    panic!("case {number}, kind {kind}, {}: {error}", case.utility)
                })
                .plan;
            let share = |user: NodeId| plan.participation.get(&user.to_string()).unwrap_or(0.0);
            let shares: Vec<f64> = graph.nodes().map(share).collect();
            let gap = case.check(&dense, &shares, plan.value, plan.bound);
            stalled.extend((kind == 0 && gap >= 1e-3).then_some(number));
            assert!(kind > 0 || plan.bound.is_some(), "case {number}");
        }
    }
    assert!(stalled.len() as u64 <= cases(90).end / 500, "{stalled:?}");
}

#[test]
fn utilities_that_are_not_concave_earn_their_value() {
    for number in 0..cases(160).end / 4 {
        let mut case = Case::random(number, 12);
        case.utility = match number % 2 {
            0 => Utility::SShaped { midpoint: 0.3, steepness: 20.0 },
            _ => Utility::Reach { threshold: 0.2 },
        };
        let plan = Portfolio::new(case.budget).run(&case.model([case.newsfeed()])).unwrap();
        case.check_plan(&case.model([case.dense()]), &plan);
    }
}

#[test]
fn buyable_plans_on_an_operator_are_bounded_as_on_the_matrix() {
    for number in cases(30) {
        let case = Case::random(number, 20);
        let (dense, implicit) = (case.model([case.dense()]), case.model([case.newsfeed()]));
        let solver = Portfolio::new(case.budget).whole_posts(number % 2 == 0).max_influencers(3);
        let (best, plan) = (solver.run(&dense).unwrap().value, solver.run(&implicit).unwrap());
        let (earned, slack) =
            (dense.value(&plan.participation).unwrap(), 1e-9 * best.abs() + 1e-12);
        assert!(plan.bought().count() <= 3 && plan.value <= earned + slack, "case {number}");
        assert!(best <= plan.bound.unwrap() + slack, "case {number}: {best} {plan:?}");
    }
}
