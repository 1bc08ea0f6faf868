//! The Python adapters in `models/`, against optima that can be seen by eye.

use serde_json::{Value, json};

use crate::support::{Ended, Folder, THREE_JOBS, repository};

/// B's step of length 0 cannot lie inside A, or 10 would do. It is best taken before A, at 3.
const ZERO_LENGTH: &str = "\
job,operation,machine,duration
A,1,M1,10
B,1,M2,3
B,2,M1,0
B,3,M2,5
";

/// Without releases 5 would do. With them, the best is C on the slower M2 from 4 to 9.
const RELEASES: &str = "\
job,operation,machine,duration,release
A,1,M1,1,0
B,1,M1,3,4
B,1,M2,9,4
C,1,M1,3,4
C,1,M2,5,4
";

fn solve(adapter: &str, folder: &Folder, flags: &str) -> Value {
    let script = repository("models").join(adapter);
    let call = "--json --backend external:peer --startup-limit 100 --time-limit 100";
    let mut command = folder.command(&format!("{call} {flags}"));
    command.arg("--external").arg(format!("peer=python3 '{}'", script.display()));
    Ended::of(&mut command).exits(0).json()
}

fn proves_known_optima(adapter: &str) {
    let folder = Folder::with("three.fjs", THREE_JOBS);
    folder.write("zero.csv", ZERO_LENGTH);
    folder.write("releases.csv", RELEASES);
    for (flags, expected) in [
        ("three.fjs", json!(["optimal", 4, 4])),
        ("three.fjs --max-makespan 3", json!(["infeasible", null, 4])),
        ("zero.csv --start none", json!(["optimal", 13, 13])),
        ("releases.csv --start none", json!(["optimal", 9, 9])),
    ] {
        let record = solve(adapter, &folder, flags);
        assert_eq!(json!([record["status"], record["makespan"], record["lower_bound"]]), expected);
    }
}

#[test]
#[ignore = "needs ortools"]
fn cp_sat_proves_known_optima() {
    proves_known_optima("cp_sat.py");
}

#[test]
#[ignore = "needs cplex and docplex"]
fn cp_optimizer_proves_known_optima() {
    proves_known_optima("cp_optimizer.py");
}

#[test]
#[ignore = "needs cplex and docplex, in the free edition"]
fn the_free_cp_optimizers_size_limit_is_too_large() {
    let folder = Folder::new();
    folder.run("generate --jobs 30 --machines 20 --output large.fjs").exits(0);
    let record = solve("cp_optimizer.py", &folder, "large.fjs");
    assert_eq!(record["status"], "too-large");
    assert_eq!(record["makespan"], record["initial"]["makespan"]);
}
