//! Adjacency lists: each row has a node, and then the nodes that its arcs lead to.

use im_table::text::{Records, is_dictionary};

use super::found::Found;
use crate::Error;

pub(super) fn parse(mut records: Records, found: &mut Found) -> Result<(), Error> {
    if records.lines.options.header == Some(true) {
        records.advance()?;
    } else {
        records.check_last_comment()?;
    }
    let is_colon = |field: &&str| [":", "->"].contains(field);
    let has_colons = records.sample.fields().all(|row| row.get(0).ends_with(':'));
    while let Some(line) = records.advance()? {
        let row = records.fields();
        if row.len() == 2 && is_dictionary(row.get(1)) || row.ends_in_dictionary() {
            return Err(Error::Unsupported(
                "a multiline adjacency list; save it as an edge list or GraphML",
            ));
        }
        let label = row.get(0).strip_suffix(':').filter(|_| has_colons).unwrap_or(row.get(0));
        if label.is_empty() {
            return Err(Error::malformed(line, "the node is missing"));
        }
        let from = found.node(label)?;
        for neighbour in row.iter().skip(1).filter(|field| !field.is_empty() && !is_colon(field)) {
            let to = found.node(neighbour)?;
            found.edge(from, to, None)?;
        }
    }
    found.notes.extend(records.notes());
    Ok(())
}
