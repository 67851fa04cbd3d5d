//! Pajek networks: numbered vertices, then sections of arcs and edges.

use im_table::text::{Delimiter, Fields, Lines, Splitter};
use im_table::{Field, Limit};

use super::columns::WEIGHT;
use super::found::{Found, index};
use crate::{Direction, Error, NodeId};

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
    names: Vec<(NodeId, String)>,
    wants_weights: bool,
    line: u64,
}

pub(super) fn parse(mut lines: Lines, found: &mut Found) -> Result<(), Error> {
    let wants_weights = lines.options.field_of(WEIGHT) != Some(&Field::Absent);
    let mut network = Network { found, size: None, names: Vec::new(), wants_weights, line: 0 };
    let (mut section, mut splitter) = (Section::Title, Splitter::new(Delimiter::Blanks));
    while lines.advance_to_data()? {
        network.line = lines.number();
        if !splitter.split(lines.text()) {
            return Err(network.error("a quote is opened and never closed"));
        }
        let fields = splitter.fields();
        if !fields.get(0).starts_with('*') {
            network.read(&mut section, fields)?;
            continue;
        }
        network.check_whole(section)?;
        match network.open(fields)? {
            Some(next) => section = next,
            None => {
                network.found.notes.push(format!("ignored all from line {} on", network.line));
                break;
            }
        }
    }
    network.check_whole(section)?;
    network.found.notes.extend(lines.decoder.note());
    network.finish()
}

impl Network<'_> {
    /// The section that a heading opens; `None` for the other parts of a project file.
    fn open(&mut self, heading: &Fields) -> Result<Option<Section>, Error> {
        Ok(Some(match (heading.get(0).to_lowercase().as_str(), self.size) {
            ("*network", None) => Section::Title,
            ("*vertices", None) => {
                let size: u64 = heading
                    .get(1)
                    .parse()
                    .map_err(|_| self.error("expected the number of vertices"))?;
                self.found.limits.check(Limit::Nodes, size)?;
                Error::unless_indexable("nodes", usize::try_from(size).unwrap_or(usize::MAX))?;
                self.size = Some(size);
                Section::Vertices
            }
            (_, None) => return Err(self.error("expected *Vertices")),
            ("*arcs", _) => Section::Pairs(Direction::Directed),
            ("*edges", _) => Section::Pairs(Direction::Undirected),
            ("*arcslist", _) => Section::Lists(Direction::Directed),
            ("*edgeslist", _) => Section::Lists(Direction::Undirected),
            ("*matrix", _) => Section::Matrix(0),
            ("*partition" | "*vector" | "*permutation" | "*cluster" | "*hierarchy", _) => {
                return Ok(None);
            }
            ("*network" | "*vertices", _) => return Err(self.error("a second network starts here")),
            (other, _) => return Err(self.error(format!("the section {other:?} is unknown"))),
        }))
    }

    fn read(&mut self, section: &mut Section, fields: &Fields) -> Result<(), Error> {
        match section {
            Section::Title => return Err(self.error("expected *Vertices")),
            Section::Vertices => {
                self.names.push((self.vertex(fields.get(0))?, fields.get(1).to_owned()));
            }
            Section::Pairs(direction) => {
                // Drawing options such as `c Blue` may stand in place of a weight.
                let is_option = fields.len() > 3 && fields.get(2).starts_with(char::is_alphabetic);
                let has_weight = self.wants_weights && fields.len() > 2 && !is_option;
                let weight =
                    has_weight.then(|| self.found.weight(fields.get(2), self.line)).transpose()?;
                self.edge(
                    self.vertex(fields.get(0))?,
                    self.vertex(fields.get(1))?,
                    weight,
                    *direction,
                )?;
            }
            Section::Lists(direction) => {
                for to in fields.iter().skip(1) {
                    self.edge(self.vertex(fields.get(0))?, self.vertex(to)?, None, *direction)?;
                }
            }
            Section::Matrix(read) => {
                let size = self.size.unwrap_or(0);
                for entry in fields.iter() {
                    if *read >= size * size {
                        return Err(self.error("the matrix has too many entries"));
                    }
                    let (from, to) = ((*read / size) as NodeId, (*read % size) as NodeId);
                    let weight = self.found.weight(entry, self.line)?;
                    if weight > 0.0 {
                        self.edge(
                            from,
                            to,
                            self.wants_weights.then_some(weight),
                            Direction::Directed,
                        )?;
                    }
                    *read += 1;
                }
            }
        }
        Ok(())
    }

    fn check_whole(&self, section: Section) -> Result<(), Error> {
        match (section, self.size) {
            (Section::Matrix(read), Some(size)) if read < size * size => {
                Err(self.error("the matrix is cut short"))
            }
            _ => Ok(()),
        }
    }

    fn vertex(&self, text: &str) -> Result<NodeId, Error> {
        Ok((index(text, self.size.unwrap_or(0), self.line)? - 1) as NodeId)
    }

    fn edge(
        &mut self,
        from: NodeId,
        to: NodeId,
        weight: Option<f64>,
        direction: Direction,
    ) -> Result<(), Error> {
        self.found.edge(from, to, weight)?;
        self.found.direct_last(direction);
        Ok(())
    }

    fn finish(self) -> Result<(), Error> {
        let Self { found, size, names: listed, .. } = self;
        found.add_numbered(size.unwrap_or(0), listed.len() + 2 * found.edges.pairs.len())?;
        // Pajek and NetworkX write a weight of 1 for an edge that has none.
        if !found.edges.weights.is_empty()
            && found.edges.weights.iter().all(|&weight| weight == 1.0)
        {
            found.edges.weights = Vec::new();
        }
        let mut names = vec![None; found.edges.labels.len()];
        listed.into_iter().for_each(|(node, name)| names[node as usize] = Some(name));
        found.rename(names)
    }

    fn error(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.line, problem)
    }
}
