//! Combining values from all workers.

use std::ops::{Add, Range};
use std::sync::{Mutex, PoisonError};

use tiergraph_worklists::PerWorker;

use crate::pool::WORKER;
use crate::{Blocks, Result, Runtime};

/// An associative and commutative way to combine values. A pair of reducers combines pairs.
pub trait Reducer<T>: Sync {
    /// The result of combining nothing.
    fn identity(&self) -> T;

    /// The result of combining `a` and `b`.
    fn combine(&self, a: T, b: T) -> T;
}

/// Adds numbers.
#[derive(Clone, Copy, Debug)]
pub struct Sum;

/// Keeps the greatest of optional values; `None` stands for no value.
#[derive(Clone, Copy, Debug)]
pub struct Max;

/// Keeps the least of optional values; `None` stands for no value.
#[derive(Clone, Copy, Debug)]
pub struct Min;

impl<T: Add<Output = T> + Default> Reducer<T> for Sum {
    fn identity(&self) -> T {
        T::default()
    }

    fn combine(&self, a: T, b: T) -> T {
        a + b
    }
}

impl<T: PartialOrd> Reducer<Option<T>> for Max {
    fn identity(&self) -> Option<T> {
        None
    }

    fn combine(&self, a: Option<T>, b: Option<T>) -> Option<T> {
        if b > a { b } else { a }
    }
}

impl<T: PartialOrd> Reducer<Option<T>> for Min {
    fn identity(&self) -> Option<T> {
        None
    }

    fn combine(&self, a: Option<T>, b: Option<T>) -> Option<T> {
        if a.is_none() || (b.is_some() && b < a) { b } else { a }
    }
}

impl<A, B, First: Reducer<A>, Second: Reducer<B>> Reducer<(A, B)> for (First, Second) {
    fn identity(&self) -> (A, B) {
        (self.0.identity(), self.1.identity())
    }

    fn combine(&self, a: (A, B), b: (A, B)) -> (A, B) {
        (self.0.combine(a.0, b.0), self.1.combine(a.1, b.1))
    }
}

/// A total that any operator can add to. Each worker has its own part, behind a lock that no
/// other worker takes.
///
/// ```
/// # use tiergraph_runtime::{Accumulator, Sum};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let total = Accumulator::new(&rt, Sum);
/// rt.do_all("add", 0..101, |number| total.add(number))?;
/// assert_eq!(total.finish(), 5050);
/// # Ok::<(), tiergraph_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct Accumulator<T, R> {
    reducer: R,
    parts: PerWorker<Mutex<T>>,
}

impl<T: Copy, R: Reducer<T>> Accumulator<T, R> {
    /// A total of nothing, for the workers of `rt`.
    pub fn new(rt: &Runtime, reducer: R) -> Self {
        Self { parts: rt.per_worker(|| Mutex::new(reducer.identity())), reducer }
    }

    /// Combines `value` into the total.
    pub fn add(&self, value: T) {
        let own = &self.parts[WORKER.get() % self.parts.workers()];
        let mut part = own.lock().unwrap_or_else(PoisonError::into_inner);
        *part = self.reducer.combine(*part, value);
    }

    /// The total.
    pub fn finish(self) -> T {
        let value = |part: Mutex<T>| part.into_inner().unwrap_or_else(PoisonError::into_inner);
        let parts = self.parts.into_values().map(value);
        parts.fold(self.reducer.identity(), |a, b| self.reducer.combine(a, b))
    }
}

impl Runtime {
    /// Calls `operator` once with each block, in parallel, and combines what it returns.
    ///
    /// ```
    /// # use tiergraph_runtime::{Max, Sum};
    /// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
    /// let both = rt.reduce("both", 0..100, (Sum, Max), |block| (block.len(), block.max()))?;
    /// assert_eq!(both, (100, Some(99)));
    /// # Ok::<(), tiergraph_runtime::Error>(())
    /// ```
    pub fn reduce<'a, T: Copy + Send>(
        &self,
        name: &'static str,
        blocks: impl Into<Blocks<'a>>,
        reducer: impl Reducer<T>,
        operator: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<T> {
        self.reduce_blocks(name, blocks.into(), reducer, &operator)
    }

    fn reduce_blocks<T: Copy + Send>(
        &self,
        name: &'static str,
        blocks: Blocks<'_>,
        reducer: impl Reducer<T>,
        operator: &(dyn Fn(Range<usize>) -> T + Sync),
    ) -> Result<T> {
        let total = Accumulator::new(self, reducer);
        self.do_blocks(name, blocks, |block| total.add(operator(block)))?;
        Ok(total.finish())
    }
}
