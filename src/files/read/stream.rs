//! Reads what can only be read in order: a pipe, or a file whose bytes cannot be cut at line ends.

use std::io::{self, Read};

use super::{Joiner, Outcome, Piece, grow, read_some};
use crate::files::decode::{self, BLOCK, Encoding, Evidence, HEAD, Layout, Transcoder};

/// The start of a pipe. It waits for no more than one line, as the next may be long in coming.
pub(super) fn read_head(mut pipe: impl Read) -> io::Result<Vec<u8>> {
    let (mut head, mut filled) = (vec![0; BLOCK], 0);
    while filled < HEAD && memchr::memchr2(b'\n', b'\r', &head[..filled]).is_none() {
        match read_some(&mut pipe, &mut head[filled..])? {
            0 => break,
            read => filled += read,
        }
    }
    head.truncate(filled);
    Ok(head)
}

/// Reads the text, which `source` gives without its mark.
pub(super) fn read(
    source: impl Read,
    layout: Layout,
    buffer: &mut Vec<u8>,
    joiner: &mut Joiner<'_>,
) -> io::Result<Outcome<'static>> {
    match layout {
        Layout::Binary => return Ok(Outcome::Binary),
        Layout::Known { encoding, .. } => transcode(source, encoding, buffer, joiner)?,
        Layout::Unmarked => read_lines(source, buffer, joiner)?,
    }
    Ok(Outcome::Done)
}

fn transcode(mut source: impl Read, from: Encoding, buffer: &mut Vec<u8>, joiner: &mut Joiner<'_>) -> io::Result<()> {
    let mut transcoder = Transcoder::new(from);
    grow(buffer, BLOCK);
    loop {
        let read = read_some(&mut source, &mut buffer[..BLOCK])?;
        transcoder.push(&buffer[..read], read == 0, &mut joiner.held);
        if joiner.release(read == 0).is_break() || read == 0 {
            return Ok(());
        }
    }
}

/// The lines that have arrived stand in for a block, and a legacy encoding is guessed from all so far.
fn read_lines(mut source: impl Read, buffer: &mut Vec<u8>, joiner: &mut Joiner<'_>) -> io::Result<()> {
    let (mut evidence, mut filled) = (None, 0);
    loop {
        grow(buffer, filled + BLOCK);
        let read = read_some(&mut source, &mut buffer[filled..filled + BLOCK])?;
        // A last CR waits, as it may be half of a CRLF.
        let unseen = filled.saturating_sub(1);
        filled += read;
        let settled = buffer[unseen..filled].strip_suffix(b"\r").unwrap_or(&buffer[unseen..filled]);
        let after_last_line = memchr::memrchr2(b'\n', b'\r', settled).map(|end| unseen + end + 1);
        let Some(cut) = (read == 0).then_some(filled).or(after_last_line) else { continue };
        let lines = &buffer[..cut];
        let text = decode::decode_block(lines, || {
            let evidence = evidence.get_or_insert_with(Evidence::new);
            let _ = evidence.weigh(lines);
            evidence.verdict()
        });
        if joiner.push_lines(Piece { text: &text, is_last: read == 0 }).is_break() || read == 0 {
            return Ok(());
        }
        buffer.copy_within(cut..filled, 0);
        filled -= cut;
    }
}
