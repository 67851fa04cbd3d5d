//! Real networks against reference values that were computed without this project.
//!
//! `INFLUMAX_DATA` names the folder that holds `data/` and `expected/`.

use std::path::PathBuf;

use serde_json::Value;

use crate::{assert_close, json_in};

fn folder() -> PathBuf {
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

#[track_caller]
fn assert_encloses(answer: &Value, optimum: f64, rounding: f64) {
    let [value, bound] = ["value", "bound"].map(|key| answer[key].as_f64().unwrap());
    assert!(
        value <= optimum + rounding && optimum - rounding <= bound,
        "{value} {optimum} {bound}"
    );
    assert_eq!(answer["stop"], "converged");
}
