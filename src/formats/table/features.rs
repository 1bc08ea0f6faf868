//! The columns `after`, `delay`, `family`, `due` and `weight`.

use super::header::{Header, means_cannot_run};
use super::sheet::Row;
use crate::formats::context::Context;
use crate::formats::draft::{Draft, Reference, Statement};
use crate::formats::fault::{Result, quoted};
use crate::formats::listings::SETUPS;
use crate::formats::message::{ReadOption, message};
use crate::formats::names::{feature_role, folded, label};
use crate::formats::number::NumberStyle;
use crate::formats::options::Role;

/// Under `after`, these say that nothing must come first.
const NO_PREDECESSOR: [&str; 3] = ["none", "[]", "-"];

/// Those that the options name, or else whose names suit best, and that are not left out.
pub fn take_columns(header: &mut Header, context: &Context) -> Vec<(Role, usize)> {
    let mut columns = Vec::new();
    for role in [Role::After, Role::Delay, Role::Family, Role::Due, Role::Weight] {
        let rank = |(column, name)| Some((feature_role(name).filter(|it| it.0 == role)?.1, column));
        // Without due dates, a weight is more likely the part's.
        let is_sought = role != Role::Weight || header.roles.contains_key(&Role::Due);
        let best = || header.free().filter_map(rank).min().filter(|_| is_sought).map(|best| best.1);
        let Some(column) = header.roles.get(&role).copied().or_else(best) else { continue };
        header.is_taken[column] = true;
        header.roles.insert(role, column);
        let says_something = header.rows().any(|row| !["", "-"].contains(&row.cell(column)));
        if says_something && !context.ignores_role(role, header.names[column]) {
            columns.push((role, column));
        }
    }
    columns
}

/// Reads the columns for one operation after another.
pub struct Reader<'a> {
    header: &'a Header<'a>,
    columns: &'a [(Role, usize)],
    sequence: Option<usize>,
    style: NumberStyle,
    /// The first lines at which an operation that is not its job's first has a blank, and a dash.
    blank: Option<usize>,
    dash: Option<usize>,
    /// Whether a cell says only what a blank would, as where every predecessor is listed.
    repeats_the_chain: bool,
}

impl<'a> Reader<'a> {
    pub fn new(header: &'a Header<'a>, columns: &'a [(Role, usize)], style: NumberStyle) -> Self {
        let sequence = header.roles.get(&Role::Sequence).copied();
        Self { header, columns, sequence, style, blank: None, dash: None, repeats_the_chain: false }
    }

    /// The rows of the draft's latest operation.
    pub fn read(&mut self, rows: &[Row], draft: &mut Draft, context: &mut Context) -> Result<()> {
        for &(role, column) in self.columns {
            if role == Role::After {
                self.read_after(column, rows, draft);
                continue;
            }
            let is_blank = |cell: &str| match role {
                Role::Family => ["", "-"].contains(&cell),
                _ => means_cannot_run(cell) && !cell.eq_ignore_ascii_case("x"),
            };
            for row in rows.iter().filter(|row| !is_blank(row.cell(column))) {
                let text =
                    if role == Role::Family { row.label(column) } else { Ok(row.cell(column)) };
                let (name, line, style) = (self.header.names[column], row.number, self.style);
                draft.state(Statement { role, name, text, line, style }, context)?;
            }
        }
        Ok(())
    }

    fn read_after(&mut self, column: usize, rows: &[Row], draft: &mut Draft) {
        let operation = draft.outline.operations.len() - 1;
        let above = (draft.outline.place_in_job(operation) > 0)
            .then(|| draft.outline.operation_label(operation - 1));
        let position = self.sequence.map(|sequence| label(rows[0].cell(sequence)).into());
        draft.features.positions.extend(position.map(|position| (operation, position)));
        for row in rows.iter().filter(|row| !row.cell(column).is_empty()) {
            let cell = row.cell(column);
            let stated = draft.features.after.entry(operation).or_insert((Vec::new(), row.number));
            let reference = Reference::Text(label(cell).into());
            let is_none = NO_PREDECESSOR.iter().any(|word| word.eq_ignore_ascii_case(cell));
            if !is_none && stated.0.last() != Some(&reference) {
                stated.0.push(reference);
            }
            self.repeats_the_chain |= above.as_deref() == Some(label(cell));
            self.dash = self.dash.or((above.is_some() && cell == "-").then_some(row.number));
        }
        if above.is_some() && !draft.features.after.contains_key(&operation) {
            self.blank.get_or_insert(rows[0].number);
        }
    }

    /// Warns of what the table's writer may have meant otherwise.
    pub fn finish(self, context: &mut Context) {
        let name = |wanted| {
            let found = self.columns.iter().find(|column| column.0 == wanted);
            found.map(|column| self.header.names[column.1])
        };
        if let Some(name) = name(Role::Family)
            .filter(|_| context.listings.setups.is_empty() && !context.ignores(SETUPS))
        {
            context.warn(message!("the column {} is not used, since there are no setups; give those with ", quoted(name); ReadOption::Setups, ", or ", ReadOption::ignore(name), " accepts that"));
        }
        let Some(name) =
            name(Role::After).filter(|_| !context.options.columns.contains_key(&Role::After))
        else {
            return;
        };
        let blank =
            self.blank.filter(|_| self.repeats_the_chain || folded(name) != Role::After.name());
        for (line, cell, meaning, other) in [
            (blank, "blank", "the operation above it in its job", "`none`"),
            (self.dash, "dash", "no predecessor", "a blank"),
        ] {
            if let Some(line) = line {
                context.warn(message!("a {cell} under {}, first in row {line}, is taken as {meaning}, unlike {other}; ", quoted(name); ReadOption::column(Role::After, name), " confirms that"));
            }
        }
    }
}
