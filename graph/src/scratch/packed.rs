//! Numbers in spill arrays, as narrow as they allow.

use std::borrow::Cow;
use std::ops::Range;
use std::{iter, mem};

use super::{SpillArray, Workspace};
use crate::build::{Edge, Keys, Number};
use crate::{Result, Simd, vectorized};

/// Unsigned integers of one width.
pub(crate) enum Packed {
    U8(SpillArray<u8>),
    U32(SpillArray<u32>),
    U64(SpillArray<u64>),
}

/// Some of the integers of a [`Packed`].
pub(crate) enum View<'a> {
    U8(Cow<'a, [u8]>),
    U32(Cow<'a, [u32]>),
    U64(Cow<'a, [u64]>),
}

/// The greatest of `values`, or 0.
pub(crate) fn greatest(values: &[u64]) -> u64 {
    vectorized!(Simd::detect(), values.iter().fold(0, |most: u64, &value| most.max(value)))
}

impl Packed {
    pub(crate) fn new(workspace: &Workspace, values: &[u64]) -> Result<Self> {
        Self::up_to(workspace, values, greatest(values))
    }

    /// The same, where the `greatest` is known.
    pub(crate) fn up_to(workspace: &Workspace, values: &[u64], greatest: u64) -> Result<Self> {
        Ok(match greatest {
            ..=0xff => Self::U8(SpillArray::converted(workspace, values, |it| it as u8)?),
            0x100..=0xffff_ffff => {
                Self::U32(SpillArray::converted(workspace, values, |it| it as u32)?)
            }
            _ => Self::U64(SpillArray::of(workspace, values)?),
        })
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::U8(values) => values.len(),
            Self::U32(values) => values.len(),
            Self::U64(values) => values.len(),
        }
    }

    pub(crate) fn view(&self, range: Range<usize>) -> Result<View<'_>> {
        Ok(match self {
            Self::U8(values) => View::U8(values.view(range)?),
            Self::U32(values) => View::U32(values.view(range)?),
            Self::U64(values) => View::U64(values.view(range)?),
        })
    }

    #[inline]
    pub(crate) fn for_each(&self, mut take: impl FnMut(u64)) -> Result<()> {
        self.view(0..self.len()).map(|view| view.zip(iter::repeat(()), |(), value| take(value)))
    }

    /// Replaces each value with `new(value)`, which is below `bound`.
    #[inline]
    pub(crate) fn replace(
        &mut self,
        workspace: &Workspace,
        bound: usize,
        new: impl Fn(u64) -> u64,
    ) -> Result<()> {
        if let (Self::U32(values), Ok(_)) = (&mut *self, u32::try_from(bound)) {
            return values.update(|values| {
                vectorized!(
                    Simd::detect(),
                    for value in values.iter_mut() {
                        *value = new((*value).into()) as u32;
                    }
                )
            });
        }
        let mut values = Vec::with_capacity(self.len());
        self.for_each(|value| values.push(new(value)))?;
        Self::new(workspace, &values).map(|packed| *self = packed)
    }
}

impl View<'_> {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> u64 {
        match self {
            Self::U8(values) => values[index].into(),
            Self::U32(values) => values[index].into(),
            Self::U64(values) => values[index],
        }
    }

    /// Gives `take` each of `items` with its integer.
    #[inline]
    pub(crate) fn zip<T>(&self, items: impl Iterator<Item = T>, mut take: impl FnMut(T, u64)) {
        match self {
            Self::U8(all) => items.zip(all.iter()).for_each(|(item, &it)| take(item, it.into())),
            Self::U32(all) => items.zip(all.iter()).for_each(|(item, &it)| take(item, it.into())),
            Self::U64(all) => items.zip(all.iter()).for_each(|(item, &it)| take(item, it)),
        }
    }

    /// Adds to `items` what `make` makes of each two integers.
    #[inline]
    pub(crate) fn extend_with_pairs<T>(&self, items: &mut Vec<T>, make: impl Fn([u64; 2]) -> T) {
        fn pairs<I: Copy + Into<u64>>(values: &[I]) -> impl Iterator<Item = [u64; 2]> {
            values.as_chunks::<2>().0.iter().map(|pair| pair.map(I::into))
        }
        match self {
            Self::U8(values) => items.extend(pairs(values).map(make)),
            Self::U32(values) => items.extend(pairs(values).map(make)),
            Self::U64(values) => items.extend(pairs(values).map(make)),
        }
    }
}

/// Numbers of any kind, as keys.
pub(crate) struct Numbers {
    pub(crate) keys: Keys,
    /// Empty if `keys` is absent.
    pub(crate) packed: Packed,
}

impl Numbers {
    /// Takes all of `numbers`.
    pub(crate) fn drain(workspace: &Workspace, numbers: &mut Vec<Number>) -> Result<Self> {
        let is_real = numbers.iter().any(|it| matches!(it, Number::Real(_)));
        let kind = if is_real { Keys::Reals } else { Keys::Integers { at_most: u64::MAX } };
        let encoded = Vec::from_iter(numbers.drain(..).map(|number| kind.encode(number)));
        let at_most = greatest(&encoded);
        let keys = match kind {
            _ if encoded.is_empty() => Keys::Absent,
            Keys::Integers { .. } => Keys::Integers { at_most },
            reals => reals,
        };
        Ok(Self { keys, packed: Packed::up_to(workspace, &encoded, at_most)? })
    }

    /// Gives `edges` the numbers in `range` as `keys`, which can hold them.
    pub(crate) fn weigh(&self, range: Range<usize>, keys: Keys, edges: &mut [Edge]) -> Result<()> {
        if mem::discriminant(&keys) == mem::discriminant(&self.keys) {
            self.packed.view(range)?.zip(edges.iter_mut(), |edge, key| edge.key = key);
        } else {
            let number = self.view(range)?;
            edges.iter_mut().enumerate().for_each(|(at, edge)| edge.key = keys.encode(number(at)));
        }
        Ok(())
    }

    /// A function from an index within `range` to its number, which is 1 if there are none.
    #[inline]
    pub(crate) fn view(&self, range: Range<usize>) -> Result<impl Fn(usize) -> Number> {
        let is_absent = self.keys == Keys::Absent;
        let (keys, view) = (self.keys, self.packed.view(if is_absent { 0..0 } else { range })?);
        Ok(move |index: usize| keys.decode(if is_absent { 0 } else { view.get(index) }))
    }
}
