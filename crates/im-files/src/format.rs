//! The formats of graph files, and their names.

use std::fmt;
use std::str::FromStr;

use im_core::check;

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
    type Err = im_core::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        check::one_of("the format", name, NAMES)
    }
}
