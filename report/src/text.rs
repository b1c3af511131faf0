//! Keeps users' text as text, wherever it goes.

use std::borrow::Cow;

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = write!($out, $($format)*);
    }};
}
pub(crate) use put;

/// For the text and the quoted attributes of HTML and XML.
pub fn escape(text: &str) -> String {
    // XML forbids these even as references.
    let forbidden = |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    html_escape::encode_quoted_attribute(&text.replace(forbidden, "\u{fffd}")).into_owned()
}

/// At most `most` characters, and a mark if there were more.
pub fn clip(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A CSV cell that a spreadsheet will not take for a formula.
pub fn inert_cell(text: &str) -> Cow<'_, str> {
    match text.trim_start().starts_with(['=', '+', '-', '@']) {
        true => format!("'{text}").into(),
        false => text.into(),
    }
}

/// Lower-case ASCII letters and digits, with single hyphens between words.
pub fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(80);
    slug.trim_end_matches('-').into()
}
