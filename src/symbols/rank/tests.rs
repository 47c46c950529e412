use super::folded_name::{self, FoldedName};
use super::penalty::{LIKELY_TYPO, Penalty};
use super::*;

pub fn random_name(random: &mut fastrand::Rng, most_parts: usize) -> String {
    let parts = ["a", "b", "ab", "Ba", "get", "Set", "_", "_", "list", "NODE", "e", "1", "é", "名", "tt", "."];
    (0..random.usize(1..=most_parts)).map(|_| parts[random.usize(..parts.len())]).collect()
}

pub fn mistype(random: &mut fastrand::Rng, name: &str) -> String {
    let skips = random.u8(..4) == 0;
    let mut chars = Vec::from_iter(name.chars().filter(|_| !skips || random.u8(..3) > 0));
    chars.extend(chars.is_empty().then_some('a'));
    for _ in 0..random.usize(..4) {
        let (at, letter) = (random.usize(..chars.len()), if random.u8(..6) == 0 { ' ' } else { random.lowercase() });
        match random.u8(..5) {
            0 => chars.insert(at, letter),
            1 if chars.len() > 1 => drop(chars.remove(at)),
            2 if at > 0 => chars.swap(at - 1, at),
            3 => chars.rotate_left(at),
            _ => chars[at] = letter,
        }
    }
    String::from_iter(chars)
}

#[test]
fn the_bitap_filter_and_a_ceiling_hide_no_match() {
    let (mut random, mut scratch, mut scores) = (fastrand::Rng::with_seed(8), Scratch::default(), [0; 2]);
    for round in 0..30_000 {
        let name = random_name(&mut random, if round % 10 == 0 { 40 } else { 8 });
        let query = if random.bool() { mistype(&mut random, &name) } else { random_name(&mut random, 4) };
        let (needle, ceiling) = (Needle::new(&query), random.u32(..5 * LIKELY_TYPO));
        let close = needle.penalty_unfiltered(&name, Mode::Close, Penalty::MAX, &mut scratch);
        let loose = needle.penalty(&name, Mode::Loose, Penalty::MAX, &mut scratch);
        for (mode, plain) in [(Mode::Close, close), (Mode::Loose, loose)] {
            let [plain, quick] =
                [plain, needle.penalty(&name, mode, ceiling, &mut scratch)].map(|it| it.filter(|&it| it <= ceiling));
            assert_eq!(quick, plain, "{query} in {name}, {mode:?} up to {ceiling}");
            scores[mode as usize] += usize::from(plain.is_some());
        }
    }
    assert!(scores.iter().all(|&count| count > 5000), "{scores:?}");
}

#[test]
fn unmatched_letters_are_those_outside_a_longest_common_subsequence() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..500 {
        let [query, name] = [0; 2].map(|_| String::from_iter((0..random.usize(..100)).map(|_| random.char('a'..='d'))));
        let mut row = vec![0; name.len() + 1];
        for typed in query.bytes() {
            let above = row.clone();
            for (j, meant) in name.bytes().enumerate() {
                row[j + 1] = (above[j] + usize::from(typed == meant)).max(above[j + 1]).max(row[j]);
            }
        }
        let mut table = bitap::Table::<u128>::default();
        let read = bitap::BitapFilter::new(&FoldedName::of(&query)).read(name.as_bytes(), &mut table);
        assert_eq!(read.unmatched(query.as_bytes(), 100), Some((query.len() - row[name.len()]) as u32));
    }
}

#[test]
fn ascii_is_cut_into_words_as_any_text_is() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..2000 {
        let text = String::from_iter((0..8).map(|_| char::from(b"azAZ09_@[`"[random.usize(..10)])));
        let (mut quick, mut plain) = (Vec::new(), Vec::new());
        folded_name::each_letter(&text, |offset, letter, starts_word| quick.push((offset, letter, starts_word)));
        folded_name::each_unicode_letter(&text, |offset, letter, starts_word| {
            plain.push((offset, letter, starts_word))
        });
        assert_eq!(quick, plain, "{text}");
    }
}

#[test]
fn typos_are_counted_as_the_text_search_counts_them() {
    let (mut random, mut scores) = (fastrand::Rng::with_seed(10), 0);
    for _ in 0..1500 {
        let mut word = || String::from_iter((0..random.usize(4..8)).map(|_| random.char('a'..='c')));
        let (typed, name) = (word(), word());
        let query = crate::Query { max_cost: Some(3), ..crate::Query::new(&typed) };
        let cost = |end| {
            crate::matcher::reference::find(&crate::Query { whole_record: true, ..query.clone() }, &name[..end]).pop()
        };
        let (least, allowed) = ((1..=name.len()).filter_map(cost).map(|hit| hit.cost).min(), random.u32(..4));
        let mut places = Vec::new();
        place::with_typos(&FoldedName::of(&typed).chars, &FoldedName::of(&name), 0, allowed, &mut places);
        let placed = places.pop();
        assert_eq!(placed.map(|it| it.typos), least.filter(|&cost| cost <= allowed), "{typed} as {name}");
        scores += usize::from(placed.is_some());
    }
    assert!(scores > 300, "{scores}");
}
