//! What GraphML and GEXF share: declared attributes, and nodes and edges that have values of them.

use std::collections::HashMap;

use im_graph::{Direction, NodeId};

use super::attributes::{Attributes, Pairs};
use super::found::Found;
use super::node_names::NodeNames;
use super::xml::{Element, Piece, Xml};
use super::{Format, gexf, graphml};
use crate::Error;
use crate::error::ensure;
use crate::table::{Limit, ReadOptions};
use crate::text::Stream;

/// So much of a value is kept even if labels must be shorter, since it may be a number.
const LONGEST_NUMBER: usize = 400;
/// So many default values are looked through for each edge.
const MOST_DEFAULTS: usize = 64;

/// An element that is open.
pub(super) enum Open {
    Root,
    /// GEXF's list of the attributes of nodes or of edges.
    Keys(Owner),
    /// The name of an attribute that edges can have.
    Key(Option<String>),
    /// A graph or a list in it, with the usual direction of its edges.
    Graph(Option<Direction>),
    Node(NodeId, Pairs),
    Edge(Edge),
    /// GEXF's list of the values of a node or an edge.
    Values(Owner, Pairs),
    /// An attribute's name, and its text so far.
    Value(String, String),
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Node,
    Edge,
}

pub(super) struct Edge {
    ends: (NodeId, NodeId),
    direction: Option<Direction>,
    pub(super) data: Pairs,
}

pub(super) struct Document<'f> {
    pub(super) found: &'f mut Found,
    pub(super) nodes: NodeNames,
    pub(super) path: Vec<Open>,
    format: Option<Format>,
    attributes: Attributes,
    /// The names of the attributes by their ids, for each [`Owner`].
    keys: [HashMap<String, String>; 2],
    defaults: Pairs,
    has_graph: bool,
}

/// Reads the format that the root element names, which must be the `given` one if there is any.
pub(super) fn parse(
    source: Stream,
    given: Option<Format>,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format, Error> {
    let mut xml = Xml::new(source, options);
    let mut document = Document {
        found,
        nodes: NodeNames::new(options),
        path: Vec::new(),
        format: given,
        attributes: Attributes::new(options),
        keys: Default::default(),
        defaults: Pairs::new(),
        has_graph: false,
    };
    while let Some(piece) = xml.next()? {
        match piece {
            Piece::Start(element) => document.open(&element)?,
            Piece::End => document.close(xml.line)?,
            Piece::Text(text) => document.append(&text),
        }
    }
    document.finish(xml.line)
}

impl Document<'_> {
    /// Records the name of an attribute.
    pub(super) fn declare(&mut self, owner: Owner, id: &str, name: &str) -> Result<(), Error> {
        self.keys[owner as usize].insert(id.to_owned(), name.to_owned());
        self.found.limits.check(Limit::Label, name.len())
    }

    /// An attribute that was never declared goes by its id.
    pub(super) fn name_of(&self, owner: Owner, id: &str) -> String {
        self.keys[owner as usize].get(id).map_or(id, String::as_str).to_owned()
    }

    /// Opens the outermost graph.
    pub(super) fn graph(&mut self, usual: Option<Direction>, line: u64) -> Result<Open, Error> {
        ensure!(!self.has_graph, line, "a second graph starts here");
        self.has_graph = true;
        self.found.direction = usual;
        Ok(Open::Graph(usual))
    }

    pub(super) fn edge(
        &mut self,
        element: &Element,
        direction: Option<Direction>,
        data: Pairs,
    ) -> Result<Open, Error> {
        let from = self.found.node(element.required("source")?)?;
        let to = self.found.node(element.required("target")?)?;
        Ok(Open::Edge(Edge { ends: (from, to), direction, data }))
    }

    fn open(&mut self, element: &Element) -> Result<(), Error> {
        let open = match (self.path.last(), self.format) {
            (None, _) => self.root(element)?,
            (Some(Open::Key(Some(name))), _) if element.name == "default" => {
                Open::Value(name.clone(), String::new())
            }
            (_, Some(Format::Gexf)) => gexf::open(self, element)?,
            _ => graphml::open(self, element)?,
        };
        self.path.push(open);
        self.found.limits.check(Limit::Depth, self.path.len())
    }

    fn root(&mut self, element: &Element) -> Result<Open, Error> {
        let Element { name, line, .. } = element;
        let format = match name.as_str() {
            "graphml" => Format::GraphMl,
            "gexf" => Format::Gexf,
            "graph" => return Err(Error::Unsupported("Cytoscape's XGMML; export it as GraphML")),
            "Workbook" => return Err(Error::Unsupported("Excel's XML; save it as xlsx or CSV")),
            "html" => return Err(Error::Unsupported("a web page (HTML); download the raw file")),
            _ => {
                Err(Error::malformed(*line, format!("this XML is {name:?}, not GraphML or GEXF")))?
            }
        };
        let given = *self.format.get_or_insert(format);
        ensure!(given == format, *line, "this XML is {name:?}, not {given}");
        Ok(Open::Root)
    }

    /// A value that is too long for a label is cut short, since it may be a picture that nothing uses.
    fn append(&mut self, text: &str) {
        if let Some(Open::Value(_, value)) = self.path.last_mut() {
            let fits = self.found.limits.check(Limit::Label, value.len()).is_ok();
            if fits || value.len() < LONGEST_NUMBER {
                value.push_str(text);
            }
        }
    }

    fn close(&mut self, line: u64) -> Result<(), Error> {
        match (self.path.pop(), self.path.last_mut()) {
            (Some(Open::Value(name, value)), Some(parent)) => match parent {
                Open::Node(_, data) | Open::Edge(Edge { data, .. }) | Open::Values(_, data) => {
                    data.push((name, value));
                }
                _ if self.defaults.len() < MOST_DEFAULTS => {
                    self.defaults.retain(|(other, _)| *other != name);
                    self.defaults.push((name, value));
                }
                _ => {}
            },
            (Some(Open::Values(_, values)), Some(Open::Node(_, data))) => data.extend(values),
            (Some(Open::Values(_, values)), Some(Open::Edge(edge))) => {
                gexf::add_values(edge, values);
            }
            (Some(Open::Node(node, data)), _) => {
                let is_gexf = self.format == Some(Format::Gexf);
                self.nodes.name(node, &data, if is_gexf { &["label"] } else { &[] });
            }
            (Some(Open::Edge(edge)), _) => self.add_edge(edge, line)?,
            _ => {}
        }
        Ok(())
    }

    /// An edge with a weight for each period is listed once for each.
    fn add_edge(&mut self, Edge { ends, direction, data }: Edge, line: u64) -> Result<(), Error> {
        let is_unset = |(name, _): &&(String, String)| data.iter().all(|(own, _)| own != name);
        let pairs = data.iter().chain(self.defaults.iter().filter(is_unset));
        let pairs: Vec<_> = pairs.map(|(name, value)| (name, value)).collect();
        let weights = self.attributes.weights(&pairs, self.found, line)?;
        let own = direction.filter(|&own| Some(own) != self.found.direction);
        for period in 0..weights.len().max(1) {
            self.found.edge(ends, weights.get(period).copied(), own)?;
        }
        Ok(())
    }

    fn finish(self, line: u64) -> Result<Format, Error> {
        ensure!(self.path.is_empty(), line, "the file ends inside an element");
        let declared = self.nodes.check_ends(self.found, line);
        self.found.has_free_spelling = declared.is_err();
        // GEXF may leave nodes undeclared only if it declares none.
        if self.format == Some(Format::Gexf) && !self.nodes.names.is_empty() {
            declared?;
        }
        self.attributes.finish(self.found, 1)?;
        self.nodes.finish(self.found)?;
        self.format.ok_or(Error::Empty)
    }
}
