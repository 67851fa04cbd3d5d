//! Priors that are given or fitted.

use im_core::{Prior, Stop, rng};
use im_submodular::allocation::{Allocate, Instance, Uncertainty};
use rand::RngExt;

/// One channel for each `[successes, failures]`.
fn under(prior: Prior, counts: &[[f64; 2]]) -> Instance {
    let rows = counts.iter().enumerate().map(|(at, &[won, lost])| (at, "ana", won, lost));
    Instance::from_observations(rows).unwrap().with_prior(prior).unwrap()
}

fn rates(instance: &Instance) -> Vec<f64> {
    instance.edges().iter().map(|edge| 1.0 - edge.failure).collect()
}

#[test]
fn a_prior_counts_as_observations() {
    let uniform = under(Prior::Beta(1.0, 1.0), &[[4.0, 15.0]]);
    assert_eq!(under(Prior::Beta(3.0, 9.0), &[[2.0, 7.0]]).edges(), uniform.edges());
}

#[test]
fn weak_priors_match_closed_forms() {
    // Under Beta(A, 1) the distribution function of the chance of success is its A-th power.
    for weak in [1e-20, 1e-3, 0.1, 0.5] {
        let edge = under(Prior::Beta(weak, 1.0), &[[0.0, 0.0]]).edges()[0];
        assert!((1.0 - edge.worst_failure - 0.025_f64.powf(1.0 / weak)).abs() < 1e-7, "{edge:?}");
        let instance = under(Prior::Beta(1.0, weak), &[[0.0, 0.0]]);
        let edge = instance.edges()[0];
        let quantile = 0.975_f64.powf(1.0 / weak).max(edge.failure);
        assert!((edge.worst_failure - quantile).abs() < 1e-7, "{edge:?}");
        let value = instance.expected_influence(&[0.7]).unwrap().0;
        assert!((value - 0.7 / (weak + 0.7)).abs() < 1e-9);
    }
}

#[test]
fn the_fit_recovers_the_prior_that_made_the_table() {
    // Pólya's urn draws from the beta-binomial law.
    let rng = &mut rng::stream(1, 0);
    let row = |_| {
        let mut counts = [0.0, 0.0];
        for trials in 0..200 {
            let chance = (2.0 + counts[0]) / (50.0 + f64::from(trials));
            counts[usize::from(!rng.random_bool(chance))] += 1.0;
        }
        counts
    };
    let counts: Vec<_> = (0..2000).map(row).collect();
    let [a, b] = under(Prior::Fit, &counts).prior().unwrap();
    assert!((a / 2.0 - 1.0).abs() < 0.15 && (b / 48.0 - 1.0).abs() < 0.15, "{a} {b}");
}

#[test]
fn degenerate_tables_get_sound_fits() {
    let tables: [(&[[f64; 2]], &[f64]); 7] = [
        (&[[3.0, 97.0]], &[0.03]),
        (&[[2.0, 98.0], [20.0, 980.0], [2.0, 98.0]], &[0.02; 3]),
        (&[[0.0, 100.0], [0.0, 900.0]], &[0.5 / 1100.5, 0.5 / 1900.5]),
        (&[[10.0, 0.0]], &[20.0 / 20.5]),
        (&[[0.0, 0.0], [0.0, 0.0]], &[0.5; 2]),
        (&[[1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [0.0, 1.0]], &[2.0 / 3.0, 1.0 / 3.0]),
        (&[[1e15, 1e15], [1e15, 1e15], [0.0, 0.0]], &[0.5; 3]),
    ];
    for (counts, expected) in tables {
        let instance = under(Prior::Fit, counts);
        for (rate, expected) in rates(&instance).into_iter().zip(expected) {
            assert!((rate / expected - 1.0).abs() < 1e-9, "{counts:?}: {rate}");
        }
        let all = Allocate::new(3.0).compare(&instance, Uncertainty::DNorm(0.5)).unwrap();
        assert!(all.named().iter().all(|(_, one)| one.plan.stop == Stop::Converged), "{all:?}");
    }
}

#[test]
fn a_channel_without_successes_stays_below_the_pooled_rate() {
    for index in 0..50 {
        let rng = &mut rng::stream(index, 1);
        let mut row = |most: u32| {
            [rng.random_range(0..=most).into(), 10_f64.powf(rng.random_range(0.0..7.0)).round()]
        };
        let counts = [row(0), [1.0, 1e4], row(3), row(300), row(300)];
        let [won, lost] = [0, 1].map(|at| counts.iter().map(|row| row[at]).sum::<f64>());
        assert!(rates(&under(Prior::Fit, &counts))[0] <= won / (won + lost), "{counts:?}");
    }
}
