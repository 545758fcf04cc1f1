//! GraphML. The vertices and edges of nested graphs belong to the one graph.

use std::collections::HashMap;

use super::builder::Builder;
use super::xml::{self, Element, Visitor};
use crate::Result;
use crate::notation::escape::shown;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::Text;

/// The limit on the keys that are declared for edges.
pub(super) const MOST_KEYS: usize = 1 << 12;

#[derive(Clone, Copy)]
enum Role {
    Root,
    Key,
    Default,
    /// Its edges are so unless they say otherwise.
    Graph {
        is_directed: bool,
    },
    Node,
    Edge {
        is_directed: bool,
    },
    Data,
}

struct Graphml<'s, 'a> {
    builder: Builder<'s, 'a>,
    /// The name of each key of edges, and the name and the default of the chosen one.
    keys: HashMap<Vec<u8>, Vec<u8>, foldhash::fast::RandomState>,
    default: Option<[Vec<u8>; 2]>,
    /// The name of the open key or datum, and the ends of the open edge.
    name: Vec<u8>,
    ends: [Vec<u8>; 2],
    /// That of the outermost graph, once it has started.
    is_directed: Option<bool>,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (path, scanner) = (text.path.clone(), Scanner::new(state, text));
    let (keys, default, name, ends) = Default::default();
    let mut graphml =
        Graphml { builder: Builder::new(state), keys, default, name, ends, is_directed: None };
    xml::visit(scanner, &mut graphml)?;
    graphml.builder.finish(&path, "GraphML", graphml.is_directed == Some(false))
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

impl Graphml<'_, '_> {
    fn start_key(&mut self, element: &Element<'_>) -> Result<Option<Role>> {
        let [id, name, owner] = element.attributes(["id", "attr.name", "for"])?;
        let is_for_edges = owner
            .is_none_or(|it| it.eq_ignore_ascii_case(b"edge") || it.eq_ignore_ascii_case(b"all"));
        let Some(id) = id.filter(|_| is_for_edges) else { return Ok(None) };
        if self.keys.len() == MOST_KEYS {
            return Err(element
                .at
                .invalid(format!("edges have more than the limit of {MOST_KEYS} keys")));
        }
        self.name = name.as_ref().unwrap_or(&id).to_vec();
        self.keys.insert(id.into_owned(), self.name.clone());
        self.builder.attribute.declare(&self.name);
        Ok(Some(Role::Key))
    }

    fn start_graph(&mut self, element: &Element<'_>) -> Result<Role> {
        let [stated] = element.attributes(["edgedefault"])?;
        // The attribute is required, and networkx takes a graph without it to be undirected.
        let is_directed =
            direction(element, stated.as_deref())?.or(self.is_directed).unwrap_or(false);
        self.is_directed.get_or_insert(is_directed);
        Ok(Role::Graph { is_directed })
    }

    fn start_edge(&mut self, element: &Element<'_>, is_default_directed: bool) -> Result<Role> {
        let [Some(source), Some(target), stated] =
            element.attributes(["source", "target", "directed"])?
        else {
            return Err(element.lacks("source and target"));
        };
        self.ends.iter_mut().zip([source, target]).for_each(|(end, id)| id[..].clone_into(end));
        self.default.iter().for_each(|[name, value]| self.builder.attribute.offer(name, value));
        Ok(Role::Edge {
            is_directed: direction(element, stated.as_deref())?.unwrap_or(is_default_directed),
        })
    }
}

impl Visitor for Graphml<'_, '_> {
    type Role = Role;

    fn start(&mut self, parent: Option<Role>, element: &Element<'_>) -> Result<Option<Role>> {
        let refusal = match parent {
            None if element.is("graphml") => return Ok(Some(Role::Root)),
            None => "this is no GraphML",
            Some(Role::Root) if element.is("key") => return self.start_key(element),
            Some(Role::Key) => return Ok(element.is("default").then_some(Role::Default)),
            Some(Role::Root) if element.is("graph") && self.is_directed.is_some() => {
                "the file holds more than one graph"
            }
            Some(Role::Root | Role::Node) if element.is("graph") => {
                return self.start_graph(element).map(Some);
            }
            Some(Role::Graph { .. }) if element.is("node") => {
                let [Some(id)] = element.attributes(["id"])? else {
                    return Err(element.lacks("id"));
                };
                return self.builder.vertex(element.at, &id).map(|()| Some(Role::Node));
            }
            Some(Role::Graph { is_directed }) if element.is("edge") => {
                return self.start_edge(element, is_directed).map(Some);
            }
            Some(Role::Edge { .. }) if element.is("data") => {
                let [Some(key)] = element.attributes(["key"])? else {
                    return Err(element.lacks("key"));
                };
                self.keys.get(&*key).map_or(&*key, Vec::as_slice).clone_into(&mut self.name);
                return Ok(Some(Role::Data));
            }
            Some(Role::Graph { .. }) if element.is("hyperedge") => {
                "it has hyperedges, which a graph cannot hold"
            }
            Some(Role::Graph { .. } | Role::Node) if element.is("locator") => {
                "a part of the graph is in another file, which is not read"
            }
            Some(Role::Edge { .. }) if element.is("graph") => "an edge holds a graph",
            Some(Role::Root | Role::Node) if element.is("edge") || element.is("node") => {
                "a node or an edge stands outside any graph"
            }
            Some(_) => return Ok(None),
        };
        Err(element.at.invalid(refusal))
    }

    fn end(&mut self, role: Role, text: &[u8], at: &Scanner) -> Result<()> {
        match role {
            Role::Default if self.builder.attribute.is_chosen(&self.name) => {
                self.default = Some([self.name.clone(), text.to_vec()]);
            }
            Role::Data => self.builder.attribute.offer(&self.name, text),
            Role::Edge { is_directed } => {
                return self.builder.edge_with_attributes(
                    at,
                    [&self.ends[0], &self.ends[1]],
                    is_directed,
                );
            }
            _ => {}
        }
        Ok(())
    }
}
