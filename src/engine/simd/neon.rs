//! [`Simd`] for AArch64, where NEON is part of the baseline: two lanes.

use std::arch::aarch64::*;

use super::shared::{bitwise_operators, lane_of, transpose_bits};
use super::table::{COMPRESS_SHUFFLES, ClassTable};
use super::traits::{LANE, MAX_LANES, Simd, Vector};

#[derive(Clone, Copy, Debug)]
pub(super) struct Neon;

#[derive(Clone, Copy)]
pub(super) struct Quad(uint64x2_t);

bitwise_operators!(Quad: BitAnd bitand vandq_u64, BitOr bitor vorrq_u64, BitXor bitxor veorq_u64);

impl Vector for Quad {
    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        // SAFETY: every AArch64 CPU has NEON.
        Self(unsafe { vshlq_u64(self.0, vdupq_n_s64(bits.into())) })
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: as above.
        Self(unsafe { vshlq_u64(self.0, vdupq_n_s64(-i64::from(bits))) })
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        // SAFETY: as above.
        Self(unsafe { vaddq_u64(self.0, other.0) })
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // SAFETY: as above.
        unsafe { vmaxvq_u32(vreinterpretq_u32_u64(self.0)) == 0 }
    }

    #[inline(always)]
    fn lanes(self) -> [u64; MAX_LANES] {
        // SAFETY: as above.
        unsafe { [vgetq_lane_u64::<0>(self.0), vgetq_lane_u64::<1>(self.0), 0, 0, 0, 0, 0, 0] }
    }
}

impl Simd for Neon {
    type Vector = Quad;
    const LANES: usize = 2;

    #[inline(always)]
    fn splat(self, lane: u64) -> Quad {
        // SAFETY: every AArch64 CPU has NEON.
        Quad(unsafe { vdupq_n_u64(lane) })
    }

    #[inline(always)]
    fn words(self, words: &[u64; MAX_LANES]) -> Quad {
        // SAFETY: every AArch64 CPU has NEON, and the array is longer than a vector.
        Quad(unsafe { vld1q_u64(words.as_ptr()) })
    }

    /// Row `r` has each lane's bytes r, r + 8, r + 16 and so on.
    #[inline(always)]
    fn load(self, text: &[u8], starts: &[usize; MAX_LANES]) -> [Quad; 8] {
        let mut rows = [self.splat(0); 8];
        // SAFETY: as above, and each load reads exactly one lane's array.
        unsafe {
            let (a, b) = (vld4q_u8(lane_of(text, starts[0]).as_ptr()), vld4q_u8(lane_of(text, starts[1]).as_ptr()));
            for (row, (a, b)) in [(a.0, b.0), (a.1, b.1), (a.2, b.2), (a.3, b.3)].into_iter().enumerate() {
                rows[row].0 = vreinterpretq_u64_u8(vuzp1q_u8(a, b));
                rows[row + 4].0 = vreinterpretq_u64_u8(vuzp2q_u8(a, b));
            }
        }
        rows
    }

    #[inline(always)]
    fn classify(self, codes: &[Quad; 8], table: &ClassTable, non_ascii: bool) -> [Quad; 8] {
        let mut rows = *codes;
        // SAFETY: as above, and each load reads exactly one lane's array.
        unsafe {
            let low = vld1q_u8_x4(lane_of(&table.by_code, 0).as_ptr());
            let high = vld1q_u8_x4(lane_of(&table.by_code, LANE).as_ptr());
            let beyond = vld1q_u8_x4(lane_of(&table.by_code, 2 * LANE).as_ptr());
            for row in &mut rows {
                let codes = vreinterpretq_u8_u64(row.0);
                let mut classes = vqtbx4q_u8(vqtbl4q_u8(low, codes), high, vsubq_u8(codes, vdupq_n_u8(0x40)));
                if non_ascii {
                    classes = vqtbx4q_u8(classes, beyond, vsubq_u8(codes, vdupq_n_u8(0x80)));
                }
                row.0 = vreinterpretq_u64_u8(classes);
            }
        }
        transpose_bits(self, rows)
    }

    #[inline(always)]
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize {
        let mut count = 0;
        for from in (0..LANE).step_by(8) {
            // SAFETY: as above. The loads end at byte 65 of `block`. `count` is at most `from`, so each
            // store ends inside `out`.
            unsafe {
                let next = vld1_s8(block.as_ptr().add(from + 1).cast());
                let last =
                    vaddv_u8(vand_u8(vcgt_s8(next, vdup_n_s8(0xbf_u8 as i8)), vcreate_u8(0x8040_2010_0804_0201)));
                let packed =
                    vtbl1_u8(vld1_u8(block.as_ptr().add(from)), vcreate_u8(COMPRESS_SHUFFLES[usize::from(last)]));
                vst1_u8(out.as_mut_ptr().add(count), packed);
                count += last.count_ones() as usize;
            }
        }
        count
    }
}
