//! The [`Solver`] trait, with its settings, progress events and outcome.

mod outcome;
mod part;
mod search;
mod settings;
mod start;

pub use outcome::{Event, ModelSize, Outcome, SolveError, Status};
pub(crate) use outcome::{format_bytes, gap};
pub use search::Search;
pub use settings::{Cancellation, MakespanSearch, Settings, Start};
pub(crate) use start::{ROUTINGS, Rule, Urgency, dispatched_schedule, greedy_schedule};

use crate::shop::{Feature, Instance};

/// A method that looks for short schedules, proves bounds, or both.
///
/// An implementation writes [`search`](Self::search) alone. The start, the simple bound, the
/// checking of schedules and the status are the same for every solver.
///
/// ```
/// use fjssp_compare::shop::{InstanceBuilder, Schedule};
/// use fjssp_compare::solver::{Search, Settings, SolveError, Solver, Start, Status};
///
/// /// Runs the jobs in their given order, each operation on its first machine.
/// struct FirstComeFirstServed;
///
/// impl Solver for FirstComeFirstServed {
///     fn search(&self, search: &Search) -> Result<(), SolveError> {
///         let shop = search.instance();
///         let sequence = shop.operations().map(|op| (op, shop.options(op)[0].machine));
///         search.offer(Schedule::from_sequence(shop, sequence), "first-come");
///         Ok(())
///     }
/// }
///
/// let mut shop = InstanceBuilder::new("two jobs", 2)?;
/// for _ in 0..2 {
///     shop.add_job();
///     shop.add_operation([(0, 3), (1, 3)])?;
/// }
/// let mut settings = Settings::default();
/// settings.start = Start::None;
/// let outcome = FirstComeFirstServed.solve(&shop.build()?, &settings);
/// assert_eq!((outcome.status, outcome.makespan, outcome.lower_bound), (Status::Feasible, Some(6), 3));
/// # Ok::<(), fjssp_compare::shop::InstanceError>(())
/// ```
pub trait Solver: Sync {
    /// Reports schedules and bounds to `search` until [`Search::should_stop`], or until it has
    /// nothing more to try. It is called even when the start already settles the instance, so
    /// that it can name its variant.
    ///
    /// # Errors
    /// When the model would not fit, or the method broke down. What was reported stays.
    fn search(&self, search: &Search) -> Result<(), SolveError>;

    /// Whether the solver handles this feature. [`search`](Self::search) is never called on a shop
    /// with one that it does not: that run ends as [`Status::Unsupported`]. By default it handles
    /// none.
    fn supports(&self, _feature: Feature) -> bool {
        false
    }

    /// Solves an instance in this process.
    fn solve(&self, instance: &Instance, settings: &Settings) -> Outcome {
        self.solve_observed(instance, settings, &|_| {})
    }

    /// Solves an instance and tells `observer` of each step forward. The observer may be called
    /// from any thread, one call at a time.
    fn solve_observed(
        &self,
        instance: &Instance,
        settings: &Settings,
        observer: &(dyn Fn(&Event) + Sync),
    ) -> Outcome {
        let search = Search::begin(instance, settings, observer);
        let result = SolveError::unless_supported(instance, |feature| self.supports(feature))
            .and_then(|()| self.search(&search));
        search.finish(result)
    }
}
