//! Why a file is refused, and how a message quotes the file.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::message::{Message, Spelling, as_field, message};
use super::options::ReadOptions;
use crate::shop::InstanceError;

/// How many names a message lists, and how much of a value it quotes.
const MOST_LISTED: usize = 12;
const LONGEST_QUOTE: usize = 40;

pub type Result<T> = std::result::Result<T, Fault>;

/// The kinds of cause for which a file gives no instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The system could not read it.
    Unreadable,
    /// It is in no layout that is known.
    UnknownLayout,
    /// It breaks the rules of its layout.
    Malformed,
    /// It could mean several things, and an option must say which.
    Ambiguous,
    /// It states more than this problem can hold.
    Unsupported,
    /// It is past a limit on sizes or times.
    PastLimit,
    /// It has a warning, and [`ReadOptions::strict`] is set.
    Warning,
}

/// What a file's numbers of lines count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    #[default]
    Line,
    /// Of the rows in JSON.
    Entry,
    /// Of the list in JSON with this name.
    EntryOf(&'static str),
    /// Of the sheet with this name.
    Row(Box<str>),
}

/// What a fault's line is counted in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub unit: Unit,
    /// If it is not the instance's own.
    pub file: Option<PathBuf>,
}

impl From<Unit> for Origin {
    fn from(unit: Unit) -> Self {
        Self { unit, file: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: ReadErrorKind,
    /// From 1; 0 where there is none.
    pub line: usize,
    origin: Option<Arc<Origin>>,
    /// Where it is within the line or the data, as in `job 2: operation 1`.
    part: String,
    pub cause: Message,
}

impl Fault {
    pub fn new(cause: impl Into<Message>) -> Self {
        Self {
            kind: ReadErrorKind::Malformed,
            line: 0,
            origin: None,
            part: String::new(),
            cause: cause.into(),
        }
    }

    pub fn unknown_layout(sign: impl Into<Message>) -> Self {
        Self::new(message!("this is in no known layout: "; sign))
            .of_kind(ReadErrorKind::UnknownLayout)
    }

    pub fn of_kind(self, kind: ReadErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Gives it a line, unless it has one.
    pub fn at(self, line: usize) -> Self {
        Self { line: if self.line == 0 { line } else { self.line }, ..self }
    }

    pub fn counted_in(self, unit: &Unit) -> Self {
        self.arising_in(&Arc::new(unit.clone().into()))
    }

    /// Gives it an origin, unless it has one.
    pub fn arising_in(self, origin: &Arc<Origin>) -> Self {
        Self { origin: self.origin.or_else(|| Some(origin.clone())), ..self }
    }

    pub fn has_origin(&self) -> bool {
        self.origin.is_some()
    }

    pub fn within(self, part: impl fmt::Display) -> Self {
        Self { part: format!("{part}: {}", self.part), ..self }
    }

    pub fn followed_by(self, advice: Message) -> Self {
        Self { cause: self.cause.then(advice), ..self }
    }
}

impl From<Fault> for Message {
    fn from(Fault { line, origin, part, cause, .. }: Fault) -> Self {
        match origin.as_ref().map_or(&Unit::Line, |origin| &origin.unit) {
            _ if line == 0 => message!("{part}"; cause),
            Unit::Line => message!("line {line}: {part}"; cause),
            Unit::Entry => message!("entry {line}: {part}"; cause),
            Unit::EntryOf(list) => message!("entry {line} of `{list}`: {part}"; cause),
            Unit::Row(sheet) => message!("sheet {}, row {line}: {part}", quoted(sheet); cause),
        }
    }
}

impl From<InstanceError> for Fault {
    fn from(error: InstanceError) -> Self {
        let fault = Self::new(error.to_string());
        match error {
            InstanceError::PastLimit(..) => fault.of_kind(ReadErrorKind::PastLimit),
            _ => fault,
        }
    }
}

/// Returns a fault, as `fail!("cause")` or `fail!(at line, "cause")`. The cause is as in `message!`.
/// A kind other than `Malformed` goes first, as in `fail!(Ambiguous: at line, "cause")`.
macro_rules! fail {
    ($kind:ident: at $line:expr, $($cause:tt)+) => {
        return Err($crate::formats::fault::Fault::new($crate::formats::message::message!($($cause)+))
            .of_kind($crate::formats::fault::ReadErrorKind::$kind)
            .at($line))
    };
    ($kind:ident: $($cause:tt)+) => { $crate::formats::fault::fail!($kind: at 0, $($cause)+) };
    ($($rest:tt)+) => { $crate::formats::fault::fail!(Malformed: $($rest)+) };
}
pub(super) use fail;

/// Why a file gives no instance: the file, the place in it, and the cause. Where a field of
/// [`ReadOptions`] would settle it, the text names that field.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.spelled(as_field))]
pub struct ReadError {
    path: PathBuf,
    fault: Box<Fault>,
    pub(super) remedies: Vec<ReadOptions>,
}

impl ReadError {
    pub(super) fn in_file(path: &Path, fault: Fault) -> Self {
        let other = fault.origin.as_ref().and_then(|origin| origin.file.as_deref());
        let path = other.unwrap_or(path).to_owned();
        Self { path, fault: Box::new(fault), remedies: Vec::new() }
    }

    /// The kind of cause.
    pub fn kind(&self) -> ReadErrorKind {
        self.fault.kind
    }

    /// The file, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line of text, the row of a sheet, or the entry among JSON's rows, from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.fault.line).filter(|&line| line > 0)
    }

    /// The sheet of a workbook.
    pub fn sheet(&self) -> Option<&str> {
        match &self.fault.origin.as_ref()?.unit {
            Unit::Row(sheet) => Some(sheet),
            Unit::Line | Unit::Entry | Unit::EntryOf(_) => None,
        }
    }

    /// The place within the line, or within nested data, as in `job 2: operation 1`.
    pub fn part(&self) -> Option<&str> {
        self.fault.part.strip_suffix(": ")
    }

    /// Options with which the file was tried again, and was read. Each takes it to mean something
    /// else, so only its writer can say whether one is right.
    pub fn remedies(&self) -> &[ReadOptions] {
        &self.remedies
    }

    pub(super) fn message(&self) -> Message {
        let fault = (*self.fault).clone();
        match self.path.to_str() {
            Some("-") => message!("standard input: "; fault),
            _ => message!("{}: ", self.path.display(); fault),
        }
    }

    pub(crate) fn spelled(&self, spelling: Spelling) -> String {
        self.message().spelled(spelling)
    }
}

/// With its text, since a `main` that returns an error shows this form.
impl fmt::Debug for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("ReadError").field(&self.message()).finish()
    }
}

/// A value from the file, cut short.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> =
        names.by_ref().take(MOST_LISTED).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
