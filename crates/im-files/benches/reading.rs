//! Reading a graph of 100,000 edges.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_files::graph::{Reader, write_edge_list};
use im_graph::generate::BarabasiAlbert;

fn reading(criterion: &mut Criterion) {
    let mut text = Vec::new();
    write_edge_list(&BarabasiAlbert::new(20_000).generate().unwrap(), &mut text).unwrap();
    let source = im_files::Source::from(&text[..]);
    let mut group = criterion.benchmark_group("graph");
    group.sample_size(20);
    group.bench_function("read", |b| b.iter(|| Reader::new().read(&source).unwrap()));
}

criterion_group!(benches, reading);
criterion_main!(benches);
