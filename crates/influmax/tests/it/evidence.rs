//! The parts report no bound or guarantee that does not hold.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use influmax::core::{Limits, Stop, submodular};
use influmax::frankwolfe::{BudgetedBox, Maximize, concave, simplex};
use influmax::prelude::*;
use influmax::problems::Picture;
use influmax::submodular::lattice::Minimize;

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
    let product = |set: &[NodeId]| set.iter().map(|&node| f64::from(node)).product();
    assert_eq!(Celf::new(2).run(&graph, &product)?.guarantee, None);
    let count = submodular(|set: &[NodeId]| set.len() as f64);
    assert!(Celf::new(2).run(&graph, &count)?.guarantee > Some(0.63));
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
fn a_closure_that_is_not_declared_concave_has_no_bound() -> Result<(), influmax::Error> {
    let bowl = |x: &[f64], gradient: &mut [f64]| {
        gradient[0] = 2.0 * (x[0] - 1.0);
        (x[0] - 1.0).powi(2)
    };
    let found =
        Maximize::new(1).start([0.5]).run(&bowl, &BudgetedBox::new(vec![3.0], vec![0.0], 0.0)?)?;
    assert_eq!((found.value, found.bound), (1.0, None));
    Ok(())
}

#[test]
fn a_start_outside_a_set_that_is_only_an_oracle_is_refused() -> Result<(), influmax::Error> {
    let square = |slopes: &[f64], vertex: &mut [f64]| {
        vertex.iter_mut().zip(slopes).for_each(|(x, &slope)| *x = f64::from(slope > 0.0));
    };
    let hill = concave(|x, gradient| {
        gradient.copy_from_slice(&[4.0 - 2.0 * x[0], 1.0 - 2.0 * x[1]]);
        -(x[0] - 2.0).powi(2) - (x[1] - 0.5).powi(2)
    });
    let from = |start: [f64; 2]| Maximize::new(2).start(start).run(&hill, &square);
    assert!(matches!(from([2.0, 0.5]), Err(influmax::frankwolfe::Error::InfeasibleStart)));
    assert!((from([0.3, 0.9])?.value + 1.0).abs() < 1e-5);
    // Too near to be refused, it is moved inside.
    assert!(from([1.0 + 1e-6, 0.5]).map_or(true, |found| found.point[0] <= 1.0));
    Ok(())
}

#[test]
fn logarithms_are_maximized_on_the_simplex_by_default() -> Result<(), influmax::Error> {
    let likelihood = concave(|x, gradient| {
        gradient.copy_from_slice(&[3.0 / x[0], 1.0 / x[1]]);
        3.0 * x[0].ln() + x[1].ln()
    });
    let found = Maximize::new(2).run(&likelihood, &simplex(1.0)?)?;
    assert!((found.point[0] - 0.75).abs() < 1e-4 && found.stop == Stop::Converged);
    Ok(())
}

#[test]
fn a_budget_that_leaves_the_gap_open_has_not_converged() -> Result<(), influmax::Error> {
    let product = |x: &[usize]| -((x[0] * x[1]) as f64);
    let within = |budget| Minimize::new([11, 11]).within(&product, &|_, x| x as f64, budget);
    let half = within(10.0)?;
    assert!(half.bound <= -25.0 && half.stop != Stop::Converged);
    assert_eq!(within(20.0)?.stop, Stop::Converged);
    Ok(())
}

#[test]
fn a_newsfeed_drops_nothing_by_default() -> Result<(), influmax::Error> {
    // Half of a share is left after each step, and the many users are no reason to drop any.
    let chains = (0..6000).filter(|user| user % 20 != 19).map(|user| (user, user + 1));
    let impressions =
        Newsfeed::new().run(&Graph::from_edges(Direction::Directed, 6000, chains)?)?;
    assert!(impressions.lost < 1e-9 && impressions.matrix().get(0, 19).is_some());
    Ok(())
}

#[test]
fn conversions_lose_no_arcs_and_agree_on_the_direction() -> Result<(), influmax::Error> {
    let twice = influmax::graph::petgraph::graph::DiGraph::<(), ()>::from_edges([(0, 1), (0, 1)]);
    assert!(Graph::from_petgraph(&twice, |()| None).unwrap_err().to_string().contains("parallel"));

    let graph = Graph::from_edges(Direction::Directed, 2, [(0, 1, 1.0)])?;
    let agents = Agents::new([1.0, 0.0], [0.5, 0.5]);
    let model = FriedkinJohnsen::from_sprs(graph.to_sprs().view(), agents).build()?;
    assert!((model.equilibrium([0.5, 0.5])?.opinions[1] - 0.5).abs() < 1e-9);
    Ok(())
}

#[test]
fn a_cancelled_picture_is_drawn_from_the_runs_so_far() -> Result<(), influmax::Error> {
    let problem = SpreadProblem::new(BarabasiAlbert::new(300).generate()?).seeds([0]);
    let endless = Model::sis().infection_rate(5.0).horizon(1e9);
    let answer = problem.model(endless).time_limit(Duration::from_millis(50)).solve()?;
    let asked = AtomicBool::new(false);
    let cancel = Limits::default().on_progress(|_| {
        asked.store(true, Ordering::Relaxed);
        ControlFlow::Break(())
    });
    assert!(answer.to_svg_within(&cancel)?.contains("<svg") && asked.load(Ordering::Relaxed));
    Ok(())
}
