use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;
use crate::formats::Format;

pub(super) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

pub(super) fn zip<N: AsRef<str>, T: AsRef<[u8]>>(
    members: impl IntoIterator<Item = (N, T)>,
) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook with a sheet for each named CSV text. A cell that begins with `=` is an uncalculated formula.
pub(super) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |place: String, text: &str| match (text, text.parse::<f64>()) {
        ("", _) => String::new(),
        (_, Ok(_)) => format!(r#"<c r="{place}"><v>{text}</v></c>"#),
        _ if text.starts_with('=') => format!(r#"<c r="{place}"><f>{}</f></c>"#, &text[1..]),
        _ => format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |(number, line): (u32, &str)| {
        format!(
            r#"<row r="{number}">{}</row>"#,
            ('A'..)
                .zip(line.split(','))
                .map(|(column, text)| cell(format!("{column}{number}"), text))
                .collect::<String>()
        )
    };
    let (mut members, mut listing, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, text)) in (1..).zip(sheets) {
        let rows: String = (1..).zip(text.lines()).map(row).collect();
        members.push((format!("xl/worksheets/sheet{id}.xml"), format!(r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{rows}</sheetData></worksheet>"#)));
        listing += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="rId{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="rId{id}" Type="{RELATIONS}/worksheet" Target="worksheets/sheet{id}.xml"/>"#
        );
    }
    members.push(("_rels/.rels".into(), format!(r#"<Relationships><Relationship Id="rId1" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#)));
    members.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listing}</sheets></workbook>"#),
    ));
    members.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    zip(members)
}

#[test]
fn packed_files_read_as_plain_ones() {
    let litter = [("README.md", "hello"), ("__MACOSX/._a.fjs", "x"), ("data/a.fjs", FJS)];
    for bytes in [
        gzip(FJS),
        gzip(LONG),
        zip(litter),
        zip([("a.csv.gz", gzip(LONG))]),
        gzip(workbook(&[("Jobs", LONG)])),
    ] {
        assert_eq!(read(bytes).instance.hash(), flexible_hash());
    }
    assert_eq!(read(zip(litter)).instance.name(), "a");
}

#[test]
fn one_of_several_is_chosen_by_name() {
    let (archive, book) = (
        zip([("x/one.jsp", JSP), ("x/two.fjs", FJS)]),
        workbook(&[("one", "job,op,M1\nA,1,4"), ("two", LONG)]),
    );
    for bytes in [archive, book] {
        assert_refused(&bytes, &["--instance", "one", "two"]);
        assert_eq!(
            read_with(&bytes, |options| options.instance = Some("two".into()))
                .unwrap()
                .instance
                .hash(),
            flexible_hash()
        );
        assert!(
            read_with(&bytes, |options| options.instance = Some("three".into()))
                .unwrap_err()
                .contains("`three`")
        );
    }
}

#[test]
fn a_workbook_is_a_table() {
    let reading = read(workbook(&[
        ("Notes", "hello"),
        ("Jobs", &format!("Title\n\n{}", LONG.replace("12", "12.000000000000002"))),
    ]));
    assert_eq!((reading.format, reading.instance.hash()), (Format::Xlsx, flexible_hash()));
    assert_eq!(reading.warnings, ["the sheet `Notes` is not used"]);
    assert_refused(workbook(&[("Jobs", LONG), ("Setup times", "0,1")]), &["`Setup times`"]);
    assert_refused(
        workbook(&[("Jobs", "job,op,M1,M2\nA,1,4,5\nA,2,4,=C3+1")]),
        &["sheet `Jobs`, row 3", "never calculated"],
    );
}

#[test]
fn damaged_and_endless_archives_are_refused() {
    let packed = gzip(FJS);
    assert_refused(&packed[..packed.len() - 3], &["cannot be unpacked"]);
    assert_refused(&zip([("a.fjs", FJS)])[..40], &["cannot be unpacked"]);
    assert_refused(gzip(gzip(gzip(gzip(FJS)))), &["nested past the limit"]);
    assert_refused(gzip(vec![b' '; 1 << 20]).repeat(513), &["unpacked size is past the limit"]);
}
