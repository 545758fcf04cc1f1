//! Keywords. An algorithm's own come from the catalog, and all others are the commands' flags, so
//! none is defined here.

mod described;
mod own;
mod shared;
mod text;

pub(crate) use self::described::{algorithms, is_switch, shared_options};
pub(crate) use self::own::call_of;
pub(crate) use self::shared::Options;
