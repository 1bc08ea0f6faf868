//! The Python adapters in `models/`, against optima that can be seen by eye.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::features::WORKSHOP;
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

fn solve(backend: &str, folder: &Folder, flags: &str) -> Value {
    folder.run(&format!("--json --backend {backend} --time-limit 100 {flags}")).exits(0).json()
}

fn result(record: &Value) -> Value {
    json!([record["status"], record["makespan"], record["lower_bound"]])
}

fn proves_known_optima(backend: &str, script: &str) {
    let folder = Folder::with("three.fjs", THREE_JOBS);
    folder.write("zero.csv", ZERO_LENGTH);
    folder.write("releases.csv", RELEASES);
    for module in ["worker_protocol", "adapter", "json", "ortools", "cpo_config"] {
        folder.write(&format!("{module}.py"), "raise SystemExit('the wrong module was run')");
    }
    for (flags, expected) in [
        ("three.fjs", json!(["optimal", 4, 4])),
        ("three.fjs --max-makespan 3", json!(["infeasible", null, 4])),
        ("zero.csv --start none", json!(["optimal", 13, 13])),
        ("releases.csv --start none", json!(["optimal", 9, 9])),
    ] {
        let record = solve(backend, &folder, flags);
        assert_eq!(result(&record), expected, "{flags}");
        assert_eq!(json!([record["backend"], record["variant"]]), json!([backend, null]));
    }

    folder.write("workshop.json", WORKSHOP);
    // The hub has no due date, so a start can leave it until far past any useful horizon.
    folder.write("no-join.json", WORKSHOP.replace(r#", {"job": "Hub", "operation": "turn"}"#, ""));
    folder.write(
        "idle.csv",
        "job,operation,machine,start,end\nAxle,cut,Saw,7,12\nAxle,join,Mill,16,20\n\
         Hub,turn,Mill,900,906\nPin,turn,Mill,0,9\n",
    );
    let record = solve(backend, &folder, "no-join.json --objective tardiness --start idle.csv");
    assert_eq!(json!([record["status"], record["value"]]), json!(["optimal", 0]));
    for (flags, expected) in [
        ("", json!(["optimal", 21])),
        ("--objective tardiness", json!(["optimal", 4])),
        ("--objective tardiness --max-makespan 28", json!(["optimal", 20])),
        ("--objective tardiness --max-makespan 20", json!(["infeasible", null])),
    ] {
        let record = solve(backend, &folder, &format!("workshop.json {flags}"));
        assert_eq!(json!([record["status"], record["value"]]), expected, "{flags}");
    }

    // The same file can be named as an external worker.
    let folder = Folder::with("three.fjs", THREE_JOBS);
    let mut command =
        folder.command("three.fjs --json --backend external:peer --startup-limit 100");
    let script = repository("models").join(script);
    command.args(["--time-limit", "100", "--external"]);
    command.arg(format!("peer=python3 '{}'", script.display()));
    assert_eq!(result(&Ended::of(&mut command).exits(0).json()), json!(["optimal", 4, 4]));
}

#[test]
#[ignore = "needs ortools"]
fn cp_sat_proves_known_optima() {
    proves_known_optima("cp-sat", "cp_sat.py");
}

#[test]
#[ignore = "needs cplex and docplex"]
fn cp_optimizer_proves_known_optima() {
    proves_known_optima("cp-optimizer", "cp_optimizer.py");
}

#[test]
#[ignore = "needs cplex and docplex, in the free edition"]
fn the_free_cp_optimizers_size_limit_is_too_large() {
    let folder = Folder::new();
    folder.run("generate --jobs 30 --machines 20 --output large.fjs").exits(0);
    let record = solve("cp-optimizer", &folder, "large.fjs");
    assert_eq!(record["status"], "too-large");
    assert_eq!(record["makespan"], record["initial"]["makespan"]);
}

#[test]
#[cfg(not(feature = "mip"))]
fn scip_is_refused_by_a_build_without_its_model() {
    let folder = Folder::with("three.fjs", THREE_JOBS);
    folder.run("three.fjs --backend scip").is_refused("without the Cargo feature `mip`");
}

#[cfg(feature = "mip")]
mod scip {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    use fjssp_compare::backends::Backend;
    use fjssp_compare::shop::{
        Instance, InstanceBuilder, MachineId, Placement, Schedule, Time, check,
    };
    use fjssp_compare::solver::{Settings, Solver, Status};
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Four machines, of which the last two are identical. No file can hold its tails and ready
    /// times. Durations are 0 or up to 9 units.
    fn random_shop(seed: u64, unit: Time) -> Instance {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut time = |most: Time| random.random_range(-2 * unit..=most * unit).max(0);
        let mut shop = InstanceBuilder::new("random", 4).unwrap();
        let groups: [&[usize]; 3] = [&[0], &[1], &[2, 3]];
        for group in groups {
            let (ready, tail) = (time(6), time(6));
            for &machine in group {
                shop.set_ready_time(MachineId::new(machine), ready);
                shop.set_machine_tail(MachineId::new(machine), tail);
            }
        }
        for _ in 0..4 {
            let job = shop.add_job();
            shop.set_release(job, time(5));
            shop.set_job_tail(job, time(5));
            for _ in 0..3 {
                let surely = time(30) as usize % groups.len();
                let mut options = Vec::new();
                for (place, group) in groups.iter().enumerate() {
                    if place == surely || time(1) > 0 {
                        let duration = time(9);
                        options.extend(group.iter().map(|&machine| (machine, duration)));
                    }
                }
                shop.add_operation(options).unwrap();
            }
        }
        shop.build().unwrap()
    }

    /// A `solve` message with no bound to lean on. A start has the identical machines exchanged,
    /// so that it fits the model only once they are renumbered.
    fn task(shop: &Instance, start: Option<&Schedule>, cutoff: Time, textbook: bool) -> Value {
        let options = || shop.operations().flat_map(|operation| shop.options(operation));
        let start = start.map(Schedule::placements).map(|placements| json!({
            "machines": Value::from_iter(placements.iter().map(|at| [0, 1, 3, 2][at.machine.index()])),
            "starts": Value::from_iter(placements.iter().map(|at| at.start)),
        }));
        let instance = json!({
            "operation_counts": Value::from_iter(shop.jobs().map(|job| shop.operations_of(job).len())),
            "releases": Value::from_iter(shop.jobs().map(|job| shop.release(job))),
            "job_tails": Value::from_iter(shop.jobs().map(|job| shop.job_tail(job))),
            "ready_times": Value::from_iter(shop.machines().map(|each| shop.ready_time(each))),
            "machine_tails": Value::from_iter(shop.machines().map(|each| shop.machine_tail(each))),
            "option_counts": Value::from_iter(shop.operations().map(|each| shop.options(each).len())),
            "option_machines": Value::from_iter(options().map(|option| option.machine.index())),
            "option_durations": Value::from_iter(options().map(|option| option.duration)),
        });
        let settings = json!({
            "time_limit": 100, "work_limit": null, "threads": 1, "seed": 1, "start": "none",
            "memory_limit_bytes": 1 << 30, "textbook": textbook, "makespan_search": "bisection",
        });
        json!({"solve": {
            "protocol": 1, "instance": instance, "settings": settings, "start": start,
            "lower_bound": 0, "cutoff": cutoff,
        }})
    }

    /// Plays the supervisor. Returns the makespans of the checked schedules, and the best bound.
    fn converse(shop: &Instance, task: &Value) -> (Vec<Time>, Time) {
        let mut worker = Command::new("python3")
            .arg(repository("models/scip.py"))
            .env("FJSSP_COMPARE", env!("CARGO_BIN_EXE_fjssp-compare"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        writeln!(worker.stdin.as_mut().unwrap(), "{task}").unwrap();
        let (mut makespans, mut bound) = (Vec::new(), 0);
        for line in BufReader::new(worker.stdout.take().unwrap()).lines() {
            let message: Value = serde_json::from_str(&line.unwrap()).unwrap();
            let (kind, fields) = message.as_object().unwrap().iter().next().unwrap();
            match kind.as_str() {
                "ready" | "model" => {}
                "bound" => bound = bound.max(fields["value"].as_i64().unwrap()),
                "schedule" => {
                    let placements = shop.operations().map(|operation| {
                        let field = |name: &str| fields[name][operation.index()].as_i64().unwrap();
                        let (machine, start) =
                            (MachineId::new(field("machines") as usize), field("starts"));
                        Placement::new(
                            machine,
                            start,
                            start + shop.duration_on(operation, machine).unwrap(),
                        )
                    });
                    makespans.push(check(shop, &Schedule::new(placements.collect())).unwrap());
                }
                "done" => break,
                _ => panic!("{message} in answer to {task}"),
            }
        }
        assert!(worker.wait().unwrap().success());
        (makespans, bound)
    }

    /// The greedy schedule, its makespan, and the optimum that `cp` proves.
    fn start_and_optimum(shop: &Instance) -> (Schedule, Time, Time) {
        let [greedy, cp] = ["greedy", "cp"]
            .map(|name| name.parse::<Backend>().unwrap().solve(shop, &Settings::default()));
        assert_eq!(cp.status, Status::Optimal);
        (greedy.schedule.unwrap(), greedy.makespan.unwrap(), cp.lower_bound)
    }

    #[test]
    #[ignore = "needs pyscipopt"]
    fn it_proves_known_optima() {
        proves_known_optima("scip", "scip.py");
    }

    #[test]
    #[ignore = "needs pyscipopt"]
    fn it_agrees_with_cp_on_random_shops() {
        for seed in 0..30 {
            let shop = random_shop(seed, if seed % 5 == 4 { 10_000 } else { 1 });
            let (start, horizon, optimum) = start_and_optimum(&shop);
            // The tightest horizon drops the most options, and leaves some operations only one.
            for (start, cutoff, expected) in [
                (Some(&start), horizon - 1, Some(optimum)),
                (None, optimum, Some(optimum)),
                (None, optimum - 1, None),
            ] {
                let (makespans, bound) =
                    converse(&shop, &task(&shop, start, cutoff, seed % 6 == 0));
                let shortest = makespans
                    .into_iter()
                    .min()
                    .filter(|&found| expected.is_some() || found <= cutoff);
                assert_eq!((shortest, bound), (expected, optimum), "seed {seed}, cutoff {cutoff}");
            }
        }
    }

    #[test]
    #[ignore = "needs pyscipopt"]
    fn it_holds_the_start_before_it_has_searched() {
        for seed in 0..10 {
            let shop = random_shop(seed, 1);
            let (start, horizon, _) = start_and_optimum(&shop);
            let mut task = task(&shop, Some(&start), horizon - 1, seed % 3 == 0);
            task["solve"]["settings"]["time_limit"] = 0.into();
            assert_eq!(converse(&shop, &task).0.last(), Some(&horizon), "seed {seed}");
        }
    }

    #[test]
    #[ignore = "needs pyscipopt"]
    fn it_claims_no_bound_where_tolerances_reach_whole_time_units() {
        let shop = random_shop(1, 1_000_000);
        let (start, horizon, _) = start_and_optimum(&shop);
        let (makespans, bound) = converse(&shop, &task(&shop, Some(&start), horizon - 1, false));
        assert_eq!((makespans.is_empty(), bound), (false, 0));
    }

    #[test]
    #[ignore = "needs pyscipopt"]
    fn it_takes_threads_an_idle_start_and_a_memory_limit() {
        let folder = Folder::with("three.fjs", THREE_JOBS);
        folder.write(
            "idle.csv",
            "job,operation,machine,start,end\n1,1,2,0,2\n2,1,2,50,52\n3,1,1,90,92\n",
        );
        for flags in ["three.fjs --threads 2", "three.fjs --start idle.csv"] {
            assert_eq!(result(&solve("scip", &folder, flags)), json!(["optimal", 4, 4]), "{flags}");
        }
        folder.run("generate --jobs 200 --machines 50 --output large.fjs").exits(0);
        let record = solve("scip", &folder, "large.fjs --memory-limit 500M");
        assert_eq!(record["status"], "too-large");
        assert!(record["message"].as_str().unwrap().contains("would have about"), "{record}");
    }

    #[test]
    fn its_model_is_the_one_that_encode_writes() {
        let folder = Folder::with("shop.fjs", fs::read(repository("instances/demo.fjs")).unwrap());
        folder.write(
            "export.sh",
            r#"echo '{"ready":{}}'; head -n 1 | "$FJSSP_COMPARE" worker-model given.lp | sed -n 1p; echo '{"done":{}}'"#,
        );
        for flags in ["", "--textbook"] {
            let mut command =
                folder.command(&format!("shop.fjs --json --backend external:export {flags}"));
            let record =
                Ended::of(command.args(["--external", "export=sh export.sh"])).exits(0).json();
            assert!(record["model"]["variables"].as_u64() > Some(0));
            folder
                .run(&format!(
                    "encode shop.fjs --backend mip:disjunctive --output encoded.lp {flags}"
                ))
                .exits(0);
            assert_eq!(folder.read("given.lp"), folder.read("encoded.lp"));
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn a_missing_package_is_named_with_its_pip_line() {
    let folder = Folder::with("three.fjs", THREE_JOBS);
    let made = Command::new("python3")
        .args(["-m", "venv", "--without-pip"])
        .arg(folder.path("bare"))
        .status();
    assert!(made.unwrap().success());
    for (backend, line) in [
        ("cp-sat", "`pip install ortools`"),
        ("cp-optimizer --verbose", "`pip install cplex docplex`"),
    ] {
        let mut command = folder.command(&format!("three.fjs --backend {backend}"));
        command.env("PATH", folder.path("bare/bin")).env_remove("PYTHONPATH");
        let printed = Ended::of(&mut command).exits(1).stdout;
        assert!(printed.contains("not installed") && printed.contains(line), "{printed}");
    }
}

#[test]
fn a_study_names_a_missing_python_and_goes_on_once_it_is_there() {
    let folder = Folder::with("three.fjs", THREE_JOBS);
    folder.write("plan.toml", "instances = ['three.fjs']\nbackends = ['cp-sat']");
    fs::create_dir(folder.path("tmp")).unwrap();
    let study = || {
        let mut command = folder.command("study plan.toml --out out");
        Ended::of(command.env("PATH", folder.path("bin")).env("TMPDIR", folder.path("tmp")))
    };
    study().exits(1);
    assert!(folder.read("out/report.md").contains("on the PATH; install Python"));

    folder.write_script("bin/python3", r#"echo '{"ready":{}}'; read -r task; echo '{"done":{}}'"#);
    assert!(study().exits(0).stdout.contains("1 to run"));
    assert!(folder.read("out/results.csv").contains("three,cp-sat,,1,feasible"));
    assert_eq!(fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
}

/// Runs a copy of `scripts/test` as on a new machine, where `pip` does what `pip_body` says. Every
/// program that would build or install is a stand-in.
fn test_script_on_a_new_machine(pip_body: &str, flags: &[&str]) -> Ended {
    let folder = Folder::new();
    fs::create_dir(folder.path("scripts")).unwrap();
    for file in ["scripts/test", "scripts/packages.sh"] {
        fs::copy(repository(file), folder.path(file)).unwrap();
    }
    folder.write_script("new-venv/bin/pip", pip_body);
    folder.write_script("new-venv/bin/python3", "[ -e installed ]");
    folder.write_script("bin/python3", r#"[ "$2" = venv ] && mv new-venv .venv"#);
    folder.write_script("bin/apt-get", "");
    folder.write_script("bin/sudo", "");
    folder.write_script("scripts/test-wheel", "");
    folder.write_script(
        "bin/cargo",
        r#"case $* in
        *--no-skips*) exit 1 ;;
        *--ignored*adapter) echo 'test adapter ... ok' ;;
        test*) echo 'test adapter ... ignored, needs ortools' ;;
        esac"#,
    );
    let mut script = Command::new("sh");
    script.arg(folder.path("scripts/test")).args(flags);
    script.env("PATH", format!("{}:/usr/bin:/bin", folder.path("bin").display()));
    script.output().unwrap().into()
}

#[test]
fn the_test_script_uses_the_packages_that_it_has_just_installed() {
    let printed = test_script_on_a_new_machine("touch installed", &[]).exits(0).stdout;
    assert!(printed.contains("adapter ... ok") && printed.contains("0 skipped"), "{printed}");
}

#[test]
fn a_skipped_test_fails_the_test_script_only_on_request() {
    let strict = ["--no-skips", "--no-default-features"];
    assert!(test_script_on_a_new_machine("exit 1", &[]).exits(0).stdout.contains("2 skipped"));
    let printed = test_script_on_a_new_machine("exit 1", &strict).exits(1).stdout;
    assert!(printed.contains("skipped: adapter needs ortools"), "{printed}");
    test_script_on_a_new_machine("touch installed", &strict).exits(0);
}
