//! [`Simd`] for x86-64 with AVX-512 VBMI2 and GFNI (Ice Lake, Zen 4 and later): eight lanes.

use std::arch::x86_64::*;

use super::lanes::Streams;
use super::shared::{bitwise_operators, lane_of, transpose_bytes};
use super::table::{ClassTable, DroppedBytes};
use super::traits::{COLUMNS, LANE, LaneBytes, MAX_LANES, Simd, Vector, WithSimd};

#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512(());

#[derive(Clone, Copy)]
pub(super) struct Zmm(__m512i);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("gfni")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub fn run<Op: WithSimd>(self, op: Op) -> Op::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,gfni,popcnt")]
        fn enabled<Op: WithSimd>(simd: Avx512, op: Op) -> Op::Output {
            op.run(simd)
        }
        // SAFETY: `detect` found each of those features.
        unsafe { enabled(self, op) }
    }

    #[inline(always)]
    fn vector(self, bytes: &[u8; LANE]) -> __m512i {
        // SAFETY: `self` proves CPU support, and the load reads exactly `bytes`.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }
}

bitwise_operators!(Zmm: BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512, BitXor bitxor _mm512_xor_si512);

impl Zmm {
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        // SAFETY: a vector exists only where its instructions do.
        unsafe { [Self(_mm512_unpacklo_epi8(self.0, other.0)), Self(_mm512_unpackhi_epi8(self.0, other.0))] }
    }
}

impl Vector for Zmm {
    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        // SAFETY: a vector exists only where its instructions do.
        Self(unsafe { _mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits.into())) })
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm512_srlv_epi64(self.0, _mm512_set1_epi64(bits.into())) })
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm512_add_epi64(self.0, other.0) })
    }

    #[inline(always)]
    fn double_bytes(self) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm512_add_epi8(self.0, self.0) })
    }

    #[inline(always)]
    fn barrier(self) -> Self {
        #[inline]
        #[target_feature(enable = "avx512f")]
        fn enabled(mut vector: __m512i) -> __m512i {
            // SAFETY: it has no instruction.
            unsafe { std::arch::asm!("/* {} */", inout(zmm_reg) vector, options(nomem, nostack, preserves_flags)) };
            vector
        }
        // SAFETY: as above.
        Self(unsafe { enabled(self.0) })
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // SAFETY: as above.
        unsafe { _mm512_test_epi64_mask(self.0, self.0) == 0 }
    }

    #[inline(always)]
    fn lanes(self) -> [u64; MAX_LANES] {
        // SAFETY: both are 64 bytes of plain data.
        unsafe { std::mem::transmute(self.0) }
    }
}

/// Reverses each group of eight bytes, as the affine transform numbers a matrix's rows backwards.
const REVERSE: [u8; LANE] = {
    let mut places = [0; LANE];
    let mut at = 0;
    while at < LANE {
        places[at] = (at % 16) as u8 ^ 7;
        at += 1;
    }
    places
};

/// From two vectors, gathers for four classes from `first` on the eight bytes of each vector.
const fn gather_classes(first: usize) -> [u8; LANE] {
    let mut places = [0; LANE];
    let mut at = 0;
    while at < LANE {
        let (class, source, group) = (first + at / 16, at / 8 % 2, at % 8);
        places[at] = (source * LANE + group * 8 + class) as u8;
        at += 1;
    }
    places
}

impl Simd for Avx512 {
    type Vector = Zmm;
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(self, lane: u64) -> Zmm {
        // SAFETY: `self` proves CPU support.
        Zmm(unsafe { _mm512_set1_epi64(lane as i64) })
    }

    #[inline(always)]
    fn words(self, words: &[u64; MAX_LANES]) -> Zmm {
        // SAFETY: `self` proves CPU support, and the array is as long as a vector.
        Zmm(unsafe { _mm512_loadu_si512(words.as_ptr().cast()) })
    }

    #[inline(always)]
    fn load(self, lanes: LaneBytes<'_>) -> [Zmm; 8] {
        let mut codes = [self.splat(0); 8];
        for lane in 0..8 {
            // SAFETY: `self` proves CPU support.
            codes[lane].0 = unsafe { _mm512_shuffle_epi8(self.vector(lanes[lane]), self.vector(&REVERSE)) };
        }
        codes
    }

    #[inline(always)]
    fn prefetch(self, byte: &u8) {
        // SAFETY: a prefetch reads nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(byte).cast()) }
    }

    #[inline(always)]
    fn classify(self, codes: &[Zmm; 8], table: &ClassTable, non_ascii: bool) -> [Zmm; 8] {
        let halves = [self.vector(&const { gather_classes(0) }), self.vector(&const { gather_classes(4) })];
        let (mut bits, mut planes) = (*codes, *codes);
        // SAFETY: `self` proves CPU support, and nothing here touches memory.
        unsafe {
            for lane in 0..8 {
                let classes = self.classify_bytes(codes[lane], table, non_ascii).0;
                // In each group of eight codes, byte `c` becomes their bits for class `c`.
                bits[lane].0 = _mm512_gf2p8affine_epi64_epi8::<0>(self.splat(0x8040_2010_0804_0201).0, classes);
            }
            for (half, places) in halves.into_iter().enumerate() {
                let a = _mm512_permutex2var_epi8(bits[0].0, places, bits[1].0);
                let b = _mm512_permutex2var_epi8(bits[2].0, places, bits[3].0);
                let c = _mm512_permutex2var_epi8(bits[4].0, places, bits[5].0);
                let d = _mm512_permutex2var_epi8(bits[6].0, places, bits[7].0);
                let (ab01, ab23) = (_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0xee>(a, b));
                let (cd01, cd23) = (_mm512_shuffle_i64x2::<0x44>(c, d), _mm512_shuffle_i64x2::<0xee>(c, d));
                planes[4 * half].0 = _mm512_shuffle_i64x2::<0x88>(ab01, cd01);
                planes[4 * half + 1].0 = _mm512_shuffle_i64x2::<0xdd>(ab01, cd01);
                planes[4 * half + 2].0 = _mm512_shuffle_i64x2::<0x88>(ab23, cd23);
                planes[4 * half + 3].0 = _mm512_shuffle_i64x2::<0xdd>(ab23, cd23);
            }
        }
        planes
    }

    #[inline(always)]
    fn load_columns(self, text: &[u8], stride: usize) -> [Zmm; COLUMNS] {
        let (streams, mut rows) = (Streams::<64>::new(text, stride), [self.splat(0); COLUMNS]);
        for (stream, row) in rows.iter_mut().enumerate() {
            let (a, b) = (streams.get(stream).as_ptr().cast(), streams.get(stream + 16).as_ptr().cast());
            let (c, d) = (streams.get(stream + 32).as_ptr().cast(), streams.get(stream + 48).as_ptr().cast());
            // SAFETY: `self` proves CPU support, and each load reads exactly one stream's array.
            row.0 = unsafe {
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(_mm256_loadu2_m128i(b, a)), _mm256_loadu2_m128i(d, c))
            };
        }
        transpose_bytes!(rows)
    }

    #[inline(always)]
    fn classify_bytes(self, Zmm(codes): Zmm, table: &ClassTable, non_ascii: bool) -> Zmm {
        let low = self.vector(lane_of(&table.by_code, 0));
        let high = self.vector(lane_of(&table.by_code, LANE));
        let beyond = self.vector(lane_of(&table.by_code, 2 * LANE));
        // SAFETY: `self` proves CPU support.
        unsafe {
            let classes = _mm512_permutex2var_epi8(low, codes, high);
            match non_ascii {
                true => Zmm(_mm512_mask_permutexvar_epi8(classes, _mm512_movepi8_mask(codes), codes, beyond)),
                false => Zmm(classes),
            }
        }
    }

    #[inline(always)]
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize {
        let (bytes, next) = (self.vector(lane_of(block, 0)), self.vector(lane_of(block, 1)));
        // SAFETY: `self` proves CPU support, and the store writes exactly `out`.
        unsafe {
            let last = _mm512_cmpgt_epi8_mask(next, _mm512_set1_epi8(0xbf_u8 as i8));
            _mm512_storeu_si512(out.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(last, bytes));
            last.count_ones() as usize
        }
    }

    #[inline(always)]
    fn drop_bytes(self, block: &[u8; LANE], dropped: &DroppedBytes, out: &mut [u8; LANE]) -> usize {
        let bytes = self.vector(block);
        // SAFETY: `self` proves CPU support, the load reads exactly the table, and the store writes exactly `out`.
        unsafe {
            let table = _mm512_broadcast_i32x4(_mm_loadu_si128(dropped.0.as_ptr().cast()));
            let kept = _mm512_cmpneq_epi8_mask(_mm512_shuffle_epi8(table, bytes), bytes);
            _mm512_storeu_si512(out.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(kept, bytes));
            kept.count_ones() as usize
        }
    }
}
