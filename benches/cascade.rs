//! Seeds under the independent cascade with weighted-cascade weights and k = 50. Name `networks` or
//! `scale` to run one part.

use anyhow::Result;
use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;
use influmax_benches::{
    median_timed, network, on_threads, peak_megabytes, run_parts, table, timed,
};

const K: usize = 50;

type Method = fn(&CascadeModel) -> Result<Selection, influmax::submodular::Error>;

const METHODS: [(&str, Method); 4] = [
    ("OPIM-C, ε = 0.1", |model| Opim::new(K).level_off(None).run(model)),
    ("OPIM-C, ε = 0.01", |model| Opim::new(K).level_off(None).epsilon(0.01).run(model)),
    ("IMM, ε = 0.1", |model| Imm::new(K).run(model)),
    ("default", |model| Opim::new(K).run(model)),
];

/// Includes building the model and its tables.
fn select(graph: &Graph, method: Method) -> Result<Selection> {
    Ok(method(&Cascade::independent(graph).build()?)?)
}

fn networks() -> Result<()> {
    table(
        "Median of three; the spread is from 20,000 simulations",
        "Network | Method | Spread | Guarantee | Samples | 1 thread, s | 2 threads, s",
    );
    for name in ["nethept", "facebook", "epinions"] {
        let graph = network(name)?.with_weights(WeightScheme::WeightedCascade, 0)?;
        for (label, method) in METHODS {
            let on = |threads| on_threads(threads, || median_timed(3, || select(&graph, method)));
            let ((found, one), (_, two)) = (on(1)?, on(2)?);
            let Selection { seeds, guarantee, evaluations, .. } = found?;
            let spread =
                Simulate::new(seeds).runs(20_000).run(&Cascade::independent(&graph).build()?)?;
            println!(
                "| {name} | {label} | {:.0} | {:.3} | {evaluations} | {one:.3} | {two:.3} |",
                spread.value,
                guarantee.unwrap_or_default()
            );
        }
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "Barabási-Albert graphs",
        "Nodes | Arcs | Method | Spread | Guarantee | Samples | Seconds | Peak MB",
    );
    for nodes in [1_000_000, 10_000_000] {
        let graph = BarabasiAlbert::new(nodes)
            .generate()?
            .with_weights(WeightScheme::WeightedCascade, 0)?;
        for (label, method) in [METHODS[0], METHODS[3]] {
            let (found, seconds) = timed(|| select(&graph, method));
            let Selection { value, guarantee, evaluations, stop, .. } = found?;
            println!(
                "| {nodes} | {} | {label} ({stop}) | {value:.0} | {:.3} | {evaluations} | {seconds:.1} | {} |",
                graph.arc_count(),
                guarantee.unwrap_or_default(),
                peak_megabytes()
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[("scale", scale), ("networks", networks)])
}
