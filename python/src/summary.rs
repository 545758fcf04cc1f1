//! Summaries as Python's own objects.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use tiergraph_algorithms::catalog::Value;

/// With `labels`, an id is a place among those.
pub(crate) fn to_python<'py>(
    py: Python<'py>,
    value: &Value,
    labels: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(it) => it.into_bound_py_any(py),
        Value::Integer(it) => it.into_bound_py_any(py),
        Value::Id(it) => {
            labels.map_or_else(|| it.into_bound_py_any(py), |labels| labels.get_item(it))
        }
        Value::Real(it) => it.into_bound_py_any(py),
        Value::Text(it) => it.into_bound_py_any(py),
        Value::List(items) => {
            let items: PyResult<Vec<_>> =
                items.iter().map(|it| to_python(py, it, labels)).collect();
            PyList::new(py, items?).map(Bound::into_any)
        }
        Value::Record(fields) => {
            let record = PyDict::new(py);
            fields
                .iter()
                .try_for_each(|(key, it)| record.set_item(key, to_python(py, it, labels)?))?;
            Ok(record.into_any())
        }
    }
}
