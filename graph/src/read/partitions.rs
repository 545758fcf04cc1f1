//! Folders that hold one table, as Hive, Spark and the like write them.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::{Error, ErrorExt, Result};

/// The folders that mark a table whose files hold rows that its log has removed.
const LOGS: [(&str, &str); 2] = [("_delta_log", "Delta Lake"), (".hoodie", "Hudi")];

pub(super) fn name(path: &Path) -> &[u8] {
    path.file_name().map_or(&[], OsStrExt::as_bytes)
}

/// Fails if `folder` is a partition of a table that has a log.
pub(super) fn refuse_logged_parent(folder: &Path) -> Result<()> {
    let whole = folder.canonicalize().map_err(Error::io(folder))?;
    whole
        .ancestors()
        .take_while(|it| name(it).contains(&b'='))
        .filter_map(Path::parent)
        .try_for_each(refuse_logged)
}

/// Fails if `folder` is a table that has a log.
pub(super) fn refuse_logged(folder: &Path) -> Result<()> {
    let is_iceberg = || {
        let mut entries = fs::read_dir(folder.join("metadata")).into_iter().flatten().flatten();
        entries.any(|it| name(&it.path()).ends_with(b".metadata.json")).then_some("Iceberg")
    };
    let system =
        LOGS.iter().find(|(log, _)| folder.join(log).is_dir()).map(|it| it.1).or_else(is_iceberg);
    system.map_or(Ok(()), |system| {
        let cause = format!(
            "this is a table of {system}, whose files may hold rows that its log has removed; write \
             its current rows as plain Parquet, or name its live files"
        );
        Err(Error::invalid(folder, None, cause))
    })
}

/// The names and the values of the columns that stand in the folders of `path`, as `src=1/` does.
pub(super) fn folder_columns(path: &Path) -> Vec<(String, Vec<u8>)> {
    let folders = path.ancestors().skip(1).map(name);
    let mut columns: Vec<(String, Vec<u8>)> = folders
        .map_while(|folder| {
            let (key, value) = folder.split_at(memchr::memchr(b'=', folder)?);
            Some((String::from_utf8_lossy(key).into_owned(), value[1..].to_vec()))
        })
        .collect();
    columns.reverse();
    columns
}
