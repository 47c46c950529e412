//! What a person at a terminal sees.

use std::fs::File;
use std::io::Read;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::Folder;

/// Both output streams, as they reach a pseudo-terminal.
fn screen(folder: &Folder, args: &str) -> String {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, []).unwrap().into_string().unwrap();
    let terminal = File::options().write(true).open(name).unwrap();
    let mut child = folder.command(args).stdout(terminal.try_clone().unwrap()).stderr(terminal).spawn().unwrap();
    let mut shown = Vec::new();
    // Linux ends it with an error.
    let _ = File::from(controller).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[test]
fn headings_numbers_and_colour() {
    let folder = Folder::with(&[("a", "x\na hit\n"), ("b", "hit\n")]);
    assert_eq!(screen(&folder, "-j1 --color never hit"), "a\n2:a hit\n\nb\n1:hit\n");
    assert_eq!(screen(&folder, "-H hit b"), "\x1B[35mb\x1B[0m\n\x1B[32m1\x1B[0m:\x1B[1;31mhit\x1B[0m\n");
}

#[test]
fn control_characters_are_escaped() {
    let folder = Folder::with(&[("a\x1B]0;x\x07\n", "hit\t\x1B[2J\u{9B}\u{202E}\n")]);
    assert_eq!(screen(&folder, "--color never hit"), "a\\x1B]0;x\\x07\\x0A\n1:hit\t\\x1B[2J\\u{9B}\\u{202E}\n");
    for args in
        ["-l hit", "-c hit", "--json hit", "-o hit.*", "hit gone\x1B[2J", "(\x1B[2J", "--explain a\x07b", "--a\x07"]
    {
        let shown = screen(&folder, &format!("--color never {args}"));
        assert!(!shown.contains(['\x07', '\u{9B}']) && !shown.contains("\x1B[2J"), "{args:?}: {shown:?}");
    }
}

#[test]
fn a_long_line_is_clipped_around_its_cheapest_match() {
    let filler = "é".repeat(100_000);
    let folder = Folder::with(&[("a", &format!("neadle{filler}needle{filler}nedle"))]);
    let expected = format!("1:…{}needle{}… [2 more on this line]\n", "é".repeat(40), "é".repeat(77));
    assert_eq!(screen(&folder, "--color never needle a"), expected);
}

#[test]
fn nothing_found_comes_with_advice() {
    let folder = Folder::with(&[("a", "text\n"), ("b", "more\n"), ("c", "\0\0")]);
    let advice = screen(&folder, "absent");
    assert!(advice.contains("no match within a budget of 1 (auto) in 2 files (1 file skipped as binary)"), "{advice}");
    assert!(advice.contains("-k 2"), "{advice}");
    assert!(screen(&folder, "absent -g *.rs").contains("no file was searched"));
    assert_eq!(screen(&folder, "-q absent"), "");
}

#[test]
fn only_the_closest_lines_are_shown_and_the_rest_are_counted() {
    let folder = Folder::with(&[("a", "static\nstate\n"), ("b", "stat, \nfirst template\n")]);
    let shown = |args: &str| screen(&folder, &format!("--color never -j1 -I -N {args}"));
    assert_eq!(shown("state"), "state\nnearmiss: 3 more lines match with more typos; --all shows them\n");
    assert_eq!(shown("--all -o state"), "stati\nstate\nstat\nst te\n");
    assert_eq!(shown("-1 -o state"), "stati\nstate\nstat,\nst te\n");
    assert_eq!(shown("-c state"), "2\n2\n");
    assert_eq!(shown("template"), "first template\n");
    assert_eq!(shown("-m1 state a"), "state\nnearmiss: at least 1 more line matches with more typos; --all shows it\n");
}

#[test]
fn lines_are_counted_in_files_with_none_of_the_closest() {
    let folder = Folder::with(&[("a", "abcdefghXX\nabcdefghXX\n"), ("b", "abcdefghiX\nabcdefghXX\n")]);
    let shown = "b\n1:abcdefghiX\nnearmiss: 3 more lines match with more typos; --all shows them\n";
    assert_eq!(screen(&folder, "--color never abcdefghij"), shown);
}

#[test]
fn spellings_make_a_table_of_every_cost() {
    let folder = Folder::with(&[("a", "state static static\n")]);
    let table =
        "spelling  cost     count  most often in\nstate        0         1  state\nstati        1         2  static\n";
    assert_eq!(screen(&folder, "--spellings state"), table);
}
