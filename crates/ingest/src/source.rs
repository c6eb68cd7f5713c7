//! Files, folders and archives, as streams of bytes that can be read more than once.

use crate::Error;
use crate::error::printable;
use crate::limits::{self, BOMB, Bounded};
use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};
use std::borrow::Cow;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use zip::ZipArchive;

const TABLE_ENDINGS: [&str; 20] = [
    "csv", "tsv", "tab", "txt", "dat", "prn", "mst", "gz", "zip", "parquet", "pq", "feather",
    "arrow", "ipc", "xlsx", "xlsm", "xls", "json", "jsonl", "ndjson",
];
const DEEPEST_FOLDER: usize = 16;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A file or bytes in memory, open for reading.
pub(crate) trait Stored: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stored for T {}

/// Bytes that readers on several threads can share.
#[derive(Debug, Clone)]
pub(crate) struct Shared(Arc<Cow<'static, [u8]>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

#[derive(Debug, Clone)]
enum Content {
    Path(PathBuf),
    Memory(Shared),
    Member(ZipArchive<Cursor<Shared>>, usize),
}

/// A file, a folder, or bytes in memory. What it holds is told from its content, not its name.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    content: Content,
    /// Whether it was found in a folder or an archive, and not named by the user.
    pub(crate) found: bool,
}

impl Source {
    /// A file or folder, or standard input for `-`.
    ///
    /// # Errors
    /// If it cannot be opened, or is beyond the size limit.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::from_stream("stdin", io::stdin());
        }
        let name = printable(&path.display().to_string());
        let about = fs::metadata(path).map_err(|error| Error::new(&name, error))?;
        if about.len() > limits::FILE_BYTES {
            return Err(Error::new(name, "the file is larger than the limit of 64 GiB"));
        }
        if !about.is_file() && !about.is_dir() {
            return Self::from_stream(
                &name,
                File::open(path).map_err(|error| Error::new(&name, error))?,
            );
        }
        Ok(Self { name, content: Content::Path(path.to_owned()), found: false })
    }

    /// Bytes that stand for a file of this name.
    pub fn from_bytes(name: &str, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        Self {
            name: printable(name),
            content: Content::Memory(Shared(Arc::new(bytes.into()))),
            found: false,
        }
    }

    /// The name that errors give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The SHA-256 of a file as stored. For a folder, that of its tables' names and hashes.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn sha256(&self) -> Result<String, Error> {
        let mut hasher = Sha256::new();
        if self.folder().is_some() {
            for file in self.files(&mut Vec::new())? {
                hasher.update(format!("{} {}\n", file.sha256()?, &file.name[self.name.len()..]));
            }
        } else {
            let (mut reader, mut buffer) = (self.stored()?.0, vec![0; 1 << 16]);
            while let count @ 1.. =
                reader.read(&mut buffer).map_err(|error| self.io_error(&error))?
            {
                hasher.update(&buffer[..count]);
            }
        }
        Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// The tables in a folder or a zip archive, in order of name; otherwise itself.
    pub(crate) fn files(&self, skipped: &mut Vec<Self>) -> Result<Vec<Self>, Error> {
        let (mut files, mut others) = (Vec::new(), Vec::new());
        self.gather(&mut files, &mut others, 0)?;
        // Vendors have endings of their own. Beside other tables, such a file may as well be a backup.
        if files.is_empty() {
            (files, others) = others.into_iter().partition(Self::is_full_of_digits);
        }
        skipped.extend(others);
        Ok(files)
    }

    /// Whether it starts as a table of numbers does.
    pub(crate) fn is_full_of_digits(&self) -> bool {
        let head = self.head(2000).unwrap_or_default();
        3 * head.iter().filter(|byte| byte.is_ascii_digit()).count() > head.len()
    }

    fn gather(
        &self,
        files: &mut Vec<Self>,
        skipped: &mut Vec<Self>,
        depth: usize,
    ) -> Result<(), Error> {
        let mut inside: Vec<Self> = if let Some(folder) = self.folder() {
            let entries = fs::read_dir(folder)
                .and_then(Iterator::collect::<io::Result<Vec<_>>>)
                .map_err(|error| self.error(error))?;
            let visible =
                entries.iter().filter(|entry| !is_hidden(&entry.file_name().to_string_lossy()));
            visible
                .map(|entry| Self {
                    name: printable(&entry.path().display().to_string()),
                    content: Content::Path(entry.path()),
                    found: true,
                })
                .collect()
        } else if !matches!(self.content, Content::Member(..))
            && let Some(archive) = self.archive()?
            && archive.index_for_name("xl/workbook.xml").is_none()
        {
            let member = |index: usize| {
                let name = archive.name_for_index(index)?.ok()?;
                let content = Content::Member(archive.clone(), index);
                (!name.ends_with('/') && !name.split('/').any(is_hidden)).then(|| Self {
                    name: format!("{}/{}", self.name, printable(&name)),
                    content,
                    found: true,
                })
            };
            (0..archive.len()).filter_map(member).collect()
        } else {
            files.push(self.clone());
            return Ok(());
        };
        if depth > DEEPEST_FOLDER {
            return Err(self.error("the folders are nested too deeply; is there a loop of links?"));
        }
        inside.sort_by(|a, b| a.name.cmp(&b.name));
        for source in inside {
            if source.folder().is_some() || source.is_named_as_table() {
                source.gather(files, skipped, depth + 1)?;
            } else {
                skipped.push(source);
            }
        }
        Ok(())
    }

    /// The zip archive that this is, if it is one. Workbooks are.
    pub(crate) fn archive(&self) -> Result<Option<ZipArchive<Cursor<Shared>>>, Error> {
        if !self.head(4)?.starts_with(b"PK\x03\x04") {
            return Ok(None);
        }
        let bytes = self.bytes()?;
        let limit = limits::unpacked(bytes.as_ref().len() as u64);
        let mut archive =
            ZipArchive::new(Cursor::new(bytes)).map_err(|error| self.damaged(error))?;
        let sizes =
            (0..archive.len()).filter_map(|index| Some(archive.by_index_raw(index).ok()?.size()));
        if sizes.fold(0, u64::saturating_add) > limit {
            return Err(self.error(BOMB));
        }
        Ok(Some(archive))
    }

    /// Stands for a sheet of this workbook, and has no bytes of its own.
    pub(crate) fn part(&self, name: &str) -> Self {
        Self { found: true, ..Self::from_bytes(&format!("{}/{name}", self.name), Vec::new()) }
    }

    /// A member of an archive, unpacked once so that it can be read again cheaply.
    pub(crate) fn loaded(&self) -> Result<Self, Error> {
        match self.content {
            Content::Member(..) => {
                Ok(Self { content: Content::Memory(self.bytes()?), ..self.clone() })
            }
            _ => Ok(self.clone()),
        }
    }

    /// The content, unpacked if it is gzipped.
    pub(crate) fn reader(&self) -> Result<Box<dyn Read + Send>, Error> {
        let (mut stored, size) = self.stored()?;
        let mut magic = Vec::new();
        stored.by_ref().take(2).read_to_end(&mut magic).map_err(|error| self.io_error(&error))?;
        let gzipped = magic == GZIP_MAGIC;
        let whole = Cursor::new(magic).chain(stored);
        Ok(if gzipped {
            Box::new(Bounded::new(MultiGzDecoder::new(whole), limits::unpacked(size), BOMB))
        } else {
            Box::new(whole)
        })
    }

    /// The size of content that can be read from any place, as gzipped content cannot.
    pub(crate) fn seekable_size(&self) -> Result<Option<u64>, Error> {
        let (stored, size) = self.stored()?;
        let mut magic = Vec::new();
        stored.take(2).read_to_end(&mut magic).map_err(|error| self.io_error(&error))?;
        Ok((magic != GZIP_MAGIC).then_some(size))
    }

    /// The bytes that it takes where it is stored, or 0 if that cannot be told.
    pub(crate) fn size(&self) -> u64 {
        match &self.content {
            Content::Member(archive, index) => {
                archive.clone().by_index_raw(*index).map_or(0, |member| member.size())
            }
            _ => self.stored().map_or(0, |(_, size)| size),
        }
    }

    /// The same content, unpacked into memory if it is gzipped.
    pub(crate) fn seekable(&self) -> Result<Self, Error> {
        if self.seekable_size()?.is_some() {
            return Ok(self.clone());
        }
        Ok(Self { content: Content::Memory(self.bytes()?), ..self.clone() })
    }

    /// The content as stored, from byte `start` on.
    pub(crate) fn stored_from(&self, start: u64) -> Result<Box<dyn Stored>, Error> {
        let (mut stored, _) = self.stored()?;
        stored.seek(SeekFrom::Start(start)).map_err(|error| self.io_error(&error))?;
        Ok(stored)
    }

    pub(crate) fn head(&self, length: u64) -> Result<Vec<u8>, Error> {
        let mut head = Vec::new();
        self.reader()?
            .take(length)
            .read_to_end(&mut head)
            .map_err(|error| self.io_error(&error))?;
        Ok(head)
    }

    pub(crate) fn bytes(&self) -> Result<Shared, Error> {
        slurp(self.reader()?).map_err(|error| self.io_error(&error))
    }

    /// The file's name without folders and endings.
    pub(crate) fn stem(&self) -> &str {
        let mut stem = file_name(&self.name);
        while let Some((rest, ending)) = stem.rsplit_once('.')
            && TABLE_ENDINGS.contains(&ending.to_lowercase().as_str())
        {
            stem = rest;
        }
        stem
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::new(&self.name, cause)
    }

    pub(crate) fn damaged(&self, cause: impl Display) -> Error {
        self.error(format_args!("the archive is truncated or damaged ({cause})"))
            .hint("download or copy it again")
    }

    pub(crate) fn io_error(&self, error: &io::Error) -> Error {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) {
            self.damaged(error)
        } else {
            self.error(error)
        }
    }

    fn from_stream(name: &str, stream: impl Read) -> Result<Self, Error> {
        let bytes = slurp(stream).map_err(|error| Error::new(name, error))?;
        Ok(Self { name: name.to_owned(), content: Content::Memory(bytes), found: false })
    }

    fn folder(&self) -> Option<&Path> {
        match &self.content {
            Content::Path(path) if path.is_dir() => Some(path),
            _ => None,
        }
    }

    fn is_named_as_table(&self) -> bool {
        let stem = self.stem().to_lowercase();
        let ending = self.name.rsplit('.').next().unwrap_or_default().to_lowercase();
        (TABLE_ENDINGS.contains(&ending.as_str()) || stem.starts_with("cotahist"))
            && !["readme", "licen"].iter().any(|word| stem.starts_with(word))
    }

    fn stored(&self) -> Result<(Box<dyn Stored>, u64), Error> {
        let bytes = match &self.content {
            Content::Path(path) => {
                let file = File::open(path).map_err(|error| self.error(error))?;
                let size = file.metadata().map_err(|error| self.error(error))?.len();
                return Ok((Box::new(file), size));
            }
            Content::Memory(bytes) => bytes.clone(),
            Content::Member(archive, index) => {
                let mut archive = archive.clone();
                let member = archive.by_index(*index).map_err(|error| self.damaged(error))?;
                let declared = member.size();
                slurp(Bounded::new(member, declared, BOMB))
                    .map_err(|error| self.io_error(&error))?
            }
        };
        let size = bytes.as_ref().len() as u64;
        Ok((Box::new(Cursor::new(bytes)), size))
    }
}

/// The last part of a path, as Unix, Windows or an archive writes it.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn slurp(reader: impl Read) -> io::Result<Shared> {
    let mut bytes = Vec::new();
    Bounded::new(
        reader,
        limits::BYTES_IN_MEMORY,
        "it is over the limit of 4 GiB for input held in memory",
    )
    .read_to_end(&mut bytes)?;
    Ok(Shared(Arc::new(bytes.into())))
}

/// What operating systems and spreadsheets leave beside a user's files.
fn is_hidden(name: &str) -> bool {
    (name.starts_with('.') && name != "." && name != "..")
        || name.starts_with("~$")
        || ["__MACOSX", "_SUCCESS", "_metadata", "_common_metadata"].contains(&name)
}
