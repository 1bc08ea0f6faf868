//! Line charts as SVG. Series differ in marker and dash as well as in colour.

use std::fmt::{self, Write};

use super::names::shortened;
use super::svg::{escape, text_width};

const WIDTH: f64 = 480.0;
const FONT: f64 = 13.0;
/// The plot's left, right, top and bottom edges.
const PLOT: [f64; 4] = [66.0, 462.0, 38.0, 258.0];
const LEGEND_LINE: f64 = 20.0;
/// Okabe and Ito's, which stay apart under every common colour blindness.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#000000", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const MARKERS: [&str; 6] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l4.5-8h-9z",
    "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
];
/// A step line has markers at this many evenly spaced places, not at every step.
const STEP_MARKERS: usize = 5;

pub struct Series {
    pub name: String,
    /// Chooses the colour and the marker.
    pub style: usize,
    /// Dashed, with open markers: the second series of one style.
    pub dashed: bool,
    /// In rising order of x.
    pub points: Vec<(f64, f64)>,
}

pub struct Axis {
    label: String,
    /// Rising; the first and the last are the axis's ends.
    ticks: Vec<f64>,
    logarithmic: bool,
}

impl Axis {
    /// With round ticks that take in `least` and `most`.
    pub fn linear(label: &str, least: f64, most: f64) -> Self {
        let span = if most > least { most - least } else { 1.0 };
        let power = 10_f64.powf((span / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|digit| digit * power)
            .into_iter()
            .find(|step| span / step <= 6.0)
            .unwrap_or(span);
        let (first, last) =
            ((least / step + 1e-9).floor() as i64, ((least + span) / step - 1e-9).ceil() as i64);
        Self::at(label, (first..=last).map(|tick| tick as f64 * step).collect())
    }

    pub fn logarithmic(label: &str, least: f64, most: f64) -> Self {
        let first = (least.log10() + 1e-9).floor() as i32;
        let last = ((most.log10() - 0.05).ceil() as i32).max(first + 1);
        Self {
            logarithmic: true,
            ..Self::at(label, (first..=last).map(|power| 10_f64.powi(power)).collect())
        }
    }

    pub fn at(label: &str, ticks: Vec<f64>) -> Self {
        Self { label: label.to_owned(), ticks, logarithmic: false }
    }

    /// From 0 to 1 along the axis.
    fn share(&self, value: f64) -> f64 {
        let scale =
            |value: f64| if self.logarithmic { value.max(f64::MIN_POSITIVE).ln() } else { value };
        let (first, last) = (scale(self.ticks[0]), scale(self.ticks[self.ticks.len() - 1]));
        if last > first { ((scale(value) - first) / (last - first)).clamp(0.0, 1.0) } else { 0.5 }
    }
}

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Whether each value holds until the next.
    pub stepped: bool,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn svg(&self) -> String {
        let mut svg = String::new();
        self.draw(&mut svg).expect("writing to a string cannot fail");
        svg
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            PLOT[0] + self.x.share(x) * (PLOT[1] - PLOT[0]),
            PLOT[3] - self.y.share(y) * (PLOT[3] - PLOT[2]),
        )
    }

    fn draw(&self, out: &mut String) -> fmt::Result {
        let names: Vec<_> = self.series.iter().map(|series| shortened(&series.name)).collect();
        let entry_width =
            52.0 + names.iter().map(|name| text_width(name, FONT)).fold(0.0, f64::max);
        let columns = (((WIDTH - 20.0) / entry_width) as usize).max(1);
        let lines = self.series.len().div_ceil(columns);
        let legend_top = PLOT[3] + 62.0;
        let (height, title) = (legend_top + lines as f64 * LEGEND_LINE, escape(&self.title));
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" font-family="sans-serif" font-size="{FONT}">"#
        )?;
        writeln!(
            out,
            r##"<title>{title}</title><rect width="{WIDTH}" height="{height}" fill="#fff"/>"##
        )?;
        let title_size =
            (FONT + 2.0).min(FONT * (WIDTH - 20.0) / (1.05 * text_width(&self.title, FONT)));
        writeln!(
            out,
            r#"<text x="10" y="20" font-weight="bold" font-size="{title_size:.1}">{title}</text>"#
        )?;
        self.draw_axes(out)?;
        for (place, (series, name)) in self.series.iter().zip(&names).enumerate() {
            self.draw_series(out, series, place)?;
            let (x, y) = (
                14.0 + (place / lines) as f64 * entry_width,
                legend_top + (place % lines) as f64 * LEGEND_LINE,
            );
            draw_line(out, series, &format!("M{x:.1} {y}h34"), &[(x + 17.0, y)])?;
            writeln!(out, r#"<text x="{:.1}" y="{}">{}</text>"#, x + 40.0, y + 4.5, escape(name))?;
        }
        writeln!(out, "</svg>")
    }

    fn draw_axes(&self, out: &mut String) -> fmt::Result {
        let [left, right, top, bottom] = PLOT;
        for &tick in &self.y.ticks {
            let y = self.place((0.0, tick)).1;
            writeln!(
                out,
                r##"<path d="M{left} {y:.1}H{right}" stroke="#ddd"/><text x="{}" y="{:.1}" text-anchor="end">{}</text>"##,
                left - 7.0,
                y + 4.5,
                tick_label(tick)
            )?;
        }
        for &tick in self.x.ticks.iter().step_by(self.x.ticks.len().div_ceil(12)) {
            let x = self.place((tick, 0.0)).0;
            writeln!(
                out,
                r##"<path d="M{x:.1} {bottom}v5" stroke="#444"/><text x="{x:.1}" y="{}" text-anchor="middle">{}</text>"##,
                bottom + 20.0,
                tick_label(tick)
            )?;
        }
        writeln!(out, r##"<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="#444"/>"##)?;
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
            left.midpoint(right),
            bottom + 40.0,
            escape(&self.x.label)
        )?;
        writeln!(
            out,
            r#"<text transform="translate(14 {}) rotate(-90)" text-anchor="middle">{}</text>"#,
            top.midpoint(bottom),
            escape(&self.y.label)
        )
    }

    fn draw_series(&self, out: &mut String, series: &Series, place: usize) -> fmt::Result {
        let points: Vec<_> = series.points.iter().map(|&point| self.place(point)).collect();
        let (Some(first), Some(last)) = (points.first(), points.last()) else { return Ok(()) };
        let step = |(x, y): &(f64, f64)| {
            if self.stepped { format!("H{x:.1}V{y:.1}") } else { format!("L{x:.1} {y:.1}") }
        };
        let path = format!(
            "M{:.1} {:.1}{}",
            first.0,
            first.1,
            points[1..].iter().map(step).collect::<String>()
        );
        // Staggered, so that the markers of lines that coincide can all be seen.
        let along = |marker: usize| {
            let x = first.0
                + (last.0 - first.0)
                    * (marker as f64 + (place as f64 + 0.5) / self.series.len() as f64)
                    / STEP_MARKERS as f64;
            (x, points[points.partition_point(|point| point.0 <= x).max(1) - 1].1)
        };
        draw_line(
            out,
            series,
            &path,
            &if self.stepped { (0..STEP_MARKERS).map(along).collect() } else { points.clone() },
        )
    }
}

fn draw_line(out: &mut String, series: &Series, path: &str, markers: &[(f64, f64)]) -> fmt::Result {
    let (colour, shape) =
        (COLOURS[series.style % COLOURS.len()], MARKERS[series.style % MARKERS.len()]);
    let (dash, fill) =
        if series.dashed { (r#" stroke-dasharray="5 3""#, "#fff") } else { ("", colour) };
    let markers: String = markers.iter().map(|(x, y)| format!("M{x:.1} {y:.1}{shape}")).collect();
    writeln!(
        out,
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.8"{dash}/><path d="{markers}" fill="{fill}" stroke="{colour}" stroke-width="1.3"/>"#
    )
}

fn tick_label(value: f64) -> String {
    if value.abs() >= 1e6 {
        format!("{}M", tick_label(value / 1e6))
    } else {
        ((value * 1e6).round() / 1e6).to_string()
    }
}
