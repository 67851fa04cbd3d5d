//! The portfolio against dense formulas, closed forms and its own certificates.

use im_core::{NodeId, Stop, rng};
use im_frankwolfe::SmoothObjective;
use im_frankwolfe::campaign::{
    Campaign, CampaignModel, Content, Method, Metrics, Plan, Platform, Portfolio, Utility,
};
use im_frankwolfe::sprs::{CsMatI, TriMatI};
use proptest::prelude::*;
use rand::RngExt;

type Matrix = CsMatI<f64, NodeId, usize>;

const USERS: usize = 12;
const LOG: Utility = Utility::Log { delta: 50.0 };

fn matrix(users: usize, entries: impl IntoIterator<Item = (usize, usize, f64)>) -> Matrix {
    let mut triplets = TriMatI::new((users, users));
    entries
        .into_iter()
        .for_each(|(origin, viewer, share)| triplets.add_triplet(origin, viewer, share));
    triplets.to_csr()
}

/// One content type that fills at most half of each feed, with some free and some capped users.
struct Sample {
    shares: Matrix,
    costs: Vec<f64>,
    caps: Vec<f64>,
}

impl Sample {
    fn new(users: usize, per_feed: usize, rng_seed: u64) -> Self {
        let rng = &mut rng::stream(rng_seed, 0);
        let entry = |at: usize| {
            (rng.random_range(0..users), at % users, rng.random_range(0.0..0.5) / per_feed as f64)
        };
        let shares = matrix(users, (0..users * per_feed).map(entry));
        let costs = (0..users).map(|_| rng.random_range(-0.3..3.0_f64).max(0.0)).collect();
        let caps = (0..users).map(|_| rng.random_range(-0.1..2.0_f64).clamp(0.0, 1.0)).collect();
        Self { shares, costs, caps }
    }

    fn content(&self) -> Content {
        let prices: Vec<f64> = self.costs.iter().map(|cost| cost / 2.0).collect();
        Content::new(self.shares.clone(), prices).rates(2.0).caps(&self.caps[..])
    }

    fn model(&self, utility: Utility) -> CampaignModel {
        Campaign::new(self.content()).advertiser(0).utility(utility).build().unwrap()
    }

    /// The potential by the paper's formula, with user 0 as the advertiser.
    fn potential(&self, participation: &[f64], viewer: usize) -> f64 {
        let amount = |origin| if origin == 0 { 1.0 } else { participation[origin] };
        let others = (0..self.costs.len()).filter(|&origin| origin != viewer);
        others.map(|origin| amount(origin) * self.shares.get(origin, viewer).unwrap_or(&0.0)).sum()
    }

    fn assert_feasible(&self, plan: &Plan) {
        let spent: f64 = plan.participation.iter().zip(&self.costs).map(|(a, cost)| a * cost).sum();
        assert!(spent <= plan.budget && spent == plan.spent && plan.participation[0] == 0.0);
        assert!(plan.participation.iter().zip(&self.caps).all(|(a, &cap)| (0.0..=cap).contains(a)));
    }
}

fn utilities() -> impl Strategy<Value = Utility> {
    let named = "linear log:50 alpha:0.5 alpha:1 alpha:3 alpha:40 maxmin s:0.1,30";
    prop::sample::select(
        named.split(' ').map(|name| name.parse().unwrap()).collect::<Vec<Utility>>(),
    )
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs() + 1e-14,
        "{found} != {expected}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn every_method_is_feasible_and_within_every_bound(rng_seed: u64, utility in utilities(), budget in 0.0..8.0) {
        let sample = Sample::new(USERS, 3, rng_seed);
        let model = sample.model(utility.clone());
        let best = Portfolio::new(budget).run(&model).unwrap();
        prop_assert_eq!(best.stop, Stop::Converged);
        prop_assert_eq!(best.bound.is_none(), matches!(utility, Utility::SShaped { .. }));
        for method in [
            Method::Auto,
            Method::RuleOfThumb,
            Method::MirrorDescent,
            Method::OpenLoop,
            Method::AwayStep,
            Method::Pairwise,
            Method::Accelerated,
        ] {
            let plan = Portfolio::new(budget).method(method).max_iterations(100).run(&model).unwrap();
            sample.assert_feasible(&plan);
            assert_close(model.value(&plan.participation).unwrap(), plan.value, 1e-10);
            for (a, b) in [(&plan, &best), (&best, &plan)] {
                prop_assert!(a.bound.is_none_or(|bound| b.value <= bound + 1e-12), "{method:?}");
            }
        }
    }

    #[test]
    fn gradients_match_finite_differences(rng_seed: u64, utility in utilities(), combined: bool, curved: bool) {
        prop_assume!(!matches!(utility, Utility::MaxMin));
        let content = |index| Sample::new(USERS, 3, rng_seed ^ index).content();
        let platforms = [Platform::new([content(1).weight(0.9), content(2)]).weight(2.0), Platform::new([content(3)])];
        let root = Utility::concave(|w| ((w + 1.0).sqrt(), 0.5 / (w + 1.0).sqrt()));
        let mut campaign = Campaign::across(platforms).utility(utility).own_utilities([(3, root)]).combine_platforms(combined);
        if curved {
            campaign = campaign.concave_propagation(|seen, a| (seen.share * a * (2.0 - a), seen.share * (2.0 - 2.0 * a)));
        }
        let model = campaign.audience_weights((0..USERS).map(|user| user as f64).collect::<Vec<_>>()).build().unwrap();
        let objective = model.objective().unwrap();
        let point: Vec<f64> = (0..3 * USERS).map(|at| 0.1 + 0.02 * at as f64).collect();
        let mut gradient = vec![0.0; point.len()];
        objective.evaluate(&point, &mut gradient);
        for (at, &slope) in gradient.iter().enumerate() {
            let axis: Vec<f64> = (0..point.len()).map(|other| f64::from(other == at)).collect();
            let mut line = objective.along(&point, &axis);
            let difference = (line(1e-5).0 - line(-1e-5).0) / 2e-5;
            prop_assert!((difference - slope).abs() < 1e-6 * (1.0 + difference.abs()));
            assert_close(line(0.0).1, slope, 1e-10);
        }
    }

    #[test]
    fn linear_utility_is_the_rule_of_thumb_in_one_step(rng_seed: u64, budget in 0.0..8.0) {
        let model = Sample::new(USERS, 3, rng_seed).model(Utility::Linear);
        let thumb = Portfolio::new(budget).method(Method::RuleOfThumb).run(&model).unwrap();
        for method in [Method::Auto, Method::OpenLoop] {
            let plan = Portfolio::new(budget).method(method).run(&model).unwrap();
            prop_assert_eq!((plan.iterations, plan.gap, &plan.participation), (1, 0.0, &thumb.participation));
        }
    }

    #[test]
    fn platforms_follow_the_papers_formulas(rng_seed: u64, combined: bool) {
        let [text, video, other] = [1, 2, 3].map(|index| Sample::new(USERS, 3, rng_seed ^ index));
        let first = Platform::new([text.content().weight(0.2), video.content().weight(0.8)]).weight(3.0);
        let campaign = Campaign::across([first, Platform::new([other.content()])]).combine_platforms(combined);
        let plan = Portfolio::new(4.0).run(&campaign.advertiser(0).utility(LOG).build().unwrap()).unwrap();
        let shares: Vec<&[f64]> = plan.participation.chunks(USERS).collect();
        let utility = |potential: f64| (50.0 * potential).ln_1p();
        let worth = |user| {
            let first = 0.2 * text.potential(shares[0], user) + 0.8 * video.potential(shares[1], user);
            let second = other.potential(shares[2], user);
            if combined { utility(3.0 * first + second) } else { 3.0 * utility(first) + utility(second) }
        };
        assert_close(plan.value, (1..USERS).map(worth).sum(), 1e-12);
    }

    #[test]
    fn one_platform_with_one_content_type_is_the_simple_problem(rng_seed: u64, combined: bool) {
        let sample = Sample::new(USERS, 3, rng_seed);
        let general = Campaign::across([Platform::new([sample.content().weight(1.0)]).weight(1.0)]);
        let general = general.combine_platforms(combined).advertiser(0).utility(LOG).build().unwrap();
        let [plan, simple] = [general, sample.model(LOG)].map(|model| Portfolio::new(2.0).run(&model).unwrap());
        prop_assert_eq!(&plan.participation, &simple.participation);
        let utilities = (1..USERS).map(|user| (50.0 * sample.potential(&plan.participation, user)).ln_1p());
        assert_close(plan.value, utilities.sum(), 1e-12);
    }

    #[test]
    fn a_sweep_equals_separate_runs(rng_seed: u64) {
        let sample = Sample::new(USERS, 3, rng_seed);
        let model = sample.model(LOG);
        for plan in Portfolio::sweep([0.0, 1.0, 3.0, 0.5, 99.0]).run(&model).unwrap() {
            sample.assert_feasible(&plan);
            assert_close(plan.value, Portfolio::new(plan.budget).run(&model).unwrap().value, 1e-6);
        }
    }
}

/// Users 0 and 1 fill the feeds of 2 and 3, at prices 1 and 3. Nobody reaches 0, 1 or 4.
fn two_stars() -> Campaign {
    Campaign::new(Content::new(matrix(5, [(0, 2, 1.0), (1, 3, 0.5)]), [1.0, 3.0, 0.0, 0.0, 0.0]))
}

#[test]
fn max_min_and_huge_alphas_level_the_reachable_users() {
    for (utility, tolerance) in [(Utility::MaxMin, 1e-4), (Utility::AlphaFair { alpha: 1e6 }, 1e-4)]
    {
        let model = two_stars().utility(utility).build().unwrap();
        let plan = Portfolio::new(0.7).run(&model).unwrap();
        assert_eq!((plan.stop, model.unreachable()), (Stop::Converged, vec![0, 1, 4]));
        assert_close(plan.participation[1], 0.2, tolerance);
    }
    let plan =
        Portfolio::new(0.7).run(&two_stars().utility(Utility::MaxMin).build().unwrap()).unwrap();
    assert!(plan.value <= 0.1 + 1e-15 && plan.bound.unwrap() >= 0.1 - 1e-15);
}

#[test]
fn no_budget_buys_nobody_and_a_large_one_everybody_useful() {
    for utility in ["linear", "log:10", "alpha:99", "maxmin", "s:0.3,10"] {
        let model = two_stars().utility(utility.parse().unwrap()).build().unwrap();
        let plans = Portfolio::sweep([0.0, 100.0]).run(&model).unwrap();
        assert_eq!((plans[0].bought().count(), plans[0].gap), (0, 0.0), "{utility}");
        assert_eq!(
            (&plans[1].participation[..], plans[1].spent),
            (&[1.0, 1.0, 0.0, 0.0, 0.0][..], 4.0)
        );
    }
}

#[test]
fn interests_and_own_propagation_change_the_plan() {
    let choosy = two_stars().interests(vec![vec![1], vec![7, 2], vec![2], vec![3, 7], vec![]]);
    let plan = Portfolio::new(100.0).run(&choosy.build().unwrap()).unwrap();
    assert!(plan.bought().eq([(0, 1, 1.0)]));
    // The slopes 2 − 2a and (2 − 2b)/2 are in the ratio of the prices at a = 0.9 and b = 0.4.
    let tiring = two_stars()
        .concave_propagation(|seen, a| (seen.share * a * (2.0 - a), seen.share * (2.0 - 2.0 * a)));
    assert_close(
        Portfolio::new(2.1).run(&tiring.build().unwrap()).unwrap().participation[0],
        0.9,
        1e-5,
    );
}

#[test]
fn tiers_split_at_the_sixth_and_ninth_decile() {
    let followers: Vec<f64> = (0..11).map(f64::from).collect();
    let content = Content::new(matrix(11, [(1, 0, 0.5), (2, 3, 0.1)]), 2.0).followers(followers);
    let model = Campaign::new(content).build().unwrap();
    let outcome = Metrics::new().reach_threshold(0.1).run(&model, &[0.5; 11]).unwrap();
    let tiers = [outcome.nano_influencers, outcome.micro_influencers, outcome.macro_influencers];
    assert_eq!(tiers.map(|tier| (tier.count, tier.spent)), [(7, 7.0), (3, 3.0), (1, 1.0)]);
    assert_eq!((outcome.reach, outcome.impressions), (1, 3.0));
    assert_close(outcome.log_impressions, (3.5_f64 * 1.5).ln(), 1e-15);
}

#[test]
fn threads_change_neither_products_nor_plans() {
    let sample = Sample::new(9000, 24, 1);
    let model = sample.model(LOG);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Portfolio::new(3000.0).run(&model).unwrap())
    };
    let (one, two) = (on(1), on(2));
    assert_eq!(
        (one.value, &one.participation, one.stop),
        (two.value, &two.participation, Stop::Converged)
    );
    let potentials = model.potentials(&two.participation).unwrap();
    for viewer in (1..9000).step_by(97) {
        assert_close(potentials[viewer], sample.potential(&two.participation, viewer), 1e-12);
    }
}

#[test]
fn bad_input_is_named() {
    let content = |share| Content::new(matrix(3, [(0, 2, 0.6), (1, 2, share)]), 1.0);
    let cases = [
        (Campaign::new(content(0.5)), "user 2 sum to 1.1"),
        (Campaign::across([Platform::new([content(0.0), content(0.0)])]), "sum to 1.2"),
        (Campaign::new(content(f64::NAN)), "user 1 in the feed of user 2 is NaN"),
        (Campaign::new(content(0.1).rates([1.0, -1.0, 1.0])), "rates[1] is -1"),
        (Campaign::new(content(0.1).caps(1.5)), "caps is 1.5"),
        (Campaign::new(content(0.1).rates([1.0])), "rates has 1 entries, but 3"),
        (Campaign::new(Content::new(matrix(1, []), -2.0)), "prices is -2"),
        (Campaign::new(content(0.1)).advertiser(3), "node 3 in the advertiser"),
        (Campaign::new(content(0.1)).utility(Utility::Log { delta: 0.0 }), "delta is 0"),
        (Campaign::new(content(0.1)).own_utilities([(1, Utility::MaxMin)]), "additive"),
        (Campaign::across([]), "number of users is 0"),
    ];
    for (campaign, cause) in cases {
        let message = campaign.build().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let model = two_stars().build().unwrap();
    assert!(
        Portfolio::new(-1.0).run(&model).is_err()
            && Portfolio::new(1.0).start([1.0; 5]).run(&model).is_err()
    );
}

#[test]
fn an_ordinary_matrix_serves_in_either_storage() {
    let rows: sprs::CsMat<f64> =
        sprs::CsMat::new((3, 3), vec![0, 2, 2, 2], vec![1, 2], vec![0.5, 0.25]);
    for matrix in [rows.to_csc(), rows] {
        let model = Campaign::new(Content::new(matrix, 1.0)).build().unwrap();
        assert_eq!(model.potentials(&[1.0, 0.0, 0.0]).unwrap(), [0.0, 0.5, 0.25]);
    }
}
