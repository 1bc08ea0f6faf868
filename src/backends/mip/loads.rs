//! Machine-load inequalities: the work between a head and a tail must fit the makespan.

use super::objective::makespan;
use super::program::{Program, Sum};
use crate::backends::shared::encoding::{Counted, Frame, TimedOption};
use crate::backends::tuning::LOAD_EDGES;
use crate::shop::Time;

/// `on` is 1 when an option is taken, and 0 otherwise.
pub fn machine_loads(frame: &Frame, program: &mut Program, on: impl Fn(&TimedOption) -> Sum) {
    program.family("machine loads");
    let least_makespan = frame.least_makespan();
    frame.each_machine(program, |program, options| {
        // What the operations that have no other machine prove, for the best head and tail.
        let mut certain = 0;
        for head in edges(options, |option| option.head) {
            for tail in edges(options, |option| option.tail) {
                let set =
                    || options.iter().filter(|option| option.head >= head && option.tail >= tail);
                let is_tight = set().any(|option| option.head == head)
                    && set().any(|option| option.tail == tail);
                // If none of the set is taken, the head and the tail alone must not claim more than is known.
                let is_taken = set().any(|option| frame.is_fixed(option.operation));
                let head_and_tail =
                    if is_taken { head + tail } else { (head + tail).min(least_makespan) };
                let mut fit = |work: &dyn Fn(&TimedOption) -> Time, besides: Time| {
                    let fullest = besides + set().map(work).sum::<Time>();
                    let load: Sum = set().map(|option| on(option) * work(option)).sum();
                    if load.is_constant() {
                        certain = certain.max(fullest);
                    } else if is_tight && fullest > least_makespan {
                        program.at_most(load + besides, makespan(frame));
                    }
                };
                let downtime = frame.downtime_between(options[0].machine, head, tail);
                fit(&|option| option.duration, head_and_tail + downtime);
                // All but the first need a setup. It may pass during a stop, so the two do not add up.
                if let Some(spared @ 1..) = set().map(|option| frame.least_setup(option)).max() {
                    fit(
                        &|option| option.duration + frame.least_setup(option),
                        head_and_tail - spared,
                    );
                }
            }
        }
        if certain >= least_makespan {
            program.at_most(certain, makespan(frame));
        }
    });
}

/// The least heads or tails, thinning out as they grow.
fn edges(options: &[TimedOption], head_or_tail: fn(&TimedOption) -> Time) -> Vec<Time> {
    let mut values: Vec<_> = options.iter().map(head_or_tail).collect();
    values.sort_unstable();
    values.dedup();
    (0..LOAD_EDGES).map_while(|step| values.get((1 << step) - 1).copied()).collect()
}
