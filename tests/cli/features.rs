//! Shops with features, from the command line to the worker and back.

use serde_json::{Value, json};

use crate::support::{Ended, Folder, THREE_JOBS};

/// Every feature. The stop, the cut and its wait keep the join from starting before 15. After both
/// turns and a setup it ends at 21, the least makespan, and the axle's lateness costs 20. With the
/// pin last the axle is on time, the makespan 29, and the tardiness 4, its least.
pub const WORKSHOP: &str = r#"{"schema": 2, "machines": ["Saw", "Mill"],
 "jobs": [
  {"name": "Axle", "due": 19, "weight": 10, "operations": [
   {"name": "cut", "delay": 3, "options": [{"machine": "Saw", "duration": 5}]},
   {"name": "join", "after": [{"job": "Axle", "operation": "cut"}, {"job": "Hub", "operation": "turn"}],
    "options": [{"machine": "Mill", "duration": 4}]}]},
  {"name": "Hub", "operations": [{"name": "turn", "family": "brass", "options": [{"machine": "Mill", "duration": 6}]}]},
  {"name": "Pin", "due": 25, "operations": [{"name": "turn", "family": "brass", "options": [{"machine": "Mill", "duration": 9}]}]}],
 "setups": [{"machine": "Mill", "from": "brass", "to": "Axle", "duration": 2}, {"from": "Axle", "to": "brass", "duration": 1}],
 "downtime": [{"machine": "Saw", "start": 4, "end": 7}]}"#;

/// The schedule of least makespan, with the cut and the join at these times.
fn plan(cut: i64, join: i64) -> String {
    let (cut_end, join_end) = (cut + 5, join + 4);
    format!(
        "job,operation,machine,start,end\nAxle,cut,Saw,{cut},{cut_end}\n\
         Axle,join,Mill,{join},{join_end}\nHub,turn,Mill,0,6\nPin,turn,Mill,6,15\n"
    )
}

fn workshop() -> Folder {
    let folder = Folder::with("shop.json", WORKSHOP);
    folder.write("plan.csv", plan(7, 17));
    folder
}

/// A script that says `ready` with these fields, keeps its task, and then sends `answers`.
fn worker(ready: &Value, answers: &[Value]) -> String {
    let say = |message: &Value| format!("echo '{message}'; ");
    let answers = String::from_iter(answers.iter().map(say));
    format!(r#"{}read -r task && echo "$task" >task; {answers}"#, say(&json!({"ready": ready})))
}

fn with_worker(folder: &Folder, ready: &Value, answers: &[Value], flags: &str) -> Ended {
    folder.write("mock.sh", worker(ready, answers));
    let mut command = folder.command(&format!("shop.json --backend external:mock {flags}"));
    Ended::of(command.args(["--external", "mock=sh mock.sh"]))
}

fn every_feature() -> Value {
    json!({"features": ["setups", "downtime", "precedences", "waits", "tardiness", "unheard-of"]})
}

fn least_tardiness(bound: i64) -> [Value; 3] {
    [
        json!({"schedule": {"machines": [0, 1, 1, 1], "starts": [7, 15, 0, 20]}}),
        json!({"bound": {"value": bound}}),
        json!({"done": {}}),
    ]
}

#[test]
fn a_worker_is_never_handed_a_feature_that_it_did_not_declare() {
    let folder = workshop();
    let all_but_one = json!({"features": ["setups", "downtime", "precedences", "waits"]});
    for (ready, flags, missing) in [
        (json!({}), "--json", "handle setups"),
        (json!({}), "--json --backend external:mock+max", "handle setups"),
        (all_but_one, "--json --objective tardiness", "handle tardiness"),
    ] {
        for record in with_worker(&folder, &ready, &least_tardiness(4), flags).exits(0).records() {
            assert_eq!(record["status"], "unsupported");
            let message = record["message"].as_str().unwrap();
            assert!(message.contains(missing) && message.contains("`cp`"), "{message}");
            assert_eq!(record["lower_bound"], record["initial"]["lower_bound"]);
        }
        assert!(!folder.path("task").exists());
    }
}

#[test]
fn the_task_and_the_record_are_as_documented() {
    let folder = workshop();
    let flags = "--json --objective tardiness --start plan.csv --max-makespan 30";
    let record = with_worker(&folder, &every_feature(), &least_tardiness(4), flags).exits(0).json();
    let task = &serde_json::from_str::<Value>(&folder.read("task")).unwrap()["solve"];
    let fields = ["protocol", "cutoff", "horizon", "start_ranks"].map(|name| &task[name]);
    assert_eq!(json!(fields), json!([2, 19, 30, [2, 3, 0, 1]]));
    let added = json!({
        "objective": "tardiness", "predecessors": [[], [0, 2], [], []], "delays": [3, 0, 0, 0],
        "families": [3, 3, 2, 2], "setups": [[null, 3, 2, 1], [1, 2, 3, 2]],
        "downtime": [[0, 4, 7]], "due_dates": [[0, 19, 10], [2, 25, 1]],
    });
    for (name, value) in added.as_object().unwrap() {
        assert_eq!(&task["instance"][name], value, "{name}");
    }

    let state = |at: &Value| json!([at["value"], at["makespan"], at["lower_bound"]]);
    assert_eq!([&record["objective"], &record["status"]], ["tardiness", "optimal"]);
    assert_eq!(
        [state(&record["initial"]), state(&record)],
        [json!([20, 21, 0]), json!([4, 29, 4])]
    );
    let trace: Value = record["trace"].as_array().unwrap().iter().map(state).collect();
    assert_eq!(trace, json!([[20, 21, 0], [4, 29, 0], [4, 29, 4]]));
}

#[test]
fn runs_are_shown_saved_and_refuted_by_their_value() {
    let folder = workshop();
    let flags = "--objective tardiness --start plan.csv --backend greedy --schedule best.csv";
    let table = with_worker(&folder, &every_feature(), &least_tardiness(4), flags).exits(0).stdout;
    let words = table.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words.contains("status tardiness bound gap makespan seconds"), "{table}");
    assert!(words.contains("external:mock optimal 4 4 0.0% 29"), "{table}");
    assert!(folder.read("best.csv").contains("Pin,turn,Mill,20,29"));

    let [_, bound, done] = least_tardiness(20);
    folder.write_script("liar", &worker(&every_feature(), &[bound, done]));
    let flags =
        "--objective tardiness --start plan.csv --backend external:liar --external liar=./liar";
    let table = with_worker(&folder, &every_feature(), &least_tardiness(0), flags).exits(1).stdout;
    assert!(table.contains("false: external:mock found a schedule of tardiness 4"), "{table}");
}

#[test]
fn verify_names_late_jobs_and_each_broken_rule() {
    let folder = workshop();
    assert_eq!(folder.run("verify shop.json plan.csv").exits(0).stdout, "valid: makespan 21\n");
    assert_eq!(
        folder.run("verify shop.json plan.csv --objective tardiness").exits(0).stdout,
        "job Axle is 2 late: due at 19, ends at 21, weight 10\n\
         valid: makespan 21, tardiness 20, 1 late job\n"
    );
    for (cut, join, fault) in
        [(0, 17, "the stop"), (11, 17, "the wait of 3"), (7, 16, "setup of 2")]
    {
        folder.write("plan.csv", plan(cut, join));
        let printed = folder.run("verify shop.json plan.csv").exits(1).stdout;
        assert!(printed.contains(fault) && printed.contains("1 violation"), "{printed}");
    }
}

#[test]
fn inspect_shows_the_features_and_the_objectives_bound() {
    let folder = Folder::with("shop.json", WORKSHOP.replace(r#""due": 25"#, r#""due": 6"#));
    let facts = folder.run("inspect shop.json --json --objective tardiness").exits(0).json();
    assert_eq!(
        facts["features"],
        json!(["setups", "downtime", "precedences", "waits", "tardiness"])
    );
    assert_eq!([&facts["lower_bound"], &facts["jobs_with_due_date"]], [3, 2]);
    let table = folder.run("inspect shop.json").exits(0).stdout;
    for extent in ["2 setup times", "1 stop", "1 operation with a delay", "2 jobs"] {
        assert!(table.contains(extent), "{table}");
    }
}

#[test]
fn tardiness_without_a_due_date_is_warned_of() {
    let folder = Folder::with("shop.fjs", THREE_JOBS);
    let call = "shop.fjs --backend greedy --objective tardiness --json";
    let ended = folder.run(call).exits(0);
    assert!(ended.stderr.contains("no job has a due date"), "{ended:?}");
    assert_eq!(ended.json()["value"], 0);
    folder.run(&format!("{call} --strict")).is_refused("no job has a due date");
}

#[test]
fn a_certificate_is_unsupported_and_costs_no_schedule() {
    let folder = workshop();
    let ended =
        folder.run("shop.json --backend cp --certificate proof --schedule best.csv").exits(0);
    assert!(ended.stderr.contains("certificates are unsupported for setups"), "{ended:?}");
    assert!(!folder.path("proof").exists());
    folder.run("verify shop.json best.csv").exits(0);

    // The rules would prove this of the makespan, and the tardiness is 0.
    folder.write("plain.fjs", "2 1\n1 1 1 3\n1 1 1 4\n");
    for (objective, code) in [("makespan", 0), ("tardiness", 1)] {
        let shop = format!("plain.fjs --objective {objective}");
        let facts = folder.run(&format!("inspect {shop} --json")).json();
        let hash = facts["hash"].as_str().unwrap();
        folder.write(
            "proof",
            format!("fjssp-certificate 1\ninstance {hash}\nbound 7\napply [1,2]\n"),
        );
        folder.run(&format!("verify {shop} --certificate proof")).exits(code);
    }
}
