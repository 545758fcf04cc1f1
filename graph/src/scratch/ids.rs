//! The user's ids while a graph is being built.

use super::{Stash, Workspace};
use crate::ids::Table;
use crate::{Ids, Result};

/// A [`Table`] that may be too large for memory.
pub(crate) enum StashedIds {
    Counting { first: u64, count: usize },
    Numbers(Stash<u64>),
    Names { starts: Stash<u64>, text: Stash<u8> },
}

impl StashedIds {
    pub(crate) fn of(workspace: &Workspace, ids: &Ids) -> Result<Self> {
        Ok(match &ids.table {
            &Table::Counting { first, count } => Self::Counting { first, count },
            Table::Numbers(numbers) => Self::Numbers(Stash::of(workspace, numbers)?),
            Table::Names { starts, text } => Self::Names {
                starts: Stash::of(workspace, starts)?,
                text: Stash::of(workspace, text)?,
            },
        })
    }

    /// The ids that are these rising `numbers`.
    pub(crate) fn of_numbers(numbers: Stash<u64>) -> Result<Self> {
        let (count, at) = (numbers.len(), |at: usize| numbers.view(at..at + 1).map(|it| it[0]));
        if count > 0 && at(count - 1)? - at(0)? == count as u64 - 1 {
            return Ok(Self::Counting { first: at(0)?, count });
        }
        Ok(Self::Numbers(numbers))
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Counting { count, .. } => *count,
            Self::Numbers(numbers) => numbers.len(),
            Self::Names { starts, .. } => starts.len() - 1,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Counting { .. } => 0,
            Self::Numbers(numbers) => 8 * numbers.len(),
            Self::Names { starts, text } => 8 * starts.len() + text.len(),
        }
    }

    pub(crate) fn load(self) -> Result<Ids> {
        Ok(Ids::new(match self {
            Self::Counting { first, count } => Table::Counting { first, count },
            Self::Numbers(numbers) => Table::Numbers(numbers.to_array()?),
            Self::Names { starts, text } => {
                Table::Names { starts: starts.to_array()?, text: text.to_array()? }
            }
        }))
    }
}
