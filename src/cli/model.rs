//! The flags that say which model of an instance `encode` and `explain` mean.

use super::objective::ObjectiveArgs;
use crate::backends::ModelOptions;
use crate::shop::Time;

#[derive(clap::Args)]
#[command(next_help_heading = "The model")]
pub(super) struct ModelArgs {
    #[command(flatten)]
    pub objective: ObjectiveArgs,
    /// The horizon: the model allows only schedules within N [default: that of schedules no worse than the greedy one]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(Time).range(0..))]
    max_makespan: Option<Time>,
    /// The model as textbooks give it, without our improvements
    #[arg(long)]
    textbook: bool,
    /// Multiply every big-M by K, to see what a loose one costs
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    big_m_factor: u32,
    /// Refuse to build a model that is estimated past this
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = crate::run::parse_size)]
    memory_limit: u64,
}

impl ModelArgs {
    pub fn options(&self) -> ModelOptions {
        let Self { max_makespan, textbook, big_m_factor, memory_limit, .. } = *self;
        ModelOptions { max_makespan, textbook, memory_limit, big_m_factor }
    }
}

/// A model's limits in words.
pub(super) fn allowed(horizon: Time, max_tardiness: Option<Time>) -> String {
    let tardiness = max_tardiness.map(|most| format!("a tardiness up to {most} and "));
    format!("{}makespans up to {horizon}", tardiness.unwrap_or_default())
}
