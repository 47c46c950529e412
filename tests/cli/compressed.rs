//! `-z`.

use std::io::Write;

use crate::support::Folder;

const TEXT: &[u8] = b"hit\n";
// The package has no encoders for these. Each holds `TEXT`.
const XZ: &[u8] =
    b"\xFD\x37\x7A\x58\x5A\x00\x00\x04\xE6\xD6\xB4\x46\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2F\xE5\xA3\x01\x00\
        \x03\x68\x69\x74\x0A\x00\x53\x9E\x90\x3D\x3E\xD5\xEA\x1E\x00\x01\x1C\x04\x6F\x2C\x9C\xC1\x1F\xB6\xF3\x7D\
        \x01\x00\x00\x00\x00\x04\x59\x5A";
const LZMA: &[u8] =
    b"\x5D\x00\x00\x80\x00\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x00\x34\x1A\x4A\xE8\xB6\x6E\xD9\xFF\xFF\xFB\xE6\x20\
        \x00";
const BROTLI: &[u8] = b"\x8B\x01\x80hit\n\x03";

fn joinable() -> [(&'static str, Vec<u8>); 5] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    let mut lz4 = lz4_flex::frame::FrameEncoder::new(Vec::new());
    for encoder in [&mut gzip as &mut dyn Write, &mut bzip2, &mut lz4] {
        encoder.write_all(TEXT).unwrap();
    }
    [
        ("a.gz", gzip.finish().unwrap()),
        ("a.bz2", bzip2.finish().unwrap()),
        ("a.lz4", lz4.finish().unwrap()),
        ("a.zst", zstd::encode_all(TEXT, 0).unwrap()),
        ("a.xz", XZ.to_vec()),
    ]
}

#[test]
fn every_format_is_read_to_the_end_of_its_last_part() {
    let folder = Folder::with(&[("plain", "hit\n")]);
    joinable().iter().for_each(|(name, bytes)| folder.write(name, bytes.repeat(2)));
    folder.write("a.lzma", LZMA);
    folder.write("a.br", BROTLI);
    let counts = "a.br:1\na.bz2:2\na.gz:2\na.lz4:2\na.lzma:1\na.xz:2\na.zst:2\nplain:1\n";
    assert_eq!(folder.found("-z -c --sort path hit"), counts);
    assert_eq!(folder.found("-z -n --best hiz a.gz"), "1:hit\n2:hit\n");
    folder.write("a.lzma", LZMA.repeat(2));
    folder.run("-z hit a.lzma").fails_with("data after the end");
}

#[test]
fn a_damaged_file_is_reported_and_the_others_are_searched() {
    for (name, bytes) in joinable().into_iter().chain([("a.lzma", LZMA.to_vec()), ("a.br", BROTLI.to_vec())]) {
        let folder = Folder::with(&[("plain", "hit\n")]);
        for damaged in [&bytes[..bytes.len() * 2 / 3], b"\xFF this is not compressed at all"] {
            folder.write(name, damaged);
            let run = folder.run("-z hit");
            assert!(run.out.contains("plain:hit"), "{name}: {run:?}");
            run.fails_with(name);
        }
    }
}
