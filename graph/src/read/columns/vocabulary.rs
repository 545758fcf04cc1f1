//! The words that people put in the names of columns.

pub(super) type Words = &'static [&'static str];

/// Words for the source, and for the target that goes with it. The first pair is the usual one.
pub(super) const ENDS: [(Words, Words); 17] = [
    (
        &["source", "src", "from", "sources"],
        &["target", "dst", "to", "dest", "destination", "tgt", "trg", "targets"],
    ),
    (&["origin", "orig"], &["destination", "dest", "target"]),
    (&["u"], &["v"]),
    (&["i", "row"], &["j", "col", "column"]),
    (&["parent"], &["child"]),
    (&["subject", "subj"], &["object", "obj"]),
    (&["sender", "caller", "citing"], &["receiver", "recipient", "callee", "cited"]),
    (&["follower"], &["followee", "followed", "following"]),
    (&["payer", "lender", "exporter", "donor"], &["payee", "borrower", "importer", "recipient"]),
    (&["init", "tail", "head"], &["term", "head", "tail"]),
    (&["left", "home", "winner", "buyer"], &["right", "away", "loser", "seller"]),
    (&["ego"], &["alter"]),
    (&["regulator", "tf"], &["target"]),
    (&["f", "h"], &["t"]),
    (&["1"], &["2"]),
    (&["a"], &["b"]),
    (&["start"], &["end"]),
];
/// The words of [`ENDS`] that name an end but not which: a head is the source of a triple, and the
/// target of an arc.
pub(super) const UNORDERED: Words = &["head", "tail", "left", "home", "winner", "buyer"];
/// The words of [`ENDS`] that only count.
pub(super) const NUMBERS: Words = &["1", "2", "a", "b"];
/// What vertices are. Beside other words, as in `Room 1`, a number may be part of an id.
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
    "member",
    "item",
    "movie",
    "product",
    "customer",
    "book",
    "artist",
    "song",
    "paper",
    "page",
    "account",
    "airport",
    "station",
    "city",
    "country",
    "drug",
    "disease",
    "interactor",
    "student",
    "course",
    "film",
    "track",
    "reader",
    "employee",
    "project",
    "company",
    "business",
    "document",
    "species",
    "tag",
];
/// Words for a vertex that is of the same kind as the other end.
pub(super) const ROLES: Words = &[
    "parent",
    "child",
    "manager",
    "boss",
    "friend",
    "follower",
    "followee",
    "following",
    "followed",
    "neighbor",
    "neighbour",
    "reply",
    "next",
    "previous",
    "prev",
    "other",
    "related",
    "similar",
    "ref",
    "referrer",
    "cited",
    "citing",
    "contact",
    "peer",
    "partner",
    "source",
    "target",
    "from",
    "to",
    "src",
    "dst",
];
/// Words for a column that numbers the rows, beside [`ID_WORDS`].
pub(super) const ROW_WORDS: Words =
    &["x", "row", "edge", "no", "nr", "num", "link", "seq", "idx", "1"];
/// Words that a column of ids may have besides.
pub(super) const ID_WORDS: Words = &["id", "ids", "node", "vertex"];
/// In order of preference. All but the [`BARE_WEIGHTS`] may stand among other words, as in `distance_km`.
pub(super) const WEIGHTS: Words = &[
    "weight", "weights", "cost", "distance", "length", "w", "wt", "dist", "len", "value", "rating",
    "score", "strength", "amount",
];
const BARE_WEIGHTS: Words = &["w", "wt", "dist", "len", "value"];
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
    "directed",
    "relation",
    "rel",
    "predicate",
    "interaction",
    "layer",
];

/// How surely a name of these `words` is that of a weight: 0 is the surest.
pub(super) fn weight_rank(words: &[String]) -> Option<usize> {
    let has = |name: &&str| words.iter().any(|word| word == name);
    match words {
        [_] => WEIGHTS.iter().position(has),
        _ => WEIGHTS
            .iter()
            .position(|it| has(it) && !BARE_WEIGHTS.contains(it))
            .map(|it| WEIGHTS.len() + it),
    }
}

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
