//! The facts as tables.

use super::facts::{Encoding, Facts, LONGER};
use crate::cli::model::allowed;
use crate::cli::terminal::{self, counted, printable};
use crate::solver::format_bytes;

pub fn describe(facts: &Facts) -> String {
    let instance = &facts.instance;
    let heading = format!(
        "{}: {}, {}, {}, {}\n{} models for {}; the simple bound is {}.",
        printable(&instance.name),
        counted(instance.jobs, "job"),
        counted(instance.machines, "machine"),
        counted(instance.operations, "operation"),
        counted(instance.options, "option"),
        if facts.textbook { "Textbook" } else { "Strong" },
        allowed(facts.horizon, facts.max_tardiness),
        facts.lower_bound
    );
    let header = [
        "encoding",
        "variables",
        "constraints",
        "entries",
        "memory",
        "LP bound",
        &format!("times x{LONGER}"),
        "options x2",
    ];
    let overview = terminal::table(
        [header.map(str::to_owned).into()]
            .into_iter()
            .chain(facts.encodings.iter().map(overview_row)),
        1,
    );
    let legend = "Entries are non-zeros or literals, and ~ marks an estimate. The last two columns give the growth\nin constraints with longer durations, and with more flexibility.";
    let families =
        facts.encodings.iter().filter(|encoding| !encoding.families.is_empty()).map(families);
    [heading, overview, legend.to_owned()]
        .into_iter()
        .chain(
            facts
                .unsupported
                .iter()
                .map(|lack| format!("{} does not handle {}.", lack.backend, lack.feature)),
        )
        .chain(families)
        .collect::<Vec<_>>()
        .join("\n\n")
}

fn overview_row(encoding: &Encoding) -> Vec<String> {
    let count =
        |count: u64| format!("{}{}", if encoding.estimated { "~" } else { "" }, grouped(count));
    let factor =
        |factor: Option<f64>| factor.map_or("-".to_owned(), |factor| format!("x{factor:.1}"));
    let lp_bound = match encoding.lp_bound {
        Some(f64::INFINITY) => "infeasible".to_owned(),
        Some(bound) => format!("{bound:.2}"),
        None if encoding.backend.starts_with("mip") => "not solved".to_owned(),
        None => "-".to_owned(),
    };
    vec![
        encoding.backend.clone(),
        count(encoding.variables),
        count(encoding.constraints),
        encoding.entries.map_or("-".to_owned(), count),
        format!("~{}", format_bytes(encoding.memory_bytes)),
        lp_bound,
        factor(encoding.growth.ten_times_the_durations),
        factor(encoding.growth.twice_the_flexibility),
    ]
}

fn families(encoding: &Encoding) -> String {
    let entries = if encoding.backend.starts_with("mip") { "non-zeros" } else { "literals" };
    let header = [&encoding.backend, "variables", "constraints", entries].map(str::to_owned).into();
    let rows = encoding.families.iter().map(|family| {
        let counts = [family.variables, family.constraints, family.entries]
            .map(|count| grouped(count as u64));
        [format!("  {}", family.name)].into_iter().chain(counts).collect()
    });
    terminal::table([header].into_iter().chain(rows), 1)
}

fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}
