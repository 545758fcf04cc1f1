//! The reading of a table that is taken, and the doubts that remain.

use super::header::Naming;
use super::profile::{Kind, Likeness};
use super::readings::{CLEAR_LEAD, Reading};
use super::table::Table;
use crate::LoadOptions;
use crate::cause::Cause;

/// In fewer rows, each source may well have one edge.
const SOME_ROWS: usize = 8;

/// The columns of a table, counted from 0.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Choice {
    pub(in crate::read) ends: [usize; 2],
    pub(in crate::read) weight: Option<usize>,
    /// A column of numbers that is left out, though there is no weight.
    pub(in crate::read) unused: Option<usize>,
    pub(in crate::read) doubts: Vec<Cause>,
}

impl Table<'_> {
    /// The columns that `options` ask for, or else those that the table shows. Fails if two
    /// readings are equally good.
    pub(in crate::read) fn choose(&self, options: &LoadOptions) -> Result<Choice, Cause> {
        let require = |name: &String| self.header.require(name, "`columns` names", self.width());
        let asked: Vec<usize> = options.columns.iter().map(require).collect::<Result<_, _>>()?;
        let asked_weight =
            self.header.asked_weight(options, self.width())?.or(asked.get(2).copied());
        let (ends, mut doubts) = match asked[..] {
            [source, target] | [source, target, _] if source != target => {
                ([source, target], Vec::new())
            }
            [] if self.is_fixed || (self.width() < 2 && !self.has_names()) => ([0, 1], Vec::new()),
            [] => self.choose_ends(asked_weight, options)?,
            _ => {
                let remedy = "`columns` takes a source, another target, and perhaps a weight";
                return Err(Cause::around(remedy, ToString::to_string));
            }
        };
        let weight = match asked_weight {
            _ if options.no_weights => return Ok(Choice { ends, doubts, ..Choice::default() }),
            Some(_) => asked_weight,
            None if asked.is_empty() => self.likely_weight(ends),
            None => self.named_weight(ends),
        };
        let is_guessed = |&it: &usize| {
            asked_weight.is_none() && !self.is_fixed && self.header.weight_rank(it).is_none()
        };
        doubts.extend(weight.filter(is_guessed).and_then(|it| self.weight_doubt(ends, it)));
        let is_weighted = weight.is_some_and(|it| it < self.width());
        let unused = self.unused_weight(ends, None).filter(|_| !is_weighted && asked.is_empty());
        Ok(Choice { ends, weight, unused, doubts })
    }

    fn choose_ends(
        &self,
        weight: Option<usize>,
        options: &LoadOptions,
    ) -> Result<([usize; 2], Vec<Cause>), Cause> {
        let mut readings = self.readings();
        readings.retain(|it| {
            let is_weight = |&end: &usize| {
                weight == Some(end) || (self.width() == 2 && self.is_called_weight(end))
            };
            !it.ends.iter().any(is_weight)
        });
        let Some((best, others)) = readings.split_first() else {
            let problem = "the header does not name both a source and a target";
            return Err(Cause::with_remedy(problem, "use `columns`"));
        };
        // Numbers alone can only suggest that the first two columns are not the ends.
        let is_plausible = |it: usize| {
            self.profiles[it].is_numeric()
                && (!self.has_names() || (best.named.is_none() && self.may_be_end(it)))
        };
        let is_numeric = (self.first..self.first + 2).all(is_plausible);
        let displaced =
            others.iter().find(|it| is_numeric && it.ends == [self.first, self.first + 1]);
        let mut close =
            others.iter().filter(|it| !best.covers(it) && best.points - it.points < CLEAR_LEAD);
        let doubt = match close.next().or(displaced) {
            Some(_) if self.has_names() && best.named.is_none() && close.next().is_some() => {
                let columns = self.header.listed(0..self.width());
                let problem = format!("the ends may be in several pairs of the columns {columns}");
                return Err(Cause::with_remedy(problem, "use `columns`"));
            }
            Some(rival) if rival.points == best.points => {
                return Err(self.between(best, rival, "the ends may be in columns", "or in"));
            }
            Some(rival) => {
                Some(self.between(best, rival, "the ends are taken from columns", "and may be in"))
            }
            None => self.poor_end(best),
        };
        let two_kinds = self.two_kinds(best).filter(|_| !options.bipartite);
        Ok((best.ends, doubt.into_iter().chain(two_kinds).collect()))
    }

    /// The value of `columns` that gives the reading of these `ends`.
    fn setting(&self, ends: [usize; 2]) -> Vec<usize> {
        let weight = self.likely_weight(ends).filter(|&it| it < self.width());
        ends.into_iter().chain(weight).map(|column| column + 1).collect()
    }

    fn between(&self, one: &Reading, other: &Reading, start: &str, middle: &str) -> Cause {
        let [[a, b], [c, d]] = [one, other].map(|it| it.ends.map(|end| self.header.shown(end)));
        let problem = format!("{start} {a} and {b}, {middle} {c} and {d}");
        let settings = [&self.setting(one.ends)[..], &self.setting(other.ends)];
        Cause::with_numbers(problem, "use `columns = {}` or `columns = {}`", &settings)
    }

    /// What is wrong with the best reading, which has no rival.
    fn poor_end(&self, &Reading { ends, named, .. }: &Reading) -> Option<Cause> {
        let [one, other] = ends.map(|it| &self.profiles[it]);
        let are_alike = one.kind == other.kind && !self.has_names() && one.shares_values(other);
        let has =
            |kind: Kind| ends.into_iter().find(|&it| self.profiles[it].kind == kind && !are_alike);
        let is_counter = one.counts_from().is_some() || self.header.is_called(ends[0], &[]);
        let is_described =
            self.has_names() && self.width() > 2 && self.is_whole && one.rows() >= SOME_ROWS;
        let is_key = one.is_unique()
            && ((is_counter && !other.is_numeric()) || (is_described && !one.is_numeric()));
        let (column, what) = match (has(Kind::Fractions), has(Kind::Other)) {
            _ if named.is_some_and(|it| it.naming != Naming::Numbered) => return None,
            (Some(column), _) => (column, "holds fractions"),
            (_, Some(column)) => (column, "holds times or truth values"),
            _ if is_key && !one.shares_values(other) => {
                (ends[0], "has a new value in each row, as a list of vertices would")
            }
            _ => return None,
        };
        let problem =
            format!("column {} is taken for an end, and {what}", self.header.shown(column));
        Some(Cause::with_numbers(
            problem,
            "use `columns = {}` if that is right",
            &[&self.setting(ends)],
        ))
    }

    /// The doubt about ends that may be two kinds of vertex, and whose ids may collide. Their names
    /// suggest that, or else a rating or self loops do.
    fn two_kinds(&self, &Reading { ends, named, .. }: &Reading) -> Option<Cause> {
        let [one, other] = ends.map(|it| &self.profiles[it]);
        let is_rated =
            self.named_weight(ends).is_some_and(|it| self.header.has_word(it, &["rating"]));
        let is_unknown = self.has_names() && named.is_none() && !self.header.names_one_kind(ends);
        let is_suggested = is_unknown && one.is_numeric() && (is_rated || one.meets(other));
        let may_meet_later =
            !self.is_whole && one.is_numeric() && one.likeness(other) != Likeness::Unlike;
        ((is_suggested || self.header.names_two_kinds(ends))
            && (one.shares_values(other) || may_meet_later))
            .then(|| {
                let [source, target] = ends.map(|it| self.header.shown(it));
                let problem =
                    format!("equal ids in {source} and {target} are taken for one vertex");
                let remedy = "use `bipartite` if they are two, and `columns = {}` if not";
                Cause::with_numbers(problem, remedy, &[&self.setting(ends)])
            })
    }
}
