//! Which of a node's named attributes is its label.

use std::collections::BTreeMap;

use im_graph::{Labels, NodeId};

use super::Found;
use crate::error::{Error, Result, ensure};
use crate::table::{Column, Field, Limit, ReadOptions, is_same_name};

pub(super) const LABEL: Column = Column::only_by_name("label");

/// Attributes that are offered as labels, with the likeliest first.
const OFFERED: [&str; 5] = ["name", "label", "screen_name", "username", "title"];

/// Nodes go by their ids while a file is read, and get their labels at its end.
#[derive(Default)]
pub(super) struct NodeNames {
    asked: Option<Field>,
    /// Whether any node has the attribute that was asked for.
    is_asked_found: bool,
    /// Each id's name, which is empty if it has none; `None` until its node is declared.
    pub(super) names: Vec<Option<String>>,
    /// The values of the other attributes that could be labels, by their place in [`OFFERED`].
    others: BTreeMap<usize, Vec<Option<String>>>,
}

impl NodeNames {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { asked: options.field_of(LABEL).cloned(), ..Self::default() }
    }

    fn is_declared(&self, node: NodeId) -> bool {
        self.names.get(node as usize).is_some_and(Option::is_some)
    }

    /// Adds a node whose `id` no other may have.
    pub(super) fn add(&mut self, id: &str, found: &mut Found, line: u64) -> Result<NodeId> {
        let node = found.node(id)?;
        ensure!(!self.is_declared(node), line, "two nodes have the id {id:?}");
        set(&mut self.names, node, "");
        Ok(node)
    }

    /// Names a node by the attribute that was asked for, or else by the first of `usual` that it has.
    pub(super) fn name(&mut self, node: NodeId, pairs: &[(String, String)], usual: &[&str]) {
        let value_of = |name: &str| {
            let pair = pairs.iter().find(|(key, _)| is_same_name(key, name));
            pair.map(|(_, value)| value.as_str()).filter(|value| !value.is_empty())
        };
        let name = match &self.asked {
            Some(Field::Named(asked)) => value_of(asked),
            Some(_) => None,
            None => usual.iter().find_map(|name| value_of(name)),
        };
        self.is_asked_found |= name.is_some();
        set(&mut self.names, node, name.unwrap_or_default());
        for (place, attribute) in OFFERED.iter().enumerate() {
            let is_other = self.asked.is_none() && usual.first() != Some(attribute);
            if is_other && let Some(value) = value_of(attribute) {
                set(self.others.entry(place).or_default(), node, value);
            }
        }
    }

    /// Refuses an edge whose end was never declared as a node.
    pub(super) fn check_ends(&self, found: &Found, line: u64) -> Result<()> {
        let mut ids = (0..).zip(found.edges.labels.iter());
        let unknown = ids.find(|&(node, _)| !self.is_declared(node));
        unknown.map_or(Ok(()), |(_, id)| Err(unknown_end(id, line)))
    }

    /// Labels the nodes by their names in place of their ids, unless two would get the same.
    pub(super) fn finish(self, found: &mut Found) -> Result<()> {
        let refuse = |problem| Err(Error::Column { line: 1, problem });
        match &self.asked {
            Some(Field::Named(name)) if !self.is_asked_found && !is_same_name(name, "id") => {
                return refuse(format!("no node has an attribute {name:?}"));
            }
            Some(Field::At(_)) => return refuse("attributes have names, and no positions".into()),
            _ => {}
        }
        let mut names = self.names.iter().flatten();
        names.try_for_each(|name| found.limits.check(Limit::Label, name.len()))?;

        let ids = &found.edges.labels;
        let labels = match labels(&self.names, ids) {
            Err(im_graph::Error::RepeatedLabel(name)) if self.asked.is_some() => {
                return refuse(format!("several nodes would be labelled {name:?}"));
            }
            Err(im_graph::Error::RepeatedLabel(name)) => {
                let note = format!("nodes go by their ids, since several are called {name:?}");
                found.notes.push(note);
                ids.clone()
            }
            other => other?,
        };
        let is_alternative = |names| self::labels(names, ids).is_ok_and(|other| other != labels);
        let offer = self.others.iter().find(|(_, names)| is_alternative(names));
        found.label_attribute = offer.map(|(&place, _)| OFFERED[place]);
        found.edges.labels = labels;
        Ok(())
    }
}

pub(super) fn unknown_end(id: &str, line: u64) -> Error {
    Error::malformed(line, format!("an edge ends at {id:?}, which is the id of no node"))
}

fn set(names: &mut Vec<Option<String>>, node: NodeId, name: &str) {
    names.resize(names.len().max(node as usize + 1), None);
    names[node as usize] = Some(name.to_owned());
}

/// Each node's name, or its id if it has none.
fn labels(names: &[Option<String>], ids: &Labels) -> Result<Labels, im_graph::Error> {
    let name =
        |node: usize| names.get(node).and_then(Option::as_deref).filter(|name| !name.is_empty());
    Labels::distinct(ids.iter().enumerate().map(|(node, id)| name(node).unwrap_or(id)))
}
