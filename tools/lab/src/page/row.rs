//! One measurement, as named values. The end of a name gives its [unit](super::Unit).

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Unit;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Row(pub(super) Map<String, Value>);

/// A [`Row`], written as the inside of a JSON object.
macro_rules! row {
    ($($fields:tt)*) => { $crate::page::Row::of(serde_json::json!({$($fields)*})) };
}
pub(crate) use row;

impl Row {
    pub(crate) fn of(object: Value) -> Self {
        Self(if let Value::Object(fields) = object { fields } else { Map::new() })
    }

    /// The row with the values of `more` after its own, or in their place.
    pub(crate) fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.to_owned(), value.into());
    }

    pub(crate) fn get(&self, key: &str) -> &Value {
        self.0.get(key).unwrap_or(&Value::Null)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// A value as people read it.
    pub(crate) fn show(&self, key: &str) -> String {
        match self.get(key) {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            value => value.as_f64().map_or_else(|| value.to_string(), |it| Unit::of(key).show(it)),
        }
    }

    /// Whether it has no `status` that speaks against its figures.
    pub(crate) fn is_good(&self) -> bool {
        matches!(self.get("status").as_str(), None | Some("ok" | "unchecked"))
    }

    /// A number that can be relied on.
    pub(crate) fn figure(&self, key: &str) -> Option<f64> {
        self.get(key).as_f64().filter(|_| self.is_good())
    }
}

/// `items` by their `label`, in the order in which the labels first appear.
pub(crate) fn groups<'a, T: Clone + 'a>(
    items: impl IntoIterator<Item = &'a T>,
    label: impl Fn(&T) -> String,
) -> Vec<(String, Vec<T>)> {
    let mut groups = Vec::<(String, Vec<T>)>::new();
    for item in items {
        let label = label(item);
        match groups.iter_mut().find(|group| group.0 == label) {
            Some(group) => group.1.push(item.clone()),
            None => groups.push((label, vec![item.clone()])),
        }
    }
    groups
}

/// `items` without those that stand a second time.
pub(crate) fn distinct<T: Clone + PartialEq>(items: &[T]) -> Vec<T> {
    let is_first = |&(at, item): &(usize, &T)| !items[..at].contains(item);
    items.iter().enumerate().filter(is_first).map(|it| it.1.clone()).collect()
}
