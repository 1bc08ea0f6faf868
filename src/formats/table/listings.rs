//! Tables of setups and of downtime, as sheets of a workbook or as files of their own.

use std::path::Path;
use std::rc::Rc;

use super::header::{SEARCHED_ROWS, means_cannot_run};
use super::sheet::{Row, Sheet};
use crate::formats::context::Context;
use crate::formats::extras::listing_named;
use crate::formats::fault::{Fault, Origin, Result, Unit, fail, listed, quoted};
use crate::formats::listings::{Kind, Listing, Setup, Stop};
use crate::formats::moments;
use crate::formats::names::{plain_words, role_of};
use crate::formats::number::NumberStyle;
use crate::formats::options::Role;
use crate::shop::Time;

/// `file` is the sheet's, if that is not the instance's own.
pub fn read(kind: Kind, sheet: &Sheet, file: Option<&Path>, context: &mut Context) -> Result<()> {
    let origin = Origin { unit: sheet.unit.clone(), file: file.map(Path::to_owned) };
    let style = NumberStyle { point_may_group: sheet.point_may_group, ..context.numbers() };
    let placed = |fault: Fault| fault.arising_in(&origin.clone().into());
    if sheet.formulas_are_all_zero {
        context.warn(format!(
            "every formula among the {} is stored as 0, as when none was ever calculated",
            kind.name()
        ));
    }
    match kind {
        Kind::Setups => {
            let mut listing = Listing::new(origin.clone());
            setups(sheet, style, &mut listing, context).map_err(placed)?;
            context.listings.setups.push(listing.into());
        }
        Kind::Downtime => {
            let mut listing = Listing::new(origin.clone());
            stops(sheet, style, &mut listing, context).map_err(placed)?;
            context.listings.downtime.push(listing.into());
        }
    }
    Ok(())
}

/// Whether it has a header such as `machine,start,end` or `from,to,duration`.
pub fn resembles_one(sheet: &Sheet) -> bool {
    [Kind::Setups, Kind::Downtime].into_iter().filter_map(|kind| Long::find(sheet, kind)).any(
        |table| {
            table.columns.contains(&Some(Column::From))
                && table.columns.iter().flatten().count() > 2
        },
    )
}

/// What a column of such a table is.
#[derive(Clone, Copy, PartialEq)]
enum Column {
    Machine,
    From,
    To,
    Duration,
}

impl Column {
    fn named(name: &str, kind: Kind) -> Option<Self> {
        let is_stop = kind == Kind::Downtime;
        match (plain_words(name).first()?.as_str(), role_of(name)) {
            ("from" | "von", _) => Some(Self::From),
            ("to" | "nach" | "bis" | "until", _) => Some(Self::To),
            ("start" | "begin", _) | (_, Some(Role::Start)) if is_stop => Some(Self::From),
            ("end" | "finish", _) | (_, Some(Role::End)) if is_stop => Some(Self::To),
            (_, Some(Role::Machine)) => Some(Self::Machine),
            (_, Some(Role::Duration)) if !is_stop => Some(Self::Duration),
            _ => (!is_stop && listing_named(name) == Some(kind)).then_some(Self::Duration),
        }
    }
}

/// A table with a row for each entry. Its header is the first row that names a `to`, or an end.
struct Long<'a> {
    header: Row<'a>,
    rows: Vec<Row<'a>>,
    columns: Vec<Option<Column>>,
}

impl<'a> Long<'a> {
    fn find(sheet: &'a Sheet, kind: Kind) -> Option<Self> {
        sheet.rows_from(0).take(SEARCHED_ROWS).enumerate().find_map(|(place, header)| {
            let columns: Vec<_> = header.cells().map(|name| Column::named(name, kind)).collect();
            let is_header =
                columns.contains(&Some(Column::To)) && columns.iter().flatten().count() > 1;
            is_header.then(|| Self { header, rows: entries(sheet, place, header), columns })
        })
    }

    fn place(&self, wanted: Column) -> Result<Option<usize>> {
        let mut places =
            (0..self.columns.len()).filter(|&place| self.columns[place] == Some(wanted));
        match (places.next(), places.next()) {
            (Some(one), Some(other)) => {
                let [one, other] = [one, other].map(|place| quoted(self.header.cell(place)));
                fail!(Ambiguous: at self.header.number, "the columns {one} and {other} seem to say the same; keep one")
            }
            (place, _) => Ok(place),
        }
    }

    fn require(&self, wanted: Column, name: &str) -> Result<usize> {
        let names = || listed(self.header.cells().filter(|name| !name.is_empty()));
        let missing = || Fault::new(format!("no column is `{name}` among {}", names()));
        self.place(wanted)?.ok_or_else(|| missing().at(self.header.number))
    }

    fn leave_out_the_rest(&self, context: &mut Context) -> Result<()> {
        let mut is_unused: Vec<_> = self.columns.iter().map(Option::is_none).collect();
        for row in &self.rows {
            for (place, cell) in row.cells().enumerate().filter(|cell| !cell.1.is_empty()) {
                match self.header.cell(place) {
                    "" => return Err(unnamed(*row, place, cell)),
                    name if std::mem::take(&mut is_unused[place]) => {
                        context.leave_out("column", name).map_err(|fault| fault.at(row.number))?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// It may be a fraction that an unquoted decimal comma has cut off.
fn unnamed(row: Row, place: usize, cell: &str) -> Fault {
    let cause =
        format!("{} is in column {}, which has no name in the header", quoted(cell), place + 1);
    Fault::new(cause).at(row.number)
}

/// The rows below a header, without comments and repeats of it.
fn entries<'a>(sheet: &'a Sheet, place: usize, header: Row) -> Vec<Row<'a>> {
    let is_comment = |row: &Row| row.cell(0).starts_with("# ");
    sheet
        .rows_from(place + 1)
        .filter(|row| !is_comment(row) && !row.cells().eq(header.cells()))
        .collect()
}

/// None for a blank.
fn name(row: Row, column: Option<usize>) -> Result<Option<Rc<str>>> {
    let label = column.map_or(Ok(""), |column| row.label(column))?;
    Ok((!label.is_empty()).then(|| label.into()))
}

fn required_name(row: Row, column: usize, what: &str) -> Result<Rc<str>> {
    name(row, Some(column))?.ok_or_else(|| Fault::new(format!("{what} is missing")).at(row.number))
}

fn duration(row: Row, column: usize, header: Row, style: NumberStyle) -> Result<Time> {
    let under = |fault: Fault| fault.within(format!("under {}", quoted(header.cell(column))));
    style.time(row.cell(column)).map_err(|fault| under(fault).at(row.number))
}

fn stops(
    sheet: &Sheet,
    style: NumberStyle,
    listing: &mut Listing<Stop>,
    context: &mut Context,
) -> Result<()> {
    let Some(table) = Long::find(sheet, Kind::Downtime) else {
        fail!(at sheet.rows_from(0).next().map_or(1, |row| row.number), "no header names `machine`, `start` and `end`, as a table of downtime must")
    };
    let machine = table.require(Column::Machine, "machine")?;
    let ends = [table.require(Column::From, "start")?, table.require(Column::To, "end")?];
    table.leave_out_the_rest(context)?;
    for &row in &table.rows {
        let machine = required_name(row, machine, "the machine")?;
        let ends = ends.map(|column| (table.header.cell(column), row.cell(column)));
        let span = moments::stop(ends, style, context).map_err(|fault| fault.at(row.number))?;
        listing.entries.push((row.number, Stop { machine, span }));
    }
    Ok(())
}

fn setups(
    sheet: &Sheet,
    style: NumberStyle,
    listing: &mut Listing<Setup>,
    context: &mut Context,
) -> Result<()> {
    let Some(table) = Long::find(sheet, Kind::Setups) else {
        return matrix(sheet, style, listing, context);
    };
    let (from, to) = (table.require(Column::From, "from")?, table.require(Column::To, "to")?);
    let (machine, time) =
        (table.place(Column::Machine)?, table.require(Column::Duration, "duration")?);
    table.leave_out_the_rest(context)?;
    context.unit.admit(table.header.cell(time)).map_err(|fault| fault.at(table.header.number))?;
    if machine.is_none() {
        listing.titles.extend(sheet_name(sheet));
    }
    for &row in &table.rows {
        let setup = Setup {
            machine: name(row, machine)?,
            from: name(row, Some(from))?,
            to: required_name(row, to, "the family under `to`")?,
            duration: duration(row, time, table.header, style)?,
        };
        listing.entries.push((row.number, setup));
    }
    Ok(())
}

fn sheet_name(sheet: &Sheet) -> Option<String> {
    if let Unit::Row(name) = &sheet.unit { Some(name.to_string()) } else { None }
}

/// From the family of a row to that of a column. A column of machines may stand before the families.
fn matrix(
    sheet: &Sheet,
    style: NumberStyle,
    listing: &mut Listing<Setup>,
    context: &mut Context,
) -> Result<()> {
    let left = sheet
        .rows_from(0)
        .filter_map(|row| row.cells().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0);
    let is_header = |row: &Row| row.cells().skip(left + 1).any(|cell| !cell.is_empty());
    let Some((place, header)) = sheet.rows_from(0).enumerate().find(|entry| is_header(&entry.1))
    else {
        fail!(at 1, "no header names `from`, `to` and `duration`, or the families of a matrix, as a table of setups must");
    };
    let column = |place| Column::named(header.cell(place), Kind::Setups);
    let machine = (column(left) == Some(Column::Machine)).then_some(left);
    let from = left + usize::from(machine.is_some());
    let corner = header.cell(from);
    let heads_families = corner.is_empty()
        || column(from) == Some(Column::From)
        || plain_words(corner) == ["family"];
    if column(from) == Some(Column::To) || machine.is_some() && !heads_families {
        fail!(at header.number, "a matrix of setups goes from the family of a row, under `from`, to that of a column, but this has {}", quoted(corner));
    }
    context.unit.admit(corner).map_err(|fault| fault.at(header.number))?;
    if machine.is_none() {
        let above = sheet.rows_from(0).take(place + 1).map(|row| row.cell(left).to_owned());
        listing.titles.extend(above.chain(sheet_name(sheet)));
    }
    context.conclude("the setups are a matrix, from the family of a row to that of a column");
    let rows = entries(sheet, place, header);
    if rows.is_empty() {
        fail!(at header.number, "no rows follow the families of a matrix of setups");
    }
    for row in rows {
        // A blank could as well repeat the machine above.
        let machine = machine
            .map(|column| required_name(row, column, "the machine, or `all`,"))
            .transpose()?;
        let source = required_name(row, from, "the row's family, or `start`,")?;
        for (column, cell) in row.cells().enumerate().skip(from + 1) {
            if means_cannot_run(cell) && !["x", "inf"].contains(&&*cell.to_lowercase()) {
                continue;
            }
            let to = name(header, Some(column))?.ok_or_else(|| unnamed(row, column, cell))?;
            let (machine, from) = (machine.clone(), Some(source.clone()));
            let duration = duration(row, column, header, style)?;
            listing.entries.push((row.number, Setup { machine, from, to, duration }));
        }
    }
    Ok(())
}
