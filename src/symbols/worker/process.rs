//! The parent's handle to one worker process: starts it, sends requests and waits for replies.

use std::io;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::channel::Channel;
use super::failure::Failure;
use super::limits::Monitor;
use super::protocol::{self, ARGUMENT, Request};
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
    channel: Channel,
    /// What it has written that is not consumed yet.
    received: Vec<u8>,
    has_greeted: bool,
    /// The numbers of the languages that it has parsed.
    languages: Vec<u8>,
}

impl Worker {
    pub fn spawn() -> io::Result<Self> {
        // A failed assertion prints its location, which belongs only in the log.
        let errors = if log::log_enabled!(log::Level::Debug) { Stdio::inherit() } else { Stdio::null() };
        let mut command = this_program()?;
        command.arg(ARGUMENT).stderr(errors);
        let (child, channel) = Channel::spawn(command, POLL_INTERVAL)?;
        let worker = Self { child, channel, received: Vec::new(), has_greeted: false, languages: Vec::new() };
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
        self.channel.send(Request::Parse(language, text).encode());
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

    fn wait_for_reply(&mut self, control: &dyn Fn() -> Control) -> Result<Vec<u8>, Failure> {
        let (mut monitor, mut is_paused) = (Monitor::new(self.id()), false);
        let mut set_paused = |channel: &mut Channel, pause: bool| {
            if std::mem::replace(&mut is_paused, pause) != pause {
                channel.send(if pause { Request::Pause } else { Request::Resume }.encode());
            }
        };
        loop {
            if let Some(reply) = self.poll()? {
                set_paused(&mut self.channel, false);
                return Ok(reply);
            }
            let action = control();
            if action == Control::Cancel {
                return Err(Failure::Cancelled);
            }
            set_paused(&mut self.channel, action == Control::Pause);
            monitor.check(action == Control::Pause)?;
        }
    }

    /// The reply, once all of it has arrived.
    fn poll(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        let has_ended = self.channel.exchange(&mut self.received).is_err();
        self.has_greeted = self.has_greeted || take_greeting(&mut self.received, has_ended)?;
        match (self.has_greeted, has_ended) {
            (false, _) => Ok(None),
            (true, true) => Err(Failure::Crash(None)),
            (true, false) => protocol::take_reply(&mut self.received).map_err(|_| Failure::InvalidReply),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Removes the greeting if all of it has arrived. Another version's may be shorter than ours.
fn take_greeting(received: &mut Vec<u8>, has_ended: bool) -> Result<bool, Failure> {
    let greeting = protocol::greeting().into_bytes();
    if received.starts_with(&greeting) {
        received.drain(..greeting.len());
        Ok(true)
    } else if !greeting.starts_with(received) {
        Err(Failure::Spawn("the executable is now another version; restart nearmiss".into()))
    } else if has_ended {
        Err(Failure::Spawn("it exited at once; if the executable was replaced, restart nearmiss".into()))
    } else {
        Ok(false)
    }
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

    #[cfg(unix)]
    #[test]
    fn a_parse_can_be_paused_resumed_and_cancelled() {
        // It echoes the requests, which are too short to be a reply.
        let (child, channel) = Channel::spawn(Command::new("cat"), POLL_INTERVAL).unwrap();
        let mut worker = Worker { child, channel, received: Vec::new(), has_greeted: true, languages: Vec::new() };
        let script = [Control::Run, Control::Pause, Control::Pause, Control::Run, Control::Cancel];
        let script = std::cell::RefCell::new(script.into_iter());
        let reply = worker.wait_for_reply(&|| script.borrow_mut().next().unwrap());
        assert!(matches!(reply, Err(Failure::Cancelled)));
        while worker.received.len() < 2 {
            worker.poll().unwrap();
        }
        assert_eq!(worker.received, [Request::Pause, Request::Resume].map(|it: Request<&str>| it.encode()).concat());
    }

    #[test]
    fn only_the_greeting_of_this_version_is_accepted() {
        let outcome =
            |text: &str, has_ended| take_greeting(&mut text.into(), has_ended).map_err(|failure| failure.to_string());
        assert_eq!(outcome(&protocol::greeting(), false), Ok(true));
        assert_eq!(outcome("near", false), Ok(false));
        assert!(outcome("nearmiss 99\n", false).unwrap_err().contains("another version"));
        assert!(outcome("", true).unwrap_err().contains("exited at once"));
    }
}
