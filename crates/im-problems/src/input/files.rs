//! What a caller can say about the files of a problem.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

#[cfg(feature = "tweets")]
use im_files::DateOrder;
use im_files::Front;
use im_files::graph::Format;
use im_files::table::{Field, Limit, Setting};
use im_graph::{Direction, Lookalikes, Repeats};

use crate::options::{Kind, OptionType, Value, options};
use crate::{Choice, Error};

options! {
    /// Settles what is otherwise recognized from the files' content.
    ///
    /// The options for tables apply to the first file that the problem reads, or to the one named by
    /// [`of`](Self::of). The others apply to all files.
    ///
    /// ```
    /// use im_graph::Direction;
    ///
    /// let files = im_problems::Files::new().direction(Direction::Directed).of("costs.csv").header(false);
    /// ```
    pub struct Files {
        "Graph" {
            /// Reads "u v" as "u influences v". The default is what the data declares, else undirected.
            directed: bool,
            /// Reads "u v" as influence both ways.
            undirected: bool = false => { instead_of: &["directed"] },
            /// Turns every arc round, for data in which "u v" means "u follows v".
            pub reverse: bool = false,
            /// How to merge repeated edges or rows whose numbers differ. The default is to refuse them.
            pub repeats: Repeats,
            /// Keeps arcs from a node to itself.
            pub keep_self_loops: bool = false,
            /// edge-list, two-mode, adjacency-list, adjacency-matrix, matrix-market, graphml, gexf, gml, pajek or json.
            /// By default the content decides.
            pub format: Format,
        }
        "File" {
            /// The first row holds column names or counts. This option and the next seven are for the first file, unless
            /// they name another, and by default the content decides.
            headers as header: Settings => { kind: Kind::ForFile },
            /// The first row is data.
            no_headers as no_header: Settings => { kind: Kind::ForFile },
            /// Where a column is: a name, a number from 1, or none; as in weight=calls.
            columns as column: Settings => { kind: Kind::Texts("[FILE:]COLUMN=WHERE") },
            /// tab, space, comma, semicolon, bar, colon or one character.
            delimiters as delimiter: Settings,
            /// point or comma.
            decimals as decimal: Settings,
            /// The characters that start a comment line, or none. The default is # and %.
            comment_marks as comments: Settings,
            /// windows-1252, utf-16le, latin2, shift-jis, gbk and so on. The default is utf-8, or as a byte-order mark says.
            encodings as encoding: Settings,
            /// The sheet of an xlsx workbook.
            sheets as sheet: Settings,
            /// What to do with labels such as Ana and ANA, in all files.
            pub lookalikes: Lookalikes = Lookalikes::Ask,
            /// Changes a limit on all files: line, label, depth, nodes, arcs, unlisted, size, expansion or memory.
            file_limits as limit: FileLimits,
        }
    }
    private {
        /// What the setters for tables have said.
        settings: Settings,
        /// The file that the next of them is for.
        current: PathBuf,
        is_log: bool,
        outputs: Vec<PathBuf>,
        front: Front,
        /// What the front has to say of the call.
        notes: Vec<String>,
        is_abandoned: Arc<AtomicBool>
    }
}

/// Each setting with its file, which is empty if none was named.
#[derive(Debug, Clone, Default)]
pub(crate) struct Settings(Vec<(PathBuf, Setting)>);

#[derive(Debug, Clone, Default)]
pub(crate) struct FileLimits(pub(super) Vec<(Limit, u64)>);

impl OptionType for Settings {
    fn kind() -> Kind {
        Kind::Texts("[FILE:]NAME")
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        if let Value::Flag(is_on) = value {
            return Ok(Self(vec![(PathBuf::new(), Setting::Header(*is_on == (name == "header")))]));
        }
        let parse = |text: &String| {
            Setting::parse(name, text).map(|(file, setting)| (file.into(), setting))
        };
        texts(value)
            .iter()
            .map(parse)
            .collect::<Result<_, _>>()
            .map(Self)
            .map_err(|cause| Error::invalid(name, cause))
    }

    /// Ranks may find the same data under other names.
    fn text(&self) -> String {
        String::new()
    }
}

impl OptionType for FileLimits {
    fn kind() -> Kind {
        Kind::Texts("NAME=N")
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        let parse = |text: &String| {
            let refusal = || Error::out_of_range(name, text, "NAME=N, as in line=100000000");
            let (limit, most) = text.split_once('=').ok_or_else(refusal)?;
            Ok((
                limit.parse().map_err(|cause| Error::invalid(name, cause))?,
                most.parse().map_err(|_| refusal())?,
            ))
        };
        texts(value).iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    fn text(&self) -> String {
        String::new()
    }
}

fn texts(value: &Value) -> &[String] {
    if let Value::Texts(texts) = value { texts } else { &[] }
}

impl Choice for Lookalikes {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Ask, "ask", "Refuse them"),
        (Self::Merge, "merge", "They are one label, in its first spelling"),
        (Self::Keep, "keep", "They are different labels"),
    ];
}

#[cfg(feature = "tweets")]
impl Choice for DateOrder {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::DayFirst, "day-first", "03/04/2021 is in April"),
        (Self::MonthFirst, "month-first", "03/04/2021 is in March"),
    ];
}

impl Choice for Repeats {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Sum, "sum", "Add the weights up"),
        (Self::Mean, "mean", "Take the mean; also of an agent's opinions"),
        (Self::Max, "max", "Keep the largest"),
        (Self::First, "first", "Keep the first"),
    ];
}

impl Files {
    /// Leaves everything to the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// The direction of the edges. The default is what the data declares, else undirected.
    pub fn direction(self, direction: impl Into<Option<Direction>>) -> Self {
        self.directed(direction.into().map(|direction| direction == Direction::Directed))
    }

    /// Whether the network's file is a [log of tweets](im_files::RetweetLog), whose retweets are the arcs.
    pub fn log(self, is_log: bool) -> Self {
        Self { is_log, ..self }
    }

    /// How the answer's notes spell the options that they name. The default is as setters.
    pub fn front(self, front: Front) -> Self {
        Self { front, ..self }
    }

    /// Makes the table options that follow apply to `file`: its path, or the end of its path.
    pub fn of(self, file: impl Into<PathBuf>) -> Self {
        Self { current: file.into(), ..self }
    }

    /// Whether the first row is a header.
    pub fn header(self, is_present: bool) -> Self {
        self.with(Setting::Header(is_present))
    }

    /// Where a column is. If no file was named, this is for the first that can have such a column.
    pub fn column(self, name: impl Into<String>, field: Field) -> Self {
        self.with(Setting::Column(name.into(), field))
    }

    /// What separates fields. A space stands for any run of blanks.
    pub fn delimiter(self, delimiter: char) -> Self {
        self.with(Setting::Delimiter(delimiter))
    }

    /// What separates a number's fraction: `.` or `,`.
    pub fn decimal(self, decimal: char) -> Self {
        self.with(Setting::Decimal(decimal))
    }

    /// The characters that start a comment line; perhaps none.
    pub fn comments(self, marks: impl Into<String>) -> Self {
        self.with(Setting::Comments(marks.into()))
    }

    /// The encoding of the text, by a name such as `latin2`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        self.with(Setting::Encoding(name.into()))
    }

    /// The sheet of a workbook.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        self.with(Setting::Sheet(name.into()))
    }

    /// Changes a limit on what is read.
    pub fn limit(mut self, limit: Limit, most: u64) -> Self {
        self.file_limits.get_or_insert_default().0.push((limit, most));
        self
    }

    pub(super) fn chosen_direction(&self) -> Option<Direction> {
        let is_directed = self.directed.or(self.undirected.then_some(false))?;
        Some(if is_directed { Direction::Directed } else { Direction::Undirected })
    }

    /// All settings for tables, each with its file. A later one overrules an earlier one.
    pub(super) fn settings(&self) -> impl Iterator<Item = (&Path, &Setting)> {
        let Self {
            headers,
            no_headers,
            columns,
            delimiters,
            decimals,
            comment_marks,
            encodings,
            sheets,
            ..
        } = self;
        let given =
            [headers, no_headers, columns, delimiters, decimals, comment_marks, encodings, sheets];
        let all =
            given.into_iter().flatten().chain([&self.settings]).flat_map(|settings| &settings.0);
        all.map(|(file, setting)| (&**file, setting))
    }

    fn with(mut self, setting: Setting) -> Self {
        self.settings.0.push((self.current.clone(), setting));
        self
    }
}
