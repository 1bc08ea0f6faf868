//! An instance with one thing scaled up, to show how a model grows.

use super::copy::ShopCopy;
use crate::shop::{Instance, MachineOption, Time};

/// None if the result is past a limit.
pub(crate) fn with_longer_times(instance: &Instance, factor: Time) -> Option<Instance> {
    rebuilt(instance, factor, |options| {
        options.iter().map(|option| (option.machine.index(), option.duration * factor)).collect()
    })
}

/// Each option gets a twin on the next machine that its operation lacks, as far as there are any.
/// None if no operation lacks one.
pub(crate) fn with_twice_the_options(instance: &Instance) -> Option<Instance> {
    let machines = instance.machine_count();
    let wider = rebuilt(instance, 1, |options| {
        let last = options[options.len() - 1].machine.index();
        let lacking = (1..machines).map(|step| (last + step) % machines).filter(|&machine| {
            options.binary_search_by_key(&machine, |option| option.machine.index()).is_err()
        });
        let own = options.iter().map(|option| (option.machine.index(), option.duration));
        own.chain(options.iter().zip(lacking).map(|(option, machine)| (machine, option.duration)))
            .collect()
    })?;
    (wider.option_count() > instance.option_count()).then_some(wider)
}

fn rebuilt(
    instance: &Instance,
    time_scale: Time,
    options: impl Fn(&[MachineOption]) -> Vec<(usize, Time)>,
) -> Option<Instance> {
    let copy = ShopCopy { time_scale, ..ShopCopy::of(instance) };
    let name = instance.name().to_owned();
    copy.finish(copy.builder(name, |operation| options(instance.options(operation))).ok()?).ok()
}
