//! Copies of an instance with other times, or fewer options.

use std::sync::Arc;

use super::{Instance, InstanceBuilder, JobId, MachineOption, OperationId, Time};

impl Instance {
    /// A copy whose options have the durations that `duration` gives, or are dropped. No duration
    /// may grow by much, and no operation lose all its options.
    pub(crate) fn with_options(
        &self,
        duration: impl Fn(OperationId, &MachineOption) -> Option<Time>,
    ) -> Self {
        let mut copy = InstanceBuilder::part_of(self);
        let mut kept = Vec::new();
        for job in self.jobs() {
            copy.add_job();
            for operation in self.operations_of(job) {
                kept.clear();
                kept.extend(self.options(operation).iter().filter_map(|option| {
                    Some(MachineOption { duration: duration(operation, option)?, ..*option })
                }));
                copy.copy_operation(&kept);
            }
        }
        Self {
            releases: self.releases.clone(),
            job_tails: self.job_tails.clone(),
            ready_times: self.ready_times.clone(),
            machine_tails: self.machine_tails.clone(),
            precedences: self.precedences.clone(),
            delays: self.delays.clone(),
            setups: self.setups.clone(),
            downtime: self.downtime.clone(),
            due_dates: self.due_dates.clone(),
            weights: self.weights.clone(),
            objective: self.objective,
            ..copy.build_part()
        }
    }

    /// Passes every release and ready time through `head`, and every tail through `tail`.
    pub(crate) fn map_heads_and_tails(
        &mut self,
        head: impl Fn(Time) -> Time,
        tail: impl Fn(Time) -> Time,
    ) {
        self.releases.iter_mut().chain(&mut self.ready_times).for_each(|time| *time = head(*time));
        self.job_tails
            .iter_mut()
            .chain(&mut self.machine_tails)
            .for_each(|time| *time = tail(*time));
    }

    /// Passes every wait and setup through `length`, and both ends of every stop through `point`,
    /// which must keep their order.
    pub(crate) fn map_gaps_and_stops(
        &mut self,
        length: impl Fn(Time) -> Time,
        point: impl Fn(Time) -> Time,
    ) {
        self.delays.iter_mut().for_each(|delay| *delay = length(*delay));
        self.setups = self.setups.as_ref().map(|setups| Arc::new(setups.map(&length, &point)));
        for stops in &mut self.downtime {
            stops.iter_mut().for_each(|stop| *stop = point(stop.start)..point(stop.end));
            stops.retain(|stop| !stop.is_empty());
        }
    }

    pub(crate) fn map_due_dates_and_weights(
        &mut self,
        due: impl Fn(Time) -> Time,
        weight: impl Fn(Time) -> Time,
    ) {
        self.due_dates.iter_mut().flatten().for_each(|time| *time = due(*time));
        self.weights = self.jobs().map(|job| weight(self.weight(job))).collect();
    }

    pub(crate) fn lengthen_tail(&mut self, job: JobId, by: Time) {
        self.job_tails[job.index()] += by;
    }

    pub(crate) fn drop_setups(&mut self) {
        self.setups = None;
    }
}
