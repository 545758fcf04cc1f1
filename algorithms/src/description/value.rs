//! Results and summaries as data, which a front turns into JSON or into its own objects.

use tiergraph_graph::Id;

/// A value of a summary.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// There is none.
    Null,
    /// Yes or no.
    Bool(bool),
    /// A whole number.
    Integer(i128),
    /// The id of a vertex, if that is a number.
    Id(u64),
    /// Any other number.
    Real(f64),
    /// Text, which may come from the input.
    Text(String),
    /// Values in order.
    List(Vec<Value>),
    /// Named values in order.
    Record(Vec<(&'static str, Value)>),
}

/// A [`Value::Record`] of `"key": value` pairs.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($($key:literal: $value:expr),* $(,)?) => {
        [$(($key, $value.into())),*].into_iter().collect::<$crate::catalog::Value>()
    };
}

impl Value {
    /// The fields of a record. Any other value has none.
    pub fn fields(&self) -> &[(&'static str, Self)] {
        if let Self::Record(fields) = self { fields } else { &[] }
    }

    /// The fields of this record, and then those of `more`.
    pub fn and(&self, more: Option<Self>) -> Self {
        self.fields().iter().chain(more.iter().flat_map(Self::fields)).cloned().collect()
    }
}

macro_rules! conversions {
    ($($type:ty => |$it:ident| $value:expr,)*) => {$(
        impl From<$type> for Value {
            fn from($it: $type) -> Self {
                $value
            }
        }
    )*};
}

conversions! {
    bool => |it| Self::Bool(it),
    u32 => |it| Self::Integer(it.into()),
    u64 => |it| Self::Integer(it.into()),
    usize => |it| Self::Integer(it as i128),
    f64 => |it| Self::Real(it),
    String => |it| Self::Text(it),
    &str => |it| Self::Text(it.to_owned()),
    Id<'_> => |it| match it {
        Id::Number(number) => Self::Id(number),
        Id::Name(name) => name.into(),
    },
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}

impl FromIterator<Self> for Value {
    fn from_iter<I: IntoIterator<Item = Self>>(items: I) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl FromIterator<(&'static str, Self)> for Value {
    fn from_iter<I: IntoIterator<Item = (&'static str, Self)>>(fields: I) -> Self {
        Self::Record(fields.into_iter().collect())
    }
}
