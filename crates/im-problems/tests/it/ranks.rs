//! Shared work against the same work on one machine. Threads stand in for the processes.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use im_core::{Communicator, NodeId, Ranks, Stop};
use im_graph::generate::BarabasiAlbert;
use im_graph::{Graph, WeightScheme};
use im_problems::{Error, Model, SeedMethod, SeedProblem, SpreadProblem, Weights};

struct Exchange {
    parts: Mutex<Vec<Vec<f64>>>,
    barrier: Barrier,
    numbers: AtomicUsize,
}

struct Thread(usize, Arc<Exchange>);

impl Communicator for Thread {
    fn rank(&self) -> usize {
        self.0
    }

    fn size(&self) -> usize {
        self.1.parts.lock().unwrap().len()
    }

    fn sum(&self, numbers: &mut [f64]) -> Result<(), im_core::Error> {
        let Self(rank, exchange) = self;
        exchange.parts.lock().unwrap()[*rank] = numbers.to_vec();
        exchange.barrier.wait();
        let parts = exchange.parts.lock().unwrap().clone();
        exchange.barrier.wait();
        assert!(parts.iter().all(|part| part.len() == numbers.len()), "out of step");
        for (at, sum) in numbers.iter_mut().enumerate() {
            *sum = parts.iter().map(|part| part[at]).sum();
        }
        exchange.numbers.fetch_add(numbers.len(), Ordering::Relaxed);
        Ok(())
    }
}

/// What each rank returns, and how many numbers each exchanged.
fn on_ranks<T: Send>(size: usize, work: impl Fn(&Ranks) -> T + Sync) -> (Vec<T>, usize) {
    let (parts, barrier) = (Mutex::new(vec![Vec::new(); size]), Barrier::new(size));
    let exchange = Arc::new(Exchange { parts, barrier, numbers: AtomicUsize::new(0) });
    let run = |rank: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + rank % 2).build().unwrap();
        pool.install(|| work(&Ranks::new(Arc::new(Thread(rank, exchange.clone())))))
    };
    let results = std::thread::scope(|scope| {
        let threads = Vec::from_iter((0..size).map(|rank| scope.spawn(move || run(rank))));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    (results, exchange.numbers.load(Ordering::Relaxed) / size)
}

#[track_caller]
fn assert_same<T: Send + PartialEq + std::fmt::Debug>(
    work: impl Fn(&Ranks) -> Result<T, Error> + Sync,
) {
    let alone = work(&Ranks::default()).unwrap();
    for size in [2, 5] {
        on_ranks(size, &work).0.into_iter().for_each(|shared| assert_eq!(shared.unwrap(), alone));
    }
}

fn network(nodes: usize) -> Graph {
    BarabasiAlbert::new(nodes).edges_per_node(3).generate().unwrap()
}

#[test]
fn seeds_are_those_of_one_machine() {
    let graph = network(4000);
    let uneven = || graph.nodes().map(|node| (node, 0.1 + f64::from(node % 7) / 3.0));
    let problem = |model| SeedProblem::new(&graph).model(model).tolerance(0.02);
    let viral = Weights::Scheme(WeightScheme::Constant(0.25));
    for problem in [
        problem(Model::ic()).k(4),
        problem(Model::lt()).k(30).chosen([7]).method(SeedMethod::Opim),
        problem(Model::ic()).k(3).method(SeedMethod::Imm).epsilon(0.3),
        problem(Model::ic()).k(3).candidates(3000..4000).max_evaluations(900),
        problem(Model::lt()).k(8).guarantee(0.96),
        problem(Model::ic()).target(900.0).guarantee(0.8),
        problem(Model::ic().rivals([0])).costs(uneven()).budget(2.0),
        problem(Model::ic().values(uneven())).k(5).weights(viral),
        problem(Model::sis().infection_rate(0.2).horizon(1.0)).k(2).max_evaluations(5000),
    ] {
        assert_same(|ranks| {
            let found = problem.clone().ranks(ranks).solve()?;
            let evidence = (found.guarantee, found.bound, found.prefix_values, found.rival_value);
            Ok((found.seeds, found.value, evidence, found.evaluations, found.stop))
        });
    }
}

#[test]
fn searches_are_those_of_one_machine() {
    let graph = network(400);
    let own = || {
        Model::own(|set: &[NodeId]| {
            set.iter().map(|&node| f64::from(node * 37 % 101)).sum::<f64>().sqrt()
        })
    };
    for (model, method) in [
        (Model::gip(), SeedMethod::Auto),
        (Model::gip(), SeedMethod::Nads),
        (Model::ic().runs(20), SeedMethod::Greedy),
        (own(), SeedMethod::Auto),
        (own(), SeedMethod::Cds),
    ] {
        let problem =
            SeedProblem::new(&graph).model(model).k(4).method(method).max_evaluations(6000);
        assert_same(|ranks| {
            let found = problem.clone().ranks(ranks).solve()?;
            Ok((found.seeds, found.value, found.bound, found.evaluations, found.stop))
        });
    }
}

#[test]
fn spreads_are_those_of_one_machine() {
    let graph = network(300);
    let problem =
        |model| SpreadProblem::new(&graph).model(model).seeds([0, 1, 9]).probabilities(true);
    for problem in [
        problem(Model::ic().runs(5000)),
        problem(Model::lt()).precision(0.005),
        problem(Model::ic().rivals([2]).runs(3)),
        problem(Model::sir().infection_rate(0.3).runs(200)).curve(true),
    ] {
        assert_same(|ranks| {
            let found = problem.clone().ranks(ranks).solve()?;
            Ok((
                found.value,
                found.std_error,
                found.rival_value,
                found.probabilities,
                found.curve,
                found.runs,
            ))
        });
    }
}

#[test]
fn a_seed_costs_far_fewer_numbers_than_there_are_nodes() {
    let graph = network(30_000);
    let problem = SeedProblem::new(&graph).model(Model::ic()).k(20).method(SeedMethod::Opim);
    let (_, numbers) = on_ranks(3, |ranks| problem.clone().ranks(ranks).solve().unwrap());
    assert!(numbers / 20 < graph.node_count() / 10, "{numbers}");
}

#[test]
fn a_limit_on_one_rank_stops_all() {
    let graph = network(2000);
    let cancel = |is_last: bool| {
        move |_: &_| if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let own = Model::own(|set: &[NodeId]| f64::from(set[0]));
    for model in [Model::ic(), own] {
        let problem = SeedProblem::new(&graph).model(model).k(3);
        let solve = |ranks: &Ranks| {
            problem.clone().ranks(ranks).on_progress(cancel(ranks.rank() == 2)).solve().unwrap()
        };
        let (found, _) = on_ranks(3, solve);
        assert!(found.iter().all(|own| own.stop == Stop::Cancelled && own.seeds == found[0].seeds));
    }
    let spread = SpreadProblem::new(&graph).model(Model::ic().runs(u64::MAX)).seeds([0]);
    let hours = |ranks: &Ranks| Duration::from_secs(3600 * ranks.rank() as u64);
    let (found, _) =
        on_ranks(2, |ranks| spread.clone().ranks(ranks).time_limit(hours(ranks)).solve().unwrap());
    assert!(
        found.iter().all(|own| own.stop == Some(Stop::TimeLimit) && own.value == found[0].value)
    );
}

#[test]
fn ranks_with_different_problems_are_refused() {
    let problem = |nodes| SeedProblem::new(network(nodes)).model(Model::ic()).k(2);
    for (other, cause) in [
        (problem(51), "rank 1 has 51 nodes"),
        (problem(50).weights(Weights::Scheme(WeightScheme::Trivalency)), "weights differ"),
        (problem(50).chosen([3]), "lists or tables"),
        (problem(50).rng_seed(1), "options"),
        (problem(50).max_evaluations(99), "options"),
    ] {
        let solve =
            |ranks: &Ranks| [problem(50), other.clone()][ranks.rank()].clone().ranks(ranks).solve();
        for refusal in on_ranks(2, solve).0 {
            assert!(refusal.unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}
