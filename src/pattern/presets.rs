//! The named weights.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

use super::charset::CharSet;
use super::choose;
use super::costs::Cost;
use super::error::QueryError;
use super::weights::Table;

/// Where some slips are likelier than others, those cost 1 and any other edit this much.
const UNLIKELY: Cost = 2;

pub(crate) const COMBINING_ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';

pub(super) fn named(name: &str) -> Result<Table, QueryError> {
    let presets =
        [("code", code as fn() -> Table), ("keyboard", keyboard), ("ocr", ocr), ("accents", accents), ("iupac", iupac)];
    choose("weights preset", name, &presets).map(|build| build())
}

fn code() -> Table {
    ignoring(['_', '-'], Equivalence::Case)
}

fn accents() -> Table {
    ignoring(COMBINING_ACCENTS, Equivalence::Accents)
}

fn iupac() -> Table {
    ignoring([], Equivalence::Nucleotides)
}

fn ignoring(chars: impl IntoIterator<Item = char>, alike: Equivalence) -> Table {
    let free: BTreeMap<char, Cost> = chars.into_iter().map(|c| (c, 0)).collect();
    Table { ins: free.clone(), del: free, alike: Some(alike), ..Table::default() }
}

/// US QWERTY. Each row lies half a key to the right of the one above.
fn keyboard() -> Table {
    const ROWS: [&[u8]; 4] = [b"1234567890-=", b"qwertyuiop[]", b"asdfghjkl;'", b"zxcvbnm,./"];
    let key = |row: usize, column: usize| ROWS.get(row)?.get(column).map(|&key| char::from(key));
    let mut pairs = Vec::new();
    for (row, keys) in ROWS.iter().enumerate() {
        for (column, &here) in keys.iter().enumerate() {
            let neighbours = [key(row, column + 1), key(row + 1, column), key(row + 1, column.wrapping_sub(1))];
            for (a, b) in neighbours.into_iter().flatten().map(|neighbour| (char::from(here), neighbour)) {
                pairs.extend([(a, b), (a.to_ascii_uppercase(), b.to_ascii_uppercase())]);
            }
        }
    }
    confusing(pairs)
}

fn ocr() -> Table {
    const LOOK_ALIKES: [&str; 18] = [
        "0OoQD", "1lIi|!", "2Zz", "5Ss", "6Gb", "8B", "9gq", "7T", "4A", "ceo", "CG", "EF", "PR", "uv", "UV", "nh",
        "ft", ".,",
    ];
    confusing(LOOK_ALIKES.iter().flat_map(|group| group.chars().flat_map(|a| group.chars().map(move |b| (a, b)))))
}

fn confusing(pairs: impl IntoIterator<Item = (char, char)>) -> Table {
    let mut table = Table { flat: Some(UNLIKELY), ..Table::default() };
    for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
        table.substitute(a, b, 1);
        table.substitute(b, a, 1);
    }
    table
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
    // A code's place in this string is its set of bases: A = 1, C = 2, G = 4, T = 8.
    let codes = "ACMGRSVTWYHKDBN".chars().zip(1..).chain([('U', 8)]);
    codes.flat_map(|(code, bases)| [(code, bases), (code.to_ascii_lowercase(), bases)])
}
