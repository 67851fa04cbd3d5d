//! Maximum coverage, lazy greedy selection and budget allocation.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_core::{NodeId, NodeSets, Submodular};
use im_graph::generate::BarabasiAlbert;
use im_submodular::allocation::{Allocate, Instance, Objective, Uncertainty};
use im_submodular::{Celf, MaxCoverage};
use itertools::Itertools;

fn solvers(criterion: &mut Criterion) {
    let graph = BarabasiAlbert::new(10_000).generate().unwrap();
    let sets: NodeSets = graph.nodes().map(|node| graph.in_neighbors(node)).collect();
    let audience = Submodular(|set: &[NodeId]| {
        set.iter().flat_map(|&node| graph.out_neighbors(node)).unique().count() as f64
    });
    let trials = graph
        .arcs()
        .filter(|arc| arc.0 < 200)
        .map(|(from, to, _)| (from, to, to % 3, 5 + from % 7));
    let instance = Instance::from_observations(trials).unwrap();
    let mut group = criterion.benchmark_group("submodular");
    group.sample_size(10);
    group.bench_function("coverage", |b| {
        b.iter(|| MaxCoverage::new(50).run(10_000, &sets).unwrap());
    });
    group.bench_function("CELF", |b| b.iter(|| Celf::new(10).run(&graph, &audience).unwrap()));
    for (name, objective) in [
        ("expected", Objective::Expected),
        ("robust", Objective::Robust(Uncertainty::DNorm(100.0))),
    ] {
        let solver = Allocate::new(100.0).objective(objective);
        group.bench_function(name, |b| b.iter(|| solver.run(&instance).unwrap()));
    }
}

criterion_group!(benches, solvers);
criterion_main!(benches);
