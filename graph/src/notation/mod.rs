//! How values are written as text, which readers and writers must agree on.

pub(crate) mod properties;
