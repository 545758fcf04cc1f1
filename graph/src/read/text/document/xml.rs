//! XML as starts and ends of elements, through the `quick-xml` crate.
//!
//! No document type is read, so no entity is expanded but XML's own five, and nothing is fetched.

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{DEEPEST, too_deep};
use crate::cause::Cause;
use crate::notation::escape::shown;
use crate::read::text::scanner::Scanner;
use crate::{Error, Format, Result};

/// The bytes in which the root is looked for.
const HEAD: usize = 64 << 10;
/// The most that is kept of an element's text, which is far more than a number has.
const LONGEST_TEXT: usize = 1 << 10;

/// The format whose root element `text` has.
pub(in crate::read) fn format(text: &[u8]) -> Option<Format> {
    let mut reader = Reader::from_reader(
        Some(text[..text.len().min(HEAD)].trim_ascii_start()).filter(|it| it.starts_with(b"<"))?,
    );
    loop {
        match reader.read_event().ok()? {
            Event::Start(root) | Event::Empty(root) => {
                let formats = [("graphml", Format::Graphml), ("gexf", Format::Gexf)];
                return formats.into_iter().find(|it| is_called(&root, it.0)).map(|it| it.1);
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn is_called(tag: &BytesStart<'_>, name: &str) -> bool {
    tag.local_name().as_ref().eq_ignore_ascii_case(name)
}

/// The start of an element.
pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    pub(super) at: &'a Scanner,
}

impl Element<'_> {
    pub(super) fn is(&self, name: &str) -> bool {
        is_called(&self.tag, name)
    }

    /// The values of the attributes of these `names`.
    pub(super) fn attributes<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<[Option<Cow<'_, [u8]>>; N]> {
        let mut values = [const { None }; N];
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute =
                attribute.map_err(|it| self.at.invalid(format!("the XML is malformed: {it}")))?;
            if let Some(index) =
                names.iter().position(|it| attribute.key.as_ref().eq_ignore_ascii_case(it))
            {
                let value = unescaped(attribute.value).map_err(|it| self.at.invalid(it))?;
                if values[index].replace(value).is_some() {
                    return Err(self
                        .at
                        .invalid(format!("the attribute {} stands twice", names[index])));
                }
            }
        }
        Ok(values)
    }

    /// The error for an attribute that must be there.
    pub(super) fn lacks(&self, what: &str) -> Error {
        self.at.invalid(format!("{} has no {what}", shown(self.tag.name().as_ref().as_bytes())))
    }
}

fn unescaped(value: Cow<'_, str>) -> Result<Cow<'_, [u8]>, String> {
    if let Cow::Borrowed(text) = value
        && !text.contains('&')
    {
        return Ok(text.as_bytes().into());
    }
    let refused = |_| {
        format!(
            "{} has an entity that is not XML's own, and no other is expanded",
            shown(value.as_bytes())
        )
    };
    Ok(quick_xml::escape::unescape(&value).map_err(refused)?.into_owned().into_bytes().into())
}

/// What a format does with the elements of a document.
pub(super) trait Visitor {
    /// What an open element is to the format.
    type Role: Copy;

    /// The role of `element`, whose parent has the role `parent`, unless it is the root. An element
    /// that has none is skipped with all that it holds.
    fn start(
        &mut self,
        parent: Option<Self::Role>,
        element: &Element<'_>,
    ) -> Result<Option<Self::Role>>;

    /// Ends an element, whose last own `text` is given without the blanks around it.
    fn end(&mut self, role: Self::Role, text: &[u8], at: &Scanner) -> Result<()>;
}

pub(super) fn visit<V: Visitor>(scanner: Scanner, visitor: &mut V) -> Result<()> {
    let (mut reader, mut buffer, mut text) =
        (Reader::from_reader(scanner), Vec::new(), String::new());
    let mut open: Vec<Option<V::Role>> = Vec::new();
    loop {
        buffer.clear();
        reader.get_mut().start_token();
        let event = reader.read_event_into(&mut buffer).map_err(|error| match error {
            quick_xml::Error::Io(error) => {
                match Arc::into_inner(error).map(|it| it.downcast::<Error>()) {
                    Some(Ok(own)) => own,
                    _ => reader.get_ref().invalid("it cannot be read"),
                }
            }
            quick_xml::Error::Encoding(_) => {
                reader.get_ref().invalid(Cause::with_remedy("it is not UTF-8", "use `encoding`"))
            }
            error => {
                reader.get_ref().invalid(format!("the XML is cut short or malformed: {error}"))
            }
        })?;
        let (at, is_end) = (reader.get_ref(), matches!(event, Event::End(_) | Event::Empty(_)));
        let mut add = |part: &str| {
            let part = if text.is_empty() { part.trim_ascii_start() } else { part };
            text.extend(part.chars().take(LONGEST_TEXT.saturating_sub(text.len())));
        };
        match event {
            Event::Start(_) | Event::Empty(_) if open.len() == DEEPEST => {
                return Err(at.invalid(too_deep()));
            }
            Event::Start(tag) | Event::Empty(tag) => {
                let parent = open.last().copied();
                let is_skipped = parent.is_some_and(|role| role.is_none());
                open.push(if is_skipped {
                    None
                } else {
                    visitor.start(parent.flatten(), &Element { tag, at })?
                });
                text.clear();
            }
            Event::Text(part) => add(&part),
            Event::CData(part) => add(&part),
            Event::GeneralRef(name) => add(&format!("&{};", &*name)),
            Event::Eof if open.is_empty() => return Ok(()),
            Event::Eof => {
                return Err(at.invalid("the file is cut short: some elements are not closed"));
            }
            _ => {}
        }
        if is_end && let Some(role) = open.pop().flatten() {
            visitor.end(
                role,
                &unescaped(text.trim_ascii().into()).unwrap_or(text.as_bytes().into()),
                at,
            )?;
        }
    }
}
