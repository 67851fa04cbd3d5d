//! The cascades that weights are learnt from, and those that are held out.

use std::borrow::Cow;

use im_diffusion::{CascadeFormat, CascadeLog, CascadeReader, RetweetLog};
use im_table::{Labels, Lookalikes, ReadOptions};

use super::{Input, Reading};
use crate::{Choice, Error};

impl Choice for CascadeFormat {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Table, "table", "A row of cascade, node, time for each event"),
        (Self::Lines, "lines", "A line for each cascade: first-node node time node time …"),
        (Self::Retweets, "retweets", "A log of tweets"),
    ];
}

impl Reading {
    /// A file that no option names is read with `like`, which are the options of the cascades before it.
    /// Its nodes are spelt as the `known` ones are.
    pub(crate) fn cascades<'i>(
        &mut self,
        input: &'i Input<CascadeLog>,
        reader: &CascadeReader,
        like: &mut Option<ReadOptions>,
        known: Option<&Labels>,
    ) -> Result<Cow<'i, CascadeLog>, Error> {
        let log = match input {
            Input::Memory(log) => Cow::Borrowed(log),
            Input::File(path) => {
                like.take_if(|_| self.files.mentions(path));
                let columns = [CascadeReader::COLUMNS, RetweetLog::COLUMNS].concat();
                let has_pairs = known.is_some_and(|known| known.lookalikes().is_some());
                let log = self.open(path, &columns, |stream, mut options| {
                    // A network that tells lookalikes apart does so for its cascades too.
                    if has_pairs && options.lookalikes == Lookalikes::Ask {
                        options.lookalikes = Lookalikes::Keep;
                    }
                    Ok(reader
                        .clone()
                        .options(like.get_or_insert(options).clone())
                        .read_from(stream)?)
                });
                let mut log = log.map_err(advise)?;
                if let Some(known) = known {
                    let labels = self.respelt(path, log.labels(), known)?;
                    log = log.relabelled(labels)?;
                }
                Cow::Owned(log)
            }
        };
        let name = input.name("the cascades");
        self.assumptions.extend(log.notes.iter().map(|note| format!("{name}: {note}")));
        Ok(log)
    }
}

fn advise(mut error: Error) -> Error {
    if let Error::InFile { cause, remedy, .. } = &mut error
        && let Error::Diffusion(cause) = &**cause
    {
        let flags = match cause {
            im_diffusion::Error::AmbiguousDates { .. } => {
                "--dates day-first or --dates month-first"
            }
            im_diffusion::Error::AmbiguousCascades { fields: 4 } => {
                "--cascade-format table for cascade, node, time, or --cascade-format retweets for TweetID, \
                 TimeStamp, UserID, RetweetID"
            }
            im_diffusion::Error::AmbiguousCascades { .. } => {
                "--cascade-format table for an event in each row, or --cascade-format lines for a cascade"
            }
            _ => return error,
        };
        *remedy = Some(flags.to_owned());
    }
    error
}
