//! The answer.

use tiergraph_alloc::LargeArray;
use tiergraph_runtime::{Runtime, Sum};

use crate::{Error, Result};

/// The value of each vertex.
#[derive(Debug)]
pub struct Product {
    pub(super) values: LargeArray<f64>,
    pub(super) sum: f64,
}

impl Product {
    pub(super) fn new(rt: &Runtime, values: LargeArray<f64>) -> Result<Self> {
        let sum = rt.reduce("sum", 0..values.len(), Sum, |it| values[it].iter().sum::<f64>())?;
        let refusal = Error::Overflow("the product is not finite; scale the vector down");
        sum.is_finite().then_some(Self { values, sum }).ok_or(refusal)
    }

    /// The value of each vertex.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The sum of those.
    pub fn sum(&self) -> f64 {
        self.sum
    }
}
