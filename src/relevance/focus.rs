//! The files that the user is working on: a request's `near` and `recent`.

use rustc_hash::FxHashMap;

/// How far a file is from the user's attention. Less is nearer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Distance {
    /// The current document.
    Current,
    /// Its index in the list of recent files.
    Recent(u8),
    /// The number of folders to go up from the current document until the file is below: 0 for a
    /// file next to it, 1 for one in a subfolder, and 2 for one below the parent folder.
    Folders(u8),
}

impl Distance {
    /// The distance of every file when the request names no current document.
    pub const UNKNOWN: Self = Self::Folders(u8::MAX);

    /// A number from 0 to 512 that sorts as the distance does.
    pub fn to_number(self) -> u32 {
        match self {
            Self::Current => 0,
            Self::Recent(index) => 1 + u32::from(index),
            Self::Folders(count) => 257 + u32::from(count),
        }
    }
}

/// URIs are compared as strings, so the caller gives each in every form that it can have in a hit.
#[derive(Debug, Default)]
pub(crate) struct Focus {
    files: FxHashMap<Box<str>, Distance>,
    /// The folder of the current document, with its slash.
    folder: Option<Box<str>>,
}

impl Focus {
    /// If it is called with several forms of the URI, the folder is taken from the last.
    pub fn add_current(&mut self, uri: &str) {
        self.files.insert(uri.into(), Distance::Current);
        self.folder = uri.rfind('/').map(|slash| uri[..=slash].into());
    }

    pub fn add_recent(&mut self, uri: &str, index: u8) {
        self.files.entry(uri.into()).or_insert(Distance::Recent(index));
    }

    /// The current document and the recent files, in no order.
    pub fn uris(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(|uri| &**uri)
    }

    pub fn folder(&self) -> Option<&str> {
        self.folder.as_deref()
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn distance(&self, uri: &str) -> Distance {
        if self.is_empty() {
            return Distance::UNKNOWN;
        }
        if let Some(&known) = self.files.get(uri) {
            return known;
        }
        let Some(folder) = self.folder() else { return Distance::UNKNOWN };
        let shared = folder.bytes().zip(uri.bytes()).take_while(|(a, b)| a == b).count();
        let up = bytecount::count(&folder.as_bytes()[shared..], b'/');
        let is_sibling = up == 0 && !uri.as_bytes()[shared..].contains(&b'/');
        Distance::Folders(if is_sibling { 0 } else { u8::try_from(up + 1).unwrap_or(u8::MAX) })
    }
}
