//! Detects binary files, byte-order marks, UTF-16 and UTF-32 from a file's first bytes.

use super::encoding::Encoding;

/// How many bytes are looked at. A zero byte further on is a character like any other.
pub(crate) const HEAD: usize = 8 * 1024;

/// How a file is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detected {
    Binary,
    /// The text starts after `bom_len` bytes.
    Known {
        encoding: Encoding,
        bom_len: usize,
    },
    /// UTF-8, or a legacy encoding that has ASCII in it.
    Unmarked,
}

impl Detected {
    /// How many bytes come before the text.
    pub fn bom_len(self) -> usize {
        if let Self::Known { bom_len, .. } = self { bom_len } else { 0 }
    }
}

/// UTF-32LE's BOM starts with UTF-16LE's, so it comes first.
const BOMS: [(&[u8], Encoding); 5] = [
    (b"\xEF\xBB\xBF", Encoding::UTF_8),
    (b"\xFF\xFE\0\0", Encoding::Utf32Le),
    (b"\0\0\xFE\xFF", Encoding::Utf32Be),
    (b"\xFF\xFE", Encoding::UTF_16LE),
    (b"\xFE\xFF", Encoding::UTF_16BE),
];

/// Classifies a file by its first [`HEAD`] bytes.
pub(crate) fn sniff(bytes: &[u8], forced: Option<Encoding>) -> Detected {
    let head = &bytes[..bytes.len().min(HEAD)];
    if let Some(&(bom, encoding)) = BOMS.iter().find(|(bom, _)| head.starts_with(bom)) {
        return Detected::Known { encoding, bom_len: bom.len() };
    }
    let known = |encoding| Detected::Known { encoding, bom_len: 0 };
    match (forced, memchr::memchr(0, head)) {
        (Some(encoding), zero) if encoding.is_wide() || zero.is_none() => known(encoding),
        (None, None) => Detected::Unmarked,
        _ => utf32(head).or_else(|| utf16(head)).map_or(Detected::Binary, known),
    }
}

fn utf32(head: &[u8]) -> Option<Encoding> {
    let reads_as_text = |unit: fn([u8; 4]) -> u32| {
        let chars = || head.as_chunks().0.iter().map(move |&bytes| char::from_u32(unit(bytes)));
        head.len() >= 4 && is_text(chars()) && chars().flatten().any(|c| c.is_ascii())
    };
    let little = reads_as_text(u32::from_le_bytes).then_some(Encoding::Utf32Le);
    little.or_else(|| reads_as_text(u32::from_be_bytes).then_some(Encoding::Utf32Be))
}

fn utf16(head: &[u8]) -> Option<Encoding> {
    let orders = [(Encoding::UTF_16LE, u16::from_le_bytes as fn(_) -> _), (Encoding::UTF_16BE, u16::from_be_bytes)];
    let scores = orders.into_iter().filter_map(|(encoding, unit)| {
        let units: Vec<u16> = head.as_chunks().0.iter().map(|&bytes| unit(bytes)).collect();
        Some((utf16_score(&units, head)?, encoding))
    });
    scores.max_by_key(|&(score, _)| score).map(|(_, encoding)| encoding)
}

/// How strongly the units look like text, if they do: by their white space, then by their ASCII.
fn utf16_score(units: &[u16], head: &[u8]) -> Option<(usize, usize)> {
    // The head may end inside a surrogate pair.
    let units = units.split_last().filter(|(last, _)| (0xD800..0xDC00).contains(*last)).map_or(units, |(_, rest)| rest);
    if !is_text(char::decode_utf16(units.iter().copied()).map(Result::ok)) {
        return None;
    }
    let ascii = || units.iter().filter_map(|&unit| u8::try_from(unit).ok()).filter(u8::is_ascii);
    let (spaces, all_ascii) = (ascii().filter(u8::is_ascii_whitespace).count(), ascii().count());
    (all_ascii * 2 > units.len() || (spaces > 0 && !is_utf8_except_zeros(head))).then_some((spaces, all_ascii))
}

/// Whether it is UTF-8 text apart from zero bytes. Read as UTF-16, such text would be mistaken for Chinese.
fn is_utf8_except_zeros(head: &[u8]) -> bool {
    let is_cut_short = |error: std::str::Utf8Error| error.error_len().is_none();
    str::from_utf8(head).err().is_none_or(is_cut_short)
        && head.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1B))
}

/// Text has no zeros, and hardly any control characters or malformed units.
fn is_text(chars: impl Iterator<Item = Option<char>>) -> bool {
    let (mut all, mut odd) = (0, 0);
    for c in chars {
        all += 1;
        match c {
            Some('\0') => return false,
            Some('\t'..='\r' | '\x1A' | '\x1B' | '\u{85}') => {}
            Some(c) if !c.is_control() && !matches!(c, '\u{FFFE}' | '\u{FFFF}') => {}
            _ => odd += 1,
        }
    }
    odd * 100 <= all
}
