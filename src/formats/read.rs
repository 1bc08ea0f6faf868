//! Unpacks a file, detects its format, and hands it to that format's reader.

use std::path::Path;

use super::container::{self, Contents};
use super::context::Context;
use super::dates::Clock;
use super::fault::{Fault, ReadError, Result, fail};
use super::message::{Message, ReadOption};
use super::options::{Format, ReadOptions, Role};
use super::reading::Reading;
use super::{assignments, companions, dzn, json, numeric, opl, table, text};
use crate::shop::Instance;

const MOST_RETRIES: usize = 16;

/// Reads an instance from a file, or from standard input if the path is `-`.
///
/// # Errors
/// When the file cannot be read, is malformed or ambiguous, is past a limit, or states more than
/// this problem can hold.
pub fn read_instance(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> std::result::Result<Reading, ReadError> {
    let path = path.as_ref();
    let bytes = container::read_bytes(path).map_err(|fault| ReadError::in_file(path, fault))?;
    parse_instance(&bytes, path, options)
}

/// Reads an instance from a file's contents. The path names the instance and the errors.
///
/// # Errors
/// As [`read_instance`].
pub fn parse_instance(
    bytes: &[u8],
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> std::result::Result<Reading, ReadError> {
    let read = |options: &ReadOptions| {
        let mut context = Context::new(path.as_ref(), options);
        parse(bytes, &mut context).map(|(instance, format)| context.into_reading(instance, format))
    };
    read(options).map_err(|mut fault| {
        let remedies = remedies(&mut fault, options, |options| read(options).map(drop));
        let mut error = ReadError::in_file(path.as_ref(), fault);
        error.remedies = remedies;
        error
    })
}

/// Follows each of a fault's suggestions, and then the first of each later fault, until the file is
/// read. A time scale that it suggests becomes one that suits the later times too.
fn remedies(
    fault: &mut Fault,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<()>,
) -> Vec<ReadOptions> {
    let (mut working, mut tries) = (Vec::new(), 0..MOST_RETRIES);
    for first in fault.cause.suggestions(options) {
        let mut next = Some(first);
        while let Some(tried) = next.take().filter(|_| tries.next().is_some()) {
            fault.cause.raise_time_scale(tried.time_scale);
            match read(&tried) {
                Ok(()) => working.push(tried),
                Err(later) => next = later.cause.suggestions(&tried).into_iter().next(),
            }
        }
    }
    working
}

pub(super) fn parse(bytes: &[u8], context: &mut Context) -> Result<(Instance, Format)> {
    if context.options.time_scale == 0 {
        fail!("the time scale must be at least 1");
    }
    let ReadOptions { columns, machine_columns, .. } = context.options;
    if !machine_columns.is_empty()
        && [Role::Machine, Role::Duration].iter().any(|role| columns.contains_key(role))
    {
        fail!("a table has a column of machines or a column for each, but the options give both");
    }
    if let Some(format) = context.options.format {
        context.conclude(
            Message::from(ReadOption::Format(Vec::new())).then(format!(" says {format}")),
        );
    }
    context.clock = Clock::of(context.options)?;
    companions::read(context)?;
    let read = match container::unpack(bytes, context)? {
        Contents::Workbook(bytes) => (table::read_workbook(&bytes, context)?, Format::Xlsx),
        Contents::Text(bytes) => {
            let text = text::decode(&bytes, context)?;
            parse_text(&text::as_pasted(&text, context)?, context)?
        }
    };
    context.require_choice_used()?;
    context.require_no_warning()?;
    Ok(read)
}

fn parse_text(text: &str, context: &mut Context) -> Result<(Instance, Format)> {
    if text.trim().is_empty() {
        fail!("the file is empty");
    }
    let converted = json::from_python(text);
    let text = converted.as_deref().unwrap_or(text);
    let format = context.options.format.or_else(|| {
        if json::is_json(text) {
            Some(Format::Json)
        } else if table::has_header(text, context.options) && !assignments::has_nothing_else(text) {
            Some(Format::Csv)
        } else if assignments::begins_with_one(text) {
            Some(if dzn::is_dzn(text) { Format::Dzn } else { Format::Dat })
        } else {
            table::is_delimited(text).then_some(Format::Csv)
        }
    });
    Ok(match format {
        Some(format @ Format::Json) => (json::read(text, context)?, format),
        Some(format @ Format::Dat) => (opl::read(text, context)?, format),
        Some(format @ Format::Dzn) => (dzn::read(text, context)?, format),
        Some(Format::Csv | Format::Tsv) => table::read_delimited(text, context)?,
        Some(Format::Xlsx) => fail!("this is text, not an XLSX workbook"),
        None
        | Some(Format::Fjs | Format::Jsp | Format::Taillard | Format::Arcs | Format::Matrix) => {
            numeric::read(text, context)
                .map_err(|fault| table::divided_by_spaces(text, context.options).unwrap_or(fault))?
        }
    })
}
