//! Hashes the code that results depend on, so that the cache never outlives it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Code that only shows results or tests them, and computes none.
const NO_RESULTS: [&str; 3] = ["python", "report", "truth"];

fn absorb(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if !path.is_dir() {
        return fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries: Vec<PathBuf> =
        fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| absorb(entry, hasher))
}

fn main() -> io::Result<()> {
    let mut paths = vec![PathBuf::from("../../Cargo.lock")];
    for entry in fs::read_dir("..")? {
        let folder = entry?.path();
        if folder.join("src").is_dir() && !NO_RESULTS.iter().any(|name| folder.ends_with(name)) {
            paths.push(folder.join("src"));
        }
    }
    paths.sort();
    let mut hasher = DefaultHasher::new();
    for path in paths.iter().filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        absorb(path, &mut hasher)?;
    }
    println!("cargo::rustc-env=CODE_HASH={:016x}", hasher.finish());
    Ok(())
}
