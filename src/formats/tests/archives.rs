use super::*;
use crate::formats::{DecimalMark, Format};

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
        assert_refused(&bytes, &["ReadOptions::instance", "one", "two"]);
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
    assert!(
        matches!(&reading.warnings[..], [only] if only.starts_with("the sheet `Notes` is not used"))
    );
    for orders in ["job,release\nA,9", "Week 3\njob,quantity\nA,9"] {
        let book = workbook(&[("Jobs", LONG), ("Orders", orders)]);
        assert_refused(&book, &["`Orders` gives jobs a"]);
        let reading = read_with(&book, |options| options.ignore = vec!["orders".into()]);
        assert_eq!(reading.unwrap().instance.hash(), flexible_hash());
    }
    assert_refused(workbook(&[("Jobs", LONG), ("Setup times", "0,1")]), &["`Setup times`"]);
    assert_refused(
        workbook(&[("Jobs", "job,op,M1,M2\nA,1,4,5\nA,2,4,=C3+1")]),
        &["sheet `Jobs`, row 3", "never calculated"],
    );
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let table = "job,op,machine,time,release\nA,1,Saw,4,9\nB,^,^,^,^\nC,1,Mill,2\n";
    let plain = table.replace("^,^,^,^", "1,Saw,4,9");
    assert_eq!(read(workbook(&[("Jobs", table)])).instance.hash(), read(plain).instance.hash());
    let two_rows = "job,op,Times\n^,^,Saw,Mill,Drill\nA,1,4,6\n^,2,,,5\nB,1,,7\n^,2,2,,12\n";
    assert_eq!(read(workbook(&[("Jobs", two_rows)])).instance.hash(), flexible_hash());
}

#[test]
fn a_cell_that_was_not_worked_out_is_neither_a_name_nor_a_remark() {
    for table in [
        "job,op,machine,time\nA,1,=X1,4",
        "job,op,Saw,Mill\nA,1,4,=X1",
        "job,op,machine,time\n#N/A,cut,#N/A,#N/A",
    ] {
        assert_refused(workbook(&[("Jobs", table)]), &["row 2"]);
    }
}

#[test]
fn a_time_that_is_merged_across_machines_is_refused() {
    let book = |table| workbook(&[("Jobs", table)]);
    assert_refused(book("job,op,M1,M2,M3\nA,1,4,5,6\nA,2,,7,<"), &["row 3", "`M2` and `M3`"]);
    let for_looks = "2026,<,<,<,<\njob,op,Saw,<,Mill\nA,1,4,<,6";
    assert_eq!(read(book(for_looks)).instance.hash(), shop(2, &[&[&[(0, 4), (1, 6)]]]).hash());
}

#[test]
fn formulas_that_are_all_stored_as_zero_get_a_warning() {
    let warnings = |second| {
        let table = format!("job,op,machine,time\nA,1,Saw,=X1=0\nA,2,Saw,{second}");
        read(workbook(&[("Jobs", &table)])).warnings.concat()
    };
    assert!(warnings("4").contains("every formula"));
    assert!(!warnings("=X2=4").contains("every formula"));
}

#[test]
fn the_decimal_mark_is_for_text_and_leaves_numbers_alone() {
    for file in [
        workbook(&[("Jobs", "job,op,machine,time\nA,1,Saw,1.125")]),
        r#"[[{"machine": 0, "duration": 1.125}]]"#.into(),
        r#"[[{"machine": 0, "duration": "1,125"}]]"#.into(),
        r#"[{"job": 1, "op": 1, "machine": 0, "duration": 1.125}]"#.into(),
        "Ops = [[<0, 1.125>]];".into(),
        "tasks = [1..1]; optts = [1..1]; optt_mach = [1]; optt_dur = [1.125];".into(),
    ] {
        let reading = read_with(file, |options| {
            (options.decimal_mark, options.time_scale) = (Some(DecimalMark::Comma), 1000);
        });
        assert_eq!(reading.unwrap().instance.hash(), shop(1, &[&[&[(0, 1125)]]]).hash());
    }
}

#[test]
fn a_number_that_a_workbook_stores_as_text_may_have_thousands() {
    let book = |time| workbook(&[("Jobs", &format!("job,op,machine,time\nA,1,Saw,{time}"))]);
    assert_refused(book(" 12.000"), &["row 2", "decimal_mark"]);
    assert_eq!(read(book("12.000")).instance.hash(), shop(1, &[&[&[(0, 12)]]]).hash());
}

#[test]
fn an_invisible_mark_makes_no_second_machine() {
    let one_machine = shop(1, &[&[&[(0, 4)], &[(0, 5)]]]).hash();
    for file in [
        workbook(&[("Jobs", "job,op,machine,time\nA,1,Saw,4\nA,2,S\u{feff}aw\u{200b},5")]),
        r#"[[{"machine": "Saw", "time": 4}, {"machine": "\ufeffSaw\u200b", "time": 5}]]"#.into(),
    ] {
        assert_eq!(read(file).instance.hash(), one_machine);
    }
}

#[test]
fn other_sheets_that_change_nothing_only_get_a_warning() {
    for other in ["job,quantity\nA,1", "job,Order number; steps follow precedence\nop,Any text"] {
        let warnings = read(workbook(&[("Jobs", LONG), ("More", other)])).warnings;
        assert!(
            matches!(&warnings[..], [only] if only.starts_with("the sheet `More` is not used"))
        );
    }
}

#[test]
fn damaged_and_endless_archives_are_refused() {
    let packed = gzip(FJS);
    assert_refused(&packed[..packed.len() - 3], &["cannot be unpacked"]);
    assert_refused(&zip([("a.fjs", FJS)])[..40], &["cannot be unpacked"]);
    assert_refused(gzip(gzip(gzip(gzip(FJS)))), &["nested past the limit"]);
    assert_refused(gzip(vec![b' '; 1 << 20]).repeat(513), &["unpacked size is past the limit"]);
}
