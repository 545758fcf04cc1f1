//! The values of flags.

use std::str::FromStr;

use bytesize::ByteSize;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

/// Parses one of the names of `T`, and lists them in the help.
pub fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse::<T>())
}

/// Bytes, where `K`, `M`, `G` and `T` alone are powers of 1024, as in cgroups and `ulimit`.
pub fn size(text: &str) -> Result<u64, String> {
    let unit = if text.ends_with(['K', 'M', 'G', 'T', 'k', 'm', 'g', 't']) { "iB" } else { "" };
    let size = format!("{text}{unit}").parse::<ByteSize>();
    size.map(|size| size.as_u64()).map_err(|_| "expected a size such as 512M or 8GiB".to_owned())
}
