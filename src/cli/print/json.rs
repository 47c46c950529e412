//! Formats records as JSON Lines, for `--json`.

use std::path::Path;

use super::escape::{any_needs_escape, needs_escape};
use super::number::push_number;
use crate::grep::context::Record;
use crate::matcher::Annotation;
use crate::text::lines::with_line_feeds;

/// The start of each of a file's objects. A name that is not UTF-8 also comes as its bytes.
pub(super) fn opening(path: &Path) -> Vec<u8> {
    let mut out = br#"{"path":"#.to_vec();
    push_string(&mut out, &path.to_string_lossy());
    if path.to_str().is_none() {
        out.extend(br#","pathBytes":"#);
        let _ = serde_json::to_writer(&mut out, path.as_os_str().as_encoded_bytes());
    }
    out
}

/// Appends what follows the opening. With `joins_lines`, each line end in the text becomes an LF.
pub(super) fn push_record(out: &mut Vec<u8>, record: &Record<'_>, joins_lines: bool) {
    let text = if joins_lines { with_line_feeds(record.text) } else { record.text.into() };
    let crlfs = (text.len() < record.text.len()).then(|| record.text.match_indices("\r\n").map(|(at, _)| at));
    let crlfs = Vec::from_iter(crlfs.into_iter().flatten());
    let in_text = |offset: usize| (offset - crlfs.partition_point(|&crlf| crlf < offset)) as u64;
    push_field(out, r#","line":"#, record.origin.line);
    match record.cost {
        Some(cost) => push_field(out, r#","cost":"#, cost.into()),
        None => out.extend(br#","context":true"#),
    }
    out.extend(br#","text":"#);
    push_string(out, &text);
    out.extend(br#","spans":["#);
    for (index, span) in record.spans.iter().enumerate() {
        push_field(out, if index == 0 { r#"{"start":"# } else { r#",{"start":"# }, in_text(span.start));
        push_field(out, r#","end":"#, in_text(span.end));
        push_field(out, r#","cost":"#, span.cost.into());
        record
            .annotations
            .get(index)
            .inspect(|annotation| push_annotation(out, annotation, |at| in_text(span.start + at)));
        out.push(b'}');
    }
    out.extend(b"]}\n");
}

/// `in_text` maps an offset in the span to one in the printed text.
fn push_annotation(out: &mut Vec<u8>, annotation: &Annotation, in_text: impl Fn(usize) -> u64) {
    if let Some(edits) = &annotation.edits {
        out.extend(br#","edits":["#);
        for (index, edit) in edits.iter().enumerate() {
            out.extend(if index == 0 { &br#"{"kind":"#[..] } else { br#",{"kind":"# });
            let _ = serde_json::to_writer(&mut *out, &edit.kind);
            push_field(out, r#","cost":"#, edit.cost.into());
            push_field(out, r#","start":"#, in_text(edit.start));
            push_field(out, r#","end":"#, in_text(edit.end));
            if let Some(expected) = edit.expected {
                out.extend(br#","expected":"#);
                push_string(out, expected.encode_utf8(&mut [0; 4]));
            }
            out.push(b'}');
        }
        out.push(b']');
    }
    if let Some(pattern) = annotation.pattern {
        push_field(out, r#","pattern":"#, pattern as u64);
    }
    if let Some(replacement) = &annotation.replacement {
        out.extend(br#","replacement":"#);
        push_string(out, replacement);
    }
}

fn push_field(out: &mut Vec<u8>, key: &str, value: u64) {
    out.extend(key.as_bytes());
    push_number(out, value);
}

/// JSON requires escapes only below U+0020. This also escapes every other character that a terminal interprets.
pub(super) fn push_string(out: &mut Vec<u8>, text: &str) {
    let start = out.len();
    serde_json::to_writer(&mut *out, text).expect("a vector takes any bytes");
    if any_needs_escape(text) {
        for c in String::from_utf8_lossy(&out.split_off(start)).chars() {
            if needs_escape(c) {
                out.extend(format!("\\u{:04x}", u32::from(c)).as_bytes());
            } else {
                out.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
    }
}
