//! `-r`, `--diff` and `--write`.

use std::fs;

use crate::support::{Folder, search};

/// The bytes of a file after `--write`, and the exit status.
fn written(bytes: &[u8], args: &str) -> (Vec<u8>, i32) {
    let folder = Folder::with(&[]);
    folder.write("a", bytes);
    let status = folder.run(&format!("--write {args} a")).status;
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    (fs::read(folder.path("a")).unwrap(), status)
}

#[test]
fn lines_are_printed_with_the_replacement_made() {
    assert_eq!(search("a recieve, b Receve\nno\n", "-r take --preserve-case receive"), "a take, b Take\n");
    assert_eq!(search("f(a) f(b)\n", r"-o -r $1 f\((.*?)\)"), "a\nb\n");
    let json = search("recieve\n", "--json --edits -r x receive");
    let span = r#"{"start":0,"end":7,"cost":1,"edits":[{"kind":"swap","cost":1,"start":3,"end":5}],"replacement":"x"}"#;
    assert!(json.contains(span), "{json}");
}

#[test]
fn writing_needs_a_budget_or_a_spelling() {
    let folder = Folder::with(&[("a", "recieve receive relieve\n"), ("config", "-2\n")]);
    let run: crate::support::Run = folder
        .command("-r receive --write receive a")
        .env("NEARMISS_CONFIG_PATH", folder.path("config"))
        .output()
        .unwrap()
        .into();
    assert!(run.out.contains("recieve"), "{run:?}");
    run.fails_with("nothing was written");
    folder.run("-0 -r $1a --write (receive) a").fails_with("no group 1a");
    folder.pipe("receive", "-0 -r x --write receive").fails_with("need files");
    let run = folder.run("-2 -r receive --write --spelling recieve receive a");
    assert_eq!((run.status, &*run.err), (0, "nearmiss: replaced 1 match in 1 file\n"));
    assert_eq!(fs::read_to_string(folder.path("a")).unwrap(), "receive receive relieve\n");
}

#[test]
fn every_other_byte_stays() {
    /// Makes the bytes of a file from a word, given as text and in Latin-1.
    type File<'a> = &'a dyn Fn(&str, &[u8]) -> Vec<u8>;
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().chain([0xD800, 0x21]).flat_map(u16::to_be_bytes));
    let utf32 = |text: &str| Vec::from_iter(text.chars().flat_map(|c| u32::from(c).to_le_bytes()));
    let files: [(File<'_>, &[u8]); 6] = [
        (&|word, _| format!("\u{FEFF}{word}\r\n{word}\r{word}\n😀{word}").into(), b""),
        (&|word, _| ["éé\n".repeat(9).as_bytes(), b"\xFF\xE2\x82", word.as_bytes(), b"\xC3"].concat(), b""),
        (&|word, _| utf16(&format!("\u{FEFF}😀 {word}\r\n{word}")), b""),
        (&|word, _| utf32(&format!("\u{FEFF}😀 {word}\n")), b""),
        (&|_, word| [b"caf\xE9 cr\xE8me ", word, b"\nna\xEFve \x81 ", word].concat(), b"n\xE9w"),
        (
            &|word, old| [b"caf\xE9 cr\xE8me d\xE9j\xE0\n", old, "\nnaïve ".as_bytes(), word.as_bytes()].concat(),
            b"n\xE9w",
        ),
    ];
    for (file, in_latin) in files {
        assert_eq!(written(&file("old", b"old"), "-0 -r néw old"), (file("néw", in_latin), 0));
    }
    // The second character is one that Shift JIS has twice, and the byte before the space is not valid.
    let japanese = |word: &[u8]| [b"\x93\xFA\x87\x90\x81 ", word, b"\x93\xFA"].concat();
    assert_eq!(written(&japanese(b"old"), "-0 -r 本 --encoding sjis old"), (japanese(b"\x96\x7B"), 0));
}

#[test]
fn a_file_that_cannot_be_written_exactly_is_left_alone() {
    for (bytes, args) in [
        (&b"caf\xE9 old\n"[..], "-0 -r 本 old"),
        (b"\xC3\xA9\xC3\xA9 a\xFFb\n", "-0 -r ($0) a.b"),
        (b"\x1B$BF|\x1B(B old\n", "-0 -r new --encoding iso-2022-jp old"),
        (b"\0\0\x01 old\n", "-0 -r new old"),
    ] {
        assert_eq!(written(bytes, args), (bytes.to_vec(), 2), "{args}");
    }
}

#[test]
fn a_line_end_in_the_template_is_written_as_the_lines_own() {
    let folder = Folder::with(&[("a", "a,b\r\nc,d\ne,f")]);
    assert!(folder.command("-0 --write , a").args(["-r", ";\n"]).output().unwrap().status.success());
    assert_eq!(fs::read_to_string(folder.path("a")).unwrap(), "a;\r\nb\r\nc;\nd\ne;\r\nf");
}

#[test]
fn there_is_no_cap() {
    assert_eq!(written("a ".repeat(100_000).as_bytes(), "-0 -r bb a"), ("bb ".repeat(100_000).into(), 0));
}

#[test]
fn a_file_with_two_hard_links_is_changed_once() {
    let folder = Folder::with(&[("a", "x\n")]);
    fs::hard_link(folder.path("a"), folder.path("b")).unwrap();
    assert_eq!(folder.run("-0 -r xx --write x a b").status, 0);
    assert_eq!(["a", "b"].map(|name| fs::read_to_string(folder.path(name)).unwrap()), ["xx\n"; 2]);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay_and_each_file_is_changed_once() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let folder = Folder::with(&[("a", "x\n"), ("b", "x\n"), ("locked", "x\n")]);
    fs::hard_link(folder.path("a"), folder.path("hard")).and_then(|()| symlink("b", folder.path("soft"))).unwrap();
    for (name, mode) in [("b", 0o751), ("locked", 0o444)] {
        fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    folder.run("-0 -r xx --write x soft ./ b").fails_with("locked: not changed");
    let texts = ["a", "hard", "b", "locked"].map(|name| fs::read_to_string(folder.path(name)).unwrap());
    assert_eq!(texts, ["xx\n", "xx\n", "xx\n", "x\n"]);
    assert!(folder.path("soft").is_symlink() && folder.path("a").metadata().unwrap().nlink() == 2);
    assert_eq!(folder.path("b").metadata().unwrap().mode() & 0o777, 0o751);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 5);
}

/// A limit on the size of files fails a write part-way, as a full disk does. Without the trap it kills the process.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_or_killed_write_leaves_the_old_content() {
    for (trap, is_linked) in [("trap '' XFSZ;", false), ("trap '' XFSZ;", true), ("", false)] {
        let (folder, old) = (Folder::with(&[]), "x\n".repeat(400));
        folder.write("a", &old);
        if is_linked {
            fs::hard_link(folder.path("a"), folder.path("b")).unwrap();
        }
        let script = format!("{trap} ulimit -c 0; ulimit -f 2; exec \"$0\" -0 -r xxxxxxxxxx --write x a");
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_nearmiss")]).current_dir(folder.path("")).output().unwrap();
        assert_eq!(output.status.code(), (!trap.is_empty()).then_some(2), "{output:?}");
        assert_eq!(fs::read_to_string(folder.path("a")).unwrap(), old);
        assert!(trap.is_empty() || fs::read_dir(folder.path("")).unwrap().count() == 1 + usize::from(is_linked));
    }
}

#[cfg(unix)]
#[test]
fn patch_applies_the_diff_whatever_the_names() {
    let names = ["plain", "with space", "d/tab\tquote\"é", "escape\x1B"];
    let folder = Folder::with(&names.map(|name| (name, "1\n2\n3\n4\nold\r\n6\n7\n8\n9\n10\n11\n12\nold")));
    let diff = folder.found("-0 -r new --diff old");
    assert!(diff.contains("--- a/plain\n+++ b/plain\n@@ -2,7 +2,7 @@\n 2\n 3\n 4\n-old\r\n+new\r\n 6\n"), "{diff}");
    folder.write("diff", diff);
    let patch = std::process::Command::new("patch").args(["-p1", "-i", "diff"]).current_dir(folder.path("")).output();
    assert!(patch.as_ref().unwrap().status.success(), "{patch:?}");
    assert!(names.iter().all(|name| fs::read_to_string(folder.path(name)).unwrap().matches("new").count() == 2));
}

#[test]
fn an_exact_match_is_not_shortened_unless_that_is_asked_for() {
    assert_eq!(written(b"a // b.\n", "-0 -r= //.*"), (b"a // b.\n".into(), 2));
    assert_eq!(written(b"a // b.\n", "-0 -r= //.* --keep-exact"), (b"a \n".into(), 0));
    assert_eq!(written(b"a // b.\n", "-0 -r= //.* --tight"), (b"a .\n".into(), 0));
    let run = Folder::with(&[]).pipe("a // b.\n", "-0 -r= //.*");
    assert!(run.out == "a .\n" && run.err.contains("--keep-exact"), "{run:?}");
}

#[test]
fn a_decomposed_letter_is_not_cut() {
    let (apple, officer) = ("\u{1109}\u{1161}\u{1100}\u{116a}", "\u{1109}\u{1161}\u{1100}\u{116a}\u{11ab}");
    assert_eq!(written(format!("{officer} {apple}").as_bytes(), "-0 -r 배 사과"), (format!("{officer} 배").into(), 0));
    assert_eq!(written("cafe\u{301} cafe".as_bytes(), "-0 -r x cafe"), ("cafe\u{301} x".into(), 0));
}

#[cfg(unix)]
#[test]
fn a_diff_names_the_file_and_not_a_link_to_it() {
    let folder = Folder::with(&[("real", "old\n")]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    assert_eq!(folder.found("-0 -L -r new --diff old"), "--- a/real\n+++ b/real\n@@ -1,1 +1,1 @@\n-old\n+new\n");
}
