//! Where each content type's impressions come from.

use std::path::Path;

use im_files::table::{Column, Row};
use im_files::{RetweetLog, Source};
use im_graph::{Graph, Labels};

use super::users::User;
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::{Error, Input};

const PLATFORM: Column = Column::label("platform");
const KIND: Column = Column::required("kind").or(&["type"]);
const FILE: Column = Column::required("file").or(&["path"]);
const USERS: Column = Column::optional("users");
const CONTENT: Column = Column::optional("content").or(&["content type"]);
const PLATFORM_WEIGHT: Column = Column::optional("platform weight").or(&["sigma"]);
const CONTENT_WEIGHT: Column = Column::optional("content weight").or(&["zeta"]);

/// One content type on one platform: a row of the table of platforms.
#[derive(Debug, Clone)]
#[must_use]
pub struct CampaignSource {
    pub(super) data: Data,
    pub(super) platform: String,
    pub(super) content: String,
    pub(super) users: Option<Input<Vec<User>>>,
    pub(super) platform_weight: Option<f64>,
    pub(super) content_weight: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Data {
    Graph(Input<Graph>),
    Direct(Input<Graph>),
    Log(Box<Input<RetweetLog>>),
    Impressions(Input<Graph>),
}

impl Data {
    pub(super) fn source(&self) -> Option<&Source> {
        match self {
            Self::Graph(graph) | Self::Direct(graph) | Self::Impressions(graph) => graph.source(),
            Self::Log(log) => log.source(),
        }
    }
}

impl CampaignSource {
    /// A graph in which `u -> v` means that `v` follows `u`, under the newsfeed model.
    pub fn graph(followers: impl Into<Input<Graph>>) -> Self {
        Self::new(Data::Graph(followers.into()))
    }

    /// The same on a platform without reposts.
    #[doc(alias("no_reposts", "no-reposts"))]
    pub fn direct(followers: impl Into<Input<Graph>>) -> Self {
        Self::new(Data::Direct(followers.into()))
    }

    /// A log of tweets and retweets, which gives the graph and the rates.
    pub fn log(log: impl Into<Input<RetweetLog>>) -> Self {
        Self::new(Data::Log(Box::new(log.into())))
    }

    /// Measured impressions: arcs from origin to viewer, weighted by their share of the feed.
    pub fn impressions(shares: impl Into<Input<Graph>>) -> Self {
        Self::new(Data::Impressions(shares.into()))
    }

    /// Names the platform and the content type. Sources of one platform share its feeds.
    pub fn named(self, platform: &str, content: &str) -> Self {
        Self { platform: platform.to_owned(), content: content.to_owned(), ..self }
    }

    /// The users who differ from the defaults.
    pub fn users(self, users: impl IntoIterator<Item = User>) -> Self {
        Self { users: Some(Input::Memory(users.into_iter().collect())), ..self }
    }

    /// The same, from a table with a column for each setter of [`User`].
    pub fn users_file(self, source: impl Into<Source>) -> Self {
        Self { users: Some(Input::Source(source.into()).named("users")), ..self }
    }

    /// How much the platform counts (σ). The default is 1.
    pub fn platform_weight(self, weight: impl Into<Option<f64>>) -> Self {
        Self { platform_weight: weight.into(), ..self }
    }

    /// How much the content type counts (ζ). The default is 1 over the platform's number of types.
    pub fn content_weight(self, weight: impl Into<Option<f64>>) -> Self {
        Self { content_weight: weight.into(), ..self }
    }

    fn new(data: Data) -> Self {
        let (platform, content, users, platform_weight, content_weight) = Default::default();
        Self { data, platform, content, users, platform_weight, content_weight }
    }

    /// The sources, with those of one platform side by side.
    pub(super) fn read_all(
        input: &Input<Vec<Self>>,
        reading: &mut Reading,
    ) -> Result<Vec<Self>, Error> {
        let mut all = Vec::new();
        match input {
            Input::Source(source) => {
                let columns =
                    [PLATFORM, KIND, FILE, USERS, CONTENT, PLATFORM_WEIGHT, CONTENT_WEIGHT];
                let folder = source.path().and_then(Path::parent).unwrap_or(Path::new(""));
                reading.rows(source, &columns, &Labels::default(), |row| {
                    Self::from_row(row, folder)?.add_to(&mut all).map_err(|clash| row.error(clash))
                })?;
            }
            Input::Memory(sources) => {
                sources
                    .iter()
                    .try_for_each(|source| source.clone().add_to(&mut all))
                    .map_err(unsuitable)?;
            }
        }
        ensure(!all.is_empty(), "a campaign needs a source of impressions")?;
        Ok(all)
    }

    fn from_row(row: &Row, folder: &Path) -> Result<Self, im_files::Error> {
        let file = folder.join(row.text(FILE)?);
        let mut source = match row.text(KIND)?.to_lowercase().as_str() {
            "graph" => Self::graph(file),
            "direct" => Self::direct(file),
            "log" => Self::log(file),
            "impressions" => Self::impressions(file),
            other => {
                return Err(row.error(format!(
                    "the kind {other:?} is not graph, direct, log or impressions"
                )));
            }
        };
        source.users = row.optional_text(USERS).map(|file| folder.join(file).into());
        Ok(source
            .named(row.text(PLATFORM)?, row.optional_text(CONTENT).unwrap_or_default())
            .platform_weight(row.optional_number(PLATFORM_WEIGHT)?)
            .content_weight(row.optional_number(CONTENT_WEIGHT)?))
    }

    fn add_to(self, all: &mut Vec<Self>) -> Result<(), &'static str> {
        for sibling in all.iter().filter(|other| other.platform == self.platform) {
            let weights = self.platform_weight.zip(sibling.platform_weight);
            if self.content == sibling.content {
                return Err("this platform and content type are listed already");
            } else if self.data != sibling.data && !(self.is_measured() && sibling.is_measured()) {
                return Err(
                    "the content types of a platform need one graph or log, or else measured impressions each",
                );
            } else if weights.is_some_and(|(own, other)| own != other) {
                return Err("this platform has another weight on an earlier line");
            }
        }
        let after = all.iter().rposition(|other| other.platform == self.platform);
        all.insert(after.map_or(all.len(), |at| at + 1), self);
        Ok(())
    }

    pub(super) fn is_measured(&self) -> bool {
        matches!(self.data, Data::Impressions(_))
    }

    /// What goes before a user's label in the results.
    pub(super) fn prefix(&self) -> String {
        let names = [&self.platform, &self.content].into_iter().filter(|name| !name.is_empty());
        names.map(|name| format!("{name}/")).collect()
    }
}
