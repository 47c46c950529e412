//! The output flags that have ripgrep's meaning.

use crate::support::{Folder, native, search};

const TEXT: &str = "a foo b foo\n  other line here\n\tfoo\n";

#[test]
fn lines_are_printed_as_ripgrep_prints_them() {
    for (args, want) in [
        ("--column", "1:3:a foo b foo\n3:2:\tfoo\n"),
        ("--column -v", "2:  other line here\n"),
        ("--vimgrep --no-column -I -m1", "1:a foo b foo\n1:a foo b foo\n"),
        ("-b", "0:a foo b foo\n30:\tfoo\n"),
        ("-ob", "2:foo\n8:foo\n31:foo\n"),
        ("--trim -A1 --column", "1:3:a foo b foo\n2-other line here\n3:2:foo\n"),
        ("-M9 -A1", "[Omitted long matching line]\n[Omitted long context line]\n\tfoo\n"),
        ("-M9 -m1 --column", "1:3:[Omitted long line with 2 matches]\n"),
        ("-M7 -m1 --max-columns-preview", "a foo b [... omitted end of long line]\n"),
        ("-M7 -m1 --max-columns-preview --column", "1:3:a foo b [... 1 more match]\n"),
        (
            "-n -m1 -A1 --field-match-separator \\t\\x41\\q --field-context-separator ☃",
            "1\tA\\qa foo b foo\n2☃  other line here\n",
        ),
        ("-m1 --color ansi --colors match:none", "a foo b foo\n"),
        ("-M0 -m1", "a foo b foo\n"),
        ("--passthru -n", "1:a foo b foo\n2-  other line here\n3:\tfoo\n"),
        ("--count-matches", "3\n"),
        ("--count-matches -c", "2\n"),
        (
            "-m1 -o --color always --colors match:none --colors match:bg:1,2,0xFF",
            &"\x1B[0m\x1B[48;2;1;2;255mfoo\x1B[0m\n".repeat(2),
        ),
    ] {
        assert_eq!(search(TEXT, &format!("{args} foo")), want, "{args}");
    }
    let run = Folder::with(&[]).pipe(TEXT, "--passthru zzz");
    assert_eq!((run.status, &*run.out), (1, TEXT));
}

#[test]
fn files_without_a_match_can_be_listed_and_counted() {
    let folder = Folder::with(&[("d/a", "receive\n"), ("b", "none\n"), ("c", "recive\n"), ("bin", "\0\0\x01")]);
    assert_eq!(folder.found("--files-without-match recieve --closest -2"), "b\n");
    assert_eq!(folder.found("--files-without-match --sort cost --closest receive"), "b\nc\n");
    assert_eq!(folder.found("--files-without-match -q receive"), "");
    folder.run("--files-without-match receive d").finds_nothing();
    assert_eq!(folder.found("-c --include-zero --sort path --path-separator : receive"), "b:0\nc:1\nd:a:1\n");
    let stats = folder.found("-l --sort path --stats receive");
    let counts =
        "2 matches\n2 matched lines\n2 files contained matches\n3 files searched\n6 bytes printed\n20 bytes searched";
    assert!(
        stats.starts_with(&native(&format!("c\nd/a\n\n{counts}\n"))) && stats.ends_with(" seconds total\n"),
        "{stats}"
    );
}

#[cfg(unix)]
#[test]
fn a_link_holds_the_encoded_path_and_the_position() {
    let folder = Folder::with(&[("a b\x1B", TEXT)]);
    let root = folder.path("").canonicalize().unwrap();
    let out = folder.found("-m1 --column --color always --hyperlink-format vscode foo");
    let link = format!("\x1B]8;;vscode://file{}/a%20b%1B:1:3\x1B\\", root.display());
    assert!(out.starts_with(&link) && out.contains("3\x1B[0m\x1B]8;;\x1B\\:a "), "{out:?}");
    assert_eq!(folder.found("-m1 -I --hyperlink-format vscode foo"), "a foo b foo\n");
}

#[test]
fn wrong_values_name_their_cause() {
    let folder = Folder::with(&[("a", TEXT)]);
    for (args, cause) in [
        ("--colors match:fg:pink x", "a colour is black"),
        ("--colors text:none x", "path, line, column or match"),
        ("--hyperlink-format x://{file} x", "the variables are"),
        ("--path-separator ab x", "one ASCII character"),
        ("--max-filesize 99999999999G x", "below 2^64"),
        ("--type-add web -t web x", "\"web\""),
        ("foo(", "-F searches for the text as it is"),
    ] {
        folder.run(args).fails_with(cause);
    }
    assert!(folder.run("-d 2 foo").err.contains("--max-depth 2"));
    let silent = folder.run("--no-messages foo missing");
    assert_eq!((silent.status, &*silent.err), (2, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn help_that_cannot_be_written_is_an_error() {
    let output = Folder::with(&[]).command("--help").stdout(std::fs::File::create("/dev/full").unwrap()).output();
    crate::support::Run::from(output.unwrap()).fails_with("cannot write the output");
}

#[test]
fn several_weights_are_merged() {
    let folder = Folder::with(&[
        ("a", "CAFÉ_N0IR\n"),
        ("zero.json", r#"{"sub":{"o0":0}}"#),
        ("one.json", r#"{"sub":{"o0":1}}"#),
    ]);
    let cost = |weights: &str| folder.found(&format!("-s -3 --show-cost --weights code {weights} cafenoir a"));
    assert_eq!(cost(""), "2:CAFÉ_N0IR\n");
    assert_eq!(cost("--weights accents"), "1:CAFÉ_N0IR\n");
    assert_eq!(cost("--weights accents --weights one.json --weights zero.json"), "0:CAFÉ_N0IR\n");
    assert_eq!(cost("--weights zero.json --weights one.json"), "1:CAFÉ_N0IR\n");
}
