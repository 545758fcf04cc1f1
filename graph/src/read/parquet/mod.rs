//! Parquet tables of edges, through the `parquet` crate.

mod file;
mod values;

use std::path::Path;

use parquet::file::reader::{FileReader, SerializedFileReader};
use tiergraph_worklists::PerWorker;

use self::file::Shared;
use self::values::{Value, Values};
use super::columns::Header;
use super::input::Input;
use super::log::EdgeLog;
use super::state::ReadState;
use crate::cause::Cause;
use crate::error::Fault;
use crate::notation::numbers::OTHER_WEIGHTS;
use crate::panics::catch_panic;
use crate::{Error, ErrorExt, Result};

/// The key of the file's metadata that is `false` for an undirected graph.
pub(crate) const DIRECTED_KEY: &str = "tiergraph.directed";
/// Rows that are decoded at a time.
const BATCH: usize = 1 << 12;

struct Table<'a> {
    path: &'a Path,
    reader: SerializedFileReader<Shared>,
    header: Header,
    ends: [usize; 2],
    weight: Option<usize>,
}

/// Does `work` of the crate, and names the file if that fails in any way.
fn call_crate<T>(path: &Path, work: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    let outcome = catch_panic(work).and_then(|it| it.map_err(|error| error.to_string()));
    outcome.map_err(|cause| Error::invalid(path, None, format!("cut short or damaged ({cause})")))
}

pub(super) fn read(state: &mut ReadState<'_>, input: Input) -> Result<()> {
    let path = &input.path.clone();
    let invalid = |cause: Cause| Error::invalid(path, None, cause);
    let file = Shared::new(input.into_file(state.workspace)?).map_err(Error::io(path))?;
    let reader = call_crate(path, || SerializedFileReader::new(file))?;
    let about = reader.metadata().file_metadata().clone();
    let columns = about.schema_descr().columns();
    let header = Header::new(columns.iter().map(|column| column.path().string()).collect());
    let choice = header.choose(state.options, 0, columns.len()).map_err(invalid)?;
    for column in choice.ends {
        if !columns.get(column).is_some_and(|it| values::holds_ids(it)) {
            let problem = format!("column {} holds no integers or text", header.shown(column));
            return Err(invalid(Cause::with_remedy(problem, "use `columns`")));
        }
    }
    let mut weight = choice.weight.filter(|&it| it < columns.len() && !state.options.no_weights);
    let is_weight = |column: usize| {
        values::holds_numbers(&columns[column])
            || (choice.is_weight_certain && values::holds_ids(&columns[column]))
    };
    if let Some(column) =
        weight.take_if(|column| !is_weight(*column)).filter(|_| choice.is_weight_certain)
    {
        let problem = format!("column {} holds no numbers", header.shown(column));
        let cause = Cause::with_remedy(problem, OTHER_WEIGHTS);
        state.reject_weights(Fault { path: path.clone(), line: None, cause })?;
    }
    let mut metadata = about.key_value_metadata().into_iter().flatten();
    let undirected =
        metadata.any(|it| it.key == DIRECTED_KEY && it.value.as_deref() == Some("false"));
    state.describe(
        path,
        format!("Parquet, {}", header.describe(choice.ends, weight)),
        undirected,
    )?;

    let (mut rows, mut groups) = (0_u64, Vec::new());
    for (number, group) in reader.metadata().row_groups().iter().enumerate() {
        groups.push((number, rows));
        rows = rows.saturating_add(group.num_rows() as u64);
    }
    if rows != about.num_rows() as u64 {
        let problem =
            format!("damaged: it declares {} rows, and its groups {rows}", about.num_rows());
        return Err(invalid(problem.into()));
    }
    let (table, stage) = (
        Table { path, reader, header, ends: choice.ends, weight },
        state.rt.monitor().stage("reading", rows),
    );
    let mut states: PerWorker<_> = state.logs.iter_mut().map(|log| (log, None)).collect();
    state.workspace.each(
        state.rt,
        "read groups",
        groups.into_iter(),
        &mut states,
        |(log, bad_weight), (group, first)| {
            table.read_group(group, first, log, bad_weight).map(|rows| stage.advance(rows))
        },
    )?;
    state.rows += rows;
    let Some((row, value)) = states.into_values().filter_map(|(_, bad_weight)| bad_weight).min()
    else {
        return Ok(());
    };
    let cause =
        Cause::with_remedy(format!("row {row}: weight {value} is not a number"), OTHER_WEIGHTS);
    state.reject_weights(Fault { path: path.clone(), line: None, cause })
}

impl Table<'_> {
    /// Logs a group that has `before` rows before it. `bad_weight` gets the first value that is no
    /// weight.
    fn read_group(
        &self,
        group: usize,
        before: u64,
        log: &mut EdgeLog,
        bad_weight: &mut Option<(u64, String)>,
    ) -> Result<u64> {
        let invalid = |cause: String| Error::invalid(self.path, None, cause);
        let group = call_crate(self.path, || self.reader.get_row_group(group))?;
        let open = |column: usize| call_crate(self.path, || Values::open(&*group, column));
        let mut columns: Vec<Values> =
            self.ends.into_iter().chain(self.weight).map(open).collect::<Result<_>>()?;
        let rows = group.metadata().num_rows() as usize;
        for first in (0..rows).step_by(BATCH) {
            let count = BATCH.min(rows - first);
            let batches =
                columns.iter_mut().map(|column| call_crate(self.path, || column.next(count)));
            let batches: Vec<Vec<Value>> = batches.collect::<Result<_>>()?;
            for (index, row) in (0..count).zip(before + first as u64 + 1..) {
                let weight = batches.get(2).and_then(|batch| {
                    let note_bad =
                        |value: String| *bad_weight = bad_weight.take().or(Some((row, value)));
                    batch[index].weight().map_err(note_bad).ok()?
                });
                let id = |end: usize| {
                    let refused = |cause| {
                        invalid(format!(
                            "row {row}, column {}: {cause}",
                            self.header.shown(self.ends[end])
                        ))
                    };
                    batches[end][index].id().map_err(refused)
                };
                log.push_ids([id(0)?, id(1)?], weight)?;
            }
        }
        Ok(rows as u64)
    }
}
