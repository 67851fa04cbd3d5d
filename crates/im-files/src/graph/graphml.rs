//! GraphML. Nodes are labelled by their ids, and nested graphs are flattened.

use super::attributes::{Pairs, direction};
use super::xml::Element;
use super::xml_graph::{Document, Open, Owner};
use crate::Error;

/// What an element below the root stands for.
pub(super) fn open(document: &mut Document, element: &Element) -> Result<Open, Error> {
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
        (Some(Open::Graph(_)), "hyperedge") => {
            return Err(Error::malformed(line, "a hyperedge is no arc"));
        }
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
