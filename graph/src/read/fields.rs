//! The fields of one line, and the numbers in them.

use std::borrow::Cow;

use crate::build::Number;

/// A field, without its quotes.
pub(super) type Field<'a> = Cow<'a, [u8]>;

/// Replaces `fields` with those of `line`. Without a `separator`, runs of blanks part them.
pub(super) fn split<'a>(
    line: &'a [u8],
    separator: Option<u8>,
    fields: &mut Vec<Field<'a>>,
) -> Result<(), String> {
    let is_separator = |byte: &u8| separator.map_or(byte.is_ascii_whitespace(), |it| it == *byte);
    let is_padding = |byte: &&u8| byte.is_ascii_whitespace() && Some(**byte) != separator;
    let unpadded = |text: &'a [u8]| &text[text.iter().take_while(is_padding).count()..];
    fields.clear();
    let mut rest = unpadded(line);
    while !rest.is_empty() {
        let (quoted, after) = match rest.strip_prefix(b"\"") {
            Some(inside) => unquote(inside).map(|(field, after)| (Some(field), after))?,
            None => (None, rest),
        };
        let (bare, after) =
            after.split_at(after.iter().position(is_separator).unwrap_or(after.len()));
        if quoted.is_some() && !bare.trim_ascii().is_empty() {
            return Err(format!("{} follows a closing quote", shown(bare)));
        }
        fields.push(quoted.unwrap_or(Cow::Borrowed(bare.trim_ascii())));
        rest = unpadded(after.get(1..).unwrap_or_default());
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
    Ok(())
}

/// The text up to the closing quote, in which two quotes stand for one, and what follows it.
fn unquote(mut text: &[u8]) -> Result<(Field<'_>, &[u8]), String> {
    let mut field = Vec::new();
    loop {
        let quote = memchr::memchr(b'"', text).ok_or("a quote is not closed on its line")?;
        field.extend_from_slice(&text[..quote]);
        match text[quote + 1..].strip_prefix(b"\"") {
            Some(rest) => text = rest,
            None => return Ok((Cow::Owned(field), &text[quote + 1..])),
        }
        field.push(b'"');
    }
}

/// The words of a line of a header.
pub(super) fn words(line: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(line).split_whitespace().map(str::to_lowercase).collect()
}

/// `field` for a message: quoted, shortened, and with control characters escaped.
pub(super) fn shown(field: &[u8]) -> String {
    const MOST: usize = 40;
    let start = String::from_utf8_lossy(&field[..field.len().min(MOST)]);
    format!("{start:?}{}", if field.len() > MOST { "..." } else { "" })
}

/// The number that prints as exactly `field`, so not `007` or `+7`.
pub(super) fn plain_number(field: &[u8]) -> Option<u64> {
    let is_plain = matches!(field, [b'0'] | [b'1'..=b'9', ..]);
    str::from_utf8(field).ok().filter(|_| is_plain)?.parse().ok()
}

/// Any finite decimal number.
pub(super) fn number(field: &[u8]) -> Option<Number> {
    let text = str::from_utf8(field).ok()?;
    let real = || text.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::new);
    text.parse().ok().map(Number::Integer).or_else(real)
}

/// The plain number of at most 15 digits that `text` starts with, and what follows it. Gives
/// nothing within 16 bytes of the end.
#[inline(always)]
pub(super) fn leading_number(text: &[u8]) -> Option<(u64, &[u8])> {
    const POWERS: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    let [first, second] = bytemuck::cast::<[u8; 16], [u64; 2]>(*text.first_chunk()?);
    let (mut value, mut digits) = leading_digits(first);
    if digits == 8 {
        let (low, more) = leading_digits(second);
        (value, digits) = (value * POWERS.get(more)? + low, digits + more);
    }
    (digits == 1 || (digits > 1 && text[0] != b'0')).then(|| (value, &text[digits..]))
}

/// The value and the count of the digits that eight bytes start with, without a branch on each.
#[inline(always)]
fn leading_digits(bytes: u64) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = bytes ^ (EACH * u64::from(b'0'));
    let not_digits = (values | values.wrapping_add(EACH * 6)) & (EACH * 0xf0);
    let count = not_digits.trailing_zeros() / 8;
    // Joins neighbouring digits, then pairs, then fours. The shift supplies leading zeros.
    let digits = values.checked_shl(64 - 8 * count).unwrap_or(0);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff, count as usize)
}
