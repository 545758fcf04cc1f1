//! The operator of the released manual.

include!("272a5ea/manual_operator.rs");
