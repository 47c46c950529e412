//! File I/O: choosing which files to search, reading and decoding them, and detecting changes.

pub(crate) mod decode;
#[cfg(feature = "cli")]
pub(crate) mod decompress;
#[cfg(all(feature = "cli", any(target_os = "linux", target_os = "macos")))]
mod draft;
pub(crate) mod entry;
pub(crate) mod file_types;
pub(crate) mod filter;
pub(crate) mod globs;
pub(crate) mod identity;
pub(crate) mod ignore_files;
#[cfg(feature = "cli")]
pub(crate) mod opener;
mod output_file;
pub(crate) mod read;
pub(crate) mod splice;
pub(crate) mod stamp;
pub(crate) mod verbatim;
pub(crate) mod walk;
pub(crate) mod watch;
#[cfg(feature = "cli")]
pub(crate) mod write;
