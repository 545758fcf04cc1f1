//! What the elements of GraphML and GEXF have in common: nodes, edges, and attributes of edges that
//! are declared once and then known by a key.

use std::collections::HashMap;

use super::builder::Builder;
use super::xml::Element;
use crate::Result;
use crate::notation::escape::shown;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;

/// The limit on the attributes that are declared for edges.
const MOST_KEYS: usize = 1 << 12;

pub(super) struct Elements<'s, 'a> {
    pub(super) builder: Builder<'s, 'a>,
    /// The name of each key, and the name and the default of the chosen attribute.
    names: HashMap<Vec<u8>, Vec<u8>, foldhash::fast::RandomState>,
    default: Option<[Vec<u8>; 2]>,
    /// The name of the open attribute, and the ends of the open edge.
    name: Vec<u8>,
    ends: [Vec<u8>; 2],
}

/// Whether `value` of `element` is one of the words for directed, or one for undirected.
pub(super) fn direction(element: &Element<'_>, value: Option<&[u8]>) -> Result<Option<bool>> {
    let is_directed = |value: &[u8]| match &value.to_ascii_lowercase()[..] {
        b"directed" | b"true" | b"1" => Ok(true),
        b"undirected" | b"mutual" | b"false" | b"0" => Ok(false),
        _ => Err(element.at.invalid(format!("{} is no direction", shown(value)))),
    };
    value.map(is_directed).transpose()
}

impl<'s, 'a> Elements<'s, 'a> {
    pub(super) fn new(state: &'s mut ReadState<'a>) -> Self {
        let (names, default, name, ends) = Default::default();
        Self { builder: Builder::new(state), names, default, name, ends }
    }

    /// Declares and opens an attribute of edges. Such are `called` so in the format.
    pub(super) fn declare(
        &mut self,
        at: &Scanner,
        key: &[u8],
        name: Option<&[u8]>,
        called: &str,
    ) -> Result<()> {
        if self.names.len() == MOST_KEYS {
            let cause = format!("edges have more than the limit of {MOST_KEYS} {called}");
            return Err(at.invalid(cause));
        }
        self.name = name.unwrap_or(key).to_vec();
        self.names.insert(key.to_vec(), self.name.clone());
        self.builder.attribute.declare(&self.name);
        Ok(())
    }

    /// Takes the default of the open attribute.
    pub(super) fn set_default(&mut self, value: &[u8]) {
        if self.builder.attribute.is_chosen(&self.name) {
            self.default = Some([self.name.clone(), value.to_vec()]);
        }
    }

    /// Opens the attribute of this `key`, which is its name unless it was declared.
    pub(super) fn open(&mut self, key: &[u8]) {
        self.names.get(key).map_or(key, Vec::as_slice).clone_into(&mut self.name);
    }

    /// Takes the value that the open edge has for the open attribute.
    pub(super) fn set_value(&mut self, value: &[u8]) {
        self.builder.attribute.offer(&self.name, value);
    }

    pub(super) fn node(&mut self, element: &Element<'_>) -> Result<()> {
        let [Some(id)] = element.attributes(["id"])? else { return Err(element.lacks("id")) };
        self.builder.vertex(element.at, &id)
    }

    pub(super) fn start_edge(&mut self, ends: [&[u8]; 2]) {
        self.ends.iter_mut().zip(ends).for_each(|(end, id)| id.clone_into(end));
        self.default.iter().for_each(|[name, value]| self.builder.attribute.offer(name, value));
    }

    pub(super) fn end_edge(&mut self, at: &Scanner, is_directed: bool) -> Result<()> {
        self.builder.edge_with_attributes(at, [&self.ends[0], &self.ends[1]], is_directed)
    }
}
