//! Results and ids as arrays that Python uses where they are, for as long as it likes.

use std::ffi::c_int;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use pyo3::ffi;
use pyo3::prelude::*;
use tiergraph_algorithms::catalog::Context;
use tiergraph_alloc::{Accounting, LargeArray, Memory, Windowing};
use tiergraph_graph::{Cell, Column, ColumnExt, GraphExt, Holds, IdTable, Ids, IdsExt, VertexId};
use tiergraph_outofcore::Share;
use tiergraph_runtime::Max;

use crate::errors::Fault;

/// The bytes of a vertex in the columns of any answer: two numbers, and whether one is missing.
const MOST_BYTES: [u64; 3] = [8, 8, 1];

/// Bytes behind the buffer protocol.
#[pyclass(frozen, module = "_tiergraph.native")]
pub(crate) struct Buffer {
    bytes: NonNull<[u8]>,
    is_read_only: bool,
    _owner: Box<dyn Send + Sync>,
}

// SAFETY: the bytes are the owner's, which may be sent, and this never reads or writes them.
unsafe impl Send for Buffer {}
// SAFETY: as for `Send`.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// An array that only Python will use.
    fn of<T: Pod + Send + Sync>(mut array: LargeArray<T>) -> Self {
        Self {
            bytes: cast_slice_mut(&mut array).into(),
            is_read_only: false,
            _owner: Box::new(array),
        }
    }

    /// A `part` of `ids`.
    fn within<T: Pod>(ids: &Arc<Ids>, part: &[T]) -> Self {
        Self { bytes: cast_slice(part).into(), is_read_only: true, _owner: Box::new(ids.clone()) }
    }
}

#[pymethods]
impl Buffer {
    /// # Safety
    ///
    /// `view` is one that Python asks to have filled.
    unsafe fn __getbuffer__(
        own: Bound<'_, Self>,
        view: *mut ffi::Py_buffer,
        flags: c_int,
    ) -> PyResult<()> {
        let &Self { bytes, is_read_only, .. } = own.get();
        let (start, len) = (bytes.cast().as_ptr(), bytes.len() as isize);
        // SAFETY: the view keeps this object alive, whose owner keeps the bytes in place.
        match unsafe {
            ffi::PyBuffer_FillInfo(view, own.as_ptr(), start, len, is_read_only.into(), flags)
        } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(own.py())),
        }
    }
}

/// The ids of a graph.
#[derive(IntoPyObject)]
pub(crate) struct IdArrays {
    count: usize,
    /// The greatest number. Without `numbers`, the ids count up to it.
    greatest: u64,
    /// The ids, or with `text` where each starts.
    numbers: Option<Buffer>,
    text: Option<Buffer>,
}

impl IdArrays {
    pub(crate) fn of(context: &Context<'_>) -> Result<Self, Fault> {
        context.place_ids()?;
        let (rt, count) = (context.rt, context.graph.vertex_count());
        let ids = &context.graph.lasting_ids(rt)?;
        let (greatest, numbers, text) = match ids.table() {
            IdTable::Counting { first, .. } => (first + (count as u64 - 1), None, None),
            IdTable::Numbers(all) => {
                let greatest =
                    rt.reduce("greatest id", 0..count, Max, |it| all[it].iter().copied().max())?;
                (greatest.unwrap_or(0), Some(Buffer::within(ids, all)), None)
            }
            IdTable::Names { starts, text } => {
                (0, Some(Buffer::within(ids, starts)), Some(Buffer::within(ids, text)))
            }
        };
        Ok(Self { count, greatest, numbers, text })
    }
}

/// One column of an answer, for all vertices.
#[derive(IntoPyObject)]
pub(crate) struct ColumnArrays {
    name: String,
    /// `integers`, `reals` or `vertices`, each of eight bytes. A vertex is its id if that is a number.
    holds: &'static str,
    values: Buffer,
    /// A byte for each vertex, if some may have no value.
    is_missing: Option<Buffer>,
    /// Some distance is an integer that no float is.
    pub(crate) is_rounded: bool,
}

/// Makes the arrays of an answer: in memory, or in files if they would take much of it.
pub(crate) struct Collector<'a> {
    context: Context<'a>,
    memory: Memory,
    /// What they take of the budget.
    pub(crate) bytes: u64,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(context: Context<'a>, is_gathered: bool) -> Result<Self, Fault> {
        let (memory, vertices) = (context.rt.memory(), context.graph.vertex_count() as u64);
        let bytes: u64 = MOST_BYTES.iter().map(|it| memory.cost(it * vertices)).sum();
        Ok(match context.folder_for(bytes).filter(|_| !is_gathered) {
            Some(folder) => {
                Self { memory: memory.windowed(&folder)?, bytes: context.window_bytes(), context }
            }
            None => Self { memory, bytes, context },
        })
    }

    pub(crate) fn collect(
        &self,
        share: &Share,
        column: &Column<'_>,
    ) -> Result<ColumnArrays, Fault> {
        let (table, is_rounded) =
            (self.context.graph.ids(self.context.rt)?.table(), AtomicBool::new(false));
        let holds = column.holds();
        let values = self.array(share, |vertex| match (column.get(vertex), table) {
            (Cell::Real(value), _) => value.to_bits(),
            (Cell::Integer(value), _) if holds == Holds::Reals => {
                (value as f64 as u128 != u128::from(value))
                    .then(|| is_rounded.store(true, Relaxed));
                (value as f64).to_bits()
            }
            (Cell::Integer(value), _) => value,
            (Cell::Unreachable, _) => f64::INFINITY.to_bits(),
            (cell, table) => {
                let other = if let Cell::Vertex(other) = cell { other } else { vertex } as usize;
                match table {
                    IdTable::Counting { first, .. } => first + other as u64,
                    IdTable::Numbers(numbers) => numbers[other],
                    IdTable::Names { .. } => other as u64,
                }
            }
        })?;
        let is_missing = |vertex| u8::from(matches!(column.get(vertex), Cell::Empty));
        Ok(ColumnArrays {
            name: column.name().to_owned(),
            holds: match holds {
                Holds::Integers => "integers",
                Holds::Reals => "reals",
                Holds::Vertices | Holds::SomeVertices => "vertices",
            },
            values,
            is_missing: (holds == Holds::SomeVertices)
                .then(|| self.array(share, is_missing))
                .transpose()?,
            is_rounded: is_rounded.into_inner(),
        })
    }

    /// The `value` of every vertex, of which each rank knows those of its `share`.
    fn array<T: Pod + Send + Sync>(
        &self,
        share: &Share,
        value: impl Fn(VertexId) -> T + Sync,
    ) -> Result<Buffer, Fault> {
        let (rt, own) = (self.context.rt, share.range());
        let array =
            rt.array_in(&self.memory, own.len(), |at| value((own.start + at) as VertexId))?;
        self.memory.evict_windows();
        Ok(Buffer::of(if share.ranks.is_alone() {
            array
        } else {
            share.gather(rt, &array, true)?
        }))
    }
}
