//! The value of a keyword, as a command line would have it.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

/// Whether the switch `name` is on.
pub(super) fn is_on(name: &str, value: &Bound<'_, PyAny>) -> PyResult<bool> {
    value.extract().map_err(|_| wrong_type(name, "True or False", value))
}

/// Text, a path, a truth value or a number.
pub(super) fn text(name: &str, value: &Bound<'_, PyAny>) -> PyResult<OsString> {
    if let Ok(is_true) = value.extract::<bool>() {
        return Ok(is_true.to_string().into());
    }
    if value.is_instance_of::<PyInt>() {
        return value.py().get_type::<PyInt>().call1((value,))?.str()?.extract();
    }
    let number = || match value.extract::<i128>() {
        Ok(whole) => Ok(whole.to_string().into()),
        Err(_) => value.extract::<f64>().map(|real| real.to_string().into()),
    };
    let text = value.extract::<PathBuf>().map(PathBuf::into_os_string).or_else(|_| number());
    text.map_err(|_| wrong_type(name, "text, a path or a number", value))
}

fn wrong_type(name: &str, expected: &str, value: &Bound<'_, PyAny>) -> PyErr {
    let found = value.get_type().name().map(|it| it.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("{name}= takes {expected}, and not {found}"))
}
