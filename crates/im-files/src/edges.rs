//! A network as another library holds it, which is read by the rules of a file.

use im_graph::{Direction, Labels, NodeId, WeightMeaning};

/// Nodes, edges and their attributes, before loops, repeats and the weight are settled.
/// A [`Reader`](crate::graph::Reader) settles them, and says what it did.
///
/// ```
/// use im_files::{Edges, graph::Reader};
/// use im_graph::{Direction, Labels};
///
/// let edges = Edges::new(Direction::Directed, Labels::distinct(["ana", "ben"])?, vec![(0, 1), (1, 1)])
///     .attribute("since", [Some(2019.0), None])
///     .attribute("probability", [0.5, 1.0]);
/// let loaded = Reader::new().read(edges)?;
/// assert_eq!((loaded.graph.total_weight(), loaded.self_loops), (0.5, 1));
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Edges {
    pub(crate) direction: Direction,
    pub(crate) labels: Labels,
    pub(crate) pairs: Vec<(NodeId, NodeId)>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) meaning: Option<WeightMeaning>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    /// With 1 for each of the `missing` ones.
    pub(crate) numbers: Vec<f64>,
    pub(crate) missing: usize,
}

impl Edges {
    /// Edges between the nodes of these labels, by their positions.
    pub fn new(direction: Direction, labels: Labels, pairs: Vec<(NodeId, NodeId)>) -> Self {
        Self { direction, labels, pairs, attributes: Vec::new(), meaning: None }
    }

    /// Adds a number for each edge, or `None` for an edge that has no such attribute.
    pub fn attribute(
        mut self,
        name: impl Into<String>,
        numbers: impl IntoIterator<Item: Into<Option<f64>>>,
    ) -> Self {
        let mut missing = 0;
        let or_one = |number: Option<f64>| {
            missing += usize::from(number.is_none());
            number.unwrap_or(1.0)
        };
        let numbers = numbers.into_iter().map(Into::into).map(or_one).collect();
        self.attributes.push(Attribute { name: name.into(), numbers, missing });
        self
    }

    /// Says what the weights stand for. By default the names of the attributes decide.
    pub fn weight_meaning(self, meaning: impl Into<Option<WeightMeaning>>) -> Self {
        Self { meaning: meaning.into(), ..self }
    }
}
