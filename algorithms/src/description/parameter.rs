//! The options of a problem, by name.

use std::any::Any;
use std::ffi::OsStr;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use strum::VariantNames;
use tiergraph_graph::{Frame, Listing, VertexId};

use super::context::Context;
use crate::{Error, Result};

/// The option with which weights count.
pub(crate) const WEIGHTED: &str = "weighted";

/// One option of one problem.
#[derive(Clone)]
pub struct Parameter {
    /// Its name, such as `max_rounds`.
    pub name: &'static str,
    /// What stands for its value in `help`, such as `N`.
    pub placeholder: &'static str,
    /// What it does.
    pub help: &'static str,
    /// What it takes.
    pub kind: ParameterKind,
    /// The option that cannot be given with it.
    pub excludes: Option<&'static str>,
    /// Whether it gives each vertex's result a second column.
    pub adds_column: bool,
    /// Whether it chooses only how the answer is found.
    pub keeps_answer: bool,
    parse: Arc<Parse>,
}

type Parse = dyn Fn(Given<'_>) -> Result<Argument, String> + Send + Sync;

/// The value of an option, as a front has it.
enum Given<'a> {
    Text(&'a OsStr),
    Frame(Arc<dyn Frame>),
}

impl<'a> Given<'a> {
    fn text(self) -> Result<&'a OsStr, String> {
        if let Self::Text(text) = self { Ok(text) } else { Err("it takes one value".to_owned()) }
    }
}

/// What a [`Parameter`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    /// Nothing: it is off unless it is given.
    Switch,
    /// One of these names, of which the first is the default.
    Choice(&'static [&'static str]),
    /// A whole number of zero or more.
    Count,
    /// Any number.
    Real,
    /// An id of the input.
    Vertex,
    /// A file that will be read.
    File,
    /// A file that will be written.
    Output,
    /// Text in a form of its own.
    Text,
}

/// The value of a [`Parameter`]. It is checked as far as it can be without a graph.
#[derive(Clone)]
pub struct Argument {
    /// That of its parameter.
    pub(crate) name: &'static str,
    apply: Arc<Apply>,
}

type Apply = dyn Fn(&mut dyn Any, &Context<'_>) -> Result<()> + Send + Sync;

impl Argument {
    pub(crate) fn apply(&self, problem: &mut dyn Any, context: &Context<'_>) -> Result<()> {
        (self.apply)(problem, context)
    }
}

/// An option's name, the placeholder of its value, and its help.
type Label = [&'static str; 3];

impl Parameter {
    /// The argument that `text` stands for, or what is wrong with it. A switch ignores the text.
    pub fn parse(&self, text: &OsStr) -> Result<Argument, String> {
        (self.parse)(Given::Text(text))
    }

    /// The same for a `frame` in place of a file.
    pub fn listed(&self, frame: Arc<dyn Frame>) -> Result<Argument, String> {
        (self.parse)(Given::Frame(frame))
    }

    fn new<P: 'static, T: Send + Sync + 'static>(
        [name, placeholder, help]: Label,
        kind: ParameterKind,
        parse: impl Fn(Given<'_>) -> Result<T, String> + Send + Sync + 'static,
        set: impl Fn(&mut P, &T, &Context<'_>) -> Result<()> + Copy + Send + Sync + 'static,
    ) -> Self {
        let parse = move |given: Given<'_>| {
            let value = parse(given)?;
            let apply: Arc<Apply> = Arc::new(move |problem, context| {
                let foreign = Error::Option("an argument is that of another algorithm");
                set(problem.downcast_mut().ok_or(foreign)?, &value, context)
            });
            Ok(Argument { name, apply })
        };
        let (excludes, adds_column, keeps_answer, parse) = (None, false, false, Arc::new(parse));
        Self { name, placeholder, help, kind, excludes, adds_column, keeps_answer, parse }
    }

    /// An option whose text `parse` reads.
    pub(crate) fn text<P: 'static, T: Copy + Send + Sync + 'static>(
        label: Label,
        parse: fn(&str) -> Result<T, String>,
        set: fn(&mut P, T),
    ) -> Self {
        let parse = move |given: Given<'_>| parse(&given.text()?.to_string_lossy());
        Self::new(label, ParameterKind::Text, parse, move |problem, &value, _| {
            set(problem, value);
            Ok(())
        })
    }

    fn parsed<P: 'static, T>(label: Label, kind: ParameterKind, set: fn(&mut P, T)) -> Self
    where
        T: FromStr<Err: Display> + Copy + Send + Sync + 'static,
    {
        let parse = |text: &str| text.parse().map_err(|cause: T::Err| cause.to_string());
        Self { kind, ..Self::text(label, parse, set) }
    }

    pub(crate) fn variant<P: 'static, V>(set: fn(&mut P, V)) -> Self
    where
        V: VariantNames + FromStr<Err: Display> + Copy + Send + Sync + 'static,
    {
        let kind = ParameterKind::Choice(V::VARIANTS);
        Self::parsed(["variant", "VARIANT", "The algorithm"], kind, set).keeping_answer()
    }

    pub(crate) fn count<P: 'static, T>(label: Label, set: fn(&mut P, T)) -> Self
    where
        T: FromStr<Err: Display> + Into<u64> + Copy + Send + Sync + 'static,
    {
        Self::parsed(label, ParameterKind::Count, set)
    }

    pub(crate) fn real<P: 'static>(label: Label, set: fn(&mut P, f64)) -> Self {
        Self::parsed(label, ParameterKind::Real, set)
    }

    pub(crate) fn file<P: 'static>(
        label: Label,
        read: fn(&mut P, &Listing, &Context<'_>) -> Result<()>,
    ) -> Self {
        let parse = |given: Given<'_>| match given {
            Given::Text(path) => Ok(Listing::File(path.into())),
            Given::Frame(frame) => Ok(Listing::Frame(frame)),
        };
        Self::new(label, ParameterKind::File, parse, read)
    }

    pub(crate) fn output<P: 'static>(label: Label, set: fn(&mut P, PathBuf)) -> Self {
        let parse = |given: Given<'_>| given.text().map(PathBuf::from);
        Self::new(label, ParameterKind::Output, parse, move |problem, path: &PathBuf, _| {
            set(problem, path.clone());
            Ok(())
        })
    }

    fn vertex<P: 'static>(label: Label, set: fn(&mut P, VertexId)) -> Self {
        let parse =
            |given: Given<'_>| Ok(given.text()?.to_str().ok_or("an id is UTF-8")?.to_owned());
        Self::new(label, ParameterKind::Vertex, parse, move |problem, id: &String, context| {
            set(problem, context.graph.ids(context.rt)?.find(id)?);
            Ok(())
        })
    }

    pub(crate) fn source<P: 'static>(set: fn(&mut P, VertexId)) -> Self {
        let help =
            "The source, in the input's own ids [default: the first vertex of greatest out-degree]";
        Self::vertex(["source", "ID", help], set)
    }

    pub(crate) fn target<P: 'static>(set: fn(&mut P, VertexId)) -> Self {
        Self::vertex(["target", "ID", "Stop once this vertex is reached"], set)
    }

    pub(crate) fn parents<P: 'static>(set: fn(&mut P, bool)) -> Self {
        let label = ["parents", "Add each vertex's parent to the output"];
        Self { adds_column: true, ..Self::switch(label, set) }
    }

    pub(crate) fn switch<P: 'static>(
        [name, help]: [&'static str; 2],
        set: fn(&mut P, bool),
    ) -> Self {
        Self { kind: ParameterKind::Switch, ..Self::text([name, "", help], |_| Ok(true), set) }
    }

    pub(crate) fn weighted<P: 'static>(help: &'static str, set: fn(&mut P, bool)) -> Self {
        Self::switch([WEIGHTED, help], set)
    }

    pub(crate) fn keeping_answer(self) -> Self {
        Self { keeps_answer: true, ..self }
    }

    pub(crate) fn excluding(self, other: &'static str) -> Self {
        Self { excludes: Some(other), ..self }
    }
}
