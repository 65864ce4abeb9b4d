//! What every stage shares: errors, limits, the running job, rectangles, samples and threads.

pub mod argument;
pub mod entropy;
mod error;
mod job;
mod limits;
mod memory;
pub mod parallel;
mod rect;
mod sample;
pub mod scheduler;
pub mod spare;
pub mod trace;

pub use error::{Code, Error, Result, guarded, quoted, quoted_path, require_full_build};
pub use job::{Fetch, Job};
pub use limits::{Limit, Limits};
pub use memory::{Buffer, Lease};
pub use rect::Rect;
pub(crate) use sample::with_sample;
pub use sample::{Depth, Sample};

/// Declares a value that crosses into JavaScript as JSON. Its TypeScript type is generated from the declaration.
macro_rules! value {
    ($(#[$meta:meta])* $visibility:vis struct $($rest:tt)*) => {
        #[serde_with::skip_serializing_none]
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(test, derive(ts_rs::TS))]
        #[cfg_attr(test, ts(optional_fields))]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        $(#[$meta])* $visibility struct $($rest)*
    };
    ($(#[$meta:meta])* $visibility:vis enum $($rest:tt)*) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(test, derive(ts_rs::TS))]
        #[serde(rename_all = "kebab-case", rename_all_fields = "camelCase")]
        $(#[$meta])* $visibility enum $($rest)*
    };
}
pub(crate) use value;

/// Declares an enum of such values, each of which has the name of its variant among its fields, as `kind`.
macro_rules! kinds {
    ($(#[$meta:meta])* pub enum $name:ident { $($variant:ident($type:ty),)* }) => {
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[cfg_attr(test, derive(ts_rs::TS))]
        #[serde(rename_all = "kebab-case", tag = "kind")]
        $(#[$meta])* pub enum $name { $($variant($type),)* }

        // serde's own tagged form reads through a buffer, and so loses the path to a fault.
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                #[derive(serde::Deserialize)]
                #[serde(rename = "kind", rename_all = "kebab-case")]
                enum Kind { $($variant(Box<$type>),)* }
                Ok(match Kind::deserialize(from)? { $(Kind::$variant(value) => Self::$variant(*value),)* })
            }
        }
    };
}
pub(crate) use kinds;

/// What JavaScript calls a variant of an enum without fields.
pub fn name_of(variant: &impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|name| name.as_str().map(String::from)).unwrap_or_default()
}

/// Compiles a kernel for AVX2 beside the portable form and picks one at run time. NEON is part of every arm64 target.
macro_rules! simd {
    ($($kernel:tt)*) => {
        #[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
        $($kernel)*
    };
}
pub(crate) use simd;
