//! Weights as unsigned keys that sort as the weights do, and back.

use tiergraph_alloc::{LargeArray, Memory};
use tiergraph_runtime::{Max, Runtime};

use super::sort_key::Key;
use crate::{Result, WeightType, Weights};

const SIGN: u64 = 1 << 63;
/// Above this a float no longer tells which integer was meant.
pub(crate) const EXACT_INTEGERS: f64 = (1_u64 << 53) as f64;

/// One weight, as it was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(u64),
    Real(f64),
}

impl Number {
    /// `value`, as an integer if it is one.
    #[inline]
    pub(crate) fn new(value: f64) -> Self {
        // The processor converts to signed integers and back, and not to unsigned ones.
        let whole = value as i64;
        let is_integer = whole as u64 <= EXACT_INTEGERS as u64 && whole as f64 == value;
        if is_integer { Self::Integer(whole as u64) } else { Self::Real(value) }
    }

    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    /// The narrowest type for this number, and the narrowest if it must be a float. See
    /// [`WeightType::settle`].
    #[inline]
    pub(crate) fn types(self) -> (WeightType, WeightType) {
        let is_single = f64::from(self.to_f64() as f32) == self.to_f64();
        let float = if is_single { WeightType::F32 } else { WeightType::F64 };
        match self {
            Self::Integer(value) => (WeightType::holding(value), float),
            Self::Real(_) => (float, float),
        }
    }

    /// The bits of this number as a weight of `kind`, which can hold it.
    #[inline]
    pub(crate) fn bits(self, kind: WeightType) -> u64 {
        match (kind, self) {
            (WeightType::F32, _) => (self.to_f64() as f32).to_bits().into(),
            (WeightType::F64, _) | (_, Self::Real(_)) => self.to_f64().to_bits(),
            (_, Self::Integer(value)) => value,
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
    /// The keys for any weights of `kind`.
    pub(crate) fn holding(kind: Option<WeightType>) -> Self {
        match kind {
            None => Self::Absent,
            Some(kind) if kind.is_integer() => {
                Self::Integers { at_most: u64::MAX >> (64 - 8 * kind.bytes()) }
            }
            Some(_) => Self::Reals,
        }
    }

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
            // The fractions may all have gone with loops and repeats.
            Self::Reals => {
                let types = rt.reduce("weight type", 0..keys.len(), (Max, Max), |block| {
                    let types = block.map(|at| number(at).types());
                    types.fold((None, None), |(a, b), it| (a.max(Some(it.0)), b.max(Some(it.1))))
                })?;
                types.0.zip(types.1).map_or(WeightType::U8, WeightType::settle)
            }
        };
        if kind == K::TYPE && self != Self::Reals {
            return Ok(Some(K::into_weights(keys)));
        }
        let (len, bits) = (keys.len(), |position: usize| number(position).bits(kind));
        let narrow = || rt.array_in(memory, len, |at| bits(at) as u32);
        Ok(Some(match kind {
            WeightType::U8 => Weights::U8(rt.array_in(memory, len, |at| bits(at) as u8)?.into()),
            WeightType::U16 => Weights::U16(rt.array_in(memory, len, |at| bits(at) as u16)?.into()),
            WeightType::U32 => Weights::U32(narrow()?.into()),
            WeightType::F32 => Weights::F32(narrow()?.cast().into()),
            WeightType::U64 => Weights::U64(rt.array_in(memory, len, bits)?.into()),
            WeightType::F64 => Weights::F64(rt.array_in(memory, len, bits)?.cast().into()),
        }))
    }
}
