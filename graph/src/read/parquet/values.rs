//! The values of one column, whatever its type.

use std::borrow::Cow;

use parquet::basic::{ConvertedType as Converted, LogicalType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::RowGroupReader;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use crate::build::Number;
use crate::notation::escape::shown;
use crate::notation::numbers::number;
use crate::read::log::RawId;

pub(super) enum Value {
    Null,
    Number(Number),
    Negative(i64),
    Text(ByteArray),
}

impl Value {
    fn signed(value: i64) -> Self {
        u64::try_from(value).map_or(Self::Negative(value), |it| Self::Number(Number::Integer(it)))
    }

    /// The number that is `digits` with the point `scale` places from the right.
    fn decimal(digits: i128, scale: i32) -> Self {
        let whole = 10_i128.checked_pow(scale as u32).filter(|unit| digits % unit == 0);
        match whole.and_then(|unit| u64::try_from(digits / unit).ok()) {
            Some(value) => Self::Number(Number::Integer(value)),
            None => Self::real(format!("{digits}e-{scale}").parse().unwrap_or(f64::NAN)),
        }
    }

    fn real(value: f64) -> Self {
        Self::Number(Number::new(value))
    }

    #[inline]
    pub(super) fn id(&self) -> Result<RawId<'_>, String> {
        match self {
            Self::Number(Number::Integer(id)) => Ok(RawId::Number(*id)),
            Self::Negative(id) => Ok(RawId::Name(Cow::Owned(id.to_string().into_bytes()))),
            Self::Text(name) if str::from_utf8(name.data()).is_ok() => {
                RawId::parse(name.data().into())
            }
            Self::Text(name) => Err(format!("id {} is not UTF-8", shown(name.data()))),
            Self::Number(Number::Real(id)) => Err(format!("{id} is no id, or has been rounded")),
            Self::Null => Err("the id is missing".to_owned()),
        }
    }

    /// The weight if there is one, or else what stands in its place.
    #[inline]
    pub(super) fn weight(&self) -> Result<Option<Number>, String> {
        match self {
            Self::Null => Ok(None),
            Self::Number(Number::Real(value)) if !value.is_finite() => Err(value.to_string()),
            Self::Number(number) => Ok(Some(*number)),
            Self::Negative(value) => Ok(Some(Number::Real(*value as f64))),
            Self::Text(value) => number(value.data()).map(Some).ok_or_else(|| shown(value.data())),
        }
    }
}

pub(super) fn holds_numbers(column: &ColumnDescriptor) -> bool {
    let is_time =
        matches!(column.logical_type_ref(), Some(LogicalType::Time(_) | LogicalType::Timestamp(_)));
    let is_number = match column.converted_type() {
        Converted::DECIMAL => true,
        Converted::DATE | Converted::TIME_MILLIS | Converted::TIME_MICROS => false,
        Converted::TIMESTAMP_MILLIS | Converted::TIMESTAMP_MICROS => false,
        _ => {
            matches!(column.physical_type(), Type::INT32 | Type::INT64 | Type::FLOAT | Type::DOUBLE)
        }
    };
    is_number && !is_time && column.max_rep_level() == 0
}

pub(super) fn holds_ids(column: &ColumnDescriptor) -> bool {
    holds_numbers(column)
        || (column.physical_type() == Type::BYTE_ARRAY && column.max_rep_level() == 0)
}

pub(super) struct Values {
    reader: ColumnReader,
    column: ColumnDescPtr,
}

impl Values {
    pub(super) fn open(group: &dyn RowGroupReader, column: usize) -> Result<Self> {
        let reader = group.get_column_reader(column)?;
        Ok(Self { reader, column: group.metadata().column(column).column_descr_ptr() })
    }

    /// The next `count` values, which must be there.
    pub(super) fn next(&mut self, count: usize) -> Result<Vec<Value>> {
        let (present, converted) = (self.column.max_def_level(), self.column.converted_type());
        let scale = (converted == Converted::DECIMAL).then(|| self.column.type_scale());
        let is_unsigned = matches!(converted, Converted::UINT_32 | Converted::UINT_64);
        let integer = |signed: i64, unsigned: u64| match scale {
            Some(scale) => Value::decimal(signed.into(), scale),
            None if is_unsigned => Value::Number(Number::Integer(unsigned)),
            None => Value::signed(signed),
        };
        let bytes = |bytes: ByteArray| match (scale, bytes.data()) {
            (Some(scale), [first, rest @ ..]) if rest.len() < 16 => {
                let digits = rest
                    .iter()
                    .fold(i128::from(*first as i8), |sum, &it| sum << 8 | i128::from(it));
                Value::decimal(digits, scale)
            }
            (Some(_), _) => Value::real(f64::NAN),
            (None, _) => Value::Text(bytes),
        };
        match &mut self.reader {
            ColumnReader::Int32ColumnReader(it) => {
                batch(it, count, present, |it| integer(it.into(), (it as u32).into()))
            }
            ColumnReader::Int64ColumnReader(it) => {
                batch(it, count, present, |it| integer(it, it as u64))
            }
            ColumnReader::FloatColumnReader(it) => {
                batch(it, count, present, |it| Value::real(it.into()))
            }
            ColumnReader::DoubleColumnReader(it) => batch(it, count, present, Value::real),
            ColumnReader::ByteArrayColumnReader(it) => batch(it, count, present, bytes),
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                batch(it, count, present, |it| bytes(it.into()))
            }
            _ => Err(ParquetError::General("the column holds neither numbers nor text".to_owned())),
        }
    }
}

/// A value is null unless its level is `present`.
fn batch<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    count: usize,
    present: i16,
    convert: impl Fn(T::T) -> Value,
) -> Result<Vec<Value>> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    if reader.read_records(count, Some(&mut levels), None, &mut values)?.0 != count {
        return Err(ParquetError::EOF("a column has too few values".to_owned()));
    }
    levels.resize(count, present);
    let mut values = values.into_iter().map(convert);
    let value =
        |level: i16| (level == present).then(|| values.next()).flatten().unwrap_or(Value::Null);
    Ok(levels.into_iter().map(value).collect())
}
