//! Cascades from a table with a row for each event.

use im_diffusion::CascadeLog;
use im_graph::Labels;

use super::events::{self, Event};
use crate::table::{Column, Limit, ReadOptions, Table, doubts};
use crate::text::Records;
use crate::time::{DateOrder, TIME_OF_DAY, TimeColumn};
use crate::{Error, Result};

#[rustfmt::skip]
const CASCADE: Column = Column::label("cascade").or_first_of(&[
    "cascade id", "item id", "item", "action id", "action", "story id", "story", "product id", "product",
    "topic id", "topic", "meme", "hashtag", "url", "content id", "post id", "post", "tweet id", "message id",
]);

#[rustfmt::skip]
const NODE: Column = Column::label("node").or_first_of(&[
    "node id", "user id", "user", "username", "person", "customer id", "customer", "member", "buyer",
    "adopter", "sharer", "actor", "voter id", "account", "author",
]);

#[rustfmt::skip]
const TIME: Column = Column::required("time").or_first_of(&[
    "timestamp", "date time", "created at", "date", "time", "when", "step", "round", "day", "seconds", "t",
]);

pub(super) const COLUMNS: [Column; 4] = [CASCADE, NODE, TIME, TIME_OF_DAY];

/// The same with the headings of tweets. A header of either kind shows the delimiter.
pub(super) const ANY_HEADINGS: [Column; 3] = [
    CASCADE.or_else(&["id", "id str", "status id", "uri"]),
    NODE.or_else(&["screen name", "user screen name", "user handle"]),
    TIME.or_else(&["created", "timestamp utc"]),
];

pub(super) fn has_cascade_heading(records: &Records) -> bool {
    let mut first_row = records.sample.fields().take(1).flat_map(|row| row.iter());
    first_row.any(|heading| CASCADE.is_called(heading))
}

pub(super) fn read(records: Records, order: &mut Option<DateOrder>) -> Result<CascadeLog> {
    let ReadOptions { limits, lookalikes, .. } = records.lines.options;
    let mut table = Table::of_records(records, &COLUMNS)?;
    let (mut cascades, mut labels) = (Labels::default(), Labels::default());
    let (mut events, mut stamps) = (Vec::new(), TimeColumn::default());
    let mut has_odd_clock = false;
    while let Some(row) = table.next_row()? {
        let name = row.text(CASCADE)?;
        let latest = events.last().map(|event: &Event| event.cascade);
        let same = latest.filter(|&latest| cascades.get(latest) == Some(name));
        let cascade = same.map_or_else(|| cascades.intern_by(name, lookalikes), Ok)?;
        let node = labels.intern_by(row.label(NODE, &labels)?, lookalikes)?;
        events.push(Event { cascade, node, time: 0.0 });
        // An empty field is refused here, where the line is known.
        row.text(TIME)?;
        stamps.push(&row, TIME);
        has_odd_clock |= row.optional_text(TIME_OF_DAY).is_some_and(|clock| !clock.contains(':'));
        limits.check(Limit::Nodes, labels.len())?;
    }
    if events.is_empty() {
        return Err(Error::Empty);
    }
    let stamps = stamps.settle(order)?;
    events.iter_mut().zip(stamps.times).for_each(|(event, time)| event.time = time);
    let mut notes = table.notes();
    for column in [CASCADE, NODE, TIME] {
        notes.extend(table.synonym(column).map(|name| column.note(name)));
    }
    if let Some(name) = table.heading(TIME_OF_DAY).filter(|_| has_odd_clock) {
        let note =
            format!("the column {name:?} is ignored where it is no time of day such as 10:15");
        notes.push(note);
    }
    notes.extend(stamps.note);
    notes.extend([doubts(&cascades, "cascade"), doubts(&labels, "node")].concat());
    events::log(labels, events, stamps.ticks_per_second, notes)
}
