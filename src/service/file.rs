//! How the server reads one file, and why it may leave it out.

use serde_json::{Value, json};

use super::context::Service;
use super::error::{Error, Result};
use crate::files::decode::Encoding;
use crate::files::read::whole;
use crate::workspace::uri::Uri;

impl Service {
    pub fn file(&self, uri: &Uri) -> Result<Value> {
        let config = self.workspace.config();
        let path = config.path_of(uri).ok_or_else(|| Error::invalid_field("uri", "it is not a file on disk"))?;
        let encoding = whole::encoding(&path, config.settings.read_options()).ok().map(Encoding::name);
        Ok(json!({"encoding": encoding, "excludedBy": config.exclusion(&path)}))
    }
}
