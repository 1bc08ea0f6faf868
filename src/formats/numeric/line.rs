//! One line of a file of numbers.

use crate::formats::number::is_number;

/// A line that is neither blank nor a comment, without any comment at its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn words(&self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    pub fn begins_with_a_number(&self) -> bool {
        self.words().next().is_some_and(is_number)
    }
}
