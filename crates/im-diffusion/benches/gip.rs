//! One GIP cascade, tuned and plain, a tangent of the relaxation and a batch of additions, on an LFR graph.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use im_core::SetObjective;
use im_diffusion::Gip;
use im_graph::generate::Lfr;
use im_graph::{Heuristic, WeightScheme};

fn evaluators(criterion: &mut Criterion) {
    let graph = Lfr::new(20_000).mixing(0.3).generate().unwrap();
    let ranked = Heuristic::SingleDiscount.pick(&graph, 2020).unwrap();
    let (seeds, candidates) = ranked.split_at(20);
    for scheme in [WeightScheme::Constant(0.1), WeightScheme::Uniform(0.05, 0.15)] {
        let model = Gip::new(&graph.with_weights(scheme, 0).unwrap()).build().unwrap();
        let mut group = criterion.benchmark_group(scheme.to_string());
        group.throughput(Throughput::Elements(1));
        group.bench_function("plain value", |b| b.iter(|| model.plain().value(seeds)));
        group.bench_function("tuned value", |b| b.iter(|| model.value(seeds)));
        let mut tangents = model.capabilities().relaxation.unwrap().restrict(&[], &ranked, 20).1;
        let points = [vec![20.0 / ranked.len() as f64; ranked.len()]];
        group.bench_function("tangent", |b| b.iter(|| tangents(&points)));
        group.throughput(Throughput::Elements(candidates.len() as u64)).sample_size(10);
        group.bench_function("tuned additions", |b| b.iter(|| model.additions(seeds, candidates)));
    }
}

criterion_group!(benches, evaluators);
criterion_main!(benches);
