//! The template of a replacement, in the syntax of Rust's `regex` crate: `$0`, `$1`, `${name}` and `$$`.

use regex_automata::util::interpolate;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Template<'a> {
    pub source: &'a str,
    pub preserves_case: bool,
}

impl Template<'_> {
    /// The groups other than 0 that it refers to, by number or by name.
    pub fn references(self) -> Vec<String> {
        let (mut numbers, mut names) = (Vec::new(), Vec::new());
        let number = |index: usize, _: &mut String| numbers.extend((index > 0).then(|| index.to_string()));
        let name = |name: &str| {
            names.push(name.to_owned());
            None
        };
        interpolate::string(self.source, number, name, &mut String::new());
        [numbers, names].concat()
    }

    /// `names` are those of the groups from 1 on. `group` gives the text of one, and of the span for 0.
    pub fn expand<'t>(self, names: &[Option<String>], group: impl Fn(usize) -> Option<&'t str>) -> String {
        let mut text = String::new();
        let index_of = |name: &str| names.iter().position(|known| known.as_deref() == Some(name)).map(|at| at + 1);
        interpolate::string(self.source, |index, text| text.extend(group(index)), index_of, &mut text);
        if self.preserves_case { in_case_of(group(0).unwrap_or_default(), &text) } else { text }
    }
}

fn in_case_of(model: &str, text: &str) -> String {
    let has = |text: &str, case: fn(char) -> bool| text.chars().any(case);
    let is_cased = |c: char| c.is_lowercase() || c.is_uppercase();
    match (has(model, char::is_lowercase), has(model, char::is_uppercase)) {
        (true, false) => text.to_lowercase(),
        (false, true) => text.to_uppercase(),
        (true, true) if model.chars().find(|&c| is_cased(c)).is_some_and(char::is_uppercase) => {
            let (before, rest) = text.split_at(text.find(is_cased).unwrap_or(text.len()));
            let (first, rest) = rest.split_at(rest.ceil_char_boundary(1));
            // The humps of `getValue` stay.
            let rest = if has(text, char::is_lowercase) { rest.to_owned() } else { rest.to_lowercase() };
            format!("{before}{}{rest}", first.to_uppercase())
        }
        _ => text.to_owned(),
    }
}
