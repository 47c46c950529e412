//! Sets of characters, stored as ranges. Each position of a pattern accepts one such set.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// Sorted, disjoint, inclusive ranges. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CharSet(Arc<[(char, char)]>);

impl CharSet {
    pub fn single(c: char) -> Self {
        Self(Arc::new([(c, c)]))
    }

    pub fn any() -> Self {
        Self(Arc::new([('\0', char::MAX)]))
    }

    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        Self::from(&class_of(ranges))
    }

    pub fn from_chars(chars: impl IntoIterator<Item = char>) -> Self {
        Self::from_ranges(chars.into_iter().map(|c| (c, c)))
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.0
    }

    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, c: char) -> bool {
        let at = self.0.partition_point(|&(_, last)| last < c);
        self.0.get(at).is_some_and(|&(first, _)| first <= c)
    }

    /// The member, if there is exactly one.
    pub fn only(&self) -> Option<char> {
        match *self.0 {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.0.iter().chain(other.0.iter()).copied())
    }

    /// This set and `more`.
    pub fn with(&self, more: impl IntoIterator<Item = char>) -> Self {
        let mut more = more.into_iter().map(|c| (c, c)).peekable();
        match more.peek() {
            None => self.clone(),
            Some(_) => Self::from_ranges(self.0.iter().copied().chain(more)),
        }
    }

    pub fn negated(&self) -> Self {
        self.changed(ClassUnicode::negate)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.changed(|class| class.difference(&other.to_class()))
    }

    pub fn without_line_ends(&self) -> Self {
        if !self.contains('\n') && !self.contains('\r') {
            return self.clone();
        }
        self.changed(|class| class.difference(&class_of([('\n', '\n'), ('\r', '\r')])))
    }

    pub fn case_folded(&self) -> Self {
        // Folding visits every member, which for `.` takes milliseconds.
        let lacks_no_letter = self.contains(char::MAX) && self.negated().chars().all(|c| c < 'A');
        if lacks_no_letter { self.clone() } else { self.changed(ClassUnicode::case_fold_simple) }
    }

    pub fn to_class(&self) -> ClassUnicode {
        class_of(self.0.iter().copied())
    }

    fn changed(&self, change: impl FnOnce(&mut ClassUnicode)) -> Self {
        let mut class = self.to_class();
        change(&mut class);
        Self::from(&class)
    }
}

impl From<&ClassUnicode> for CharSet {
    fn from(class: &ClassUnicode) -> Self {
        Self(class.iter().map(|range| (range.start(), range.end())).collect())
    }
}

fn class_of(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}
