//! The panics that are reported in another way, and so are not printed.

use std::panic;
use std::sync::Weak;

use tiergraph_graph::{Graph, is_panic_caught};

use super::heap::exit_for_lack_of;

/// A new thread that gets no stack for its signals panics so, where nothing can catch it.
const NO_STACK: &str = "failed to allocate an alternative stack";

pub(super) fn set_hook() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| match info.payload().downcast_ref::<String>() {
        Some(cause) if cause.starts_with(NO_STACK) => exit_for_lack_of(format_args!("a stack")),
        // A decoder has met a damaged file, which becomes an error.
        _ if is_panic_caught() => {}
        _ => print(info),
    }));
}

/// A mapped file that changes can fail a bounds check. Its guard reports that, and better.
pub(crate) fn hide_once_changed(graph: Weak<Graph>) {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if graph.upgrade().is_none_or(|graph| graph.check_unchanged().is_ok()) {
            print(info);
        }
    }));
}
