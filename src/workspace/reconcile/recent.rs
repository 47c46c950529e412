//! The files that changed last. While a writer holds a file open, as it does a log, macOS reports no write to it and
//! Windows reports one only when its cache is flushed. So on those systems each search checks these files.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use crate::files::stamp::Stamp;
use crate::workspace::entry::File;
use crate::workspace::shard::Changes;

/// Each costs a system call in every search. inotify reports every write, so Linux needs none.
const CAPACITY: usize = if cfg!(any(not(target_os = "linux"), test)) { 64 } else { 0 };

/// The oldest is first.
#[derive(Default)]
pub(super) struct RecentFiles(VecDeque<Arc<File>>);

impl RecentFiles {
    pub fn record(&mut self, changes: &Changes) {
        // A file that was only read again keeps its place.
        self.0.retain_mut(|known| match changes.get(&known.uri) {
            Some(Some(entry)) if entry.file.is_settled => {
                *known = entry.file.clone();
                true
            }
            change => change.is_none(),
        });
        let written = changes.values().flatten().map(|entry| &entry.file).filter(|file| !file.is_settled);
        self.0.extend(written.take(CAPACITY).cloned());
        self.0.drain(..self.0.len().saturating_sub(CAPACITY));
    }

    /// Those that have changed again.
    pub fn poll(&self) -> impl Iterator<Item = PathBuf> {
        let has_changed = |file: &&Arc<File>| fs::metadata(file.path()).is_ok_and(|now| Stamp::new(&now) != file.stamp);
        self.0.iter().filter(has_changed).map(|file| file.path())
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::time::{Duration, SystemTime};

    use url::Url;

    use super::*;
    use crate::workspace::config::{Root, Settings};
    use crate::workspace::entry::Entry;

    #[test]
    fn the_files_that_were_written_last_are_polled() {
        let folder = tempfile::tempdir().unwrap();
        let root = Arc::new(Root::new(&Url::from_file_path(folder.path()).unwrap().into()).unwrap());
        let write = |name: &str, text: &str| fs::write(root.path.join(name), text).unwrap();
        let listed = |name: &str, age: u64| {
            let metadata = fs::metadata(root.path.join(name)).unwrap();
            let now: SystemTime = metadata.modified().unwrap() + Duration::from_secs(age);
            let file = File::new(name.into(), root.clone(), Path::new(name).into(), Stamp::new(&metadata), now);
            Changes::from([(name.into(), Some(Entry::new(file, &Settings::default())))])
        };
        let mut recent = RecentFiles::default();
        for (name, age) in [("log", 0), ("old", 3600)] {
            write(name, "");
            recent.record(&listed(name, age));
            write(name, "a line");
        }
        assert_eq!(Vec::from_iter(recent.poll()), [root.path.join("log")]);
        recent.record(&listed("log", 3600));
        assert_eq!(recent.poll().count(), 0);
        write("log", "two lines");
        for name in (0..CAPACITY).map(|number| number.to_string()) {
            assert_eq!(recent.poll().count(), 1);
            write(&name, "");
            recent.record(&listed(&name, 0));
        }
        assert_eq!(recent.poll().count(), 0);
    }
}
