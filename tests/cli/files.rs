//! Which files are searched, and how they are read.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, Run};

fn hits_in(names: &[&str]) -> Folder {
    Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, "hit\n"))))
}

#[test]
fn ignore_files_and_version_control() {
    let folder = hits_in(&[".env", "a.log", "b.tmp", "src/c", ".hg/store"]);
    folder.write(".gitignore", "*.log\r\n");
    folder.write(".ignore", "*.tmp\n[\n");
    assert_eq!(folder.listed("hit"), [".env", "a.log", "src/c"]);
    folder.write(".git/config", "hit\n");
    for threads in ["-j1", "-j2"] {
        assert_eq!(folder.listed(&format!("{threads} hit")), [".env", "src/c"]);
    }
    assert_eq!(folder.listed("--no-ignore hit"), [".env", "a.log", "b.tmp", "src/c"]);
    assert_eq!(folder.listed("hit a.log .git"), [".git/config", "a.log"]);
}

/// The expected files are those that `git check-ignore` does not list.
#[test]
fn global_excludes_are_anchored_at_each_repository() {
    let folder = hits_in(&["w/r/build/a", "w/r/src/build/a", "w/r/src/w/a", "w/r/sub/build/a", "w/plain/build/a"]);
    folder.write(".config/git/ignore", "/build\n**/w/**\n");
    ["w/r/.git/HEAD", "w/r/sub/.git/HEAD"].iter().for_each(|name| folder.write(name, ""));
    assert_eq!(folder.listed("hit"), ["w/plain/build/a", "w/r/src/build/a"]);
    for (directory, root, expected) in
        [("w/r", ".", "./src/build/a"), ("w/r/src", ".", "./build/a"), ("w/plain", "../r", "../r/src/build/a")]
    {
        let output = folder.command(&format!("-l hit {root}")).current_dir(folder.path(directory)).output().unwrap();
        assert_eq!(Run::from(output).found().trim_end().replace('\\', "/"), expected);
    }
}

#[test]
fn a_submodule_has_its_own_excludes() {
    let folder = hits_in(&["sub/a", "sub/b"]);
    folder.write("sub/.git", "gitdir: ../.git/modules/sub\n");
    folder.write(".git/modules/sub/info/exclude", "a\n");
    folder.write(".gitignore", "b\n");
    assert_eq!(folder.listed("hit"), ["sub/b"]);
}

#[test]
fn a_folder_in_which_everything_is_ignored_is_reported() {
    let folder = hits_in(&["all/a.log", "all/deep/b.log", "some/a.log", "some/b"]);
    folder.write(".ignore", "*.log\n");
    std::fs::create_dir(folder.path("empty")).unwrap();
    for (args, status) in [("-j1 hit all", 1), ("-j2 hit all some", 0), ("--best hat all", 1), ("--paths a all", 1)] {
        let run = folder.run(args);
        assert_eq!((run.status, run.err.lines().count()), (status, 1), "{run:?}");
        assert!(
            run.err.starts_with("nearmiss: all: all of its files are ignored, for example by `*.log` in "),
            "{run:?}"
        );
    }
    for args in ["hit empty", "absent some", "--no-ignore absent all"] {
        folder.run(args).finds_nothing();
    }
    assert_eq!(
        folder.run("hit some -g *.rs").err,
        "nearmiss: no file was searched; check -g and -t, or try --no-ignore\n"
    );
}

#[test]
fn globs_narrow_a_walk() {
    let folder = hits_in(&["a.rs", "b.md", "#c", "src/d.rs", "src/gen/e.rs", "src/f.md"]);
    assert_eq!(folder.listed("hit -g *.rs"), ["a.rs", "src/d.rs", "src/gen/e.rs"]);
    assert_eq!(folder.listed("hit -g *.rs -g !gen"), ["a.rs", "src/d.rs"]);
    assert_eq!(folder.listed("hit -g !src/ -g !*.{rs,md}"), ["#c"]);
    assert_eq!(folder.listed("hit -g gen -g #c -g ./b.md"), ["#c", "b.md", "src/gen/e.rs"]);
    assert_eq!(folder.listed("hit -g src/*.rs src"), ["src/d.rs"]);
    assert_eq!(folder.listed("hit -g gen/*.rs src"), ["src/gen/e.rs"]);
    assert_eq!(folder.listed("hit -g *.rs b.md"), ["b.md"]);
    folder.run("hit -g a{b").fails_with("a{b");
}

#[test]
fn binary_files_are_skipped_unless_asked_for() {
    let folder = Folder::with(&[("data", "\0\0\x01hit\n"), ("text", "hit\n")]);
    assert_eq!(folder.listed("hit"), ["text"]);
    assert_eq!(folder.listed("-a hit"), ["data", "text"]);
    let note = "binary file matches (found \"\\0\" byte around offset 0)\n";
    assert_eq!(folder.found("hit data"), note);
    assert_eq!(folder.pipe("\0\0\x01hit\nhit\n", "hit").found(), note);
    for args in ["-j1 hit data text", "--sort path -uuu hit", "--sort cost --binary hit"] {
        assert_eq!(folder.found(args), format!("data: {note}text:hit\n"), "{args}");
    }
    assert_eq!(folder.listed("-j2 hit data ."), ["./text", "data"]);
    assert_eq!(folder.found("-c hit data"), "1\n");
    assert_eq!(folder.found("-a hit data"), "\0\0\x01hit\n");
    folder.run("miss data").finds_nothing();
    let strings = b"\0\xFF\xFE\x80\x90\xE9\0caf\xC3\xA9\0\x01\x02\x03\0caf\xC3\xA9";
    folder.write("strings", strings);
    assert_eq!(folder.found("-c -x café strings"), "2\n");
    assert_eq!(folder.pipe(strings, "-c -x café").found(), "2\n");
}

#[test]
fn every_encoding_gives_the_same_hits() {
    let text = "первая строка\r\nвот поиск с опечатками\rпоследняя строка";
    let folder = Folder::with(&[("text", text)]);
    let expected = "text:2:8:вот поиск с опечатками\n";
    let saved = [
        format!("\u{FEFF}{text}").into_bytes(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1251.encode(text).0.into_owned(),
        encoding_rs::KOI8_R.encode(text).0.into_owned(),
    ];
    for bytes in saved {
        folder.write("text", &bytes);
        assert_eq!(folder.found("--vimgrep пиоск text"), expected);
        assert_eq!(folder.pipe(&bytes, "--vimgrep пиоск").found(), expected.replace("text", "<stdin>"));
    }
}

#[test]
fn an_encoding_can_be_forced() {
    let folder = Folder::with(&[("list", "да\n")]);
    folder.write("text", b"\xE4\xE0\n");
    assert_eq!(folder.found("--encoding windows-1251 -f list text"), "да\n");
    assert_eq!(folder.found("-E latin1 . text"), "äà\n");
    folder.run("-E klingon . text").fails_with("unknown encoding \"klingon\"");
}

#[test]
fn a_file_that_cannot_be_read_is_reported_and_the_rest_is_searched() {
    let folder = hits_in(&["here", "sub/too"]);
    for args in ["hit gone here", "hit gone here sub", "--best hit gone here"] {
        let run = folder.run(args);
        assert!(run.out.contains("here:hit\n"), "{run:?}");
        assert_eq!((run.err.lines().count(), run.err.matches("gone").count()), (1, 1), "{run:?}");
        run.fails_with("nearmiss: gone: ");
    }
    assert_eq!(folder.run("-q hit gone here").status, 0);
}

#[test]
fn a_file_that_vanishes_during_the_search_is_reported() {
    let folder = hits_in(&["b", "c"]);
    folder.write("a", "hit\n".repeat(500_000));
    let mut child = folder.command("-j1 hit").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It has listed the folder, and waits for us to read the rest of a's hits.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::fs::remove_file(folder.path("b")).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert!(run.out.ends_with("a:hit\nc:hit\n"));
    run.fails_with("nearmiss: b: ");
}

#[test]
fn the_file_that_takes_the_output_is_not_searched() {
    let folder = hits_in(&["a", "z"]);
    let out = std::fs::File::create(folder.path("out")).unwrap();
    assert!(folder.command("-j1 hit").stdout(out).status().unwrap().success());
    assert_eq!(std::fs::read_to_string(folder.path("out")).unwrap(), "a:hit\nz:hit\n");
}

#[test]
fn names_are_not_patterns() {
    let names = ["-dash", "100% #1", "[id].ts", "ж"];
    assert_eq!(hits_in(&names).listed("hit"), names);
    assert_eq!(hits_in(&names).listed("hit -- [id].ts -dash"), ["-dash", "[id].ts"]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use super::hits_in;

    #[test]
    fn links_are_followed_only_when_named() {
        let folder = hits_in(&["real/a"]);
        for (target, link) in
            [("..", "real/up"), ("loop", "loop"), ("gone", "broken"), ("real", "dir"), ("real/a", "file")]
        {
            symlink(target, folder.path(link)).unwrap();
        }
        for threads in ["-j1", "-j2"] {
            assert_eq!(folder.listed(&format!("{threads} hit")), ["real/a"]);
            assert_eq!(folder.listed(&format!("{threads} hit dir file")), ["dir/a", "file"]);
        }
        folder.run("hit loop").fails_with("loop: ");
    }

    #[test]
    fn a_named_pipe_is_read_only_when_named() {
        let folder = hits_in(&["a"]);
        let fifo = folder.path("fifo");
        assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
        assert_eq!(folder.listed("hit"), ["a"]);
        for args in ["hit fifo", "--best hat fifo"] {
            let fifo = fifo.clone();
            let writer = std::thread::spawn(|| std::fs::write(fifo, "a hit\n").unwrap());
            assert_eq!(folder.found(args), "a hit\n");
            writer.join().unwrap();
        }
    }

    /// Other systems refuse such names.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_name_that_is_not_utf8_is_not_lost() {
        use std::os::unix::ffi::OsStrExt;
        let folder = hits_in(&[]);
        folder.write(std::ffi::OsStr::from_bytes(b"a\xFF"), "hit\n");
        assert_eq!(folder.command("-l hit").output().unwrap().stdout, b"a\xFF\n");
        assert!(folder.found("--json hit").starts_with("{\"path\":\"a\u{FFFD}\",\"pathBytes\":[97,255],"));
        assert!(folder.found("-l --color always hit").contains(r"a\xFF"));
    }

    /// Not even root can open a path that is too long.
    #[test]
    fn what_a_walk_cannot_open_is_reported() {
        let folder = hits_in(&["a"]);
        let long = "d".repeat(250);
        let nest = format!("mkdir {long}; for _ in $(seq 20); do mkdir up; mv {long} up; mv up {long}; done");
        assert!(Command::new("sh").args(["-ec", &nest]).current_dir(folder.path("")).status().unwrap().success());
        for threads in ["-j1", "-j2"] {
            let run = folder.run(&format!("{threads} hit"));
            assert_eq!(run.out, "a:hit\n");
            run.fails_with("d: File name too long");
        }
    }
}

#[test]
fn an_ignore_rule_with_an_unclosed_class_hides_nothing_as_in_git() {
    assert_eq!(Folder::with(&[(".ignore", "[x\n"), ("[x", "hit")]).listed("hit"), ["[x"]);
}
