//! A file or standard input, and what kind of thing it holds.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use crate::stored::MAGIC;
use crate::{Error, Result};

/// Bytes that are looked at to tell the content.
const HEAD: u64 = 64;

/// What files of other kinds start with, and what to do about them.
const UNSUPPORTED: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "gzip data; pipe it through `zcat`, and read `-`"),
    (b"\x28\xb5\x2f\xfd", "zstd data; pipe it through `zstdcat`, and read `-`"),
    (b"BZh91AY", "bzip2 data; pipe it through `bzcat`, and read `-`"),
    (b"\xfd7zXZ", "xz data; pipe it through `xzcat`, and read `-`"),
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"PAR1\x15", "a Parquet table; save it as CSV"),
];

pub(super) enum Content {
    Stored,
    Binary,
    Text,
}

pub(super) struct Input {
    pub(super) path: PathBuf,
    /// Known only for a regular file.
    pub(super) length: Option<u64>,
    /// The first bytes, which have been taken from `file`.
    pub(super) head: Vec<u8>,
    file: File,
}

impl Input {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { Path::new("standard input") } else { path };
        let open = || -> io::Result<Self> {
            let file = if is_stdin {
                io::stdin().as_fd().try_clone_to_owned()?.into()
            } else {
                File::open(path)?
            };
            let length = Some(file.metadata()?).filter(|it| it.is_file()).map(|it| it.len());
            let mut head = Vec::new();
            (&file).take(HEAD).read_to_end(&mut head)?;
            Ok(Self { path: name.to_owned(), length, head, file })
        };
        open().map_err(Error::io(name))
    }

    pub(super) fn content(&self) -> Result<Content> {
        let head = &self.head[..];
        if let Some((_, what)) = UNSUPPORTED.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(Error::invalid(&self.path, None, format!("this is {what}")));
        }
        let differing = head.iter().zip(MAGIC).filter(|&(&ours, theirs)| ours != theirs).count();
        let is_utf16 = head.starts_with(b"\xff\xfe") || head.starts_with(b"\xfe\xff");
        Ok(match (differing, head.contains(&0)) {
            (0, _) if !head.is_empty() => Content::Stored,
            (1, true) if head.len() > MAGIC.len() => {
                return Err(Error::damaged(&self.path, "its first bytes are wrong"));
            }
            (_, true) if !is_utf16 => Content::Binary,
            _ => Content::Text,
        })
    }

    /// All the bytes, from the first.
    pub(super) fn into_reader(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.file)
    }

    /// A file to read at any position. A pipe is copied into one that has no name.
    pub(super) fn into_file(self) -> Result<File> {
        if self.length.is_some() {
            return Ok(self.file);
        }
        let folder = std::env::temp_dir();
        let mut copy = tempfile::tempfile().map_err(Error::io(&folder))?;
        io::copy(&mut self.into_reader(), &mut copy).map_err(Error::io(&folder))?;
        Ok(copy)
    }
}
