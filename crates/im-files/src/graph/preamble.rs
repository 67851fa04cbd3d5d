//! What the comments at the top of a file declare, in the ways of SNAP, KONECT and Matrix Market.

use im_graph::{Direction, Labels};

use super::write::{COLUMNS, ISOLATED, ISOLATED_CELL};
use crate::Result;
use crate::save::unguarded;
use crate::text::{Delimiter, Lines, Splitter};

#[derive(Default)]
pub(crate) struct Preamble {
    pub(super) direction: Option<Direction>,
    /// The first line of a Matrix Market file, in lower case.
    pub(super) banner: Option<String>,
    /// Both sides count their nodes from 1.
    pub(super) is_two_mode: bool,
    /// KONECT's word for what the third column holds.
    pub(super) konect_weights: Option<String>,
    pub(super) edge_count: Option<usize>,
    /// The nodes without arcs, in a file that was written here.
    pub(super) isolated: Labels,
    /// The first row is data, whatever it looks like.
    pub(super) names_columns: bool,
    /// The file was written here.
    pub(super) is_own: bool,
    /// NetworkX dates its adjacency lists, and none of its edge lists.
    pub(super) is_adjacency_list: bool,
}

impl Preamble {
    /// Moves past the comments.
    pub(super) fn read(lines: &mut Lines) -> Result<Self> {
        let (mut preamble, mut splitter) = (Self::default(), Splitter::new(Delimiter::Blanks));
        lines.skip_comments(|comment| preamble.learn(comment, &mut splitter))?;
        Ok(preamble)
    }

    pub(super) fn declares_edges(&self) -> bool {
        self.names_columns || self.konect_weights.is_some()
    }

    fn learn(&mut self, comment: &str, splitter: &mut Splitter) -> Result<()> {
        let cell =
            comment.strip_prefix(ISOLATED_CELL).and_then(|rest| rest.strip_prefix([',', '\t']));
        if let Some(text) = cell.or(comment.strip_prefix(ISOLATED)) {
            splitter.split(text);
            let label = splitter.fields.get(0);
            self.isolated.intern(cell.and(unguarded(label)).unwrap_or(label))?;
            return Ok(());
        }
        self.is_own = comment.starts_with(COLUMNS);
        self.names_columns =
            comment.strip_prefix(COLUMNS).is_some_and(|rest| ["", "\tweight"].contains(&rest));
        let text = comment.trim_start_matches(['#', '%']).to_lowercase();
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<&str> = words.take(8).collect();
        let direction = match words[..] {
            ["directed"] | ["directed", "graph" | "network", ..] => Some(Direction::Directed),
            ["undirected"] | ["undirected", "graph" | "network", ..] => Some(Direction::Undirected),
            [shape @ ("sym" | "asym" | "bip"), ref rest @ ..] if rest.len() <= 2 => {
                self.is_two_mode = shape == "bip";
                self.konect_weights = rest.first().map(|&word| word.to_owned());
                Some(if shape == "asym" { Direction::Directed } else { Direction::Undirected })
            }
            ["gmt", _, _, _, _, _, _, _] => {
                self.is_adjacency_list = true;
                None
            }
            ["nodes", _, "edges", count] => {
                self.edge_count = count.parse().ok();
                None
            }
            ["matrixmarket", ..] | ["matrix", "market", "matrix", ..] => {
                self.banner = Some(text.clone());
                words.iter().find_map(|&word| match word {
                    "general" => Some(Direction::Directed),
                    "symmetric" => Some(Direction::Undirected),
                    _ => None,
                })
            }
            _ => None,
        };
        self.direction = self.direction.or(direction);
        Ok(())
    }
}
