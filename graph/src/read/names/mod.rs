//! Ids that are text: each worker interns its own, and one merge numbers them all.

mod dictionary;
mod interner;

pub(super) use self::dictionary::{Dictionary, merge};
pub(super) use self::interner::{Interner, LONGEST_ID};
