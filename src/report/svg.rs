//! What every chart needs: safe text, its rough width, and round ticks.

use crate::shop::Time;

/// Text that stays text in an element or a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write most of these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A generous guess at the width of text in a sans-serif font, since the viewer chooses the font.
pub(super) fn text_width(text: &str, font_size: f64) -> f64 {
    let ems = |character: char| match character {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '/' => 0.4,
        'm' | 'w' | 'M' | 'W' => 0.95,
        'A'..='Z' => 0.74,
        '\u{2e80}'.. => 1.05,
        _ => 0.63,
    };
    text.chars().map(ems).sum::<f64>() * font_size
}

/// The least step of 1, 2 or 5 times a power of ten that cuts `span` into at most `parts`.
pub(super) fn tick_step(span: Time, parts: usize) -> Time {
    let least = (span as u64).div_ceil(parts.max(1) as u64);
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * Time::pow(10, power)));
    steps.find(|&step| step as u64 >= least).unwrap_or(span)
}
