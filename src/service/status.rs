//! Reports the state of the index and the server's counters.

use serde_json::{Value, json};

use super::context::Service;
use super::error::Result;
use crate::cancel::{Cancel, Cancelled};
use crate::workspace::snapshot::Skipped;

impl Service {
    /// The workspace folders in which nothing can be searched, once they are listed.
    pub fn unsearchable_roots(&self, cancel: &Cancel) -> Result<Vec<Skipped>> {
        let snapshot = self.workspace.snapshot(cancel).ok_or(Cancelled)?;
        let is_root = |skipped: &&Skipped| snapshot.config.roots.iter().any(|root| *root.uri == *skipped.uri);
        Ok(snapshot.errors.iter().filter(is_root).cloned().collect())
    }

    pub fn is_reading_symbols(&self) -> bool {
        self.symbols.has_work()
    }

    pub fn status(&self) -> Value {
        let (status, (hits, misses)) = (self.workspace.status(), self.workspace.compiled.hits_and_misses());
        json!({
            "ready": status.ready,
            "files": status.files,
            "bytes": status.bytes,
            "indexBytes": status.index_bytes,
            "residentBytes": status.resident_bytes,
            "bytesScanned": status.bytes_scanned,
            "cache": {"bytes": status.cached_bytes, "pending": !status.is_stored || self.is_reading_symbols()},
            "compiled": {"hits": hits, "misses": misses},
        })
    }
}
