//! A log of tweets, as the source of a campaign or as the network of any problem.

use im_files::{Message, RetweetLog, say};
use im_graph::{Direction, Graph, Repeats};

use super::{Input, Reading};
use crate::Error;
use crate::error::{ensure, unsuitable};

impl Reading {
    /// A log that has arcs.
    pub(crate) fn log(&mut self, input: &Input<RetweetLog>) -> Result<RetweetLog, Error> {
        let log = match input {
            Input::Source(source) => {
                RetweetLog::read(source, &self.open(source, RetweetLog::COLUMNS)?)
                    .map_err(advise_converting)?
            }
            Input::Memory(log) => log.clone(),
        };
        if log.graph.arc_count() == 0 {
            let (name, causes) = (input.name("the log"), causes_of_no_arcs(&log));
            return Err(unsuitable(say!("{name} gives no arcs: {causes}"; causes: causes)));
        }
        log.notes.iter().chain(&log.doubts).for_each(|note| self.assume(note));
        self.assume(format!("retweets of tweets missing from the log: {}", log.missing_originals));
        Ok(log)
    }

    /// Who retweeted whom in a log: how often, and with what chance for each post.
    pub(super) fn retweet_graph(&mut self, input: &Input<Graph>) -> Result<Graph, Error> {
        let options = self.files.clone();
        let source = input.source().ok_or_else(|| unsuitable("a graph in memory is no log"))?;
        let is_plain = options.format.is_none() && !options.keep_self_loops;
        ensure(
            is_plain,
            say!("{format} and {keep_self_loops} are not for a log"; format, keep_self_loops),
        )?;
        let log = self.log(&source.into())?;
        if log.merges_lookalikes {
            self.merge_lookalikes();
        }
        // It may be meant for a table of agents.
        if options.repeats.is_some() {
            self.assume(
                say!("{repeats} does not apply to the log, whose retweets add up"; repeats),
            );
        }
        let (counts, chances) = (log.weighted_graph.clone(), log.chances()?);
        let (meaning, counts, chances) = match (options.chosen_direction(), options.reverse) {
            (Some(Direction::Undirected), _) => (
                "an edge joins two users of whom either retweeted the other",
                undirected(&counts, Repeats::Sum)?,
                undirected(&chances, Repeats::Max)?,
            ),
            (_, true) => (
                "an arc leads from a retweeter to the retweeted user, since the arcs are reversed",
                counts.reversed(),
                chances.reversed(),
            ),
            _ => ("an arc leads from a retweeted user to the retweeter", counts, chances),
        };
        self.assume(format!("{meaning}, and the file's weights are the numbers of retweets"));
        Ok(counts.with_chances(chances.arcs().map(|arc| arc.2).collect())?)
    }
}

/// twarc saves JSON lines, and converts them itself.
fn advise_converting(mut error: im_files::Error) -> im_files::Error {
    if let im_files::Error::In { cause, remedy, .. } = &mut error
        && let im_files::Error::Json = **cause
    {
        *remedy =
            Some("what `twarc2 csv tweets.jsonl tweets.csv` writes, if it is from twarc".into());
    }
    error
}

fn undirected(graph: &Graph, merge: Repeats) -> Result<Graph, im_graph::Error> {
    let arcs = graph.arcs().map(|(from, to, count)| (graph.label(from), graph.label(to), count));
    Graph::builder(Direction::Undirected).repeats(merge).build(arcs)?.embedded(graph.labels())
}

fn causes_of_no_arcs(log: &RetweetLog) -> Message {
    let doubts = String::from_iter(log.doubts.iter().map(|doubt| format!("; {doubt}")));
    match log.missing_originals {
        0 => {
            say!("no row is known to retweet another user (see {column}){doubts}"; column = "RetweetID=WHERE")
        }
        count => say!(
            "the original is not found for {count} of its retweets, and they name no retweeted user \
             (see {column}){doubts}"; column = "RetweetedUserID=WHERE"
        ),
    }
}
