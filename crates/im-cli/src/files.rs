//! The flags that settle how files are read.

use influmax::problems::Files;

#[derive(clap::Args)]
#[command(
    next_help_heading = "File options (without FILE, for the first file; \"-\" is standard input)"
)]
pub(crate) struct FileOptions {
    /// The first row holds column names or counts [default: by its content]
    #[arg(long, global = true, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    header: Vec<String>,
    /// The first row is data
    #[arg(long, global = true, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    no_header: Vec<String>,
    /// Where a column is: a name, a number from 1, or none; as in weight=calls
    #[arg(long, global = true, value_name = "[FILE:]COLUMN=WHERE", value_parser = checked("column"))]
    column: Vec<String>,
    /// tab, space, comma, semicolon, bar, colon or one character [default: by the content]
    #[arg(long, global = true, value_name = "[FILE:]MARK", value_parser = checked("delimiter"))]
    delimiter: Vec<String>,
    /// point or comma [default: by the content]
    #[arg(long, global = true, value_name = "[FILE:]MARK", value_parser = checked("decimal"))]
    decimal: Vec<String>,
    /// The characters that start a comment line, or none [default: #%]
    #[arg(long, global = true, value_name = "[FILE:]MARKS", value_parser = checked("comments"))]
    comments: Vec<String>,
    /// windows-1252, utf-16le, latin2, shift-jis, gbk and so on [default: utf-8, or as a byte-order mark says]
    #[arg(long, global = true, value_name = "[FILE:]NAME", value_parser = checked("encoding"))]
    encoding: Vec<String>,
    /// The sheet of an xlsx workbook [default: the only one with a table]
    #[arg(long, global = true, value_name = "[FILE:]NAME", value_parser = checked("sheet"))]
    sheet: Vec<String>,
    /// For labels such as Ana and ANA, in all files: merge, keep or ask [default: ask]
    #[arg(long, global = true, value_name = "RULE", value_parser = checked("lookalikes"))]
    lookalikes: Vec<String>,
    /// For all files: line, label, depth, nodes, arcs, unlisted, size, expansion or memory
    #[arg(long, global = true, value_name = "NAME=N", value_parser = checked("limit"))]
    limit: Vec<String>,
}

impl FileOptions {
    pub(crate) fn files(&self) -> Result<Files, influmax::Error> {
        let mut files = Files::new();
        files = self.header.iter().fold(files, |files, file| files.of(file).header(true));
        files = self.no_header.iter().fold(files, |files, file| files.of(file).header(false));
        for (option, texts) in [
            ("column", &self.column),
            ("delimiter", &self.delimiter),
            ("decimal", &self.decimal),
            ("comments", &self.comments),
            ("encoding", &self.encoding),
            ("sheet", &self.sheet),
            ("lookalikes", &self.lookalikes),
            ("limit", &self.limit),
        ] {
            files = texts.iter().try_fold(files, |files, text| files.parse(option, text))?;
        }
        Ok(files)
    }
}

/// Lets clap report a bad value as a mistake in the flags.
fn checked(option: &'static str) -> impl Fn(&str) -> Result<String, influmax::Error> + Clone {
    move |text| Files::new().parse(option, text).map(|_| text.to_owned())
}
