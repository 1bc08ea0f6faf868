//! The `verify` command.

use crate::support::{Ended, Folder};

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
