//! Gathers a table's rows into jobs, whatever their order.

use super::header::Header;
use super::sheet::Row;
use crate::formats::context::{Context, Result, fail, quoted};
use crate::formats::draft::{Draft, Names, warn_of_lookalikes};
use crate::formats::names::{Role, folded, label};
use crate::formats::number::{NumberStyle, approximately};
use crate::shop::Time;

const TOTALS: [&str; 7] = ["total", "totals", "grandtotal", "sum", "summe", "gesamt", "合计"];

/// The columns that say which operation a row is about.
pub struct Keys {
    job: usize,
    operation: usize,
    /// Orders the operations, where `operation` only names them.
    position: Option<usize>,
    release: Option<usize>,
}

impl Keys {
    pub fn take(header: &mut Header) -> Result<Self> {
        let job = header.require(Role::Job)?;
        let (named, position) = (header.take(Role::Operation)?, header.take(Role::Position)?);
        let operation = named.or(position).ok_or_else(|| header.missing("operation"))?;
        let position = position.filter(|_| named.is_some());
        Ok(Self { job, operation, position, release: header.take(Role::Release)? })
    }
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    job: usize,
    label: &'a str,
    position: &'a str,
    row: Row<'a>,
}

pub struct Jobs<'a> {
    names: Names,
    releases: Vec<Option<Time>>,
    entries: Vec<Entry<'a>>,
}

impl<'a> Jobs<'a> {
    pub fn gather(
        rows: impl Iterator<Item = Row<'a>>,
        keys: &Keys,
        fills_down: bool,
        style: NumberStyle,
        context: &mut Context,
    ) -> Result<Self> {
        let mut jobs = Self { names: Names::default(), releases: Vec::new(), entries: Vec::new() };
        for row in rows {
            let above = jobs.entries.last().copied().filter(|_| fills_down);
            let job = match (label(row.cell(keys.job)), above) {
                ("", Some(above)) => above.job,
                ("", None) => fail!(at row.number, "the job is missing"),
                (name, _) => jobs.names.place(name),
            };
            let position = keys.position.map_or("", |column| label(row.cell(column)));
            jobs.entries.push(match (label(row.cell(keys.operation)), above) {
                ("", Some(above)) if row.cell(keys.job).is_empty() && position.is_empty() => {
                    context.warn("rows without a job and an operation are taken as more machines for the operation above");
                    Entry { row, ..above }
                }
                ("", _) => fail!(at row.number, "the operation is missing"),
                (label, _) => Entry { job, label, position, row },
            });
            jobs.releases.resize(jobs.names.list.len(), None);
            if let Some(cell) =
                keys.release.map(|column| row.cell(column)).filter(|cell| !["", "-"].contains(cell))
            {
                let release =
                    style.time(cell).map_err(|fault| fault.within("the release").at(row.number))?;
                if let Some(other) =
                    jobs.releases[job].replace(release).filter(|&other| other != release)
                {
                    fail!(at row.number, "job {} has the releases {other} and {release}; a job has one, for all its operations", quoted(&jobs.names.list[job]));
                }
            }
        }
        if let Some(last) = jobs
            .entries
            .last()
            .filter(|last| TOTALS.contains(&folded(last.row.cell(keys.job)).as_str()))
        {
            fail!(at last.row.number, "this looks like a row of totals, not a job; delete it");
        }
        warn_of_lookalikes(jobs.names.list.iter().map(AsRef::as_ref), "jobs", context);
        Ok(jobs)
    }

    /// `add_options` is called with the rows of each operation in turn.
    pub fn add_to(
        mut self,
        draft: &mut Draft,
        context: &mut Context,
        mut add_options: impl FnMut(&mut Draft, &[Row<'a>]) -> Result<()>,
    ) -> Result<()> {
        self.entries.sort_by_key(|entry| entry.job);
        let by_job: Vec<_> = self.entries.chunk_by(|a, b| a.job == b.job).collect();
        for job in self.names.order() {
            draft.add_job(Some(&self.names.list[job]), self.releases[job].unwrap_or(0));
            let operations = operations(by_job[job])?;
            warn_of_lookalikes(
                operations.iter().map(|operation| operation.0.as_str()),
                "operations",
                context,
            );
            for (label, rows) in operations {
                draft.add_operation(Some(&label), rows[rows.len() - 1].number)?;
                add_options(draft, &rows)?;
            }
        }
        Ok(())
    }
}

/// One job's operations in order, each with its label and its rows.
fn operations<'a>(entries: &[Entry<'a>]) -> Result<Vec<(String, Vec<Row<'a>>)>> {
    let mut places = std::collections::HashMap::new();
    let mut operations: Vec<(Entry, Vec<Row>)> = Vec::new();
    for &entry in entries {
        let place = *places.entry((entry.position, entry.label)).or_insert(operations.len());
        if place == operations.len() {
            operations.push((entry, Vec::new()));
        }
        operations[place].1.push(entry.row);
    }
    let numbers = |key: fn(&Entry<'a>) -> &'a str| {
        operations
            .iter()
            .map(|operation| approximately(key(&operation.0)))
            .collect::<Option<Vec<_>>>()
    };
    if let Some(numbers) = numbers(|entry| entry.position).or_else(|| numbers(|entry| entry.label))
    {
        let mut numbered: Vec<_> = numbers.into_iter().zip(operations).collect();
        numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([(_, (first, _)), (number, (second, _))]) =
            numbered.windows(2).find(|pair| pair[0].0 == pair[1].0)
        {
            fail!(at second.row.number, "the operations {} and {} are both at place {number} of their job, so it is not a chain", quoted(first.label), quoted(second.label));
        }
        operations = numbered.into_iter().map(|(_, operation)| operation).collect();
    }
    let labels: std::collections::HashSet<_> =
        operations.iter().map(|operation| operation.0.label).collect();
    let are_distinct = labels.len() == operations.len();
    let name = |entry: Entry| {
        if are_distinct {
            entry.label.to_owned()
        } else {
            format!("{} {}", entry.position, entry.label).trim().to_owned()
        }
    };
    Ok(operations.into_iter().map(|(entry, rows)| (name(entry), rows)).collect())
}
