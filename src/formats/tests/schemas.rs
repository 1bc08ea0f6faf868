//! What is inferred about a file, how options settle it, and how a refusal says so.

use super::spellings::samples;
use super::*;
use crate::formats::{Format, ReadError, ReadErrorKind, Role};
use crate::shop::JobId;

#[track_caller]
fn refusal(text: &str) -> ReadError {
    parse_instance(text.as_bytes(), "shop", &ReadOptions::default()).map(drop).expect_err(text)
}

/// The hash under each of its refusal's remedies.
#[track_caller]
fn remedied(text: &str) -> Vec<String> {
    let hash = |options| parse_instance(text.as_bytes(), "shop", options).unwrap().instance.hash();
    refusal(text).remedies().iter().map(hash).collect()
}

fn hash(text: &str) -> String {
    read(text).instance.hash()
}

#[test]
fn a_tables_schema_reads_it_alike_with_no_column_in_doubt() {
    let mut tables = 0;
    for (_, text, hash) in samples() {
        let Some(schema) = read(text).schema else { continue };
        let again = read_with(text, |options| *options = schema.clone()).unwrap();
        assert_eq!((again.instance.hash(), again.schema), (hash, Some(schema)), "{text}");
        assert!(!again.warnings.concat().contains("ReadOptions"), "{:?}", again.warnings);
        tables += 1;
    }
    assert!(tables > 20);
}

#[test]
fn a_doubtful_machine_is_refused_until_an_option_settles_it() {
    let table = |names: &str| format!("job,op,{names}\nA,1,4,,3\nA,2,,5,2\n");
    let [without, with] = ["Saw,Mill,Note", "Saw,Mill,Oven"].map(|names| hash(&table(names)));
    for names in [
        "Saw,Mill,drying time",
        "Saw,Mill,timeToDry",
        "Saw,Mill,Operation_Type",
        "M0,M1,Colour",
        "Saw,Mill,Trocknungszeit",
        "Saw,Mill,curing (min)",
        "Saw,Mill,Maintenance bay",
    ] {
        assert_eq!(remedied(&table(names)), [without.clone(), with.clone()], "{names}");
    }
    for names in ["Saw time,Mill time,Oven time", "Oven,M1,M2", "Saw,Independent,Notcher"] {
        let reading = read(table(names));
        assert_eq!(reading.instance.hash(), with, "{names}");
        assert!(names.split(',').all(|name| reading.warnings[0].contains(name)));
    }
    let named = read_with(table("Transport,Time,Cost"), |options| {
        options.machine_columns = ["transport", "Time", "COST"].map(String::from).into();
    });
    assert_eq!(
        named.map(|reading| (reading.instance.hash(), reading.warnings)),
        Ok((with, Vec::new()))
    );
}

#[test]
fn columns_of_any_name_are_read_once_they_have_their_roles() {
    for header in [
        "İş,Operasyon,Makine,Süre",
        "Routing_ID,Operation,Machine,Time",
        "job,op,Makine,Süre",
        "job,op,machine,effort",
    ] {
        let table = LONG.replace("job,operation,machine,duration", header);
        assert!(remedied(&table).contains(&flexible_hash()), "{header}");
    }
    let wide = "İş;Operasyon;Torna;Freze;Matkap\nA;1;4;6;\nA;2;;;5\nB;1;;7;\nB;2;2;;12\n";
    assert_eq!(remedied(wide), [flexible_hash()]);
    assert_refused(
        format!("{LONG}job,operation,machine,duration,release\nC,1,Saw,4,2\n"),
        &["line 1", "second header"],
    );
    let two_tables =
        format!("job,operation,machine,duration,release\n{}", LONG.replace("operation", "step"));
    assert_eq!(
        read_with(two_tables, |options| options.header_row = Some(2)).unwrap().instance.hash(),
        flexible_hash()
    );
    let misspelt = read_with(LONG, |options| _ = options.columns.insert(Role::Job, "jb".into()));
    assert!(misspelt.unwrap_err().contains("named `jb`"));
    assert_eq!(remedied(r#"[[{"machine": 0, "p": 4}]]"#), [shop(1, &[&[&[(0, 4)]]]).hash()]);
}

#[test]
fn a_list_of_machines_is_a_choice_where_the_column_shows_it() {
    let table =
        |list: &str, other: &str| format!("job,op,machine,time\nA,1,\"{list}\",4\nA,2,{other},5\n");
    let choice = shop(2, &[&[&[(0, 4), (1, 4)], &[(1, 5)]]]).hash();
    for (list, other) in [
        ("A,B", "B"),
        ("Saw; Mill", "Mill"),
        ("['A', 'B']", "B"),
        ("M1 M2", "M2"),
        ("M1/M2", "M2"),
        ("M1、M2", "M2"),
        ("M1\nM2", "M2"),
        ("A or B", "B"),
    ] {
        let reading = read(table(list, other));
        assert_eq!(reading.instance.hash(), choice, "{list}");
        assert!(reading.warnings[0].contains("a choice of machines"));
        let whole = read_with(table(list, other), |options| {
            options.machine_separator = Some("none".into())
        });
        assert_eq!(whole.unwrap().instance.option_count(), 2);
    }
    for (name, other) in [
        ("Mill, large", "Mill"),
        ("4100/01", "4200"),
        ("Mill/Turn", "Mill"),
        ("Saw 2", "Saw"),
        ("1,0", "2"),
    ] {
        assert_eq!(read(table(name, other)).instance.option_count(), 2, "{name}");
    }
    assert_refused(table("M1,M2", "M2;M3"), &["another mark"]);
    assert_refused(r#"[[{"resources": ["Saw", "Ann"], "time": 4}]]"#, &["all at once"]);
    let two_times = table("A,B", "B").replace(",4\n", ",\"4,6\"\n");
    assert_eq!(remedied(&two_times)[0], shop(2, &[&[&[(0, 4), (1, 6)], &[(1, 5)]]]).hash());
}

#[test]
fn an_unused_column_that_orders_or_divides_the_rows_is_not_passed_over() {
    let ordered = "job,operation,order,machine,time\nA,mill,2,M,6\nA,saw,1,S,4\n";
    assert_eq!(remedied(ordered)[0], shop(2, &[&[&[(0, 4)], &[(1, 6)]]]).hash());
    assert!(read(ordered.replace(",2,", ",0,")).warnings[0].contains("`order` is not used"));
    for routes in [
        "job,route,op,machine,time\nA,p1,saw,A,2\nA,p1,mill,B,9\nA,p2,laser,C,8\n",
        "job,version,op,machine,time\nA,x1,1,A,2\nA,x1,2,B,9\nA,x2,1,C,8\nA,x2,2,D,1\n",
        "job,process plan,op,machine,time\nA,p1,1,A,2\nA,p2,1,C,8\nA,p1,2,B,9\nA,p2,2,D,1\n",
    ] {
        assert_refused(routes, &["tells them apart"]);
    }
    for options in [
        "job,preferred,op,machine,time\nA,yes,1,A,2\nA,yes,2,B,9\nA,no,1,C,8\nA,no,2,D,1\n",
        "job,option,op,machine,time\nA,1,1,A,2\nA,2,1,C,8\nA,1,2,B,9\nA,2,2,D,1\n",
        "job,hall,op,machine,time\nA,north,1,A,2\nA,north,2,A,9\nA,south,1,C,8\nA,south,2,C,1\n",
    ] {
        assert_eq!(read(options).instance.option_count(), 4);
    }
}

#[test]
fn a_named_layout_needs_no_header() {
    for (format, text, hash) in [
        (Format::Jsp, "0 4 2 5 1 9\n1 7 0 2 2 12\n", job_shop_hash()),
        (
            Format::Jsp,
            "job  machine time\n---  ---\n1  0 4  2 5  1 9\n2  1 7  0 2  2 12\n",
            job_shop_hash(),
        ),
        (Format::Taillard, "4,5,9\n7,2,12\n1,3,2\n2,1,3\n", job_shop_hash()),
        (Format::Fjs, FJS.split_once('\n').unwrap().1, flexible_hash()),
    ] {
        assert_eq!(
            read_with(text, |options| options.format = Some(format)).unwrap().instance.hash(),
            hash
        );
        assert_eq!(refusal(text).kind(), ReadErrorKind::UnknownLayout, "{text}");
        assert!(remedied(text).contains(&hash), "{text}");
    }
    for damaged in ["2 3 18 15\n0 4 2 5 1 9\n1 7 0 2 2 12\n", "4 0 5 2 9 1\n7 1 2 0 12 2\n"] {
        assert!(
            read_with(damaged, |options| options.format = Some(Format::Jsp)).is_err(),
            "{damaged}"
        );
    }
    // A header is never taken for a job, to make up for one that is missing.
    assert!(
        read_with("3 3\n0 4 2 5 1 9\n1 7 0 2 2 12\n", |options| options.format = Some(Format::Jsp))
            .is_err()
    );
}

#[test]
fn bare_pairs_are_not_turned_round_in_silence() {
    let turned = "[[[4, 0], [5, 2], [9, 1]], [[7, 1], [2, 0], [12, 2]]]";
    assert_eq!(remedied(turned)[0], job_shop_hash());
    assert!(read("[[[0, 1], [1, 2]]]").warnings[0].contains("(machine, duration)"));
    assert_eq!(hash(r#"[[[4, "Saw"], [5, "Mill"]]]"#), shop(2, &[&[&[(0, 4)], &[(1, 5)]]]).hash());
}

#[test]
fn job_shop_lib_gives_a_job_its_release() {
    let file = |releases| {
        format!(
            r#"{{"duration_matrix": [[4, 5]], "machines_matrix": [[0, [0, 1]]], "release_dates_matrix": [{releases}]}}"#
        )
    };
    let instance = read(file("[3, 0]")).instance;
    assert_eq!((instance.release(JobId::new(0)), instance.option_count()), (3, 3));
    assert_refused(file("[3, 9]"), &["job 1", "release of its own"]);
}

#[test]
fn units_and_full_width_characters_are_read() {
    let wide = |character: char| {
        char::from_u32(character as u32 + 0xfee0).filter(|_| "0123456789,".contains(character))
    };
    for text in [LONG, FJS.replace("1.5", "1").as_str()] {
        let typed: String =
            text.chars().map(|character| wide(character).unwrap_or(character)).collect();
        assert_eq!(hash(&typed), flexible_hash());
    }
    for units in ["\n,,,minutes\n", "\n,-,,-\n", "\n,,,min/pc\n"] {
        assert_eq!(hash(&LONG.replacen('\n', units, 1)), flexible_hash());
    }
    assert_refused(
        "job,op,machine,time,release\nunit,,,min,h\nA,1,Saw,4,2\n",
        &["`(min)` and `(h)`"],
    );
}

#[test]
fn only_one_fenced_block_is_read() {
    let block = format!("Here it is:\n```csv\n{LONG}```\nAnything else?\n");
    assert_eq!(hash(&block), flexible_hash());
    assert_refused(block.repeat(2), &["line 13", "second Markdown fence"]);
}

#[test]
fn a_time_scale_is_advised_for_the_whole_file() {
    let error = refusal("job,op,machine,time\nA,1,Saw,1.5\nB,1,Saw,0.25\n");
    assert!(error.to_string().contains("time_scale = 100`"), "{error}");
    assert_eq!(error.remedies()[0].time_scale, 100);
}

#[test]
fn caveats_keep_what_was_ignored_and_strict_refuses_what_was_not_asked_for() {
    let table = "job,op,machine,time,worker,setup\nA,1,Saw,4,Ann,2\n";
    let read_ignoring = |names: &[&str], strict| {
        read_with(table, |options| {
            (options.ignore, options.strict) =
                (names.iter().map(|&name| name.into()).collect(), strict)
        })
    };
    let caveats = read_ignoring(&["setup", "absent"], false).unwrap().caveats;
    assert!(
        matches!(&caveats[..], [one, other] if one.contains("`worker`") && other.contains("`setup`")),
        "{caveats:?}"
    );
    assert!(caveats.iter().all(|caveat| caveat.contains("may not hold for the real shop")));
    assert!(read_ignoring(&["setup"], true).unwrap_err().contains("`worker`"));
    assert!(read_ignoring(&["setup", "worker"], true).is_ok());
}

#[test]
fn an_error_gives_programs_its_kind_and_place() {
    use ReadErrorKind::{Ambiguous, Malformed, PastLimit, UnknownLayout, Unsupported};
    for (text, kind, line) in [
        ("Dear Ann,\nhere it is, at last.\n", UnknownLayout, Some(1)),
        ("jobs:\n  - saw\n", UnknownLayout, Some(1)),
        ("10 20 30 40\n1 2\n3\n", UnknownLayout, Some(1)),
        (r#"{"orders": [1]}"#, UnknownLayout, None),
        ("size = 3; weights = [1, 2];", UnknownLayout, None),
        ("job,op,machine,time\nA,1,Saw,soon\n", Malformed, Some(2)),
        ("job,op,M1,M2\nA,1,4,0\n", Ambiguous, Some(2)),
        ("job,op,M1,setup\nA,1,4,1\n", Unsupported, Some(2)),
        ("4000000000 5\n1 1 1 3\n", PastLimit, Some(1)),
    ] {
        let error = refusal(text);
        assert_eq!((error.kind(), error.line()), (kind, line), "{error}");
        assert_eq!(error.to_string().contains("in no known layout"), kind == UnknownLayout);
    }
    assert_eq!(refusal(r#"[[{"machine": 0}]]"#).part(), Some("job 1: operation 1"));
    let book = workbook(&[("Week 3", "job,op,M1\nA,1,4\nA,2,soon")]);
    let error = parse_instance(&book, "a.xlsx", &ReadOptions::default()).unwrap_err();
    assert_eq!(
        (error.path().to_str(), error.sheet(), error.line()),
        (Some("a.xlsx"), Some("Week 3"), Some(3))
    );
}
