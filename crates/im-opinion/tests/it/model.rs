//! The model against a dense solve, long simulation and finite differences.

use crate::common::{dense_opinions, dense_value, instance};
use im_graph::{Direction, Graph};
use im_opinion::sprs::TriMat;
use im_opinion::{Agents, Error, FriedkinJohnsen, random_ties};
use proptest::prelude::*;

fn distance(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| (left - right).abs()).fold(0.0, f64::max)
}

proptest! {
    #[test]
    fn the_equilibrium_is_the_dense_solution(rng_seed: u64, count in 1..30_usize) {
        let (graph, model) = instance(rng_seed, count);
        let own = &model.agents().resistances;
        let found = model.equilibrium(own).unwrap();
        prop_assert!(distance(&found.opinions, &dense_opinions(&graph, model.agents(), own)) < 1e-9);
        prop_assert!((found.value - dense_value(&graph, model.agents(), own)).abs() < 1e-9);
    }

    #[test]
    fn the_gradient_matches_finite_differences(rng_seed: u64, count in 1..12_usize) {
        let (graph, model) = instance(rng_seed, count);
        let own = &model.agents().resistances;
        for (agent, slope) in model.equilibrium(own).unwrap().gradient.into_iter().enumerate() {
            let shifted = |shift: f64| {
                let mut own = own.clone();
                own[agent] += shift;
                dense_value(&graph, model.agents(), &own)
            };
            let expected = (shifted(1e-6) - shifted(-1e-6)) / 2e-6;
            prop_assert!((slope - expected).abs() < 1e-5 * (1.0 + expected.abs()), "{slope} {expected}");
        }
    }
}

#[test]
fn a_long_ring_of_pliable_agents_has_its_closed_form() {
    const COUNT: u32 = 2000;
    // Numbered out of order, so that a sweep does not follow the ring.
    let ring = (0..COUNT).map(|at| (at * 777 % COUNT, (at + 1) * 777 % COUNT));
    let graph = Graph::from_edges(Direction::Directed, COUNT as usize, ring).unwrap();
    let innate: Vec<f64> = (0..COUNT).map(|agent| f64::from(agent == 0)).collect();
    let own = vec![0.001; COUNT as usize];
    let model = FriedkinJohnsen::new(&graph, Agents::new(innate, own.clone())).build().unwrap();
    let first = model.equilibrium(&own).unwrap().opinions[0];
    assert!((first - 0.001 / (1.0 - 0.999_f64.powi(2000))).abs() < 1e-11);
}

#[test]
fn a_matrix_may_have_a_diagonal_and_must_be_stochastic() {
    let build = |shares: [f64; 3]| {
        let matrix = TriMat::from_triplets((2, 2), vec![0, 1, 0], vec![0, 0, 1], shares.to_vec());
        FriedkinJohnsen::from_sprs(
            matrix.to_csc::<usize>().view(),
            Agents::new([1.0, 0.0], [0.5, 0.5]),
        )
        .build()
    };
    let opinions = build([0.5, 0.5, 1.0]).unwrap().equilibrium([0.5, 0.5]).unwrap().opinions;
    assert!(distance(&opinions, &[0.8, 0.4]) < 1e-12);
    assert_eq!(
        build([0.5, 0.25, 1.0]).unwrap_err().to_string(),
        "the sum of column 0 is 0.75, but must be 1"
    );
    assert!(build([1.5, -0.5, 1.0]).unwrap_err().to_string().contains("(1, 0) is -0.5"));
}

#[test]
#[ignore = "slow"]
fn an_unfinished_solve_is_an_error() {
    for direction in [Direction::Directed, Direction::Undirected] {
        let ring = (0..500).map(|at| (at * 7 % 500, (at + 1) * 7 % 500));
        let graph = random_ties(&Graph::from_edges(direction, 500, ring).unwrap(), 0).unwrap();
        let options = FriedkinJohnsen::new(&graph, Agents::random(500, 0));
        let hurried = options.clone().max_solve_iterations(2).build().unwrap();
        assert!(matches!(hurried.equilibrium([0.001; 500]), Err(Error::NotConverged { .. })));
        let overflowing = options.build().unwrap().equilibrium([1e-320; 500]);
        assert!(matches!(overflowing, Err(Error::NotConverged { .. })));
    }
}

#[test]
fn bad_agents_are_named() {
    let graph = Graph::from_edges(Direction::Undirected, 2, [(0, 1)]).unwrap();
    let error =
        FriedkinJohnsen::new(&graph, Agents::new([0.0, 1.0], [0.5, f64::NAN])).build().unwrap_err();
    assert!(error.to_string().starts_with("agent 1's resistance is NaN"));
}

#[test]
fn ndarray_and_sprs_values_serve_as_they_are() {
    let table = ndarray::array![[1.0, 0.0], [0.5, 0.25]];
    let agents = Agents::new([1.0, 0.0], vec![0.5, 0.25]);
    assert_eq!(Agents::new(table.row(0), table.row(1)), agents);
    assert_eq!(Agents::new(table.row(0).to_owned(), table.t().column(1)), agents);
    let bounded = agents.clone().bounds(table.row(1), table.row(0).to_owned());
    assert_eq!(bounded, agents.clone().bounds([0.5, 0.25], [1.0, 0.0]));
    let attention = im_opinion::sprs::CsMat::new((2, 2), vec![0, 1, 1], vec![1], vec![1.0]);
    let model = FriedkinJohnsen::from_sprs(&attention, agents).build().unwrap();
    assert!((model.equilibrium(table.row(1)).unwrap().opinions[1] - 0.75).abs() < 1e-12);
}
