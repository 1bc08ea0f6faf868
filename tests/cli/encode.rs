//! `encode` and `explain`, with programs that we did not write as the judges.

use std::fs;
use std::process::Command;

use crate::support::{Ended, Folder, repository};

/// Flexible, with identical machines and an operation of length 0.
const AWKWARD: &str =
    "4 4\n2 2 1 3 2 3 1 3 2\n3 1 3 2 1 4 0 2 1 4 2 4\n2 2 3 1 4 3 2 1 2 2 2\n2 1 4 5 1 3 1\n";

/// Each shop with its optimum, which the CP engine proves.
fn shops() -> Vec<(Folder, i64)> {
    let with_optimum = |contents: Vec<u8>| {
        let folder = Folder::with("shop", contents);
        let record = folder.run("shop --json --backend cp").exits(0).json();
        assert_eq!(record["status"], "optimal");
        (folder, record["makespan"].as_i64().unwrap())
    };
    [fs::read(repository("instances/lesson.csv")).unwrap(), AWKWARD.into()].map(with_optimum).into()
}

fn judge(folder: &Folder, call: &str) -> Ended {
    let mut words = call.split_whitespace();
    Command::new(words.next().unwrap())
        .args(words)
        .current_dir(folder.path(""))
        .output()
        .unwrap()
        .into()
}

#[cfg(feature = "mip")]
#[test]
#[ignore = "needs cbc"]
fn cbc_reaches_the_optimum_from_lp_and_mps() {
    for (folder, optimum) in shops() {
        for model in [
            "mip:disjunctive",
            "mip:disjunctive --textbook",
            "mip:time-indexed",
            "mip:time-indexed --textbook",
        ] {
            for file in ["model.lp", "model.mps"] {
                let solution = |horizon: i64| {
                    folder
                        .run(&format!(
                            "encode shop --backend {model} --max-makespan {horizon} --output {file}"
                        ))
                        .exits(0);
                    judge(&folder, &format!("cbc {file} solve solution answer"));
                    folder.read("answer").to_lowercase()
                };
                assert!(
                    solution(optimum + 3)
                        .starts_with(&format!("optimal - objective value {optimum}.0")),
                    "{model} {file}"
                );
                assert!(
                    solution(optimum - 1).lines().next().unwrap().contains("infeasible"),
                    "{model} {file}"
                );
            }
        }
    }
}

#[cfg(feature = "sat")]
#[test]
#[ignore = "needs minisat"]
fn minisat_satisfies_the_optimum_and_refutes_one_less() {
    for (folder, optimum) in shops() {
        for model in ["sat:order", "sat:order --textbook", "sat:direct", "sat:direct --textbook"] {
            for (makespan, code) in [(optimum, 10), (optimum - 1, 20), (0, 20)] {
                folder
                    .run(&format!(
                        "encode shop --backend {model} --max-makespan {makespan} --output model.cnf"
                    ))
                    .exits(0);
                let ended = judge(&folder, "minisat model.cnf");
                assert_eq!(ended.code, Some(code), "{model} at {makespan}: {ended:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs minizinc"]
fn minizinc_proves_the_optimum_from_the_converted_data() {
    for (folder, optimum) in shops() {
        folder.write("model.mzn", fs::read(repository("models/fjssp.mzn")).unwrap());
        folder.run("convert shop --output shop.dzn").exits(0);
        let output = judge(&folder, "minizinc --solver gecode model.mzn shop.dzn").exits(0).stdout;
        assert!(
            output.contains(&format!("makespan = {optimum}\n")) && output.contains("=========="),
            "{output}"
        );
    }
}

#[cfg(all(feature = "mip", feature = "sat"))]
mod with_both_solvers {
    use super::*;

    #[test]
    fn the_counts_are_those_of_the_files_and_the_estimates_are_close() {
        let folder = Folder::new();
        folder.run("generate --jobs 25 --machines 18 --max-duration 3 --type linked --flex 2 --machine-dependent --output large.fjs").exits(0);
        folder.write("shop", AWKWARD);
        for form in ["", "--textbook"] {
            for encoding in folder
                .run(&format!("explain large.fjs --json --time-limit 0 {form}"))
                .exits(0)
                .json()["encodings"]
                .as_array()
                .unwrap()
            {
                for count in ["variables", "constraints"] {
                    let ratio = encoding["estimate"][count].as_f64().unwrap()
                        / encoding[count].as_f64().unwrap();
                    assert!(
                        (0.9..1.1).contains(&ratio),
                        "{} {form}: {count} {ratio}",
                        encoding["backend"]
                    );
                }
            }
            let facts = folder.run(&format!("explain shop --json {form}")).exits(0).json();
            folder
                .run(&format!("encode shop --backend mip:disjunctive {form} --output a.lp"))
                .exits(0);
            folder.run(&format!("encode shop --backend sat:order {form} --output a.cnf")).exits(0);
            let (mip, sat) = (&facts["encodings"][0], &facts["encodings"][2]);
            assert_eq!(mip["constraints"], folder.read("a.lp").matches(':').count() - 1);
            assert!(
                folder
                    .read("a.cnf")
                    .contains(&format!("\np cnf {} {}\n", sat["variables"], sat["constraints"]))
            );
        }
    }

    #[test]
    fn a_model_past_the_memory_limit_is_refused_with_its_estimate() {
        let folder = Folder::new();
        folder.run("generate --jobs 100 --machines 100 --max-duration 1000 --type closed --flex 4 --output large.fjs").exits(0);
        let records = folder
            .run("large.fjs --json --backend mip:disjunctive,mip:time-indexed,sat:order,sat:direct")
            .exits(0)
            .records();
        for record in records {
            assert_eq!(
                (&record["status"], &record["makespan"]),
                (&"too-large".into(), &record["initial"]["makespan"])
            );
            assert!(
                record["message"].as_str().unwrap().contains(":lns")
                    && record["model"]["variables"].as_u64().unwrap() > 1_000_000
            );
        }
        for record in
            folder.run("large.fjs --json --backend mip,sat --work-limit 1").exits(0).records()
        {
            assert_eq!(record["variant"], "lns");
        }
        folder.run("encode large.fjs --backend sat:order --output a.cnf").is_refused("too large");
        assert!(folder.run("explain large.fjs").exits(0).stdout.contains("not solved"));
    }

    #[test]
    fn wrong_calls_say_what_would_do() {
        let folder = Folder::with("shop", AWKWARD);
        folder.run("encode shop --backend sat:order --output a.lp").is_refused(".cnf");
        folder.run("encode shop --backend cp --output a.lp").is_refused("mip:disjunctive");
    }

    /// With `UPDATE_LESSON=1` it rewrites the outputs instead.
    #[test]
    fn the_lessons_outputs_are_true() {
        let path = repository("docs/lesson.md");
        let (lesson, folder) = (fs::read_to_string(&path).unwrap(), Folder::new());
        std::os::unix::fs::symlink(repository("instances"), folder.path("instances")).unwrap();
        let program =
            format!("fjssp_compare() {{ '{}' \"$@\"; }}; ", env!("CARGO_BIN_EXE_fjssp-compare"));
        let (mut rebuilt, mut in_transcript, mut commands) = (String::new(), false, 0);
        for line in lesson.lines() {
            if !in_transcript || line.starts_with("$ ") || line == "```" {
                rebuilt += &format!("{line}\n");
            }
            in_transcript = line == "```console" || in_transcript && line != "```";
            if let Some(command) = line.strip_prefix("$ ").filter(|_| in_transcript) {
                let script = program.clone() + &command.replace("fjssp-compare", "fjssp_compare");
                let ended = Ended::from(
                    Command::new("sh")
                        .args(["-c", &script])
                        .current_dir(folder.path(""))
                        .output()
                        .unwrap(),
                );
                rebuilt += &ended.exits(0).stdout;
                commands += 1;
            }
        }
        if std::env::var_os("UPDATE_LESSON").is_some() {
            fs::write(path, &rebuilt).unwrap();
        } else {
            assert!(commands > 5 && rebuilt == lesson, "the lesson should read:\n{rebuilt}");
        }
    }
}
