//! Data in memory gives the answer that the same data gives in a file.

use std::path::PathBuf;

use im_files::{Edges, Frame};
use im_graph::{Direction, Graph, Labels};
use im_opinion::Agents;
use im_problems::{
    AllocationProblem, CampaignProblem, CampaignSource, Error, Files, GraphProblem, Model,
    OpinionProblem, SeedProblem, SpreadProblem, User,
};
use im_submodular::allocation::Instance;
use tempfile::TempDir;

fn file(folder: &TempDir, name: &str, text: &str) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn network(folder: &TempDir) -> (Graph, PathBuf) {
    let graph = Graph::builder(Direction::Undirected).build([(7, 8), (8, 9), (9, 10), (9, 11)]);
    (graph.unwrap(), file(folder, "graph", "7 8\n8 9\n9 10\n9 11\n"))
}

#[test]
fn seeds() -> Result<(), Error> {
    let folder = TempDir::new()?;
    let (graph, path) = network(&folder);
    let listed = SeedProblem::new(graph)
        .model(Model::lt().values([(10, 2), (7, 5)]))
        .costs([(8, 1.5), (9, 1.0)]);
    let model = Model::lt().values_file(file(&folder, "values", "10,2\n7,5\n"));
    let read =
        SeedProblem::new(path).model(model).costs_file(file(&folder, "costs", "8,1.5\n9,1\n"));
    let (listed, read) = (listed.budget(2.0).solve()?, read.budget(2.0).solve()?);
    assert_eq!((&listed.seeds, listed.value, listed.spent), (&read.seeds, read.value, Some(1.5)));
    Ok(())
}

#[test]
fn thresholds() -> Result<(), Error> {
    let folder = TempDir::new()?;
    let (graph, _) = network(&folder);
    let spread = |model| SpreadProblem::new(&graph).model(model).seeds([8]).solve();
    let table =
        |rows| file(&folder, "own", &format!("node,lower_threshold,upper_threshold\n{rows}"));
    let listed =
        spread(Model::gip().lower_thresholds([(9, 0.5)]).upper_thresholds([(9, 0.75), (7, 3.0)]))?
            .value;
    assert!(listed > spread(Model::gip())?.value);
    assert_eq!(listed, spread(Model::gip().thresholds_file(table("9,0.5,0.75\n7,,3\n")))?.value);
    let mended = Model::gip().lower_thresholds([(9, 0.5)]).thresholds_file(table("9,0.7,0.75\n"));
    assert_eq!(listed, spread(mended)?.value);
    let crossed = spread(Model::gip().upper_thresholds([(9, 1)])).unwrap_err().to_string();
    assert!(crossed.contains("\"9\"'s upper_threshold"), "{crossed}");
    Ok(())
}

#[test]
fn campaigns() -> Result<(), Error> {
    let folder = TempDir::new()?;
    let (graph, _) = network(&folder);
    file(&folder, "users", "user,price,cap\n9,0.5,0.25\n");
    let table =
        "platform,kind,file,users,content\nchat,graph,graph,users,text\nblog,direct,graph,,\n";
    let read = CampaignProblem::platforms_file(file(&folder, "platforms", table));
    let chat = CampaignSource::graph(&graph)
        .named("chat", "text")
        .users([User::new(9).price(0.5).cap(0.25)]);
    let listed = CampaignProblem::across([chat, CampaignSource::direct(&graph).named("blog", "")]);
    let (listed, read) = (listed.budget(1.0).solve()?.plan, read.budget(1.0).solve()?.plan);
    assert_eq!(listed.participation, read.participation);
    assert_eq!(listed.participation.get("chat/text/9"), Some(0.25));
    Ok(())
}

#[test]
fn allocations() -> Result<(), Error> {
    let folder = TempDir::new()?;
    let instance = Instance::from_observations([("tv", "ana", 9, 1), ("web", "ben", 4, 6)])?;
    let listed = AllocationProblem::new(instance).prices([("web", 0.5)]).caps([("web", 1)]);
    let read = AllocationProblem::new(file(&folder, "trials", "tv,ana,9,1\nweb,ben,4,6\n"));
    let read = read.channels_file(file(&folder, "channels", "web,0.5,1\n"));
    let unknown = listed.clone().minimums([("fax", 1)]).budget(3.0).solve().unwrap_err();
    assert!(unknown.to_string().starts_with(r#"minimums: the channel "fax" is not in the table"#));
    assert_eq!(listed.budget(3.0).solve()?.allocation, read.budget(3.0).solve()?.allocation);
    Ok(())
}

#[test]
fn opinions() -> Result<(), Error> {
    let folder = TempDir::new()?;
    let (graph, path) = network(&folder);
    let agents = Agents::new([0.1, 0.9, 0.3, 1.0, 0.0], [0.5, 0.4, 0.3, 0.2, 0.6]);
    let listed = OpinionProblem::new(graph).agents([9, 11, 7, 8, 10], agents);
    let table = "9,0.1,0.5\n11,0.9,0.4\n7,0.3,0.3\n8,1,0.2\n10,0,0.6\n";
    let read = OpinionProblem::new(path).agents_file(file(&folder, "agents", table));
    let [listed, read] = [listed, read].map(|problem| problem.norm(1.0).budget(0.3).solve());
    assert_eq!(listed?.resistance, read?.resistance);
    Ok(())
}

#[test]
fn bad_data_is_named_by_its_label() -> Result<(), Error> {
    let (graph, _) = network(&TempDir::new()?);
    let seeds = SeedProblem::new(&graph).model(Model::ic()).budget(1.0);
    let users = CampaignSource::graph(&graph).users([User::new(9).cap(2.0)]);
    let directed = Files::new().direction(Direction::Directed);
    for (error, cause) in [
        (seeds.clone().costs([(8, -1)]).solve().err(), r#"costs["8"] is -1"#),
        (seeds.clone().costs([(6, 1)]).solve().err(), r#"no node is labelled "6""#),
        (seeds.costs([(8, 1), (8, 2)]).solve().err(), r#""8" is given more than once"#),
        (CampaignProblem::new(users).budget(1.0).solve().err(), r#"user "9": cap is 2"#),
        (GraphProblem::new(&graph).files(directed).solve().err(), "a graph in memory"),
    ] {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(cause)), "{error:?}");
    }
    Ok(())
}

#[test]
fn edges_and_tables_take_the_place_of_files() {
    let labels = Labels::distinct(["#a", "b"]).unwrap();
    let edges = Edges::new(Direction::Directed, labels, vec![(0, 1)]).attribute("p", [1.0]);
    let worth = Frame::new().numbers("value", [1.2, 2.0]).labels("id", ["b", "#a"]);
    let problem = SpreadProblem::new(edges).seeds(["#a"]);
    let bad = Model::ic()
        .values_file(Frame::new().labels("id", ["b", "#a"]).numbers("value", [1.0, -2.0]));
    let refusal = problem.clone().model(bad).solve().unwrap_err().to_string();
    assert!(refusal.starts_with("<values>: row 1: value is -2"), "{refusal}");
    let answer = problem.model(Model::ic().values_file(worth)).solve().unwrap();
    assert!((answer.value - 3.2).abs() < 1e-9);
    assert!(answer.assumptions.contains(&"the attribute \"p\" is the weight".to_owned()));
}

#[test]
fn clones_of_a_spread_share_only_a_model_that_is_the_same() {
    let (graph, _) = network(&TempDir::new().unwrap());
    let shared = SpreadProblem::new(&graph);
    let models =
        [Model::ic(), Model::ic().runs(9), Model::lt(), Model::gip(), Model::gip().runs(9)];
    for (model, weights) in models.iter().flat_map(|model| ["wc", "trivalency"].map(|w| (model, w)))
    {
        for rng_seed in [1, 2] {
            let [reused, fresh] = [shared.clone(), SpreadProblem::new(&graph)].map(|problem| {
                let problem = problem.seeds([8, 10]).model(model.clone()).rng_seed(rng_seed);
                let answer = problem.weights(weights.parse().ok()).solve().ok();
                answer.map(|answer| (answer.value, answer.assumptions))
            });
            assert_eq!(reused, fresh);
        }
    }
}
