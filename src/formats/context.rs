//! What every reader shares: the options, and the notes for the user.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;

use super::dates::Clock;
use super::extras::{self, changes_the_problem, hints_at_due_dates, listing_named};
use super::fault::{Result, fail, listed, quoted};
use super::listings::{Kind, Listings};
use super::message::{Message, ReadOption, message};
use super::names::is_same_name;
use super::number::NumberStyle;
use super::options::{DecimalMark, Format, ReadOptions, Role};
use super::reading::{Notes, Reading};
use super::units::OneUnit;
use crate::shop::{Instance, Time};

const MOST_WARNINGS: usize = 24;

#[derive(Clone)]
pub struct Context<'a> {
    pub options: &'a ReadOptions,
    pub name: String,
    /// In lower case.
    pub extension: String,
    /// Of the fields with times that have been read.
    pub unit: OneUnit,
    /// For a table: the options that leave nothing to infer.
    pub schema: Option<ReadOptions>,
    pub listings: Listings,
    pub clock: Option<Clock>,
    notes: Notes,
    /// What the options leave out, as the file names it.
    ignored: RefCell<BTreeSet<String>>,
    choice_used: bool,
}

impl<'a> Context<'a> {
    pub fn new(path: &Path, options: &'a ReadOptions) -> Self {
        let mut context = Self {
            options,
            name: String::new(),
            extension: String::new(),
            unit: OneUnit::given(options.time_unit),
            clock: None,
            schema: None,
            listings: Listings::default(),
            notes: Notes::default(),
            ignored: RefCell::default(),
            choice_used: false,
        };
        context.name_after(if path == "-" { Path::new("stdin") } else { path });
        context
    }

    pub fn name_after(&mut self, path: &Path) {
        let is_packed =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let path = if is_packed { Path::new(path.file_stem().unwrap_or_default()) } else { path };
        self.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    }

    pub fn conclude(&mut self, reason: impl Into<Message>) {
        self.notes.reasons.push(reason.into());
    }

    pub fn warn(&mut self, warning: impl Into<Message>) {
        let (warning, warnings) = (warning.into(), &mut self.notes.warnings);
        if warnings.len() < MOST_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Those about another file that was read with it.
    pub fn take_warnings(&mut self, other: Context, path: &Path) {
        for warning in other.notes.warnings {
            self.warn(message!("{}: ", path.display(); warning));
        }
    }

    /// The numbers of a format in which a point can only begin a fraction.
    pub fn numbers(&self) -> NumberStyle {
        NumberStyle {
            scale: self.options.time_scale,
            mark: self.options.decimal_mark,
            point_may_group: false,
        }
    }

    /// The numbers of a language whose syntax leaves no choice of mark.
    pub fn literals(&self) -> NumberStyle {
        NumberStyle { mark: Some(DecimalMark::Point), ..self.numbers() }
    }

    /// A time under a column or field of this name, which may give its unit.
    pub fn time(&mut self, name: &str, text: &str, style: NumberStyle) -> Result<Time> {
        let time = style.time(text)?;
        if time > 0 {
            self.unit.admit(name)?;
        }
        Ok(time)
    }

    /// Whether to leave out a column or field, by its own name, its role's or its feature's.
    pub fn ignores_role(&self, role: Role, name: &str) -> bool {
        let feature = match role {
            Role::After => "precedences",
            Role::Delay => "waits",
            _ => role.name(),
        };
        [name, role.name(), feature].into_iter().any(|name| self.ignores(name))
    }

    /// Whether to leave out something that the file has.
    pub fn ignores(&self, name: &str) -> bool {
        let is_ignored = self.options.ignore.iter().any(|ignored| is_same_name(ignored, name));
        if is_ignored {
            self.ignored.borrow_mut().insert(name.to_owned());
        }
        is_ignored
    }

    /// Notes a column or field that nothing reads, and refuses one that would change the problem.
    pub fn leave_out(&mut self, kind: &str, name: &str) -> Result<()> {
        if self.ignores(name) {
            return Ok(());
        }
        if let Some(meaning) = changes_the_problem(name) {
            let is_ignored = match meaning {
                extras::PRECEDENCES => self.ignores_role(Role::After, name),
                extras::DELAYS => self.ignores_role(Role::Delay, name),
                _ => listing_named(name).map(Kind::name).is_some_and(|list| self.ignores(list)),
            };
            if is_ignored {
                return Ok(());
            }
            fail!(Unsupported: "the {kind} {} gives {meaning}, which ", quoted(name);
                where_read(meaning, name, kind == "column"), "; ", ReadOption::ignore(name), " solves it without"
            );
        }
        if self.options.needs_due_dates
            && kind != "sheet"
            && hints_at_due_dates(name)
            && !self.ignores(Role::Due.name())
        {
            fail!(Unsupported: "the {kind} {} may give due dates, which are read only as each job's one `due`, in a table or JSON; ", quoted(name);
                ReadOption::ignore(name), " solves it without"
            );
        }
        self.warn(message!(
            "the {kind} {} is not used, so the result ignores it; ",
            quoted(name);
            ReadOption::ignore(name), " accepts that"
        ));
        Ok(())
    }

    /// The place of the part that `ReadOptions::instance` names, or of the only one. `parts` says what they are.
    pub fn choose(&mut self, parts: &str, names: &[&str]) -> Result<usize> {
        let wanted = self.options.instance.as_deref();
        let is_stem = |name: &str, wanted: &str| {
            let path = Path::new(name);
            [path.file_name(), path.file_stem()]
                .into_iter()
                .flatten()
                .any(|part| part.eq_ignore_ascii_case(wanted))
        };
        let matching = |matches: &dyn Fn(&str, &str) -> bool| -> Vec<usize> {
            (0..names.len())
                .filter(|&place| wanted.is_some_and(|wanted| matches(names[place], wanted)))
                .collect()
        };
        let exact = matching(&|name, wanted| name == wanted);
        match (&if exact.is_empty() { matching(&is_stem) } else { exact }[..], wanted) {
            (&[place], _) => {
                self.choice_used = true;
                Ok(place)
            }
            _ if names.len() == 1 => Ok(0),
            (_, Some(wanted)) => fail!(
                "{} is not exactly one of its {parts}, which are {}",
                quoted(wanted),
                listed(names)
            ),
            (_, None) => fail!(Ambiguous: "it has {} {parts}; choose with ",
                names.len();
                ReadOption::Instance(names.first().copied().unwrap_or_default().into()), " among ", listed(names)
            ),
        }
    }

    pub fn require_choice_used(&self) -> Result<()> {
        match &self.options.instance {
            Some(wanted) if !self.choice_used && *wanted != self.name => {
                fail!("it holds one instance, and none named {}", quoted(wanted))
            }
            _ => Ok(()),
        }
    }

    pub fn require_no_warning(&self) -> Result<()> {
        match self.notes.warnings.first().filter(|_| self.options.strict) {
            Some(warning) => {
                fail!(Warning: ""; warning.clone(), " (", ReadOption::Strict, " makes this an error)")
            }
            None => Ok(()),
        }
    }

    pub fn into_reading(mut self, instance: Instance, format: Format) -> Reading {
        if self.options.time_scale > 1 {
            self.conclude(format!("every time is multiplied by {}", self.options.time_scale));
        }
        self.notes.ignored = self.ignored.into_inner().into_iter().collect();
        Reading::new(instance.renamed(self.name), format, self.schema, self.notes)
    }
}

/// Where else such data is read, as the end of a sentence.
fn where_read(meaning: &str, name: &str, is_column: bool) -> Message {
    let as_role = |text: &str, role| match is_column {
        true => message!("{text}; if that is what it is, give "; ReadOption::column(role, name)),
        false => text.into(),
    };
    match meaning {
        extras::SETUP_TIMES => {
            message!("are read only as a list or matrix by family, from a sheet or field `setups` or with "; ReadOption::Setups)
        }
        extras::MACHINE_LIMITS => {
            message!("are read only as a list of stops, from a sheet or field `downtime` or with "; ReadOption::Downtime)
        }
        extras::PRECEDENCES => as_role(
            "are read only as `after`, the operations that must end before this one starts",
            Role::After,
        ),
        extras::DELAYS => {
            as_role("are read only as `delay`, the least wait after an operation ends", Role::Delay)
        }
        extras::DEADLINES => as_role(
            "this problem does not have, unlike a `due` date, which a job may miss",
            Role::Due,
        ),
        _ => "this problem does not have".into(),
    }
}
