//! Serde adapters for numbers that may be infinite or undefined, which JSON has no notation for.
//!
//! `null` stands for NaN, or under [`or_infinity`] for infinity. The other values that are not finite
//! are the strings `"Infinity"`, `"-Infinity"` and `"NaN"`. Binary formats hold the numbers as they are.
#![allow(clippy::missing_errors_doc, reason = "the errors are those of the format")]
#![expect(private_bounds, reason = "the adapters are used through `#[serde(with)]` alone")]

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Debug, Serialize, Deserialize)]
enum Number {
    Infinity,
    #[serde(rename = "-Infinity")]
    NegativeInfinity,
    NaN,
    #[serde(untagged)]
    Finite(f64),
}

impl Number {
    fn new(value: f64) -> Self {
        match value {
            f64::INFINITY => Self::Infinity,
            f64::NEG_INFINITY => Self::NegativeInfinity,
            _ if value.is_nan() => Self::NaN,
            _ => Self::Finite(value),
        }
    }

    fn get(self) -> f64 {
        match self {
            Self::Infinity => f64::INFINITY,
            Self::NegativeInfinity => f64::NEG_INFINITY,
            Self::NaN => f64::NAN,
            Self::Finite(value) => value,
        }
    }
}

/// A field that holds numbers.
trait Floats: Serialize + DeserializeOwned {
    type Saved: Serialize + DeserializeOwned;
    fn save(&self) -> Self::Saved;
    fn load(saved: Self::Saved) -> Self;
}

impl Floats for f64 {
    type Saved = Option<Number>;

    fn save(&self) -> Self::Saved {
        (!self.is_nan()).then(|| Number::new(*self))
    }

    fn load(saved: Self::Saved) -> Self {
        saved.map_or(f64::NAN, Number::get)
    }
}

impl Floats for Option<f64> {
    type Saved = Option<Number>;

    fn save(&self) -> Self::Saved {
        self.map(Number::new)
    }

    fn load(saved: Self::Saved) -> Self {
        saved.map(Number::get)
    }
}

impl Floats for (u32, f64) {
    type Saved = (u32, Option<Number>);

    fn save(&self) -> Self::Saved {
        (self.0, self.1.save())
    }

    fn load(saved: Self::Saved) -> Self {
        (saved.0, f64::load(saved.1))
    }
}

impl<T: Floats> Floats for Vec<T> {
    type Saved = Vec<T::Saved>;

    fn save(&self) -> Self::Saved {
        self.iter().map(T::save).collect()
    }

    fn load(saved: Self::Saved) -> Self {
        saved.into_iter().map(T::load).collect()
    }
}

/// Writes an `f64`, an `Option<f64>`, a `(u32, f64)`, or a vector of them.
pub fn serialize<T: Floats, S: Serializer>(field: &T, sink: S) -> Result<S::Ok, S::Error> {
    if sink.is_human_readable() { field.save().serialize(sink) } else { field.serialize(sink) }
}

/// Reads what [`serialize`] wrote.
pub fn deserialize<'de, T: Floats, D: Deserializer<'de>>(source: D) -> Result<T, D::Error> {
    if source.is_human_readable() {
        T::Saved::deserialize(source).map(T::load)
    } else {
        T::deserialize(source)
    }
}

/// For a number that is often infinite, such as the standard error of a single run.
pub mod or_infinity {
    use serde::{Deserializer, Serializer};

    /// Writes infinity as `null`.
    pub fn serialize<S: Serializer>(field: &f64, sink: S) -> Result<S::Ok, S::Error> {
        if sink.is_human_readable() {
            super::serialize(&Some(*field).filter(|&value| value != f64::INFINITY), sink)
        } else {
            sink.serialize_f64(*field)
        }
    }

    /// Reads `null` as infinity.
    pub fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<f64, D::Error> {
        if source.is_human_readable() {
            Ok(super::deserialize::<Option<f64>, _>(source)?.unwrap_or(f64::INFINITY))
        } else {
            super::deserialize(source)
        }
    }
}
