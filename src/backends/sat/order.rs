//! The order encoding (Crawford and Baker, 1994): "starts by t" for each time, and a variable for
//! each order of two operations. `models/sat-order.md` has the clauses.

use super::Encoding;
use super::formula::{FALSE, Formula};
use super::integer::Integer;
use super::jobs::Jobs;
use super::loads::machine_loads;
use super::objective::Tardiness;
use crate::backends::shared::encoding::{Counted, Frame, Symbol};

pub struct Order;

impl Encoding for Order {
    fn has_orders(&self) -> bool {
        true
    }

    fn build(&self, frame: &Frame, formula: &mut Formula, makespan: Integer) -> Vec<Tardiness> {
        let jobs = Jobs::new(frame, formula, makespan);
        formula.family("machine disjunctions");
        if frame.textbook {
            textbook_machine_disjunctions(&jobs, formula);
        } else {
            machine_disjunctions(&jobs, formula);
            machine_loads(&jobs, formula, makespan);
        }
        direct_successors(&jobs, formula);
        jobs.tardiness(formula)
    }
}

/// Both orders of each pair, on each machine.
fn textbook_machine_disjunctions(jobs: &Jobs, formula: &mut Formula) {
    jobs.frame.each_pair_on_a_machine(formula, |formula, a, b| {
        let [a_first, b_first] = [(a, b), (b, a)].map(|(first, second)| {
            let leads = formula.variable(Symbol::BeforeOn(
                first.operation,
                second.operation,
                first.machine,
            ));
            let free = jobs.end_on(first).plus(jobs.frame.gap(first, second));
            free.bound_by(formula, leads, jobs.start(second.operation));
            jobs.rank_in_order(formula, leads, first.operation, second.operation);
            leads
        });
        formula.clause([!jobs.on(a), !jobs.on(b), a_first, b_first]);
    });
}

/// The orders that the domains allow, shared by all the pair's machines.
pub fn machine_disjunctions(jobs: &Jobs, formula: &mut Formula) {
    jobs.frame.each_clashing_pair(formula, |formula, pair| {
        let leads = pair.orders.literals(FALSE, |side| formula.variable(pair.symbol(side)));
        for side in pair.orders.leaders() {
            let (first, second) = pair.led_by(side);
            let least_gap = jobs.frame.least_gap(first, second);
            jobs.end(first).plus(least_gap).bound_by(formula, leads[side], jobs.start(second));
            // The order holds only on a shared machine, so the first one's tells the gap.
            for option in pair.clashes.iter().map(|clash| &clash.options[side]) {
                if let Some(gap) = jobs.frame.gap_to(option, second).filter(|&gap| gap > least_gap)
                {
                    let (free, here) =
                        (jobs.end_on(option).plus(gap), [leads[side], jobs.on(option)]);
                    free.bound_if_all(formula, here, jobs.start(second));
                }
            }
            jobs.rank_in_order(formula, leads[side], first, second);
        }
        for clash in pair.clashes {
            let apart = clash.options.iter().map(|option| !jobs.on(option));
            formula.clause(apart.chain(clash.leaders().map(|side| leads[side])));
        }
    });
}

/// Where setups break the triangle inequality, a machine's operations form one path.
pub fn direct_successors(jobs: &Jobs, formula: &mut Formula) {
    formula.family("direct successors");
    jobs.frame.each_succession(
        formula,
        |formula, arc| {
            let variable = formula.span(arc.symbol(), 1);
            let (follows, start) = (variable.at(0), jobs.start(arc.after.operation));
            formula.clause([!follows, jobs.on(arc.after)]);
            if let Some(before) = arc.before {
                formula.clause([!follows, jobs.on(before)]);
                jobs.end_on(before).plus(arc.setup).bound_by(formula, follows, start);
                jobs.rank_in_order(formula, follows, before.operation, arc.after.operation);
            } else {
                formula.clause([!follows, start.at_least(arc.setup)]);
            }
            variable
        },
        |formula, option, into, out_of| {
            if let Some(option) = option {
                formula.implies_any(jobs.on(option), into);
            }
            formula.at_most_one(out_of);
        },
    );
}
