//! Setups, stops and due dates on the chart. Each has a shape of its own, which a key explains.

use std::cmp::Reverse;
use std::fmt::{self, Write};
use std::ops::Range;

use super::{Chart, FONT, HEADER, MARGIN, MAX_LEGEND_JOBS, MAX_TOOLTIPS};
use crate::formats::{ScheduleRow, schedule_from_rows};
use crate::report::counted;
use crate::report::names::shortened;
use crate::report::svg::{escape, text_width};
use crate::run::Record;
use crate::shop::{Feature, Instance, Time};

const LATE: &str = "#b2182b";
const STOP_FILL: &str = "url(#gantt-stop)";
const STOP_PATTERN: &str = r##"<pattern id="gantt-stop" width="6" height="6" patternUnits="userSpaceOnUse"><rect width="6" height="6" fill="#ddd"/><path d="M0 0l6 6M6 0l-6 6" stroke="#777" stroke-width=".8"/></pattern>"##;
const DIAMOND: &str = "m0-6l5 6l-5 6l-5-6z";
/// For a due date past the end of the chart.
const ARROW: &str = "m0-5l9 5l-9 5z";
const JOB_LINE: f64 = 18.0;

#[derive(Default)]
pub(super) struct Features {
    stops: Vec<Interval>,
    setups: Vec<Interval>,
    /// The costliest first.
    deliveries: Vec<Delivery>,
    /// Whether the shop has some, but was not at hand.
    are_missing: bool,
}

struct Interval {
    machine: String,
    time: Range<Time>,
}

/// A job with a due date.
struct Delivery {
    job: String,
    start: Time,
    due: Time,
    weight: Time,
    /// The operation that ends it.
    last: Interval,
}

impl Delivery {
    fn lateness(&self) -> Time {
        (self.last.time.end - self.due).max(0)
    }
}

impl Features {
    /// None if the rows are no schedule of this shop.
    pub fn of(shop: &Instance, rows: &[ScheduleRow]) -> Option<Self> {
        if shop.is_plain() && shop.jobs().all(|job| shop.due(job).is_none()) {
            return None;
        }
        let schedule = schedule_from_rows(shop, rows).ok()?;
        let on = |machine, time| Interval { machine: shop.machine_label(machine), time };
        let (mut features, mut latest) = (Self::default(), vec![None; shop.machine_count()]);
        for operation in schedule.chronological_order(shop) {
            let (machine, start) = (schedule[operation].machine, schedule[operation].start);
            let setup = shop.setup(machine, latest[machine.index()].replace(operation), operation);
            features.setups.extend((setup > 0).then(|| on(machine, start - setup..start)));
        }
        let makespan = schedule.makespan(shop);
        for machine in shop.machines().filter(|machine| latest[machine.index()].is_some()) {
            let stops = shop.downtime(machine).iter().take_while(|stop| stop.start < makespan);
            features.stops.extend(stops.map(|stop| on(machine, stop.clone())));
        }
        features.deliveries.extend(shop.jobs().filter_map(|job| {
            let placements = || shop.operations_of(job).map(|operation| schedule[operation]);
            let last = placements().max_by_key(|placement| placement.end)?;
            Some(Delivery {
                job: shop.job_label(job),
                start: placements().map(|placement| placement.start).min()?,
                due: shop.due(job)?,
                weight: shop.weight(job),
                last: on(last.machine, last.start..last.end),
            })
        }));
        features.deliveries.sort_by_key(|each| {
            (Reverse((each.lateness().saturating_mul(each.weight), each.lateness())), each.due)
        });
        Some(features)
    }

    pub fn unknown(record: &Record) -> Self {
        let drawn = [Feature::Setups, Feature::Downtime, Feature::Tardiness];
        let are_missing = record.instance.features.iter().any(|each| drawn.contains(each));
        Self { are_missing, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        !self.are_missing
            && self.stops.is_empty()
            && self.setups.is_empty()
            && self.deliveries.is_empty()
    }

    /// Those that get a row.
    pub fn job_names(&self) -> impl Iterator<Item = &str> {
        self.deliveries.iter().take(MAX_LEGEND_JOBS).map(|each| each.job.as_str())
    }

    fn late(&self) -> impl Iterator<Item = &Delivery> {
        self.deliveries.iter().filter(|each| each.lateness() > 0)
    }
}

impl Chart<'_> {
    /// Above the rows, where a tall chart shows it first.
    pub(super) fn draw_key(&self, svg: &mut String) -> fmt::Result {
        let Features { stops, setups, deliveries, are_missing } = &self.features;
        if *are_missing {
            let note = "Setups, stops and due dates are not shown: a record does not hold them.";
            return writeln!(svg, r#"<text x="{MARGIN}" y="{}">{note}</text>"#, HEADER - 12.0);
        }
        let late = self.features.late().count();
        let entries = [
            (setups.len(), r#"<rect y="5" width="24" height="6"/>"#.to_owned(), "setup".to_owned()),
            (
                stops.len(),
                format!(r#"{STOP_PATTERN}<rect width="24" height="16" fill="{STOP_FILL}"/>"#),
                "machine stopped".to_owned(),
            ),
            (
                late,
                format!(
                    r#"<rect width="24" height="16" fill="none" stroke="{LATE}" stroke-width="3"/>"#
                ),
                format!(
                    "last operation of a late job ({late} of {} with a due date)",
                    deliveries.len()
                ),
            ),
            (
                deliveries.len(),
                format!(r#"<path d="M18 8{DIAMOND}"/>"#),
                "due date, below".to_owned(),
            ),
        ];
        let mut x = MARGIN;
        for (_, sign, meaning) in entries.iter().filter(|entry| entry.0 > 0) {
            writeln!(
                svg,
                r#"<g transform="translate({x:.1} {})">{sign}<text x="30" y="12">{meaning}</text></g>"#,
                HEADER - 20.0
            )?;
            x += text_width(meaning, FONT) + 48.0;
        }
        Ok(())
    }

    /// A setup is drawn just before its operation, though it may be done at any time after the
    /// one before, and so may lie over a stop.
    pub(super) fn draw_stops_and_setups(&self, svg: &mut String) -> fmt::Result {
        let Features { stops, setups, .. } = &self.features;
        let with_tooltips = self.rows.len() + stops.len() + setups.len() <= MAX_TOOLTIPS;
        for (what, intervals, fill, share) in
            [("stop", stops, STOP_FILL, 1.0), ("setup", setups, "black", 0.25)]
        {
            if intervals.is_empty() {
                continue;
            }
            writeln!(svg, r#"<g fill="{fill}">"#)?;
            for interval @ Interval { time, .. } in intervals {
                let tip = format!("<title>{what}: {} to {}</title>", time.start, time.end);
                let (place, tip) =
                    (self.place(interval, share), if with_tooltips { &tip } else { "" });
                writeln!(svg, "<rect {place}>{tip}</rect>")?;
            }
            writeln!(svg, "</g>")?;
        }
        Ok(())
    }

    pub(super) fn draw_late_ends(&self, svg: &mut String) -> fmt::Result {
        self.features.late().try_for_each(|Delivery { last, .. }| {
            let place = self.place(last, 0.8);
            writeln!(svg, r#"<rect {place} fill="none" stroke="{LATE}" stroke-width="3"/>"#)
        })
    }

    /// The attributes of a rectangle that takes this share of its row's height.
    fn place(&self, Interval { machine, time }: &Interval, share: f64) -> String {
        let (x, height) = (self.x(time.start), self.row_height * share);
        let width = (self.x(time.end.min(self.makespan)) - x).max(0.1);
        let y = self.y(self.machines.position[machine.as_str()]) + (self.row_height - height) / 2.0;
        format!(r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#)
    }

    /// A row for each job, on the same time axis. Returns where they end.
    pub(super) fn draw_due_dates(&self, svg: &mut String, top: f64) -> Result<f64, fmt::Error> {
        let deliveries = &self.features.deliveries;
        if deliveries.is_empty() {
            return Ok(top);
        }
        let shown = &deliveries[..deliveries.len().min(MAX_LEGEND_JOBS)];
        let omitted = match deliveries.len() - shown.len() {
            0 => String::new(),
            more => format!(" Not shown: {}.", counted(more, "more job")),
        };
        writeln!(
            svg,
            r#"<text x="{MARGIN}" y="{}"><tspan font-weight="bold">Due dates.</tspan> Each job from start to end, thick once it is late. The costliest come first.{omitted}</text>"#,
            top + 12.0
        )?;
        let first = top + 22.0;
        let bottom = first + JOB_LINE * shown.len() as f64;
        for time in self.ticks() {
            writeln!(
                svg,
                r##"<path d="M{:.1} {first}V{bottom}" stroke="#e4e4e4"/>"##,
                self.x(time)
            )?;
        }
        for (row, delivery) in shown.iter().enumerate() {
            self.draw_delivery(svg, delivery, first + JOB_LINE * (row as f64 + 0.5))?;
        }
        Ok(bottom + 16.0)
    }

    fn draw_delivery(&self, svg: &mut String, delivery: &Delivery, y: f64) -> fmt::Result {
        let Delivery { job, start, due, weight, last } = delivery;
        let sign = if *due > self.makespan { ARROW } else { DIAMOND };
        let [start, end, due_x] =
            [*start, last.time.end, self.makespan.min(*due)].map(|at| self.x(at));
        let (name_x, baseline, job) = (self.left - 8.0, y + 4.0, escape(&shortened(job)));
        write!(
            svg,
            r##"<text x="{name_x:.1}" y="{baseline}" text-anchor="end">{job}</text><path d="M{start:.1} {y}H{end:.1}" stroke="#777" stroke-width="2"/>"##
        )?;
        let mut note = format!("due {due}");
        if delivery.lateness() > 0 {
            write!(
                svg,
                r#"<path d="M{due_x:.1} {y}H{end:.1}" stroke="{LATE}" stroke-width="7"/>"#
            )?;
            write!(note, ", {} late", delivery.lateness())?;
            if *weight != 1 {
                write!(note, ", weight {weight}")?;
            }
        }
        // After the line if there is room, and otherwise on it, before the due date.
        let width = text_width(&note, FONT);
        let mut x = end.max(due_x) + 10.0;
        if x + width > self.left + self.plot_width {
            x = (end.min(due_x) - width - 8.0).max(self.left + 4.0);
            let (x, y) = (x - 4.0, y - 4.0);
            write!(
                svg,
                r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="8" fill="white"/>"#
            )?;
        }
        writeln!(
            svg,
            r#"<path d="M{due_x:.1} {y}{sign}"/><text x="{x:.1}" y="{baseline}">{note}</text>"#
        )
    }
}
