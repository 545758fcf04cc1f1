//! Choosing the columns of a Parquet table, from its first values.

use parquet::basic::Type;

use super::table::ParquetTable;
use super::values::is_bare_bytes;
use crate::cause::Cause;
use crate::error::Fault;
use crate::notation::numbers::OTHER_WEIGHTS;
use crate::read::columns::{Choice, Kind, Naming, Profile, Table};
use crate::read::state::ReadState;
use crate::{Error, Result};

/// The values of a column that are looked at, and the columns that are looked at whatever their names.
const SAMPLE: usize = 500;
const WIDEST: usize = 48;
/// A longer value is not worth keeping whole.
const LONGEST: usize = 200;

impl ParquetTable {
    /// The first values of `column` as text.
    fn sample(&self, column: usize) -> Result<Vec<Vec<u8>>> {
        let mut sample = Vec::new();
        if let Some(group) = self.groups.iter().position(|rows| !rows.is_empty()) {
            self.scan(group, &[column], false, |_, batches| {
                let texts = batches[0].values.iter().take(SAMPLE).map(|it| it.text());
                sample.extend(texts.map(|text| text[..text.len().min(LONGEST)].to_vec()));
                Ok(false)
            })?;
        }
        Ok(sample)
    }

    /// Whether `column` has bare bytes that are no text.
    fn is_binary(&self, column: usize) -> Result<bool> {
        let is_text = |value: &Vec<u8>| {
            let is_utf8 = str::from_utf8(value)
                .err()
                .is_none_or(|it| it.error_len().is_none() && value.len() == LONGEST);
            is_utf8 && !value.iter().any(|it| it.is_ascii_control() && !it.is_ascii_whitespace())
        };
        let is_bare = self.own_columns().get(column).is_some_and(|it| is_bare_bytes(it));
        Ok(is_bare && !self.sample(column)?.iter().all(is_text))
    }

    fn weigh(&self, state: &mut ReadState<'_>) -> Result<Choice> {
        let (header, own) = (&self.header, self.own_columns().len());
        let is_asked = !state.options.columns.is_empty();
        let ends = header.ends().map(|it| (it.ends, it.naming == Naming::Usual));
        // Beside ends that have the usual names, only a weight is looked for.
        let is_needed = |column: usize| match ends {
            Some((ends, _)) if ends.contains(&column) => true,
            _ if header.weight_rank(column).is_some() || column >= own => true,
            _ if is_asked => false,
            Some((_, true)) => {
                column < WIDEST && self.own_columns()[column].physical_type() != Type::BYTE_ARRAY
            }
            _ => column < WIDEST,
        };
        let sample = |column: usize| {
            (is_needed(column) && self.is_readable(column)).then(|| self.sample(column)).transpose()
        };
        let samples: Vec<Option<Vec<Vec<u8>>>> =
            (0..header.names.len()).map(sample).collect::<Result<_>>()?;
        let mut profiles = Vec::new();
        for (column, sample) in samples.iter().enumerate() {
            let mut profile = Profile::new(sample.iter().flatten().map(Vec::as_slice).collect());
            profile.kind = if sample.is_some() { profile.kind } else { Kind::Other };
            profile.is_in_folder = column >= own;
            profiles.push(profile);
        }
        let is_whole = self.rows() <= SAMPLE as u64 && self.groups.len() <= 1 && state.parts == 1;
        let table = Table { header, profiles, first: 0, is_whole, is_bare: false, is_fixed: false };
        state
            .choose_columns(&table, state.options)
            .map_err(|it| Error::invalid(&self.path, None, it))
    }

    /// The columns of the ends and of the weight, all of which can be read.
    pub(super) fn choose(&self, state: &mut ReadState<'_>) -> Result<Choice> {
        let (invalid, width) =
            (|cause: Cause| Error::invalid(&self.path, None, cause), self.header.names.len());
        let earlier = state.earlier_columns(&self.header.names, width);
        let is_first = earlier.is_none();
        let mut choice = earlier.map_or_else(|| self.weigh(state), Ok)?;
        if let Some(column) =
            choice.ends.into_iter().find(|&it| it >= width || !self.is_readable(it))
        {
            let problem = format!("column {} holds no integers or text", self.header.shown(column));
            return Err(invalid(Cause::with_remedy(problem, "use `columns`")));
        }
        if is_first && (self.is_binary(choice.ends[0])? || self.is_binary(choice.ends[1])?) {
            state.has_binary_ids = true;
            state.note("binary ids are in hexadecimal");
        }
        choice.weight = choice.weight.filter(|&it| it < width);
        let has_edge_lists = choice.ends.into_iter().any(|end| self.has_lists(end));
        if let Some(column) = choice
            .weight
            .take_if(|it| !self.is_readable(*it) || (self.has_lists(*it) && !has_edge_lists))
        {
            let problem =
                format!("column {} holds no number for each edge", self.header.shown(column));
            let cause = Cause::with_remedy(problem, OTHER_WEIGHTS);
            if self.header.weight_rank(column).is_some()
                || state.options.weight_column.is_some()
                || state.options.columns.len() > 2
            {
                state.reject_weights(Fault { path: self.path.clone(), line: None, cause })?;
            }
        }
        Ok(choice)
    }
}
