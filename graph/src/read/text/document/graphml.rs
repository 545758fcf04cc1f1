//! GraphML. The vertices and edges of nested graphs belong to the one graph.

use super::elements::{Elements, direction};
use super::xml::{self, Element, Visitor};
use crate::Result;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::Text;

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
    elements: Elements<'s, 'a>,
    /// That of the outermost graph, once it has started.
    is_directed: Option<bool>,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (path, scanner) = (text.path.clone(), Scanner::new(state, text));
    let mut graphml = Graphml { elements: Elements::new(state), is_directed: None };
    xml::visit(scanner, &mut graphml)?;
    graphml.elements.builder.finish(&path, "GraphML", graphml.is_directed == Some(false))
}

impl Graphml<'_, '_> {
    fn start_key(&mut self, element: &Element<'_>) -> Result<Option<Role>> {
        let [id, name, owner] = element.attributes(["id", "attr.name", "for"])?;
        let is_for_edges = owner
            .is_none_or(|it| it.eq_ignore_ascii_case(b"edge") || it.eq_ignore_ascii_case(b"all"));
        let Some(id) = id.filter(|_| is_for_edges) else { return Ok(None) };
        self.elements.declare(element.at, &id, name.as_deref(), "keys")?;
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
        self.elements.start_edge([&source, &target]);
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
                return self.elements.node(element).map(|()| Some(Role::Node));
            }
            Some(Role::Graph { is_directed }) if element.is("edge") => {
                return self.start_edge(element, is_directed).map(Some);
            }
            Some(Role::Edge { .. }) if element.is("data") => {
                let [Some(key)] = element.attributes(["key"])? else {
                    return Err(element.lacks("key"));
                };
                self.elements.open(&key);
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
            Role::Default => self.elements.set_default(text),
            Role::Data => self.elements.set_value(text),
            Role::Edge { is_directed } => self.elements.end_edge(at, is_directed)?,
            _ => {}
        }
        Ok(())
    }
}
