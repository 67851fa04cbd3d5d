//! From cascades to weights, and from those to seeds.

use std::fmt::Write;

use influmax::prelude::*;
use serde_json::Value;

use crate::real_data::folder;
use crate::{Desk, assert_close};

/// Ben follows Ana in half of 40 cascades, an hour after her, and Cai never follows Ben.
fn desk() -> Desk {
    let mut log = "cascade,node,time\n".to_owned();
    for post in 0..40 {
        writeln!(log, "{post},=ana,2024-05-01 10:00").unwrap();
        if post % 2 == 0 {
            writeln!(log, "{post},van Ben,2024-05-01 11:00").unwrap();
        }
    }
    let friends = "source,target\n=ana,van Ben\nvan Ben,007\nloner,loner\n";
    Desk::with(&[("friends.csv", friends), ("log.csv", &log)])
}

#[test]
fn every_format_of_the_output_is_read_by_seeds_with_its_intervals() {
    let desk = desk();
    for name in ["p.csv", "p.txt", "p.tsv.gz", "p.graphml"] {
        let learned =
            desk.json(&format!("learn friends.csv --cascades log.csv --window 90m -o {name}"));
        assert_eq!(
            [&learned["cascades"], &learned["events"], &learned["untried_arcs"]],
            [40, 60, 2]
        );
        let facts = desk.json(&format!("info {name}"));
        assert_eq!([&facts["nodes"], &facts["arcs"]], [4, 4]);
        assert_close(&facts["total_weight"], 4.0 * learned["mean_weight"].as_f64().unwrap(), 1e-12);
        for model in ["ic", "lt"] {
            let seeds = desk
                .json(&format!("seeds {name} --model {model} -k 1 --candidates =ana --intervals"));
            let [low, value, high] =
                ["low_value", "value", "high_value"].map(|key| seeds[key].as_f64().unwrap());
            assert!(1.3 < low && low < value && value < high && high < 1.8, "{seeds}");
            assert!(!seeds["assumptions"].to_string().contains("high"), "{seeds}");
        }
        assert!(facts["assumptions"].to_string().contains("high"), "{facts}");
    }
    assert!(
        desk.read("p.csv")
            .starts_with("# Isolated node: loner\nsource,target,weight,low,high,trials,type")
    );
}

#[test]
fn held_out_cascades_are_read_like_the_others_and_scored() {
    let desk = desk();
    let swapped = |text: String| text.replace("cascade,node,time", "node,cascade,time");
    desk.write("one.csv", swapped(desk.read("log.csv")));
    desk.write("other.csv", swapped(desk.read("log.csv")) + "0,stranger,2024-05-02 10:00\n");
    let answer = desk.json("learn friends.csv --cascades one.csv --holdout other.csv --column cascade=1 --column node=2");
    assert_close(
        &answer["holdout_log_likelihood"],
        answer["log_likelihood"].as_f64().unwrap(),
        1e-12,
    );
    assert!(answer["holdout_log_likelihood"].as_f64() > answer["baseline_log_likelihood"].as_f64());
    assert!(answer["assumptions"].to_string().contains("unknown nodes skipped: 1"));
}

#[test]
fn what_cannot_be_learnt_is_refused_or_said() {
    let desk = desk();
    desk.write("steps.txt", "p a 0\np b 1\n");
    desk.write("empty.csv", "cascade,node,time\n");
    desk.refuses(
        "learn friends.csv --cascades steps.txt",
        "no node of the cascades is in the network",
    );
    desk.refuses("learn friends.csv --cascades empty.csv", "empty.csv: the file holds no data");
    desk.refuses("learn --cascades steps.txt --window 2h", "plain number");
    desk.refuses("learn --cascades steps.txt --window 0.5", "no arcs");
    desk.refuses("learn --cascades steps.txt --window -1", "above 0");
    desk.refuses("learn --cascades steps.txt --model gip", "possible values: ic, lt");
    desk.refuses("learn --cascades steps.txt -o steps.txt", "it is an input");
    desk.refuses("seeds friends.csv --model ic -k 1 --intervals", "needs the column low");
    let report = desk.text("learn friends.csv --cascades log.csv --window 30m");
    assert!(report.contains("no event follows an active neighbour"), "{report}");
}

#[test]
fn the_window_follows_the_kind_of_times() {
    let desk = desk();
    desk.write("g.txt", "a b\nb c\n");
    desk.write("steps.txt", "a b 1 c 2\nb\n");
    desk.write("unix.txt", "a b 1600000000 c 1600000900\nb\n");
    desk.write("days.csv", "p,a,13/04/2021\np,b,14/04/2021\n");
    desk.write("later.csv", "p,a,03/05/2021\np,b,04/05/2021\n");
    assert!(desk.text("learn g.txt --cascades steps.txt").contains("the window is 1"));
    assert!(desk.text("learn g.txt --cascades days.csv").contains("nine in ten within 86400 s"));
    assert_eq!(desk.json("learn g.txt --cascades unix.txt --window 10m")["unexplained_events"], 1);
    let answer = desk.json("learn g.txt --cascades days.csv --holdout later.csv --window 1d");
    assert_eq!(answer["holdout_log_likelihood"], answer["log_likelihood"]);
    desk.refuses("learn g.txt --cascades days.csv --holdout steps.txt --window 1d", "unit");
    let cut = desk.json("learn g.txt --cascades steps.txt --time-limit 0");
    assert!(cut["stop"] == "time_limit" && cut["evidence"].to_string().contains("cut short"));
}

fn number(answer: &Value, key: &str) -> f64 {
    answer[key].as_f64().unwrap()
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn christianity_is_predicted_better_than_by_the_baselines() {
    let flags = "christianity-graph.txt.gz --cascades christianity-train.txt.gz --holdout christianity-test.txt.gz";
    let answer = crate::json_in(&folder().join("data/cascades"), &format!("learn {flags}"));
    assert_eq!(
        [&answer["cascades"], &answer["holdout_cascades"], &answer["arcs"]],
        [411, 119, 60_088]
    );
    let learned = number(&answer, "holdout_log_likelihood");
    assert!(learned > number(&answer, "baseline_log_likelihood"));
    assert!(learned > number(&answer, "counting_log_likelihood"));
}

#[test]
#[ignore = "needs INFLUMAX_DATA"]
fn planted_probabilities_give_nearly_the_best_seeds() -> Result<(), influmax::Error> {
    let graph = influmax::graph::read(folder().join("data/formats/ia-email-univ.mtx"))?;
    let rng = &mut influmax::core::rng::stream(0, 0);
    // A product of Beta(a + i, 1) for i below 8 is Beta(a, 8).
    let mut draw =
        || (0..8).map(|i| rng.random::<f64>().powf(1.0 / (0.7 + f64::from(i)))).product();
    let truth = graph.with_arc_weights((0..graph.arc_count()).map(|_| draw()).collect())?;
    let model = Cascade::independent(&truth).build()?;
    let log = CascadeLog::simulate(&model, 0..3000, 0)?;
    let learned = LearnProblem::new(log).graph(graph).window(1.0).solve()?.learned.unwrap();

    let arcs = truth.arc_count() as f64;
    let squares: f64 =
        truth.arcs().zip(learned.graph.arcs()).map(|(one, other)| (one.2 - other.2).powi(2)).sum();
    let covered = truth
        .arcs()
        .zip(&learned.intervals)
        .filter(|(arc, ends)| (ends[0]..=ends[1]).contains(&arc.2));
    let (error, coverage) = ((squares / arcs).sqrt(), covered.count() as f64 / arcs);
    let spread = |problem: SeedProblem| -> Result<f64, influmax::Error> {
        let seeds = truth.nodes_of(problem.k(20).solve()?.seeds)?;
        Ok(Simulate::new(seeds).runs(50_000).run(&model)?.value)
    };
    let share = spread(SeedProblem::from_learned(&learned)?)?
        / spread(SeedProblem::new(&truth).model(Model::ic()))?;
    assert!(
        error <= 0.032 && (0.85..=0.95).contains(&coverage) && share >= 0.99,
        "{error}, {coverage}, {share}"
    );
    Ok(())
}
