//! What a caller can say about a file, where its content leaves doubt.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use im_core::memory;
use im_graph::Lookalikes;

use crate::error::unreadable;
use crate::format::Format;
use crate::limits::{BY_MEMORY, LIMITS, Limit};
use crate::setting::{Field, Setting};
use crate::table::column::{Column, is_same_name};
use crate::{Error, Front, Result};

/// Writes a builder's setters. Each `field(argument: Type) = value;` is a method with the field's name.
macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident($argument:ident: $kind:ty) = $value:expr;)*) => {$(
        $(#[$doc])*
        pub fn $field(self, $argument: $kind) -> Self {
            Self { $field: $value, ..self }
        }
    )*};
}
pub(crate) use setters;

/// Settles what is otherwise recognized from a file's content.
///
/// ```
/// use im_files::table::{Column, Field, ReadOptions, Table};
///
/// const WEIGHT: Column = Column::required("weight");
///
/// let options = ReadOptions::new().decimal(',').column("weight", Field::Named("calls".into()));
/// let first = |table: &mut Table| table.next_row()?.map(|row| row.number(WEIGHT)).transpose();
/// assert_eq!(Table::read("name;calls\nana;1.200\n".as_bytes(), &[WEIGHT], &options, first)?, Some(1200.0));
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) header: Option<bool>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal: Option<char>,
    pub(crate) comments: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) format: Option<Format>,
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

    setters! {
        /// Whether the first row is a header, of column names or of the counts "nodes edges".
        header(is_present: bool) = Some(is_present);
        /// What separates fields. A space stands for any run of blanks.
        delimiter(delimiter: char) = Some(delimiter);
        /// What separates a number's fraction: `.` or `,`. The other mark then groups its thousands.
        decimal(decimal: char) = Some(decimal);
        /// The characters that start a comment line; perhaps none. The default is `#` and `%`. Then a line
        /// about a hashtag is a row if it fits the header, and is refused if it could be a row of a table without one.
        comments(marks: impl Into<String>) = Some(marks.into());
        /// The encoding of the text, by one of its [standard names](https://encoding.spec.whatwg.org/#names-and-labels)
        /// such as `latin2` or `shift_jis`. The default is UTF-8. A byte-order mark overrules both.
        encoding(name: impl Into<String>) = Some(name.into());
        /// The sheet of a workbook. It is needed if several visible ones could hold the table.
        sheet(name: impl Into<String>) = Some(name.into());
        /// What to do with labels that look alike. The default is to refuse them.
        lookalikes(lookalikes: Lookalikes) = lookalikes;
    }

    /// Applies a setting, such as one that [`Error::Ambiguous`] offers.
    pub fn with(self, setting: Setting) -> Self {
        match setting {
            Setting::Header(is_present) => self.header(is_present),
            Setting::Column(name, field) => self.column(name, field),
            Setting::Delimiter(mark) => self.delimiter(mark),
            Setting::Decimal(mark) => self.decimal(mark),
            Setting::Comments(marks) => self.comments(marks),
            Setting::Encoding(encoding) => self.encoding(encoding),
            Setting::Sheet(name) => self.sheet(name),
            Setting::Format(format) => Self { format: Some(format), ..self },
        }
    }

    /// Says where the column called `name` is.
    pub fn column(mut self, name: impl Into<String>, field: Field) -> Self {
        self.fields.push((name.into(), field));
        self
    }

    /// Changes a limit.
    pub fn limit(mut self, limit: Limit, most: u64) -> Self {
        self.limits.0[limit as usize] = most;
        self
    }

    /// Where the options say that `column` is.
    pub(crate) fn field_of(&self, column: Column) -> Option<&Field> {
        let is_meant = |(name, _): &&(String, Field)| is_same_name(name, column.name);
        self.fields.iter().rfind(is_meant).map(|(_, field)| field)
    }

    /// Whether the options say where any of the `columns` is, or that it is absent.
    pub(crate) fn places_any(&self, columns: &[Column]) -> bool {
        columns.iter().any(|&column| self.field_of(column).is_some())
    }

    /// Whether the options say that `column` is absent.
    pub(crate) fn omits(&self, column: Column) -> bool {
        self.field_of(column) == Some(&Field::Absent)
    }

    /// Fails once the caller no longer waits for the answer.
    pub(crate) fn check_wanted(&self) -> Result<()> {
        let is_abandoned = self.is_abandoned.load(Ordering::Relaxed);
        if is_abandoned { Err(unreadable("the call was abandoned")) } else { Ok(()) }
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

/// The limit on expansion applies only to texts above this size.
const FREE_EXPANSION: u64 = 1 << 25;

/// Bytes of a file between two looks at the memory in use.
const BYTES_BETWEEN_PROBES: u64 = 1 << 21;

/// The value of every limit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FileLimits([u64; LIMITS.len()]);

impl Default for FileLimits {
    fn default() -> Self {
        Self(LIMITS.map(|entry| entry.3))
    }
}

impl FileLimits {
    pub(crate) fn most(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Checks the `size` that `stored` bytes have been unpacked to.
    pub(crate) fn check_unpacked(&self, size: u64, stored: u64) -> Result<()> {
        self.check(Limit::Size, size)?;
        let expansion = if size > FREE_EXPANSION { size / stored.max(1) } else { 0 };
        self.check(Limit::Expansion, expansion)
    }

    /// A check of the memory that has been taken since the start of a file, given the bytes read.
    pub(crate) fn memory_watch(&self) -> impl Fn(u64) -> Result<()> + use<> {
        let given = Some(self.most(Limit::Memory)).filter(|&most| most != BY_MEMORY);
        let (start, last_probe) = (OnceCell::new(), Cell::new(0));
        move |size| {
            if size.abs_diff(last_probe.get()) < BYTES_BETWEEN_PROBES {
                return Ok(());
            }
            last_probe.set(size);
            let most = || given.unwrap_or_else(|| (memory::available() / 4.0) as u64);
            let &(before, most) = start.get_or_init(|| (memory::allocated(), most()));
            let is_over = memory::allocated() - before > most as f64;
            if is_over { Err(Error::OverLimit { limit: Limit::Memory, most }) } else { Ok(()) }
        }
    }

    #[inline]
    pub(crate) fn check(&self, limit: Limit, found: impl TryInto<u64>) -> Result<()> {
        match found.try_into() {
            Ok(found) if found <= self.most(limit) => Ok(()),
            _ => Err(Error::OverLimit { limit, most: self.most(limit) }),
        }
    }
}
