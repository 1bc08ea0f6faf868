//! Our JSON. A shop without features or due dates is written as schema 1, which every release reads.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::formats::json::SCHEMA;
use crate::formats::listings::{DOWNTIME, SETUPS};
use crate::shop::{Instance, JobId, OperationId};

pub fn has_due_dates(instance: &Instance) -> bool {
    instance.jobs().any(|job| instance.due(job).is_some())
}

/// Its predecessors, unless that is just the operation above it.
pub fn stated_predecessors(
    instance: &Instance,
    operation: OperationId,
) -> Option<Vec<OperationId>> {
    let all = instance.predecessors(operation);
    (!all.clone().eq(instance.predecessor(operation))).then(|| all.collect())
}

/// Its family, unless that is its job's name.
pub fn stated_family(instance: &Instance, operation: OperationId) -> Option<String> {
    Some(instance.family_label(operation))
        .filter(|family| *family != instance.job_label(instance.job_of(operation)))
}

pub fn write(instance: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let schema = if instance.is_plain() && !has_due_dates(instance) { 1 } else { SCHEMA };
    let machines: Vec<_> =
        instance.machines().map(|machine| instance.machine_label(machine)).collect();
    let (name, labels) = (json!(instance.name()), json!(machines));
    write!(out, "{{\"schema\": {schema}, \"name\": {name},\n\"machines\": {labels},\n\"jobs\": [")?;
    for job in instance.jobs() {
        write!(out, "{}\n ", if job.index() == 0 { "" } else { "," })?;
        write_job(instance, job, &machines, out)?;
    }
    write!(out, "\n]")?;
    let setups = instance.setup_entries().map(|setup| {
        let machine = setup.machine.map(|machine| json!(machines[machine.index()]));
        object([
            ("machine", machine),
            ("from", Some(json!(setup.from))),
            ("to", Some(json!(setup.to))),
            ("duration", Some(json!(setup.duration))),
        ])
    });
    write_list(SETUPS, setups, out)?;
    let stops = instance.machines().zip(&machines).flat_map(|(machine, label)| {
        let stops = instance.downtime(machine).iter();
        stops.map(move |stop| json!({"machine": label, "start": stop.start, "end": stop.end}))
    });
    write_list(DOWNTIME, stops, out)?;
    writeln!(out, "}}")
}

fn write_job(
    shop: &Instance,
    job: JobId,
    machines: &[String],
    out: &mut Vec<u8>,
) -> io::Result<()> {
    write!(
        out,
        "{{\"name\": {}, \"release\": {}, ",
        json!(shop.job_label(job)),
        shop.release(job)
    )?;
    if let Some(due) = shop.due(job) {
        write!(out, "\"due\": {due}, \"weight\": {}, ", shop.weight(job))?;
    }
    write!(out, "\"operations\": [")?;
    let reference = |&earlier: &OperationId| json!({"job": shop.job_label(shop.job_of(earlier)), "operation": shop.operation_label(earlier)});
    for operation in shop.operations_of(job) {
        let options = shop.options(operation).iter().map(|option| json!({"machine": machines[option.machine.index()], "duration": option.duration}));
        let after = stated_predecessors(shop, operation);
        let entry = object([
            ("name", Some(shop.operation_label(operation).into())),
            ("family", stated_family(shop, operation).map(Value::from)),
            ("delay", Some(shop.delay(operation)).filter(|&delay| delay > 0).map(Value::from)),
            ("after", after.map(|all| all.iter().map(reference).collect())),
            ("options", Some(options.collect())),
        ]);
        write!(out, "{}\n  {entry}", if shop.predecessor(operation).is_none() { "" } else { "," })?;
    }
    write!(out, "]}}")
}

fn object<const N: usize>(fields: [(&str, Option<Value>); N]) -> Value {
    fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

/// Nothing if it is empty.
fn write_list(
    name: &str,
    mut entries: impl Iterator<Item = Value>,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let Some(first) = entries.next() else { return Ok(()) };
    write!(out, ",\n\"{name}\": [\n {first}")?;
    entries.try_for_each(|entry| write!(out, ",\n {entry}"))?;
    write!(out, "\n]")
}
