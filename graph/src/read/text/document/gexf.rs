//! GEXF. Nested nodes are vertices like the others, and a dynamic graph has the edges of all times.

use std::collections::HashMap;

use super::builder::Builder;
use super::graphml::{MOST_KEYS, direction};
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
    builder: Builder<'s, 'a>,
    /// The title of each attribute of edges, and the title and the default of the chosen one.
    titles: HashMap<Vec<u8>, Vec<u8>, foldhash::fast::RandomState>,
    default: Option<[Vec<u8>; 2]>,
    /// The title of the open attribute, and the ends of the open edge.
    title: Vec<u8>,
    ends: [Vec<u8>; 2],
    /// The default for edges, once the graph has started.
    is_directed: Option<bool>,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (path, scanner) = (text.path.clone(), Scanner::new(state, text));
    let (titles, default, title, ends) = Default::default();
    let mut gexf =
        Gexf { builder: Builder::new(state), titles, default, title, ends, is_directed: None };
    xml::visit(scanner, &mut gexf)?;
    let may_be_undirected = gexf.is_directed == Some(false) || gexf.builder.state.rows > 0;
    gexf.builder.finish(&path, "GEXF", may_be_undirected)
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
            self.builder
                .state
                .note("dynamic, with the edges of all times and the last weight of each");
        }
        Ok(Role::Graph)
    }

    fn start_attribute(&mut self, element: &Element<'_>) -> Result<Role> {
        let [Some(id), title] = element.attributes(["id", "title"])? else {
            return Err(element.lacks("id"));
        };
        if self.titles.len() == MOST_KEYS {
            return Err(element
                .at
                .invalid(format!("edges have more than the limit of {MOST_KEYS} attributes")));
        }
        self.title = title.as_ref().unwrap_or(&id).to_vec();
        self.titles.insert(id.into_owned(), self.title.clone());
        self.builder.attribute.declare(&self.title);
        Ok(Role::Attribute)
    }

    fn start_edge(&mut self, element: &Element<'_>) -> Result<Role> {
        let [Some(source), Some(target), stated, weight] =
            element.attributes(["source", "target", "type", "weight"])?
        else {
            return Err(element.lacks("source and target"));
        };
        self.ends.iter_mut().zip([source, target]).for_each(|(end, id)| id[..].clone_into(end));
        self.default.iter().for_each(|[title, value]| self.builder.attribute.offer(title, value));
        weight.inspect(|weight| self.builder.attribute.offer(b"weight", weight));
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
                let [Some(id)] = element.attributes(["id"])? else {
                    return Err(element.lacks("id"));
                };
                self.builder.vertex(element.at, &id).map(|()| Role::Graph)?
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
                    self.builder.attribute.offer(
                        self.titles.get(&*key).map_or(&key, Vec::as_slice),
                        value.trim_ascii(),
                    );
                }
                return Ok(None);
            }
            Some(_) => return Ok(None),
        }))
    }

    fn end(&mut self, role: Role, text: &[u8], at: &Scanner) -> Result<()> {
        match role {
            Role::Default if self.builder.attribute.is_chosen(&self.title) => {
                self.default = Some([self.title.clone(), text.to_vec()]);
            }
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
