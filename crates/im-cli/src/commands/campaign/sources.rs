//! Where each content type's impressions come from, by flags or by a table of platforms.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use influmax::diffusion::RetweetLog;
use influmax::graph::table::{Column, Row};
use influmax::graph::{Error, Graph};

use super::Campaign;
use crate::common::Common;
use crate::report::Report;

const PLATFORM: Column = Column::label("platform");
const KIND: Column = Column::required("kind").or(&["type"]);
const FILE: Column = Column::required("file").or(&["path"]);
const USERS: Column = Column::optional("users");
const CONTENT: Column = Column::optional("content").or(&["content type"]);
const PLATFORM_WEIGHT: Column = Column::optional("platform weight").or(&["sigma"]);
const CONTENT_WEIGHT: Column = Column::optional("content weight").or(&["zeta"]);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Graph,
    Direct,
    Log,
    Impressions,
}

/// One content type on one platform.
pub(super) struct Entry {
    pub(super) platform: String,
    pub(super) content: String,
    pub(super) kind: Kind,
    pub(super) file: PathBuf,
    pub(super) users: Option<PathBuf>,
    pub(super) platform_weight: Option<f64>,
    pub(super) content_weight: Option<f64>,
}

/// What an entry's file holds.
#[derive(Clone)]
pub(super) struct Network {
    /// Followers, or for measured impressions the shares as weights.
    pub(super) graph: Graph,
    /// A log's posting and reposting rates.
    pub(super) rates: Option<(Vec<f64>, Vec<f64>)>,
}

/// The entries, with those of one platform side by side.
pub(super) fn entries(
    flags: &Campaign,
    common: &Common,
    report: &mut Report,
) -> Result<Vec<Entry>> {
    let source = &flags.source;
    let (kind, file) = match (&source.platforms, &source.log, &source.impressions) {
        (Some(table), ..) => return read_platforms(table, common, report),
        (_, Some(log), _) => (Kind::Log, log.clone()),
        (.., Some(impressions)) => (Kind::Impressions, impressions.clone()),
        _ => (
            if flags.no_reposts { Kind::Direct } else { Kind::Graph },
            source.graph.clone().unwrap_or_default(),
        ),
    };
    let (platform, content, users) = (String::new(), String::new(), flags.users.clone());
    Ok(vec![Entry {
        platform,
        content,
        kind,
        file,
        users,
        platform_weight: None,
        content_weight: None,
    }])
}

fn read_platforms(path: &Path, common: &Common, report: &mut Report) -> Result<Vec<Entry>> {
    let folder = path.parent().unwrap_or(path);
    let columns = [PLATFORM, KIND, FILE, USERS, CONTENT, PLATFORM_WEIGHT, CONTENT_WEIGHT];
    let mut entries: Vec<Entry> = Vec::new();
    common.files.rows(path, &columns, report, |row| {
        let entry = Entry::from_row(row, folder)?;
        let siblings = || entries.iter().filter(|other| other.platform == entry.platform);
        if let Some(problem) = siblings().find_map(|other| entry.clash_with(other)) {
            return Err(row.error(problem));
        }
        let after = entries.iter().rposition(|other| other.platform == entry.platform);
        entries.insert(after.map_or(entries.len(), |at| at + 1), entry);
        Ok(())
    })?;
    Ok(entries)
}

impl Entry {
    fn from_row(row: &Row, folder: &Path) -> Result<Self, Error> {
        let kind = match row.text(KIND)?.to_lowercase().as_str() {
            "graph" => Kind::Graph,
            "direct" => Kind::Direct,
            "log" => Kind::Log,
            "impressions" => Kind::Impressions,
            other => {
                return Err(row.error(format!(
                    "the kind {other:?} is not graph, direct, log or impressions"
                )));
            }
        };
        Ok(Self {
            platform: row.text(PLATFORM)?.to_owned(),
            content: row.optional_text(CONTENT).unwrap_or_default().to_owned(),
            kind,
            file: folder.join(row.text(FILE)?),
            users: row.optional_text(USERS).map(|file| folder.join(file)),
            platform_weight: row.optional_number(PLATFORM_WEIGHT)?,
            content_weight: row.optional_number(CONTENT_WEIGHT)?,
        })
    }

    fn clash_with(&self, sibling: &Self) -> Option<&'static str> {
        if self.content == sibling.content {
            Some("this platform and content type are listed already")
        } else if self.kind != sibling.kind
            || (self.kind != Kind::Impressions && self.file != sibling.file)
        {
            Some(
                "the content types of a platform need one graph or log, or else measured impressions each",
            )
        } else if self.platform_weight.zip(sibling.platform_weight).is_some_and(|(a, b)| a != b) {
            Some("this platform has another weight on an earlier line")
        } else {
            None
        }
    }

    /// What goes before a user's label in the results.
    pub(super) fn prefix(&self) -> String {
        [&self.platform, &self.content]
            .iter()
            .filter(|name| !name.is_empty())
            .map(|name| format!("{name}/"))
            .collect()
    }

    pub(super) fn read(
        &self,
        flags: &Campaign,
        common: &Common,
        report: &mut Report,
    ) -> Result<Network> {
        let path = &self.file;
        match self.kind {
            Kind::Graph | Kind::Direct => {
                let graph = flags.graph_options.load_unweighted(path, common, report)?;
                Ok(Network { graph, rates: None })
            }
            Kind::Impressions => {
                let graph = flags.graph_options.load_arcs(path, common, report)?;
                ensure!(graph.has_weights(), "{}: it has no share column", path.display());
                Ok(Network { graph, rates: None })
            }
            Kind::Log => {
                let log = common
                    .files
                    .open(path, RetweetLog::COLUMNS, |table| Ok(RetweetLog::from_table(table)?))?;
                log.notes.iter().for_each(|note| report.assume(note));
                report.add_to("missing_originals", log.missing_originals);
                report.assume(format!(
                    "retweets of tweets missing from the log: {}",
                    log.missing_originals
                ));
                let rates = match flags.period {
                    Some(period) => log.rates_per(period)?,
                    None => {
                        report
                            .assume("the budget covers a period as long as the log (see --period)");
                        (log.posts, log.reposts)
                    }
                };
                Ok(Network { graph: log.graph, rates: Some(rates) })
            }
        }
    }
}
