//! Names of columns and fields that have no role: some would change the problem, others only remark on it.

use super::names::{folded, plain_words};

/// For each thing that the problem lacks: terms that give it anywhere in a name, and whole names.
const BEYOND_THE_PROBLEM: [(&str, &str, &str); 6] = [
    (
        "quantities",
        "quantity quantities quantité quantità qty lotsize batchsize menge stückzahl cantidad 数量",
        "amount count units pieces pcs noofparts numberofparts demand copies anzahl",
    ),
    ("setup times", "setup changeover rüst ruest sdst 准备时间", ""),
    (
        "precedences beyond each job's chain",
        "predecessor successor precedence precedent depend dependency dependencies prerequisite vorgänger",
        "after before pred preds succ parent",
    ),
    ("deadlines", "deadline latestend latestfinish", ""),
    (
        "delays between operations",
        "transport transportation transfertime travel timelag waittime",
        "lag delay wait nowait",
    ),
    (
        "limits on when or how machines work",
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

/// The value that leaves the problem as it is, in a column that would change it.
pub fn neutral_value(name: &str) -> Option<f64> {
    match changes_the_problem(name)? {
        "quantities" => Some(1.0),
        // A longest wait of 0 is no absence of one.
        "setup times" | "delays between operations" if !mentions(name, "max maximum maximal") => {
            Some(0.0)
        }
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
