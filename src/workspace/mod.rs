//! Files: which are searched, and how their bytes become text.

pub(crate) mod decode;
pub(crate) mod walk;
