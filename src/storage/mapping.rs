//! Read-only memory mapping. This is the only `unsafe` outside the SIMD layer.
//!
//! Another program can change a mapped file, and then the bytes change under a shared reference, which Rust does not
//! allow and no program can prevent. To limit the harm, text is copied out before it is verified and used, and numbers
//! are used with bounds checks. The names of symbols are the exception: they are borrowed as `str` for the length of a
//! query, from private files that we never write twice, and the result is dropped if the file has been touched.
//!
//! On Unix, reading a page that the file no longer has raises SIGBUS. That follows a truncation, a disk error, or a
//! deletion by another NFS client. A handler replaces the whole mapping with zeros, and marks it.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Deref;

use memmap2::Mmap;

#[derive(Debug)]
pub(crate) struct Mapping {
    // It is dropped first, so that the handler never acts on addresses that have been reused.
    #[cfg(unix)]
    registration: faults::Registration,
    map: Mmap,
}

impl Mapping {
    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: see the module's comment.
        let map = unsafe { Mmap::map(file)? };
        Ok(Self {
            #[cfg(unix)]
            registration: faults::Registration::new(&map),
            map,
        })
    }

    /// Whether some page could not be read. All then read as zeros.
    #[cfg(unix)]
    pub fn has_faulted(&self) -> bool {
        self.registration.has_faulted()
    }

    /// Windows does not let a mapped file shrink.
    #[cfg(not(unix))]
    pub fn has_faulted(&self) -> bool {
        false
    }
}

impl Deref for Mapping {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.map
    }
}

#[cfg(unix)]
mod faults {
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

    use parking_lot::Mutex;

    /// The addresses of one mapping. Slots form a list that only grows, so the handler can read it without a lock.
    #[derive(Debug)]
    struct Slot {
        start: AtomicUsize,
        /// 0 while the slot is free.
        end: AtomicUsize,
        has_faulted: AtomicBool,
        next: OnceLock<&'static Slot>,
    }

    impl Slot {
        const fn new() -> Self {
            let (start, end) = (AtomicUsize::new(0), AtomicUsize::new(0));
            Self { start, end, has_faulted: AtomicBool::new(false), next: OnceLock::new() }
        }
    }

    struct Slots {
        last: &'static Slot,
        free: Vec<&'static Slot>,
    }

    static HEAD: Slot = Slot::new();
    static SLOTS: Mutex<Slots> = Mutex::new(Slots { last: &HEAD, free: Vec::new() });
    /// The action that the handler replaced.
    static PREVIOUS: OnceLock<libc::sigaction> = OnceLock::new();

    #[derive(Debug)]
    pub(super) struct Registration(&'static Slot);

    impl Registration {
        pub fn new(bytes: &[u8]) -> Self {
            PREVIOUS.get_or_init(install);
            let mut slots = SLOTS.lock();
            let slot = slots.free.pop().unwrap_or_else(|| {
                let last = slots.last;
                slots.last = last.next.get_or_init(|| Box::leak(Box::new(Slot::new())));
                slots.last
            });
            slot.has_faulted.store(false, SeqCst);
            slot.start.store(bytes.as_ptr_range().start.addr(), SeqCst);
            slot.end.store(bytes.as_ptr_range().end.addr(), SeqCst);
            Self(slot)
        }

        pub fn has_faulted(&self) -> bool {
            self.0.has_faulted.load(SeqCst)
        }
    }

    impl Drop for Registration {
        fn drop(&mut self) {
            self.0.end.store(0, SeqCst);
            SLOTS.lock().free.push(self.0);
        }
    }

    fn install() -> libc::sigaction {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
        unsafe {
            let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = handle as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut previous);
            previous
        }
    }

    /// It takes no lock and allocates nothing. When it returns, the instruction that faulted runs again.
    extern "C" fn handle(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: with SA_SIGINFO the kernel passes a valid pointer.
        let address = unsafe { (*info).si_addr() };
        let holds_address = |slot: &Slot| {
            // Reading `end` on both sides of `start` detects a slot that is being reused.
            let (end, start) = (slot.end.load(SeqCst), slot.start.load(SeqCst));
            (start..end).contains(&address.addr()) && slot.end.load(SeqCst) == end
        };
        let mut slots = std::iter::successors(Some(&HEAD), |slot| slot.next.get().copied());
        if let Some(slot) = slots.find(|slot| holds_address(slot)) {
            slot.has_faulted.store(true, SeqCst);
            // Replacing single pages would split it into more mappings than a process may have.
            let (start, flags) = (address.with_addr(slot.start.load(SeqCst)), libc::MAP_PRIVATE | libc::MAP_ANON);
            let size = slot.end.load(SeqCst) - start.addr();
            // SAFETY: the range is a live mapping of ours, since the faulting thread is borrowing it.
            if unsafe { libc::mmap(start, size, libc::PROT_READ, flags | libc::MAP_FIXED, -1, 0) } != libc::MAP_FAILED {
                return;
            }
        }
        if let Some(previous) = PREVIOUS.get() {
            // SAFETY: it restores an action that the system returned.
            unsafe { libc::sigaction(signal, previous, std::ptr::null_mut()) };
        }
    }
}

#[cfg(all(test, unix, feature = "lsp"))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_that_shrinks_reads_as_zeros() {
        let [mut shrinking, mut other] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        [&mut shrinking, &mut other].into_iter().for_each(|file| file.write_all(&[7; 1 << 20]).unwrap());
        let mappings = [&shrinking, &other].map(|file| Mapping::new(file).unwrap());
        shrinking.set_len(1 << 18).unwrap();
        let read = |at: usize| mappings.each_ref().map(|mapping| *std::hint::black_box(&mapping[at]));
        assert_eq!([0, 1 << 19, 1].map(read), [[7, 7], [0, 7], [0, 7]]);
        assert_eq!(mappings.each_ref().map(Mapping::has_faulted), [true, false]);
    }
}
