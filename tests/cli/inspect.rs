//! The `inspect` command.

use serde_json::json;

use crate::support::Folder;

const SHOP: &str = "2 3\n2 1 1 4 1 2 1\n2 1 1 3 2 2 2 1 5\n";

#[test]
fn json_has_the_counts_the_flexibility_and_the_bounds() {
    let folder = Folder::with("shop.fjs", SHOP);
    let facts = folder.run("inspect shop.fjs --json").exits(0).json();
    let record = folder.run("shop.fjs --json --backend greedy").exits(0).json();
    for (name, value) in record["instance"].as_object().unwrap() {
        assert_eq!(&facts[name], value, "{name}");
    }
    assert_eq!(
        ["jobs", "machines", "operations", "options"].map(|name| &facts[name]),
        [2, 3, 4, 5]
    );
    assert_eq!(facts["flexibility"], 1.25);
    assert_eq!(facts["machine_dependent"], true);
    assert_eq!(facts["bounds"], json!({"longest_job": 5, "machine_load": 8, "average_load": 5}));
    assert_eq!(facts["lower_bound"], 8);
}

#[test]
fn text_says_how_the_file_was_read() {
    let folder = Folder::with("shop.txt", SHOP);
    let facts = folder.run("inspect shop.txt --json").exits(0).json();
    let text = folder.run("inspect shop.txt").exits(0).stdout;
    assert_eq!(facts["format"], "fjs");
    for fact in [&facts["hash"], &facts["format"], &facts["reasons"][0]] {
        assert!(text.contains(fact.as_str().unwrap()), "{fact}: {text}");
    }
}
