//! A safe abstraction over SIMD instruction sets, for the prefilters. Beside the mapping of files, it has the only
//! `unsafe` code in the crate.
//!
//! A value of a [`Simd`] type proves that the CPU supports its instructions: the only way to get one is
//! from [`Isa::run`], after feature detection. Vectors come only from such a value, so their operators
//! are safe.
//!
//! Code that uses vectors must be `#[inline(always)]` and free of closures. Only then is it compiled
//! inside the `#[target_feature]` function that calls it, where the intrinsics are inlined.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
mod shared;
mod table;
#[cfg(test)]
mod tests;
mod traits;

pub(crate) use lanes::LaneStarts;
pub(crate) use table::{ClassTable, Codes, DroppedBytes};
pub(crate) use traits::{COLUMNS, LANE, MAX_LANES, Simd, Vector, WithSimd};

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(neon::Neon),
    Portable,
}

impl Isa {
    /// The instruction sets that this CPU supports, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Kind::Avx2),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Some(Kind::Neon(neon::Neon)),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(Kind::Portable))
    }

    pub fn name(self) -> &'static str {
        self.name_and_lanes().0
    }

    pub fn lanes(self) -> usize {
        self.name_and_lanes().1
    }

    fn name_and_lanes(self) -> (&'static str, usize) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(_) => ("avx512", avx512::Avx512::LANES),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(_) => ("avx2", avx2::Avx2::LANES),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Kind::Neon(_) => ("neon", neon::Neon::LANES),
            Kind::Portable => ("portable", portable::Portable::LANES),
        }
    }

    pub fn run<Op: WithSimd>(self, op: Op) -> Op::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(simd) => simd.run(op),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(simd) => simd.run(op),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Kind::Neon(simd) => op.run(simd),
            Kind::Portable => op.run(portable::Portable),
        }
    }
}

/// Asks the CPU to start loading these bytes into its cache.
#[inline]
pub(crate) fn prefetch(bytes: &[u8]) {
    for line in bytes.chunks(64) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 CPU has SSE, and a prefetch cannot fault.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(line.as_ptr().cast());
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the instruction is in the base set, changes no state and cannot fault.
        unsafe {
            std::arch::asm!("prfm pldl2keep, [{}]", in(reg) line.as_ptr(), options(nostack, readonly, preserves_flags));
        }
        let _ = line;
    }
}
