//! Impressions against the model's equations, iterated densely.

use std::time::Duration;

use im_core::Stop;
use im_diffusion::Newsfeed;
use im_graph::generate::BarabasiAlbert;
use im_graph::{Direction, Graph};
use proptest::prelude::*;

const USERS: usize = 10;

fn dense_shares(graph: &Graph, posts: &[f64], reposts: &[f64], origin: usize) -> Vec<f64> {
    let mut shares = vec![0.0; USERS];
    for _ in 0..2000 {
        let share_of = |viewer| {
            let leaders = || graph.in_neighbors(viewer).iter().map(|&leader| leader as usize);
            let inflow: f64 = leaders().map(|k| posts[k] + reposts[k]).sum();
            let own: f64 =
                leaders().map(|k| reposts[k] * shares[k] + f64::from(k == origin) * posts[k]).sum();
            if inflow > 0.0 { own / inflow } else { 0.0 }
        };
        shares = graph.nodes().map(share_of).collect();
    }
    shares
}

fn rates() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop_oneof![Just(0.0), 0.5..2.0, 0.5..2.0], USERS)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn pushing_matches_the_equations(
        arcs in prop::collection::vec((0..10_u32, 0..10_u32), 0..30),
        posts in rates(),
        reposts in rates(),
        threshold in prop::sample::select(vec![0.0, 0.01, 0.2]),
    ) {
        let graph = Graph::from_edges(Direction::Directed, USERS, arcs).unwrap();
        let newsfeed = Newsfeed::new().post_rates(&posts[..]).repost_rates(&reposts[..]).drop_below(threshold);
        let found = newsfeed.run(&graph).unwrap();
        let mut missing = 0.0;
        for origin in 0..USERS {
            for (viewer, exact) in dense_shares(&graph, &posts, &reposts, origin).into_iter().enumerate() {
                let share = found.matrix().get(origin, viewer).copied().unwrap_or(0.0);
                prop_assert!(share <= exact + 1e-9 && (threshold > 0.0 || share >= exact - 1e-9));
                missing += exact - share;
            }
        }
        let kept: f64 = found.matrix().data().iter().sum();
        for (&share, (origin, viewer)) in found.matrix() {
            prop_assert!(share >= threshold || graph.out_neighbors(origin).contains(&viewer));
        }
        prop_assert!((found.lost * (kept + missing) - missing).abs() < 1e-8);
    }
}

/// The influence score `ψ` of each user: their mean share of what users post and repost.
fn influence_scores(graph: &Graph, posts: &[f64], reposts: &[f64]) -> Vec<f64> {
    let operator = Newsfeed::new().post_rates(posts).repost_rates(reposts).operator(graph).unwrap();
    let reposted: Vec<f64> =
        posts.iter().zip(reposts).map(|(post, repost)| repost / (post + repost)).collect();
    let passed_on = im_core::ImpressionOperator::transposed_product(&operator, &reposted);
    passed_on
        .iter()
        .zip(&reposted)
        .map(|(passed_on, own)| (1.0 - own + passed_on) / posts.len() as f64)
        .collect()
}

#[test]
fn influence_scores_match_the_psi_score_package() {
    let follows = [(0, 1), (0, 3), (1, 0), (1, 2), (2, 0), (2, 1), (2, 3), (3, 0)];
    let graph = Graph::from_edges(Direction::Directed, 4, follows).unwrap().reversed();
    let scores = influence_scores(&graph, &[0.23, 0.50, 0.86, 0.19], &[0.42, 0.17, 0.10, 0.37]);
    for (score, expected) in scores.iter().zip([0.211588, 0.352537, 0.287984, 0.147890]) {
        assert!((score - expected).abs() < 1e-6, "{scores:?}");
    }
}

#[test]
fn without_reposting_a_feed_is_split_by_posting_rates() {
    let graph = Graph::from_edges(Direction::Directed, 4, [(0, 2), (1, 2), (2, 3)]).unwrap();
    let found = Newsfeed::direct().post_rates([1.0, 3.0, 1.0, 1.0]).run(&graph).unwrap();
    assert_eq!((found.matrix().data(), found.lost), (&[0.25, 0.75, 1.0][..], 0.0));
    assert_eq!(
        found.content_type([1.0, 0.5, 0.0, 0.0]).unwrap().matrix().data(),
        [0.25, 0.375, 0.0]
    );
}

#[test]
fn a_pair_of_heavy_reposters_settles() {
    let pair = Graph::from_edges(Direction::Undirected, 2, [(0, 1)]).unwrap();
    let found = Newsfeed::new().repost_rates(1e5).run(&pair).unwrap();
    let total = found.matrix().data().iter().sum::<f64>() / (1.0 - found.lost);
    assert!((total - 2.0).abs() < 2e-9, "{total}");
    let scores = influence_scores(&pair, &[1.0; 2], &[1e5; 2]);
    assert!(scores.iter().all(|score| (score - 0.5).abs() < 1e-9), "{scores:?}");
}

#[test]
fn limits_and_bad_rates_are_reported() {
    let graph = BarabasiAlbert::new(50).generate().unwrap();
    let hurried = Newsfeed::new().time_limit(Duration::ZERO).run(&graph).unwrap();
    assert!(hurried.stop == Stop::TimeLimit && (hurried.lost - 0.5).abs() < 1e-9);
    let cases = [
        (Newsfeed::new().post_rates(-1.0), "post_rates is -1"),
        (Newsfeed::new().repost_rates([1.0]), "has 1 entries, but 50"),
        (Newsfeed::new().drop_below(f64::NAN), "drop_below is NaN"),
        (Newsfeed::new().max_entries(100), "more than 100"),
        (Newsfeed::new().post_rates(1e-9), "do not settle"),
    ];
    for (newsfeed, cause) in cases {
        let message = newsfeed.run(&graph).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Without the limit, posts would go round the ring for billions of pushes.
#[test]
fn a_limit_ends_the_reposts_at_any_stage() {
    let ring = (0..200_000).map(|user| (user, (user + 1) % 200_000));
    let ring = Graph::from_edges(Direction::Directed, 200_000, ring).unwrap();
    let newsfeed = Newsfeed::new().repost_rates(1e12).time_limit(Duration::from_millis(50));
    let hurried = newsfeed.run(&ring).unwrap();
    assert!(hurried.stop == Stop::TimeLimit && hurried.lost > 0.99);
}
