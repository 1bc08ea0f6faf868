use super::*;
use crate::report::paper;
use crate::report::statistics::rank_correlation;

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-7, "{found} is not {expected}");
}

/// The expected values are SciPy 1.17's: `ttest_1samp(x, 0).confidence_interval()`, `wilcoxon(x)`
/// and `spearmanr`.
#[test]
fn the_statistics_agree_with_scipy() {
    let plain = vec![0.12, -0.03, 0.07, 0.21, 0.05, -0.01, 0.16, 0.09, 0.02, 0.11];
    let with_ties_and_zeros = [3, 3, -3, 5, 0, 7, 7, -1, 2, 0, 4, 4].map(f64::from).to_vec();
    let many = (0..80).map(|index| f64::from(index * 37 % 23 - 8) / 4.0).collect();
    let pairs: Vec<_> = plain.iter().copied().zip(with_ties_and_zeros.iter().copied()).collect();
    assert_close(rank_correlation(&pairs).unwrap(), 0.134_562_238);
    for (differences, expected) in [
        (plain, [0.079, 0.025_313_8, 0.132_686_2, 1.052_657_77, 0.013_671_875]),
        (
            with_ties_and_zeros,
            [2.583_333_333, 0.602_477_568, 4.564_189_099, 0.828_617_47, 0.019_531_25],
        ),
        (many, [0.693_75, 0.319_966_254, 1.067_533_746, 0.413_036_953, 0.000_991_146]),
    ] {
        let test = Paired::of(&differences).unwrap();
        let [low, high] = test.interval.unwrap();
        let found = [test.mean, low, high, test.standardised.unwrap(), test.p_value];
        found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
    }
}

#[test]
fn holm_multiplies_by_rank_and_never_reorders() {
    for (found, expected) in holm(&[0.04, 0.01, 0.03, 0.6]).into_iter().zip([0.09, 0.04, 0.09, 0.6])
    {
        assert_close(found, expected);
    }
}

fn add(grid: &mut Grid, design: Design, base: impl ToString, gap: f64, seconds: f64) {
    let sample =
        Sample { gap, log_seconds: seconds.ln(), makespan: 100.0 / (1.0 - gap), bound: 100.0 };
    grid.cells.entry(design).or_default().insert(base.to_string(), Some(sample));
}

/// The paper's means on each of `bases`, through `result`, which gives a gap and a time.
fn grid_of(bases: u32, result: impl Fn(f64, u32) -> (f64, f64)) -> Grid {
    let mut grid = Grid::default();
    for (kind, dependent, gaps) in paper::MEAN_GAPS {
        for (factor, gap) in paper::FACTORS.into_iter().zip(gaps) {
            for base in 0..bases {
                let (gap, seconds) = result(gap, base);
                add(&mut grid, Design::new(kind, factor, dependent), base, gap, seconds);
            }
        }
    }
    grid
}

fn verdicts(grid: &Grid) -> [Verdict; 4] {
    [0, 1, 2, 3].map(|conclusion| verdict(&contrasts(grid), conclusion))
}

#[test]
fn verdicts_follow_the_direction_and_the_evidence() {
    assert_eq!(verdicts(&grid_of(10, |gap, _| (gap, 1.0))), [Verdict::Holds; 4]);
    assert_eq!(verdicts(&grid_of(10, |gap, _| (0.5 - gap, 1.0))), [Verdict::Contradicted; 4]);
    assert_eq!(verdicts(&grid_of(5, |gap, _| (gap, 1.0))), [Verdict::Inconclusive; 4]);
    let by_turns = |gap, base| (if base % 2 == 0 { gap } else { 0.5 - gap }, 1.0);
    assert_eq!(verdicts(&grid_of(10, by_turns)), [Verdict::Inconclusive; 4]);
}

#[test]
fn where_every_gap_is_zero_the_times_decide() {
    let grid = grid_of(10, |gap, _| (0.0, 1.0 - gap));
    assert!(contrasts(&grid).iter().all(|contrast| contrast.measure == Measure::Time));
    assert_eq!(verdicts(&grid), [Verdict::Contradicted; 4]);
}

#[test]
fn one_open_gap_leaves_the_other_contrasts_their_times() {
    let mut grid = grid_of(10, |gap, _| (0.0, 1.0 + gap));
    add(&mut grid, Design::new(Closed, 2, false), 0, 0.1, 1.0);
    let contrasts = contrasts(&grid);
    let by_time: Vec<_> = contrasts
        .iter()
        .filter(|contrast| contrast.measure == Measure::Time)
        .map(|contrast| &contrast.name)
        .collect();
    assert_eq!(by_time, ["random - parallel", "linked - parallel", "linked - random"]);
}

#[test]
fn a_conclusion_does_not_hold_for_a_type_that_was_never_run() {
    let mut grid = grid_of(10, |gap, _| (gap, 1.0));
    grid.cells.retain(|design, _| design.kind != Some(Linked));
    assert_eq!(
        verdicts(&grid),
        [Verdict::Holds, Verdict::Inconclusive, Verdict::Holds, Verdict::Inconclusive]
    );
}

#[test]
fn a_base_with_a_failed_run_is_left_out_and_counted() {
    let mut grid = grid_of(10, |gap, _| (gap, 1.0));
    grid.cells.get_mut(&Design::new(Closed, 2, true)).unwrap().insert("3".to_owned(), None);
    let left_out: Vec<_> = contrasts(&grid)
        .iter()
        .map(|contrast| (contrast.left_out, contrast.test.unwrap().count))
        .collect();
    assert_eq!(left_out, [(1, 9), (0, 10), (0, 10), (1, 9), (1, 9), (1, 9), (0, 10)]);
}

#[test]
fn under_equal_bounds_the_makespan_makes_the_whole_difference() {
    for contrast in contrasts(&grid_of(3, |gap, _| (gap, 1.0))) {
        assert_close(contrast.from_makespan.unwrap(), contrast.test.unwrap().mean);
    }
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn the_papers_own_gaps_bear_out_its_conclusions() {
    let path = std::path::Path::new(&std::env::var_os("FJSSP_DATA").unwrap())
        .join("teppan-2022-table-1.csv");
    let mut grid = Grid::default();
    let rows: Vec<(FlexibilityType, bool, u32, usize, f64)> =
        csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 240);
    for &(kind, dependent, base, factor, gap) in &rows {
        add(&mut grid, Design::new(kind, factor, dependent), base, gap, 1000.0);
        let cell = rows.iter().filter(|row| (row.0, row.1, row.3) == (kind, dependent, factor));
        assert_close(
            paper::mean_gap(kind, dependent, factor).unwrap(),
            mean(cell.map(|row| row.4)).unwrap(),
        );
    }
    assert_eq!(verdicts(&grid), [Verdict::Holds; 4]);
    // SciPy's values for the first contrast.
    let test = contrasts(&grid)[0].test.unwrap();
    assert_close(test.p_value, 0.001_953_125);
    assert_close(test.interval.unwrap()[0], 0.102_309_811);
}
