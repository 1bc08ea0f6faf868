//! Files to an [`Instance`], and back: `.fjs` and job shop files with a job a line, and schedules.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::shop::{Instance, InstanceBuilder, Placement, Schedule, Time};

pub(crate) struct Reading {
    pub instance: Instance,
    pub format: &'static str,
    pub reasons: Vec<String>,
    pub warnings: Vec<String>,
}

fn read_text(path: &Path) -> Result<String> {
    let mut text = String::new();
    if path == "-" {
        io::stdin().read_to_string(&mut text)
    } else {
        fs::File::open(path).and_then(|mut file| file.read_to_string(&mut text))
    }
    .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(text)
}

pub(crate) fn read_instance(path: &Path, format: Option<&str>) -> Result<Reading> {
    let job_shop =
        format.map_or(path.extension().is_some_and(|end| end == "jsp"), |name| name == "jsp");
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let instance =
        parse(&read_text(path)?, &name, job_shop).with_context(|| path.display().to_string())?;
    let reasons = vec!["chosen by --input-format, or else by the extension".to_owned()];
    Ok(Reading {
        instance,
        format: if job_shop { "jsp" } else { "fjs" },
        reasons,
        warnings: Vec::new(),
    })
}

fn parse(text: &str, name: &str, job_shop: bool) -> Result<Instance> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = lines.by_ref().filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let mut header =
        lines.next().context("the file is empty")?.1.split_whitespace().map(str::parse);
    let (Some(Ok(jobs)), Some(Ok(machines))) = (header.next(), header.next()) else {
        bail!("the first line must give the numbers of jobs and machines");
    };
    let mut builder = InstanceBuilder::new(name, machines)?;
    builder.number_machines_from(u32::from(!job_shop));
    for (number, line) in lines {
        parse_job(&mut builder, line, job_shop).with_context(|| format!("line {number}"))?;
    }
    let instance = builder.build()?;
    ensure!(instance.job_count() == jobs, "the header gives {jobs} jobs, the file another number");
    Ok(instance)
}

fn parse_job(builder: &mut InstanceBuilder, line: &str, job_shop: bool) -> Result<()> {
    let parse =
        |word: &str| word.parse().with_context(|| format!("`{word}` is not a whole number"));
    let mut numbers =
        line.split_whitespace().map(parse).collect::<Result<Vec<Time>>>()?.into_iter();
    let operations = if job_shop { numbers.len() as Time / 2 } else { numbers.next().unwrap_or(0) };
    let mut next = || numbers.next().context("the line ends too soon");
    builder.add_job();
    for _ in 0..operations {
        let count = if job_shop { 1 } else { next()? };
        let options = (0..count).map(|_| Ok((next()?, next()?))).collect::<Result<Vec<_>>>()?;
        if options != [(-1, -1)] {
            let index = |machine: Time| (machine as usize).wrapping_sub(usize::from(!job_shop));
            builder.add_operation(options.iter().map(|option| (index(option.0), option.1)))?;
        }
    }
    ensure!(next().is_err(), "there are numbers after the job's last operation");
    Ok(())
}

pub(crate) fn write_instance(instance: &Instance, output: OutputFile) -> Result<()> {
    ensure!(output.0.extension().is_some_and(|end| end == "fjs"), "only .fjs can be written");
    let mut text = Vec::new();
    writeln!(text, "{} {}", instance.job_count(), instance.machine_count())?;
    for job in instance.jobs() {
        write!(text, "{}", instance.operations_of(job).len())?;
        for options in instance.operations_of(job).map(|operation| instance.options(operation)) {
            write!(text, " {}", options.len())?;
            for option in options {
                write!(text, " {} {}", option.machine.index() + 1, option.duration)?;
            }
        }
        writeln!(text)?;
    }
    output.write(&text)
}

/// One operation of a schedule, in the input's own labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ScheduleRow {
    pub job: String,
    pub operation: String,
    pub machine: String,
    pub start: Time,
    pub end: Time,
}

pub(crate) fn schedule_rows(instance: &Instance, schedule: &Schedule) -> Vec<ScheduleRow> {
    let row = |operation| ScheduleRow {
        job: instance.job_label(instance.job_of(operation)),
        operation: instance.operation_label(operation),
        machine: instance.machine_label(schedule[operation].machine),
        start: schedule[operation].start,
        end: schedule[operation].end,
    };
    instance.operations().map(row).collect()
}

/// The schedule that rows describe, or each way in which they do not match the instance.
pub(crate) fn schedule_from_rows(
    shop: &Instance,
    rows: &[ScheduleRow],
) -> Result<Schedule, Vec<String>> {
    let machines: HashMap<_, _> = shop.machines().map(|id| (shop.machine_label(id), id)).collect();
    let name = |job: &str, operation: &str| format!("job {job} operation {operation}");
    let mut faults = Vec::new();
    let mut given = HashMap::new();
    for row in rows {
        if given.insert(name(&row.job, &row.operation), row).is_some() {
            faults.push(format!("{} is given twice", name(&row.job, &row.operation)));
        }
    }
    let mut placements = Vec::new();
    for operation in shop.operations() {
        let name = name(&shop.job_label(shop.job_of(operation)), &shop.operation_label(operation));
        match given.remove(&name).map(|row| (row, machines.get(&row.machine))) {
            Some((row, Some(&machine))) => {
                placements.push(Placement::new(machine, row.start, row.end))
            }
            Some((row, None)) => faults.push(format!("there is no machine {}", row.machine)),
            None => faults.push(format!("{name} is missing")),
        }
    }
    faults.extend(given.keys().map(|name| format!("there is no {name}")));
    if faults.is_empty() { Ok(Schedule::new(placements)) } else { Err(faults) }
}

pub(crate) fn read_schedule(path: &Path) -> Result<Vec<ScheduleRow>> {
    let text = read_text(path)?;
    if text.trim_start().starts_with('[') {
        return Ok(serde_json::from_str(&text)?);
    }
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}

pub(crate) fn write_schedule(rows: &[ScheduleRow], output: OutputFile) -> Result<()> {
    if output.0.extension().is_some_and(|end| end == "json") {
        return output.write(&serde_json::to_vec(rows)?);
    }
    let mut table = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| table.serialize(row))?;
    output.write(&table.into_inner()?)
}

/// A path that was found writable before a long run, and is written atomically.
pub(crate) struct OutputFile(PathBuf);

impl OutputFile {
    pub fn prepare(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let existing = path.canonicalize().ok();
        let is_input =
            existing.is_some() && inputs.iter().any(|each| each.canonicalize().ok() == existing);
        ensure!(!is_input, "{} is an input, and is not overwritten", path.display());
        let output = Self(std::path::absolute(path)?);
        output.draft()?;
        Ok(output)
    }

    fn draft(&self) -> Result<tempfile::NamedTempFile> {
        let draft = tempfile::NamedTempFile::new_in(self.0.parent().unwrap_or(&self.0));
        draft.with_context(|| format!("cannot write {}", self.0.display()))
    }

    pub fn write(self, contents: &[u8]) -> Result<()> {
        let mut draft = self.draft()?;
        draft.write_all(contents)?;
        draft.persist(&self.0)?;
        Ok(())
    }
}
