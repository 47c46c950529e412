//! The messages between a worker and its parent.
//!
//! The worker first writes its greeting, and then one reply for each `Parse` request. Numbers are
//! little-endian.

use std::hash::BuildHasher;
use std::io::{self, Read};
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::symbols::extract::{Language, Role, Tag};
use crate::symbols::kind::Kind;

/// The first argument of a worker process.
pub(crate) const ARGUMENT: &str = "--symbols-worker";
/// Raise it when a message changes.
const VERSION: u32 = 2;
/// A longer frame is corrupt, and must not make its reader allocate without limit.
const MAX_FRAME: usize = 64 << 20;
const TAG_BYTES: usize = 32;
const ROLES: [Role; 3] = [Role::Definition, Role::Declaration, Role::Scope];

/// The handshake line, which differs between incompatible builds.
pub(super) fn greeting() -> String {
    let tables = FxBuildHasher.hash_one((Vec::from_iter(Language::all().map(Language::id)), Kind::ALL.map(Kind::name)));
    format!("nearmiss {} worker {VERSION} {tables:x}\n", env!("CARGO_PKG_VERSION"))
}

pub(super) enum Request<Text> {
    Parse(&'static Language, Text),
    Pause,
    Resume,
}

impl Request<&str> {
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Parse(language, text) => {
                [&[b'T', language.number()][..], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat()
            }
            Self::Pause => vec![b'P'],
            Self::Resume => vec![b'R'],
        }
    }
}

impl Request<String> {
    pub fn read(input: &mut impl Read) -> io::Result<Self> {
        let invalid = || io::Error::from(io::ErrorKind::InvalidData);
        match read_array(input)? {
            [b'T'] => {
                let [number] = read_array(input)?;
                let language = Language::all().nth(number.into()).ok_or_else(invalid)?;
                Ok(Self::Parse(language, String::from_utf8(read_frame(input)?).map_err(|_| invalid())?))
            }
            [b'P'] => Ok(Self::Pause),
            [b'R'] => Ok(Self::Resume),
            _ => Err(invalid()),
        }
    }
}

fn read_array<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// A length, and that many bytes.
fn read_frame(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let length = u32::from_le_bytes(read_array(input)?) as usize;
    if length > MAX_FRAME {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut frame = vec![0; length];
    input.read_exact(&mut frame).map(|()| frame)
}

/// Removes a reply from the start of `received` if all of it is there, and returns its frame's content.
pub(super) fn take_reply(received: &mut Vec<u8>) -> io::Result<Option<Vec<u8>>> {
    let Some(length) = received.first_chunk().map(|&length| u32::from_le_bytes(length) as usize) else {
        return Ok(None);
    };
    if length > MAX_FRAME {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let frame = received.get(4..4 + length + 1).map(|reply| reply[..length].to_vec());
    Ok(frame.inspect(|_| drop(received.drain(..4 + length + 1))))
}

/// A frame and a line feed. Standard output is line-buffered, and would otherwise split it into two writes.
pub(super) fn encode_reply(tags: &[Tag]) -> Vec<u8> {
    let mut frame = Vec::with_capacity(4 + tags.len() * TAG_BYTES + 1);
    frame.extend(((tags.len() * TAG_BYTES) as u32).to_le_bytes());
    for Tag { name, extent, container, kind, role, precedence, is_broken } in tags {
        for range in [name, extent, container.as_ref().unwrap_or(&(0..0))] {
            frame.extend([range.start, range.end].map(|offset| (offset as u32).to_le_bytes()).as_flattened());
        }
        frame.extend(precedence.to_le_bytes());
        frame.extend([*kind as u8, *role as u8, container.is_some().into(), (*is_broken).into()]);
    }
    frame.push(b'\n');
    frame
}

/// `None` unless all tags are well formed and within the text: the worker's memory may be corrupt.
pub(super) fn decode_reply(frame: &[u8], text_length: usize) -> Option<Vec<Tag>> {
    let decode = |bytes: &[u8; TAG_BYTES]| {
        let words = bytes.as_chunks::<4>().0;
        let range = |at: usize| -> Option<Range<usize>> {
            let [start, end] = [words[at], words[at + 1]].map(|word| u32::from_le_bytes(word) as usize);
            (start <= end && end <= text_length).then_some(start..end)
        };
        let [kind, role, has_container, is_broken] = words[7].map(usize::from);
        Some(Tag {
            name: range(0)?,
            extent: range(2)?,
            container: (has_container != 0).then_some(range(4)?),
            kind: *Kind::ALL.get(kind)?,
            role: *ROLES.get(role)?,
            precedence: u32::from_le_bytes(words[6]),
            is_broken: is_broken != 0,
        })
    };
    let (tags, []) = frame.as_chunks() else { return None };
    tags.iter().map(decode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tag(kind: Kind, role: Role) -> Tag {
        let container = (role == Role::Scope).then_some(0..2);
        Tag { name: 3..5, extent: 1..9, container, kind, role, precedence: 7, is_broken: role == Role::Definition }
    }

    fn frame(tags: &[Tag]) -> Vec<u8> {
        let mut reply = encode_reply(tags);
        assert_eq!(take_reply(&mut reply[..reply.len() - 1].to_vec()).unwrap(), None);
        take_reply(&mut reply).unwrap().filter(|_| reply.is_empty()).unwrap()
    }

    #[test]
    fn every_kind_and_role_survives_encoding() {
        let tags = Vec::from_iter(Kind::ALL.into_iter().flat_map(|kind| ROLES.map(|role| tag(kind, role))));
        assert_eq!(decode_reply(&frame(&tags), 9), Some(tags));
    }

    #[test]
    fn a_corrupt_reply_is_rejected() {
        let valid = frame(&[tag(Kind::Class, Role::Scope)]);
        assert_eq!(decode_reply(&valid, 8), None);
        assert_eq!(decode_reply(&valid[..TAG_BYTES - 1], 9), None);
        // Each byte of the three ranges, then the kind and the role.
        for at in (0..24).chain([28, 29]) {
            let mut corrupt = valid.clone();
            corrupt[at] = 0xFF;
            assert_eq!(decode_reply(&corrupt, 9), None, "byte {at}");
        }
        assert_eq!(take_reply(&mut vec![0xFF; 8]).unwrap_err().kind(), io::ErrorKind::InvalidData);
    }
}
