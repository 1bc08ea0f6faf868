//! The live line of a run, drawn only when standard error is a terminal, and its form for programs.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::table::percent;
use crate::cli::terminal::printable;
use crate::run::{Method, TracePoint};
use crate::shop::Objective;
use crate::solver::gap;

/// The line is cleared when this is dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn start(title: &str, time_limit: Option<Duration>, shown: bool) -> Self {
        let bar = if shown { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        let limit =
            time_limit.map(|limit| format!(" of {}", limit.as_secs_f64())).unwrap_or_default();
        let clock = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            _ = write!(out, "{:.1}{limit} s", state.elapsed().as_secs_f64());
        };
        let style = ProgressStyle::with_template("{spinner} {prefix}  {clock}  {msg}")
            .expect("the template is valid")
            .with_key("clock", clock);
        let bar = bar.with_style(style).with_prefix(printable(title));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, objective: Objective, point: &TracePoint) {
        let bound = point.lower_bound;
        self.0.set_message(match point.value {
            Some(value) => {
                format!("{objective} {value}  bound {bound}  gap {}", percent(gap(value, bound)))
            }
            None => format!("no schedule yet  bound {bound}"),
        });
    }
}

/// One write for the line, since a verbose worker shares the stream.
pub(super) fn print_json(method: &Method, point: &TracePoint) {
    #[derive(serde::Serialize)]
    struct News<'a> {
        backend: String,
        #[serde(flatten)]
        point: &'a TracePoint,
    }
    let news = serde_json::json!(News { backend: method.to_string(), point });
    _ = io::stderr().write_all(format!("progress: {news}\n").as_bytes());
}
