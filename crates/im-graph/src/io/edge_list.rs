//! Edge lists: a source, a target and perhaps a weight on each line.

use im_table::text::{IntegerRows, Lines, dictionary_start};
use im_table::{Field, Row, Table};

use super::attributes::{Attributes, dictionary};
use super::columns::{SOURCE, TARGET, TYPE, WEIGHT};
use super::first_line::{Counts, check_column_numbers, check_lone_words};
use super::found::Found;
use super::preamble::Preamble;
use super::third_column;
use crate::{Direction, Error, NodeId, Reader};

pub(super) fn parse(mut lines: Lines, preamble: &Preamble, found: &mut Found) -> Result<(), Error> {
    let has_dictionaries =
        lines.peek_data(2)?.iter().any(|(_, line)| dictionary_start(line).is_some());
    let attributes = has_dictionaries.then(|| Attributes::new(&lines.options));
    let is_weight_given = lines.options.field_of(WEIGHT).is_some();
    if has_dictionaries {
        lines.options = lines.options.column(WEIGHT.name, Field::At(2));
    } else if !is_weight_given && preamble.konect_weights.as_deref() == Some("unweighted") {
        lines.options = lines.options.column(WEIGHT.name, Field::Absent);
    }
    let is_weightless = lines.options.field_of(WEIGHT) == Some(&Field::Absent);
    if preamble.names_columns {
        lines.options.header.get_or_insert(false);
    }
    let is_top_given = lines.options.header.is_some();
    let mut table = match Table::new(lines, Reader::COLUMNS) {
        Err(Error::Empty) => return Ok(()),
        other => other?,
    };
    table.is_ragged = is_weightless && !table.has_header();
    let mut rows = Rows {
        is_two_mode: preamble.is_two_mode,
        is_weighted: table.has(WEIGHT),
        may_start_with_top: !is_top_given && !table.has_top() && preamble.konect_weights.is_none(),
        attributes,
        first_line: 0,
        counts: None,
    };
    let mut plain = IntegerRows::default();
    while let Some(row) = table.next_row()? {
        rows.read(&row, found)?;
        if !rows.is_two_mode && !has_dictionaries {
            table.take_integer_rows(&mut plain)?;
            found.integer_edges(&plain)?;
        }
    }
    found.notes.extend(table.notes());
    rows.finish(found)?;
    if !is_weight_given && !table.has_header() && !has_dictionaries && !preamble.names_columns {
        third_column::check(preamble, found)?;
    }
    let listed = found.edges.pairs.len();
    if let Some(count) = preamble.edge_count.filter(|&count| count > listed) {
        found.notes.push(format!("a comment announces {count} edges, but only {listed} follow"));
    }
    Ok(())
}

struct Rows {
    is_two_mode: bool,
    is_weighted: bool,
    /// Whether the first row may yet turn out to be no edge.
    may_start_with_top: bool,
    attributes: Option<Attributes>,
    first_line: u64,
    counts: Option<Counts>,
}

impl Rows {
    fn read(&mut self, row: &Row, found: &mut Found) -> Result<(), Error> {
        let is_first = found.edges.pairs.is_empty();
        if is_first && self.may_start_with_top {
            (self.first_line, self.counts) = (row.line(), Counts::from_row(row, self.is_weighted));
        }
        let (from, to) = (
            self.node(row.text(SOURCE)?, "left", found)?,
            self.node(row.text(TARGET)?, "right", found)?,
        );
        let weight = match &mut self.attributes {
            Some(attributes) => {
                let pairs = dictionary(row.optional_text(WEIGHT).unwrap_or("{}"));
                let pairs = pairs.ok_or_else(|| {
                    row.error("its third field is no Python dictionary; do the labels hold spaces?")
                })?;
                attributes.weight(&pairs, found, row.line())?
            }
            None if !self.is_weighted => None,
            None if is_first && self.counts.as_ref().is_some_and(|counts| counts.is_short) => {
                Some(0.0)
            }
            None => match found.checked(row.number(WEIGHT), row.line()) {
                // If the very first is no weight, the column is likely something else.
                Err(Error::Malformed { line, problem }) if is_first => {
                    return Err(Error::Column { line, problem });
                }
                other => Some(other?),
            },
        };
        found.edge(from, to, weight)?;
        match row.optional_text(TYPE).map(str::to_lowercase).as_deref() {
            Some("directed") => found.direct_last(Direction::Directed),
            Some("undirected" | "mutual") => found.direct_last(Direction::Undirected),
            _ => {}
        }
        Ok(())
    }

    fn node(&self, label: &str, side: &str, found: &mut Found) -> Result<NodeId, Error> {
        if self.is_two_mode { found.node(&format!("{side}:{label}")) } else { found.node(label) }
    }

    fn finish(self, found: &mut Found) -> Result<(), Error> {
        if self.is_two_mode {
            found.notes.push("two-mode: labels start with \"left:\" or \"right:\"".to_owned());
        }
        if self.may_start_with_top {
            check_column_numbers(found);
        }
        match (self.attributes, self.counts) {
            (Some(attributes), _) => attributes.finish(found),
            (_, Some(counts)) => counts.settle(found),
            _ if self.may_start_with_top && !self.is_weighted => {
                check_lone_words(found, self.first_line)
            }
            _ => Ok(()),
        }
    }
}
