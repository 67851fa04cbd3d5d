//! Hands a file to the parser of its format.

use im_table::ReadOptions;
use im_table::text::{Lines, Source};

use super::found::Found;
use super::preamble::Preamble;
use super::{Format, delimited, format, gml, graphml, matrix_market, pajek};
use crate::Error;

/// Reads the `given` format, or else the one that the content and the `extension` show.
pub(super) fn any_format(
    source: Source,
    given: Option<Format>,
    extension: &str,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format, Error> {
    if given.map_or_else(|| format::is_xml(&source.head), |format| format == Format::GraphMl) {
        return graphml::parse(source, options, found).map(|()| Format::GraphMl);
    }
    let mut lines = Lines::new(source, options);
    let preamble = Preamble::read(&mut lines)?;
    let format =
        given.map_or_else(|| format::of_lines(&mut lines, &preamble, extension == "mtx"), Ok)?;
    found.direction = preamble.direction;
    match format {
        Format::MatrixMarket => matrix_market::parse(lines, preamble.banner.as_deref(), found)?,
        Format::Gml => gml::parse(lines, found)?,
        Format::Pajek => pajek::parse(lines, found)?,
        _ => return delimited::parse(lines, &preamble, given, extension, found),
    }
    Ok(format)
}
