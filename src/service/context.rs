//! The state that all operations share.

use std::sync::{Arc, OnceLock};

use crate::text::PositionEncoding;
use crate::workspace::Workspace;
use crate::workspace::paths::PathIndex;
use crate::workspace::symbols::SymbolIndex;

pub(crate) struct Service {
    pub workspace: Arc<Workspace>,
    pub(super) symbols: Arc<SymbolIndex>,
    pub(super) paths: PathIndex,
    encoding: OnceLock<PositionEncoding>,
}

impl Service {
    /// A service with no folders. Its threads run until its workspace is closed.
    pub fn start() -> Arc<Self> {
        let workspace = Workspace::start();
        let symbols = SymbolIndex::new(workspace.clone());
        Arc::new(Self { workspace, symbols, paths: PathIndex::default(), encoding: OnceLock::new() })
    }

    /// Fixes what columns count. Symbols store their columns, so none is parsed before this.
    pub fn set_encoding(&self, encoding: PositionEncoding) {
        self.symbols.start(*self.encoding.get_or_init(|| encoding));
    }

    pub fn encoding(&self) -> PositionEncoding {
        self.encoding.get().copied().unwrap_or_default()
    }
}
