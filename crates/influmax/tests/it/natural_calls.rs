//! Calls that must compile as a new user would write them.
#![expect(clippy::needless_borrows_for_generic_args, reason = "the borrows are the point")]

use std::collections::VecDeque;

use influmax::prelude::*;

#[test]
fn lists_and_edges_can_be_borrowed() -> Result<(), influmax::Error> {
    let (edges, costs) = (vec![(0, 1, 1.0), (1, 2, 1.0)], vec![1.0, 2.0, 3.0]);
    let graph = Graph::from_edges(Direction::Directed, 3, &edges)?;
    let model = Cascade::independent(&graph).node_values(&costs).build()?;
    let found = Celf::with_budget(&costs, 1.0).run(&graph, &model)?;
    assert_eq!(Simulate::new(&found.seeds).run(&model)?.value, 6.0);
    assert_eq!(Simulate::new(VecDeque::from([2])).run(&model)?.value, 3.0);
    assert_eq!(
        Nads::new(1).start(&found.seeds).candidates(&found.seeds).run(&graph, &model)?.seeds,
        [0]
    );
    for greedy in
        [Greedy::new(1).candidates(1..graph.node_count()), Greedy::new(1).candidates(1..3)]
    {
        assert_eq!(greedy.run(&graph, &model)?.seeds, [1]);
    }
    assert_eq!(Greedy::new(1).chosen(&found.seeds).run(&graph, &model)?.seeds.len(), 2);
    assert_eq!(Graph::builder(Direction::Directed).build(&vec![("a", "b")])?.arc_count(), 1);
    Ok(())
}

#[test]
fn labels_and_counts_can_be_integers() -> Result<(), influmax::Error> {
    let calls = [(70_u64, 80_u64), (80, 90), (70, 80)];
    let graph = Graph::builder(Direction::Directed).repeats(Repeats::Sum).build(&calls)?;
    assert!(graph.arcs().eq([(0, 1, 2.0), (1, 2, 1.0)]) && graph.label(2) == "90");
    let counted = Instance::from_observations([("tv", 7, 3, 5_usize)])?;
    assert_eq!(counted, Instance::from_counts([("tv", "7", 3.0, 5.0)])?);
    Ok(())
}

#[test]
fn builders_print_and_models_clone() {
    fn is_debug<T: std::fmt::Debug>() {}
    fn is_clone<T: Clone>() {}
    is_debug::<(Gip, Cascade, Campaign, Nads, Cds, MonteCarlo, Fallible, SeedProblem)>();
    is_clone::<(GipModel, CascadeModel, CampaignModel, OpinionModel, MonteCarlo, Model)>();
}

#[test]
fn errors_about_a_line_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("torn.csv");
    std::fs::write(&path, "source,target,probability\na,x,0.5\nb,y,many\n").unwrap();
    let errors: [influmax::Error; 3] = [
        influmax::graph::read(&path).unwrap_err().into(),
        influmax::files::Evidence::read(&path, false, false, &Default::default())
            .unwrap_err()
            .into(),
        AllocationProblem::new(&path).budget(1.0).solve().unwrap_err(),
    ];
    for message in errors.map(|error| error.to_string()) {
        assert!(
            message.matches("torn.csv").count() == 1 && message.contains("line 3"),
            "{message}"
        );
    }
}

#[test]
fn a_model_of_your_own_can_be_borrowed() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(60).generate()?;
    let (gip, ic) =
        (Gip::new(&graph).uniform_weight(0.1).build()?, Cascade::independent(&graph).build()?);
    let followers =
        |seeds: &[NodeId]| seeds.iter().map(|&seed| graph.out_degree(seed) as f64).sum();
    let spread = |model| SpreadProblem::new(&graph).model(model).seeds(0..3).solve();
    assert_eq!(spread(Model::own(&gip))?.value, gip.spread(&[0, 1, 2])?);
    assert_eq!(spread(Model::own(followers))?.value, followers(&[0, 1, 2]));
    let answer = SeedProblem::new(&graph).model(Model::own(&ic)).candidates(10..20).k(2).solve()?;
    assert!(answer.guarantee > Some(0.5) && answer.seeds.iter().all(|seed| seed.starts_with('1')));
    assert_eq!(BlockProblem::new(&graph).model(Model::cascade(ic)).k(2).solve()?.blocked.len(), 2);
    Ok(())
}
