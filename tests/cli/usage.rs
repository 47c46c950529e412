//! Help, and the error messages for an invalid command.

use crate::support::Folder;

#[test]
fn a_caret_points_at_the_error() {
    let folder = Folder::with(&[]);
    assert_eq!(
        folder.run("日本é(x").err,
        "nearmiss: unclosed group\n    日本é(x\n         ^\n    -F searches for the text as it is\n"
    );
    let long = folder.run(&format!("{0}({0}", "x".repeat(500))).err;
    let [_, pattern, caret, _] = Vec::from_iter(long.lines())[..] else { panic!("{long}") };
    assert!(pattern.chars().count() < 110);
    assert_eq!(pattern.chars().nth(caret.len() - 1), Some('('));
}

#[test]
fn wrong_flags_name_their_cause() {
    let folder = Folder::with(&[]);
    for (args, words) in [
        ("", "nearmiss PATTERN"),
        ("-n", "no pattern"),
        ("-k 255 x", "254"),
        ("-k -1 x", "254"),
        ("-12 x", "-k N"),
        ("-11 x", "-k N"),
        ("--costs inn=1 x", "ins, del, sub and swap"),
        ("--costs ins=-1 x", "whole number"),
        ("--costs ins x", "EDIT=COST"),
        ("--syntax perl x", "subsequence"),
        ("--engine steam x", "steam"),
        ("--json -c x", "cannot be used with"),
        ("--best -v x", "do not go together"),
        ("(a{1000}){1000}", "10,000 positions"),
        ("-d ( x", "in the delimiter"),
    ] {
        folder.run(args).fails_with(words);
    }
}

#[test]
fn help_man_page_and_completions_know_the_flags() {
    let folder = Folder::with(&[]);
    for args in ["-h", "--help"] {
        let help = folder.found(args);
        assert!(args == "--help" || help.lines().count() <= 100, "{help}");
        assert!(["--show-cost", "Examples:", "prosite"].iter().all(|words| help.contains(words)), "{help}");
    }
    let man = folder.found("--generate man");
    assert!(
        [".TH nearmiss 1", r"show\-cost", "EXAMPLES", "EXIT STATUS"].iter().all(|words| man.contains(words)),
        "{man}"
    );
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.found(&format!("--generate complete-{shell}")).contains("show-cost"), "{shell}");
    }
    assert_eq!(folder.found("--version"), format!("nearmiss {}\n", env!("CARGO_PKG_VERSION")));
}
