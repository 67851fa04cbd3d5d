//! Impressions of 2,000 users.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_diffusion::Newsfeed;
use im_graph::generate::BarabasiAlbert;

fn newsfeeds(criterion: &mut Criterion) {
    let graph = BarabasiAlbert::new(2000).generate().unwrap();
    let (direct, reposts) = (Newsfeed::direct(), Newsfeed::new().drop_below(1e-4));
    let mut group = criterion.benchmark_group("newsfeed");
    group.sample_size(10);
    group.bench_function("direct", |b| b.iter(|| direct.run(&graph).unwrap()));
    group.bench_function("with reposts", |b| b.iter(|| reposts.run(&graph).unwrap()));
}

criterion_group!(benches, newsfeeds);
criterion_main!(benches);
