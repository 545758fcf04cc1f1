//! Which attribute of an edge is its weight, in the formats whose edges have named attributes.

use std::collections::HashMap;

use super::columns::{Header, is_number};
use crate::LoadOptions;
use crate::cause::Cause;
use crate::notation::escape::shown;

/// The most names whose meaning is remembered.
const MOST_NAMES: usize = 1 << 10;

/// What a name says of its attribute.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    /// The lower the rank, the surer that is.
    Weight {
        rank: usize,
    },
    Unknown,
    Other,
}

/// The weight is the attribute that the user names. Otherwise it is the one that is best named as a
/// weight among those that are declared, or else among those of the first edge that has any.
#[derive(Default)]
pub(super) struct WeightAttribute {
    is_asked: bool,
    is_ignored: bool,
    chosen: Option<(Meaning, Vec<u8>)>,
    /// Some edge has had the chosen one.
    is_found: bool,
    /// The value of the current edge.
    value: Option<Vec<u8>>,
    /// A better name than the chosen one that came too late, and numbers of unknown meaning.
    late: Option<Vec<u8>>,
    unused: Option<Vec<u8>>,
    meanings: HashMap<Vec<u8>, Meaning, foldhash::fast::RandomState>,
}

impl WeightAttribute {
    pub(super) fn new(options: &LoadOptions) -> Self {
        let chosen = options
            .weight_column
            .as_ref()
            .map(|it| (Meaning::Weight { rank: 0 }, it.clone().into_bytes()));
        Self {
            is_asked: chosen.is_some(),
            is_ignored: options.no_weights,
            chosen,
            ..Self::default()
        }
    }

    fn meaning(&mut self, name: &[u8]) -> Meaning {
        if let Some(&known) = self.meanings.get(name) {
            return known;
        }
        let text = String::from_utf8_lossy(&name[..name.len().min(200)]).into_owned();
        let header = Header::new(vec![text]);
        let is_other = header.is_other(0) || header.names_vertices(0);
        let meaning = match header.weight_rank(0) {
            Some(rank) => Meaning::Weight { rank },
            None if is_other => Meaning::Other,
            None => Meaning::Unknown,
        };
        if self.meanings.len() < MOST_NAMES {
            self.meanings.insert(name.to_vec(), meaning);
        }
        meaning
    }

    /// Whether `name` is the attribute that has been chosen so far.
    pub(super) fn is_chosen(&self, name: &[u8]) -> bool {
        !self.is_ignored && self.chosen.as_ref().is_some_and(|it| it.1.eq_ignore_ascii_case(name))
    }

    /// Takes an attribute that is declared to hold numbers.
    pub(super) fn declare(&mut self, name: &[u8]) {
        let meaning = self.meaning(name);
        let is_better = meaning < self.chosen.as_ref().map_or(Meaning::Unknown, |it| it.0);
        match self.is_found {
            _ if !is_better => {}
            true => self.late = Some(name.to_vec()),
            false => self.chosen = Some((meaning, name.to_vec())),
        }
    }

    /// Takes an attribute of the current edge.
    pub(super) fn offer(&mut self, name: &[u8], value: &[u8]) {
        if !self.is_chosen(name) && !self.is_asked && !self.is_ignored {
            match self.meaning(name) {
                // What is called a weight is one, whatever it holds.
                Meaning::Weight { rank } if rank == 0 || is_number(value) => self.declare(name),
                Meaning::Unknown if self.unused.is_none() && is_number(value) => {
                    self.unused = Some(name.to_vec())
                }
                _ => {}
            }
        }
        if self.is_chosen(name) && !value.is_empty() {
            self.value = Some(value.to_vec());
        }
    }

    /// Ends the current edge, and gives its weight.
    pub(super) fn take(&mut self) -> Option<Vec<u8>> {
        self.value.take().inspect(|_| self.is_found = true)
    }

    /// The name of the weight, if some edge has had one or the user has named it.
    pub(super) fn name(&self) -> Option<&[u8]> {
        self.chosen
            .as_ref()
            .filter(|_| (self.is_found || self.is_asked) && !self.is_ignored)
            .map(|it| &it.1[..])
    }

    /// Fails if no edge has had the attribute that the user named.
    pub(super) fn check(&self) -> Result<(), Cause> {
        let Some(name) = self.name().filter(|_| !self.is_found) else { return Ok(()) };
        Err(Cause::around("`weight_column` names", |it| {
            format!("{it} {}, which no edge has", shown(name))
        }))
    }

    /// Another attribute that may have been meant.
    pub(super) fn doubt(&self) -> Option<Cause> {
        let other = self.late.as_ref().or(self.unused.as_ref().filter(|_| !self.is_found))?;
        Some(unused_weights(&shown(other)))
    }
}

/// The warning that the numbers under `name` are left out.
pub(super) fn unused_weights(name: &str) -> Cause {
    Cause::around("is not taken for weights without `weight_column`", |it| format!("{name} {it}"))
}
