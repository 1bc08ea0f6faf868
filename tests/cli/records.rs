//! The run record's schema, which users' scripts and stored studies depend on.

use std::fs;

use serde_json::Value;

use crate::features::WORKSHOP;
use crate::support::{Folder, THREE_JOBS, repository};

/// Fields that depend on the machine, the moment or the release.
const VARYING: [&str; 4] = ["seconds", "peak_memory_bytes", "processor", "fjssp-compare"];

/// A later release may add fields, but changes none.
fn assert_extends(now: &Value, then: &Value, path: &str) {
    match then {
        Value::Object(fields) => {
            for (name, value) in fields {
                let Some(current) = now.get(name) else { panic!("{path}.{name} is gone") };
                if !VARYING.contains(&name.as_str()) {
                    assert_extends(current, value, &format!("{path}.{name}"));
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{path}");
            for (index, item) in items.iter().enumerate() {
                assert_extends(&now[index], item, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

#[test]
fn a_record_still_has_all_that_schema_1_had() {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    folder.write("workshop.json", WORKSHOP);
    for (fixture, shop) in
        [("record-1", "shop.fjs"), ("record-1-tardiness", "workshop.json --objective tardiness")]
    {
        let stored = fs::read(repository(&format!("tests/fixtures/{fixture}.json"))).unwrap();
        let record = folder.run(&format!("{shop} --json --backend greedy --start none")).exits(0);
        assert_extends(&record.json(), &serde_json::from_slice(&stored).unwrap(), fixture);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn peak_memory_is_the_workers_alone() {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    folder.run("generate --jobs 500 --machines 400 --output large.fjs").exits(0);
    let records = folder.run("shop.fjs large.fjs --json --backend greedy").exits(0).records();
    let alone = folder.run("shop.fjs --json --backend greedy").exits(0).json();
    let peak = |record: &Value| record["peak_memory_bytes"].as_u64().unwrap();
    assert!(peak(&records[0]) < peak(&alone) * 3 / 2);
    assert!(peak(&records[1]) > peak(&alone) * 3 / 2);
}
