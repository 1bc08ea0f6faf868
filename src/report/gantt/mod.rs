//! A schedule as a Gantt chart: a row per machine, a bar per operation.
//!
//! Colour is never the only cue. A bar carries its job's name where that fits, jobs differ in
//! pattern as well as in colour, and the chart widens until a typical bar has room for a label.

mod features;

use std::fmt::{self, Write};

use super::names::{Names, shortened};
use super::svg::{escape, text_width, tick_step};
use crate::formats::ScheduleRow;
use crate::run::Record;
use crate::shop::{Instance, Time};
use features::Features;

/// Light enough for black text, and of different lightness from one to the next.
const COLOURS: [&str; 7] =
    ["#77aadd", "#eedd88", "#ee8866", "#99ddff", "#aaaa44", "#ffbbcc", "#44bb99"];
/// Their count shares no factor with that of the colours, so every pair occurs.
const PATTERNS: [&str; 4] =
    ["", "M-2 2l4-4M0 8l8-8M6 10l4-4", "M0 4h8", "M-2 6l4 4M0 0l8 8M6-2l4 4"];
const STYLES: usize = COLOURS.len() * PATTERNS.len();

const MARGIN: f64 = 16.0;
const HEADER: f64 = 76.0;
const TALL: f64 = 700.0;
const FONT: f64 = 12.0;
const PLOT_WIDTHS: (f64, f64) = (860.0, 4800.0);
const LEGEND_LINE: f64 = 22.0;
const MAX_LEGEND_JOBS: usize = 120;
/// Past this many operations, tooltips would make the file too heavy to open.
const MAX_TOOLTIPS: usize = 50_000;

/// The chart of a record's schedule as an SVG document, if it has a schedule. It has setups, stops
/// and due dates if the record's instance is among `instances`.
pub(crate) fn gantt(record: &Record, instances: &[Instance]) -> Option<String> {
    let (mut svg, rows) = (String::new(), record.schedule.as_deref()?);
    let is_its_own = |shop: &&Instance| {
        shop.name() == record.instance.name && shop.hash() == record.instance.hash
    };
    let features = instances.iter().find(is_its_own).and_then(|shop| Features::of(shop, rows));
    let chart =
        Chart::new(rows, record.makespan?, features.unwrap_or_else(|| Features::unknown(record)));
    chart.draw(&mut svg, record).expect("writing to a string cannot fail");
    Some(svg)
}

struct Chart<'a> {
    rows: &'a [ScheduleRow],
    makespan: Time,
    jobs: Names<'a>,
    machines: Names<'a>,
    /// Whether the legend numbers the jobs, so that a bar too short for a name can show a number.
    keyed: bool,
    features: Features,
    left: f64,
    top: f64,
    plot_width: f64,
    row_height: f64,
    bar_font: f64,
}

impl<'a> Chart<'a> {
    fn new(rows: &'a [ScheduleRow], makespan: Time, features: Features) -> Self {
        let jobs = Names::by_first_appearance(rows.iter().map(|row| &*row.job));
        let machines = Names::by_first_appearance(rows.iter().map(|row| &*row.machine)).sorted();
        let key_is_ambiguous = |job: &&str| job.parse().is_ok_and(|n: usize| n <= jobs.list.len());
        let keyed = jobs.list.len() <= MAX_LEGEND_JOBS && !jobs.list.iter().any(key_is_ambiguous);
        let (row_height, bar_font) =
            if machines.list.len() <= 24 { (30.0, FONT) } else { (18.0, 10.0) };

        let mut durations: Vec<_> = rows.iter().map(|row| row.end - row.start).collect();
        durations.sort_unstable();
        let typical = durations.get(durations.len() / 3).map_or(1, |&duration| duration.max(1));
        let label_room = text_width(&jobs.list.len().to_string(), bar_font) + 2.0;
        let wanted_width = label_room * makespan as f64 / typical as f64;
        let row_names = machines.list.iter().copied().chain(features.job_names());
        let name_widths = row_names.map(|name| text_width(&shortened(name), FONT));
        Self {
            rows,
            makespan,
            keyed,
            left: MARGIN + name_widths.fold(text_width("Machine", FONT), f64::max) + 8.0,
            top: HEADER + if features.is_empty() { 0.0 } else { LEGEND_LINE + 4.0 },
            features,
            plot_width: wanted_width.clamp(PLOT_WIDTHS.0, PLOT_WIDTHS.1).round(),
            row_height,
            bar_font,
            jobs,
            machines,
        }
    }

    fn x(&self, time: Time) -> f64 {
        self.left + self.plot_width * time as f64 / self.makespan.max(1) as f64
    }

    fn y(&self, machine: usize) -> f64 {
        self.top + self.row_height * machine as f64
    }

    fn bottom(&self) -> f64 {
        self.y(self.machines.list.len())
    }

    fn tick_room(&self) -> f64 {
        text_width(&self.makespan.to_string(), FONT) + 45.0
    }

    fn ticks(&self) -> impl Iterator<Item = Time> {
        let step = tick_step(self.makespan, (self.plot_width / self.tick_room()) as usize);
        (0..=self.makespan / step).map(move |tick| tick * step)
    }

    fn draw(&self, svg: &mut String, record: &Record) -> fmt::Result {
        let mut below = String::new();
        let due_dates_end = self.draw_due_dates(&mut below, self.bottom() + 48.0)?;
        let height = (self.draw_legend(&mut below, due_dates_end)? + MARGIN).ceil();
        let width = (self.left + self.plot_width + 2.0 * MARGIN).ceil();
        let value = record.value.unwrap_or(self.makespan);
        let title = escape(&format!("{}: {} {value}", record.instance.name, record.objective));
        let (method, status) = (escape(&record.method()), record.status);
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="{FONT}">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="white"/>
<text x="{MARGIN}" y="26" font-size="17" font-weight="bold">{title}</text>
<text x="{MARGIN}" y="45">{method}, {status}, lower bound {}. A bar is labelled with its job, and its operation where there is room.</text>"#,
            record.lower_bound
        )?;
        self.draw_patterns(svg)?;
        self.draw_axes(svg)?;
        self.draw_key(svg)?;
        self.draw_stops_and_setups(svg)?;
        self.draw_bars(svg)?;
        self.draw_late_ends(svg)?;
        writeln!(svg, "{below}</svg>")
    }

    /// With more jobs than styles, patterns would add clutter and tell nothing apart.
    fn patterned(&self) -> bool {
        self.jobs.list.len() <= STYLES
    }

    fn fill(&self, job: usize) -> String {
        if self.patterned() { format!("url(#gantt-{job})") } else { colour(job).to_owned() }
    }

    fn draw_patterns(&self, svg: &mut String) -> fmt::Result {
        for job in (0..self.jobs.list.len()).filter(|_| self.patterned()) {
            let (colour, lines) = (colour(job), PATTERNS[job % PATTERNS.len()]);
            writeln!(
                svg,
                r#"<pattern id="gantt-{job}" width="8" height="8" patternUnits="userSpaceOnUse"><rect width="8" height="8" fill="{colour}"/><path d="{lines}" stroke="white" stroke-opacity=".7" stroke-width="1.6"/></pattern>"#
            )?;
        }
        Ok(())
    }

    fn draw_axes(&self, svg: &mut String) -> fmt::Result {
        let (left, width, bottom, height) =
            (self.left, self.plot_width, self.bottom(), self.row_height);
        let (name_x, above, below) = (left - 8.0, self.top - 7.0, bottom + 17.0);
        writeln!(svg, r#"<g text-anchor="end"><text x="{name_x:.1}" y="{above}">Machine</text>"#)?;
        for (machine, name) in self.machines.list.iter().enumerate() {
            let y = self.y(machine);
            if machine % 2 == 0 {
                write!(
                    svg,
                    r##"<rect x="{left:.1}" y="{y}" width="{width}" height="{height}" fill="#f3f3f3"/>"##
                )?;
            }
            let (baseline, name) = (y + height / 2.0 + 4.0, escape(&shortened(name)));
            writeln!(svg, r#"<text x="{name_x:.1}" y="{baseline}">{name}</text>"#)?;
        }
        writeln!(svg, r#"</g><g text-anchor="middle">"#)?;
        for time in self.ticks() {
            let x = self.x(time);
            write!(svg, r##"<path d="M{x:.1} {}V{}" stroke="#ccc"/>"##, self.top, bottom + 4.0)?;
            writeln!(svg, r#"<text x="{x:.1}" y="{below}">{time}</text>"#)?;
            // A tall chart repeats its scale on top, clear of the labels at either end.
            if bottom > TALL && time > 0 && x + 2.0 * self.tick_room() < left + width {
                writeln!(svg, r#"<text x="{x:.1}" y="{above}">{time}</text>"#)?;
            }
        }
        let (end, middle) = (self.x(self.makespan), left + width / 2.0);
        writeln!(
            svg,
            r#"<text x="{middle:.1}" y="{}">Time</text></g>
<path d="M{end:.1} {}V{bottom}" stroke="black" stroke-dasharray="4 3"/>"#,
            below + 18.0,
            self.top - 16.0
        )?;
        if self.makespan > 0 {
            let (x, makespan) = (end - 5.0, self.makespan);
            writeln!(
                svg,
                r#"<text x="{x:.1}" y="{above}" text-anchor="end">makespan {makespan}</text>"#
            )?;
        }
        Ok(())
    }

    fn draw_bars(&self, svg: &mut String) -> fmt::Result {
        let mut labels = String::new();
        let (inset, with_tooltips) = (self.row_height / 10.0, self.rows.len() <= MAX_TOOLTIPS);
        let height = self.row_height - 2.0 * inset;
        writeln!(
            svg,
            r##"<g stroke="#333" stroke-width="{}">"##,
            if with_tooltips { 0.6 } else { 0.1 }
        )?;
        for row in self.rows {
            let job = self.jobs.position[&*row.job];
            let (x, y) = (self.x(row.start), self.y(self.machines.position[&*row.machine]) + inset);
            // An operation of length 0 shows as a line.
            let (width, fill) = ((self.x(row.end) - x).max(0.1), self.fill(job));
            write!(
                svg,
                r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}""#
            )?;
            if with_tooltips {
                let ScheduleRow { job, operation, machine, start, end } = row;
                let tip = format!(
                    "job {job}, operation {operation}, machine {machine}: {start} to {end}"
                );
                writeln!(svg, "><title>{}</title></rect>", escape(&tip))?;
            } else {
                writeln!(svg, "/>")?;
            }
            if let Some(label) = self.bar_label(row, job, width) {
                let (x, y) = (x + width / 2.0, y + height / 2.0 + self.bar_font * 0.36);
                writeln!(labels, r#"<text x="{x:.1}" y="{y:.1}">{}</text>"#, escape(&label))?;
            }
        }
        let font = self.bar_font;
        writeln!(
            svg,
            r#"</g><g text-anchor="middle" font-size="{font}" pointer-events="none">{labels}</g>"#
        )
    }

    /// The most telling label that fits.
    fn bar_label(&self, row: &ScheduleRow, job: usize, width: f64) -> Option<String> {
        let fitting = |label: String, padding: f64| {
            (text_width(&label, self.bar_font) + padding <= width).then_some(label)
        };
        fitting(format!("{} / {}", row.job, row.operation), 12.0)
            .or_else(|| fitting(row.job.to_string(), 0.0))
            .or_else(|| fitting((job + 1).to_string(), 0.0).filter(|_| self.keyed))
    }

    /// Returns where the legend ends.
    fn draw_legend(&self, svg: &mut String, top: f64) -> Result<f64, fmt::Error> {
        if !self.patterned() && !self.keyed {
            return Ok(top - 8.0);
        }
        let entry = |(job, name): (usize, &&str)| {
            if self.keyed { format!("{}: {}", job + 1, shortened(name)) } else { shortened(name) }
        };
        let entries: Vec<_> = self.jobs.list.iter().enumerate().map(entry).collect();
        let column = entries.iter().map(|entry| text_width(entry, FONT)).fold(0.0, f64::max) + 44.0;
        let columns = ((self.plot_width / column) as usize).max(1);
        writeln!(
            svg,
            r#"<text x="{:.1}" y="{}" text-anchor="end">Job</text>"#,
            self.left - 8.0,
            top + 12.0
        )?;
        for (job, entry) in entries.iter().enumerate() {
            let x = self.left + column * (job % columns) as f64;
            let y = top + LEGEND_LINE * (job / columns) as f64;
            let fill = self.fill(job);
            write!(
                svg,
                r##"<rect x="{x:.1}" y="{y}" width="24" height="16" fill="{fill}" stroke="#333" stroke-width=".6"/>"##
            )?;
            writeln!(
                svg,
                r#"<text x="{:.1}" y="{}">{}</text>"#,
                x + 29.0,
                y + 12.0,
                escape(entry)
            )?;
        }
        Ok(top + LEGEND_LINE * entries.len().div_ceil(columns) as f64)
    }
}

fn colour(job: usize) -> &'static str {
    COLOURS[job % COLOURS.len()]
}
