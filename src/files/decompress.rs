//! Reads compressed files, which are recognised by their extension.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use lzma_rust2::LzmaReader;

const BUFFER_BYTES: usize = 64 << 10;
/// A header can ask for any amount of memory. `xz -9` needs 65 MiB.
const MAX_LZMA_KIB: u32 = 2 << 20;

/// The decompressed content of `file`, or `None` if `path` is not that of a compressed file. Files that were
/// joined with `cat` are read to their end, if their format allows joining.
pub(crate) fn reader<'a>(path: &Path, file: &'a File) -> io::Result<Option<Box<dyn Read + 'a>>> {
    let input = || BufReader::with_capacity(BUFFER_BYTES, file);
    Ok(Some(match path.extension().and_then(|it| it.to_str()).unwrap_or_default() {
        "gz" | "tgz" => Box::new(flate2::bufread::MultiGzDecoder::new(input())),
        "bz2" | "tbz2" => Box::new(bzip2::bufread::MultiBzDecoder::new(input())),
        "xz" | "txz" => Box::new(lzma_rust2::XzReader::new_mem_limit(input(), true, MAX_LZMA_KIB)),
        "lzma" => Box::new(OneLzmaStream(Some(LzmaReader::new_mem_limit(input(), MAX_LZMA_KIB, None)?))),
        "zst" | "zstd" => Box::new(zstd::Decoder::with_buffer(input())?),
        "lz4" => Box::new(Lz4Frames(lz4_flex::frame::FrameDecoder::new(input()))),
        "br" => Box::new(brotli_decompressor::Decompressor::new(file, BUFFER_BYTES)),
        _ => return Ok(None),
    }))
}

/// The decoder reports an end of input after each frame.
struct Lz4Frames<R: BufRead>(lz4_flex::frame::FrameDecoder<R>);

impl<R: BufRead> Read for Lz4Frames<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.0.read(into)?;
            if read > 0 || into.is_empty() || self.0.get_mut().fill_buf()?.is_empty() {
                return Ok(read);
            }
        }
    }
}

/// The decoder ignores whatever follows its stream. That may be more text, so it is an error here.
struct OneLzmaStream<R: BufRead>(Option<LzmaReader<R>>);

impl<R: BufRead> Read for OneLzmaStream<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let read = self.0.as_mut().map_or(Ok(0), |decoder| decoder.read(into))?;
        if let Some((mut rest, unused)) = self.0.take_if(|_| read == 0 && !into.is_empty()).map(LzmaReader::into_parts)
            && !(unused.is_empty() && rest.fill_buf()?.is_empty())
        {
            return Err(io::Error::other("there is data after the end of the LZMA stream"));
        }
        Ok(read)
    }
}
