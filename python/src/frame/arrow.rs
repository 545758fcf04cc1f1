//! Columns that come through Arrow's PyCapsule interface.

use std::ops::Range;
use std::sync::OnceLock;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::types::{
    Decimal128Type, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type,
    Int64Type, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, DataType, FieldRef};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use tiergraph_graph::{Field, Fields};

use super::column::Values;

pub(super) struct Chunks {
    field: FieldRef,
    chunks: Vec<Chunk>,
}

struct Chunk {
    rows: Range<usize>,
    array: ArrayRef,
    /// Its offsets and keys are checked when it is first read.
    validity: OnceLock<Result<(), String>>,
}

pub(super) fn columns(table: &Bound<'_, PyAny>) -> PyResult<Vec<Chunks>> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds a stream, which its consumer may move out.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr()) };
    let read = || -> Result<Vec<Chunks>, ArrowError> {
        let reader = RecordBatchStreamReader::try_new(stream)?;
        let (schema, batches) = (reader.schema(), reader.collect::<Result<Vec<RecordBatch>, _>>()?);
        let column = |(column, field): (usize, &FieldRef)| {
            let chunks = batches.iter().scan(0, |end, batch| {
                let rows = *end..*end + batch.num_rows();
                *end = rows.end;
                Some(Chunk { rows, array: batch.column(column).clone(), validity: OnceLock::new() })
            });
            Chunks { field: field.clone(), chunks: chunks.collect() }
        };
        Ok(schema.fields().iter().enumerate().map(column).collect())
    };
    table.py().detach(read).map_err(|error| PyValueError::new_err(format!("table: {error}")))
}

impl Chunks {
    pub(super) fn name(&self) -> &str {
        self.field.name()
    }

    pub(super) fn dtype(&self) -> Option<String> {
        let kind = match self.field.data_type() {
            DataType::Dictionary(_, values) => values,
            kind => kind,
        };
        (kind.is_integer() || kind.is_floating()).then(|| kind.to_string().to_lowercase())
    }
}

impl Values for Chunks {
    fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| last.rows.end)
    }

    fn read(&self, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        let first = self.chunks.partition_point(|it| it.rows.end <= rows.start);
        for chunk in self.chunks[first..].iter().take_while(|it| it.rows.start < rows.end) {
            let validate = || chunk.array.to_data().validate_full().map_err(|it| it.to_string());
            chunk.validity.get_or_init(validate).clone()?;
            let [start, end] =
                [rows.start, rows.end].map(|it| it.clamp(chunk.rows.start, chunk.rows.end));
            let part = chunk.array.slice(start - chunk.rows.start, end - start);
            match part.as_any_dictionary_opt().filter(|it| !it.values().is_empty()) {
                Some(coded) => {
                    let keys = coded.normalized_keys().into_iter().enumerate();
                    append(
                        coded.values(),
                        keys.map(|(at, key)| part.is_valid(at).then_some(key)),
                        fields,
                    );
                }
                None => append(&part, (0..part.len()).map(Some), fields),
            }
        }
        Ok(())
    }
}

/// Appends the values of `array` at these `places`, and a null where there is no place.
fn append(array: &dyn Array, places: impl Iterator<Item = Option<usize>>, fields: &mut Fields) {
    let nulls = array.logical_nulls();
    let places =
        places.map(|place| place.filter(|&at| nulls.as_ref().is_none_or(|it| it.is_valid(at))));
    macro_rules! numbers {
        ($type:ty, $convert:expr) => {{
            let values = array.as_primitive::<$type>().values();
            fields.extend(
                places.map(|place| place.map_or(Field::Null, |at| $convert(values[at]).into())),
            )
        }};
    }
    macro_rules! texts {
        ($texts:expr) => {{
            let texts = $texts;
            places.for_each(|place| match place {
                Some(at) => fields.push_text(texts.value(at).as_bytes()),
                None => fields.extend([Field::Null]),
            })
        }};
    }
    match array.data_type() {
        DataType::UInt8 => numbers!(UInt8Type, u64::from),
        DataType::UInt16 => numbers!(UInt16Type, u64::from),
        DataType::UInt32 => numbers!(UInt32Type, u64::from),
        DataType::UInt64 => numbers!(UInt64Type, u64::from),
        DataType::Int8 => numbers!(Int8Type, i64::from),
        DataType::Int16 => numbers!(Int16Type, i64::from),
        DataType::Int32 => numbers!(Int32Type, i64::from),
        DataType::Int64 => numbers!(Int64Type, i64::from),
        DataType::Float16 => numbers!(Float16Type, f64::from),
        DataType::Float32 => numbers!(Float32Type, f64::from),
        DataType::Float64 => numbers!(Float64Type, f64::from),
        &DataType::Decimal128(_, scale) => numbers!(Decimal128Type, |it| decimal(it, scale)),
        DataType::Utf8 => texts!(array.as_string::<i32>()),
        DataType::LargeUtf8 => texts!(array.as_string::<i64>()),
        DataType::Utf8View => texts!(array.as_string_view()),
        _ => fields.extend(places.map(|place| place.map_or(Field::Null, |_| Field::Other))),
    }
}

/// The number that is `digits` with the point `scale` places from the right.
fn decimal(digits: i128, scale: i8) -> Field {
    match u64::try_from(digits) {
        Ok(whole) if scale == 0 => Field::Whole(whole),
        _ => format!("{digits}e{}", -i32::from(scale)).parse().map_or(Field::Other, Field::Real),
    }
}
