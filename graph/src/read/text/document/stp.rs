//! SteinLib's STP, which PACE 2018 used too. Only its section `Graph` is read.

use super::builder::Builder;
use crate::notation::escape::shown;
use crate::notation::numbers::plain_number;
use crate::read::declared_rows::Place;
use crate::read::raw_id::RawId;
use crate::read::state::ReadState;
use crate::read::text::fields::words;
use crate::read::text::scanner::Scanner;
use crate::read::text::stream::{Text, lines};
use crate::read::text::words::Words;
use crate::{Error, Result};

pub(in crate::read) fn opens(text: &[u8]) -> bool {
    let first =
        words(lines(text).find(|line| !line.is_empty() && line[0] != b'#').unwrap_or_default());
    matches!(&first[..], [magic, ..] if magic == "33d32945")
        || first == ["section", "graph"]
        || first == ["section", "comment"]
}

pub(in crate::read) fn read(state: &mut ReadState<'_>, text: Text) -> Result<()> {
    let (mut scanner, mut builder) = (Scanner::new(state, text), Builder::new(state));
    let (mut line, mut vertices, mut rows) = (Vec::new(), 0, 0_u64);
    while scanner.next_line(&mut line)? && words(&line) != ["section", "graph"] {}
    loop {
        if !scanner.next_line(&mut line)? {
            return Err(Error::invalid(
                &scanner.path,
                None,
                "the file is cut short: it has no whole section Graph",
            ));
        }
        line.make_ascii_lowercase();
        let mut words = Words::new(&line);
        let [key, first, second, weight] = [(); 4].map(|()| words.next());
        match (key.unwrap_or_default(), first.and_then(plain_number), second.and_then(plain_number))
        {
            (b"end", ..) => break,
            ([b'#', ..], ..) => {}
            (b"nodes", Some(count), _) if vertices == 0 => vertices = count,
            (b"edges" | b"arcs", Some(count), _) => rows = rows.saturating_add(count),
            (tag @ (b"e" | b"a"), Some(source), Some(target))
                if [source, target].iter().all(|it| (1..=vertices).contains(it)) =>
            {
                builder.push(&scanner, [source, target].map(RawId::Number), weight, tag == b"a")?;
            }
            _ => {
                return Err(scanner.invalid(format!(
                    "expected a count, or an edge among 1 to {vertices}, found {}",
                    shown(&line)
                )));
            }
        }
    }
    builder.state.declared_rows.add(&scanner.path, rows, Place::Header);
    builder.state.declare(&scanner.path, 1, [vertices; 2])?;
    builder.finish(&scanner.path, "STP", true)
}
