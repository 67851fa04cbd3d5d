//! Edge lists: a source, a target and perhaps a weight on each line.

use im_graph::{Direction, NodeId, WeightMeaning};

use super::attributes::{Attributes, dictionary};
use super::columns::{
    APOSTROPHE, EDGE_COLUMNS, GUARD, MODEL, SOURCE, TARGET, TYPE, WEIGHT, read_later,
    weight_meaning,
};
use super::first_line::{Counts, check_no_header};
use super::matrix_frame::are_distinct;
use super::shape::{as_lists, as_unweighted_edges};
use super::{Format, Found, Preamble, ends, roles};
use crate::error::{Error, Result, refuse_if};
use crate::save::unguarded;
use crate::table::{Column, Field, IntegerRows, Row, Table, counted, without};
use crate::text::{Records, is_date, is_dictionary};

pub(super) fn parse(mut records: Records, preamble: &Preamble, found: &mut Found) -> Result<()> {
    let Some(&(first_line, _)) = records.sample.rows.first() else { return Ok(()) };
    let kind =
        "a dynamic network of KONECT, whose rows add and remove edges; save the edges of one time";
    refuse_if(preamble.konect_weights.as_deref() == Some("dynamic"), kind)?;
    let (given, options) = (found.given, &records.lines.options);
    let is_weight_given = options.field_of(WEIGHT).is_some();
    let is_top_given = options.header.is_some();
    let is_declared = preamble.declares_edges();
    let is_shape_known = given.is_some() || is_declared || options.places_any(&[SOURCE, TARGET]);
    let has_commas = records.sample.delimiter == ','.into();
    let attributes = settle_columns(&mut records, preamble);
    let has_dictionaries = attributes.is_some();
    let is_an_end_settled = records.lines.options.places_any(&[SOURCE, TARGET]);
    let is_weightless = records.lines.options.omits(WEIGHT);

    let mut table = Table::of_records(records, EDGE_COLUMNS)?;
    table.is_ragged = is_weightless && !table.has_header();
    if !is_shape_known {
        ends::check_first_column(&table, first_line)?;
    }
    if !is_an_end_settled {
        roles::check_places(&table, first_line)?;
    }
    found.roles = roles::of(&table);
    found.direction = found.direction.or(found.roles.as_ref().map(|_| Direction::Directed));
    found.is_own |= is_as_written_here(&table);
    found.meaning = table.heading(WEIGHT).and_then(|name| weight_meaning(name, &table.headings()));
    let mut rows = Rows {
        is_two_mode: preamble.is_two_mode || given == Some(Format::TwoMode),
        is_weighted: table.has(WEIGHT),
        has_header: table.has_header(),
        roots: found.roles.as_ref().is_some_and(roles::may_have_roots).then_some(0),
        may_start_with_top: !is_top_given && !table.has_top() && !is_declared,
        has_commas,
        attributes,
        ..Rows::default()
    };
    let mut plain = IntegerRows::default();
    while let Some(row) = table.next_row()? {
        rows.read(&row, found)?;
        if !rows.is_two_mode && !has_dictionaries {
            table.take_integer_rows(&mut plain)?;
            found.integer_edges(&plain)?;
        }
    }
    found.notes.extend(table.notes_besides(read_later(found.model)));
    // If other rows lack a source, that is how the file marks a root, and 0 is a real node.
    if given.is_none() && rows.roots == Some(0) {
        roles::check_zero(found)?;
    }
    if given.is_none() && !found.is_own {
        ends::check_one_mode(&table, &found.edges, is_declared)?;
        ends::check_no_node_list(&found.edges, rows.above_gap)?;
    }
    rows.finish(found)?;

    if !is_weight_given && !table.has_header() && !has_dictionaries && !preamble.names_columns {
        ends::drop_if_no_weight(preamble, found);
        if !is_shape_known {
            ends::check_are_no_nodes(&found.edges, first_line)?;
        }
    }
    let listed = found.edges.pairs.len();
    if let Some(count) = preamble.edge_count.filter(|&count| count > listed) {
        found.notes.push(format!("a comment announces {count} edges, but only {listed} follow"));
    }
    Ok(())
}

/// Whether a CSV file looks as [`write`](fn@super::write) makes it: one direction, weights like `2.0`, and each
/// source's rows together. Such a file has no comment that says so.
fn is_as_written_here(table: &Table) -> bool {
    let (rows, headings) = (table.sample(), table.headings());
    let Some(at) = headings.iter().position(|&name| name == TYPE.name) else { return false };
    let sources = rows.chunk_by(|a, b| a.get(0) == b.get(0)).map(|run| run[0].get(0));
    headings.starts_with(&[SOURCE.name, TARGET.name])
        && ["Directed", "Undirected"].iter().any(|&kind| rows.iter().all(|row| row.get(at) == kind))
        && (at == 2 || rows.iter().all(|row| row.get(2).contains(['.', 'e'])))
        && are_distinct(sources)
}

/// Adds to the options what the comments and the first rows show. Returns a reader of NetworkX's
/// dictionaries, if the rows end in those.
fn settle_columns(records: &mut Records, preamble: &Preamble) -> Option<Attributes> {
    let (options, rows) = (&mut records.lines.options, records.sample.fields());
    let has_dictionaries = rows.clone().any(|row| row.spelling.ends_in_dictionary);
    let attributes = has_dictionaries.then(|| Attributes::new(options));
    let has_no_weights = preamble.konect_weights.as_deref() == Some("unweighted")
        || rows.clone().all(|row| is_date(row.get(2)));
    if has_dictionaries {
        *options = options.clone().column(WEIGHT.name, Field::At(2));
    } else if has_no_weights && options.field_of(WEIGHT).is_none() {
        *options = options.clone().with(without(WEIGHT));
    }
    if preamble.names_columns {
        options.header.get_or_insert(false);
    }
    let is_open = options.header != Some(false) && !options.places_any(&[SOURCE, TARGET]);
    let top = rows.clone().find(|row| row.len() > 1).filter(|_| is_open);
    if let Some((end, heading)) = top.and_then(roles::end_of_user) {
        *options = options.clone().column(end.name, Field::Named(heading.to_owned()));
    }
    attributes
}

#[derive(Default)]
struct Rows {
    is_two_mode: bool,
    is_weighted: bool,
    has_header: bool,
    has_commas: bool,
    /// The number of rows without a source, if there may be such rows.
    roots: Option<usize>,
    /// Whether the first row may yet turn out to be no edge.
    may_start_with_top: bool,
    attributes: Option<Attributes>,
    first_line: u64,
    /// How many edges stand above the first blank line.
    above_gap: Option<usize>,
    counts: Option<Counts>,
}

impl Rows {
    fn read(&mut self, row: &Row, found: &mut Found) -> Result<()> {
        if let Some(count) = &mut self.roots
            && row.optional_text(SOURCE).is_none_or(roles::is_nobody)
        {
            *count += 1;
            return self.node(row, TARGET, "right", found).map(drop);
        }
        let is_first = found.edges.pairs.is_empty();
        if is_first {
            self.first_line = row.line();
            self.counts =
                Counts::from_row(row, self.is_weighted).filter(|_| self.may_start_with_top);
            found.model = row.optional_text(MODEL).and_then(WeightMeaning::of_model);
        } else if row.line() > self.first_line + found.edges.pairs.len() as u64 {
            self.above_gap.get_or_insert(found.edges.pairs.len());
        }
        let ends =
            (self.node(row, SOURCE, "left", found)?, self.node(row, TARGET, "right", found)?);
        let weight = match &mut self.attributes {
            Some(attributes) => {
                let pairs = dictionary(row.optional_text(WEIGHT).unwrap_or("{}"));
                let pairs = pairs.ok_or_else(|| {
                    row.error("its third field is no Python dictionary; do the labels hold the delimiter?")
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
                    return Err(self.no_weight(line, problem));
                }
                other => Some(other?),
            },
        };
        let own = match row.optional_text(TYPE).map(str::to_lowercase).as_deref() {
            Some("directed") => Some(Direction::Directed),
            Some("undirected" | "mutual") => Some(Direction::Undirected),
            _ => None,
        };
        found.edge(ends, weight, own)
    }

    fn no_weight(&self, line: u64, problem: String) -> Error {
        if self.has_header {
            return Error::Column { line, problem };
        }
        let doubt = format!("{problem}; a label that holds the delimiter needs quotes");
        Error::ambiguous(line, &doubt, &[as_unweighted_edges(), as_lists()])
    }

    fn node(&self, row: &Row, end: Column, side: &str, found: &mut Found) -> Result<NodeId> {
        let mut label = row.text(end)?;
        let is_guarded = |_: &&str| row.optional_text(GUARD) == Some(APOSTROPHE);
        if let Some(bare) = unguarded(label).filter(is_guarded) {
            label = bare;
        } else if self.attributes.is_some()
            && is_dictionary(label)
            && row.optional_text(WEIGHT).is_none()
        {
            return Err(row.error("it lacks a label; do the labels hold line breaks?"));
        }
        if self.is_two_mode { found.node(&format!("{side}:{label}")) } else { found.node(label) }
    }

    fn finish(self, found: &mut Found) -> Result<()> {
        if self.is_two_mode {
            found.notes.push("two-mode: labels start with \"left:\" or \"right:\"".to_owned());
        }
        let roots = self.roots.unwrap_or(0);
        found.notes.extend(counted(&[("rows without a source, which add no arc", roots)]));
        if let Some(attributes) = self.attributes {
            return attributes.finish(found, 1);
        } else if self.may_start_with_top {
            check_no_header(found, self.first_line, self.has_commas)?;
        }
        self.counts.map_or(Ok(()), |counts| counts.settle(found))
    }
}
