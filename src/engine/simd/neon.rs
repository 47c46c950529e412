//! [`Simd`] for AArch64, where NEON is part of the baseline: two lanes.

use std::arch::aarch64::*;

use super::lanes::Streams;
use super::shared::{bitwise_operators, lane_of, transpose_bytes};
use super::table::{COMPRESS_SHUFFLES, ClassTable, DroppedBytes};
use super::traits::{COLUMNS, LANE, LaneBytes, MAX_LANES, Simd, Vector};

#[derive(Clone, Copy, Debug)]
pub(super) struct Neon;

#[derive(Clone, Copy)]
pub(super) struct Quad(uint64x2_t);

bitwise_operators!(Quad: BitAnd bitand vandq_u64, BitOr bitor vorrq_u64, BitXor bitxor veorq_u64);

impl Quad {
    #[inline(always)]
    fn of_bytes(bytes: uint8x16_t) -> Self {
        // SAFETY: every AArch64 CPU has NEON.
        Self(unsafe { vreinterpretq_u64_u8(bytes) })
    }

    #[inline(always)]
    fn bytes(self) -> uint8x16_t {
        // SAFETY: as above.
        unsafe { vreinterpretq_u8_u64(self.0) }
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.bytes(), other.bytes());
        // SAFETY: as above.
        unsafe { [Self::of_bytes(vzip1q_u8(a, b)), Self::of_bytes(vzip2q_u8(a, b))] }
    }
}

/// Copies the bytes of `block` that are all ones in `kept` to the start of `out`, and counts them.
#[inline(always)]
fn copy_selected(block: &[u8; LANE], kept: [uint8x16_t; 4], out: &mut [u8; LANE]) -> usize {
    let mut count = 0;
    // SAFETY: every AArch64 CPU has NEON. The loads end with `block`. `count` is at most the bytes read so far, so
    // each store ends inside `out`.
    unsafe {
        let [a, b, c, d] = kept.map(|kept| vandq_u8(kept, Neon.splat(0x8040_2010_0804_0201).bytes()));
        let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
        let masks = vpaddq_u8(fours, fours);
        let [masks, counts] = [masks, vcntq_u8(masks)].map(|bytes| Quad::of_bytes(bytes).lanes()[0].to_le_bytes());
        for group in 0..8 {
            let places = vcreate_u8(COMPRESS_SHUFFLES[usize::from(masks[group])]);
            vst1_u8(out.as_mut_ptr().add(count), vtbl1_u8(vld1_u8(block.as_ptr().add(8 * group)), places));
            count += usize::from(counts[group]);
        }
    }
    count
}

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
    fn double_bytes(self) -> Self {
        // SAFETY: as above.
        Self::of_bytes(unsafe { vshlq_n_u8::<1>(self.bytes()) })
    }

    #[inline(always)]
    fn barrier(mut self) -> Self {
        // SAFETY: it has no instruction.
        unsafe { std::arch::asm!("/* {:v} */", inout(vreg) self.0, options(nomem, nostack, preserves_flags)) };
        self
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
    fn load(self, lanes: LaneBytes<'_>) -> [Quad; 8] {
        let mut rows = [self.splat(0); 8];
        // SAFETY: as above, and each load reads exactly one lane's array.
        unsafe {
            let (a, b) = (vld4q_u8(lanes[0].as_ptr()), vld4q_u8(lanes[1].as_ptr()));
            for (row, (a, b)) in [(a.0, b.0), (a.1, b.1), (a.2, b.2), (a.3, b.3)].into_iter().enumerate() {
                rows[row].0 = vreinterpretq_u64_u8(vuzp1q_u8(a, b));
                rows[row + 4].0 = vreinterpretq_u64_u8(vuzp2q_u8(a, b));
            }
        }
        rows
    }

    /// As [`transpose_bits`](super::shared::transpose_bits), with the instructions that select and insert bits.
    #[inline(always)]
    fn classify(self, codes: &[Quad; 8], table: &ClassTable, non_ascii: bool) -> [Quad; 8] {
        let mut rows = *codes;
        for row in &mut rows {
            *row = self.classify_bytes(*row, table, non_ascii);
        }
        macro_rules! exchange {
            ($distance:literal, $mask:literal, $($row:literal)+) => {$(
                let (low, high, mask) = (rows[$row].bytes(), rows[$row + $distance].bytes(), vdupq_n_u8($mask));
                rows[$row] = Quad::of_bytes(vbslq_u8(mask, low, vshlq_n_u8::<$distance>(high)));
                rows[$row + $distance] = Quad::of_bytes(vbslq_u8(mask, vshrq_n_u8::<$distance>(low), high));
            )+};
        }
        // SAFETY: as above.
        unsafe {
            exchange!(1, 0x55, 0 2 4 6);
            exchange!(2, 0x33, 0 1 4 5);
            for row in 0..4 {
                let (low, high) = (rows[row].bytes(), rows[row + 4].bytes());
                rows[row] = Quad::of_bytes(vsliq_n_u8::<4>(low, high));
                rows[row + 4] = Quad::of_bytes(vsriq_n_u8::<4>(high, low));
            }
        }
        rows
    }

    #[inline(always)]
    fn load_columns(self, text: &[u8], stride: usize) -> [Quad; COLUMNS] {
        let (streams, mut rows) = (Streams::<16>::new(text, stride), [self.splat(0); COLUMNS]);
        for (stream, row) in rows.iter_mut().enumerate() {
            // SAFETY: as above, and the load reads exactly one stream's array.
            *row = Quad::of_bytes(unsafe { vld1q_u8(streams.get(stream).as_ptr()) });
        }
        transpose_bytes!(rows)
    }

    #[inline(always)]
    fn classify_bytes(self, codes: Quad, table: &ClassTable, non_ascii: bool) -> Quad {
        // SAFETY: as above, and each load reads exactly one lane's array.
        unsafe {
            let low = vld1q_u8_x4(lane_of(&table.by_code, 0).as_ptr());
            let high = vld1q_u8_x4(lane_of(&table.by_code, LANE).as_ptr());
            let beyond = vld1q_u8_x4(lane_of(&table.by_code, 2 * LANE).as_ptr());
            let codes = codes.bytes();
            let classes = vqtbx4q_u8(vqtbl4q_u8(low, codes), high, vsubq_u8(codes, vdupq_n_u8(0x40)));
            match non_ascii {
                true => Quad::of_bytes(vqtbx4q_u8(classes, beyond, vsubq_u8(codes, vdupq_n_u8(0x80)))),
                false => Quad::of_bytes(classes),
            }
        }
    }

    #[inline(always)]
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize {
        // SAFETY: as above, and the load reads exactly one lane's array.
        let ends = unsafe {
            let int8x16x4_t(a, b, c, d) = vld1q_s8_x4(lane_of(block, 1).as_ptr().cast());
            [a, b, c, d].map(|next| vcgtq_s8(next, vdupq_n_s8(0xbf_u8 as i8)))
        };
        copy_selected(lane_of(block, 0), ends, out)
    }

    #[inline(always)]
    fn drop_bytes(self, block: &[u8; LANE], dropped: &DroppedBytes, out: &mut [u8; LANE]) -> usize {
        // SAFETY: as above, and the loads read exactly the two arrays.
        let kept = unsafe {
            let (table, uint8x16x4_t(a, b, c, d)) = (vld1q_u8(dropped.0.as_ptr()), vld1q_u8_x4(block.as_ptr()));
            [a, b, c, d].map(|bytes| vmvnq_u8(vceqq_u8(vqtbl1q_u8(table, vandq_u8(bytes, vdupq_n_u8(15))), bytes)))
        };
        copy_selected(block, kept, out)
    }
}
