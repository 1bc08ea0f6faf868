//! Text for the user that may refer to a reading option. A program sets an option as a field, the
//! command line as a flag and a plan as a key, so whoever shows a message spells its options.

use std::fmt;

use super::options::{DecimalMark, Format, ReadOptions, Role, ZeroMeans};

/// A field of [`ReadOptions`], with any value that a message suggests.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum ReadOption {
    /// The values to try, which the message does not show.
    Format(Vec<Format>),
    Instance(String),
    TimeScale(Option<u32>),
    /// The name of a column, field or sheet, which may be any text.
    Ignore(String),
    ZeroMeans,
    DecimalMark,
    Encoding,
    HeaderRow,
    /// A name may be [`ANY_NAME`].
    Columns(Vec<(Role, String)>),
    MachineColumns(Vec<String>),
    MachineSeparator(String),
    Strict,
    Setups,
    Downtime,
    PlanStart,
    TimeUnit,
}

pub const ANY_NAME: &str = "NAME";

impl ReadOption {
    pub fn ignore(name: &str) -> Self {
        Self::Ignore(name.to_owned())
    }

    pub fn column(role: Role, name: &str) -> Self {
        Self::Columns(vec![(role, name.to_owned())])
    }

    /// Each way to follow it that changes these options.
    fn applied_to(&self, base: &ReadOptions) -> Vec<ReadOptions> {
        let with = |change: &dyn Fn(&mut ReadOptions)| {
            let mut options = base.clone();
            change(&mut options);
            options
        };
        let mut ways = match self {
            Self::Format(formats) => {
                formats.iter().map(|&each| with(&|to| to.format = Some(each))).collect()
            }
            Self::Instance(name) => vec![with(&|to| to.instance = Some(name.clone()))],
            Self::TimeScale(Some(scale)) => vec![with(&|to| to.time_scale = *scale)],
            Self::Ignore(name) => vec![with(&|to| to.ignore.push(name.clone()))],
            Self::ZeroMeans => [ZeroMeans::CannotRun, ZeroMeans::NoTime]
                .map(|each| with(&|to| to.zero_means = Some(each)))
                .into(),
            Self::DecimalMark => [DecimalMark::Point, DecimalMark::Comma]
                .map(|each| with(&|to| to.decimal_mark = Some(each)))
                .into(),
            Self::Columns(columns) if columns.iter().all(|column| column.1 != ANY_NAME) => {
                vec![with(&|to| to.columns.extend(columns.clone()))]
            }
            Self::MachineColumns(names) => vec![with(&|to| to.machine_columns.clone_from(names))],
            Self::MachineSeparator(mark) => {
                vec![with(&|to| to.machine_separator = Some(mark.clone()))]
            }
            _ => Vec::new(),
        };
        ways.retain(|way| way != base);
        ways
    }
}

/// The field, and the value assigned to it.
impl fmt::Display for ReadOption {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Format(_) => write!(formatter, "format"),
            Self::TimeScale(None) => write!(formatter, "time_scale"),
            Self::TimeScale(Some(scale)) => write!(formatter, "time_scale = {scale}"),
            Self::Instance(_) => write!(formatter, "instance"),
            Self::Ignore(name) => write!(formatter, "ignore = [{name:?}]"),
            Self::ZeroMeans => write!(formatter, "zero_means"),
            Self::DecimalMark => write!(formatter, "decimal_mark"),
            Self::Encoding => write!(formatter, "encoding"),
            Self::HeaderRow => write!(formatter, "header_row"),
            Self::Columns(columns) => {
                let entries: Vec<_> =
                    columns.iter().map(|(role, name)| format!("{role} = {name:?}")).collect();
                write!(formatter, "columns = {{ {} }}", entries.join(", "))
            }
            Self::MachineColumns(names) => write!(formatter, "machine_columns = {names:?}"),
            Self::MachineSeparator(mark) => write!(formatter, "machine_separator = {mark:?}"),
            Self::Strict => write!(formatter, "strict"),
            Self::Setups => write!(formatter, "setups"),
            Self::Downtime => write!(formatter, "downtime"),
            Self::PlanStart => write!(formatter, "plan_start"),
            Self::TimeUnit => write!(formatter, "time_unit"),
        }
    }
}

/// Writes an option as the message's reader would set it.
pub(crate) type Spelling = fn(&ReadOption) -> String;

/// The library's own spelling.
pub fn as_field(option: &ReadOption) -> String {
    format!("`ReadOptions::{option}`")
}

/// It has no `Display`, so that `format!` cannot settle its spelling by accident.
#[derive(Clone, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Each with its place in the text.
    options: Vec<(usize, ReadOption)>,
}

impl Message {
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        let (next, offset) = (next.into(), self.text.len());
        self.options.extend(next.options.into_iter().map(|(at, option)| (offset + at, option)));
        self.text += &next.text;
        self
    }

    /// Each way to change these options as it suggests.
    pub fn suggestions(&self, base: &ReadOptions) -> Vec<ReadOptions> {
        self.options.iter().flat_map(|option| option.1.applied_to(base)).collect()
    }

    /// Makes a time scale that it suggests at least this one.
    pub fn raise_time_scale(&mut self, least: u32) {
        for (_, option) in &mut self.options {
            if let ReadOption::TimeScale(Some(scale)) = option {
                *scale = least.max(*scale);
            }
        }
    }

    pub fn spelled(&self, spelling: Spelling) -> String {
        let mut text = self.text.clone();
        for (place, option) in self.options.iter().rev() {
            text.insert_str(*place, &spelling(option));
        }
        text
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelled(as_field).fmt(formatter)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, options: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<ReadOption> for Message {
    fn from(option: ReadOption) -> Self {
        Self { text: String::new(), options: vec![(0, option)] }
    }
}

/// The arguments of `format!`, and after a semicolon any options, text and messages that follow:
/// `message!("{} is unknown; ", name; ReadOption::ignore(name), " leaves it out")`.
macro_rules! message {
    ($($text:expr),+ $(; $($next:expr),+)?) => {
        $crate::formats::message::Message::from(format!($($text),+))$($(.then($next))+)?
    };
}
pub(super) use message;
