//! What `fuzz/run` feeds each reader, and what must hold of the result. Built only for it.

use std::path::Path;
use std::sync::LazyLock;

use zip::CompressionMethod;

use super::companions;
use super::context::Context;
use super::dates::Clock;
use super::listings::Kind;
use super::options::{DecimalMark, Format, ReadOptions, Role, TimeUnit, ZeroMeans};
use super::read::{parse, parse_instance};
use super::samples::{
    self, FJS, FLEXIBLE, JOB_SHOPS, JSP, LONG, SCHEMA_2, SETUP_TABLES, WITH_COLUMNS,
};
use super::schedule::{parse_schedule, schedule_from_rows};
use super::text;
use super::write::to_bytes;
use crate::certificate;
use crate::shop::{Instance, check};

/// Divides a workbook's parts, which are mutated as XML and zipped afterwards: a mutated archive
/// would hardly ever pass its checksums.
const NEXT_PART: u8 = 0;
/// Writing an instance back takes time for each machine, and a header can claim a million.
const MOST_MACHINES_WRITTEN: usize = 200;

const SCHEDULES: [&str; 2] = [
    "job,operation,machine,start,end\n1,1,1,0,4\n1,2,3,4,9\n2,1,2,0,7\n2,2,1,7,9\n",
    r#"{"schedule": [{"job": "1", "operation": "1", "machine": "1", "start": 0, "end": 4}]}"#,
];
const CERTIFICATE: &str = include_str!("../../tests/fixtures/certificate-1.txt");
const CERTIFIED_SHOP: &[u8] = include_bytes!("../../tests/fixtures/certificate-1.fjs");
const CERTIFIED_OPTIMUM: i64 = 8;
const SHARED_STRINGS: &str =
    r#"<sst uniqueCount="2"><si><t>job</t></si><si><r><t>op</t></r></si></sst>"#;
const WITH_DATES: &str =
    "job,op,machine,time,release,due\nA,1,Saw,4,2026-03-02T08:30+01:00,2026/3/4\n";
const STOPS_WITH_DATES: &str = "machine,from,to\nall,2026-03-02 16:00,2026-03-03T07:00:00Z\n";
const SHEET_OF_FORMULAS: &str = r#"<worksheet><sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><v>Saw</v></c></row><row r="2"><c r="A2" t="b"><v>1</v></c><c><f t="array" ref="B2:B3">1</f><v>1</v></c><c s="0"><f t="shared" si="0" ref="C2:C3">B2+1</f><v>2</v></c></row><row><c/><c><v>2</v></c><c><f t="shared" si="0"/><v>3</v></c></row></sheetData></worksheet>"#;

/// A reader under test.
#[derive(Clone, Copy)]
pub enum Reader {
    /// One format's, with detection overridden.
    Of(Format),
    /// Archives, text encodings and the detection of the format.
    Detect,
    /// A file of setups, beside a table.
    Setups,
    /// A file of downtime, beside a table.
    Downtime,
    /// Schedules, and the checker behind them.
    Schedule,
    /// Certificates, and the checker of their steps.
    Certificate,
}

impl Reader {
    /// `detect`, `setups`, `downtime`, `schedule`, `certificate`, or a name that `--input-format` takes.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "detect" => Some(Self::Detect),
            "setups" => Some(Self::Setups),
            "downtime" => Some(Self::Downtime),
            "schedule" => Some(Self::Schedule),
            "certificate" => Some(Self::Certificate),
            format => serde_json::from_value(format.into()).ok().map(Self::Of),
        }
    }

    /// Inputs to start from.
    pub fn seeds(self) -> Vec<Vec<u8>> {
        let texts = FLEXIBLE.into_iter().chain(JOB_SHOPS).map(|sample| sample.1);
        let with_features = [samples::WITH_MATRICES, samples::WITH_ARCS, [SCHEMA_2, WITH_COLUMNS]];
        let texts = texts.chain(with_features.concat()).chain([WITH_DATES]).map(Vec::from);
        let files: Vec<Vec<u8>> = match self {
            Self::Schedule => SCHEDULES.map(Vec::from).into(),
            Self::Setups => SETUP_TABLES.into_iter().chain([SCHEMA_2]).map(Vec::from).collect(),
            Self::Downtime => {
                [samples::DOWNTIME_TABLE, STOPS_WITH_DATES, SCHEMA_2].map(Vec::from).into()
            }
            Self::Certificate => vec![
                CERTIFICATE.into(),
                CERTIFICATE.replace("bound 8", "bound 9").into(),
                samples::gzip(CERTIFICATE),
            ],
            Self::Of(Format::Xlsx) => workbook_seeds(),
            Self::Of(_) => texts.collect(),
            Self::Detect => {
                let stored = |members: &[(&str, &str)]| {
                    samples::zip_with(CompressionMethod::Stored, members.iter().copied())
                };
                let saved = [
                    samples::gzip(FJS),
                    samples::zip([("a.csv.gz", samples::gzip(LONG))]),
                    stored(&[("README", "x"), ("one.fjs", FJS), ("two.jsp", JSP)]),
                    samples::workbook(&[("Jobs", LONG)]),
                    LONG.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                ];
                texts.chain(saved).collect()
            }
        };
        files.into_iter().map(|file| [vec![0], file].concat()).collect()
    }

    /// Reads an input, whose first byte chooses the flags, and panics if the result is unsound.
    pub fn try_input(self, input: &[u8]) {
        let Some((&flags, file)) = input.split_first() else { return };
        let mut options = options_of(flags);
        match self {
            Self::Schedule => read_and_check_schedule(file, &options),
            Self::Setups => read_beside_a_table(Kind::Setups, file, &options),
            Self::Downtime => read_beside_a_table(Kind::Downtime, file, &options),
            Self::Certificate => check_certificate(file),
            Self::Detect => read_and_write_back(file, &options),
            Self::Of(Format::Xlsx) => read_and_write_back(&zipped_parts(file), &options),
            Self::Of(format) => {
                options.format = Some(format);
                read_and_write_back(file, &options);
            }
        }
    }
}

fn options_of(flags: u8) -> ReadOptions {
    let bits = |first: u8, count: u8| usize::from(flags >> first) % (1 << count);
    ReadOptions {
        time_scale: [1, 10, 1000, u32::MAX][bits(0, 2)],
        decimal_mark: [None, Some(DecimalMark::Point), Some(DecimalMark::Comma), None][bits(2, 2)],
        zero_means: [None, Some(ZeroMeans::CannotRun), Some(ZeroMeans::NoTime), None][bits(4, 2)],
        ignore: ["trailer", "quantity"][..2 * bits(6, 1)].iter().map(|&name| name.into()).collect(),
        instance: (bits(7, 1) == 1).then(|| "2".into()),
        // Detection and the table reader also meet a schema that is given.
        columns: [(Role::Job, "Part".into())].into_iter().filter(|_| bits(2, 2) == 3).collect(),
        machine_columns: ["Saw".into(), "Mill".into()]
            .into_iter()
            .filter(|_| bits(4, 2) == 3)
            .collect(),
        plan_start: (bits(6, 1) == 0).then(|| "2026-03-02T06:00+01:00".into()),
        time_unit: (bits(6, 1) == 0).then_some(TimeUnit::Minutes),
        needs_due_dates: bits(0, 1) == 0,
        ..ReadOptions::default()
    }
}

fn workbook_parts() -> Vec<(String, String)> {
    let mut parts = samples::workbook_parts(&[
        ("1", WITH_COLUMNS),
        ("setups", SETUP_TABLES[1]),
        ("downtime", "machine,start,end\nSaw,@2026-03-02 16:00,@2026-03-04\n"),
        ("2", "notes"),
    ]);
    parts.push(("xl/sharedStrings.xml".into(), SHARED_STRINGS.into()));
    parts
}

/// The first sheet alone, in two ways, and then every part.
fn workbook_seeds() -> Vec<Vec<u8>> {
    let parts: Vec<_> = workbook_parts().into_iter().map(|part| part.1.into_bytes()).collect();
    vec![parts[0].clone(), SHEET_OF_FORMULAS.into(), parts.join(&NEXT_PART)]
}

/// The sample workbook, with as many of its parts replaced as the file has.
fn zipped_parts(file: &[u8]) -> Vec<u8> {
    let mut replacements = file.split(|&byte| byte == NEXT_PART);
    let parts = workbook_parts()
        .into_iter()
        .map(|(name, xml)| (name, replacements.next().map_or(xml.into_bytes(), Vec::from)));
    samples::zip_with(CompressionMethod::Stored, parts)
}

fn read_and_write_back(file: &[u8], options: &ReadOptions) {
    match parse_instance(file, "shop", options) {
        Ok(reading) if reading.instance.machine_count() > MOST_MACHINES_WRITTEN => {}
        Ok(reading) => write_back(&reading.instance),
        Err(error) => assert!(error.to_string().len() > "shop: ".len(), "an error has no cause"),
    }
}

fn read_beside_a_table(kind: Kind, file: &[u8], options: &ReadOptions) {
    let mut context = Context::new(Path::new("shop"), options);
    context.clock = Clock::of(options).expect("the plan's start is sound");
    let listed = companions::parse(kind, file, Path::new("list"), &mut context);
    if let Ok((instance, _)) = listed.and_then(|()| parse(WITH_COLUMNS.as_bytes(), &mut context)) {
        write_back(&instance);
    }
}

/// Our JSON holds every instance, with its labels.
fn write_back(instance: &Instance) {
    let json = to_bytes(instance, Format::Json).expect("it can be written");
    let copy = parse_instance(&json, "copy", &ReadOptions::default()).expect("it was read back");
    assert_eq!(samples::labels(&copy.instance), samples::labels(instance));
    assert!(instance.jobs().all(|job| copy.instance.due(job) == instance.due(job)));
}

fn read_and_check_schedule(file: &[u8], options: &ReadOptions) {
    let mut context = Context::new(Path::new("plan"), options);
    let Ok(text) = text::decode(file, &mut context) else { return };
    let Ok(rows) = parse_schedule(&text, &context) else { return };
    let sample = parse_instance(FJS.as_bytes(), "shop", &ReadOptions::default());
    let shop = sample.expect("the sample is sound").instance;
    let Ok(schedule) = schedule_from_rows(&shop, &rows) else { return };
    if let Ok(makespan) = check(&shop, &schedule) {
        assert_eq!(Some(makespan), rows.iter().map(|row| row.end).max());
        assert!(rows.iter().all(|row| 0 <= row.start && row.start < row.end));
    }
}

fn check_certificate(file: &[u8]) {
    static SHOP: LazyLock<Instance> = LazyLock::new(|| {
        let sample = parse_instance(CERTIFIED_SHOP, "shop.fjs", &ReadOptions::default());
        sample.expect("the sample is sound").instance
    });
    match certificate::check(&SHOP, file) {
        Ok(bound) => assert!(bound <= CERTIFIED_OPTIMUM, "a false bound was accepted"),
        Err(rejection) => assert!(rejection.line > 0 && !rejection.cause.is_empty()),
    }
}
