//! Finds the numbers of one instance among comments, banners and other instances.

use super::headerless;
use super::line::Line;
use crate::formats::context::Context;
use crate::formats::draft::Draft;
use crate::formats::extras::changes_the_problem;
use crate::formats::fault::{Fault, Result, fail, quoted};
use crate::formats::message::ReadOption;
use crate::formats::names::role_of;
use crate::formats::number::{NumberStyle, is_number, whole};
use crate::formats::options::Role;

/// One instance's header and all that follows it.
pub struct Body<'a> {
    pub header: Vec<&'a str>,
    pub header_line: usize,
    /// Whether the two sizes have a line each.
    pub has_split_header: bool,
    /// Where there is no header: the jobs, and the first row's operations.
    pub implied: Option<[usize; 2]>,
    pub lines: Vec<Line<'a>>,
}

impl<'a> Body<'a> {
    pub fn find(text: &'a str, context: &mut Context) -> Result<Self> {
        let without_comment = |line: &'a str| {
            line.split(['#', '%'])
                .next()
                .and_then(|line| line.split("//").next())
                .unwrap_or(line)
                .trim()
        };
        let is_rule = |text: &str| {
            text.len() >= 3
                && text.starts_with(['+', '=', '*', '-'])
                && !text.contains(|character: char| character.is_ascii_digit())
        };
        let lines = (1..)
            .zip(text.lines().map(without_comment))
            .filter(|(_, text)| !text.is_empty() && !is_rule(text));
        let lines: Vec<_> = lines.map(|(number, text)| Line { number, text }).collect();
        let lines = chosen_section(&lines, context)?;
        let is_header = |line: &Line| {
            line.begins_with_a_number()
                && (line.words().count() <= 3 || line.words().take(2).all(is_number))
        };
        let is_lone = |line: &Line| line.begins_with_a_number() && line.words().nth(1).is_none();
        let is_split = |lines: &[Line]| matches!(lines, [one, two, three, ..] if is_lone(one) && is_lone(two) && three.begins_with_a_number() && !is_lone(three));
        let begins = |&place: &usize| {
            is_header(&lines[place]) && (!is_lone(&lines[place]) || is_split(&lines[place..]))
        };
        let Some(place) = (0..lines.len()).find(begins) else {
            let sign =
                "no line gives the numbers of jobs and machines, and none is a table's header";
            return Err(Fault::unknown_layout(sign).at(lines.first().map_or(1, |line| line.number)));
        };
        if place > 0 {
            context.conclude(format!("the text before line {} is a banner", lines[place].number));
        }
        let gives_more = |line: &&Line| {
            is_lone(line)
                || line.text.split_once(':').is_some_and(|(name, values)| {
                    (role_of(name) == Some(Role::Release) || changes_the_problem(name).is_some())
                        && values.split_whitespace().any(is_number)
                })
        };
        for line in lines[..place].iter().filter(gives_more).take(3) {
            context.warn(format!(
                "line {}, {}, is taken as a banner and is not used",
                line.number,
                quoted(line.text)
            ));
        }
        let (header_line, mut lines) = (lines[place].number, lines[place..].to_vec());
        let implied =
            context.options.format.and_then(|format| headerless::sizes(format, &mut lines));
        let has_split_header = implied.is_none() && is_split(&lines);
        let header =
            lines.drain(..if implied.is_some() { 0 } else { 1 + usize::from(has_split_header) });
        let header = header.flat_map(|line| line.words()).take(100).collect();
        if implied.is_some() {
            context.conclude("it has no header, and its rows give the sizes");
        }
        Ok(Self { header, header_line, has_split_header, implied, lines })
    }

    /// The counts that the header begins with. It may have up to `most` numbers.
    pub fn counts<const N: usize>(&self, names: [&str; N], most: usize) -> Result<[usize; N]> {
        if self.header.len() < N
            || self.header.iter().take_while(|word| is_number(word)).count() > most
        {
            fail!(at self.header_line, "this should be a header that gives {}", names.join(" and "));
        }
        let mut counts = [0; N];
        for (place, name) in names.iter().enumerate() {
            counts[place] =
                whole(self.header[place], name).map_err(|fault| fault.at(self.header_line))?;
        }
        Ok(counts)
    }

    /// A draft from a header of jobs and machines, with those counts.
    pub fn draft(&self, most_fields: usize) -> Result<(Draft, usize, usize)> {
        if let Some([jobs, width]) = self.implied {
            return Ok((Draft::default(), jobs, width));
        }
        let [jobs, machines] =
            self.counts(["the number of jobs", "the number of machines"], most_fields)?;
        if jobs == 0 || machines == 0 {
            fail!(at self.header_line, "the header declares no {}", if jobs == 0 { "jobs" } else { "machines" });
        }
        Ok((
            Draft::declaring(Some(jobs), Some(machines))
                .map_err(|fault| fault.at(self.header_line))?,
            jobs,
            machines,
        ))
    }

    pub fn cursor(&self) -> Cursor<'a, '_> {
        Cursor {
            lines: &self.lines,
            words: "".split_whitespace(),
            line: self.header_line,
            may_wrap: true,
        }
    }
}

/// OR-Library's files name each instance in a line of its own, and Taillard's repeat their caption.
fn chosen_section<'a, 'b>(lines: &'b [Line<'a>], context: &mut Context) -> Result<&'b [Line<'a>]> {
    let mut sections = Vec::new();
    for (place, line) in
        lines.iter().enumerate().filter(|(_, line)| line.text.starts_with(char::is_alphabetic))
    {
        match line.words().take(3).collect::<Vec<_>>()[..] {
            [word, name] if word.eq_ignore_ascii_case("instance") => {
                sections.push((place, name.to_owned()))
            }
            ["Nb", "of", _] => sections.push((place, (sections.len() + 1).to_string())),
            _ => {}
        }
    }
    if sections.is_empty() || sections.len() == 1 && context.options.instance.is_none() {
        return Ok(lines);
    }
    let chosen = context.choose(
        "instances",
        &sections.iter().map(|section| section.1.as_str()).collect::<Vec<_>>(),
    )?;
    let (first, name) = &sections[chosen];
    context.name = if is_number(name) { format!("{}-{name}", context.name) } else { name.clone() };
    Ok(&lines[*first..sections.get(chosen + 1).map_or(lines.len(), |next| next.0)])
}

/// Reads records, each of which begins a line and ends one.
#[derive(Clone)]
pub struct Cursor<'a, 'b> {
    lines: &'b [Line<'a>],
    words: std::str::SplitWhitespace<'a>,
    pub line: usize,
    /// Whether a record may go on in the next line.
    pub may_wrap: bool,
}

impl<'a> Cursor<'a, '_> {
    /// Moves to the next line. `what` is the record that should begin there.
    pub fn begin(&mut self, what: impl Fn() -> String) -> Result<()> {
        let Some((next, rest)) = self.lines.split_first() else {
            fail!(at self.line, "the file ends before {}", what())
        };
        (self.lines, self.words, self.line) = (rest, next.words(), next.number);
        Ok(())
    }

    /// Passes a line of text, such as a caption.
    pub fn skip_caption(&mut self) {
        if self.lines.first().is_some_and(|line| !line.begins_with_a_number()) {
            self.lines = &self.lines[1..];
        }
    }

    pub fn lines_left(&self) -> &[Line<'a>] {
        self.lines
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.words.clone().next()
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        loop {
            match self.words.next() {
                Some(word) => return Ok(word),
                None if self.may_wrap => self.begin(|| what.to_owned())?,
                None => fail!(at self.line, "the line ends before {what}"),
            }
        }
    }

    pub fn whole(&mut self, what: &str) -> Result<usize> {
        whole(self.word(what)?, what).map_err(|fault| fault.at(self.line))
    }

    /// A machine and its duration, added to the draft's latest operation.
    pub fn option(&mut self, draft: &mut Draft, style: NumberStyle) -> Result<()> {
        let machine = self.whole("a machine")?;
        let duration = self.word("a duration")?;
        style
            .time(duration)
            .and_then(|duration| draft.add_option(machine, duration))
            .map_err(|fault| fault.at(self.line))
    }

    /// An operation as a number of options, and each of them.
    pub fn flexible_operation(
        &mut self,
        label: Option<&str>,
        draft: &mut Draft,
        style: NumberStyle,
    ) -> Result<()> {
        let options = self.whole("an operation's number of machines")?;
        if options == 0 {
            fail!(at self.line, "an operation has no machine that can run it");
        }
        draft.add_operation(label, self.line)?;
        (0..options).try_for_each(|_| self.option(draft, style))
    }

    pub fn end(&mut self, what: impl Fn() -> String) -> Result<()> {
        match self.peek() {
            Some(word) => fail!(at self.line, "{} is left over after {}", quoted(word), what()),
            None => Ok(()),
        }
    }

    /// Refuses numbers after the last record, which could be setup times or more jobs.
    pub fn finish(self, context: &mut Context) -> Result<()> {
        let Some(first) = self.lines.first().filter(|_| !context.ignores("trailer")) else {
            return Ok(());
        };
        let words = self
            .lines
            .iter()
            .flat_map(Line::words)
            .flat_map(|word| word.split([',', ';', '[', ']']));
        if words.filter(|word| is_number(word)).nth(1).is_some() {
            fail!(Unsupported:
                at first.number,
                "numbers follow the last declared job. Setups are read only after `fjs` jobs, as a matrix for each machine with a row and a column for each job, or for each operation. If these are other setups or more jobs, leaving them out changes the problem; if they are a solution or the like, give ";
                ReadOption::ignore("trailer")
            );
        }
        context.warn(format!("the text from line {} on is not used", first.number));
        Ok(())
    }
}
