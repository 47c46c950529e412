//! Wildcards, backslashes, long paths and sharing modes.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;

use crate::support::Folder;

fn tree() -> Folder {
    Folder::with(&[("src/a.txt", "xy\n"), ("src/B.TXT", "xy\n"), ("src/c.rs", "xy\n"), ("src/d/e.txt", "xy\n")])
}

#[test]
fn wildcards_are_expanded_in_paths_and_not_in_the_pattern() {
    let folder = tree();
    folder.write("xyz", "");
    for args in [r"xy* src\*.txt", "-e xy? src/*.txt", r"xy s*\?.txt"] {
        assert_eq!(folder.listed(args), ["src/B.TXT", "src/a.txt"], "{args}");
    }
    assert_eq!(folder.found(r"--files src\*.rs"), "src\\c.rs\n");
    assert_eq!(folder.found(r"--paths e.txt **\e.*"), "src\\d\\e.txt\n");
    let verbatim = folder.path("src").canonicalize().unwrap().join("*.rs");
    assert_eq!(folder.command("xy").arg(verbatim).output().unwrap().stdout, b"xy\n");
}

#[test]
fn a_wildcard_that_matches_nothing_is_reported_and_the_rest_is_searched() {
    let run = tree().run(r"-l xy src\*.h src\*.rs");
    assert_eq!((run.status, &*run.out, &*run.err), (2, "src\\c.rs\n", "nearmiss: src\\*.h: no such file\n"));
}

#[test]
fn a_backslash_in_a_glob_separates_names() {
    assert_eq!(tree().listed(r"xy -g src\*.txt"), ["src/a.txt"]);
    assert_eq!(tree().listed(r"xy --iglob src\**\*.txt -g !src\d"), ["src/B.TXT", "src/a.txt"]);
}

#[test]
fn a_message_names_a_file_by_its_plain_path() {
    let run = Folder::with(&[(".ignore", "*"), ("d/a", "xy")]).run("xy d");
    assert!(run.err.contains(r"\.ignore;") && !run.err.contains(r"\\?\"), "{run:?}");
}

#[test]
fn a_path_may_be_longer_than_260_characters() {
    let name = vec!["d".repeat(100); 3].join("/") + "/a";
    let folder = Folder::with(&[(&name, "old\n")]);
    assert_eq!(folder.listed("old"), [name]);
}

#[test]
fn a_file_is_rewritten_under_a_reader_and_left_alone_under_a_writer() {
    const SHARE_READ_AND_WRITE: u32 = 3;
    for (is_writer, status, text) in [(false, 0, "n\n"), (true, 2, "old\n")] {
        let folder = Folder::with(&[("a", "old\n")]);
        let _held = File::options()
            .read(true)
            .write(is_writer)
            .share_mode(SHARE_READ_AND_WRITE)
            .open(folder.path("a"))
            .unwrap();
        assert_eq!(folder.run("-0 -r n --write old a").status, status);
        assert_eq!(fs::read_to_string(folder.path("a")).unwrap(), text);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}
