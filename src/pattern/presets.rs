//! The built-in weight presets: `code`, `keyboard`, `ocr`, `accents` and `iupac`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::choose;
use super::costs::Cost;
use super::error::QueryError;
use super::weight_table::{Equivalence, Rewrite, Table};

/// The flat cost in presets that list likely substitutions. Those cost 1, so they rank first.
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

fn ignoring(chars: impl IntoIterator<Item = char>, equivalence: Equivalence) -> Table {
    let free: BTreeMap<char, Cost> = chars.into_iter().map(|c| (c, 0)).collect();
    Table { ins: free.clone(), del: free, equivalences: vec![equivalence], ..Table::default() }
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
    with_likely_substitutions(pairs)
}

fn ocr() -> Table {
    const LOOK_ALIKES: [&str; 18] = [
        "0OoQD", "1lIi|!", "2Zz", "5Ss", "6Gb", "8B", "9gq", "7T", "4A", "ceo", "CG", "EF", "PR", "uv", "UV", "nh",
        "ft", ".,",
    ];
    const LONGER_LOOK_ALIKES: [(&str, &str); 9] = [
        ("m", "rn"),
        ("m", "in"),
        ("m", "nn"),
        ("d", "cl"),
        ("w", "vv"),
        ("W", "VV"),
        ("h", "li"),
        ("n", "ri"),
        ("u", "ii"),
    ];
    const LIGATURES: [(&str, &str); 6] =
        [("ff", "ﬀ"), ("fi", "ﬁ"), ("fl", "ﬂ"), ("ffi", "ﬃ"), ("ffl", "ﬄ"), ("st", "ﬆ")];
    const SOFT_HYPHEN: char = '\u{ad}';
    let mut table = with_likely_substitutions(
        LOOK_ALIKES.iter().flat_map(|group| group.chars().flat_map(|a| group.chars().map(move |b| (a, b)))),
    );
    let both_ways = |cost| move |(a, b)| [(a, b, cost), (b, a, cost)];
    let pairs =
        LONGER_LOOK_ALIKES.into_iter().flat_map(both_ways(1)).chain(LIGATURES.into_iter().flat_map(both_ways(0)));
    for (pattern, text, cost) in pairs.chain([("", "-\n", 0), ("", "\u{ad}\n", 0)]) {
        table.rewrites.push(Rewrite { pattern: pattern.chars().collect(), text: text.chars().collect(), cost });
    }
    table.ins.insert(SOFT_HYPHEN, 0);
    table.del.insert(SOFT_HYPHEN, 0);
    table
}

fn with_likely_substitutions(pairs: impl IntoIterator<Item = (char, char)>) -> Table {
    let mut table = Table { flat: Some(UNLIKELY), ..Table::default() };
    for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
        table.substitute(a, b, 1);
        table.substitute(b, a, 1);
    }
    table
}
