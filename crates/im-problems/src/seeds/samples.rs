//! Samples that a caller keeps between seed problems.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use im_core::Selection;
use im_diffusion::CascadeModel;
use im_submodular::{Opim, Samples};

use crate::Error;
use crate::options::{Kind, OptionType, Value};

/// Samples that several [`SeedProblem`](super::SeedProblem)s share. The first draws them, and those with another
/// `k`, other candidates, costs or chosen seeds only add to them if they must. A problem with another graph or
/// model replaces them. Clones are the same samples.
///
/// ```
/// use im_problems::{Model, SeedProblem, SeedSamples};
///
/// let graph = im_graph::generate::BarabasiAlbert::new(200).generate()?;
/// let problem = SeedProblem::new(graph).model(Model::ic()).samples(SeedSamples::default());
/// let five = problem.clone().k(5).solve()?;
/// let others = problem.k(2).chosen(&five.seeds).solve()?;
/// assert!(five.evaluations > 0 && others.evaluations == 0);
/// # Ok::<(), im_problems::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct SeedSamples(Arc<Mutex<Option<(Key, Samples<'static>)>>>);

/// All that samples depend on: digests of the graph and of the model's data, and the model's options.
pub(super) type Key = ([u64; 2], Vec<(&'static str, Option<String>)>);

impl SeedSamples {
    fn lock(&self) -> MutexGuard<'_, Option<(Key, Samples<'static>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn are_of_another(&self, key: &Key) -> bool {
        self.lock().as_ref().is_some_and(|kept| kept.0 != *key)
    }

    pub(super) fn select(
        &self,
        opim: &Opim,
        key: &Key,
        model: &CascadeModel,
    ) -> Result<Selection, Error> {
        let mut kept = self.lock();
        kept.take_if(|kept| kept.0 != *key);
        let (_, samples) = kept.get_or_insert_with(|| (key.clone(), Samples::new(model.clone())));
        Ok(opim.run_on(samples)?)
    }
}

impl OptionType for SeedSamples {
    fn kind() -> Kind {
        Kind::Samples
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        match value {
            Value::Samples(samples) => Ok(samples.clone()),
            _ => Err(Error::invalid(name, "it takes kept samples")),
        }
    }

    fn text(&self) -> String {
        String::new()
    }
}
