//! What a record says of the software and the machine.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::sync::LazyLock;

pub(super) fn own_version() -> BTreeMap<String, String> {
    BTreeMap::from([(env!("CARGO_PKG_NAME").to_owned(), env!("CARGO_PKG_VERSION").to_owned())])
}

/// The processor's model where the system names it, and otherwise its architecture.
pub(super) fn processor() -> String {
    static MODEL: LazyLock<Option<String>> = LazyLock::new(|| {
        let lines = BufReader::new(File::open("/proc/cpuinfo").ok()?).lines();
        let line = lines.map_while(Result::ok).find(|line| line.starts_with("model name"))?;
        Some(line.split_once(':')?.1.trim().to_owned())
    });
    MODEL.as_deref().unwrap_or(std::env::consts::ARCH).to_owned()
}
