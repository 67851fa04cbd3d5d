//! What all answers can do.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use crate::Error;

/// The answer to a problem. It prints as the command line's report.
pub trait Answer: Display {
    /// Writes the answer's table as CSV.
    ///
    /// # Errors
    /// If the stream fails.
    fn write_csv(&self, sink: &mut dyn Write) -> Result<(), im_table::Error>;

    /// Writes that table to a file, gzipped if its name ends in `.gz`.
    ///
    /// # Errors
    /// If the file cannot be written. An existing one is then left as it was.
    fn write_table(&self, path: impl AsRef<Path>) -> Result<(), Error>
    where
        Self: Sized,
    {
        Ok(im_table::replace_file(path, |sink| self.write_csv(sink))?)
    }
}
