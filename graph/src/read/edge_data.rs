//! The edge data of a binary format, whose type no such format records.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::NumberType::{self, *};
use crate::build::Number;
use crate::cause::Cause;
use crate::weights::is_weight;

/// What some value has been: an unlikely float, a likely one, one whose highest bit is set, and one
/// that is no weight.
const UNLIKE_FLOAT: u8 = 1;
const LIKE_FLOAT: u8 = 2;
const HIGH: u8 = 4;
const INVALID: u8 = 8;

impl NumberType {
    fn bytes(self) -> usize {
        match self {
            U8 | I8 => 1,
            U16 | I16 => 2,
            U32 | I32 | F32 => 4,
            U64 | I64 | F64 => 8,
        }
    }

    /// The number of this type that has these `bits`, with zeros above.
    #[inline]
    fn decode(self, bits: u64) -> Number {
        let unused = 64 - 8 * self.bytes();
        let signed = (bits << unused) as i64 >> unused;
        match self {
            F32 => Number::new(f32::from_bits(bits as u32).into()),
            F64 => Number::new(f64::from_bits(bits)),
            I8 | I16 | I32 | I64 if signed < 0 => Number::Real(signed as f64),
            _ => Number::Integer(bits),
        }
    }
}

/// Reads the data as the type that the user named, or else as the format's usual one. The latter
/// holds only where the values rule out the other types of its size.
pub(super) struct EdgeData {
    kind: NumberType,
    is_asked: bool,
    seen: AtomicU8,
}

impl EdgeData {
    pub(super) fn new(usual: NumberType, asked: Option<NumberType>) -> Result<Self, Cause> {
        let kind = asked.unwrap_or(usual);
        if kind.bytes() != usual.bytes() {
            let problem =
                |it: &_| format!("an edge has {} bytes of data, and {it} {kind}", usual.bytes());
            return Err(Cause::around("`weight_type` names", problem));
        }
        Ok(Self { kind, is_asked: asked.is_some(), seen: AtomicU8::new(0) })
    }

    /// The weights that have these `bits`.
    pub(super) fn decode(&self, bits: impl Iterator<Item = u64> + Clone) -> Vec<Number> {
        let (high, mut seen) = (1_u64 << (8 * self.kind.bytes() - 1), 0);
        let all = bits.clone().fold(0, |all, bits| all | bits);
        if (1..high / 4).contains(&all) && !matches!(self.kind, F32 | F64) {
            self.seen.fetch_or(UNLIKE_FLOAT, Relaxed);
            return bits.map(Number::Integer).collect();
        }
        let decode = |bits: u64| {
            // A likely float of four bytes is between 1e-19 and 1e19.
            let is_likely = (high / 4..high / 4 * 3).contains(&(bits & !high));
            let size = if is_likely { LIKE_FLOAT } else { UNLIKE_FLOAT };
            seen |= if bits == 0 { 0 } else { size } | if bits >= high { HIGH } else { 0 };
            let number = Some(self.kind.decode(bits)).filter(|it| is_weight(it.to_f64()));
            seen |= if number.is_none() { INVALID } else { 0 };
            number.unwrap_or(Number::Integer(1))
        };
        let weights = bits.map(decode).collect();
        self.seen.fetch_or(seen, Relaxed);
        weights
    }

    /// Why the weights so far cannot be used.
    pub(super) fn fault(&self) -> Option<Cause> {
        let (seen, kind) = (self.seen.load(Relaxed), self.kind);
        let is_signed = matches!(kind, I8 | I16 | I32 | I64);
        let others = match kind {
            _ if seen & INVALID != 0 => "hold values that are no numbers",
            _ if self.is_asked => return None,
            F32 | F64 if seen & (UNLIKE_FLOAT | LIKE_FLOAT) == UNLIKE_FLOAT => "look like integers",
            F32 | F64 => return None,
            _ if seen & HIGH != 0 && !is_signed => "may be signed, or floats",
            _ if kind.bytes() >= 4 && seen & (UNLIKE_FLOAT | LIKE_FLOAT) == LIKE_FLOAT => {
                "may be floats"
            }
            _ => return None,
        };
        let problem =
            format!("the format does not say what its edge data are, and as {kind} they {others}");
        Some(Cause::with_remedy(problem, "use `weight_type` or `no_weights`"))
    }
}
