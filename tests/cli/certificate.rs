//! `--certificate`, and `verify` on what it writes.

use std::fs;
use std::process::Command;

use crate::support::{Ended, Folder, THREE_JOBS, data, repository};

fn demo() -> Folder {
    Folder::with("shop.fjs", fs::read(repository("instances/demo.fjs")).unwrap())
}

/// No proof of its optimum is within reach.
fn hard_shop() -> Folder {
    let folder = Folder::new();
    folder.run("generate --jobs 20 --machines 20 --output shop.fjs").exits(0);
    folder
}

fn file_names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_schedule_and_a_certificate_together_are_optimal() {
    let folder = demo();
    for (backend, file) in
        [("cp", "proof"), ("cp:pure", "proof.gz"), ("greedy,cp --threads 2", "proof")]
    {
        let call = format!("shop.fjs --backend {backend} --schedule plan.csv --certificate {file}");
        assert!(
            folder
                .run(&call)
                .exits(0)
                .stdout
                .contains(&format!("The bound 121 is certified by {file}"))
        );
        assert_eq!(
            folder.run(&format!("verify shop.fjs plan.csv --certificate {file}")).exits(0).stdout,
            "valid: makespan 121\ncertified: lower bound 121\noptimal\n"
        );
    }
    assert_eq!(fs::read(folder.path("proof.gz")).unwrap()[..2], [0x1f, 0x8b]);
    folder.run("shop.fjs --backend greedy --schedule plan.csv").exits(0);
    assert!(
        !folder
            .run("verify shop.fjs plan.csv --certificate proof")
            .exits(0)
            .stdout
            .contains("optimal")
    );
    folder.run("convert shop.fjs --output shop.json").exits(0);
    assert_eq!(
        folder.run("verify shop.json --certificate proof").exits(0).stdout,
        "certified: lower bound 121\n"
    );
}

#[test]
fn infeasibility_is_certified() {
    let folder = demo();
    let record = folder
        .run("shop.fjs --backend cp --max-makespan 118 --certificate proof --json")
        .exits(0)
        .json();
    assert_eq!(
        (&record["status"], &record["certificate"]["lower_bound"]),
        (&"infeasible".into(), &119.into())
    );
    assert_eq!(record["certificate"]["bytes"], fs::metadata(folder.path("proof")).unwrap().len());
    assert!(folder.run("verify shop.fjs --certificate proof").exits(0).stdout.contains("119"));
}

#[test]
fn a_raised_bound_or_another_shop_is_a_fault() {
    let folder = demo();
    folder.run("shop.fjs --backend cp --schedule plan.csv --certificate proof").exits(0);
    folder.write("forged", folder.read("proof").replace("bound 121", "bound 122"));
    let output = folder.run("verify shop.fjs plan.csv --certificate forged").exits(1).stdout;
    assert!(
        output.contains("invalid certificate: line ") && !output.contains("optimal"),
        "{output}"
    );
    folder.write("other.fjs", THREE_JOBS);
    assert!(
        folder
            .run("verify other.fjs --certificate proof")
            .exits(1)
            .stdout
            .contains("line 2: it is for")
    );
    folder.run("verify shop.fjs --certificate missing").is_refused("cannot read missing");
    folder.run("verify shop.fjs").is_refused("SCHEDULE");
}

#[test]
fn past_a_limit_a_lower_bound_is_certified_and_that_is_said() {
    let folder = hard_shop();
    for (limit, cause) in [
        ("--certificate-size 30K", "--certificate-size of 30 KiB"),
        ("--certificate-time 0.001", "out of time"),
    ] {
        let ended = folder
            .run(&format!(
                "shop.fjs --backend cp --work-limit 600 --certificate proof --json {limit}"
            ))
            .exits(0);
        let record = ended.json();
        let bounds = [&record["initial"], &record["certificate"], &record]
            .map(|part| part["lower_bound"].as_i64().unwrap());
        assert!(bounds[0] <= bounds[1] && bounds[1] < bounds[2], "{bounds:?}");
        assert!(
            ended.stderr.contains(&format!("only the lower bound {}", bounds[1]))
                && ended.stderr.contains(cause),
            "{ended:?}"
        );
        let checked = folder.run("verify shop.fjs --certificate proof").exits(0).stdout;
        assert_eq!(checked, format!("certified: lower bound {}\n", bounds[1]));
        assert_eq!(file_names(&folder), ["proof", "shop.fjs"]);
    }
}

#[test]
fn a_full_disk_costs_the_certificate_and_not_the_schedule() {
    let folder = demo();
    let ended =
        folder.run("shop.fjs --backend cp --schedule plan.csv --certificate /dev/full").exits(2);
    assert!(
        ended.stdout.contains("optimal") && ended.stderr.contains("there is no certificate"),
        "{ended:?}"
    );
    folder.run("verify shop.fjs plan.csv").exits(0);

    let script =
        r#"ulimit -f 8; exec "$0" shop.fjs --backend cp --schedule new.csv --certificate proof"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_fjssp-compare")]).current_dir(folder.path(""));
    assert!(Ended::from(shell.output().unwrap()).exits(0).stderr.contains("proves only"));
    folder.run("verify shop.fjs new.csv --certificate proof").exits(0);
}

#[test]
fn wrong_calls_are_refused_before_the_run() {
    let folder = demo();
    folder.run("shop.fjs --backend tabu --certificate proof").is_refused("--max-makespan");
    folder.run("shop.fjs shop.fjs --backend cp --certificate proof").is_refused("one instance");
    folder.run("shop.fjs --backend cp --certificate shop.fjs").is_refused("it is an input");
    folder
        .run("shop.fjs --backend cp --certificate a.csv --schedule a.csv")
        .is_refused("two outputs");
    if cfg!(feature = "mip") {
        folder.run("shop.fjs --backend mip --certificate proof").is_refused("floating point");
    }
    assert_eq!(file_names(&folder), ["shop.fjs"]);
}

#[test]
fn a_label_stays_within_its_comment() {
    let table = "job,operation,machine,duration\n\"A\nbound 9\",1,Saw,3\nB,1,Saw,4\n";
    let folder = Folder::with("shop.csv", table);
    folder.run("shop.csv --backend cp --certificate proof").exits(0);
    assert_eq!(
        folder.run("verify shop.csv --certificate proof").exits(0).stdout,
        "certified: lower bound 7\n"
    );
}

#[cfg(feature = "sat")]
#[test]
#[ignore = "needs dratify"]
fn an_outside_checker_confirms_the_proofs_of_sat() {
    const CHECK: &str = "import sys, dratify
formula, proof = (open(name).read() for name in sys.argv[1:])
result = dratify.check_proof(dratify.parse_dimacs(formula), proof)
print(result.ok and result.reached_empty)";
    let folder = Folder::with("one.fjs", "1 1\n1 1 1 5\n");
    folder.run("generate --jobs 6 --machines 5 --max-duration 9 --type linked --flex 2 --machine-dependent --seed 3 --output shop.fjs").exits(0);
    let accepts = |formula: &str| {
        let mut python = Command::new("python3");
        python.args(["-c", CHECK, formula, "proof"]).current_dir(folder.path(""));
        Ended::from(python.output().unwrap()).exits(0).stdout == "True\n"
    };
    for shop in ["one.fjs", "shop.fjs"] {
        for model in ["sat:order", "sat:direct", "sat:order --textbook"] {
            let record = folder
                .run(&format!("{shop} --backend {model} --certificate proof --json"))
                .exits(0)
                .json();
            let optimum = record["makespan"].as_i64().unwrap();
            assert_eq!(record["certificate"]["lower_bound"], optimum);
            for (name, horizon) in [("below.cnf", optimum - 1), ("at.cnf", optimum)] {
                folder
                    .run(&format!(
                        "encode {shop} --backend {model} --max-makespan {horizon} -o {name}"
                    ))
                    .exits(0);
            }
            assert!(shop == "one.fjs" || folder.read("proof").lines().count() > 20, "{model}");
            assert_eq!(folder.read("proof.cnf"), folder.read("below.cnf"));
            assert!(accepts("proof.cnf") && !accepts("at.cnf"), "{shop} {model}");
        }
    }
    let ended =
        folder.run("shop.fjs --backend sat --certificate small.gz --certificate-size 1K").exits(0);
    assert!(ended.stderr.contains("proves only") && folder.path("small.cnf").exists(), "{ended:?}");
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn public_instances_are_certified_at_their_optima() {
    let folder = Folder::new();
    for (file, optimum) in
        [("jobshop/ft10.jsp", 930), ("flexible/mk04.fjs", 60), ("flexible/mt10xyz.fjs", 847)]
    {
        let run =
            |words| Ended::of(folder.command(words).arg(data("instances").join(file))).exits(0);
        run("--backend cp --time-limit 100 --certificate proof");
        assert_eq!(
            run("verify --certificate proof").stdout,
            format!("certified: lower bound {optimum}\n")
        );
    }
}
