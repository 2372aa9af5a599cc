//! Parsers that several groups of arguments share.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses one of `values` by its name.
pub fn named<T: Copy + Send + Sync + 'static>(
    values: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T> {
    let values = values.to_vec();
    PossibleValuesParser::new(values.iter().copied().map(name)).try_map(move |text: String| {
        (values.iter().copied().find(|&value| name(value) == text)).ok_or("unknown name")
    })
}
