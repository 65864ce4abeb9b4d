//! The synchronous calls that need no document.

use super::reply::{self, Outcome, parse};
use crate::base::{Job, argument, parallel, trace};
use crate::color::{Profile, unit};
use crate::engine_data::EngineData;
use crate::format::Header;
use crate::model::values::Color;

pub fn configure(threads: Option<usize>, debug: Option<bool>) {
    threads.into_iter().for_each(parallel::set_threads);
    debug.into_iter().for_each(trace::enable);
}

pub fn parse_engine_data(bytes: &[u8]) -> String {
    let job = Job::default();
    reply::json(&job, || EngineData::parse(&job, bytes, 0).map(|data| Outcome::raw(data.to_json())))
}

pub fn nearest_name(given: &str, names: &[String]) -> Option<String> {
    argument::nearest(given, &Vec::from_iter(names.iter().map(String::as_str))).map(String::from)
}

pub fn css_color(text: &str) -> String {
    reply::json(&Job::default(), || Outcome::of(&Color::parse_css(text)?))
}

/// The sRGB that a colour is drawn as in a document with this header and profile.
pub fn shown_color(request: &str, icc: &[u8]) -> String {
    reply::json(&Job::default(), || {
        let (header, color): (Header, Color) = parse(request)?;
        let profile = Profile::get(header.color_mode.space(), header.depth, icc);
        Outcome::of(&profile.color_to_srgb(color.samples(&profile)).map(|level| unit(level) * 255.0))
    })
}
