//! [`Simd`] for x86-64 with AVX2: four lanes.

use std::arch::x86_64::*;

use super::lanes::Streams;
use super::shared::{bitwise_operators, lane_of, transpose_bits, transpose_bytes};
use super::table::{COMPRESS_SHUFFLES, ClassTable, DroppedBytes, Nibbles};
use super::traits::{COLUMNS, LANE, LaneBytes, MAX_LANES, Simd, Vector, WithSimd};

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

#[derive(Clone, Copy)]
pub(super) struct Ymm(__m256i);

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    pub fn run<Op: WithSimd>(self, op: Op) -> Op::Output {
        #[target_feature(enable = "avx2,popcnt")]
        fn enabled<Op: WithSimd>(simd: Avx2, op: Op) -> Op::Output {
            op.run(simd)
        }
        // SAFETY: `detect` found both features.
        unsafe { enabled(self, op) }
    }

    #[inline(always)]
    fn halves(self, low: &[u8; 16], high: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves CPU support, and the loads read exactly the two arrays.
        unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
    }

    /// The classes of each code, of which the table's inverted ones are still inverted.
    #[inline(always)]
    fn look_up(self, codes: Ymm, Nibbles { low, high, .. }: &Nibbles, non_ascii: bool) -> Ymm {
        let (low, high, nibble) = (self.halves(low, low), self.halves(high, high), self.splat(0x0f0f_0f0f_0f0f_0f0f));
        let (low_nibble, high_nibble) = (if non_ascii { codes & nibble } else { codes }, codes.shift_right(4) & nibble);
        // SAFETY: `self` proves CPU support.
        unsafe { Ymm(_mm256_shuffle_epi8(low, low_nibble.0)) & Ymm(_mm256_shuffle_epi8(high, high_nibble.0)) }
    }

    /// Copies the bytes whose bits are set in the mask of their half to the start of `out`, and counts them.
    #[inline(always)]
    fn copy_selected(self, block: &[u8; LANE], masks: [i32; 2], out: &mut [u8; LANE]) -> usize {
        let mut count = 0;
        for (from, mask) in [(0, masks[0]), (32, masks[1])] {
            // SAFETY: `self` proves CPU support. The loads end with `block`. `count` is at most the bytes read so
            // far, so each store ends inside `out`.
            unsafe {
                if mask == -1 {
                    std::ptr::copy_nonoverlapping(block.as_ptr().add(from), out.as_mut_ptr().add(count), 32);
                    count += 32;
                    continue;
                }
                for (group, mask) in mask.to_le_bytes().into_iter().enumerate() {
                    let bytes = _mm_loadl_epi64(block.as_ptr().add(from + 8 * group).cast());
                    let packed =
                        _mm_shuffle_epi8(bytes, _mm_cvtsi64_si128(COMPRESS_SHUFFLES[usize::from(mask)] as i64));
                    _mm_storel_epi64(out.as_mut_ptr().add(count).cast(), packed);
                    count += mask.count_ones() as usize;
                }
            }
        }
        count
    }

    /// Transposes two lanes' 8 by 8 bytes: each half of result `n` has one lane's rows 2n and 2n + 1.
    #[inline(always)]
    fn row_pairs(self, low: &[u8; LANE], high: &[u8; LANE]) -> [__m256i; 4] {
        const INTERLEAVE: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];
        // A compiler that sees the indexes merges this shuffle with the next, into half as many again.
        let places = std::hint::black_box(&INTERLEAVE);
        let (low, high, places) = (low.as_chunks().0, high.as_chunks().0, self.halves(places, places));
        // SAFETY: `self` proves CPU support, and nothing here touches memory.
        unsafe {
            let a = _mm256_shuffle_epi8(self.halves(&low[0], &high[0]), places);
            let b = _mm256_shuffle_epi8(self.halves(&low[1], &high[1]), places);
            let c = _mm256_shuffle_epi8(self.halves(&low[2], &high[2]), places);
            let d = _mm256_shuffle_epi8(self.halves(&low[3], &high[3]), places);
            let (ab0, ab4) = (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b));
            let (cd0, cd4) = (_mm256_unpacklo_epi16(c, d), _mm256_unpackhi_epi16(c, d));
            [
                _mm256_unpacklo_epi32(ab0, cd0),
                _mm256_unpackhi_epi32(ab0, cd0),
                _mm256_unpacklo_epi32(ab4, cd4),
                _mm256_unpackhi_epi32(ab4, cd4),
            ]
        }
    }
}

bitwise_operators!(Ymm: BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256);

impl Ymm {
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        // SAFETY: a vector exists only where its instructions do.
        unsafe { [Self(_mm256_unpacklo_epi8(self.0, other.0)), Self(_mm256_unpackhi_epi8(self.0, other.0))] }
    }
}

impl Vector for Ymm {
    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        // SAFETY: a vector exists only where its instructions do.
        Self(unsafe { _mm256_sllv_epi64(self.0, _mm256_set1_epi64x(bits.into())) })
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm256_srlv_epi64(self.0, _mm256_set1_epi64x(bits.into())) })
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm256_add_epi64(self.0, other.0) })
    }

    #[inline(always)]
    fn double_bytes(self) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm256_add_epi8(self.0, self.0) })
    }

    #[inline(always)]
    fn barrier(self) -> Self {
        #[inline]
        #[target_feature(enable = "avx2")]
        fn enabled(mut vector: __m256i) -> __m256i {
            // SAFETY: it has no instruction.
            unsafe { std::arch::asm!("/* {} */", inout(ymm_reg) vector, options(nomem, nostack, preserves_flags)) };
            vector
        }
        // SAFETY: as above.
        Self(unsafe { enabled(self.0) })
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // SAFETY: as above.
        unsafe { _mm256_testz_si256(self.0, self.0) == 1 }
    }

    #[inline(always)]
    fn lanes(self) -> [u64; MAX_LANES] {
        // SAFETY: both are 32 bytes of plain data.
        let [a, b, c, d]: [u64; 4] = unsafe { std::mem::transmute(self.0) };
        [a, b, c, d, 0, 0, 0, 0]
    }
}

impl Simd for Avx2 {
    type Vector = Ymm;
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(self, lane: u64) -> Ymm {
        // SAFETY: `self` proves CPU support.
        Ymm(unsafe { _mm256_set1_epi64x(lane as i64) })
    }

    #[inline(always)]
    fn words(self, words: &[u64; MAX_LANES]) -> Ymm {
        // SAFETY: `self` proves CPU support, and the array is longer than a vector.
        Ymm(unsafe { _mm256_loadu_si256(words.as_ptr().cast()) })
    }

    /// Row `r` has each lane's bytes r, r + 8, r + 16 and so on.
    #[inline(always)]
    fn load(self, lanes: LaneBytes<'_>) -> [Ymm; 8] {
        let even = self.row_pairs(lanes[0], lanes[2]);
        let odd = self.row_pairs(lanes[1], lanes[3]);
        let mut rows = [self.splat(0); 8];
        for pair in 0..4 {
            // SAFETY: `self` proves CPU support.
            unsafe {
                rows[2 * pair].0 = _mm256_unpacklo_epi64(even[pair], odd[pair]);
                rows[2 * pair + 1].0 = _mm256_unpackhi_epi64(even[pair], odd[pair]);
            }
        }
        rows
    }

    #[inline(always)]
    fn prefetch(self, byte: &u8) {
        // SAFETY: a prefetch reads nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(byte).cast()) }
    }

    #[inline(always)]
    fn classify(self, codes: &[Ymm; 8], table: &ClassTable, non_ascii: bool) -> [Ymm; 8] {
        let (table, mut rows) = (&table.by_nibble[usize::from(non_ascii)], *codes);
        for row in &mut rows {
            *row = self.look_up(*row, table, non_ascii);
        }
        if table.inverted != 0 {
            for row in &mut rows {
                *row = *row ^ self.splat(u64::from_ne_bytes([table.inverted; 8]));
            }
        }
        transpose_bits(self, rows)
    }

    #[inline(always)]
    fn load_columns(self, text: &[u8], stride: usize) -> [Ymm; COLUMNS] {
        let (streams, mut rows) = (Streams::<32>::new(text, stride), [self.splat(0); COLUMNS]);
        for (stream, row) in rows.iter_mut().enumerate() {
            row.0 = self.halves(streams.get(stream), streams.get(stream + 16));
        }
        transpose_bytes!(rows)
    }

    #[inline(always)]
    fn classify_bytes(self, codes: Ymm, table: &ClassTable, non_ascii: bool) -> Ymm {
        let table = &table.by_nibble[usize::from(non_ascii)];
        self.look_up(codes, table, non_ascii) ^ self.splat(u64::from_ne_bytes([table.inverted; 8]))
    }

    #[inline(always)]
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize {
        let mut ends = [0; 2];
        for (half, ends) in ends.iter_mut().enumerate() {
            // SAFETY: `self` proves CPU support. The loads end at byte 65 of `block`.
            *ends = unsafe {
                let next = _mm256_loadu_si256(block.as_ptr().add(32 * half + 1).cast());
                _mm256_movemask_epi8(_mm256_cmpgt_epi8(next, _mm256_set1_epi8(0xbf_u8 as i8)))
            };
        }
        self.copy_selected(lane_of(block, 0), ends, out)
    }

    #[inline(always)]
    fn drop_bytes(self, block: &[u8; LANE], dropped: &DroppedBytes, out: &mut [u8; LANE]) -> usize {
        let (table, mut kept) = (self.halves(&dropped.0, &dropped.0), [0; 2]);
        for (half, kept) in kept.iter_mut().enumerate() {
            // SAFETY: `self` proves CPU support. The loads end with `block`.
            *kept = unsafe {
                let bytes = _mm256_loadu_si256(block.as_ptr().add(32 * half).cast());
                !_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, bytes), bytes))
            };
        }
        self.copy_selected(block, kept, out)
    }
}
