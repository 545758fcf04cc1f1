//! The vertex program of the released manual.

include!("272a5ea/manual_program.rs");
