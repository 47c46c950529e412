//! How a name is written, apart from its letters. Of two names with the same letters, the one in the query's style
//! comes first, with or without a typo.

use super::penalty::*;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Style {
    starts_upper: bool,
    starts_with_underscore: bool,
    pub has_upper: bool,
    has_lower: bool,
    /// As in `snake_case` and `kebab-case`.
    has_separator: bool,
    /// As in `camelCase`.
    has_hump: bool,
}

impl Style {
    pub fn of(name: &str) -> Self {
        let inner = name.trim_matches('_').as_bytes();
        Self {
            starts_upper: inner.first().is_some_and(u8::is_ascii_uppercase),
            starts_with_underscore: name.starts_with('_'),
            has_upper: inner.iter().any(u8::is_ascii_uppercase),
            has_lower: inner.iter().any(u8::is_ascii_lowercase),
            has_separator: inner.iter().any(|byte| matches!(byte, b'_' | b'-')),
            has_hump: inner.windows(2).any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase()),
        }
    }

    /// For a name that differs from this query only in case.
    pub fn other_case(self) -> Penalty {
        if self.has_upper { OTHER_CASE } else { CAPITALS_LEFT_OUT }
    }

    /// For a name with other letters than this query. How it starts counts only if the match is `from_start`.
    pub fn penalty(self, name: &str, from_start: bool) -> Penalty {
        let name = Self::of(name);
        let is_snake = |style: Self| style.has_separator && !style.has_hump;
        let is_camel = |style: Self| style.has_hump && !style.has_separator;
        if (is_snake(self) && is_camel(name)) || (is_camel(self) && is_snake(name)) {
            OTHER_SEPARATORS
        } else if (from_start && self.starts_upper != name.starts_upper) || self.has_lower != name.has_lower {
            self.other_case()
        } else if from_start && self.starts_with_underscore && !name.starts_with_underscore {
            OTHER_CASE
        } else {
            Penalty::from(from_start && self.starts_with_underscore != name.starts_with_underscore) * CAPITALS_LEFT_OUT
        }
    }
}
