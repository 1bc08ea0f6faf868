//! A file's bytes, and what gzip and zip hold. Nothing is stored before its size is known to be
//! within the limit.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::context::Context;
use super::fault::{Fault, Result, fail, quoted};

/// Of a file, and of all that it unpacks to.
pub const MAX_BYTES: u64 = 512 << 20;
const MAX_LAYERS: usize = 3;

pub enum Contents<'a> {
    Text(Cow<'a, [u8]>),
    Workbook(Cow<'a, [u8]>),
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read = || {
        if path == "-" {
            return io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|size| size as u64);
        }
        let file = File::open(path)?;
        match file.metadata()?.len() {
            size if size > MAX_BYTES => Ok(size),
            _ => file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|size| size as u64),
        }
    };
    match read() {
        Ok(size) if size > MAX_BYTES => {
            fail!(PastLimit: "its size is past the limit of {} MiB", MAX_BYTES >> 20)
        }
        Ok(_) => Ok(bytes),
        Err(error) => fail!(Unreadable: "cannot be read: {error}"),
    }
}

pub fn unpack<'a>(bytes: &'a [u8], context: &mut Context) -> Result<Contents<'a>> {
    let mut bytes = Cow::Borrowed(bytes);
    let mut allowance = MAX_BYTES;
    for _ in 0..=MAX_LAYERS {
        bytes = match *bytes {
            [0x1f, 0x8b, ..] => {
                context.conclude("it is packed with gzip");
                let size = measure(MultiGzDecoder::new(&*bytes), &mut allowance)?;
                extract(MultiGzDecoder::new(&*bytes), size)?.into()
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                match unzip(&bytes, &mut allowance, context)? {
                    Some(member) => member.into(),
                    None => return Ok(Contents::Workbook(bytes)),
                }
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => fail!(UnknownLayout:
                "this is an old .xls workbook, or one with a password; save it as .xlsx or CSV"
            ),
            _ => return Ok(Contents::Text(bytes)),
        };
    }
    fail!(PastLimit: "archives are nested past the limit of {MAX_LAYERS}")
}

/// The chosen member, or nothing if the archive is a workbook.
fn unzip(bytes: &[u8], allowance: &mut u64, context: &mut Context) -> Result<Option<Vec<u8>>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_some() {
        for index in 0..archive.len() {
            measure(archive.by_index(index).map_err(damaged)?, allowance)?;
        }
        return Ok(None);
    }
    if archive.index_for_name("META-INF/manifest.xml").is_some() {
        fail!(UnknownLayout: "this is an OpenDocument file; save it as .xlsx or CSV");
    }
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let name =
            String::from_utf8_lossy(archive.by_index_raw(index).map_err(damaged)?.name_raw())
                .into_owned();
        let base = name.rsplit('/').next().unwrap_or_default().to_lowercase();
        let is_litter = base.is_empty()
            || base.starts_with('.')
            || base.starts_with("readme")
            || base.starts_with("licen")
            || base == "thumbs.db";
        if !is_litter {
            members.push((index, name));
        }
    }
    if members.is_empty() {
        fail!("the archive holds no instance");
    }
    let names: Vec<_> = members.iter().map(|member| member.1.as_str()).collect();
    let (index, name) = &members[context.choose("files", &names)?];
    context.conclude(format!("it is {} in a zip archive", quoted(name)));
    context.name_after(Path::new(name));
    let size = measure(archive.by_index(*index).map_err(damaged)?, allowance)?;
    extract(archive.by_index(*index).map_err(damaged)?, size).map(Some)
}

/// Unpacks into nothing, since the size that an archive claims may be false.
fn measure(packed: impl Read, allowance: &mut u64) -> Result<usize> {
    let size = io::copy(
        &mut io::BufReader::with_capacity(1 << 16, packed.take(*allowance + 1)),
        &mut io::sink(),
    )
    .map_err(damaged)?;
    let Some(left) = allowance.checked_sub(size) else {
        fail!(PastLimit: "its unpacked size is past the limit of {} MiB", MAX_BYTES >> 20);
    };
    *allowance = left;
    Ok(size as usize)
}

fn extract(mut packed: impl Read, size: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; size];
    packed.read_exact(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the archive cannot be unpacked: {error}"))
}
