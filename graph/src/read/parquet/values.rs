//! The values of one column, whatever its type.

use parquet::basic::{ConvertedType as Converted, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::RowGroupReader;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::value::Value;
use crate::build::Number;

/// The bytes of a UUID that a dash stands before.
const UUID_DASHES: [usize; 4] = [4, 6, 8, 10];

/// Whether `column` has numbers, text or bytes, or a list of those in each row.
pub(super) fn is_readable(column: &ColumnDescriptor) -> bool {
    use Converted::{DATE, INTERVAL, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS};
    let is_time =
        matches!(column.logical_type_ref(), Some(LogicalType::Time(_) | LogicalType::Timestamp(_)))
            || matches!(
                column.converted_type(),
                DATE | INTERVAL | TIME_MILLIS | TIME_MICROS | TIMESTAMP_MILLIS | TIMESTAMP_MICROS
            );
    !is_time
        && !matches!(column.physical_type(), Type::BOOLEAN | Type::INT96)
        && column.max_rep_level() <= 1
}

/// Whether `column` has bytes of which it does not say that they are text. Old writers never did.
pub(super) fn is_bare_bytes(column: &ColumnDescriptor) -> bool {
    matches!(column.physical_type(), Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY)
        && column.logical_type_ref().is_none()
        && column.converted_type() == Converted::NONE
}

/// The values of some rows.
pub(in crate::read) struct Batch {
    pub(in crate::read) values: Vec<Value>,
    /// Where each row's list starts, and then the number of values. It is empty without lists.
    starts: Vec<usize>,
}

impl Batch {
    pub(super) fn constant(value: &Value, rows: usize) -> Self {
        Self { values: vec![value.clone(); rows], starts: Vec::new() }
    }

    pub(super) fn has_lists(&self) -> bool {
        !self.starts.is_empty()
    }

    /// The values, if they are all whole numbers.
    pub(super) fn integers(&self) -> Option<impl Iterator<Item = u64>> {
        let integer = |value: &Value| match *value {
            Value::Number(Number::Integer(value)) => Some(value),
            _ => None,
        };
        let are_all = self.values.iter().all(|it| integer(it).is_some());
        are_all.then(|| self.values.iter().filter_map(integer))
    }

    /// The length of the list in `row`, if the column has lists.
    #[inline]
    pub(super) fn list_length(&self, row: usize) -> Option<usize> {
        Some(self.starts.get(row + 1)? - self.starts[row])
    }

    /// The value at `index` of the list in `row`, or else the row's only value.
    #[inline]
    pub(super) fn get(&self, row: usize, index: usize) -> &Value {
        &self.values[self.starts.get(row).map_or(row, |start| start + index)]
    }
}

pub(in crate::read) struct Values {
    reader: ColumnReader,
    column: ColumnDescPtr,
    is_binary: bool,
}

impl Values {
    /// Bare bytes are given in hexadecimal if they `are_binary`.
    pub(super) fn open(
        group: &dyn RowGroupReader,
        column: usize,
        are_binary: bool,
    ) -> Result<Self> {
        let (reader, column) =
            (group.get_column_reader(column)?, group.metadata().column(column).column_descr_ptr());
        Ok(Self { reader, is_binary: are_binary && is_bare_bytes(&column), column })
    }

    /// The next so many `rows`, which must be there.
    pub(super) fn next(&mut self, rows: usize) -> Result<Batch> {
        let Self { reader, column, is_binary } = self;
        let converted = column.converted_type();
        let scale = (converted == Converted::DECIMAL).then(|| column.type_scale());
        let is_unsigned = matches!(converted, Converted::UINT_32 | Converted::UINT_64);
        let integer = |signed: i64, unsigned: u64| match scale {
            Some(scale) => Value::decimal(signed.into(), scale),
            None if is_unsigned => Value::Number(Number::Integer(unsigned)),
            None => Value::signed(signed),
        };
        let bytes = |bytes: ByteArray| match (scale, column.logical_type_ref(), bytes.data()) {
            (Some(scale), _, [first, rest @ ..]) if rest.len() < 16 => {
                let digits = rest
                    .iter()
                    .fold(i128::from(*first as i8), |sum, &it| sum << 8 | i128::from(it));
                Value::decimal(digits, scale)
            }
            (Some(_), ..) => Value::real(f64::NAN),
            (_, Some(LogicalType::Float16), &[low, high]) => {
                Value::real(half::f16::from_le_bytes([low, high]).into())
            }
            (_, Some(LogicalType::Uuid), uuid) => Value::hexadecimal(uuid, &UUID_DASHES),
            (.., data) if *is_binary => Value::hexadecimal(data, &[]),
            _ => Value::Text(bytes),
        };
        match reader {
            ColumnReader::Int32ColumnReader(it) => {
                batch(it, rows, column, |it| integer(it.into(), (it as u32).into()))
            }
            ColumnReader::Int64ColumnReader(it) => {
                batch(it, rows, column, |it| integer(it, it as u64))
            }
            ColumnReader::FloatColumnReader(it) => {
                batch(it, rows, column, |it| Value::real(it.into()))
            }
            ColumnReader::DoubleColumnReader(it) => batch(it, rows, column, Value::real),
            ColumnReader::ByteArrayColumnReader(it) => batch(it, rows, column, bytes),
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                batch(it, rows, column, |it| bytes(it.into()))
            }
            _ => Err(ParquetError::General("the column holds neither numbers nor text".to_owned())),
        }
    }
}

fn batch<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    column: &ColumnDescriptor,
    convert: impl Fn(T::T) -> Value,
) -> Result<Batch> {
    let (mut levels, mut repeats, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let (read, _, count) =
        reader.read_records(rows, Some(&mut levels), Some(&mut repeats), &mut values)?;
    // A value is null below the first level, and its list is empty below the second.
    let (present, listed) = (column.max_def_level(), column.repeated_ancestor_def_level());
    levels.resize(count, present);
    let (mut starts, mut length) = (Vec::new(), 0);
    for (&level, &repeat) in levels.iter().zip(&repeats) {
        starts.extend((repeat == 0).then_some(length));
        length += usize::from(level >= listed);
    }
    if read != rows || (column.max_rep_level() > 0 && starts.len() != rows) {
        return Err(ParquetError::EOF("a column has too few values".to_owned()));
    }
    if !starts.is_empty() {
        starts.push(length);
        levels.retain(|&level| level >= listed);
    }
    let mut values = values.into_iter().map(convert);
    if values.len() == levels.len() {
        return Ok(Batch { values: values.collect(), starts });
    }
    let value =
        |level: i16| (level == present).then(|| values.next()).flatten().unwrap_or(Value::Null);
    Ok(Batch { values: levels.into_iter().map(value).collect(), starts })
}
