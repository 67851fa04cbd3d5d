//! Generating and analysing a graph of 100,000 edges.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_graph::Heuristic;
use im_graph::generate::BarabasiAlbert;

fn graphs(criterion: &mut Criterion) {
    let generator = BarabasiAlbert::new(20_000);
    let graph = generator.generate().unwrap();
    let mut group = criterion.benchmark_group("graph");
    group.sample_size(20);
    group.bench_function("generate", |b| b.iter(|| generator.generate().unwrap()));
    group.bench_function("PageRank", |b| b.iter(|| Heuristic::PageRank.pick(&graph, 50).unwrap()));
}

criterion_group!(benches, graphs);
criterion_main!(benches);
