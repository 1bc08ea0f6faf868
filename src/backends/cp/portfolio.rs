//! One thread's subsolvers, and how its effort shifts between them.

use super::bounds::PriceBound;
use super::model::Estimate;
use super::subsolvers::{Ascent, Context, Descent, Exchange, neighbourhoods, windows};
use super::{Cp, ON_RELAXATIONS};
use crate::backends::heuristics::anneal::{self, Annealer, Teams};
use crate::backends::heuristics::reinsertion::Reinsertion;
use crate::backends::heuristics::rules::RuleSearch;
use crate::backends::heuristics::tabu;
use crate::backends::shared::lns::Relaxer;
use crate::backends::shared::subsolver::{Scheduler, Subsolver};
use crate::backends::tuning::{
    CP_RELAXATION_EFFORT, FEWEST_ANNEALED_OPERATIONS, HEAD_START_PER_OPERATION, LINEAR_MODEL_BYTES,
    MODELS_BYTES, REHEAT_SHARE, RULES_FIRST_PER_OPERATION,
};
use crate::shop::Feature;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Tabu,
    Anneal,
    Reheats,
    /// The local searches of shops with features.
    Rules,
    Reinsertion,
    Descent,
    Ascent,
    /// The ascent with pairs on demand.
    WholeShop,
    Neighbourhoods,
    Windows,
    Relaxations,
    Prices,
}

fn roles(variant: Cp, context: Context, thread: usize) -> Vec<Role> {
    let (instance, settings) = (context.search.instance(), context.search.settings());
    let horizon = context.search.limits(context.search.cutoff()).horizon;
    let (estimate, is_plain) = (Estimate::within(instance, horizon), instance.is_plain());
    // How many models with all their pairs this thread may hold.
    let budget = MODELS_BYTES.min(settings.memory_limit / 2 / settings.threads.max(1) as u64);
    let models = if estimate.fits(budget) { budget / estimate.bytes } else { 0 };
    let has_room = estimate.linear_bytes <= LINEAR_MODEL_BYTES.min(settings.memory_limit / 4)
        && instance
            .features()
            .all(|feature| matches!(feature, Feature::Precedences | Feature::Waits));
    let (large, hybrid) = (tabu::is_large(instance), variant == Cp::Hybrid);
    let is_late = instance.has(Feature::Tardiness);
    let is_last = thread + 1 >= settings.threads;
    let in_engine = models >= 3 && !large;
    let anneals = hybrid
        && is_plain
        && anneal::bytes(instance) <= MODELS_BYTES.min(settings.memory_limit / 4)
        && instance.operation_count() >= FEWEST_ANNEALED_OPERATIONS;
    let wanted = [
        (Role::Tabu, hybrid && is_plain),
        (
            Role::Rules,
            hybrid && !is_plain && instance.operation_count() >= FEWEST_ANNEALED_OPERATIONS,
        ),
        (Role::Reinsertion, hybrid && !is_plain),
        (Role::Anneal, anneals),
        (Role::Reheats, anneals),
        (Role::Descent, models >= 1),
        (Role::Ascent, models >= 2 && is_last),
        (Role::WholeShop, models < 2 && is_last && has_room),
        (Role::Neighbourhoods, in_engine),
        (Role::Windows, !hybrid && !in_engine),
        (Role::Relaxations, models < 2 && is_last && !is_late),
        (Role::Prices, is_late && is_last),
    ];
    wanted.into_iter().filter(|role| role.1).map(|role| role.0).collect()
}

/// One thread's subsolvers. Each is made at its first turn, when the schedule that it starts from is better.
struct Portfolio<'t, 'a> {
    context: Context<'a>,
    variant: Cp,
    teams: &'t Teams<'a>,
    thread: usize,
    seed: u64,
    roles: Vec<Role>,
    scheduler: Scheduler,
    descent: Descent<'a>,
    whole_shop: Ascent<'a>,
    prices: Option<PriceBound<'a>>,
    annealer: Option<Annealer<'t, 'a>>,
    others: Vec<Option<Box<dyn Subsolver + 'a>>>,
}

pub fn run<'a>(
    variant: Cp,
    context: Context<'a>,
    exchange: &'a Exchange,
    teams: &Teams<'a>,
    thread: usize,
    seed: u64,
) {
    let (search, roles) = (context.search, roles(variant, context, thread));
    let mut scheduler = Scheduler::new(roles.len());
    let head_start = HEAD_START_PER_OPERATION * search.instance().operation_count() as u64
        / search.settings().threads.max(1) as u64;
    for (index, role) in roles.iter().enumerate() {
        match role {
            Role::Tabu
            | Role::Windows
            | Role::Anneal
            | Role::Reheats
            | Role::Rules
            | Role::Reinsertion
            | Role::WholeShop => {}
            Role::Descent | Role::Relaxations | Role::Prices => scheduler.delay(index, head_start),
            Role::Neighbourhoods if variant == Cp::Pure => {}
            Role::Ascent | Role::Neighbourhoods => scheduler.delay(index, 5 * head_start),
        }
    }
    let mut portfolio = Portfolio {
        context,
        variant,
        teams,
        thread,
        seed,
        scheduler,
        descent: Descent::new(context, exchange, thread, seed),
        whole_shop: Ascent::on_demand(context),
        prices: None,
        annealer: None,
        others: roles.iter().map(|_| None).collect(),
        roles,
    };
    while !search.should_stop() {
        let weights = portfolio.weights();
        let turn = portfolio.scheduler.next(&weights);
        portfolio.take_turn(turn);
    }
}

impl Portfolio<'_, '_> {
    fn weights(&self) -> Vec<f64> {
        // How near a proof looks, from 0 to 1.
        let promise =
            if self.roles.contains(&Role::Descent) { self.descent.promise() } else { 0.0 };
        let blend = |hopeless: f64, near: f64| hopeless + (near - hopeless) * promise;
        let (hybrid, share_used) = (self.variant == Cp::Hybrid, self.context.search.share_used());
        let is_helper = hybrid && self.thread > 0;
        let [annealing, reheating] = self.shares_of_local_search();
        let ruling = self.share_of_rules();
        let weight = |(index, role): (usize, &Role)| {
            let freshness = self.scheduler.freshness(index);
            // Near a proof, one thread is enough to look for schedules.
            let finder = blend(1.0, if is_helper { 0.01 } else { 0.17 + 0.8 * freshness.powi(2) });
            match role {
                Role::Anneal if self.annealer.as_ref().is_some_and(Annealer::is_awaited) => {
                    annealing.max(0.3)
                }
                Role::Anneal => finder * annealing,
                Role::Reheats => finder * reheating,
                Role::Tabu => finder * (1.0 - annealing - reheating),
                Role::Neighbourhoods if is_helper => blend(0.1, 0.01),
                Role::Neighbourhoods if hybrid => blend(0.03, 0.01) + 0.15 * freshness.powi(2),
                Role::Neighbourhoods | Role::Windows => finder,
                Role::Rules => finder * ruling,
                Role::Reinsertion => finder * (1.0 - ruling),
                Role::Descent => blend(0.03, 1.0),
                // If the proof has not come by now, the bound from below is what the user will get.
                Role::Ascent => blend(0.05 + 0.25 * freshness, 0.03 + 0.4 * share_used),
                Role::WholeShop if self.whole_shop.is_promising() => 2.0,
                Role::WholeShop if self.whole_shop.has_given_up() => 0.0,
                Role::WholeShop => 0.01,
                Role::Relaxations => 0.03 + 0.1 * freshness,
                Role::Prices if self.prices.as_ref().is_some_and(PriceBound::has_converged) => 0.0,
                Role::Prices => 0.02 + 0.15 * freshness,
            }
        };
        self.roles.iter().enumerate().map(weight).collect()
    }

    /// The shares of annealing and of reheats; tabu search has the rest. Reheats begin when the
    /// coolings have ended, and get their share by what they gain.
    fn shares_of_local_search(&self) -> [f64; 2] {
        let rate = |wanted| {
            let index = self.roles.iter().position(|&role| role == wanted)?;
            Some(self.scheduler.gain_rate(index) + f64::MIN_POSITIVE)
        };
        let [Some(reheats), Some(tabu)] = [Role::Reheats, Role::Tabu].map(rate) else {
            return [0.0; 2];
        };
        match self.annealer.as_ref().map_or(0.5, Annealer::merit) {
            0.0 => [0.0, (reheats / (reheats + tabu)).clamp(REHEAT_SHARE[0], REHEAT_SHARE[1])],
            merit => {
                // Tabu search keeps up to half while it is on course to close the gap by itself.
                let search = self.context.search;
                let gap = (search.cutoff() + 1 - search.lower_bound()).max(1) as f64;
                let closing = tabu * self.scheduler.spent() as f64 / gap;
                [merit.min(1.0 - closing.powi(2).min(0.5)), 0.0]
            }
        }
    }

    /// The search over rules goes first, and keeps its share while its schedules are the best.
    fn share_of_rules(&self) -> f64 {
        let index = self.roles.iter().position(|&role| role == Role::Rules);
        let is_early = self.scheduler.spent()
            < RULES_FIRST_PER_OPERATION * self.context.search.instance().operation_count() as u64;
        index.map_or(0.0, |index| {
            if is_early { 0.9 } else { 0.02 + 0.7 * self.scheduler.freshness(index).powi(3) }
        })
    }

    fn take_turn(&mut self, turn: usize) {
        let (context, search, seed, role) =
            (self.context, self.context.search, self.seed, self.roles[turn]);
        let other = &mut self.others[turn];
        let subsolver: &mut dyn Subsolver = match role {
            Role::Descent => &mut self.descent,
            Role::WholeShop => &mut self.whole_shop,
            Role::Anneal => {
                self.annealer.get_or_insert_with(|| self.teams.annealer(self.thread, seed))
            }
            Role::Prices => self.prices.get_or_insert_with(|| PriceBound::new(search)),
            Role::Reinsertion => {
                &mut **other.get_or_insert_with(|| Box::new(Reinsertion::new(search, seed)))
            }
            Role::Rules => {
                &mut **other.get_or_insert_with(|| Box::new(RuleSearch::new(search, seed)))
            }
            Role::Tabu => &mut **other.get_or_insert_with(|| tabu::subsolver(search, seed)),
            Role::Reheats => {
                &mut **other.get_or_insert_with(|| Box::new(tabu::reheats(search, seed)))
            }
            Role::Ascent => &mut **other.get_or_insert_with(|| Box::new(Ascent::new(context))),
            Role::Neighbourhoods => {
                &mut **other.get_or_insert_with(|| Box::new(neighbourhoods(context, seed)))
            }
            Role::Windows => &mut **other.get_or_insert_with(|| Box::new(windows(search, seed))),
            Role::Relaxations => &mut **other.get_or_insert_with(|| {
                Box::new(Relaxer::new(
                    search,
                    "cp-relaxation",
                    ON_RELAXATIONS,
                    CP_RELAXATION_EFFORT,
                    seed,
                ))
            }),
        };
        self.scheduler.take_turn(search, turn, subsolver);
    }
}
