//! Look-around assertions such as `^` and `\b`, and the bounds on where a span may start and end.

use std::sync::LazyLock;

pub(crate) use regex_syntax::hir::Look;
use regex_syntax::hir::{Class, HirKind};

use super::charset::CharSet;

/// The class of the character on one side of a position, which is all that an assertion depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The record starts or ends here.
    Edge,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    OtherWord,
    Other,
}

impl Side {
    pub const ALL: [Self; 6] =
        [Self::Edge, Self::LineFeed, Self::CarriageReturn, Self::AsciiWord, Self::OtherWord, Self::Other];

    pub fn of(c: Option<char>) -> Self {
        match c {
            None => Self::Edge,
            Some('\n') => Self::LineFeed,
            Some('\r') => Self::CarriageReturn,
            Some('a'..='z' | 'A'..='Z' | '0'..='9' | '_') => Self::AsciiWord,
            Some(c) if !c.is_ascii() && regex_syntax::is_word_character(c) => Self::OtherWord,
            Some(_) => Self::Other,
        }
    }

    fn is_word(self) -> bool {
        matches!(self, Self::AsciiWord | Self::OtherWord)
    }
}

/// A position between two characters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LookContext {
    pub before: Side,
    pub after: Side,
}

impl LookContext {
    pub fn at(record: &str, offset: usize) -> Self {
        let (before, after) = record.split_at(offset);
        Self { before: Side::of(before.chars().next_back()), after: Side::of(after.chars().next()) }
    }

    pub fn satisfies(self, look: Look) -> bool {
        use Side::{AsciiWord, CarriageReturn, Edge, LineFeed};
        let Self { before, after } = self;
        let ascii = (before == AsciiWord, after == AsciiWord);
        let word = (before.is_word(), after.is_word());
        let inside_crlf = before == CarriageReturn && after == LineFeed;
        match look {
            Look::Start => before == Edge,
            Look::End => after == Edge,
            Look::StartLF => matches!(before, Edge | LineFeed),
            Look::EndLF => matches!(after, Edge | LineFeed),
            Look::StartCRLF => matches!(before, Edge | LineFeed | CarriageReturn) && !inside_crlf,
            Look::EndCRLF => matches!(after, Edge | LineFeed | CarriageReturn) && !inside_crlf,
            Look::WordAscii => ascii.0 != ascii.1,
            Look::WordAsciiNegate => ascii.0 == ascii.1,
            Look::WordStartAscii => ascii == (false, true),
            Look::WordEndAscii => ascii == (true, false),
            Look::WordStartHalfAscii => !ascii.0,
            Look::WordEndHalfAscii => !ascii.1,
            Look::WordUnicode => word.0 != word.1,
            Look::WordUnicodeNegate => word.0 == word.1,
            Look::WordStartUnicode => word == (false, true),
            Look::WordEndUnicode => word == (true, false),
            Look::WordStartHalfUnicode => !word.0,
            Look::WordEndHalfUnicode => !word.1,
        }
    }
}

/// Where a span may start and end. Unlike an assertion, a bound allows no inserted character beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bounds {
    Anywhere,
    Word,
    WholeRecord,
}

impl Bounds {
    /// Whether a span may have `outside` just before or just after it.
    pub fn allow(self, outside: Side) -> bool {
        match self {
            Self::Anywhere => true,
            Self::Word => !outside.is_word(),
            Self::WholeRecord => outside == Side::Edge,
        }
    }
}

/// The class `\w`.
pub(crate) fn word_characters() -> &'static CharSet {
    static WORD: LazyLock<CharSet> = LazyLock::new(|| match regex_syntax::parse(r"\w").map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => CharSet::from(&class),
        _ => unreachable!("regex-syntax is built with its Unicode tables"),
    });
    &WORD
}
