//! Ask and tell, on the positions of the nodes.

use std::sync::{Arc, Mutex};

use influmax::core::NodeId;
use influmax::gp::{self, BayesOpt};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::data::Graph;
use crate::job::{Job, lock};

/// Methods that change it borrow it mutably, so that two threads cannot lose each other's change.
#[pyclass(module = "influmax._native")]
pub(crate) struct Study(Arc<Mutex<gp::Study>>);

impl Study {
    fn of(study: gp::Study) -> Self {
        Self(Arc::new(Mutex::new(study)))
    }

    fn detached<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut gp::Study) -> Result<T, influmax::Error> + Send + 'static,
    ) -> PyResult<T> {
        let study = Arc::clone(&self.0);
        Job::new().run(py, move || work(&mut lock(&study)))
    }

    /// For work that may fit the model. That can take long, so it is done on a copy, which Ctrl-C discards.
    fn on_copy<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut gp::Study) -> Result<T, gp::Error> + Send + 'static,
    ) -> PyResult<T> {
        let mut copy = lock(&self.0).clone();
        let (result, copy) = Job::new().run(py, move || Ok((work(&mut copy)?, copy)))?;
        *lock(&self.0) = copy;
        Ok(result)
    }
}

#[pymethods]
impl Study {
    #[new]
    #[allow(clippy::too_many_arguments, reason = "they are the keywords of the Python class")]
    fn new(
        py: Python,
        graph: &Graph,
        k: usize,
        candidates: Option<Vec<NodeId>>,
        is_noisy: bool,
        pool_size: Option<usize>,
        initial_sets: Option<usize>,
        rng_seed: u64,
    ) -> PyResult<Self> {
        let (search, graph) =
            (BayesOpt::new(k).noisy(is_noisy).rng_seed(rng_seed), graph.graph.clone());
        let search = candidates.into_iter().fold(search, BayesOpt::candidates);
        let search = pool_size.into_iter().fold(search, BayesOpt::pool_size);
        let search = initial_sets.into_iter().fold(search, BayesOpt::initial_sets);
        Job::new().run(py, move || Ok(Self::of(search.study(&graph)?)))
    }

    #[staticmethod]
    fn from_json(py: Python, json: String) -> PyResult<Self> {
        let study = Job::new().run(py, move || Ok(serde_json::from_str(&json)))?;
        study.map(Self::of).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        self.detached(py, |study| Ok(serde_json::to_string(study).map_err(std::io::Error::from)?))
    }

    fn ask(&mut self, py: Python) -> PyResult<Option<Vec<NodeId>>> {
        self.on_copy(py, gp::Study::ask)
    }

    fn tell(&mut self, py: Python, seeds: Vec<NodeId>, value: f64) -> PyResult<()> {
        self.detached(py, move |study| Ok(study.tell(&seeds, value)?))
    }

    /// The best set, with the mean and the variance of its value.
    fn best(&mut self, py: Python) -> PyResult<Option<(Vec<NodeId>, f64, f64)>> {
        let best = self.on_copy(py, gp::Study::best)?;
        Ok(best.map(|(seeds, belief)| (seeds, belief.mean, belief.variance)))
    }

    fn observations(&self, py: Python) -> PyResult<Vec<(Vec<NodeId>, f64)>> {
        let all = self.detached(py, |study| Ok(study.observations().to_vec()))?;
        Ok(all.into_iter().map(|seen| (seen.seeds, seen.value)).collect())
    }
}
