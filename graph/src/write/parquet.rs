//! Writing a table as Parquet.

use std::io;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use tiergraph_alloc::Windowing;
use tiergraph_runtime::Runtime;

use super::cell::Cell;
use super::row_ids::RowIds;
use super::sink::Sink;
use super::table::{Kind, Table};
use crate::read::DIRECTED_KEY;
use crate::{Error, ErrorExt, Id, Result};

/// Rows in a group, which readers take in parallel.
const GROUP: usize = 1 << 18;

impl Table<'_> {
    /// Writes the table. One of edges says whether they are `directed`.
    pub(super) fn write_parquet(&self, sink: &mut Sink<'_>, directed: Option<bool>) -> Result<()> {
        let (path, rt, monitor) = (sink.path.clone(), sink.rt, sink.rt.monitor());
        let failed = |error: ParquetError| {
            let cause = match error {
                ParquetError::External(cause) => {
                    cause.downcast().map_or_else(io::Error::other, |cause| *cause)
                }
                other => io::Error::other(other),
            };
            Error::io(&path)(cause)
        };
        let schema = self.schema(&self.unsigned_columns(rt)?).map_err(failed)?;
        let about = directed.map(|it| vec![KeyValue::new(DIRECTED_KEY.to_owned(), it.to_string())]);
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(about);
        let mut file =
            SerializedFileWriter::new(&mut sink.out, schema.into(), properties.build().into())
                .map_err(failed)?;
        let (stage, mut cells) = (monitor.stage("writing", self.rows as u64), Vec::new());
        for first in (0..self.rows).step_by(GROUP) {
            monitor.check()?;
            cells.clear();
            (self.fill)(first..self.rows.min(first + GROUP), &mut cells);
            rt.memory().evict_windows();
            let ids = RowIds::new(self.ids, &mut cells);
            let mut group = file.next_row_group().map_err(failed)?;
            for column in 0.. {
                let Some(mut writer) = group.next_column().map_err(failed)? else { break };
                let cells = cells.iter().skip(column).step_by(self.columns.len()).copied();
                Self::write_column(writer.untyped(), &ids, cells)
                    .and_then(|_| writer.close())
                    .map_err(failed)?;
            }
            group.close().map_err(failed)?;
            stage.advance(GROUP as u64);
        }
        file.close().map(drop).map_err(failed)
    }

    fn integer(ids: &RowIds<'_>, cell: Cell) -> Option<u64> {
        match cell {
            Cell::Integer(value) => Some(value),
            Cell::Vertex(vertex) => match ids.get(vertex) {
                Id::Number(number) => Some(number),
                Id::Name(_) => None,
            },
            _ => None,
        }
    }

    /// For each column, whether it needs the sign bit. Signed integers suit more programs.
    fn unsigned_columns(&self, rt: &Runtime) -> Result<Vec<bool>> {
        let width = self.columns.len();
        let of_part = |first: usize| {
            let (mut cells, mut found) = (Vec::new(), vec![false; width]);
            (self.fill)(first..self.rows.min(first + GROUP / 16), &mut cells);
            let ids = RowIds::new(self.ids, &mut cells);
            let large = cells
                .iter()
                .enumerate()
                .filter(|it| Self::integer(&ids, *it.1) > Some(i64::MAX as u64));
            large.for_each(|(at, _)| found[at % width] = true);
            found
        };
        let parts = rt.map("column types", (0..self.rows).step_by(GROUP / 16), of_part)?;
        let is_id = |column: usize| self.columns[column].1 == Kind::Vertex;
        let is_alike = |a: usize, b: usize| a == b || (is_id(a) && is_id(b));
        let needs = |column: usize| {
            parts.iter().any(|part| (0..width).any(|other| part[other] && is_alike(column, other)))
        };
        Ok((0..width).map(needs).collect())
    }

    fn schema(&self, unsigned: &[bool]) -> parquet::errors::Result<Type> {
        let field = |(&(name, kind), &is_unsigned): (&(&str, Kind), &bool)| {
            let (physical, logical) = match (kind, self.ids.get(0)) {
                (Kind::Word, _) | (Kind::Vertex, Id::Name(_)) => {
                    (Physical::BYTE_ARRAY, Some(LogicalType::String))
                }
                (Kind::Real, _) => (Physical::DOUBLE, None),
                _ => (Physical::INT64, is_unsigned.then(|| LogicalType::integer(64, false))),
            };
            let builder = Type::primitive_type_builder(name, physical).with_logical_type(logical);
            builder.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
        };
        let fields = self.columns.iter().zip(unsigned).map(field).collect::<Result<_, _>>()?;
        Type::group_type_builder("schema").with_fields(fields).build()
    }

    fn write_column(
        writer: &mut ColumnWriter<'_>,
        ids: &RowIds<'_>,
        cells: impl Iterator<Item = Cell>,
    ) -> parquet::errors::Result<usize> {
        let text = |cell: Cell| match cell {
            Cell::Vertex(vertex) => Some(ByteArray::from(ids.get(vertex).to_string().into_bytes())),
            Cell::Word(word) => Some(word.into()),
            _ => None,
        };
        let real = |cell: Cell| if let Cell::Real(value) = cell { Some(value) } else { None };
        match writer {
            ColumnWriter::Int64ColumnWriter(it) => {
                write_values(it, cells.map(|it| Self::integer(ids, it).map(|it| it as i64)))
            }
            ColumnWriter::DoubleColumnWriter(it) => write_values(it, cells.map(real)),
            ColumnWriter::ByteArrayColumnWriter(it) => write_values(it, cells.map(text)),
            _ => unreachable!("the schema has no other type"),
        }
    }
}

fn write_values<T: DataType>(
    writer: &mut ColumnWriterImpl<'_, T>,
    values: impl Iterator<Item = Option<T::T>>,
) -> parquet::errors::Result<usize> {
    let mut levels = Vec::new();
    let present: Vec<T::T> =
        values.inspect(|it| levels.push(i16::from(it.is_some()))).flatten().collect();
    writer.write_batch(&present, Some(&levels), None)
}
