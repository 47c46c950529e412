//! Terminal hyperlinks (OSC 8) to files.

use std::path::Path;

use url::Url;

use super::number::push_number;
use crate::cli::args::links::{LinkFormat, Piece};

const START: &[u8] = b"\x1B]8;;";
const TERMINATOR: &[u8] = b"\x1B\\";

/// The links to one file.
pub(super) struct Link(Vec<Piece>);

impl Link {
    /// `None` if there are to be no links, or `path` is no file. Names are percent-encoded, so that none can end
    /// the escape sequence.
    pub fn new(format: &LinkFormat, path: &Path) -> Option<Self> {
        format.0.first()?;
        let url = Url::from_file_path(path.canonicalize().ok()?).ok()?;
        // Only a UNC path has one.
        let server = url.host_str().map(|server| format!("//{server}")).unwrap_or_default();
        let host = || gethostname::gethostname().to_string_lossy().replace(char::is_control, "");
        let pieces = format.0.iter().map(|piece| match piece {
            Piece::Path => Piece::Text(format!("{server}{}", url.path()).replace('&', "%26")),
            Piece::Host => Piece::Text(host()),
            other => other.clone(),
        });
        Some(Self(pieces.collect()))
    }

    pub fn open(&self, out: &mut Vec<u8>, line: u64, column: u64) {
        out.extend(START);
        for piece in &self.0 {
            match piece {
                Piece::Text(text) => out.extend(text.as_bytes()),
                Piece::Line => push_number(out, line),
                _ => push_number(out, column),
            }
        }
        out.extend(TERMINATOR);
    }

    pub fn close(&self, out: &mut Vec<u8>) {
        out.extend([START, TERMINATOR].concat());
    }
}
