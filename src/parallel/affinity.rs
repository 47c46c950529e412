//! Spreads the threads of a short job over different cores.
//!
//! Linux, especially in a virtual machine, often leaves a new thread on its parent's core until the next timer
//! tick, which can take as long as a whole search of 40 MB.

#[cfg(target_os = "linux")]
pub(super) use linux::Affinity;
#[cfg(not(target_os = "linux"))]
pub(super) use others::Affinity;

#[cfg(target_os = "linux")]
mod linux {
    use std::sync::{Mutex, PoisonError};

    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// The cores that a job's threads have started on.
    #[derive(Default)]
    pub(crate) struct Affinity(Mutex<Vec<usize>>);

    impl Affinity {
        /// Moves this thread to a free core if its own is taken. It is not pinned there.
        pub fn move_to_free_core(&self) {
            let Ok(allowed) = sched_getaffinity(None) else { return };
            let current = sched_getcpu();
            let mut taken = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let mut cores = (current..CpuSet::MAX_CPU).chain(0..current.min(CpuSet::MAX_CPU));
            let Some(core) = cores.find(|core| allowed.is_set(*core) && !taken.contains(core)) else { return };
            taken.push(core);
            drop(taken);
            if core != current {
                let mut only = CpuSet::new();
                only.set(core);
                let _ = sched_setaffinity(None, &only).and_then(|()| sched_setaffinity(None, &allowed));
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod others {
    #[derive(Default)]
    pub(crate) struct Affinity(());

    impl Affinity {
        pub fn move_to_free_core(&self) {}
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn a_thread_may_still_run_wherever_it_could_before() {
        let allowed = || rustix::thread::sched_getaffinity(None).unwrap();
        let (affinity, before) = (super::Affinity::default(), allowed());
        for _ in 0..3 {
            affinity.move_to_free_core();
            assert!(allowed() == before);
        }
    }
}
