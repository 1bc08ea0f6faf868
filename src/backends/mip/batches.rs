//! Orders a flow shop's jobs by a linear program, which deals them into consecutive batches so that
//! no stage runs out of work.

use super::driver::solve_lp;
use super::program::{OBJECTIVE, Program, Sum, Variable};
use crate::backends::shared::encoding::Counted;
use crate::backends::shared::lns::job_order::{dispatch, is_crowded_flow_shop};
use crate::backends::tuning::{BATCHES, MOST_BATCHED_OPERATIONS};
use crate::shop::{Instance, JobId, Objective, Time};
use crate::solver::Search;

pub fn order_jobs(search: &Search) {
    let instance = search.instance();
    if instance.operation_count() > MOST_BATCHED_OPERATIONS || !is_crowded_flow_shop(instance) {
        return;
    }
    let mut shares = Vec::new();
    let solved = solve_lp(search, |purpose| {
        let mut program =
            Program::new(purpose, Objective::Makespan, instance.longest_possible_path(), &|| false);
        shares = state(instance, &mut program);
        program
    });
    let Some((_, values)) = solved.filter(|found| found.0.is_finite()) else { return };
    let place = |shares: &Vec<Variable>| {
        let batch: f64 = shares
            .iter()
            .zip(0..)
            .map(|(share, rank)| f64::from(rank) * values[share.index()])
            .sum();
        batch / BATCHES as f64
    };
    dispatch(search, &shares.iter().map(place).collect::<Vec<_>>(), "mip-batches");
}

/// Returns each job's share in each batch.
fn state(instance: &Instance, program: &mut Program) -> Vec<Vec<Variable>> {
    let stages: Vec<_> = instance
        .operations_of(JobId::new(0))
        .map(|operation| instance.options(operation).len() as Time)
        .collect();
    let (jobs, longest) = (instance.job_count() as Time, instance.longest_possible_path());
    program.family("batches");
    let shares: Vec<Vec<_>> =
        instance.jobs().map(|_| (0..BATCHES).map(|_| program.priced(1, 0.0)).collect()).collect();
    for of_job in &shares {
        program.equal(of_job.iter().map(|&share| Sum::from(share)).sum::<Sum>(), 1);
    }
    let mut stage_ends = vec![Sum::constant(0); stages.len()];
    for batch in 0..BATCHES {
        program.equal(
            shares.iter().map(|of_job| Sum::from(of_job[batch]) * BATCHES as Time).sum::<Sum>(),
            jobs,
        );
        let mut arrival = Sum::constant(0);
        for (stage, &width) in stages.iter().enumerate() {
            let work = |(job, of_job): (JobId, &Vec<Variable>)| {
                let operation = instance.operations_of(job).nth(stage).expect("it is a flow shop");
                Sum::from(of_job[batch]) * instance.shortest_duration(operation)
            };
            let work: Sum = instance.jobs().zip(&shares).map(work).sum();
            // A small price on every end keeps buffers between the stages that are not critical.
            let end = Sum::from(program.priced(longest, 0.01));
            // The batch follows the last one at this stage, and its own mean job at the stage before.
            program.at_most(work.clone(), (end.clone() - stage_ends[stage].clone()) * width);
            program.at_most(work * BATCHES as Time, (end.clone() - arrival) * jobs);
            (stage_ends[stage], arrival) = (end.clone(), end);
        }
        program.at_most(arrival, OBJECTIVE);
    }
    shares
}
