//! Simulations and reverse samples of the weighted cascade.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_core::ReverseSampler;
use im_diffusion::{Cascade, Simulate};
use im_graph::Heuristic;
use im_graph::generate::BarabasiAlbert;

fn cascades(criterion: &mut Criterion) {
    let graph = BarabasiAlbert::new(20_000).generate().unwrap();
    let simulate = Simulate::new(Heuristic::Degree.pick(&graph, 20).unwrap()).runs(1000);
    for (name, cascade) in
        [("IC", Cascade::independent(&graph)), ("LT", Cascade::linear_threshold(&graph))]
    {
        let model = cascade.build().unwrap();
        let mut group = criterion.benchmark_group(name);
        group.sample_size(20);
        group.bench_function("1,000 runs", |b| b.iter(|| simulate.run(&model).unwrap()));
        group.bench_function("50,000 samples", |b| {
            b.iter(|| model.sample(0, 0..50_000, &[], &|| false));
        });
    }
}

criterion_group!(benches, cascades);
criterion_main!(benches);
