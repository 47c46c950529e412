//! Looks up text encodings by name, and transcodes a stream to UTF-8.

use std::str::FromStr;

/// A text encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    /// One of the WHATWG Encoding Standard, which has all but UTF-32.
    Standard(&'static encoding_rs::Encoding),
    Utf32Le,
    Utf32Be,
}

impl Encoding {
    pub const UTF_16LE: Self = Self::Standard(encoding_rs::UTF_16LE);
    pub const UTF_16BE: Self = Self::Standard(encoding_rs::UTF_16BE);
    pub const UTF_8: Self = Self::Standard(encoding_rs::UTF_8);

    /// As the WHATWG Encoding Standard spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
        }
    }

    /// Whether it is UTF-16 or UTF-32, whose text contains many zero bytes.
    pub(super) fn is_wide(self) -> bool {
        [Self::UTF_16LE, Self::UTF_16BE, Self::Utf32Le, Self::Utf32Be].contains(&self)
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        let mut text = String::new();
        Transcoder::new(self).push(bytes, true, &mut text);
        text
    }

    /// `None` unless the bytes decode to the same text.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let bytes = match self {
            Self::Utf32Le => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            Self::Utf32Be => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            _ if self == Self::UTF_8 => return Some(text.into()),
            _ if self == Self::UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ if self == Self::UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Standard(encoding) => encoding.encode(text).0.into_owned(),
        };
        (self.decode(&bytes) == text).then_some(bytes)
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let standard = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let bare = label.to_ascii_lowercase().replace(['-', '_'], "");
        let found = match bare.as_str() {
            "utf32" | "utf32le" => return Ok(Self::Utf32Le),
            "utf32be" => return Ok(Self::Utf32Be),
            "utf16" | "utf16le" => return Ok(Self::UTF_16LE),
            "utf16be" => return Ok(Self::UTF_16BE),
            "cp932" | "shiftjis" => Some(encoding_rs::SHIFT_JIS),
            "cp936" => Some(encoding_rs::GBK),
            _ => standard(label).or_else(|| standard(&bare)),
        };
        found.map(Self::Standard).ok_or_else(|| {
            format!("unknown encoding {label:?}; some are utf-8, utf-16le, utf-32be, windows-1252, koi8-r and gbk")
        })
    }
}

/// An incremental decoder. Malformed sequences become U+FFFD.
pub(crate) enum Transcoder {
    Standard(encoding_rs::Decoder),
    Utf32 { unit: fn([u8; 4]) -> u32, pending: Vec<u8> },
}

impl Transcoder {
    pub fn new(encoding: Encoding) -> Self {
        match encoding {
            Encoding::Standard(encoding) => Self::Standard(encoding.new_decoder_without_bom_handling()),
            Encoding::Utf32Le => Self::Utf32 { unit: u32::from_le_bytes, pending: Vec::new() },
            Encoding::Utf32Be => Self::Utf32 { unit: u32::from_be_bytes, pending: Vec::new() },
        }
    }

    /// Appends the text of `bytes`. An incomplete last character is kept for the next call.
    pub fn push(&mut self, mut bytes: &[u8], last: bool, text: &mut String) {
        match self {
            Self::Standard(decoder) => loop {
                text.reserve(bytes.len() + 16);
                let (result, read, _) = decoder.decode_to_string(bytes, text, last);
                bytes = &bytes[read..];
                if result == encoding_rs::CoderResult::InputEmpty {
                    return;
                }
            },
            Self::Utf32 { unit, pending } => {
                pending.extend_from_slice(bytes);
                let (units, rest) = pending.as_chunks();
                let chars = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
                let cut_short = (last && !rest.is_empty()).then_some(None);
                text.extend(chars.chain(cut_short).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
                *pending = rest.to_vec();
            }
        }
    }
}
