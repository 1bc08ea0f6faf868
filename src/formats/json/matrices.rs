//! The layout of job_shop_lib: matrices with a row for each job, and a cell for each operation.

use super::object::{Object, add_options, time};
use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::fault::{Result, fail};
use crate::formats::message::ReadOption;
use crate::formats::tree::Node;
use crate::shop::Instance;

pub const DURATIONS: &str = "duration_matrix";
const MACHINES: &str = "machines_matrix";
const RELEASES: &str = "release_dates_matrix";

pub fn matrices(durations: &Node, mut top: Object, context: &mut Context) -> Result<Instance> {
    let mut draft = Draft::default();
    context
        .conclude(format!("it is JSON with a row for each job in `{DURATIONS}` and `{MACHINES}`"));
    let Some(machines) = top.take(&[MACHINES]) else { fail!("the field `{MACHINES}` is missing") };
    let releases = top.take(&[RELEASES]).filter(|_| !context.ignores(RELEASES));
    top.finish(context)?;
    let (durations, machines) = (durations.list("the durations")?, machines.list("the machines")?);
    let releases = releases.map_or(Ok(&[][..]), |releases| releases.list("the releases"))?;
    if machines.len() != durations.len() || ![0, durations.len()].contains(&releases.len()) {
        fail!("the matrices differ in their numbers of jobs");
    }
    for (place, (durations, machines)) in durations.iter().zip(machines).enumerate() {
        let mut add_job = || {
            let (durations, machines) =
                (durations.list("its durations")?, machines.list("its machines")?);
            if durations.len() != machines.len() {
                fail!(
                    "it has {} durations, but machines for {} operations",
                    durations.len(),
                    machines.len()
                );
            }
            let own = releases.get(place).map_or(&[][..], Node::members).iter();
            let own: Vec<_> =
                own.map(|release| time(RELEASES, release, context)).collect::<Result<_>>()?;
            if own.iter().any(|&release| release > own[0]) {
                fail!(Unsupported: "a later operation has a release of its own, and only a job can; "; ReadOption::ignore(RELEASES), " solves it without any");
            }
            draft.add_job(None, own.first().copied().unwrap_or(0));
            (1..).zip(machines.iter().zip(durations)).try_for_each(
                |(number, (machines, durations))| {
                    draft.add_operation(None, 0)?;
                    add_options(machines, DURATIONS, durations, &mut draft, context)
                        .map_err(|fault| fault.within(format!("operation {number}")))
                },
            )
        };
        add_job().map_err(|fault| fault.within(format!("job {}", place + 1)))?;
    }
    draft.finish(0, context)
}
