//! The parent's end of a worker's standard input and output. No call blocks for long, even if the worker is stuck.
//!
//! Unix sockets have timeouts. Other systems need a thread for each pipe, whose context switches make the
//! extraction of small files about a tenth slower.

#[cfg(not(unix))]
pub(super) use self::pipes::Channel;
#[cfg(unix)]
pub(super) use self::sockets::Channel;

/// The most bytes that one call receives.
const READ_BYTES: usize = 64 << 10;

#[cfg(unix)]
mod sockets {
    use std::collections::VecDeque;
    use std::io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
    use std::io::{self, Read, Write};
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;
    use std::process::{Child, Command};
    use std::time::Duration;

    pub(in crate::symbols::worker) struct Channel {
        input: UnixStream,
        output: UnixStream,
        unsent: VecDeque<u8>,
        buffer: Box<[u8]>,
    }

    impl Channel {
        /// Starts the command. `timeout` limits each wait for the process.
        pub fn spawn(mut command: Command, timeout: Duration) -> io::Result<(Child, Self)> {
            // macOS marks a socket close-on-exec only after making it. A worker that started in between would hold
            // another's socket open, and so hide the end of that worker or of this process.
            static SPAWNING: parking_lot::Mutex<()> = parking_lot::Mutex::new(());
            let _alone = cfg!(target_vendor = "apple").then(|| SPAWNING.lock());
            let ((input, stdin), (output, stdout)) = (UnixStream::pair()?, UnixStream::pair()?);
            input.set_write_timeout(Some(timeout))?;
            output.set_read_timeout(Some(timeout))?;
            let child = command.stdin(OwnedFd::from(stdin)).stdout(OwnedFd::from(stdout)).spawn()?;
            Ok((child, Self { input, output, unsent: VecDeque::new(), buffer: vec![0; super::READ_BYTES].into() }))
        }

        /// Queues the bytes for the next calls of [`exchange`](Self::exchange).
        pub fn send(&mut self, bytes: Vec<u8>) {
            if self.unsent.is_empty() { self.unsent = bytes.into() } else { self.unsent.extend(bytes) }
        }

        /// Sends what is queued, and appends what arrives in time. It fails once the process has closed its output.
        pub fn exchange(&mut self, received: &mut Vec<u8>) -> io::Result<()> {
            let is_timeout = |error: &io::Error| matches!(error.kind(), WouldBlock | TimedOut | Interrupted);
            while !self.unsent.is_empty() {
                match self.input.write(self.unsent.as_slices().0) {
                    Ok(written) => drop(self.unsent.drain(..written)),
                    Err(error) if is_timeout(&error) => break,
                    // What the process wrote before it ended can still be read.
                    Err(_) => self.unsent.clear(),
                }
            }
            match self.output.read(&mut self.buffer) {
                Ok(0) => return Err(UnexpectedEof.into()),
                Ok(read) => received.extend(&self.buffer[..read]),
                Err(error) if is_timeout(&error) => {}
                Err(error) => return Err(error),
            }
            Ok(())
        }
    }
}

#[cfg(any(test, not(unix)))]
mod pipes {
    use std::io::{self, Read, Write};
    use std::process::{Child, Command, Stdio};
    use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
    use std::time::Duration;

    use crate::parallel;

    pub(in crate::symbols::worker) struct Channel {
        input: Sender<Vec<u8>>,
        output: Receiver<Vec<u8>>,
        timeout: Duration,
    }

    impl Channel {
        pub fn spawn(mut command: Command, timeout: Duration) -> io::Result<(Child, Self)> {
            let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
            let (mut stdin, mut stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
            let ((input, to_write), (read, output)) = (mpsc::channel::<Vec<u8>>(), mpsc::sync_channel(1));
            parallel::spawn(move || to_write.iter().try_for_each(|bytes| stdin.write_all(&bytes)))?;
            parallel::spawn(move || {
                let mut buffer = vec![0; super::READ_BYTES];
                while let Ok(count @ 1..) = stdout.read(&mut buffer)
                    && read.send(buffer[..count].to_vec()).is_ok()
                {}
            })?;
            Ok((child, Self { input, output, timeout }))
        }

        pub fn send(&mut self, bytes: Vec<u8>) {
            let _ = self.input.send(bytes);
        }

        pub fn exchange(&mut self, received: &mut Vec<u8>) -> io::Result<()> {
            match self.output.recv_timeout(self.timeout) {
                Ok(bytes) => received.extend(bytes),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::UnexpectedEof.into()),
            }
            Ok(())
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;
    use std::time::Duration;

    /// More than a pipe or a socket holds, so the process must be read from while it is written to.
    macro_rules! assert_echoes {
        ($channel:ty) => {
            let (mut child, mut channel) = <$channel>::spawn(Command::new("cat"), Duration::from_millis(1)).unwrap();
            let (sent, mut received) = (Vec::from_iter((0..1 << 20).map(|at| (at % 251) as u8)), Vec::new());
            channel.exchange(&mut received).unwrap();
            sent.chunks(300_000).for_each(|part| channel.send(part.to_vec()));
            while received.len() < sent.len() {
                channel.exchange(&mut received).unwrap();
            }
            assert!(received == sent);
            child.kill().and_then(|()| child.wait()).unwrap();
            channel.send(sent);
            while channel.exchange(&mut received).is_ok() {}
        };
    }

    #[test]
    fn both_kinds_pass_every_byte_and_notice_the_end() {
        assert_echoes!(super::sockets::Channel);
        assert_echoes!(super::pipes::Channel);
    }
}
