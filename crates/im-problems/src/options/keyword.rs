//! An option as the fronts see it.

use std::sync::Arc;

use im_core::SetObjective;
use im_files::{Front, Message, Source};
use im_graph::Graph;

/// The description of one option.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Keyword {
    /// Its name, with underscores.
    pub name: &'static str,
    /// The heading of its part of the help.
    pub section: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// Its value if it is not given, unless the help explains that.
    pub default: Option<String>,
    /// Its place among the arguments that need no name. The command line has only the first.
    pub position: Option<usize>,
    /// For a table with a row for each label, the heading of the labels.
    pub key: Option<&'static str>,
    pub(crate) help: &'static str,
    /// Whether it must be given, or else an option that stands in its place.
    pub(crate) is_required: bool,
    /// The options that it replaces, and so excludes.
    pub(crate) instead_of: &'static [&'static str],
    /// Other options that it cannot be used with.
    pub(crate) excludes: &'static [&'static str],
    /// The options that must be given with it.
    pub(crate) needs: &'static [&'static str],
}

/// What an option takes, and the [`Value`] that carries it.
#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    /// A flag.
    Switch,
    /// The text of a whole number of 0 or more.
    Integer,
    /// The text of a number.
    Number,
    /// Texts of numbers, which may have commas between them.
    Numbers,
    /// The text of a number of seconds.
    Seconds,
    /// A text of this form, such as `SCHEME`.
    Text(&'static str),
    /// Any number of texts of this form.
    Texts(&'static str),
    /// One of these names, each with its meaning.
    Choice(Vec<(&'static str, &'static str)>),
    /// Some of these names, which may have commas between them.
    Choices(Vec<(&'static str, &'static str)>),
    /// One of these names, or an objective.
    Model(Vec<(&'static str, &'static str)>),
    /// The label of a node.
    Node,
    /// Labels of nodes.
    Nodes,
    /// The source of a table.
    Table,
    /// A graph, or its source.
    Network,
    /// A flag for the first file, or texts that name files.
    ForFile,
    /// The source of a file to write.
    Output,
    /// The same, or a flag to compute what would be written.
    Picture,
    /// Samples that a program keeps between calls. The command line has no such option.
    Samples,
}

/// What a front gives to an option.
#[derive(Clone)]
pub enum Value {
    /// On or off.
    Flag(bool),
    /// One text, or several.
    Texts(Vec<String>),
    /// A file, or data that has yet to be read.
    Source(Source),
    /// A finished graph.
    Graph(Graph),
    /// A model of the caller's own.
    Objective(Arc<MakeObjective>),
    /// Samples that the caller keeps.
    #[cfg(feature = "seeds")]
    Samples(crate::SeedSamples),
}

/// Builds an objective on the graph that a problem has read.
pub(crate) type MakeObjective = dyn Fn(&Graph) -> Box<dyn SetObjective + Send> + Send + Sync;

impl Kind {
    /// The variant's name in lower case, or for a single text its form.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Switch => "switch",
            Self::Integer => "integer",
            Self::Number => "number",
            Self::Numbers => "numbers",
            Self::Seconds => "seconds",
            Self::Text(form) => form,
            Self::Texts(_) => "texts",
            Self::Choice(_) => "choice",
            Self::Choices(_) => "choices",
            Self::Model(_) => "model",
            Self::Node => "node",
            Self::Nodes => "nodes",
            Self::Table => "table",
            Self::Network => "network",
            Self::ForFile => "for_file",
            Self::Output => "output",
            Self::Picture => "picture",
            Self::Samples => "samples",
        }
    }

    /// The names that it takes, with their meanings, if it is a choice.
    pub fn choices(&self) -> &[(&'static str, &'static str)] {
        if let Self::Choice(names) | Self::Choices(names) | Self::Model(names) = self {
            names
        } else {
            &[]
        }
    }
}

impl Keyword {
    pub(crate) fn new(
        name: &'static str,
        section: &'static str,
        kind: Kind,
        help: &'static str,
    ) -> Self {
        Self {
            name,
            section,
            kind,
            help,
            default: None,
            position: None,
            key: None,
            is_required: false,
            instead_of: &[],
            excludes: &[],
            needs: &[],
        }
    }

    /// The option that reads a list of nodes from a table. Other data has one option for both.
    pub(crate) fn file(
        &self,
        name: &'static str,
        instead_of: &'static [&'static str],
    ) -> Option<Self> {
        let help = "The same, from a table with a label in each row.";
        (self.kind == Kind::Nodes)
            .then(|| Self { instead_of, ..Self::new(name, self.section, Kind::Table, help) })
    }

    /// The time limit, and the limit on `work`.
    pub(crate) fn limits(work: &'static str, help: &'static str) -> [Self; 2] {
        let time = "Ends the work after so many seconds, with its best answer so far.";
        [
            Self::new("time_limit", "Run", Kind::Seconds, time),
            Self::new(work, "Run", Kind::Integer, help),
        ]
    }

    /// Its help on one line, with its default. `all` are the question's options, which the help may name.
    pub fn help(&self, all: &[Self], front: Front) -> String {
        let spell = |(at, piece): (usize, &str)| match all
            .iter()
            .find(|other| at % 2 == 1 && other.name == piece)
        {
            Some(other) => other.mention().spelt(front).to_owned(),
            None => piece.to_owned(),
        };
        let help: String = self.help.trim().split('`').enumerate().map(spell).collect();
        match &self.default {
            Some(default) if self.kind != Kind::Switch => {
                format!("{help} The default is {default}.")
            }
            _ if self.is_required
                && self.position != Some(0)
                && !all.iter().any(|other| other.instead_of.contains(&self.name)) =>
            {
                format!("{help} It is required.")
            }
            _ => help,
        }
    }

    /// Its name in a message.
    pub(crate) fn mention(&self) -> Message {
        Message::new(|front| match (front, self.position) {
            (Front::CommandLine, Some(0)) => self.name.to_uppercase(),
            _ => front.spell(self.name, &[]),
        })
    }
}
