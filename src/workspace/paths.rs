//! The paths of a workspace's files, for finding a file by its name.

use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;

use super::Workspace;
use super::config::{Config, Root};
use super::documents::Document;
use super::snapshot::Snapshot;
use crate::cancel::Cancel;
use crate::files::verbatim;
use crate::relevance::Focus;
use crate::symbols::{PathHit, PathList, label, rank_paths};

type Uri = Arc<str>;

#[derive(Default)]
pub(crate) struct PathIndex(Mutex<Option<Arc<Listing>>>);

/// The files of one snapshot.
struct Listing {
    generation: u64,
    config: Arc<Config>,
    files: PathList<Uri>,
}

/// All paths at one moment.
pub(crate) struct PathSnapshot<'a> {
    workspace: &'a Workspace,
    listing: Arc<Listing>,
    /// The open documents that are not among the files.
    unlisted: PathList<Uri>,
}

impl PathIndex {
    /// The paths with every change made before the call, or `None` on a cancel.
    pub fn snapshot<'a>(
        &self,
        workspace: &'a Workspace,
        documents: &[Arc<Document>],
        cancel: &Cancel,
    ) -> Option<PathSnapshot<'a>> {
        let (snapshot, _busy) = (workspace.snapshot(cancel)?, workspace.state.busy_guard());
        let unlisted = documents.iter().filter_map(|it| Some((it.uri.clone(), label_if_unlisted(it, &snapshot)?)));
        Some(PathSnapshot { workspace, listing: self.listing(&snapshot), unlisted: PathList::new(unlisted.collect()) })
    }

    fn listing(&self, snapshot: &Snapshot) -> Arc<Listing> {
        let mut latest = self.0.lock();
        latest.take_if(|it| it.generation != snapshot.generation || it.config != snapshot.config);
        let list = || {
            let config = snapshot.config.clone();
            let files = snapshot.files().map(|it| (it.uri.clone(), label_below(&it.root, &it.relative, &config)));
            Arc::new(Listing { generation: snapshot.generation, files: PathList::new(files.collect()), config })
        };
        latest.get_or_insert_with(list).clone()
    }
}

impl PathSnapshot<'_> {
    /// Best first.
    pub fn rank(&self, query: &str, limit: usize, focus: &Focus) -> Vec<PathHit<'_, Uri>> {
        let _busy = self.workspace.state.busy_guard();
        rank_paths(&[&self.listing.files, &self.unlisted], query, limit, |uri| focus.distance(uri))
    }
}

fn label_if_unlisted(document: &Document, snapshot: &Snapshot) -> Option<String> {
    match document.path.as_ref().map(|path| (path, snapshot.config.locate(path))) {
        Some((_, Some((root, relative)))) if snapshot.find(&root.uri_of(relative)).is_some() => None,
        Some((_, Some((root, relative)))) => Some(label_below(root, relative, &snapshot.config)),
        Some((path, None)) => Some(label(&verbatim::shown(path))),
        None => Some(document.uri.to_string()),
    }
}

/// Among several folders, a label starts with the name of its own.
fn label_below(root: &Root, relative: &Path, config: &Config) -> String {
    match root.path.file_name().filter(|_| config.roots.len() > 1) {
        Some(folder) => label(&Path::new(folder).join(relative)),
        None => label(relative),
    }
}
