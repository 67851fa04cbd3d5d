//! Cascades that take a line each: `first-node node time node time …`.

use im_diffusion::CascadeLog;
use im_graph::Labels;

use super::events::{self, Event};
use crate::error::{Result, ensure};
use crate::table::{Limit, doubts};
use crate::text::{Fields, Notation, Records, Refusal, is_date, is_number};
use crate::time::ticks_per_second;

/// With fewer rows, equal lengths can be chance.
const CONVINCING_ROWS: usize = 4;

fn times(row: &Fields) -> impl Iterator<Item = &str> {
    row.iter().skip(2).step_by(2)
}

fn is_cascade(row: &Fields) -> bool {
    row.len() % 2 == 1 && times(row).all(is_number)
}

/// Whether the first rows are cascades. Three fields could also be the row of a table, and a table may have a
/// title or a damaged row, so at least an eighth of the rows must be cascades of another length.
pub(super) fn fit(records: &Records) -> bool {
    let rows = || records.sample.fields();
    let cascades = || rows().filter(|row| is_cascade(row));
    let has_header = rows().take(2).any(|row| row.len() >= 3 && !is_number(row.get(2)));
    !has_header
        && 2 * cascades().count() >= rows().count()
        && 8 * cascades().filter(|row| row.len() != 3).count() >= rows().count().max(1)
}

/// The width of rows without a header that fit a table with further columns, and another format too: a log
/// of tweets at four fields, or cascades of one size.
pub(super) fn ambiguous_width(records: &Records) -> Option<usize> {
    let rows = || records.sample.fields();
    let first = rows().next()?;
    let is_time = |field| is_number(field) || is_date(field);
    let fits_other = match first.written_len() {
        4 => is_time(first.get(1)),
        5.. => rows().count() >= CONVINCING_ROWS && rows().all(is_cascade),
        _ => false,
    };
    let is_even =
        rows().all(|row| row.written_len() == first.written_len() && row.len() + 1 >= first.len());
    (fits_other && is_even).then_some(first.written_len())
}

pub(super) fn read(mut records: Records) -> Result<CascadeLog> {
    let (sample, options) = (&records.sample, &records.lines.options);
    let notation = Notation::of(sample.fields().flat_map(times), sample.delimiter, options.decimal);
    let (limits, lookalikes) = (options.limits, options.lookalikes);
    if options.header == Some(true) {
        records.advance()?;
    }
    let (mut labels, mut events, mut cascade) = (Labels::default(), Vec::new(), 0);
    let mut rate = None;
    while let Some(line) = records.advance()? {
        let (row, start) = (records.fields(), events.len());
        let form = "a cascade is a node and then pairs of a node and a time";
        ensure!(row.len() % 2 == 1, line, "{form}, but a field is left over");
        let mut earliest = f64::INFINITY;
        for place in [0].into_iter().chain((1..row.len()).step_by(2)) {
            let (label, text) = (row.get(place), if place == 0 { "0" } else { row.get(place + 1) });
            let no_number = |refusal: Refusal| refusal.of(line, "time", text);
            let time = notation.parse(text).map_err(no_number)?;
            ensure!(!label.is_empty(), line, "a node is missing");
            let origin = "times count from the cascade's first node";
            let is_negative = time < 0.0;
            ensure!(!is_negative, line, "a time is negative, but {origin}");
            if place > 0 {
                earliest = earliest.min(time);
            }
            limits.check(Limit::Label, label.len())?;
            events.push(Event { cascade, node: labels.intern_by(label, lookalikes)?, time });
        }
        // Nothing spreads for 30 years, so a Unix time does not count from the first node.
        let own_rate = ticks_per_second(earliest);
        rate = rate.or(own_rate);
        if earliest == 0.0 || own_rate.is_some() {
            events[start].time = earliest.next_down();
        }
        limits.check(Limit::Nodes, labels.len())?;
        cascade += 1;
    }
    let format = "a line is a cascade: its first node, and then pairs of a node and a time";
    let notes = [vec![format.to_owned()], records.notes(), doubts(&labels, "node")].concat();
    events::log(labels, events, rate, notes)
}
