//! Dates, as times since the plan's start. Every day has 24 hours: no zone's rules are applied.

use jiff::SignedDuration;
use jiff::civil::{self, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::fault::{Result, fail, quoted};
use super::message::ReadOption;
use super::number::is_number;
use super::options::ReadOptions;
use crate::shop::{MAX_TOTAL_DURATION, Time};

/// What stands before the number of days that a workbook stores for a date. So it reads as no number.
pub const IN_WORKBOOK: &str = "date or time ";
const WORKBOOK_EPOCH: DateTime = civil::datetime(1899, 12, 30, 0, 0, 0, 0);
/// From 1901 to 9999. Less is a time of day or a duration.
const WORKBOOK_DAYS: std::ops::Range<f64> = 367.0..2_958_466.0;
const DAY: SignedDuration = SignedDuration::from_hours(24);
pub const EXAMPLE: &str = "2026-03-04 or 2026-03-04 14:30";

/// What a point in time is for. It is rounded to the side on which a schedule stays right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Release,
    Due,
    StopStart,
    StopEnd,
}

impl Event {
    pub fn rounds_up(self) -> bool {
        matches!(self, Self::Release | Self::StopEnd)
    }
}

#[derive(Clone, Copy)]
pub struct Date {
    local: DateTime,
    pub has_time_of_day: bool,
    offset: Option<Offset>,
}

impl Date {
    /// None if the text does not even look like a date.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        if let Some(days) = text.strip_prefix(IN_WORKBOOK).and_then(|days| days.parse().ok()) {
            return Self::in_workbook(days).map(Some);
        }
        let rest = text.trim_start_matches(|first: char| first.is_ascii_digit());
        if !rest.starts_with(['-', '/', '.']) || is_number(text) {
            return Ok(None);
        }
        match text.len() - rest.len() {
            4 => Self::iso(text).map(Some),
            1 | 2 if rest[1..].starts_with(|next: char| next.is_ascii_digit()) => {
                fail!(Ambiguous: "the date {} is ambiguous, since either the day or the month may come first; write the year first, as in {EXAMPLE}", quoted(text))
            }
            _ => Ok(None),
        }
    }

    /// A workbook does not store whether a date has a time of day, so midnight counts as none.
    fn in_workbook(days: f64) -> Result<Self> {
        if !WORKBOOK_DAYS.contains(&days) {
            fail!("the cell is a time of day or a duration, and neither a date nor a plain number");
        }
        let seconds = (days * DAY.as_secs() as f64).round() as i64;
        let local = WORKBOOK_EPOCH.saturating_add(SignedDuration::from_secs(seconds));
        Ok(Self { local, has_time_of_day: seconds % DAY.as_secs() != 0, offset: None })
    }

    fn iso(text: &str) -> Result<Self> {
        let padded = padded(text);
        let Ok(pieces) = Pieces::parse(&padded) else {
            fail!("{} is not a date such as {EXAMPLE}", quoted(text))
        };
        if pieces.time_zone_annotation().is_some() {
            fail!(Unsupported: "{} names a time zone, and none is known; give its offset alone, as in +01:00", quoted(text));
        }
        Ok(Self {
            local: pieces.date().to_datetime(pieces.time().unwrap_or(civil::Time::midnight())),
            has_time_of_day: pieces.time().is_some(),
            offset: pieces.to_numeric_offset(),
        })
    }
}

/// `2026-03-04 06:00` for `2026/3/4 6:00`.
fn padded(text: &str) -> String {
    let (mut padded, mut rest) = (String::new(), text);
    for field in 0..4 {
        let after = rest.trim_start_matches(|first: char| first.is_ascii_digit());
        let digits = &rest[..rest.len() - after.len()];
        padded.extend([if digits.len() == 1 { "0" } else { "" }, digits]);
        rest = after;
        let (marks, standard): (&[_], _) =
            if field < 2 { (&['-', '/', '.'], '-') } else { (&[' ', 'T'], 'T') };
        match rest.strip_prefix(marks).filter(|_| field < 3) {
            Some(next) => rest = next,
            None => break,
        }
        padded.push(standard);
    }
    padded + rest
}

/// A date as a time of the instance.
pub struct Converted {
    /// Negative before the plan's start.
    pub time: Time,
    pub is_rounded: bool,
}

/// The date of time 0, and how long the times' unit is.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    start: Date,
    /// In nanoseconds. The time scale divides it.
    unit: i128,
    scale: i128,
}

impl Clock {
    pub fn of(options: &ReadOptions) -> Result<Option<Self>> {
        let Some(start) = &options.plan_start else { return Ok(None) };
        let Some(unit) = options.time_unit else {
            fail!(""; ReadOption::PlanStart, " needs ", ReadOption::TimeUnit, ", the unit of the file's times")
        };
        let start =
            match Date::parse(start.trim()).map_err(|fault| fault.within("the plan's start"))? {
                Some(date) => date,
                None => fail!("the plan's start {} is not a date such as {EXAMPLE}", quoted(start)),
            };
        let unit = SignedDuration::from_secs(unit.seconds()).as_nanos();
        Ok(Some(Self { start, unit, scale: options.time_scale.max(1).into() }))
    }

    /// In nanoseconds. A date without an offset has that of the plan's start.
    pub fn between(&self, first: Date, last: Date) -> Result<i128> {
        let ahead = |date: Date| match (date.offset, self.start.offset) {
            (Some(own), Some(plans)) => {
                Ok(SignedDuration::from_secs((own.seconds() - plans.seconds()).into()))
            }
            (Some(_), None) => {
                fail!(Ambiguous: "the date has an offset from UTC, and the plan's start has none; add one, as in +01:00, to "; ReadOption::PlanStart)
            }
            (None, _) => Ok(SignedDuration::ZERO),
        };
        Ok((last.local.duration_since(first.local) - ahead(last)? + ahead(first)?).as_nanos())
    }

    /// A job is due by the end of a day that has no time. Anything else is at its beginning.
    pub fn time_of(&self, date: Date, event: Event) -> Result<Converted> {
        let day = if event == Event::Due && !date.has_time_of_day { DAY.as_nanos() } else { 0 };
        let scaled = (self.between(self.start, date)? + day) * self.scale;
        let is_rounded = scaled % self.unit != 0;
        let time = scaled.div_euclid(self.unit) + i128::from(is_rounded && event.rounds_up());
        if time > MAX_TOTAL_DURATION.into() {
            fail!(PastLimit: "the date is past the limit of {MAX_TOTAL_DURATION} units after the plan's start");
        }
        Ok(Converted { time: time.max(-1) as Time, is_rounded })
    }

    /// To the second, as spreadsheets read it. None past the year 9999.
    pub fn date_of(&self, time: Time) -> Option<String> {
        let elapsed =
            SignedDuration::try_from_nanos_i128(i128::from(time) * self.unit / self.scale)?;
        let date = self.start.local.checked_add(elapsed).ok()?.strftime("%Y-%m-%d %H:%M:%S");
        let offset = self.start.offset.map_or(String::new(), |offset| {
            let (sign, minutes) =
                (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs() / 60);
            format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
        });
        Some(format!("{date}{offset}"))
    }
}
