//! One differential test: every output mode of the command, the library and the server against the
//! reference matcher. As an integration test it runs the shipped tile, block and cache sizes.

mod cache;
mod case;
#[allow(dead_code, reason = "shared with the server's tests")]
#[path = "../lsp/client.rs"]
mod client;
mod command;
#[allow(dead_code, reason = "shared with the unit tests")]
#[path = "../../src/matcher/tests/random.rs"]
mod random;
mod replace;
mod server;

use nearmiss::{Case, Costs, EditCost, Matcher, MaxEdits, Query, Weights};

use self::case::TestCase;
use self::client::Folder;
use self::random::{Generator, seeds};

/// Checks all fronts on a text of at least `bytes`, and gives the number of hits.
fn check(seed: u64, bytes: usize, make: fn(&mut Generator) -> Query) -> usize {
    let case = TestCase::random(seed, bytes, make);
    let folder = Folder::with(&[("text", &case.text)]);
    case.assert_same("the library", &Matcher::new(&case.query).unwrap().find(&case.text), &case.expected);
    command::check(&case, &folder.path("text"));
    server::check(&case, &folder);
    case.expected.len()
}

#[test]
fn all_fronts_agree_with_the_reference_on_small_texts() {
    assert!(seeds(100).map(|seed| check(seed, 0, Generator::compound_query)).sum::<usize>() > 0);
}

/// The sizes are past those of a tile, an index row, a read block, and a file that threads share.
#[test]
fn all_fronts_agree_with_the_reference_on_large_texts() {
    let size = |seed: u64| [40_000, 150_000, 300_000, 1_200_000][seed as usize % 4];
    assert!(seeds(12).map(|seed| check(seed + (1 << 32), size(seed), Generator::compound_query)).sum::<usize>() > 0);
}

#[test]
fn all_fronts_agree_across_lines_and_without_white_space() {
    let size = |seed: u64| if seed.is_multiple_of(6) { 300_000 } else { 0 };
    assert!(seeds(48).map(|seed| check(seed + (2 << 32), size(seed), Generator::query_across)).sum::<usize>() > 0);
}

#[test]
fn all_fronts_make_the_same_replacements() {
    let makers = [Generator::query_across, Generator::compound_query];
    assert!(
        seeds(80)
            .map(|seed| replace::check(TestCase::random(seed + (3 << 32), 0, makers[seed as usize % 2])))
            .sum::<usize>()
            > 0
    );
}

#[test]
fn all_fronts_agree_on_limits_and_rewrites() {
    assert!(seeds(24).map(|seed| check(seed + (4 << 32), 0, Generator::query_with_rules)).sum::<usize>() > 0);
}
