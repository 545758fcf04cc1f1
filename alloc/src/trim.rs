//! Letting a program give back memory that the budget does not count, such as free blocks of its
//! heap. That changes the whole process, so only the program itself may do it.

use std::sync::OnceLock;

static TRIM: OnceLock<fn()> = OnceLock::new();

/// Has `trim` called before each step that may take all the room. Only the first call counts.
pub fn on_trim(trim: fn()) {
    TRIM.get_or_init(|| trim);
}

pub(crate) fn trim() {
    TRIM.get().inspect(|trim| trim());
}
