//! The users of all sources, by label and by screen name.

use std::collections::HashMap;

use im_core::NodeId;
use im_graph::Labels;

#[derive(Default)]
pub(super) struct Directory {
    pub(super) labels: Labels,
    names: HashMap<NodeId, String>,
    /// By name in lower case. A name that several users have had finds none.
    ids: HashMap<String, Option<NodeId>>,
}

impl Directory {
    pub(super) fn add_name(&mut self, user: NodeId, name: String) {
        let known = self.ids.entry(plain(&name)).or_insert(Some(user));
        known.take_if(|other| *other != user);
        self.names.entry(user).or_insert(name);
    }

    pub(super) fn label(&self, user: NodeId) -> &str {
        self.labels.get(user).unwrap_or_default()
    }

    pub(super) fn name(&self, user: NodeId) -> Option<&str> {
        self.names.get(&user).map(String::as_str)
    }

    /// The user with this screen name, unless it is somebody's label.
    pub(super) fn named(&self, text: &str) -> Option<NodeId> {
        let is_label = self.labels.find(text).is_some();
        self.ids.get(&plain(text)).copied().flatten().filter(|_| !is_label)
    }

    /// The label that `text` stands for.
    pub(super) fn resolve<'a>(&'a self, text: &'a str) -> &'a str {
        self.named(text).map_or(text, |user| self.label(user))
    }
}

fn plain(name: &str) -> String {
    name.trim_start_matches('@').to_lowercase()
}
