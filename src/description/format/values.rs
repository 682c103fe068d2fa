//! The small values that many keys share.

use schemars::JsonSchema;
use serde::Deserialize;
use std::borrow::Cow;
use std::marker::PhantomData;

pub(crate) type Triple = [f64; 3];

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[schemars(inline, extend("exclusiveMinimum" = 0))]
pub(crate) struct Positive(pub f64);

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[schemars(inline, extend("minimum" = 0))]
pub(crate) struct NotNegative(pub f64);

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[schemars(inline, extend("minimum" = 0, "maximum" = 1))]
pub(crate) struct Fraction(pub f64);

/// One number for grey or `[r, g, b]`, both linear, or `"#rrggbb"` in sRGB.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Color {
    Grey(NotNegative),
    Rgb([NotNegative; 3]),
    Hex(String),
}

/// One number for all axes, or one for each.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum PerAxis {
    All(f64),
    Each(#[schemars(length(min = 2, max = 3))] Vec<f64>),
}

impl PerAxis {
    /// `missing` stands in for a z that is not given.
    pub fn triple(&self, missing: f64) -> Triple {
        match self {
            Self::All(value) => [*value; 3],
            Self::Each(values) => {
                [0, 1, 2].map(|axis| values.get(axis).copied().unwrap_or(missing))
            }
        }
    }
}

/// The name of an entry of one of the scene's tables, or such an entry written in place.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum Named<T> {
    Name(String),
    Inline(Box<T>),
}

/// A list or table of type `T` that may be very long. The schema describes it as `T`, but its
/// entries are [read](crate::description::reader) only when the builder comes to them.
pub(crate) struct Deferred<T>(PhantomData<T>);

impl<'de, T> Deserialize<'de> for Deferred<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde::de::IgnoredAny::deserialize(deserializer).map(|_| Self(PhantomData))
    }
}

impl<T: JsonSchema> JsonSchema for Deferred<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        T::json_schema(generator)
    }
}
