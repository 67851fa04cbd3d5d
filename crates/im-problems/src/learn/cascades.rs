//! The cascades that weights are learnt from, and those that are held out.

use std::borrow::Cow;

use im_diffusion::CascadeLog;
use im_files::table::ReadOptions;
use im_files::{CASCADE_COLUMNS, CascadeFormat, DateOrder, RetweetLog, read_cascades};
use im_graph::{Labels, Lookalikes};

use crate::input::{Data, Reading};
use crate::{Choice, Error, Input};

impl Data for CascadeLog {}

impl Choice for CascadeFormat {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Table, "table", "A row of cascade, node, time for each event"),
        (Self::Lines, "lines", "A line for each cascade: first-node node time node time …"),
        (Self::Retweets, "retweets", "A log of tweets"),
    ];
}

/// What one file of cascades passes on to the next.
pub(super) struct CascadeReader {
    pub(super) format: Option<CascadeFormat>,
    pub(super) dates: Option<DateOrder>,
    pub(super) options: ReadOptions,
}

impl Reading {
    /// Unless this `is_first` file of cascades or an option names it, the `reader` keeps the options of the file before.
    /// Its nodes are spelt as the `known` ones are.
    pub(super) fn cascades<'i>(
        &mut self,
        input: &'i Input<CascadeLog>,
        reader: &mut CascadeReader,
        is_first: bool,
        known: Option<&Labels>,
    ) -> Result<Cow<'i, CascadeLog>, Error> {
        let log = match input {
            Input::Memory(log) => Cow::Borrowed(log),
            Input::Source(source) => {
                let mut options =
                    self.open(source, &[CASCADE_COLUMNS, RetweetLog::COLUMNS].concat())?;
                // A network that tells lookalikes apart does so for its cascades too.
                if self.files.lookalikes == Lookalikes::Ask
                    && known.is_some_and(|known| known.lookalikes().is_some())
                {
                    options = options.lookalikes(Lookalikes::Keep);
                }
                if is_first || self.is_mentioned(source) || !source.is_text() {
                    reader.options = options;
                }
                let mut log =
                    read_cascades(source, reader.format, &mut reader.dates, &reader.options)?;
                if let Some(known) = known {
                    let labels = self.respelt(source, log.labels(), known)?;
                    log = log.relabelled(labels)?;
                }
                Cow::Owned(log)
            }
        };
        self.assume_of(input.name("the cascades"), &log.notes);
        Ok(log)
    }
}
