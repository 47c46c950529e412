//! Looks up one entry of a folder by its path, with the result that a listing of the folder would give.

use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

/// The metadata of `path` itself, not of a link's target. An entry whose path is too long for the system is still
/// found through its folder, as a listing finds it.
pub(crate) fn entry_metadata(path: &Path) -> io::Result<Metadata> {
    match (fs::symlink_metadata(path), path.parent()) {
        (Err(error), Some(folder)) if error.kind() == io::ErrorKind::InvalidFilename => {
            let entry = fs::read_dir(folder)?.flatten().find(|entry| Some(&*entry.file_name()) == path.file_name());
            entry.ok_or(io::ErrorKind::NotFound)?.metadata()
        }
        (result, _) => result,
    }
}

/// Tells the name that an entry is listed under from others that lead to it: those in another case, in another Unicode
/// normal form, or in the short form of Windows. It lists a folder only once, so it serves one batch of events.
#[derive(Default)]
pub(crate) struct Aliases {
    listed: FxHashMap<PathBuf, Option<FxHashSet<OsString>>>,
}

impl Aliases {
    /// Whether the last part of `path` may stand for an entry that is or was listed under another name.
    pub fn contains(&mut self, path: &Path) -> bool {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return false };
        let exists = |path: &Path| fs::symlink_metadata(path).is_ok();
        // Once a file is deleted, nothing tells which long name a short one stood for.
        let is_short = cfg!(windows) && is_short_name(name);
        if !exists(path) {
            return is_short;
        }
        // On a file system that respects case, this spares the listing.
        if !is_short && name.is_ascii() && !other_case(name).is_some_and(|other| exists(&folder.join(other))) {
            return false;
        }
        let list = || fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.file_name())).collect()).ok();
        self.listed.entry(folder.to_owned()).or_insert_with(list).as_ref().is_some_and(|names| !names.contains(name))
    }
}

fn other_case(name: &OsStr) -> Option<OsString> {
    [name.to_ascii_lowercase(), name.to_ascii_uppercase()].into_iter().find(|other| other != name)
}

/// Whether it has the form of `PROGRA~1.TXT`.
fn is_short_name(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
    stem.chars().count() <= 8 && extension.chars().count() <= 3 && !extension.contains('.') && stem.contains('~')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_leads_to_a_file_is_listed_or_else_an_alias() {
        let (folder, mut aliases) = (tempfile::tempdir().unwrap(), Aliases::default());
        ["Foo.txt", "123", "caf\u{e9}"].iter().for_each(|name| fs::write(folder.path().join(name), "").unwrap());
        let listed = Vec::from_iter(fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()));
        for name in ["Foo.txt", "foo.txt", "FOO.TXT", "123", "caf\u{e9}", "CAF\u{c9}", "cafe\u{301}", "missing"] {
            let path = folder.path().join(name);
            assert_eq!(aliases.contains(&path), path.exists() && !listed.contains(&name.into()), "{name}");
        }
    }

    #[test]
    fn a_short_name_is_an_alias_on_windows_even_if_its_file_is_gone() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["PROGRA~1", "LONGNA~2.TXT", "LO4F1C~1.RS"] {
            assert_eq!(Aliases::default().contains(&folder.path().join(name)), cfg!(windows), "{name}");
        }
        for name in ["main.rs~", "a long name~1.txt", "a~1.json", "a~1.b.c"] {
            assert!(!Aliases::default().contains(&folder.path().join(name)), "{name}");
        }
    }
}
