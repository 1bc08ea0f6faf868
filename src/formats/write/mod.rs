//! An instance in the format that a path's extension names.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;

use super::json::SCHEMA;
use super::message::{Message, Spelling, message};
use super::names::spreadsheet_text;
use super::options::{Format, ReadOptions};
use super::output::OutputFile;
use super::read::parse_instance;
use crate::shop::{Instance, MachineOption, OperationId};

type Writer = fn(&Instance, &mut Vec<u8>) -> io::Result<()>;

const WRITERS: [(Format, Writer); 6] = [
    (Format::Fjs, fjs),
    (Format::Json, json),
    (Format::Csv, csv),
    (Format::Dat, dat),
    (Format::Dzn, dzn),
    (Format::Jsp, jsp),
];

pub(crate) struct InstanceWriter {
    output: OutputFile,
    format: Format,
}

impl InstanceWriter {
    pub fn prepare(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        let output = OutputFile::prepare(path, inputs)?;
        match WRITERS.iter().find(|writer| writer.0.to_string() == output.extension()) {
            Some(&(format, _)) => Ok(Self { output, format }),
            None => Err(io::Error::other(format!(
                "cannot write {}: its extension must be .fjs, .json, .csv, .dat, .dzn or .jsp",
                path.display()
            ))),
        }
    }

    /// Returns a warning if names were left out.
    pub fn write(self, instance: &Instance, spelling: Spelling) -> io::Result<Option<String>> {
        let (format, path) = (self.format, self.output.path());
        let bytes = to_bytes(instance, format).map_err(|cause| {
            io::Error::other(format!(
                "cannot write {}: {}",
                path.display(),
                cause.spelled(spelling)
            ))
        })?;
        self.output.write(bytes)?;
        let is_name = |label: String| label.parse::<usize>().is_err();
        let has_names = instance.jobs().any(|job| is_name(instance.job_label(job)))
            || instance.machines().any(|machine| is_name(instance.machine_label(machine)))
            || instance.operations().any(|operation| is_name(instance.operation_label(operation)));
        Ok((has_names && !keeps_labels(format)).then(|| format!(".{format} has no names, so jobs, operations and machines are numbered; .csv and .json keep them")))
    }
}

fn keeps_labels(format: Format) -> bool {
    matches!(format, Format::Json | Format::Csv)
}

/// What is written is read back, so that no format can change the problem unnoticed.
pub(super) fn to_bytes(instance: &Instance, format: Format) -> Result<Vec<u8>, Message> {
    if let Some(job) =
        instance.jobs().find(|&job| instance.release(job) > 0).filter(|_| !keeps_labels(format))
    {
        return Err(message!(
            "job {} has a release time, which .{format} cannot hold; .csv and .json can",
            instance.job_label(job)
        ));
    }
    if format == Format::Jsp && instance.is_flexible() {
        return Err("an operation has several machines, which .jsp cannot hold; .fjs can".into());
    }
    let mut bytes = Vec::new();
    WRITERS
        .iter()
        .filter(|writer| writer.0 == format)
        .try_for_each(|writer| writer.1(instance, &mut bytes))
        .map_err(|error| error.to_string())?;
    match parse_instance(&bytes, format!("the copy.{format}"), &ReadOptions::default()) {
        Ok(copy) if copy.instance.hash() == instance.hash() => Ok(bytes),
        Ok(_) => Err(message!(
            ".{format} cannot hold this instance, whose labels would be read as numbers out of order, or as lists; .json can"
        )),
        Err(error) => Err(message!("it would not read back: "; error.message())),
    }
}

fn options(instance: &Instance) -> impl Iterator<Item = (OperationId, &MachineOption)> {
    instance.operations().flat_map(|operation| {
        instance.options(operation).iter().map(move |option| (operation, option))
    })
}

fn fjs(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let flexibility = (100.0 * instance.option_count() as f64 / instance.operation_count() as f64)
        .round()
        / 100.0;
    writeln!(out, "{} {} {flexibility}", instance.job_count(), instance.machine_count())?;
    for job in instance.jobs() {
        write!(out, "{}", instance.operations_of(job).len())?;
        for options in instance.operations_of(job).map(|operation| instance.options(operation)) {
            write!(out, " {}", options.len())?;
            options.iter().try_for_each(|option| {
                write!(out, " {} {}", option.machine.index() + 1, option.duration)
            })?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn jsp(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    writeln!(out, "{} {}", instance.job_count(), instance.machine_count())?;
    for job in instance.jobs() {
        let pairs = instance
            .operations_of(job)
            .map(|operation| instance.options(operation)[0])
            .map(|option| format!("{} {}", option.machine.index(), option.duration));
        writeln!(out, "{}", pairs.collect::<Vec<_>>().join(" "))?;
    }
    Ok(())
}

fn json(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let machines: Vec<_> =
        instance.machines().map(|machine| instance.machine_label(machine)).collect();
    write!(
        out,
        "{{\"schema\": {SCHEMA}, \"name\": {},\n\"machines\": {},\n\"jobs\": [",
        json!(instance.name()),
        json!(machines)
    )?;
    for job in instance.jobs() {
        let comma = |first: bool| if first { "" } else { "," };
        write!(
            out,
            "{}\n {{\"name\": {}, \"release\": {}, \"operations\": [",
            comma(job.index() == 0),
            json!(instance.job_label(job)),
            instance.release(job)
        )?;
        for operation in instance.operations_of(job) {
            let options = instance.options(operation).iter().map(|option| json!({"machine": machines[option.machine.index()], "duration": option.duration}));
            let entry = json!({"name": instance.operation_label(operation), "options": options.collect::<Vec<_>>()});
            write!(out, "{}\n  {entry}", comma(instance.predecessor(operation).is_none()))?;
        }
        write!(out, "]}}")?;
    }
    writeln!(out, "\n]}}")
}

fn csv(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let columns = if instance.jobs().any(|job| instance.release(job) > 0) { 5 } else { 4 };
    let mut table = csv::Writer::from_writer(out);
    table.write_record(&["job", "operation", "machine", "duration", "release"][..columns])?;
    for (operation, option) in options(instance) {
        let job = instance.job_of(operation);
        let cells = [
            instance.job_label(job),
            instance.operation_label(operation),
            instance.machine_label(option.machine),
            option.duration.to_string(),
            instance.release(job).to_string(),
        ];
        table.write_record(
            cells[..columns].iter().map(|cell| spreadsheet_text(cell).into_owned()),
        )?;
    }
    table.flush()
}

/// The paper's layout.
fn dat(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let positions = instance.jobs().flat_map(|job| {
        instance
            .operations_of(job)
            .enumerate()
            .map(move |(position, operation)| (operation, job, position))
    });
    let operations: Vec<_> = positions
        .map(|(operation, job, position)| {
            format!(" <{},{},{position}>", operation.index() + 1, job.index() + 1)
        })
        .collect();
    let modes: Vec<_> = options(instance)
        .map(|(operation, option)| {
            format!(
                " <{},{},{}>",
                operation.index() + 1,
                option.machine.index() + 1,
                option.duration
            )
        })
        .collect();
    writeln!(out, "Params = <{}, {}>;\n", instance.job_count(), instance.machine_count())?;
    writeln!(
        out,
        "Ops = {{\n{}\n}};\n\nModes = {{\n{}\n}};",
        operations.join(",\n"),
        modes.join(",\n")
    )
}

fn dzn(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    writeln!(out, "no_mach = {};\nno_jobs = {};", instance.machine_count(), instance.job_count())?;
    writeln!(
        out,
        "no_task = {};\nno_optt = {};",
        instance.operation_count(),
        instance.option_count()
    )?;
    let ranges = |sizes: &mut dyn Iterator<Item = usize>| {
        sizes
            .scan(0, |last, size| {
                Some(format!("{}..{}", std::mem::replace(last, *last + size) + 1, *last))
            })
            .collect::<Vec<_>>()
    };
    let arrays = [
        ("tasks", ranges(&mut instance.jobs().map(|job| instance.operations_of(job).len()))),
        (
            "optts",
            ranges(&mut instance.operations().map(|operation| instance.options(operation).len())),
        ),
        (
            "optt_mach",
            options(instance).map(|(_, option)| (option.machine.index() + 1).to_string()).collect(),
        ),
        ("optt_dur", options(instance).map(|(_, option)| option.duration.to_string()).collect()),
    ];
    arrays.iter().try_for_each(|(name, values)| writeln!(out, "{name} = [{}];", values.join(", ")))
}
