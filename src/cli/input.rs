//! The flags of every command that reads an instance.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::{terminal, values};
use crate::formats::{
    Clock, DecimalMark, Format, InstanceWriter, ReadError, ReadOption, ReadOptions, Reading, Role,
    TimeUnit, ZeroMeans, read_instance,
};
use crate::shop::Objective;
use crate::study::shell_word;

const FORMATS: &[&str] =
    &["fjs", "jsp", "taillard", "arcs", "matrix", "dat", "dzn", "json", "csv", "tsv", "xlsx"];
const ROLES: [Role; 11] = [
    Role::Job,
    Role::Operation,
    Role::Sequence,
    Role::Machine,
    Role::Duration,
    Role::Release,
    Role::After,
    Role::Delay,
    Role::Family,
    Role::Due,
    Role::Weight,
];

// A refusal may suggest another value of a flag that was given, so those may come twice.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading instances")]
pub(super) struct InputArgs {
    /// The format, where the content leaves it open or the sizes are left out
    #[arg(long, value_name = "NAME", value_parser = values::one_of::<Format>(FORMATS))]
    #[arg(overrides_with = "input_format")]
    input_format: Option<Format>,
    /// Multiply every time by N, so that fractions become whole; results are then in that unit
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    #[arg(overrides_with = "time_scale")]
    time_scale: u32,
    /// Which instance of a collection, file of an archive or sheet of a workbook
    #[arg(long, value_name = "NAME", overrides_with = "instance")]
    instance: Option<String>,
    /// The column or field that is the job, operation, sequence, machine, duration, release, after, delay,
    /// family, due or weight
    #[arg(long, value_name = "ROLE=NAME", value_parser = column)]
    column: Vec<(Role, String)>,
    /// The columns of a wide table that are its machines, with commas between
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    machine_columns: Vec<String>,
    /// What divides a list of machines in one cell; `none` if no cell holds a list
    #[arg(long, value_name = "MARK")]
    machine_separator: Option<String>,
    /// The line or row of a table's header
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    header_row: Option<usize>,
    /// Leave out a column, field or sheet, or one of setups, downtime, precedences, waits and due;
    /// `trailer` is whatever follows the last job
    #[arg(long, value_name = "NAME")]
    ignore: Vec<String>,
    /// What a 0 in a table with a column per machine stands for
    #[arg(long, value_name = "MEANING", value_parser = values::one_of::<ZeroMeans>(&["cannot-run", "no-time"]))]
    zero_means: Option<ZeroMeans>,
    /// The mark before a fraction, for numbers such as 1,200
    #[arg(long, value_name = "MARK", value_parser = values::one_of::<DecimalMark>(&["point", "comma"]))]
    decimal_mark: Option<DecimalMark>,
    /// The encoding of text that is neither Unicode nor Windows-1252, such as gbk
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// A table of setups: machine,from,to,duration, or a matrix from its rows to its columns
    #[arg(long, value_name = "FILE")]
    setups: Option<PathBuf>,
    /// A table of the times at which machines cannot work: machine,start,end
    #[arg(long, value_name = "FILE")]
    downtime: Option<PathBuf>,
    /// The date of time 0, such as 2026-03-02T06:00. Releases, due dates and downtime may then be
    /// dates, and a saved schedule has dates too
    #[arg(long, value_name = "DATE", requires = "time_unit")]
    plan_start: Option<String>,
    /// What the file's times count, for --plan-start
    #[arg(long, value_name = "UNIT", requires = "plan_start")]
    #[arg(value_parser = values::one_of::<TimeUnit>(&["seconds", "minutes", "hours", "days"]))]
    time_unit: Option<TimeUnit>,
    /// Refuse an instance whose reading would give a warning
    #[arg(long)]
    pub strict: bool,
}

fn column(text: &str) -> Result<(Role, String), String> {
    let role_named =
        |name: &str| ROLES.into_iter().find(|role| role.name().eq_ignore_ascii_case(name.trim()));
    match text.split_once('=').and_then(|(role, name)| Some((role_named(role)?, name.trim()))) {
        Some((role, name)) if !name.is_empty() => Ok((role, name.to_owned())),
        _ => Err(format!(
            "write ROLE=NAME, where ROLE is one of {}",
            ROLES.map(Role::name).join(", ")
        )),
    }
}

impl InputArgs {
    /// Reads an instance, and shows the warnings about it. What the objective needs must be readable.
    pub fn read_for(&self, path: &Path, objective: Objective) -> Result<Reading> {
        let needs_due_dates = objective == Objective::Tardiness;
        read(path, &ReadOptions { needs_due_dates, ..self.options() })
    }

    /// The same, for an instance that will be written.
    pub fn read_to_write(&self, path: &Path, writer: &InstanceWriter) -> Result<Reading> {
        read(path, &ReadOptions { drops_due_dates: !writer.holds_due_dates(), ..self.options() })
    }

    /// The files that are read beside an instance, and so may not be overwritten.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.setups.iter().chain(&self.downtime).map(PathBuf::as_path)
    }

    /// None also if the plan's start is no date, which reading an instance refuses.
    pub fn clock(&self) -> Option<Clock> {
        Clock::of(&self.options()).ok().flatten()
    }

    fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            time_scale: self.time_scale,
            instance: self.instance.clone(),
            ignore: self.ignore.clone(),
            zero_means: self.zero_means,
            decimal_mark: self.decimal_mark,
            encoding: self.encoding.clone(),
            header_row: self.header_row,
            columns: self.column.iter().cloned().collect(),
            machine_columns: self
                .machine_columns
                .iter()
                .map(|name| name.trim().to_owned())
                .collect(),
            machine_separator: self.machine_separator.clone(),
            strict: self.strict,
            setups: self.setups.clone(),
            downtime: self.downtime.clone(),
            plan_start: self.plan_start.clone(),
            time_unit: self.time_unit,
            ..ReadOptions::default()
        }
    }
}

fn read(path: &Path, options: &ReadOptions) -> Result<Reading> {
    let reading = read_instance(path, options)
        .map_err(|error| anyhow!(with_remedies(&error, options)))?
        .spelled(as_flag);
    reading
        .warnings
        .iter()
        .for_each(|warning| terminal::warn(format_args!("{}: {warning}", path.display())));
    Ok(reading)
}

/// The refusal, and this command line again with the flags of each way in which the file was read.
fn with_remedies(error: &ReadError, given: &ReadOptions) -> String {
    let words: Vec<_> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    let (before, after) =
        words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
    let command = |remedy| {
        let [before, after] =
            [before, after].map(|words| words.iter().map(|word| shell_word(word)));
        format!(
            "\n  {}",
            before.chain(flags(remedy, given)).chain(after).collect::<Vec<_>>().join(" ")
        )
    };
    let lead = match error.remedies().len() {
        0 => "",
        1 => "\nIf that is what the file means, this reads it:",
        _ => "\nEach of these reads it, with another meaning:",
    };
    error.spelled(as_flag) + lead + &error.remedies().iter().map(command).collect::<String>()
}

/// The flags that turn the `given` options into these.
pub(super) fn flags(options: &ReadOptions, given: &ReadOptions) -> Vec<String> {
    let [wanted, given] = [options, given].map(|options| {
        let mut flags = Vec::new();
        let mut add =
            |name, value: Option<String>| flags.extend(value.map(|value| flag(name, &value)));
        add("input-format", word(options.format));
        add("instance", options.instance.clone());
        add("encoding", options.encoding.clone());
        add("header-row", options.header_row.map(|row| row.to_string()));
        options
            .columns
            .iter()
            .for_each(|(role, name)| add("column", Some(format!("{role}={name}"))));
        add(
            "machine-columns",
            Some(name_list(&options.machine_columns)).filter(|list| !list.is_empty()),
        );
        add("machine-separator", options.machine_separator.clone());
        options.ignore.iter().for_each(|name| add("ignore", Some(name.clone())));
        add("zero-means", word(options.zero_means));
        add("decimal-mark", word(options.decimal_mark));
        add("time-scale", (options.time_scale > 1).then(|| options.time_scale.to_string()));
        add("setups", options.setups.as_ref().map(|path| path.display().to_string()));
        add("downtime", options.downtime.as_ref().map(|path| path.display().to_string()));
        add("plan-start", options.plan_start.clone());
        add("time-unit", word(options.time_unit));
        flags
    });
    wanted.into_iter().filter(|flag| !given.contains(flag)).collect()
}

fn word(choice: Option<impl serde::Serialize>) -> Option<String> {
    Some(serde_json::to_value(choice?).ok()?.as_str()?.to_owned())
}

/// Names are matched without their punctuation, so one can spare its commas.
fn name_list(names: &[String]) -> String {
    names.iter().map(|name| name.replace(',', " ")).collect::<Vec<_>>().join(",")
}

/// As a shell needs it. For the same reason a name can spare its line ends.
fn flag(name: &str, value: &str) -> String {
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    format!("--{name}{joint}{}", shell_word(&value.replace(char::is_control, " ")))
}

/// The flag that sets an option, with the values that it could take.
pub(super) fn as_flag(option: &ReadOption) -> String {
    match option {
        ReadOption::Format(_) => "--input-format".into(),
        ReadOption::TimeScale(None) => "--time-scale".into(),
        ReadOption::TimeScale(Some(scale)) => format!("--time-scale {scale}"),
        ReadOption::Instance(_) => "--instance".into(),
        ReadOption::Ignore(name) => flag("ignore", name),
        ReadOption::ZeroMeans => "--zero-means cannot-run or no-time".into(),
        ReadOption::DecimalMark => "--decimal-mark point or comma".into(),
        ReadOption::Encoding => "--encoding".into(),
        ReadOption::HeaderRow => "--header-row".into(),
        ReadOption::Columns(columns) => {
            let flags =
                columns.iter().map(|(role, name)| flag("column", &format!("{role}={name}")));
            flags.collect::<Vec<_>>().join(" ")
        }
        ReadOption::MachineColumns(names) => flag("machine-columns", &name_list(names)),
        ReadOption::MachineSeparator(mark) => flag("machine-separator", mark),
        ReadOption::Strict => "--strict".into(),
        ReadOption::Setups => "--setups FILE".into(),
        ReadOption::Downtime => "--downtime FILE".into(),
        ReadOption::PlanStart => "--plan-start".into(),
        ReadOption::TimeUnit => "--time-unit".into(),
    }
}

/// An error and its causes on one line, where a reader's error names flags.
pub(super) fn with_flags(error: &anyhow::Error) -> String {
    let causes = error.chain().map(|cause| match cause.downcast_ref::<ReadError>() {
        Some(refusal) => refusal.spelled(as_flag),
        None => cause.to_string(),
    });
    causes.collect::<Vec<_>>().join(": ")
}
