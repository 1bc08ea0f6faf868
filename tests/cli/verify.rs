//! The `verify` command.

use std::fs;
use std::path::Path;

use crate::support::{Ended, Folder, data, repository};

const SHOP: &str = "\
job,operation,machine,duration,release
Axle,turn,Lathe,3,0
Axle,drill,Press,2,0
Hub,turn,Lathe,4,1
";

fn verify(rows: &str) -> Ended {
    let folder = Folder::with("shop.csv", SHOP);
    folder.write("plan.csv", format!("job,operation,machine,start,end\n{rows}"));
    folder.run("verify shop.csv plan.csv")
}

#[test]
fn a_valid_schedule_gets_its_makespan_whatever_the_order_of_rows() {
    let ended = verify("Hub,turn,Lathe,3,7\nAxle,drill,Press,3,5\nAxle,turn,Lathe,0,3\n").exits(0);
    assert_eq!(ended.stdout, "valid: makespan 7\n");
}

#[test]
fn each_violation_is_listed_in_the_users_words() {
    let ended = verify("Axle,turn,Lathe,0,3\nAxle,drill,Press,2,5\nHub,turn,Lathe,0,4\n").exits(1);
    for violation in
        ["predecessor", "takes 2 on machine Press", "release", "overlap on machine Lathe"]
    {
        assert_eq!(ended.stdout.matches(violation).count(), 1, "{violation}: {}", ended.stdout);
    }
}

#[test]
fn missing_repeated_and_unknown_operations_are_faults() {
    let axle = "Axle,turn,Lathe,0,3\nAxle,drill,Press,3,5\n";
    for (more, named) in [
        ("", "Hub"),
        ("Hub,turn,Lathe,3,7\nHub,turn,Lathe,7,11\n", "Hub"),
        ("Hub,turn,Lathe,3,7\nRim,turn,Lathe,7,11\n", "Rim"),
        ("Hub,turn,Mill,3,7\n", "Mill"),
    ] {
        let ended = verify(&format!("{axle}{more}")).exits(1);
        assert!(ended.stdout.contains(named), "{ended:?}");
    }
}

#[test]
fn an_unreadable_schedule_is_a_wrong_call() {
    verify("Axle,turn,Lathe,soon,3\n").is_refused("soon");
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn every_record_has_the_makespan_and_the_certified_bound_that_its_table_states() {
    let records = repository("benches/records");
    let table = fs::read_to_string(records.join("README.md")).unwrap();
    let (mut checked, mut certified) = (0, 0);
    for row in table.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(|cell| cell.trim_matches([' ', '`', '*'])).collect();
        let (file, makespan) = (Path::new(cells[1]), cells[3]);
        let schedule = records.join(file.with_extension("csv").file_name().unwrap());
        let mut command = Folder::new().command("verify");
        command.current_dir(&records).arg(data("instances").join(file)).arg(schedule);
        let mut expected = format!("valid: makespan {makespan}\n");
        if let Some(link) = cells[8].strip_prefix("[checked](") {
            command.args(["--certificate", link.trim_end_matches(')')]);
            expected += &format!("certified: lower bound {}\n", cells[5]);
            certified += 1;
        }
        assert!(Ended::of(&mut command).exits(0).stdout.starts_with(&expected), "{row}");
        checked += 1;
    }
    let counts =
        [records.join("certificates"), records].map(|folder| fs::read_dir(folder).unwrap().count());
    assert_eq!(counts, [certified, checked + 2]);
}
