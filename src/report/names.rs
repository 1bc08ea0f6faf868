//! The labels along a chart's axis or in its legend.

use std::collections::HashMap;

const LONGEST_NAME: usize = 32;

/// Labels in order, each with its position.
pub(super) struct Names<'a> {
    pub(super) list: Vec<&'a str>,
    pub(super) position: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub(super) fn by_first_appearance(labels: impl Iterator<Item = &'a str>) -> Self {
        let mut names = Self { list: Vec::new(), position: HashMap::new() };
        for label in labels {
            names.position.entry(label).or_insert_with(|| {
                names.list.push(label);
                names.list.len() - 1
            });
        }
        names
    }

    /// Alphabetical, with "Mill 2" before "Mill 10".
    pub(super) fn sorted(mut self) -> Self {
        self.list.sort_by_key(|&label| {
            let stem = label.trim_end_matches(|character: char| character.is_ascii_digit());
            (stem, label.len(), label)
        });
        Self::by_first_appearance(self.list.into_iter())
    }
}

pub(super) fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}
