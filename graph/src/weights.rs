//! Edge weights, in the narrowest type that holds them exactly.

use std::fmt::{Debug, Display};

use tiergraph_alloc::{FrozenArray, Pod};

/// A type in which weights are held.
pub trait Weight: Pod + PartialOrd + Send + Sync + Debug + Display + sealed::Sealed {
    /// Which type this is.
    const TYPE: WeightType;
    /// The greatest weight of this type.
    const MAX: Self;

    /// The weight, exactly if the type is an integer.
    fn to_u64(self) -> u64;

    /// The weight, exactly unless it is an integer above 2^53.
    fn to_f64(self) -> f64;
}

/// Whether an edge can weigh `value`. An infinite weight is that of an edge which no path can use.
#[inline(always)]
pub(crate) fn is_weight(value: f64) -> bool {
    value > f64::NEG_INFINITY
}

mod sealed {
    pub trait Sealed {}
}

/// The types in which weights are held. The discriminants are part of the stored format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::FromRepr)]
#[strum(serialize_all = "lowercase")]
#[repr(u32)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its type")]
pub enum WeightType {
    U8 = 1,
    U16,
    U32,
    U64,
    F32,
    F64,
}

impl WeightType {
    /// Whether weights of this type are whole and not negative.
    pub fn is_integer(self) -> bool {
        self <= Self::U64
    }

    /// The bytes of one weight.
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
            Self::U64 | Self::F64 => 8,
        }
    }

    /// The weight of this type that has these `bits`, with zeros above, as [`Weight::to_f64`]
    /// gives it.
    ///
    /// ```
    /// # use tiergraph_graph::WeightType;
    /// assert_eq!(WeightType::F32.value(0.5_f32.to_bits().into()), 0.5);
    /// assert_eq!(WeightType::U8.value(7), 7.0);
    /// ```
    #[inline]
    pub fn value(self, bits: u64) -> f64 {
        match self {
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
            _ => bits as f64,
        }
    }

    /// The type for some numbers, given the widest of their own types and of their float types.
    pub(crate) fn settle((own, float): (Self, Self)) -> Self {
        if own.is_integer() { own } else { float }
    }

    /// The narrowest type for integers up to `greatest`.
    pub(crate) fn holding(greatest: u64) -> Self {
        let fits = |kind: &Self| greatest >> (8 * kind.bytes()) == 0;
        [Self::U8, Self::U16, Self::U32].into_iter().find(fits).unwrap_or(Self::U64)
    }
}

/// The weights of the outgoing edges, at the positions of their targets.
/// [`with_weights!`](crate::with_weights) runs generic code on whichever type they have.
///
/// ```
/// # use tiergraph_graph::{Graph, Weight, with_weights};
/// # let rt = tiergraph_runtime::Runtime::with_threads(2)?;
/// let path = Graph::from_edges(&rt, 3, true, &[(0, 1, 2.0), (1, 2, 5.0)])?;
/// let weights = path.weights(&rt)?.expect("some weight is not 1");
/// let total: f64 = with_weights!(weights, |all| all.iter().map(|it| it.to_f64()).sum());
/// assert_eq!((weights.get(0), total), (2.0, 7.0));
/// # Ok::<(), tiergraph_graph::Error>(())
/// ```
#[derive(Debug)]
#[expect(missing_docs, reason = "each is named after its type")]
pub enum Weights {
    U8(FrozenArray<u8>),
    U16(FrozenArray<u16>),
    U32(FrozenArray<u32>),
    U64(FrozenArray<u64>),
    F32(FrozenArray<f32>),
    F64(FrozenArray<f64>),
}

/// Evaluates `$body` with `$array` bound to the array inside some [`Weights`].
#[macro_export]
macro_rules! with_weights {
    ($weights:expr, |$array:ident| $body:expr) => {
        match $weights {
            $crate::Weights::U8($array) => $body,
            $crate::Weights::U16($array) => $body,
            $crate::Weights::U32($array) => $body,
            $crate::Weights::U64($array) => $body,
            $crate::Weights::F32($array) => $body,
            $crate::Weights::F64($array) => $body,
        }
    };
}

macro_rules! weight_types {
    ($($type:ty: $name:ident),*) => {
        $(
            impl sealed::Sealed for $type {}

            impl Weight for $type {
                const TYPE: WeightType = WeightType::$name;
                const MAX: Self = <$type>::MAX;

                #[inline]
                fn to_u64(self) -> u64 {
                    self as u64
                }

                #[inline]
                fn to_f64(self) -> f64 {
                    self as f64
                }
            }
        )*

        impl Weights {
            /// The type of these weights.
            pub fn weight_type(&self) -> WeightType {
                match self {
                    $(Self::$name(_) => WeightType::$name,)*
                }
            }
        }
    };
}

weight_types!(u8: U8, u16: U16, u32: U32, u64: U64, f32: F32, f64: F64);

impl Weights {
    /// The weight of the edge at `position`, as [`Weight::to_f64`] gives it.
    #[inline]
    pub fn get(&self, position: usize) -> f64 {
        with_weights!(self, |array| array[position].to_f64())
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        with_weights!(self, |array| bytemuck::cast_slice(array))
    }
}
