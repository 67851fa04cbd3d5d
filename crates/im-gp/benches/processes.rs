//! A regression on 200 points, and the optimizer's own cost for 100 trials.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_gp::{BayesOpt, GaussianProcess};
use im_graph::NodeId;
use im_graph::generate::Lfr;

fn processes(criterion: &mut Criterion) {
    let points: Vec<[f64; 2]> =
        (0..200).map(|at| [f64::from(at % 20), f64::from(at / 20)]).collect();
    let values: Vec<f64> = points.iter().map(|[x, y]| (x / 3.0).sin() * y).collect();
    let prior = GaussianProcess::on_vectors(2).noise(0.01);
    let graph = Lfr::new(2000).generate().unwrap();
    let degrees = |set: &[NodeId]| set.iter().map(|&node| graph.out_degree(node) as f64).sum();
    let search = BayesOpt::new(5).max_evaluations(100);
    let mut group = criterion.benchmark_group("Gaussian process");
    group.sample_size(10);
    group.bench_function("regression", |b| b.iter(|| prior.run(&points, &values).unwrap()));
    group.bench_function("optimization", |b| b.iter(|| search.run(&graph, &degrees).unwrap()));
}

criterion_group!(benches, processes);
criterion_main!(benches);
