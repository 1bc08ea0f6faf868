//! A program as an LP file, which people can read too, or as free-form MPS.

use std::io::{self, Write};

use super::program::{Program, Relation, Row};
use crate::shop::Instance;

/// Some readers limit an LP file's lines to 255 characters.
const TERMS_PER_LINE: usize = 4;

fn column_names(program: &Program, instance: &Instance) -> Vec<String> {
    program
        .columns
        .iter()
        .enumerate()
        .map(|(number, column)| column.symbol.name(instance, number))
        .collect()
}

/// Each row's family, and its number within that.
fn row_names(rows: &[Row]) -> Vec<String> {
    let mut counts = std::collections::HashMap::new();
    let name = |row: &Row| {
        let count = counts.entry(row.family).and_modify(|count| *count += 1).or_insert(1_u64);
        format!("{}_{count}", row.family.replace(' ', "_"))
    };
    rows.iter().map(name).collect()
}

pub fn write_lp(program: &Program, instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let names = column_names(program, instance);
    let objective = &names[0];
    writeln!(out, "Minimize\n objective: {objective}\nSubject To")?;
    for (row, name) in program.rows.iter().zip(row_names(&program.rows)) {
        write!(out, " {name}:")?;
        for (place, &(column, coefficient)) in row.entries.iter().enumerate() {
            let indent = if place > 0 && place % TERMS_PER_LINE == 0 { "\n  " } else { "" };
            let size = if coefficient.abs() == 1 {
                String::new()
            } else {
                format!("{} ", coefficient.abs())
            };
            write!(
                out,
                "{indent} {} {size}{}",
                if coefficient < 0 { '-' } else { '+' },
                names[column]
            )?;
        }
        let nothing =
            if row.entries.is_empty() { format!(" 0 {objective}") } else { String::new() };
        writeln!(
            out,
            "{nothing} {} {}",
            if row.relation == Relation::Equal { "=" } else { "<=" },
            row.limit
        )?;
    }
    let named = || program.columns.iter().zip(&names);
    writeln!(out, "Bounds")?;
    for (column, name) in named()
        .enumerate()
        .filter(|(number, (column, _))| *number == 0 || !column.integer)
        .map(|entry| entry.1)
    {
        writeln!(out, " {} <= {name} <= {}", column.lower, column.upper)?;
    }
    writeln!(out, "General\n {objective}\nBinary")?;
    for (_, name) in named().skip(1).filter(|(column, _)| column.integer) {
        writeln!(out, " {name}")?;
    }
    writeln!(out, "End")
}

pub fn write_mps(program: &Program, instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let (names, rows) = (column_names(program, instance), row_names(&program.rows));
    writeln!(out, "NAME fjssp FREE\nROWS\n N objective")?;
    let mut by_column = vec![Vec::new(); names.len()];
    for (row, name) in program.rows.iter().zip(&rows) {
        writeln!(out, " {} {name}", if row.relation == Relation::Equal { 'E' } else { 'L' })?;
        row.entries
            .iter()
            .for_each(|&(column, coefficient)| by_column[column].push((name, coefficient)));
    }
    writeln!(out, "COLUMNS")?;
    let mut among_integers = false;
    for (number, ((column, name), entries)) in
        program.columns.iter().zip(&names).zip(&by_column).enumerate()
    {
        if std::mem::replace(&mut among_integers, column.integer) != column.integer {
            writeln!(
                out,
                " marker 'MARKER' '{}'",
                if column.integer { "INTORG" } else { "INTEND" }
            )?;
        }
        if number == 0 || entries.is_empty() {
            writeln!(out, " {name} objective {}", u8::from(number == 0))?;
        }
        entries
            .iter()
            .try_for_each(|(row, coefficient)| writeln!(out, " {name} {row} {coefficient}"))?;
    }
    if among_integers {
        writeln!(out, " marker 'MARKER' 'INTEND'")?;
    }
    writeln!(out, "RHS")?;
    for (row, name) in program.rows.iter().zip(&rows).filter(|(row, _)| row.limit != 0) {
        writeln!(out, " limit {name} {}", row.limit)?;
    }
    writeln!(out, "BOUNDS")?;
    for (column, name) in program.columns.iter().zip(&names) {
        if column.lower != 0 {
            writeln!(out, " LO bound {name} {}", column.lower)?;
        }
        writeln!(out, " UP bound {name} {}", column.upper)?;
    }
    writeln!(out, "ENDATA")
}
