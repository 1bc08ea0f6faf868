//! Releases, due dates and stops, each of which may be a number or a date.

use std::ops::Range;

use super::context::Context;
use super::dates::{Converted, Date, EXAMPLE, Event, IN_WORKBOOK};
use super::fault::{Fault, Result, fail, quoted};
use super::message::{ReadOption, message};
use super::number::{NumberStyle, is_number};
use crate::shop::Time;

/// The text under a column or field of this name.
pub fn moment(
    event: Event,
    (name, text): (&str, &str),
    style: NumberStyle,
    context: &mut Context,
) -> Result<Time> {
    match Date::parse(text)? {
        Some(date) => Ok(converted(event, (name, text), date, context)?.max(0)),
        None if context.clock.is_some() && !text.is_empty() && !is_number(text) => {
            fail!("{} is neither a number nor a date such as {EXAMPLE}", quoted(text))
        }
        None => context.time(name, text, style),
    }
}

fn converted(
    event: Event,
    (name, text): (&str, &str),
    date: Date,
    context: &mut Context,
) -> Result<Time> {
    let Some(clock) = context.clock else {
        let shown = if text.starts_with(IN_WORKBOOK) { "the cell".into() } else { quoted(text) };
        fail!(Ambiguous: "{shown} is a date; give the date of time 0 with "; ReadOption::PlanStart, " and the unit of the times with ", ReadOption::TimeUnit)
    };
    let Converted { time, is_rounded } = clock.time_of(date, event)?;
    if time < 0 && event == Event::Due {
        context.warn(format!("a date under {} is before the plan's start, and its job's tardiness is counted only from there", quoted(name)));
    } else if time >= 0 && is_rounded {
        let way = if event.rounds_up() { "up" } else { "down" };
        context.warn(message!("a date under {} falls between two whole times, and is rounded {way}; ", quoted(name); ReadOption::TimeScale(None), " makes the times finer"));
    }
    Ok(time)
}

/// A stop from one cell or field to another, each with its name. What is before the plan's start is cut off.
pub fn stop(
    ends: [(&str, &str); 2],
    style: NumberStyle,
    context: &mut Context,
) -> Result<Range<Time>> {
    let under =
        |end: usize| move |fault: Fault| fault.within(format!("under {}", quoted(ends[end].0)));
    let start = moment(Event::StopStart, ends[0], style, context).map_err(under(0))?;
    let end = moment(Event::StopEnd, ends[1], style, context).map_err(under(1))?;
    let (Some(clock), Some(first), Some(last)) =
        (context.clock, Date::parse(ends[0].1)?, Date::parse(ends[1].1)?)
    else {
        return Ok(start..end);
    };
    // Rounding and cutting would hide these.
    let (length, are_days) =
        (clock.between(first, last)?, !first.has_time_of_day && !last.has_time_of_day);
    if length < 0 {
        fail!("the stop ends before it starts");
    } else if length == 0 && are_days {
        fail!(Ambiguous: "the stop starts and ends as the same day begins; for the whole day, end it on the next");
    } else if are_days {
        context.warn("a stop from one date to another, with no time of day, is taken to end as the second date begins");
    }
    Ok(start..if length == 0 { start } else { end })
}
