//! The names of the columns, and what they say.

use super::vocabulary::{
    ENDS, ID_WORDS, NOUNS, NUMBERS, OTHERS, ROLES, UNORDERED, Words, weight_rank, without_id_words,
    words,
};
use crate::LoadOptions;
use crate::cause::Cause;
use crate::notation::escape::shown;

/// The most columns that a message lists.
const MOST_SHOWN: usize = 12;
/// The types that may follow a name, as in `weight:float`.
const NEO4J_NUMBERS: Words = &["int", "long", "float", "double"];

/// How surely two names are those of a source and a target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Naming {
    Usual,
    Known,
    /// `A` and `B`, which could as well be ids.
    Lettered,
    Numbered,
}

/// Two columns that are named as a source and a target.
#[derive(Clone, Copy)]
pub(in crate::read) struct NamedEnds {
    pub(in crate::read) ends: [usize; 2],
    pub(in crate::read) naming: Naming,
    /// Which of the vocabulary's pairs of words they have.
    pub(super) rank: usize,
    /// The names have no other words, but for one such as `id`.
    pub(super) is_bare: bool,
    pub(super) is_id: bool,
}

/// A table without a header has no names.
#[derive(Clone, Default)]
pub(in crate::read) struct Header {
    pub(in crate::read) names: Vec<String>,
    words: Vec<Vec<String>>,
}

/// The end that Neo4j's `name:START_ID(Group)` stands for, and its group.
fn neo4j_end(name: &str) -> Option<(&'static str, String)> {
    let lower = name.to_lowercase();
    [(":start_id", "source"), (":end_id", "target")]
        .into_iter()
        .find_map(|(mark, end)| Some((end, lower.split_once(mark)?.1.to_owned())))
}

impl Header {
    pub(in crate::read) fn new(names: Vec<String>) -> Self {
        let words_of = |name: &String| match (neo4j_end(name), name.split_once(':')) {
            (Some((end, _)), _) => words(end),
            (_, Some((bare, kind))) if NEO4J_NUMBERS.contains(&kind.to_lowercase().as_str()) => {
                words(bare)
            }
            _ => words(name),
        };
        Self { words: names.iter().map(words_of).collect(), names }
    }

    fn words(&self, column: usize) -> impl Iterator<Item = &str> {
        self.words.get(column).into_iter().flatten().map(String::as_str)
    }

    /// The words of `column`, without those such as `id`.
    fn stem(&self, column: usize) -> Vec<&str> {
        self.words(column).map(without_id_words).filter(|it| !it.is_empty()).collect()
    }

    pub(super) fn has_word(&self, column: usize, any_of: Words) -> bool {
        self.words(column).any(|it| any_of.contains(&it) || any_of.contains(&without_id_words(it)))
    }

    /// Whether `column` has a name, with no other words than `any_of` and those such as `id`.
    pub(in crate::read) fn is_called(&self, column: usize, any_of: &[&str]) -> bool {
        column < self.names.len() && self.stem(column).iter().all(|word| any_of.contains(word))
    }

    /// Whether the name of `column` has a word such as `id`, alone or as in `USERID`.
    pub(super) fn is_id(&self, column: usize) -> bool {
        self.words(column).any(|word| {
            let stem = without_id_words(word);
            ID_WORDS.contains(&word)
                || (stem != word && [NOUNS, ROLES].iter().any(|it| it.contains(&stem)))
        })
    }

    /// Whether the name of `column` says that it holds vertices.
    pub(in crate::read) fn names_vertices(&self, column: usize) -> bool {
        let is_noun = |word: &&str| NOUNS.contains(word) || ROLES.contains(word);
        self.is_id(column) || self.stem(column).last().is_some_and(is_noun)
    }

    /// Whether `column` has a name that is hardly ever a value.
    pub(in crate::read) fn is_term(&self, column: usize) -> bool {
        self.words(column).count() == 1
            && (self.is_other(column) || self.weight_rank(column).is_some())
    }

    /// Whether the name of `column` says that it holds neither ids nor weights.
    pub(in crate::read) fn is_other(&self, column: usize) -> bool {
        self.words(column).any(|it| OTHERS.contains(&it))
    }

    pub(in crate::read) fn weight_rank(&self, column: usize) -> Option<usize> {
        weight_rank(self.words.get(column)?)
    }

    /// Whether `column` is named as the source, for `end` 0, or as the target.
    pub(in crate::read) fn is_end(&self, column: usize, end: usize) -> bool {
        self.named_by([ENDS[0].0, ENDS[0].1][end]).any(|it| it.0 == column)
    }

    /// Whether the names of `ends` are those of two kinds of vertex, as users and movies are.
    pub(super) fn names_two_kinds(&self, ends: [usize; 2]) -> bool {
        if let [Some(source), Some(target)] = ends.map(|it| neo4j_end(self.names.get(it)?)) {
            return source.1 != target.1;
        }
        ends.iter().all(|&end| self.names_vertices(end))
            && !self.names_one_kind(ends)
            && !self.named_ends().any(|it| it.ends == ends)
    }

    /// Whether the names of `ends` have the same word for a vertex.
    pub(super) fn share_noun(&self, [one, other]: [usize; 2]) -> bool {
        NOUNS.chunks(1).any(|noun| self.has_word(one, noun) && self.has_word(other, noun))
    }

    /// Whether one of the names of `ends` is a role, or has all words of the other.
    pub(super) fn names_one_kind(&self, ends: [usize; 2]) -> bool {
        let [one, other] = ends.map(|end| self.stem(end));
        let is_within = |part: &[&str], whole: &[&str]| part.iter().all(|it| whole.contains(it));
        ends.iter().any(|&end| self.has_word(end, ROLES))
            || self.share_noun(ends)
            || is_within(&one, &other)
            || is_within(&other, &one)
    }

    /// The columns that have one of the words `any_of`, each with its other words.
    fn named_by(&self, any_of: Words) -> impl Iterator<Item = (usize, Vec<&str>)> {
        self.words.iter().enumerate().filter_map(move |(column, words)| {
            let mut rest = self.stem(column);
            let is_last = words.len() > 1 && rest.last().is_some_and(|last| any_of.contains(last));
            let own = rest.remove(rest.iter().position(|word| any_of.contains(word))?);
            // A bare `1` is data, and so is a letter among words.
            let is_name =
                is_last || own.len() > 1 || (rest.is_empty() && own.parse::<u8>().is_err());
            (is_name && !rest.iter().any(|word| OTHERS.contains(word))).then_some((column, rest))
        })
    }

    pub(super) fn named_ends(&self) -> impl Iterator<Item = NamedEnds> {
        ENDS.iter().enumerate().flat_map(move |(rank, &(sources, targets))| {
            self.named_by(sources).filter_map(move |(source, rest)| {
                let (target, _) =
                    self.named_by(targets).find(|it| it.0 != source && it.1 == rest)?;
                let (is_bare, is_id) = (rest.is_empty(), self.is_id(source));
                let naming = match (rank, NUMBERS.contains(&sources[0])) {
                    (0, _) if is_bare => Naming::Usual,
                    (_, true) if is_bare && !is_id => Naming::Lettered,
                    (_, true) if !is_id && !rest.iter().all(|it| NOUNS.contains(it)) => {
                        Naming::Numbered
                    }
                    _ => Naming::Known,
                };
                let is_turned = target < source && self.has_word(source, UNORDERED);
                let ends = if is_turned { [target, source] } else { [source, target] };
                Some(NamedEnds { ends, naming, rank, is_bare, is_id })
            })
        })
    }

    /// The columns that are most surely named as the ends.
    pub(in crate::read) fn ends(&self) -> Option<NamedEnds> {
        self.named_ends().min_by_key(|it| (it.naming as u8, !it.is_bare, it.rank, !it.is_id))
    }

    /// The column that the user calls `name`.
    pub(in crate::read) fn find(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|it| it == name);
        let number = || name.parse::<usize>().ok()?.checked_sub(1);
        let loose = || self.names.iter().position(|it| it.trim().eq_ignore_ascii_case(name.trim()));
        exact.or_else(number).or_else(loose)
    }

    /// As [`Header::find`], among `width` columns. `subject` starts the message if there is no such
    /// column, and names the option.
    pub(super) fn require(
        &self,
        name: &str,
        subject: &'static str,
        width: usize,
    ) -> Result<usize, Cause> {
        self.find(name).filter(|&column| column < width).ok_or_else(|| {
            Cause::around(subject, |it| {
                format!("{it} {name:?}, and the columns are {}", self.listed(0..width))
            })
        })
    }

    /// The column among `width` that `options` name as the weight, if they name one.
    pub(in crate::read) fn asked_weight(
        &self,
        options: &LoadOptions,
        width: usize,
    ) -> Result<Option<usize>, Cause> {
        let require = |name: &String| self.require(name, "`weight_column` names", width);
        options.weight_column.as_ref().map(require).transpose()
    }

    /// The column for people: its name, or its number.
    pub(in crate::read) fn shown(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| shown(name.as_bytes()))
    }

    pub(super) fn listed(&self, mut columns: impl Iterator<Item = usize>) -> String {
        let mut all: Vec<String> =
            columns.by_ref().take(MOST_SHOWN).map(|it| self.shown(it)).collect();
        all.extend(
            Some(columns.count()).filter(|&more| more > 0).map(|more| format!("{more} more")),
        );
        all.join(", ")
    }

    /// How `width` columns were taken, for people.
    pub(in crate::read) fn describe(
        &self,
        ends: [usize; 2],
        weight: Option<usize>,
        width: usize,
    ) -> String {
        let [source, target] = ends.map(|end| self.shown(end));
        let weights = weight.map(|column| format!(", weights in {}", self.shown(column)));
        let left = self.listed((0..width).filter(|it| !ends.contains(it) && weight != Some(*it)));
        let left = if left.is_empty() { left } else { format!("; left out: {left}") };
        format!("columns {source} to {target}{}{left}", weights.unwrap_or_default())
    }
}
