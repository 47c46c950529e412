//! Splits text into words, strings and signs, for the languages and the steps that need no grammar.

use std::ops::Range;

/// What differs between languages. All have `/* */` comments, and strings in single or double quotes.
#[derive(Clone, Copy)]
pub(super) struct Syntax {
    pub line_comment: &'static str,
    /// Whether `#` starts a preprocessor directive, which is one token.
    pub has_directives: bool,
    /// Whether `-` can be part of a word.
    pub has_hyphens: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// Only blanks and comments precede it on its line.
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_directive(&self) -> bool {
        self.text.len() > 1 && self.text.starts_with('#')
    }

    /// An identifier or a keyword.
    pub fn is_name(&self) -> bool {
        self.text.bytes().next().is_some_and(|first| is_word_byte(first) && !first.is_ascii_digit())
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// Leaves out comments. A string that is not closed ends with its line.
pub(super) fn tokens(text: &str, syntax: Syntax) -> impl Iterator<Item = Token<'_>> {
    let (bytes, mut at, mut starts_line) = (text.as_bytes(), 0, true);
    let is_word = move |byte: u8| is_word_byte(byte) || (syntax.has_hyphens && byte == b'-');
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (at, &bytes[at..]);
            let (length, is_token) = match *rest.first()? {
                b'\n' => {
                    starts_line = true;
                    (1, false)
                }
                byte if byte.is_ascii_whitespace() => (1, false),
                byte if is_word(byte) => (rest.iter().take_while(|&&byte| is_word(byte)).count(), true),
                b'/' if rest.starts_with(b"/*") => {
                    (memchr::memmem::find(&rest[2..], b"*/").map_or(rest.len(), |end| end + 4), false)
                }
                b'#' if syntax.has_directives && starts_line => (directive_length(rest), true),
                b'"' | b'\'' => (string_length(rest), true),
                _ if rest.starts_with(syntax.line_comment.as_bytes()) => {
                    (memchr::memchr(b'\n', rest).unwrap_or(rest.len()), false)
                }
                _ => (1, true),
            };
            at += length;
            if is_token {
                return Some(Token { text: &text[start..at], start, starts_line: std::mem::take(&mut starts_line) });
            }
        }
    })
}

/// It goes on past a line end after a backslash, and stops before a comment, which may have several lines.
fn directive_length(rest: &[u8]) -> usize {
    let line_end = |&at: &usize| !matches!(rest[..at], [.., b'\\'] | [.., b'\\', b'\r']);
    let end = memchr::memchr_iter(b'\n', rest).find(line_end).unwrap_or(rest.len());
    let comment = memchr::memrchr(b'*', &rest[..end]).and_then(|_| memchr::memmem::rfind(&rest[..end], b"/*"));
    comment.filter(|&at| memchr::memmem::find(&rest[at..end], b"*/").is_none() && rest[at - 1] <= b' ').unwrap_or(end)
}

fn string_length(rest: &[u8]) -> usize {
    let mut is_escaped = false;
    let is_end = |&byte: &u8| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && byte == b'\\';
        is_plain && (byte == rest[0] || byte == b'\n')
    };
    rest[1..].iter().position(is_end).map_or(rest.len(), |end| end + 1 + usize::from(rest[end + 1] != b'\n'))
}

/// The index after the bracket that closes the one at the start of `tokens`.
pub(super) fn group_length(tokens: &[Token<'_>]) -> Option<usize> {
    let mut depth = 0;
    let closes = |token: &Token<'_>| {
        depth += i32::from(token.text == "(") - i32::from(token.text == ")");
        depth <= 0
    };
    tokens.iter().position(closes).map(|last| last + 1)
}

/// A copy of `text` with spaces in the sorted `ranges`. Offsets and line ends stay as they were.
pub(super) fn blanked(text: &str, ranges: impl IntoIterator<Item = Range<usize>>) -> String {
    let mut copy = String::with_capacity(text.len());
    for range in ranges {
        copy += &text[copy.len()..range.start];
        copy.extend(text[range].bytes().map(|byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' }));
    }
    copy += &text[copy.len()..];
    copy
}

/// Where a slice of `text` is in it.
pub(super) fn range_in(text: &str, slice: &str) -> Range<usize> {
    let start = slice.as_ptr().addr() - text.as_ptr().addr();
    start..start + slice.len()
}
