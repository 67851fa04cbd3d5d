//! The oracle and the projection of the budgeted box, which every iteration calls.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_frankwolfe::{BudgetedBox, FeasibleSet};
use rand::RngExt;

fn budgeted_box(criterion: &mut Criterion) {
    const SIZE: usize = 100_000;
    let mut rng = im_core::rng::stream(0, 0);
    let [costs, direction] =
        [(); 2].map(|()| (0..SIZE).map(|_| rng.random()).collect::<Vec<f64>>());
    let set = BudgetedBox::new(vec![1.0; SIZE], costs, 1000.0).unwrap();
    let mut vertex = vec![0.0; SIZE];
    criterion.bench_function("oracle", |b| b.iter(|| set.maximize(&direction, &mut vertex)));
    criterion.bench_function("projection", |b| b.iter(|| set.project(&mut direction.clone())));
}

criterion_group!(benches, budgeted_box);
criterion_main!(benches);
