use super::*;

#[test]
fn a_malformed_file_of_numbers_gets_its_line_and_its_cause() {
    for (text, causes) in [
        ("", ["empty", ""]),
        ("hello\n", ["line 1", "numbers of jobs and machines"]),
        ("1 x\n1 1 1 3\n", ["line 1", "`x`"]),
        ("2 2 1\n1 1 1 3\n1 1 x 3\n", ["line 3", "`x`"]),
        ("2 2 1\n2 1 1 3\n1 1 2 3\n", ["line 2", "the line ends before"]),
        ("2 2 1\n1 1 1 3 9\n1 1 2 3\n", ["line 2", "`9` is left over"]),
        ("3 2 1\n1 1 1 3\n1 1 2 3\n", ["line 3", "job 3 of the 3 declared"]),
        ("2 2 1\n1 1 1 3\n1 1 7 3\n", ["line 3", "no machine 7"]),
        ("2 2 1\n1 1 0 3\n1 1 2 3\n", ["line 3", "machines 0 and 2"]),
        ("2 2 1\n1 1 1 -3\n1 1 2 3\n", ["line 2", "negative"]),
        ("2 2 1\n1 2 1 3 1 4\n1 1 2 3\n", ["line 2", "given twice"]),
        ("2 2 1\n1 1 1 3\n1 0\n", ["line 3", "no machine"]),
        ("2 3\n0 4 2 5 1 9\n1 7 0 2 2\n", ["line 3", "a duration"]),
        ("2 3\n0 4 -1 -1 1 9\n1 7\n", ["line 2", "left over"]),
        ("1 3\n0 4 2 5 1 9\n1 7 0 2 2 12\n0 1\n", ["line 3", "follow the last declared job"]),
    ] {
        assert_refused(text, &causes);
    }
}

#[test]
fn a_malformed_table_gets_its_line_and_its_cause() {
    for (rows, causes) in [
        ("", ["line 1", "no rows"]),
        ("A,1,Saw,4\n\n\nA,2,Saw,soon\n", ["line 5", "`soon` is not a number"]),
        ("A,1,Saw,\n", ["line 2", "missing"]),
        ("A,1,,4\n", ["line 2", "machine is missing"]),
        (",1,Saw,4\n", ["line 2", "job is missing"]),
        ("A,1,Saw,4\nTotal,,,4\n", ["line 3", "operation is missing"]),
        ("A,1,Saw,12,5\n", ["line 2", "column 5"]),
        ("A,1,Saw,4\nA,1,Saw,5\n", ["line 3", "Saw is given twice"]),
        ("A,1,Saw,4\nA,01,Mill,5\n", ["line 3", "not a chain"]),
        ("A,1,\"Saw,4\nA,2,Mill,5\n", ["line 2", "never closed"]),
    ] {
        assert_refused(format!("job,operation,machine,duration\n{rows}"), &causes);
    }
    assert_refused(
        "job,operation,machine,effort\nA,1,Saw,4\n",
        &["no column is the duration", "`effort`"],
    );
    assert_refused("job,operation,machine,time,minutes\nA,1,Saw,4,5\n", &["`time` and `minutes`"]);
    assert_refused("job,operation,M1,M2\nA,1,4,5\nTotal,1,4,5\n", &["line 3", "totals"]);
    assert_refused("job,operation,M1,M1\nA,1,4,5\n", &["two columns are named `M1`"]);
    assert_refused("job,operation,M1,M2\nA,1,4,5\nA,2,-,\n", &["line 3", "no machine"]);
    assert_refused("job,operation,M1,M2\nA,1,4,5\nA,2,4,fast\n", &["line 3", "under `M2`"]);
    assert_refused("A,1,Saw,4\nA,2,Saw,4\n", &["no header"]);
    assert_refused("\njob op machine time\n1 1 2 4\n1 2 1 4\n", &["line 2", "with spaces between"]);
}

#[test]
fn a_gap_or_a_slip_in_the_sequence_is_not_passed_over() {
    let table =
        |place| format!("job,operation,step,machine,time\nA,bore,20,Saw,4\nA,cut,{place},Saw,4\n");
    assert_refused(table(""), &["line 3", "`cut` has no place"]);
    assert_refused(table("1O"), &["line 3", "`1O`", "not a number"]);
}

#[test]
fn a_table_that_would_read_as_another_problem_is_refused() {
    for (text, causes) in [
        (
            "job,op,machine,time,alt machine\nA,1,Saw,4,\nA,2,Saw,4,Mill\n",
            ["line 3", "further machines"],
        ),
        (
            "job,op,machine 1,time 1,machine 2,time 2\nA,1,Saw,4,,6\n",
            ["line 2", "machine is missing"],
        ),
        ("job,op,machine,time (h),release_min\nA,1,Saw,4,30\n", ["line 1", "different units"]),
        ("job,op,Saw [h],Mill [min]\nA,1,1,30\n", ["line 1", "different units"]),
        ("job,op,machine,time,Unit\nA,1,Saw,1,H\nA,2,Saw,30,min\n", ["line 3", "`H` and `min`"]),
        ("job,op,M1,M2\nA,1,4,5\nA,Subtotal,4,5\nB,1,2,2\n", ["line 3", "totals"]),
        ("job,op,M1,M2,M3\nA,1,3,4,5\nA Total,all,3,4,5\nB,1,2,,\n", ["line 3", "totals"]),
        ("job,op,machine,Time (m per op),Release (h)\nA,1,1,8,2\n", ["line 1", "different units"]),
        ("job,op,Saw,Mill,Min\nA,1,3,4,3\n", ["line 1", r#"ignore = ["Min"]"#]),
        ("job,op,machine,machining time,length (mm)\nA,1,Saw,4,100\n", ["line 1", "could both be"]),
        ("job,op,M1,M2,Available time\nA,1,3,5,40\n", ["line 2", "may give release times"]),
        ("job,op,M1,M2\nA,1,4,\nB,1,,3\n,,4,3\n", ["line 4", "operation is missing"]),
        (
            "job,op,step,M1\nA,200 c,1,1\nA,c,1 200,1\nA,c,2,1\n",
            ["line 3", "both be named `1 200 c`"],
        ),
        ("job,op,machine,time\nA,1,Saw,4\nTotal,-,-,4\n", ["line 3", "totals"]),
        ("job,op,step,M1\nA,cut,Prep 2,1\nA,weld,Main 1,1\n", ["line 3", "`Main 1`"]),
        ("job,op,Saw,Mill,Release day\nA,1,30,40,1\n", ["line 2", "may give release times"]),
        ("job,op,machine,time\nTotal,A,-,4\nTotal,B,-,3\n", ["line 2", "machine is missing"]),
        ("1 2 1\n1 1 1 3\n[[0,3],[3,0]]\n", ["line 3", r#"ignore = ["trailer"]"#]),
        ("job,op,machine 1,time 1,machine 2,time 2\nA,1,3,5,0,0\n", ["line 2", "zero_means"]),
        ("job,op,machine,duration_h,release (weeks)\nA,1,Saw,4,1\n", ["line 1", "different units"]),
        ("job,op,machine,time,max_wait_time\nA,1,Saw,4,0\n", ["line 2", "delays"]),
        (
            "Order No,Part,op,M1\n7,Axle,1,4\n7,Axle,2,4\n8,Axle,1,4\n",
            ["line 4", "`7` and `8` under `Order No`"],
        ),
        (
            "Job,Op No,Operation,M1\nA,10,turn,5\nA,20,turn,5\nB,10,turn,5\n",
            ["line 3", "under `Op No`"],
        ),
        (
            "job,release\nA,10\njob,op,machine,time\nA,1,Saw,4\n",
            ["line 1", "`release` stands above"],
        ),
        ("job,op,machine,time\n#1,cut,Saw,4\n#1,bore,Drill,long\n", ["line 3", "`long`"]),
    ] {
        assert_refused(text, &causes);
    }
}

#[test]
fn a_matrix_of_another_shape_is_refused() {
    for machines in
        ["[| 0, 1, 2, 0 | 1, 2 |]", "array2d(1..3, 1..2, [0, 1, 1, 0, 2, 2])", "[0, 1, 2]"]
    {
        assert_refused(
            format!(
                "n_jobs = 2; n_machines = 3;\njob_task_machine = {machines};\njob_task_duration = [1, 1, 1, 1, 1, 1];"
            ),
            &["line 2", "`job_task_machine`"],
        );
    }
}

#[test]
fn what_would_change_the_problem_is_refused_by_name() {
    for (column, meaning) in [
        ("Lot size", "quantities"),
        ("setup_time", "setup"),
        ("Successors", "precedences"),
        ("deadline", "deadlines"),
        ("ORDERQTY", "quantities"),
        ("Maschinenrüstzeit", "setup"),
    ] {
        assert_refused(
            format!("job,operation,machine,duration,{column}\nA,1,Saw,4,3\n"),
            &[column, meaning],
        );
        assert_refused(format!("job,operation,Saw,{column}\nA,1,4,3\n"), &[column, meaning]);
        assert_refused(
            format!(r#"{{"jobs": [[{{"machine": 0, "duration": 4}}]], "{column}": [3]}}"#),
            &[column, meaning],
        );
    }
    assert_refused(
        "job,operation,machine,duration,release\nA,1,Saw,4,0\nA,2,Saw,4,9\n",
        &["line 3", "releases 0 and 9"],
    );
    assert_refused("Ops = [[<0,4>]];\nSetups = [[0]];", &["line 2", "`Setups`"]);
    assert_refused("Ops = [[<0,4>]];\nrelease = [3];", &["line 2", "release times"]);
    assert_refused("Ops = {<1,1,0>, <2,1,2>};\nModes = {<1,1,4>, <2,1,4>};", &["not a chain"]);
}

#[test]
fn malformed_nested_data_gets_its_place() {
    assert_refused("{\n\"jobs\": [1,]}", &["line 2", "not valid JSON"]);
    assert_refused(r#"{"jobs": [], "jobs": []}"#, &["`jobs` is given twice"]);
    assert_refused(
        r#"{"jobs": [[[{"machine": 0}]]]}"#,
        &["job 1: operation 1", "`duration` is missing"],
    );
    assert_refused(r#"{"jobs": [[[[0, 4, 1]]]]}"#, &["job 1: operation 1", "2 values"]);
    assert_refused(
        r#"[{"job": 1, "operation": 1, "machine": [[1], 2], "duration": 4}]"#,
        &["entry 1", "`machine` should be one"],
    );
    assert_refused(
        r#"{"operations": [{"job": 1, "operation": 1, "machine": 1, "duration": 4}, {"job": 2, "operation": 1, "machine": 2, "duration": 4}], "precedences": [{"before": 1, "after": 2}]}"#,
        &["entry 2", "in two jobs"],
    );
    assert_refused(
        r#"{"jobs": [{"release_min": 30, "operations": [{"machine": 0, "durationHours": 4}]}]}"#,
        &["job 1: operation 1", "`release_min` and `durationHours` are in different units"],
    );
    assert_refused("[[{\"machine\": 0, \"duration\": 4}]]\n[]", &["line 2", "trailing"]);
    assert_refused("// week 3\n{\"jobs\": []}", &["line 1", "not valid JSON"]);
    assert_refused(r#"{"schema": 3, "jobs": []}"#, &["later release"]);
    assert_refused("Ops = {<1,1,0>};\nModes = {\n<2,1,4>};", &["line 3", "no operation 2"]);
    assert_refused("nbJobs = 2;\nOps = [[<0,4>]];", &["2 jobs are declared"]);
    assert_refused(
        "tasks = [1..2]; optts = [1..1]; optt_mach = [1]; optt_dur = [4];",
        &["`tasks` has 2"],
    );
}

#[test]
fn claims_past_the_limits_are_refused_without_being_believed() {
    for text in [
        "4000000000 5\n1 1 1 3\n".to_owned(),
        "1 4000000000\n1 1 1 3\n".to_owned(),
        "99999999999999999999999 5\n".to_owned(),
        "1 1 1\n1 1 1 9223372036854775807\n".to_owned(),
        "1 2\n0 1000000000000 1 1000000000000\n".to_owned(),
        "nbJobs = 4000000000; Ops = [];".to_owned(),
        "Ops = [[<4000000000,1>]];".to_owned(),
        format!("Ops = {};", "[".repeat(100_000)),
        "[".repeat(100_000),
        format!("job,op{}\n{}", ",M".repeat(20_000), "A,1,3\n".repeat(5_000)),
    ] {
        assert_refused(text, &["limit"]);
    }
    assert_refused(
        "tasks = [1..4000000000]; optts = [1..1]; optt_mach = [1]; optt_dur = [4];",
        &["not from 1 to 1"],
    );
    assert_refused("1 1 1\n4000000000 4000000000 1 3\n", &["line 2"]);
}
