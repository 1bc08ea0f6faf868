//! The statistics behind the verdicts.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// Up to this many differences, a signed-rank test counts every choice of signs.
const MOST_EXACT: usize = 50;

pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (count, sum) =
        values.into_iter().fold((0, 0.0), |(count, sum), value| (count + 1, sum + value));
    (count > 0).then(|| sum / f64::from(count))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

/// Paired differences, summed up.
#[derive(Clone, Copy, Debug)]
pub struct Paired {
    pub count: usize,
    pub mean: f64,
    /// The mean's 95% interval, from Student's t.
    pub interval: Option<[f64; 2]>,
    /// Cohen's d for pairs: the mean over the standard deviation.
    pub standardised: Option<f64>,
    /// Two-sided, from Wilcoxon's signed-rank test.
    pub p_value: f64,
    /// Whether the positive differences have the greater sum of ranks.
    pub ranks_positive: bool,
}

impl Paired {
    pub fn of(differences: &[f64]) -> Option<Self> {
        let (count, average) = (differences.len(), mean(differences.iter().copied())?);
        let deviation = (differences.iter().map(|value| (value - average).powi(2)).sum::<f64>()
            / (count as f64 - 1.0))
            .sqrt();
        let margin = StudentsT::new(0.0, 1.0, count as f64 - 1.0)
            .ok()
            .map(|t| t.inverse_cdf(0.975) * deviation / (count as f64).sqrt());
        let (p_value, ranks_positive) = signed_rank(differences);
        Some(Self {
            count,
            mean: average,
            interval: margin.map(|margin| [average - margin, average + margin]),
            standardised: (deviation > 1e-12).then(|| average / deviation),
            p_value,
            ranks_positive,
        })
    }
}

/// From 1, with the mean rank for ties. Values that differ only by rounding are ties.
fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for ties in order.chunk_by(|&a, &b| values[b] - values[a] < 1e-12) {
        ties.iter()
            .for_each(|&place| ranks[place] = below as f64 + (ties.len() as f64 + 1.0) / 2.0);
        below += ties.len();
    }
    ranks
}

/// Differences of zero are dropped, as Wilcoxon did.
fn signed_rank(differences: &[f64]) -> (f64, bool) {
    let nonzero: Vec<_> =
        differences.iter().copied().filter(|value| value.abs() >= 1e-12).collect();
    let ranks = ranks(&nonzero.iter().map(|value| value.abs()).collect::<Vec<_>>());
    let total: f64 = ranks.iter().sum();
    let positive: f64 =
        ranks.iter().zip(&nonzero).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let smaller = positive.min(total - positive);
    let tail = if ranks.len() <= MOST_EXACT {
        // The chance of each sum of ranks, in halves, when every sign is a toss of a coin.
        let mut chances = vec![0.0; (2.0 * total) as usize + 1];
        chances[0] = 1.0;
        for halves in ranks.iter().map(|rank| (2.0 * rank) as usize) {
            for sum in (0..chances.len()).rev() {
                chances[sum] = (chances[sum]
                    + sum.checked_sub(halves).map_or(0.0, |rest| chances[rest]))
                    / 2.0;
            }
        }
        chances[..=(2.0 * smaller) as usize].iter().sum()
    } else {
        Normal::standard()
            .cdf((2.0 * smaller - total) / ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt())
    };
    ((2.0 * tail).min(1.0), 2.0 * positive > total)
}

/// Holm's correction, which keeps the chance of any false finding in the family below the level.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![1.0; p_values.len()], 0.0_f64);
    for (rank, &place) in order.iter().enumerate() {
        highest = highest.max(p_values[place] * (p_values.len() - rank) as f64);
        corrected[place] = highest.min(1.0);
    }
    corrected
}

/// Spearman's rank correlation; none where one side is constant.
pub fn rank_correlation(pairs: &[(f64, f64)]) -> Option<f64> {
    let (first, second): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
    let centred = |values: &[f64]| {
        ranks(values)
            .into_iter()
            .map(|rank| rank - (pairs.len() as f64 + 1.0) / 2.0)
            .collect::<Vec<_>>()
    };
    let (first, second) = (centred(&first), centred(&second));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    Some(dot(&first, &second) / (dot(&first, &first) * dot(&second, &second)).sqrt())
        .filter(|correlation| correlation.is_finite())
}
