//! Which column is the weight, once the ends are known.

use super::header::Naming;
use super::profile::Kind;
use super::table::Table;
use super::vocabulary::WEIGHTS;
use crate::cause::Cause;

impl Table<'_> {
    /// Whether `column` is called a weight, and so is one whatever it holds.
    pub(super) fn is_called_weight(&self, column: usize) -> bool {
        self.header.has_word(column, &WEIGHTS[..2])
    }

    /// The column besides the `ends` that is best named as a weight, and can be one.
    pub(super) fn named_weight(&self, ends: [usize; 2]) -> Option<usize> {
        let can_be =
            |&it: &usize| self.is_called_weight(it) || self.profiles[it].may_hold_weights();
        let columns = (0..self.width()).filter(|it| !ends.contains(it)).filter(can_be);
        columns.filter_map(|it| Some((self.header.weight_rank(it)?, it))).min().map(|it| it.1)
    }

    /// The columns of numbers that nothing else is known of.
    fn spare_numbers(&self, ends: [usize; 2]) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(move |&it| {
            let profile = &self.profiles[it];
            let is_known = ends.contains(&it) || self.is_misnamed(it) || self.header.is_id(it);
            let is_counter = it == 0 && profile.counts_from().is_some();
            !is_known && !is_counter && !profile.is_in_folder && profile.has_only_numbers()
        })
    }

    /// The named weight, or else the one that its place shows. Where the ends have the usual names,
    /// so would a weight.
    pub(super) fn likely_weight(&self, ends: [usize; 2]) -> Option<usize> {
        let next = ends[0].max(ends[1]) + 1;
        let is_usual = self.header.ends().is_some_and(|it| it.naming == Naming::Usual);
        let is_next = self.profiles.get(next).is_none_or(|it| {
            let is_named = next < self.header.names.len();
            let is_filler = is_named && it.is_zero() && self.spare_numbers(ends).count() > 1;
            let is_known = self.header.is_other(next) || self.header.is_id(next) || it.is_in_folder;
            it.may_hold_weights() && !(is_known || is_filler || (is_usual && is_named))
        });
        let has_fractions = |&it: &usize| {
            !self.has_names() && it < ends[0] && self.profiles[it].kind == Kind::Fractions
        };
        self.named_weight(ends)
            .or((0..self.width()).find(has_fractions))
            .or(is_next.then_some(next))
    }

    /// A column under a header that could be the weight, besides the one that is `taken`. It is the
    /// next after the ends, if there is one.
    pub(super) fn unused_weight(&self, ends: [usize; 2], taken: Option<usize>) -> Option<usize> {
        let could_be = |&it: &usize| {
            self.has_names() && taken != Some(it) && !self.profiles[it].may_be_times()
        };
        self.spare_numbers(ends).filter(could_be).min_by_key(|&it| it < ends[0])
    }

    /// What speaks against `weight`, which no name says is one.
    pub(super) fn weight_doubt(&self, ends: [usize; 2], weight: usize) -> Option<Cause> {
        let name = self.header.shown(weight);
        if self.profiles.get(weight)?.may_be_times() {
            let remedy = "use `no_weights` if so, and `weight_column = {}` if not";
            let problem = format!("column {name} is taken for weights, and may hold times");
            return Some(Cause::with_numbers(problem, remedy, &[&[weight + 1]]));
        }
        let other = self.unused_weight(ends, Some(weight))?;
        let problem = format!(
            "column {name} is taken for weights, and {} could be",
            self.header.shown(other)
        );
        Some(Cause::with_remedy(problem, "use `weight_column` or `no_weights`"))
    }
}
