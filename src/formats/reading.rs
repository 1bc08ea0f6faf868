//! What reading a file gives.

use super::fault::quoted;
use super::message::{Message, Spelling, as_field};
use super::options::{Format, ReadOptions};
use crate::shop::Instance;

/// An instance, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// It is named after its file.
    pub instance: Instance,
    /// The format that was detected or given.
    pub format: Format,
    /// What was concluded from the content, a sentence each.
    pub reasons: Vec<String>,
    /// What was left out or guessed. Show these to the user.
    pub warnings: Vec<String>,
    /// For a table, the options that read it this way with nothing inferred: its header's row, its
    /// columns' roles, its machines' columns if it is wide, and the columns left out.
    pub schema: Option<ReadOptions>,
    /// The warnings, and what the options left out, each saying that a result may not hold for the
    /// real shop. Keep these with a result.
    pub caveats: Vec<String>,
    notes: Notes,
}

/// The reasons and warnings, before their options are spelled.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub reasons: Vec<Message>,
    pub warnings: Vec<Message>,
    pub ignored: Vec<String>,
}

impl Reading {
    pub(super) fn new(
        instance: Instance,
        format: Format,
        schema: Option<ReadOptions>,
        notes: Notes,
    ) -> Self {
        let (reasons, warnings, caveats) = Default::default();
        Self { instance, format, reasons, warnings, schema, caveats, notes }.spelled(as_field)
    }

    pub(crate) fn spelled(self, spelling: Spelling) -> Self {
        let spell = |notes: &[Message]| notes.iter().map(|note| note.spelled(spelling)).collect();
        let warnings: Vec<String> = spell(&self.notes.warnings);
        let ignored = self
            .notes
            .ignored
            .iter()
            .map(|name| format!("{} is ignored, as was asked", quoted(name)));
        let caveat = |note| format!("The result may not hold for the real shop: {note}");
        let caveats = warnings.iter().cloned().chain(ignored).map(caveat).collect();
        Self { reasons: spell(&self.notes.reasons), warnings, caveats, ..self }
    }
}
