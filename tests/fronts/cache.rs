//! The command gives the same output with a cache as without one, for random queries in every output mode.

use std::process::Command;

use crate::case::TestCase;
use crate::client::Folder;
use crate::command::flags;
use crate::random::{Generator, seeds};

const MODES: [&str; 5] =
    ["--json -C1", "--files-without-match", "--count-matches --include-zero", "--sort relevance --limit 9", "-n -o"];

#[test]
fn a_cache_changes_no_output() {
    let makers = [Generator::compound_query, Generator::query_across, Generator::query, Generator::query_with_rules];
    let cases = Vec::from_iter(seeds(48).map(|seed| TestCase::random(seed + (5 << 32), 0, makers[seed as usize % 4])));
    let folder = Folder::with(&[]);
    // The first make the workspace large enough to be cached, and the next a search long enough to load the cache.
    (0..9).for_each(|number| folder.write(&format!("tree/large/{number}"), "0123456789 0123456\n".repeat(200_000)));
    (0..520).for_each(|number| folder.write(&format!("tree/small/a/{number}"), ""));
    let filler = "~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~\n\n;\n\n".repeat(100);
    for (number, case) in cases.iter().enumerate().take(64) {
        folder.write(&format!("tree/small/z{number}"), [&*filler, &case.text, "\n", &filler].concat());
    }
    let run = |args: &[String], more: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.env("NEARMISS_CACHE_DIR", folder.path("cache")).env("NEARMISS_LOG", "nearmiss::cli::cached=trace");
        command.current_dir(folder.path("tree")).args(args).args(more.split(' ')).output().unwrap()
    };
    assert!(run(&[], "--index").status.success());
    let is_about_a_case = |line: &&str| line.ends_with("has no hit") && line.replace('\\', "/").contains("small/z");
    let mut ruled_out = 0;
    for (case, mode) in cases.iter().zip(MODES.iter().cycle()) {
        let flags = flags(&case.fields, &folder.path(""));
        let [cached, plain] = ["", " --no-cache"].map(|off| run(&flags, &format!("{mode} -j1 small{off}")));
        assert!(
            (cached.status, &cached.stdout) == (plain.status, &plain.stdout),
            "seed {}: {flags:?} {mode}",
            case.seed
        );
        ruled_out += String::from_utf8_lossy(&cached.stderr).lines().filter(is_about_a_case).count();
    }
    assert!(ruled_out > 2 * cases.len(), "the cache ruled out only {ruled_out} files");
}
