//! Small shops in every format, for the tests and as the fuzzer's seeds.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use jiff::civil::{DateTime, datetime};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::options::Format;
use crate::shop::Instance;

/// The flexible shop: two jobs on three machines.
pub const FJS: &str = "2 3 1.5\n2 2 1 4 2 6 1 3 5\n2 1 2 7 2 1 2 3 12\n";
pub const LONG: &str = "job,operation,machine,duration\nA,1,Saw,4\nA,1,Mill,6\nA,2,Drill,5\nB,1,Mill,7\nB,2,Saw,2\nB,2,Drill,12\n";
/// The job shop.
pub const JSP: &str = "2 3\n0 4 2 5 1 9\n1 7 0 2 2 12\n";

/// A shop with every feature: whole, and as its table with each layout of setups, and its downtime.
pub const SCHEMA_2: &str = include_str!("../../tests/fixtures/instance-2.json");
pub const WITH_COLUMNS: &str = "job,operation,machine,duration,after,delay,family,Due date,weight\nAxle,cut,Saw,5,,3,steel,40,2\nAxle,join,Mill,4,cut; Hub/turn,,,40,\nHub,turn,Mill,6,,0,brass,,\n";
pub const SETUP_TABLES: [&str; 3] = [
    "machine,from,to,duration\nMill,brass,Axle,2\n,,steel,1\n",
    "machine,from,steel,Axle\nall,start,1,\nMill,brass,-,2\n",
    ",Changeovers\n,,Axle,steel\n,brass,2,0\n,(initial),,1\n",
];
pub const DOWNTIME_TABLE: &str = "machine,start,end\nSaw,10,16\nSaw,14,20\n";
/// Setups by job, and by operation.
pub const WITH_MATRICES: [&str; 2] = [
    "2 2\n2 2 1 4 2 4 1 2 5\n1 2 1 3 2 3\n\n1 2\n3 4\n5 6\n7 8\n",
    "2 2\n2 2 1 4 2 4 1 2 5\n1 2 1 3 2 3\n1 1000000 2\n1000000 1000000 1000000\n3 1000000 4\n0 5 6\n5 0 6\n7 8 0\n",
];
pub const WITH_ARCS: [&str; 2] = [
    "4 2 2\n1 0\n2 0\n1 0 4\n1 0 5\n1 1 6\n1 1 7\n",
    r#"{"precedences": [{"before": 1, "after": 0}, {"before": 2, "after": 0}], "operations": [{"operation": 0, "machine": 0, "duration": 4}, {"operation": 1, "machine": 0, "duration": 5}, {"operation": 2, "machine": 1, "duration": 6}, {"operation": 3, "machine": 1, "duration": 7}]}"#,
];

pub const FLEXIBLE: [(Format, &str); 36] = [
    (Format::Matrix, "2\n3\n2 2\n4 6 0\n0 0 5\n0 7 0\n2 0 12\n"),
    (Format::Json, "[[[[4, 0], [6, 1]], [[5, 2]]], [[[7, 1]], [[2, 0], [12, 2]]]]"),
    (
        Format::Json,
        r#"{"name": "x", "duration_matrix": [[[4, 6], 5], [7, [2, 12]]], "machines_matrix": [[[0, 1], [2]], [[1], [0, 2]]], "release_dates_matrix": [[0, 0], [0, 0]], "deadlines_matrix": [[null, null], [null, null]]}"#,
    ),
    (
        Format::Json,
        r#"{"machines": [{"name": "Saw"}, {"name": "Mill"}, {"name": "Drill"}], "jobs": [{"tasks": [{"machines": ["Saw", "Mill"], "durations": [4, 6]}, {"eligible_machines": ["Drill"], "duration": 5}]}, {"tasks": [{"machine": "Mill", "time": 7}, {"machines": ["Saw", "Drill"], "durations": [2, 12]}]}]}"#,
    ),
    (
        Format::Json,
        r#"[{"job": 1, "op": 1, "machines": ["a, b", "c"], "time": [4, 6]}, {"job": 1, "op": 2, "machines": ["d"], "time": 5}, {"job": 2, "op": 1, "machines": "c", "time": 7}, {"job": 2, "op": 2, "machines": ["a, b", "d"], "time": [2, 12]}]"#,
    ),
    (
        Format::Csv,
        "job,op,machine,time\nA,1,Saw;Mill,4;6\nA,2,Drill,5\nB,1,Mill,7\nB,2,Saw; Drill,2; 12\n",
    ),
    (
        Format::Csv,
        "```text\n| job | op | Saw | Mill | Drill |\n|---|:-:|--:|---|---|\n| A | 1 | 4 | 6 | |\n| A | 2 | | | 5 |\n| B | 1 | | 7 | |\n| B | 2 | 2 | | 12 |\n```\n",
    ),
    (
        Format::Csv,
        "job,op,Capacitor winder,Part washer,Costa\n-,-,min,(min),[min]\nA,1,4,6,\nA,2,,,5\nB,1,,7,\nB,2,2,,12\n",
    ),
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
        "/* the paper's */ Params = <2, 3>;\n// id, job, position\nOps = {<1,1,0>, <4,2,1>, <2,1,1>, <3,2,0>};\nModes = {<1,1,4> <1,2,6> <2,3,5> <3,2,7> <4,1,2> <4,3,12>};",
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
        "Product,Gearbox,Released,2026-03-01\nPlanner,Ann\njob,operation,Machine G,Machine H,Machine S\nA,1,4,6,\nA,2,,,5\nB,1,,7,\nB,2,2,,12\n",
    ),
    (
        Format::Csv,
        "job,operation,step,Saw,Mill,Drill\nA,cut,A-20,,,5\nA,cut,A-10,4,6,\nB,cut,B-10,,7,\nB,cut,B-20,2,,12\n",
    ),
    (
        Format::Csv,
        "job,operation,step,primary machine,primary time,backup machine,backup time\nA,bore,OP20,Drill,5,-,0\nA,cut,OP9,Saw,4,Mill,6\nB,x,OP10,Mill,7,,0\nB,y,OP20,Saw,2,Drill,12\n",
    ),
    (
        Format::Csv,
        "job,operation,machine 1,time 1,machine 2,time 2\nA,1,1,4,2,6\nA,2,3,5,,\nB,1,-,-,2,7\nB,2,1,2,3,12\n",
    ),
    (
        Format::Csv,
        "job,operation,machine,time,Alt. machine,Alt. time\nA,1,Saw,4,Mill,6\nA,2,Drill,5\nB,1,Mill,7\nB,2,Saw,2,Drill,12\n",
    ),
    (
        Format::Csv,
        "job,operation,Saw (min),Mill (min),Finish,Week\nA,1,4.0,6.0,NaN,9\nA,2,NULL,None,5,9\nB,1,,7,,9\nB,2,2,,12,9\n",
    ),
    (
        Format::Csv,
        "job,operation,sequence,machine,duration\nA,bore,2,Drill,5\nA,cut,1,Saw,4\nA,cut,,Mill,6\nB,x,1,Mill,7\nB,y,2,Saw,2\n,y,,Drill,12\n",
    ),
    (
        Format::Json,
        r#"{"precedences": [], "operations": [{"job": 1, "operation": 1, "machine": 1, "duration": 4}, {"job": 1, "operation": 1, "machine": 2, "duration": 6}, {"job": 1, "operation": 2, "machine": 3, "duration": 5}, {"job": 2, "operation": 1, "machine": 2, "duration": 7}, {"job": 2, "operation": 2, "machine": 1, "duration": 2}, {"job": 2, "operation": 2, "machine": 3, "duration": 12}]}"#,
    ),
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

pub const JOB_SHOPS: [(Format, &str); 19] = [
    (
        Format::Json,
        "jobs_data = [  # (machine, time)\n  [(0, 4), (2, 5), (1, 9)],\n  [(1, 7), (0, 2), (2, 12)],\n]\n",
    ),
    (Format::Taillard, "2\n3\n4 5 9\n7 2 12\n1 3 2\n2 1 3\n"),
    (Format::Jsp, "7\n30\n+++\ninstance tiny\n2 3\n0 4 2 5 1 9\n1 7 0 2 2 12\n"),
    (Format::Dzn, "n = 2; m = 3;\njob = [| 0,4, 2,5, 1,9 | 1,7, 0,2, 2,12 |];"),
    (Format::Json, "[[[0, 4], [2, 5], [1, 9]], [[1, 7], [0, 2], [2, 12]]]"),
    (
        Format::Json,
        r#"{"tiny": {"duration_matrix": [[4, 5, 9], [7, 2, 12]], "machines_matrix": [[0, 2, 1], [1, 0, 2]], "metadata": {}}}"#,
    ),
    (Format::Jsp, JSP),
    (
        Format::Dzn,
        "n_jobs = 2; n_machines = 3;\njob_task_machine = array2d(1..2, 0..2, [0, 2, 1, 1, 0, 2]);\njob_task_duration = array2d(1..2, 0..2, [| 4, 5, 9 | 7, 2, 12 |]);",
    ),
    (
        Format::Json,
        r#"{"jobs": [{"quantity": 1, "ops": [{"machine": 0, "time": 4, "setup": 0}, {"machine": 2, "time": 5}, {"machine": 1, "time": 9}]}, {"ops": [{"machine": 1, "time": 7}, {"machine": 0, "time": 2}, {"machine": 2, "time": 12}]}]}"#,
    ),
    (
        Format::Json,
        r#"{"precedences": [], "jobs": [[{"machine": 0, "time": 4}, {"machine": 2, "time": 5}, {"machine": 1, "time": 9}], [{"machine": 1, "time": 7}, {"machine": 0, "time": 2}, {"machine": 2, "time": 12}]]}"#,
    ),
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

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

pub fn zip(members: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Vec<u8> {
    zip_with(CompressionMethod::Deflated, members)
}

pub fn zip_with(
    method: CompressionMethod,
    members: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(name.as_ref(), SimpleFileOptions::default().compression_method(method))
            .unwrap();
        archive.write_all(bytes.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    zip(workbook_parts(sheets))
}

/// What each sheet claims as its size, which no reader may believe.
pub const VAST_DIMENSION: &str = r#"<dimension ref="A1:XFD1048576"/>"#;
/// A cell's style 1 is a date with its time of day, and 2 a date alone.
const STYLES: &str = r#"<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd\ hh:mm"/><numFmt numFmtId="165" formatCode="yyyy\-mm\-dd"/></numFmts><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf numFmtId="0"/><xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="165" applyNumberFormat="1"/></cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#;

fn date_cell(place: &str, date: &str) -> String {
    let elapsed =
        date.parse::<DateTime>().unwrap().duration_since(datetime(1899, 12, 30, 0, 0, 0, 0));
    let style = if date.contains(':') { 1 } else { 2 };
    format!(r#"<c r="{place}" s="{style}"><v>{}</v></c>"#, elapsed.as_secs_f64() / 86_400.0)
}

/// A sheet for each named CSV text. `=F` is an uncalculated formula and `=F=V` one stored as V;
/// `^` is merged with the cell above, and `<` with the one to its left. `@` begins a date.
pub fn workbook_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    const MAIN: &str = r#"xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main""#;
    const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
    let kind = |part: &str, kind: &str| {
        format!(
            r#"<Override PartName="/xl/{part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>"#
        )
    };
    let mut kinds = kind("workbook", "sheet.main") + &kind("styles", "styles");
    let cell = |place: String, text: &str| match (text, text.parse::<f64>()) {
        ("" | "^" | "<", _) => String::new(),
        (_, Ok(_)) => format!(r#"<c r="{place}"><v>{text}</v></c>"#),
        _ if text.starts_with('@') => date_cell(&place, &text[1..]),
        _ if text.starts_with('=') => match text[1..].split_once('=') {
            Some((formula, value)) => {
                format!(r#"<c r="{place}"><f>{formula}</f><v>{value}</v></c>"#)
            }
            None => format!(r#"<c r="{place}"><f>{}</f></c>"#, &text[1..]),
        },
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
        let merge = |number: u32, column: char, text: &str| {
            let first = match text {
                "^" => format!("{column}{}", number - 1),
                "<" => format!("{}{number}", char::from(column as u8 - 1)),
                _ => return None,
            };
            Some(format!(r#"<mergeCell ref="{first}:{column}{number}"/>"#))
        };
        let merges: String = (1..)
            .zip(text.lines())
            .flat_map(|(number, line)| {
                ('A'..).zip(line.split(',')).filter_map(move |cell| merge(number, cell.0, cell.1))
            })
            .collect();
        let merges =
            if merges.is_empty() { merges } else { format!("<mergeCells>{merges}</mergeCells>") };
        members.push((format!("xl/worksheets/sheet{id}.xml"), format!(r#"<worksheet {MAIN}>{VAST_DIMENSION}<cols><col min="1" max="12" width="19" customWidth="1"/></cols><sheetData>{rows}</sheetData>{merges}</worksheet>"#)));
        kinds += &kind(&format!("worksheets/sheet{id}"), "worksheet");
        listing += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="rId{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="rId{id}" Type="{RELATIONS}/worksheet" Target="worksheets/sheet{id}.xml"/>"#
        );
    }
    members.push(("_rels/.rels".into(), format!(r#"<Relationships xmlns="{PACKAGE}/relationships"><Relationship Id="rId1" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#)));
    members.push((
        "xl/workbook.xml".into(),
        format!(r#"<workbook {MAIN} xmlns:r="{RELATIONS}"><sheets>{listing}</sheets></workbook>"#),
    ));
    members.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!(r#"<Relationships xmlns="{PACKAGE}/relationships">{links}<Relationship Id="rId0" Type="{RELATIONS}/styles" Target="styles.xml"/></Relationships>"#),
    ));
    members.push(("xl/styles.xml".into(), format!("<styleSheet {MAIN}>{STYLES}</styleSheet>")));
    members.push(("[Content_Types].xml".into(), format!(r#"<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>{kinds}</Types>"#)));
    members
}

/// Each operation's job, its own label and its machines'.
pub fn labels(instance: &Instance) -> Vec<(String, String, Vec<String>)> {
    let of = |operation| {
        let mut machines: Vec<_> = instance
            .options(operation)
            .iter()
            .map(|option| instance.machine_label(option.machine))
            .collect();
        machines.sort();
        (
            instance.job_label(instance.job_of(operation)),
            instance.operation_label(operation),
            machines,
        )
    };
    instance.operations().map(of).collect()
}
