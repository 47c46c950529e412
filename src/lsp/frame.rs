//! Splits the input into JSON-RPC messages by their `Content-Length` headers, and recovers from malformed frames.

use std::io::{self, BufRead, Read};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode};

const MAX_MESSAGE: u64 = 256 << 20;
/// Of a longer line only the end is kept, which is where a header would be.
const MAX_LINE: usize = 4096;

pub(crate) struct Frames<R> {
    input: R,
    /// After a malformed frame, input is skipped without further errors up to the next `Content-Length`.
    is_resyncing: bool,
}

impl<R: BufRead> Frames<R> {
    pub fn new(input: R) -> Self {
        Self { input, is_resyncing: false }
    }

    /// The next message, or what is wrong with its frame. `None` at the end of the input.
    pub fn next(&mut self) -> Option<Result<Value, Error>> {
        let length = match self.read_header()? {
            Ok(length) if length <= MAX_MESSAGE => length,
            // The length may be wrong, so search for the next header instead of skipping that many bytes.
            Ok(length) => {
                self.is_resyncing = true;
                let message = format!("a message of {length} bytes is over the limit of 256 MiB");
                return Some(Err(failure(ErrorCode::InvalidRequest, message)));
            }
            Err(message) => {
                self.is_resyncing = true;
                return Some(Err(failure(ErrorCode::ParseError, message)));
            }
        };
        let mut body = Vec::with_capacity(length as usize);
        self.input.by_ref().take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
        let message = serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&repair_unicode(&body)));
        self.is_resyncing = message.is_err();
        Some(message.map_err(|error| failure(ErrorCode::ParseError, format!("the message is not JSON: {error}"))))
    }

    fn read_header(&mut self) -> Option<Result<u64, String>> {
        let (mut length, mut has_lines) = (None, false);
        loop {
            let line = self.read_line().ok().filter(|line| !line.is_empty())?;
            let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
            match (line.rsplit_once("content-length:"), length) {
                // The rest of a broken frame may precede it.
                (Some((_, number)), _) => match number.trim().parse() {
                    Ok(number) => length = Some(number),
                    Err(_) if self.is_resyncing => {}
                    Err(_) => return Some(Err("the Content-Length is not a number of bytes".to_owned())),
                },
                (None, _) if !line.is_empty() => has_lines = true,
                (None, Some(length)) => return Some(Ok(length)),
                (None, None) if has_lines && !self.is_resyncing => {
                    return Some(Err("the header has no Content-Length".to_owned()));
                }
                (None, None) => {}
            }
        }
    }

    /// With its line end. Empty at the end of the input.
    fn read_line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        while self.input.by_ref().take(MAX_LINE as u64).read_until(b'\n', &mut line)? > 0 && !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(MAX_LINE));
        }
        Ok(line)
    }
}

pub(super) fn failure(code: ErrorCode, message: impl Into<String>) -> Error {
    Error { code, message: message.into().into(), data: None }
}

/// Substitutes U+FFFD for invalid bytes and lone surrogates, which JavaScript's strings may hold. It is
/// as long in UTF-16 as a surrogate, so positions stay right.
fn repair_unicode(body: &[u8]) -> String {
    let mut json = String::from_utf8_lossy(body).into_owned();
    let unit_at = |json: &str, at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(escape) = json.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += escape;
        at += match (unit_at(&json, at), unit_at(&json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                json.replace_range(at..at + 6, "\\ufffd");
                6
            }
            _ => 2,
        };
    }
    json
}
