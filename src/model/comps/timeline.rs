//! The video timeline: "Timeline Information", and each layer's clip in `shmd`.

use super::read_item;
use crate::format::resource::TIMELINE;
use crate::model::effects::Effects;
use crate::model::values::Point;
use crate::model::values::slot::prelude::*;
use crate::model::{Document, ROOT};

/// A video timeline. Times are in seconds.
#[apply(value)]
pub struct Timeline {
    /// Frames in a second.
    pub frame_rate: f64,
    /// Its length.
    pub duration: f64,
    /// Where the work area starts and ends.
    pub work_area: [f64; 2],
    /// The layers that are on it, topmost first.
    pub clips: Vec<Clip>,
}

/// A layer on a video timeline.
#[apply(value)]
pub struct Clip {
    /// The layer's id.
    pub id: Option<u32>,
    /// The time on the timeline that the clip's own times count from.
    pub start: f64,
    /// When it appears, in its own time.
    pub in_time: f64,
    /// When it goes, in its own time.
    pub out_time: f64,
    /// The keyframes of all its tracks, track by track.
    pub keyframes: Vec<Keyframe>,
}

/// One property of a layer at one time. It has one of `opacity`, `position`, `transform` and `effects`, if any.
#[apply(value)]
pub struct Keyframe {
    /// In the clip's own time.
    pub time: f64,
    /// Whether the value stays until the next keyframe, and does not glide to it.
    pub hold: bool,
    /// From 0 to 1.
    pub opacity: Option<f64>,
    /// The layer's shift, in pixels.
    pub position: Option<Point>,
    /// A smart object's or a text layer's transform.
    pub transform: Option<KeyframeTransform>,
    /// The layer's style.
    pub effects: Option<Effects>,
}

/// A transform, in the parts that are animated separately.
#[apply(value)]
pub struct KeyframeTransform {
    /// The scale along each axis.
    pub scale: Point,
    /// The skew along each axis.
    pub skew: Point,
    /// In degrees.
    pub rotation: f64,
    /// In pixels.
    pub translation: Point,
}

fn seconds(owner: &Descriptor, key: &str) -> f64 {
    let quotient = |time: &Descriptor| Some(time.number("numerator")? / time.number("denominator")?);
    owner.object(key).and_then(quotient).filter(|seconds| seconds.is_finite()).unwrap_or(0.0)
}

fn transform(value: &Descriptor) -> Option<KeyframeTransform> {
    let [scale, skew, translation] = ["Scl ", "Skew", "translation"].map(|key| value.object(key).and_then(Point::read));
    Some(KeyframeTransform {
        scale: scale?,
        skew: skew?,
        rotation: value.number("rotation")?,
        translation: translation?,
    })
}

fn keyframe(job: &Job, key: &Descriptor) -> Result<Keyframe> {
    let value = key.object("animKey").unwrap_or(key);
    let effects = value.object("sheetStyle").and_then(|style| style.object("Lefx"));
    Ok(Keyframe {
        time: seconds(key, "time"),
        hold: key.choice("animInterpStyle") == Some(b"hold"),
        opacity: read_field(job, value, share("Opct"), "opacity")?,
        position: Point::read(value),
        transform: transform(value),
        effects: effects.map(|effects| Effects::read(job, effects)).transpose()?,
    })
}

fn clip(job: &Job, id: Option<u32>, stored: &Descriptor) -> Result<Clip> {
    let scope = stored.object("timeScope").unwrap_or(stored);
    let [start, in_time, out_time] = ["Strt", "inTime", "outTime"].map(|key| seconds(scope, key));
    let keys = stored.objects("trackList").flat_map(|track| track.objects("keyList"));
    Ok(Clip { id, start, in_time, out_time, keyframes: keys.map(|key| keyframe(job, key)).collect::<Result<_>>()? })
}

impl Document {
    /// The timeline, and how many times it plays. Some files store one that was never switched on.
    pub(super) fn timeline(&self, job: &Job) -> Result<Option<(Timeline, u32)>> {
        let stored = self.resource(job, TIMELINE, |cursor| Descriptor::read(job, cursor))?;
        let is_on = |stored: &Descriptor| stored.flag("enab").or(stored.flag("hasMotion")) == Some(true);
        let Some(stored) = stored.filter(is_on) else { return Ok(None) };
        let mut clips = Vec::new();
        for node in self.subtree(ROOT) {
            let record = self.record(node)?;
            clips.extend(self.part(job, record, "timeline", |job| {
                read_item(job, record, b"tmln")?.map(|item| clip(job, record.word(b"lyid"), &item)).transpose()
            })?);
        }
        let timeline = Timeline {
            frame_rate: stored.number("frameRate").unwrap_or(30.0),
            duration: seconds(&stored, "duration"),
            work_area: ["workInTime", "workOutTime"].map(|key| seconds(&stored, key)),
            clips,
        };
        Ok(Some((timeline, stored.number("LCnt").unwrap_or(0.0) as u32)))
    }
}
