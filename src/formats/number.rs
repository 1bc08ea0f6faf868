//! Numbers as people write them, read exactly.

use std::borrow::Cow;

use super::fault::{Result, fail, quoted};
use super::message::ReadOption;
use super::options::DecimalMark;
use crate::shop::{MAX_TOTAL_DURATION, Time};

const SPACES: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];
const MAX_EXPONENT: i32 = 400;

#[derive(Clone, Copy)]
pub struct NumberStyle {
    pub scale: u32,
    pub mark: Option<DecimalMark>,
    /// Whether `1.200` could be twelve hundred, as in a table from a country with decimal commas.
    pub point_may_group: bool,
}

impl NumberStyle {
    pub const PLAIN: Self = Self { scale: 1, mark: None, point_may_group: false };

    /// A duration or a release, multiplied by the scale.
    pub fn time(self, text: &str) -> Result<Time> {
        match self.signed_time(text)? {
            ..0 => fail!("the time {} is negative", quoted(text)),
            time if time > MAX_TOTAL_DURATION => fail!(PastLimit:
                "the time {} is past the limit of {MAX_TOTAL_DURATION} on the total duration",
                quoted(text)
            ),
            time => Ok(time),
        }
    }

    /// Saturates where the number is too large to hold.
    pub fn signed_time(self, text: &str) -> Result<Time> {
        if let Ok(whole) = text.parse::<Time>() {
            return Ok(whole.saturating_mul(self.scale.into()));
        }
        let Some(Decimal { digits, exponent }) = self.decimal(text)? else {
            if text.is_empty() {
                fail!("a number is missing");
            }
            fail!("{} is not a number", quoted(text));
        };
        let (scaled, power) = (
            digits.saturating_mul(self.scale.into()),
            10_i128.saturating_pow(exponent.unsigned_abs()),
        );
        if exponent < 0 && scaled % power != 0 {
            let suggestion = ReadOption::TimeScale((power <= 1_000_000).then_some(power as u32));
            let scaled = if self.scale > 1 {
                format!(" when multiplied by {}", self.scale)
            } else {
                String::new()
            };
            fail!(Unsupported: "{} is not a whole number{scaled}, and times are never rounded; ",
                quoted(text);
                suggestion, " multiplies them all"
            );
        }
        let whole = if exponent < 0 { scaled / power } else { scaled.saturating_mul(power) };
        Ok(whole.clamp(Time::MIN.into(), Time::MAX.into()) as Time)
    }

    fn decimal(self, text: &str) -> Result<Option<Decimal>> {
        let reading = |mark| Decimal::parse(text, mark);
        let (with_point, with_comma) = (reading('.'), reading(','));
        Ok(match (self.mark, with_point, with_comma) {
            (Some(DecimalMark::Point), only, _) | (Some(DecimalMark::Comma), _, only) => only,
            (None, Some(point), Some(comma))
                if point != comma && (self.point_may_group || text.contains(',')) =>
            {
                fail!(Ambiguous: "{} may be a fraction or a number of thousands; say which with ",
                    quoted(text);
                    ReadOption::DecimalMark
                );
            }
            (None, point, comma) => point.or(comma),
        })
    }
}

/// A number that its file stores as one, in the text that reads back as it under this mark.
pub fn spelled(number: f64, mark: Option<DecimalMark>) -> String {
    let text = number.to_string();
    if mark == Some(DecimalMark::Comma) { text.replace('.', ",") } else { text }
}

/// Whether the text is a number in some style.
pub fn is_number(text: &str) -> bool {
    approximately(text).is_some()
}

/// For ordering labels and recognising neutral values, never for times.
pub fn approximately(text: &str) -> Option<f64> {
    let Decimal { digits, exponent } =
        Decimal::parse(text, '.').or_else(|| Decimal::parse(text, ','))?;
    Some(digits as f64 * 10_f64.powi(exponent))
}

/// A count or an id. `what` names it in the error.
pub fn whole(text: &str, what: &str) -> Result<usize> {
    match text.parse().or_else(|_| without_zero_fraction(&half_width(text)).parse()) {
        Ok(number) => Ok(number),
        Err(_) if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) => {
            fail!(PastLimit: "{what} {} is past the limit", quoted(text))
        }
        Err(_) => fail!("{} is not a whole number from 0 up, as {what} must be", quoted(text)),
    }
}

/// `12.5` for `１２．５`, as East Asian keyboards type it.
fn half_width(text: &str) -> Cow<'_, str> {
    let narrow = |character: char| match character {
        '！'..='～' => char::from((u32::from(character) - u32::from('！')) as u8 + b'!'),
        other => other,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

/// `3` for `3.0` or `3,00`, as programs that keep every number as a float write it.
pub fn without_zero_fraction(text: &str) -> &str {
    match text.split_once(['.', ',']) {
        Some((whole, "0" | "00")) if whole.parse::<i64>().is_ok() => whole,
        _ => text,
    }
}

/// `digits` times ten to the `exponent`, with no zero at the end of the digits.
#[derive(Clone, Copy, PartialEq)]
struct Decimal {
    digits: i128,
    exponent: i32,
}

impl Decimal {
    fn parse(text: &str, mark: char) -> Option<Self> {
        let text = &*half_width(text);
        let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        let (number, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((number, exponent)) => {
                (number, exponent.parse::<i32>().ok()?.clamp(-MAX_EXPONENT, MAX_EXPONENT))
            }
            None => (unsigned, 0),
        };
        let (whole, fraction) = number.split_once(mark).unwrap_or((number, ""));
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let mut groups =
            whole.split(|character| SPACES.contains(&character) || ['.', ','].contains(&character));
        let first = groups.next()?;
        let may_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
        if !(is_digits(first)
            && is_digits(fraction)
            && groups.all(|group| may_lead && group.len() == 3 && is_digits(group)))
            || first.len() + fraction.len() == 0
        {
            return None;
        }
        let all: Vec<_> =
            whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit).collect();
        let zeros = all.iter().rev().take_while(|&&digit| digit == b'0').count();
        let digits = all[..all.len() - zeros].iter().fold(0_i128, |sum, digit| {
            sum.saturating_mul(10).saturating_add((digit - b'0').into())
        });
        let exponent = if digits == 0 {
            0
        } else {
            exponent + i32::try_from(zeros as i64 - fraction.len() as i64).ok()?
        };
        Some(Self {
            digits: if text.starts_with(['-', '−']) { -digits } else { digits }, exponent
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::message::{Message, as_field};

    fn refusal(style: NumberStyle, text: &str) -> String {
        Message::from(style.time(text).unwrap_err()).spelled(as_field)
    }

    #[test]
    fn every_spelling_of_a_whole_number_is_read() {
        for text in [
            "1200",
            "+1200",
            "1200.0",
            "1200,00",
            "1 200",
            "1'200",
            "1,200.0",
            "1.200,0",
            "1.2e3",
            "1,2E+03",
            "001200",
            "1200.",
            "１２００．０",
        ] {
            assert_eq!(NumberStyle::PLAIN.time(text).ok(), Some(1200), "{text}");
        }
    }

    #[test]
    fn fractions_are_scaled_exactly_or_refused() {
        let style = NumberStyle { scale: 100, ..NumberStyle::PLAIN };
        assert_eq!(
            ["0.07", "1,1", ".5", "0,120"].map(|text| style.time(text).ok()),
            [7, 110, 50, 12].map(Some)
        );
        assert!(refusal(style, "0.125").contains("time_scale = 1000"));
        assert!(style.time("1e-399").is_err());
    }

    #[test]
    fn thousands_are_not_guessed() {
        let style = NumberStyle { point_may_group: true, ..NumberStyle::PLAIN };
        for text in ["1,000", "12.000"] {
            assert!(refusal(style, text).contains("decimal_mark"), "{text}");
        }
        let with = |mark| NumberStyle { mark: Some(mark), ..style }.time("1,000").unwrap();
        assert_eq!((with(DecimalMark::Point), with(DecimalMark::Comma)), (1000, 1));
    }

    #[test]
    fn the_rest_is_refused() {
        for text in [
            "",
            "-",
            ".",
            "e5",
            "1e",
            "nan",
            "inf",
            "1:30",
            "12 min",
            "1,2,3",
            "-3",
            "9223372036854775807",
            "1e400",
            "1 20",
        ] {
            assert!(NumberStyle::PLAIN.time(text).is_err(), "{text}");
        }
    }
}
