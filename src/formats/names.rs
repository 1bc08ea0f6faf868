//! What the names of columns and fields mean, and how labels stay text in a spreadsheet.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

use super::number::{is_number, without_zero_fraction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Job,
    Operation,
    /// An operation's place in its job. Where no column is the operation, this one is.
    Position,
    Machine,
    Duration,
    Release,
    Start,
    End,
}

impl Role {
    fn is_a_time(self) -> bool {
        matches!(self, Self::Duration | Self::Release | Self::Start | Self::End)
    }
}

/// The first of each list is the role's own name.
const SYNONYMS: [(Role, &str); 8] = [
    (
        Role::Job,
        "job order workorder productionorder wo part product lot batch item auftrag ordre commande trabajo pedido 工件 零件 作业 订单",
    ),
    (
        Role::Operation,
        "operation op oper task activity process vorgang arbeitsgang opération tâche operación tarea 工序",
    ),
    (
        Role::Position,
        "position step sequence seq pos stage opseq operationsequence operationorder routingstep schritt étape",
    ),
    (
        Role::Machine,
        "machine resource workcenter workcentre workstation station equipment mach mch maschine arbeitsplatz ressource máquina maquina 机器 设备",
    ),
    (
        Role::Duration,
        "duration time processingtime processtime proctime processing pt dur runtime operationtime optime machinetime machiningtime machinehours length minutes mins min hours seconds dauer zeit bearbeitungszeit durée duree temps duración tiempo 加工时间 工时",
    ),
    (
        Role::Release,
        "release releasetime releasedate released releaseat ready readytime readyat jobrelease readydate arrival arrivaltime arrivaldate jobarrival earlieststart earlieststarttime earliest available availablefrom availableat notbefore freigabe",
    ),
    (Role::Start, "start starttime begin beginn"),
    (Role::End, "end endtime finish finishtime completion completiontime ende"),
];

/// Names that have their role only where nothing speaks against it: a stage is as often a group of
/// machines, and `Finish` a kind of work.
const WEAK: [&str; 2] = ["stage", "finish"];

/// Endings that leave any name's meaning as it is, the more telling first.
const SUFFIXES: [&str; 10] = ["", "id", "no", "nr", "number", "num", "index", "code", "name", "s"];
/// Those that suit only a time: `time h` is in hours, but `Machine H` is one of the machines.
const TIME_SUFFIXES: [&str; 8] =
    ["min", "minutes", "h", "hours", "inminutes", "sec", "seconds", "days"];

/// Beginnings that tell one choice of machine from another, each before any that it begins with.
const CHOICES: [&str; 8] =
    ["alternative", "alternate", "alt", "backup", "primary", "secondary", "first", "second"];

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

fn without_remark(name: &str) -> &str {
    name.split(['(', '[', '（']).next().unwrap_or(name)
}

/// Lower case, without a remark in brackets, and with letters and digits only.
pub fn folded(name: &str) -> String {
    without_remark(name)
        .chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

pub fn role_of(name: &str) -> Option<Role> {
    Some(ranked_role(name)?.0)
}

/// A name's role, and its rank among the names for that role: 0 is the role's own name.
pub fn ranked_role(name: &str) -> Option<(Role, usize)> {
    if name.len() > 80 {
        return None;
    }
    static STEMS: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
        let of_role = |&(role, names): &(Role, &'static str)| {
            names.split(' ').enumerate().map(move |(place, name)| (name, (role, place)))
        };
        SYNONYMS.iter().flat_map(of_role).collect()
    });
    // Apart from its stem, an `s` is no plural.
    let ends_in_a_letter =
        matches!(without_remark(name).trim_end().as_bytes(), [.., b' ' | b'_' | b'-', _]);
    let name = folded(name);
    SUFFIXES.iter().chain(&TIME_SUFFIXES).enumerate().find_map(|(suffix_rank, suffix)| {
        let &(role, place) = STEMS.get(name.strip_suffix(suffix)?)?;
        let is_unit = suffix_rank >= SUFFIXES.len() || *suffix == "s" && ends_in_a_letter;
        let rank = usize::from(place > 0) * (SUFFIXES.len() + TIME_SUFFIXES.len()) + suffix_rank;
        (!is_unit || role.is_a_time()).then_some((role, rank))
    })
}

pub fn is_weak(name: &str) -> bool {
    let name = folded(name);
    WEAK.iter().filter_map(|weak| name.strip_prefix(weak)).any(|rest| SUFFIXES.contains(&rest))
}

/// The role of a name such as `Machine 2` or `alt. time`, and what sets it apart: `2` or `alt`.
pub fn qualified_role(name: &str) -> Option<(Role, String)> {
    let name = folded(name);
    let prefix = CHOICES.into_iter().find(|prefix| name.starts_with(prefix)).unwrap_or("");
    let (stem, digits) = split_last_digits(&name[prefix.len()..]);
    // Three letters, so that `alternative machine` goes with `alt. time`.
    let qualifier = prefix[..prefix.len().min(3)].to_owned() + digits;
    Some((role_of(stem)?, qualifier)).filter(|found| !found.1.is_empty())
}

/// `Op` and `10` for `Op10`.
pub fn split_last_digits(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|last: char| last.is_ascii_digit()).len())
}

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
    const BEGINNINGS: &str =
        "due priorit weight cost price note comment remark descr total customer unnamed";
    const WHOLES: &str = "index row sum date max mean average week month year shift tool fixture \
        program operator level revision rev type category group status";
    // As in `Drawing No.`
    const LAST_WORDS: [&str; 5] = ["id", "no", "nr", "number", "code"];
    let last_word = without_remark(name)
        .rsplit(|mark: char| !mark.is_alphanumeric())
        .find(|word| !word.is_empty())
        .unwrap_or_default();
    let name = folded(name);
    BEGINNINGS.split(' ').any(|stem| name.starts_with(stem))
        || WHOLES.split(' ').any(|whole| whole == name)
        || LAST_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last_word))
}

fn could_be_a_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !is_number(text.trim_start_matches('\''))
}

/// A label for a CSV cell. One that a spreadsheet would run as a formula gets an apostrophe, which
/// [`label`] takes off again.
pub(crate) fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if could_be_a_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The label that a cell stands for.
pub fn label(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| could_be_a_formula(rest))
        .unwrap_or_else(|| without_zero_fraction(cell))
}
