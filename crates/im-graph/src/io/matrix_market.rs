//! Matrix Market coordinate files. Entry `(i, j)` is the arc `i -> j`, and nodes are labelled by
//! their one-based indices.

use super::Parsed;
use crate::table::fields::{Delimiter, Fields, is_comment, parse_number};
use crate::table::lines::Lines;
use crate::{Direction, Error};

/// The declared size adds isolated nodes that no line of the file pays for, so they are limited:
/// to this many, or to ten for each entry if that is more.
const MAX_UNLISTED_NODES: u64 = 1 << 20;

pub(super) fn parse(mut lines: Lines, banner: Option<&str>) -> Result<Parsed, Error> {
    let direction = banner.map(declared_direction).transpose()?.flatten();
    let mut parsed = Parsed { direction, ..Parsed::default() };
    let edges = &mut parsed.edges;
    let mut fields = Fields::default();
    let size_line = next_row(&mut lines, &mut fields)?.ok_or(Error::Empty)?;
    let (size, entries) = declared_size(&fields).map_err(|p| Error::malformed(size_line, p))?;

    let mut width = None;
    while let Some(line) = next_row(&mut lines, &mut fields)? {
        let width = *width.get_or_insert(fields.len().clamp(2, 3));
        if fields.len() != width {
            let problem = format!("it has {} fields, but an entry has {width}", fields.len());
            return Err(Error::malformed(line, problem));
        }
        let mut node = |text: &str| match text.parse::<u64>() {
            Ok(index) if (1..=size).contains(&index) => {
                edges.labels.intern(text.trim_start_matches(['+', '0']))
            }
            _ => Err(Error::malformed(line, format!("{text:?} is not an index from 1 to {size}"))),
        };
        let (from, to) = (node(fields.get(0))?, node(fields.get(1))?);
        let weight = (width == 3).then(|| weight(fields.get(2), line)).transpose()?;
        edges.push(from, to, weight);
    }

    let found = edges.pairs.len() as u64;
    if found != entries {
        let problem = format!("it announces {entries} entries, but {found} follow");
        return Err(Error::malformed(size_line, problem));
    }
    let unlisted = size - edges.labels.len() as u64;
    if unlisted > MAX_UNLISTED_NODES.max(10 * found) {
        let problem = format!("it announces {size} nodes, of which {unlisted} are in no entry");
        return Err(Error::malformed(size_line, problem));
    }
    for index in 1..=size {
        edges.labels.intern(&index.to_string())?;
    }
    if edges.labels.is_empty() { Err(Error::Empty) } else { Ok(parsed) }
}

fn declared_direction(banner: &str) -> Result<Option<Direction>, Error> {
    let mut direction = None;
    for word in banner.to_lowercase().split_whitespace() {
        match word {
            "symmetric" => direction = Some(Direction::Undirected),
            "general" => direction = Some(Direction::Directed),
            "array" | "complex" | "hermitian" | "skew-symmetric" => {
                let problem = format!("a Matrix Market file of kind {word:?} is not a graph");
                return Err(Error::malformed(1, problem));
            }
            _ => {}
        }
    }
    Ok(direction)
}

fn declared_size(fields: &Fields) -> Result<(u64, u64), String> {
    match fields.iter().map(str::parse).collect::<Result<Vec<u64>, _>>().as_deref() {
        Ok(&[rows, columns, entries]) if rows == columns => Ok((rows, entries)),
        Ok(&[rows, columns, _]) => Err(format!("the matrix is {rows} by {columns}, not square")),
        _ => Err("expected the Matrix Market sizes: rows, columns and entries".to_owned()),
    }
}

fn weight(text: &str, line: u64) -> Result<f64, Error> {
    parse_number(text, false)
        .and_then(|weight| if weight < 0.0 { Err("negative") } else { Ok(weight) })
        .map_err(|problem| Error::malformed(line, format!("the weight {text:?} is {problem}")))
}

/// Splits the next line that holds data, and returns its number.
fn next_row(lines: &mut Lines, fields: &mut Fields) -> Result<Option<u64>, Error> {
    while lines.advance()? {
        if !is_comment(lines.text()) && !lines.text().trim().is_empty() {
            fields.split(lines.text(), Delimiter::Blanks);
            return Ok(Some(lines.number()));
        }
    }
    Ok(None)
}
