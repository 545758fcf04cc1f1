//! Slices of any number type behind one type, so that building is compiled once for them all.

use std::ops::Range;

use bytemuck::cast_slice;

use crate::build::Number;

/// An integer type for vertices and offsets: `u32`, `u64`, `usize`, `i32` or `i64`.
pub trait ArrayIndex: sealed::Index {}

/// A number type for weights: `f32`, `f64`, or an integer of up to 64 bits, signed or not.
pub trait ArrayWeight: sealed::Weight {}

/// The weights for [`ArrayOptions`](crate::ArrayOptions), in any [`ArrayWeight`] type.
#[derive(Clone, Copy, Debug)]
pub struct WeightSlice<'a>(pub(super) sealed::Weights<'a>);

impl<'a> WeightSlice<'a> {
    /// Borrows `weights`, which has one for each edge.
    pub fn new<W: ArrayWeight>(weights: &'a [W]) -> Self {
        Self(W::erase(weights))
    }
}

pub(super) mod sealed {
    pub trait Index: Sized {
        fn erase(items: &[Self]) -> Indices<'_>;
    }

    pub trait Weight: Sized {
        fn erase(items: &[Self]) -> Weights<'_>;
    }

    #[derive(Clone, Copy, Debug)]
    pub enum Indices<'a> {
        U32(&'a [u32]),
        U64(&'a [u64]),
        I32(&'a [i32]),
        I64(&'a [i64]),
    }

    #[derive(Clone, Copy, Debug)]
    pub enum Weights<'a> {
        U8(&'a [u8]),
        U16(&'a [u16]),
        U32(&'a [u32]),
        U64(&'a [u64]),
        I8(&'a [i8]),
        I16(&'a [i16]),
        I32(&'a [i32]),
        I64(&'a [i64]),
        F32(&'a [f32]),
        F64(&'a [f64]),
    }
}

pub(super) use self::sealed::{Indices, Weights};

macro_rules! erase {
    ($public:ident, $sealed:ident, $slice:ident: $($type:ty => $variant:ident),*) => {$(
        impl $public for $type {}

        impl sealed::$sealed for $type {
            fn erase(items: &[Self]) -> $slice<'_> {
                $slice::$variant(cast_slice(items))
            }
        }
    )*};
}

erase!(ArrayIndex, Index, Indices: u32 => U32, u64 => U64, usize => U64, i32 => I32, i64 => I64);
erase!(ArrayWeight, Weight, Weights: u8 => U8, u16 => U16, u32 => U32, u64 => U64, usize => U64);
erase!(ArrayWeight, Weight, Weights: i8 => I8, i16 => I16, i32 => I32, i64 => I64, isize => I64);
erase!(ArrayWeight, Weight, Weights: f32 => F32, f64 => F64);

impl Indices<'_> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::U32(items) => items.len(),
            Self::U64(items) => items.len(),
            Self::I32(items) => items.len(),
            Self::I64(items) => items.len(),
        }
    }

    /// Gives `take` the items at `positions`, each with its index among those. A negative one
    /// comes as 2^63 or more, so one comparison finds whatever is out of range.
    #[inline]
    pub(super) fn for_each(self, positions: Range<usize>, take: impl FnMut((usize, u64))) {
        match self {
            Self::U32(items) => visit(&items[positions], u64::from, take),
            Self::U64(items) => visit(&items[positions], |it| it, take),
            Self::I32(items) => visit(&items[positions], |it| it as u64, take),
            Self::I64(items) => visit(&items[positions], |it| it as u64, take),
        }
    }

    /// The item at `position`, exactly.
    #[inline]
    pub(super) fn get(self, position: usize) -> i128 {
        match self {
            Self::U32(items) => items[position].into(),
            Self::U64(items) => items[position].into(),
            Self::I32(items) => items[position].into(),
            Self::I64(items) => items[position].into(),
        }
    }
}

impl Weights<'_> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::U8(items) => items.len(),
            Self::U16(items) => items.len(),
            Self::U32(items) => items.len(),
            Self::U64(items) => items.len(),
            Self::I8(items) => items.len(),
            Self::I16(items) => items.len(),
            Self::I32(items) => items.len(),
            Self::I64(items) => items.len(),
            Self::F32(items) => items.len(),
            Self::F64(items) => items.len(),
        }
    }

    /// Gives `take` the weights at `positions`, each with its index among those.
    #[inline]
    pub(super) fn for_each(self, positions: Range<usize>, take: impl FnMut((usize, Number))) {
        let signed = |it: i64| u64::try_from(it).map_or(Number::Real(it as f64), Number::Integer);
        match self {
            Self::U8(items) => visit(&items[positions], |it| Number::Integer(it.into()), take),
            Self::U16(items) => visit(&items[positions], |it| Number::Integer(it.into()), take),
            Self::U32(items) => visit(&items[positions], |it| Number::Integer(it.into()), take),
            Self::U64(items) => visit(&items[positions], Number::Integer, take),
            Self::I8(items) => visit(&items[positions], |it| signed(it.into()), take),
            Self::I16(items) => visit(&items[positions], |it| signed(it.into()), take),
            Self::I32(items) => visit(&items[positions], |it| signed(it.into()), take),
            Self::I64(items) => visit(&items[positions], signed, take),
            Self::F32(items) => visit(&items[positions], |it| Number::new(it.into()), take),
            Self::F64(items) => visit(&items[positions], Number::new, take),
        }
    }
}

#[inline]
fn visit<T: Copy, U>(items: &[T], convert: impl Fn(T) -> U, take: impl FnMut((usize, U))) {
    items.iter().map(|&it| convert(it)).enumerate().for_each(take);
}
