//! The decisions of a seed problem.

use std::sync::Arc;

use im_core::{NodeId, SetObjective};
use im_diffusion::Cascade;
use im_direct_search::BruteForce;
use im_graph::generate::BarabasiAlbert;
use im_graph::{Graph, WeightScheme};
use im_problems::{Choice, CompareProblem, Error, Model, SeedMethod, SeedProblem, SpreadProblem};
use im_submodular::{Celf, Greedy, Opim};

fn graph() -> Graph {
    BarabasiAlbert::new(30).edges_per_node(2).generate().unwrap()
}

#[test]
fn a_method_runs_only_on_a_model_that_suits_it() {
    for &(method, name, _) in SeedMethod::ALL {
        assert_eq!(name.parse::<SeedMethod>().unwrap(), method);
        let solve = |model: Model| {
            SeedProblem::new(graph()).model(model).k(2).method(method).max_evaluations(200).solve()
        };
        let count = solve(Model::ic().runs(20)).ok().map(|answer| answer.seeds.len());
        assert_eq!(count, (name != "exact").then_some(2), "{name}");
        let needs_submodularity = ["celf", "stochastic-greedy", "opim", "imm"].contains(&name);
        assert_eq!(solve(Model::gip()).is_err(), needs_submodularity, "{name}");
    }
}

#[test]
fn a_cascade_is_scored_on_fresh_runs_whoever_chose_the_seeds() -> Result<(), Error> {
    let problem = SeedProblem::new(graph()).k(3);
    let few_runs = Cascade::independent(&graph()).runs(2).build()?;
    for problem in [
        problem.clone().model(Model::ic().runs(2)).method(SeedMethod::Celf),
        problem.clone().model(Model::ic().runs(2)).optimizer("mine", BruteForce::new(3)),
        problem.clone().model(Model::own(Arc::new(few_runs.clone()))).method(SeedMethod::Celf),
        problem.clone().model(Model::ic()).optimizer("mine", Opim::new(3).candidates([27, 28, 29])),
        problem.model(Model::own(few_runs)).optimizer("mine", Celf::new(3)),
    ] {
        let answer = problem.solve()?;
        let truth = SpreadProblem::new(graph())
            .model(Model::ic().runs(100_000))
            .seeds(&answer.seeds)
            .rng_seed(1)
            .solve()?;
        assert!((answer.value - truth.value).abs() < 6.0 * answer.std_error.unwrap());
        assert_eq!((answer.guarantee, answer.bound), (None, None));
    }
    Ok(())
}

#[test]
fn an_optimizer_of_your_own_must_keep_the_rules() -> Result<(), Error> {
    let total = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>());
    let problem = SeedProblem::new(graph()).model(Model::own(total)).k(2);
    let boastful = |graph: &Graph, objective: &dyn SetObjective| {
        let mut found = Greedy::new(2).run(graph, objective)?;
        found.value = 1e9;
        Ok(found)
    };
    let answer = CompareProblem::new(problem.clone())
        .methods([SeedMethod::Degree])
        .optimizer("mine", boastful)
        .solve()?;
    assert_eq!((&*answer.methods[0].method, answer.methods[0].value), ("mine", 57.0));
    for (problem, fault) in
        [(problem.clone().k(3), "k in number"), (problem.candidates([1, 2]), "candidates")]
    {
        assert!(
            problem.optimizer("mine", boastful).solve().unwrap_err().to_string().contains(fault)
        );
    }
    Ok(())
}

#[test]
fn sampled_gains_are_within_their_errors_of_the_simulated_ones() -> Result<(), Error> {
    let graph = BarabasiAlbert::new(2000).generate()?;
    let viral = graph.with_weights(WeightScheme::Constant(0.15), 0)?;
    for (graph, k, samples) in [(&graph, 5, Some(100)), (&graph, 5, None), (&viral, 12, None)] {
        let problem = SeedProblem::new(graph).model(Model::ic()).k(k).method(SeedMethod::Opim);
        let answer = samples.into_iter().fold(problem, SeedProblem::max_evaluations).solve()?;
        let model = Cascade::independent(graph).runs(2000).build()?;
        let seeds = graph.nodes_of(&answer.seeds)?;
        let (mut simulated, mut sampled) = (0.0, 0.0);
        assert_eq!(answer.gain_std_errors.len(), k);
        for (at, (&value, error)) in
            answer.prefix_values.iter().zip(&answer.gain_std_errors).enumerate()
        {
            let truth = model.value(&seeds[..=at]);
            assert!(((value - sampled) - (truth - simulated)).abs() < 4.0 * error, "{answer}");
            assert!(samples.is_some() || *error < answer.value / 10.0, "{answer}");
            (simulated, sampled) = (truth, value);
        }
    }
    Ok(())
}
