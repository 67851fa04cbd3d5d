//! A user's own objective: random, fallible, shared or costly.

use std::error::Error as _;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use influmax::prelude::*;

fn optimizers() -> Vec<Box<dyn SeedOptimizer>> {
    vec![
        Box::new(Greedy::new(2)),
        Box::new(Celf::new(2)),
        Box::new(StochasticGreedy::new(2)),
        Box::new(Nads::new(2)),
        Box::new(Cds::new(2)),
        Box::new(IteratedNads::new(2).patience(2)),
        Box::new(BruteForce::new(2)),
        Box::new(BayesOpt::new(2).max_evaluations(40)),
    ]
}

fn total(set: &[NodeId]) -> f64 {
    set.iter().map(|&node| f64::from(node)).sum()
}

#[test]
fn a_random_model_is_scored_on_fresh_runs() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(40).generate()?;
    // Every node is worth 10 on average, so whatever a search gains is luck.
    let lottery = MonteCarlo::new(|seeds, rng| {
        let prizes: Vec<f64> = (0..40).map(|_| rng.random_range(0.0..20.0)).collect();
        seeds.iter().map(|&seed| prizes[seed as usize]).sum()
    })
    .runs(3);
    for optimizer in optimizers() {
        let found = optimizer.select(&graph, &lottery)?;
        let (truth, error) = (10.0 * found.seeds.len() as f64, found.std_error.unwrap());
        assert!(
            lottery.value(&found.seeds) > truth + 10.0 * error,
            "the search's own runs are inflated"
        );
        assert!((found.value - truth).abs() < 4.0 * error, "{found:?}");
        assert_eq!((found.guarantee, found.bound), (None, None));
        assert!(found.prefix_values.last().is_none_or(|&last| last == found.value));
    }
    let answer = SeedProblem::new(&graph).model(Model::own(lottery.clone())).k(2).solve()?;
    assert!((answer.value - 20.0).abs() < 4.0 * answer.std_error.unwrap());
    let refused = Greedy::new(1).run(&graph, &lottery.runs(0)).unwrap_err();
    assert!(refused.to_string().contains("runs is 0"));
    Ok(())
}

#[test]
fn an_objective_s_own_error_reaches_the_caller() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(12).generate()?;
    let broken = |set: &[NodeId]| if set.is_empty() { Ok(0.0) } else { Err(std::fmt::Error) };
    let objectives: [Box<dyn SetObjective>; 2] = [
        Box::new(Fallible::new(broken)),
        Box::new(MonteCarlo::fallible(move |set, _| broken(set))),
    ];
    for objective in &objectives {
        for optimizer in optimizers() {
            let error = optimizer.select(&graph, objective).unwrap_err();
            assert!(error.source().is_some_and(|cause| cause.is::<std::fmt::Error>()), "{error:?}");
        }
    }
    Ok(())
}

#[test]
fn pointers_pass_on_all_that_a_model_says() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(30).generate()?;
    let gip: Arc<dyn SetObjective + Send> = Arc::new(Gip::new(&graph).build()?);
    assert_eq!(Celf::new(2).run(&graph, &gip)?.guarantee, None);
    assert!(Opim::new(2).select(&graph, &gip).is_err());
    let cascade = Arc::new(Cascade::independent(&graph).build()?);
    let boxed: Box<dyn SetObjective> = Box::new(CascadeModel::clone(&cascade));
    assert_eq!(Imm::new(2).run(&cascade)?.seeds, Imm::new(2).select(&graph, &boxed)?.seeds);
    Ok(())
}

#[test]
fn a_closure_fills_a_large_pool_and_gives_the_same_answer() -> Result<(), influmax::Error> {
    const THREADS: usize = 24;
    let graph = BarabasiAlbert::new(120).generate()?;
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let optimizers: [Box<dyn SeedOptimizer + Sync>; 4] = [
        Box::new(Greedy::new(2)),
        Box::new(Celf::new(2)),
        Box::new(Nads::new(4)),
        Box::new(Cds::new(4)),
    ];
    for optimizer in &optimizers {
        // Calls wait a while for each other, until all threads have been inside at once.
        let (counts, all_inside) = (Mutex::new((0, 0)), Condvar::new());
        let costly = |set: &[NodeId]| {
            let mut guard = counts.lock().unwrap();
            guard.0 += 1;
            guard.1 = guard.1.max(guard.0);
            all_inside.notify_all();
            let wait = all_inside
                .wait_timeout_while(guard, Duration::from_millis(200), |counts| counts.1 < THREADS);
            wait.unwrap().0.0 -= 1;
            total(set)
        };
        let wide = pool(THREADS).install(|| optimizer.select(&graph, &costly))?;
        let narrow = pool(1).install(|| optimizer.select(&graph, &total))?;
        assert_eq!((wide.seeds, wide.evaluations), (narrow.seeds, narrow.evaluations));
        assert_eq!(counts.lock().unwrap().1, THREADS);
    }
    Ok(())
}
