//! Files: which are searched, and how their bytes become text.

pub(crate) mod decode;
pub(crate) mod excerpt;
mod ordered;
pub(crate) mod read;
pub(crate) mod scan;
mod spread;
pub(crate) mod walk;
