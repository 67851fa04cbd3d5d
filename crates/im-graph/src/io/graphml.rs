//! GraphML. Nodes are labelled by their ids, and nested graphs are flattened.

use std::collections::HashMap;

use im_table::text::Source;
use im_table::{Limit, ReadOptions};

use super::attributes::Attributes;
use super::found::Found;
use super::xml::{Element, Piece, Xml};
use crate::{Direction, Error, NodeId};

/// No more of a value is kept, since only numbers matter.
const LONGEST_VALUE: usize = 400;
/// So many default values are looked through for each edge.
const MOST_DEFAULTS: usize = 64;

/// An element that is open.
enum Open {
    Root,
    /// The name of a key that edges can have.
    Key(Option<String>),
    Graph(Option<Direction>),
    Node,
    Edge {
        ends: [NodeId; 2],
        direction: Option<Direction>,
        data: Vec<(String, String)>,
    },
    /// An attribute's name, and its text so far.
    Value(String, String),
    Other,
}

struct Document<'f> {
    found: &'f mut Found,
    attributes: Attributes,
    path: Vec<Open>,
    names: HashMap<String, String>,
    defaults: Vec<(String, String)>,
    has_graph: bool,
    line: u64,
}

pub(super) fn parse(source: Source, options: &ReadOptions, found: &mut Found) -> Result<(), Error> {
    let (mut xml, attributes) = (Xml::new(source, options.limits), Attributes::new(options));
    let (path, names, defaults) = Default::default();
    let mut document =
        Document { found, attributes, path, names, defaults, has_graph: false, line: 0 };
    while let Some(piece) = xml.next()? {
        document.line = xml.line();
        match (piece, document.path.last_mut()) {
            (Piece::Start(element), _) => {
                let open = document.open(&element)?;
                document.path.push(open);
                options.limits.check(Limit::Depth, document.path.len())?;
            }
            (Piece::End, _) => document.close()?,
            (Piece::Text(text), Some(Open::Value(_, value))) if value.len() < LONGEST_VALUE => {
                value.push_str(&text);
            }
            (Piece::Text(_), _) => {}
        }
    }
    if !document.path.is_empty() {
        return Err(Error::malformed(xml.line(), "the file ends inside an element"));
    }
    document.found.notes.extend(xml.note());
    document.attributes.finish(document.found)
}

impl Document<'_> {
    fn open(&mut self, element: &Element) -> Result<Open, Error> {
        let line = self.line;
        let required = |name| {
            let value = element.get(name).filter(|value| !value.is_empty());
            value.ok_or_else(|| {
                Error::malformed(line, format!("the {} has no {name}", element.name))
            })
        };
        Ok(match (self.path.last(), element.name.as_str()) {
            (None, "graphml") => Open::Root,
            (None, name) => {
                return Err(Error::malformed(line, format!("this XML is {name:?}, not GraphML")));
            }
            (Some(Open::Root), "key") => {
                let id = required("id")?;
                let name = element.get("attr.name").unwrap_or(id).to_owned();
                self.found.limits.check(Limit::Label, name.len())?;
                let is_for_edges = matches!(element.get("for"), None | Some("edge" | "all"));
                self.names.extend(is_for_edges.then(|| (id.to_owned(), name.clone())));
                Open::Key(is_for_edges.then_some(name))
            }
            (Some(Open::Key(Some(name))), "default") => Open::Value(name.clone(), String::new()),
            (Some(Open::Root), "graph") if self.has_graph => {
                return Err(Error::malformed(line, "a second graph starts here"));
            }
            (Some(Open::Root | Open::Node | Open::Edge { .. }), "graph") => {
                let direction =
                    direction(element, "edgedefault", ["directed", "undirected"], line)?;
                if !std::mem::replace(&mut self.has_graph, true) {
                    self.found.direction = direction;
                }
                Open::Graph(direction)
            }
            (Some(Open::Graph(_)), "node") => {
                self.found.node(required("id")?).map(|_| Open::Node)?
            }
            (Some(&Open::Graph(usual)), "edge") => Open::Edge {
                ends: [
                    self.found.node(required("source")?)?,
                    self.found.node(required("target")?)?,
                ],
                direction: direction(element, "directed", ["true", "false"], line)?.or(usual),
                data: Vec::new(),
            },
            (Some(Open::Graph(_)), "hyperedge") => {
                return Err(Error::malformed(line, "a hyperedge is no arc"));
            }
            (Some(Open::Edge { .. }), "data") => {
                let key = required("key")?;
                Open::Value(
                    self.names.get(key).map_or(key, String::as_str).to_owned(),
                    String::new(),
                )
            }
            _ => Open::Other,
        })
    }

    fn close(&mut self) -> Result<(), Error> {
        match (self.path.pop(), self.path.last_mut()) {
            (Some(Open::Value(name, value)), Some(Open::Edge { data, .. })) => {
                data.push((name, value));
            }
            (Some(Open::Value(name, value)), _) if self.defaults.len() < MOST_DEFAULTS => {
                self.defaults.retain(|(other, _)| *other != name);
                self.defaults.push((name, value));
            }
            (Some(Open::Edge { ends: [from, to], direction, data }), _) => {
                let unset = self
                    .defaults
                    .iter()
                    .filter(|(name, _)| data.iter().all(|(own, _)| own != name));
                let pairs: Vec<_> =
                    data.iter().chain(unset).map(|(name, value)| (name, value)).collect();
                let weight = self.attributes.weight(&pairs, self.found, self.line)?;
                self.found.edge(from, to, weight)?;
                if let Some(own) = direction.filter(|&own| Some(own) != self.found.direction) {
                    self.found.direct_last(own);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// `words` are the attribute's values for directed and for undirected.
fn direction(
    element: &Element,
    name: &str,
    words: [&str; 2],
    line: u64,
) -> Result<Option<Direction>, Error> {
    match element.get(name).map(|value| value.trim().to_lowercase()) {
        None => Ok(None),
        Some(value) if value == words[0] || value == "1" => Ok(Some(Direction::Directed)),
        Some(value) if value == words[1] || value == "0" => Ok(Some(Direction::Undirected)),
        Some(value) => {
            Err(Error::malformed(line, format!("{name} is {value:?}, not {}", words.join(" or "))))
        }
    }
}
