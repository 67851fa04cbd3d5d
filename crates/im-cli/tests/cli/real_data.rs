//! Real networks against reference values that were computed without this project.
//!
//! `INFLUMAX_DATA` names the folder that holds `data/` and `expected/`.

use std::path::PathBuf;

use influmax::opinion::FriedkinJohnsen;
use serde_json::Value;

use crate::{assert_close, json_in};

pub(crate) fn folder() -> PathBuf {
    std::env::var_os("INFLUMAX_DATA").expect("INFLUMAX_DATA must be set").into()
}

#[track_caller]
fn json(arguments: &str) -> Value {
    json_in(&folder(), arguments)
}

fn network(name: &str) -> String {
    let ending = match name {
        "astro" => "mtx.gz",
        "lastfm" => "csv.gz",
        "jazz" => "txt",
        _ => "txt.gz",
    };
    format!("data/networks/{name}.{ending}")
}

fn expected_rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(folder().join("expected").join(name)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn networks_have_their_published_sizes() {
    let sizes = [
        ("astro", 18_772, 396_100),
        ("grqc", 5_242, 28_968),
        ("hepph", 12_008, 236_978),
        ("lastfm", 7_624, 55_612),
        ("enron", 36_692, 367_662),
        ("facebook", 4_039, 176_468),
        ("epinions", 75_879, 811_480),
        ("jazz", 198, 5_484),
        ("nethept", 15_233, 32_213),
    ];
    for (name, nodes, arcs) in sizes {
        let flag = if name == "nethept" { " --directed" } else { "" };
        let info = json(&format!("info {}{flag}", network(name)));
        assert_eq!((&info["nodes"], &info["arcs"]), (&nodes.into(), &arcs.into()), "{name}");
        assert_eq!(info["symmetric"], flag.is_empty(), "{name}");
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn other_formats_have_their_published_sizes() {
    let sizes = [
        ("formats/ia-email-univ.mtx", 1133, 10_902, 10_902.0),
        ("formats/asoiaf-book1-edges.csv", 187, 1368, 14_732.0),
        ("formats/lesmis.gml", 77, 508, 1640.0),
        ("formats/karate.graphml", 34, 156, 156.0),
        ("formats/jazz.net", 198, 5484, 5484.0),
    ];
    for (name, nodes, arcs, weight) in sizes {
        let info = json(&format!("info data/{name}"));
        assert_eq!((&info["nodes"], &info["arcs"]), (&nodes.into(), &arcs.into()), "{name}");
        assert_eq!(info["total_weight"], weight, "{name}");
    }
    let ratings = json("info data/networks/wikilens.konect.gz");
    assert_eq!((&ratings["nodes"], &ratings["arcs"]), (&(326 + 5111).into(), &(2 * 26_937).into()));
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn gip_bounds_lie_between_the_records_and_the_plain_relaxation() {
    let (bounds, records) = (expected_rows("gip-bounds.tsv"), expected_rows("gip-records.tsv"));
    assert_eq!(bounds.len(), 24);
    for (plain, record) in
        bounds.iter().zip(&records).filter(|rows| ["5", "20"].contains(&&*rows.0[1]))
    {
        let found =
            json(&format!("seeds {} -k {} --method single-discount", network(&plain[0]), plain[1]));
        let range = record[5].parse().unwrap()..plain[2].parse::<f64>().unwrap();
        assert!(range.contains(&found["bound"].as_f64().unwrap()), "{plain:?}: {found}");
    }
    let jazz = json(&format!("seeds {} -k 5 --method exact", network("jazz")));
    assert_eq!(jazz["guarantee"], 1.0);
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn gip_values_match_exact_arithmetic() {
    let rows = expected_rows("gip-values.tsv");
    assert_eq!(rows.len(), 24);
    for row in rows {
        let found = json(&format!("spread {} --model gip --seeds {}", network(&row[0]), row[3]));
        assert_close(&found["value"], row[1].parse().unwrap(), 1e-6);
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn nads_proves_a_swap_maximum_above_its_start() {
    for name in ["grqc", "lastfm", "facebook"] {
        let with = |method| json(&format!("seeds {} -k 10 --method {method}", network(name)));
        let (start, found) = (with("single-discount"), with("nads"));
        assert_eq!(found["proved_distance"], 2);
        assert!(found["value"].as_f64() > start["value"].as_f64());
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn campaigns_match_a_conic_solver() {
    // Each optimum comes with half a unit of its last published digit.
    let optima = [
        ("linear", [(2.925225, 5e-7), (10.627506, 5e-7)]),
        ("log:1000", [(359.02957, 5e-6), (645.8174, 5e-5)]),
        ("alpha:2", [(-194.67057, 5e-6), (-188.95606, 5e-6)]),
        ("maxmin", [(0.003288769, 5e-10), (0.020316760, 5e-10)]),
    ];
    for (utility, optima) in optima {
        for (budget, (optimum, rounding)) in [20, 200].into_iter().zip(optima) {
            let flags = format!("--advertiser 1 --budget {budget} --utility {utility}");
            let plan = json(&format!("campaign {} {flags}", network("jazz")));
            assert_close(&plan["value"], optimum, if utility == "maxmin" { 1e-3 } else { 2e-6 });
            assert_encloses(&plan, optimum, rounding);
        }
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn campaigns_on_the_whole_model_match_sparse_solves() {
    for (name, low, high) in [("lastfm", 6276.2307, 6276.2320), ("facebook", 3630.7072, 3630.7080)]
    {
        let command = format!("campaign {} --advertiser 0 --budget 100", network(name));
        let plan = json(&command);
        assert_close(&plan["value"], low, 1e-5);
        assert_close(&plan["bound"], high, 1e-5);
        assert_encloses(&plan, f64::midpoint(low, high), 0.5 * (high - low));
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn allocations_match_an_exhaustive_adversary() {
    let optima = [
        ("0.4 --objective nominal", 0.5600843),
        ("0.4 --objective expected", 0.6159319),
        ("0.4 --objective robust --uncertainty dnorm:1", 0.4156344),
        ("0.4 --objective robust --uncertainty ellipsoid:8", 0.2785159),
        ("4 --objective nominal", 1.7976232),
        ("4 --objective expected", 1.7727146),
        ("4 --objective robust --uncertainty dnorm:4", 1.3587221),
        ("4 --objective robust --uncertainty ellipsoid:1", 1.6234497),
    ];
    for (flags, optimum) in optima {
        let command = format!("allocate expected/six-channels.csv --prior 1,1 --budget {flags}");
        let plan = json(&command);
        assert_close(&plan["value"], optimum, 1e-4);
        assert_encloses(&plan, optimum, 3e-7);
        if !flags.contains("robust") {
            continue;
        }
        let on_grid = json(&format!("{command} --method subgradient --fineness 0.01"));
        assert_close(&on_grid["value"], optimum, 0.01);
        assert!(on_grid["bound"].as_f64().unwrap() >= optimum - 3e-7);
    }

    let large = |objective| {
        json(&format!(
            "allocate expected/paper-size.csv --prior 1,1 --budget 6 --uncertainty dnorm:185.05 --objective {objective}"
        ))
    };
    let nominal = large("nominal");
    assert_encloses(&nominal, 275.268, 5e-4);
    assert_close(&nominal["worst_case"], 176.2, 1e-3);
    assert_encloses(&large("robust"), 181.4585, 0.0085);
}

#[track_caller]
fn assert_encloses(answer: &Value, optimum: f64, rounding: f64) {
    let [value, bound] = ["value", "bound"].map(|key| answer[key].as_f64().unwrap());
    assert!(
        value <= optimum + rounding && optimum - rounding <= bound,
        "{value} {optimum} {bound}"
    );
    assert_eq!(answer["stop"], "converged");
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn opinion_values_are_reached() {
    let optima = [(1, 10, 82.958861), (1, 50, 42.428766), (2, 1, 86.855600), (2, 4, 56.702646)];
    for (norm, budget, best) in optima {
        let files = "expected/jazz-ties.csv --agents expected/jazz-agents.csv";
        let found = json(&format!("opinion {files} --norm {norm} --budget {budget}"));
        assert_close(&found["initial_value"], 95.8726418409, 1e-8);
        assert_close(&found["bound"], 10.9568897069, 1e-8);
        assert!(found["value"].as_f64().unwrap() <= 1.001 * best, "{norm} {budget}");
    }

    let graph = influmax::graph::read(folder().join("expected/jazz-ties.csv")).unwrap();
    let problem = influmax::problems::OpinionProblem::new(&graph)
        .agents_file(folder().join("expected/jazz-agents.csv"));
    let agents = problem.norm(1.0).budget(0.0).solve().unwrap().agents.unwrap();
    let model = FriedkinJohnsen::new(&graph, agents).build().unwrap();
    let gradient = model.equilibrium(&model.agents().resistances).unwrap().gradient;
    assert_close(
        &gradient.iter().map(|slope| slope * slope).sum::<f64>().sqrt().into(),
        9.0981094134,
        1e-8,
    );
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn opinions_over_time_are_averaged_and_lowered() {
    let files = "data/opinions/reddit-ties.txt.gz --agents data/opinions/reddit-opinions.txt.gz";
    let flags = "--column agent=1 --column opinion=3 --repeats mean --norm 1 --budget 10";
    let found = json(&format!("opinion {files} {flags}"));
    assert_eq!(found["resistance"].as_object().unwrap().len(), 556);
    assert_close(&found["initial_value"], 276.735598297, 1e-9);
    assert!(found["value"].as_f64().unwrap() < 276.34);
}

fn cascade_flags(name: &str) -> String {
    format!("{} --weights wc{}", network(name), if name == "nethept" { " --directed" } else { "" })
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn cascades_have_their_reference_spreads() {
    for row in expected_rows("cascade-values.tsv") {
        for (model, at) in [("ic", 1), ("lt", 3)] {
            let [expected, error] = [at, at + 1].map(|column| row[column].parse::<f64>().unwrap());
            let found = json(&format!(
                "spread {} --model {model} --seeds {}",
                cascade_flags(&row[0]),
                row[5]
            ));
            let allowed = 4.0 * error.hypot(found["std_error"].as_f64().unwrap());
            assert_close(&found["value"], expected, allowed / expected);
        }
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn default_cascade_seeds_are_good() {
    for (name, least) in [("nethept", 1290.0), ("facebook", 1187.0), ("epinions", 16_215.0)] {
        let found = json(&format!("seeds {} --model ic -k 50", cascade_flags(name)));
        let seeds: Vec<_> =
            found["seeds"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
        let spread =
            json(&format!("spread {} --model ic --seeds {}", cascade_flags(name), seeds.join(",")));
        assert!(spread["value"].as_f64().unwrap() >= least, "{name}: {spread}");
        let under_lt = json(&format!("seeds {} --model lt -k 50", cascade_flags(name)));
        assert!(
            [found, under_lt].iter().all(|own| own["guarantee"].as_f64() >= Some(0.95)),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn planted_seed_cases_are_solved() {
    let value = |command: &str| json(command)["value"].as_f64().unwrap();
    assert!(value("seeds cases/seeds/greedy-trap.txt --model ic -k 2") > 37.8);
    let sis =
        "seeds cases/seeds/karate.txt --model sis --discrete --horizon 4 -k 3 --infection-rate";
    assert!(value(&format!("{sis} 0.9")) >= 25.3 && value(&format!("{sis} 0.3")) >= 9.8);
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn weak_candidates_beside_a_rare_outbreak_get_their_true_value() {
    let candidates = Vec::from_iter((3985..4030).map(|node| node.to_string())).join(",");
    let flags = "--model ic --weights const:0.02 -k 3 --memory-limit 300 --candidates";
    let found = json(&format!("seeds {} {flags} {candidates}", network("facebook")));
    // The best three reach 4.1 in ten million runs.
    assert!((found["value"].as_f64().unwrap() - 4.1).abs() < 0.15, "{found}");
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn blocking_is_as_good_as_greedy_replace() {
    for (name, sources, theirs) in [
        ("lastfm", "467,3686,5963,19,1059,5066,1776,3173,6617,6933", 59.77),
        ("facebook", "247,1953,3159,10,561,2683,941,1681,3505,3672", 67.21),
    ] {
        let found = json(&format!("block {} --sources {sources} -k 20", network(name)));
        assert!(found["value"].as_f64().unwrap() <= 1.01 * theirs, "{name}: {found}");
    }
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn hard_opinion_cases_have_their_right_values() {
    let solve = |name: &str, flags: &str| {
        let files = format!("{name}.txt --no-header={name}.txt --agents {name}.csv");
        json_in(&folder().join("cases/solvers"), &format!("opinion {files} --norm 1 {flags}"))
    };
    assert_close(&solve("open-minds", "--directed --budget 100")["value"], 1.999995, 1e-6);
    assert!(solve("bad-start", "--directed --budget 2")["value"].as_f64().unwrap() <= 0.6355);
    let tiny = solve("tiny-dissent", "--budget 1000");
    assert!(
        tiny["bound"].as_f64() <= tiny["value"].as_f64()
            && tiny["value"].as_f64().unwrap() <= 10.767
    );
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn every_model_runs_unaided_on_every_format() {
    for entry in std::fs::read_dir(folder().join("data/formats")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        for model in ["gip", "ic", "lt"] {
            let found = json(&format!("seeds data/formats/{name} -k 3 --model {model}"));
            assert_eq!(found["seeds"].as_array().unwrap().len(), 3, "{name}, {model}");
            assert!(found["value"].as_f64().unwrap() > 0.0, "{name}, {model}");
        }
    }
}
