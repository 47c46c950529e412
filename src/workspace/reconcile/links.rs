//! The symbolic links that the server follows. What one leads to can change with no event for the link, so each
//! search checks them all.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::files::stamp::Stamp;

/// Each link's target, as it was when it was listed.
#[derive(Default)]
pub(crate) struct Links(BTreeMap<PathBuf, Target>);

#[derive(PartialEq)]
enum Target {
    Missing,
    /// Its entries are watched, so only its identity counts.
    Folder(u64),
    File {
        stamp: Stamp,
        is_settled: bool,
    },
}

impl Target {
    fn new(metadata: Option<&Metadata>) -> Self {
        match metadata.map(|metadata| (metadata, Stamp::new(metadata))) {
            Some((metadata, stamp)) if metadata.is_dir() => Self::Folder(stamp.identity),
            Some((metadata, stamp)) if metadata.is_file() => {
                Self::File { stamp, is_settled: stamp.is_settled(SystemTime::now()) }
            }
            _ => Self::Missing,
        }
    }
}

impl Links {
    pub fn insert(&mut self, link: PathBuf, target: Option<&Metadata>) {
        self.0.insert(link, Target::new(target));
    }

    pub fn contains(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }

    /// Removes the links at and below `path` that pass `test`.
    pub fn remove_below(&mut self, path: &Path, test: impl Fn(&Path) -> bool) {
        let below = self.0.range(path.to_owned()..).map(|(link, _)| link).take_while(|link| link.starts_with(path));
        for link in Vec::from_iter(below.filter(|link| test(link)).cloned()) {
            self.0.remove(&link);
        }
    }

    /// The links whose targets may have changed.
    pub fn poll(&self) -> impl Iterator<Item = &PathBuf> {
        let may_have_changed = |link: &Path, target: &Target| {
            matches!(target, Target::File { is_settled: false, .. })
                || *target != Target::new(link.metadata().ok().as_ref())
        };
        self.0.iter().filter(move |(link, target)| may_have_changed(link, target)).map(|(link, _)| link)
    }
}

/// Whether following a link below `root` would come back to a folder that the link is listed in.
pub(super) fn is_loop(link: &Path, root: &Path) -> bool {
    let mut above = link.ancestors().skip(1).take_while(|folder| folder.starts_with(root));
    link.canonicalize()
        .is_ok_and(|target| above.any(|it| it.canonicalize().is_ok_and(|real| real.starts_with(&target))))
}
