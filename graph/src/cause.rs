//! What is wrong with an input, before it is known in which file and line.

use std::fmt::{self, Display};

use tiergraph_alloc::{Remedy, RemedyExt};

/// A message, and the part of it that names options.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    /// All of the message, with the words of the remedy in it.
    pub(crate) text: String,
    pub(crate) remedy: Option<Remedy>,
}

impl Cause {
    /// `problem`, a semicolon, and the words of a [`Remedy`].
    pub(crate) fn with_remedy(problem: impl Display, remedy: &'static str) -> Self {
        Self::around(remedy, |remedy| format!("{problem}; {remedy}"))
    }

    /// As [`Cause::with_remedy`], with each `{}` of `remedy` replaced by the next of `lists`.
    pub(crate) fn with_numbers(
        problem: impl Display,
        remedy: &'static str,
        lists: &[&[usize]],
    ) -> Self {
        let remedy = Remedy::with_numbers(remedy, lists);
        Self { text: format!("{problem}; {remedy}"), remedy: Some(remedy) }
    }

    /// The sentence that `text` makes around the words of a [`Remedy`].
    pub(crate) fn around(remedy: &'static str, text: impl FnOnce(&Remedy) -> String) -> Self {
        let remedy = Remedy::new(remedy);
        Self { text: text(&remedy), remedy: Some(remedy) }
    }

    /// The same, after `subject` and a space.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { text: format!("{subject} {}", self.text), ..self }
    }
}

impl From<String> for Cause {
    fn from(text: String) -> Self {
        Self { text, remedy: None }
    }
}

impl From<&str> for Cause {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// So that it can pass through a reader, inside an `io::Error`.
impl std::error::Error for Cause {}
