//! Drive letters, verbatim paths and sharing modes.

use std::fs::File;
use std::io::Write;
use std::os::windows::fs::OpenOptionsExt;

use serde_json::json;

use crate::client::{Client, Folder, assert_follows};

#[test]
fn a_document_is_its_file_however_the_drive_is_spelled() {
    let folder = Folder::with(&[("a", "needle"), ("b", "needle")]);
    let (drive, rest) =
        folder.uri("")["file:///".len()..].split_once(':').map(|(a, b)| (a.to_owned(), b.to_owned())).unwrap();
    let (lower, upper) =
        (format!("file:///{}%3A{rest}", drive.to_lowercase()), format!("file:///{}:{rest}", drive.to_uppercase()));
    let mut client = Client::start(json!({"rootUri": lower}));
    client.open(&format!("{upper}/a"), "\nneedle");
    let mut found = client.found("needle");
    found.sort();
    assert_eq!(found, [format!("{upper}/a:1:0"), format!("{lower}/b:0:0")]);
}

#[test]
fn a_file_outside_the_workspace_is_labelled_by_its_plain_path() {
    let folder = Folder::with(&[("root/a", ""), ("outside.txt", "")]);
    let mut client = Client::start(json!({"rootUri": folder.uri("root")}));
    client.open(&folder.uri("outside.txt"), "");
    let real = folder.path("outside.txt").canonicalize().unwrap();
    let expected = real.to_str().unwrap().strip_prefix(r"\\?\").unwrap().replace('\\', "/");
    assert_eq!(client.result("nearmiss/paths", json!({"query": "outside"}))["paths"][0]["label"], expected);
}

#[test]
fn a_locked_file_is_reported_until_it_is_released() {
    let folder = Folder::with(&[("locked", "needle")]);
    let lock = File::options().read(true).share_mode(0).open(folder.path("locked")).unwrap();
    let mut client = folder.serve();
    client.wait_until_ready();
    assert_eq!(client.search("needle")["skipped"][0]["uri"], folder.uri("locked"));
    drop(lock);
    assert_eq!(client.found("needle"), ["locked:0:0"]);
}

#[test]
fn a_log_is_followed_while_its_writer_holds_it_open() {
    let folder = Folder::with(&[]);
    let mut client = folder.serve();
    client.wait_until_ready();
    let mut log = File::create(folder.path("log")).unwrap();
    for lines in 1..4 {
        log.write_all(b"needle\n").unwrap();
        assert_follows(|| client.found("needle").len(), lines);
    }
}
