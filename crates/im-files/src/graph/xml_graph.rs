//! GraphML and GEXF. Both declare attributes first, and then give their values for each node and edge.

use std::collections::HashMap;

use im_graph::{Direction, NodeId};

use super::attributes::{Attributes, Pairs, direction};
use super::columns::WEIGHT;
use super::node_names::NodeNames;
use super::xml::{Element, Piece, Xml};
use super::{Format, Found};
use crate::error::{Error, Result, ensure};
use crate::table::{Limit, ReadOptions};
use crate::text::Stream;

/// The bytes of a value that are kept whatever the limit on labels, since the value may be a number.
const LONGEST_NUMBER: usize = 400;
/// The most default values that are kept, since each edge looks through all of them.
const MOST_DEFAULTS: usize = 64;

/// An element that is open.
enum Open {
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
enum Owner {
    Node,
    Edge,
}

struct Edge {
    ends: (NodeId, NodeId),
    direction: Option<Direction>,
    data: Pairs,
}

struct Document<'f> {
    found: &'f mut Found,
    nodes: NodeNames,
    path: Vec<Open>,
    format: Option<Format>,
    attributes: Attributes,
    /// The names of the attributes by their ids, for each [`Owner`].
    keys: [HashMap<String, String>; 2],
    defaults: Pairs,
    has_graph: bool,
}

/// Reads the format that the root element names, which must be the one that the caller gave, if any.
pub(super) fn parse(source: Stream, options: &ReadOptions, found: &mut Found) -> Result<Format> {
    let mut xml = Xml::new(source, options);
    let mut document = Document {
        format: found.given,
        found,
        nodes: NodeNames::new(options),
        path: Vec::new(),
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
    fn declare(&mut self, owner: Owner, id: &str, name: &str) -> Result<()> {
        self.keys[owner as usize].insert(id.to_owned(), name.to_owned());
        self.found.limits.check(Limit::Label, name.len())
    }

    /// An attribute that was never declared goes by its id.
    fn name_of(&self, owner: Owner, id: &str) -> String {
        self.keys[owner as usize].get(id).map_or(id, String::as_str).to_owned()
    }

    /// Opens the outermost graph.
    fn graph(&mut self, usual: Option<Direction>, line: u64) -> Result<Open> {
        ensure!(!self.has_graph, line, "a second graph starts here");
        self.has_graph = true;
        self.found.direction = usual;
        Ok(Open::Graph(usual))
    }

    fn edge(
        &mut self,
        element: &Element,
        direction: Option<Direction>,
        data: Pairs,
    ) -> Result<Open> {
        let from = self.found.node(element.required("source")?)?;
        let to = self.found.node(element.required("target")?)?;
        Ok(Open::Edge(Edge { ends: (from, to), direction, data }))
    }

    fn open(&mut self, element: &Element) -> Result<()> {
        let open = match (self.path.last(), self.format) {
            (None, _) => self.root(element)?,
            (Some(Open::Key(Some(name))), _) if element.name == "default" => {
                Open::Value(name.clone(), String::new())
            }
            (_, Some(Format::Gexf)) => open_gexf(self, element)?,
            _ => open_graphml(self, element)?,
        };
        self.path.push(open);
        self.found.limits.check(Limit::Depth, self.path.len())
    }

    fn root(&mut self, element: &Element) -> Result<Open> {
        let Element { name, line, .. } = element;
        let format = match name.as_str() {
            "graphml" => Format::GraphMl,
            "gexf" => Format::Gexf,
            "graph" => return Err(Error::Unsupported("Cytoscape's XGMML; export it as GraphML")),
            "Workbook" => return Err(Error::Unsupported("Excel's XML; save it as xlsx or CSV")),
            "html" => return Err(Error::Unsupported("a web page (HTML); download the raw file")),
            _ => return Err(element.error(format!("this XML is {name:?}, not GraphML or GEXF"))),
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

    fn close(&mut self, line: u64) -> Result<()> {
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
                // A weight among them replaces the edge's own, which Gephi leaves at its default.
                if values.iter().any(|(name, _)| WEIGHT.is_called(name)) {
                    edge.data.retain(|(name, _)| !WEIGHT.is_called(name));
                }
                edge.data.extend(values);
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
    fn add_edge(&mut self, Edge { ends, direction, data }: Edge, line: u64) -> Result<()> {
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

    fn finish(self, line: u64) -> Result<Format> {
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

/// The XML attributes that limit an element to a time.
const TIMES: [&str; 7] =
    ["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"];

/// What an element of GEXF stands for. Nested nodes are flattened, and a dynamic graph is read as the union
/// of its periods.
fn open_gexf(document: &mut Document, element: &Element) -> Result<Open> {
    let line = element.line;
    let declared = |name| {
        let word = element.get(name).filter(|&word| word != "mixed");
        word.map(|word| direction(name, word, line)).transpose()
    };
    let own_value = |name: &str| {
        Pairs::from_iter(element.get(name).map(|value| (name.to_owned(), value.to_owned())))
    };
    document.found.has_times |= TIMES.iter().any(|time| element.get(time).is_some());
    Ok(match (document.path.last(), element.name.as_str()) {
        (Some(Open::Root), "graph") => document.graph(declared("defaultedgetype")?, line)?,
        (Some(Open::Graph(_)), "attributes") => match element.get("class") {
            Some("node") => Open::Keys(Owner::Node),
            Some("edge") => Open::Keys(Owner::Edge),
            _ => Open::Other,
        },
        (Some(&Open::Keys(owner)), "attribute") => {
            let id = element.required("id")?;
            let name = element.get("title").unwrap_or(id);
            document.declare(owner, id, name)?;
            Open::Key((owner == Owner::Edge).then(|| name.to_owned()))
        }
        (Some(Open::Graph(_) | Open::Node(..)), "nodes" | "edges") => {
            Open::Graph(document.found.direction)
        }
        (Some(Open::Graph(_)), "node") => {
            let node = document.nodes.add(element.required("id")?, document.found, line)?;
            Open::Node(node, own_value("label"))
        }
        (Some(&Open::Graph(usual)), "edge") => {
            document.edge(element, declared("type")?.or(usual), own_value("weight"))?
        }
        (Some(Open::Node(..)), "attvalues") => Open::Values(Owner::Node, Pairs::new()),
        (Some(Open::Edge(_)), "attvalues") => Open::Values(Owner::Edge, Pairs::new()),
        (Some(&Open::Values(owner, _)), "attvalue") => {
            // Version 1.0 says `id`.
            let key = element.get("id").map_or_else(|| element.required("for"), Ok)?;
            let value = element.get("value").unwrap_or_default();
            Open::Value(document.name_of(owner, key), value.to_owned())
        }
        _ => Open::Other,
    })
}

/// What an element of GraphML stands for. Nodes are labelled by their ids, and nested graphs are flattened.
fn open_graphml(document: &mut Document, element: &Element) -> Result<Open> {
    let line = element.line;
    let declared = |name| element.get(name).map(|word| direction(name, word, line)).transpose();
    Ok(match (document.path.last(), element.name.as_str()) {
        (Some(Open::Root), "key") => {
            let id = element.required("id")?;
            let name = element.get("attr.name").unwrap_or(id);
            let is_for = |kind| element.get("for").is_none_or(|own| own == kind || own == "all");
            if is_for("node") {
                document.declare(Owner::Node, id, name)?;
            }
            if is_for("edge") {
                document.declare(Owner::Edge, id, name)?;
            }
            Open::Key(is_for("edge").then(|| name.to_owned()))
        }
        (Some(Open::Root), "graph") => document.graph(declared("edgedefault")?, line)?,
        (Some(Open::Node(..) | Open::Edge(_)), "graph") => Open::Graph(declared("edgedefault")?),
        (Some(Open::Graph(_)), "node") => {
            Open::Node(document.found.node(element.required("id")?)?, Pairs::new())
        }
        (Some(&Open::Graph(usual)), "edge") => {
            document.edge(element, declared("directed")?.or(usual), Pairs::new())?
        }
        (Some(Open::Graph(_)), "hyperedge") => return Err(element.error("a hyperedge is no arc")),
        (Some(Open::Node(..)), "data") => {
            let key = element.get("key").unwrap_or_default();
            Open::Value(document.name_of(Owner::Node, key), String::new())
        }
        (Some(Open::Edge(_)), "data") => {
            Open::Value(document.name_of(Owner::Edge, element.required("key")?), String::new())
        }
        _ => Open::Other,
    })
}
