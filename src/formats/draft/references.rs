//! Finds the operations that an `after` names.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use super::outline::Outline;
use crate::formats::fault::{Result, fail, listed, quoted};
use crate::formats::names::label;
use crate::formats::number::is_number;

/// What divides the operations in one cell.
const SEPARATORS: [char; 5] = [';', ',', '|', '\n', '\u{1f}'];
/// What may stand between a job and its operation. The faint ones also divide or join numbers.
const CLEAR_JOINTS: [char; 2] = ['/', ':'];
const FAINT_JOINTS: [char; 4] = ['.', '-', '_', ' '];
/// In a longer text, trying every joint would take too long.
const LONGEST_JOINED: usize = 400;

#[derive(Clone, PartialEq, Eq)]
pub enum Reference {
    /// An operation's place in the draft.
    Place(usize),
    /// Without a job, it is of the same job.
    Named { job: Option<Box<str>>, operation: Box<str> },
    /// One or more, as a person writes them: `cut; Hub/turn`.
    Text(Box<str>),
}

pub struct Directory<'a> {
    outline: &'a Outline,
    jobs: HashMap<Cow<'a, str>, usize>,
    /// For each label: the jobs that have it, in order, and their operation.
    operations: HashMap<Cow<'a, str>, Vec<(usize, usize)>>,
    positions: HashMap<(usize, &'a str), usize>,
}

impl<'a> Directory<'a> {
    /// An operation is also known by its position in a table's sequence.
    pub fn new(outline: &'a Outline, positions: &'a [(usize, Box<str>)]) -> Self {
        let mut operations = HashMap::<_, Vec<_>>::new();
        for operation in 0..outline.operations.len() {
            let alike = operations.entry(outline.operation_label(operation)).or_default();
            alike.push((outline.job_of(operation), operation));
        }
        let jobs = (0..outline.jobs.len()).map(|job| (outline.job_label(job), job)).collect();
        let positions = positions.iter().map(|(of, name)| ((outline.job_of(*of), &**name), *of));
        Self { outline, jobs, operations, positions: positions.collect() }
    }

    /// `own` is the job of the operation that waits.
    pub fn resolve(&self, reference: &Reference, own: usize) -> Result<Vec<usize>> {
        match reference {
            Reference::Place(operation) => Ok(vec![*operation]),
            Reference::Named { job, operation } => {
                let job = job.as_deref().map_or(Ok(own), |name| match self.jobs.get(name) {
                    Some(&job) => Ok(job),
                    None => fail!("there is no job {}", quoted(name)),
                })?;
                match self.in_job(job, operation) {
                    Some(found) => Ok(vec![found]),
                    None => fail!(
                        "job {} has no operation {}, only {}",
                        quoted(&self.outline.job_label(job)),
                        quoted(operation),
                        listed(self.labels_in(job))
                    ),
                }
            }
            Reference::Text(text) => self.written(text, own),
        }
    }

    fn labels_in(&self, job: usize) -> impl Iterator<Item = Cow<'a, str>> {
        self.outline.operations_of(job).map(|operation| self.outline.operation_label(operation))
    }

    fn in_job(&self, job: usize, name: &str) -> Option<usize> {
        let alike = self.operations.get(name).map_or(&[][..], Vec::as_slice);
        let place = alike.binary_search_by_key(&job, |entry| entry.0).ok();
        place.map(|place| alike[place].1).or_else(|| self.positions.get(&(job, name)).copied())
    }

    fn written(&self, text: &str, own: usize) -> Result<Vec<usize>> {
        // A name may have a comma in it.
        if let Some(whole) = self.one(text, own)? {
            return Ok(whole);
        }
        let bare = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
        let mut all = Vec::new();
        for part in bare.split(SEPARATORS).map(str::trim).filter(|part| !part.is_empty()) {
            let unquoted = part.trim_matches(['\'', '"']);
            match self.one(part, own)?.map_or_else(|| self.one(unquoted, own), |it| Ok(Some(it)))? {
                Some(found) => all.extend(found),
                None => fail!(
                    "{} is not one operation; this job has {}, and another job's is written JOB/OPERATION",
                    quoted(part),
                    listed(self.labels_in(own))
                ),
            }
        }
        Ok(all)
    }

    /// An operation of the same job; or else one of a named job, the only one of its name, or a whole job.
    fn one(&self, text: &str, own: usize) -> Result<Option<Vec<usize>>> {
        let text = label(text);
        if let Some(operation) = self.in_job(own, text) {
            return Ok(Some(vec![operation]));
        }
        let joined = |(place, joint): (usize, char)| {
            let is_joint = CLEAR_JOINTS.contains(&joint)
                || FAINT_JOINTS.contains(&joint) && !is_number(&text[..place]);
            let job = self.jobs.get(is_joint.then(|| text[..place].trim_end())?)?;
            self.in_job(*job, text[place + 1..].trim_start())
        };
        let joints = text.char_indices().filter(|_| text.len() <= LONGEST_JOINED);
        let only = self.operations.get(text).filter(|alike| alike.len() == 1).map(|one| one[0].1);
        let mut meanings: BTreeSet<_> =
            joints.filter_map(joined).chain(only).map(|one| vec![one]).collect();
        // A stray number is more likely a slip than a job.
        let whole_job = self.jobs.get(text).filter(|&&job| job != own && !is_number(text));
        meanings.extend(whole_job.map(|&job| self.outline.operations_of(job).collect()));
        if meanings.len() > 1 {
            fail!(Ambiguous: "{} may mean several operations; write JOB/OPERATION, with names that tell them apart", quoted(text));
        }
        Ok(meanings.pop_first())
    }
}
