//! The files of setups and of downtime that the options name beside an instance.

use std::path::Path;
use std::sync::Arc;

use super::container::{self, Contents};
use super::context::Context;
use super::fault::{Origin, Result, Unit};
use super::listings::Kind;
use super::options::ReadOptions;
use super::{json, table, text};

pub fn read(context: &mut Context) -> Result<()> {
    let ReadOptions { setups, downtime, .. } = context.options;
    for (kind, path) in [(Kind::Setups, setups), (Kind::Downtime, downtime)] {
        let Some(path) = path else { continue };
        let origin = Arc::new(Origin { unit: Unit::Line, file: Some(path.clone()) });
        read_one(kind, path, context).map_err(|fault| fault.arising_in(&origin))?;
        context.conclude(format!("{} gives its {}", path.display(), kind.name()));
    }
    Ok(())
}

fn read_one(kind: Kind, path: &Path, context: &mut Context) -> Result<()> {
    parse(kind, &container::read_bytes(path)?, path, context)
}

pub fn parse(kind: Kind, bytes: &[u8], path: &Path, context: &mut Context) -> Result<()> {
    // The choice of an instance and of its columns is not about this file.
    let options = ReadOptions { encoding: context.options.encoding.clone(), ..Default::default() };
    let mut own = Context::new(path, &options);
    match container::unpack(bytes, &mut own)? {
        Contents::Workbook(bytes) => table::read_listing_in_workbook(kind, &bytes, path, context),
        Contents::Text(bytes) => {
            let text = text::decode(&bytes, &mut own)?;
            let text = text::as_pasted(&text, &mut own)?;
            context.take_warnings(own, path);
            if json::is_json(&text) {
                return json::read_listing(kind, &text, path, context);
            }
            table::read_listing(
                kind,
                &table::delimited_sheet(&text, &options)?.0,
                Some(path),
                context,
            )
        }
    }
}
