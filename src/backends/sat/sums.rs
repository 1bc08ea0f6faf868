//! rustsat's encodings of weighted sums, as parts of our formulas.

use rustsat::encodings::pb::{BoundUpper, DynamicPolyWatchdog};
use rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use rustsat::types::{Lit, Var};

use super::formula::{Formula, Literal};
use crate::backends::shared::encoding::{Counted, Symbol};
use crate::shop::Time;

/// States an encoding of the weights of the true literals, in whole units. For each of the bounds,
/// returns literals that together enforce it.
pub fn encode<E: BoundUpper + FromIterator<(Lit, usize)>>(
    formula: &mut Formula,
    terms: &[(Literal, Time)],
    unit: Time,
    bounds: std::ops::RangeInclusive<usize>,
) -> Vec<Vec<Literal>> {
    // The encoding numbers its inputs from 0, and its own variables after them.
    let inputs = terms
        .iter()
        .enumerate()
        .map(|(index, term)| (Lit::positive(index as u32), (term.1 / unit) as usize));
    let mut encoding: E = inputs.filter(|input| input.1 > 0).collect();
    let (mut clauses, mut numbers) =
        (Cnf::new(), BasicVarManager::from_next_free(Var::new(terms.len() as u32)));
    encoding.encode_ub(bounds.clone(), &mut clauses, &mut numbers).expect("out of memory");
    let helpers = formula.span(Symbol::Helper, Time::from(numbers.n_used()) - terms.len() as Time);
    let ours = |lit: &Lit| {
        let literal = terms
            .get(lit.vidx())
            .map_or_else(|| helpers.at((lit.vidx() - terms.len()) as Time), |term| term.0);
        if lit.is_pos() { literal } else { !literal }
    };
    clauses.iter().for_each(|clause| formula.clause(clause.iter().map(ours)));
    let enforcing = |bound| encoding.enforce_ub(bound).expect("the bound has been encoded");
    bounds.map(|bound| enforcing(bound).iter().map(ours).collect()).collect()
}

/// The weights of the true literals add up to at most `most`, by a dynamic polynomial watchdog
/// (Paxian, Reimer and Becker, 2018). rustsat's adder would keep a table as long as `most`.
pub fn exact_sum_at_most(formula: &mut Formula, terms: &[(Literal, Time)], most: Time) {
    if terms.iter().map(|term| term.1).sum::<Time>() <= most {
        return;
    }
    if formula.sizes.is_estimating() {
        return estimate_watchdog(formula, terms);
    }
    let enforcing = encode::<DynamicPolyWatchdog>(formula, terms, 1, most as usize..=most as usize);
    enforcing.into_iter().flatten().for_each(|literal| formula.clause([literal]));
}

/// For each binary place, a totalizer counts the weights that have it, and half the place below.
fn estimate_watchdog(formula: &mut Formula, terms: &[(Literal, Time)]) {
    let places = terms.iter().map(|term| Time::BITS - term.1.leading_zeros()).max().unwrap_or(0);
    let mut carried = 0;
    for place in 0..places {
        let own = 1 + terms.iter().filter(|term| term.1 >> place & 1 == 1).count() as Time;
        let variables = own * Time::from(own.ilog2() + 1) + carried;
        formula.span(Symbol::Helper, variables);
        let clauses = variables + own * own / 2 + own * carried;
        formula.each_time(1..=clauses, 1, |formula, _| formula.sizes.add_constraint(3));
        carried = (own + carried) / 2;
    }
}
