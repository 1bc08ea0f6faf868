//! A formula as DIMACS, with its variables' names in comments, or as implications for people.

use std::io::{self, Write};

use super::formula::{Formula, Legend, Literal};
use super::{Encoding, state};
use crate::backends::shared::encoding::{FamilySizes, Frame, Purpose};
use crate::shop::Feature;

/// Builds the formula, and hands each clause to `write`. Nothing is stored, so each writer builds
/// twice: first for the names.
fn stream(
    encoding: &dyn Encoding,
    frame: &Frame,
    mut write: impl FnMut(&[Literal], &'static str) -> io::Result<()>,
) -> io::Result<(FamilySizes, Legend)> {
    let mut result = Ok(());
    let mut sink = |clause: &[Literal], family| {
        if result.is_ok() {
            result = write(clause, family);
        }
    };
    let mut formula = Formula::new(Purpose::Build, &mut sink, &|| false);
    state(encoding, frame, &mut formula);
    let (sizes, legend) = formula.finish();
    result.map(|()| (sizes, legend.expect("nothing stops the formula")))
}

pub fn write_dimacs(
    encoding: &dyn Encoding,
    frame: &Frame,
    out: &mut dyn Write,
) -> io::Result<Legend> {
    let (sizes, legend) = stream(encoding, frame, |_, _| Ok(()))?;
    writeln!(
        out,
        "c Satisfiable exactly when some schedule has {}.",
        match frame.instance.has(Feature::Tardiness) {
            true =>
                format!("a tardiness of at most {} and ends by {}", frame.ceiling, frame.horizon),
            false => format!("a makespan of at most {}", frame.horizon),
        }
    )?;
    for (variable, symbol) in legend.variables() {
        writeln!(out, "c {} {}", variable.0, symbol.name(frame.instance, variable.0 as usize))?;
    }
    writeln!(out, "p cnf {} {}", sizes.model_size().variables, sizes.model_size().constraints)?;
    let write = |clause: &[Literal], _| {
        clause.iter().try_for_each(|literal| write!(out, "{} ", literal.0))?;
        writeln!(out, "0")
    };
    stream(encoding, frame, write).map(|_| legend)
}

pub fn write_implications(
    encoding: &dyn Encoding,
    frame: &Frame,
    out: &mut dyn Write,
) -> io::Result<Legend> {
    let (_, legend) = stream(encoding, frame, |_, _| Ok(()))?;
    let names: Vec<_> = legend
        .variables()
        .map(|(variable, symbol)| symbol.name(frame.instance, variable.0 as usize))
        .collect();
    let mut heading = "";
    let write = |clause: &[Literal], family| {
        if std::mem::replace(&mut heading, family) != family {
            writeln!(out, "{family}:")?;
        }
        let side = |positive: bool, joint: &str| {
            let members = clause.iter().filter(|literal| (literal.0 > 0) == positive);
            members
                .map(|literal| names[literal.0.unsigned_abs() as usize - 1].as_str())
                .collect::<Vec<_>>()
                .join(joint)
        };
        match (side(false, " and ").as_str(), side(true, " or ").as_str()) {
            ("", "") => writeln!(out, "  false"),
            ("", outcomes) => writeln!(out, "  {outcomes}"),
            (conditions, "") => writeln!(out, "  not ({conditions})"),
            (conditions, outcomes) => writeln!(out, "  {conditions} -> {outcomes}"),
        }
    };
    stream(encoding, frame, write).map(|_| legend)
}
