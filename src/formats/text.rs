//! Bytes to text with `\n` at the end of each line.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::container::read_bytes;
use super::context::Context;
use super::fault::{ReadError, Result, fail, quoted};
use super::message::{ReadOption, message};
use super::options::ReadOptions;

/// Byte-order marks and spaces without width, which joined files and pasted cells bring along.
const INVISIBLE: [char; 2] = ['\u{feff}', '\u{200b}'];

/// For text that [`decode`] never sees, as in a workbook's cell or an escape of JSON.
pub fn visible(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { text.replace(INVISIBLE, "") }
}

/// Only what is inside a Markdown fence, and with plain commas if all are full-width. Lines keep
/// their numbers.
pub fn as_pasted<'a>(text: &'a str, context: &mut Context) -> Result<Cow<'a, str>> {
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    let mut text = Cow::from(text);
    let fences: Vec<_> =
        text.lines().enumerate().filter(|line| is_fence(line.1)).map(|line| line.0).collect();
    if let [opening, closing, ref further @ ..] = fences[..] {
        if let Some(another) = further.first() {
            fail!(Ambiguous: at another + 1, "a second Markdown fence begins here; keep one block");
        }
        let (mut inside, mut has_more) = (String::new(), false);
        for (place, line) in text.lines().enumerate() {
            has_more |= !(opening..=closing).contains(&place) && !line.trim().is_empty();
            inside.extend([if (opening + 1..closing).contains(&place) { line } else { "" }, "\n"]);
        }
        if has_more {
            context.warn("the text outside the Markdown fence is not used");
        }
        text = inside.into();
    }
    if !text.contains([',', ';', '\t', '|']) && text.contains('，') {
        text = text.replace('，', ",").into();
    }
    Ok(text)
}

/// A text file in any encoding and with any line ends.
pub(crate) fn read_text(path: &Path) -> std::result::Result<String, ReadError> {
    let read = || {
        Ok(decode(&read_bytes(path)?, &mut Context::new(path, &ReadOptions::default()))?
            .into_owned())
    };
    read().map_err(|fault| ReadError::in_file(path, fault))
}

pub fn decode<'a>(bytes: &'a [u8], context: &mut Context) -> Result<Cow<'a, str>> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        fail!("the text is in UTF-32; save it as UTF-8");
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), &context.options.encoding) {
        (Some(marked), _) => marked,
        (None, Some(label)) => match Encoding::for_label(label.as_bytes()) {
            Some(encoding) => (encoding, 0),
            None => fail!(
                "";
                ReadOption::Encoding, " ", quoted(label),
                " is unknown; try a label such as windows-1250, gbk or shift_jis"
            ),
        },
        (None, None) => (guess(bytes, context), 0),
    };
    if encoding != UTF_8 {
        context.conclude(format!("the text is in {}", encoding.name()));
    }
    let (mut text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS ends a file with 0x1a.
    let is_litter = |character| character == '\u{1a}' || INVISIBLE.contains(&character);
    if text.contains(|character| character == '\r' || is_litter(character)) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").replace(is_litter, "").into();
    }
    let line_of =
        |character| text.split(character).next().unwrap_or_default().matches('\n').count() + 1;
    if is_damaged {
        fail!(
            at line_of('\u{fffd}'),
            "this is not valid {}; name the encoding with ",
            encoding.name();
            ReadOption::Encoding
        );
    }
    if text.contains('\0') {
        fail!(at line_of('\0'), "this is not text: it has a zero byte");
    }
    Ok(text)
}

fn guess(bytes: &[u8], context: &mut Context) -> &'static Encoding {
    let opening = &bytes[..bytes.len().min(400)];
    let is_mostly_zero = |parity: usize| {
        opening.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
            > opening.len() / 4
    };
    match [0, 1].map(is_mostly_zero) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            context.warn(message!(
                "the text is not UTF-8, and was read as Windows-1252; if names look wrong, give ";
                ReadOption::Encoding
            ));
            WINDOWS_1252
        }
    }
}
