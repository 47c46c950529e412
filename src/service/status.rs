//! Reports the state of the index and the server's counters.

use serde_json::{Value, json};

use super::context::Service;

impl Service {
    pub fn status(&self) -> Value {
        let (status, (hits, misses)) = (self.workspace.status(), self.workspace.compiled.hits_and_misses());
        json!({
            "ready": status.ready,
            "files": status.files,
            "bytes": status.bytes,
            "indexBytes": status.index_bytes,
            "residentBytes": status.resident_bytes,
            "bytesScanned": status.bytes_scanned,
            "compiled": {"hits": hits, "misses": misses},
        })
    }
}
