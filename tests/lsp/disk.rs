//! Changes on disk, folders and settings. No test waits between a change and its search.

use std::fs;

use serde_json::json;

use crate::client::{Client, Folder};

const NOTHING: [&str; 0] = [];

#[test]
fn a_search_sees_the_write_just_before_it() {
    let folder = Folder::with(&[("a", "")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    for round in 100..400 {
        folder.write("a", format!("round {round}"));
        assert_eq!(client.found(json!({"pattern": format!("round {round}"), "maxCost": 0})), ["a:0:0"]);
    }
}

#[test]
fn files_and_folders_come_move_and_go() {
    let folder = Folder::with(&[("a", "needle"), ("src/deep/b", "needle")]);
    let mut client = folder.serve();
    client.wait_until_ready();
    folder.write("new/er/c", "needle");
    folder.rename("src", "lib");
    assert_eq!(client.found("needle"), ["a:0:0", "lib/deep/b:0:0", "new/er/c:0:0"]);

    folder.write("lib/deep/b", "\nneedle");
    folder.write("a.tmp", "\n\nneedle");
    folder.rename("a.tmp", "a");
    fs::remove_dir_all(folder.path("new")).unwrap();
    folder.write("new", "needle");
    assert_eq!(client.found("needle"), ["a:2:0", "lib/deep/b:1:0", "new:0:0"]);

    fs::remove_file(folder.path("new")).unwrap();
    folder.rename("lib", "new");
    folder.write("lib/deep/b", "hay");
    assert_eq!(client.found("needle"), ["a:2:0", "new/deep/b:1:0"]);
    folder.write("lib/deep/b", "needle");
    folder.write("new/deep/b", "hay");
    assert_eq!(client.found("needle"), ["a:2:0", "lib/deep/b:0:0"]);
}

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
        assert_eq!(client.found("needle"), [format!("{name}:0:0")]);
        fs::remove_dir_all(folder.path("above/root")).unwrap();
    }
}

#[test]
fn ignore_files_are_followed_inside_the_root_and_above_it() {
    let folder = Folder::with(&[("root/out/a", "needle"), ("root/b", "needle"), ("root/.gitignore", "out")]);
    let mut client = Client::start(json!({"rootUri": folder.uri("root")}));
    client.base = folder.uri("root/");
    assert_eq!(client.found("needle"), ["b:0:0", "out/a:0:0"]);
    folder.write("root/.git/HEAD", "needle");
    assert_eq!(client.found("needle"), ["b:0:0"]);
    folder.write("root/.gitignore", "b");
    assert_eq!(client.found("needle"), ["out/a:0:0"]);
    folder.write("root/.git/info/exclude", "a");
    folder.write("root/out/c", "needle");
    assert_eq!(client.found("needle"), ["out/c:0:0"]);
    folder.write(".ignore", "c");
    assert_eq!(client.found("needle"), NOTHING);
}

#[test]
fn thousands_of_files_may_change_at_once() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    for text in ["first branch", "other twig"] {
        (0..3000).for_each(|n| folder.write(&format!("{}/{n}", n % 100), text));
        assert_eq!(client.found(json!({"pattern": text, "limit": 0})).len(), 3000);
        assert_eq!(client.wait_until_ready()["files"], 3000);
    }
    assert_eq!(client.found("first branch"), NOTHING);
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
    fs::hard_link(folder.path("root/a"), folder.path("outside")).unwrap();
    let capabilities = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut client = Client::start(json!({"rootUri": folder.uri("root"), "capabilities": capabilities}));
    let registrations = client.notification("client/registerCapability")["registrations"].take();
    assert_eq!(registrations[0]["method"], "workspace/didChangeWatchedFiles");
    client.wait_until_ready();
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
    assert_eq!(after(&[], &[]), ["a/x:0:0"]);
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
