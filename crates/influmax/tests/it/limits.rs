//! Limits take effect inside one evaluation, and hopeless requests are refused.

use std::ops::ControlFlow;
use std::time::Duration;

use influmax::prelude::*;

/// Without the limit, one evaluation would take hours.
#[test]
fn a_limit_ends_one_long_evaluation() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(300).generate()?;
    let slow = MonteCarlo::new(|seeds, _| {
        std::thread::sleep(Duration::from_millis(1));
        seeds.len() as f64
    });
    for (model, method) in [
        (Model::ic().runs(1 << 40), SeedMethod::Greedy),
        (Model::lt().runs(1 << 40), SeedMethod::Nads),
        (Model::ic().runs(1 << 40), SeedMethod::Bayes),
        (Model::own(slow.runs(u32::MAX)), SeedMethod::Celf),
    ] {
        let problem = SeedProblem::new(&graph).model(model).method(method).k(2);
        let timed = problem.clone().time_limit(Duration::from_millis(10)).solve()?;
        let cancelled = problem.on_progress(|_| ControlFlow::Break(())).solve()?;
        assert_eq!((timed.stop, cancelled.stop), (Stop::TimeLimit, Stop::Cancelled));
        assert_eq!((timed.seeds.len(), timed.guarantee, timed.proved_distance), (2, None, None));
        assert!(timed.value >= 2.0 && cancelled.value >= 2.0);
    }
    Ok(())
}

#[test]
fn a_request_that_cannot_finish_is_refused() -> Result<(), influmax::Error> {
    let model = Cascade::independent(&BarabasiAlbert::new(50).generate()?).build()?;
    let imm = Imm::new(2).epsilon(1e-9);
    assert!(imm.run(&model).unwrap_err().to_string().starts_with("epsilon is 0.000000001"));
    assert_eq!(imm.max_samples(1000).run(&model)?.stop, Stop::WorkLimit);
    let refusal = Simulate::new([0]).precision(1e-12).run(&model).unwrap_err();
    assert!(refusal.to_string().starts_with("precision is"));
    Ok(())
}
