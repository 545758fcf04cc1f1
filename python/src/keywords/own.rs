//! An algorithm with its own keywords.

use std::ffi::OsString;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tiergraph_algorithms::catalog::{self, ParameterKind};
use tiergraph_cli::commands::Call;

use super::text::{is_on, text};
use crate::frame::Frame;

/// The call of the algorithm `name` with those of the `keywords` that are its own.
pub(crate) fn call_of(name: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Call> {
    let unknown = || PyValueError::new_err(format!("there is no algorithm {name:?}"));
    let mut call = Call::of(catalog::find(name).ok_or_else(unknown)?);
    for parameter in call.algorithm.parameters() {
        let name = parameter.name;
        let Some(value) = keywords.get_item(name)? else { continue };
        if let Some(other) = parameter.excludes.filter(|&it| keywords.contains(it).unwrap_or(false))
        {
            return Err(PyValueError::new_err(format!("{name}= cannot be used with {other}=")));
        }
        let (argument, text) = match (parameter.kind, value.cast::<Frame>()) {
            (ParameterKind::Switch, _) if !is_on(name, &value)? => continue,
            (_, Ok(frame)) => (parameter.listed(frame.get().shared()), None),
            _ => {
                let text: OsString = text(name, &value)?;
                (parameter.parse(&text), Some(text))
            }
        };
        let argument = argument.map_err(|cause| {
            let cause = match parameter.kind {
                ParameterKind::Choice(names) => format!("expected one of {}", names.join(", ")),
                ParameterKind::Count => format!("expected a whole number of 0 or more ({cause})"),
                ParameterKind::Real => "expected a number".to_owned(),
                _ => cause,
            };
            PyValueError::new_err(format!("{name}={value:?}: {cause}"))
        })?;
        call.add(&parameter, argument, text.as_deref());
    }
    Ok(call)
}
