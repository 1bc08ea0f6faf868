//! The syntax that OPL and MiniZinc data share: `name = value;`, with nested lists of any bracket.

use std::borrow::Cow;

use super::context::Context;
use super::fault::{Result, fail, quoted};
use super::message::ReadOption;
use super::names::role_of;
use super::number::whole;
use super::options::Role;
use super::tree::{Node, repeated_name};

const MAX_DEPTH: usize = 16;

pub fn begins_with_one(text: &str) -> bool {
    let mut scanner = Scanner { rest: text, line: 1 };
    scanner.token().is_ok_and(|name| name.starts_with(char::is_alphabetic))
        && scanner.token().is_ok_and(|token| token == "=")
        && text.contains(';')
}

/// A comment may look like a table's header, and a table's title like an assignment.
pub fn has_nothing_else(text: &str) -> bool {
    begins_with_one(text) && Assignments::parse(text).is_ok()
}

pub struct Assignments<'a>(Vec<(Cow<'a, str>, Node<'a>)>);

impl<'a> Assignments<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut scanner = Scanner { rest: text, line: 1 };
        let mut all = Vec::new();
        while let Some(name) = Some(scanner.token()?).filter(|name| !name.is_empty()) {
            if !name.starts_with(char::is_alphabetic) || scanner.token()? != "=" {
                fail!(at scanner.line, "{} does not begin an assignment such as `name = value;`", quoted(name));
            }
            let first = scanner.token()?;
            all.push((name.into(), scanner.value(first, 0)?));
            let line = scanner.line;
            if !matches!(scanner.token()?, ";" | "") {
                fail!(at line, "a `;` should end the value of {}", quoted(name));
            }
        }
        if let Some(name) = repeated_name(&all) {
            fail!("{} is assigned twice", quoted(name));
        }
        Ok(Self(all))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|entry| entry.0.eq_ignore_ascii_case(name))
    }

    /// Removes the value that has one of these names, in any letter case.
    pub fn take(&mut self, names: &[&str]) -> Option<Node<'a>> {
        let place = self
            .0
            .iter()
            .position(|entry| names.iter().any(|name| entry.0.eq_ignore_ascii_case(name)))?;
        Some(self.0.remove(place).1)
    }

    pub fn require(&mut self, name: &str) -> Result<Node<'a>> {
        match self.take(&[name]) {
            Some(value) => Ok(value),
            None => fail!("`{name}` is not assigned"),
        }
    }

    pub fn count(&mut self, names: &[&str]) -> Result<Option<usize>> {
        self.take(names).map(|value| value.whole(names[0])).transpose()
    }

    /// Accounts for what no reader took.
    pub fn finish(self, context: &mut Context) -> Result<()> {
        for (name, value) in self.0.iter().filter(|entry| !entry.1.is_empty()) {
            if role_of(name) == Some(Role::Release) && !context.ignores(name) {
                fail!(Unsupported:
                    at value.line(),
                    "{} gives release times, which are read only from tables and JSON; ",
                    quoted(name);
                    ReadOption::ignore(name), " solves it without"
                );
            }
            context.leave_out("value", name).map_err(|fault| fault.at(value.line()))?;
        }
        Ok(())
    }
}

#[derive(Clone)]
struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        passed
    }

    /// Empty at the end.
    fn token(&mut self) -> Result<&'a str> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let rest = self.rest;
            let closed_by = |opening: usize, end: &str| {
                rest[opening..].find(end).map(|place| opening + place + end.len())
            };
            let is_in_word =
                |character: char| character.is_alphanumeric() || "_.+-".contains(character);
            let length = match rest.as_bytes() {
                [] => return Ok(""),
                [b'%', ..] | [b'/', b'/', ..] => {
                    self.advance(rest.find('\n').unwrap_or(rest.len()));
                    continue;
                }
                [b'/', b'*', ..] => {
                    let Some(length) = closed_by(2, "*/") else {
                        fail!(at self.line, "a comment is never closed")
                    };
                    self.advance(length);
                    continue;
                }
                [b'"', ..] => closed_by(1, "\"").unwrap_or(1),
                [b'.', b'.', ..] => 2,
                _ => match rest.find(|character| !is_in_word(character)).unwrap_or(rest.len()) {
                    0 => rest.chars().next().map_or(0, char::len_utf8),
                    length => rest[..length].find("..").unwrap_or(length),
                },
            };
            return Ok(self.advance(length));
        }
    }

    fn value(&mut self, first: &'a str, depth: usize) -> Result<Node<'a>> {
        if depth > MAX_DEPTH {
            fail!(PastLimit: at self.line, "lists are nested past the limit of {MAX_DEPTH}");
        }
        match first {
            "[" => return self.list("]", depth),
            "{" => return self.list("}", depth),
            "<" => return self.list(">", depth),
            "" => fail!(at self.line, "the file ends within a value"),
            _ if !first.starts_with(|character: char| {
                character.is_alphanumeric() || "\"+-.".contains(character)
            }) =>
            {
                fail!(at self.line, "{} is not expected here", quoted(first));
            }
            _ => {}
        }
        let (line, mut ahead) = (self.line, self.clone());
        match ahead.token()? {
            ".." => {
                let bound =
                    |word| whole(word, "the end of a range").map_err(|fault| fault.at(line));
                let range = Node::Range(bound(first)?, bound(ahead.token()?)?);
                *self = ahead;
                Ok(range)
            }
            "(" if first.starts_with("array") => {
                *self = ahead;
                let Node::List(arguments) = self.list(")", depth)? else { return Ok(Node::Null) };
                Ok(array_of(arguments.into_vec()))
            }
            _ => Ok(Node::Word(first.trim_matches('"').into(), line as u32)),
        }
    }

    /// Commas are optional. With bars, as in `[| 1, 2 | 3, 4 |]`, it is a list of rows.
    fn list(&mut self, closing: &str, depth: usize) -> Result<Node<'a>> {
        let (mut rows, mut items) = (Vec::new(), Vec::new());
        loop {
            let token = self.token()?;
            match token {
                "," => {}
                _ if token == closing && rows.is_empty() => return Ok(Node::List(items.into())),
                _ if token == closing || token == "|" => {
                    if !items.is_empty() {
                        rows.push(Node::List(std::mem::take(&mut items).into()));
                    }
                    if token == closing {
                        return Ok(Node::List(rows.into()));
                    }
                }
                _ => items.push(self.value(token, depth + 1)?),
            }
        }
    }
}

/// The values of `array2d(rows, columns, values)` and the like: in rows, where the columns are a plain range.
fn array_of(mut arguments: Vec<Node>) -> Node {
    match (arguments.pop(), &arguments[..]) {
        (Some(Node::List(values)), &[_, Node::Range(first, last)])
            if first <= last && !matches!(values.first(), Some(Node::List(_))) =>
        {
            let (mut values, width) =
                (values.into_vec().into_iter(), (last - first).saturating_add(1));
            let rows = (0..values.len().div_ceil(width))
                .map(|_| Node::List(values.by_ref().take(width).collect()));
            Node::List(rows.collect())
        }
        (values, _) => values.unwrap_or(Node::Null),
    }
}
