//! When a part of the cache may be written again. Files that change all the time must not wear the disk.

use std::time::{Duration, Instant};

/// The writes that need no pause before them: the first, and one more for a checkout.
const PROMPT_WRITES: u32 = 2;
/// The pause before the next write. It grows fourfold with each.
const FIRST_PAUSE: Duration = Duration::from_millis(if cfg!(test) { 10 } else { 30_000 });
const MAX_PAUSE: Duration = Duration::from_millis(if cfg!(test) { 200 } else { 3_600_000 });

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WriteSchedule {
    /// When a write that has been requested may start.
    pub due: Option<Instant>,
    writes: u32,
    last: Option<Instant>,
}

impl WriteSchedule {
    /// For what an earlier process has written.
    pub fn restored() -> Self {
        Self { writes: 1, ..Self::default() }
    }

    pub fn request(&mut self, not_before: Instant) {
        let allowed = self.last.map_or(not_before, |last| not_before.max(last + self.pause()));
        self.due.get_or_insert(allowed);
    }

    pub fn is_due(&self, now: Instant) -> bool {
        self.due.is_some_and(|due| due <= now)
    }

    /// Whether a write has been requested that is not held back by earlier ones.
    pub fn is_prompt(&self) -> bool {
        self.due.is_some() && self.writes < PROMPT_WRITES
    }

    pub fn note_write(&mut self, now: Instant) {
        let was_quiet = self.last.is_some_and(|last| now > last + 2 * MAX_PAUSE);
        *self = Self { due: None, writes: if was_quiet { 1 } else { self.writes.saturating_add(1) }, last: Some(now) };
    }

    fn pause(&self) -> Duration {
        let paused_writes = self.writes.checked_sub(PROMPT_WRITES);
        paused_writes.map_or(Duration::ZERO, |count| (FIRST_PAUSE * 4u32.pow(count.min(8))).min(MAX_PAUSE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_changes_are_written_ever_more_rarely_until_they_stop() {
        let (mut schedule, mut now) = (WriteSchedule::default(), Instant::now());
        let mut pause_after = |quiet: Duration| {
            now += quiet;
            schedule.request(now);
            let pause = schedule.due.unwrap() - now;
            now += pause;
            schedule.note_write(now);
            pause.as_millis()
        };
        assert_eq!([(); 7].map(|()| pause_after(Duration::ZERO)), [0, 0, 10, 40, 160, 200, 200]);
        assert_eq!([3 * MAX_PAUSE, Duration::ZERO, Duration::ZERO].map(pause_after), [0, 0, 10]);
    }
}
