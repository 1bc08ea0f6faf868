//! What a schema leaves out of a table: a warning, or a refusal if it would change the problem.

use std::collections::HashSet;

use super::header::{Header, SEARCHED_ROWS, merit};
use super::schema::Schema;
use super::sheet::Row;
use crate::formats::context::Context;
use crate::formats::extras::{
    changes_the_problem, describes_options, hints_at_releases, hints_at_routes, neutral_value,
};
use crate::formats::fault::{Result, fail, quoted};
use crate::formats::message::{ReadOption, message};
use crate::formats::names::{is_weak, qualified_role, role_of};
use crate::formats::number::{approximately, is_number};
use crate::formats::options::{ReadOptions, Role};
use crate::formats::units::{names_units, unit, unit_in_name};

pub fn account_for(header: &Header, schema: &Schema, context: &mut Context) -> Result<()> {
    let delay =
        schema.features.iter().filter(|column| column.0 == Role::Delay).map(|column| column.1);
    let mut times: Vec<_> =
        schema.options.iter().map(|option| option.1).chain(schema.release).chain(delay).collect();
    times.sort_unstable();
    for &column in &times {
        // Alone in the second row, even a letter is a unit.
        let other = header.other_names.get(column).copied().unwrap_or_default();
        let other = unit(other).map_or(other.to_owned(), |_| format!("({})", other.to_lowercase()));
        let names = [header.names[column], &other];
        if let Some(name) = names.iter().find(|name| unit_in_name(name).is_some())
            && header.filled(column).any(|cell| approximately(cell).is_some_and(|time| time != 0.0))
        {
            context.unit.admit(name).map_err(|fault| fault.at(header.number))?;
        }
    }
    for (row, columns) in header.sheet.spread_numbers.iter().filter(|cell| cell.0 > header.number) {
        if let [first, second, ..] = times[times.partition_point(|time| time < columns.start())..]
            && columns.contains(&second)
        {
            let [first, second] = [first, second].map(|column| quoted(header.names[column]));
            fail!(
                at * row,
                "one cell is merged across {first} and {second}; unmerge it, and give each its time"
            );
        }
    }
    let above = header.sheet.rows_from(0).take_while(|row| row.number < header.number);
    let is_header =
        |row: &Row| row.cells().len() > 2 && row.cells().all(|cell| header.names.contains(&cell));
    if let Some(row) =
        above.clone().find(is_header).filter(|_| context.options.header_row.is_none())
    {
        fail!(Ambiguous: at row.number, "this is a second header, of a table that would be lost; join the two, or choose one with "; ReadOption::HeaderRow);
    } else if let Some((row, name)) = table_of_jobs(above) {
        fail!(Unsupported: at row.number, "a table of jobs with the column {} stands above the operations, and only one table is read; move the column there, or delete it", quoted(name));
    }
    let mut cells = vec![Vec::new(); header.names.len()];
    for row in header.rows() {
        for (column, cell) in row.cells().enumerate().filter(|cell| !header.is_taken[cell.0]) {
            cells[column].extend((!["", "-"].contains(&cell)).then_some((row.number, cell)));
        }
    }
    let mut unused = cells.iter().enumerate().filter(|column| !column.1.is_empty());
    unused.try_for_each(|(column, cells)| unused_column(header, schema, column, cells, context))
}

/// `cells` are those that are filled, with their rows' numbers.
fn unused_column(
    header: &Header,
    schema: &Schema,
    column: usize,
    cells: &[(usize, &str)],
    context: &mut Context,
) -> Result<()> {
    let (name, neutral) = (header.names[column], neutral_value(header.names[column]));
    let Some(&(line, first)) =
        cells.iter().find(|cell| neutral.is_none() || approximately(cell.1) != neutral)
    else {
        return Ok(());
    };
    let (has_numbers, ignore) =
        (cells.iter().any(|cell| is_number(cell.1)), ReadOption::ignore(name));
    let has_units = names_units(name);
    let mut units = cells.iter().filter(|cell| has_units && unit(cell.1).is_some());
    if let Some(one) = units.next()
        && let Some(other) = units.find(|other| unit(other.1) != unit(one.1))
    {
        fail!(Unsupported: at other.0, "the column {} has both {} and {}, and units are never converted; give every time in one, or ", quoted(name), quoted(one.1), quoted(other.1); ignore, " if it is not about times");
    }
    match name {
        // A number here may be a fraction that an unquoted decimal comma has cut off.
        "" if has_numbers && header.is_taken[..column].contains(&true) => {
            fail!(at line, "{} is in column {}, which has no name in the header", quoted(first), column + 1)
        }
        "" => context.warn(format!("column {} has no name, and is not used", column + 1)),
        _ if has_numbers && role_of(name).is_none() && hints_at_releases(name) => {
            fail!(Ambiguous: at line, "the column {} may give release times; say which with ", quoted(name); ReadOption::column(Role::Release, name), " or ", ignore)
        }
        _ if !schema.is_wide()
            && qualified_role(name).is_some_and(|found| found.0 == Role::Machine)
            && header.filled(column).next().is_some() =>
        {
            fail!(at line, "the column {} gives further machines, but none gives their durations; add one that is named alike, or ", quoted(name); ignore, " solves it without")
        }
        _ => context.leave_out("column", name).map_err(|fault| {
            let mut machines = schema.as_options(header, context.options).machine_columns;
            machines.push(name.to_owned());
            let advice =
                message!(". If it is a machine, give "; ReadOption::MachineColumns(machines));
            if schema.is_wide() { fault.followed_by(advice) } else { fault }.at(line)
        })?,
    }
    Ok(())
}

/// If the rows hold a table about whole jobs, such as `job,release`: its header, and the column that matters.
pub fn table_of_jobs<'a>(
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
) -> Option<(Row<'a>, &'a str)> {
    (0..SEARCHED_ROWS).find_map(|_| {
        let header = rows.next()?;
        let names = || header.cells().take(1000);
        let matters = |&(column, name): &(usize, &str)| {
            let neutral = Some(neutral_value(name).unwrap_or(0.0));
            let mut numbers = rows.clone().map(|row| approximately(row.cell(column)));
            (role_of(name) == Some(Role::Release) || changes_the_problem(name).is_some())
                && numbers.any(|number| number.is_some() && number != neutral)
        };
        let is_of_jobs = names().any(|name| role_of(name) == Some(Role::Job))
            && !merit(names(), &ReadOptions::default()).0;
        Some((header, is_of_jobs.then(|| names().enumerate().find(matters))??.1))
    })
}

/// The unused columns, and whether each is named like a job, its route or an operation. One of
/// numbers that never repeat only counts the rows.
pub fn rivals<'a>(header: &Header<'a>) -> Vec<(usize, &'a str, bool)> {
    let with_sign = |(column, name)| {
        let mut seen = HashSet::new();
        let is_key = role_of(name).is_some_and(Role::is_key) || hints_at_routes(name);
        let counts = |cell| is_number(cell) && seen.insert(cell);
        (column, name, is_key && !header.filled(column).all(counts))
    };
    header.free().map(with_sign).collect()
}

/// Refuses a job whose rows an unused column groups or orders otherwise.
pub fn require_agreement(
    (column, name, is_key): (usize, &str, bool),
    schema: &Schema,
    operations: &[(String, Vec<Row>)],
) -> Result<()> {
    let (ignore, role) = (ReadOption::ignore(name), role_of(name).filter(|role| role.is_key()));
    // Whatever its name, it gives routes if its value changes where the job begins anew.
    let (first, later) = (&operations[0].1, operations.get(1).map(|second| second.1[0]));
    let begins_anew = later.filter(|_| !describes_options(name)).is_some_and(|next| {
        let machine = |row| schema.options[0].0.map(|machine| Row::cell(row, machine));
        first.get(1).is_some_and(|again| (first[0].number..again.number).contains(&next.number))
            && next.cell(column) == first[0].cell(column)
            && (schema.is_wide() || machine(next) != machine(first[0]))
            && operations[1].1.iter().any(|row| row.cell(column) == first[1].cell(column))
    });
    // Routes may also have operations of their own, and then a value spans several.
    let spans = operations.array_windows().any(|[a, b]| a.1[0].cell(column) == b.1[0].cell(column));
    let group = if spans && hints_at_routes(name) { operations.len() } else { 1 };
    for group in operations.chunks(group).filter(|_| is_key || begins_anew) {
        let cells = group.iter().flat_map(|of| &of.1).map(|row| (row.number, row.cell(column)));
        let mut filled = cells.filter(|cell| !cell.1.is_empty());
        if let Some((_, one)) = filled.next()
            && let Some((line, other)) = filled.find(|cell| cell.1 != one)
        {
            let as_key = role.map_or(message!("keep one route for each job"), |role| {
                ReadOption::column(role, name).into()
            });
            fail!(Ambiguous: at line, "rows of one operation or job have both {} and {} under {}, which tells them apart: ", quoted(one), quoted(other), quoted(name); as_key, ", or ", ignore, " if they are its options");
        }
    }
    let places: Vec<_> =
        operations.iter().map_while(|of| of.1[0].cell(column).parse::<u64>().ok()).collect();
    let are_named = schema.sequence.is_none() && !operations.iter().all(|of| is_number(&of.0));
    let count = operations.len() as u64;
    let in_range =
        places.iter().filter(|&&place| place <= if place % 10 == 0 { 10 * count } else { count });
    let is_numbering = in_range.collect::<HashSet<_>>().len() == operations.len();
    if are_named && role.is_some() && !is_weak(name) && !places.is_sorted() && is_numbering {
        fail!(Ambiguous: at first[0].number, "the column {} may give this job another order than its rows do; say which with ", quoted(name); ReadOption::column(Role::Sequence, name), " or ", ignore);
    }
    Ok(())
}
