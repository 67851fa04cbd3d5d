//! Hands a file to the parser of its format.

use im_table::ReadOptions;
use im_table::text::{Lines, Source};

use super::found::Found;
use super::node_names::LABEL;
use super::preamble::Preamble;
use super::{
    Format, adjacency_list, delimited, foreign, format, gml, matrix_market, node_link, pajek,
    xml_graph,
};
use crate::Error;

/// Reads the `given` format, or else the one that the content and the `extension` show.
pub(super) fn any_format(
    source: Source,
    given: Option<Format>,
    extension: &str,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format, Error> {
    let is_xml = given.map_or(source.is_xml(), |own| matches!(own, Format::GraphMl | Format::Gexf));
    let is_json = given.map_or(source.is_json(), |own| own == Format::Json);
    if is_xml {
        xml_graph::parse(source, given, options, found)
    } else if is_json {
        node_link::parse(source, options, found).map(|()| Format::Json)
    } else if given.is_some() {
        by_lines(source, given, extension, options, found)
    } else {
        foreign::check(&source.head, extension)?;
        by_lines(source, None, extension, options, found)
            .map_err(|error| foreign::explain(error, extension))
    }
}

fn by_lines(
    source: Source,
    given: Option<Format>,
    extension: &str,
    options: &ReadOptions,
    found: &mut Found,
) -> Result<Format, Error> {
    let mut lines = Lines::new(source, options);
    let preamble = Preamble::read(&mut lines)?;
    let format =
        given.map_or_else(|| format::of_lines(&mut lines, &preamble, extension == "mtx"), Ok)?;
    if options.field_of(LABEL).is_some() && !matches!(format, Format::Gml | Format::Pajek) {
        let problem = format!("in the format {format}, nodes have no attributes to label them by");
        return Err(Error::malformed(1, problem));
    }
    found.direction = preamble.direction;
    match format {
        Format::MatrixMarket => matrix_market::parse(lines, preamble.banner.as_deref(), found)?,
        Format::Gml => gml::parse(lines, found)?,
        Format::Pajek => pajek::parse(lines, found)?,
        _ => {
            let format = delimited::parse(lines, &preamble, given, extension, found);
            return format.map_err(|error| adjacency_list::explain(error, &preamble));
        }
    }
    Ok(format)
}
