//! An open Parquet file, with the columns that stand in the names of its folders.

use std::ops::Range;
use std::path::PathBuf;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::file::Shared;
use super::value::Value;
use super::values::{Batch, Values, is_readable};
use crate::panics::catch_panic;
use crate::read::columns::Header;
use crate::read::input::Input;
use crate::read::partitions::folder_columns;
use crate::scratch::Workspace;
use crate::{Error, ErrorExt, Result};

/// Rows that are decoded at a time, and those of them that hold lists.
const BATCH: usize = 1 << 12;
const LIST_BATCH: usize = 1 << 6;

pub(in crate::read) struct ParquetTable {
    pub(in crate::read) path: PathBuf,
    pub(super) reader: SerializedFileReader<Shared>,
    pub(in crate::read) header: Header,
    /// The values of the columns that follow the file's own.
    folder_values: Vec<Value>,
    /// The rows of each group.
    pub(in crate::read) groups: Vec<Range<u64>>,
}

/// The name of `column`, without the levels that writers put around the items of a list or a map.
fn name(column: &ColumnDescriptor) -> String {
    const WRAPPERS: [&str; 8] =
        ["list", "element", "item", "bag", "array", "array_element", "key_value", "key"];
    let is_own = |(depth, part): &(usize, &String)| {
        *depth == 0 || column.max_rep_level() == 0 || !WRAPPERS.contains(&part.as_str())
    };
    column
        .path()
        .parts()
        .iter()
        .enumerate()
        .filter(is_own)
        .map(|it| it.1.as_str())
        .collect::<Vec<&str>>()
        .join(".")
}

/// Does `work` of the crate, and says what is wrong with the file if that fails in any way.
fn call_crate<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T, String> {
    let outcome = catch_panic(work).and_then(|it| it.map_err(|error| error.to_string()));
    outcome.map_err(|cause| format!("cut short or damaged ({cause})"))
}

impl ParquetTable {
    pub(in crate::read) fn open(input: Input, workspace: &Workspace) -> Result<Self> {
        let path = input.path.clone();
        let invalid = |cause: String| Error::invalid(&path, None, cause);
        let file = Shared::new(input.into_file(workspace)?).map_err(Error::io(&path))?;
        let reader = call_crate(|| SerializedFileReader::new(file)).map_err(invalid)?;
        let about = reader.metadata().file_metadata();
        let mut names: Vec<String> =
            about.schema_descr().columns().iter().map(|it| name(it)).collect();
        let mut in_folders = folder_columns(&path);
        in_folders.retain(|(name, _)| !names.contains(name));
        let folder_values = in_folders.iter().map(|(_, value)| Value::of_folder(value)).collect();
        names.extend(in_folders.into_iter().map(|(name, _)| name));
        let (mut rows, mut groups) = (0_u64, Vec::new());
        for group in reader.metadata().row_groups() {
            groups.push(rows..rows.saturating_add(group.num_rows() as u64));
            rows = rows.saturating_add(group.num_rows() as u64);
        }
        if rows != about.num_rows() as u64 {
            return Err(invalid(format!(
                "damaged: it declares {} rows, and its groups {rows}",
                about.num_rows()
            )));
        }
        Ok(Self { path, reader, header: Header::new(names), folder_values, groups })
    }

    pub(super) fn rows(&self) -> u64 {
        self.groups.last().map_or(0, |last| last.end)
    }

    /// The columns that are in the file itself.
    pub(in crate::read) fn own_columns(&self) -> &[ColumnDescPtr] {
        self.reader.metadata().file_metadata().schema_descr().columns()
    }

    pub(in crate::read) fn is_readable(&self, column: usize) -> bool {
        self.own_columns().get(column).is_none_or(|it| is_readable(it))
    }

    pub(in crate::read) fn has_lists(&self, column: usize) -> bool {
        self.own_columns().get(column).is_some_and(|it| it.max_rep_level() > 0)
    }

    /// Gives `take` some rows of `group` at a time, with their numbers in the file and a batch for each
    /// of `columns`, until it says that it has had enough. See [`Values::open`] for `are_binary`.
    pub(in crate::read) fn scan(
        &self,
        group: usize,
        columns: &[usize],
        are_binary: bool,
        mut take: impl FnMut(Range<u64>, Vec<Batch>) -> Result<bool>,
    ) -> Result<()> {
        let invalid = |cause: String| Error::invalid(&self.path, None, cause);
        let (rows, own) = (self.groups[group].clone(), self.own_columns().len());
        let group = call_crate(|| self.reader.get_row_group(group)).map_err(invalid)?;
        let open = |&column: &usize| {
            (column < own)
                .then(|| call_crate(|| Values::open(&*group, column, are_binary)))
                .transpose()
        };
        let mut readers: Vec<Option<Values>> =
            columns.iter().map(open).collect::<Result<_, _>>().map_err(invalid)?;
        let step = if columns.iter().any(|&it| self.has_lists(it)) { LIST_BATCH } else { BATCH };
        for first in rows.clone().step_by(step) {
            let count = (rows.end - first).min(step as u64) as usize;
            let batches = readers.iter_mut().zip(columns).map(|(reader, column)| match reader {
                Some(values) => call_crate(|| values.next(count)),
                None => Ok(Batch::constant(&self.folder_values[column - own], count)),
            });
            if !take(
                first..first + count as u64,
                batches.collect::<Result<_, _>>().map_err(invalid)?,
            )? {
                break;
            }
        }
        Ok(())
    }
}
