//! Tables and networks in memory, which take the place of files.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Mutex;

use influmax::files::{self, Cells, Edges, Frame};
use influmax::graph::{self, Direction, Labels, NodeId, WeightMeaning};
use influmax::problems::front::{Question, Value};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::job::{exception, lock};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// [`Cells`] on the Python side.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Column<'py> {
    Integers(Array<'py, i64>),
    Numbers(Array<'py, f64>),
    Flags(Array<'py, bool>),
    Labels(Array<'py, u32>, Vec<String>),
    Texts(Vec<String>),
}

impl<'py> Column<'py> {
    pub(crate) fn of(py: Python<'py>, cells: Cells) -> Self {
        match cells {
            Cells::Integers(cells) => Self::Integers(cells.into_pyarray(py)),
            Cells::Numbers(cells) => Self::Numbers(cells.into_pyarray(py)),
            Cells::Flags(cells) => Self::Flags(cells.into_pyarray(py)),
            Cells::Labels(codes, labels) => Self::Labels(codes.into_pyarray(py), labels),
            Cells::Texts(texts) => Self::Texts(texts),
        }
    }
}

/// An array that is not contiguous and aligned is refused.
pub(crate) fn frame(columns: Vec<(String, Column)>) -> PyResult<Frame> {
    columns.into_iter().try_fold(Frame::new(), |table, (heading, column)| {
        let cells = match column {
            Column::Integers(cells) => Cells::Integers(cells.readonly().as_slice()?.to_vec()),
            Column::Numbers(cells) => Cells::Numbers(cells.readonly().as_slice()?.to_vec()),
            Column::Flags(cells) => Cells::Flags(cells.readonly().as_slice()?.to_vec()),
            Column::Labels(codes, labels) => {
                Cells::Labels(codes.readonly().as_slice()?.to_vec(), labels)
            }
            Column::Texts(texts) => Cells::Texts(texts),
        };
        Ok(table.column(heading, cells))
    })
}

/// A table, or the network of another library, which has yet to be read.
#[pyclass(frozen, module = "influmax._native")]
pub(crate) struct Source {
    pub(crate) source: files::Source,
}

/// A count stands for the labels "0", "1" and so on.
#[derive(FromPyObject)]
enum Nodes {
    Count(usize),
    Labels(Vec<PyBackedStr>),
}

/// A name, a number for each edge, and which edges lack one, if any do.
type Attribute<'py> = (String, PyReadonlyArray1<'py, f64>, Option<PyReadonlyArray1<'py, bool>>);

#[pymethods]
impl Source {
    #[staticmethod]
    fn table(columns: Vec<(String, Column)>) -> PyResult<Self> {
        Ok(Self { source: frame(columns)?.into() })
    }

    #[staticmethod]
    fn edges(
        is_directed: bool,
        nodes: Nodes,
        sources: PyReadonlyArray1<NodeId>,
        targets: PyReadonlyArray1<NodeId>,
        attributes: Vec<Attribute>,
        model: Option<&str>,
    ) -> PyResult<Self> {
        let labels = match nodes {
            Nodes::Count(count) => {
                graph::Error::unless_indexable("nodes", count).map(|()| Labels::numbered(count))
            }
            Nodes::Labels(labels) => Labels::distinct(&labels),
        };
        let direction = if is_directed { Direction::Directed } else { Direction::Undirected };
        let pairs = sources.as_slice()?.iter().copied().zip(targets.as_slice()?.iter().copied());
        let mut edges = Edges::new(direction, labels.map_err(exception)?, pairs.collect());
        for (name, numbers, is_missing) in attributes {
            let is_missing = is_missing.as_ref().map_or(Ok(&[][..]), |mask| mask.as_slice())?;
            let number = |(at, &number)| (is_missing.get(at) != Some(&true)).then_some(number);
            edges = edges.attribute(name, numbers.as_slice()?.iter().enumerate().map(number));
        }
        Ok(Self { source: edges.weight_meaning(model.and_then(WeightMeaning::of_model)).into() })
    }

    fn __contains__(&self, label: &str) -> bool {
        self.source.labels().is_some_and(|labels| labels.find(label).is_some())
    }
}

/// A finished graph.
#[pyclass(frozen, module = "influmax._native")]
pub(crate) struct Graph {
    pub(crate) graph: graph::Graph,
    /// The questions that have been asked of it, by their name and its keyword. They remember their last model.
    questions: Mutex<HashMap<(&'static str, String), Question>>,
}

impl Graph {
    pub(crate) fn new(graph: &graph::Graph) -> Self {
        Self { graph: graph.clone(), questions: Mutex::default() }
    }

    /// `question`, with this graph as its option `name`.
    pub(crate) fn question(&self, question: &Question, name: String) -> PyResult<Question> {
        match lock(&self.questions).entry((question.name, name)) {
            Entry::Occupied(known) => Ok(known.get().clone()),
            Entry::Vacant(place) => {
                let mut question = question.clone();
                question
                    .set(&place.key().1, Value::Graph(self.graph.clone()))
                    .map_err(exception)?;
                Ok(place.insert(question).clone())
            }
        }
    }
}

#[pymethods]
impl Graph {
    fn __len__(&self) -> usize {
        self.graph.node_count()
    }

    fn __contains__(&self, label: &str) -> bool {
        self.graph.labels().find_in_any_form(label).is_some()
    }

    fn arc_count(&self) -> usize {
        self.graph.arc_count()
    }

    fn labels(&self) -> Vec<&str> {
        self.graph.labels().iter().collect()
    }

    /// The positions of each arc's source and target among the labels.
    fn ends<'py>(&self, py: Python<'py>) -> (Array<'py, NodeId>, Array<'py, NodeId>) {
        let (sources, targets): (Vec<_>, Vec<_>) =
            self.graph.arcs().map(|(from, to, _)| (from, to)).unzip();
        (sources.into_pyarray(py), targets.into_pyarray(py))
    }

    fn weights<'py>(&self, py: Python<'py>) -> Option<Array<'py, f64>> {
        let weights = || Vec::from_iter(self.graph.arcs().map(|arc| arc.2)).into_pyarray(py);
        self.graph.has_weights().then(weights)
    }

    /// For a graph of retweets, the chance of each arc.
    fn chances<'py>(&self, py: Python<'py>) -> Option<Array<'py, f64>> {
        self.graph.chances().and_then(|chances| Self::new(chances).weights(py))
    }

    /// The model for which the weights were learnt, or "probability".
    fn meaning(&self) -> Option<&'static str> {
        self.graph.weight_meaning().map(|meaning| meaning.model().unwrap_or("probability"))
    }
}
