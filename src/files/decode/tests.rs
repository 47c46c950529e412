use std::borrow::Cow;

use encoding_rs::{GBK, KOI8_R, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use super::{BLOCK, Encoding, Transcoder, decode};

const FRENCH: &str = "Le café était déjà fermé.\nÇa coûte 5 € – très cher.\n";
const RUSSIAN: &str = "Съешь же ещё этих мягких булок,\nда выпей чаю.\n";
const JAPANESE: &str = "これは検索のテストです。\n日本語の文章を読みます。\n";
const CHINESE: &str = "这是一个搜索测试。\n联通\n我们需要找到所有的结果。\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

/// Each text with its bytes, in every encoding that must be detected automatically.
pub(crate) fn saved_texts() -> Vec<(&'static str, Vec<u8>)> {
    let legacy =
        [(FRENCH, WINDOWS_1252), (RUSSIAN, WINDOWS_1251), (RUSSIAN, KOI8_R), (JAPANESE, SHIFT_JIS), (CHINESE, GBK)];
    let mut saved = Vec::from_iter(legacy.map(|(text, encoding)| (text, encoding.encode(text).0.into_owned())));
    for text in
        ["plain\r\ntext 😀 here", "a\n", "早上好，上海上空。\n", "ગુજરાતી લખાણ", FRENCH, RUSSIAN, JAPANESE, CHINESE]
    {
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
            let wider = [utf32(&marked, u32::to_le_bytes), utf32(&marked, u32::to_be_bytes)];
            saved.extend(wide.into_iter().chain(wider).chain([marked.into_bytes()]).map(|bytes| (text, bytes)));
        }
    }
    saved
}

fn text_of(bytes: &[u8]) -> String {
    decode(bytes, None).expect("it is text").into_owned()
}

#[test]
fn every_encoding_is_recognised() {
    for (text, bytes) in saved_texts() {
        assert_eq!(decode(&bytes, None).as_deref(), Some(text), "{bytes:x?}");
    }
}

#[test]
fn utf8_is_not_copied() {
    assert!(matches!(decode(RUSSIAN.as_bytes(), None), Some(Cow::Borrowed(RUSSIAN))));
    assert!(matches!(decode(b"\xEF\xBB\xBFmarked", None), Some(Cow::Borrowed("marked"))));
}

#[test]
fn zero_bytes_that_are_no_wide_text_mean_binary() {
    let samples: [&[u8]; 7] = [
        b"\x7FELF\x02\x01\x01\0\0\0\0\0",
        b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR",
        b"hello\0world\n",
        b"one line\n\0and another line\n",
        b"./a.txt\0./bb.txt\0./ccc.txt\0",
        b"\0",
        "один\n\0два\n".as_bytes(),
    ];
    for bytes in samples {
        assert_eq!(decode(bytes, None), None, "{bytes:x?}");
    }
}

#[test]
fn a_late_zero_is_a_character() {
    let text = format!("{}\0after", "line\n".repeat(2000));
    assert_eq!(text_of(text.as_bytes()), text);
}

#[test]
fn a_stray_byte_is_one_character_and_leaves_its_neighbours_intact() {
    for stray in 0x80..=0xFF {
        for (before, after) in [("it", "s here\nand the rest\n"), ("café ", "naïve\n"), ("x", RUSSIAN)] {
            let text = text_of(&[before.as_bytes(), &[stray], after.as_bytes()].concat());
            let middle = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            assert_eq!(middle.map(|middle| middle.chars().count()), Some(1), "{stray:x} gave {text:?}");
        }
    }
}

#[test]
fn garbage_spoils_only_its_own_lines() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in [3, 10, 100, 5000] {
        let garbage = Vec::from_iter((0..length).map(|_| random.u8(0x80..)));
        let text = text_of(&["un café\n".as_bytes(), &garbage, b"\n", RUSSIAN.as_bytes(), b"end\n"].concat());
        assert!(text.starts_with("un café\n") && text.ends_with(&format!("\n{RUSSIAN}end\n")), "{text}");
    }
}

#[test]
fn evidence_far_into_a_file_counts() {
    let ascii = "only ASCII here\n".repeat(BLOCK / 8);
    let late_utf8 = text_of(&[b"it\x92s\n", ascii.as_bytes(), RUSSIAN.as_bytes()].concat());
    assert!(late_utf8.ends_with(RUSSIAN));
    let late_legacy = format!("© 2020\n{ascii}{RUSSIAN}");
    assert!(text_of(&WINDOWS_1251.encode(&late_legacy).0) == late_legacy);
}

#[test]
fn a_forced_encoding_overrides_the_guess_but_not_a_bom() {
    let forced = |bytes, name: &str| decode(bytes, Some(name.parse().unwrap())).unwrap();
    assert_eq!(forced(b"\xE4\xE0", "windows-1251"), "да");
    assert_eq!(forced(b"\xE4\xE0", "latin-1"), "äà");
    assert_eq!(forced(b"caf\xE9", "UTF8"), "caf\u{FFFD}");
    assert_eq!(forced(b"\x34\x04\x30\x04", "utf-16le"), "да");
    assert_eq!(forced(b"\xEF\xBB\xBF\xC3\xA9", "koi8-r"), "é");
    assert!("klingon".parse::<Encoding>().unwrap_err().contains("klingon"));
}

#[test]
fn transcoding_byte_by_byte_changes_nothing() {
    let text = "a😀ж\n";
    for (name, bytes) in [("utf-16be", utf16(text, u16::to_be_bytes)), ("utf-32", utf32(text, u32::to_le_bytes))] {
        let (mut transcoder, mut decoded) = (Transcoder::new(name.parse().unwrap()), String::new());
        bytes.chunks(1).for_each(|byte| transcoder.push(byte, false, &mut decoded));
        transcoder.push(b"x", true, &mut decoded);
        assert_eq!(decoded, format!("{text}\u{FFFD}"));
    }
}
