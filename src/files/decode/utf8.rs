//! Decodes UTF-8 that may be invalid.

use std::borrow::Cow;

/// The text of bytes that are known to be meant as UTF-8.
pub(in crate::files) fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    simdutf8::basic::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from)
}
