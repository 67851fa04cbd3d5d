//! Maximum coverage, lazy greedy selection and budget allocation.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use std::ops::Range;

use criterion::{Criterion, criterion_group, criterion_main};
use im_core::{NodeId, NodeSets, ReverseSampler, submodular};
use im_graph::Graph;
use im_graph::generate::BarabasiAlbert;
use im_submodular::allocation::{Allocate, Instance, Objective, Uncertainty};
use im_submodular::{Celf, Imm};
use itertools::Itertools;

/// Takes the nodes as targets in turn, so that sampling costs next to nothing.
struct Neighborhoods<'a>(&'a Graph);

impl ReverseSampler for Neighborhoods<'_> {
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    fn total_value(&self) -> f64 {
        self.0.node_count() as f64
    }

    fn sample(
        &self,
        _: u64,
        range: Range<u64>,
        _: &[NodeId],
        _: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        range.map(|at| self.0.in_neighbors((at % self.0.node_count() as u64) as NodeId)).collect()
    }
}

fn solvers(criterion: &mut Criterion) {
    let graph = BarabasiAlbert::new(10_000).generate().unwrap();
    let sampler = Neighborhoods(&graph);
    let audience = submodular(|set: &[NodeId]| {
        set.iter().flat_map(|&node| graph.out_neighbors(node)).unique().count() as f64
    });
    let trials = graph
        .arcs()
        .filter(|arc| arc.0 < 200)
        .map(|(from, to, _)| (from, to, to % 3, 5 + from % 7));
    let instance = Instance::from_observations(trials).unwrap();
    let mut group = criterion.benchmark_group("submodular");
    group.sample_size(10);
    group.bench_function("coverage by IMM", |b| {
        b.iter(|| Imm::new(50).max_samples(10_000).run(&sampler).unwrap());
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
