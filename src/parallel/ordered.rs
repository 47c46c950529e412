//! A parallel map whose results arrive in order, with bounded look-ahead.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::affinity::Affinity;
use super::threads::with_helpers;

/// The limits on the threads and the look-ahead of [`in_order`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Threads in addition to the caller's.
    pub helpers: usize,
    /// How many results may wait for the receiver, in addition to two for each helper.
    pub look_ahead: u64,
}

impl Limits {
    /// For small results. With less look-ahead, a short stall of one thread puts the others to sleep.
    pub fn new(helpers: usize) -> Self {
        Self { helpers, look_ahead: 32 }
    }
}

/// Does `jobs` with `own` on this thread, and on helper threads, each with a worker from
/// `new_worker`. `receive` runs on this thread, until it breaks.
pub(crate) fn in_order<T: Send, W: FnMut(u64) -> T>(
    jobs: Range<u64>,
    Limits { helpers, look_ahead }: Limits,
    mut own: impl FnMut(u64) -> T,
    new_worker: impl Fn() -> W + Sync,
    mut receive: impl FnMut(T) -> ControlFlow<()>,
) {
    let helpers = (helpers as u64).min(jobs.end.saturating_sub(jobs.start));
    if helpers == 0 {
        let _ = jobs.map(own).try_for_each(receive);
        return;
    }
    let state = State { untaken: jobs.clone(), awaited: jobs.start, done: BTreeMap::new(), is_stopped: false };
    let queue = Queue { state: Mutex::new(state), changed: Condvar::new(), lead: look_ahead + 2 * helpers };
    let affinity = Affinity::default();
    affinity.move_to_free_core();
    let help = || {
        affinity.move_to_free_core();
        queue.help(new_worker());
    };
    with_helpers(helpers as usize, &help, || {
        // A helper has to run before it can move to another core.
        thread::yield_now();
        let _stop = Stop(&queue);
        let _ = jobs.map_while(|job| queue.result_of(job, &mut own)).try_for_each(&mut receive);
    });
}

struct Queue<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
    lead: u64,
}

struct State<T> {
    untaken: Range<u64>,
    awaited: u64,
    done: BTreeMap<u64, T>,
    is_stopped: bool,
}

impl<T> Queue<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does one job if one may be started, or else waits for a change.
    fn work_or_wait<'a>(
        &'a self,
        mut state: MutexGuard<'a, State<T>>,
        work: &mut impl FnMut(u64) -> T,
    ) -> MutexGuard<'a, State<T>> {
        let may_start = state.untaken.start < state.awaited + self.lead;
        let Some(job) = may_start.then(|| state.untaken.next()).flatten() else {
            return self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        };
        drop(state);
        let result = work(job);
        let mut state = self.lock();
        state.done.insert(job, result);
        if job == state.awaited {
            self.changed.notify_all();
        }
        state
    }

    fn help(&self, mut work: impl FnMut(u64) -> T) {
        let stop_on_panic = Stop(self);
        let mut state = self.lock();
        while !state.is_stopped && !state.untaken.is_empty() {
            state = self.work_or_wait(state, &mut work);
        }
        std::mem::forget(stop_on_panic);
    }

    /// `None` if a helper has panicked.
    fn result_of(&self, job: u64, work: &mut impl FnMut(u64) -> T) -> Option<T> {
        let mut state = self.lock();
        if state.untaken.start >= state.awaited + self.lead {
            self.changed.notify_all();
        }
        state.awaited = job;
        while !state.is_stopped && !state.done.contains_key(&job) {
            state = self.work_or_wait(state, work);
        }
        state.done.remove(&job)
    }
}

/// Wakes and stops all waiting threads when it is dropped.
struct Stop<'a, T>(&'a Queue<T>);

impl<T> Drop for Stop<'_, T> {
    fn drop(&mut self) {
        self.0.lock().is_stopped = true;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;

    #[test]
    fn results_come_in_order_however_long_each_takes() {
        let work = |job| {
            (0..job % 7).for_each(|_| thread::yield_now());
            job
        };
        let mut seen = Vec::new();
        in_order(
            3..500,
            Limits::new(3),
            work,
            || work,
            |job| {
                seen.push(job);
                ControlFlow::Continue(())
            },
        );
        assert_eq!(seen, Vec::from_iter(3..500));
    }

    #[test]
    fn workers_keep_close_to_the_receiver_and_stop_with_it() {
        let started = AtomicU64::new(0);
        let work = |_| started.fetch_add(1, Ordering::Relaxed);
        in_order(
            0..u64::MAX,
            Limits::new(1),
            work,
            || work,
            |_| {
                thread::sleep(std::time::Duration::from_millis(20));
                ControlFlow::Break(())
            },
        );
        assert!(started.into_inner() <= Limits::new(1).look_ahead + 2);
    }

    #[test]
    #[should_panic = "a scoped thread panicked"]
    fn a_panic_in_a_helper_is_passed_on() {
        in_order(0..u64::MAX, Limits::new(1), |job| job, || |_| panic!("a failed job"), |_| ControlFlow::Continue(()));
    }
}
