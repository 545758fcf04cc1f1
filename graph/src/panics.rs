//! Running the codecs of other crates, which may panic on a damaged file.

use std::cell::Cell;

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would now be caught, and returned as an error.
///
/// The library leaves the panic hook alone, so the host's hook sees those panics too. A hook that
/// asks this can keep quiet about them.
pub fn is_panic_caught() -> bool {
    IS_CAUGHT.get()
}

/// Does `work`, and returns the message of its panic if it has one.
#[cfg(any(feature = "parquet", feature = "webgraph"))]
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let before = IS_CAUGHT.replace(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    IS_CAUGHT.set(before);
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<&str>().map(|text| (*text).to_owned());
        text.or_else(|| payload.downcast_ref().cloned()).unwrap_or_default()
    })
}
