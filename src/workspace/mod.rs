//! Files: which are searched, and how their bytes become text.

pub(crate) mod decode;
pub(crate) mod excerpt;
mod ordered;
pub(crate) mod read;
pub(crate) mod scan;
pub(crate) mod walk;
