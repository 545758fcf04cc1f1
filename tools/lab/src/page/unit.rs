//! Numbers and lists, as people read them.

use bytesize::ByteSize;
use tiergraph_cli::text::{duration, grouped, three_digits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Count,
    Seconds,
    Nanoseconds,
    Bytes,
    Rate,
    Ratio,
    Share,
}

const ENDINGS: [(&str, Unit); 6] = [
    ("_seconds", Unit::Seconds),
    ("_ns", Unit::Nanoseconds),
    ("_bytes", Unit::Bytes),
    ("_bytes_per_second", Unit::Rate),
    ("_ratio", Unit::Ratio),
    ("_share", Unit::Share),
];

/// The stem of `key`, and the unit that its ending names.
fn split(key: &str) -> (&str, Unit) {
    let ending = ENDINGS.iter().find_map(|&(ending, unit)| Some((key.strip_suffix(ending)?, unit)));
    ending.unwrap_or((key, Unit::Count))
}

/// What stands over the column of `key`.
pub(super) fn heading(key: &str) -> String {
    split(key).0.replace('_', " ")
}

impl Unit {
    pub(super) fn of(key: &str) -> Self {
        split(key).1
    }

    pub(crate) fn show(self, value: f64) -> String {
        match self {
            Self::Count => grouped(value.round() as u64),
            Self::Seconds if 0.0 < value && value < 1e-3 => three_digits(value * 1e6) + " µs",
            Self::Seconds => duration(value),
            Self::Nanoseconds => three_digits(value) + " ns",
            Self::Bytes => ByteSize(value as u64).to_string(),
            Self::Rate if 0.0 < value && value < 1e9 => three_digits(value / 1e6) + " MB/s",
            Self::Rate => three_digits(value / 1e9) + " GB/s",
            Self::Ratio => three_digits(value) + "×",
            Self::Share => format!("{:.0}%", 100.0 * value),
        }
    }

    /// As [`Unit::show`], without zeros at the end of the decimals.
    pub(super) fn show_briefly(self, value: f64) -> String {
        let text = self.show(value);
        let end = text.find(|it: char| !matches!(it, '0'..='9' | '.' | ',')).unwrap_or(text.len());
        match text.split_at(end) {
            _ if value == 0.0 => "0".to_owned(),
            (number, unit) if number.contains('.') => {
                number.trim_end_matches('0').trim_end_matches('.').to_owned() + unit
            }
            _ => text,
        }
    }
}

/// A ratio within a sentence.
pub(crate) fn times(ratio: f64) -> String {
    three_digits(ratio) + " times"
}

/// `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

#[test]
fn a_key_gives_the_unit_and_the_heading() {
    let cases = [
        ("median_seconds", 0.000_25, "median", "250 µs"),
        ("median_seconds", 0.02, "median", "20 ms"),
        ("random_read_bytes_per_second", 2.5e9, "random read", "2.5 GB/s"),
        ("peak_bytes", 1048576.0, "peak", "1 MiB"),
        ("to_best_ratio", 0.0123, "to best", "0.012×"),
        ("faults", 12000.0, "faults", "12,000"),
    ];
    for (key, value, title, text) in cases {
        assert_eq!([heading(key), Unit::of(key).show_briefly(value)], [title, text]);
    }
}
