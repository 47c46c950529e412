//! `-U` and `--snippet`.

use crate::support::{Folder, search};

#[test]
fn a_snippet_file_is_one_pattern() {
    let copy = "x\nif (raedy) {\n    start_all();\n}\ny\n";
    let folder = Folder::with(&[("snippet", "if (ready) {\n\n  start_all(); }\n"), ("a", copy)]);
    assert_eq!(folder.found("--snippet -f snippet -n -B1 a"), "1-x\n2:if (raedy) {\n3:    start_all();\n4:}\n");
    folder.run("--snippet -f snippet -k 4% a").finds_nothing();
    folder.run("--snippet -f snippet -k 101% a").fails_with("a percentage");
}

#[test]
fn a_line_end_in_a_pattern_gets_a_note_that_names_the_flag() {
    let folder = Folder::with(&[("a", "first\nsecond\n")]);
    let run = folder.run(r"first\nsecond a");
    assert!(run.status == 1 && run.err.contains("-U searches across lines"), "{run:?}");
    assert_eq!(folder.found(r"-U first\nsecond a"), "first\nsecond\n");
}

#[test]
fn an_editor_gets_its_own_lines_and_columns_in_a_record_with_a_lone_cr() {
    let log = "1%\r2% failure\nnext failure\n";
    for records in ["-U", "-d ;"] {
        assert_eq!(search(log, &format!("-0 --vimgrep -I {records} failure")), "1:7:2% failure\n2:6:next failure\n");
    }
}

#[test]
fn listing_no_file_gets_the_same_note_as_searching_none() {
    let run = Folder::with(&[("a.txt", "")]).run("--files -g *.log");
    assert!(run.status == 1 && run.err.contains("no file was searched"), "{run:?}");
}
