//! One differential test: every output mode of the command, the library and the server against the
//! reference matcher. As an integration test it runs the shipped tile, block and cache sizes.

mod case;
#[allow(dead_code, reason = "shared with the server's tests")]
#[path = "../lsp/client.rs"]
mod client;
mod command;
#[allow(dead_code, reason = "shared with the unit tests")]
#[path = "../../src/matcher/tests/random.rs"]
mod random;
mod server;

use nearmiss::{Case, Costs, EditCost, Matcher, Query, Weights};

use self::case::TestCase;
use self::client::Folder;
use self::random::seeds;

/// Checks all fronts on a text of at least `bytes`, and gives the number of hits.
fn check(seed: u64, bytes: usize) -> usize {
    let case = TestCase::random(seed, bytes);
    let folder = Folder::with(&[("text", &case.text)]);
    case.assert_same("the library", &Matcher::new(&case.query).unwrap().find(&case.text), &case.expected);
    command::check(&case, &folder.path("text"));
    server::check(&case, &folder);
    case.expected.len()
}

#[test]
fn all_fronts_agree_with_the_reference_on_small_texts() {
    assert!(seeds(100).map(|seed| check(seed, 0)).sum::<usize>() > 0);
}

/// The sizes are past those of a tile, an index row, a read block, and a file that threads share.
#[test]
fn all_fronts_agree_with_the_reference_on_large_texts() {
    let size = |seed: u64| [40_000, 150_000, 300_000, 1_200_000][seed as usize % 4];
    assert!(seeds(12).map(|seed| check(seed + (1 << 32), size(seed))).sum::<usize>() > 0);
}
