//! libFuzzer on the reader that `READER` names, with its seeds written to `CORPUS`. See `fuzz/run`.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, panic};

use fjssp_compare::formats::fuzzing::Reader;

static READER: LazyLock<Reader> = LazyLock::new(|| {
    env::var("READER").ok().and_then(|name| Reader::named(&name)).expect("READER names a reader")
});

fn prepare() {
    // libFuzzer's hook aborts at any panic, even one that a reader catches and turns into an error.
    drop(panic::take_hook());
    let Some(corpus) = env::var_os("CORPUS").map(PathBuf::from) else { return };
    for (number, seed) in READER.seeds().iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("CORPUS is a folder");
    }
}

libfuzzer_sys::fuzz_target!(init: prepare(), |input: &[u8]| READER.try_input(input));
