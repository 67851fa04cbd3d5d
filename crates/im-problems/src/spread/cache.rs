//! The weights and the model of the last call, which take longer to make than a few runs.

use std::sync::{Arc, Mutex, PoisonError};

use im_files::Front;
use im_graph::Graph;

use crate::input::Reading;
use crate::model::Diffusion;
use crate::{Error, ModelKind, Weights};

/// All that they depend on, besides the graph.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Key {
    pub(super) options: Vec<(&'static str, Option<String>)>,
    pub(super) weights: Option<Weights>,
    pub(super) rng_seed: Option<u64>,
    /// It spells the assumptions.
    pub(super) front: Front,
}

#[derive(Debug, Default)]
pub(crate) struct Cache {
    pub(super) graph: Slot<(Graph, Option<ModelKind>)>,
    pub(super) model: Slot<Arc<dyn Diffusion>>,
}

#[derive(Debug)]
pub(super) struct Slot<T>(Mutex<Option<Entry<T>>>);

#[derive(Debug, Clone)]
struct Entry<T> {
    key: Key,
    value: T,
    assumptions: Vec<String>,
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Clone> Slot<T> {
    /// What `make` gives and assumes. It is not called if the last call had the same key.
    pub(super) fn get(
        &self,
        key: &Option<Key>,
        reading: &mut Reading,
        make: impl FnOnce(&mut Reading) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(key) = key else { return make(reading) };
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = last().as_ref().filter(|entry| entry.key == *key) {
            reading.assumptions.extend_from_slice(&entry.assumptions);
            return Ok(entry.value.clone());
        }
        let earlier = reading.assumptions.len();
        let value = make(reading)?;
        let assumptions = reading.assumptions[earlier..].to_vec();
        *last() = Some(Entry { key: key.clone(), value: value.clone(), assumptions });
        Ok(value)
    }
}
