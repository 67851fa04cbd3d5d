//! Hands a file to the parser of its format.

use super::found::Found;
use super::node_names::LABEL;
use super::preamble::Preamble;
use super::shape::Clues;
use super::{
    Format, adjacency_list, edge_list, foreign, format, gml, matrix, matrix_market, node_link,
    pajek, totals, xml_graph,
};
use crate::Error;
use crate::error::ensure;
use crate::graph::Reader;
use crate::table::ReadOptions;
use crate::text::{Lines, Records, Stream, is_json, is_xml};

/// Reads the `given` format, or else the one that the content and the `extension` show.
pub(super) fn any_format(
    source: Stream,
    given: Option<Format>,
    extension: &str,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format, Error> {
    let has_xml =
        given.map_or(is_xml(&source.head), |own| matches!(own, Format::GraphMl | Format::Gexf));
    let has_json = given.map_or(is_json(&source.head), |own| own == Format::Json);
    if has_xml {
        xml_graph::parse(source, given, options, found)
    } else if has_json {
        node_link::parse(source, options, found).map(|()| Format::Json)
    } else if given.is_some() {
        by_lines(Lines::new(source, options), given, extension, found)
    } else {
        foreign::check(&source.head, extension)?;
        by_lines(Lines::new(source, options), None, extension, found)
            .map_err(|error| foreign::explain(error, extension))
    }
}

fn by_lines(
    mut lines: Lines,
    given: Option<Format>,
    extension: &str,
    found: &mut Found,
) -> Result<Format, Error> {
    let preamble = Preamble::read(&mut lines)?;
    let format = given.map_or_else(|| format::of_lines(&mut lines, &preamble, extension), Ok)?;
    if lines.options.field_of(LABEL).is_some() {
        let has_names = matches!(format, Format::Gml | Format::Pajek);
        ensure!(has_names, 1, "in the format {format}, nodes have no attributes to label them by");
    }
    found.direction = preamble.direction;
    let banner = preamble.banner.as_deref();
    match format {
        Format::MatrixMarket => matrix_market::parse(lines, banner, found).map(|()| format),
        Format::Gml => gml::parse(lines, found).map(|()| format),
        Format::Pajek => pajek::parse(lines, found).map(|()| format),
        _ => delimited(lines, &preamble, given, extension, found)
            .map_err(|error| adjacency_list::explain(error, &preamble)),
    }
}

/// An edge list, an adjacency list or an adjacency matrix.
fn delimited(
    mut lines: Lines,
    preamble: &Preamble,
    given: Option<Format>,
    extension: &str,
    found: &mut Found,
) -> Result<Format, Error> {
    let declares_lists = preamble.is_adjacency_list || extension == "adjlist";
    let has_lists = given.map_or(declares_lists, |own| own == Format::AdjacencyList);
    if has_lists && lines.options.delimiter.is_none() {
        lines.options.delimiter = Some(adjacency_list::delimiter(&mut lines)?);
    }
    let records = Records::new(lines, Reader::COLUMNS)?;
    let clues = Clues { sample: &records.sample, options: &records.lines.options };
    let format = given.map_or_else(|| clues.format(preamble, has_lists), Ok)?;
    found.is_own = preamble.is_own;
    match format {
        Format::AdjacencyList => adjacency_list::parse(records, preamble, found)?,
        Format::AdjacencyMatrix => matrix::parse(records, given.is_some(), found)?,
        _ => edge_list::parse(records, preamble, given, found)?,
    }
    let mut isolated = preamble.isolated.iter().filter(|label| !label.is_empty());
    isolated.try_for_each(|label| found.node(label).map(drop))?;
    if format == Format::EdgeList && !found.is_own {
        totals::drop_margin(found, format, given.is_some())?;
    }
    found.has_free_spelling = !found.is_own;
    Ok(format)
}
