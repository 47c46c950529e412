//! The file of default flags.

use crate::support::{Folder, Run};

fn run(config: &str, args: &str) -> Run {
    let folder = Folder::with(&[("config", config), ("a.rs", "fn receive() {}\n"), ("b.md", "receive\n")]);
    folder.command(args).env("NEARMISS_CONFIG_PATH", "config").output().unwrap().into()
}

#[test]
fn the_command_line_overrides_the_file() {
    let config = "\u{FEFF}# comment\r\n\r\n -0 \r\n--glob\r\n*.rs\r\n-n\r\n--context=1\r\n";
    run(config, "recieve").finds_nothing();
    assert_eq!(run(config, "-1 recieve").found(), "a.rs:1:fn receive() {}\n");
    assert_eq!(run(config, "-N receive").found(), "a.rs:fn receive() {}\n");
    assert_eq!(run(config, "--no-config -l --sort path recieve").found(), "a.rs\nb.md\n");
    assert_eq!(run(config, "--symbols recieve").found(), "a.rs:1:function receive\n");
}

#[test]
fn a_wrong_line_is_named() {
    run("-n\n--nonsense\n", "x").fails_with("config (NEARMISS_CONFIG_PATH): line 2: unexpected argument '--nonsense'");
    run("-n\nword\n", "x").fails_with("line 1: \"word\" is not a flag or its value");
    run("\n--help\n", "x").fails_with("line 2: it cannot be a default");
    let missing = Folder::with(&[]).command("x").env("NEARMISS_CONFIG_PATH", "missing").output().unwrap();
    Run::from(missing).fails_with("missing (NEARMISS_CONFIG_PATH)");
}

#[test]
fn a_default_gives_way_where_it_cannot_apply() {
    assert_eq!(run("--closest\n", "-v nothing b.md").found(), "receive\n");
    assert_eq!(run("-0\n", "--best recieve b.md").found(), "receive\n");
    let folder = Folder::with(&[("config", "--closest\n"), ("a", "state\nstatic\n")]);
    for (args, want) in [("state a", "state\n"), ("state", "state\nstatic\n"), ("--closest state", "state\n")] {
        let mut command = folder.command(args);
        command.env("NEARMISS_CONFIG_PATH", "config").stdin(std::fs::File::open(folder.path("a")).unwrap());
        assert_eq!(Run::from(command.output().unwrap()).found(), want, "{args}");
    }
}
