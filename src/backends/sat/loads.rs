//! Machine loads in rustsat's generalised totalizer (Joshi, Martins and Manquinho, 2015).
//!
//! From the disjunctions alone, "this work does not fit that time" is a pigeonhole argument, which
//! takes resolution exponentially long.

use rustsat::encodings::pb::GeneralizedTotalizer;

use super::formula::{FALSE, Formula, Literal};
use super::integer::Integer;
use super::jobs::Jobs;
use super::sums::encode;
use crate::backends::shared::encoding::{Counted, TimedOption};
use crate::backends::tuning::{CROWDED, MOST_CAPACITY, MOST_INPUTS, MOST_INPUTS_IN_ALL};
use crate::shop::Time;

pub fn machine_loads(jobs: &Jobs, formula: &mut Formula, makespan: Integer) {
    total_load(jobs, formula, makespan);
    formula.family("machine loads");
    let frame = jobs.frame;
    frame.each_machine(formula, |formula, options| {
        let (fixed, optional): (Vec<&TimedOption>, Vec<&TimedOption>) =
            options.iter().partition(|option| frame.is_fixed(option.operation));
        let work =
            |options: &[&TimedOption]| options.iter().map(|option| option.duration).sum::<Time>();
        let least = |head_or_tail: fn(&TimedOption) -> Time| {
            options.iter().map(head_or_tail).min().unwrap_or(0)
        };
        // If the machine stays idle, the head and the tail alone must not claim more than is known.
        let (head, tail) = (least(|option| option.head), least(|option| option.tail));
        let head_and_tail = head + tail;
        let taken = work(&fixed)
            + frame.downtime_between(options[0].machine, head, tail)
            + if fixed.is_empty() { head_and_tail.min(makespan.least) } else { head_and_tail };
        formula.clause([makespan.at_least(taken)]);
        let likely_work: Time = optional
            .iter()
            .map(|option| option.duration / frame.options(option.operation).len() as Time)
            .sum();
        let is_crowded = ((taken + likely_work) as f64) > CROWDED * makespan.least as f64;
        if is_crowded
            && (2..=MOST_INPUTS).contains(&optional.len())
            && taken <= frame.horizon
            && taken + work(&optional) > makespan.least
            && formula.is_wanted()
        {
            let terms: Vec<_> =
                optional.iter().map(|option| (jobs.on(option), option.duration)).collect();
            sum_at_most(formula, &terms, makespan, 1, taken);
        }
    });
}

/// All the machines' work must fit their time together, which limits the use of slower options.
/// That follows from the single loads, but only by a long proof.
fn total_load(jobs: &Jobs, formula: &mut Formula, makespan: Integer) {
    formula.family("total load");
    let (frame, instance) = (jobs.frame, jobs.frame.instance);
    let machines =
        instance.machines().filter(|&machine| !frame.options_on(machine).is_empty()).count()
            as Time;
    let shortest = |operation| frame.least(operation, |option| option.duration);
    let work: Time = instance.operations().map(shortest).sum();
    let extras = instance.operations().flat_map(|operation| {
        let least = shortest(operation);
        frame
            .options(operation)
            .iter()
            .map(move |option| (jobs.on(option), option.duration - least))
    });
    let terms: Vec<_> = extras.filter(|term| term.1 > 0).take(MOST_INPUTS_IN_ALL + 1).collect();
    let is_crowded = work as f64 > CROWDED * (machines * makespan.least) as f64;
    if is_crowded
        && (2..=MOST_INPUTS_IN_ALL).contains(&terms.len())
        && work <= machines * frame.horizon
        && formula.is_wanted()
    {
        sum_at_most(formula, &terms, makespan, machines, work);
    }
}

/// The weights of the true literals and `taken` add up to at most `machines` times the makespan,
/// which they must be able to.
fn sum_at_most(
    formula: &mut Formula,
    terms: &[(Literal, Time)],
    makespan: Integer,
    machines: Time,
    taken: Time,
) {
    let [least, most] = [makespan.least, makespan.most].map(|time| machines * time - taken);
    let unit = most / MOST_CAPACITY + 1;
    let (lowest, highest) = ((least.max(0) / unit) as usize, (most / unit) as usize);
    let enforcing = encode::<GeneralizedTotalizer>(formula, terms, unit, lowest..=highest);
    for (capacity, literals) in (lowest..).zip(enforcing) {
        let applies =
            !makespan.at_least(((capacity as Time + 1) * unit - 1 + taken) / machines + 1);
        for literal in literals.into_iter().filter(|_| applies != FALSE) {
            formula.clause([!applies, literal]);
        }
    }
}
