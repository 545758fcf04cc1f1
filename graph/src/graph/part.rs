//! A part of a graph that is loaded when it is first needed, and that its views share.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::Result;

/// A graph lends its parts for as long as it lives, so it cannot free one through `&self`. A view
/// lends them only while the view lives, and leaves them in a cache that can be emptied.
#[derive(Debug)]
pub(crate) struct Part<T> {
    lent: OnceLock<Arc<T>>,
    cached: Arc<Mutex<Option<Arc<T>>>>,
}

impl<T> Part<T> {
    pub(super) fn get_or_load(&self, load: impl FnOnce() -> Result<T>) -> Result<&T> {
        self.shared(load).map(|part| &**part)
    }

    pub(super) fn shared(&self, load: impl FnOnce() -> Result<T>) -> Result<&Arc<T>> {
        if let Some(part) = self.lent.get() {
            return Ok(part);
        }
        let cached = self.cache().clone();
        let part = cached.map_or_else(|| load().map(Arc::new), Ok)?;
        let part = Arc::clone(self.cache().get_or_insert(part));
        Ok(self.lent.get_or_init(|| part))
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.lent.get().is_some() || self.cache().is_some()
    }

    /// Frees it, once all that have lent it are dropped.
    pub(super) fn evict(&self) {
        // What this has lent stays in any case, and so may as well be found by its views.
        *self.cache() = self.lent.get().cloned();
    }

    /// The same part, for a view.
    pub(super) fn share(&self) -> Self {
        Self { lent: OnceLock::new(), cached: Arc::clone(&self.cached) }
    }

    fn cache(&self) -> MutexGuard<'_, Option<Arc<T>>> {
        self.cached.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Default for Part<T> {
    fn default() -> Self {
        Self { lent: OnceLock::new(), cached: Arc::default() }
    }
}
