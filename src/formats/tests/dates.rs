use super::*;
use crate::formats::{Clock, TimeUnit};
use crate::shop::{JobId, MachineId, Time};

const START: &str = "2026-03-02 06:00";

/// In hours, with this release and due date, and this stop.
fn read_dates(start: &str, job: &str, stop: &str) -> Result<Reading, String> {
    let work = format!("job,op,machine,time,release,due\nA,1,M,4,{job}\n");
    let downtime = format!("machine,start,end\nM,{stop}\n");
    read_with(workbook(&[("Work", &work), ("Downtime", &downtime)]), |options| {
        (options.plan_start, options.time_unit) = (Some(start.into()), Some(TimeUnit::Hours));
        options.needs_due_dates = true;
    })
}

#[test]
fn releases_round_up_and_due_dates_down() {
    for (cells, release, due, warning) in [
        ("2026-03-02T08:00,2026-03-03 06:00:00", 2, 24, ""),
        ("@2026-03-02 08:00,@2026-03-03 06:00", 2, 24, ""),
        ("2026/3/2 8:00,30", 2, 30, ""),
        ("2026-03-03,2026-03-03", 18, 42, ""),
        ("@2026-03-03,@2026-03-03", 18, 42, ""),
        ("2026-03-02 08:01,9", 3, 9, "rounded up"),
        ("0,2026-03-02 08:59", 0, 2, "rounded down"),
        ("2025-01-01,9", 0, 9, ""),
        ("0,2026-02-28", 0, 0, "before the plan's start"),
    ] {
        let Reading { instance, warnings, .. } = read_dates(START, cells, "1,2").unwrap();
        let job = JobId::new(0);
        assert_eq!((instance.release(job), instance.due(job)), (release, Some(due)), "{cells}");
        assert!(
            warnings.concat().contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings:?}"
        );
    }
    let shop = read_dates("2026-03-02T06:00+01:00", "2026-03-02T08:00Z,2026-03-02 09:00", "1,2")
        .unwrap()
        .instance;
    assert_eq!((shop.release(JobId::new(0)), shop.due(JobId::new(0))), (3, Some(3)));
}

#[test]
fn a_stop_covers_its_dates_from_the_start_on() {
    for (cells, expected) in [
        ("2026-03-02 08:30,2026-03-02 09:10", Some((2, 4))),
        ("@2026-03-02 22:00,@2026-03-03 00:00", Some((16, 18))),
        ("2026-03-01,2026-03-03", Some((0, 18))),
        ("2026-03-01 08:00,2026-03-01 09:00", None),
        ("2026-03-02 08:30,2026-03-02 08:30", None),
    ] {
        let shop = read_dates(START, "0,0", cells).unwrap().instance;
        let stop = shop.downtime(MachineId::new(0)).first().map(|stop| (stop.start, stop.end));
        assert_eq!(stop, expected, "{cells}");
    }
}

#[test]
fn a_doubtful_date_is_refused_by_name() {
    for (start, job, stop, cause) in [
        (START, "03/04,9", "1,2", "row 2: the release: the date `03/04` is ambiguous"),
        (START, "0,03.04.2026", "1,2", "`03.04.2026` is ambiguous"),
        (START, "0,4 March", "1,2", "neither a number nor a date"),
        (START, "0,2026-02-30", "1,2", "`2026-02-30` is not a date"),
        (START, "0,2026-03-04T06:00Z", "1,2", "the plan's start has none"),
        (START, "0,2026-03-04T06:00[Europe/Oslo]", "1,2", "names a time zone"),
        (START, "0,@1899-12-30 08:00", "1,2", "a time of day"),
        (START, "0,9", "2026-03-04,2026-03-04", "end it on the next"),
        (START, "0,9", "2026-01-04 08:00,2026-01-04 07:59", "ends before it starts"),
        ("Monday", "0,9", "1,2", "start `Monday` is not a date"),
    ] {
        let error = read_dates(start, job, stop).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert_refused(
        "job,op,machine,time,release\nA,1,M,4,2026-03-04\n",
        &["line 2", "plan_start", "time_unit"],
    );
    let in_minutes = "job,op,machine,time (min)\nA,1,M,4\n";
    let error = read_with(in_minutes, |options| options.time_unit = Some(TimeUnit::Hours));
    assert!(error.unwrap_err().contains("different units"));
}

#[test]
fn a_workbook_may_count_from_1904() {
    let mut parts =
        workbook_parts(&[("Work", "job,op,machine,time,release\nA,1,M,4,@2022-03-02\n")]);
    parts.iter_mut().for_each(|part| {
        part.1 = part.1.replace("<sheets>", r#"<workbookPr date1904="1"/><sheets>"#)
    });
    let reading = read_with(zip(parts), |options| {
        (options.plan_start, options.time_unit) = (Some("2026-03-01".into()), Some(TimeUnit::Days));
    });
    assert_eq!(reading.unwrap().instance.release(JobId::new(0)), 2);
}

#[test]
fn a_time_is_given_as_a_date_in_the_scaled_unit() {
    let date = |start: &str, time: Time| {
        let (plan_start, time_unit) = (Some(start.into()), Some(TimeUnit::Hours));
        let options = ReadOptions { plan_start, time_unit, time_scale: 4, ..Default::default() };
        Clock::of(&options).unwrap().unwrap().date_of(time)
    };
    assert_eq!(date(START, 97).unwrap(), "2026-03-03 06:15:00");
    assert_eq!(date("2026-03-02T06:00-03:30", 1).unwrap(), "2026-03-02 06:15:00-03:30");
    assert_eq!(date(START, 1 << 40), None);
}
