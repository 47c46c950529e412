//! The cache at its shipped sizes, shared by servers and commands. No state of it changes a result.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::client::{Client, Folder, eventually};

const FILES: usize = 700;
const SEARCHES: [&str; 5] = [
    "-n needle_in_fiel_690",
    "-c -0 needle_in_file_6",
    "--symbols Module690.fucntion_690",
    "--symbols fnctn_69 -m 30",
    "--symbols d6.function_650 --json",
];

/// A workspace of 34 MB in `tree`, and its cache in `cache`.
struct Large(Folder);

fn source(number: usize, word: &str) -> String {
    let filler = format!("// filler {:07} of no interest to any search\n", number * 7919).repeat(1050);
    format!("mod Module{number} {{ /* é😀 */ fn function_{number}() {{}} }}\n// {word}_in_file_{number}\n{filler}")
}

fn name(number: usize) -> String {
    format!("tree/d{}/f{number}.{}", number / 100, if number.is_multiple_of(10) { "rs" } else { "txt" })
}

impl Large {
    fn new() -> Self {
        let folder = Folder::with(&[]);
        (0..FILES).for_each(|number| folder.write(&name(number), source(number, "needle")));
        folder.write("tree/d6/latin1.txt", b"caf\xe9 cr\xe8me needle_in_file_690\n");
        folder.write("tree/d6/binary.rs", b"\0\0\x01 needle_in_file_690\n");
        Self(folder)
    }

    fn indexed() -> Self {
        let large = Self::new();
        assert!(text(large.run("--index")).contains("701 files"));
        large
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nearmiss"));
        command.env("NEARMISS_CACHE_DIR", self.0.path("cache")).current_dir(self.0.path("tree"));
        command.args(args.split(' ')).stdin(Stdio::null());
        command
    }

    fn run(&self, args: &str) -> Output {
        self.command(args).output().unwrap()
    }

    fn serve(&self, settings: Value) -> Client {
        let client = Client::spawn_with(|command| _ = command.env("NEARMISS_CACHE_DIR", self.0.path("cache")));
        client.initialize(json!({"rootUri": self.0.uri("tree"), "initializationOptions": settings}))
    }

    /// The cache's files, each with its size and the time of its writing.
    fn files(&self) -> BTreeMap<PathBuf, (u64, SystemTime)> {
        let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let files = entries(self.0.path("cache/nearmiss-workspaces")).flat_map(entries);
        let stored = files.filter(|path| path.extension().is_some());
        stored.filter_map(|path| path.metadata().ok().map(|it| (path, (it.len(), it.modified().unwrap())))).collect()
    }

    fn segments(&self) -> Vec<PathBuf> {
        self.files().into_keys().filter(|path| path.extension().unwrap() == "index").collect()
    }

    #[track_caller]
    fn assert_commands_are_right(&self) {
        for search in SEARCHES {
            let [cached, plain] = ["", " --no-cache"].map(|off| text(self.run(&format!("-j1 {search}{off}"))));
            assert_eq!(cached, plain, "{search}");
        }
    }

    /// Commands read the first files themselves, before they load the cache.
    #[track_caller]
    fn assert_commands_use_the_cache(&self) {
        let count = |search, words| {
            let log = self.command(search).env("NEARMISS_LOG", "nearmiss=trace").output().unwrap().stderr;
            String::from_utf8_lossy(&log).matches(words).count()
        };
        assert!(count(SEARCHES[0], " has no hit") > FILES / 2);
        assert!(count("--symbols function", " symbols from ") < 20);
    }
}

#[track_caller]
fn text(output: Output) -> String {
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
    String::from_utf8(output.stdout).unwrap()
}

fn answers(client: &mut Client) -> Vec<Value> {
    let mut all = vec![client.search("needle_in_fiel_690"), client.search(json!({"pattern": "eedle_in", "limit": 0}))];
    for query in ["Module690.fucntion_690", "fnctn_69"] {
        let answer =
            || Some(client.result("nearmiss/symbols", json!({"query": query}))).filter(|it| it["complete"] == true);
        all.push(eventually(answer));
    }
    all
}

#[track_caller]
fn assert_is_right(large: &Large, client: &mut Client) {
    assert!(answers(client) == answers(&mut large.serve(json!({"cache": false}))));
}

fn wait_until_stored(client: &mut Client) -> Value {
    eventually(|| Some(client.status()).filter(|status| status["cache"]["pending"] == false))
}

#[test]
fn a_second_start_has_everything_at_once_and_writes_nothing() {
    let large = Large::indexed();
    let (files, expected) = (large.files(), answers(&mut large.serve(json!({"cache": false}))));
    let mut second = large.serve(json!({}));
    second.search("needle_in_fiel_690");
    let status = second.status();
    assert!(second.bytes_scanned() < 8 << 20);
    assert_eq!(status["cache"]["bytes"], status["bytes"]);
    assert!(files.values().map(|(size, _)| size).sum::<u64>() <= status["bytes"].as_u64().unwrap());
    assert_eq!(second.result("nearmiss/symbols", json!({"query": "fnctn_69"})), expected[3]);
    assert!(answers(&mut second) == expected);
    wait_until_stored(&mut second);
    large.assert_commands_are_right();
    large.assert_commands_use_the_cache();
    assert_eq!(large.files(), files);
    #[cfg(unix)]
    for path in files.keys().flat_map(|file| file.ancestors().take(3)) {
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077, 0, "{path:?}");
    }
}

#[test]
fn changes_are_seen_and_rewrite_only_what_they_touch() {
    let large = Large::indexed();
    let (before, old_segments) = (large.files(), large.segments());
    let path = large.0.path(&name(691));
    let modified = path.metadata().unwrap().modified().unwrap();
    fs::write(&path, source(691, "needle").replace("file_691", "file_690")).unwrap();
    if cfg!(unix) {
        // Now only its change time tells this version from the last.
        fs::File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
    }
    large.0.write(&name(690), source(690, "needle") + "fn function_691() {}\n");
    large.0.write("tree/d6/f695a.rs", "fn function_69() {} // needle_in_file_690\n");
    fs::remove_file(large.0.path(&name(693))).unwrap();
    large.assert_commands_are_right();
    assert_eq!(large.files(), before);

    assert_is_right(&large, &mut large.serve(json!({})));
    text(large.run("--index"));
    let new_segments = large.segments();
    let only_in = |a: &[PathBuf], b: &[PathBuf]| a.iter().filter(|path| !b.contains(path)).count();
    assert_eq!([only_in(&old_segments, &new_segments), only_in(&new_segments, &old_segments)], [1, 1]);
    large.assert_commands_are_right();
    // A folder's name is a scope only below the folder that is searched.
    let [cached, plain] =
        ["", " --no-cache"].map(|off| text(large.run(&format!("--symbols d6.function ../tree/d6 d5 d4 .{off}"))));
    assert_eq!(cached, plain);

    for settings in [json!({"maxFileSize": 40_000}), json!({"exclude": ["d6/f69*"]}), json!({"encoding": "koi8-r"})] {
        let mut plain = settings.clone();
        plain["cache"] = false.into();
        assert!(answers(&mut large.serve(settings)) == answers(&mut large.serve(plain)));
    }
}

fn write_at(mut file: &fs::File, bytes: &[u8], at: u64) {
    file.seek(SeekFrom::Start(at)).and_then(|_| file.write_all(bytes)).unwrap();
}

#[test]
fn damage_is_never_believed_and_is_repaired() {
    let large = Large::indexed();
    let (expected, segments) = (answers(&mut large.serve(json!({"cache": false}))), large.segments());
    let damages: [fn(&fs::File, u64); 4] = [
        |file, size| file.set_len(size / 2).unwrap(),
        |file, size| write_at(file, &vec![0; size as usize * 3 / 4], size - size * 3 / 4),
        |file, size| (size / 8..size).step_by(499).for_each(|at| write_at(file, &[0], at)),
        // A later version.
        |file, _| write_at(file, &[9], 16),
    ];
    // Windows does not let a mapped file shrink.
    for damage in &damages[usize::from(cfg!(windows))..] {
        let mut running = large.serve(json!({}));
        assert!(answers(&mut running) == expected);
        wait_until_stored(&mut running);
        for (path, (size, _)) in large.files() {
            damage(&fs::File::options().write(true).open(path).unwrap(), size);
        }
        large.assert_commands_are_right();
        assert!(answers(&mut running) == expected);
        drop(running);
        assert!(answers(&mut large.serve(json!({}))) == expected);
        text(large.run("--index"));
        assert_eq!(large.segments(), segments);
        large.assert_commands_use_the_cache();
    }
}

#[test]
fn servers_and_commands_may_be_killed_at_any_moment() {
    let (large, mut random) = (Large::new(), fastrand::Rng::with_seed(1));
    let mut survivor = large.serve(json!({}));
    wait_until_stored(&mut survivor);
    for round in 0..8 {
        if round % 2 == 0 {
            text(large.run("--cache-clear"));
        }
        let changed = random.usize(..FILES);
        large.0.write(&name(changed), source(changed, ["needle", "thread"][round % 2]) + "fn function_69() {}\n");
        let mut victim = large.serve(json!({}));
        victim.send("nearmiss/symbols", json!({"query": "function"}));
        let mut indexer = large.command("--index").stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(random.u64(..300)));
        drop(victim);
        std::thread::sleep(Duration::from_millis(random.u64(..300)));
        let _ = (indexer.kill(), indexer.wait());
        let expected = answers(&mut large.serve(json!({"cache": false})));
        assert!(answers(&mut large.serve(json!({}))) == expected, "a new server in round {round}");
        assert!(answers(&mut survivor) == expected, "the running server in round {round}");
        large.assert_commands_are_right();
    }
}

#[test]
fn a_cache_that_cannot_be_written_gives_a_warning() {
    let large = Large::new();
    large.0.write("cache", "a file in place of the folder");
    let mut client = large.serve(json!({}));
    assert!(client.notification("window/showMessage")["message"].as_str().unwrap().contains("cannot write the cache"));
    assert_eq!(wait_until_stored(&mut client)["cache"]["bytes"], 0);
    assert_is_right(&large, &mut client);
    let refusal = |mut command: Command| {
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(refusal(large.command("--index")).contains("cannot write the cache"));
    fs::remove_file(large.0.path("cache")).unwrap();

    let mut limited = large.command("--index");
    limited.env("NEARMISS_CACHE_LIMIT_MIB", "1");
    assert!(refusal(limited).contains("NEARMISS_CACHE_LIMIT_MIB must be"));
    #[cfg(unix)]
    {
        let mut full = Command::new("sh");
        full.args(["-c", r#"ulimit -f 10 && exec "$0" --index "$1""#, env!("CARGO_BIN_EXE_nearmiss")]);
        full.arg(large.0.path("tree")).env("NEARMISS_CACHE_DIR", large.0.path("cache"));
        assert!(refusal(full).contains("file size"));
        let open_to_all = std::os::unix::fs::PermissionsExt::from_mode(0o777);
        fs::set_permissions(large.0.path("cache/nearmiss-workspaces"), open_to_all).unwrap();
        assert!(refusal(large.command("--index")).contains("other users have access"));
    }
    assert_eq!(large.files().len(), 0);
}

#[test]
fn it_keeps_only_large_recent_workspaces_that_exist() {
    let (large, others) = (Large::new(), [Large::new(), Large::new()]);
    large.0.write("cache/notes.txt", "not ours");
    large.0.write("small/large.bin", vec![0; 40 << 20]);
    assert!(text(large.run("--index ../small")).contains("none was written"));
    wait_until_stored(&mut large.serve(json!({"cache": false})));
    assert!(!large.0.path("cache/nearmiss-workspaces").exists());

    let index = |which: &Large, limit: &str| {
        text(
            large.command("--index").arg(which.0.path("tree")).env("NEARMISS_CACHE_LIMIT_MIB", limit).output().unwrap(),
        );
        let info = text(large.run("--cache-info"));
        assert!(!info.contains(r"\\?\"), "{info}");
        [&large, &others[0], &others[1]].map(|it| {
            let end = PathBuf::from(it.0.path("").file_name().unwrap()).join("tree");
            info.lines().any(|line| line.ends_with(end.to_str().unwrap()))
        })
    };
    assert_eq!(index(&large, "80"), [true, false, false]);
    assert_eq!(index(&others[0], "80"), [true, true, false]);
    assert_eq!(index(&large, "80"), [true, true, false]);
    assert_eq!(index(&others[1], "80"), [true, false, true]);
    fs::remove_dir_all(others[1].0.path("tree")).unwrap();
    assert_eq!(index(&others[0], "1000"), [true, true, false]);

    assert_eq!(text(large.run("--files ../cache")).lines().count(), 1);
    text(large.run("--cache-clear"));
    assert_eq!(large.files().len(), 0);
    assert!(large.0.path("cache/notes.txt").exists());
}

impl Large {
    fn holds(&self, word: &str, extension: &str) -> bool {
        let files = self.files().into_keys().filter(|path| path.extension().unwrap() == extension);
        files.filter_map(|path| fs::read(path).ok()).any(|bytes| String::from_utf8_lossy(&bytes).contains(word))
    }
}

#[test]
fn it_follows_saves_deletions_and_settings() {
    let large = Large::indexed();
    assert!(large.holds("needle_in_file_123", "text"));
    fs::remove_file(large.0.path(&name(123))).unwrap();
    text(large.run("--index"));
    assert!(!large.holds("needle_in_file_123", "text"));

    let mut client = large.serve(json!({}));
    answers(&mut client);
    large.0.write("tree/d0/saved.rs", "fn saved_a_moment_ago() {}");
    eventually(|| large.holds("saved_a_moment_ago", "symbols").then_some(()));
    client.configure(json!({"cache": false}));
    assert_is_right(&large, &mut client);
    assert_eq!(client.status()["cache"]["bytes"], 0);
    drop(client);

    large.0.write("tree/.ignore", "/d1");
    assert!(text(large.run("--index")).contains("none was written"));
    assert_eq!(large.files().len(), 0);
    large.0.write("tree/nearmiss-workspaces/own.txt", "a folder with the name of the cache");
    assert_eq!(text(large.run("-0 name.of.the")).lines().count(), 1);
}

#[test]
fn windows_that_start_together_store_the_text_once_whatever_their_settings() {
    let large = Large::new();
    let mut clients = [json!({}), json!({"exclude": ["f1?3.txt", "f3.txt"]})].map(|settings| large.serve(settings));
    let bytes = clients.each_mut().map(wait_until_stored)[0]["bytes"].as_u64().unwrap();
    eventually(|| (large.files().values().map(|(size, _)| size).sum::<u64>() <= bytes).then_some(()));
    assert_is_right(&large, &mut clients[0]);
}
