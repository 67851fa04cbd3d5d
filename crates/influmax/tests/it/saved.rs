//! Whatever saves as JSON loads again.

use std::fmt::Debug;

use influmax::diffusion::Estimate;
use influmax::gp::Study;
use influmax::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compares by `Debug`, under which NaN equals itself.
#[track_caller]
fn survives<T: Serialize + DeserializeOwned + Debug>(result: &T) {
    let loaded: T = serde_json::from_str(&serde_json::to_string(result).unwrap()).unwrap();
    assert_eq!(format!("{loaded:?}"), format!("{result:?}"));
}

#[test]
fn infinite_and_undefined_numbers_survive() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(20).generate()?;
    let once = Simulate::new([0]).runs(1).run(&Cascade::independent(&graph).build()?)?;
    assert_eq!(once.std_error, f64::INFINITY);
    survives(&once);
    for value in [f64::INFINITY, f64::NEG_INFINITY] {
        let mut found = BruteForce::new(1).run(&graph, &|_: &[NodeId]| value)?;
        survives(&found);
        (found.value, found.std_error, found.prefix_values) =
            (f64::NAN, Some(f64::NAN), vec![value]);
        survives(&found);
    }
    survives(&BayesOpt::new(2).noisy(true).max_evaluations(1).run(&graph, &|_: &[NodeId]| 1.0)?);
    let model = FriedkinJohnsen::new(&graph, Agents::random(20, 0)).build()?;
    survives(&Persuade::new(1.0, f64::INFINITY).run(&model)?);
    Ok(())
}

#[test]
fn a_null_error_is_infinite() {
    let text = r#"{"value":3.0,"std_error":null,"probabilities":[],"runs":1,"elapsed":{"secs":0,"nanos":5},"stop":"complete"}"#;
    let estimate: Estimate = serde_json::from_str(text).unwrap();
    assert_eq!(estimate.std_error, f64::INFINITY);
    assert_eq!(serde_json::to_string(&estimate).unwrap(), text);
}

#[test]
fn a_saved_study_asks_what_the_original_would() -> Result<(), influmax::Error> {
    let graph = BarabasiAlbert::new(150).generate()?;
    for is_noisy in [false, true] {
        let mut study = BayesOpt::new(3).noisy(is_noisy).initial_sets(5).study(&graph)?;
        study.tell(&[149, 148, 147], 1.0)?;
        let advance = |study: &mut Study| -> Result<Vec<NodeId>, influmax::Error> {
            let seeds = study.ask()?.unwrap();
            study.tell(&seeds, seeds.iter().map(|&seed| graph.out_degree(seed) as f64).sum())?;
            Ok(seeds)
        };
        (0..12).try_for_each(|_| advance(&mut study).map(drop))?;
        study.ask()?;
        let text = serde_json::to_string(&study).unwrap();
        let mut loaded: Study = serde_json::from_str(&text).unwrap();
        for _ in 0..6 {
            assert_eq!(advance(&mut loaded)?, advance(&mut study)?);
        }
        assert!(serde_json::from_str::<Study>(&text.replace("\"k\":3", "\"k\":0")).is_err());
    }
    Ok(())
}
