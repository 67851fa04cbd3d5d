//! Any command's answer: its fields as JSON, its report, its table and its picture.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use influmax::core::Limits;
use influmax::problems::{Answer, AnswerFormat, Configure, GraphAnswer, LearnAnswer, Picture};
use influmax::table::{self, replace_file};
use influmax::{Error, graph};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use serde::Serialize;

use crate::data::Graph;
use crate::job::Job;

#[pyclass(frozen, module = "influmax._native")]
#[derive(Clone)]
pub(crate) struct Solved {
    json: Arc<str>,
    answer: Arc<dyn Answer + Send + Sync>,
    picture: Option<Arc<dyn Picture + Send + Sync>>,
    graph: Option<graph::Graph>,
    output: Output,
}

/// What the keyword `output` writes.
#[derive(Clone)]
enum Output {
    Answer,
    Graph,
    Weights(Arc<LearnAnswer>),
}

impl Solved {
    pub(crate) fn with_picture(
        answer: impl Answer + Picture + Serialize + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        let answer = Arc::new(answer);
        Ok(Self { picture: Some(Arc::clone(&answer) as _), ..Self::shared(answer)? })
    }

    pub(crate) fn graph(answer: GraphAnswer, writes_graph: bool) -> Result<Self, Error> {
        let output = if writes_graph { Output::Graph } else { Output::Answer };
        Ok(Self { graph: answer.graph.clone(), output, ..Self::shared(Arc::new(answer))? })
    }

    pub(crate) fn learned(answer: LearnAnswer) -> Result<Self, Error> {
        let graph = answer.learned.as_ref().map(|learned| learned.graph.clone());
        let answer = Arc::new(answer);
        Ok(Self { graph, output: Output::Weights(Arc::clone(&answer)), ..Self::shared(answer)? })
    }

    fn shared(answer: Arc<impl Answer + Serialize + Send + Sync + 'static>) -> Result<Self, Error> {
        let json = serde_json::to_string(&*answer).map_err(io::Error::from)?.into();
        Ok(Self { json, answer, picture: None, graph: None, output: Output::Answer })
    }

    pub(crate) fn write_files(
        &self,
        py: Python,
        output: Option<PathBuf>,
        picture: Option<PathBuf>,
    ) -> PyResult<()> {
        self.detached(py, move |solved, limits| {
            output.iter().try_for_each(|path| solved.write_output(path))?;
            picture.iter().try_for_each(|path| solved.write_svg_within(path, &limits))
        })
    }

    fn write_output(&self, path: &Path) -> Result<(), Error> {
        match (&self.output, &self.graph) {
            (Output::Graph, Some(graph)) => Ok(graph::write(graph, path)?),
            (Output::Weights(answer), _) => {
                Ok(answer.learned.iter().try_for_each(|learned| learned.write(path))?)
            }
            _ if AnswerFormat::of(path)? == Some(AnswerFormat::Json) => {
                Ok(replace_file(path, |sink| Ok(writeln!(sink, "{}", self.json)?))?)
            }
            _ => self.write_table(path),
        }
    }

    fn detached<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Self, Limits) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (solved, job) = (self.clone(), Job::new());
        let limits = job.limits();
        job.run(py, move || work(&solved, limits))
    }
}

#[pymethods]
impl Solved {
    /// An answer from a pickle.
    #[new]
    fn from_texts(json: &str, report: String, csv: String, svg: Option<String>) -> Self {
        let picture = svg.map(|svg| Arc::new(SavedPicture(svg)) as _);
        let answer = Arc::new(SavedAnswer { report, csv });
        Self { json: json.into(), answer, picture, graph: None, output: Output::Answer }
    }

    fn json(&self) -> &str {
        &self.json
    }

    fn report(&self) -> String {
        self.to_string()
    }

    fn csv(&self, py: Python) -> PyResult<String> {
        self.detached(py, |solved, _| {
            let mut csv = Vec::new();
            solved.write_csv(&mut csv)?;
            Ok(String::from_utf8_lossy(&csv).into_owned())
        })
    }

    #[pyo3(signature = (time_limit=None))]
    fn svg(&self, py: Python, time_limit: Option<Duration>) -> PyResult<String> {
        self.detached(py, move |solved, limits| {
            solved.to_svg_within(&limits.maybe(time_limit, Limits::time))
        })
    }

    #[pyo3(name = "write_table")]
    fn write_table_file(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.detached(py, |solved, _| solved.write_table(path))
    }

    #[pyo3(name = "write_svg")]
    fn write_svg_file(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.write_files(py, None, Some(path))
    }

    #[pyo3(name = "graph")]
    fn native_graph(&self) -> Option<Graph> {
        self.graph.clone().map(Graph::from)
    }

    /// What was learnt about each arc besides its weight.
    fn arc_columns<'py>(&self, py: Python<'py>) -> Vec<(&str, Bound<'py, PyArray1<f64>>)> {
        if let Some(chances) = self.graph.as_ref().and_then(|graph| graph.chances()) {
            let chances = Vec::from_iter(chances.arcs().map(|arc| arc.2));
            return vec![(influmax::graph::WeightMeaning::CHANCE, chances.into_pyarray(py))];
        }
        let Output::Weights(answer) = &self.output else { return Vec::new() };
        let Some(learned) = &answer.learned else { return Vec::new() };
        let (low, high) = learned.intervals.iter().map(|&[low, high]| (low, high)).unzip();
        let trials = learned.trials.iter().copied().map(f64::from).collect();
        let columns: [(_, Vec<f64>); 3] = [("low", low), ("high", high), ("trials", trials)];
        columns.map(|(name, numbers)| (name, numbers.into_pyarray(py))).into()
    }
}

/// The label that a cell of an answer's table stands for.
#[pyfunction]
pub(crate) fn unguarded(cell: &str) -> &str {
    table::text::unguarded(cell).unwrap_or(cell)
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.answer.fmt(f)
    }
}

impl Answer for Solved {
    fn write_csv(&self, sink: &mut dyn Write) -> Result<(), table::Error> {
        self.answer.write_csv(sink)
    }
}

impl Picture for Solved {
    fn to_svg_within(&self, limits: &Limits) -> Result<String, Error> {
        let refusal = || Error::Unsuitable("this answer has no picture".to_owned());
        self.picture.as_ref().ok_or_else(refusal)?.to_svg_within(limits)
    }
}

struct SavedAnswer {
    report: String,
    csv: String,
}

impl fmt::Display for SavedAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl Answer for SavedAnswer {
    fn write_csv(&self, sink: &mut dyn Write) -> Result<(), table::Error> {
        Ok(sink.write_all(self.csv.as_bytes())?)
    }
}

struct SavedPicture(String);

impl Picture for SavedPicture {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        Ok(self.0.clone())
    }
}
