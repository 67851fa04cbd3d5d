//! The parts report no bound or guarantee that does not hold.

use influmax::core::NotSubmodular;
use influmax::frankwolfe::{BoxSet, NotConcave, ProjectedGradient};
use influmax::prelude::*;

#[test]
fn celf_claims_nothing_under_gip_and_is_as_good_as_greedy() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(200).generate()?;
    let gip = Gip::new(&graph).build()?;
    let greedy = Greedy::new(4).run(&graph, &gip)?;
    for model in [&gip as &dyn SetObjective, &gip.plain()] {
        let found = Celf::new(4).run(&graph, model)?;
        assert_eq!(found.guarantee, None);
        assert!(found.value > 1.0 && (found.value - greedy.value).abs() < 1e-9);
    }
    let product = NotSubmodular(|set: &[NodeId]| set.iter().map(|&node| f64::from(node)).product());
    assert_eq!(Celf::new(2).run(&graph, &product)?.guarantee, None);
    Ok(())
}

#[test]
fn a_cascade_without_weights_is_the_weighted_cascade() -> Result<(), influmax::Error> {
    let bare = Graph::from_edges(Direction::Directed, 3, [(0, 2), (1, 2)])?;
    let ones = bare.with_weights(WeightScheme::Constant(1.0), 0)?;
    for cascade in [Cascade::independent(&bare), Cascade::linear_threshold(&bare)] {
        let spread = Simulate::new([0]).run(&cascade.build()?)?;
        assert!((spread.value - 1.5).abs() < 4.0 * spread.std_error);
    }
    assert_eq!(Simulate::new([0]).run(&Cascade::independent(&ones).build()?)?.value, 2.0);
    Ok(())
}

#[test]
fn lost_impressions_leave_no_bound() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(100).generate()?;
    let plan = |impressions: Impressions| -> Result<Plan, influmax::Error> {
        Ok(Portfolio::new(3.0).run(&Campaign::new(Content::new(impressions, 1.0)).build()?)?)
    };
    let exact = plan(Newsfeed::new().run(&graph)?)?;
    assert!(exact.bound >= Some(exact.value));
    for newsfeed in [Newsfeed::new().max_pushes(0), Newsfeed::new().drop_below(0.01)] {
        let impressions = newsfeed.run(&graph)?;
        for partial in [plan(impressions.content_type(1.0)?)?, plan(impressions)?] {
            assert!(partial.value + partial.gap < exact.value, "a bound would be false");
            assert!(
                partial.bound.is_none() && partial.trace.iter().all(|step| step.bound.is_none())
            );
        }
    }
    Ok(())
}

#[test]
fn a_closure_that_is_not_concave_has_no_bound() -> Result<(), influmax::Error> {
    let bowl = NotConcave(|x, gradient| {
        gradient[0] = 2.0 * x[0];
        x[0] * x[0]
    });
    let found =
        ProjectedGradient::new(1).start([-0.5]).run(&bowl, &BoxSet::new(&[-1.0], &[2.0])?)?;
    assert_eq!((found.value, found.bound), (1.0, None));
    Ok(())
}
