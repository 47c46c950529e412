//! Changes on disk, folders and settings. On Linux no test waits between a change and its search.

use std::fs;

use serde_json::json;

use crate::client::{Client, Folder, assert_follows};

const NOTHING: [&str; 0] = [];

#[test]
fn a_search_sees_the_write_just_before_it() {
    let folder = Folder::with(&[("a", "")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    for round in 100..400 {
        folder.write("a", format!("round {round}"));
        assert_follows(|| client.found(json!({"pattern": format!("round {round}"), "maxCost": 0})), ["a:0:0"]);
    }
}

#[test]
fn files_and_folders_come_move_and_go() {
    let folder = Folder::with(&[("a", "needle"), ("src/deep/b", "needle")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    folder.write("new/er/c", "needle");
    folder.rename("src", "lib");
    assert_follows(|| client.found("needle"), ["a:0:0", "lib/deep/b:0:0", "new/er/c:0:0"]);

    folder.write("lib/deep/b", "\nneedle");
    folder.write("a.tmp", "\n\nneedle");
    folder.rename("a.tmp", "a");
    fs::remove_dir_all(folder.path("new")).unwrap();
    folder.write("new", "needle");
    assert_follows(|| client.found("needle"), ["a:2:0", "lib/deep/b:1:0", "new:0:0"]);

    fs::remove_file(folder.path("new")).unwrap();
    folder.rename("lib", "new");
    folder.write("lib/deep/b", "hay");
    assert_follows(|| client.found("needle"), ["a:2:0", "new/deep/b:1:0"]);
    folder.write("lib/deep/b", "needle");
    folder.write("new/deep/b", "hay");
    assert_follows(|| client.found("needle"), ["a:2:0", "lib/deep/b:0:0"]);
}

// Windows does not let a folder above a watched one be renamed.
#[cfg(unix)]
#[test]
fn a_root_may_go_and_come_back() {
    let folder = Folder::with(&[("above/root/a", "needle")]);
    let mut client = Client::start(json!({"rootUri": folder.uri("above/root")}));
    client.base = folder.uri("above/root/");
    client.wait_until_ready();
    folder.rename("above", "elsewhere");
    let result = client.search("needle");
    assert_eq!((&result["hits"], &result["skipped"][0]["uri"]), (&json!([]), &json!(folder.uri("above/root"))));
    for name in ["b", "c"] {
        folder.write(&format!("above/root/{name}"), "needle");
        assert_follows(|| client.found("needle"), [format!("{name}:0:0")]);
        fs::remove_dir_all(folder.path("above/root")).unwrap();
    }
}

#[test]
fn ignore_files_are_followed_inside_the_root_and_above_it() {
    let folder = Folder::with(&[("root/out/a", "needle"), ("root/b", "needle"), ("root/.gitignore", "out")]);
    let mut client = Client::start(json!({"rootUri": folder.uri("root")}));
    client.base = folder.uri("root/");
    assert_follows(|| client.found("needle"), ["b:0:0", "out/a:0:0"]);
    folder.write("root/.git/HEAD", "needle");
    assert_follows(|| client.found("needle"), ["b:0:0"]);
    folder.write("root/.gitignore", "b");
    assert_follows(|| client.found("needle"), ["out/a:0:0"]);
    folder.write("root/.git/info/exclude", "a");
    folder.write("root/out/c", "needle");
    assert_follows(|| client.found("needle"), ["out/c:0:0"]);
    folder.write(".ignore", "c");
    assert_follows(|| client.found("needle"), NOTHING);
}

#[test]
fn thousands_of_files_may_change_at_once() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    for text in ["first branch", "other twig"] {
        (0..3000).for_each(|n| folder.write(&format!("{}/{n}", n % 100), text));
        assert_follows(|| client.found(json!({"pattern": text, "limit": 0})).len(), 3000);
        assert_follows(|| client.wait_until_ready()["files"].take(), 3000);
    }
    assert_follows(|| client.found("first branch"), NOTHING);
}

#[test]
fn a_name_may_change_only_in_case() {
    let folder = Folder::with(&[("Foo.txt", "needle"), ("Goo.txt", "needle"), ("Src/deep/a", "needle")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    for (from, to) in [("Foo.txt", "foo.txt"), ("Goo.txt", "goo.txt"), ("Src", "src")] {
        // wine ignores a rename that changes only the case.
        folder.rename(from, "between");
        folder.rename("between", to);
    }
    assert_follows(|| client.found("needle"), ["foo.txt:0:0", "goo.txt:0:0", "src/deep/a:0:0"]);
    ["foo.txt", "src/deep/a"].iter().for_each(|name| folder.write(name, "\nneedle"));
    let changes = ["Foo.txt", "SRC/deep/a"].map(|name| json!({"uri": folder.uri(name), "type": 2}));
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert_follows(|| client.found("needle"), ["foo.txt:1:0", "goo.txt:0:0", "src/deep/a:1:0"]);
}

#[cfg(target_os = "linux")]
#[test]
fn events_that_the_kernel_drops_are_made_up_for() {
    use std::io::Write;
    let folder = Folder::with(&[("src/a", "hay")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    let signal = |name| {
        let command = format!("kill -{name} {}", client.process.id());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
    };
    signal("STOP");
    let room: usize = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap().trim().parse().unwrap();
    let noisy = ["x", "y"].map(|name| fs::File::create(folder.path(name)).unwrap());
    noisy.iter().cycle().take(room + 5000).for_each(|mut file| file.write_all(b".").unwrap());
    folder.rename("src", "lib");
    folder.write("lib/a", "needle");
    signal("CONT");
    assert_eq!(client.found("needle|hay"), ["lib/a:0:0"]);
    folder.write("lib/b", "needle");
    assert_eq!(client.found("needle"), ["lib/a:0:0", "lib/b:0:0"]);
}

#[cfg(target_os = "linux")]
#[test]
fn no_watch_is_spent_on_an_ignored_folder() {
    let folder = Folder::with(&[(".ignore", "target"), ("src/a", ""), ("target/x/y/a", ""), (".git/objects/a", "")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    let descriptors = format!("/proc/{}/fdinfo", client.process.id());
    let watches = || {
        let infos = fs::read_dir(&descriptors).unwrap().filter_map(|entry| fs::read_to_string(entry.ok()?.path()).ok());
        infos.map(|info| info.matches("inotify wd:").count()).sum::<usize>()
    };
    assert_eq!(watches(), 2);
    folder.write(".ignore", "target\nsrc");
    client.search("x");
    assert_eq!(watches(), 1);
}

#[cfg(unix)]
#[test]
fn the_client_may_report_what_the_watcher_cannot_see() {
    let folder = Folder::with(&[("root/a", "hay")]);
    let capabilities = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut client = Client::start(json!({"rootUri": folder.uri("root"), "capabilities": capabilities}));
    let registrations = client.notification("client/registerCapability")["registrations"].take();
    assert_eq!(registrations[0]["method"], "workspace/didChangeWatchedFiles");
    client.wait_until_ready();
    fs::hard_link(folder.path("root/a"), folder.path("outside")).unwrap();
    folder.write("outside", "needle");
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": folder.uri("root/a"), "type": 2}]}));
    assert_eq!(client.found("needle").len(), 1);
}

#[cfg(unix)]
#[test]
fn links_and_pipes_are_passed_over_and_any_name_has_a_uri() {
    let folder = Folder::with(&[("sub/é #%?.txt", "needle")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    std::os::unix::fs::symlink(folder.path(""), folder.path("sub/loop")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    assert_eq!(client.found("needle"), ["sub/%C3%A9%20%23%25%3F.txt:0:0"]);
    assert_eq!(client.found(json!({"pattern": "needle", "scope": {"uri": folder.uri("pipe")}})), NOTHING);
}

#[test]
fn folders_may_nest_come_and_go() {
    let folder = Folder::with(&[("a/.ignore", "lib"), ("a/x", "needle"), ("a/lib/x", "needle"), ("a/src/x", "needle")]);
    folder.write("b/x", "needle");
    let folders =
        |names: &[&str]| json!(Vec::from_iter(names.iter().map(|it| json!({"uri": folder.uri(it), "name": it}))));
    let mut client = Client::start(json!({"workspaceFolders": folders(&["a", "b"])}));
    client.base = folder.uri("");
    assert_eq!(client.found("needle"), ["a/src/x:0:0", "a/x:0:0", "b/x:0:0"]);
    let mut after = |added: &[&str], removed: &[&str]| {
        let event = json!({"added": folders(added), "removed": folders(removed)});
        client.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
        client.found("needle")
    };
    assert_eq!(after(&["a/lib", "a/src"], &["b/"]), ["a/lib/x:0:0", "a/src/x:0:0", "a/x:0:0"]);
    assert_eq!(after(&[], &["a"]), ["a/lib/x:0:0", "a/src/x:0:0"]);
    assert_eq!(after(&["a"], &["a/lib", "a/src"]), ["a/src/x:0:0", "a/x:0:0"]);
    folder.write("a/src/x", "hay");
    assert_follows(|| after(&[], &[]), ["a/x:0:0"]);
    assert_eq!(after(&[], &["a"]), NOTHING);
}

#[test]
fn settings_apply_from_the_start_and_may_change() {
    let folder = Folder::with(&[(".ignore", "ignored"), ("ignored", "needle"), ("dist/a.js", "needle")]);
    folder.write("large", "needle, and much more");
    folder.write("large.bin", b"needle \0\0\0\x01\x02\x03\0\0\0\xff\xfe");
    folder.write("old", b"\xc4\xc1");
    let mut client = folder.serve_with(json!({"initializationOptions": {"maxFileSize": 10, "exclude": ["**/dist"]}}));
    let skipped = json!([{"uri": folder.uri("large"), "reason": "it is over the maxFileSize of 10 bytes"}]);
    assert_eq!(client.search("needle"), json!({"hits": [], "maxCost": 1, "truncated": false, "skipped": skipped}));

    client.configure(json!({"maxFileSize": null, "noIgnore": true, "encoding": "koi8-r"}));
    assert_eq!(client.found("needle|да"), ["ignored:0:0", "large:0:0", "old:0:0"]);
    client.configure(json!({"exclude": [], "encoding": "klingon"}));
    assert!(client.notification("window/showMessage")["message"].as_str().unwrap().contains("klingon"));
    assert_eq!(client.found("needle|да"), ["dist/a.js:0:0", "ignored:0:0", "large:0:0", "old:0:0"]);
}

#[test]
fn a_folder_that_is_not_on_disk_is_named_in_a_warning() {
    let mut client = Client::start(json!({"rootUri": "remote://host/project"}));
    assert!(client.notification("window/showMessage")["message"].as_str().unwrap().contains("remote://host/project"));
}

/// The server has the files that the command line has.
#[cfg(target_os = "linux")]
mod same_files {
    use std::fs;
    use std::os::unix::fs::symlink;
    use std::process::{Command, Stdio};

    use serde_json::{Value, json};

    use super::NOTHING;
    use crate::client::{Client, Folder};

    const GLOBAL_EXCLUDES: &str = "home/.config/git/ignore";

    /// Keeps the user's own git configuration out, and runs in a directory that is no root.
    fn isolate(folder: &Folder, command: &mut Command) {
        command.current_dir(folder.path("")).env("HOME", folder.path("home")).env("GIT_CONFIG_SYSTEM", "/dev/null");
        command.env_remove("XDG_CONFIG_HOME").env_remove("GIT_CONFIG_GLOBAL");
    }

    /// Names are relative to the first root.
    fn serve(folder: &Folder, roots: &[&str]) -> Client {
        let folders = Vec::from_iter(roots.iter().map(|root| json!({"uri": folder.uri(root), "name": root})));
        let mut client = Client::spawn_with(|it| isolate(folder, it)).initialize(json!({"workspaceFolders": folders}));
        client.base = folder.uri(roots[0]);
        client.search("needle");
        client
    }

    fn below(folder: &Folder, name: &str) -> Value {
        json!({"pattern": "needle", "maxCost": 0, "scope": {"uri": folder.uri(name)}})
    }

    #[test]
    fn global_excludes_are_anchored_at_each_repository() {
        let folder =
            Folder::with(&[(GLOBAL_EXCLUDES, "/build\n**/w/**"), ("w/r/.git/HEAD", ""), ("w/r/sub/.git/HEAD", "")]);
        for name in ["build/a", "src/build/a", "src/w/a", "sub/build/a", "sub/a"] {
            folder.write(&format!("w/r/{name}"), "needle");
        }
        assert_eq!(serve(&folder, &["w/r"]).found("needle"), ["src/build/a:0:0", "sub/a:0:0"]);
        assert_eq!(serve(&folder, &["w/r/src"]).found("needle"), ["build/a:0:0"]);
    }

    #[test]
    fn git_configuration_may_name_other_global_excludes() {
        let folder = Folder::with(&[("r/.git/HEAD", ""), ("r/a", "needle"), ("r/b", "needle"), ("home/other", "a")]);
        let mut client = serve(&folder, &["r"]);
        folder.write("home/.gitconfig", "[core]\nexcludesFile = ~/other\n");
        assert_eq!(client.found("needle"), ["b:0:0"]);
        folder.write("home/other", "b");
        assert_eq!(client.found("needle"), ["a:0:0"]);
    }

    #[test]
    fn a_link_in_the_path_of_a_root_may_be_repointed() {
        let folder = Folder::with(&[("one/r/a", "needle"), ("two/r/src/b", "needle")]);
        symlink("one", folder.path("link")).unwrap();
        let mut clients = [serve(&folder, &["link"]), serve(&folder, &["link/r"])];
        fs::remove_file(folder.path("link")).unwrap();
        symlink("two", folder.path("link")).unwrap();
        assert_eq!(clients[0].found("needle"), ["r/src/b:0:0"]);
        assert_eq!(clients[1].found(below(&folder, "link/r/src")), ["src/b:0:0"]);
        folder.write("two/r/c", "needle");
        assert_eq!(clients[1].found("needle"), ["c:0:0", "src/b:0:0"]);
    }

    #[test]
    fn the_excludes_of_a_worktree_and_a_submodule_may_change() {
        let folder = Folder::with(&[("main/.git/worktrees/r/commondir", "../..\n"), ("r/a", "needle")]);
        folder.write("r/.git", format!("gitdir: {}\n", folder.path("main/.git/worktrees/r").display()));
        folder.write("r/sub/.git", "gitdir: ../../main/.git/modules/sub\n");
        folder.write("r/sub/a", "needle");
        let mut client = serve(&folder, &["r"]);
        folder.write("main/.git/info/exclude", "a");
        assert_eq!(client.found("needle"), ["sub/a:0:0"]);
        folder.write("main/.git/modules/sub/info/exclude", "a");
        assert_eq!(client.found("needle"), NOTHING);
    }

    #[test]
    fn the_target_of_a_linked_ignore_file_may_come_and_change() {
        let folder = Folder::with(&[("r/sub/a", "needle"), ("r/sub/b", "needle"), ("r/c", "needle"), ("hard", "")]);
        symlink("../../soft", folder.path("r/sub/.ignore")).unwrap();
        fs::hard_link(folder.path("hard"), folder.path("r/.ignore")).unwrap();
        let mut client = serve(&folder, &["r"]);
        folder.write("soft", "a");
        assert_eq!(client.found("needle"), ["c:0:0", "sub/b:0:0"]);
        folder.write("soft", "b");
        assert_eq!(client.found("needle"), ["c:0:0", "sub/a:0:0"]);
        folder.write("hard", "c");
        assert_eq!(client.found("needle"), ["sub/a:0:0"]);
    }

    #[test]
    fn a_write_is_seen_under_every_name_of_a_file() {
        let folder = Folder::with(&[("r/a", "hay"), ("r/c", "hay"), ("r/sub/x", ""), ("r/.ignore", "*.tmp")]);
        folder.write("outside", "hay");
        fs::hard_link(folder.path("outside"), folder.path("r/d")).unwrap();
        let mut client = serve(&folder, &["r"]);
        client.wait_until_ready();
        fs::hard_link(folder.path("r/a"), folder.path("r/sub/b")).unwrap();
        fs::hard_link(folder.path("r/c"), folder.path("r/c.tmp")).unwrap();
        ["r/sub/b", "r/c.tmp", "outside"].iter().for_each(|name| folder.write(name, "needle"));
        assert_eq!(client.found("needle"), ["a:0:0", "c:0:0", "d:0:0", "sub/b:0:0"]);
    }

    #[test]
    fn more_hard_links_than_are_polled_are_followed_in_the_workspace() {
        let folder = Folder::with(&[]);
        for n in 100..400 {
            folder.write(&format!("r/{n}"), "hay");
            fs::hard_link(folder.path(&format!("r/{n}")), folder.path(&format!("r/{n}b"))).unwrap();
        }
        let mut client = serve(&folder, &["r"]);
        client.wait_until_ready();
        folder.write("r/399", "needle");
        assert_eq!(client.found("needle"), ["399:0:0", "399b:0:0"]);
    }

    #[test]
    fn an_inner_root_keeps_its_watches_when_a_folder_above_it_moves_and_comes_back() {
        let folder = Folder::with(&[("r/pk/inner/src/a", "hay")]);
        let mut client = serve(&folder, &["r", "r/pk/inner"]);
        for name in ["b", "c"] {
            folder.rename("r/pk", "r/away");
            folder.rename("r/away", "r/pk");
            assert_eq!(client.found("needle"), NOTHING);
            folder.write(&format!("r/pk/inner/src/{name}"), "needle");
            assert_eq!(client.found("needle"), [format!("pk/inner/src/{name}:0:0")]);
            fs::remove_file(folder.path(&format!("r/pk/inner/src/{name}"))).unwrap();
        }
    }

    #[test]
    fn a_file_may_be_written_while_a_folder_above_the_root_is_away() {
        let folder = Folder::with(&[("above/r/a", "hay")]);
        let mut client = serve(&folder, &["above/r"]);
        folder.rename("above", "away");
        folder.write("away/r/a", "needle");
        // A search would notice the move by itself, and a status request does not.
        crate::client::eventually(|| (client.status()["files"] == 0).then_some(()));
        folder.rename("away", "above");
        assert_eq!(client.found("needle"), ["a:0:0"]);
    }

    #[test]
    fn a_scope_is_searched_even_if_it_is_ignored() {
        let folder = Folder::with(&[("r/.ignore", "out\n*.log"), ("r/a", "needle"), ("r/logs/a.log", "needle")]);
        ["r/out/deep/a", "r/out/b.log", "r/.git/config", "r/dist/a"].iter().for_each(|it| folder.write(it, "needle"));
        let mut client = serve(&folder, &["r"]);
        client.configure(json!({"exclude": ["dist"]}));
        assert_eq!(client.found(below(&folder, "r/out")), ["out/deep/a:0:0"]);
        assert_eq!(client.found(below(&folder, "r/.git")), [".git/config:0:0"]);
        assert_eq!(client.found(below(&folder, "r/dist")), ["dist/a:0:0"]);
        folder.write("r/out/deep/b", "needle");
        client.open(&folder.uri("r/out/deep/a"), "\nneedle");
        assert_eq!(client.found(below(&folder, "r/out/deep")), ["out/deep/a:1:0", "out/deep/b:0:0"]);
        assert_eq!(client.search(below(&folder, "r/logs"))["skipped"][0]["uri"], folder.uri("r/logs"));
    }

    #[test]
    fn what_is_past_the_longest_path_is_reported_by_every_search() {
        let folder = Folder::with(&[("r/a", "needle")]);
        let long = "d".repeat(250);
        let nest = format!("mkdir {long}; for _ in $(seq 20); do mkdir up; mv {long} up; mv up {long}; done");
        assert!(Command::new("sh").args(["-ec", &nest]).current_dir(folder.path("r")).status().unwrap().success());
        let mut client = serve(&folder, &["r"]);
        for _ in 0..3 {
            let skipped = client.search("needle")["skipped"].take();
            assert!(skipped[0]["reason"].as_str().is_some_and(|it| it.contains("too long")), "{skipped}");
        }
        folder.rename(&format!("r/{long}"), "away");
        assert_eq!(client.search("needle")["skipped"], json!([]));
    }

    #[test]
    fn a_root_in_which_everything_is_ignored_is_reported() {
        let folder = Folder::with(&[(".git/HEAD", ""), (".gitignore", "*")]);
        fs::create_dir(folder.path("r")).unwrap();
        let mut client = serve(&folder, &["r"]);
        assert_eq!(client.search("needle")["skipped"], json!([]));
        folder.write("r/a", "needle");
        let rule = format!("`*` in {}", folder.path(".gitignore").canonicalize().unwrap().display());
        let reason = format!("all of its files are ignored, for example by {rule}; the noIgnore setting searches them");
        for _ in 0..2 {
            assert_eq!(client.search("needle")["skipped"], json!([{"uri": folder.uri("r"), "reason": reason}]));
        }
        folder.write(".gitignore", "*\n!a");
        assert_eq!(client.search("needle")["skipped"], json!([]));
    }

    const ROOT: &str = "top/r";
    const FOLDERS: [&str; 6] = ["", "/a", "/a/a", "/a/b", "/b", "/b/a"];
    const RULES: [&str; 14] =
        ["x", "/x", "!x", "y", "!y", "a/", "/a", "!a", "b", "a/x", "**/b/**", "**/r/**", "r/a", "*"];

    /// Makes one change. A change that the tree's state does not allow is skipped.
    fn change(folder: &Folder, client: Option<&mut Client>, rng: &mut fastrand::Rng) {
        let [here, there] = [(); 2].map(|()| format!("{ROOT}{}", rng.choice(FOLDERS).unwrap()));
        let [file, other] = [&here, &there].map(|it| format!("{it}/{}", rng.choice(["x", "y", "z"]).unwrap()));
        let holder = if rng.u8(..4) == 0 { "top" } else { &here };
        let ignore_file = format!("{holder}/{}", rng.choice([".ignore", ".gitignore"]).unwrap());
        let rules = Vec::from_iter((0..rng.u8(..3)).map(|_| rng.choice(RULES).unwrap())).join("\n");
        let path = |name: &str| folder.path(name);
        let write = |name: &str, text: &str| {
            fs::create_dir_all(path(name).parent().unwrap()).and_then(|()| fs::write(path(name), text))
        };
        let _ = match rng.u8(..22) {
            0..=2 => write(&ignore_file, &rules),
            3 => fs::remove_file(path(&ignore_file)),
            4 => symlink(path("linked"), path(&ignore_file)),
            5 | 6 => write(rng.choice([GLOBAL_EXCLUDES, "linked", "shared/info/exclude"]).unwrap(), &rules),
            7 | 8 => write(&format!("{holder}/.git/info/exclude"), &rules),
            9 => write(&format!("{holder}/.git"), &format!("gitdir: {}", path("shared").display())),
            10 => fs::remove_dir_all(path(&format!("{holder}/.git"))),
            11 => fs::remove_file(path(&file)),
            12 if here != ROOT => fs::rename(path(&here), path(&there)),
            13 if here != ROOT => fs::remove_dir_all(path(&here)),
            14 => fs::rename(path(holder), path("away")).and_then(|()| fs::rename(path("away"), path(holder))),
            15 => fs::hard_link(path(&file), path(&other)).map(|()| {
                // The server learns of a new link only where it watches, and only while the link exists.
                if let Some(client) = client {
                    client.notify(
                        "workspace/didChangeWatchedFiles",
                        json!({"changes": [{"uri": folder.uri(&file), "type": 2}]}),
                    );
                    client.search("needle");
                }
            }),
            _ => write(&file, &format!("{}needle\n", "\n".repeat(rng.usize(..9)))),
        };
    }

    /// The hits in the form of [`Client::found`], and whether everything is ignored.
    fn command_line(folder: &Folder, scope: &str) -> (Vec<String>, bool) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        isolate(folder, &mut command);
        let output = command.args(["-k0", "-n", "needle", scope]).stdin(Stdio::null()).output().unwrap();
        let place = |line: &str| {
            let fields = Vec::from_iter(line[ROOT.len() + 1..].split(':'));
            format!("{}:{}:0", fields[0], fields[1].parse::<u32>().unwrap() - 1)
        };
        let mut places = Vec::from_iter(str::from_utf8(&output.stdout).unwrap().lines().map(place));
        places.sort();
        (places, String::from_utf8_lossy(&output.stderr).contains("ignored"))
    }

    #[test]
    fn both_agree_on_random_trees_under_random_changes() {
        let seeds = std::env::var("NEARMISS_SEEDS").unwrap_or("0..12".into());
        let (first, end) = seeds.split_once("..").expect("NEARMISS_SEEDS is FIRST..END");
        for seed in first.parse().unwrap()..end.parse().unwrap() {
            let (folder, mut rng) = (Folder::with(&[("top/r/z", "needle")]), fastrand::Rng::with_seed(seed));
            (0..30).for_each(|_| change(&folder, None, &mut rng));
            let mut client = serve(&folder, &[ROOT]);
            for step in 0..15 {
                (0..rng.u8(1..5)).for_each(|_| change(&folder, Some(&mut client), &mut rng));
                let scope = Some(format!("{ROOT}{}", rng.choice(FOLDERS).unwrap()));
                let scope = scope.filter(|it| rng.u8(..3) == 0 && folder.path(it).is_dir());
                let result = client.search(scope.as_ref().map_or("needle".into(), |it| below(&folder, it)));
                let found = (client.places(&result["hits"]), result["skipped"] != json!([]));
                let expected = command_line(&folder, scope.as_deref().unwrap_or(ROOT));
                assert_eq!(found, expected, "seed {seed}, step {step}, {scope:?}");
            }
        }
    }
}
