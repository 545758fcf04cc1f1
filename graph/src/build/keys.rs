//! Weights as unsigned keys that sort as the weights do, and back.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_runtime::{Max, Runtime};

use super::sort::Key;
use crate::{Result, WeightType, Weights};

const SIGN: u64 = 1 << 63;
/// Above this a float no longer tells which integer was meant.
const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;

/// One weight, as it was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(u64),
    Real(f64),
}

impl Number {
    /// A finite `value`, as an integer if it is one.
    pub(crate) fn new(value: f64) -> Self {
        let is_integer = (0.0..=EXACT_INTEGERS).contains(&value) && value as u64 as f64 == value;
        if is_integer { Self::Integer(value as u64) } else { Self::Real(value) }
    }

    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    /// The least keys that hold this number.
    pub(crate) fn keys(self) -> Keys {
        match self {
            Self::Integer(at_most) => Keys::Integers { at_most },
            Self::Real(_) => Keys::Reals,
        }
    }

    /// The key of this number among [`Keys::Reals`].
    #[inline]
    pub(crate) fn real_key(self) -> u64 {
        let bits = self.to_f64().to_bits();
        if bits & SIGN == 0 { bits | SIGN } else { !bits }
    }
}

/// What the keys of edges stand for. The greater of two can hold the weights of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Keys {
    /// There are no weights.
    Absent,
    /// A key is the weight.
    Integers { at_most: u64 },
    /// A key is a [`Number::real_key`].
    Reals,
}

impl Keys {
    /// The key of `number`, which these keys can hold.
    #[inline]
    pub(crate) fn encode(self, number: Number) -> u64 {
        match (self, number) {
            (Self::Absent, _) => 0,
            (Self::Integers { .. }, Number::Integer(value)) => value,
            _ => number.real_key(),
        }
    }

    #[inline]
    pub(crate) fn decode(self, key: u64) -> Number {
        match self {
            Self::Absent => Number::Integer(1),
            Self::Integers { .. } => Number::Integer(key),
            Self::Reals => {
                Number::new(f64::from_bits(if key & SIGN == 0 { !key } else { key ^ SIGN }))
            }
        }
    }

    /// The weights of `keys`, in the narrowest type that holds them all exactly.
    pub(super) fn narrowest<K: Key>(
        self,
        rt: &Runtime,
        memory: &Memory,
        keys: LargeArray<K>,
    ) -> Result<Option<Weights>> {
        let number = |position: usize| self.decode(keys[position].to_u64());
        let kind = match self {
            Self::Absent => return Ok(None),
            Self::Integers { .. } => {
                let greatest = rt.reduce("weight type", 0..keys.len(), Max, |block| {
                    keys[block].iter().copied().max()
                })?;
                WeightType::holding(greatest.map_or(0, K::to_u64))
            }
            Self::Reals => real_type(rt, keys.len(), number)?,
        };
        if kind == K::TYPE && self != Self::Reals {
            return Ok(Some(K::into_weights(keys)));
        }
        let (len, real) = (keys.len(), |position: usize| number(position).to_f64());
        let whole = |position: usize| match number(position) {
            Number::Integer(value) => value,
            Number::Real(value) => value as u64,
        };
        Ok(Some(match kind {
            WeightType::U8 => Weights::U8(rt.array_in(memory, len, |at| whole(at) as u8)?.into()),
            WeightType::U16 => {
                Weights::U16(rt.array_in(memory, len, |at| whole(at) as u16)?.into())
            }
            WeightType::U32 => {
                Weights::U32(rt.array_in(memory, len, |at| whole(at) as u32)?.into())
            }
            WeightType::U64 => Weights::U64(rt.array_in(memory, len, whole)?.into()),
            WeightType::F32 => Weights::F32(rt.array_in(memory, len, |at| real(at) as f32)?.into()),
            WeightType::F64 => Weights::F64(rt.array_in(memory, len, real)?.into()),
        }))
    }
}

/// The narrowest type for `len` numbers, whose fractions may all have gone with loops and repeats.
fn real_type(
    rt: &Runtime,
    len: usize,
    number: impl Fn(usize) -> Number + Sync,
) -> Result<WeightType> {
    let widest = |type_of: &(dyn Fn(Number) -> WeightType + Sync)| {
        rt.reduce("weight type", 0..len, Max, |block| block.map(|at| type_of(number(at))).max())
    };
    let as_float = |number: Number| {
        let is_exact = f64::from(number.to_f64() as f32) == number.to_f64();
        if is_exact { WeightType::F32 } else { WeightType::F64 }
    };
    let kind = widest(&|number| match number {
        Number::Integer(value) => WeightType::holding(value),
        Number::Real(_) => WeightType::F64,
    })?;
    let kind = if kind == Some(WeightType::F64) { widest(&as_float)? } else { kind };
    Ok(kind.unwrap_or(WeightType::U8))
}
