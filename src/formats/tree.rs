//! Nested data, as JSON, OPL and MiniZinc files hold it.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::fault::{Result, fail, quoted};
use super::number::{NumberStyle, spelled, whole};
use super::options::DecimalMark;
use super::text::visible;
use crate::shop::Time;

pub enum Node<'a> {
    Null,
    /// A number or a text, with its line where that is known.
    Word(Cow<'a, str>, u32),
    /// All the whole numbers from one to another.
    Range(usize, usize),
    List(Box<[Node<'a>]>),
    Fields(Box<[(Cow<'a, str>, Node<'a>)]>),
}

impl<'a> Node<'a> {
    /// The line of its first word, or 0.
    pub fn line(&self) -> usize {
        match self {
            Self::Word(_, line) => *line as usize,
            Self::List(items) => items.first().map_or(0, Self::line),
            _ => 0,
        }
    }

    pub fn word(&self, what: &str) -> Result<&str> {
        match self {
            Self::Word(text, _) => Ok(text.trim()),
            _ => fail!(at self.line(), "{what} should be a number or a text"),
        }
    }

    pub fn whole(&self, what: &str) -> Result<usize> {
        whole(self.word(what)?, what).map_err(|fault| fault.at(self.line()))
    }

    pub fn time(&self, style: NumberStyle) -> Result<Time> {
        style.time(self.word("a time")?).map_err(|fault| fault.at(self.line()))
    }

    pub fn list(&self, what: &str) -> Result<&[Self]> {
        match self {
            Self::List(items) => Ok(items),
            _ => fail!(at self.line(), "{what} should be a list"),
        }
    }

    pub fn tuple<const N: usize>(&self, what: &str) -> Result<&[Self; N]> {
        match self.list(what)?.try_into() {
            Ok(tuple) => Ok(tuple),
            Err(_) => fail!(at self.line(), "{what} should have {N} values"),
        }
    }

    /// A list's items, or itself alone.
    pub fn members(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// Whether it is a list of numbers or texts.
    pub fn is_flat(&self) -> bool {
        matches!(self, Self::List(items) if !items.is_empty() && items.iter().all(|item| matches!(item, Self::Word(..))))
    }

    /// Whether it says nothing: null, an object without members, or a list of such.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Null => true,
            Self::List(items) => items.iter().all(Self::is_empty),
            Self::Fields(fields) => fields.is_empty(),
            Self::Word(..) | Self::Range(..) => false,
        }
    }
}

/// The first name that comes twice.
pub fn repeated_name<'a>(fields: &'a [(Cow<str>, Node)]) -> Option<&'a str> {
    let mut names: Vec<&str> = fields.iter().map(|field| &*field.0).collect();
    names.sort_unstable();
    names.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

/// Makes nodes of JSON. Its numbers are spelled with this mark, which is meant for those in its texts.
#[derive(Clone, Copy)]
pub struct NodeVisitor(pub Option<DecimalMark>);

impl<'de> DeserializeSeed<'de> for NodeVisitor {
    type Value = Node<'de>;

    fn deserialize<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> std::result::Result<Node<'de>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_as_words {
    ($($method:ident: $kind:ty),*) => {
        $(fn $method<E>(self, value: $kind) -> std::result::Result<Node<'de>, E> {
            Ok(Node::Word(value.to_string().into(), 0))
        })*
    };
}

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node<'de>;

    visit_as_words!(visit_bool: bool, visit_i64: i64, visit_u64: u64);

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Node<'de>, E> {
        Ok(Node::Word(spelled(value, self.0).into(), 0))
    }

    fn visit_str<E>(self, escaped: &str) -> std::result::Result<Node<'de>, E> {
        Ok(Node::Word(visible(escaped).into(), 0))
    }

    fn visit_borrowed_str<E>(self, value: &'de str) -> std::result::Result<Node<'de>, E> {
        Ok(Node::Word(value.into(), 0))
    }

    fn visit_unit<E>(self) -> std::result::Result<Node<'de>, E> {
        Ok(Node::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(
        self,
        mut items: A,
    ) -> std::result::Result<Node<'de>, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self).transpose())
            .collect::<std::result::Result<_, _>>()
            .map(Node::List)
    }

    fn visit_map<A: MapAccess<'de>>(
        self,
        mut entries: A,
    ) -> std::result::Result<Node<'de>, A::Error> {
        let mut fields = Vec::new();
        while let Some((Node::Word(name, _), value)) = entries.next_entry_seed(self, self)? {
            fields.push((name, value));
        }
        match repeated_name(&fields) {
            Some(name) => {
                Err(A::Error::custom(format!("the field {} is given twice", quoted(name))))
            }
            None => Ok(Node::Fields(fields.into())),
        }
    }
}
