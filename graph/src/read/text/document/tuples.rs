//! Edges as Python prints them: `(0, 1)` or `('a', 'b', {'weight': 2})`, each on a line or in a list.

use super::builder::Builder;
use super::{DEEPEST, too_deep};
use crate::Result;
use crate::notation::escape::shown;
use crate::notation::python::{self, Nesting};
use crate::read::columns::is_number;
use crate::read::state::ReadState;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::Text;

/// The bytes in which the first edge is looked for.
const HEAD: usize = 64 << 10;

/// Whether `text` starts with a tuple of several values, and nothing follows that on its line but more
/// of a list. Ids may be tuples too, as in `(0, 0) (0, 1)`.
pub(in crate::read) fn opens(text: &[u8]) -> bool {
    let mut text = text[..text.len().min(HEAD)].trim_ascii_start();
    while text.starts_with(b"#") {
        text = text[memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())..].trim_ascii_start();
    }
    let view = text.iter().take_while(|it| it.is_ascii_alphabetic()).count();
    let text =
        text[view..].strip_prefix(b"(").filter(|_| text[..view].ends_with(b"View")).unwrap_or(text);
    let list = text.strip_prefix(b"[").or(text.strip_prefix(b"{")).map(<[u8]>::trim_ascii_start);
    let Some(tuple) = list.unwrap_or(text).strip_prefix(b"(") else { return false };
    let end_of = |ends: &[u8]| {
        let mut nesting = Nesting::default();
        tuple.iter().position(|&byte| nesting.ends_at(byte, ends))
    };
    let Some(end) = end_of(b")").filter(|&end| end_of(b",)") < Some(end)) else { return false };
    let mut rest = tuple[end + 1..]
        .iter()
        .take_while(|it| !b"\n\r".contains(it))
        .filter(|it| !it.is_ascii_whitespace());
    list.is_some()
        || matches!((rest.next(), rest.next()), (None, _) | (Some(b','), None | Some(b'(')))
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    state.allow_bipartite(false);
    let (mut scanner, mut builder) = (Scanner::new(state, text), Builder::new(state));
    let mut view = Vec::new();
    skip(&mut scanner, b"")?;
    scanner.take_until(&mut view, |byte| !byte.is_ascii_alphabetic())?;
    let mut closers = Vec::from_iter((!view.is_empty() && scanner.take(b'(')?).then_some(b')'));
    for [opener, closer] in [b"[]", b"{}"] {
        closers.extend(scanner.take(*opener)?.then_some(*closer));
    }
    // networkx names its views of directed edges `Out` and `In`.
    let is_directed = view.is_empty() || view.starts_with(b"Out") || view.starts_with(b"In");
    let mut values: [Vec<u8>; 4] = Default::default();
    while skip(&mut scanner, b",").and_then(|()| scanner.take(b'('))? {
        let count = tuple(&mut scanner, &mut values)?;
        let [source, target] = [0, 1].map(|end| python::plain(&values[end]));
        let data = values[2..count].last().filter(|_| !view.ends_with(b"MultiEdgeView"));
        let weight = match data.map(|it| python::plain(it)) {
            Some(dictionary) if dictionary.starts_with(b"{") => {
                python::attributes(&dictionary)
                    .for_each(|[key, value]| builder.attribute.offer(&key, &value));
                builder.attribute.take().map(Into::into)
            }
            other => other.filter(|it| is_number(it) || it.eq_ignore_ascii_case(b"nan")),
        };
        builder.edge(&scanner, [&source, &target], weight.as_deref(), is_directed)?;
    }
    for &closer in closers.iter().rev() {
        if !scanner.take(closer)? && scanner.peek()?.is_none() {
            return Err(scanner.invalid("the file is cut short: the list is not closed"));
        }
        skip(&mut scanner, b"")?;
    }
    if scanner.next_line(&mut view)? {
        return Err(
            scanner.invalid(format!("expected an edge in parentheses, found {}", shown(&view)))
        );
    }
    builder.finish(&scanner.path, "Python's tuples", !is_directed)
}

/// Skips blanks, comments and the bytes of `also`.
fn skip(scanner: &mut Scanner, also: &[u8]) -> Result<()> {
    while scanner
        .skip_while(|byte| byte.is_ascii_whitespace() || also.contains(&byte))
        .and_then(|()| scanner.take(b'#'))?
    {
        scanner.skip_while(|byte| byte != b'\n' && byte != b'\r')?;
    }
    Ok(())
}

/// Reads the rest of a tuple into `values`, and gives their number, which is at least 2.
fn tuple(scanner: &mut Scanner, values: &mut [Vec<u8>; 4]) -> Result<usize> {
    for (value, count) in values.iter_mut().zip(1..) {
        let mut nesting = Nesting::default();
        skip(scanner, b"")?;
        scanner
            .take_until(value, |byte| nesting.ends_at(byte, b",)") || nesting.depth > DEEPEST)?;
        value.truncate(value.trim_ascii_end().len());
        let count = count - usize::from(value.is_empty());
        match scanner.peek()? {
            _ if nesting.depth > DEEPEST => return Err(scanner.invalid(too_deep())),
            None => return Err(scanner.invalid("the file is cut short: a tuple is not closed")),
            Some(b')') if count >= 2 => return scanner.take(b')').map(|_| count),
            _ if !value.is_empty() && scanner.take(b',')? => {}
            _ => break,
        }
    }
    Err(scanner.invalid("an edge has a source and a target, and perhaps a key and its data"))
}
