//! Node-link JSON, as NetworkX, D3 and graphology write it: `nodes`, and `links` or `edges`.

use im_graph::{Direction, Labels, NodeId};

use super::attributes::{Attributes, Pairs, direction, take};
use super::columns::{SOURCE, TARGET};
use super::json::{Json, Value, object, tuple};
use super::node_names::{NodeNames, unknown_end};
use super::{Format, Found};
use crate::error::{Error, Result, ensure, refuse_if};
use crate::table::{Column, Limit, ReadOptions, as_integer};
use crate::text::Stream;

/// Other kinds of JSON, by a key that they have in place of the edges.
const OTHER_KINDS: [(&str, &str); 7] = [
    ("adjacency", "NetworkX's adjacency JSON; write it with node_link_data"),
    ("elements", "Cytoscape JSON; export it as GraphML"),
    ("children", "a tree in JSON; write it as nodes and links"),
    ("columns", "a pandas table in JSON; save it as CSV"),
    ("features", "GeoJSON; write it as nodes and links"),
    ("graphs", "in the JSON Graph Format; write it as nodes and links"),
    ("graph", "in the JSON Graph Format; write it as nodes and links"),
];

struct Document<'f> {
    json: Json,
    found: &'f mut Found,
    attributes: Attributes,
    nodes: NodeNames,
    /// The ends of the edges as written. Only the list of nodes shows whether they are ids or positions.
    ends: Labels,
    has_ids: bool,
    has_edges: bool,
}

pub(super) fn parse(source: Stream, options: &ReadOptions, found: &mut Found) -> Result<Format> {
    let mut document = Document {
        json: Json::new(source, options.limits)?,
        found,
        attributes: Attributes::new(options),
        nodes: NodeNames::new(options),
        ends: Labels::default(),
        has_ids: false,
        has_edges: false,
    };
    let mut keys = Vec::new();
    match document.json.member()?.ok_or(Error::Empty)?.1 {
        Value::Object => keys = document.read_graph()?,
        Value::List => document.read_edges(false)?,
        _ => return Err(document.json.error("expected a JSON object or list")),
    }
    refuse_if(!document.json.is_at_end()?, "JSON Lines, or several JSON values; save it as CSV")?;
    for (key, kind) in OTHER_KINDS {
        refuse_if(!document.has_edges && keys.iter().any(|own| own == key), kind)?;
    }
    refuse_if(!document.has_edges, "JSON without a list of \"links\" or \"edges\"")?;
    document.finish().map(|()| Format::Json)
}

impl Document<'_> {
    /// Returns the keys that it has skipped.
    fn read_graph(&mut self) -> Result<Vec<String>> {
        let mut skipped = Vec::new();
        while let Some((key, value)) = self.json.member()? {
            match (key.to_lowercase().as_str(), value) {
                ("nodes" | "vertices", Value::List) => self.read_nodes()?,
                ("links" | "edges", Value::List) => self.read_edges(true)?,
                ("directed", Value::Text(word)) => {
                    self.found.direction = Some(direction(&key, &word, self.json.line)?);
                }
                // graphology's edges are directed unless they or the options say otherwise.
                ("options", Value::Object) => {
                    let kind = take(&mut object(&mut self.json)?, "type").unwrap_or_default();
                    let declared = direction("type", &kind.replace("mixed", "directed"), 0);
                    self.found.direction = declared.ok().or(self.found.direction);
                }
                ("nodes", Value::Object) => {
                    return Err(self.json.error("the nodes of this JSON are no list"));
                }
                (_, value) => {
                    self.json.walk(&value, |_, _| {})?;
                    skipped.push(key);
                }
            }
        }
        Ok(skipped)
    }

    fn read_nodes(&mut self) -> Result<()> {
        while let Some((_, value)) = self.json.member()? {
            let mut pairs = match value {
                Value::Object => object(&mut self.json)?,
                Value::Text(id) => vec![("id".to_owned(), id)],
                _ => return Err(self.json.error("a node of this JSON is no object and no id")),
            };
            let id = take(&mut pairs, "id").or_else(|| take(&mut pairs, "key"));
            let position = self.found.edges.labels.len();
            let is_alike = position == 0 || id.is_some() == self.has_ids;
            ensure!(is_alike, self.json.line, "some nodes have an id, and others have none");
            self.has_ids = id.is_some();
            let id = id.unwrap_or_else(|| position.to_string());
            ensure!(!id.is_empty(), self.json.line, "the id of a node is empty");
            let node = self.nodes.add(&id, self.found, self.json.line)?;
            self.nodes.name(node, &pairs, if self.has_ids { &[] } else { &["name", "label"] });
        }
        Ok(())
    }

    /// Unless the list `is_named` by a key for edges, lists within it are refused, since they could be a matrix.
    fn read_edges(&mut self, is_named: bool) -> Result<()> {
        let is_first = self.found.edges.pairs.is_empty();
        ensure!(is_first, self.json.line, "a second list of edges starts here");
        self.has_edges = true;
        while let Some((_, value)) = self.json.member()? {
            let mut pairs = match value {
                Value::Object => object(&mut self.json)?,
                Value::List => {
                    refuse_if(!is_named, "a matrix or list of lists in JSON; save it as CSV")?;
                    tuple(&mut self.json)?
                }
                _ => return Err(self.json.error("an edge of this JSON is no object and no list")),
            };
            let ends = (self.end(&mut pairs, SOURCE)?, self.end(&mut pairs, TARGET)?);
            let line = self.json.line;
            let own = match take(&mut pairs, "undirected").as_deref() {
                Some("true") => Some(Ok(Direction::Undirected)),
                _ => take(&mut pairs, "directed").map(|word| direction("directed", &word, line)),
            };
            let weight = self.attributes.weight(&pairs, self.found, line)?;
            self.found.edge(ends, weight, own.transpose()?)?;
        }
        Ok(())
    }

    fn end(&mut self, pairs: &mut Pairs, column: Column) -> Result<NodeId> {
        let is_cx = pairs.iter().any(|(key, _)| key == "numberVerification" || key == "CXVersion");
        refuse_if(is_cx, "Cytoscape's CX JSON; export it as GraphML")?;
        let end = take(pairs, column.name).or_else(|| {
            let at = pairs.iter().position(|(key, _)| column.answers_to(key))?;
            Some(pairs.remove(at).1)
        });
        let missing = || self.json.error(format!("an edge of this JSON has no {}", column.name));
        let end = end.filter(|end| !end.is_empty()).ok_or_else(missing)?;
        self.found.limits.check(Limit::Label, end.len())?;
        Ok(self.ends.intern(&end)?)
    }

    fn finish(self) -> Result<()> {
        let Self { json, found, attributes, nodes, ends, has_ids, .. } = self;
        attributes.finish(found, 1)?;
        if found.edges.labels.is_empty() {
            found.has_free_spelling = true;
            ends.iter().try_for_each(|end| found.node(end).map(drop))?;
            return nodes.finish(found);
        }
        let ids = found.edges.labels.clone();
        nodes.finish(found)?;

        // Beside ids that are numbers, an end that is none of them is a mistake and no position.
        let is_number = |text| as_integer(text).is_some();
        let is_positional = ends.iter().all(is_number) && !(has_ids && ids.iter().any(is_number));
        let node_of = |end: &str| match as_integer(end) {
            Some(at) if is_positional => (at < ids.len() as u64).then_some(at as NodeId),
            _ if has_ids => ids.find(end),
            _ => found.edges.labels.find(end),
        };
        let nodes = ends.iter().map(|end| node_of(end).ok_or_else(|| unknown_end(end, json.line)));
        let nodes = nodes.collect::<Result<Vec<NodeId>>>()?;
        for (from, to) in &mut found.edges.pairs {
            (*from, *to) = (nodes[*from as usize], nodes[*to as usize]);
        }
        if is_positional && !ends.is_empty() {
            found.notes.push("links name nodes by their positions, counted from 0".to_owned());
        }
        Ok(())
    }
}
