//! Pipes that are slow, endless or closed.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{Folder, Run};

/// Only a bug makes a test wait this long.
const TIMEOUT: Duration = Duration::from_secs(300);

fn spawn(folder: &Folder, args: &str) -> Child {
    folder.command(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn with_timeout<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(work()));
    receiver.recv_timeout(TIMEOUT).expect("it should neither hang nor fail")
}

#[test]
fn a_hit_is_printed_before_more_input_comes() {
    with_timeout(|| {
        let folder = Folder::with(&[]);
        let mut child = spawn(&folder, "-n hit");
        let (mut stdin, mut lines) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        for (sent, printed) in [("hit\nhalf a h", "1:hit"), ("it\r\n", "2:half a hit"), ("no\nhit\n", "4:hit")] {
            stdin.write_all(sent.as_bytes()).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), printed);
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    });
}

#[test]
fn it_ends_once_it_has_enough_though_the_pipe_stays_open() {
    for (args, printed) in [("-q", ""), ("-l", "<stdin>\n"), ("-m1", "hit\n"), ("-m1 -A1", "hit\nnext\n")] {
        let folder = Folder::with(&[]);
        let mut child = spawn(&folder, &format!("{args} hit"));
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"hit\nnext\n").unwrap();
        assert_eq!(Run::from(with_timeout(|| child.wait_with_output().unwrap())).found(), printed);
    }
}

#[test]
fn a_closed_output_ends_an_endless_search_quietly() {
    let folder = Folder::with(&[]);
    let mut child = spawn(&folder, "hit");
    let mut stdin = child.stdin.take().unwrap();
    drop(child.stdout.take());
    thread::spawn(move || while stdin.write_all(b"hit\n").is_ok() {});
    assert_eq!(Run::from(with_timeout(|| child.wait_with_output().unwrap())).found(), "");
}

#[test]
fn input_redirected_from_a_file() {
    let folder = Folder::with(&[("text", "a hit\n"), ("other", "hit\n")]);
    let text = std::fs::File::open(folder.path("text")).unwrap();
    assert_eq!(Run::from(folder.command("hit").stdin(text).output().unwrap()).found(), "a hit\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("text", "hit\n")]);
    let full = std::fs::File::create("/dev/full").unwrap();
    Run::from(folder.command("hit").stdout(full).output().unwrap()).fails_with("cannot write the output");
}
