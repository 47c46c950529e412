//! The flags for choosing files that have ripgrep's meaning.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::support::{Folder, Run, native};

/// What `--files` lists, which must be what a search reads.
#[track_caller]
fn files(folder: &Folder, args: &str) -> String {
    let listed = folder.found(&format!("--files --sort path {args}"));
    assert_eq!(folder.found(&format!("-l --sort path -e ^ {args}")), listed);
    listed.trim_end().replace('\n', " ").replace('\\', "/")
}

#[test]
fn each_kind_of_ignore_file_can_be_turned_off() {
    let folder = Folder::with(&[
        (".config/git/ignore", "global\n"),
        ("rules", "extra\n!dot\n"),
        ("repo/.git/info/exclude", "exclude\n"),
        ("repo/.gitignore", "parent\n"),
        ("repo/d/.gitignore", "vcs\n"),
        ("repo/d/.ignore", "dot\n"),
        ("plain/.gitignore", "vcs\n"),
        ("plain/vcs", "x\n"),
        ("plain/z", "x\n"),
    ]);
    for name in ["dot", "exclude", "extra", "global", "parent", "vcs", "z"] {
        folder.write(format!("repo/d/{name}"), "x\n");
    }
    for (args, want) in [
        ("", "z"),
        ("--no-ignore-dot", "dot z"),
        ("--no-ignore-exclude", "exclude z"),
        ("--no-ignore-global", "global z"),
        ("--no-ignore-parent", "exclude parent z"),
        ("--no-ignore-files", "extra z"),
        ("--no-ignore-vcs", "exclude global parent vcs z"),
        ("-u", "dot exclude global parent vcs z"),
        ("--no-ignore --ignore", "z"),
        ("-u --ignore", "z"),
        ("-uu --no-hidden", "dot exclude global parent vcs z"),
        ("--no-ignore-files --ignore-files", "z"),
        ("--hidden", ".gitignore .ignore z"),
        ("-uu", ".gitignore .ignore dot exclude global parent vcs z"),
    ] {
        let listed = files(&folder, &format!("--no-hidden --ignore-file rules {args} repo/d"));
        assert_eq!(listed.replace("repo/d/", ""), want, "{args}");
    }
    assert_eq!(files(&folder, "--no-hidden plain"), "plain/vcs plain/z");
    assert_eq!(files(&folder, "--no-hidden --no-require-git plain"), "plain/z");
    assert!(folder.run("--ignore-file missing x").err.contains("missing"));
}

#[test]
fn depth_size_globs_and_types_narrow_a_search() {
    let folder = Folder::with(&[("A.TXT", "x\n"), ("d/b.txt", &"x\n".repeat(513)), ("d/e/cafe\u{301}.web", "x\n")]);
    for (args, want) in [
        ("--max-depth 1", "A.TXT"),
        ("--max-depth 1 d", "d/b.txt"),
        ("--max-depth 0 A.TXT d", "A.TXT"),
        ("--max-filesize 1K --max-depth 2", "A.TXT"),
        ("--max-filesize 1026 --max-depth 2", "A.TXT d/b.txt"),
        ("--max-filesize 1 d/b.txt", "d/b.txt"),
        ("--iglob *.txt", "A.TXT d/b.txt"),
        ("--iglob !*.Txt", "d/e/cafe\u{301}.web"),
        ("-g caf\u{E9}.*", "d/e/cafe\u{301}.web"),
        ("--type-add site:*.web -t site", "d/e/cafe\u{301}.web"),
        ("--type-clear txt --type-add txt:*.TXT -t txt", "A.TXT"),
    ] {
        assert_eq!(files(&folder, args), want, "{args}");
    }
    assert!(folder.found("--type-add site:*.web --type-list").contains("\nsite: *.web\n"));
    let none = folder.run("-g *.log x");
    assert!(none.status == 1 && none.err.contains("no file was searched"), "{none:?}");
}

#[test]
fn files_are_sorted_by_name_or_time_in_either_direction() {
    let folder = Folder::with(&[("a", "x\n"), ("b/c", "x\n"), ("d", "x\n")]);
    for (name, seconds) in [("b/c", 1000), ("d", 2000), ("a", 3000)] {
        let file = File::options().write(true).open(folder.path(name)).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
    }
    for (args, want) in [
        ("--sortr path", "d\nb/c\na\n"),
        ("--sort modified", "b/c\nd\na\n"),
        ("--sort path --sortr modified a b d", "a\nd\nb/c\n"),
    ] {
        assert_eq!(folder.found(&format!("-l x {args}")), native(want), "{args}");
        assert_eq!(folder.found(&format!("--files {args}")), native(want), "{args}");
    }
    assert_eq!(folder.found("--sortr modified --limit 1 x"), "a:x\n");
}

#[cfg(unix)]
#[test]
fn links_are_followed_on_request_and_a_loop_is_reported() {
    let folder = Folder::with(&[("outside/a", "x\n"), ("root/b", "x\n"), ("root/.ignore", "ignored\n.ignore\n")]);
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    link("../outside", "root/folder");
    link("b", "root/file");
    link("nowhere", "root/ignored");
    assert_eq!(files(&folder, "root"), "root/b");
    assert_eq!(files(&folder, "-L root"), "root/b root/file root/folder/a");
    link("../root", "outside/back");
    link("nowhere", "root/broken");
    let run = folder.run("-L -l --sort path x root");
    assert_eq!(run.out, "root/b\nroot/file\nroot/folder/a\n");
    assert!(run.err.contains("root/broken"), "{run:?}");
    run.fails_with("root/folder/back: the link makes a loop");
}

#[test]
fn the_locale_helps_to_guess_an_encoding_and_a_guess_is_mentioned() {
    let folder = Folder::with(&[]);
    folder.write("a.csv", encoding_rs::GBK.encode("id,note\n1,数据库连接失败\n").0);
    let run = |locale| Run::from(folder.command("连接失败").env("LANG", locale).output().unwrap());
    assert_eq!(run("zh_CN.UTF-8").found(), "a.csv:1,数据库连接失败\n");
    let missed = run("ja_JP.UTF-8");
    assert!(missed.status == 1 && missed.err.contains("--encoding"), "{missed:?}");
    folder.run("absent").finds_nothing();
}
