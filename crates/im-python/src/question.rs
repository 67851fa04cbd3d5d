//! A question: its description, and a call of it.

use std::path::PathBuf;

use influmax::core::{Ranks, check};
use influmax::problems::SeedSamples;
use influmax::problems::front::{self, Front, Keyword, Value};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::answer::Solved;
use crate::data::{Graph, Source};
use crate::job::{Job, exception};

const MOST_THREADS: usize = 4096;

#[pyclass(frozen, module = "influmax._native")]
pub(crate) struct Question(front::Question);

#[pyfunction]
pub(crate) fn questions() -> Vec<Question> {
    influmax::problems::questions().into_iter().map(Question).collect()
}

/// Samples that several calls of `seeds` share: pass the same object to each as `samples`.
///
/// The first call draws them. One with another `k`, or other candidates, costs or chosen seeds, is then far
/// quicker. A call on another graph or model replaces them.
#[pyclass(frozen, module = "influmax")]
pub(crate) struct Samples(SeedSamples);

#[pymethods]
impl Samples {
    #[new]
    fn new() -> Self {
        Self(SeedSamples::default())
    }
}

/// What the Python side makes of a keyword's value.
#[derive(FromPyObject)]
enum Argument<'py> {
    Flag(bool),
    Texts(Vec<String>),
    Source(Bound<'py, Source>),
    Graph(Bound<'py, Graph>),
    Samples(Bound<'py, Samples>),
    Path(PathBuf),
    /// A function of a list of labels, and whether it is submodular.
    Objective(Py<PyAny>, bool),
}

impl<'py> Argument<'py> {
    /// The derived extraction makes an exception for each variant that it passes, which takes longer than a short call.
    fn of(value: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Ok(graph) = value.cast::<Graph>() {
            Ok(Self::Graph(graph.clone()))
        } else if value.is_instance_of::<PyList>() {
            value.extract().map(Self::Texts)
        } else {
            value.extract()
        }
    }
}

#[pymethods]
impl Question {
    /// Its name, what it does, the name of its answer's class, and the meanings of its choices.
    fn describe(&self) -> (&str, &str, &str, String) {
        (self.0.name, self.0.about, self.0.answer, self.0.meanings(Front::Python))
    }

    /// For each option: its name, section, kind, choices, position, the heading of its table's labels, and its help.
    #[allow(clippy::type_complexity)]
    fn keywords(&self) -> Vec<(&str, &str, &str, Vec<&str>, Option<usize>, Option<&str>, String)> {
        let describe = |keyword @ Keyword { name, section, kind, position, key, .. }: &Keyword| {
            let choices = kind.choices().iter().map(|choice| choice.0).collect();
            (
                *name,
                *section,
                kind.name(),
                choices,
                *position,
                *key,
                keyword.help(&self.0.keywords, Front::Python),
            )
        };
        self.0.keywords.iter().map(describe).collect()
    }

    /// Returns the answer, and the exception if its files could not be written.
    fn solve(
        &self,
        arguments: Bound<PyDict>,
        threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Solved, Option<PyErr>)> {
        check::count("threads", threads.unwrap_or(1), 1, MOST_THREADS).map_err(exception)?;
        let mut job = Job::new();
        (job.threads, job.on_progress) = (threads, progress);
        let values =
            arguments.iter().map(|(name, value)| Ok((name.extract()?, Argument::of(&value)?)));
        let mut values: Vec<(String, Argument)> = values.collect::<PyResult<_>>()?;
        let first_graph = values.iter().position(|(_, value)| matches!(value, Argument::Graph(_)));
        let mut question = match first_graph.map(|at| values.remove(at)) {
            Some((name, Argument::Graph(graph))) => graph.get().question(&self.0, name)?,
            _ => self.0.clone(),
        };
        for (name, argument) in values {
            let value = match argument {
                Argument::Flag(is_on) => Value::Flag(is_on),
                Argument::Source(source) => Value::Source(source.get().source.clone()),
                Argument::Graph(graph) => Value::Graph(graph.get().graph.clone()),
                Argument::Samples(samples) => Value::Samples(samples.get().0.clone()),
                Argument::Path(path) => Value::Source(path.into()),
                Argument::Objective(function, is_submodular) => {
                    job.objective(function, is_submodular)
                }
                Argument::Texts(texts) => Value::Texts(texts),
            };
            question.set(&name, value).map_err(exception)?;
        }
        let (watch, is_abandoned) = (job.watch(), job.abandonment());
        let solve = move || question.solve(Front::Python, watch, &Ranks::default(), is_abandoned);
        let solved = Solved(job.run(arguments.py(), solve)?);
        let failure = solved.write_files(arguments.py()).err();
        Ok((solved, failure))
    }
}
