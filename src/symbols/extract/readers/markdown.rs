//! Extracts Markdown headings as symbols. A heading's container is the nearest preceding heading of a higher
//! level.

use std::ops::Range;

use crate::symbols::extract::definition::Definition;
use crate::symbols::extract::tokens::range_in;
use crate::symbols::kind::Kind;

const BLANKS: [char; 2] = [' ', '\t'];

pub(in crate::symbols::extract) fn headings(text: &str) -> Vec<Definition> {
    let (mut definitions, mut open) = (Vec::new(), Vec::<(usize, Range<usize>)>::new());
    let (mut fence, mut paragraph, mut is_in_comment) = (None::<&str>, None::<&str>, false);
    for line in lines(without_front_matter(text)) {
        let (content, above) = (line.trim_matches(BLANKS), paragraph.take());
        let is_code = line.starts_with("    ") || line.starts_with('\t');
        let mut heading = None;
        if let Some(opening) = fence {
            fence = fence.filter(|_| !(content.starts_with(opening) && leading_run(content) == content));
        } else if is_in_comment || content.starts_with("<!--") {
            is_in_comment = !content.contains("-->");
        } else if let Some(opening) = opening_fence(content) {
            fence = Some(opening);
        } else if !is_code && !content.is_empty() {
            heading = atx_heading(content).or_else(|| setext_heading(above?, content));
            let is_paragraph = !content.starts_with(['>', '|', '<', '#', '-']) && !content.starts_with("* ");
            paragraph = (heading.is_none() && is_paragraph).then(|| above.unwrap_or(content));
        }
        if let Some((level, title)) = heading {
            let name = range_in(text, title);
            open.retain(|&(outer, _)| outer < level);
            let container = open.last().map(|(_, name)| name.clone());
            open.push((level, name.clone()));
            definitions.push(Definition::new(name, Kind::Heading, container));
        }
    }
    definitions
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

fn without_front_matter(text: &str) -> &str {
    let rest = text.strip_prefix("---").filter(|rest| rest.starts_with(['\n', '\r']));
    rest.and_then(|rest| rest.split_once("\n---")).map_or(text, |(_, body)| body)
}

/// The first character, as often as it is repeated.
fn leading_run(text: &str) -> &str {
    let rest = text.chars().next().map_or(text, |first| text.trim_start_matches(first));
    &text[..text.len() - rest.len()]
}

fn opening_fence(content: &str) -> Option<&str> {
    let run = leading_run(content);
    (run.starts_with("~~~") || (run.starts_with("```") && !content[run.len()..].contains('`'))).then_some(run)
}

/// The level and title of `## Title ##`.
fn atx_heading(content: &str) -> Option<(usize, &str)> {
    let rest = content.trim_start_matches('#');
    let level = Some(content.len() - rest.len()).filter(|level| (1..=6).contains(level) && rest.starts_with(BLANKS))?;
    let unclosed = Some(rest.trim_end_matches('#')).filter(|title| title.ends_with(BLANKS));
    Some((level, unclosed.unwrap_or(rest).trim_matches(BLANKS)))
}

fn setext_heading<'a>(title: &'a str, content: &str) -> Option<(usize, &'a str)> {
    let level = ['=', '-'].iter().position(|&sign| content.chars().all(|c| c == sign))?;
    Some((level + 1, title))
}
