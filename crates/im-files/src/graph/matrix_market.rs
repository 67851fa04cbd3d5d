//! Matrix Market coordinate files. Entry `(i, j)` is the arc `i -> j` unless it is 0, and nodes are
//! labelled by their one-based indices.
//!
//! Banners are often wrong, so the entries themselves tell whether there are weights.

use super::Found;
use super::found::index;
use super::matrix_frame::is_zero;
use crate::error::{Error, Result, ensure};
use crate::text::{Delimiter, Fields, Lines, Splitter};

pub(super) fn parse(mut lines: Lines, banner: Option<&str>, found: &mut Found) -> Result<()> {
    if !lines.advance_to_data()? {
        return Err(Error::Empty);
    }
    let (size_line, fields) = (lines.number(), Fields::of(lines.text(), Delimiter::Blanks));
    for word in banner.unwrap_or_default().split_whitespace() {
        let is_dense = word == "array" && fields.len() < 3;
        let is_graph = !is_dense && !["complex", "hermitian", "skew-symmetric"].contains(&word);
        ensure!(is_graph, 1, "a Matrix Market file of kind {word:?} is not read as a graph");
    }
    let sizes: Result<Vec<u64>, _> = fields.iter().map(str::parse).collect();
    let Ok(&[size, columns, entries]) = sizes.as_deref() else {
        let problem = "expected the Matrix Market sizes: rows, columns and entries";
        return Err(Error::malformed(size_line, problem));
    };
    ensure!(size == columns, size_line, "the matrix is {size} by {columns}, not square");

    let mut width = None;
    let mut splitter = Splitter::new(Delimiter::Blanks);
    let mut listed = 0;
    while lines.advance_to_data()? {
        listed += 1;
        let line = lines.number();
        splitter.split(lines.text());
        let fields = &splitter.fields;
        let count = fields.len();
        let width = *width.get_or_insert(count.clamp(2, 3));
        ensure!(count == width, line, "it has {count} fields, but an entry has {width}");
        let mut node = |text| found.integer_node(index(text, size, line)?);
        let ends = (node(fields.get(0))?, node(fields.get(1))?);
        let weight = (width == 3 && found.wants_weights).then(|| found.weight(fields.get(2), line));
        if width == 2 || !is_zero(fields.get(2)) {
            found.edge(ends, weight.transpose()?, None)?;
        }
    }

    ensure!(listed == entries, size_line, "it announces {entries} entries, but {listed} follow");
    found.add_numbered(size, 2 * listed as usize)
}
