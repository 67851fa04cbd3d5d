//! Tables in archives, workbooks and other encodings.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use im_files::Error;
use im_files::table::{Column, Limit, ReadOptions, Table};
use proptest::prelude::*;

use crate::cause;
use crate::packing::{rows, workbook, zip};

const COLUMNS: [Column; 2] = [Column::label("name"), Column::label("note")];
const TEXT: &str = "name,note\nana,x\n";

fn read_with(bytes: &[u8], options: &ReadOptions) -> Result<Vec<[String; 2]>, Error> {
    Table::read(bytes, &COLUMNS, options, |table| {
        let mut rows = Vec::new();
        while let Some(row) = table.next_row()? {
            rows.push([row.text(COLUMNS[0])?.to_owned(), row.text(COLUMNS[1])?.to_owned()]);
        }
        Ok(rows)
    })
}

fn read(bytes: &[u8]) -> Result<Vec<[String; 2]>, Error> {
    read_with(bytes, &ReadOptions::new())
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn packing_changes_nothing() {
    let packed = [
        zip(&[("data/", ""), ("data/a.csv", TEXT), ("__MACOSX/data/._a.csv", "\0")]),
        zip(&[("a.csv.gz", gzip(TEXT))]),
        [gzip(TEXT), vec![0; 100_000]].concat(),
        [gzip(&TEXT[..7]), vec![0; 9], gzip(&TEXT[7..]), b"\r\n".to_vec()].concat(),
    ];
    for bytes in packed {
        assert_eq!(read(&bytes).unwrap(), [["ana", "x"]]);
    }
}

#[test]
fn other_files_are_refused_by_name() {
    let cases: [(&[u8], &str); 15] = [
        (&zip(&[("a.csv", TEXT), ("b.txt", TEXT)]), r#"2 files, ["a.csv", "b.txt"]"#),
        (&zip(&[("a.csv", TEXT)])[..50], "cut short"),
        (&zip(&[("data.npy", ""), ("shape.npy", "")]), "npz"),
        (&zip(&[("content.xml", ""), ("META-INF/manifest.xml", "")]), "ods"),
        (&[gzip(TEXT), TEXT.into()].concat(), "other data follow"),
        (&gzip(gzip(gzip(gzip(TEXT)))), "packed many times"),
        (&gzip(b"X\n\0\0\0\x03"), "RDS"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x80\x04\x95", "pickle"),
        (b"SQLite format 3\0", "SQLite"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\n<!DOCTYPE html>\n<html lang=en>", "HTML"),
        (b"{\"name\": \"ana\"}\n{\"name\": \"ben\"}\n", "JSON"),
        (b"[\n {\"name\": \"ana\"}]", "JSON"),
        (b"<?xml version='1.0'?>", "XML"),
    ];
    for (bytes, name) in cases {
        let message = read(bytes).unwrap_err().to_string();
        assert!(message.contains(name), "{name}: {message}");
    }
    for first in ["PAR1", "BZh", "MATLAB user", "[deleted]", "<http://a>", "{x}"] {
        let options = ReadOptions::new().header(false);
        assert_eq!(read_with(format!("{first},7\n").as_bytes(), &options).unwrap(), [[first, "7"]]);
    }
}

#[test]
fn a_named_encoding_is_held_to() {
    let read = |name: &str, label: &[u8]| {
        let options = ReadOptions::new().encoding(name);
        read_with(&[b"name,note\n", label, b",x\n"].concat(), &options)
    };
    let cases: [(&str, &[u8], &str); 4] = [
        ("cp1251", b"\xdf\xed\xe0", "Яна"),
        ("latin2", b"\xa3ucja", "Łucja"),
        ("shift_jis", b"\x93\xfa\x96\x7b", "日本"),
        ("latin1", b"\xc3\xa9", "Ã©"),
    ];
    for (name, bytes, label) in cases {
        assert_eq!(read(name, bytes).unwrap(), [[label, "x"]]);
    }
    assert_eq!(read("utf-8", b"\xe9").unwrap_err().cause().to_string(), "line 2: it is not UTF-8");
    assert!(read("shift_jis", b"\x93").is_err());
}

#[test]
fn a_byte_order_mark_overrules_a_named_encoding() {
    let text = "\u{feff}name,note\né,x\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for (name, bytes) in [("latin2", text.as_bytes()), ("utf-8", &wide), ("utf-16be", &wide[2..])] {
        let options = ReadOptions::new().encoding(name);
        assert_eq!(read_with(bytes, &options).unwrap(), [["é", "x"]]);
    }
    assert!(read(&wide[..wide.len() - 1]).is_err());
}

#[test]
fn what_is_unpacked_counts_for_the_limits() {
    let long = "x".repeat(20_000);
    let mut packed = vec![zip(&[("a.csv", format!("{TEXT}ben,{long}"))])];
    if cfg!(feature = "xlsx") {
        let small = rows(&[&["name", "note"], &["ana", "x"]]);
        packed.push(workbook(&[("a", &(small + &" ".repeat(20_000)))]));
        packed.push(workbook(&[("a", "<row><c><v>1</v></c><c r='A30000'><v>1</v></c></row>")]));
    }
    for bytes in packed {
        let refusal = read_with(&bytes, &ReadOptions::new().limit(Limit::Size, 10_000));
        assert!(matches!(refusal.map_err(cause), Err(Error::OverLimit { limit: Limit::Size, .. })));
    }
    let huge = zip(&[("a.csv", format!("# {long}\n").repeat(2000))]);
    assert!(matches!(
        read(&huge).map_err(cause),
        Err(Error::OverLimit { limit: Limit::Expansion, .. })
    ));
}

#[cfg(not(feature = "xlsx"))]
#[test]
fn a_workbook_is_refused_with_the_name_of_the_feature() {
    assert!(read(&workbook(&[])).unwrap_err().to_string().contains("the feature `xlsx`"));
}

#[cfg(feature = "xlsx")]
#[test]
fn cells_keep_what_they_hold() {
    let cells: [&[&str]; 5] = [
        &["", "Note", "Name"],
        &["", "17.0", "Ng, \"Ada\"\nLi;\tx"],
        &["", "0.125", "#tag"],
        &[],
        &["", "1294030000000000000", "123456789012345"],
    ];
    let dates = "<row><c r='B9' s='1'><v>45292</v></c><c s='1'><v>45292.75</v></c></row>";
    let expected = [
        ["Ng, \"Ada\"\nLi;\tx", "17"],
        ["#tag", "0.125"],
        ["123456789012345", "1.29403E+18"],
        ["2024-01-01T18:00:00", "2024-01-01"],
    ];
    let sheet = rows(&cells) + &dates.replace("<row>", "<row r='9'>");
    assert_eq!(read(&workbook(&[("empty", ""), ("full", &sheet)])).unwrap(), expected);
}

#[cfg(feature = "xlsx")]
#[test]
fn formulas_need_their_results() {
    let with = |name: &str, results: [&str; 2]| {
        let row = |result| format!("<row><c><v>1</v></c><c{result}</c></row>");
        read(&workbook(&[(name, &(rows(&[&["name", "note"]]) + &results.map(row).concat()))]))
    };
    let (none, zero) = ("><f>A1</f><v/>", "><f>A1</f><v>0</v>");
    for (name, result) in [("a", none), (r#"a' fullCalcOnLoad="1" b='"#, zero)] {
        assert!(
            with(name, [result, "><v>2</v>"]).unwrap_err().to_string().contains("no saved results")
        );
    }
    assert_eq!(with("a", [zero, " t='str'><f>A1</f><v>x</v>"]).unwrap(), [["1", "0"], ["1", "x"]]);
}

#[cfg(feature = "xlsx")]
#[test]
fn a_part_cannot_stand_for_very_many_sheets() {
    let name = format!("{}last", "a' r:id='xl/worksheets/0.xml'/><sheet name='".repeat(50));
    let error = read(&workbook(&[(&name, &rows(&[&["name", "note"]]))])).unwrap_err();
    assert!(error.to_string().contains("more sheets than it holds"));
}

proptest! {
    #[test]
    fn a_damaged_zip_is_never_misread(at: prop::sample::Index, byte: u8) {
        let mut bytes = zip(&[("a.csv", TEXT)]);
        *at.get_mut(&mut bytes[4..]) = byte;
        if let Ok(rows) = read(&bytes) {
            prop_assert_eq!(rows, [["ana", "x"]]);
        }
    }

    #[test]
    fn a_damaged_sheet_is_read_or_refused(at: prop::sample::Index, text in "[0-9A-Ce<>/' -]{0,3}") {
        let mut sheet = "<row r='2'><c r='B2' s='1'><v>45292.5</v></c><c r='C2'><v>2</v></c></row>\
            <row><c r='A3' t='b'><v>1</v></c><c t='s'><v></v></c></row>".to_owned();
        let at = at.index(sheet.len());
        sheet.replace_range(at..=at, &text);
        if let Err(error) = read(&workbook(&[("a", &sheet)])) {
            prop_assert!(!error.to_string().contains('\n'));
        }
    }
}

#[test]
fn an_unknown_encoding_or_decimal_mark_is_refused() {
    for (options, cause) in [
        (ReadOptions::new().encoding("klingon"), "the encoding is klingon"),
        (ReadOptions::new().decimal(';'), "the decimal mark is ;"),
    ] {
        let message = read_with(b"a,b\n", &options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
