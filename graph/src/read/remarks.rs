//! What people are told of how a graph was read.

use tiergraph_alloc::Remedy;

use crate::cause::Cause;
use crate::{Origin, Warning};

/// The summary is one line, and the warnings are few, however many files there are.
const MOST: usize = 8;

#[derive(Default)]
pub(super) struct Remarks {
    notes: Vec<String>,
    /// That of one of the notes.
    remedy: Option<Remedy>,
    warnings: Vec<Warning>,
}

impl Remarks {
    /// An origin has one remedy, so only one note may name options.
    pub(super) fn note(&mut self, Cause { text, remedy }: Cause) {
        let has_room = self.notes.len() < MOST && (remedy.is_none() || self.remedy.is_none());
        if has_room && !self.notes.contains(&text) {
            self.notes.push(text);
            self.remedy = self.remedy.take().or(remedy);
        }
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        if self.warnings.len() < MOST && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The origin whose description has the notes between `start` and `end`.
    pub(super) fn into_origin(self, start: Vec<String>, end: Vec<String>) -> Origin {
        let format = [start, self.notes, end].concat().join("; ");
        Origin { remedy: self.remedy, warnings: self.warnings, ..Origin::new(format) }
    }
}
