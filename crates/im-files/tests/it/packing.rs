//! Zip archives and workbooks for tests.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub(crate) fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The XML of rows of cells. One that parses as a number is stored as a number.
pub(crate) fn rows(rows: &[&[&str]]) -> String {
    let cell = |text: &&str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    rows.iter()
        .map(|row| format!("<row>{}</row>", String::from_iter(row.iter().map(cell))))
        .collect()
}

/// Each sheet is a name and the XML of its rows. Style 1 is that of a date.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, path: &str| {
        format!("<Relationship Id='{id}' Type='{kinds}/{kind}' Target='{path}'/>")
    };
    let paths: Vec<_> = (0..sheets.len()).map(|id| format!("xl/worksheets/{id}.xml")).collect();
    let (mut list, mut links, mut files) = (String::new(), String::new(), Vec::new());
    for ((name, rows), path) in sheets.iter().zip(&paths) {
        list += &format!("<sheet name='{name}' r:id='{path}'/>");
        links += &link(path, "worksheet", &path[3..]);
        files.push((&**path, format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root = link("root", "officeDocument", "xl/workbook.xml");
    let styles = "<cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs>";
    files.extend([
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{kinds}'><sheets>{list}</sheets></workbook>"),
        ),
    ]);
    zip(&files)
}
