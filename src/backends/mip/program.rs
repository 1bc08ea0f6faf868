//! A mixed-integer program that minimises its first column, under construction or only counted.

use crate::backends::shared::encoding::{Counted, FamilySizes, Purpose, StopCheck, Symbol};
use crate::shop::{Instance, Objective, Time};

/// The objective is the first column.
pub const OBJECTIVE: Variable = Variable(0);

#[derive(Clone, Copy)]
pub struct Variable(usize);

impl Variable {
    pub fn index(self) -> usize {
        self.0
    }
}

pub struct Column {
    pub symbol: Symbol,
    pub lower: Time,
    pub upper: Time,
    pub integer: bool,
    /// In the objective. Exported models have none but the first column's.
    pub cost: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Equal,
}

pub struct Row {
    pub family: &'static str,
    /// Columns and their coefficients; no column comes twice.
    pub entries: Vec<(usize, Time)>,
    pub relation: Relation,
    pub limit: Time,
}

/// A binary for each time from `first` to `last`.
#[derive(Clone, Copy)]
pub struct Timeline {
    column: usize,
    pub first: Time,
    pub last: Time,
}

impl Timeline {
    pub fn at(self, time: Time) -> Variable {
        debug_assert!((self.first..=self.last).contains(&time));
        Variable(self.column + (time - self.first) as usize)
    }
}

/// Consecutive columns, whose coefficients rise by `slope`. An estimate need not spell them out.
#[derive(Clone, Copy)]
struct Run {
    column: usize,
    count: Time,
    coefficient: Time,
    slope: Time,
}

/// A linear expression.
#[derive(Clone, Default)]
pub struct Sum {
    runs: Vec<Run>,
    constant: Time,
}

impl Sum {
    pub fn constant(constant: Time) -> Self {
        Self { runs: Vec::new(), constant }
    }

    /// The sum over `from..=to` of the timeline's binaries, each times `weight + slope * time`.
    pub fn over(timeline: Timeline, from: Time, to: Time, weight: Time, slope: Time) -> Self {
        let (from, to) = (from.max(timeline.first), to.min(timeline.last));
        let run = (from <= to).then(|| Run {
            column: timeline.at(from).0,
            count: to - from + 1,
            coefficient: weight + slope * from,
            slope,
        });
        Self { runs: run.into_iter().collect(), constant: 0 }
    }

    pub fn is_constant(&self) -> bool {
        self.runs.is_empty()
    }
}

impl From<Variable> for Sum {
    fn from(variable: Variable) -> Self {
        Self {
            runs: vec![Run { column: variable.0, count: 1, coefficient: 1, slope: 0 }],
            constant: 0,
        }
    }
}

impl From<Time> for Sum {
    fn from(constant: Time) -> Self {
        Self::constant(constant)
    }
}

impl<T: Into<Sum>> std::ops::Add<T> for Sum {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.runs.extend(other.runs);
        self.constant += other.constant;
        self
    }
}

impl<T: Into<Sum>> std::ops::Sub<T> for Sum {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + other.into() * -1
    }
}

impl std::ops::Mul<Time> for Sum {
    type Output = Self;

    fn mul(mut self, factor: Time) -> Self {
        self.runs.retain_mut(|run| {
            (run.coefficient, run.slope) = (run.coefficient * factor, run.slope * factor);
            factor != 0
        });
        self.constant *= factor;
        self
    }
}

/// For an expression that is 0 or 1.
impl std::ops::Not for Sum {
    type Output = Self;

    fn not(self) -> Self {
        Self::constant(1) - self
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

pub struct Program<'a> {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub sizes: FamilySizes,
    stop: StopCheck<'a>,
}

impl<'a> Program<'a> {
    /// The objective is at most `ceiling`. Once `stop` has said so, the program is incomplete.
    pub fn new(
        purpose: Purpose,
        objective: Objective,
        ceiling: Time,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let mut program = Self {
            columns: Vec::new(),
            rows: Vec::new(),
            sizes: FamilySizes::new(purpose),
            stop: StopCheck::new(stop, 256),
        };
        let (family, symbol) = match objective {
            Objective::Makespan => ("makespan", Symbol::Makespan),
            Objective::Tardiness => ("tardiness", Symbol::WeightedTardiness),
        };
        program.family(family);
        program.add_columns(
            Column { symbol, lower: 0, upper: ceiling.max(0), integer: true, cost: 1.0 },
            1,
        );
        program
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        self.columns.iter().map(|column| column.symbol).collect()
    }

    pub fn is_complete(&self) -> bool {
        !self.stop.has_stopped()
    }

    fn add_columns(&mut self, column: Column, count: Time) -> usize {
        self.sizes.add_variables(count as u64);
        let first = self.columns.len();
        if self.sizes.is_building() {
            self.columns.extend(
                (0..count).map(|step| Column { symbol: column.symbol.later_by(step), ..column }),
            );
        }
        first
    }

    pub fn continuous(&mut self, symbol: Symbol, lower: Time, upper: Time) -> Variable {
        Variable(self.add_columns(Column { symbol, lower, upper, integer: false, cost: 0.0 }, 1))
    }

    /// A quantity from 0 to `upper` with no meaning in the shop, at this cost for each unit.
    pub fn priced(&mut self, upper: Time, cost: f64) -> Variable {
        Variable(self.add_columns(
            Column { symbol: Symbol::Helper, lower: 0, upper, integer: false, cost },
            1,
        ))
    }

    pub fn binary(&mut self, symbol: Symbol) -> Variable {
        self.timeline(symbol, 0, 0).at(0)
    }

    /// `symbol` is that of the time `first`.
    pub fn timeline(&mut self, symbol: Symbol, first: Time, last: Time) -> Timeline {
        let column = self.add_columns(
            Column { symbol, lower: 0, upper: 1, integer: true, cost: 0.0 },
            last - first + 1,
        );
        Timeline { column, first, last }
    }

    /// Puts a price on slower machines, for each unit of extra work. The makespan alone cannot
    /// tell a step towards less load from any other.
    pub fn price_work(&mut self, instance: &Instance, price: f64) {
        for column in &mut self.columns {
            if let Symbol::On(operation, machine) = column.symbol {
                let duration = instance.duration_on(operation, machine).unwrap_or(0);
                column.cost = price * (duration - instance.shortest_duration(operation)) as f64;
            }
        }
    }

    /// The least cost within the columns' ranges, when the rows are not kept but have these prices.
    /// That is a bound whatever the prices, so it rests on no solver's tolerances (Neumaier and
    /// Shcherbina, 2004).
    pub fn lagrangian_bound(&self, prices: &[f64]) -> f64 {
        let mut costs: Vec<_> = self.columns.iter().map(|column| column.cost).collect();
        let (mut bound, mut magnitude) = (0.0, 0.0);
        for (row, &price) in self.rows.iter().zip(prices) {
            let price = if row.relation == Relation::Equal { price } else { price.min(0.0) };
            bound += price * row.limit as f64;
            magnitude += (price * row.limit as f64).abs();
            for &(at, factor) in &row.entries {
                let Column { lower, upper, .. } = self.columns[at];
                costs[at] -= price * factor as f64;
                magnitude += (price * factor as f64).abs() * upper.max(-lower) as f64;
            }
        }
        for (column, cost) in self.columns.iter().zip(costs) {
            let least = (cost * column.lower as f64).min(cost * column.upper as f64);
            bound += least;
            magnitude += least.abs();
        }
        // No sum here has more terms than this, and each can round by an epsilon of the magnitude.
        bound - magnitude * f64::EPSILON * (self.rows.len() + self.columns.len()) as f64
    }

    pub fn at_most(&mut self, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.add_row(left.into() - right, Relation::AtMost);
    }

    pub fn equal(&mut self, left: impl Into<Sum>, right: impl Into<Sum>) {
        self.add_row(left.into() - right, Relation::Equal);
    }

    fn add_row(&mut self, sum: Sum, relation: Relation) {
        if sum.is_constant()
            && (sum.constant == 0 || sum.constant < 0 && relation == Relation::AtMost)
        {
            return;
        }
        if !self.sizes.is_building() {
            return self.sizes.add_constraint(sum.runs.iter().map(|run| run.count as u64).sum());
        }
        let spell = |run: Run| {
            (0..run.count)
                .map(move |step| (run.column + step as usize, run.coefficient + step * run.slope))
        };
        let mut entries: Vec<_> = sum.runs.into_iter().flat_map(spell).collect();
        entries.sort_unstable();
        entries.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0 };
            same
        });
        entries.retain(|entry| entry.1 != 0);
        self.sizes.add_constraint(entries.len() as u64);
        self.rows.push(Row {
            family: self.sizes.current_family(),
            entries,
            relation,
            limit: -sum.constant,
        });
    }
}

impl Counted for Program<'_> {
    fn sizes(&mut self) -> &mut FamilySizes {
        &mut self.sizes
    }

    fn is_abandoned(&mut self) -> bool {
        self.stop.ask_if_due()
    }
}
