//! An instance in the format that a path's extension names.

mod json;
mod table;

use std::io::{self, Write};
use std::path::Path;

use super::message::{Message, ReadOption, Spelling, message};
use super::options::{Format, ReadOptions, Role};
use super::output::OutputFile;
use super::read::parse_instance;
use crate::shop::{Feature, Instance, MachineOption, OperationId};

/// Past this many numbers, a file of setup matrices would be too large to read.
const MOST_SETUP_CELLS: usize = 100_000_000;

type Writer = fn(&Instance, &mut Vec<u8>) -> io::Result<()>;

const WRITERS: [(Format, Writer); 6] = [
    (Format::Fjs, fjs),
    (Format::Json, json::write),
    (Format::Csv, table::write),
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

    pub fn holds_due_dates(&self) -> bool {
        holds(self.format, Feature::Tardiness)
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

fn holds(format: Format, feature: Feature) -> bool {
    match feature {
        Feature::Setups => matches!(format, Format::Json | Format::Fjs),
        Feature::Downtime => format == Format::Json,
        _ => keeps_labels(format),
    }
}

/// What the shop has and the format cannot hold, and the options that would leave it out.
fn require_room(instance: &Instance, format: Format) -> Result<(), Message> {
    let is_initial = |from: Option<_>, duration| from.is_none() && duration > 0;
    let lacks = |&feature: &Feature| match feature {
        Feature::Tardiness => !holds(format, feature) && json::has_due_dates(instance),
        Feature::Setups if format == Format::Fjs => {
            instance.setup_entries().any(|setup| is_initial(setup.from, setup.duration))
        }
        _ => !holds(format, feature) && instance.has(feature),
    };
    let lacking: Vec<_> = Feature::ALL.into_iter().filter(lacks).collect();
    let name = |feature: &Feature| match feature {
        Feature::Tardiness => "due dates".into(),
        Feature::Setups if format == Format::Fjs => {
            "setups before a machine's first operation".into()
        }
        _ => feature.to_string(),
    };
    let names: Vec<_> = lacking.iter().map(name).collect();
    let cause = message!(
        "the shop has {}, which .{format} cannot hold; .json can, and",
        names.join(" and ")
    );
    let advice = lacking.iter().fold(cause, |text, &feature| {
        let name =
            if feature == Feature::Tardiness { Role::Due.to_string() } else { feature.to_string() };
        text.then(" ").then(ReadOption::Ignore(name))
    });
    if lacking.is_empty() { Ok(()) } else { Err(advice.then(" writes it without")) }
}

/// What is written is read back, so that no format can change the problem unnoticed.
pub(super) fn to_bytes(instance: &Instance, format: Format) -> Result<Vec<u8>, Message> {
    require_room(instance, format)?;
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
    let is_same = |copy: Instance| {
        copy.with_objective(instance.objective()).is_ok_and(|copy| copy.hash() == instance.hash())
    };
    let copy = parse_instance(&bytes, format!("the copy.{format}"), &ReadOptions::default());
    match copy.map(|copy| is_same(copy.instance)) {
        Ok(true) => Ok(bytes),
        Ok(false) => Err(message!(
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
    if instance.has(Feature::Setups) && instance.operation_count() > 1 {
        setup_matrices(instance, out)?;
    }
    Ok(())
}

/// By job if each job is of one family, and otherwise by operation.
fn setup_matrices(shop: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let is_as_above =
        |own| shop.predecessor(own).is_none_or(|above| shop.family(above) == shop.family(own));
    let is_by_job = shop.job_count() > 1 && shop.operations().all(is_as_above);
    let rows: Vec<_> =
        shop.operations().filter(|&own| !is_by_job || shop.predecessor(own).is_none()).collect();
    if shop.machine_count().saturating_mul(rows.len() * rows.len()) > MOST_SETUP_CELLS {
        return Err(io::Error::other(
            "its setups are too many for matrices; .json lists them by family",
        ));
    }
    for machine in shop.machines() {
        writeln!(out)?;
        for &from in &rows {
            let cells = rows.iter().map(|&to| shop.setup(machine, Some(from), to).to_string());
            writeln!(out, "{}", cells.collect::<Vec<_>>().join(" "))?;
        }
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
