//! `convert`, and the reading of published files.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Ended, Folder, THREE_JOBS, data, repository};

fn hash(folder: &Folder, file: &str) -> serde_json::Value {
    folder.run(&format!("inspect --json {file}")).exits(0).json()["hash"].clone()
}

#[test]
fn every_format_reads_back_with_the_same_hash() {
    let folder = Folder::with("shop.fjs", fs::read(repository("instances/demo.fjs")).unwrap());
    for file in ["a.fjs", "a.json", "a.csv", "a.dat", "a.dzn"] {
        folder.run(&format!("convert shop.fjs --output {file}")).exits(0);
        assert_eq!(hash(&folder, file), hash(&folder, "shop.fjs"), "{file}");
    }
    let mode = |file| fs::metadata(folder.path(file)).unwrap().permissions().mode();
    assert_eq!(mode("a.fjs"), mode("shop.fjs"));
}

#[test]
fn what_a_format_cannot_hold_is_an_error_and_leaves_no_file() {
    let folder = Folder::with("shop.csv", fs::read(repository("instances/workshop.csv")).unwrap());
    folder.run("convert shop.csv --output a.fjs").is_refused("release");
    folder.run("convert shop.csv --output a.txt").is_refused("extension");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    assert!(
        folder
            .run("convert shop.csv --ignore release --output a.fjs")
            .exits(0)
            .stderr
            .contains("no names")
    );
}

#[test]
fn an_input_is_never_overwritten_even_through_a_link() {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    std::os::unix::fs::symlink("shop.fjs", folder.path("link.fjs")).unwrap();
    for output in ["shop.fjs", "./shop.fjs", "link.fjs"] {
        folder.run(&format!("convert shop.fjs --output {output}")).is_refused("is an input");
    }
    assert_eq!(folder.read("shop.fjs"), THREE_JOBS);
}

#[test]
fn formulas_stay_text_in_a_schedule_that_still_verifies() {
    let folder = Folder::with("shop.csv", "job,operation,machine,duration\n=1+1,@x,-M,5\n");
    folder.run("shop.csv --backend greedy --schedule plan.csv").exits(0);
    assert_eq!(folder.read("plan.csv"), "job,operation,machine,start,end\n'=1+1,'@x,'-M,0,5\n");
    folder.run("verify shop.csv plan.csv").exits(0);
}

#[test]
fn stored_instances_and_schedules_of_version_1_still_open() {
    let folder = Folder::new();
    for (instance, schedule) in
        [("instance-1.json", "schedule-1.json"), ("instance-1.json", "schedule-1.csv")]
    {
        let fixture = |name| repository("tests/fixtures").join(name);
        let ended =
            Ended::of(folder.command("verify").arg(fixture(instance)).arg(fixture(schedule)));
        assert_eq!(ended.exits(0).stdout, "valid: makespan 7\n");
    }
}

#[test]
fn a_format_without_a_feature_names_it_and_the_flag_that_drops_it() {
    let stored = fs::read(repository("tests/fixtures/instance-2.json")).unwrap();
    let folder = Folder::with("shop.json", stored);
    folder.run("convert shop.json -o a.csv").is_refused("--ignore setups --ignore downtime");
    folder.run("convert shop.json -o a.csv --ignore setups --ignore downtime").exits(0);
    let plain = "--ignore setups --ignore downtime --ignore precedences --ignore waits";
    folder.run(&format!("convert shop.json -o a.fjs {plain}")).is_refused("--ignore due");
    // A table's due dates may be mere remarks.
    let ended = folder.run(&format!("convert a.csv -o a.fjs {plain}")).exits(0);
    assert!(ended.stderr.contains("due dates are left out"), "{ended:?}");
    folder.write("stops.csv", "machine,start,end\n1,0,4\n");
    folder.run("convert a.fjs --downtime stops.csv -o stops.csv").is_refused("is an input");
}

#[test]
fn the_example_workbook_gives_a_schedule_with_dates_that_verifies() {
    let folder = Folder::with("a.xlsx", fs::read(repository("instances/joinery.xlsx")).unwrap());
    let flags = "--plan-start 2026-03-02T07:00 --time-unit minutes --objective tardiness --strict";
    folder.run("inspect a.xlsx").is_refused("--plan-start");
    for plan in ["plan.csv", "plan.json"] {
        folder.run(&format!("solve a.xlsx {flags} --backend greedy --schedule {plan}")).exits(0);
        folder.run(&format!("verify a.xlsx {plan} {flags}")).exits(0);
    }
    let table = folder.read("plan.csv");
    assert!(table.starts_with("job,operation,machine,start,end,start_date,end_date\n"));
    let rows: Vec<serde_json::Value> = serde_json::from_str(&folder.read("plan.json")).unwrap();
    assert_eq!(rows.len(), 18);
    for (row, end) in rows.iter().flat_map(|row| [(row, "start"), (row, "end")]) {
        let minute = 7 * 60 + row[end].as_u64().unwrap();
        let (day, hour) = (2 + minute / 1440, minute / 60 % 24);
        let date = format!("2026-03-{day:02} {hour:02}:{:02}:00", minute % 60);
        assert!(row[format!("{end}_date")] == date && table.contains(&date), "{row}");
    }
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn every_published_file_gets_its_expected_reaction() {
    let inspect = |path| Ended::of(Folder::new().command("inspect --json").arg(path));
    let rows = |file: &str| {
        csv::Reader::from_path(data(file))
            .unwrap()
            .into_records()
            .map(Result::unwrap)
            .collect::<Vec<_>>()
    };
    let (index, known) = (rows("wild/index.csv"), rows("instances/best-known.csv"));
    assert_eq!(index.len(), 20);
    let mut twins = 0;
    for row in index {
        let ended = inspect(data("wild").join(&row[0]));
        if ended.code == Some(2) {
            assert!(row[1].contains("refuse") && ended.stderr.contains(&row[0]), "{ended:?}");
            continue;
        }
        // The index is from before setups were read. They must not be left out.
        let has_setups = row[0].contains("setup-trailer");
        assert!(
            has_setups
                || row[1].contains("read")
                || &row[1] == "warn-or-refuse" && ended.stderr.contains("warning"),
            "{row:?}"
        );
        let facts = ended.exits(0).json();
        assert_eq!(
            ["jobs", "machines", "operations", "options"].map(|count| facts[count].to_string()),
            [&row[2], &row[3], &row[4], &row[5]]
        );
        if let Some(twin) = known.iter().find(|known| known[0] == row[6]) {
            twins += 1;
            let plain = inspect(data("instances").join(&twin[1])).json();
            assert_eq!(facts["hash"] == plain["hash"], !has_setups, "{row:?}");
        }
    }
    assert!(twins >= 10, "{twins}");
}
