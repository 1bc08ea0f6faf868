//! Who wins: each two backends, instance by instance, with a paired test.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::evaluation::{Attempt, Shop};
use super::measures::{Sample, log_time};
use super::statistics::{Paired, holm, mean};
use crate::solver::Status;
use crate::study::{CLOCK_NOISE, Measure};

/// A time or an integral loses only if it is this many times the other, and its noise more.
pub const LEAST_RATIO: f64 = 1.2;
const INTEGRAL_NOISE: f64 = 1e-4;

/// Two backends on the instances that both have run. The counts are the first's.
pub struct Contest {
    pub pair: [usize; 2],
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// The instances that one of the two does not support.
    pub left_out: usize,
    /// For each base, its wins less its losses.
    pub leads: BTreeMap<String, f64>,
    pub p_value: f64,
    pub corrected_p: f64,
    pub winner: Option<usize>,
}

/// The contests among some backends, corrected as one family.
pub struct Standings {
    /// Without those that support none of the shops.
    pub entrants: Vec<usize>,
    /// One for every pair that was asked for, entrants or not.
    pub contests: Vec<Contest>,
}

pub fn pairs_of<T>(items: &[T]) -> impl Iterator<Item = [&T; 2]> {
    items
        .iter()
        .enumerate()
        .flat_map(|(place, first)| items[place + 1..].iter().map(move |second| [first, second]))
}

/// What a backend brings to a contest. A run that was too large still has the start, and a proof that
/// no schedule is short enough is a proof.
fn entry(shop: &Shop, backend: usize) -> Attempt {
    let Some(runs) = shop.runs.get(backend) else { return shop.control };
    let all_are = |status| runs.iter().all(|run| run.record.status == status);
    match shop.attempts[backend] {
        Attempt::Unusable if all_are(Status::TooLarge) => shop.control,
        Attempt::Unusable if all_are(Status::Infeasible) => {
            let seconds = mean(runs.iter().map(|run| log_time(run.record.seconds)));
            let mut proof = Sample { proved: 1.0, ..Sample::default() };
            proof.scores[Measure::Time as usize] = seconds.unwrap_or_default();
            Attempt::Measured(proof)
        }
        attempt => attempt,
    }
}

/// Which backend's result is the better, the lesser. Two proofs are compared by their times, and
/// two bounds of 0, which make every gap 1, by their values.
pub fn compare(shop: &Shop, pair: [usize; 2], measure: Measure) -> Option<Ordering> {
    let [first, second] = pair.map(|backend| entry(shop, backend));
    Some(match (first, second) {
        (Attempt::Awaited | Attempt::Unsupported, _)
        | (_, Attempt::Awaited | Attempt::Unsupported) => return None,
        (Attempt::Measured(first), Attempt::Measured(second)) => {
            let measure = match measure {
                Measure::Gap if first.is_proof() && second.is_proof() => Measure::Time,
                Measure::Gap if first[measure] == 1.0 && second[measure] == 1.0 => Measure::Value,
                _ => measure,
            };
            is_worse(&first, &second, measure).cmp(&is_worse(&second, &first, measure))
        }
        _ => first.sample().is_none().cmp(&second.sample().is_none()),
    })
}

fn is_worse(sample: &Sample, other: &Sample, measure: Measure) -> bool {
    let (score, rival) = (sample[measure], other[measure]);
    match measure {
        Measure::Time => score.exp() > LEAST_RATIO * rival.exp() + CLOCK_NOISE,
        Measure::Primal | Measure::Dual => score > LEAST_RATIO * rival + INTEGRAL_NOISE,
        // Every other value is equally far from a best of 0.
        Measure::Value if score == 1.0 && rival == 1.0 => sample.value > other.value,
        Measure::Gap | Measure::Value | Measure::Bound => score > rival + 1e-12,
    }
}

impl Contest {
    /// The variants of a base are alike, so the base is the unit of the test: its wins less its losses.
    /// Where each base is one instance, this is the sign test.
    fn of<'s, 'a: 's>(
        shops: impl Iterator<Item = &'s Shop<'a>>,
        pair: [usize; 2],
        measure: Measure,
    ) -> Self {
        let (mut counts, mut left_out, mut leads) = ([0; 3], 0, BTreeMap::new());
        for shop in shops {
            left_out += usize::from(pair.iter().any(|&each| shop.is_unsupported_by(each)));
            if let Some(order) = compare(shop, pair, measure) {
                counts[(order as i8 + 1) as usize] += 1;
                *leads.entry(shop.base.to_owned()).or_insert(0.0) -= f64::from(order as i8);
            }
        }
        let test = Paired::of(&leads.values().copied().collect::<Vec<_>>());
        let [wins, ties, losses] = counts;
        Self {
            pair,
            wins,
            ties,
            losses,
            left_out,
            leads,
            p_value: test.map_or(1.0, |test| test.p_value),
            corrected_p: 1.0,
            winner: test
                .and_then(|test| test.direction())
                .map(|is_first| pair[usize::from(!is_first)]),
        }
    }

    /// False where no instance was supported by both.
    pub fn is_held(&self) -> bool {
        self.left_out == 0 || !self.leads.is_empty()
    }

    /// A tie counts as half a win.
    fn share_won_by(&self, backend: usize) -> Option<f64> {
        let side = self.pair.iter().position(|&each| each == backend)?;
        let (won, all) = ([self.wins, self.losses][side], self.wins + self.ties + self.losses);
        (all > 0).then(|| (won as f64 + self.ties as f64 / 2.0) / all as f64)
    }
}

/// A contest for each pair, with Holm's correction over those that are held.
pub fn family<'s, 'a: 's>(
    shops: impl Iterator<Item = &'s Shop<'a>> + Clone,
    pairs: impl Iterator<Item = [usize; 2]>,
    measure: Measure,
    level: f64,
) -> Vec<Contest> {
    let mut contests: Vec<_> =
        pairs.map(|pair| Contest::of(shops.clone(), pair, measure)).collect();
    let held: Vec<_> = contests.iter_mut().filter(|contest| contest.is_held()).collect();
    let corrected = holm(&held.iter().map(|contest| contest.p_value).collect::<Vec<_>>());
    for (contest, corrected_p) in held.into_iter().zip(corrected) {
        contest.corrected_p = corrected_p;
        contest.winner = contest.winner.filter(|_| corrected_p < level);
    }
    contests
}

impl Standings {
    pub fn of<'s, 'a: 's>(
        shops: impl Iterator<Item = &'s Shop<'a>> + Clone,
        backends: &[usize],
        measure: Measure,
        level: f64,
    ) -> Self {
        let pairs = pairs_of(backends).map(|[&first, &second]| [first, second]);
        let is_entrant = |&backend: &usize| {
            shops.clone().next().is_none()
                || shops.clone().any(|shop| !shop.is_unsupported_by(backend))
        };
        let entrants = backends.iter().copied().filter(is_entrant).collect();
        Self { entrants, contests: family(shops, pairs, measure, level) }
    }

    pub fn held(&self) -> impl Iterator<Item = &Contest> {
        self.contests.iter().filter(|contest| contest.is_held())
    }

    pub fn beats(&self, winner: usize, loser: usize) -> bool {
        winner != loser
            && self
                .contests
                .iter()
                .any(|contest| contest.winner == Some(winner) && contest.pair.contains(&loser))
    }

    pub fn share_won(&self, backend: usize) -> f64 {
        mean(self.contests.iter().filter_map(|contest| contest.share_won_by(backend)))
            .unwrap_or(0.0)
    }

    /// By their shares won.
    pub fn ranking(&self) -> Vec<usize> {
        let mut ranking = self.entrants.clone();
        ranking.sort_by(|&a, &b| self.share_won(b).total_cmp(&self.share_won(a)));
        ranking
    }

    pub fn unbeaten(&self) -> Vec<usize> {
        let is_unbeaten =
            |&backend: &usize| !self.entrants.iter().any(|&other| self.beats(other, backend));
        self.entrants.iter().copied().filter(is_unbeaten).collect()
    }

    /// The ranking, cut wherever each backend above beats each one below.
    pub fn tiers(&self) -> Vec<Vec<usize>> {
        let ranking = self.ranking();
        let mut tiers: Vec<Vec<usize>> = Vec::new();
        for (place, &backend) in ranking.iter().enumerate() {
            let (above, below) = ranking.split_at(place);
            if above.iter().all(|&upper| below.iter().all(|&lower| self.beats(upper, lower))) {
                tiers.push(Vec::new());
            }
            tiers.last_mut().into_iter().for_each(|tier| tier.push(backend));
        }
        tiers.iter_mut().for_each(|tier| tier.sort_unstable());
        tiers
    }
}
