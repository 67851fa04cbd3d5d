//! Pajek networks: numbered vertices, then sections of arcs and edges.

use html_escape::decode_html_entities;
use im_graph::{Direction, NodeId};

use super::Found;
use super::found::index;
use super::node_names::NodeNames;
use crate::error::{Error, Result, ensure};
use crate::table::Limit;
use crate::text::{Lines, is_number};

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

/// Edges refer to vertices by index. Labels are made at the end, once the declared size is known to be plausible.
struct Network<'f> {
    found: &'f mut Found,
    size: Option<u64>,
    /// In a two-mode network, how many vertices the first mode has.
    first_mode: Option<u64>,
    names: Vec<(NodeId, String)>,
    line: u64,
}

pub(super) fn parse(mut lines: Lines, found: &mut Found) -> Result<()> {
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
    fn open(&mut self, heading: &str) -> Result<Option<Section>> {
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
                let count = usize::try_from(size).unwrap_or(usize::MAX);
                im_graph::Error::unless_indexable("nodes", count)?;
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

    fn read(&mut self, section: &mut Section, text: &str) -> Result<()> {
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

    fn read_vertex(&mut self, text: &str) -> Result<()> {
        let (index, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let (is_index, hint) = (index.parse::<u64>().is_ok(), "does a name hold a line break?");
        ensure!(is_index, self.line, "{index:?} is not the index of a vertex; {hint}");
        let (name, rest) = split_name(rest.trim_start())
            .ok_or_else(|| self.error(format!("a quote is opened and never closed; {hint}")))?;
        self.found.has_times |= rest.ends_with(']');
        self.names.push((self.vertex(index)?, name));
        Ok(())
    }

    fn read_pair(&mut self, text: &str, direction: Direction) -> Result<()> {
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

    fn read_list(&mut self, text: &str, direction: Direction) -> Result<()> {
        let words = self.words(text);
        for to in words.iter().skip(1) {
            self.found.edge((self.vertex(words[0])?, self.vertex(to)?), None, Some(direction))?;
        }
        Ok(())
    }

    fn read_entries(&mut self, text: &str, read: &mut u64) -> Result<()> {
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

    fn check_whole(&self, section: Section) -> Result<()> {
        let (rows, columns) = self.matrix_shape();
        let is_short = matches!(section, Section::Matrix(read) if read < rows * columns);
        ensure!(!is_short, self.line, "the matrix is cut short");
        Ok(())
    }

    fn vertex(&self, text: &str) -> Result<NodeId> {
        Ok((index(text, self.size.unwrap_or(0), self.line)? - 1) as NodeId)
    }

    fn finish(self, mut nodes: NodeNames) -> Result<()> {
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

/// The shapes and drawing options that may follow a name in place of coordinates.
const OPTIONS: [&str; 17] = [
    "ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman", "s_size",
    "x_fact", "y_fact", "ic", "bc", "bw", "lc", "fos",
];

/// The name at the start of `text`, and what follows it; `None` if its quote is never closed. Programs
/// quote names in different ways.
fn split_name(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, rest) = text.split_at(bare_length(text));
        return Some((decode_html_entities(name.trim_end()).into_owned(), rest));
    };
    let end = closing_quote(quoted)?;
    let name = &quoted[..end];
    let is_doubled = !name.replace("\"\"", "").contains('"');
    let name = name.replace(if is_doubled { "\"\"" } else { "\\\"" }, "\"");
    // igraph writes a line break as `\n` and a quote by its number.
    Some((decode_html_entities(&name.replace("\\n", "\n")).into_owned(), &quoted[end + 1..]))
}

/// NetworkX does not escape the quotes in a name. The last one ends a word, and leaves the rest of
/// the line with its quotes in pairs.
fn closing_quote(quoted: &str) -> Option<usize> {
    let quotes: Vec<usize> = quoted.match_indices('"').map(|(at, _)| at).collect();
    let ends_word = |&at: &usize| quoted[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let mut before_pairs = quotes.iter().copied().rev().step_by(2).rev();
    before_pairs.find(ends_word).or(quotes.first().copied())
}

/// A name without quotes runs up to the coordinates, the options or the times.
fn bare_length(text: &str) -> usize {
    let ends_name =
        |word: &str| is_number(word) || word.starts_with(['[', '#']) || OPTIONS.contains(&word);
    let mut words = text.split_inclusive([' ', '\t']);
    let first = words.next().map_or(0, str::len);
    first + words.take_while(|word| !ends_name(word.trim())).map(str::len).sum::<usize>()
}
