//! One thin shell around `api` for each host.

#[cfg(feature = "binding")]
mod node;
#[cfg(target_arch = "wasm32")]
mod web;
