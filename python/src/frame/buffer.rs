//! Numbers behind the buffer protocol, which another thread may be writing.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicU64};

use pyo3::buffer::{ElementType, PyUntypedBuffer};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use tiergraph_graph::{Field, Fields};

use super::column::Values;

pub(super) struct Numbers {
    buffer: PyUntypedBuffer,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Unsigned,
    Signed,
    Real,
}

impl Numbers {
    /// Fails unless `array` has one dimension, and aligned numbers in this machine's order of bytes.
    pub(super) fn new(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(array)?;
        let (size, start) = (buffer.item_size(), buffer.buf_ptr().addr());
        let kind = match (ElementType::from_format(buffer.format()), size) {
            (ElementType::UnsignedInteger { .. }, 1 | 2 | 4 | 8) => Some(Kind::Unsigned),
            (ElementType::SignedInteger { .. }, 1 | 2 | 4 | 8) => Some(Kind::Signed),
            (ElementType::Float { .. }, 4 | 8) => Some(Kind::Real),
            _ => None,
        };
        let is_aligned = || match (buffer.shape(), buffer.strides()) {
            (&[len], &[stride]) => {
                len == 0 || (start % size == 0 && (len == 1 || stride % size as isize == 0))
            }
            _ => false,
        };
        let is_direct = buffer.suboffsets().is_none()
            && !matches!(buffer.format().to_bytes(), [b'>' | b'!', ..]);
        match kind.filter(|_| is_direct && is_aligned()) {
            Some(kind) => Ok(Self { buffer, kind }),
            None => {
                Err(PyTypeError::new_err("expected an aligned array of numbers, of one dimension"))
            }
        }
    }

    pub(super) fn dtype(&self) -> String {
        format!("{}{}", ["u", "i", "f"][self.kind as usize], self.buffer.item_size())
    }

    /// Gives `sink` the numbers in `rows`.
    pub(super) fn extend(&self, rows: Range<usize>, sink: &mut impl Extend<Field>) {
        macro_rules! load {
            ($atomic:ty, |$bits:ident| $field:expr) => {
                sink.extend(self.cells::<$atomic>(rows).map(|cell| {
                    let $bits = cell.load(Relaxed);
                    Field::from($field)
                }))
            };
        }
        match (self.kind, self.buffer.item_size()) {
            (Kind::Unsigned, 1) => load!(AtomicU8, |it| u64::from(it)),
            (Kind::Unsigned, 2) => load!(AtomicU16, |it| u64::from(it)),
            (Kind::Unsigned, 4) => load!(AtomicU32, |it| u64::from(it)),
            (Kind::Unsigned, _) => load!(AtomicU64, |it| it),
            (Kind::Signed, 1) => load!(AtomicU8, |it| i64::from(it as i8)),
            (Kind::Signed, 2) => load!(AtomicU16, |it| i64::from(it as i16)),
            (Kind::Signed, 4) => load!(AtomicU32, |it| i64::from(it as i32)),
            (Kind::Signed, _) => load!(AtomicU64, |it| it as i64),
            (Kind::Real, 4) => load!(AtomicU32, |it| f64::from(f32::from_bits(it))),
            (Kind::Real, _) => load!(AtomicU64, |it| f64::from_bits(it)),
        }
    }

    /// The items in `rows`, as the atomic integers `A`.
    fn cells<'a, A: 'a>(&'a self, rows: Range<usize>) -> impl Iterator<Item = &'a A> {
        assert!(rows.end <= self.len() && size_of::<A>() == self.buffer.item_size());
        let (start, stride) = (self.buffer.buf_ptr(), self.buffer.strides()[0]);
        // SAFETY: the exporter keeps its items in place while the buffer is held, and `new` has found
        // them aligned. They get only relaxed loads, which read-only memory allows too.
        rows.map(move |row| unsafe { &*start.byte_offset(row as isize * stride).cast::<A>() })
    }
}

impl Values for Numbers {
    fn len(&self) -> usize {
        self.buffer.shape()[0]
    }

    fn read(&self, rows: Range<usize>, fields: &mut Fields) -> Result<(), String> {
        self.extend(rows, fields);
        Ok(())
    }
}
