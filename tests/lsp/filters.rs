//! Which files a search reads: the settings for ignore files and links, scopes, and globs with a folder of their own.

use serde_json::json;

use crate::client::{Client, Folder, assert_follows};

/// A server on the folder `root`, whose user's home is the folder `home`.
fn serve_root(folder: &Folder) -> Client {
    let spawned = Client::spawn_with(|command| {
        command.env("HOME", folder.path("home")).env("USERPROFILE", folder.path("home"));
        command.env_remove("XDG_CONFIG_HOME").env_remove("GIT_CONFIG_GLOBAL");
    });
    let mut client = spawned.initialize(json!({"rootUri": folder.uri("root")}));
    client.base = folder.uri("root/");
    client
}

#[test]
fn settings_choose_the_ignore_files() {
    let folder = Folder::with(&[
        ("home/.config/git/ignore", "global"),
        (".gitignore", "parent"),
        ("root/.gitignore", "own"),
        ("root/global", "needle"),
        ("root/info", "needle"),
        ("root/own", "needle"),
        ("root/parent", "needle"),
    ]);
    let mut client = serve_root(&folder);
    let mut found_with = |settings| {
        client.configure(settings);
        client.found("needle").join(" ").replace(":0:0", "")
    };
    assert_eq!(found_with(json!({})), "global info own parent");
    assert_eq!(found_with(json!({"noRequireGit": true})), "info");
    assert_eq!(found_with(json!({"noIgnoreGlobal": true})), "global info");
    folder.write(".git/info/exclude", "info");
    assert_follows(|| found_with(json!({})), "global");
    assert_eq!(found_with(json!({"noIgnoreParent": true})), "global info parent");
    assert_eq!(found_with(json!({"noIgnore": true, "noIgnoreGlobal": null})), "global info own parent");
}

#[test]
fn a_glob_may_have_a_folder_of_its_own() {
    let folder = Folder::with(&[("a/src/x", "needle"), ("a/y", "needle"), ("b/src/x", "needle"), ("b/y", "needle")]);
    let mut client = Client::start(json!({"workspaceFolders": [{"uri": folder.uri("a")}, {"uri": folder.uri("b")}]}));
    client.base = folder.uri("");
    client.open(&folder.uri("b/src/x"), "needle");
    let based = |base, pattern| json!({"baseUri": folder.uri(base), "pattern": pattern});
    let mut found = |include, exclude| {
        client.found(json!({"pattern": "needle", "include": include, "exclude": exclude})).join(" ").replace(":0:0", "")
    };
    assert_eq!(found(json!([based("a", "**")]), json!([])), "a/src/x a/y");
    assert_eq!(found(json!([based("b", "/src")]), json!([])), "b/src/x");
    assert_eq!(found(json!([based("a", "/src"), "y"]), json!([based("b", "**")])), "a/src/x a/y");
    assert_eq!(found(json!([based("", "/*/y")]), json!([])), "a/y b/y");
    assert_eq!(found(json!([]), json!([based("b/src", "x"), "y"])), "a/src/x");
    let error = client.error("nearmiss/search", json!({"pattern": "needle", "include": [{"pattern": "x"}]}));
    assert!(error["message"].as_str().unwrap().contains("baseUri"), "{error}");
}

#[test]
fn a_scope_may_take_in_ignored_files_or_name_open_documents() {
    let folder = Folder::with(&[
        (".ignore", "out/"),
        (".git/HEAD", "needle"),
        ("a", "needle"),
        ("out/b", "needle"),
        ("vendor/c", "needle"),
    ]);
    let mut client = folder.serve_with(json!({"initializationOptions": {"exclude": ["vendor"]}}));
    client.wait_until_ready();
    assert_eq!(client.found(json!({"pattern": "needle", "scope": "all"})), ["a:0:0", "out/b:0:0", "vendor/c:0:0"]);
    assert_eq!(client.found("needle"), ["a:0:0"]);

    let mut cause = |name| client.result("nearmiss/file", json!({"uri": folder.uri(name)}))["excludedBy"].take();
    assert_eq!((cause("a"), cause("vendor/c")), (json!(null), json!("the exclude setting")));
    let rule = cause("out/b");
    assert!(rule.as_str().is_some_and(|it| it.starts_with("`out/` in ") && it.ends_with(".ignore")), "{rule}");

    client.open(&folder.uri("x"), "needle");
    client.open(&folder.uri("y"), "needle");
    let scope = json!({"open": [folder.uri("a"), folder.uri("y")]});
    assert_eq!(client.found(json!({"pattern": "needle", "scope": scope})), ["y:0:0"]);
}

#[test]
fn the_server_names_the_encoding_that_it_reads_a_file_in() {
    let folder = Folder::with(&[("utf8", "日本語"), ("binary", "\0\0\0\x01\x02")]);
    folder.write("japanese", encoding_rs::SHIFT_JIS.encode("これは日本語の文章です。検索してください。").0);
    folder.write("wide", b"\xFF\xFEa\0");
    folder.write("tie", ["# Über\n".as_bytes(), b"Andr\xe9 Ren\xe9\n"].concat());
    folder.write("stray", ["Größe\n".repeat(9).as_bytes(), &b"ascii\n".repeat(50_000), b"Andr\xe9 1999\n"].concat());
    let mut client = folder.serve();
    let encoding =
        |client: &mut Client, name| client.result("nearmiss/file", json!({"uri": folder.uri(name)}))["encoding"].take();
    let names =
        ["utf8", "japanese", "wide", "binary", "absent", "tie", "stray"].map(|name| encoding(&mut client, name));
    assert_eq!(json!(names), json!(["UTF-8", "Shift_JIS", "UTF-16LE", null, null, "UTF-8", "UTF-8"]));
    client.configure(json!({"encoding": "koi8-r"}));
    assert_eq!(encoding(&mut client, "japanese"), "KOI8-R");
}

#[test]
fn symbols_may_come_from_one_document() {
    let folder = Folder::with(&[("a.py", "def heron(): pass"), ("b.py", "")]);
    let mut client = folder.serve();
    client.open(&folder.uri("b.py"), "def stork(): pass\ndef herons(): pass");
    let params = json!({"query": "", "uri": folder.uri("b.py")});
    let result = crate::client::eventually(|| {
        Some(client.result("nearmiss/symbols", params.clone())).filter(|result| result["complete"] == true)
    });
    let names = Vec::from_iter(result["symbols"].as_array().unwrap().iter().map(|symbol| &symbol["name"]));
    assert_eq!(names, ["stork", "herons"]);
    assert_eq!(client.error("nearmiss/symbols", json!({"query": "", "uri": folder.uri("a.py")}))["code"], -32602);
}

#[cfg(unix)]
mod links {
    use std::fs;
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use super::*;

    #[test]
    fn links_are_followed_on_request() {
        let folder = Folder::with(&[("root/a", "needle"), ("shared/b", "needle"), ("lone", "needle")]);
        for (target, link) in [("../shared", "root/dir"), ("../lone", "root/file"), ("..", "root/up")] {
            symlink(target, folder.path(link)).unwrap();
        }
        let mut client = serve_root(&folder);
        client.open(&folder.uri("root/dir/b"), "\nneedle");
        assert_eq!(client.found("needle"), ["a:0:0", "dir/b:1:0"]);
        client.configure(json!({"followSymlinks": true}));
        assert_eq!(client.found("needle"), ["a:0:0", "dir/b:1:0", "file:0:0"]);

        client.close(&folder.uri("root/dir/b"));
        folder.write("shared/new/c", "needle");
        folder.write("lone", "\n\nneedle");
        assert_eq!(client.found("needle"), ["a:0:0", "dir/b:0:0", "dir/new/c:0:0", "file:2:0"]);
        assert_eq!(
            client.found(json!({"pattern": "needle", "scope": {"uri": folder.uri("root/dir/new")}})),
            ["dir/new/c:0:0"]
        );
        client.configure(json!({"followSymlinks": false}));
        assert_eq!(client.found("needle"), ["a:0:0"]);
    }

    #[test]
    fn followed_links_give_what_the_command_finds_under_random_changes() {
        const FOLDERS: [&str; 6] = ["root/a", "root/a/b", "root/c", "out/d", "out/d/e", "out/f"];
        for seed in 0..8 {
            let (folder, mut random) = (Folder::with(&[("root/x", "")]), fastrand::Rng::with_seed(seed));
            let mut client = serve_root(&folder);
            client.configure(json!({"followSymlinks": true}));
            for step in 0..50 {
                let [here, there] = [(); 2].map(|()| folder.path(random.choice(FOLDERS).unwrap()));
                let (file, link) = (random.choice(["x", "y"]).unwrap(), here.join(random.choice(["k", "l"]).unwrap()));
                let _ = fs::create_dir_all(&here);
                let relink = |target| fs::remove_file(&link).or(Ok(())).and_then(|()| symlink(target, &link));
                let _ = match random.u8(..10) {
                    0 => fs::remove_dir_all(&here),
                    1 => fs::rename(&here, &there),
                    2..=4 => relink(there),
                    5 => relink(there.join(file)),
                    _ => fs::write(here.join(file), "\n".repeat(step) + "needle"),
                };
                let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
                command.args(["--no-config", "-L", "-n", "needle", "."]).current_dir(folder.path("root"));
                let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
                let mut expected = Vec::from_iter(output.lines().map(|line| {
                    let parts = Vec::from_iter(line.trim_start_matches("./").split(':'));
                    format!("{}:{}:0", parts[0], parts[1].parse::<usize>().unwrap() - 1)
                }));
                let mut found = client.found("needle");
                expected.sort();
                found.sort();
                assert_eq!(found, expected, "seed {seed}, step {step}");
            }
        }
    }
}
