//! The formats whose meaning depends on all that came before, so that one thread reads them.

mod builder;
mod elements;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graphml;
pub(super) mod multiline;
pub(super) mod pajek;
pub(super) mod stp;
pub(super) mod tuples;
pub(super) mod xml;

/// The limit on elements or lists within each other. Real files have a dozen.
const DEEPEST: usize = 256;

fn too_deep() -> String {
    format!("it is nested deeper than the limit of {DEEPEST} levels")
}
