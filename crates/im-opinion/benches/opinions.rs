//! An equilibrium and an optimization of 5,000 agents.
#![allow(missing_docs, reason = "criterion's macros declare public items")]

use criterion::{Criterion, criterion_group, criterion_main};
use im_graph::generate::BarabasiAlbert;
use im_opinion::{Agents, FriedkinJohnsen, Persuade};

fn opinions(criterion: &mut Criterion) {
    let graph = BarabasiAlbert::new(5000).generate().unwrap();
    let model = FriedkinJohnsen::new(&graph, Agents::random(5000, 0)).build().unwrap();
    let mut group = criterion.benchmark_group("opinion");
    group.sample_size(10);
    group.bench_function("equilibrium", |b| {
        b.iter(|| model.equilibrium(&model.agents().resistances).unwrap());
    });
    for p in [1.0, 2.0] {
        let solver = Persuade::with_share(p, 0.1);
        group.bench_function(format!("p = {p}"), |b| b.iter(|| solver.run(&model).unwrap()));
    }
}

criterion_group!(benches, opinions);
criterion_main!(benches);
