//! The flags with which editors and their plugins run ripgrep, and the output that they parse.

use crate::support::{Folder, native};

#[test]
fn their_default_command_lines_work() {
    let folder = Folder::with(&[("a.txt", "one\nwe receive\n")]);
    let located = "a.txt:2:4:we receive\n";
    let coloured = "\x1B[35ma.txt\x1B[0m:\x1B[32m2\x1B[0m:\x1B[32m4\x1B[0m:we \x1B[1;31mreceive\x1B[0m\n";
    let as_ripgrep = "\x1B[0m\x1B[35m./a.txt\x1B[0m:\x1B[0m\x1B[32m2\x1B[0m:we \x1B[0m\x1B[1m\x1B[31mreceive\x1B[0m\n";
    for (tool, args, want) in [
        (
            "telescope",
            "--color=never --no-heading --with-filename --line-number --column --smart-case -- recieve",
            located,
        ),
        ("telescope", "--files --color never", "a.txt\n"),
        ("fzf.vim", "--column --line-number --no-heading --color=always --smart-case -- recieve", coloured),
        ("fzf-lua", "--column -n --no-heading --color=always --smart-case --max-columns=4096 -e recieve", coloured),
        ("fzf-lua", "--color=never --files --hidden --follow -g !.git", "a.txt\n"),
        (
            "consult",
            "--null --line-buffered --color=never --max-columns=1000 --path-separator / --smart-case --no-heading \
             --with-filename --line-number --search-zip -e recieve .",
            "./a.txt\x002:we receive\n",
        ),
        ("xref", "-i --null -nH --no-heading --no-messages -g !*/ -e recieve a.txt", "a.txt\x002:we receive\n"),
        (
            "deadgrep",
            "--no-config --color=ansi --line-number --no-heading --no-column --with-filename --fixed-strings \
             --smart-case -- recieve .",
            &native(as_ripgrep),
        ),
        ("grepprg", "--vimgrep -uu recieve", located),
    ] {
        assert_eq!(folder.found(args), want, "{tool}");
    }
}

#[test]
fn a_lone_cr_starts_a_line_number_only_in_a_file_without_lf() {
    let folder = Folder::with(&[("log", "1%\r2%\nfailure\nok\ra failure\r\n"), ("mac", "1%\r2%\rfailure\r")]);
    assert_eq!(folder.found("--vimgrep failure log"), "log:2:1:failure\nlog:3:6:a failure\n");
    assert_eq!(folder.found("--column --sort cost failure log"), "2:1:failure\n3:6:a failure\n");
    assert_eq!(folder.found("--vimgrep failure mac"), "mac:3:1:failure\n");
    assert_eq!(folder.found("-n failure log"), "3:failure\n5:a failure\n");
    folder.write("long", format!("start\n{}failure\n", "9%\r".repeat(500_000)));
    for threads in ["-j1", "-j3"] {
        assert_eq!(folder.found(&format!("{threads} --column -b failure long")), "2:1500001:1500006:failure\n");
    }
}
