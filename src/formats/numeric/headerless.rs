//! Numbers without their sizes, in a layout that the user has named.

use std::borrow::Cow;

use super::line::Line;
use crate::formats::number::{is_number, whole};
use crate::formats::options::Format;

/// With spaces in place of the commas or semicolons that divide every row of numbers.
pub fn spaced(text: &str) -> Cow<'_, str> {
    let rows = || text.lines().filter(|line| line.trim_start().starts_with(char::is_numeric));
    let divides = |mark: &char| {
        let is_one_word = |cell: &str| cell.split_whitespace().nth(1).is_none();
        rows().all(|row| row.contains(*mark) && row.split(*mark).all(is_one_word))
    };
    [';', ','].into_iter().find(divides).map_or(text.into(), |mark| text.replace(mark, " ").into())
}

/// If the lines begin with data where the header would be: the jobs, and the first row's operations.
/// A job shop's rows lose their job's number, if they begin with it.
pub fn sizes(format: Format, lines: &mut [Line]) -> Option<[usize; 2]> {
    let widths = |lines: &[Line]| -> Vec<_> {
        lines
            .iter()
            .filter(|line| line.begins_with_a_number())
            .map(|line| line.words().count())
            .collect()
    };
    let found = widths(lines);
    let (rows, first) = (found.len(), *found.first()?);
    // A job has at least four numbers unless it is trivial. So has a header with bounds, but its first counts the jobs.
    let counts_the_rest = lines[0].words().next() == Some(&(rows - 1).to_string())
        && found[1..].iter().all(|&width| width != first);
    let is_data =
        first > 3 && lines[0].words().all(is_number) && !(format == Format::Jsp && counts_the_rest);
    match format {
        Format::Taillard if rows % 2 == 0 && found.iter().all(|&width| width == first) => {
            Some([rows / 2, first])
        }
        Format::Fjs if is_data => Some([rows, first]),
        Format::Jsp if is_data => {
            let number = |line: &Line| whole(line.words().next()?, "").ok();
            let counts_from = |base: usize| {
                (base..).zip(&lines[..rows]).all(|(job, line)| number(line) == Some(job))
            };
            if found.iter().all(|width| width % 2 == 1) && (counts_from(0) || counts_from(1)) {
                for line in &mut lines[..rows] {
                    line.text =
                        line.text.split_once(char::is_whitespace).map_or("", |split| split.1);
                }
            }
            Some([rows, first / 2])
        }
        _ => None,
    }
}
