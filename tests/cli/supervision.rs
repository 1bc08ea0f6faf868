//! Workers that misbehave, and users who lose patience. The mock workers are shell scripts.

use std::fs;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Ended, Folder, THREE_JOBS, signal, wait_until};

const MOCK: &str = r#"
say() { printf '%s\n' "$1"; }
begin() { say '{"ready":{"versions":{"mock":"1.2"}}}'; read -r task; }
schedule() { say "{\"schedule\":{\"machines\":[$1],\"starts\":[$2]}}"; }
makespan_4() { schedule 0,1,0 0,0,2; }
makespan_6() { schedule 0,0,0 0,2,4; }
bound() { say "{\"bound\":{\"value\":$1}}"; }
finish() { say '{"done":{}}'; }
hang() { sleep 600 & echo "$$ $!" >ids.tmp; mv ids.tmp ids; wait; }
"#;

fn with_mock(script: &str) -> Folder {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    folder.write("mock.sh", format!("{MOCK}{script}\n"));
    folder
}

fn call(folder: &Folder, flags: &str) -> Command {
    let mut command = folder.process(&format!("shop.fjs --json --start none {flags}"));
    command.args(["--external", "mock=sh mock.sh"]);
    if !flags.contains("--backend") {
        command.args(["--backend", "external:mock"]);
    }
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[track_caller]
fn record_of(script: &str, flags: &str, code: i32) -> Value {
    Ended::from(call(&with_mock(script), flags).output().unwrap()).exits(code).json()
}

fn result(record: &Value) -> Value {
    json!([record["status"], record["makespan"], record["lower_bound"]])
}

#[track_caller]
fn assert_says(record: &Value, cause: &str) {
    assert!(record["message"].as_str().is_some_and(|text| text.contains(cause)), "{record}");
}

/// A dead process that nobody has waited for is still listed, in state Z.
fn is_running(process: &str) -> bool {
    let status = fs::read_to_string(format!("/proc/{process}/status"));
    status.is_ok_and(|status| !status.contains("State:\tZ"))
}

/// Starts a call whose mock ends in `hang`. Returns the ids of the mock and its child.
fn start_hanging(folder: &Folder, flags: &str) -> (Child, Vec<String>) {
    let program = call(folder, &format!("--time-limit 600 {flags}")).spawn().unwrap();
    wait_until("the mock hangs", || folder.path("ids").exists());
    (program, folder.read("ids").split_whitespace().map(str::to_owned).collect())
}

fn ended(program: Child) -> Ended {
    program.wait_with_output().unwrap().into()
}

#[test]
fn an_honest_worker_is_recorded_despite_its_banner() {
    let record = record_of("say 'Mock 1.2'; begin; makespan_6; makespan_4; bound 4; finish", "", 0);
    assert_eq!(result(&record), json!(["optimal", 4, 4]));
    assert_eq!([&record["backend"], &record["variant"]], ["external", "mock"]);
    assert_eq!(record["versions"]["mock"], "1.2");
    let steps = record["trace"].as_array().unwrap().iter();
    let steps: Value =
        steps.map(|at| json!([at["makespan"], at["lower_bound"], at["by"]])).collect();
    assert_eq!(steps, json!([[null, 3, "start"], [6, 3, "mock"], [4, 3, "mock"], [4, 4, "mock"]]));
}

#[test]
fn the_task_is_as_documented() {
    let folder = with_mock(r#"begin; say "$task" >task; finish"#);
    Ended::from(call(&folder, "--seed 7 --max-makespan 5").output().unwrap()).exits(0);
    let task = &serde_json::from_str::<Value>(&folder.read("task")).unwrap()["solve"];
    let instance = json!({
        "operation_counts": [1, 1, 1], "releases": [0, 0, 0], "job_tails": [0, 0, 0],
        "ready_times": [0, 0], "machine_tails": [0, 0], "option_counts": [2, 2, 2],
        "option_machines": [0, 1, 0, 1, 0, 1], "option_durations": [2, 2, 2, 2, 2, 2],
    });
    assert_eq!(task["instance"], instance);
    assert_eq!([&task["protocol"], &task["lower_bound"], &task["cutoff"]], [1, 3, 5]);
    assert_eq!(task["settings"]["seed"], 7);
}

#[test]
fn a_worker_that_ignores_the_time_limit_is_ended_and_its_results_kept() {
    let script = "trap '' TERM INT; begin; makespan_6; hang";
    assert_eq!(result(&record_of(script, "--time-limit 1", 0)), json!(["feasible", 6, 3]));
}

#[test]
fn a_worker_is_told_when_time_is_up() {
    let folder = with_mock(r#"begin; read -r order; say "$order" >order; finish"#);
    Ended::from(call(&folder, "--time-limit 0.1").output().unwrap()).exits(0);
    assert_eq!(folder.read("order"), "{\"stop\":{}}\n");
}

#[test]
fn start_up_is_not_charged_but_has_its_own_limit() {
    let record = record_of("sleep 2; begin; makespan_4; bound 4; finish", "--time-limit 1", 0);
    assert_eq!(record["status"], "optimal");
    assert_says(&record_of("hang", "--startup-limit 0.1", 1), "did not send `ready`");
}

#[test]
fn a_crash_keeps_the_best_so_far_and_the_last_words() {
    let record = record_of("begin; makespan_6; bound 4; say 'out of cheese' >&2; exit 3", "", 1);
    assert_eq!(result(&record), json!(["failed", 6, 4]));
    assert_says(&record, "exit status: 3); its last words: out of cheese");
    assert_eq!(record["schedule"].as_array().unwrap().len(), 3);
}

#[test]
fn a_killed_worker_keeps_the_best_so_far_though_its_child_holds_the_pipe() {
    let folder = with_mock("begin; makespan_6; bound 4; hang");
    let (program, ids) = start_hanging(&folder, "");
    signal("KILL", &ids[0]);
    assert_eq!(result(&ended(program).exits(1).json()), json!(["failed", 6, 4]));
    wait_until("the worker's child is gone", || !is_running(&ids[1]));
}

#[test]
fn false_claims_fail_the_run() {
    for (script, cause) in [
        ("schedule 0,0,1 0,1,0", "overlap on machine 1"),
        ("schedule 0,1,7 0,0,0", "none of the shop's machines"),
        ("schedule 0,1,0 0,0,-2", "before its job's release"),
        ("schedule 0,1,0 0,0,9223372036854775807", "wrong duration"),
        ("schedule 0,1 0,0", "2 starts for 3 operations"),
        ("bound 7", "the bound 7 is false"),
    ] {
        let record = record_of(&format!("begin; {script}; finish"), "", 1);
        assert_eq!([&record["makespan"], &record["schedule"]], [&Value::Null; 2]);
        assert_says(&record, cause);
    }
}

#[test]
fn a_false_bound_is_reported_as_claimed() {
    let record = record_of("begin; makespan_6; bound 6; makespan_4; finish", "", 1);
    assert_eq!((result(&record), &record["gap"]), (json!(["failed", 4, 6]), &Value::Null));
}

#[test]
fn another_backends_schedule_refutes_a_false_optimum() {
    let folder = with_mock("begin; makespan_6; bound 6; finish");
    let output = call(&folder, "--backend external:mock,greedy").output().unwrap();
    let records = Ended::from(output).exits(1).records();
    assert_eq!(result(&records[0]), json!(["failed", 6, 6]));
    assert_says(&records[0], "greedy found a schedule of makespan 4");
    assert_eq!(result(&records[1]), json!(["feasible", 4, 3]));
}

#[test]
fn breaches_of_the_protocol_are_named() {
    for (script, cause) in [
        ("no-such-solver", "not found"),
        ("say rubbish", "its last words: rubbish"),
        ("makespan_4", "first message must be `ready`"),
        ("begin; say '{\"ready\":{}}'", "twice"),
        ("begin; say '{oops}'", "not a message"),
        ("begin; say '{\"bound\":{\"value\":3.5}}'", "not a message"),
        ("begin; printf '{'; yes | tr y\\\\n '  '", "a line of more than"),
        ("begin", "ended before it was done"),
        ("begin; say '{\"failed\":{\"message\":\"no licence\"}}'", "no licence"),
    ] {
        assert_says(&record_of(script, "", 1), cause);
    }
}

#[test]
fn too_large_is_an_answer_and_not_a_failure() {
    let record = record_of(r#"begin; say '{"too-large":{"message":"too big"}}'"#, "", 0);
    assert_eq!([&record["status"], &record["message"]], ["too-large", "too big"]);
}

#[test]
fn a_flood_of_improvements_leaves_a_bounded_trace_and_the_best() {
    let script = "begin; for at in $(seq 5000 -1 2); do schedule 0,1,0 0,0,$at; done; finish";
    let record = record_of(script, "--time-limit 100", 0);
    let trace = record["trace"].as_array().unwrap();
    assert!((500..=1000).contains(&trace.len()), "{}", trace.len());
    assert_eq!([&record["makespan"], &trace.last().unwrap()["makespan"]], [4, 4]);
}

#[test]
fn an_endless_flood_does_not_hold_off_the_time_limit() {
    let script = r#"begin; makespan_6; yes noise >&2 & yes '{"bound":{"value":1}}'"#;
    assert_eq!(result(&record_of(script, "--time-limit 1", 0)), json!(["feasible", 6, 3]));
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_covers_a_workers_children() {
    // `tail` holds a line in memory, and this one ends only after 300 MB.
    let script = "begin; makespan_6; (head -c 300000000 /dev/zero; sleep 600) | tail";
    let record = record_of(script, "--memory-limit 50M --time-limit 100", 0);
    assert_eq!(result(&record), json!(["too-large", 6, 3]));
    assert_says(&record, "memory limit of 50 MiB");
    assert!(record["peak_memory_bytes"].as_u64().unwrap() > 50 << 20);
}

#[test]
fn ctrl_c_prints_and_saves_the_best_so_far_and_starts_nothing_more() {
    let folder = with_mock("begin; makespan_6; hang");
    let (program, ids) =
        start_hanging(&folder, "--backend external:mock,greedy --schedule best.csv");
    signal("INT", &program.id().to_string());
    let record = ended(program).exits(130).json();
    assert_eq!(
        (result(&record), &record["interrupted"]),
        (json!(["feasible", 6, 3]), &json!(true))
    );
    assert!(folder.run("verify shop.fjs best.csv").exits(0).stdout.contains("makespan 6"));
    wait_until("the worker is gone", || !ids.iter().any(|id| is_running(id)));
}

#[test]
#[cfg(target_os = "linux")]
fn no_external_worker_outlives_a_killed_parent() {
    let folder = with_mock("trap '' HUP TERM PIPE; begin; hang");
    let (mut program, ids) = start_hanging(&folder, "");
    assert!(ids.iter().all(|id| is_running(id)));
    program.kill().unwrap();
    program.wait().unwrap();
    wait_until("the worker and its child are gone", || !ids.iter().any(|id| is_running(id)));
}

#[test]
#[cfg(target_os = "linux")]
fn no_built_in_worker_outlives_a_killed_parent() {
    let folder = Folder::new();
    folder.run("generate --jobs 30 --machines 20 --output hard.fjs").exits(0);
    let mut program = folder.process("hard.fjs --backend tabu --time-limit 600").spawn().unwrap();
    let children = format!("/proc/{0}/task/{0}/children", program.id());
    let worker = || fs::read_to_string(&children).unwrap().trim().to_owned();
    // It starts more threads once it has its task.
    let threads = || fs::read_dir(format!("/proc/{}/task", worker())).map_or(0, Iterator::count);
    wait_until("the worker is at work", || {
        assert_eq!(program.try_wait().unwrap(), None);
        threads() > 1
    });
    let worker = worker();
    program.kill().unwrap();
    program.wait().unwrap();
    wait_until("the worker is gone", || !is_running(&worker));
}
