//! A long table, with the columns that the shop needs.

use std::io;

use super::json::{stated_family, stated_predecessors};
use crate::formats::names::spreadsheet_text;
use crate::formats::options::Role;
use crate::shop::{Instance, OperationId};

const OPTIONAL: [Role; 6] =
    [Role::Release, Role::After, Role::Delay, Role::Family, Role::Due, Role::Weight];

pub fn write(shop: &Instance, out: &mut Vec<u8>) -> io::Result<()> {
    let is_needed = |&role: &Role| shop.operations().any(|own| stated(shop, own, role).is_some());
    let optional: Vec<_> = OPTIONAL.into_iter().filter(is_needed).collect();
    let roles = [Role::Job, Role::Operation, Role::Machine, Role::Duration];
    let mut table = csv::Writer::from_writer(out);
    table.write_record(roles.iter().chain(&optional).map(|role| role.name()))?;
    for operation in shop.operations() {
        let blank = |role| if role == Role::Release { "0" } else { "" }.to_owned();
        let rest: Vec<_> = optional
            .iter()
            .map(|&role| stated(shop, operation, role).unwrap_or_else(|| blank(role)))
            .collect();
        for option in shop.options(operation) {
            let cells = [
                shop.job_label(shop.job_of(operation)),
                shop.operation_label(operation),
                shop.machine_label(option.machine),
                option.duration.to_string(),
            ];
            table.write_record(
                cells.iter().chain(&rest).map(|cell| spreadsheet_text(cell).into_owned()),
            )?;
        }
    }
    table.flush()
}

/// An optional column's cell, unless a blank would say the same.
fn stated(shop: &Instance, operation: OperationId, role: Role) -> Option<String> {
    let job = shop.job_of(operation);
    let reference = |&earlier: &OperationId| match shop.job_of(earlier) {
        own if own == job => shop.operation_label(earlier),
        other => format!("{}/{}", shop.job_label(other), shop.operation_label(earlier)),
    };
    let number = match role {
        Role::After => {
            let all: Vec<_> = stated_predecessors(shop, operation)?.iter().map(reference).collect();
            return Some(if all.is_empty() { "none".into() } else { all.join("; ") });
        }
        Role::Family => return stated_family(shop, operation),
        Role::Delay => Some(shop.delay(operation)).filter(|&delay| delay > 0),
        Role::Due => shop.due(job),
        Role::Weight => shop.due(job).map(|_| shop.weight(job)).filter(|&weight| weight != 1),
        _ => Some(shop.release(job)).filter(|&release| release > 0),
    };
    number.map(|number| number.to_string())
}
