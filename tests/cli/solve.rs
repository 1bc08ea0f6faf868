//! The `solve` command with the built-in backends.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Ended, Folder, THREE_JOBS, data, repository};

fn three_jobs() -> Folder {
    Folder::with("shop.fjs", THREE_JOBS)
}

#[test]
fn by_default_each_paradigm_in_the_build_proves_the_optimum() {
    let records = three_jobs().run("shop.fjs --json --time-limit 100").exits(0).records();
    let built = [("mip", cfg!(feature = "mip")), ("sat", cfg!(feature = "sat")), ("cp", true)];
    let expected: Vec<_> = built.iter().filter(|each| each.1).map(|each| each.0).collect();
    assert_eq!(records.iter().map(|record| &record["backend"]).collect::<Vec<_>>(), expected);
    for record in records {
        assert_eq!(record["status"], "optimal");
        assert_eq!([&record["makespan"], &record["lower_bound"]], [4, 4]);
        assert_eq!(record["initial"], json!({"value": 4, "makespan": 4, "lower_bound": 3}));
        assert!(record["variant"].is_string());
    }
}

#[test]
fn the_table_is_aligned_and_has_a_row_per_run() {
    let folder = three_jobs();
    folder.write("a-longer-name.fjs", "1 1\n1 1 1 12345\n");
    let ended = folder.run("solve shop.fjs a-longer-name.fjs --backend greedy").exits(0);
    let lines: Vec<_> = ended.stdout.lines().collect();
    let cells = |line: usize| lines[line].split_whitespace().take(6).collect::<Vec<_>>();
    assert_eq!(cells(0), ["instance", "backend", "status", "makespan", "bound", "gap"]);
    assert_eq!(cells(1), ["shop", "greedy", "feasible", "4", "3", "25.0%"]);
    assert_eq!(cells(2), ["a-longer-name", "greedy", "optimal", "12345", "12345", "0.0%"]);
    assert!(lines.iter().all(|line| line.len() == lines[0].len()), "{}", ended.stdout);
    assert_eq!(ended.stderr, "");
}

#[test]
fn an_instance_may_come_on_standard_input() {
    let mut command = Folder::new().command("- --json --backend greedy");
    command.current_dir(repository("")).write_stdin(THREE_JOBS);
    assert_eq!(Ended::of(&mut command).exits(0).json()["makespan"], 4);
}

#[test]
fn a_largest_makespan_gives_infeasible_or_unknown() {
    let folder = three_jobs();
    let status = |flags: &str| {
        folder.run(&format!("shop.fjs --json {flags}")).exits(0).json()["status"].clone()
    };
    assert_eq!(status("--backend cp --max-makespan 3"), "infeasible");
    assert_eq!(status("--backend greedy --max-makespan 3"), "unknown");
    assert_eq!(status("--backend greedy --max-makespan 2"), "infeasible");
    assert_eq!(status("--backend greedy --max-makespan 4"), "feasible");
}

#[test]
fn a_given_start_is_checked_and_handed_on() {
    let folder = three_jobs();
    let rows = "job,operation,machine,start,end\n1,1,1,0,2\n2,1,1,2,4\n";
    folder.write("slow.csv", format!("{rows}3,1,1,4,6\n"));
    let record = folder.run("shop.fjs --json --backend cp --start slow.csv").exits(0).json();
    assert_eq!([&record["initial"]["makespan"], &record["makespan"]], [6, 4]);
    folder.write("wrong.csv", format!("{rows}3,1,1,3,5\n"));
    folder.run("shop.fjs --start wrong.csv").is_refused("overlap");
}

#[test]
fn a_work_limit_makes_a_run_repeat_exactly() {
    let folder = Folder::new();
    folder.run("generate --jobs 15 --machines 15 --output shop.fjs").exits(0);
    let run = || {
        let mut record =
            folder.run("shop.fjs --json --backend cp --work-limit 100").exits(0).json();
        assert_eq!(record["settings"]["time_limit"], Value::Null);
        assert!(record["makespan"].as_i64() < record["initial"]["makespan"].as_i64());
        record["trace"].as_array_mut().unwrap().iter_mut().for_each(|at| at["seconds"] = json!(0));
        [record["trace"].take(), record["schedule"].take()]
    };
    assert_eq!(run(), run());
}

#[test]
fn the_best_schedule_of_all_backends_is_saved() {
    let folder = Folder::new();
    folder.run("generate --jobs 6 --machines 6 --output shop.fjs").exits(0);
    for file in ["best.csv", "best.json"] {
        let call = format!("shop.fjs --json --backend greedy,cp,greedy --schedule {file}");
        let records = folder.run(&call).exits(0).records();
        assert!(records[1]["makespan"].as_i64() < records[0]["makespan"].as_i64());
        let verdict = folder.run(&format!("verify shop.fjs {file}")).exits(0).stdout;
        assert!(verdict.contains(&format!("makespan {}", records[1]["makespan"])), "{verdict}");
    }
}

#[test]
fn labels_stay_text_in_the_chart_and_on_the_terminal() {
    let table = "job,operation,machine,duration\n<script>,a&b,\"M\"\"1\x1b[2J\",5\nB,x,M2,0\n";
    let folder = Folder::with("\x1b[31m.csv", table);
    let ended = folder.run("\x1b[31m.csv --backend greedy --gantt chart.svg").exits(0);
    assert!(ended.stdout.contains("[31m") && !ended.stdout.contains('\x1b'), "{ended:?}");
    let chart = folder.read("chart.svg");
    assert!(chart.contains(">&lt;script&gt; / a&amp;b</text>") && chart.contains("M&quot;1"));
    assert!(!chart.contains("<script") && !chart.contains('\x1b'));
    assert_eq!(chart.matches("<title>job ").count(), 2);
}

#[test]
fn wrong_calls_are_refused_before_any_run() {
    let folder = three_jobs();
    folder.write("bad.fjs", "2 2\n1 1 1 3\n1 1 x 3\n");
    for (flags, cause) in [
        ("--backend simplex", "unknown backend `simplex`"),
        ("--backend greedy,external:x", "--external x=COMMAND"),
        ("--external x", "NAME=COMMAND"),
        ("--time-limit=-1", "seconds from 0"),
        ("--time-limit nan", "seconds from 0"),
        ("--threads 0", "--threads"),
        ("--memory-limit 4", "add a unit"),
        ("missing.fjs", "missing.fjs"),
        ("--schedule plan.xlsx", "written as .csv"),
        ("bad.fjs", "line 3"),
        ("- -", "standard input"),
        ("--schedule nowhere/best.csv", "nowhere"),
        ("--gantt shop.fjs", "shop.fjs"),
        ("--schedule same.csv --gantt same.csv", "same.csv"),
        ("shop.fjs --gantt chart.svg", "one instance"),
    ] {
        folder.run(&format!("--json shop.fjs {flags}")).is_refused(cause);
    }
    assert_eq!(folder.read("shop.fjs"), THREE_JOBS);
}

#[test]
fn a_closed_pipe_is_no_error_and_loses_no_file() {
    let folder = three_jobs();
    let solve = "shop.fjs --backend greedy --schedule best.csv";
    for call in [solve, "shop.fjs --backend greedy --json", "inspect shop.fjs", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.process(call).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(!Ended::from(output).exits(0).stderr.contains("error"));
    }
    assert!(folder.path("best.csv").exists());
}

#[test]
fn help_and_completions_name_the_flags() {
    let folder = Folder::new();
    for command in ["", "solve", "inspect", "verify", "generate"] {
        assert!(folder.run(&format!("{command} --help")).exits(0).stdout.contains("Example"));
    }
    assert!(folder.run("completions zsh").exits(0).stdout.contains("--time-limit"));
    folder.run("").is_refused("Usage");
}

#[test]
fn every_shipped_instance_is_solved() {
    let files =
        std::fs::read_dir(repository("instances")).unwrap().map(|file| file.unwrap().path());
    let files = files.filter(|file| !file.ends_with("README.md"));
    let (dated, files): (Vec<_>, Vec<_>) = files.partition(|file| file.ends_with("joinery.xlsx"));
    let folder = Folder::new();
    let flags = "--plan-start 2026-03-02T07:00 --time-unit minutes --objective tardiness";
    let mut command = folder.command(&format!("--json --backend cp {flags}"));
    assert_eq!(Ended::of(command.args(dated)).exits(0).json()["value"], 180);
    let ended = Ended::of(folder.command("--json --backend greedy").args(&files)).exits(0);
    assert_eq!((ended.records().len(), &*ended.stderr), (files.len(), ""));
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn every_paradigm_proves_published_optima() {
    let folder = Folder::new();
    for (file, optimum) in [("jobshop/ft06.jsp", 55), ("flexible/kacem3.fjs", 7)] {
        let mut command = folder.command("--json --time-limit 60");
        for record in Ended::of(command.arg(data("instances").join(file))).exits(0).records() {
            assert_eq!([&record["makespan"], &record["lower_bound"]], [optimum; 2], "{file}");
        }
    }
}

#[cfg(feature = "sat")]
#[test]
fn cadical_takes_nothing_from_the_environment() {
    let folder = Folder::new();
    folder.run("generate --jobs 5 --machines 5 --output five.fjs").exits(0);
    let mut command = folder.command("five.fjs --backend sat:order --json");
    let record =
        crate::support::Ended::of(command.env("CADICAL_API_TRACE", "calls.txt")).exits(0).json();
    assert_eq!(record["status"], "optimal");
    assert!(!folder.path("calls.txt").exists());
}

#[test]
fn an_external_worker_is_handed_the_surrogate_and_its_bound_is_scaled_back() {
    let folder = Folder::with("shop.fjs", format!("3 2\n{}", "1 2 1 100 2 110\n".repeat(3)));
    folder.write(
        "mock.sh",
        r#"echo '{"ready":{}}'; read -r task; echo "$task" >task; echo '{"bound":{"value":220}}'; echo '{"done":{}}'"#,
    );
    let mut command =
        folder.command("shop.fjs --backend external:mock+max --max-makespan 215 --json");
    let printed = Ended::of(command.args(["--external", "mock=sh mock.sh"])).exits(0).stdout;
    for expected in [
        r#""surrogate":"max","status":"optimal""#,
        r#""makespan":200,"lower_bound":200"#,
        r#""max_makespan":215"#,
    ] {
        assert!(printed.contains(expected), "{printed}");
    }
    // The surrogate's optimum is above the limit, which is on the real makespan.
    let task = folder.read("task");
    assert!(
        task.contains("[110,110,110,110,110,110]") && task.contains(r#""max_makespan":null"#),
        "{task}"
    );
}
