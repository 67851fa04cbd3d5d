//! What kind of file starts with these bytes.

use crate::error::{Error, Result, refuse_if};

/// Binary files that are not read, by their first bytes.
const BINARY: [(&[&[u8]], &str); 22] = [
    (&[b"\x1f\x8b", b"PK\x03\x04"], "packed many times over; unpack it"),
    (&[b"BZh"], "compressed with bzip2; unpack it"),
    (&[b"\xfd7zXZ"], "compressed with xz; unpack it"),
    (&[b"\x28\xb5\x2f\xfd"], "compressed with zstd; unpack it"),
    (&[b"\x04\x22\x4d\x18"], "compressed with lz4; unpack it"),
    (&[b"7z\xbc\xaf"], "a 7z archive; unpack it"),
    (&[b"Rar!"], "a RAR archive; unpack it"),
    (&[b"\xd0\xcf\x11\xe0"], "an xls workbook, or one with a password; save it as xlsx or CSV"),
    (&[b"\xff\xfe\0\0", b"\0\0\xfe\xff"], "UTF-32; save it as UTF-8"),
    (&[b"PAR1"], "Parquet; save it as CSV"),
    (&[b"ARROW1", b"FEA1", b"\xff\xff\xff\xff"], "Feather (Arrow); save it as CSV"),
    (&[b"Obj\x01"], "Avro; save it as CSV"),
    (&[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"], "a Python pickle; save it as CSV"),
    (&[b"\x93NUMPY"], "a NumPy array (npy); save it as CSV"),
    (&[b"X\n\0\0", b"RDX2\n", b"RDX3\n"], "R data (RDS or RData); save it as CSV"),
    (&[b"MATLAB "], "a MATLAB file; save it as CSV or Matrix Market"),
    (&[b"SQLite format"], "an SQLite database; export a table as CSV"),
    (&[b"\x89HDF"], "HDF5; save it as CSV"),
    (&[b"<stata_dta>"], "Stata data; save it as CSV"),
    (&[b"$FL2", b"$FL3"], "SPSS data; save it as CSV"),
    (&[b"\xe2\x9b\xbe gt"], "a graph-tool file; save it as GraphML"),
    (&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8"], "a picture (PNG, JPEG or GIF)"),
];

/// Documents that are not read, by how their text starts in lower case.
const DOCUMENTS: [(&[&str], &str); 4] = [
    (&["```json", "```xml"], "in a code fence of Markdown; delete the lines with ```"),
    (&["%pdf-1.", "%pdf-2."], "a PDF document; save its table as CSV"),
    (&["{\\rtf"], "rich text (RTF); save it as plain text"),
    (
        &["<!doctype html", "<html>", "<html ", "<table "],
        "a web page (HTML); download the raw file, or save its table as CSV",
    ),
];

/// An edge list of URIs also starts with `<`.
pub(crate) fn is_xml(head: &[u8]) -> bool {
    let text = lower_case(head);
    let starts = ["<?xml", "<!--", "<!doctype", "<graphml", "<gexf", "<graph "];
    starts.iter().any(|start| text.starts_with(start))
}

/// A label may start with a bracket too, as in `[deleted]` and `[1, 2]`.
pub(crate) fn is_json(head: &[u8]) -> bool {
    let head = lower_case(head);
    let lines = head.lines().skip_while(|line| line.starts_with("//"));
    let text: String = lines.flat_map(str::split_whitespace).collect();
    let opens_object = |text: &str| {
        let after_key = text.strip_prefix("{\"").and_then(|key| key.split_once('"'));
        text == "{}" || after_key.is_some_and(|(_, rest)| rest.starts_with(':'))
    };
    let is_list_of_lists = |list: &str| {
        let after_first = list.strip_prefix('[').and_then(|first| first.split_once(']'));
        after_first.is_some_and(|(_, rest)| rest.starts_with(",[") || rest == "]")
    };
    match text.strip_prefix('[') {
        Some(list) => list == "]" || opens_object(list) || is_list_of_lists(list),
        None => opens_object(&text),
    }
}

/// Refuses a kind of file that is not read.
pub(crate) fn check(head: &[u8]) -> Result<()> {
    refuse_if(head.get(256..262) == Some(b"\0ustar"), "a tar archive; unpack it")?;
    // A text may start with the same letters: PAR1 is a gene.
    let is_binary = head.iter().any(|byte| matches!(byte, 0..=8 | 14..=25));
    for (starts, kind) in BINARY {
        refuse_if(is_binary && starts.iter().any(|start| head.starts_with(start)), kind)?;
    }
    let text = lower_case(head);
    for (starts, kind) in DOCUMENTS {
        refuse_if(starts.iter().any(|start| text.starts_with(start)), kind)?;
    }
    Ok(())
}

fn lower_case(head: &[u8]) -> String {
    let text = String::from_utf8_lossy(head);
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_lowercase()
}

/// Refuses JSON and XML, where a table is expected.
pub(crate) fn check_table(head: &[u8]) -> Result<()> {
    if is_json(head) {
        return Err(Error::Json);
    }
    refuse_if(is_xml(head), "XML, not a table; save it as CSV")
}
