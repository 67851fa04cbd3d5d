//! Adjacency matrices as text. The cell in row `i` and column `j` is the arc `i -> j`, unless it is 0
//! or empty.

use im_graph::{Direction, Labels, NodeId};

use super::matrix_frame::{Frame, is_blank_diagonal, is_heading_of, is_zero};
use super::{Format, Found, totals};
use crate::error::{Error, Result, ensure};
use crate::table::may_be_total;
use crate::text::{Notation, Records, is_number};

pub(super) fn parse(mut records: Records, found: &mut Found) -> Result<()> {
    let options = &records.lines.options;
    let frame = Frame::of(&records.sample, options).ok_or(Error::Empty)?;
    let cells = frame.cells().map(|(_, _, cell)| cell);
    found.notation = Notation::of(cells, records.sample.delimiter, options.decimal);
    let Frame { titles, size, has_row_names, .. } = frame;
    let mut line = records.sample.rows[titles].0;
    let headings = frame.header.map(|_| Labels::distinct(frame.headings())).transpose()?;
    found.notes.extend((titles > 0).then(|| format!("line {line} is a header, below a title")));
    for _ in 0..titles + usize::from(headings.is_some()) {
        records.advance()?;
    }

    // The name of each node, and the line of its row.
    let mut nodes = vec![None; size];
    for at in 0..size {
        let cut_short = || format!("the matrix has {size} columns, but ends after {at} rows");
        let Some(next) = records.advance()? else {
            // The totals of the rows need no row of their own.
            let last = headings.as_ref().and_then(|all| all.get(at as NodeId));
            let total = last.filter(|name| at + 1 == size && may_be_total(name));
            let total = total.ok_or_else(|| Error::malformed(line, cut_short()))?;
            nodes[at].get_or_insert((total.to_owned(), line));
            break;
        };
        line = next;
        let row = records.fields();
        let (from, name) = match (&headings, has_row_names) {
            (Some(all), true) => (column_of(row.get(0), at, all, line)?, row.get(0).into()),
            (Some(all), false) => (at, all.get(at as NodeId).unwrap_or_default().into()),
            (None, true) => (at, row.get(0).into()),
            (None, false) => (at, (at + 1).to_string()),
        };
        ensure!(nodes[from].is_none(), line, "{:?} has two rows", row.get(0));
        nodes[from] = Some((name, line));
        for (to, cell) in row.iter().skip(usize::from(has_row_names)).enumerate() {
            ensure!(to < size, line, "it has more than {size} cells");
            if is_zero(cell) || to == from && is_blank_diagonal(cell) {
                continue;
            }
            // This holds even if weights are ignored, since other text leaves open whether there is an arc.
            ensure!(is_number(cell), line, "the cell {cell:?} of the matrix is not a number");
            // Unwanted weights are kept for now, to recognize a row of totals.
            let weight = found.weight(cell, line);
            let weight = if found.wants_weights { weight? } else { weight.unwrap_or(1.0) };
            found.edge((from as NodeId, to as NodeId), Some(weight), None)?;
        }
    }
    while let Some(line) = records.advance()? {
        ensure!(may_be_total(records.fields().get(0)), line, "the matrix has only {size} columns");
        found.notes.push(format!("line {line} holds totals, and is skipped"));
    }
    for (at, (name, line)) in nodes.into_iter().flatten().enumerate() {
        let is_new = !name.is_empty() && found.node(&name)? as usize == at;
        ensure!(is_new, line, "node {} of the matrix needs a name of its own", at + 1);
    }
    totals::drop_margin(found, Format::AdjacencyMatrix)?;
    if !found.wants_weights || found.edges.weights.iter().all(|&weight| weight == 1.0) {
        found.edges.weights = Vec::new();
    }
    found.direction = found.direction.or(Some(Direction::Directed));
    found.notes.push("the arcs lead from the rows to the columns".to_owned());
    found.notes.extend(records.notes());
    Ok(())
}

/// Rows usually come in the order of the columns.
fn column_of(name: &str, at: usize, headings: &Labels, line: u64) -> Result<usize> {
    let in_order = || headings.get(at as NodeId).filter(|heading| is_heading_of(heading, name));
    let column = headings.find_in_any_form(name).map(|node| node as usize);
    let column = column.or_else(|| in_order().map(|_| at));
    let problem = || format!("the matrix has a row {name:?}, but no such column");
    column.ok_or_else(|| Error::malformed(line, problem()))
}
