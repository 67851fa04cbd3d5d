//! GEXF, the format of Gephi. Nested nodes are flattened, and a dynamic graph is read as the union
//! of all its periods.

use super::attributes::{Pairs, direction};
use super::columns::WEIGHT;
use super::xml::Element;
use super::xml_graph::{Document, Edge, Open, Owner};
use crate::Error;

/// The XML attributes that limit an element to a time.
const TIMES: [&str; 7] =
    ["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"];

/// What an element below the root stands for.
pub(super) fn open(document: &mut Document, element: &Element) -> Result<Open, Error> {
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

/// A weight among the `values` replaces the edge's own, which Gephi leaves at its default.
pub(super) fn add_values(edge: &mut Edge, values: Pairs) {
    if values.iter().any(|(name, _)| WEIGHT.is_called(name)) {
        edge.data.retain(|(name, _)| !WEIGHT.is_called(name));
    }
    edge.data.extend(values);
}
