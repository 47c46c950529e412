//! Hashes the sources that decide what the cache holds, so that a changed build does not read another's cache.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

/// A packaged crate may lack the lock file.
const SHARED: [&str; 7] = [
    "Cargo.lock",
    "src/cache",
    "src/files/decode",
    "src/files/read/whole.rs",
    "src/storage",
    "src/text",
    "src/workspace/indexer/build.rs",
];

fn main() -> io::Result<()> {
    for (name, own) in [("INDEX_SOURCES", "src/index"), ("SYMBOL_SOURCES", "src/symbols")] {
        let mut hasher = DefaultHasher::new();
        for path in SHARED.into_iter().chain([own]).filter(|path| Path::new(path).exists()) {
            println!("cargo::rerun-if-changed={path}");
            hash_sources(Path::new(path), &mut hasher)?;
        }
        env::var("CARGO_CFG_TARGET_ENDIAN").ok().hash(&mut hasher);
        println!("cargo::rustc-env={name}={:016x}", hasher.finish());
    }
    Ok(())
}

fn hash_sources(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Ok(());
    }
    if path.is_dir() {
        let mut paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        return paths.iter().try_for_each(|path| hash_sources(path, hasher));
    }
    if path.extension().is_some_and(|extension| ["rs", "scm", "lock"].iter().any(|known| extension == *known)) {
        fs::read(path)?.hash(hasher);
    }
    Ok(())
}
