//! A document as one HTML page. The template escapes everything but the charts, which escape their own text.

use anyhow::Result;
use minijinja::Environment;
use minijinja::value::Serde;

use super::document::Document;

pub fn render(document: &Document) -> Result<String> {
    let mut environment = Environment::new();
    environment.add_template("page.html", include_str!("page.html"))?;
    Ok(environment.get_template("page.html")?.render(Serde(document))?)
}
