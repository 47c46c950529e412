//! After any edits, a document's kept hits are those of a fresh search.

use super::Fixture;
use crate::matcher::Query;
use crate::matcher::tests::random::{Generator, seeds};
use crate::text::{Locator, Position, PositionEncoding};

const SNIPPETS: [&str; 10] = ["", "", "\n", "\r", "\r\n", "\n\n", ";", "a", "😀", "\u{2028}"];

/// Replaces a random range, in the workspace and in the plain string.
fn edit(fixture: &mut Fixture, random: &mut Generator) {
    let new = match random.rng.u8(..20) {
        0 => random.text(200),
        1..6 => random.near_match(),
        _ => random.rng.choice(SNIPPETS).unwrap().to_owned(),
    };
    let (uri, text) = (fixture.uri("a"), fixture.open.get_mut("a").unwrap());
    let anywhere = random.rng.usize(..=text.len());
    let line_end = text.as_bytes()[anywhere..].iter().position(|&byte| byte == b'\n').map_or(0, |at| anywhere + at);
    let start = random.rng.choice([0, text.len(), anywhere, anywhere, line_end, line_end + 1]).unwrap();
    let length = random.rng.choice([0, 0, 0, 1, 1, 2, 5, 40, 6000]).unwrap();
    let ends = [start, start + random.rng.usize(..=length)].map(|at| {
        let at = text.floor_char_boundary(at);
        at - usize::from(at > 0 && text.as_bytes()[at - 1..].starts_with(b"\r\n"))
    });
    let mut locator = Locator::new(text, Position::default(), fixture.encoding);
    let range = ends.map(|at| locator.position_of(at));
    fixture.workspace.documents.change(&uri, 0, |document| document.edit(Some(range), &new, fixture.encoding));
    text.replace_range(ends[0]..ends[1], &new);
}

#[test]
fn lines_are_rescanned_correctly() {
    for seed in seeds(60) {
        let (mut fixture, mut random) = (Fixture::new(), Generator::new(seed));
        let queries = [random.compound_query(), random.query(), Query::new("^$"), Query::new("")];
        fixture.encoding = if random.chance(50) { PositionEncoding::Utf8 } else { PositionEncoding::Utf16 };
        fixture.open("a", &random.text(20));
        for _ in 0..25 {
            (0..random.rng.choice([1, 1, 1, 2, 6]).unwrap()).for_each(|_| edit(&mut fixture, &mut random));
            let limit = random.rng.choice([None, None, Some(3)]).unwrap();
            fixture.check(random.rng.choice(&queries).unwrap(), limit, seed);
        }
    }
}

#[test]
fn delimited_records_are_rescanned_correctly() {
    let (mut scanned, mut whole) = (0, 0);
    for seed in seeds(24) {
        let (mut fixture, mut random) = (Fixture::new(), Generator::new(seed));
        random.pattern();
        let delimiters = [r"\n\n+", ";", r"\n\n|;", r"\n", r"^a", r";$", r"\r", r"\n\n\n\n"];
        // Every record is a hit, so every wrong cut shows.
        let query = Query { delimiter: Some(delimiters[seed as usize % 8].to_owned()), ..Query::new("^") };
        fixture.open("a", &random.text(800));
        for _ in 0..25 {
            (0..random.rng.choice([1, 1, 1, 2, 6]).unwrap()).for_each(|_| edit(&mut fixture, &mut random));
            scanned += fixture.check(&query, None, seed);
            whole += fixture.open["a"].len() as u64;
        }
    }
    assert!(scanned < whole / 2, "{scanned} of {whole} bytes were rescanned");
}

#[test]
fn matches_across_lines_are_rescanned_correctly() {
    let (mut scanned, mut whole) = (0, 0);
    for seed in seeds(16) {
        let (mut fixture, mut random) = (Fixture::new(), Generator::new(seed));
        random.query_across();
        let query = Query::new(random.word(8)).multiline(true).ignore_space(seed % 2 == 0).max_cost(1);
        fixture.open("a", &random.text(700));
        for _ in 0..20 {
            (0..random.rng.choice([1, 1, 1, 2, 6]).unwrap()).for_each(|_| edit(&mut fixture, &mut random));
            scanned += fixture.check(&query, None, seed);
            whole += fixture.open["a"].len() as u64;
        }
    }
    assert!(scanned < whole / 2, "{scanned} of {whole} bytes were rescanned");
}

#[test]
fn the_hit_cache_survives_old_snapshots_cancels_and_many_edits() {
    let (mut fixture, mut random) = (Fixture::new(), Generator::new(0));
    let query = Query::new(random.pattern());
    fixture.open("a", &random.text(300));
    let (older, expected) =
        (fixture.search_for(&query, None), fixture.expected(&fixture.search_for(&query, None).matcher));
    for edits in [1, 600, 2, 3, 4, 5] {
        (0..edits).for_each(|_| edit(&mut fixture, &mut random));
        let cancelled = fixture.search_for(&query, None);
        std::thread::scope(|scope| {
            scope.spawn(|| fixture.workspace.search(&cancelled));
            std::thread::sleep(std::time::Duration::from_micros(100 * edits.min(6)));
            cancelled.cancel.cancel();
        });
        fixture.check(&query, None, 0);
    }
    fixture.workspace.search(&older);
    assert_eq!(Vec::from_iter(older.progress.take_hits().iter().map(super::found)), expected);
    assert_eq!(fixture.check(&query, None, 0), 0);
}

#[test]
fn a_panic_while_indexing_leaves_the_files_searched_and_the_index_ready() {
    let mut fixture = Fixture::new();
    fixture.write("a", "panic while indexing\n");
    fixture.write("b", "a needle\n");
    fixture.set_budget(1 << 20);
    fixture.wait_until(|status| status.files == 2);
    assert_eq!(fixture.check(&Query::new("neelde"), None, 0), 2 * 30);
}
