//! The parameters of a workspace search.

use std::sync::Arc;

use super::progress::Progress;
use super::selection::Scope;
use crate::cancel::Cancel;
use crate::matcher::Matcher;
use crate::relevance::Order;
use crate::text::PositionEncoding;
use crate::workspace::focus::FocusUris;

pub(crate) struct Search {
    pub matcher: Matcher,
    pub scope: Scope,
    pub order: Order,
    /// It matters only for the order by relevance.
    pub focus: FocusUris,
    pub limit: Option<usize>,
    pub encoding: PositionEncoding,
    pub cancel: Cancel,
    pub progress: Arc<Progress>,
}
