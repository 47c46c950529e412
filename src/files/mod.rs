//! Bytes on disk: which files count, how they are read and decoded, and when they change.

pub(crate) mod decode;
pub(crate) mod filter;
pub(crate) mod ignore_files;
mod output_file;
pub(crate) mod read;
pub(crate) mod stamp;
pub(crate) mod walk;
pub(crate) mod watch;
