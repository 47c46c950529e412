//! Starts workers when they are needed, reuses them, and stops those that stay idle.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::failure::Failure;
use super::process::{Control, Worker};
use crate::parallel;
use crate::symbols::extract::{Extraction, Language, Tag, extract};

/// A new worker must compile its queries again, so an idle one is kept long enough to span the keystrokes of a
/// search.
const IDLE_TIMEOUT: Duration = Duration::from_secs(10);
/// After a worker has failed to start, requests fail for this long without another attempt.
const SPAWN_BACKOFF: Duration = Duration::from_secs(1);

/// A pool with at most one worker for each thread that uses it concurrently. Dropping it stops the workers.
#[derive(Default)]
pub(crate) struct Pool(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// Each with the time of its last use, the latest last.
    idle: Vec<(Worker, Instant)>,
    has_reaper: bool,
    spawn_failure: Option<(Failure, Instant)>,
}

impl Pool {
    /// How many threads keep so many cores busy. A core is idle while a text or a reply is passed between a thread
    /// and its worker, and one more thread fills those gaps.
    pub fn threads_for(cores: usize) -> usize {
        cores + usize::from(cores > 1)
    }

    /// The definitions in a text. `control` is polled every few milliseconds while a worker parses.
    pub fn extract(
        &self,
        language: &'static Language,
        text: &str,
        control: &dyn Fn() -> Control,
    ) -> Extraction<Failure> {
        extract(language, text, &|language, piece| self.tags(language, piece, control))
    }

    fn tags(
        &self,
        language: &'static Language,
        text: &str,
        control: &dyn Fn() -> Control,
    ) -> Result<Vec<Tag>, Failure> {
        if let Some(worker) = self.take_idle(language) {
            match self.run(worker, language, text, control) {
                // An earlier text may have corrupted the worker, or it was killed while idle. Only a new
                // worker's failure shows that this text is the cause.
                Err(Failure::Crash(_) | Failure::InvalidReply | Failure::Unresponsive) => {}
                outcome => return outcome,
            }
        }
        if let Some((failure, _)) = self.0.lock().spawn_failure.as_ref().filter(|it| it.1.elapsed() < SPAWN_BACKOFF) {
            return Err(failure.clone());
        }
        let worker = Worker::spawn().map_err(|error| Failure::Spawn(error.to_string()));
        let outcome = worker.and_then(|worker| self.run(worker, language, text, control));
        if let Err(failure @ Failure::Spawn(_)) = &outcome {
            log::warn!("{failure}");
            self.0.lock().spawn_failure = Some((failure.clone(), Instant::now()));
        }
        outcome
    }

    fn run(
        &self,
        mut worker: Worker,
        language: &'static Language,
        text: &str,
        control: &dyn Fn() -> Control,
    ) -> Result<Vec<Tag>, Failure> {
        let outcome = worker.tags(language, text, control);
        match &outcome {
            Ok(_) => self.put_idle(worker),
            Err(failure @ (Failure::Cancelled | Failure::Spawn(_))) => {
                log::debug!("worker {} stopped: {failure}", worker.id());
            }
            Err(failure) => {
                log::warn!("worker {} ended on {} bytes of {}: {failure}", worker.id(), text.len(), language.id());
            }
        }
        outcome
    }

    fn take_idle(&self, language: &Language) -> Option<Worker> {
        let idle = &mut self.0.lock().idle;
        let best = idle.iter().rposition(|(worker, _)| worker.has_parsed(language)).or(idle.len().checked_sub(1))?;
        Some(idle.remove(best).0)
    }

    fn put_idle(&self, worker: Worker) {
        let mut state = self.0.lock();
        state.idle.push((worker, Instant::now()));
        if !state.has_reaper {
            let pool = Arc::downgrade(&self.0);
            state.has_reaper = parallel::spawn(move || reap(&pool)).is_ok();
        }
    }
}

/// Stops each idle worker at its timeout, and returns when none is left.
fn reap(pool: &Weak<Mutex<State>>) {
    while let Some(pool) = pool.upgrade() {
        let mut state = pool.lock();
        let count = state.idle.partition_point(|(_, used)| used.elapsed() >= IDLE_TIMEOUT);
        let expired = Vec::from_iter(state.idle.drain(..count));
        let next = state.idle.first().map(|(_, used)| IDLE_TIMEOUT.saturating_sub(used.elapsed()));
        state.has_reaper = next.is_some();
        drop(state);
        drop(pool);
        expired.into_iter().for_each(|(worker, _)| log::debug!("worker {} stopped: it was idle", worker.id()));
        let Some(next) = next else { return };
        thread::sleep(next);
    }
}
