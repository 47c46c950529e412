//! Look-up tables from a character's one-byte code to the classes that hold it.
//!
//! A character's *code* is the last byte of its UTF-8: itself for ASCII, else 0x80 and its low six
//! bits. Those distinguish all the letters of an alphabet such as Greek or Cyrillic.

/// Every code is less than this.
const CODES: usize = 0xc0;

/// A set of codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Codes([u64; CODES / 64]);

impl Codes {
    pub fn of_ranges(ranges: &[(char, char)]) -> Self {
        let mut codes = Self::default();
        for &(first, last) in ranges {
            let (first, last) = (first as usize, last as usize);
            for c in first..=last.min(0x7f) {
                codes.0[c / 64] |= 1 << (c % 64);
            }
            for c in (first.max(0x80)..=last).take(64) {
                codes.0[2] |= 1 << (c % 64);
            }
            if codes.0[2] == u64::MAX {
                break;
            }
        }
        codes
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(word, bits)| {
            let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0).map(move |bits| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

/// Up to eight classes: a bit for each.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct ClassTable {
    pub(super) by_code: [u8; CODES],
    /// One table for ASCII alone, which has fewer false positives, and one for all codes.
    #[cfg(target_arch = "x86_64")]
    pub(super) by_nibble: [Nibbles; 2],
}

impl ClassTable {
    pub const CLASSES: usize = 8;

    pub fn new(classes: &[Codes]) -> Self {
        let mut by_code = [0; CODES];
        for (bit, class) in classes.iter().enumerate() {
            class.iter().for_each(|code| by_code[code] |= 1 << bit);
        }
        Self {
            by_code,
            #[cfg(target_arch = "x86_64")]
            by_nibble: [0x80, CODES].map(|end| Nibbles::new(&by_code[..end])),
        }
    }
}

/// The tables for a CPU whose byte shuffle has only 16 entries. A code's classes are a subset of
/// `low[code % 16] & high[code / 16] ^ inverted`.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Debug)]
pub(super) struct Nibbles {
    pub low: [u8; 16],
    pub high: [u8; 16],
    pub inverted: u8,
}

#[cfg(target_arch = "x86_64")]
impl Nibbles {
    fn new(by_code: &[u8]) -> Self {
        let (mut low, mut high) = ([0; 16], [0; 16]);
        for (code, classes) in by_code.iter().enumerate() {
            low[code % 16] |= classes;
            high[code / 16] |= classes;
        }
        // A class such as `.` would grow to contain every code, and its runs would never stop at a line
        // end. So it is stored inverted, as the control codes that it excludes.
        let inverted = low.iter().chain(&high[..by_code.len() / 16]).fold(u8::MAX, |all, classes| all & classes);
        for nibble in 0..16 {
            low[nibble] = low[nibble] & !inverted | !by_code[nibble] & inverted;
            high[nibble] &= if nibble == 0 { u8::MAX } else { !inverted };
        }
        Self { low, high, inverted }
    }
}

/// For each 8-bit mask, the indexes of its set bits: the shuffle that moves those bytes to the front.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
pub(super) static COMPRESS_SHUFFLES: [u64; 256] = {
    let mut shuffles = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut place = 8;
        while place > 0 {
            place -= 1;
            if mask >> place & 1 == 1 {
                shuffles[mask] = shuffles[mask] << 8 | place as u64;
            }
        }
        mask += 1;
    }
    shuffles
};

/// A few ASCII bytes that differ in their low four bits, each at that index. So one shuffle tests a whole vector.
pub(crate) struct DroppedBytes(pub(super) [u8; 16]);

impl DroppedBytes {
    pub fn new(bytes: &[u8]) -> Self {
        // An unused slot holds a byte that cannot have its index.
        let mut table = std::array::from_fn(|index| index as u8 + 1);
        bytes.iter().for_each(|&byte| table[usize::from(byte & 15)] = byte);
        Self(table)
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte & 15)] == byte
    }
}
