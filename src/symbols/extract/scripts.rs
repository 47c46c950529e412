//! Finds the scripts in a Vue, Svelte or Astro component.

use super::tokens::blanked;

/// The text with all but its scripts blanked out, and whether they may have JSX.
pub(super) fn only_scripts(text: &str) -> (String, bool) {
    let (mut others, mut end, mut has_jsx) = (Vec::new(), 0, false);
    // Astro has its script in front matter.
    if let Some(length) = text.strip_prefix("---").and_then(|rest| rest.find("\n---")) {
        others.push(0..3);
        end = 3 + length;
    }
    let mut from = end;
    while let Some((start, opening)) = text[from..].match_indices('<').map(|(at, _)| from + at).find_map(|at| {
        ["<script ", "<script>", "<script\n", "<script\r", "<!--"]
            .into_iter()
            .find(|it| text[at..].starts_with(it))
            .map(|it| (at, it))
    }) {
        let after = |from: usize, sign: &str| text[from..].find(sign).map_or(text.len(), |length| from + length);
        if opening == "<!--" {
            from = after(start, "-->");
            continue;
        }
        let body = start + tag_length(&text[start..]);
        has_jsx |= text[start..body].contains("sx\"") || text[start..body].contains("sx'");
        others.push(end..body);
        end = after(body, "</script");
        from = end;
    }
    others.push(end..text.len());
    (blanked(text, others), has_jsx)
}

/// An attribute may hold a `>`, as in `generic="T extends List<U>"`.
fn tag_length(text: &str) -> usize {
    let mut quote = None;
    let is_end = |byte: u8| {
        quote = if quote == Some(byte) { None } else { quote.or(matches!(byte, b'"' | b'\'').then_some(byte)) };
        quote.is_none() && byte == b'>'
    };
    text.bytes().position(is_end).map_or(text.len(), |end| end + 1)
}
