//! The only code that names napi.
//!
//! Requests and replies are JSON, with any pixels or bytes beside it. Errors come back as replies too, so that the
//! TypeScript layer builds every error object. JavaScript's memory is only ever copied, on its own thread.

// The macros that register classes and functions expand to unsafe calls into Node.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]
// Under test they register nothing, so nothing calls in.
#![cfg_attr(test, allow(dead_code))]

mod call;
mod colors;
mod handle;
mod memory;
mod opening;
mod query;
mod reply;
mod request;

use crate::base::{Job, Limits, argument, parallel, trace};
use crate::color::Profile;
use crate::engine_data::EngineData;
use crate::format::Header;
use crate::model::values::Color;
use crate::source::{self, Span};
use napi::bindgen_prelude::Uint8ArraySlice;
use napi_derive::napi;
use reply::{Outcome, parse};

#[napi]
pub fn configure(threads: Option<u32>, debug: Option<bool>) {
    threads.inspect(|threads| parallel::set_threads(*threads as usize));
    debug.inspect(|debug| trace::enable(*debug));
}

#[napi]
pub fn parse_engine_data(bytes: Uint8ArraySlice) -> String {
    // Shared memory could change under the parser, so it works on a copy.
    let (job, bytes) = (Job::default(), Vec::from(&bytes[..]));
    reply::json(&job, || EngineData::parse(&job, &bytes, 0).map(|data| Outcome::raw(data.to_json())))
}

#[napi]
pub fn nearest_name(given: String, names: Vec<String>) -> Option<String> {
    argument::nearest(&given, &Vec::from_iter(names.iter().map(String::as_str))).map(String::from)
}

#[napi]
pub fn css_color(text: String) -> String {
    reply::json(&Job::default(), || Outcome::of(&Color::parse_css(&text)?))
}

/// The sRGB that a colour is drawn as in a document with this header and profile.
#[napi]
pub fn shown_color(request: String, icc: Uint8ArraySlice) -> String {
    let icc = Vec::from(&icc[..]);
    reply::json(&Job::default(), || {
        let (header, color): (Header, Color) = parse(&request)?;
        let profile = Profile::get(header.color_mode.space(), header.depth, &icc);
        Outcome::of(&profile.color_to_srgb(color.samples(&profile)).map(|level| crate::color::unit(level) * 255.0))
    })
}

/// Bytes copied out of JavaScript, a slice at a time, so that a large input does not block the event loop.
#[napi]
pub struct Spool {
    spool: Option<source::Spool>,
    /// The first bytes of a stream, until there are enough to refuse one that is no PSD.
    head: Option<Vec<u8>>,
}

#[napi]
impl Spool {
    #[napi(constructor)]
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self { spool: None, head: None }
    }

    /// `size` is known for a buffer, and not for a stream.
    #[napi]
    pub fn start(&mut self, limits: String, size: Option<f64>) -> String {
        reply::json(&Job::default(), || {
            self.spool = Some(source::Spool::new(parse::<Limits>(&limits)?, size.map(|size| size as u64))?);
            self.head = size.is_none().then(Vec::new);
            Ok(Outcome::default())
        })
    }

    #[napi]
    pub fn push(&mut self, chunk: Uint8ArraySlice) -> String {
        reply::json(&Job::default(), || {
            let wanted = Header::LEN as usize;
            self.head.iter_mut().for_each(|head| head.extend(chunk.iter().take(wanted)));
            self.head.take_if(|head| head.len() >= wanted).map(|head| Header::read(&head.into())).transpose()?;
            self.spool.as_mut().map(|spool| spool.push(&chunk)).transpose().map(|_| Outcome::default())
        })
    }

    /// Frees the bytes now, and not on collection.
    #[napi]
    pub fn discard(&mut self) {
        self.spool = None;
    }

    fn take(&mut self) -> Span {
        self.spool.take().map(|mut spool| spool.take()).unwrap_or_default()
    }
}
