//! Strips function bodies and initializers from C before it is parsed.
//!
//! They make up most of a C file, are slow to parse, and contain macros that confuse the parser. With
//! conventional formatting their ends can be found without parsing. A body that is formatted differently, or may
//! contain a definition, is kept.

use std::ops::Range;

/// A text without some of its lines.
#[derive(Default)]
pub(super) struct Stripped {
    pub text: String,
    /// Pairs of an offset in `text` and the total number of bytes removed before it.
    shifts: Vec<(usize, usize)>,
}

impl Stripped {
    pub fn new(source: &str) -> Self {
        let (mut stripped, mut kept_from) = (Self::default(), 0);
        for body in bodies(source) {
            stripped.text += &source[kept_from..body.start];
            stripped.shifts.push((stripped.text.len(), body.end - stripped.text.len()));
            kept_from = body.end;
        }
        stripped.text += &source[kept_from..];
        stripped
    }

    /// Where an offset in `text` is in the source.
    pub fn restore(&self, offset: usize) -> usize {
        let passed = &self.shifts[..self.shifts.partition_point(|&(from, _)| from <= offset)];
        offset + passed.last().map_or(0, |&(_, shift)| shift)
    }
}

fn bodies(source: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut end, mut body_start, mut before) = (0, None, "");
    let bodies = source.split_inclusive('\n').filter_map(move |whole| {
        let (start, line) = (end, whole.trim_ascii_end());
        end += whole.len();
        // `struct __aligned(8) {` opens no function.
        let is_head =
            |head: &str| head.ends_with(')') && !(is_type(head) && head.contains(" __") && !head.contains('*'));
        let opens = line
            .strip_suffix('{')
            .map(str::trim_ascii_end)
            .is_some_and(|head| head.ends_with('=') || is_head(if head.is_empty() { before } else { head }));
        before = line;
        if line.is_empty() || line.starts_with([' ', '\t']) || line.ends_with(':') {
            body_start.take_if(|_| may_define(line.trim_ascii_start()));
            return None;
        }
        let closed = std::mem::replace(&mut body_start, opens.then_some(end));
        closed.filter(|_| line.starts_with('}')).map(|body_start| body_start..start)
    });
    bodies.filter(|body| has_whole_comments(&source[body.clone()]))
}

fn may_define(line: &str) -> bool {
    let has_members = || line.split_once('{').is_some_and(|(head, _)| !head.contains(['=', '*']));
    line.starts_with('#') || line.starts_with("typedef") || (is_type(line) && has_members())
}

fn is_type(line: &str) -> bool {
    let line =
        ["typedef ", "static ", "const "].iter().fold(line, |line, word| line.strip_prefix(word).unwrap_or(line));
    ["struct", "union", "enum"].iter().any(|word| line.starts_with(word))
}

fn has_whole_comments(body: &str) -> bool {
    let count = |sign| memchr::memmem::find_iter(body.as_bytes(), sign).count();
    count("/*") == count("*/")
}
