//! Names of columns and fields that have no role: some would change the problem, others only remark on it.

use super::names::{folded, without_remark, words};

/// For each thing that the problem lacks: parts of names that give it, and whole names.
const BEYOND_THE_PROBLEM: [(&str, &str, &str); 6] = [
    (
        "quantities",
        "quantit qty lotsize batchsize menge stückzahl cantidad 数量",
        "amount count units pieces pcs noofparts numberofparts demand copies anzahl",
    ),
    ("setup times", "setup changeover rüst ruest sdst 准备时间", ""),
    (
        "precedences beyond each job's chain",
        "predecess successor preceden depend prerequis vorgänger",
        "after before pred preds succ parent",
    ),
    ("deadlines", "deadline latestend latestfinish", ""),
    (
        "delays between operations",
        "transport transfertime travel timelag waittime",
        "lag delay wait nowait",
    ),
    (
        "limits on when or how machines work",
        "capacit calendar downtime maintenance breakdown unavailab",
        "workers operators",
    ),
];

/// What a column or field of this name would add to the problem.
pub fn changes_the_problem(name: &str) -> Option<&'static str> {
    let name = folded(name);
    let gives = |&&(_, parts, wholes): &&(&str, &str, &str)| {
        parts.split(' ').any(|part| name.contains(part))
            || wholes.split_whitespace().any(|whole| whole == name)
    };
    BEYOND_THE_PROBLEM.iter().find(gives).map(|entry| entry.0)
}

/// The value that leaves the problem as it is, in a column that would change it.
pub fn neutral_value(name: &str) -> Option<f64> {
    match changes_the_problem(name)? {
        "quantities" => Some(1.0),
        // A longest wait of 0 is no absence of one.
        "setup times" | "delays between operations" if !folded(name).contains("max") => Some(0.0),
        _ => None,
    }
}

/// Whether a wide table's column of this name is about the jobs, and so no machine.
pub fn is_remark(name: &str) -> bool {
    const BEGINNINGS: &str = "due priorit weight cost price note comment remark descr total \
        customer unnamed";
    const WHOLES: &str = "index row sum date max mintime maxtime mean avg average week month \
        year shift tool fixture program operator material deliverydate \
        liefertermin level revision rev type category group status";
    // As in `Drawing No.`
    const LAST_WORDS: [&str; 5] = ["id", "no", "nr", "number", "code"];
    let last_word = words(without_remark(name)).next_back().unwrap_or_default();
    let name = folded(name);
    BEGINNINGS.split(' ').any(|stem| name.starts_with(stem))
        || WHOLES.split(' ').any(|whole| whole == name)
        || LAST_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word))
}

/// Whether a column that is not the releases by its name might be, as `release day`.
pub fn hints_at_releases(name: &str) -> bool {
    let name = folded(name);
    ["release", "arrival"].iter().any(|part| name.contains(part))
        || ["availabletime", "availabledate", "earliesttime", "earliestdate"]
            .contains(&name.as_str())
}
