//! A report as plain text, tables and charts. Each renderer escapes the text in its own way.

use serde::Serialize;

#[derive(Serialize)]
pub struct Document {
    pub title: String,
    pub summary: String,
    pub sections: Vec<Section>,
}

#[derive(Serialize)]
pub struct Section {
    pub title: &'static str,
    pub blocks: Vec<Block>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Block {
    Text {
        text: String,
    },
    Table(Table),
    /// A wide figure scrolls, where the others shrink to fit.
    Figures {
        figures: Vec<Figure>,
        wide: bool,
    },
    /// A page shows only the title of a folded part, until it is opened.
    Part {
        title: String,
        is_folded: bool,
        blocks: Vec<Block>,
    },
}

impl Block {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text { text: text.into() }
    }

    pub fn figures(figures: Vec<Figure>) -> Self {
        Self::Figures { figures, wide: false }
    }

    pub fn folded(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self::Part { title: title.into(), is_folded: true, blocks }
    }

    /// This block, and then those within it.
    pub fn flattened(&self) -> Vec<&Self> {
        let inner = if let Self::Part { blocks, .. } = self { &blocks[..] } else { &[] };
        [self].into_iter().chain(inner.iter().flat_map(Self::flattened)).collect()
    }
}

#[derive(Serialize)]
pub struct Table {
    /// For its file; see [`slug`].
    pub name: String,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many columns, from the left, hold text; the rest hold numbers.
    pub text_columns: usize,
}

impl Table {
    pub fn block<T: Into<String>>(
        name: &str,
        caption: impl Into<String>,
        text_columns: usize,
        header: impl IntoIterator<Item = T>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Block {
        Block::Table(Self {
            name: slug(name),
            caption: caption.into(),
            header: header.into_iter().map(Into::into).collect(),
            rows: rows.into_iter().collect(),
            text_columns,
        })
    }
}

#[derive(Serialize)]
pub struct Figure {
    name: String,
    pub title: String,
    pub svg: String,
}

impl Figure {
    pub fn new(name: &str, title: impl Into<String>, svg: String) -> Self {
        Self { name: slug(name), title: title.into(), svg }
    }

    pub fn path(&self) -> String {
        format!("charts/{}.svg", self.name)
    }
}

/// A name that is safe in a path and in a link.
fn slug(name: &str) -> String {
    name.chars()
        .take(160)
        .map(|character| if character.is_ascii_alphanumeric() { character } else { '-' })
        .collect()
}
