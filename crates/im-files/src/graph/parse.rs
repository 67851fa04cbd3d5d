//! Hands a file to the parser of its format.

use super::columns::EDGE_COLUMNS;
use super::node_names::LABEL;
use super::shape::Clues;
use super::{
    Format, Found, Preamble, adjacency_list, edge_list, foreign, gml, matrix, matrix_market,
    node_link, pajek, totals, xml_graph,
};
use crate::error::{Result, ensure};
use crate::table::ReadOptions;
use crate::text::{Lines, Records, Stream, is_json, is_number, is_xml};

/// Reads the format that the caller gave, or else the one that the content and the `extension` show.
pub(super) fn any_format(
    source: Stream,
    extension: &str,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format> {
    match found.given {
        Some(Format::GraphMl | Format::Gexf) => xml_graph::parse(source, options, found),
        None if is_xml(&source.head) => xml_graph::parse(source, options, found),
        Some(Format::Json) => node_link::parse(source, options, found),
        None if is_json(&source.head) => node_link::parse(source, options, found),
        Some(_) => by_lines(Lines::new(source, options), extension, found),
        None => {
            foreign::check(&source.head, extension)?;
            by_lines(Lines::new(source, options), extension, found)
                .map_err(|error| foreign::explain(error, extension))
        }
    }
}

fn by_lines(mut lines: Lines, extension: &str, found: &mut Found) -> Result<Format> {
    let preamble = Preamble::read(&mut lines)?;
    let format = found.given.map_or_else(|| recognize(&mut lines, &preamble, extension), Ok)?;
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
        _ => delimited(lines, &preamble, extension, found)
            .map_err(|error| adjacency_list::explain(error, &preamble)),
    }
}

/// An edge list, an adjacency list or an adjacency matrix.
fn delimited(
    mut lines: Lines,
    preamble: &Preamble,
    extension: &str,
    found: &mut Found,
) -> Result<Format> {
    let declares_lists = preamble.is_adjacency_list || extension == "adjlist";
    let has_lists = found.given.map_or(declares_lists, |own| own == Format::AdjacencyList);
    if has_lists && lines.options.delimiter.is_none() {
        lines.options.delimiter = Some(adjacency_list::delimiter(&mut lines)?);
    }
    let records = Records::new(lines, EDGE_COLUMNS)?;
    let clues = Clues { sample: &records.sample, options: &records.lines.options };
    let format = found.given.map_or_else(|| clues.format(preamble, has_lists), Ok)?;
    found.is_own = preamble.is_own;
    match format {
        Format::AdjacencyList => adjacency_list::parse(records, preamble, found)?,
        Format::AdjacencyMatrix => matrix::parse(records, found)?,
        _ => edge_list::parse(records, preamble, found)?,
    }
    let mut isolated = preamble.isolated.iter().filter(|label| !label.is_empty());
    isolated.try_for_each(|label| found.node(label).map(drop))?;
    if format == Format::EdgeList && !found.is_own {
        totals::drop_margin(found, format)?;
    }
    found.has_free_spelling = !found.is_own;
    Ok(format)
}

/// The format of a text that is neither XML nor JSON, from the lines after its comments.
fn recognize(lines: &mut Lines, preamble: &Preamble, extension: &str) -> Result<Format> {
    if preamble.names_columns {
        return Ok(Format::EdgeList);
    }
    let start =
        |(_, line): (u64, String)| line.trim().chars().take(200).collect::<String>().to_lowercase();
    let rows: Vec<String> = lines.peek_data(8)?.into_iter().map(start).collect();
    let words =
        |row: usize| rows.get(row).map_or(Vec::new(), |text| text.split_whitespace().collect());
    let spaced = rows.join(" ").replace('[', " [ ");
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    let opens_graph = tokens.windows(2).any(|pair| pair == ["graph", "["]);
    let first = words(0);
    let is_size = first.len() == 3 && first.iter().all(|word| word.parse::<u64>().is_ok());
    // A Pajek file may have a title.
    let opens_vertices = |row: usize| {
        let is_heading = matches!(words(row)[..], ["*vertices", size, ..] if is_number(size));
        is_heading
            && words(row + 1).first().is_none_or(|&next| next == "1" || next.starts_with('*'))
    };
    // Some files keep the banner but lack the sizes, or have them in a comment.
    let is_true = |banner: &String| first.len() != 2 || banner.contains("array");
    let is_square = is_size && first[0] == first[1];
    Ok(match tokens[..] {
        ["*vertices" | "*network", ..] => Format::Pajek,
        ["graph" | "creator" | "version" | "comment", ..] if opens_graph => Format::Gml,
        _ if (1..rows.len()).any(opens_vertices) => Format::Pajek,
        _ if preamble.banner.as_ref().is_some_and(is_true) => Format::MatrixMarket,
        _ if is_square && (extension == "mtx" || words(1).len() == 2) => Format::MatrixMarket,
        _ => Format::EdgeList,
    })
}
