//! Scores one name against a query.
//!
//! For a close match, the query is tried in two ways: as one run of letters, and word by word in any order. Each run
//! is [placed](super::place) at the start of one of the name's words, and the cheapest set of non-overlapping
//! placements wins. It may have typos or abbreviations. A match that needs both is [`loose`].

use std::ops::Range;

use super::arrange::{self, Score};
use super::bitap::{BitapFilter, Places, Table};
use super::folded_name::{FoldedName, MAX_LETTERS, Mask, STARTS_WORD, code, highlights, members, pack, span};
use super::loose::{self, Loose};
use super::penalty::*;
use super::place::{self, PartialMatch, Placement};
use super::signature::{Candidates, SignatureFilter, Tile};
use super::style::Style;

/// A named container makes a chance match of a member about as unlikely as this many more letters would.
const CONTAINER_LETTERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mode {
    /// Always listed.
    Close,
    /// Listed only if no match is much better.
    Loose,
}

#[derive(Clone, Debug)]
pub(crate) struct Needle {
    text: String,
    letters: FoldedName,
    style: Style,
    budget: TypoBudget,
    signature_filter: SignatureFilter,
    bitap: BitapFilter,
    loose: Loose,
    /// It is a whole query that can also be read as a container, a separator and a name.
    pub is_qualified: bool,
}

/// Buffers that are reused from name to name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    name: FoldedName,
    packed: Vec<u8>,
    tables: Tables,
    partials: Vec<PartialMatch>,
    /// For each word of the query.
    placements: Vec<Vec<Placement>>,
    rows: loose::Rows<Penalty>,
}

/// For the prefilter: one for short names, and one for all others.
#[derive(Clone, Debug, Default)]
pub(super) struct Tables(Table<u64>, Table<u128>);

impl Needle {
    pub fn new(text: &str) -> Self {
        let (text, letters) = (text.trim().to_owned(), FoldedName::of(text));
        Self {
            style: Style::of(&text),
            budget: TypoBudget::of_query(letters.len()),
            signature_filter: SignatureFilter::new(&letters),
            bitap: BitapFilter::new(&letters),
            loose: Loose::new(&text, 0),
            is_qualified: false,
            text,
            letters,
        }
    }

    /// For the name after a container and a separator.
    pub fn after(container: &str, text: &str) -> Self {
        let mut needle = Self { loose: Loose::new(text, CONTAINER_LETTERS), ..Self::beside(container, text) };
        if needle.budget.whole > 0 {
            needle.budget.whole = TypoBudget::of_query(needle.letters.len() + CONTAINER_LETTERS).whole;
        }
        needle
    }

    /// For one part of a query. Capitals in the `other` part show that case is meant.
    pub fn beside(other: &str, text: &str) -> Self {
        let mut needle = Self::new(text);
        needle.style.has_upper |= Style::of(other).has_upper;
        needle
    }

    /// What follows `start`, if the query starts with that in any case.
    pub(super) fn strip_prefix(&self, start: &str) -> Option<&str> {
        self.text.split_at_checked(start.len()).filter(|it| it.0.eq_ignore_ascii_case(start)).map(|it| it.1)
    }

    /// The separator that it ends in.
    pub(super) fn open_end(&self) -> Option<char> {
        self.text.chars().next_back().filter(|last| matches!(last, '_' | '-'))
    }

    /// The end of a longer file name, if the query is that extension with its dot.
    pub(super) fn as_extension_of<'a>(&self, name: &'a str) -> Option<&'a str> {
        let stem = name.strip_suffix(&self.text).filter(|_| self.text.starts_with('.') && self.has_letters())?;
        (!stem.is_empty()).then(|| &name[stem.len()..])
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is(&self, name: &str) -> bool {
        self.text == name
    }

    pub fn has_capitals(&self) -> bool {
        self.style.has_upper
    }

    pub fn has_letters(&self) -> bool {
        self.letters.len() > 0
    }

    /// The name's penalty, if it is at most `ceiling`; otherwise a higher one or none.
    pub fn penalty(&self, name: &str, mode: Mode, ceiling: Penalty, scratch: &mut Scratch) -> Option<Penalty> {
        self.passes(name, mode, ceiling, scratch).then_some(())?;
        self.penalty_unfiltered(name, mode, ceiling, scratch)
    }

    /// The same without the prefilter, for a name that has passed it.
    pub fn penalty_unfiltered(
        &self,
        name: &str,
        mode: Mode,
        ceiling: Penalty,
        scratch: &mut Scratch,
    ) -> Option<Penalty> {
        match mode {
            Mode::Close => self.score(name, ceiling / LIKELY_TYPO, scratch).map(|score| score.penalty),
            Mode::Loose => {
                scratch.name.read(name);
                Some(self.loose.align(&scratch.name, ceiling, &mut scratch.rows)? + self.style.penalty(name, true))
            }
        }
    }

    /// The letters of a matching name that the query matched.
    pub(super) fn matched(&self, name: &str, mode: Mode, scratch: &mut Scratch) -> Mask {
        match mode {
            Mode::Close => self.score(name, u32::MAX, scratch).map_or(0, |score| score.matched),
            Mode::Loose => self.loose.matched(&FoldedName::of(name)),
        }
    }

    /// The bytes of a matching name to show as matched.
    pub fn highlights(&self, name: &str, mode: Mode, scratch: &mut Scratch) -> Vec<Range<usize>> {
        if self.has_letters() && !self.is(name) {
            return highlights(name, self.matched(name, mode, scratch));
        }
        Vec::from_iter(name.find(&self.text).filter(|_| !self.is_empty()).map(|start| start..start + self.text.len()))
    }

    /// Whether the query could match a name that `text` starts with.
    pub fn may_match_start_of(&self, text: &str, scratch: &mut Scratch) -> bool {
        let Scratch { packed, tables, .. } = scratch;
        repack(text, packed);
        let ways = [(Mode::Close, Some(self.budget.whole)), (Mode::Loose, self.loose.max_typos())];
        ways.into_iter()
            .any(|(mode, most)| most.and_then(|most| self.filter(packed, mode, most, &mut tables.1)).is_some())
    }

    fn passes(&self, name: &str, mode: Mode, ceiling: Penalty, scratch: &mut Scratch) -> bool {
        // Most paths are too long for a loose match, and counting is quicker than packing.
        let letters = || name.bytes().filter(u8::is_ascii_alphanumeric).count().min(MAX_LETTERS);
        if mode == Mode::Loose && letters() > self.loose.max_letters() {
            return false;
        }
        repack(name, &mut scratch.packed);
        self.fewest_typos(&scratch.packed, mode, ceiling, &mut scratch.tables).is_some()
    }

    /// The most typos with which a name with a number of letters in `lengths` can have a penalty of at most `ceiling`.
    /// `None` if no such name can.
    #[inline]
    pub(super) fn max_typos(&self, lengths: [usize; 2], mode: Mode, ceiling: Penalty) -> Option<u32> {
        let length = self.letters.len();
        let nearest = length.clamp(lengths[0], lengths[1]);
        let (allowed, base) = match mode {
            Mode::Close if length == 0 => return Some(0),
            Mode::Close => (self.budget.against(length, nearest), if nearest == length { EXACT } else { INEXACT }),
            Mode::Loose => (self.loose.max_typos().filter(|_| nearest <= self.loose.max_letters())?, LOOSE),
        };
        let left = nearest.saturating_sub(length + allowed as usize) as Penalty * LETTER_LEFT;
        let typos = allowed.min(ceiling.checked_sub(base + left)? / LIKELY_TYPO);
        (nearest + typos as usize >= length).then_some(typos)
    }

    /// The names of a tile that the query may match, in whole or in a range of words.
    #[inline]
    pub(super) fn candidates(&self, tile: &Tile, mode: Mode, max_typos: u32) -> Candidates {
        match mode {
            Mode::Close => self.signature_filter.close(tile, max_typos),
            Mode::Loose => self.signature_filter.loose(tile, max_typos),
        }
    }

    /// A lower bound on the typos of a packed name, or `None` if its penalty cannot be at most `ceiling`.
    #[inline]
    pub(super) fn fewest_typos(&self, name: &[u8], mode: Mode, ceiling: Penalty, tables: &mut Tables) -> Option<u32> {
        let allowed = self.max_typos([name.len(); 2], mode, ceiling)?;
        let Some(&first) = self.letters.chars.first() else { return Some(0) };
        if mode == Mode::Close && ceiling < LIKELY_TYPO && name.len() > self.letters.len() {
            // Short queries match many names, and most of those start late or have too many words.
            let words = name.iter().filter(|&&letter| letter >= STARTS_WORD).count();
            let late_start = if self.letters.starts() > 1 { START_MISSING } else { LATE_START };
            let floor = INEXACT
                + (name.len() - self.letters.len()) as Penalty * LETTER_LEFT
                + words.saturating_sub(self.letters.len()) as Penalty * WORD_LEFT
                + if name[0] & !STARTS_WORD == code(first) { 0 } else { late_start };
            if floor > ceiling {
                return None;
            }
        }
        match name.len() < u64::BITS as usize {
            true => self.filter(name, mode, allowed, &mut tables.0),
            false => self.filter(name, mode, allowed, &mut tables.1),
        }
    }

    #[inline]
    fn filter<P: Places>(&self, name: &[u8], mode: Mode, allowed: u32, table: &mut Table<P>) -> Option<u32> {
        let name = self.bitap.read(name, table);
        match mode {
            Mode::Close => self.bitap.fewest_typos(&name, allowed),
            Mode::Loose => self.loose.unmatched(&name, allowed),
        }
    }

    /// The best close match with at most `max_typos` typos.
    fn score(&self, name: &str, max_typos: u32, scratch: &mut Scratch) -> Option<Score> {
        if !self.has_letters() {
            return self.score_punctuation(name).map(|penalty| Score { penalty, matched: 0 });
        }
        scratch.name.read(name);
        if scratch.name.chars == self.letters.chars {
            let penalty = match name {
                _ if name == self.text => EXACT,
                _ if name.eq_ignore_ascii_case(&self.text) => self.style.other_case(),
                _ => OTHER_SEPARATORS,
            };
            return Some(Score { penalty, matched: span(0..self.letters.len()) });
        }
        let allowed = self.budget.against(self.letters.len(), scratch.name.len()).min(max_typos);
        let count = self.letters.starts().count_ones() as usize;
        scratch.placements.resize_with(scratch.placements.len().max(count), Vec::new);
        let as_run = self.score_run(allowed, count == 1, scratch);
        let best = if count == 1 { as_run } else { self.score_words(allowed, as_run, scratch) };
        best.map(|score| Score { penalty: score.penalty + self.style.penalty(name, score.matched & 1 == 1), ..score })
    }

    /// A query without letters, such as `<=>`, is matched literally.
    fn score_punctuation(&self, name: &str) -> Option<Penalty> {
        if self.is_empty() || name == self.text {
            return Some(EXACT);
        }
        name.contains(&self.text).then(|| INEXACT + (name.len() - self.text.len()) as Penalty * LETTER_LEFT)
    }

    fn score_run(&self, allowed: u32, may_abbreviate: bool, scratch: &mut Scratch) -> Option<Score> {
        let (Scratch { name, partials, placements, .. }, run) = (scratch, &self.letters.chars[..]);
        let places = &mut placements[0];
        places.clear();
        for start in members(name.starts()).take_while(|start| start + run.len() <= name.len() + allowed as usize) {
            if may_abbreviate {
                place::abbreviated(run, name, start, partials, places);
            }
            place::with_typos(run, name, start, allowed, places);
        }
        // One or two letters are inside too many words to mean anything.
        if run.len() > 2 {
            place::inside(run, name, places);
        }
        let cut = name.len().saturating_sub(run.len());
        let lacks_start = !may_abbreviate && cut > 0 && cut < name.edge_from(1) && name.chars[cut..] == *run;
        let rest = lacks_start.then(|| Score {
            penalty: INEXACT + START_MISSING + cut as Penalty * LETTER_LEFT,
            matched: span(cut..name.len()),
        });
        places.iter().map(|it| arrange::single(it, name)).chain(rest).min_by_key(|score| score.penalty)
    }

    fn score_words(&self, allowed: u32, best: Option<Score>, scratch: &mut Scratch) -> Option<Score> {
        let Scratch { name, partials, placements, .. } = scratch;
        // More typos than this cannot beat the run.
        let allowed = best.map_or(allowed, |best| allowed.min(best.penalty / LIKELY_TYPO));
        let (mut count, mut needed) = (0, 0);
        for (word, places) in self.letters.words().zip(&mut *placements) {
            places.clear();
            let most = (allowed - needed).min(TypoBudget::of_word(word.len()));
            for start in members(name.starts()) {
                if word.len() > 1 {
                    place::abbreviated(word, name, start, partials, places);
                }
                place::with_typos(word, name, start, most, places);
            }
            let Some(fewest) = places.iter().map(|it| it.typos).min() else { return best };
            (count, needed) = (count + 1, needed + fewest);
            places.sort_by_key(|it| it.penalty);
        }
        arrange::best(&placements[..count], name, allowed, self.text.contains(' '), best)
    }
}

/// Replaces `packed` with the letters of `name` that are compared.
fn repack(name: &str, packed: &mut Vec<u8>) {
    packed.clear();
    pack(name, packed);
    packed.truncate(MAX_LETTERS);
}
