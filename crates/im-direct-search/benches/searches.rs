//! The searches' own cost, on an objective that is nearly free.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_direct_search::{Cds, IteratedNads, Nads};
use im_graph::NodeId;
use im_graph::generate::Lfr;

fn searches(criterion: &mut Criterion) {
    let graph = Lfr::new(2000).generate().unwrap();
    let scrambled = |set: &[NodeId]| set.iter().map(|&node| f64::from(node * 7919 % 2003)).sum();
    let mut group = criterion.benchmark_group("10 seeds");
    group.sample_size(10);
    group.bench_function("NaDS", |b| b.iter(|| Nads::new(10).run(&graph, &scrambled).unwrap()));
    group.bench_function("CDS", |b| b.iter(|| Cds::new(10).run(&graph, &scrambled).unwrap()));
    let iterated = IteratedNads::new(10).patience(10);
    group.bench_function("iterated", |b| b.iter(|| iterated.run(&graph, &scrambled).unwrap()));
}

criterion_group!(benches, searches);
criterion_main!(benches);
