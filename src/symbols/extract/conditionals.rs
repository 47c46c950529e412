//! Takes `#if` out of C# before the text is parsed.
//!
//! The grammar accepts one only around whole declarations and statements. One between a method's signature and its
//! body costs the class its members.

use std::ops::Range;

use super::definition::Tag;
use super::tokens::blanked;

/// What a parser that has lost its place takes for a name, as in `else if (x) {`.
const KEYWORDS: [&str; 14] = [
    "if", "else", "for", "foreach", "while", "switch", "using", "lock", "catch", "fixed", "return", "throw", "new",
    "typeof",
];

/// `parse` gets a text with the offsets of `source`.
pub(super) fn tags(source: &str, parse: impl Fn(&str) -> Vec<Tag>) -> Vec<Tag> {
    let left_out = left_out(source);
    let mut tags = parse(&blanked(source, left_out.iter().cloned()));
    // The later branches may define something too, and only the whole text has them.
    let has_words = |line: &str| directive(line).is_none() && line.contains(char::is_alphabetic);
    if left_out.iter().any(|range| source[range.clone()].lines().any(has_words)) {
        tags.extend(parse(source).into_iter().filter(|tag| {
            let next = left_out.partition_point(|range| range.end <= tag.name.start);
            left_out.get(next).is_some_and(|range| range.contains(&tag.name.start))
        }));
    }
    tags.retain(|tag| source.get(tag.name.clone()).is_none_or(|name| !KEYWORDS.contains(&name)));
    tags
}

/// The lines of conditional directives, and every branch but the first. They are in order and do not overlap.
fn left_out(source: &str) -> Vec<Range<usize>> {
    // For each open `#if`, where its second branch starts.
    let (mut ranges, mut open, mut end) = (Vec::<Range<usize>>::new(), Vec::new(), 0);
    for line in source.split_inclusive('\n') {
        let mut start = end;
        end += line.len();
        match directive(line) {
            Some("if") => open.push(None),
            Some("elif" | "else") => {
                if let Some(second) = open.last_mut() {
                    second.get_or_insert(start);
                }
            }
            Some("endif") => start = open.pop().flatten().unwrap_or(start),
            _ => continue,
        }
        while ranges.pop_if(|inner| inner.start >= start).is_some() {}
        ranges.push(start..end);
    }
    ranges
}

fn directive(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches('\u{feff}').trim_start().strip_prefix('#')?;
    rest.trim_start().split(|c: char| !c.is_alphanumeric()).next()
}
