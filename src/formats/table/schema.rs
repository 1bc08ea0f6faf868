//! Proposes what each column of a table is for. The options settle any part of that.

use std::collections::HashMap;

use super::header::Header;
use super::sheet::is_fault;
use super::{features, lists};
use crate::formats::context::Context;
use crate::formats::extras::{changes_the_problem, hints_at_releases, is_remark};
use crate::formats::fault::{Result, fail, listed, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::names::{
    folded, is_weak, plain_words, qualified_role, role_of, split_last_digits,
};
use crate::formats::number::is_number;
use crate::formats::options::{ReadOptions, Role};
use crate::formats::units::unit_in_name;

/// A role's column, by its place.
pub struct Schema {
    pub job: usize,
    pub operation: usize,
    /// Orders the operations, where `operation` only names them.
    pub sequence: Option<usize>,
    pub release: Option<usize>,
    /// Those of `after`, `delay`, `family`, `due` and `weight` that are read.
    pub features: Vec<(Role, usize)>,
    /// Each column of durations, with that of its machines. In a wide table its name is the machine.
    pub options: Vec<(Option<usize>, usize)>,
    /// What divides a list of machines.
    pub separator: Option<String>,
}

impl Schema {
    pub fn propose(header: &mut Header, context: &mut Context) -> Result<Self> {
        let given =
            context.options.machine_columns.iter().map(|name| Ok((None, header.take_named(name)?)));
        let mut options = given.collect::<Result<Vec<_>>>()?;
        let ignored: Vec<_> = header.free().filter(|column| context.ignores(column.1)).collect();
        ignored.iter().for_each(|column| header.is_taken[column.0] = true);

        let job = header.take(Role::Job)?.ok_or_else(|| header.missing(Role::Job))?;
        let (named, sequence) = (header.take(Role::Operation)?, header.take(Role::Sequence)?);
        let operation = named.or(sequence).ok_or_else(|| header.missing(Role::Operation))?;
        let release = header.take(Role::Release)?;
        let features = features::take_columns(header, context);
        if options.is_empty() {
            options = long(header, context)?;
        }
        if options.is_empty() {
            options = wide(header, context)?;
        }
        let separator =
            lists::separator(header, options.iter().filter_map(|option| option.0), context)?;
        Ok(Self {
            job,
            operation,
            sequence: named.and(sequence),
            release,
            features,
            options,
            separator,
        })
    }

    pub fn is_wide(&self) -> bool {
        self.options[0].0.is_none()
    }

    /// The options that give this schema, and leave out the other columns.
    pub fn as_options(&self, header: &Header, given: &ReadOptions) -> ReadOptions {
        let name = |column: usize| header.names[column].to_owned();
        let machines = self.options.iter().filter(|_| self.is_wide());
        let unused = header.free().map(|column| name(column.0));
        let separator = self.separator.clone().filter(|mark| mark != lists::IN_JSON);
        ReadOptions {
            header_row: Some(header.number).filter(|&number| number > 0),
            columns: header.roles.iter().map(|(&role, &column)| (role, name(column))).collect(),
            machine_columns: machines.map(|option| name(option.1)).collect(),
            machine_separator: given
                .machine_separator
                .clone()
                .or(separator.map(|mark| mark.replace('\n', "\\n"))),
            ignore: given.ignore.iter().cloned().chain(unused).collect(),
            ..given.clone()
        }
    }
}

/// A machine with its duration, and any further such pairs: `machine 2` with `time 2`.
fn long(header: &mut Header, context: &mut Context) -> Result<Vec<(Option<usize>, usize)>> {
    let mut pairs = match (header.take(Role::Machine)?, header.take(Role::Duration)?) {
        (Some(_), None) => return Err(header.missing(Role::Duration)),
        (None, Some(duration)) => {
            let advice = message!(". If each machine has a column, give "; ReadOption::ignore(header.names[duration]));
            return Err(header.missing(Role::Machine).followed_by(advice));
        }
        (machine, duration) => Vec::from_iter(machine.zip(duration)),
    };
    let qualified = |role| {
        header.free().filter_map(move |(column, name)| {
            Some((qualified_role(name).filter(|found| found.0 == role)?.1, column))
        })
    };
    let mut durations: HashMap<_, _> = qualified(Role::Duration).collect();
    pairs.extend(
        qualified(Role::Machine)
            .filter_map(|(qualifier, machine)| Some((machine, durations.remove(&qualifier)?))),
    );
    for &(machine, duration) in &pairs {
        (header.is_taken[machine], header.is_taken[duration]) = (true, true);
        let [machine, duration] = [machine, duration].map(|column| quoted(header.names[column]));
        context.conclude(format!(
            "a row gives an option, with its machine in {machine} and its duration in {duration}"
        ));
    }
    Ok(pairs.into_iter().map(|(machine, duration)| (Some(machine), duration)).collect())
}

/// Every column left that has times, and whose name means nothing else.
fn wide(header: &mut Header, context: &mut Context) -> Result<Vec<(Option<usize>, usize)>> {
    let has_start = header.names.iter().any(|name| role_of(name) == Some(Role::Start));
    let is_time =
        |cell: &str| cell.starts_with(char::is_numeric) || is_number(cell) || is_fault(cell);
    let is_machine = |&(column, name): &(usize, &str)| {
        // `Finish` is a kind of work, unless it stands beside `Start`.
        role_of(name).is_none_or(|role| role == Role::End && is_weak(name) && !has_start)
            && !(is_remark(name) || hints_at_releases(name) || changes_the_problem(name).is_some())
            && (header.filled(column).next().is_none() || header.filled(column).any(is_time))
    };
    let (columns, names): (Vec<_>, Vec<_>) = header.free().filter(is_machine).unzip();
    let as_machines = ReadOption::MachineColumns(names.iter().map(|&name| name.into()).collect());
    let is_unknown = |name| role_of(name).is_none() && !is_remark(name) && !names.contains(&name);
    let text = header
        .free()
        .map(|column| column.1)
        .find(|&name| is_unknown(name) && changes_the_problem(name).is_none());
    if names.is_empty() {
        return Err(header.missing(Role::Machine));
    } else if let (&[only], Some(text), None) = (&names[..], text, stem(names[0])) {
        let as_long = vec![(Role::Machine, text.into()), (Role::Duration, only.into())];
        fail!(Ambiguous: at header.number, "{} may be the durations, or the only machine; say which with ", quoted(only); ReadOption::Columns(as_long), " or ", as_machines);
    } else if let Some(name) = doubtful(header, &columns, &names) {
        fail!(Ambiguous: at header.number, "the column {} may not be a machine; say which it is with ", quoted(name); ReadOption::ignore(name), " or ", as_machines);
    }
    context.warn(message!("the machines are taken to be the columns {}; ", listed(&names); as_machines, " confirms that"));
    columns.iter().for_each(|&column| header.is_taken[column] = true);
    Ok(columns.into_iter().map(|column| (None, column)).collect())
}

/// What stands before a name's number, if it has one.
fn stem(name: &str) -> Option<String> {
    let name = folded(name);
    let (stem, digits) = split_last_digits(&name);
    (!digits.is_empty()).then(|| stem.to_owned())
}

/// A column that is named as a kind of thing that the others are not, as `drying time` is a time and
/// `Tool type` a type. Or one with a number in every row, beside `M1` and `M2` that have gaps.
fn doubtful<'a>(header: &Header, columns: &[usize], names: &[&'a str]) -> Option<&'a str> {
    let kind = |name: &str| {
        let words = plain_words(name);
        let is_time = |word: &&String| role_of(word) == Some(Role::Duration);
        let is_known = |word: &&String| is_remark(word) || role_of(word).is_some_and(Role::is_key);
        words.iter().find(is_time).or(words.last().filter(is_known)).cloned()
    };
    let is_shared =
        kind(names[0]).is_some() && names.iter().all(|name| kind(name) == kind(names[0]));
    let stems: Vec<_> = names.iter().filter_map(|name| stem(name)).collect();
    let is_full = |column: usize| header.rows().all(|row| is_number(row.cell(column)));
    let are_numbered = 2 * stems.len() > names.len() && stems.iter().all(|stem| *stem == stems[0]);
    let have_gaps = are_numbered && !columns.iter().all(|&column| is_full(column));
    let units = names.iter().filter(|name| unit_in_name(name).is_some()).count();
    let is_doubtful = |&(&column, name): &(&usize, &&str)| {
        !is_shared && kind(name).is_some()
            || units == 1 && names.len() > 2 && unit_in_name(name).is_some()
            || have_gaps && stem(name).is_none() && is_full(column)
    };
    columns.iter().zip(names).find(is_doubtful).map(|column| *column.1)
}
