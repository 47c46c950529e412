//! Resolves a request's `near` and `recent` URIs to the forms that hits use, so that they compare as strings.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::config::Config;
use super::documents::Document;
use super::uri::Uri;
use crate::relevance::Focus;

#[derive(Clone, Default)]
pub(crate) struct FocusUris {
    pub near: Option<Uri>,
    /// The most used first.
    pub recent: Vec<Uri>,
}

impl FocusUris {
    /// It resolves links, and so reads the disk.
    pub fn resolve(&self, documents: &[Arc<Document>], config: &Config) -> Focus {
        let mut focus = Focus::default();
        if self.near.is_none() && self.recent.is_empty() {
            return focus;
        }
        let open = FxHashMap::from_iter(documents.iter().filter_map(|it| Some((it.path.as_deref()?, &it.uri))));
        // As it was sent, as its open document has it, and as the workspace lists its file.
        let aliases = |uri: &Uri| {
            let path = config.path_of(uri);
            let document = path.as_ref().and_then(|path| open.get(path)).map(ToString::to_string);
            let file = path.as_ref().and_then(|path| config.locate(path)).map(|(root, below)| root.uri_of(below));
            [Some(uri.to_string()), document, file].into_iter().flatten()
        };
        self.near.iter().flat_map(aliases).for_each(|uri| focus.add_current(&uri));
        for (index, uri) in (0..=u8::MAX).zip(&self.recent) {
            aliases(uri).for_each(|uri| focus.add_recent(&uri, index));
        }
        focus
    }
}
