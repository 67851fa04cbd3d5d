//! A network as another library holds it, which is read by the rules of a file.

use im_core::check;

use super::attributes::Attributes;
use super::found::Found;
use crate::assemble::EdgeList;
use crate::{Direction, Error, Labels, NodeId, WeightMeaning};

/// Nodes, edges and their attributes, before loops, repeats and the weight are settled.
/// [`Reader::read_edges`](crate::Reader::read_edges) settles them, and says what it did.
///
/// ```
/// use im_graph::{Direction, Edges, Labels, Reader};
///
/// let edges = Edges::new(Direction::Directed, Labels::distinct(["ana", "ben"])?, vec![(0, 1), (1, 1)])
///     .attribute("since", [Some(2019.0), None])
///     .attribute("probability", [0.5, 1.0]);
/// let loaded = Reader::new().read_edges(&edges)?;
/// assert_eq!((loaded.graph.total_weight(), loaded.self_loops), (0.5, 1));
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Edges {
    direction: Direction,
    labels: Labels,
    pairs: Vec<(NodeId, NodeId)>,
    attributes: Vec<Attribute>,
    meaning: Option<WeightMeaning>,
}

#[derive(Debug, Clone)]
struct Attribute {
    name: String,
    /// With 1 for each of the `missing` ones.
    numbers: Vec<f64>,
    missing: usize,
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

    /// The labels of the nodes.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub(super) fn copy_to(&self, found: &mut Found, mut names: Attributes) -> Result<(), Error> {
        let all = || self.attributes.iter().map(|attribute| attribute.name.as_str());
        let mut weights = Vec::new();
        for attribute in &self.attributes {
            check::length("an attribute", attribute.numbers.len(), self.pairs.len())?;
            if names.is_weight(&attribute.name, all(), NO_LINE)? {
                weights.clone_from(&attribute.numbers);
                found.unweighted = attribute.missing;
            }
        }
        found.direction = Some(self.direction);
        found.edges = EdgeList { labels: self.labels.clone(), pairs: self.pairs.clone(), weights };
        names.model = self.meaning;
        names.finish(found, NO_LINE)
    }
}

const NO_LINE: u64 = 0;
