//! The certificate format, on the stored sample. The CP engine's tests try the checker on thousands of shops.

use std::io::Write;

use fjssp_compare::certificate::check;
use fjssp_compare::formats::{ReadOptions, parse_instance};
use fjssp_compare::shop::Instance;

const SAMPLE: &str = include_str!("fixtures/certificate-1.txt");

fn sample_shop() -> Instance {
    let file = include_bytes!("fixtures/certificate-1.fjs");
    parse_instance(file, "shop.fjs", &ReadOptions::default()).unwrap().instance
}

#[test]
fn version_1_checks_however_it_was_saved() {
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzipped.write_all(SAMPLE.as_bytes()).unwrap();
    let gzipped = gzipped.finish().unwrap();
    for saved in [SAMPLE.as_bytes(), SAMPLE.replace('\n', " \r\n\n").as_bytes(), &gzipped] {
        assert_eq!(check(&sample_shop(), saved), Ok(8));
    }
    let cut = check(&sample_shop(), gzipped.split_last_chunk::<20>().unwrap().0);
    assert!(cut.unwrap_err().cause.contains("cannot be read"));
}

#[test]
fn the_machines_numbers_in_the_instance_do_not_matter() {
    let file = b"5 6\n2 1 5 3 1 2 2\n2 1 2 2 1 5 4\n1 2 1 4 3 4\n1 2 3 4 1 4\n1 3 5 6 1 4 3 4\n";
    let renumbered = parse_instance(file, "shop.fjs", &ReadOptions::default()).unwrap().instance;
    assert_eq!(check(&renumbered, SAMPLE.as_bytes()), Ok(8));
}

#[test]
fn damage_gets_its_line_and_cause() {
    for (sound, damaged, line, cause) in [
        ("fjssp-certificate 1", "1 -2 0", 1, "expected `fjssp-certificate`"),
        ("certificate 1", "certificate 2", 1, "only 1 is known"),
        ("instance ", "instance f", 2, "it is for the instance"),
        ("bound 8", "bound 8.0", 3, "expected a whole number"),
        ("bound 8", "bound -9223372036854775808", 3, "too large"),
        ("bound 8", "bound 9", 8, "s6<=3 does not follow"),
        ("1*2", "1*-2", 5, "above 0"),
        ("1*2", "3*2", 5, "one weight"),
        ("1*2", "1*9223372036854775807", 5, "too large"),
        ("of 1,4", "of 4,4", 5, "must be different"),
        ("clause 1 !2", "clause 2 !2", 6, "from 1 to 1"),
        ("cycle:1,2,3,4", "cycle:1,2,4", 6, "the clause does not follow"),
        (" by cycle", " cycle", 6, "`cycle:1,2,3,4`: this is not a literal"),
        ("1/2 )", "1/2", 7, "has no `)`"),
        ("1/4 c1", "1/4 c2", 7, "there is no clause 2"),
        ("1/4 c1", "1/8 c1", 7, "there is no operation 8"),
        ("1/4 c1", "4/4 c1", 7, "must be different"),
        ("!7@1", "!7@2", 8, "operation 7 cannot run on machine 2"),
        ("5@4", "5@3", 9, "not identical"),
        ("symmetry:5@4 ", "", 10, "the clause does not follow"),
        ("apply c1 5/7 6/7", "apply c1 5/7", 11, "ends before"),
        ("apply c1 5/7 6/7", "apply c1 5/7 6/7\nqed\u{1b}", 12, "`qed\\u{1b}` is not"),
    ] {
        assert!(SAMPLE.contains(sound), "{sound}");
        let text = SAMPLE.replacen(sound, damaged, 1);
        let rejection = check(&sample_shop(), text.as_bytes()).unwrap_err();
        assert!(
            rejection.line == line && rejection.cause.contains(cause),
            "{damaged}: {rejection}"
        );
    }
    assert_eq!(check(&sample_shop(), &b""[..]).unwrap_err().line, 1);
    assert_eq!(check(&sample_shop(), &b"#\n\xff\n"[..]).unwrap_err().line, 2);
}
