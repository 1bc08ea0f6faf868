//! The size of a model, from the instance alone.

use crate::backends::cp::engine::MAX_VARIABLES;
use crate::shop::{Feature, Instance, Time};

const BYTES_PER_VARIABLE: u64 = 230;
const BYTES_PER_CLAUSE: u64 = 110;
const BYTES_PER_MEETING: u64 = 24;
const BYTES_PER_OPTION: u64 = 1000;

/// An upper estimate: it does not count on domains to decide any order.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub variables: u64,
    /// Whether literals surely have room for all the variables.
    is_addressable: bool,
    pub constraints: u64,
    pub bytes: u64,
    /// The bytes that a model with pairs on demand begins with.
    pub linear_bytes: u64,
}

impl Estimate {
    pub fn of(instance: &Instance) -> Self {
        Self::within(instance, Time::MAX)
    }

    /// Without the stops past the horizon.
    pub fn within(instance: &Instance, horizon: Time) -> Self {
        let pairs = |count: u64| count * count.saturating_sub(1) / 2;
        let mut counts = vec![(0, 0); instance.machine_count()];
        let mut exclusions = 0;
        for options in instance.operations().map(|operation| instance.options(operation)) {
            exclusions += pairs(options.len() as u64);
            for option in options {
                let (all, forced) = &mut counts[option.machine.index()];
                *all += 1;
                *forced += u64::from(options.len() == 1);
            }
        }
        let meetings: u64 = counts.iter().map(|count| pairs(count.0)).sum();
        let certain: u64 = counts.iter().map(|count| pairs(count.1)).sum();
        let possible = (meetings - certain).min(pairs(instance.operation_count() as u64));
        let variables = 2 * (instance.operation_count() + instance.option_count()) as u64
            + certain
            + 2 * possible;
        let (mut at_stops, mut among_stops) = (0, 0);
        for (machine, count) in instance.machines().zip(&counts) {
            let stops =
                instance.downtime(machine).partition_point(|stop| stop.start < horizon) as u64;
            (at_stops, among_stops) = (at_stops + count.0 * stops, among_stops + pairs(stops));
        }
        // Either order of a meeting may need a longer gap, a whole setup and ranks. Few need all.
        let for_setups = if instance.has(Feature::Setups) { 2 * meetings } else { 0 };
        let most_variables =
            variables + 2 * at_stops + 3 * for_setups + instance.operation_count() as u64;
        let variables = variables + 2 * at_stops + for_setups;
        let clauses = exclusions + meetings - certain + 2 * at_stops + for_setups / 2;
        let meetings = meetings + at_stops + among_stops;
        Self {
            variables,
            is_addressable: most_variables < MAX_VARIABLES as u64,
            constraints: clauses
                + 2 * (certain + possible)
                + (instance.option_count() + instance.machine_count()) as u64,
            bytes: variables * BYTES_PER_VARIABLE
                + clauses * BYTES_PER_CLAUSE
                + meetings * BYTES_PER_MEETING,
            linear_bytes: instance.option_count() as u64 * BYTES_PER_OPTION
                + exclusions * BYTES_PER_CLAUSE,
        }
    }

    pub fn fits(self, bytes: u64) -> bool {
        self.bytes <= bytes && self.is_addressable
    }
}
