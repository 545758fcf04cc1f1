//! Values as Python prints them.

use std::borrow::Cow;

/// Follows the quotes and brackets of a value, one byte at a time.
#[derive(Default)]
pub(crate) struct Nesting {
    pub(crate) depth: usize,
    quote: Option<u8>,
    is_escaped: bool,
}

impl Nesting {
    /// Takes the next `byte`, and says whether it stands after the value: it is one of `ends`,
    /// outside all quotes and brackets.
    #[inline]
    pub(crate) fn ends_at(&mut self, byte: u8, ends: &[u8]) -> bool {
        match (self.quote, byte) {
            (Some(_), _) if self.is_escaped => self.is_escaped = false,
            (Some(_), b'\\') => self.is_escaped = true,
            (Some(quote), _) => self.quote = Some(quote).filter(|&it| it != byte),
            (None, _) if self.depth == 0 && ends.contains(&byte) => return true,
            (None, b'\'' | b'"') => self.quote = Some(byte),
            (None, b'(' | b'[' | b'{') => self.depth += 1,
            (None, b')' | b']' | b'}') => self.depth = self.depth.saturating_sub(1),
            (None, _) => {}
        }
        false
    }
}

/// The value that `text` starts with, and what follows the byte of `ends` after it.
#[inline]
fn split_value<'a>(text: &'a [u8], ends: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    let mut nesting = Nesting::default();
    let end = text.iter().position(|&byte| nesting.ends_at(byte, ends))?;
    Some((text[..end].trim_ascii(), &text[end + 1..]))
}

/// The keys and the values of a `dictionary`, each as [`plain`] gives it.
pub(crate) fn attributes(dictionary: &[u8]) -> impl Iterator<Item = [Cow<'_, [u8]>; 2]> {
    let mut rest = dictionary.get(1..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (key, after_key) = split_value(rest, b":")?;
        let (value, after_value) = split_value(after_key, b",}")?;
        rest = after_value;
        Some([key, value].map(plain))
    })
}

/// `value` without any `np.float64(...)` around it, and without the quotes and escapes of a string.
#[inline]
pub(crate) fn plain(mut value: &[u8]) -> Cow<'_, [u8]> {
    if (value.starts_with(b"np.") || value.starts_with(b"numpy."))
        && let (Some(open), [.., b')']) = (memchr::memchr(b'(', value), value)
    {
        value = &value[open + 1..value.len() - 1];
    }
    match value {
        [open @ (b'\'' | b'"'), text @ .., close]
        | [b'u', open @ (b'\'' | b'"'), text @ .., close]
            if open == close =>
        {
            if text.contains(&b'\\') {
                unescaped(text).into()
            } else {
                text.into()
            }
        }
        _ => value.into(),
    }
}

fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    while let [first, rest @ ..] = text {
        let code = |digits: usize| {
            let number = u32::from_str_radix(str::from_utf8(rest.get(1..=digits)?).ok()?, 16);
            Some((char::from_u32(number.ok()?)?, digits + 1))
        };
        let escape = match (first, rest.first()) {
            (b'\\', Some(&it @ (b'\\' | b'\'' | b'"'))) => Some((it.into(), 1)),
            (b'\\', Some(b't')) => Some(('\t', 1)),
            (b'\\', Some(b'n')) => Some(('\n', 1)),
            (b'\\', Some(b'r')) => Some(('\r', 1)),
            (b'\\', Some(b'x')) => code(2),
            (b'\\', Some(b'u')) => code(4),
            (b'\\', Some(b'U')) => code(8),
            _ => None,
        };
        match escape {
            Some((character, _)) => plain.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            None => plain.push(*first),
        }
        text = &rest[escape.map_or(0, |(_, length)| length)..];
    }
    plain
}
