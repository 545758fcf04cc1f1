//! GML: keys and values, of which a value may be a list of more in brackets.

use std::borrow::Cow;

use super::builder::Builder;
use super::{DEEPEST, too_deep};
use crate::Result;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::{Text, lines};

/// The lines in which the start of the graph is looked for.
const HEAD: usize = 16;

/// Whether `graph [` starts `text`, or follows the lines about its making.
pub(in crate::read) fn opens(text: &[u8]) -> bool {
    let lines = lines(text).filter(|line| !line.is_empty() && line[0] != b'#').take(HEAD);
    let start: Vec<u8> = lines
        .flat_map(|line| line.iter().take(1 << 10))
        .filter(|it| !it.is_ascii_whitespace())
        .map(u8::to_ascii_lowercase)
        .collect();
    let has_preface =
        ["creator", "version", "comment"].iter().any(|it| start.starts_with(it.as_bytes()));
    memchr::memmem::find(&start, b"graph[").is_some_and(|at| at == 0 || has_preface)
}

enum Item {
    /// A key and its value.
    Pair,
    /// A key and the start of a list.
    Open,
    Close,
    End,
}

struct Gml {
    scanner: Scanner,
    /// In lower case.
    key: Vec<u8>,
    value: Vec<u8>,
    depth: usize,
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let mut gml =
        Gml { scanner: Scanner::new(state, text), key: Vec::new(), value: Vec::new(), depth: 0 };
    let (mut builder, mut is_directed) = (Builder::new(state), None);
    loop {
        match gml.next()? {
            Item::Open if gml.key == b"graph" && is_directed.is_some() => {
                return Err(gml.scanner.invalid("the file holds more than one graph"));
            }
            Item::Open if gml.key == b"graph" => is_directed = Some(gml.graph(&mut builder)?),
            Item::Open => gml.skip_list()?,
            Item::End => break,
            Item::Pair | Item::Close => {}
        }
    }
    builder.state.vertex_file = Some(gml.scanner.path.clone());
    builder.finish(&gml.scanner.path, "GML", is_directed == Some(false))
}

impl Gml {
    /// Reads the list of the graph, and says whether that is directed. It may say so after its edges.
    fn graph(&mut self, builder: &mut Builder<'_, '_>) -> Result<bool> {
        let mut is_directed = false;
        loop {
            match (self.next()?, &self.key[..]) {
                (Item::Pair, b"directed") => is_directed = self.value != b"0",
                (Item::Open, b"node") => self.node(builder)?,
                (Item::Open, b"edge") => self.edge(builder)?,
                (Item::Open, _) => self.skip_list()?,
                (Item::Pair, _) => {}
                (Item::Close | Item::End, _) => return Ok(is_directed),
            }
        }
    }

    fn node(&mut self, builder: &mut Builder<'_, '_>) -> Result<()> {
        let (mut id, mut label) = (None, Vec::new());
        self.for_each_pair(|key, value| match key {
            b"id" => id = Some(value.to_vec()),
            b"label" => label = unescaped(value).into_owned(),
            _ => {}
        })?;
        let id = id.ok_or_else(|| self.scanner.invalid("a node has no id"))?;
        builder.vertex(&self.scanner, &id)?;
        match plain_number(&id) {
            Some(number) if !label.is_empty() => builder.label(&self.scanner, number, &label),
            _ => Ok(()),
        }
    }

    fn edge(&mut self, builder: &mut Builder<'_, '_>) -> Result<()> {
        let mut ends = [None, None];
        self.for_each_pair(|key, value| match key {
            b"source" => ends[0] = Some(value.to_vec()),
            b"target" => ends[1] = Some(value.to_vec()),
            _ => builder.attribute.offer(key, value),
        })?;
        let [Some(source), Some(target)] = &ends else {
            return Err(self.scanner.invalid("an edge has no source and target"));
        };
        builder.edge_with_attributes(&self.scanner, [source, target], false)
    }

    /// Gives `take` the keys and values up to the end of the open list, without those of inner lists.
    fn for_each_pair(&mut self, mut take: impl FnMut(&[u8], &[u8])) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            if matches!(self.next()?, Item::Pair) && self.depth == depth {
                take(&self.key, &self.value);
            }
        }
        Ok(())
    }

    fn skip_list(&mut self) -> Result<()> {
        self.for_each_pair(|_, _| ())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.scanner.skip_while(|byte| byte.is_ascii_whitespace())?;
            if !self.scanner.take(b'#')? {
                return Ok(());
            }
            self.scanner.skip_while(|byte| byte != b'\n' && byte != b'\r')?;
        }
    }

    fn next(&mut self) -> Result<Item> {
        const CUT: &str = "the file is cut short: a list or a string is not closed";
        let ends_word = |byte: u8| byte.is_ascii_whitespace() || b"[]\"".contains(&byte);
        self.skip_blanks()?;
        if self.depth > 0 && self.scanner.take(b']')? {
            self.depth -= 1;
            return Ok(Item::Close);
        }
        self.scanner.take_until(&mut self.key, ends_word)?;
        self.key.make_ascii_lowercase();
        self.skip_blanks()?;
        match (self.key.first(), self.scanner.peek()?) {
            (None, None) if self.depth == 0 => return Ok(Item::End),
            (_, None) => return Err(self.scanner.invalid(CUT)),
            (Some(b'a'..=b'z' | b'_' | 0x80..), Some(next)) if next != b']' => {}
            _ => {
                return Err(self
                    .scanner
                    .invalid(format!("expected a key and a value, found {}", shown(&self.key))));
            }
        }
        if self.scanner.take(b'[')? {
            self.depth += 1;
            return if self.depth > DEEPEST {
                Err(self.scanner.invalid(too_deep()))
            } else {
                Ok(Item::Open)
            };
        }
        if !self.scanner.take(b'"')? {
            return self.scanner.take_until(&mut self.value, ends_word).map(|()| Item::Pair);
        }
        self.scanner.take_until(&mut self.value, |byte| byte == b'"')?;
        if self.scanner.take(b'"')? { Ok(Item::Pair) } else { Err(self.scanner.invalid(CUT)) }
    }
}

/// A string with its entities expanded, if they all are XML's own.
fn unescaped(string: &[u8]) -> Cow<'_, [u8]> {
    let plain = str::from_utf8(string).ok().and_then(|it| quick_xml::escape::unescape(it).ok());
    plain.map_or(string.into(), |it| it.into_owned().into_bytes().into())
}
