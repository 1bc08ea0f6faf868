//! Published bounds, by instance name: a CSV table, or FJSPLib's `bks.json`.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::formats::{read_columns, read_text};
use crate::shop::Time;

#[derive(Clone, Deserialize)]
pub struct Known {
    instance: String,
    pub lower_bound: Option<Time>,
    pub upper_bound: Option<Time>,
}

pub(crate) struct BestKnown(HashMap<String, Known>);

impl BestKnown {
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let all: Vec<Known> = if text.trim_start().starts_with('[') {
            serde_json::from_str(&text).with_context(|| path.display().to_string())?
        } else {
            let known = |(line, [instance, lower, upper]): (usize, [String; 3])| {
                let bound = |cell: &str| {
                    (!cell.is_empty()).then(|| cell.parse()).transpose().with_context(|| {
                        format!("{}: line {line}: `{cell}` is not a whole number", path.display())
                    })
                };
                Ok(Known { instance, lower_bound: bound(&lower)?, upper_bound: bound(&upper)? })
            };
            read_columns(path, ["instance", "lower_bound", "upper_bound"])?
                .into_iter()
                .map(known)
                .collect::<Result<_>>()?
        };
        Ok(Self(all.into_iter().map(|known| (known.instance.to_lowercase(), known)).collect()))
    }

    pub(super) fn of(&self, instance: &str) -> Option<&Known> {
        self.0.get(&instance.to_lowercase())
    }
}
