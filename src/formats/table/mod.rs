//! Tables: long, with a row for each option, or wide, with a column for each machine. A schema is
//! proposed from the header, and the rows are then read strictly by it.

mod delimited;
mod features;
mod header;
mod jobs;
mod left_out;
mod listings;
mod lists;
mod order;
mod schema;
mod sheet;
mod workbook;

use std::path::Path;

pub(super) use header::Header;
pub(super) use listings::read as read_listing;
pub(super) use lists::IN_JSON;
pub(super) use sheet::Sheet;

use super::context::Context;
use super::draft::Draft;
use super::extras::{changes_the_problem, listing_named};
use super::fault::{Fault, ReadError, Result, fail, listed, quoted};
use super::listings::Kind;
use super::message::{ANY_NAME, ReadOption, message};
use super::names::folded;
use super::number::is_number;
use super::options::{Format, ReadOptions, Role};
use super::text::read_text;
use crate::shop::Instance;
use header::SEARCHED_ROWS;
use schema::Schema;
use sheet::Row;

/// The delimiter that gives the best header, and the first rows as it cuts them.
fn delimiter_by_header(text: &str, options: &ReadOptions) -> Option<(u8, Sheet)> {
    let rows = options.header_row.unwrap_or(0).saturating_add(2 * SEARCHED_ROWS);
    let cut = |&delimiter: &u8| {
        let sheet = delimited::sheet(text, delimiter, rows).ok()?;
        Some((header::find(&sheet, options)?.2, delimiter, sheet))
    };
    let best = b",;\t|".iter().filter_map(cut).max_by_key(|cut| (cut.0, cut.1));
    best.map(|(_, delimiter, sheet)| (delimiter, sheet))
}

/// The delimiter that most of the first lines have. Tabs do not count, as files of numbers have them.
fn delimiter_by_count(text: &str) -> Option<u8> {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<_> = lines.take(SEARCHED_ROWS).collect();
    let has = |line: &str, delimiter: u8| {
        line.contains(char::from(delimiter)) && !line.split_whitespace().take(50).all(is_number)
    };
    b";,|".iter().copied().find(|&delimiter| {
        4 * lines.iter().filter(|line| has(line, delimiter)).count() > 3 * lines.len()
    })
}

/// A banner or a comment may name columns too, but the rows below it are not cut alike.
pub(super) fn has_header(text: &str, options: &ReadOptions) -> bool {
    let Some((_, sheet)) = delimiter_by_header(text, options) else { return false };
    let Some((place, row, _)) = header::find(&sheet, options) else { return false };
    let mut below = sheet.rows_from(place + 1).peekable();
    let gives_sizes = |row: &Row| {
        row.cells().len() <= 3 && row.cells().flat_map(str::split_whitespace).all(is_number)
    };
    !(row.cell(0).starts_with(['#', '%', '/']) && below.peek().is_some_and(gives_sizes))
        && (below.peek().is_none() || below.any(|row| row.cells().len() > 2))
}

pub(super) fn is_delimited(text: &str) -> bool {
    delimiter_by_count(text).is_some()
}

/// The fault of a table that has only spaces between its cells, which labels may have too.
pub(super) fn divided_by_spaces(text: &str, options: &ReadOptions) -> Option<Fault> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let ((number, header), (_, next)) = (lines.next()?, lines.next()?);
    let is_table = header::merit(header.split_whitespace(), options).0
        && header.split_whitespace().count() == next.split_whitespace().count();
    is_table.then(|| {
        Fault::new("this looks like a table with spaces between its cells; divide them by commas, semicolons, tabs or bars").at(number)
    })
}

pub(super) fn delimited_sheet(text: &str, options: &ReadOptions) -> Result<(Sheet, u8)> {
    let delimiter =
        delimiter_by_header(text, options).map(|best| best.0).or_else(|| delimiter_by_count(text));
    let delimiter = delimiter.unwrap_or(if text.contains('\t') { b'\t' } else { b',' });
    Ok((delimited::sheet(text, delimiter, usize::MAX)?, delimiter))
}

pub(super) fn read_delimited(text: &str, context: &mut Context) -> Result<(Instance, Format)> {
    let (sheet, delimiter) = delimited_sheet(text, context.options)?;
    context.conclude(format!("it is a table, with {:?} between its cells", char::from(delimiter)));
    let format = if delimiter == b'\t' { Format::Tsv } else { Format::Csv };
    Ok((read_sheet(&sheet, Draft::default(), context)?, format))
}

pub(super) fn read_workbook(bytes: &[u8], context: &mut Context) -> Result<Instance> {
    if let Some(format) = context.options.format.filter(|&format| format != Format::Xlsx) {
        fail!("this is an XLSX workbook, not {format}");
    }
    let sheets = workbook::sheets(bytes, context.options.decimal_mark)?;
    let sheets = without_listings(sheets, context)?;
    let mut tables = Vec::new();
    for named @ (name, sheet) in &sheets {
        let header = header::find(sheet, context.options);
        let about_jobs = left_out::table_of_jobs(sheet.rows_from(0)).filter(|(row, _)| {
            sheets.len() > 1 && header.is_none_or(|header| header.1.number == row.number)
        });
        match about_jobs {
            Some((_, column)) if !context.ignores(name) => fail!(
                Unsupported: "the sheet {} gives jobs a {}, and only one table is read; move the column to the operations, or ",
                quoted(name), quoted(column);
                ReadOption::ignore(name), " solves it without"
            ),
            None if header.is_some() || sheets.len() == 1 => tables.push(named),
            _ => {}
        }
    }
    if tables.is_empty() {
        let names = listed(sheets.iter().map(|sheet| &sheet.0));
        let advice = ReadOption::column(Role::Job, ANY_NAME);
        return Err(Fault::unknown_layout(
            message!("none of the sheets {names} has a header of known names; give yours, as in "; advice),
        ));
    }
    let names: Vec<_> = tables.iter().map(|sheet| sheet.0.as_str()).collect();
    let (name, sheet) = tables[context.choose("sheets with tables", &names)?];
    context.conclude(format!("it is an XLSX workbook, with a table in the sheet {}", quoted(name)));
    if sheet.formulas_are_all_zero {
        context.warn("every formula in the sheet is stored as 0, as when none was ever calculated; open and save the workbook in a spreadsheet program");
    }
    for (other, _) in sheets.iter().filter(|other| other.0 != *name) {
        if context.options.instance.is_none() || changes_the_problem(other).is_some() {
            context.leave_out("sheet", other)?;
        }
    }
    read_sheet(sheet, Draft::default(), context)
}

/// Reads the sheets of setups and of downtime, and gives back the others.
fn without_listings(
    sheets: Vec<(String, Sheet)>,
    context: &mut Context,
) -> Result<Vec<(String, Sheet)>> {
    let (mut others, is_alone) = (Vec::new(), sheets.len() == 1);
    for (name, sheet) in sheets {
        let header = header::find(&sheet, context.options);
        let has_operations =
            header.is_some_and(|found| header::merit(found.1.cells(), context.options).0);
        match listing_named(&name).filter(|_| !is_alone && !has_operations) {
            // It may as well list shifts or transport times.
            None if !is_alone && !has_operations && listings::resembles_one(&sheet) => {
                let doubt = message!("the sheet {} may list setups or stops; to have it read, name it `setups` or `downtime`, or ", quoted(&name); ReadOption::ignore(&name), " solves it without");
                match context.options.instance {
                    _ if context.ignores(&name) => {}
                    None if header.is_some() => fail!(Ambiguous: ""; doubt),
                    _ => context.warn(doubt),
                }
            }
            None => others.push((name, sheet)),
            Some(kind) if context.ignores(&name) || context.ignores(kind.name()) => {}
            Some(kind) => {
                let advice =
                    message!("; "; ReadOption::ignore(&name), " solves it without this sheet");
                read_listing(kind, &sheet, None, context)
                    .map_err(|fault| fault.followed_by(advice))?;
                context.conclude(format!("the sheet {} gives its {}", quoted(&name), kind.name()));
            }
        }
    }
    Ok(others)
}

/// The only sheet of a workbook beside the instance's, or those that are named for this kind.
pub(super) fn read_listing_in_workbook(
    kind: Kind,
    bytes: &[u8],
    path: &Path,
    context: &mut Context,
) -> Result<()> {
    let sheets = workbook::sheets(bytes, context.options.decimal_mark)?;
    let is_wanted = |name: &str| sheets.len() == 1 || listing_named(name) == Some(kind);
    let mut wanted = sheets.iter().filter(|sheet| is_wanted(&sheet.0)).peekable();
    if wanted.peek().is_none() {
        fail!("none of its {} sheets is named `{}`", sheets.len(), kind.name());
    }
    wanted.try_for_each(|(_, sheet)| read_listing(kind, sheet, Some(path), context))
}

pub(super) fn read_sheet(
    sheet: &Sheet,
    mut draft: Draft,
    context: &mut Context,
) -> Result<Instance> {
    draft.features.unit = sheet.unit.clone();
    let read = || {
        let Some(mut header) = Header::of(sheet, context)? else {
            return Err(no_header(sheet));
        };
        let schema = Schema::propose(&mut header, context)?;
        left_out::account_for(&header, &schema, context)?;
        jobs::read(&header, &schema, &mut draft, context)?;
        context.schema = Some(schema.as_options(&header, context.options));
        draft.finish(0, context)
    };
    read().map_err(|fault| fault.counted_in(&sheet.unit))
}

fn no_header(sheet: &Sheet) -> Fault {
    let top = sheet.rows_from(0).take(SEARCHED_ROWS);
    let Some(row) = top.min_by_key(|row| std::cmp::Reverse(row.cells().len())) else {
        return Fault::new("the table is empty");
    };
    let names: Vec<_> = row.cells().filter(|cell| !cell.is_empty()).collect();
    let roles = [Role::Job, Role::Operation, Role::Machine, Role::Duration];
    let advice = if names.iter().all(|name| is_number(name)) {
        message!("for numbers without their sizes, name the layout with "; ReadOption::Format(vec![Format::Taillard, Format::Jsp, Format::Fjs]))
    } else if names.len() < roles.len() || names.iter().any(|name| is_number(name)) {
        message!("a table needs one, which is found by "; ReadOption::column(Role::Job, ANY_NAME), " or ", ReadOption::HeaderRow)
    } else {
        let first =
            |count| roles.into_iter().zip(names.iter().map(|&name| name.into())).take(count);
        let [long, wide] = [4, 2].map(|count| ReadOption::Columns(first(count).collect()));
        message!("if it is one, give the columns' roles. By their order alone, they may be "; wide, " before a column for each machine, or ", long)
    };
    Fault::unknown_layout(message!("no header names the job and the operation, and this row has {}; ", listed(names); advice)).at(row.number)
}

/// The cells under these names in a CSV file whose first row is its header, with each row's line.
pub(crate) fn read_columns<const N: usize>(
    path: &Path,
    names: [&str; N],
) -> std::result::Result<Vec<(usize, [String; N])>, ReadError> {
    let text = read_text(path)?;
    let read = || {
        let (sheet, _) = delimited_sheet(&text, &ReadOptions::default())?;
        let column =
            |name| sheet.rows_from(0).next()?.cells().position(|cell| folded(cell) == folded(name));
        let Some(columns) = names.into_iter().map(column).collect::<Option<Vec<_>>>() else {
            fail!(at 1, "no header names {}", listed(names));
        };
        let cells = |row: Row| std::array::from_fn(|place| row.cell(columns[place]).to_owned());
        Ok(sheet.rows_from(1).map(|row| (row.number, cells(row))).collect())
    };
    read().map_err(|fault| ReadError::in_file(path, fault))
}
