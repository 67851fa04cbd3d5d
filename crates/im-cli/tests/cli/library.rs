//! Each command gives the answer of its problem type: the same JSON, report, table and picture.

use influmax::frankwolfe::campaign::Utility;
use influmax::prelude::*;
use influmax::problems::{Choice, Weights};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::Desk;

type Checked = Result<(), influmax::Error>;

fn desk() -> (Desk, std::path::PathBuf) {
    let desk = Desk::with(&[("trials", "tv,ana,9,1\nweb,ana,4,6\nweb,ben,2,1\n")]);
    desk.json("generate ba --nodes 60 -o g");
    let path = desk.0.path().join("g");
    (desk, path)
}

fn flags() -> Files {
    Files::new().front(influmax::files::Front::CommandLine)
}

fn without_times(mut value: Value) -> Value {
    value["seconds"].take();
    for method in value.get_mut("methods").and_then(Value::as_array_mut).into_iter().flatten() {
        method["seconds"].take();
    }
    value
}

/// Also requires that the JSON loads as the answer.
#[track_caller]
fn assert_same<A: Answer + Serialize + DeserializeOwned>(desk: &Desk, command: &str, answer: &A) {
    let printed = desk.json(command);
    let loaded: A = serde_json::from_value(printed.clone()).unwrap();
    assert_eq!(serde_json::to_value(loaded).unwrap(), printed);
    let own = serde_json::from_str(&serde_json::to_string(answer).unwrap()).unwrap();
    assert_eq!(without_times(printed), without_times(own));
}

/// For an answer whose table holds no time.
#[track_caller]
fn assert_same_output<A: Answer + Picture + Serialize + DeserializeOwned>(
    desk: &Desk,
    command: &str,
    answer: &A,
) {
    assert_same(desk, &format!("{command} --plot p.svg -o t.csv"), answer);
    let mut table = Vec::new();
    influmax::files::save::write_csv(&answer.table(), ',', &mut table).unwrap();
    assert_eq!(desk.read("t.csv").as_bytes(), table);
    assert_eq!(desk.read("p.svg"), answer.to_svg().unwrap());
    let timeless = |report: &str| {
        report.lines().filter(|line| !line.starts_with("seconds")).collect::<String>()
    };
    assert_eq!(timeless(&desk.text(command)), timeless(&answer.to_string()));
}

#[test]
fn info_convert_and_generate() -> Checked {
    let (desk, graph) = desk();
    let answer =
        GraphProblem::new(graph).files(flags()).weights("wc".parse::<Weights>()?).solve()?;
    assert_same(&desk, "info g --weights wc", &answer);
    assert_same(&desk, "convert g --weights wc -o h.graphml", &answer);
    assert_eq!(Some(influmax::graph::read(desk.0.path().join("h.graphml"))?), answer.graph);
    let generated = GraphProblem::new(Lfr::new(80).rng_seed(3).generate()?).solve()?;
    assert_same(&desk, "generate lfr --nodes 80 --rng-seed 3 -o h", &generated);
    Ok(())
}

#[test]
fn spread() -> Checked {
    let (desk, graph) = desk();
    let problem = SpreadProblem::new(graph).files(flags()).seeds([0, 1]);
    assert_same(&desk, "spread g --seeds 0,1", &problem.solve()?);
    let once = problem.model(Model::lt().runs(1)).probabilities(true).trace(true).solve()?;
    assert_same(&desk, "spread g --seeds 0,1 --model lt --runs 1 --probabilities --trace", &once);
    Ok(())
}

#[test]
fn seeds_and_compare() -> Checked {
    let (desk, graph) = desk();
    let problem = SeedProblem::new(graph).files(flags()).k(3).plot(true);
    assert_same_output(&desk, "seeds g -k 3", &problem.solve()?);
    let cascade =
        problem.clone().model(Model::ic()).method(SeedMethod::from_name("imm")?).rng_seed(2);
    assert_same_output(
        &desk,
        "seeds g -k 3 --model ic --method imm --rng-seed 2",
        &cascade.solve()?,
    );
    assert_same(&desk, "compare g -k 3", &CompareProblem::new(problem).solve()?);
    Ok(())
}

#[test]
fn campaign() -> Checked {
    let (desk, graph) = desk();
    let problem =
        CampaignProblem::new(CampaignSource::graph(graph)).files(flags()).advertiser(0).plot(true);
    assert_same_output(
        &desk,
        "campaign g --advertiser 0 --budget 5",
        &problem.clone().budget(5.0).solve()?,
    );
    let sweep = problem.budgets([2.0, 5.0]).utility(Utility::Linear).solve()?;
    assert_same_output(&desk, "campaign g --advertiser 0 --budget 2,5 --utility linear", &sweep);
    Ok(())
}

#[test]
fn allocate() -> Checked {
    let (desk, _) = desk();
    let problem = AllocationProblem::new(desk.0.path().join("trials")).files(flags()).budget(2.0);
    let answer = problem.compare(true).adversary(true).plot(true).solve()?;
    assert_same_output(&desk, "allocate trials --budget 2 --compare --adversary", &answer);
    Ok(())
}

#[test]
fn opinion() -> Checked {
    let (desk, graph) = desk();
    let answer =
        OpinionProblem::new(graph).files(flags()).norm(2.0).budget(0.5).plot(true).solve()?;
    assert_same_output(&desk, "opinion g --norm 2 --budget 0.5", &answer);
    Ok(())
}
