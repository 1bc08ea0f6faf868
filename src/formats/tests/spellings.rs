use super::*;
use crate::formats::{DecimalMark, Format, ZeroMeans};
use crate::shop::{JobId, MachineId};

const FLEXIBLE: [(Format, &str); 20] = [
    (Format::Fjs, FJS),
    (Format::Fjs, "2 3\n2 2 0 4 1 6 1 2 5\n2 1 1 7 2 0 2 2 12"),
    (
        Format::Fjs,
        "# a comment\n2\t3\t4\n2\n2 1 4 2 6\n1 3 5\n\n2\n1 2 7\n2 1 2\n3 12.0 # the last\n",
    ),
    (Format::Fjs, "2 9 1,5\n2 2 2 6 1 4 1 3 5\n2 1 2 7 2 1 2 3 12\n"),
    (Format::Arcs, "4 2 3\n2 3 1\n0 1 0\n2 0 4 1 6\n1 2 5\n1 1 7\n2 0 2 2 12\n"),
    (
        Format::Dat,
        "/* the paper's */ Params = <2, 3>;\nOps = {<1,1,0>, <4,2,1>, <2,1,1>, <3,2,0>};\nModes = {<1,1,4> <1,2,6> <2,3,5> <3,2,7> <4,1,2> <4,3,12>};",
    ),
    (
        Format::Dzn,
        "% data\nno_mach = 3; no_jobs = 2; no_task = 4; no_optt = 6;\ntasks = [1..2, {3, 4}];\noptts = [1..2, 3..3, {4}, 5..6];\noptt_mach = [1, 2, 3, 2, 1, 3];\noptt_dur = [4, 6, 5, 7, 2, 12];",
    ),
    (
        Format::Json,
        r#"{"machines": 3, "jobs": [[[{"machine": 0, "processing": 4}, {"machine": 1, "processing": 6}], [{"machine": 2, "processing": 5}]], [[{"machine": 1, "processing": 7}], [{"machine": 0, "processing": 2.0}, {"machine": 2, "processing": 12}]]]}"#,
    ),
    (
        Format::Json,
        r#"{"instance": "x", "precedences": [{"before": 2, "after": 3, "job": 1}, {"before": 0, "after": 1, "job": 0}], "operations": [{"operation": 0, "option": 0, "machine": 0, "duration": 4}, {"operation": 0, "option": 1, "machine": 1, "duration": 6}, {"operation": 1, "machine": 2, "duration": 5}, {"operation": 2, "machine": 1, "duration": 7}, {"operation": 3, "machine": 0, "duration": 2}, {"operation": 3, "machine": 2, "duration": 12}]}"#,
    ),
    (Format::Csv, LONG),
    (
        Format::Csv,
        "Week 12;;;\n\nProcessing time (min);Work Center;Order No.;STEP\n4,0;Saw;A;10\n6;Mill;;10\n;;;\n5;Drill;;20\n2;Saw;B;20\n12,00;Drill;B;20\n7;Mill;B;5\n",
    ),
    (
        Format::Csv,
        "sep=;\njob;operation;machine;duration\nA;cut;Saw;4\n;;Mill;6\n;bore;Drill;5\nB;cut;Mill;7\n;bore;Saw;2\n;;Drill;12\n",
    ),
    (
        Format::Csv,
        "job, operation, machine, duration\n\"A\", 1.0, \"Saw\", 4\nA, 1, Mill, 6\nA, 2, Drill, 5\n# B, then\njob,operation,machine,duration\nB,1,Mill,7\nB,2,Saw,\"2,0\"\nB,2,Drill,1.2e1\nB,2,Drill,12",
    ),
    (
        Format::Csv,
        "job,operation,sequence,machine,duration,quantity\nA,cut,2,Drill,5,1\nA,cut,1,Saw,4,1\nA,cut,1,Mill,6,1\nB,x,1,Mill,7,1\nB,y,2,Saw,2,\nB,y,2,Drill,12,1\n",
    ),
    (
        Format::Csv,
        "job,operation,machine,duration\n10,2,3,12\n10,1,2,7\n9,2,3,5\n9,1,1,4\n10,2,1,2\n9,1,2,6\n",
    ),
    (Format::Csv, "Job,Operation,Saw,Mill,Drill\nA,1,4,6,\n,2,-,-,5\nB,1,,7\n,2,2,–,12\n"),
    (Format::Csv, "Part,Step,Times,,\n,,Saw,Mill,Drill\nA,1,4,6,\n,2,,,5\nB,1,,7,\n,2,2,,12\n"),
    (
        Format::Csv,
        "job|operation|Saw|Mill|Drill|Spare\nA|1|4|6||\nA|2|||5|\nB|1||7||\nB|2|2||12|\n",
    ),
    (
        Format::Tsv,
        "\tjob\top\tSaw\tMill\tDrill\tdue date\n0\tA\t1\t4\t6\t\t30\n1\tA\t2\t\t\t5\t30\n2\tB\t1\t\t7\t\t40\n3\tB\t2\t2\t\t12\t40\n",
    ),
    (
        Format::Json,
        r#"[{"job": "A", "operation": 1, "machine": "Saw", "duration": 4}, {"job": "A", "operation": 1, "machine": "Mill", "duration": 6}, {"job": "A", "operation": 2, "machine": "Drill", "duration": 5}, {"job": "B", "operation": 1, "machine": "Mill", "duration": 7}, {"job": "B", "operation": 2, "machine": "Saw", "duration": 2}, {"job": "B", "operation": 2, "machine": "Drill", "duration": "12"}]"#,
    ),
];

const JOB_SHOPS: [(Format, &str); 10] = [
    (Format::Jsp, JSP),
    (Format::Jsp, "2 3\n1 4 3 5 2 9 -1 -1\n2 7 1 2 3 12 -1 -1 -1 -1\n"),
    (Format::Jsp, "2 3\n0 4 2 5\n1 9\n1 7\n0 2 2 12\n"),
    (
        Format::Jsp,
        " +++++++\n\n instance tiny\n +++++++\n 2x3 instance, by job, machine, time\n 2 3\n 0 4 2 5 1 9\n 1 7 0 2 2 12\n +++++++ EOF +++++++\n",
    ),
    (Format::Jsp, "# job, machine, duration\n2 3\n0 4 2 5 1 9\n1 7 0 2 2 12\n"),
    (
        Format::Taillard,
        "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n2 3 11 22 30 20\nTimes\n4 5 9\n7 2 12\nMachines\n1 3 2\n2 1 3",
    ),
    (Format::Taillard, "2 3\n4 5 9\n7 2 12\n1 3 2\n2 1 3\n"),
    (
        Format::Dat,
        "nbJobs = 2;\nnbMchs = 3;\nOps = [\n [<0,4>, <2,5>, <1,9>], // one\n [<1,7>, <0,2>, <2,12>]\n];",
    ),
    (
        Format::Dzn,
        "n_jobs = 2; n_machines = 3;\njob_task_machine = array2d(jobs, tasks, [0, 2, 1, 1, 0, 2]);\njob_task_duration = [| 4, 5, 9 | 7, 2, 12 |];",
    ),
    (
        Format::Json,
        r#"{"n_jobs": 2, "jobs": [{"id": 0, "operations": [{"machine": 0, "duration": 4}, {"machine": 2, "duration": 5}, {"machine": 1, "duration": 9}]}, {"id": 1, "operations": [{"machine": 1, "duration": 7}, {"machine": 0, "duration": 2}, {"machine": 2, "duration": 12}]}]}"#,
    ),
];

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
fn what_is_left_out_gets_a_warning() {
    assert_eq!(read(LONG).warnings, [""; 0]);
    for (text, warning) in [
        ("job,operation,machine,duration,colour\nA,1,Saw,4,red\n", "`colour` is not used"),
        ("job,operation,machine,duration\nA,1,Saw,4\nB,1,saw,4\n", "`Saw` and `saw`"),
        (
            "job,operation,machine,duration\nA,1,Saw,4\nB,1,Saw/Mill,4\n",
            "`Saw/Mill` is taken as one machine",
        ),
        ("job,operation,machine,duration\nA,cut,Saw,4\nA,Cut.,Mill,4\n", "`cut` and `Cut.`"),
        ("1 2\n0 4 1 5\nOptimum 9\n", "from line 3"),
    ] {
        assert!(read(text).warnings.concat().contains(warning), "{text}");
    }
}

#[test]
fn each_flag_settles_what_its_error_says() {
    let settles = |text: &str, flag: &str, hash: String, adjust: fn(&mut ReadOptions)| {
        assert_refused(text, &[flag]);
        assert_eq!(read_with(text, adjust).unwrap().instance.hash(), hash, "{text}");
    };
    settles(
        "2 3\n0 0.4 2 0.5 1 0.9\n1 0.7 0 0.2 2 1.2\n",
        "--time-scale 10",
        job_shop_hash(),
        |options| options.time_scale = 10,
    );
    settles(&format!("{FJS}\n0 3\n3 0\n"), "--ignore trailer", flexible_hash(), |options| {
        options.ignore = vec!["trailer".into()]
    });
    settles(
        &LONG.replace('\n', ",2\n").replacen(",2\n", ",Qty\n", 1),
        "--ignore \"Qty\"",
        flexible_hash(),
        |options| options.ignore = vec!["qty".into()],
    );
    settles(
        "job,op,M1,M2,M3\nA,1,4,6,0\nA,2,0,0,5\nB,1,0,7,0\nB,2,2,0,12\n",
        "--zero-means",
        flexible_hash(),
        |options| options.zero_means = Some(ZeroMeans::CannotRun),
    );
    settles(
        &LONG.replace(',', ";").replace("12", "12,000"),
        "--decimal-mark",
        flexible_hash(),
        |options| options.decimal_mark = Some(DecimalMark::Comma),
    );
    settles(
        &format!("instance one\n1 1\n0 5\n+++\ninstance two\n{JSP}"),
        "--instance",
        job_shop_hash(),
        |options| options.instance = Some("two".into()),
    );
    settles("1 3\n1 1 2 3\n", "--input-format", shop(3, &[&[&[(1, 3)]]]).hash(), |options| {
        options.format = Some(Format::Fjs)
    });
}
