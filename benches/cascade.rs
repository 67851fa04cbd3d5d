//! Seeds under the independent cascade. Name `networks`, `scale`, `guarantee`, `kept`, `viral`, `grid` or
//! `viral-scale` to run one part. The first four have weighted-cascade weights and k = 50.

use anyhow::Result;
use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;
use influmax_benches::{
    median_timed, network, on_threads, peak_megabytes, reset_peak_memory, run_parts, table, timed,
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
        "Barabási-Albert graphs; the spread is from 1,000 simulations",
        "Nodes | Arcs | Method | Spread | Guarantee | Samples | Seconds | Peak MB",
    );
    for nodes in [1_000_000, 10_000_000] {
        reset_peak_memory();
        let graph = BarabasiAlbert::new(nodes)
            .generate()?
            .with_weights(WeightScheme::WeightedCascade, 0)?;
        let measure = |(label, method)| (label, timed(|| select(&graph, method)), peak_megabytes());
        for (label, (found, seconds), peak) in [METHODS[0], METHODS[3]].map(measure) {
            let Selection { seeds, guarantee, evaluations, stop, .. } = found?;
            let spread =
                Simulate::new(seeds).runs(1000).run(&Cascade::independent(&graph).build()?)?;
            println!(
                "| {nodes} | {} | {label} ({stop}) | {:.0} ± {:.0} | {:.3} | {evaluations} | {seconds:.1} | {peak} |",
                graph.arc_count(),
                spread.value,
                spread.std_error,
                guarantee.unwrap_or_default(),
            );
        }
    }
    Ok(())
}

/// What a user of the command line gets: the answer, its spread on further runs, and the peak memory.
fn solve(graph: &Graph, problem: SeedProblem) -> Result<String> {
    reset_peak_memory();
    let (answer, peak) = (problem.model(Model::ic()).solve()?, peak_megabytes());
    let simulate = Simulate::new(graph.nodes_of(&answer.seeds)?).rng_seed(1);
    let runs = (4e7 / answer.value).clamp(256.0, 40_960.0) as u64;
    let spread = simulate.runs(runs).run(&Cascade::independent(graph).build()?)?;
    Ok(format!(
        "{:.0} ± {:.1} | {:.3} | {} | {:.2} | {peak}",
        spread.value,
        spread.std_error,
        answer.guarantee.unwrap_or_default(),
        answer.stop,
        answer.seconds,
    ))
}

const ANSWER_COLUMNS: &str = "Spread | Guarantee | Stop | Seconds | Peak MB";

fn guarantee() -> Result<()> {
    table(
        "k = 50; the default is a median of three",
        "Network | Model | Asked for | Guarantee | Stop | Seconds",
    );
    for name in ["nethept", "facebook", "epinions", "gowalla"] {
        let graph = network(name)?;
        for (label, model, asked) in
            [("IC", Model::ic(), None), ("LT", Model::lt(), None), ("IC", Model::ic(), Some(0.99))]
        {
            let problem = SeedProblem::new(&graph).model(model).k(K).guarantee(asked);
            let (answer, seconds) =
                median_timed(if asked.is_some() { 1 } else { 3 }, || problem.solve());
            let (answer, asked) = (answer?, asked.map_or(String::new(), |share| share.to_string()));
            let proved = answer.guarantee.unwrap_or_default();
            println!(
                "| {name} | {label} | {asked} | {proved:.4} | {} | {seconds:.2} |",
                answer.stop
            );
        }
    }
    Ok(())
}

fn kept() -> Result<()> {
    table(
        "Epinions after one question with k = 50, median of nine",
        "Question | From scratch, s | On kept samples, s | Times as fast | Guarantees",
    );
    let graph = network("epinions")?;
    let plain = SeedProblem::new(&graph).model(Model::ic()).k(K);
    let (first, every) = (plain.solve()?.seeds, |step| graph.labels().iter().skip(1).step_by(step));
    let others = graph.labels().iter().filter(|label| first.iter().all(|seed| seed != label));
    for (label, problem) in [
        ("k = 25", plain.clone().k(25)),
        ("k = 10", plain.clone().k(10)),
        ("k = 5", plain.clone().k(5)),
        ("every second node is a candidate", plain.clone().candidates(every(2))),
        ("every tenth", plain.clone().candidates(every(10))),
        ("all but the first seeds", plain.clone().candidates(others)),
        ("10 more beside the first seeds", plain.clone().k(10).chosen(&first)),
    ] {
        let mut rounds = Vec::new();
        for _ in 0..9 {
            let samples = SeedSamples::default();
            let (answer, keeping) = timed(|| plain.clone().samples(samples.clone()).solve());
            let (again, kept) = answer
                .map(|_| problem.clone().samples(samples))
                .map(|again| timed(|| again.solve()))?;
            let (fresh, scratch) = timed(|| problem.solve());
            rounds.push([
                scratch,
                kept,
                keeping,
                fresh?.guarantee.unwrap_or(0.0),
                again?.guarantee.unwrap_or(0.0),
            ]);
        }
        rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
        let [scratch, kept, keeping, fresh, again] = rounds[4];
        let ratio = scratch / kept;
        println!(
            "| {label} | {scratch:.3} | {kept:.3} after {keeping:.2} | {ratio:.1} | {fresh:.3}, {again:.3} |"
        );
    }
    Ok(())
}

fn viral() -> Result<()> {
    table("0.02 on every arc, k = 100", &format!("Network | Method | {ANSWER_COLUMNS}"));
    for name in ["epinions", "gowalla"] {
        let graph = network(name)?.with_weights(WeightScheme::Constant(0.02), 0)?;
        let problem = || SeedProblem::new(&graph).k(100);
        let opim =
            on_threads(1, || solve(&graph, problem().method(SeedMethod::Opim).epsilon(0.01)))??;
        println!("| {name} | OPIM-C, ε = 0.01, one thread | {opim} |");
        println!("| {name} | default | {} |", solve(&graph, problem())?);
    }
    Ok(())
}

fn grid() -> Result<()> {
    table("The default on Epinions", &format!("Direction | Weights | k | {ANSWER_COLUMNS}"));
    let undirected = network("epinions")?;
    // A third of the edges keep both directions, and the others one of the two.
    let is_kept =
        |&(from, to, _): &(NodeId, NodeId, f64)| (from + to) % 3 != NodeId::from(from < to);
    let arcs = undirected.arcs().filter(is_kept);
    let directed = Graph::from_edges(Direction::Directed, undirected.node_count(), arcs)?;
    let constants = [0.005, 0.02, 0.1, 0.5].map(WeightScheme::Constant);
    for (direction, graph) in [("undirected", &undirected), ("directed", &directed)] {
        for scheme in
            constants.into_iter().chain([WeightScheme::Trivalency, WeightScheme::WeightedCascade])
        {
            let graph = graph.with_weights(scheme, 0)?;
            for k in [10, 100, 1000] {
                println!(
                    "| {direction} | {scheme} | {k} | {} |",
                    solve(&graph, SeedProblem::new(&graph).k(k))?
                );
            }
        }
    }
    Ok(())
}

fn viral_scale() -> Result<()> {
    table(
        "The default on Barabási-Albert graphs, k = 100",
        &format!("Weights | Nodes | {ANSWER_COLUMNS}"),
    );
    for scheme in [WeightScheme::Constant(0.06), WeightScheme::Uniform(0.0, 0.12)] {
        for nodes in [100_000, 1_000_000] {
            let graph = BarabasiAlbert::new(nodes).generate()?.with_weights(scheme, 0)?;
            println!(
                "| {scheme} | {nodes} | {} |",
                solve(&graph, SeedProblem::new(&graph).k(100))?
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[
        ("guarantee", guarantee),
        ("kept", kept),
        ("viral", viral),
        ("grid", grid),
        ("viral-scale", viral_scale),
        ("scale", scale),
        ("networks", networks),
    ])
}
