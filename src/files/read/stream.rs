//! Sequential reading, for a pipe or for a file that cannot be split at line ends before it is decoded.

use std::io::{self, Read};

use super::buffer::{Chunk, RecordBuffer, grow, read_some};
use super::findings::Findings;
use super::outcome::Outcome;
use crate::files::decode::{self, BLOCK, Detected, Detector, Encoding, HEAD, Transcoder};

/// Reads the start of a pipe. It waits for at most one line, as the next may take a long time to arrive.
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

/// Reads the text from `source`, which starts after any BOM.
pub(super) fn read(
    source: impl Read,
    detected: Detected,
    findings: &Findings,
    buffer: &mut Vec<u8>,
    record_buffer: &mut RecordBuffer<'_>,
) -> io::Result<Outcome<'static>> {
    match detected {
        Detected::Binary => return Ok(Outcome::Binary),
        Detected::Known { encoding, .. } if findings.first_nul.get().is_some() => {
            transcode(NulsAsLineEnds(source), encoding, buffer, record_buffer)?;
        }
        Detected::Known { encoding, .. } => transcode(source, encoding, buffer, record_buffer)?,
        Detected::Unmarked => read_lines(source, findings, buffer, record_buffer)?,
    }
    Ok(Outcome::Done)
}

/// Binary data may have no line end for gigabytes, and a line must fit in memory.
struct NulsAsLineEnds<R>(R);

impl<R: Read> Read for NulsAsLineEnds<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(into)?;
        into[..read].iter_mut().for_each(|byte| *byte = if *byte == 0 { b'\n' } else { *byte });
        Ok(read)
    }
}

fn transcode(
    mut source: impl Read,
    from: Encoding,
    buffer: &mut Vec<u8>,
    record_buffer: &mut RecordBuffer<'_>,
) -> io::Result<()> {
    let mut transcoder = Transcoder::new(from);
    grow(buffer, BLOCK);
    loop {
        let read = read_some(&mut source, &mut buffer[..BLOCK])?;
        transcoder.push(&buffer[..read], read == 0, &mut record_buffer.held);
        if record_buffer.release(read == 0).is_break() || read == 0 {
            return Ok(());
        }
    }
}

/// Treats the lines that have arrived as a block, and guesses a legacy encoding from all input so far.
fn read_lines(
    mut source: impl Read,
    findings: &Findings,
    buffer: &mut Vec<u8>,
    record_buffer: &mut RecordBuffer<'_>,
) -> io::Result<()> {
    let (mut detector, mut filled) = (None, 0);
    loop {
        grow(buffer, filled + BLOCK);
        let read = read_some(&mut source, &mut buffer[filled..filled + BLOCK])?;
        // A trailing CR is held back, as it may be half of a CRLF.
        let unseen = filled.saturating_sub(1);
        filled += read;
        let settled = buffer[unseen..filled].strip_suffix(b"\r").unwrap_or(&buffer[unseen..filled]);
        let after_last_line = memchr::memrchr2(b'\n', b'\r', settled).map(|end| unseen + end + 1);
        let Some(cut) = (read == 0).then_some(filled).or(after_last_line) else { continue };
        let lines = &buffer[..cut];
        let text = decode::decode_block(lines, || {
            findings.note_guess();
            let detector = detector.get_or_insert_with(Detector::new);
            let _ = detector.feed(lines);
            detector.guess()
        });
        if record_buffer.push_lines(Chunk { text: &text, is_last: read == 0 }).is_break() || read == 0 {
            return Ok(());
        }
        buffer.copy_within(cut..filled, 0);
        filled -= cut;
    }
}
