//! The `generate` command.

use serde_json::Value;

use crate::support::{Folder, THREE_JOBS};

fn generated(folder: &Folder, flags: &str) -> Value {
    folder.run(&format!("generate {flags} --output made.fjs")).exits(0);
    folder.run("inspect made.fjs --json").exits(0).json()
}

#[test]
fn each_type_is_generated_and_recognised() {
    let folder = Folder::new();
    for (kind, machines) in [("random", 8), ("parallel", 16), ("closed", 8), ("linked", 8)] {
        for dependent in ["", "--machine-dependent"] {
            let flags = format!("--jobs 10 --machines 8 --type {kind} --flex 2 {dependent}");
            let facts = generated(&folder, &flags);
            assert_eq!([&facts["machines"], &facts["options"]], [machines, 160]);
            assert_eq!(facts["flexibility_type"], kind);
            assert_eq!(facts["machine_dependent"], !dependent.is_empty());
        }
    }
}

#[test]
fn a_base_file_gives_what_its_recipe_gives() {
    let folder = Folder::new();
    folder.run("generate --jobs 5 --machines 4 --seed 3 --output base.fjs").exits(0);
    let hash = |flags: &str| {
        generated(&folder, &format!("{flags} --type random --flex 2 --machine-dependent"))["hash"]
            .take()
    };
    assert_eq!(hash("--base base.fjs --seed 3"), hash("--jobs 5 --machines 4 --seed 3"));
    assert_ne!(hash("--base base.fjs --seed 3"), hash("--base base.fjs --seed 4"));
}

#[test]
fn impossible_recipes_are_refused() {
    let folder = Folder::with("flexible.fjs", THREE_JOBS);
    for (flags, cause) in [
        ("--jobs 3", "--machines"),
        ("--jobs 0 --machines 3", "at least 1"),
        ("--jobs 4000000000 --machines 1000", "limit"),
        ("--jobs 3 --machines 3 --flex 2", "--type"),
        ("--jobs 3 --machines 3 --add-downtime 100", "from 1 to 50"),
        ("--jobs 3 --machines 3 --families 2", "--add-setups"),
        ("--jobs 3 --machines 3 --setups 50", "--add-setups"),
        ("--jobs 3 --machines 3 --add-due-dates", "cannot hold"),
        ("--jobs 1 --machines 3 --add-assembly", "too small"),
        ("--jobs 3 --machines 3 --type closed", "--flex"),
        ("--jobs 3 --machines 3 --type linked --flex 4", "there are 3"),
        ("--base flexible.fjs --jobs 3 --machines 3", "cannot be used with"),
        ("--base flexible.fjs --type linked --flex 2", "must be a job shop"),
    ] {
        folder.run(&format!("generate {flags} --output made.fjs")).is_refused(cause);
    }
    assert!(!folder.path("made.fjs").exists());
}

#[test]
fn features_can_be_added_at_once_or_one_at_a_time() {
    let folder = Folder::new();
    let shop = "--jobs 6 --machines 4 --type random --flex 2";
    let flags = ["assembly", "waits 20", "setups --families 3", "downtime", "due-dates 90"]
        .map(|flag| format!("--add-{flag}"));
    folder.run(&format!("generate {shop} {} --output all.json", flags.join(" "))).exits(0);
    folder.run(&format!("generate {shop} --output 0.json")).exits(0);
    for (step, flag) in flags.iter().enumerate() {
        folder.run(&format!("generate --base {step}.json {flag} -o {}.json", step + 1)).exits(0);
    }
    let [all, stepwise] = ["all.json", "5.json"]
        .map(|name| serde_json::from_str::<Value>(&folder.read(name)).unwrap());
    for part in ["jobs", "setups", "downtime"] {
        assert!(all[part].is_array() && all[part] == stepwise[part], "{part}");
    }
    folder.run("generate --base all.json --add-waits -o more.json").is_refused("already has waits");
}
