//! What settles an ambiguous file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// Brandimarte's flexible job shop layout.
    Fjs,
    /// A job a line, as (machine, duration) pairs.
    #[serde(alias = "jobshop")]
    Jsp,
    /// A matrix of times, then one of machines.
    Taillard,
    /// Precedence arcs, then each operation's options.
    Arcs,
    /// OPL data.
    #[serde(alias = "opl")]
    Dat,
    /// MiniZinc data.
    Dzn,
    /// Nested jobs, rows, or operations with precedences.
    Json,
    /// A table with commas, semicolons or bars.
    Csv,
    /// A table with tabs.
    Tsv,
    /// A table in an Excel workbook.
    Xlsx,
    /// Each job's number of operations, then a row of durations for each operation.
    Matrix,
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What a column of a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Role {
    /// The job's name.
    Job,
    /// The operation's name.
    Operation,
    /// An operation's place in its job. Where no column is the operation, this one is.
    Sequence,
    /// A machine, or a list of them.
    Machine,
    /// The duration on that machine.
    Duration,
    /// The job's earliest start.
    Release,
    /// In a schedule.
    Start,
    /// In a schedule.
    End,
    /// The operations that must end first, in place of the one above in the job.
    After,
    /// The least wait between the operation's end and the start of any that comes after it.
    Delay,
    /// What the operation counts as in the setups.
    Family,
    /// The time after which the job is late.
    Due,
    /// What each unit of the job's lateness costs.
    Weight,
}

impl Role {
    pub(crate) fn name(self) -> &'static str {
        const NAMES: [&str; 13] = [
            "job",
            "operation",
            "sequence",
            "machine",
            "duration",
            "release",
            "start",
            "end",
            "after",
            "delay",
            "family",
            "due",
            "weight",
        ];
        NAMES[self as usize]
    }

    /// Whether it says which operation a row is about.
    pub(super) fn is_key(self) -> bool {
        matches!(self, Self::Job | Self::Operation | Self::Sequence)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// What a 0 in a wide table stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ZeroMeans {
    /// The machine cannot run the operation.
    CannotRun,
    /// It takes no time there.
    NoTime,
}

/// The mark before a fraction. The other one then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What a file's times count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    Seconds,
    /// Minutes.
    Minutes,
    /// Hours.
    Hours,
    /// Days of 24 hours.
    Days,
}

impl TimeUnit {
    pub(super) fn seconds(self) -> i64 {
        [1, 60, 60 * 60, 24 * 60 * 60][self as usize]
    }
}

/// How to read a file. Start from [`ReadOptions::default`] and set fields; errors and warnings
/// name the field that would settle them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides detection.
    pub format: Option<Format>,
    /// Multiplies every time, so that fractions become whole. Default 1.
    pub time_scale: u32,
    /// Chooses among a file's instances, an archive's files or a workbook's sheets.
    pub instance: Option<String>,
    /// Columns, fields and sheets to leave out, or the features `setups`, `downtime`, `precedences`,
    /// `waits` and `due`; `trailer` is whatever follows the last job.
    pub ignore: Vec<String>,
    /// Without it, a 0 among a row's several durations is refused.
    pub zero_means: Option<ZeroMeans>,
    /// Without it, a number such as `1,200` is refused.
    pub decimal_mark: Option<DecimalMark>,
    /// The label of a text encoding, such as `gbk`, for files that are not Unicode.
    pub encoding: Option<String>,
    /// The line or row of a table's header, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header_row: Option<usize>,
    /// The name of the column or field for each of these roles. The others are found by their names.
    #[serde(alias = "column", skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<Role, String>,
    /// The columns of a wide table that are its machines.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub machine_columns: Vec<String>,
    /// What divides a list of machines in one cell; `none` if no cell holds a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub machine_separator: Option<String>,
    /// Makes a warning an error.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
    /// Makes it an error if a due date or a weight cannot be read; otherwise they are left out with
    /// a warning. Set it where tardiness will be the objective.
    #[serde(skip)]
    pub needs_due_dates: bool,
    /// A file of setups, beside any that the instance's own file has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub setups: Option<PathBuf>,
    /// A file of the machines' stops, beside any that the instance's own file has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub downtime: Option<PathBuf>,
    /// The date of time 0, such as `2026-03-02 06:00`. With it and `time_unit`, releases, due dates
    /// and stops may be dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan_start: Option<String>,
    /// The unit of the file's times, before `time_scale` multiplies them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// Where the instance is read for a format that cannot hold due dates: leaves out, with a warning,
    /// those that may be mere remarks, as a table's.
    #[serde(skip)]
    pub(crate) drops_due_dates: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            time_scale: 1,
            instance: None,
            ignore: Vec::new(),
            zero_means: None,
            decimal_mark: None,
            encoding: None,
            header_row: None,
            columns: BTreeMap::new(),
            machine_columns: Vec::new(),
            machine_separator: None,
            strict: false,
            needs_due_dates: false,
            setups: None,
            downtime: None,
            plan_start: None,
            time_unit: None,
            drops_due_dates: false,
        }
    }
}
