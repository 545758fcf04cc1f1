//! Numbers as programs and spreadsheets write them.

use crate::build::Number;
use crate::cause::Cause;

/// What programs write where a value is missing, in lower case.
const MISSING: [&str; 11] =
    ["na", "nan", "n/a", "<na>", "null", "none", "nil", "\\n", "?", "inf", "-inf"];
/// Above this, a number that went through a float may have been rounded.
const EXACT: u128 = 1 << 53;

/// Whether `field` says that there is no value, as `NA` and a spreadsheet's `#REF!` do.
pub(crate) fn is_missing(field: &[u8]) -> bool {
    MISSING.iter().any(|word| field.eq_ignore_ascii_case(word.as_bytes()))
        || matches!(field, [b'#', b'A'..=b'Z', .., b'!' | b'?'] | b"#N/A")
        || (!field.is_empty() && field.iter().all(|&byte| byte == b'-'))
}

/// The number that prints as exactly `field`, so not `007` or `+7`.
#[inline]
pub(crate) fn plain_number(field: &[u8]) -> Option<u64> {
    matches!(field, [b'0'] | [b'1'..=b'9', ..]).then_some(())?;
    field.iter().try_fold(0_u64, |value, &byte| {
        byte.is_ascii_digit().then_some(())?;
        value.checked_mul(10)?.checked_add((byte - b'0').into())
    })
}

/// An id that went through a float.
pub(crate) enum Whole {
    Exact(u64),
    Rounded,
}

/// The whole number that `field` spells as `7.0`, `7,0`, `1e+05` or `7.000000000000000000e+00`.
pub(crate) fn whole(field: &[u8], decimal_comma: bool) -> Option<Whole> {
    let text = str::from_utf8(field).ok()?;
    let (mantissa, exponent) =
        text.split_once("e+").or(text.split_once("E+")).unwrap_or((text, "0"));
    let (integer, fraction) =
        mantissa.split_once(if decimal_comma { ',' } else { '.' }).unwrap_or((mantissa, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let significant = fraction.trim_end_matches('0');
    (integer.len() < text.len() && is_digits(fraction) && is_digits(exponent)).then_some(())?;
    plain_number(integer.as_bytes())?;
    let zeros = exponent.parse::<u32>().ok()?.checked_sub(significant.len() as u32)?;
    let digits = significant.bytes().try_fold(integer.parse::<u128>().ok()?, |sum, digit| {
        sum.checked_mul(10)?.checked_add((digit - b'0').into())
    });
    let value =
        digits.zip(10_u128.checked_pow(zeros)).and_then(|(digits, unit)| digits.checked_mul(unit));
    // A spreadsheet keeps six digits of a number that has twelve or more.
    let is_shortened =
        |value: u128| text.contains('E') && fraction.len() <= 5 && value >= 100_000_000_000;
    Some(
        value
            .filter(|&it| it <= EXACT && !is_shortened(it))
            .map_or(Whole::Rounded, |it| Whole::Exact(it as u64)),
    )
}

/// Any finite number with a decimal point.
#[inline]
pub(crate) fn number(field: &[u8]) -> Option<Number> {
    let text = str::from_utf8(field).ok()?;
    let real = || text.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::new);
    text.parse().ok().map(Number::Integer).or_else(real)
}

/// What an edge can weigh: a [`number`], one with Fortran's exponent `D`, or infinity.
#[inline]
pub(crate) fn plain_weight(field: &[u8]) -> Option<Number> {
    number(field).or_else(|| rare_weight(field))
}

#[cold]
fn rare_weight(field: &[u8]) -> Option<Number> {
    let text = str::from_utf8(field).ok()?.to_ascii_lowercase();
    if ["inf", "infinity"].contains(&text.strip_prefix('+').unwrap_or(&text)) {
        return Some(Number::Real(f64::INFINITY));
    }
    // `1d5` is more often a hexadecimal name.
    text.contains(['.', '+', '-']).then(|| number(text.replace('d', "e").as_bytes()))?
}

/// Whether `field` is digits in threes, as `1,234,567` is for a comma.
pub(crate) fn is_grouped(field: &[u8], mark: u8) -> bool {
    let mut groups = field.strip_prefix(b"-").unwrap_or(field).split(|&byte| byte == mark);
    field.contains(&mark)
        && groups.next().is_some_and(|first| matches!(plain_number(first), Some(1..1000)))
        && groups.all(|group| group.len() == 3 && group.iter().all(u8::is_ascii_digit))
}

/// Whether `field` shows that the decimal mark is a comma, or that it is a point.
pub(crate) fn shows_decimal_comma(field: &[u8]) -> Option<bool> {
    let last = *field.iter().rfind(|byte| b",.".contains(byte))?;
    let is_decimal = match field.iter().filter(|&&byte| byte == last).count() {
        1 if is_grouped(field, last) => return None,
        count => count == 1,
    };
    let is_comma = is_decimal == (last == b',');
    respelled(field, is_comma).map(|_| is_comma)
}

/// The number in `field`, whose other mark than the decimal one may separate the thousands.
fn respelled(field: &[u8], decimal_comma: bool) -> Option<Number> {
    let (decimal, thousands) = if decimal_comma { (b',', b'.') } else { (b'.', b',') };
    let (integer, rest) =
        field.split_at(field.iter().position(|&it| it == decimal).unwrap_or(field.len()));
    (!rest.contains(&thousands)
        && (!integer.contains(&thousands) || is_grouped(integer, thousands)))
    .then_some(())?;
    let digits = field
        .iter()
        .filter(|&&it| it != thousands)
        .map(|&it| if it == decimal { b'.' } else { it });
    plain_weight(&digits.collect::<Vec<u8>>())
}

/// The remedy for a column of weights that cannot be used.
pub(crate) const OTHER_WEIGHTS: &str = "use `weight_column` or `no_weights`";

/// Why a field is no weight.
#[derive(Clone, Copy)]
pub(crate) enum NoWeight {
    NotANumber,
    /// Its mark may be the decimal one, or separate thousands.
    Ambiguous,
}

impl NoWeight {
    /// What is wrong with the field that is `shown` so.
    #[cold]
    pub(crate) fn cause(self, shown: String) -> Cause {
        match self {
            Self::NotANumber => {
                Cause::with_remedy(format!("weight {shown} is not a number"), OTHER_WEIGHTS)
            }
            Self::Ambiguous => Cause::with_remedy(
                format!("weight {shown} can be read in two ways"),
                "use `decimal_comma = true` or `decimal_comma = false`",
            ),
        }
    }
}

/// The weight in `field`.
#[inline]
pub(crate) fn weight(field: &[u8], decimal_comma: Option<bool>) -> Result<Number, NoWeight> {
    let plain = (decimal_comma != Some(true)).then(|| plain_weight(field)).flatten();
    match (plain, decimal_comma) {
        (Some(number), _) => Ok(number),
        (None, Some(is_comma)) => respelled(field, is_comma).ok_or(NoWeight::NotANumber),
        (None, None) => match shows_decimal_comma(field) {
            Some(is_comma) => respelled(field, is_comma).ok_or(NoWeight::NotANumber),
            None if is_grouped(field, b',') => Err(NoWeight::Ambiguous),
            None => Err(NoWeight::NotANumber),
        },
    }
}

/// The plain number that `text` starts with, and what follows it. May give nothing within 24 bytes
/// of the end.
#[inline(always)]
pub(crate) fn leading_number(text: &[u8]) -> Option<(u64, &[u8])> {
    const POWERS: [u64; 9] =
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let [first, second] = bytemuck::cast::<[u8; 16], [u64; 2]>(*text.first_chunk()?);
    let (mut value, mut digits) = leading_digits(first);
    if digits == 8 {
        let (low, more) = leading_digits(second);
        (value, digits) = (value * POWERS[more] + low, digits + more);
        if more == 8 {
            let (low, more) = leading_digits(u64::from_le_bytes(*text[16..].first_chunk()?));
            (value, digits) = (value.checked_mul(POWERS[more])?.checked_add(low)?, digits + more);
        }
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
