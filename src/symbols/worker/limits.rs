//! The time and memory that a worker may use for one request.
//!
//! The parent measures them: a stuck or corrupt worker cannot be trusted to.

use std::time::{Duration, Instant};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use super::failure::Failure;

/// A request has at most 1 MiB of text, for which ordinary code needs a twentieth of this time.
const MAX_CPU_TIME: Duration = Duration::from_secs(10);
/// Ordinary code needs a twentieth of this much memory for the largest request.
const MAX_MEMORY: u64 = 1 << 30;
/// Most requests end sooner, and are never measured.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(100);
/// A worker that uses no CPU time for so many samples is deadlocked or stopped. Samples are counted,
/// not seconds, because the whole machine may have been suspended.
const MAX_IDLE_SAMPLES: u32 = 300;

/// Watches one request.
pub(super) struct Monitor {
    pid: Pid,
    system: Option<System>,
    sampled: Instant,
    usage: Usage,
}

impl Monitor {
    pub fn new(pid: u32) -> Self {
        Self { pid: Pid::from_u32(pid), system: None, sampled: Instant::now(), usage: Usage::default() }
    }

    /// To be called often. A paused worker is measured too, as a stuck grammar does not pause.
    pub fn check(&mut self, is_paused: bool) -> Result<(), Failure> {
        if self.sampled.elapsed() < SAMPLE_INTERVAL {
            return Ok(());
        }
        self.sampled = Instant::now();
        if is_paused {
            self.usage.idle_samples = 0;
        }
        // A process that cannot be measured seems idle, so it still has a time limit.
        let (cpu_time, memory) = self.sample().unwrap_or_default();
        self.usage.record(cpu_time, memory)
    }

    /// The process's CPU time and resident bytes.
    fn sample(&mut self) -> Option<(Duration, u64)> {
        self.system = self.system.take().or_else(|| System::new().ok());
        let system = self.system.as_mut()?;
        let refresh = ProcessRefreshKind::nothing().without_tasks().with_cpu().with_memory();
        let _ = system.refresh_processes_specifics(ProcessesToUpdate::Some(&[self.pid]), true, refresh);
        system.process(self.pid).map(|it| (Duration::from_millis(it.accumulated_cpu_time()), it.memory()))
    }
}

#[derive(Default)]
struct Usage {
    /// The process's CPU time at the first sample that had any, which includes its earlier requests.
    first: Duration,
    latest: Duration,
    idle_samples: u32,
}

impl Usage {
    fn record(&mut self, cpu_time: Duration, memory: u64) -> Result<(), Failure> {
        self.idle_samples = if cpu_time > self.latest { 0 } else { self.idle_samples + 1 };
        self.latest = self.latest.max(cpu_time);
        if self.first.is_zero() {
            self.first = self.latest;
        }
        if memory > MAX_MEMORY {
            Err(Failure::OutOfMemory)
        } else if self.latest - self.first > MAX_CPU_TIME {
            Err(Failure::Timeout)
        } else if self.idle_samples > MAX_IDLE_SAMPLES {
            Err(Failure::Unresponsive)
        } else {
            Ok(())
        }
    }
}

/// Turns core dumps off, and caps allocations that could grow too far between the parent's samples. Errors are
/// ignored, as the worker is usable without these limits.
pub(super) fn restrict_this_process() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        for (resource, most) in [(Resource::Core, 0), (Resource::Data, 2 * MAX_MEMORY)] {
            let limit = Some(getrlimit(resource).current.map_or(most, |current| current.min(most)));
            let _ = setrlimit(resource, Rlimit { current: limit, maximum: limit });
        }
    }
    // Linux ignores the core size limit when it pipes dumps to a crash reporter.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The number of the sample that ends a worker which has already run for an hour, and why.
    fn outcome(millis_per_sample: u64, bytes_per_sample: u64) -> Option<(u64, Failure)> {
        let mut usage = Usage::default();
        (0..10_000).find_map(|sample| {
            let cpu_time = Duration::from_millis(3_600_000 + sample * millis_per_sample);
            usage.record(cpu_time, sample * bytes_per_sample).err().map(|failure| (sample, failure))
        })
    }

    #[test]
    fn the_timeout_counts_only_the_cpu_time_of_this_request() {
        assert_eq!(outcome(100, 0), Some((101, Failure::Timeout)));
        assert_eq!(outcome(10, 0), Some((1001, Failure::Timeout)));
    }

    #[test]
    fn an_idle_or_growing_worker_is_stopped() {
        assert_eq!(outcome(0, 0), Some((301, Failure::Unresponsive)));
        assert_eq!(outcome(100, 100 << 20), Some((11, Failure::OutOfMemory)));
    }
}
