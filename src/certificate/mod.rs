//! The checker of certificates: proofs that no schedule is shorter than a bound.
//!
//! It reads the instance's raw data, and shares no code with any solver. It does no search: a
//! certificate names every rule to apply. `docs/certificate-format.md` defines the format, and argues
//! why each rule is sound.
//!
//! ```
//! use fjssp_compare::certificate;
//! use fjssp_compare::shop::InstanceBuilder;
//!
//! let mut shop = InstanceBuilder::new("one machine", 1)?;
//! for duration in [3, 4] {
//!     shop.add_job();
//!     shop.add_operation([(0, duration)])?;
//! }
//! let instance = shop.build()?;
//! let claim = |bound: i64| {
//!     let hash = instance.hash();
//!     format!("fjssp-certificate 1\ninstance {hash}\nbound {bound}\napply [1,2]\n")
//! };
//! assert_eq!(certificate::check(&instance, claim(7).as_bytes()), Ok(7));
//! assert!(certificate::check(&instance, claim(8).as_bytes()).is_err());
//! # Ok::<(), fjssp_compare::shop::InstanceError>(())
//! ```

#![deny(clippy::arithmetic_side_effects)]

mod checker;
mod load;
mod rules;
mod shop;
mod state;
mod syntax;

use std::io::{BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;

use crate::shop::{Instance, Time};
use checker::Checker;

const VERSION: &str = "1";
const GZIP_MAGIC: u8 = 0x1f;
/// Room for a load of all the operations that an instance may have.
const LONGEST_LINE: u64 = 200 << 20;

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct Rejection {
    /// The first line that does not check, from 1.
    pub line: u64,
    /// What is wrong with it.
    pub cause: String,
}

/// The cause of a rejection.
type Checked<T = ()> = Result<T, String>;

/// Checks a certificate, plain or gzipped, and returns the lower bound that it proves.
///
/// # Errors
/// The first line that cannot be read or does not follow, or the last if the proof is unfinished.
/// Every certificate is rejected for a shop with [features](crate::shop::Feature).
pub fn check(instance: &Instance, certificate: impl Read) -> Result<Time, Rejection> {
    let mut input = BufReader::new(certificate);
    let is_gzipped = input.fill_buf().is_ok_and(|start| start.first() == Some(&GZIP_MAGIC));
    let input: Box<dyn BufRead> = match is_gzipped {
        true => Box::new(BufReader::new(MultiGzDecoder::new(input))),
        false => Box::new(input),
    };
    let mut lines = Lines { input, number: 0, text: String::new() };
    check_lines(instance, &mut lines)
        .map_err(|cause| Rejection { line: lines.number.max(1), cause })
}

/// The rules speak only of chains of operations and of the makespan.
pub(crate) fn require_plain(instance: &Instance) -> Checked {
    let features: Vec<_> = instance.features().map(|feature| feature.to_string()).collect();
    match features.is_empty() {
        true => Ok(()),
        false => Err(format!("certificates are unsupported for {}", features.join(" and "))),
    }
}

fn check_lines(instance: &Instance, lines: &mut Lines) -> Checked<Time> {
    require_plain(instance)?;
    let version = lines.value_of("fjssp-certificate")?;
    if version != VERSION {
        return Err(format!("this is version {}, and only {VERSION} is known", quoted(&version)));
    }
    let (named, hash) = (lines.value_of("instance")?, instance.hash());
    if named != hash {
        return Err(format!("it is for the instance {}, and this one is `{hash}`", quoted(&named)));
    }
    let bound = syntax::integer(&lines.value_of("bound")?)?;
    let mut checker = Checker::new(instance, subtract(bound, 1)?)?;
    while let Some(statement) = lines.next()? {
        checker.check(statement)?;
    }
    match checker.has_contradiction() {
        true => Ok(bound),
        false => Err("the certificate ends before it reaches a contradiction".into()),
    }
}

struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    number: u64,
    text: String,
}

impl Lines<'_> {
    /// The next line that is neither blank nor a comment.
    fn next(&mut self) -> Checked<Option<&str>> {
        loop {
            self.text.clear();
            let read = self.input.by_ref().take(LONGEST_LINE).read_line(&mut self.text);
            if matches!(read, Ok(0)) {
                return Ok(None);
            }
            self.number = self.number.saturating_add(1);
            if read.map_err(|error| format!("it cannot be read: {error}"))? as u64 == LONGEST_LINE {
                return Err("the line is too long".into());
            }
            if !matches!(self.text.trim_ascii().bytes().next(), None | Some(b'#')) {
                return Ok(Some(&self.text));
            }
        }
    }

    /// The second word of the next line, whose first must be `key`.
    fn value_of(&mut self, key: &str) -> Checked<String> {
        let line = self.next()?.unwrap_or_default();
        match line.split_ascii_whitespace().take(3).collect::<Vec<_>>()[..] {
            [first, value] if first == key => Ok(value.to_owned()),
            _ => Err(format!("expected `{key}` and its value, but found {}", quoted(line.trim()))),
        }
    }
}

/// The start of some text of the certificate, for a message.
fn quoted(text: &str) -> String {
    match text {
        "" => "nothing".into(),
        _ => format!("`{}`", text.chars().take(60).collect::<String>().escape_debug()),
    }
}

fn add(a: Time, b: Time) -> Checked<Time> {
    a.checked_add(b).ok_or_else(overflow)
}

fn subtract(a: Time, b: Time) -> Checked<Time> {
    a.checked_sub(b).ok_or_else(overflow)
}

fn multiply(a: Time, b: Time) -> Checked<Time> {
    a.checked_mul(b).ok_or_else(overflow)
}

#[cold]
fn overflow() -> String {
    "a number is too large".into()
}
