//! What the names of columns and fields mean, and how labels stay text in a spreadsheet.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

use super::number::{is_number, without_zero_fraction};
use super::options::Role;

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
        Role::Sequence,
        "position step sequence seq pos stage opseq operationsequence operationorder routingstep oporder rank reihenfolge schritt étape",
    ),
    (
        Role::Machine,
        "machine resource workcenter workcentre workstation station equipment eligible eligiblemachine allowedmachine possiblemachine candidatemachine machineoption mach mch maschine arbeitsplatz ressource máquina maquina 机器 设备",
    ),
    (
        Role::Duration,
        "duration time processingtime processtime proctime processing pt dur runtime operationtime optime machinetime machiningtime machinehours cycletime stdtime standardtime length minutes mins min hours seconds dauer zeit bearbeitungszeit durée duree temps duración tiempo 加工时间 工时",
    ),
    (
        Role::Release,
        "release releasetime releasedate released releaseat ready readytime readyat jobrelease readydate arrival arrivaltime arrivaldate jobarrival earlieststart earlieststarttime earliest available availablefrom availableat notbefore freigabe",
    ),
    (Role::Start, "start starttime begin beginn"),
    (Role::End, "end endtime finish finishtime completion completiontime ende"),
];

/// Names that yield to any other for their role: a stage is as often a group of machines, `Finish` a
/// kind of work, a length a size, and a machine's time only a part of the operation's.
const WEAK: &str =
    "stage finish length machinetime machiningtime machinehours cycletime stdtime standardtime";

/// Endings that leave any name's meaning as it is, the more telling first.
const SUFFIXES: [&str; 11] =
    ["", "id", "no", "nr", "number", "num", "index", "idx", "code", "name", "s"];
/// Those that suit only a time: `time h` is in hours, but `Machine H` is one of the machines.
const TIME_SUFFIXES: [&str; 13] = [
    "min",
    "mins",
    "minutes",
    "inminutes",
    "h",
    "hrs",
    "hours",
    "inhours",
    "sec",
    "secs",
    "seconds",
    "inseconds",
    "days",
];

/// Beginnings that tell one choice of machine from another, each before any that it begins with.
const CHOICES: [&str; 8] =
    ["alternative", "alternate", "alt", "backup", "primary", "secondary", "first", "second"];

/// Its runs of letters and digits.
pub fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.split(|mark: char| !mark.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Words that end compounds, as in `duedate` or `Bestellmenge`; each before any that it ends with.
const HEADS: [&str; 10] =
    ["rüstzeit", "zeit", "time", "times", "minutes", "date", "menge", "qty", "weight", "cost"];

/// Its words in lower case, without a remark in brackets. `dueDate2` has three, and each Chinese
/// character is one.
pub fn plain_words(name: &str) -> Vec<String> {
    let is_joined = |&before: &char, &after: &char| {
        let is_ideograph = |character| ('\u{4e00}'..='\u{9fff}').contains(&character);
        before.is_numeric() == after.is_numeric()
            && !(before.is_lowercase() && after.is_uppercase()
                || is_ideograph(before)
                || is_ideograph(after))
    };
    let split = |word: &str| {
        let letters: Vec<_> = word.chars().take(80).collect();
        let lower = |part: &[char]| part.iter().collect::<String>().to_lowercase();
        letters.chunk_by(is_joined).map(lower).collect::<Vec<_>>()
    };
    let split_head = |word: String| {
        let head = HEADS.into_iter().find(|head| word.ends_with(head)).unwrap_or_default();
        [word[..word.len() - head.len()].to_owned(), head.to_owned()]
    };
    let all = words(without_remark(name)).flat_map(split).flat_map(split_head);
    all.filter(|word| !word.is_empty()).take(20).collect()
}

/// Whether a name that the user gave is the file's, but for case, punctuation and a remark that one lacks.
pub fn is_same_name(given: &str, name: &str) -> bool {
    let remark =
        |name: &str| words(&name[without_remark(name).len()..]).collect::<String>().to_lowercase();
    let remarks_agree =
        || [given, name].map(remark).contains(&String::new()) || remark(given) == remark(name);
    given == name || !folded(name).is_empty() && folded(given) == folded(name) && remarks_agree()
}

pub fn without_remark(name: &str) -> &str {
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
    /// Each name's role and tier: 0 for the role's own, 2 for a weak one.
    static STEMS: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
        let of_role = |&(role, names): &(Role, &'static str)| {
            let tier = |place: usize, name| place.min(1) + usize::from(is_weak(name));
            names.split(' ').enumerate().map(move |(place, name)| (name, (role, tier(place, name))))
        };
        SYNONYMS.iter().flat_map(of_role).collect()
    });
    // Apart from its stem, an `s` is no plural.
    let ends_in_a_letter = !split_last_letter(name).1.is_empty();
    let name = folded(name);
    SUFFIXES.iter().chain(&TIME_SUFFIXES).enumerate().find_map(|(suffix_rank, suffix)| {
        let &(role, tier) = STEMS.get(name.strip_suffix(suffix)?)?;
        let is_unit = suffix_rank >= SUFFIXES.len() || *suffix == "s" && ends_in_a_letter;
        let rank = tier * (SUFFIXES.len() + TIME_SUFFIXES.len()) + suffix_rank;
        (!is_unit || role.is_a_time()).then_some((role, rank))
    })
}

/// The roles of features, and the names' ranks. They are apart from the others, since they do not
/// show that a row is a header.
pub fn feature_role(name: &str) -> Option<(Role, usize)> {
    const NAMES: [(Role, &str); 5] = [
        (
            Role::After,
            "after predecessor pred dependson dependency dependencies prerequisite vorgänger",
        ),
        (Role::Delay, "delay delayafter waitafter"),
        (Role::Family, "family setupfamily setupgroup setupclass rüstgruppe"),
        (Role::Due, "due duedate duetime dueat dueby deliverydate liefertermin"),
        (Role::Weight, "weight"),
    ];
    let is_mass =
        words(name).any(|word| ["kg", "g", "t", "lb", "lbs"].contains(&&*word.to_lowercase()));
    let name = folded(name);
    NAMES.into_iter().filter(|entry| entry.0 != Role::Weight || !is_mass).find_map(
        |(role, names)| {
            let is_ending = |rest: &str| {
                ["", "s"].contains(&rest)
                    || matches!(role, Role::Delay | Role::Due) && TIME_SUFFIXES.contains(&rest)
            };
            Some((
                role,
                names.split(' ').position(|stem| name.strip_prefix(stem).is_some_and(is_ending))?,
            ))
        },
    )
}

pub fn is_weak(name: &str) -> bool {
    let name = folded(name);
    WEAK.split(' ').filter_map(|weak| name.strip_prefix(weak)).any(|rest| SUFFIXES.contains(&rest))
}

/// The role of a name such as `Machine 2 time`, `time B` or `alt. time`, and what sets it apart.
pub fn qualified_role(name: &str) -> Option<(Role, String)> {
    let (name, letter) = split_last_letter(name);
    let name = folded(name);
    let prefix = CHOICES.into_iter().find(|prefix| name.starts_with(prefix)).unwrap_or("");
    let (digits, stem): (String, String) =
        name[prefix.len()..].chars().partition(char::is_ascii_digit);
    // Three letters, so that `alternative machine` goes with `alt. time`.
    let qualifier = prefix[..prefix.len().min(3)].to_owned() + &digits;
    // Beside another qualifier, the letter is a unit.
    let qualifier = if qualifier.is_empty() { letter.to_lowercase() } else { qualifier };
    Some((role_of(&stem)?, qualifier)).filter(|found| !found.1.is_empty())
}

/// `time ` and `B` for `time B (min)`. The letter is empty unless it stands apart.
fn split_last_letter(name: &str) -> (&str, &str) {
    let name = without_remark(name).trim_end();
    let stands_apart =
        matches!(name.as_bytes(), [.., b' ' | b'_' | b'-', last] if last.is_ascii_alphabetic());
    name.split_at(name.len() - usize::from(stands_apart))
}

/// `Op` and `10` for `Op10`.
pub fn split_last_digits(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|last: char| last.is_ascii_digit()).len())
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
