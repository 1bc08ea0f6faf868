use super::*;
use crate::formats::{DecimalMark, Format, ZeroMeans};
use crate::shop::{JobId, MachineId};

pub(super) fn samples() -> impl Iterator<Item = (Format, &'static str, String)> {
    let with = |hash: fn() -> String| move |(format, text)| (format, text, hash());
    FLEXIBLE
        .into_iter()
        .map(with(flexible_hash))
        .chain(JOB_SHOPS.into_iter().map(with(job_shop_hash)))
}

#[test]
fn every_sample_reads_alike_however_it_is_saved() {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for (format, text, hash) in samples() {
        let marked = format!("\u{feff}{text}");
        let saved = [
            text.into(),
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n\n{}\n\n", text.replace('\n', " \n")).into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        ];
        for bytes in saved {
            let reading = read(&bytes);
            assert_eq!((reading.format, reading.instance.hash()), (format, hash.clone()), "{text}");
            assert!(!reading.reasons.is_empty());
        }
    }
}

#[test]
fn sizes_that_look_like_one_number_of_thousands_are_a_header() {
    assert_eq!(read(format!("1 100\n{}\n", "0 1 ".repeat(100))).instance.operation_count(), 100);
}

#[test]
fn labels_and_releases_are_the_files_own() {
    let instance = read(b"job,operation,machine,duration,release\nT\xfcr,s\xe4gen,'=S\xe4ge,4,\nT\xfcr,bohren,007,5,12\n").instance;
    let (job, operation) = (JobId::new(0), instance.operations().next().unwrap());
    assert_eq!([instance.job_label(job), instance.operation_label(operation)], ["Tür", "sägen"]);
    assert_eq!(
        instance.machines().map(|machine| instance.machine_label(machine)).collect::<Vec<_>>(),
        ["=Säge", "007"]
    );
    assert_eq!(instance.release(job), 12);
    assert_eq!(
        read("job,op,machine,time\nA,1,S\u{e4}ge 1,4\nB,1,Sa\u{308}ge\u{a0}1,4\n")
            .instance
            .machine_count(),
        1
    );
    assert_eq!(
        [JSP, FJS].map(|text| read(text).instance.machine_label(MachineId::new(0))),
        ["0", "1"]
    );
}

#[test]
fn a_second_header_row_names_the_machines_and_nothing_else() {
    let two_rows = "job,op,Lathe,,Mill,Release\n,,L1,L2,,(min)\nA,1,3,4,5,50\n";
    assert_eq!(
        read(two_rows).instance.hash(),
        read("job,op,L1,L2,Mill,Release\nA,1,3,4,5,50\n").instance.hash()
    );
    assert_refused(two_rows.replace("Release", "Qty"), &["`Qty` gives quantities"]);
    assert_refused(two_rows.replace("Release", "Order").replace("(min)", "qty"), &["`qty` gives"]);
    assert_refused(two_rows.replace("Lathe", "Time (h)"), &["`Time (h)` and `(min)`"]);
    for caption in ["Available", "Process", "Available machines"] {
        assert_eq!(
            read(two_rows.replace("Lathe", caption)).instance.hash(),
            read(two_rows).instance.hash()
        );
    }
}

#[test]
fn pairs_of_columns_are_known_by_any_qualifier() {
    for names in [
        "machine 1,machine 1 time,machine 2,machine 2 time",
        "machine A,time A (min),machine B,time B (min)",
        "machine_1,cycle time 1 h,machine_2,cycle time 2 h",
        "machine_idx,duration_hrs,alt machine,alt time in hours",
    ] {
        let reading = read(format!("job,op,{names}\nA,1,1,8,2,5\n"));
        assert_eq!(reading.instance.hash(), shop(2, &[&[&[(0, 8), (1, 5)]]]).hash(), "{names}");
    }
}

#[test]
fn what_is_left_out_gets_a_warning() {
    for plain in [
        LONG,
        "job,operation,machine,duration\nTotal,2,Line 1,4\nTotal,1,Turn/mill,4\nTotal,2,Line 2,4\n",
        "job,operation,step,machine,time\nA,Op7,1,Saw,4\nA,Op3,2,Saw,4\nA,Op7,3,Saw,4\n",
        "job,operation,Line D,Line H,Saw (S)\nA,1,4,5,6\n",
        "job,operation,Machine H (min),Machine S (min),Station H\nA,1,4,5,6\n",
        "job,operation,M1,M2,M3\nA,1,4,,6\nA,2,,5,6\nA,3,4,,6\n",
        "job,operation,machine,Machine hours\nA,1,Saw,4\n",
        "job,op,Lathe 1 (day shift),Lathe 2 (second shift),Material handling\nA,1,3,4,5\n",
        "job,op,machine,time (std min),release (min per job)\nA,1,Saw,4,5\n",
        "job,op,Machine 1,Machine 2\nA,1,3,4\n",
    ] {
        let is_news = |warning: &&String| !warning.starts_with("the machines are taken to be");
        assert_eq!(read(plain).warnings.iter().find(is_news), None, "{plain}");
    }
    for (text, warning) in [
        ("job,operation,machine,duration,colour\nA,1,Saw,4,red\n", "`colour` is not used"),
        ("job,operation,machine,duration\nA,1,Saw,4\nB,1,saw,4\n", "`Saw` and `saw`"),
        (
            "job,operation,machine,duration\nA,1,Saw,4\nB,1,Saw/Mill,4\n",
            "`Saw/Mill` is taken as one machine",
        ),
        ("job,operation,machine,duration\nA,cut,Saw,4\nA,Cut.,Mill,4\n", "`cut` and `Cut.`"),
        (
            "job,operation,machine,duration\nA,cut,Saw,4\nA,weld,Torch,4\nA,cut,Saw,4\n",
            "job `A`: `cut` comes again",
        ),
        (
            "job,operation,machine,duration\nA,Op10,Saw,4\nA,Op2,Saw,4\n",
            "in the order `Op10`, `Op2`",
        ),
        (
            "job,operation,machine,duration\nA,1.9,Saw,4\nA,1.10,Saw,4\n",
            "in the order `1.10`, `1.9`",
        ),
        ("job,operation,step,machine,time\nA,1,2,Saw,4\nA,2,1,Saw,4\n", "in the order `2`, `1`"),
        ("job,operation,stage,machine,time\nA,1,rough,Saw,4\nA,2,,Saw,4\n", "`stage` is not used"),
        ("item,job,operation,machine,time\n1,A,1,Saw,4\n2,A,1,Mill,4\n", "`item` is not used"),
        ("job,operation,Saw,Finish\nA,1,4,\n", "the columns `Saw`, `Finish`;"),
        ("job,operation,Saw,Tool,Mill\nA,1,4,7,\n", "`Tool` is not used"),
        ("job,operation,Saw,Drawing No.,Mill\nA,1,4,7,\n", "`Drawing No.` is not used"),
        ("job,op,M1,T1,M2,T2\nA,1,1,8,2,5\n", "`M2`, `T2`;"),
        ("job,op,machine,time\nA,20 drill,M1,3\nA,10 turn,M2,2\n", "in the order `20 drill`"),
        ("job,op,machine,time\nA,1,M1 & M2,3\n", "`M1 & M2` is taken as one machine"),
        ("job,op,machine,machine hours,run time\nA,1,M1,8,5\n", "`machine hours` is not used"),
        ("job,step,stage,machine,time\nA,1,2,M1,8\n", "`stage` is not used"),
        ("job,operation,Saw,Mill,Colour\nA,1,4,,7\nA,2,,5,7\nA,3,4,,2\n", "`Mill`, `Colour`;"),
        ("job,operation,stage,step,M1\nA,cut,1,2,4\nA,bore,2,1,4\n", "`stage` is not used"),
        ("job,operation,machine,time\n# A,1,Saw,4\n", "`# A` is taken as a job"),
        ("job,operation,stage,machine,time\nA,1,2,Saw,4\nA,2,1,Saw,4\n", "`stage` is not used"),
        ("2 3\n0 4 2 5 1 9\n1 7\n", "cut short"),
        ("Release dates: 0 5\n2 1\n0 4\n0 5\n", "line 1, `Release dates: 0 5`"),
        ("3 2 1\n0 1 7\n1 2 9\n1 0 4\n1 0 4\n1 0 4\n", "if they are waits"),
        (
            r#"{"operations": [{"job": 1, "operation": 1, "machine": 1, "time": 4}, {"job": 2, "operation": 2, "machine": 1, "time": 4}], "precedences": [{"before": 1, "after": 2}]}"#,
            "`job` disagrees",
        ),
        ("1 2\n0 4 1 5\nOptimum 9\n", "from line 3"),
    ] {
        assert!(read(text).warnings.concat().contains(warning), "{text}");
    }
}

#[test]
fn each_option_settles_what_its_error_says() {
    let settles = |text: &str, field: &str, hash: String, adjust: fn(&mut ReadOptions)| {
        assert_refused(text, &[&format!("`ReadOptions::{field}`")]);
        assert_eq!(read_with(text, adjust).unwrap().instance.hash(), hash, "{text}");
    };
    settles(
        "2 3\n0 0.4 2 0.5 1 0.9\n1 0.7 0 0.2 2 1.2\n",
        "time_scale = 10",
        job_shop_hash(),
        |options| options.time_scale = 10,
    );
    settles(&format!("{FJS}\n0 3\n3 0\n"), r#"ignore = ["trailer"]"#, flexible_hash(), |options| {
        options.ignore = vec!["trailer".into()]
    });
    settles(
        "2 3\n0 4 2 5\n1 9\n1 7 0 2\n2 12\n0 4 9\n",
        r#"ignore = ["trailer"]"#,
        job_shop_hash(),
        |options| options.ignore = vec!["trailer".into()],
    );
    settles(
        &LONG.replace('\n', ",2\n").replacen(",2\n", ",Qty\n", 1),
        r#"ignore = ["Qty"]"#,
        flexible_hash(),
        |options| options.ignore = vec!["qty".into()],
    );
    settles(
        "job,op,M1,M2,M3\nA,1,4,6,0\nA,2,0,0,5\nB,1,0,7,0\nB,2,2,0,12\n",
        "zero_means",
        flexible_hash(),
        |options| options.zero_means = Some(ZeroMeans::CannotRun),
    );
    settles(
        &LONG.replace(',', ";").replace("12", "12,000"),
        "decimal_mark",
        flexible_hash(),
        |options| options.decimal_mark = Some(DecimalMark::Comma),
    );
    settles(
        &format!("instance one\n1 1\n0 5\n+++\ninstance two\n{JSP}"),
        "instance",
        job_shop_hash(),
        |options| options.instance = Some("two".into()),
    );
    settles("1 3\n1 1 2 3\n", "format", shop(3, &[&[&[(1, 3)]]]).hash(), |options| {
        options.format = Some(Format::Fjs)
    });
}

#[test]
fn warnings_and_reasons_name_fields_too() {
    let table = "job,op,machine,time,--ignore\nA,1,4,6,2\n";
    let reading = read_with(table, |options| options.format = Some(Format::Csv)).unwrap();
    assert_eq!(reading.reasons[0], "`ReadOptions::format` says csv");
    assert_eq!(
        reading.warnings,
        ["the column `--ignore` is not used, so the result ignores it; \
          `ReadOptions::ignore = [\"--ignore\"]` accepts that"]
    );
}
