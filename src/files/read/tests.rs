//! However a file is read, its text is what decoding it whole gives.

use std::io::{self, Seek, Write};
use std::ops::ControlFlow;

use super::{Chunk, Decoding, Findings, Outcome, Reader, RecordBuffer, Source, stream};
use crate::files::decode::tests::saved_texts;
use crate::files::decode::{BLOCK, Detected, decode};
use crate::matcher::{Matcher, Query, Records};

#[derive(Clone, Copy, Debug)]
enum ReadMode {
    InOrder,
    BlockByBlock,
    Piped,
}

fn chunks(bytes: &[u8], matcher: &Matcher, mode: ReadMode) -> Vec<String> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).and_then(|()| file.rewind()).unwrap();
    let source = if let ReadMode::Piped = mode { Source::Pipe(Box::new(&file)) } else { Source::File(&file) };
    let findings = Findings::default();
    let (mut reader, mut chunks) = (Reader::default(), Vec::new());
    let mut keep = |chunk: Chunk<'_>| {
        chunks.push(chunk.text.to_owned());
        ControlFlow::Continue(())
    };
    let leave_from = matches!(mode, ReadMode::BlockByBlock).then_some(0);
    if let Outcome::Left(file, blocks) = reader
        .read(
            source,
            Decoding::default(),
            &findings,
            &mut matcher.record_searcher(Default::default()),
            leave_from,
            &mut keep,
        )
        .unwrap()
    {
        blocks.for_each(|block| _ = file.read(block, &mut reader.buffer, &mut keep).unwrap());
    }
    chunks
}

fn records_of<'a>(chunks: &'a [String], records: &'a Records) -> impl Iterator<Item = &'a str> {
    chunks.iter().flat_map(|chunk| records.split(chunk).map(|record| &chunk[record]))
}

#[track_caller]
fn assert_reads_as_whole(bytes: &[u8], query: &Query) {
    let matcher = Matcher::new(query).unwrap();
    let records = matcher.records();
    let whole = [decode(bytes, None).unwrap().into_owned()];
    for mode in [ReadMode::InOrder, ReadMode::BlockByBlock, ReadMode::Piped] {
        let chunks = chunks(bytes, &matcher, mode);
        assert!(chunks.concat() == whole[0], "{mode:?} gives another text");
        assert!(records_of(&chunks, records).eq(records_of(&whole, records)), "{mode:?} gives other records");
    }
}

#[test]
fn every_encoding_small_and_large() {
    for (_, bytes) in saved_texts() {
        assert_reads_as_whole(&bytes, &Query::new(""));
        assert_reads_as_whole(&bytes.repeat(BLOCK * 5 / 4 / bytes.len()), &Query::new(""));
    }
}

#[test]
fn line_ends_slide_across_a_block_edge() {
    for ends in ["\n", "\r", "\r\n", "\r\r\n", "\n\r"] {
        for length in BLOCK - 3..=BLOCK + 1 {
            for rest in ["", "é", "next\r"] {
                assert_reads_as_whole(format!("{}{ends}{rest}", "x".repeat(length)).as_bytes(), &Query::new(""));
            }
        }
    }
}

#[test]
fn lines_of_any_length() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let mut text = String::from(random.choice(["", "\u{FEFF}"]).unwrap());
        while text.len() < 4 * BLOCK {
            let longest = random.choice([1, 40, 700, 700, BLOCK / 8, BLOCK]).unwrap();
            text += &"aж".repeat(random.usize(..longest));
            text += random.choice(["\n", "\r\n", "\r"]).unwrap();
        }
        assert_reads_as_whole(text.as_bytes(), &Query::new(""));
    }
}

#[test]
fn delimited_records_are_never_cut() {
    let text = format!("{}{}\n\nlast", "one\r\ntwo\r\n\r\nthree\n\n\n".repeat(BLOCK / 8), "long\n".repeat(BLOCK / 2));
    assert_reads_as_whole(text.as_bytes(), &Query::new("").delimiter(r"\n\n+"));
}

#[test]
fn a_pipe_that_gives_a_byte_at_a_time() {
    struct OneByteReader<'a>(&'a [u8]);
    impl io::Read for OneByteReader<'_> {
        fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut into[..1])
        }
    }
    let mut chunks = Vec::new();
    let mut keep = |chunk: Chunk<'_>| {
        chunks.push(chunk.text.to_owned());
        ControlFlow::Continue(())
    };
    let mut cutter = Matcher::new(&Query::new("")).unwrap().record_searcher(Default::default());
    let mut record_buffer = RecordBuffer::new(&mut cutter, &mut keep);
    stream::read(
        OneByteReader("é\r\nж\rc\n😀".as_bytes()),
        Detected::Unmarked,
        &Findings::default(),
        &mut Vec::new(),
        &mut record_buffer,
    )
    .unwrap();
    assert_eq!(chunks, ["é\r\n", "ж\r", "c\n", "😀"]);
}
