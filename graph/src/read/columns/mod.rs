//! Which columns of a table are the source, the target and the weight, going by their names.

mod vocabulary;

use self::vocabulary::{
    ENDS, ID_WORDS, NOUNS, NUMBERS, OTHERS, WEIGHTS, Words, without_id_words, words,
};
use crate::LoadOptions;
use crate::cause::Cause;
use crate::notation::escape::shown;

/// The columns of a table, counted from 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// The weight was asked for, or is called just that. Any other may turn out to be none.
    pub(super) is_weight_certain: bool,
}

/// How surely two names are those of a source and a target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Usual,
    Known,
    Numbered,
}

/// The names of the columns. A table without a header has none.
#[derive(Default)]
pub(super) struct Header {
    pub(super) names: Vec<String>,
    words: Vec<Vec<String>>,
}

impl Header {
    pub(super) fn new(names: Vec<String>) -> Self {
        Self { words: names.iter().map(|name| words(name)).collect(), names }
    }

    fn has_word(&self, column: usize, any_of: &[&str]) -> bool {
        self.words
            .get(column)
            .is_some_and(|it| it.iter().any(|word| any_of.contains(&word.as_str())))
    }

    /// Whether `column` has no other words than `any_of` and [`ID_WORDS`].
    pub(super) fn is_called(&self, column: usize, any_of: &[&str]) -> bool {
        self.words.get(column).is_some_and(|it| {
            it.iter()
                .all(|word| any_of.contains(&word.as_str()) || without_id_words(word).is_empty())
        })
    }

    /// The columns that have one of the words `any_of`, each with its other words.
    fn named_by(&self, any_of: Words) -> impl Iterator<Item = (usize, Vec<&str>)> {
        self.words.iter().enumerate().filter_map(move |(column, words)| {
            let mut rest: Vec<&str> =
                words.iter().map(|it| without_id_words(it)).filter(|it| !it.is_empty()).collect();
            let own = rest.remove(rest.iter().position(|word| any_of.contains(word))?);
            // A bare `1` or `a` is data.
            let is_last = words.len() > 1 && words.last().is_some_and(|last| last == own);
            let is_name = (own.len() > 1 || rest.is_empty() || is_last)
                && (is_last || !NUMBERS.contains(&own));
            (is_name && !rest.iter().any(|word| OTHERS.contains(word))).then_some((column, rest))
        })
    }

    /// The columns whose names say that they are the ends.
    pub(super) fn ends(&self) -> Option<([usize; 2], Naming)> {
        let pairs = ENDS.iter().enumerate().flat_map(|(rank, &(sources, targets))| {
            self.named_by(sources).filter_map(move |(source, rest)| {
                let mut targets = self.named_by(targets);
                let (target, _) =
                    targets.find(|(target, other)| *target != source && *other == rest)?;
                let is_id = self.has_word(source, ID_WORDS);
                let naming = match (rank, NUMBERS.contains(&sources[0])) {
                    (0, _) if rest.is_empty() => Naming::Usual,
                    (_, true) if !rest.iter().all(|word| NOUNS.contains(word)) => Naming::Numbered,
                    _ => Naming::Known,
                };
                Some(((!rest.is_empty(), rank, !is_id), ([source, target], naming)))
            })
        });
        pairs.min_by_key(|pair| pair.0).map(|pair| pair.1)
    }

    pub(super) fn weight(&self, besides: &[usize]) -> Option<usize> {
        let columns = || (0..self.words.len()).filter(|column| !besides.contains(column));
        let exactly = |name: &&str| columns().find(|&column| self.words[column] == [*name]);
        let among = |name: &&str| columns().find(|&column| self.has_word(column, &[name]));
        WEIGHTS.iter().find_map(exactly).or_else(|| WEIGHTS[..5].iter().find_map(among))
    }

    /// Whether the name of `column` says that it holds neither ids nor weights.
    pub(super) fn is_other(&self, column: usize) -> bool {
        self.has_word(column, OTHERS)
    }

    /// The column that the user calls `name`.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|it| it == name);
        let number = || name.parse::<usize>().ok()?.checked_sub(1);
        let loose = || self.names.iter().position(|it| it.trim().eq_ignore_ascii_case(name.trim()));
        exact.or_else(number).or_else(loose)
    }

    /// The column for people: its name, or its number.
    pub(super) fn shown(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| shown(name.as_bytes()))
    }

    /// `subject` starts the message if there is no such column, and names the option.
    fn require(&self, name: &str, subject: &'static str, width: usize) -> Result<usize, Cause> {
        self.find(name).filter(|&column| column < width).ok_or_else(|| {
            let all: Vec<String> = (0..width.min(12)).map(|column| self.shown(column)).collect();
            Cause::around(subject, |it| {
                format!("{it} {name:?}, and the columns are {}", all.join(", "))
            })
        })
    }

    /// Chooses among `width` columns, of which those before `first` number the rows.
    pub(super) fn choose(
        &self,
        options: &LoadOptions,
        first: usize,
        width: usize,
    ) -> Result<Choice, Cause> {
        let asked: Vec<usize> = (options.columns.iter())
            .map(|name| self.require(name, "`columns` names", width))
            .collect::<Result<_, _>>()?;
        let asked_weight = options.weight_column.as_ref();
        let asked_weight =
            asked_weight.map(|name| self.require(name, "`weight_column` names", width));
        let asked_weight = asked_weight.transpose()?.or(asked.get(2).copied());
        let (ends, is_usual) = match asked[..] {
            [source, target] | [source, target, _] if source != target => ([source, target], true),
            [] => match self.ends() {
                Some((ends, naming)) => (ends, naming == Naming::Usual),
                None => (self.first_two(first, width, asked_weight)?, false),
            },
            _ => {
                let remedy = "`columns` takes a source, another target, and perhaps a weight";
                return Err(Cause::around(remedy, ToString::to_string));
            }
        };
        // Where the ends have the usual names, so would a weight.
        let next = ends[0].max(ends[1]) + 1;
        let is_open =
            asked.is_empty() && !(is_usual && next < self.names.len()) && !self.is_other(next);
        let weight = asked_weight.or_else(|| self.weight(&ends)).or(is_open.then_some(next));
        let is_weight_certain =
            asked_weight.is_some() || weight.is_some_and(|it| self.has_word(it, &WEIGHTS[..2]));
        Ok(Choice { ends, weight, is_weight_certain })
    }

    /// The first two columns that are not named as something else.
    fn first_two(
        &self,
        first: usize,
        width: usize,
        weight: Option<usize>,
    ) -> Result<[usize; 2], Cause> {
        let weight = weight.or_else(|| self.weight(&[]));
        let mut free = (first..width.max(2))
            .filter(|&it| Some(it) != weight && !(width > 2 && self.is_other(it)));
        let (Some(one), Some(other)) = (free.next(), free.next()) else {
            let problem = "the header does not name both a source and a target";
            return Err(Cause::with_remedy(problem, "use `columns`"));
        };
        let is_named =
            |column: usize, any_of: Words| self.named_by(any_of).any(|it| it.0 == column);
        let is_reversed = is_named(one, ENDS[0].1) || is_named(other, ENDS[0].0);
        Ok(if is_reversed { [other, one] } else { [one, other] })
    }

    /// How the columns were taken, for people.
    pub(super) fn describe(&self, ends: [usize; 2], weight: Option<usize>) -> String {
        let weights = weight.map(|column| format!(", weights in {}", self.shown(column)));
        format!(
            "columns {} to {}{}",
            self.shown(ends[0]),
            self.shown(ends[1]),
            weights.unwrap_or_default()
        )
    }
}
