//! Writing files so that nothing is half-written and nothing of the user's is lost.

use crate::{Error, Result};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

/// Lists the files that Cascades wrote in a report's folder. No other file is replaced or removed.
const MANIFEST: &str = ".cascades-files";
const STAGING_PREFIX: &str = ".cascades-staging-";

static WRITING: Mutex<()> = Mutex::new(());

/// Waits until no write is under way, and holds off new ones. Take it before exiting on Ctrl-C.
pub fn pause_writing() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Replaces one file atomically.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let _writing = pause_writing();
    // A rename would replace a device such as /dev/stdout.
    let is_device = fs::metadata(path).is_ok_and(|about| !about.is_file());
    let written =
        if is_device { fs::write(path, bytes) } else { export::write_atomically(path, bytes) };
    written.map_err(|cause| Error::Write(path.to_owned(), cause))
}

/// A report's folder.
pub(crate) struct ReportFolder {
    path: PathBuf,
}

impl ReportFolder {
    /// Checks that the report can be written here, before the long work begins.
    pub(crate) fn open(path: PathBuf) -> Result<Self> {
        let folder = Self { path };
        folder.refuse_foreign(["index.html", "results.json"].into_iter(), &folder.owned())?;
        let _writing = pause_writing();
        let nearest = folder.path.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
        tempfile::tempfile_in(nearest)
            .map_err(|cause| Error::WriteReport(folder.path.clone(), cause))?;
        Ok(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Writes every file aside first, so a full disk leaves the last report whole.
    pub(crate) fn replace(&self, files: &[(String, Vec<u8>)]) -> Result<()> {
        let _writing = pause_writing();
        let earlier = self.owned();
        self.refuse_foreign(files.iter().map(|(name, _)| name.as_str()), &earlier)?;
        self.swap_in(files, &earlier).map_err(|cause| Error::WriteReport(self.path.clone(), cause))
    }

    fn swap_in(&self, files: &[(String, Vec<u8>)], earlier: &BTreeSet<String>) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        // Left by a run that was killed.
        for entry in fs::read_dir(&self.path)?
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX))
        {
            fs::remove_dir_all(entry.path())?;
        }
        let current: BTreeSet<String> = files.iter().map(|(name, _)| name.clone()).collect();
        let listing = |names: &BTreeSet<String>| {
            names.iter().flat_map(|name| [name, "\n"]).collect::<String>().into_bytes()
        };
        // Until the old files are gone the manifest lists both sets, in case this run is killed.
        let (both, last) = (listing(&(&current | earlier)), listing(&current));
        let mut moves: Vec<(&str, &[u8])> = vec![(MANIFEST, &both)];
        moves.extend(files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())));
        moves.push((MANIFEST, &last));

        let staging = tempfile::Builder::new().prefix(STAGING_PREFIX).tempdir_in(&self.path)?;
        for (index, (name, bytes)) in moves.iter().enumerate() {
            let parent = self.path.join(name).with_file_name("");
            fs::create_dir_all(&parent)?;
            // Finds a read-only subfolder now, and not halfway through the renames.
            tempfile::tempfile_in(&parent)?;
            let mut file = File::create(staging.path().join(index.to_string()))?;
            file.write_all(bytes)?;
            file.sync_all()?;
        }
        for (index, (name, _)) in moves.iter().enumerate() {
            if index + 1 == moves.len() {
                earlier
                    .difference(&current)
                    .for_each(|stale| _ = fs::remove_file(self.path.join(stale)));
            }
            fs::rename(staging.path().join(index.to_string()), self.path.join(name))?;
        }
        Ok(())
    }

    fn owned(&self) -> BTreeSet<String> {
        let is_inside = |name: &&str| {
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        };
        fs::read_to_string(self.path.join(MANIFEST))
            .unwrap_or_default()
            .lines()
            .filter(is_inside)
            .map(str::to_owned)
            .collect()
    }

    fn refuse_foreign<'a>(
        &self,
        mut names: impl Iterator<Item = &'a str>,
        owned: &BTreeSet<String>,
    ) -> Result<()> {
        let is_foreign = |name: &&str| {
            fs::symlink_metadata(self.path.join(name))
                .is_ok_and(|about| about.is_dir() || !owned.contains(*name))
        };
        match names.find(is_foreign) {
            Some(name) => Err(Error::InTheWay(self.path.join(name))),
            None => Ok(()),
        }
    }
}
