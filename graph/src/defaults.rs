//! The options of algorithms that a Graphalytics data set prescribes.

/// The key of each in the properties, and the algorithm and the option that it sets.
const KEYS: [[&str; 3]; 5] = [
    ["bfs.source-vertex", "bfs", "source"],
    ["cdlp.max-iterations", "cdlp", "rounds"],
    ["pr.damping-factor", "pr", "damping"],
    ["pr.num-iterations", "pr", "rounds"],
    ["sssp.source-vertex", "sssp", "source"],
];

/// A value for some of the [`KEYS`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Defaults([Option<String>; KEYS.len()]);

impl Defaults {
    /// The values that `property` gives for the keys. Fails with what is wrong with one.
    pub(crate) fn new<'a>(property: impl Fn(&str) -> Option<&'a str>) -> Result<Self, String> {
        let defaults = Self(KEYS.map(|[key, ..]| property(key).map(str::to_owned)));
        let is_valid = |option: &str, value: &str| match option {
            "rounds" => value.parse::<u32>().is_ok(),
            "damping" => value.parse().is_ok_and(|it: f64| (0.0..1.0).contains(&it)),
            _ => !value.is_empty() && !value.contains(char::is_control),
        };
        let invalid = defaults.given().find(|([.., option], value)| !is_valid(option, value));
        let fault = invalid.map(|([key, ..], value)| format!("{key} cannot be {value:?}"));
        fault.map_or(Ok(defaults), Err)
    }

    fn given(&self) -> impl Iterator<Item = ([&'static str; 3], &str)> {
        KEYS.into_iter().zip(&self.0).filter_map(|(key, value)| Some((key, value.as_deref()?)))
    }

    /// The key and the value of each.
    pub(crate) fn properties(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.given().map(|([key, ..], value)| (key, value))
    }

    /// The value for `option` of `algorithm`.
    pub(crate) fn get(&self, algorithm: &str, option: &str) -> Option<&str> {
        self.given().find(|(key, _)| key[1..] == [algorithm, option]).map(|(_, value)| value)
    }

    /// All of them for people, unless there are none.
    pub(crate) fn note(&self) -> Option<String> {
        let words = |([_, algorithm, option], value): ([&str; 3], &str)| {
            format!("{algorithm} {option} {value}")
        };
        let all: Vec<String> = self.given().map(words).collect();
        (!all.is_empty()).then(|| format!("defaults from the properties: {}", all.join(", ")))
    }
}
