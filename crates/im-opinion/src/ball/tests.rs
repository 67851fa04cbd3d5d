//! Projections against their optimality conditions.

use proptest::prelude::*;

use super::Ball;

/// The point, the centre, the lower and the upper bounds. Values on a grid make ties.
fn coordinates(most: usize) -> impl Strategy<Value = [Vec<f64>; 4]> {
    let number = |low: i32, high: i32| {
        prop_oneof![
            f64::from(low)..f64::from(high),
            (2 * low..2 * high).prop_map(|x| f64::from(x) / 2.0)
        ]
    };
    prop::collection::vec((number(-4, 4), number(-1, 1), number(0, 2), number(0, 2)), 1..most)
        .prop_map(|rows| {
            let column = |at: usize| {
                rows.iter().map(|&(x, c, below, above)| [x, c, c - below, c + above][at]).collect()
            };
            std::array::from_fn(column)
        })
}

proptest! {
    #[test]
    fn one_multiplier_explains_every_coordinate(
        [point, center, lower, upper] in coordinates(150),
        p in prop_oneof![Just(1.0), Just(2.0), 1.05..8.0_f64],
        share in 0.05..1.2,
    ) {
        let whole = Ball::new(p, f64::INFINITY, &center, &lower, &upper).unwrap();
        let clipped = whole.project(&point).unwrap();
        let radius = share * whole.distance(&clipped);
        let found = Ball::new(p, radius, &center, &lower, &upper).unwrap().project(&point).unwrap();
        prop_assert!((whole.distance(&found) - radius.min(whole.distance(&clipped))).abs() <= 1e-11 * (1.0 + radius));
        // A coordinate that could go further bounds λ from below, and one that has moved, from above.
        let (mut least, mut most) = (0.0_f64, f64::INFINITY);
        for at in 0..point.len() {
            prop_assert!((center[at].min(clipped[at])..=center[at].max(clipped[at])).contains(&found[at]));
            let (length, pull) = ((found[at] - center[at]).abs(), (point[at] - found[at]).abs());
            if (found[at] - clipped[at]).abs() > 1e-9 {
                least = least.max((pull - 1e-9) / (length + 1e-9).powf(p - 1.0));
            }
            if length > 1e-9 {
                most = most.min((pull + 1e-9) / (length - 1e-9).powf(p - 1.0));
            }
        }
        prop_assert!(least <= most * (1.0 + 1e-7), "{least} {most}");
    }

    #[test]
    fn the_infinite_norm_clips([point, center, lower, upper] in coordinates(20), radius in 0.0..2.0) {
        let found = Ball::new(f64::INFINITY, radius, &center, &lower, &upper).unwrap().project(&point).unwrap();
        for at in 0..point.len() {
            let expected = point[at].clamp(lower[at].max(center[at] - radius), upper[at].min(center[at] + radius));
            prop_assert!((found[at] - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn thresholding_picks_the_nearest_support([point, center, lower, upper] in coordinates(8), count in 0..8_u32) {
        let ball = Ball::new(0.0, count.into(), &center, &lower, &upper).unwrap();
        let gap = |other: &dyn Fn(usize) -> f64| (0..point.len()).map(|at| (other(at) - point[at]).powi(2)).sum::<f64>();
        let best = (0..1_u32 << point.len())
            .filter(|support| support.count_ones() <= count)
            .map(|support| gap(&|at| if support >> at & 1 == 1 { point[at].clamp(lower[at], upper[at]) } else { center[at] }))
            .fold(f64::INFINITY, f64::min);
        let found = ball.project(&point).unwrap();
        prop_assert!(ball.distance(&found) <= count.into() && gap(&|at| found[at]) <= best + 1e-12);
    }
}

#[test]
fn extreme_norms_approach_their_limits() {
    let project = |p| {
        Ball::new(p, 0.5, &[0.0; 3], &[-1.0; 3], &[1.0; 3])
            .unwrap()
            .project(&[2.0, -1.8, 0.1])
            .unwrap()
    };
    for (near, limit) in [(1.0 + 1e-9, 1.0), (1e7, f64::INFINITY)] {
        assert!(project(near).iter().zip(project(limit)).all(|(a, b)| (a - b).abs() < 1e-5));
    }
}

#[test]
fn the_box_cuts_a_move_short() {
    let ball = Ball::new(1.0, 1.0, &[0.0, 0.0], &[0.0, 0.0], &[0.75, 1.0]).unwrap();
    assert_eq!(ball.project(&[3.0, 1.0]).unwrap(), [0.75, 0.25]);
}
