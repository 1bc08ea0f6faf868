//! Finds a table's header, and hands out its columns by their roles.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::order::position_number;
use super::sheet::{MAX_CELLS, Row, Sheet, is_fault};
use crate::formats::context::Context;
use crate::formats::extras::{changes_the_problem, hints_at_releases, is_remark};
use crate::formats::fault::{Fault, ReadErrorKind, Result, fail, listed, quoted};
use crate::formats::message::{ANY_NAME, ReadOption, message};
use crate::formats::names::{is_same_name, is_weak, ranked_role, role_of};
use crate::formats::number::is_number;
use crate::formats::options::{ReadOptions, Role};

/// How many rows may come before the header.
pub const SEARCHED_ROWS: usize = 50;

pub fn means_cannot_run(cell: &str) -> bool {
    let marks = ["", "-", "–", "—", "--", "x", "n/a", "na", "nan", "null", "none", "inf"];
    marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether these names tell the job and its operations, and how many roles they have.
pub fn merit<'a>(names: impl Iterator<Item = &'a str>, options: &ReadOptions) -> (bool, u32) {
    let given = |name| options.columns.iter().find(|column| is_same_name(column.1, name));
    let roles =
        names.take(1000).filter_map(|name| given(name).map(|column| *column.0).or(role_of(name)));
    let set = roles.fold(0_u32, |set, role| set | 1 << role as u8);
    let has = |role| set & 1 << role as u8 != 0;
    (has(Role::Job) && (has(Role::Operation) || has(Role::Sequence)), set.count_ones())
}

/// The header's place among the rows, the row, and how many roles it names. A title block may name
/// as many as a wide table's header, but hardly its operations.
pub fn find<'a>(sheet: &'a Sheet, options: &ReadOptions) -> Option<(usize, Row<'a>, u32)> {
    // The names of JSON's fields are row 0.
    let is_allowed =
        |row: &Row| options.header_row.is_none_or(|given| [given, 0].contains(&row.number));
    let rows =
        sheet.rows_from(0).enumerate().filter(|entry| is_allowed(&entry.1)).take(SEARCHED_ROWS);
    let (place, row) = rows.min_by_key(|entry| Reverse(merit(entry.1.cells(), options)))?;
    let roles = merit(row.cells(), options).1;
    let is_given = options.header_row.is_some() && row.cells().len() > 2
        || !options.columns.is_empty() && roles > 0;
    (roles >= 2 || is_given).then_some((place, row, roles))
}

pub struct Header<'a> {
    pub sheet: &'a Sheet,
    pub number: usize,
    first_row: usize,
    pub names: Vec<&'a str>,
    /// In a header of two rows, each column's cell that is not its name. It may give the unit.
    pub other_names: Vec<&'a str>,
    /// Whether each column is accounted for.
    pub is_taken: Vec<bool>,
    pub roles: BTreeMap<Role, usize>,
}

impl<'a> Header<'a> {
    pub fn of(sheet: &'a Sheet, context: &Context) -> Result<Option<Self>> {
        let Some((place, row, _)) = find(sheet, context.options) else { return Ok(None) };
        let width = sheet.rows_from(place).map(|row| row.cells().len()).max().unwrap_or(0);
        let names = (0..width).map(|column| row.cell(column)).collect();
        let (number, first_row, is_taken) = (row.number, place + 1, vec![false; width]);
        let (other_names, roles) = Default::default();
        let mut header = Self { sheet, number, first_row, names, other_names, is_taken, roles };
        header.take_second_row();
        // Short rows cost little to write, but each named column is read down all of them.
        if header.free().count().saturating_mul(sheet.rows_from(place).count()) > MAX_CELLS {
            fail!(PastLimit: at row.number, "the table is past the limit of {MAX_CELLS} cells, blank ones included");
        }
        for (&role, name) in &context.options.columns {
            let column = header.take_named(name)?;
            header.roles.insert(role, column);
        }
        Ok(Some(header))
    }

    /// A second row may give units, or the machines' names under one caption for them all.
    fn take_second_row(&mut self) {
        let Some(row) = self.sheet.rows_from(self.first_row).next() else { return };
        let is_gap =
            |column: usize| self.names.get(column) == Some(&"") && !row.cell(column).is_empty();
        let has_machines =
            row.cells().take(2).all(str::is_empty) && (0..row.cells().len()).any(is_gap);
        let is_no_label = |cell: &str| {
            means_cannot_run(cell) || cell.starts_with(['(', '[']) || is_same_name("unit", cell)
        };
        let is_key =
            |&column: &usize| column < 2 || role_of(self.names[column]).is_some_and(Role::is_key);
        let has_units = (0..self.names.len()).filter(is_key).all(|key| is_no_label(row.cell(key)))
            && !row.cells().any(|cell| cell.contains(char::is_numeric));
        if !(has_machines || has_units) || row.cells().any(is_number) {
            return;
        }
        let is_no_machine = |name| {
            !matches!(role_of(name), None | Some(Role::Machine | Role::Duration))
                || hints_at_releases(name)
                || changes_the_problem(name).is_some()
        };
        let name_and_other = |(column, &upper): (usize, &&'a str)| {
            let (lower, is_caption) = (row.cell(column), is_gap(column + 1));
            // Under `Release` alone stands a unit, not a machine.
            let upper_counts = !has_machines
                || lower.is_empty()
                || changes_the_problem(upper).is_some()
                || !is_caption && is_no_machine(upper) && !is_no_machine(lower);
            if upper_counts { (upper, lower) } else { (lower, upper) }
        };
        (self.names, self.other_names) = self.names.iter().enumerate().map(name_and_other).unzip();
        self.first_row += 1;
    }

    /// The rows below, without comments and repeats of the header.
    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone + '_ {
        let is_comment = |row: &Row| {
            // `#1001` is a job's number.
            let is_remark = |rest: &str| !rest.starts_with(|first: char| first.is_ascii_digit());
            row.cell(0).strip_prefix('#').is_some_and(is_remark)
                && !is_fault(row.cell(0))
                && !row.cells().skip(1).any(is_number)
        };
        let is_repeat =
            |row: &Row| (0..).zip(&self.names).all(|(column, name)| row.cell(column) == *name);
        self.sheet.rows_from(self.first_row).filter(move |row| !is_comment(row) && !is_repeat(row))
    }

    /// The cells of a column that say something.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows().map(move |row| row.cell(column)).filter(|cell| !means_cannot_run(cell))
    }

    /// The named columns that are not taken.
    pub fn free(&self) -> impl Iterator<Item = (usize, &'a str)> {
        (0..)
            .zip(self.names.iter().copied())
            .filter(|&(column, name)| !self.is_taken[column] && !name.is_empty())
    }

    pub fn take_named(&mut self, given: &str) -> Result<usize> {
        let exact = self.free().find(|column| column.1 == given);
        let Some((column, _)) =
            exact.or_else(|| self.free().find(|column| is_same_name(given, column.1)))
        else {
            fail!(at self.number, "no column that is left is named {}; those are {}", quoted(given), listed(self.free().map(|column| column.1)));
        };
        self.is_taken[column] = true;
        Ok(column)
    }

    /// The column that the options give a role, or else the one whose name suits it best.
    pub fn take(&mut self, role: Role) -> Result<Option<usize>> {
        if let Some(&given) = self.roles.get(&role) {
            return Ok(Some(given));
        }
        // Beside an operation, a `step` of words is no order, and a `stage` may be a group of machines.
        let is_beside = role == Role::Sequence && self.roles.contains_key(&Role::Operation);
        let is_order = |column| self.filled(column).any(|cell| position_number(cell).is_some());
        let rank = |(column, name)| {
            let (_, rank) = ranked_role(name).filter(|found| found.0 == role)?;
            (!is_beside || !is_weak(name) && is_order(column)).then_some((rank, column, name))
        };
        let mut candidates: Vec<_> = self.free().filter_map(rank).collect();
        candidates.sort_unstable();
        if let [(best, _, one), (next, _, other), ..] = candidates[..]
            && best == next
        {
            fail!(
                Ambiguous: at self.number,
                "the columns {} and {} could both be the {role}; say which with ", quoted(one), quoted(other);
                ReadOption::column(role, one), " or ", ReadOption::column(role, other)
            );
        }
        let Some(&(_, column, _)) = candidates.first() else { return Ok(None) };
        self.is_taken[column] = true;
        Ok(Some(*self.roles.entry(role).or_insert(column)))
    }

    /// It suggests the first column that could be a label, or the only one that could be anything else.
    pub fn missing(&self, role: Role) -> Fault {
        let unknown = self.free().map(|column| column.1).filter(|name| role_of(name).is_none());
        let unknown: Vec<_> = unknown.filter(|name| role.is_key() || !is_remark(name)).collect();
        let guess = unknown.first().filter(|_| role.is_key() || unknown.len() == 1);
        let names = listed(self.names.iter().filter(|name| !name.is_empty()));
        let advice = ReadOption::column(role, guess.unwrap_or(&ANY_NAME));
        let cause = message!("no column is the {role} among {names}; say which is, as in "; advice);
        Fault::new(cause).of_kind(ReadErrorKind::Ambiguous).at(self.number)
    }
}
