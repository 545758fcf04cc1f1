//! How values are written as text, which readers and writers must agree on.

pub(crate) mod escape;
pub(crate) mod numbers;
pub(crate) mod properties;
pub(crate) mod python;
