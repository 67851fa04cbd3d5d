//! Any question's answer: its fields as JSON, its report, its table and its picture.

use std::path::PathBuf;
use std::time::Duration;

use influmax::Error;
use influmax::core::Limits;
use influmax::problems::{Answer, Picture, front};
use pyo3::prelude::*;

use crate::data::{Column, Graph, frame};
use crate::job::{Job, exception};

#[pyclass(frozen, module = "influmax._native")]
pub(crate) struct Solved(pub(crate) front::Solved);

impl Solved {
    pub(crate) fn write_files(&self, py: Python) -> PyResult<()> {
        if self.0.output.is_none() && self.0.picture.is_none() {
            return Ok(());
        }
        self.detached(py, |solved, limits| solved.write_files(false, &limits))
    }

    fn detached<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&front::Solved, Limits) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (solved, job) = (self.0.clone(), Job::new());
        let limits = job.watch()(Limits::default());
        job.run(py, move || work(&solved, limits))
    }
}

#[pymethods]
impl Solved {
    /// An answer from a pickle.
    #[new]
    fn restored(
        json: String,
        report: String,
        columns: Vec<(String, Column)>,
        svg: Option<String>,
    ) -> PyResult<Self> {
        Ok(Self(front::Solved::restored(json, report, frame(columns)?, svg)))
    }

    fn json(&self) -> PyResult<String> {
        self.0.json().map_err(exception)
    }

    fn report(&self) -> String {
        self.0.to_string()
    }

    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Column<'py>)>> {
        let table = self.detached(py, |solved, _| Ok(solved.table()))?;
        Ok(table
            .columns
            .into_iter()
            .map(|(heading, cells)| (heading, Column::of(py, cells)))
            .collect())
    }

    #[pyo3(signature = (time_limit=None))]
    fn svg(&self, py: Python, time_limit: Option<Duration>) -> PyResult<String> {
        self.detached(py, move |solved, limits| {
            solved.to_svg_within(&time_limit.into_iter().fold(limits, Limits::time))
        })
    }

    fn write_table(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.detached(py, |solved, _| solved.write_table(path))
    }

    fn write_svg(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.detached(py, move |solved, limits| solved.write_svg_within(&path, &limits))
    }

    fn graph(&self) -> Option<Graph> {
        self.0.graph().map(Graph::new)
    }
}

/// The label that a cell of a table in CSV stands for.
#[pyfunction]
pub(crate) fn unguarded(cell: &str) -> &str {
    influmax::files::save::unguarded(cell).unwrap_or(cell)
}
