//! The ways to read a query for a symbol: as a name, or as a container and a name.

use rustc_hash::FxHashSet;

use super::extract::Language;
use super::rank::penalty::{LOOSELY_QUALIFIED, Penalty, QUALIFIED};
use super::rank::{Mode, Needle, Scratch};

/// The separators between a container and its member, across languages.
const MEMBER_SEPARATORS: [&str; 6] = [".", ":", "#", "->", "\\", "/"];
/// The last character of each.
const SEPARATOR_ENDS: [char; 6] = ['.', ':', '#', '>', '\\', '/'];

pub(crate) struct ParsedQuery {
    pub(super) name: Needle,
    pub(super) qualified: Option<Qualified>,
}

/// A query read as a container and a name.
pub(super) struct Qualified {
    /// The containers before the last, as `net` is in `net::Server::start`.
    pub outer: Vec<String>,
    pub container: Needle,
    pub name: Needle,
    /// It has a separator, and not only a space.
    pub is_explicit: bool,
}

impl ParsedQuery {
    pub fn new(query: &str) -> Self {
        let query = query.trim();
        let (mut name, qualified) = (Needle::new(query), Qualified::new(query));
        name.is_qualified = qualified.as_ref().is_some_and(|it| it.is_explicit);
        Self { name, qualified }
    }

    /// Whether this text could contain a matching symbol. The check is much faster than parsing.
    pub fn may_fit_in(&self, language: &Language, text: &str) -> bool {
        let needles = || [&self.name].into_iter().chain(self.qualified.as_ref().map(|query| &query.name));
        let Some(mut phrases) = language.phrases(text).filter(|_| needles().all(Needle::has_letters)) else {
            return true;
        };
        let (mut seen, mut scratch) = (FxHashSet::default(), Scratch::default());
        let mut words = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_' && c != '$');
        let mut is_match = |word| {
            let mut ways = needles().flat_map(|needle| [(needle, Mode::Close), (needle, Mode::Loose)]);
            ways.any(|(needle, mode)| needle.penalty(word, mode, Penalty::MAX, &mut scratch).is_some())
        };
        words.any(|word| !word.is_empty() && seen.insert(word) && is_match(word))
            || phrases.any(|phrase| needles().any(|needle| needle.may_match_start_of(phrase, &mut scratch)))
    }
}

impl Qualified {
    /// Splits the query at its last separator, or else at its last space.
    fn new(query: &str) -> Option<Self> {
        let explicit = split_at_last(query);
        let (containers, name) = explicit.or_else(|| query.rsplit_once(' '))?;
        let mut outer = Vec::from_iter(parts(containers).map(String::from));
        let container = Needle::beside(explicit.map_or("", |_| name), &outer.pop()?);
        let name = if explicit.is_some() { Needle::after(containers, name) } else { Needle::new(name) };
        Some(Self { outer, container, name, is_explicit: explicit.is_some() })
    }

    pub fn base_penalty(&self) -> Penalty {
        if self.is_explicit { QUALIFIED } else { LOOSELY_QUALIFIED }
    }
}

pub(super) fn has_separator(name: &str) -> bool {
    name.contains(SEPARATOR_ENDS)
}

fn split_at_last(text: &str) -> Option<(&str, &str)> {
    MEMBER_SEPARATORS.iter().filter_map(|separator| text.rsplit_once(separator)).min_by_key(|(_, after)| after.len())
}

/// The names in a qualified name such as `App\Http` or `net::Server`.
pub(super) fn parts(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    let parts = name.split(SEPARATOR_ENDS).map(|part| part.trim_end_matches('-').trim());
    parts.filter(|part| part.contains(char::is_alphanumeric))
}
