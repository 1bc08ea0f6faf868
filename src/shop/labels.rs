//! The names that the input gave to jobs, operations and machines.

/// Stored only where the input had names: a million numbered operations cost nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels(Vec<Option<Box<str>>>);

impl Labels {
    pub fn set(&mut self, index: usize, label: &str) {
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = Some(label.into());
    }

    pub fn get(&self, index: usize) -> Option<&str> {
        self.0.get(index)?.as_deref()
    }

    pub fn get_or(&self, index: usize, number: usize) -> String {
        self.get(index).map_or_else(|| number.to_string(), str::to_owned)
    }
}
