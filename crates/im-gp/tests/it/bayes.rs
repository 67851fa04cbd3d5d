//! Bayesian optimization: its promises on repeats, resuming, noise and bad values.

use std::collections::HashSet;

use im_core::{NodeId, Stop, rng};
use im_gp::{BayesOpt, Error, Sets};
use im_graph::Graph;
use im_graph::generate::BarabasiAlbert;
use rand::RngExt;

fn graph(nodes: usize) -> Graph {
    BarabasiAlbert::new(nodes).edges_per_node(2).generate().unwrap()
}

/// Has nothing to do with the graph, so only learning finds its best nodes: 6, 13 and 20.
fn hidden(set: &[NodeId]) -> f64 {
    set.iter().map(|&node| f64::from(node % 7).powi(2)).sum()
}

#[test]
fn it_learns_an_objective_that_the_graph_does_not_tell() {
    let search = BayesOpt::new(3).space(Sets::overlap(24)).initial_sets(10);
    for search in [search.clone(), search.upper_confidence_bound(1.5)] {
        let found = search.max_evaluations(70).run(&graph(24), &hidden).unwrap();
        assert_eq!(
            (found.seeds, found.value, found.stop),
            (vec![6, 13, 20], 108.0, Stop::WorkLimit)
        );
    }
}

#[test]
fn no_set_is_asked_for_twice_even_if_all_are_alike() {
    let mut study = BayesOpt::new(3).candidates([0, 2, 4, 6, 8, 10, 12]).study(&graph(20)).unwrap();
    let mut asked = HashSet::new();
    while let Some(set) = study.ask().unwrap() {
        // Every third is left waiting for its value.
        if asked.len() % 3 != 0 {
            study.tell(&set, 5.0).unwrap();
        }
        assert!(set.iter().all(|node| node % 2 == 0) && asked.insert(set));
    }
    assert_eq!(asked.len(), 35);
}

#[test]
fn a_resumed_study_goes_on_as_it_would_have() {
    for is_noisy in [false, true] {
        let start = || {
            BayesOpt::new(4).noisy(is_noisy).initial_sets(6).rng_seed(3).study(&graph(60)).unwrap()
        };
        let (mut old, mut new) = (start(), start());
        for _ in 0..25 {
            let set = old.ask().unwrap().unwrap();
            old.tell(&set, hidden(&set)).unwrap();
        }
        old.observations().iter().for_each(|seen| new.tell(&seen.seeds, seen.value).unwrap());
        assert_eq!(
            (old.best().unwrap(), old.ask().unwrap()),
            (new.best().unwrap(), new.ask().unwrap())
        );
    }
}

#[test]
fn under_noise_the_answer_is_not_the_luckiest_draw() {
    let search = BayesOpt::new(3).space(Sets::overlap(24)).noisy(true);
    let (mut study, mut rng) = (search.study(&graph(24)).unwrap(), rng::stream(0, 0));
    for _ in 0..150 {
        let set = study.ask().unwrap().unwrap();
        study.tell(&set, hidden(&set) + rng.random_range(-20.0..20.0)).unwrap();
    }
    let (seeds, belief) = study.best().unwrap().unwrap();
    assert!(
        seeds == [6, 13, 20] && (belief.mean - hidden(&seeds)).abs() < 4.0 * belief.variance.sqrt()
    );
    assert!(study.observations().iter().any(|seen| seen.value > belief.mean + 10.0));
}

#[test]
fn nan_is_refused_and_loses_nothing() {
    let calls = std::sync::Mutex::new(0..);
    let failing = |set: &[NodeId]| {
        if calls.lock().unwrap().next() == Some(12) { f64::NAN } else { hidden(set) }
    };
    let Err(Error::NotFinite { seeds: set, earlier, .. }) =
        BayesOpt::new(3).run(&graph(40), &failing)
    else {
        panic!("NaN was accepted")
    };
    let mut study = BayesOpt::new(3).study(&graph(40)).unwrap();
    earlier.iter().for_each(|seen| study.tell(&seen.seeds, seen.value).unwrap());
    assert!(study.tell(&set, f64::NAN).unwrap_err().to_string().contains("is NaN"));
    assert!(study.tell(&[1, 1, 2], 0.0).is_err() && study.tell(&[1, 2], 0.0).is_err());
    assert_eq!((study.observations(), earlier.len()), (&earlier[..], 12));
    assert_eq!(study.ask().unwrap(), Some(set));
}

#[test]
fn pure_noise_is_not_taken_for_knowledge() {
    let errors = (0..10).map(|rng_seed| {
        let (mut study, mut rng) =
            (BayesOpt::new(3).noisy(true).study(&graph(100)).unwrap(), rng::stream(rng_seed, 0));
        for _ in 0..60 {
            let set = study.ask().unwrap().unwrap();
            study.tell(&set, rng.random_range(-1.0..1.0)).unwrap();
        }
        let belief = study.best().unwrap().unwrap().1;
        belief.mean.abs() / belief.variance.sqrt()
    });
    assert!(errors.filter(|&in_deviations| in_deviations > 3.0).count() <= 1);
}

#[test]
fn records_of_other_nodes_do_not_make_them_candidates() {
    let mut study = BayesOpt::new(2).candidates(10..14).initial_sets(1).study(&graph(20)).unwrap();
    study.tell(&[0, 1], 100.0).unwrap();
    while let Some(set) = study.ask().unwrap() {
        assert!(set[0] >= 10);
        study.tell(&set, f64::from(set[0])).unwrap();
    }
    assert_eq!(study.best().unwrap().unwrap().0, [12, 13]);
}
