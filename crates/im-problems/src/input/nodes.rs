//! Nodes, and numbers for nodes, by their labels.

use im_core::{NodeId, Number, check};
use im_files::say;
use im_files::table::{Column, Row};
use im_graph::{Graph, Labels, Lookalikes};

use super::{Data, Input, Reading};
use crate::Error;
use crate::error::ensure;
use crate::options::{Kind, Value};

pub(crate) const NODE: Column =
    Column::label("node").or(&["seed", "seeds", "nodes", "label", "id", "name", "user", "vertex"]);
/// The same, in a list of sources, rivals or blocked nodes.
const NODE_IN_ROLE: Column = Column::label("node").or(&[
    "seed", "seeds", "nodes", "label", "id", "name", "user", "vertex", "source", "sources",
    "rival", "rivals", "blocked",
]);
const COST: Column = Column::required("cost").or(&["price"]);
pub(crate) const VALUE: Column = Column::required("value").or(&["worth", "benefit", "weight"]);

pub(crate) type NodeList = Input<Vec<String>>;
pub(crate) type NodeNumbers = Input<Vec<(String, f64)>>;

impl Data for Vec<String> {
    const KIND: Kind = Kind::Nodes;

    fn of(value: &Value) -> Option<Self> {
        if let Value::Texts(labels) = value { Some(labels.clone()) } else { None }
    }
}

impl Data for Vec<(String, f64)> {
    const KEY: Option<&str> = Some("node");
}

pub(crate) fn list(labels: impl IntoIterator<Item: ToString>) -> NodeList {
    Input::Memory(labels.into_iter().map(|label| label.to_string()).collect())
}

/// A label and a number, owned or borrowed.
pub trait Pair {
    /// The label as text, and the number.
    fn to_pair(&self) -> (String, f64);
}

impl<L: ToString, N: Number> Pair for (L, N) {
    fn to_pair(&self) -> (String, f64) {
        (self.0.to_string(), self.1.to_f64())
    }
}

impl<P: Pair> Pair for &P {
    fn to_pair(&self) -> (String, f64) {
        (*self).to_pair()
    }
}

pub(crate) fn pairs(pairs: impl IntoIterator<Item: Pair>) -> Vec<(String, f64)> {
    pairs.into_iter().map(|pair| pair.to_pair()).collect()
}

impl Reading {
    /// The id of a label that was given to `option`. `kind` is what it stands for, such as "node".
    pub(crate) fn id(
        &self,
        labels: &Labels,
        option: &str,
        kind: &str,
        label: &str,
    ) -> Result<NodeId, Error> {
        let hint = match (labels.resolve(label, self.files.lookalikes), &self.label_advice) {
            (Ok(Some(id)), _) => return Ok(id),
            (Err(im_graph::Error::Lookalikes([other, _])), _) => {
                say!(", though {other:?} is (see {lookalikes})"; lookalikes)
            }
            (_, Some(advice)) => say!("; pass {advice}"; advice: advice),
            (_, None) => "".into(),
        };
        let problem = say!(": no {kind} is labelled {label:?}{hint}"; hint: hint);
        Err(Error::Option { option: option.to_owned(), problem })
    }

    /// The ids of distinct labels that were given to `option`.
    pub(crate) fn ids(
        &self,
        labels: &Labels,
        option: &str,
        given: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<NodeId>, Error> {
        let ids = given.into_iter().map(|label| self.id(labels, option, "node", label.as_ref()));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        let distinct = Labels::distinct(ids.iter().filter_map(|&id| labels.get(id)));
        distinct.map(|_| ids).map_err(|error| Error::invalid(option, error))
    }

    /// After a log has merged its lookalikes, later lists and tables may use any of their spellings.
    pub(crate) fn merge_lookalikes(&mut self) {
        if self.files.lookalikes == Lookalikes::Ask {
            self.files.lookalikes = Lookalikes::Merge;
        }
    }

    /// An entry that is no label is split at its commas.
    pub(crate) fn nodes(
        &mut self,
        graph: &Graph,
        option: &str,
        input: &NodeList,
    ) -> Result<Vec<NodeId>, Error> {
        let nodes = match input {
            Input::Source(source) => {
                let mut is_listed = vec![false; graph.node_count()];
                let has_role = matches!(option, "sources" | "rivals" | "blocked");
                let column = if has_role { NODE_IN_ROLE } else { NODE };
                let node = |row: &Row| {
                    row.distinct_node(column, graph.labels(), "the network", &mut is_listed)
                };
                // A header alone is what `block` writes when it buys nothing.
                self.some_rows(
                    source,
                    &[column],
                    graph.labels(),
                    usize::from(option != "blocked"),
                    node,
                )
            }
            Input::Memory(entries) => {
                let labels =
                    entries.iter().flat_map(|entry| match graph.labels().find_in_any_form(entry) {
                        Some(_) => vec![entry.as_str()],
                        None => entry.split(',').map(str::trim).collect(),
                    });
                self.ids(graph.labels(), option, labels)
            }
        }?;
        self.record(nodes.iter().copied().map(f64::from));
        Ok(nodes)
    }

    pub(crate) fn optional_nodes(
        &mut self,
        graph: &Graph,
        option: &str,
        input: &Option<NodeList>,
    ) -> Result<Option<Vec<NodeId>>, Error> {
        input.as_ref().map(|input| self.nodes(graph, option, input)).transpose()
    }

    /// Each node's cost, if there are costs. Nodes without one leave the `candidates`.
    pub(crate) fn costs(
        &mut self,
        graph: &Graph,
        input: &Option<NodeNumbers>,
        candidates: &mut Option<Vec<NodeId>>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(input) = input else { return Ok(None) };
        let known = self.numbers(graph, "costs", input, COST, "cannot be bought")?;
        if known.contains(&None) {
            let allowed = candidates.get_or_insert_with(|| graph.nodes().collect());
            allowed.retain(|&node| known[node as usize].is_some());
            let refusal = format!("no candidate has a cost in {}", input.name("the list"));
            ensure(!allowed.is_empty(), refusal)?;
        }
        Ok(Some(known.into_iter().map(Option::unwrap_or_default).collect()))
    }

    /// Each node's number of 0 or more. `fate` says what becomes of those without one.
    pub(crate) fn numbers(
        &mut self,
        graph: &Graph,
        option: &str,
        input: &NodeNumbers,
        column: Column,
        fate: &str,
    ) -> Result<Vec<Option<f64>>, Error> {
        let mut numbers = vec![None; graph.node_count()];
        match input {
            Input::Source(source) => {
                let mut is_listed = vec![false; graph.node_count()];
                self.rows(source, &[NODE, column], graph.labels(), |row| {
                    let node =
                        row.distinct_node(NODE, graph.labels(), "the network", &mut is_listed)?;
                    row.text(column)?;
                    numbers[node as usize] = row.checked(column, check::non_negative)?;
                    Ok(())
                })?;
            }
            Input::Memory(pairs) => {
                let nodes = self.ids(graph.labels(), option, pairs.iter().map(|pair| &pair.0))?;
                for (node, (label, number)) in nodes.into_iter().zip(pairs) {
                    check::non_negative(&format!("{option}[{label:?}]"), *number)?;
                    numbers[node as usize] = Some(*number);
                }
            }
        }
        self.record(numbers.iter().map(|number| number.unwrap_or(-1.0)));
        let missing = numbers.iter().filter(|number| number.is_none()).count();
        if missing > 0 {
            self.assume(format!(
                "the {missing} nodes that {} leaves out {fate}",
                input.name("the list")
            ));
        }
        Ok(numbers)
    }
}
