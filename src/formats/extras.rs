//! Names of columns and fields that have no role: some would change the problem, others only remark on it.

use super::listings::Kind;
use super::names::{folded, plain_words};

pub const SETUP_TIMES: &str = "setup times";
pub const PRECEDENCES: &str = "precedences beyond each job's chain";
pub const DEADLINES: &str = "deadlines";
pub const DELAYS: &str = "delays between operations";
pub const MACHINE_LIMITS: &str = "limits on when or how machines work";

/// For each thing that changes the problem: terms that give it anywhere in a name, and whole names.
const BEYOND_THE_PROBLEM: [(&str, &str, &str); 6] = [
    (
        "quantities",
        "quantity quantities quantité quantità qty lotsize batchsize menge stückzahl cantidad 数量",
        "amount count units pieces pcs noofparts numberofparts demand copies anzahl",
    ),
    (SETUP_TIMES, "setup changeover rüst ruest sdst 准备时间", ""),
    (
        PRECEDENCES,
        "predecessor successor precedence precedent depend dependency dependencies prerequisite vorgänger",
        "after before pred preds succ parent",
    ),
    (DEADLINES, "deadline latestend latestfinish", ""),
    (
        DELAYS,
        "transport transportation transfertime travel timelag waittime",
        "lag delay wait nowait",
    ),
    (
        MACHINE_LIMITS,
        "capacity capacities calendar downtime maintenance breakdown unavailable unavailability",
        "workers operators",
    ),
];

/// What may follow a term within its last word, as in `setups` or `Rüstzeit`.
const ENDINGS: &str = " s en day zeit zeiten hours on";

/// Whether these words begin with one of the terms. A term is one or more whole words, run together.
fn begin_with(words: &[String], terms: &str) -> bool {
    (1..=words.len().min(4)).map(|count| words[..count].concat()).any(|run| {
        let mut rests = terms.split(' ').filter_map(|term| run.strip_prefix(term));
        rests.any(|rest| ENDINGS.split(' ').any(|ending| ending == rest))
    })
}

fn mentions(name: &str, terms: &str) -> bool {
    let words = plain_words(name);
    (0..words.len()).any(|first| begin_with(&words[first..], terms))
}

fn is_one_of(name: &str, names: &str) -> bool {
    let name = folded(name);
    names.split_whitespace().any(|each| each == name)
}

/// What a column or field of this name would add to the problem.
pub fn changes_the_problem(name: &str) -> Option<&'static str> {
    let gives = |entry: &&(&str, &str, &str)| mentions(name, entry.1) || is_one_of(name, entry.2);
    BEYOND_THE_PROBLEM.iter().find(gives).map(|entry| entry.0)
}

/// What a sheet of this name lists. A calendar is not one of stops: it as often lists working times.
pub fn listing_named(name: &str) -> Option<Kind> {
    if changes_the_problem(name) == Some(SETUP_TIMES) {
        return Some(Kind::Setups);
    }
    mentions(name, "downtime maintenance breakdown unavailable unavailability")
        .then_some(Kind::Downtime)
}

/// Whether a column or field that is not read may give due dates.
pub fn hints_at_due_dates(name: &str) -> bool {
    mentions(name, "due deliverydate liefertermin")
}

/// The value that leaves the problem as it is, in a column that would change it.
pub fn neutral_value(name: &str) -> Option<f64> {
    match changes_the_problem(name)? {
        "quantities" => Some(1.0),
        // A longest wait of 0 is no absence of one.
        SETUP_TIMES | DELAYS if !mentions(name, "max maximum maximal") => Some(0.0),
        _ => None,
    }
}

/// Whether a wide table's column of this name is about the jobs, and so no machine.
pub fn is_remark(name: &str) -> bool {
    const FIRST: &str = "due priority priorities priorität weight cost price note comment remark \
        descr description total customer unnamed";
    const WHOLE: &str = "index row sum date max mintime maxtime mean avg average week month \
        year shift tool fixture program operator material deliverydate \
        liefertermin level revision rev type category group status";
    let words = plain_words(name);
    begin_with(&words, FIRST)
        || is_one_of(name, WHOLE)
        || words.last().is_some_and(|last| is_one_of(last, "id no nr number code"))
}

/// Whether a column that is not the releases by its name might be, as `release day`.
pub fn hints_at_releases(name: &str) -> bool {
    mentions(name, "release released arrival")
        || is_one_of(name, "availabletime availabledate earliesttime earliestdate")
}

/// Whether a column may tell a job's alternative routes apart.
pub fn hints_at_routes(name: &str) -> bool {
    let last = plain_words(name).into_iter().rfind(|word| !is_one_of(word, "id no nr number name"));
    last.is_some_and(|word| is_one_of(&word, "plan arbeitsplan route routing variant recipe"))
}

/// Whether a column is one that may well differ between an operation's options.
pub fn describes_options(name: &str) -> bool {
    is_remark(name) || mentions(name, "preferred preference primary default option mode choice")
}
