//! A portfolio of 2,000 users, who each see ten others.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_frankwolfe::campaign::{Campaign, Content, Portfolio, Utility};
use im_frankwolfe::sprs::TriMat;
use rand::RngExt;

fn portfolios(criterion: &mut Criterion) {
    const USERS: usize = 2000;
    let (mut rng, mut impressions) = (im_core::rng::stream(0, 0), TriMat::new((USERS, USERS)));
    for viewer in (0..USERS).cycle().take(10 * USERS) {
        impressions.add_triplet(rng.random_range(0..USERS), viewer, 0.1);
    }
    let prices: Vec<f64> = (0..USERS).map(|_| rng.random_range(1.0..10.0)).collect();
    let posts = Content::new(impressions.to_csr(), prices);
    let mut group = criterion.benchmark_group("portfolio");
    group.sample_size(10);
    for utility in [Utility::Log { delta: 1000.0 }, Utility::MaxMin] {
        let model = Campaign::new(posts.clone()).utility(utility.clone()).build().unwrap();
        let solver = Portfolio::new(100.0).tolerance(1e-3);
        group.bench_function(utility.to_string(), |b| b.iter(|| solver.run(&model).unwrap()));
    }
}

criterion_group!(benches, portfolios);
criterion_main!(benches);
