//! The `inspect` command.

use std::process::Command;

use serde_json::json;

use crate::support::{Ended, Folder, data};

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

#[test]
fn a_refusal_names_the_flag_and_in_a_study_the_key() {
    let folder = Folder::with("plan.toml", "instances = [\"shop\"]\nbackends = [\"greedy\"]\n");
    for (text, flag, key) in [
        ("1 1\n0 0.5\n", "; --time-scale 10 multiplies", "time_scale = 10"),
        ("1 3\n1 1 2 3\n", "with --input-format\n", "format"),
        ("1 2 1\n1 1 1 3\n0 3\n", "--ignore trailer (read", r#"ignore = ["trailer"]"#),
        ("job,op,M1,Qty\nA,1,4,2\n", "; --ignore Qty solves", r#"ignore = ["Qty"]"#),
        ("instance a\n1 1\n0 5\ninstance b\n1 1\n0 6\n", "with --instance among", "instance"),
        (
            "job,op,M1,M2\nA,1,4,0\n",
            "with --zero-means cannot-run or no-time\n",
            r#"zero_means = "cannot-run" or "no-time""#,
        ),
        (
            "job;op;M1\nA;1;1,200\n",
            "with --decimal-mark point or comma\n",
            r#"decimal_mark = "point" or "comma""#,
        ),
    ] {
        folder.write("shop", text);
        folder.run("inspect shop").is_refused(flag);
        folder.run("study plan.toml --out out").is_refused(&format!("`[input] {key}`"));
    }
}

#[test]
fn notes_name_flags_and_leave_the_files_own_words_alone() {
    let folder = Folder::with("shop", "job,op,machine,time,ReadOptions::ignore\nA,1,4,6,2\n");
    let ended = folder.run("inspect shop --json --input-format csv").exits(0);
    let warning = "the column `ReadOptions::ignore` is not used, so the result ignores it; \
        --ignore ReadOptions::ignore accepts that";
    assert_eq!(ended.json()["reasons"][0], "--input-format says csv");
    assert_eq!(ended.json()["warnings"], json!([warning]));
    assert!(ended.stderr.contains(warning), "{ended:?}");
}

/// Runs a line as a user would paste it.
fn in_shell(folder: &Folder, line: &str) -> Ended {
    Command::new("sh").args(["-c", line]).current_dir(folder.path("")).output().unwrap().into()
}

#[test]
fn a_refusal_ends_with_a_command_line_that_works() {
    for table in [
        "İş,Operasyon,Makine,Süre\nA,1,Saw,4\n",
        "job,op,\"Saw, big\",Mill,$(touch hit) 'dry' time\nA,1,4,,2\nA,2,,0.25,\n",
        "job,op,machine,time,-setup,Qty\nA,1,Saw,0.125,3,2\n",
    ] {
        let folder = Folder::with("my shop", table);
        let refused =
            Ended::of(folder.command("inspect --time-scale 10 --").arg("my shop")).exits(2);
        in_shell(&folder, refused.stderr.lines().last().unwrap()).exits(0);
        assert!(!folder.path("hit").exists());
    }
}

#[test]
fn the_schemas_flags_read_the_table_strictly() {
    let folder =
        Folder::with("shop", "Week 3\nOrder No,Step,Saw,Band saw,Tool\nA,1,4,,7\nA,2,,5,7\n");
    let ended = folder.run("inspect shop --json").exits(0);
    let (facts, program) = (ended.json(), env!("CARGO_BIN_EXE_fjssp-compare"));
    assert!(ended.stderr.contains("`Saw`, `Band saw`"));
    let flags = facts["schema"]["flags"].as_str().unwrap();
    assert_eq!(
        facts["schema"],
        json!({"header_row": 2, "shape": "wide", "columns": {"job": "Order No", "sequence": "Step"},
            "machine_columns": ["Saw", "Band saw"], "unused": ["Tool"], "flags": flags})
    );
    assert!(folder.run("inspect shop").exits(0).stdout.contains(flags));
    folder.run("inspect shop --strict").is_refused("--strict");
    let strict =
        in_shell(&folder, &format!("'{program}' inspect shop --json --strict {flags}")).exits(0);
    assert_eq!((&strict.json()["hash"], strict.stderr.as_str()), (&facts["hash"], ""));
    folder.run("inspect shop --column colour=Tool").is_refused("ROLE=NAME");
}

#[test]
fn what_was_ignored_stays_with_the_result() {
    let folder = Folder::with("shop.csv", "Ref,op,machine,time,<i>worker\nA,1,Saw,4,Ann\n");
    let record = folder
        .run("shop.csv --column job=ref --backend greedy --json --report page.html")
        .exits(0)
        .json();
    assert!(record["caveats"][0].as_str().unwrap().contains("real shop: the column `<i>worker`"));
    let plan = "instances = [\"shop.csv\"]\nbackends = [\"greedy\"]\n[input]\ncolumns = { job = \"Ref\" }\n";
    folder.write("plan.toml", plan);
    folder.run("study plan.toml --out out").exits(0);
    std::fs::remove_dir_all(folder.path("out/runs")).unwrap();
    folder.run("report out").exits(0);
    for page in ["page.html", "out/report.html"].map(|name| folder.read(name)) {
        assert!(
            page.contains("may not hold for the real shop") && page.contains("&lt;i&gt;worker")
        );
    }
    folder.write("plan.toml", format!("{plan}strict = true\n"));
    folder.run("study plan.toml --out strict").is_refused("`[input] strict`");
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn every_known_misread_gets_its_expected_reaction() {
    let mut index = csv::Reader::from_path(data("misreads/index.csv")).unwrap();
    let rows: Vec<_> = index.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 19);
    for row in rows {
        let (folder, expected) = (Folder::new(), &row[3]);
        let call = format!("--backend cp --json {}", &row[1]);
        let mut ended = Ended::of(folder.command(&call).arg(data("misreads").join(&row[0])));
        if expected.starts_with("refused") {
            ended.is_refused(if expected.contains("100") {
                "; --time-scale 100 "
            } else {
                "tells them apart"
            });
            continue;
        }
        if ended.code == Some(2) && expected.contains("refused") {
            ended = in_shell(
                &folder,
                ended.stderr.lines().find(|line| line.starts_with("  ")).unwrap(),
            );
        }
        let record = ended.exits(0).json();
        let counts = ["jobs", "machines", "operations", "options"]
            .map(|count| record["instance"][count].to_string());
        assert_eq!(counts, [&row[4], &row[5], &row[6], &row[7]], "{row:?}");
        assert!(
            row[8].is_empty() || record["makespan"] == row[8].parse::<i64>().unwrap(),
            "{row:?}"
        );
        assert!(!expected.contains("warning") || record["caveats"].is_array(), "{row:?}");
    }
}
