//! GEXF. Nested nodes are vertices like the others, and a dynamic graph has the edges of all times.

use super::elements::{Elements, direction};
use super::xml::{self, Element, Visitor};
use crate::Result;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::Text;

#[derive(Clone, Copy)]
enum Role {
    Root,
    /// The graph, a list of its nodes or edges, or a node, which may hold such lists.
    Graph,
    EdgeAttributes,
    Attribute,
    Default,
    Edge {
        is_directed: bool,
    },
    Values,
}

struct Gexf<'s, 'a> {
    elements: Elements<'s, 'a>,
    /// The default for edges, once the graph has started.
    is_directed: Option<bool>,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (path, scanner) = (text.path.clone(), Scanner::new(state, text));
    let mut gexf = Gexf { elements: Elements::new(state), is_directed: None };
    xml::visit(scanner, &mut gexf)?;
    let builder = gexf.elements.builder;
    let may_be_undirected = gexf.is_directed == Some(false) || builder.state.rows > 0;
    builder.finish(&path, "GEXF", may_be_undirected)
}

impl Gexf<'_, '_> {
    fn start_graph(&mut self, element: &Element<'_>) -> Result<Role> {
        let [stated, mode] = element.attributes(["defaultedgetype", "mode"])?;
        if self
            .is_directed
            .replace(direction(element, stated.as_deref())?.unwrap_or(false))
            .is_some()
        {
            return Err(element.at.invalid("the file holds more than one graph"));
        }
        if mode.is_some_and(|it| it.eq_ignore_ascii_case(b"dynamic")) {
            let note = "dynamic, with the edges of all times and the last weight of each";
            self.elements.builder.state.note(note);
        }
        Ok(Role::Graph)
    }

    fn start_attribute(&mut self, element: &Element<'_>) -> Result<Role> {
        let [Some(id), title] = element.attributes(["id", "title"])? else {
            return Err(element.lacks("id"));
        };
        self.elements.declare(element.at, &id, title.as_deref(), "attributes")?;
        Ok(Role::Attribute)
    }

    fn start_edge(&mut self, element: &Element<'_>) -> Result<Role> {
        let [Some(source), Some(target), stated, weight] =
            element.attributes(["source", "target", "type", "weight"])?
        else {
            return Err(element.lacks("source and target"));
        };
        self.elements.start_edge([&source, &target]);
        weight.inspect(|weight| self.elements.builder.attribute.offer(b"weight", weight));
        let is_directed = direction(element, stated.as_deref())?.or(self.is_directed) == Some(true);
        Ok(Role::Edge { is_directed })
    }
}

impl Visitor for Gexf<'_, '_> {
    type Role = Role;

    fn start(&mut self, parent: Option<Role>, element: &Element<'_>) -> Result<Option<Role>> {
        Ok(Some(match parent {
            None if element.is("gexf") => Role::Root,
            None => return Err(element.at.invalid("this is no GEXF")),
            Some(Role::Root) if element.is("graph") => self.start_graph(element)?,
            Some(Role::Graph) if element.is("edge") => self.start_edge(element)?,
            Some(Role::Graph) if element.is("node") => {
                self.elements.node(element).map(|()| Role::Graph)?
            }
            Some(Role::Graph) if element.is("nodes") || element.is("edges") => Role::Graph,
            Some(Role::Graph) if element.is("attributes") => match element.attributes(["class"])? {
                [Some(class)] if class.eq_ignore_ascii_case(b"edge") => Role::EdgeAttributes,
                _ => return Ok(None),
            },
            Some(Role::EdgeAttributes) if element.is("attribute") => {
                self.start_attribute(element)?
            }
            Some(Role::Attribute) if element.is("default") => Role::Default,
            Some(Role::Edge { .. }) if element.is("attvalues") => Role::Values,
            Some(Role::Values) if element.is("attvalue") => {
                // Version 1.0 has `id` where the later ones have `for`.
                let [key, old_key, value] = element.attributes(["for", "id", "value"])?;
                if let Some((key, value)) = key.or(old_key).zip(value) {
                    self.elements.open(&key);
                    self.elements.set_value(value.trim_ascii());
                }
                return Ok(None);
            }
            Some(_) => return Ok(None),
        }))
    }

    fn end(&mut self, role: Role, text: &[u8], at: &Scanner) -> Result<()> {
        match role {
            Role::Default => self.elements.set_default(text),
            Role::Edge { is_directed } => self.elements.end_edge(at, is_directed)?,
            _ => {}
        }
        Ok(())
    }
}
