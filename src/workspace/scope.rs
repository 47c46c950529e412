//! Handles folders that have no file in the snapshot, such as ignored ones. A one-shot walk finds what the command
//! line would find there.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use parking_lot::Mutex;

use super::config::{Config, Root};
use super::entry::{Entry, File};
use super::shard::Changes;
use super::snapshot::{Skipped, Snapshot};
use crate::cancel::Cancel;
use crate::files::entry::entry_metadata;
use crate::files::filter::Filter;
use crate::files::globs::Globs;
use crate::files::ignore_files::IgnoreOptions;
use crate::files::stamp::{self, Stamp};
use crate::files::walk::{AllIgnored, Found, Walk};

/// A snapshot of one folder below `root` for a single search, or `None` on a cancel. It is neither watched nor indexed.
pub(super) fn list(snapshot: &Snapshot, root: &Root, folder: &Path, cancel: &Cancel) -> Option<Snapshot> {
    let (config, now) = (&snapshot.config, SystemTime::now());
    let (mut changes, mut errors) = walk(snapshot, config.filter(), root, folder, cancel);

    // An inner root is part of the workspace even where the walk ignores it.
    for inner in config.roots.iter().filter(|inner| inner.path != folder && inner.path.starts_with(folder)) {
        changes.extend(snapshot.under(&inner.uri).filter_map(|file| change(config, &file.path(), file.stamp, now)));
        errors.extend(snapshot.errors.iter().filter(|error| error.uri.starts_with(&inner.uri)).cloned());
    }
    let mut listed = Snapshot { config: config.clone(), errors, ..Snapshot::default() };
    listed.apply(changes);
    (!cancel.is_cancelled()).then_some(listed)
}

/// `snapshot` with the ignored and excluded files added for a single search, or `None` on a cancel.
pub(super) fn unfiltered(snapshot: &Snapshot, cancel: &Cancel) -> Option<Snapshot> {
    let mut all = Snapshot { errors: Vec::new(), ..snapshot.clone() };
    for root in &snapshot.config.roots {
        let filter = Filter::new(Globs::default(), IgnoreOptions::new(true));
        let (mut changes, errors) = walk(snapshot, filter, root, &root.path, cancel);
        changes.retain(|uri, _| snapshot.find(uri).is_none());
        all.apply(changes);
        all.errors.extend(errors);
    }
    (!cancel.is_cancelled()).then_some(all)
}

/// The files below `folder` that pass `filter`, and what could not be listed.
fn walk(snapshot: &Snapshot, filter: Filter, root: &Root, folder: &Path, cancel: &Cancel) -> (Changes, Vec<Skipped>) {
    let (config, now) = (&snapshot.config, SystemTime::now());
    let (changes, errors) = (Mutex::new(Changes::new()), Mutex::new(Vec::new()));
    let add = |found: Found<'_>| {
        let (path, metadata) = match found {
            Found::File(path, _) if config.settings.follow_symlinks => (path, path.metadata()),
            Found::File(path, _) => (path, entry_metadata(path)),
            Found::Unreadable(path, error) => (path, Err(error)),
        };
        match metadata {
            Ok(metadata) => changes.lock().extend(change(config, path, Stamp::new(&metadata), now)),
            Err(error) if stamp::is_gone(&error) => {}
            Err(error) => errors
                .lock()
                .extend(snapshot.uri_of(path).map(|uri| Skipped { uri: uri.into(), reason: error.to_string() })),
        }
        if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let mut walk = Walk::new(filter);
    walk.follows_links = config.settings.follow_symlinks;
    let ignored = walk.visit_below(&root.path, folder, add);
    let mut errors = errors.into_inner();
    errors.extend(ignored.and_then(|ignored| skipped(snapshot, &ignored)));
    (changes.into_inner(), errors)
}

/// An entry for each root in which ignore rules leave no file.
pub(super) fn ignored_roots(snapshot: &Snapshot) -> Vec<Skipped> {
    let empty = snapshot.config.roots.iter().filter(|root| !snapshot.has_file_below(root, &root.path));
    let ignored = empty.filter_map(|root| {
        Walk::new(snapshot.config.filter()).visit_below(&root.path, &root.path, |_| ControlFlow::Break(()))
    });
    ignored.filter_map(|ignored| skipped(snapshot, &ignored)).collect()
}

fn change(config: &Config, path: &Path, stamp: Stamp, now: SystemTime) -> Option<(Arc<str>, Option<Entry>)> {
    let (root, relative) = config.locate(path)?;
    let file = File::new(root.uri_of(relative).into(), root.clone(), relative.into(), stamp, now);
    Some((file.uri.clone(), Some(Entry::new(file, &config.settings))))
}

fn skipped(snapshot: &Snapshot, ignored: &AllIgnored) -> Option<Skipped> {
    let reason = format!("{ignored}; the noIgnore setting searches them");
    Some(Skipped { uri: snapshot.uri_of(&ignored.root)?.into(), reason })
}
