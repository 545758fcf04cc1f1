//! Java's `.properties`, which describe the sets of Graphalytics and WebGraph.
//!
//! The syntax is that of `java.util.Properties.load`. The crate for it would put `regex` and four
//! more crates into every build.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use crate::cause::Cause;
use crate::{Error, ErrorExt, Result};

/// Real files of properties have a few kilobytes.
const MOST_BYTES: u64 = 1 << 20;
const BLANKS: [char; 3] = [' ', '\t', '\x0c'];

/// A file of properties.
pub(crate) struct Properties {
    pub(crate) path: PathBuf,
    pub(crate) values: HashMap<String, String>,
}

impl Properties {
    pub(crate) fn read(path: PathBuf) -> Result<Self> {
        let mut bytes = Vec::new();
        let file = File::open(&path).map(|file| file.take(MOST_BYTES));
        file.and_then(|mut file| file.read_to_end(&mut bytes)).map_err(Error::io(&path))?;
        let malformed = |line| Error::invalid(&path, Some(line), "\\u needs four hex digits");
        let values = parse(&encoding_rs::UTF_8.decode(&bytes).0).map_err(malformed)?;
        Ok(Self { path, values })
    }

    /// The value of `key`, or of the first key that ends in a point and `key`.
    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        let ends_so = |name: &&String| name.strip_suffix(key).is_some_and(|it| it.ends_with('.'));
        let name = || self.values.keys().filter(ends_so).min();
        self.values.get(key).or_else(|| self.values.get(name()?)).map(|value| value.trim())
    }

    pub(crate) fn count(&self, key: &str) -> Result<Option<u64>> {
        let refused = |_| self.invalid(format!("the value of {key} is not a count"));
        self.get(key).map(|value| value.parse().map_err(refused)).transpose()
    }

    pub(crate) fn invalid(&self, cause: impl Into<Cause>) -> Error {
        Error::invalid(&self.path, None, cause)
    }
}

/// The properties in `text`, or the number of a line that has a malformed escape.
fn parse(text: &str) -> Result<HashMap<String, String>, u64> {
    let (text, mut values) = (text.replace("\r\n", "\n"), HashMap::new());
    let mut lines =
        text.split(['\n', '\r']).map(|line| line.trim_start_matches(BLANKS)).zip(1_u64..);
    while let Some((mut line, number)) = lines.next() {
        if line.is_empty() || line.starts_with(['#', '!']) {
            continue;
        }
        let mut entry = String::new();
        // A backslash that is not itself escaped joins the next line to this one.
        while (line.len() - line.trim_end_matches('\\').len()) % 2 == 1 {
            entry += &line[..line.len() - 1];
            line = lines.next().map_or("", |next| next.0);
        }
        entry += line;
        let (key, value) = split(&entry);
        values.insert(unescape(key).ok_or(number)?, unescape(value).ok_or(number)?);
    }
    Ok(values)
}

/// The key, which ends at a blank, `=` or `:` that is not escaped, and the value.
fn split(entry: &str) -> (&str, &str) {
    let mut is_escaped = false;
    let end = entry.find(|it: char| {
        let ends_key = !is_escaped && (BLANKS.contains(&it) || it == '=' || it == ':');
        is_escaped = !is_escaped && it == '\\';
        ends_key
    });
    let (key, rest) = entry.split_at(end.unwrap_or(entry.len()));
    let rest = rest.trim_start_matches(BLANKS);
    (key, rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start_matches(BLANKS))
}

/// Escapes give units of UTF-16, two of which may make one character.
fn unescape(text: &str) -> Option<String> {
    let (mut chars, mut units) = (text.chars(), Vec::new());
    while let Some(first) = chars.next() {
        let plain = match (first == '\\').then(|| chars.next()).flatten() {
            Some('u') => {
                let digit = |unit: u16, _| Some(unit << 4 | chars.next()?.to_digit(16)? as u16);
                units.push((0..4).try_fold(0, digit)?);
                continue;
            }
            Some('t') => '\t',
            Some('n') => '\n',
            Some('f') => '\x0c',
            Some('r') => '\r',
            escaped => escaped.unwrap_or(first),
        };
        units.extend_from_slice(plain.encode_utf16(&mut [0; 2]));
    }
    Some(String::from_utf16_lossy(&units))
}

/// The line for one property. It is ASCII, and so reads alike in any encoding.
pub(crate) fn line(key: &str, value: &str) -> String {
    // Blanks end a key, and are skipped before a value.
    let escaped = |text: &str, is_key: bool| -> String {
        let escape = |(at, unit): (usize, u16)| match u8::try_from(unit).map(char::from) {
            Ok(' ') if !is_key && at > 0 => " ".to_owned(),
            Ok(it @ ('\\' | ' ' | ':' | '=' | '#' | '!')) => format!("\\{it}"),
            Ok(it) if it.is_ascii_graphic() => it.to_string(),
            _ => format!("\\u{unit:04x}"),
        };
        text.encode_utf16().enumerate().map(escape).collect()
    };
    let (key, value) = (escaped(key, true), escaped(value, false));
    format!("{key}={value}\n")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn each_rule_of_the_syntax() {
        for (text, key, value) in [
            ("a=b", "a", "b"),
            (" \ta : b c ", "a", "b c "),
            ("a  b=c", "a", "b=c"),
            ("a==b", "a", "=b"),
            ("a", "a", ""),
            ("a=1\ra=2\r\n\n", "a", "2"),
            ("# x=\\u\\\n ! y\na=b", "a", "b"),
            ("a=b, \\\r\n   #c\\\n", "a", "b, #c"),
            ("a=b\\\\\n", "a", "b\\"),
            ("a\\ \\=\\\\=\\t\\n\\f\\r\\q", "a =\\", "\t\n\x0c\rq"),
            ("é=\\u00E9\\ud83d\\ude00", "é", "é😀"),
        ] {
            assert_eq!(parse(text), Ok([(key.to_owned(), value.to_owned())].into()), "{text:?}");
        }
        assert_eq!(parse("a=b\r\nc=\\u12"), Err(2));
        assert_eq!(parse("\\u+123=c"), Err(1));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

        #[test]
        fn what_is_written_is_read_back(texts in any::<[Vec<char>; 2]>()) {
            let [key, value] = texts.map(String::from_iter);
            let written = line(&key, &value);
            prop_assert!(written.is_ascii());
            prop_assert_eq!(parse(&written), Ok([(key, value)].into()));
        }
    }
}
