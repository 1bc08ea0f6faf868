//! Setups, downtime, precedences, waits and due dates, in every layout that has them.

use super::*;
use crate::formats::message::as_field;
use crate::formats::write::to_bytes;
use crate::formats::{Format, Role, read_instance};
use crate::shop::{Feature, Instance, InstanceBuilder, JobId, MachineId, Objective, OperationId};
use crate::testing::tiny_real_shop;

const HEADER: &str = "job,op,machine,time";

/// With the due dates and weights.
fn full_hash(instance: Instance) -> String {
    instance.with_objective(Objective::Tardiness).unwrap().hash()
}

/// The shop of the samples with features.
fn axle_and_hub() -> String {
    let mut shop = InstanceBuilder::new("", 2).unwrap();
    let axle = shop.add_job();
    let (cut, join) =
        (shop.add_operation([(0, 5)]).unwrap(), shop.add_operation([(1, 4)]).unwrap());
    shop.add_job();
    let turn = shop.add_operation([(1, 6)]).unwrap();
    shop.set_due(axle, 40);
    shop.set_weight(axle, 2);
    shop.set_delay(cut, 3);
    shop.set_predecessors(join, [cut, turn]);
    shop.set_family(cut, "a");
    shop.set_family(turn, "b");
    shop.add_setup(None, None, "a", 1).unwrap();
    shop.add_setup(Some(MachineId::new(1)), Some("b"), "1", 2).unwrap();
    shop.add_downtime(MachineId::new(0), 10..20).unwrap();
    full_hash(shop.build().unwrap())
}

fn book(setups: &str, downtime: &str) -> Vec<u8> {
    workbook(&[("Setups", setups), ("Work", WITH_COLUMNS), ("Downtime", downtime)])
}

fn predecessors(instance: &Instance) -> Vec<Vec<usize>> {
    let of = |own| instance.predecessors(own).map(OperationId::index).collect();
    instance.operations().map(of).collect()
}

#[test]
fn json_and_workbooks_give_one_shop() {
    let books = SETUP_TABLES.map(|setups| book(setups, DOWNTIME_TABLE));
    for file in books.into_iter().chain([SCHEMA_2.into()]) {
        let reading = read(file);
        assert_eq!((full_hash(reading.instance), reading.warnings), (axle_and_hub(), vec![]));
    }
    assert_eq!(
        to_bytes(&read(SCHEMA_2).instance.renamed("instance-2"), Format::Json).unwrap(),
        SCHEMA_2.as_bytes()
    );
}

#[test]
fn setups_and_downtime_may_be_files_of_their_own() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Some(folder.path().join(name))
    };
    let shop = save("shop.csv", WITH_COLUMNS.as_bytes()).unwrap();
    let semicolons = SETUP_TABLES[0].replace(',', ";");
    let whole = book(SETUP_TABLES[1], DOWNTIME_TABLE);
    for (setups, downtime) in [
        (semicolons.as_bytes(), DOWNTIME_TABLE.as_bytes()),
        (&whole, &whole),
        (SCHEMA_2.as_bytes(), SCHEMA_2.as_bytes()),
    ] {
        let (setups, downtime) = (save("setups", setups), save("stops", downtime));
        let reading = read_instance(&shop, &ReadOptions { setups, downtime, ..Default::default() });
        assert_eq!(full_hash(reading.unwrap().instance), axle_and_hub());
    }
    let downtime = save("stops", b"machine,start,end\n3,0,4\n4,0,4\n");
    let options = ReadOptions { downtime, ..Default::default() };
    let error = parse_instance(FJS.as_bytes(), "shop", &options).unwrap_err();
    assert_eq!((Some(error.path()), error.line()), (options.downtime.as_deref(), Some(3)));
    assert!(error.to_string().ends_with("there is no machine `4`, only `1`, `2`, `3`"), "{error}");
}

#[test]
fn each_feature_can_be_ignored_and_that_is_recorded() {
    for file in [SCHEMA_2.into(), book(SETUP_TABLES[0], DOWNTIME_TABLE)] {
        for feature in Feature::ALL {
            let name =
                if feature == Feature::Tardiness { "due".into() } else { feature.to_string() };
            let reading = read_with(&file, |options| options.ignore = vec![name.clone()]).unwrap();
            let shop = &reading.instance;
            let has = |&kind: &Feature| {
                shop.has(kind) || kind == Feature::Tardiness && shop.due_jobs().count() > 0
            };
            let lacking: Vec<_> = Feature::ALL.into_iter().filter(|kind| !has(kind)).collect();
            assert_eq!(lacking, [feature]);
            assert!(
                reading
                    .caveats
                    .iter()
                    .any(|caveat| caveat.to_lowercase().contains(&format!("`{name}` is ignored")))
            );
        }
    }
}

#[test]
fn matrices_after_the_jobs_are_setups_from_row_to_column() {
    let [by_job, by_operation] = WITH_MATRICES.map(|text| read(text).instance);
    let setup = |shop: &Instance, machine, from, to| {
        shop.setup(MachineId::new(machine), Some(OperationId::new(from)), OperationId::new(to))
    };
    assert_eq!(
        [(0, 0, 2), (0, 2, 0), (1, 0, 1), (1, 1, 2)]
            .map(|(on, from, to)| setup(&by_job, on, from, to)),
        [2, 3, 5, 6]
    );
    assert_eq!(
        [(0, 0, 2), (0, 2, 0), (1, 2, 1)].map(|(on, from, to)| setup(&by_operation, on, from, to)),
        [2, 3, 8]
    );
    assert!(by_operation.setup_entries().all(|entry| entry.duration < 1_000_000));
    for name in ["setups", "trailer"] {
        let reading = read_with(WITH_MATRICES[0], |options| options.ignore = vec![name.into()]);
        assert!(reading.unwrap().instance.is_plain());
    }
    assert_refused(WITH_MATRICES[0].replace("7 8\n", ""), &["line 5", "a matrix for each machine"]);
    assert_refused(WITH_MATRICES[0].replace("7 8\n", "7 -8\n"), &["line 8", "negative"]);
}

#[test]
fn arcs_that_join_make_one_job() {
    for text in WITH_ARCS {
        let shop = read(text).instance;
        assert_eq!(
            (shop.job_count(), predecessors(&shop)),
            (2, vec![vec![], vec![], vec![0, 1], vec![]])
        );
        assert_eq!(
            shop.operations().map(|own| shop.operation_label(own)).collect::<String>(),
            "1203"
        );
    }
    assert_refused(
        "2 2 2\n0 1\n1 0\n1 0 4\n1 0 4\n",
        &["line 3", "cycle", "operation 0, then job 1 operation 1"],
    );
    assert_refused("3 2 1\n0 1\n0 3\n1 0 4\n1 0 4\n1 0 4\n", &["line 3", "no operation 3"]);
}

#[test]
fn an_after_cell_names_operations_as_people_do() {
    let table = |cell| {
        format!(
            "job,op,step,machine,time,after\nA,cut,10,M,1,\nA,join,20,M,1,\"{cell}\"\nHub,cut,10,M,1,\nHub,turn,20,M,1,\n"
        )
    };
    for (cell, expected) in [
        ("", &[0][..]),
        ("none", &[]),
        ("10, Hub/10", &[0, 2]),
        ("cut; turn", &[0, 3]),
        ("Hub.turn", &[3]),
        ("['Hub: cut', 'cut']", &[0, 2]),
        ("Hub", &[2, 3]),
    ] {
        let reading = read(table(cell));
        assert_eq!(
            (&predecessors(&reading.instance)[1][..], reading.warnings),
            (expected, vec![]),
            "{cell}"
        );
    }
    assert!(
        read(table("-").replace("turn,20,M,1,", "turn,20,M,1,A")).warnings[0].contains("a dash")
    );
    assert!(read(table("cut")).warnings[0].contains("a blank"));
    assert!(read(table("-")).instance.is_plain());
    assert_refused(table("Hub/drill"), &["line 3", "`Hub/drill` is not one operation"]);
    assert_refused(table("join"), &["line 3", "cycle"]);
    assert_refused(table("turn") + "turn,cut,10,M,1,\n", &["line 3", "several operations"]);
    let rows = r#"[{"job": 1, "op": 1, "machine": 1, "time": 1, "after": [{"job": 2, "operation": 1}]}, {"job": 2, "op": 1, "machine": 1, "time": 1, "after": []}]"#;
    assert_eq!(predecessors(&read(rows).instance), [vec![1], vec![]]);
}

#[test]
fn a_column_may_be_given_a_role_and_all_times_are_scaled() {
    let table = format!("{HEADER},cure,promised\nA,1,M,1,0.5,2.5\nA,2,M,1,,\n");
    let book = workbook(&[
        ("Work", &table),
        ("setups", "from,to,time\nA,A,0.1\n"),
        ("downtime", "machine,from,to\nall,0.2,0.3\n"),
    ]);
    let reading = read_with(book, |options| {
        options.columns = [(Role::Delay, "cure".into()), (Role::Due, "promised".into())].into();
        options.time_scale = 10;
    });
    let (shop, machine, first) =
        (reading.unwrap().instance, MachineId::new(0), OperationId::new(0));
    assert_eq!((shop.delay(first), shop.due(JobId::new(0))), (5, Some(25)));
    assert_eq!(
        (shop.setup(machine, Some(first), OperationId::new(1)), shop.downtime(machine)[0].clone()),
        (1, 2..3)
    );
}

#[test]
fn due_dates_that_cannot_be_read_matter_only_for_tardiness() {
    let plain = read(format!("{HEADER}\nA,1,M,4\nA,2,M,4\n")).instance.hash();
    for (first, second, cause) in [
        ("9,1", "soon,1", "not a number"),
        (",", "2026-03-04,1", "plan_start"),
        (",", "03/04,1", "`03/04` is ambiguous"),
        (",", "-2,1", "negative"),
        (",", "2.5,1", "time_scale"),
        ("9,1", "8,1", "both `9` and `8`"),
        (",", "9,1.5", "a weight"),
    ] {
        let table = format!("{HEADER},due,weight\nA,1,M,4,{first}\nA,2,M,4,{second}\n");
        let reading = read(&table);
        assert_eq!(reading.instance.hash(), plain);
        let error = read_with(&table, |options| options.needs_due_dates = true).unwrap_err();
        for text in [&reading.warnings[0], &error] {
            assert!(text.contains(cause) && text.contains("line 3"), "{text}");
        }
    }
    let heavy = format!("{HEADER},due,weight\nA,1,M,4000,0,1\nB,1,M,4,0,9000000000000000\n");
    let elsewhere = "Ops = [[<0,4>]];\ndue = [3];".to_owned();
    for (text, cause) in
        [(heavy, "line 3: job `B`: the sum"), (elsewhere, "line 2: the value `due`")]
    {
        read(&text);
        let error = read_with(&text, |options| options.needs_due_dates = true).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_fault_in_json_gets_its_place_and_its_cause() {
    for (old, new, causes) in [
        (r#""job":"Hub""#, r#""job":"Hob""#, ["job `Axle`, operation `join`", "no job `Hob`"]),
        (r#""operation":"turn""#, r#""operation":"x""#, ["operation `join`", "no operation `x`"]),
        (r#""family":"brass""#, r#""after":["Axle/join"]"#, ["entry 2 of `setups`", "`brass`"]),
        (r#""delay":3"#, r#""after":["join"]"#, ["operation `cut`", "cycle: job Axle"]),
        (r#""delay":3"#, r#""delay":-3"#, ["job 1: operation 1: under `delay`", "negative"]),
        (r#""delay":3"#, r#""delay":1000000000000"#, ["operation `cut`", "past the limit"]),
        (r#""due": 40"#, r#""due": -1"#, ["job 1: under `due`", "negative"]),
        (r#""weight": 2"#, r#""weight": -2"#, ["job 1: under `weight`", "`-2`"]),
        (r#""from":null,"#, "", ["entry 1 of `setups`", "`from` is missing"]),
        (
            r#""duration":2"#,
            r#""duration":1000000000000"#,
            ["entry 2 of `setups`", "past the limit"],
        ),
        (r#""Saw","start""#, r#""Sow","start""#, ["entry 1 of `downtime`", "no machine `Sow`"]),
        (r#""end":20"#, r#""end":2"#, ["entry 1 of `downtime`", "ends before it starts"]),
    ] {
        assert_refused(SCHEMA_2.replace(old, new), &causes);
    }
}

#[test]
fn a_fault_in_a_sheet_gets_its_row_and_its_cause() {
    for (setups, causes) in [
        ("from,to,duration\nsteel,tin,2\n", ["row 2", "family `tin`"]),
        ("from,to,duration\nsteel,brass,2\nsteel,brass,3\n", ["row 3", "given twice"]),
        ("from,to,duration\nsteel,brass,-2\n", ["row 2", "negative"]),
        ("from,to,duration\nsteel,brass,2,5\n", ["row 2", "has no name"]),
        ("machine,to,duration\nSaw,brass,2\n", ["row 1", "no column is `from`"]),
        ("to \\ from,steel\nbrass,2\n", ["row 1", "from the family of a row"]),
        ("Mill,steel\nbrass,2\n", ["row 2", "for `Mill` alone"]),
        ("machine,from,steel\nMill,brass,2\n,steel,1\n", ["row 3", "or `all`"]),
        (",steel\nbrass,x\n", ["row 2", "`x` is not a number"]),
    ] {
        assert_refused(book(setups, DOWNTIME_TABLE), &[&causes[..], &["sheet `Setups`"]].concat());
    }
    for (downtime, causes) in [
        ("machine,start,end\n,1,2\n", ["row 2", "machine is missing"]),
        ("machine,start,end\nSaw,1,\n", ["row 2", "under `end`"]),
        ("machine,hours\nSaw,1\n", ["row 1", "no header"]),
    ] {
        assert_refused(
            book(SETUP_TABLES[0], downtime),
            &[&causes[..], &["sheet `Downtime`"]].concat(),
        );
    }
}

#[test]
fn what_may_be_meant_as_a_feature_is_not_passed_over() {
    let shifts = workbook(&[("Work", LONG), ("Shifts", DOWNTIME_TABLE)]);
    assert_refused(&shifts, &["`Shifts` may list setups or stops"]);
    let reading = read_with(&shifts, |options| options.instance = Some("Work".into())).unwrap();
    assert!(reading.instance.is_plain() && reading.warnings[0].contains("`Shifts` may list"));
    assert!(read(WITH_COLUMNS).warnings[0].contains("there are no setups"));
    let mistyped = format!("{WITH_COLUMNS}Pin,cut,Saw,1,,,Steel\n");
    let reading = read(workbook(&[("Work", &mistyped), ("Setups", SETUP_TABLES[0])]));
    assert_eq!(reading.warnings, ["`Steel` and `steel` are taken as different families"]);
    assert!(read(r#"{"setups": 0, "jobs": [[{"machine": 1, "time": 4}]]}"#).instance.is_plain());
}

#[test]
fn a_format_holds_a_shop_or_names_what_it_cannot() {
    let mut written = [0; 4];
    for shop in (0..300).map(tiny_real_shop) {
        // No file has a ready time or a tail.
        let has_margins = shop.machines().any(|on| shop.ready_time(on) + shop.machine_tail(on) > 0);
        if has_margins || shop.jobs().any(|job| shop.job_tail(job) > 0) {
            continue;
        }
        for (place, format) in
            [Format::Json, Format::Csv, Format::Fjs, Format::Dzn].into_iter().enumerate()
        {
            match to_bytes(&shop, format).map_err(|cause| cause.spelled(as_field)) {
                Ok(bytes) => {
                    assert_eq!(full_hash(read(bytes).instance), full_hash(shop.clone()));
                    written[place] += usize::from(!shop.is_plain());
                }
                Err(cause) => assert!(
                    format != Format::Json
                        && (cause.contains("ignore = ") || cause.contains("release")),
                    "{cause}"
                ),
            }
        }
    }
    assert!(written[0] > written[1] && written[1] > 0 && written[3] == 0, "{written:?}");
    for shop in WITH_MATRICES.map(|text| read(text).instance) {
        assert_eq!(read(to_bytes(&shop, Format::Fjs).unwrap()).instance.hash(), shop.hash());
    }
    assert!(to_bytes(&read(FJS).instance, Format::Json).unwrap().starts_with(br#"{"schema": 1,"#));
}

#[test]
#[ignore = "needs FJSSP_DATA"]
fn the_public_shops_have_their_features() {
    let data = std::env::var("FJSSP_DATA").unwrap();
    for (folder, feature) in [
        ("setups", Feature::Setups),
        ("assembly", Feature::Precedences),
        ("downtime", Feature::Downtime),
    ] {
        for file in std::fs::read_dir(format!("{data}/extended/{folder}")).unwrap() {
            let reading = read_instance(file.unwrap().path(), &ReadOptions::default()).unwrap();
            assert_eq!(
                (reading.instance.features().collect(), reading.warnings),
                (vec![feature], vec![])
            );
        }
    }
}
