//! `study`: what is run, what is kept, and what survives.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{Ended, Folder, THREE_JOBS, repository, signal, wait_until};

/// Two bases, each in 2 x (1 + 2) variants, and two backends: 24 runs, which repeat exactly.
pub const PLAN: &str = r#"
backends = ["cp", "greedy"]
work_limit = 20
[generate]
jobs = 4
machines = 4
count = 2
[flexibility]
types = ["closed", "parallel"]
factors = [1, 2]
"#;

/// Logs each call, fails on seed 2, and hangs on seed 3 while the file `block` exists.
const MOCK: &str = r#"
echo '{"ready":{}}'; read -r task; echo call >>calls
case $task in
*'"seed":2,'*) exit 3 ;;
*'"seed":3,'*) [ ! -e block ] || { echo $$ >hanging.tmp; mv hanging.tmp hanging; sleep 600; } ;;
esac
echo '{"done":{}}'
"#;

/// Each stored run's file and its contents.
fn stored(folder: &Folder, out: &str) -> BTreeMap<String, String> {
    let names = fs::read_dir(folder.path(out).join("runs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names
        .filter(|name| name.ends_with(".json"))
        .map(|name| (name.clone(), folder.read(&format!("{out}/runs/{name}"))))
        .collect()
}

/// The columns of `results.csv` that do not depend on the clock.
pub fn results(folder: &Folder, out: &str) -> Vec<Vec<String>> {
    let rows = csv::Reader::from_path(folder.path(out).join("results.csv")).unwrap().into_records();
    rows.map(|row| row.unwrap().iter().take(8).map(str::to_owned).collect()).collect()
}

fn with_mock(seeds: &str) -> Folder {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    folder.write("mock.sh", MOCK);
    folder.write("plan.toml", format!("instances = ['*.fjs']\nbackends = ['external:mock']\ntime_limit = 600\nseeds = {seeds}\n[external]\nmock = 'sh mock.sh'\n"));
    folder
}

#[test]
fn a_study_states_its_runs_makes_them_once_and_reports() {
    let folder = Folder::with("plan.toml", PLAN.replace("work_limit = 20", "time_limit = 9"));
    let stated = folder.run("study plan.toml --out out --dry-run").exits(0).stdout;
    assert_eq!(
        stated,
        "24 runs on 12 instances: 0 stored, 24 to run. At most 4 min, with 1 at a time.\n"
    );
    assert!(!folder.path("out").exists());
    folder.run("study plan.toml --out out --jobs 2").exits(0);
    let first = stored(&folder, "out");
    assert_eq!((first.len(), results(&folder, "out").len()), (24, 24));
    assert!(
        folder
            .read("out/results.csv")
            .starts_with("instance,backend,variant,seed,status,makespan,lower_bound,gap,seconds,")
    );
    assert!(
        folder.run("study plan.toml --out out").exits(0).stdout.contains("24 stored, 0 to run")
    );
    assert_eq!(stored(&folder, "out"), first);

    let page = folder.read("out/report.html");
    fs::remove_file(folder.path("out/report.html")).unwrap();
    folder.run("report out").exits(0);
    assert_eq!(folder.read("out/report.html"), page);
}

#[test]
fn a_changed_plan_reuses_just_the_runs_that_match() {
    let folder = Folder::with("plan.toml", PLAN);
    folder.run("study plan.toml --out out").exits(0);
    for (old, new, expected) in [
        ("count = 2", "count = 3", "24 stored, 12 to run"),
        ("\"greedy\"", "\"tabu\"", "12 stored, 12 to run"),
        ("work_limit = 20", "work_limit = 21", "0 stored, 24 to run"),
        (
            "work_limit = 20",
            "work_limit = 20\nseeds = [1, 2]\ntitle = 'New'",
            "24 stored, 24 to run",
        ),
        ("[1, 2]", "[2]", "16 stored, 0 to run"),
    ] {
        folder.write("plan.toml", PLAN.replace(old, new));
        assert!(
            folder.run("study plan.toml --out out --dry-run").exits(0).stdout.contains(expected),
            "{new}"
        );
    }
    folder.run("study plan.toml --out out").exits(0);
    assert_eq!((stored(&folder, "out").len(), results(&folder, "out").len()), (24, 16));
}

/// Returns how many tables the report in `out` has.
fn assert_rebuilt_without_the_records(folder: &Folder) -> usize {
    fs::create_dir(folder.path("kept")).unwrap();
    for file in ["study.json", "results.csv"] {
        folder.write(&format!("kept/{file}"), folder.read(&format!("out/{file}")));
    }
    folder.run("report kept").exits(0);
    let parts: Vec<String> = serde_json::from_str(&folder.read("out/.parts")).unwrap();
    let tables: Vec<_> = parts.iter().filter(|part| !part.ends_with(".svg")).collect();
    for table in &tables {
        assert_eq!(
            folder.read(&format!("kept/{table}")),
            folder.read(&format!("out/{table}")),
            "{table}"
        );
    }
    tables.len()
}

#[test]
fn a_plan_varies_features_on_the_same_bases() {
    let folder = Folder::with(
        "plan.toml",
        PLAN.replace("[1, 2]", "[2]").replace("\"cp\"", "\"external:old\""),
    );
    folder.write("old.sh", r#"echo '{"ready":{}}'; read -r task; echo '{"done":{}}'"#);
    folder.write(
        "plan.toml",
        folder.read("plan.toml") + "machine_dependent = [true]\n[external]\nold = 'sh old.sh'\n",
    );
    folder.run("study plan.toml --out out").exits(0);
    assert!(folder.read("out/study.json").starts_with(r#"{"schema":1,"#));

    folder.write("plan.toml", folder.read("plan.toml") + "[features]\n");
    let said = folder.run("study plan.toml --out out --jobs 2").exits(0).stdout;
    assert!(said.contains("8 stored, 48 to run") && said.contains("; 24 unsupported."), "{said}");
    assert!(folder.read("out/study.json").starts_with(r#"{"schema":2,"#));
    assert!(
        folder
            .read("out/features.csv")
            .contains("\n4x4 with tardiness,4x4,greedy,control,0,4,0,,0,4,0,,")
    );
    let chart = folder.read("out/charts/gantt.svg");
    for part in [": tardiness ", "<title>setup: ", "<title>stop: ", "Due dates."] {
        assert!(chart.contains(part), "{part}");
    }
    assert!(assert_rebuilt_without_the_records(&folder) > 20);
}

#[test]
fn a_plan_sets_the_objective_and_finds_its_files_beside_it() {
    let folder = Folder::new();
    fs::create_dir(folder.path("plans")).unwrap();
    folder.write("plans/shop.csv", "job,operation,machine,duration,due,weight\nA,1,Saw,5,4,3\n");
    folder.write("plans/setups.csv", "machine,from,to,duration\nSaw,,A,1\n");
    folder.write("plans/stops.csv", "machine,start,end\nSaw,3,7\n");
    let plan = "instances = ['shop.csv']\nbackends = ['greedy']\nobjective = 'tardiness'\n";
    folder.write(
        "plans/plan.toml",
        format!("{plan}[input]\nsetups = 'setups.csv'\ndowntime = 'stops.csv'\n"),
    );
    folder.run("study plans/plan.toml --out out").exits(0);
    assert!(folder.read("out/results.csv").contains(",setups+downtime+tardiness,tardiness,24,24,"));
    assert!(folder.read("out/charts/gantt.svg").contains(">due 4, 8 late, weight 3<"));
}

#[test]
fn the_table_of_results_and_the_manifest_rebuild_every_table() {
    let plan = PLAN
        .replace("count = 2", "count = 2\nmax_durations = [9, 99]")
        .replace("\"greedy\"", "\"greedy\", \"cp+max\"");
    let folder = Folder::with("plan.toml", plan + "surcharges = [20, 100]\n");
    folder.run("study plan.toml --out out --jobs 2").exits(0);
    assert!(
        folder.read("out/comparison.csv").contains("\n4x4 durations 1-9 surcharge 20%,cp,cp+max,")
    );
    assert!(assert_rebuilt_without_the_records(&folder) > 20);

    folder.write(
        "kept/results.csv",
        folder.read("out/results.csv").replacen(",1,optimal,", ",one,optimal,", 1),
    );
    folder.run("report kept").is_refused("line 2: `seed`");

    let only_copy = folder.read("kept/results.csv");
    folder.run("study plan.toml --out kept --shard 1/50").exits(0);
    assert_eq!(folder.read("kept/earlier/results.csv"), only_copy);
}

#[test]
fn a_base_keeps_its_own_draw_whatever_bases_join_it() {
    let plan = PLAN.replace("\"closed\", \"parallel\"", "\"random\"") + "draw_per_base = true\n";
    let folder = Folder::with("plan.toml", plan.replace("count = 2", "seed = 2"));
    folder.run("study plan.toml --out out").exits(0);
    folder.write("plan.toml", &plan);
    assert!(folder.run("study plan.toml --out out").exits(0).stdout.contains("8 stored, 8 to run"));

    let manifest: serde_json::Value = serde_json::from_str(&folder.read("out/study.json")).unwrap();
    let [first, last] = [3, 7].map(|place| &manifest["cases"][place]);
    assert_ne!(first["draw"], last["draw"]);
    folder.run("generate --jobs 4 --machines 4 --seed 2 -o base.fjs").exits(0);
    let flags = format!("--type random --flex 2 --machine-dependent --seed {}", last["draw"]);
    folder.run(&format!("generate --base base.fjs {flags} -o again.fjs")).exits(0);
    assert!(
        folder.run("inspect again.fjs").exits(0).stdout.contains(last["hash"].as_str().unwrap())
    );
}

#[test]
fn two_shards_in_one_folder_give_the_runs_of_one_process() {
    let folder = Folder::with("plan.toml", PLAN);
    folder.run("study plan.toml --out whole").exits(0);
    let start = |shard| folder.start(&format!("study plan.toml --out parts --shard {shard}/2"));
    for shard in [start(1), start(2)] {
        assert!(
            Ended::from(shard.wait_with_output().unwrap())
                .exits(0)
                .stdout
                .contains("0 stored, 12 to run")
        );
    }
    assert_eq!(results(&folder, "parts"), results(&folder, "whole"));
}

#[test]
fn a_shard_gets_runs_of_each_backend_and_its_report_counts_what_is_lacking() {
    let folder = Folder::with("plan.toml", PLAN);
    folder.run("study plan.toml --out out --shard 1/2").exits(0);
    let rows = results(&folder, "out");
    assert!(["cp", "greedy"].iter().all(|backend| rows.iter().any(|row| row[1] == *backend)));
    assert!(folder.read("out/report.md").contains("| 0 of 2 |"));
}

#[test]
fn a_new_report_leaves_no_table_of_the_last_behind() {
    let folder = Folder::with("plan.toml", PLAN);
    folder.run("study plan.toml --out out").exits(0);
    folder.write("out/tables/mine.tex", "");
    let tables = || {
        ["gaps-2-greedy", "mine"]
            .map(|name| folder.path(&format!("out/tables/{name}.tex")).exists())
    };
    assert_eq!(tables(), [true, true]);
    folder.write("plan.toml", PLAN.replace(", \"greedy\"", ""));
    folder.run("study plan.toml --out out").exits(0);
    assert_eq!(tables(), [false, true]);
}

#[test]
fn a_queued_task_refuses_a_plan_that_has_changed() {
    let folder = Folder::with("plan.toml", PLAN);
    // Without sbatch on the path, the script is written and not submitted.
    Ended::of(folder.command("study plan.toml --out out --slurm").env("PATH", "")).exits(2);
    let task = || {
        let mut shell = std::process::Command::new("sh");
        Ended::from(
            shell
                .arg(folder.path("out/slurm/job.sh"))
                .env("SLURM_ARRAY_TASK_ID", "0")
                .output()
                .unwrap(),
        )
    };
    task().exits(0);
    folder.write("plan.toml", PLAN.replace("count = 2", "count = 3"));
    task().is_refused("changed since this job was submitted");
}

#[test]
fn a_run_whose_bound_is_refuted_can_be_retried() {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    folder.write("plan.toml", "instances = ['*.fjs']\nbackends = ['cp']\nseeds = [1, 2]\n");
    folder.run("study plan.toml --out out").exits(0);
    let (file, record) = stored(&folder, "out").pop_first().unwrap();
    let mut record: serde_json::Value = serde_json::from_str(&record).unwrap();
    (record["makespan"], record["lower_bound"]) = (999.into(), 999.into());
    folder.write(&format!("out/runs/{file}"), record.to_string());
    folder.run("report out").exits(1);
    assert!(
        folder.run("study plan.toml --out out --retry-failed").exits(0).stdout.contains("1 to run")
    );
}

#[test]
fn after_a_kill_or_ctrl_c_nothing_is_lost_or_repeated() {
    for (name, code) in [("KILL", None), ("INT", Some(130))] {
        let folder = with_mock("[1, 3, 4]");
        folder.write("block", "");
        let study = folder.start("study plan.toml --out out");
        wait_until("the second run hangs", || folder.path("hanging").exists());
        signal(name, &study.id().to_string());
        assert_eq!(study.wait_with_output().unwrap().status.code(), code);
        let before = stored(&folder, "out");
        assert_eq!(before.len(), 1);

        fs::remove_file(folder.path("block")).unwrap();
        folder.run("study plan.toml --out out").exits(0);
        let after = stored(&folder, "out");
        assert!(before.iter().all(|(file, record)| after[file] == *record));
        assert_eq!((after.len(), folder.read("calls").lines().count()), (3, 4));
    }
}

#[test]
fn a_run_whose_worker_was_killed_is_made_again() {
    // The signal ends either the shell itself, or a child that the shell waits for.
    for command in ["exec sh mock.sh", "sh mock.sh; exit"] {
        for name in ["KILL", "TERM"] {
            let folder = with_mock("[3]");
            folder.write("plan.toml", folder.read("plan.toml").replace("sh mock.sh", command));
            folder.write("block", "");
            let study = folder.start("study plan.toml --out out");
            wait_until("the run hangs", || folder.path("hanging").exists());
            signal(name, folder.read("hanging").trim());
            Ended::from(study.wait_with_output().unwrap()).exits(1);
            fs::remove_file(folder.path("block")).unwrap();
            assert!(folder.run("study plan.toml --out out").exits(0).stdout.contains("1 to run"));
        }
    }
}

#[test]
fn a_stored_exit_status_tells_a_kill_from_a_crash() {
    let folder = with_mock("[2]");
    folder.run("study plan.toml --out out").exits(1);
    let (file, record) = stored(&folder, "out").pop_first().unwrap();
    for (ending, expected) in [
        ("(exit status: 137); its last words: Killed", "1 to run"),
        ("(exit status: 129)", "1 to run"),
        ("(exit status: 139); its last words: Segmentation fault", "0 to run"),
        ("(exit status: 1); its last words: a child died (exit status: 137)", "0 to run"),
    ] {
        folder.write(&format!("out/runs/{file}"), record.replace("(exit status: 3)", ending));
        let stated = folder.run("study plan.toml --out out --dry-run").exits(0).stdout;
        assert!(stated.contains(expected), "{ending}: {stated}");
    }
}

#[test]
fn a_failed_run_is_kept_and_shown_and_stops_nothing() {
    let folder = with_mock("[2, 1]");
    folder.run("study plan.toml --out out").exits(1);
    let rows = results(&folder, "out");
    assert_eq!([&rows[0][4], &rows[0][7], &rows[1][4]], ["failed", "", "feasible"]);
    assert!(folder.read("out/report.md").contains("exit status: 3"));
    assert!(folder.run("study plan.toml --out out").exits(1).stdout.contains("0 to run"));
    assert!(
        folder.run("study plan.toml --out out --retry-failed").exits(1).stdout.contains("1 to run")
    );
}

#[test]
fn a_write_that_fails_leaves_no_part_of_a_run_behind() {
    let folder = Folder::with("plan.toml", PLAN.replace("jobs = 4", "jobs = 30"));
    // As on a full disk, writes past 6 KB fail: the manifest fits, and no run does.
    let script = format!(
        "trap '' XFSZ; ulimit -f 12; exec '{}' study plan.toml --out out",
        env!("CARGO_BIN_EXE_fjssp-compare")
    );
    let ended = Ended::from(
        std::process::Command::new("sh")
            .args(["-c", &script])
            .current_dir(folder.path(""))
            .output()
            .unwrap(),
    );
    assert!(ended.exits(2).stderr.contains("the same command goes on"));
    assert_eq!(fs::read_dir(folder.path("out/runs")).unwrap().count(), 0);
    folder.run("study plan.toml --out out").exits(0);

    let (file, record) = stored(&folder, "out").pop_first().unwrap();
    folder.write(&format!("out/runs/{file}"), &record[..100]);
    let ended = folder.run("study plan.toml --out out").exits(0);
    assert!(ended.stderr.contains("is damaged") && ended.stdout.contains("23 stored, 1 to run"));
}

#[test]
fn a_wrong_plan_is_refused_before_any_run() {
    let folder = Folder::new();
    for (old, new, cause) in [
        ("work_limit", "worklimit", "line 3"),
        ("\"cp\"", "\"simplex\"", "unknown backend `simplex`"),
        ("\"cp\"", "\"external:x\"", "[external]"),
        ("\"cp\"", "\"greedy\"", "twice"),
        ("work_limit = 20", "time_limit = -1", "time_limit"),
        ("work_limit = 20", "instances = ['none/*.fjs']", "no file matches"),
        ("work_limit = 20", "best_known = 'none.csv'", "none.csv"),
        ("[1, 2]", "[1, 5]", "factor of 5"),
        ("[1, 2]", "[2]\n[analysis]\nlevel = 5", "`analysis.level`"),
        ("[1, 2]", "[2]\n[analysis]\nwinner_by = 'luck'", "`luck`"),
        ("[1, 2]", "[2]\nsurcharges = [0]", "surcharge must be at least 1"),
        ("[1, 2]", "[2]\nsurcharges = [5, 9]\nmachine_dependent = [false]", "needs `true`"),
        ("count = 2", "max_duration = 9\nmax_durations = [9]", "either `max_duration` or"),
        ("\"closed\"", "\"open\"", "`open`"),
        ("work_limit = 20", "objective = 'tardiness'", "no job of 4x4-seed1 has a due date"),
        ("[1, 2]", "[2]\n[features]\nsets = [['shifts']]", "`shifts`"),
        ("[1, 2]", "[2]\n[features]\nsets = [['waits'], ['waits']]", "twice"),
        ("[1, 2]", "[2]\n[input]\nsetups = 'a.csv'", "are read with `instances`"),
        ("[1, 2]", "[2]\n[features]\ndowntime = 80", "from 1 to 50"),
    ] {
        folder.write("plan.toml", PLAN.replace(old, new));
        folder.run("study plan.toml --out out").is_refused(cause);
    }
    folder.run("study plan.toml --out out --shard 0/2").is_refused("I/N");
    folder.run("report out").is_refused("no study folder");
    assert!(!folder.path("out").exists());
}

#[test]
fn a_folder_of_each_version_still_opens_and_is_reused() {
    for (version, group) in [(1, None), (2, Some("2x2 with setups and tardiness"))] {
        let folder = Folder::new();
        let copy = std::process::Command::new("cp")
            .arg("-R")
            .arg(repository(&format!("tests/fixtures/study-{version}")))
            .arg(folder.path("old"))
            .status();
        assert!(copy.unwrap().success());
        assert!(folder.run("report old").exits(0).stdout.contains("Reported 2 runs"));
        let verdicts = folder.read("old/verdicts.csv");
        assert!(verdicts.starts_with("group,backend,conclusion,measure,verdict,"));
        assert!(group.is_none_or(|group| folder.read("old/features.csv").contains(group)));
        let said = folder.run("study old/plan.toml --out old").exits(0).stdout;
        assert!(said.contains("2 stored, 0 to run"));
    }
}

#[cfg(all(feature = "mip", feature = "sat"))]
#[test]
fn the_shipped_plans_are_valid() {
    for (plan, runs) in [
        ("demo", "510 runs"),
        ("sweep", "600 runs"),
        ("paper", "720 runs"),
        ("ladder", "2592 runs"),
        ("ladder-again", "300 runs"),
        ("ladder-longer", "40 runs"),
        ("map", "3240 runs"),
        ("advice", "1152 runs"),
        ("features", "840 runs"),
        ("features-longer", "64 runs"),
    ] {
        let ended = Ended::of(
            Folder::new()
                .command("study --out out --dry-run")
                .arg(repository(&format!("plans/{plan}.toml"))),
        );
        assert!(ended.stdout.starts_with(runs), "{ended:?}");
    }
}
