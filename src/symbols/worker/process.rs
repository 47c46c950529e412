//! The parent's handle to one worker process: starts it, sends requests and waits for replies.

use std::io::{self, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::time::Duration;

use super::failure::Failure;
use super::limits::Monitor;
use super::protocol::{self, ARGUMENT, Request};
use crate::parallel;
use crate::symbols::extract::{Language, Tag};

/// How often the caller's [`Control`] is polled while waiting for a reply.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// Whether a running parse should continue, pause or stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Run,
    Pause,
    Cancel,
}

/// A worker process. Dropping it kills the process. It must not be reused after a failure.
pub(super) struct Worker {
    child: Child,
    /// Each pipe has a thread, since there is no portable way to read or write one with a timeout.
    requests: Sender<Vec<u8>>,
    replies: Receiver<Result<Vec<u8>, Failure>>,
    /// The numbers of the languages that it has parsed.
    languages: Vec<u8>,
}

impl Worker {
    pub fn spawn() -> io::Result<Self> {
        // A failed assertion prints its location, which belongs only in the log.
        let errors = if log::log_enabled!(log::Level::Debug) { Stdio::inherit() } else { Stdio::null() };
        let mut child =
            this_program()?.arg(ARGUMENT).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).spawn()?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((requests, to_write), (read, replies)) = (mpsc::channel::<Vec<u8>>(), mpsc::sync_channel(1));
        let worker = Self { child, requests, replies, languages: Vec::new() };
        parallel::spawn(move || to_write.iter().try_for_each(|bytes| input.write_all(&bytes)))?;
        parallel::spawn(move || read.send(Err(forward_replies(output, &read))))?;
        log::debug!("worker {} started", worker.id());
        Ok(worker)
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Whether it has compiled the language's queries.
    pub fn has_parsed(&self, language: &Language) -> bool {
        self.languages.contains(&language.number())
    }

    pub fn tags(
        &mut self,
        language: &'static Language,
        text: &str,
        control: &dyn Fn() -> Control,
    ) -> Result<Vec<Tag>, Failure> {
        if !self.has_parsed(language) {
            self.languages.push(language.number());
        }
        self.send(Request::Parse(language, text));
        match self.wait_for_reply(control) {
            Ok(reply) => protocol::decode_reply(&reply, text.len()).ok_or(Failure::InvalidReply),
            Err(Failure::Crash(_)) => {
                // It may only have closed its output. One that is already exiting keeps its status.
                let _ = self.child.kill();
                Err(Failure::Crash(self.child.wait().ok()))
            }
            Err(failure) => Err(failure),
        }
    }

    fn wait_for_reply(&self, control: &dyn Fn() -> Control) -> Result<Vec<u8>, Failure> {
        let (mut monitor, mut is_paused) = (Monitor::new(self.id()), false);
        let mut set_paused = |pause: bool| {
            if std::mem::replace(&mut is_paused, pause) != pause {
                self.send(if pause { Request::Pause } else { Request::Resume });
            }
        };
        loop {
            match self.replies.recv_timeout(POLL_INTERVAL) {
                Ok(reply) => {
                    set_paused(false);
                    return reply;
                }
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::Crash(None)),
                Err(RecvTimeoutError::Timeout) => {}
            }
            let action = control();
            if action == Control::Cancel {
                return Err(Failure::Cancelled);
            }
            set_paused(action == Control::Pause);
            monitor.check(action == Control::Pause)?;
        }
    }

    /// If the worker is dead, the reading thread reports it.
    fn send(&self, request: Request<&str>) {
        let _ = self.requests.send(request.encode());
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Forwards replies until there are no more, and returns the reason.
fn forward_replies(output: ChildStdout, replies: &SyncSender<Result<Vec<u8>, Failure>>) -> Failure {
    let mut output = BufReader::new(output);
    if let Err(failure) = read_greeting(&mut output) {
        return failure;
    }
    loop {
        match protocol::read_frame(&mut output).map(|frame| replies.send(Ok(frame))) {
            Ok(Ok(())) => {}
            Ok(Err(_)) => return Failure::Cancelled,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => return Failure::InvalidReply,
            Err(_) => return Failure::Crash(None),
        }
    }
}

/// Byte by byte, because another version's greeting may be shorter than ours.
fn read_greeting(output: &mut impl io::BufRead) -> Result<(), Failure> {
    let mut received = output.bytes();
    protocol::greeting().bytes().try_for_each(|expected| match received.next() {
        Some(Ok(byte)) if byte == expected => Ok(()),
        Some(Ok(_)) => Err(Failure::Spawn("the executable is now another version; restart nearmiss".into())),
        _ => Err(Failure::Spawn("it exited at once; if the executable was replaced, restart nearmiss".into())),
    })
}

/// The link leads to the running binary, even after an upgrade has replaced or deleted its file.
#[cfg(target_os = "linux")]
fn this_program() -> io::Result<Command> {
    use std::os::unix::process::CommandExt;
    let mut command = Command::new("/proc/self/exe");
    command.arg0("nearmiss");
    Ok(command)
}

#[cfg(not(target_os = "linux"))]
fn this_program() -> io::Result<Command> {
    #[cfg_attr(not(windows), allow(unused_mut))]
    let mut command = Command::new(std::env::current_exe()?);
    #[cfg(windows)]
    {
        // Under an editor there is no console to inherit, and each worker would open one.
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parse_can_be_paused_resumed_and_cancelled() {
        // Any process will do, as the test holds the other ends of both channels.
        let child = Command::new(std::env::current_exe().unwrap()).arg("--help").stdout(Stdio::null()).spawn().unwrap();
        let ((requests, sent), (_never_replies, replies)) = (mpsc::channel(), mpsc::sync_channel(1));
        let worker = Worker { child, requests, replies, languages: Vec::new() };
        let script = [Control::Run, Control::Pause, Control::Pause, Control::Run, Control::Cancel];
        let script = std::cell::RefCell::new(script.into_iter());
        let reply = worker.wait_for_reply(&|| script.borrow_mut().next().unwrap());
        assert!(matches!(reply, Err(Failure::Cancelled)));
        assert_eq!(
            Vec::from_iter(sent.try_iter()),
            [Request::Pause, Request::Resume].map(|it: Request<&str>| it.encode())
        );
    }

    #[test]
    fn only_the_greeting_of_this_version_is_accepted() {
        let outcome = |greeting: &str| read_greeting(&mut greeting.as_bytes()).map_err(|failure| failure.to_string());
        assert_eq!(outcome(&protocol::greeting()), Ok(()));
        assert!(outcome("nearmiss 99\n").unwrap_err().contains("another version"));
        assert!(outcome("").unwrap_err().contains("exited at once"));
    }
}
