//! Where a row's options are: in a machine and a duration, or in a column for each machine.

use super::header::{Header, means_cannot_run};
use super::sheet::Row;
use crate::formats::ZeroMeans;
use crate::formats::context::{Context, Result, fail, listed, quoted};
use crate::formats::draft::Draft;
use crate::formats::names::{Role, label};
use crate::formats::number::{NumberStyle, is_number};

pub enum Layout<'a> {
    Long {
        machine: usize,
        duration: usize,
    },
    /// Each machine's column and name.
    Wide(Vec<(usize, &'a str)>),
}

impl<'a> Layout<'a> {
    pub fn take(header: &mut Header<'a>, draft: &mut Draft, context: &mut Context) -> Result<Self> {
        match (header.take(Role::Machine)?, header.take(Role::Duration)?) {
            (Some(machine), Some(duration)) => {
                let names = [machine, duration].map(|column| quoted(header.names[column]));
                context.conclude(format!(
                    "each row is an option, with its machine in {} and its duration in {}",
                    names[0], names[1]
                ));
                Ok(Self::Long { machine, duration })
            }
            (Some(_), None) => Err(header.missing("duration")),
            (None, Some(_)) => Err(header.missing("machine")),
            (None, None) => {
                let machines: Vec<_> = header
                    .take_machines()
                    .into_iter()
                    .map(|column| (column, label(header.names[column])))
                    .collect();
                if machines.is_empty() {
                    return Err(header.missing("machine"));
                }
                if let Some((_, (_, name))) = machines
                    .iter()
                    .enumerate()
                    .find(|(place, machine)| draft.machine_names.place(machine.1) != *place)
                {
                    fail!(at header.number, "two columns are named {}", quoted(name));
                }
                let reason = format!(
                    "each row is an operation, and the columns {} are the machines",
                    listed(machines.iter().map(|machine| machine.1))
                );
                // It could as well be a long table whose last two names are unknown.
                if machines.len() == 2
                    && header
                        .rows()
                        .all(|row| machines.iter().all(|machine| is_number(row.cell(machine.0))))
                {
                    context.warn(reason.clone());
                }
                context.conclude(reason);
                Ok(Self::Wide(machines))
            }
        }
    }

    pub fn add_options(
        &self,
        draft: &mut Draft,
        row: Row,
        style: NumberStyle,
        zero_means: Option<ZeroMeans>,
    ) -> Result<()> {
        match *self {
            Self::Long { machine, .. } if row.cell(machine).is_empty() => {
                fail!("the machine is missing")
            }
            Self::Long { machine, duration } => {
                draft.add_named_option(
                    label(row.cell(machine)),
                    style.time(row.cell(duration)).map_err(|fault| fault.within("the duration"))?,
                );
            }
            Self::Wide(ref machines) => {
                for &(column, name) in
                    machines.iter().filter(|machine| !means_cannot_run(row.cell(machine.0)))
                {
                    match (
                        style
                            .time(row.cell(column))
                            .map_err(|fault| fault.within(format!("under {}", quoted(name))))?,
                        zero_means,
                    ) {
                        (0, None) => fail!(
                            "the 0 under {} may mean that the machine cannot run the operation, or that it takes no time; say which with --zero-means cannot-run or no-time",
                            quoted(name)
                        ),
                        (0, Some(ZeroMeans::CannotRun)) => {}
                        (duration, _) => draft.add_named_option(name, duration),
                    }
                }
            }
        }
        Ok(())
    }
}

/// A cell such as `M1, M2` is one machine, though its writer may have meant a choice.
pub fn warn_of_lists(draft: &Draft, context: &mut Context) {
    let names: std::collections::HashSet<&str> =
        draft.machine_names.list.iter().map(|name| &**name).collect();
    for name in &draft.machine_names.list {
        if name
            .split([',', ';', '/', '|', '+'])
            .map(str::trim)
            .any(|part| part != &**name && names.contains(part))
        {
            context.warn(format!(
                "{} is taken as one machine; a choice of machines needs a row for each",
                quoted(name)
            ));
        }
    }
}
