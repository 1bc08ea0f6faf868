//! A task in another form, for a worker that asks: its instance, or its disjunctive model.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::json;

use super::flat::FlatSchedule;
use super::protocol::{self, Message, Order, Task};
use super::worker::next_order;
use crate::backends::Backend;
use crate::backends::shared::encoding::{Formulation, Frame, Notation, Purpose, room_for};
use crate::shop::{Instance, Limits, check};
use crate::solver::{SolveError, Solver};

const ENCODING: &str = "mip:disjunctive";

/// The backend and its model, or why this build lacks them.
pub(super) fn formulation() -> Result<(Backend, &'static dyn Formulation), String> {
    let backend = ENCODING.parse::<Backend>().ok();
    backend.and_then(|backend| Some((backend, backend.formulation()?))).ok_or_else(|| {
        format!("this build was made without the Cargo feature `mip`, and so lacks {ENCODING}")
    })
}

fn next_task() -> io::Result<Box<Task>> {
    match next_order()? {
        Order::Solve(task) => Ok(task),
        Order::Stop {} => Err(io::Error::other("standard input must hold a `solve` message")),
    }
}

/// The instance of the `solve` message on standard input.
pub(crate) fn instance_of_task() -> io::Result<Instance> {
    next_task()?.instance.into_instance().map_err(io::Error::other)
}

/// Reads a `solve` message from standard input, and writes the LP file that `encode` would.
///
/// It answers with `unsupported` or `too-large`, or with a `model` message and the columns' names
/// and starting values. Then it turns each line of columns' values into a `schedule` message.
pub(crate) fn export_model(path: &Path) -> io::Result<()> {
    let (backend, formulation) = formulation().map_err(io::Error::other)?;
    let task = next_task()?;
    let instance = task.instance.into_instance().map_err(io::Error::other)?;
    let answer = |message| io::stdout().write_all(&protocol::line(&message));
    if let Err(refusal) = SolveError::unless_supported(&instance, |each| backend.supports(each)) {
        return answer(Message::Unsupported { message: refusal.to_string() });
    }
    let start =
        task.start.map(|flat| flat.to_schedule(&instance)).transpose().map_err(io::Error::other)?;
    // The model holds the start, so that the solver can begin from it.
    let ceiling = match &start {
        Some(start) => {
            check(&instance, start).map_err(|_| io::Error::other("the start is not valid"))?;
            start.value(&instance)
        }
        None => task.cutoff.clamp(-1, instance.value_at(instance.longest_possible_path())),
    };
    let limits = Limits { value: ceiling, horizon: task.horizon.unwrap_or(ceiling) };
    let frame = Frame::within(&instance, task.lower_bound.max(0), limits, task.settings.textbook);
    let estimate = formulation.sizes(&frame, Purpose::Estimate);
    if let Err(refusal) =
        room_for(formulation, &estimate, task.settings.memory_limit_bytes, "mip:lns")
    {
        return answer(Message::TooLarge { message: refusal.to_string() });
    }
    let mut file = BufWriter::new(File::create(path)?);
    let symbols = formulation.write(&frame, Notation::Lp, &mut file)?;
    file.flush()?;
    answer(Message::Model(formulation.sizes(&frame, Purpose::Count).model_size()))?;

    let names: Vec<_> =
        symbols.iter().enumerate().map(|(number, symbol)| symbol.name(&instance, number)).collect();
    let start = start.map(|start| frame.values(&symbols, &start));
    writeln!(
        io::stdout(),
        "{}",
        json!({ "names": names, "start": start, "horizon": limits.horizon, "ceiling": ceiling })
    )?;
    for line in io::stdin().lines() {
        let values: Vec<f64> = serde_json::from_str(&line?)?;
        let schedule = frame.decode(symbols.iter().copied().zip(values));
        answer(Message::Schedule(FlatSchedule::of(&schedule, None)))?;
    }
    Ok(())
}
