//! Which format a file has, by its content.

use std::fmt;
use std::str::FromStr;

use im_core::check;

use super::preamble::Preamble;
use crate::Error;
use crate::table::Interpretation;
use crate::text::{Lines, is_number};

/// A format of graph files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table of edges, as SNAP, KONECT, Gephi, NetworkX and spreadsheets write it.
    EdgeList,
    /// Matrix Market coordinates.
    MatrixMarket,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// A Pajek network.
    Pajek,
    /// A table of edges between two kinds of node, such as users and items, whose ids may be alike.
    /// Labels start with `left:` or `right:`.
    TwoMode,
    /// A node and its neighbours in each row.
    AdjacencyList,
    /// A square table of weights, with or without the names of its rows and columns.
    AdjacencyMatrix,
    /// GEXF, the format of Gephi.
    Gexf,
    /// Node-link JSON, as NetworkX and D3 write it.
    Json,
}

impl Format {
    /// Choosing this format, as a way to read an ambiguous file.
    pub(super) fn meaning(self, meaning: &'static str) -> Interpretation {
        let mut way = Interpretation::new(meaning, []);
        way.format = Some(NAMES[self as usize].1);
        way
    }
}

const NAMES: [(Format, &str); 10] = [
    (Format::EdgeList, "edge-list"),
    (Format::MatrixMarket, "matrix-market"),
    (Format::GraphMl, "graphml"),
    (Format::Gml, "gml"),
    (Format::Pajek, "pajek"),
    (Format::TwoMode, "two-mode"),
    (Format::AdjacencyList, "adjacency-list"),
    (Format::AdjacencyMatrix, "adjacency-matrix"),
    (Format::Gexf, "gexf"),
    (Format::Json, "json"),
];

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(check::one_of("the format", name, NAMES)?)
    }
}

/// The format of a text that is neither XML nor JSON, from the lines after its comments.
pub(super) fn of_lines(
    lines: &mut Lines,
    preamble: &Preamble,
    extension: &str,
) -> Result<Format, Error> {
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
