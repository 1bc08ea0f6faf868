//! Gives the machines the setups and stops that are listed for them.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use crate::formats::fault::{Fault, Result, fail, listed, quoted};
use crate::formats::listings::{Listings, Setup, Stop};
use crate::formats::names::words;
use crate::formats::number::is_number;
use crate::shop::{InstanceBuilder, MachineId, Time};

/// Where no machine or family has such a name, these stand for every machine, and for what comes
/// before a machine's first operation.
const EVERY_MACHINE: [&str; 2] = ["all", "*"];
const THE_START: [&str; 5] = ["start", "initial", "none", "null", "-"];

pub struct Known<'a> {
    machines: &'a [String],
    ids: HashMap<&'a str, MachineId>,
    families: BTreeSet<Cow<'a, str>>,
}

impl<'a> Known<'a> {
    pub fn new(machines: &'a [String], families: BTreeSet<Cow<'a, str>>) -> Self {
        let ids = (0..).zip(machines).map(|(id, label)| (&**label, MachineId::new(id))).collect();
        Self { machines, ids, families }
    }

    pub fn add_to(&self, builder: &mut InstanceBuilder, listings: &Listings) -> Result<()> {
        for listing in &listings.setups {
            let first_line = listing.entries.first().map_or(0, |entry| entry.0);
            self.require_no_machine_in(&listing.titles)
                .map_err(|fault| listing.locate(fault, first_line))?;
            for (line, setup) in &listing.entries {
                self.add_setup(builder, setup).map_err(|fault| listing.locate(fault, *line))?;
            }
        }
        for listing in &listings.downtime {
            for (line, stop) in &listing.entries {
                self.add_stop(builder, stop).map_err(|fault| listing.locate(fault, *line))?;
            }
        }
        Ok(())
    }

    fn require_no_machine_in(&self, titles: &[String]) -> Result<()> {
        for title in titles {
            let spaced = |text: &str| {
                format!(" {} ", words(text).collect::<Vec<_>>().join(" ").to_lowercase())
            };
            let whole = spaced(title);
            let is_named = |label: &&String| {
                !is_number(label) && words(label).next().is_some() && whole.contains(&spaced(label))
            };
            if let Some(machine) = self.machines.iter().find(is_named) {
                fail!(Ambiguous: "{} may mean that these setups are for {} alone; say so, or `all`, in a first column `machine`", quoted(title), quoted(machine));
            }
        }
        Ok(())
    }

    fn add_setup(&self, builder: &mut InstanceBuilder, setup: &Setup) -> Result<()> {
        let machine = setup.machine.as_deref().map_or(Ok(None), |name| self.machine(name))?;
        let is_family = |name: &str| self.families.contains(name);
        let from = setup.from.as_deref().filter(|from| is_family(from) || !is_in(&THE_START, from));
        if let Some(unknown) = from.into_iter().chain([&*setup.to]).find(|name| !is_family(name)) {
            let families = listed(&self.families);
            fail!("no operation is in the family {}; the families are {families}", quoted(unknown));
        }
        Ok(builder.add_setup(machine, from, &setup.to, setup.duration)?)
    }

    fn add_stop(&self, builder: &mut InstanceBuilder, stop: &Stop) -> Result<()> {
        let machines = self.machine(&stop.machine)?;
        let mut machines = machines.map_or(0..self.machines.len(), |id| id.index()..id.index() + 1);
        Ok(machines
            .try_for_each(|id| builder.add_downtime(MachineId::new(id), stop.span.clone()))?)
    }

    /// None for every machine.
    fn machine(&self, name: &str) -> Result<Option<MachineId>> {
        match self.ids.get(name) {
            None if !is_in(&EVERY_MACHINE, name) => {
                fail!("there is no machine {}, only {}", quoted(name), listed(self.machines))
            }
            id => Ok(id.copied()),
        }
    }
}

fn is_in(words: &[&str], name: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(name.trim_matches(['(', ')'])))
}

/// Each list's longest setup or latest end of a stop, and this fault at its place.
pub fn at_longest(fault: &Fault, listings: &Listings) -> Vec<(Time, Fault)> {
    let setups = listings.setups.iter().filter_map(|listing| {
        let (line, setup) = listing.entries.iter().max_by_key(|entry| entry.1.duration)?;
        Some((setup.duration, listing.locate(fault.clone(), *line)))
    });
    let stops = listings.downtime.iter().filter_map(|listing| {
        let (line, stop) = listing.entries.iter().max_by_key(|entry| entry.1.span.end)?;
        Some((stop.span.end, listing.locate(fault.clone(), *line)))
    });
    setups.chain(stops).collect()
}
