//! The words that people put in the names of columns.

pub(super) type Words = &'static [&'static str];

/// Words for the source, and for the target that goes with it. The first pair is the usual one.
pub(super) const ENDS: [(Words, Words); 11] = [
    (
        &["source", "src", "from", "sources"],
        &["target", "dst", "to", "dest", "destination", "tgt", "trg", "targets"],
    ),
    (&["origin", "orig"], &["destination", "dest", "target"]),
    (&["u"], &["v"]),
    (&["i", "row"], &["j", "col", "column"]),
    (&["parent"], &["child"]),
    (&["subject"], &["object"]),
    (&["sender", "caller", "citing"], &["receiver", "recipient", "callee", "cited"]),
    (&["follower"], &["followee", "followed", "following"]),
    (&["1"], &["2"]),
    (&["a"], &["b"]),
    (&["start"], &["end"]),
];
/// The words of [`ENDS`] that only count.
pub(super) const NUMBERS: Words = &["1", "2", "a", "b"];
/// What is numbered in a header. Beside other words, as in `Room 1`, a number may be part of an id.
pub(super) const NOUNS: Words = &[
    "v",
    "user",
    "person",
    "character",
    "actor",
    "author",
    "gene",
    "protein",
    "entity",
    "word",
    "name",
];
/// Words that a column of ids may have besides.
pub(super) const ID_WORDS: Words = &["id", "ids", "node", "vertex"];
/// In order of preference. The first five may stand among other words, as in `distance_km`.
pub(super) const WEIGHTS: Words = &[
    "weight", "weights", "cost", "distance", "length", "w", "wt", "dist", "value", "rating",
    "score", "strength",
];
/// Words for what is neither an id nor a weight.
pub(super) const OTHERS: Words = &[
    "time",
    "timestamp",
    "ts",
    "t",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "unixts",
    "epoch",
    "created",
    "updated",
    "type",
    "label",
    "key",
    "port",
    "lat",
    "lon",
    "lng",
    "latitude",
    "longitude",
    "unnamed",
    "index",
    "level",
];

/// `name` in lower case, split at marks, capitals and digits: `FromNodeId` has three words.
pub(super) fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let go_together = |a: &char, b: &char| {
        (a.is_numeric() && b.is_numeric())
            || (a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()))
    };
    let runs = letters.chunk_by(go_together).filter(|run| run[0].is_alphanumeric());
    runs.map(|run| run.iter().flat_map(|it| it.to_lowercase()).collect()).collect()
}

/// `word` without the [`ID_WORDS`] that end it, as `fromnodeid` has.
pub(super) fn without_id_words(word: &str) -> &str {
    ID_WORDS.iter().find_map(|id_word| word.strip_suffix(id_word)).map_or(word, without_id_words)
}
