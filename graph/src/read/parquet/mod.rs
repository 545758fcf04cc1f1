//! Parquet tables of edges, through the `parquet` crate.
//!
//! A row is an edge. Where columns hold lists, it is as many edges as those have items.

mod columns;
mod file;
mod table;
mod value;
mod values;

use std::ops::Range;

use parquet::file::reader::FileReader;
use tiergraph_worklists::PerWorker;

pub(super) use self::table::ParquetTable;
use self::value::Value;
use self::values::Batch;
use super::input::Input;
use super::log::EdgeLog;
use super::state::ReadState;
use crate::build::Number;
use crate::cause::Cause;
use crate::error::Fault;
use crate::notation::numbers::OTHER_WEIGHTS;
use crate::{Error, Result};

/// The key of the file's metadata that is `false` for an undirected graph.
pub(crate) const DIRECTED_KEY: &str = "tiergraph.directed";

/// What one worker has read.
struct Worker<'a> {
    log: &'a mut EdgeLog,
    /// The first value that is no weight, with its row.
    bad_weight: Option<(u64, String)>,
    /// The vertices whose list is empty.
    listed: u64,
}

pub(super) fn read(state: &mut ReadState<'_>, input: Input) -> Result<()> {
    let table = ParquetTable::open(input, state.workspace)?;
    let choice = table.choose(state)?;
    let mut metadata =
        table.reader.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    let undirected =
        metadata.any(|it| it.key == DIRECTED_KEY && it.value.as_deref() == Some("false"));
    let described = table.header.describe(choice.ends, choice.weight, table.header.names.len());
    state.allow_bipartite(false);
    state.describe(&table.path, format!("Parquet, {described}"), undirected)?;

    let (columns, are_binary) =
        (Vec::from_iter(choice.ends.into_iter().chain(choice.weight)), state.has_binary_ids);
    let stage = state.rt.monitor().stage("reading", table.rows());
    let mut workers: PerWorker<_> =
        state.logs.iter_mut().map(|log| Worker { log, bad_weight: None, listed: 0 }).collect();
    state.workspace.each(
        state.rt,
        "read groups",
        0..table.groups.len(),
        &mut workers,
        |worker, group| {
            table.scan(group, &columns, are_binary, |rows, batches| {
                stage.advance(rows.end - rows.start);
                worker.take_all(&table, &columns, &batches, rows).map(|()| true)
            })
        },
    )?;
    state.rows += table.rows();
    state.listed += workers.iter().map(|it| it.listed).sum::<u64>();
    let Some((row, value)) = workers.into_values().filter_map(|it| it.bad_weight).min() else {
        return Ok(());
    };
    let cause =
        Cause::with_remedy(format!("row {row}: weight {value} is not a number"), OTHER_WEIGHTS);
    state.reject_weights(Fault { path: table.path.clone(), line: None, cause })
}

impl Worker<'_> {
    /// Logs the edges in the `batches` of `columns`, which are those `rows` of the file.
    fn take_all(
        &mut self,
        table: &ParquetTable,
        columns: &[usize],
        batches: &[Batch],
        rows: Range<u64>,
    ) -> Result<()> {
        let (Some(sources), Some(targets), false) =
            (batches[0].integers(), batches[1].integers(), batches.iter().any(Batch::has_lists))
        else {
            let mut rows = rows.enumerate();
            return rows.try_for_each(|(at, row)| self.take(table, columns, batches, at, row + 1));
        };
        let mut weights = batches.get(2).map_or(&[][..], |it| &it.values).iter();
        sources.zip(targets).zip(rows).try_for_each(|(ends, row)| {
            let weight = self.weight(weights.next(), row + 1);
            self.log.push(ends.into(), weight)
        })
    }

    #[inline(always)]
    fn weight(&mut self, value: Option<&Value>, row: u64) -> Option<Number> {
        value?.weight().unwrap_or_else(|value| {
            self.bad_weight.get_or_insert((row, value));
            None
        })
    }

    /// Logs the edges of the row `at` in the `batches` of `columns`. It is that `row` of the file.
    #[inline]
    fn take(
        &mut self,
        table: &ParquetTable,
        columns: &[usize],
        batches: &[Batch],
        at: usize,
        row: u64,
    ) -> Result<()> {
        let invalid = |which: usize, cause: String| {
            Error::invalid(
                &table.path,
                None,
                format!("row {row}, column {}: {cause}", table.header.shown(columns[which])),
            )
        };
        let id = |end: usize, index: usize| {
            batches[end].get(at, index).id().map_err(|cause| invalid(end, cause))
        };
        let length = |which: usize| batches.get(which)?.list_length(at);
        let edges = length(0).or(length(1)).unwrap_or(1);
        if let Some(other) = (1..3).find(|&it| length(it).is_some_and(|own| own != edges)) {
            return Err(invalid(
                other,
                format!("its list has {} items, for {edges} edges", length(other).unwrap_or(0)),
            ));
        }
        for index in 0..edges {
            let weight = self.weight(batches.get(2).map(|batch| batch.get(at, index)), row);
            self.log.push_ids([id(0, index)?, id(1, index)?], weight)?;
        }
        if let Some(end) = (0..2).find(|&end| edges == 0 && length(end).is_none()) {
            self.listed += 1;
            self.log.push_vertex(end, id(end, 0)?)?;
        }
        Ok(())
    }
}
