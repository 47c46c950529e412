//! What each request means.

pub(crate) mod request;
pub(crate) mod response;
pub(crate) mod settings;
