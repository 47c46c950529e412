//! The main function of a worker process.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{self, ExitCode};
use std::sync::mpsc::{self, Receiver};

use parking_lot::Mutex;

use super::limits;
use super::protocol::{self, Request};
use crate::parallel;
use crate::symbols::extract::Language;

/// The main thread holds it to pause the parser.
static PAUSE: Mutex<()> = Mutex::new(());

/// Answers requests until standard input closes, which it does however the parent ends. Another
/// thread parses, so that this one sees the end even while a grammar is stuck.
pub(crate) fn serve() -> ExitCode {
    limits::restrict_this_process();
    // Otherwise the process is listed as "exe", after the path that it was started from.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::set_name(c"nearmiss-worker");

    let (sender, jobs) = mpsc::channel();
    let parser = parallel::spawn(move || {
        // The parent would otherwise wait for a reply that never comes.
        if !matches!(catch_unwind(AssertUnwindSafe(|| parse_all(jobs))), Ok(Ok(()))) {
            process::exit(1);
        }
    });
    if parser.is_err() {
        return ExitCode::FAILURE;
    }
    let (mut input, mut pause) = (io::stdin().lock(), None);
    while let Ok(request) = Request::read(&mut input) {
        match request {
            Request::Parse(language, text) => drop(sender.send((language, text))),
            Request::Pause => drop(pause.get_or_insert_with(|| PAUSE.lock())),
            Request::Resume => pause = None,
        }
    }
    ExitCode::SUCCESS
}

fn parse_all(jobs: Receiver<(&'static Language, String)>) -> io::Result<()> {
    let mut output = io::stdout().lock();
    let mut send = |bytes: &[u8]| output.write_all(bytes).and_then(|()| output.flush());
    send(protocol::greeting().as_bytes())?;
    for (language, text) in jobs {
        send(&protocol::encode_reply(&language.tags(&text, &|| drop(PAUSE.lock()))))?;
    }
    Ok(())
}
