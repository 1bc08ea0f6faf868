//! What the engine deduces before its first decision, in words: for teaching.

use super::engine::{Engine, Literal, Reason};
use super::model::{Estimate, Meaning, Model, NoOverlap};
use crate::shop::{Instance, OperationId, Time};

/// Past this the lines would be too many to read.
const LARGEST_MODEL_BYTES: u64 = 16 << 20;

/// One line for each deduction from "the makespan is at most `max_makespan`", and one that says
/// where that leaves the search.
pub(crate) fn root_deductions(instance: &Instance, max_makespan: Time) -> Vec<String> {
    if !Estimate::of(instance).fits(LARGEST_MODEL_BYTES) {
        return vec!["The instance is too large to list the deductions.".to_owned()];
    }
    let refuted = format!("No schedule ends by {max_makespan}.");
    let mut engine = Engine::new();
    let mut model = Model::new(
        instance,
        instance.limits(instance.value_at(max_makespan), Some(max_makespan)),
        NoOverlap::PairsAndRules,
    );
    if model.state(&[], &mut engine).is_err() {
        return vec![format!(
            "Some operation does not fit between its head and its tail. {refuted}"
        )];
    }
    let stated = engine.domains.trail.len();
    let consistent = engine.propagate().is_ok();
    let mut lines = Vec::new();
    for event in &engine.domains.trail[stated..] {
        let rule = match event.reason {
            Reason::Pushed { .. } | Reason::Cycle(_) => "precedence",
            Reason::NoRoom { .. } => "no room the other way",
            Reason::Machine(number) => engine.propagators.machines.rule_name(number),
            _ => "no other choice",
        };
        lines.extend(in_words(&model, event.literal).map(|fact| format!("{fact} ({rule})")));
    }
    let open = engine.domains.open_booleans();
    lines.push(match consistent {
        true => format!("Nothing more follows; {open} Booleans are left to the search."),
        false => format!("That is a contradiction. {refuted}"),
    });
    lines
}

/// None for the model's own bookkeeping.
fn in_words(model: &Model, literal: Literal) -> Option<String> {
    let instance = model.instance;
    let name = |operation: OperationId| {
        format!(
            "{}.{}",
            instance.job_label(instance.job_of(operation)),
            instance.operation_label(operation)
        )
    };
    let holds = !literal.var().is_mirrored();
    let time = if holds {
        format!("at {} or later", literal.value())
    } else {
        format!("by {}", !literal.value())
    };
    let is_fixed = |operation| model.activity(operation).options.len() == 1;
    let at_stop = |operation, side, machine, stop: u32| {
        let (not, on) = (if holds { "" } else { "not " }, instance.machine_label(machine));
        let start = instance.downtime(machine)[stop as usize].start;
        format!("{} is {not}{side} the stop of machine {on} at {start}", name(operation))
    };
    Some(match model.meanings[literal.var().pair()] {
        Meaning::Rank | Meaning::Implied | Meaning::JobEnd(_) => return None,
        Meaning::BeforeStop(operation, on, stop) => at_stop(operation, "before", on, stop),
        Meaning::AfterStop(operation, on, stop) => at_stop(operation, "after", on, stop),
        Meaning::Constant | Meaning::Origin => "a machine cannot hold its operations".to_owned(),
        Meaning::Start(operation) => format!("{} starts {time}", name(operation)),
        Meaning::End(operation) => format!("{} ends {time}", name(operation)),
        Meaning::RunsOn(operation, machine) => {
            format!(
                "{} {} on machine {}",
                name(operation),
                if holds { "runs" } else { "does not run" },
                instance.machine_label(machine)
            )
        }
        Meaning::LastsAtLeast(operation, least) => {
            format!(
                "{} lasts {} {least}",
                name(operation),
                if holds { "at least" } else { "less than" }
            )
        }
        Meaning::Before(first, second) if holds => {
            format!("{} is before {}", name(first), name(second))
        }
        Meaning::Before(first, second) if is_fixed(first) && is_fixed(second) => {
            format!("{} is before {}", name(second), name(first))
        }
        Meaning::Before(first, second) => {
            format!("{} is not before {} on one machine", name(first), name(second))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::shop;

    #[test]
    fn an_order_is_deduced_and_one_less_is_refuted() {
        let instance = shop(2, &[&[&[(0, 3)], &[(1, 4)]], &[&[(0, 2)]]]);
        assert_eq!(
            root_deductions(&instance, 7),
            [
                "1.1 is before 2.1 (no room the other way)",
                "2.1 starts at 3 or later (precedence)",
                "Nothing more follows; 0 Booleans are left to the search."
            ]
        );
        assert!(root_deductions(&instance, 6)[0].ends_with("No schedule ends by 6."));
    }
}
