//! Pajek networks: numbered vertices, then sections of arcs and edges.

use im_graph::{Direction, NodeId};

use super::found::{Found, index};
use super::node_names::NodeNames;
use super::pajek_vertex::split_name;
use crate::Error;
use crate::error::ensure;
use crate::table::Limit;
use crate::text::Lines;

const OTHER_PARTS: [&str; 5] = ["*partition", "*vector", "*permutation", "*cluster", "*hierarchy"];

#[derive(Clone, Copy)]
enum Section {
    Title,
    Vertices,
    Pairs(Direction),
    /// Each line has a vertex and all of its neighbours.
    Lists(Direction),
    /// Rows of weights, of which so many entries have been read.
    Matrix(u64),
}

/// Edges go by their indices until the end, when the file has shown that it backs its declared size.
struct Network<'f> {
    found: &'f mut Found,
    size: Option<u64>,
    /// In a two-mode network, how many vertices the first mode has.
    first_mode: Option<u64>,
    names: Vec<(NodeId, String)>,
    line: u64,
}

pub(super) fn parse(mut lines: Lines, found: &mut Found) -> Result<(), Error> {
    let mut network = Network { found, size: None, first_mode: None, names: Vec::new(), line: 0 };
    let mut section = Section::Title;
    while lines.advance_to_data()? {
        network.line = lines.number();
        let text = lines.text().trim();
        if !text.starts_with('*') {
            network.read(&mut section, text)?;
            continue;
        }
        network.check_whole(section)?;
        let Some(next) = network.open(text)? else {
            network.found.notes.push(format!("ignored all from line {} on", network.line));
            break;
        };
        section = next;
    }
    network.check_whole(section)?;
    network.finish(NodeNames::new(&lines.options))
}

impl Network<'_> {
    /// The section that a heading opens; `None` for the other parts of a project file.
    fn open(&mut self, heading: &str) -> Result<Option<Section>, Error> {
        let mut words = heading.split_whitespace();
        let name = words.next().unwrap_or_default().to_lowercase();
        let mut next_number = || words.next()?.parse::<u64>().ok();
        Ok(Some(match (name.as_str(), self.size) {
            ("*network", None) => Section::Title,
            ("*vertices", None) => {
                let size =
                    next_number().ok_or_else(|| self.error("expected the number of vertices"))?;
                self.first_mode = next_number().filter(|first| (1..size).contains(first));
                self.found.limits.check(Limit::Nodes, size)?;
                im_graph::Error::unless_indexable(
                    "nodes",
                    usize::try_from(size).unwrap_or(usize::MAX),
                )?;
                self.size = Some(size);
                Section::Vertices
            }
            (_, None) => return Err(self.error("expected *Vertices")),
            ("*arcs", _) => Section::Pairs(Direction::Directed),
            ("*edges", _) => Section::Pairs(Direction::Undirected),
            ("*arcslist", _) => Section::Lists(Direction::Directed),
            ("*edgeslist", _) => Section::Lists(Direction::Undirected),
            ("*matrix", _) => Section::Matrix(0),
            (other, _) if OTHER_PARTS.contains(&other) => return Ok(None),
            ("*network" | "*vertices", _) => return Err(self.error("a second network starts here")),
            (other, _) => return Err(self.error(format!("the section {other:?} is unknown"))),
        }))
    }

    fn read(&mut self, section: &mut Section, text: &str) -> Result<(), Error> {
        match section {
            Section::Title => Ok(()),
            Section::Vertices => self.read_vertex(text),
            Section::Pairs(direction) => self.read_pair(text, *direction),
            Section::Lists(direction) => self.read_list(text, *direction),
            Section::Matrix(read) => self.read_entries(text, read),
        }
    }

    /// The words of a line before its times or a remark.
    fn words<'t>(&mut self, text: &'t str) -> Vec<&'t str> {
        self.found.has_times |= text.ends_with(']');
        text.split_whitespace().take_while(|word| !word.starts_with(['[', '#'])).collect()
    }

    fn read_vertex(&mut self, text: &str) -> Result<(), Error> {
        let (index, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let (is_index, hint) = (index.parse::<u64>().is_ok(), "does a name hold a line break?");
        ensure!(is_index, self.line, "{index:?} is not the index of a vertex; {hint}");
        let (name, rest) = split_name(rest.trim_start())
            .ok_or_else(|| self.error(format!("a quote is opened and never closed; {hint}")))?;
        self.found.has_times |= rest.ends_with(']');
        self.names.push((self.vertex(index)?, name));
        Ok(())
    }

    fn read_pair(&mut self, text: &str, direction: Direction) -> Result<(), Error> {
        let words = self.words(text);
        // An edge may start with the number of its relation, as in `2: 1 3`.
        let start = usize::from(words.first().is_some_and(|first| first.ends_with(':')));
        let [from, to, ref rest @ ..] = words[start..] else {
            return Err(self.error("expected two vertices"));
        };
        let weight = match rest {
            // Drawing options such as `c Blue` may stand in place of a weight.
            [option, _, ..] if option.starts_with(char::is_alphabetic) => None,
            [weight, ..] if self.found.wants_weights => Some(self.found.weight(weight, self.line)?),
            _ => None,
        };
        self.found.edge((self.vertex(from)?, self.vertex(to)?), weight, Some(direction))
    }

    fn read_list(&mut self, text: &str, direction: Direction) -> Result<(), Error> {
        let words = self.words(text);
        for to in words.iter().skip(1) {
            self.found.edge((self.vertex(words[0])?, self.vertex(to)?), None, Some(direction))?;
        }
        Ok(())
    }

    fn read_entries(&mut self, text: &str, read: &mut u64) -> Result<(), Error> {
        let entries = self.words(text);
        // Some programs write the whole square for two modes as well.
        if *read == 0 && Some(entries.len() as u64) == self.size {
            self.first_mode = None;
        }
        let (rows, columns) = self.matrix_shape();
        let (offset, direction) = match self.first_mode {
            Some(count) => (count, Direction::Undirected),
            None => (0, Direction::Directed),
        };
        for entry in entries {
            ensure!(*read < rows * columns, self.line, "the matrix has too many entries");
            let (from, to) = ((*read / columns) as NodeId, (offset + *read % columns) as NodeId);
            let weight = self.found.weight(entry, self.line)?;
            if weight > 0.0 {
                let weight = self.found.wants_weights.then_some(weight);
                self.found.edge((from, to), weight, Some(direction))?;
            }
            *read += 1;
        }
        Ok(())
    }

    /// With two modes, the rows are the first and the columns are the second.
    fn matrix_shape(&self) -> (u64, u64) {
        let size = self.size.unwrap_or(0);
        self.first_mode.map_or((size, size), |count| (count, size - count))
    }

    fn check_whole(&self, section: Section) -> Result<(), Error> {
        let (rows, columns) = self.matrix_shape();
        let is_short = matches!(section, Section::Matrix(read) if read < rows * columns);
        ensure!(!is_short, self.line, "the matrix is cut short");
        Ok(())
    }

    fn vertex(&self, text: &str) -> Result<NodeId, Error> {
        Ok((index(text, self.size.unwrap_or(0), self.line)? - 1) as NodeId)
    }

    fn finish(self, mut nodes: NodeNames) -> Result<(), Error> {
        let size = self.size.ok_or_else(|| self.error("expected *Vertices"))?;
        let Self { found, names, .. } = self;
        found.add_numbered(size, names.len() + 2 * found.edges.pairs.len())?;
        // Pajek and NetworkX write a weight of 1 for an edge that has none.
        if found.edges.weights.iter().all(|&weight| weight == 1.0) {
            found.edges.weights = Vec::new();
        }
        for (node, name) in names {
            nodes.name(node, &[("label".to_owned(), name)], &["label"]);
        }
        nodes.finish(found)
    }

    fn error(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.line, problem)
    }
}
