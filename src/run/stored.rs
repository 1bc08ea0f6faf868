//! Records from the files that users keep them in.

use std::path::Path;
use std::{fs, io};

use serde::Deserialize;

use super::{Record, SCHEMA};

/// What can still be read of a file from a later release.
#[derive(Deserialize)]
pub(crate) struct Version {
    pub schema: u32,
}

/// Reads what `--json` printed, or one of the files in a study's `runs`.
pub(crate) fn read_records(path: impl AsRef<Path>) -> io::Result<Vec<Record>> {
    let path = path.as_ref();
    let named = |kind, cause| io::Error::new(kind, format!("{}: {cause}", path.display()));
    let bytes = fs::read(path).map_err(|error| named(error.kind(), error.to_string()))?;
    let values = || serde_json::Deserializer::from_slice(&bytes);
    let mut versions = values().into_iter::<Version>().map_while(Result::ok);
    let records = match versions.find(|version| version.schema > SCHEMA) {
        Some(later) => Err(format!("it has schema {}, from a later release", later.schema)),
        None => (values().into_iter().collect::<Result<_, _>>())
            .map_err(|error| format!("not a run record: {error}")),
    };
    records.map_err(|cause| named(io::ErrorKind::InvalidData, cause))
}
