//! What a caller can say about a file, where its content leaves doubt.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use im_graph::Lookalikes;

use crate::limits::FileLimits;
use crate::message::Front;
use crate::setting::{Field, Setting};
use crate::table::column::is_same_name;
use crate::table::{Column, Decimal, Encoding, Limit};

/// Settles what is otherwise recognized from a file's content.
///
/// ```
/// use im_files::table::{Column, Decimal, Field, ReadOptions, Table};
///
/// const WEIGHT: Column = Column::required("weight");
///
/// let options = ReadOptions::new().decimal(Decimal::Comma).column("weight", Field::Named("calls".into()));
/// let first = |table: &mut Table| table.next_row()?.map(|row| row.number(WEIGHT)).transpose();
/// assert_eq!(Table::read("name;calls\nana;1.200\n".as_bytes(), &[WEIGHT], &options, first)?, Some(1200.0));
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) header: Option<bool>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) comments: Option<String>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) sheet: Option<String>,
    pub(crate) fields: Vec<(String, Field)>,
    pub(crate) limits: FileLimits,
    pub(crate) lookalikes: Lookalikes,
    /// The columns that another pass over the file reads, which the notes must not call ignored.
    pub read_later: &'static [&'static str],
    /// How notes spell the options that they name.
    pub front: Front,
    /// Whether a remedy must name the file, since an option without a name would go to another one.
    pub is_named_in_remedies: bool,
    /// Reading fails once this is set.
    pub is_abandoned: Arc<AtomicBool>,
}

impl ReadOptions {
    /// Leaves everything to the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the first row is a header, of column names or of the counts "nodes edges".
    pub fn header(self, is_present: bool) -> Self {
        Self { header: Some(is_present), ..self }
    }

    /// What separates fields. A space stands for any run of blanks.
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// What separates a number's fraction. The other mark then groups its thousands.
    pub fn decimal(self, decimal: Decimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// The characters that start a comment line; perhaps none. The default is `#` and `%`. Then a line
    /// about a hashtag is a row if it fits the header, and is refused if it could be a row of a table without one.
    pub fn comments(self, marks: impl Into<String>) -> Self {
        Self { comments: Some(marks.into()), ..self }
    }

    /// The encoding of the text. The default is UTF-8. A byte-order mark overrules both.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The sheet of a workbook. It is needed if several visible ones could hold the table.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// What to do with labels that look alike. The default is to refuse them.
    pub fn lookalikes(self, lookalikes: Lookalikes) -> Self {
        Self { lookalikes, ..self }
    }

    /// Applies a setting, such as one that an [`Interpretation`](crate::table::Interpretation) asks for.
    pub fn with(self, setting: Setting) -> Self {
        match setting {
            Setting::Header(is_present) => self.header(is_present),
            Setting::Column(name, field) => self.column(name, field),
            Setting::Delimiter(mark) => self.delimiter(mark),
            Setting::Decimal(mark) => self.decimal(mark),
            Setting::Comments(marks) => self.comments(marks),
            Setting::Encoding(encoding) => self.encoding(encoding),
            Setting::Sheet(name) => self.sheet(name),
        }
    }

    /// Says where the column called `name` is.
    pub fn column(mut self, name: impl Into<String>, field: Field) -> Self {
        self.fields.push((name.into(), field));
        self
    }

    /// Changes a limit.
    pub fn limit(mut self, limit: Limit, most: u64) -> Self {
        self.limits.set(limit, most);
        self
    }

    /// Where the options say that `column` is.
    pub fn field_of(&self, column: Column) -> Option<&Field> {
        let is_meant = |(name, _): &&(String, Field)| is_same_name(name, column.name);
        self.fields.iter().rfind(is_meant).map(|(_, field)| field)
    }

    /// Whether a line is a comment, the `sep=;` hint that Excel understands, or a fence of Markdown.
    pub(crate) fn is_comment(&self, line: &str) -> bool {
        let (line, marks) = (line.trim_start(), self.comments.as_deref().unwrap_or("#%"));
        let is_language = |name: &str| name.trim().chars().all(char::is_alphabetic);
        line.starts_with(|first| marks.contains(first))
            || (line.starts_with("sep=") && line.len() == 5)
            || line.strip_prefix("```").is_some_and(is_language)
    }
}
