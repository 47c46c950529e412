//! Checks the operations of each instruction set against their scalar definitions.

use super::*;

const TEXT: &str = "The quick bröwn fox 😀 — Съешь же ещё этих булок, 敏捷的狐狸\r\n\tjumps_over(0x7F)~\u{7f}\0";

fn bytes_of<S: Simd>(vector: S::Vector) -> Vec<u8> {
    vector.lanes().into_iter().flat_map(u64::to_le_bytes).take(S::BYTES).collect()
}

struct Check;

impl WithSimd for Check {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let text = TEXT.repeat(12);
        let codes: Vec<u8> = text.char_indices().map(|(at, c)| text.as_bytes()[at + c.len_utf8() - 1]).collect();
        for start in 0..TEXT.len() {
            let block = text.as_bytes()[start..start + LANE + 1].try_into().unwrap();
            let mut out = [0; LANE];
            let count = simd.compress(block, &mut out);
            let ends = (start..start + LANE).filter(|at| text.is_char_boundary(at + 1));
            assert_eq!(out[..count], ends.map(|at| text.as_bytes()[at]).collect::<Vec<_>>());

            let (block, spaces) = (block.first_chunk().unwrap(), b" \t\r\n");
            let count = simd.drop_bytes(block, &DroppedBytes::new(spaces), &mut out);
            assert_eq!(out[..count], Vec::from_iter(block.iter().copied().filter(|byte| !spaces.contains(byte))));
        }

        // Classes that the nibble tables represent exactly, so that no instruction set has false
        // positives.
        let classes =
            [('e', 'e'), ('0', '9'), ('ж', 'ж'), ('\0', '\0'), ('p', '\x7f'), ('а', 'п'), (' ', ' '), ('😀', '😀')];
        let mut classes = classes.map(|range| Codes::of_ranges(&[range]));
        classes[6] = Codes::of_ranges(&[('\0', '\t'), ('\u{b}', char::MAX)]);
        let ascii: Vec<u8> = codes.iter().map(|code| code & 0x7f).collect();
        for (codes, non_ascii) in [(&codes, true), (&ascii, false)] {
            for offset in 0..LANE {
                let starts = std::array::from_fn(|lane| offset + lane * 53);
                let planes = simd.classify(
                    &simd.load(LaneStarts::new(starts).bytes_of(codes)),
                    &ClassTable::new(&classes),
                    non_ascii,
                );
                let stride = offset % 9;
                for (column, loaded) in simd.load_columns(&codes[offset..], stride).into_iter().enumerate() {
                    let want = (0..S::BYTES).map(|stream| codes[offset + stream * stride + column]);
                    let bits = |code| {
                        let holds = |bit: &usize| classes[*bit].iter().any(|it| it == usize::from(code));
                        (0..8).filter(holds).map(|bit| 1 << bit).sum::<u8>()
                    };
                    let classified = simd.classify_bytes(loaded, &ClassTable::new(&classes), non_ascii);
                    assert_eq!(bytes_of::<S>(loaded), Vec::from_iter(want.clone()));
                    assert_eq!(bytes_of::<S>(loaded.double_bytes()), Vec::from_iter(want.clone().map(|it| it << 1)));
                    assert_eq!(bytes_of::<S>(classified), Vec::from_iter(want.map(bits)));
                }
                for (plane, class) in planes.iter().zip(classes) {
                    for (lane, start) in plane.lanes().into_iter().zip(starts).take(S::LANES) {
                        let holds = |bit: &usize| class.iter().any(|code| code == usize::from(codes[start + bit]));
                        assert_eq!(lane, (0..LANE).filter(holds).map(|bit| 1 << bit).sum::<u64>());
                    }
                }
            }
        }

        let words = [1, 2, 3, 4, 5, 6, 7, u64::MAX];
        assert_eq!(simd.words(&words).lanes()[..S::LANES], words[..S::LANES]);

        let (a, b) = (0x8123_4567_89ab_cdef_u64, 0xf0f0_1234_ffff_0001_u64);
        let (x, y) = (simd.splat(a), simd.splat(b));
        let got = [x & y, x | y, x ^ y, x.wrapping_add(y), x.shift_left(3), x.shift_right(41)];
        for (got, want) in got.iter().zip([a & b, a | b, a ^ b, a.wrapping_add(b), a << 3, a >> 41]) {
            assert_eq!(got.lanes()[..S::LANES], vec![want; S::LANES]);
        }
        assert!(simd.splat(0).is_zero() && !simd.splat(1 << 63).is_zero());
    }
}

#[test]
fn every_available_isa_agrees_with_the_definitions() {
    for isa in Isa::available() {
        println!("instruction set: {}", isa.name());
        isa.run(Check);
    }
}
