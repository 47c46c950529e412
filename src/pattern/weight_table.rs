//! The data behind [`Weights`](super::Weights): per-character costs, and classes of equivalent characters.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

use super::charset::CharSet;
use super::costs::Cost;
use super::edit_limits::EditKind;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Table {
    /// The default of every flat cost, where it is not 1.
    pub flat: Option<Cost>,
    pub ins: BTreeMap<char, Cost>,
    pub del: BTreeMap<char, Cost>,
    /// By the text's character, then the pattern's.
    pub sub: BTreeMap<char, BTreeMap<char, Cost>>,
    pub equivalences: Vec<Equivalence>,
    pub rewrites: Vec<Rewrite>,
}

/// One edit that puts several characters in the place of several of the pattern's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rewrite {
    pub pattern: Vec<char>,
    /// Not empty.
    pub text: Vec<char>,
    pub cost: Cost,
}

impl Rewrite {
    pub const MAX_CHARS: usize = 4;

    /// It counts as this kind of edit.
    pub fn kind(&self) -> EditKind {
        if self.pattern.is_empty() { EditKind::Ins } else { EditKind::Sub }
    }
}

impl Table {
    /// Where both have a cost for an edit, the lower wins.
    pub fn merge(&mut self, later: &Self) {
        let merge = |all: &mut BTreeMap<char, Cost>, more: &BTreeMap<char, Cost>| {
            for (&c, &cost) in more {
                all.entry(c).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
            }
        };
        self.flat = later.flat.or(self.flat);
        merge(&mut self.ins, &later.ins);
        merge(&mut self.del, &later.del);
        later.sub.iter().for_each(|(&text, costs)| merge(self.sub.entry(text).or_default(), costs));
        self.rewrites.extend(later.rewrites.iter().cloned());
        self.equivalences.retain(|known| !later.equivalences.contains(known));
        self.equivalences.extend(&later.equivalences);
    }

    pub fn substitute(&mut self, pattern: char, text: char, cost: Cost) {
        self.sub.entry(text).or_default().insert(pattern, cost);
    }
}

/// Characters that count as the same one. Unlike a free substitution, this also holds in a swap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Equivalence {
    Case,
    Accents,
    Nucleotides,
}

impl Equivalence {
    pub fn widen(self, set: &CharSet) -> CharSet {
        match self {
            Self::Case => set.case_folded(),
            Self::Accents => {
                let families = ACCENT_FAMILIES.iter().filter(|family| family.iter().any(|&c| set.contains(c)));
                set.with(families.flatten().copied())
            }
            Self::Nucleotides => {
                let bases = nucleotides().filter(|&(c, _)| set.contains(c)).fold(0, |all, (_, bases)| all | bases);
                set.with(nucleotides().filter(|&(_, its)| its & bases != 0).map(|(c, _)| c))
            }
        }
    }
}

/// Each Latin, Greek or Cyrillic letter with its accented forms.
static ACCENT_FAMILIES: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    let mut families: BTreeMap<char, Vec<char>> = BTreeMap::new();
    let mut add = |base: char, c: char| families.entry(base).or_insert_with(|| vec![base]).push(c);
    for c in ('\u{c0}'..='\u{4ff}').chain('\u{1e00}'..='\u{1fff}') {
        let mut parts = Vec::new();
        decompose_canonical(c, |part| parts.push(part));
        if parts.len() > 1 && parts[0].is_alphabetic() {
            add(parts[0], c);
        }
    }
    // Unicode does not decompose strokes or the dotless i.
    "oOlLdDhHi".chars().zip("øØłŁđĐħĦı".chars()).for_each(|(base, c)| add(base, c));
    families.into_values().collect()
});

/// The IUPAC codes in both cases, each with a bit for every base it may stand for.
fn nucleotides() -> impl Iterator<Item = (char, usize)> {
    // A code's 1-based index in this string is its set of bases: A = 1, C = 2, G = 4, T = 8.
    let codes = "ACMGRSVTWYHKDBN".chars().zip(1..).chain([('U', 8)]);
    codes.flat_map(|(code, bases)| [(code, bases), (code.to_ascii_lowercase(), bases)])
}
