//! Escapes control characters, so that untrusted text cannot send commands to the terminal.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::Path;

/// Control characters other than tab, and the bidirectional controls that reorder a line.
pub(super) fn needs_escape(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The first test is a fast path for printable ASCII. It has no branches, so it is vectorized.
pub(super) fn any_needs_escape(text: &str) -> bool {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) | (byte == b'\t');
    !text.bytes().fold(true, |all, byte| all & is_plain(byte)) && text.chars().any(needs_escape)
}

/// `text` with its control characters escaped in regex syntax: `\x1B`, `\u{202E}`.
pub(in crate::cli) fn escape_controls(text: &str) -> Cow<'_, str> {
    if !any_needs_escape(text) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        let _ = match c {
            _ if !needs_escape(c) => shown.write_char(c),
            '\0'..='\x7F' => write!(shown, "\\x{:02X}", u32::from(c)),
            _ => write!(shown, "\\u{{{:X}}}", u32::from(c)),
        };
    }
    shown.into()
}

/// As [`escape_controls`], and bytes that are not UTF-8 are spelled out too.
pub(in crate::cli) fn escape_path(path: &Path) -> String {
    let mut shown = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        shown += &escape_controls(chunk.valid());
        shown.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    shown
}

/// The bytes of a separator, in which `\t`, `\n`, `\r`, `\0`, `\\` and `\xHH` are escapes.
pub(super) fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    loop {
        let (byte, length) = match *rest {
            [] => return bytes,
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map_or((b'\\', 1), |(high, low)| (high * 16 + low, 4))
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
