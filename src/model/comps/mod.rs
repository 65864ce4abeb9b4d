//! Layer comps and animation frames, which are both named states of the layers.
//!
//! Each layer keeps its own list of states in `shmd`. An entry holds only what differs from the entry before it, and
//! an offset counts from where the layer is now.

mod timeline;

pub use timeline::Timeline;

use super::values::slot::prelude::*;
use super::values::{BlendMode, Point};
use super::{Document, ROOT};
use crate::format::{Key, LayerRecord, Put, resource};
use std::collections::HashMap;

/// A saved state of the layers.
#[apply(value)]
pub struct LayerComp {
    /// What `withComp()` takes, if not the name.
    pub id: i32,
    /// Its name.
    pub name: String,
    /// The designer's comment.
    pub comment: String,
    /// Whether it records which layers show.
    pub visibility: bool,
    /// Whether it records where they are.
    pub position: bool,
    /// Whether it records their effects, opacity and blend mode.
    pub appearance: bool,
    /// Whether it was the last one applied in Photoshop.
    pub applied: bool,
}

/// A layer in one frame of an animation.
#[apply(value)]
pub struct FrameLayer {
    /// The layer's id.
    pub id: u32,
    /// Whether it shows.
    pub visible: bool,
    /// Its shift from where it is stored.
    pub offset: Point,
    /// From 0 to 1.
    pub opacity: f64,
}

/// A frame of an animation.
#[apply(value)]
pub struct Frame {
    /// Photoshop's identifier for it.
    pub id: i32,
    /// How long it shows, in seconds.
    pub delay: f64,
    /// The layers that have a state in it, topmost first.
    pub layers: Vec<FrameLayer>,
}

/// What the Timeline panel holds: frames, or a video timeline.
#[apply(value)]
pub struct Animation {
    /// The frames, in order. A video timeline may have none.
    pub frames: Vec<Frame>,
    /// How many times it plays, or 0 for ever.
    pub repeats: u32,
    /// The video timeline, if that is switched on.
    pub timeline: Option<Timeline>,
}

pub struct StateList {
    pub item: &'static Key,
    pub entries: &'static str,
    pub ids: &'static str,
}

pub const COMPS: StateList = StateList { item: b"cmls", entries: "layerSettings", ids: "compList" };
pub const FRAMES: StateList = StateList { item: b"mlst", entries: "LaSt", ids: "FrLs" };

#[derive(Clone, Copy)]
pub struct State<'a> {
    pub visible: bool,
    pub offset: Point,
    pub opacity: f64,
    pub fill_opacity: f64,
    pub blend_mode: BlendMode,
    pub effects: Option<&'a Descriptor>,
}

fn read_item(job: &Job, record: &LayerRecord, item: &Key) -> Result<Option<Descriptor>> {
    let Some(mut cursor) = record.block(b"shmd").map(|block| block.cursor()) else { return Ok(None) };
    for _ in 0..cursor.u32()? {
        let (_signature, key, _flags, mut data) = (cursor.key()?, cursor.key()?, cursor.u32()?, cursor.counted()?);
        if &key == item {
            return Descriptor::read(job, &mut data).map(Some);
        }
    }
    Ok(None)
}

impl StateList {
    pub fn read(&self, job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
        read_item(job, record, self.item)
    }

    /// `None` takes the list off the layer.
    pub fn write(&self, record: &mut LayerRecord, list: Option<&Descriptor>) -> Result<()> {
        let mut items = Vec::new();
        if let Some(mut cursor) = record.block(b"shmd").map(|block| block.cursor()) {
            for _ in 0..cursor.u32()? {
                items.push((cursor.array::<12>()?, cursor.counted()?.rest().to_vec()));
            }
        }
        let place = items.iter().position(|(head, _)| head[4..8] == self.item[..]);
        let mut head = *b"8BIM\0\0\0\0\0\0\0\0";
        head[4..8].copy_from_slice(self.item);
        let head = place.map_or(head, |place| items.remove(place).0);
        if let Some(mut data) = list.map(|list| list.to_bytes(&[])) {
            data.padding(data.len(), 4);
            items.insert(place.unwrap_or(0), (head, data));
        }
        if place.is_some() || list.is_some() {
            let mut out = Vec::new();
            items.iter().fold(out.u32(items.len() as u32), |out, (head, data)| out.raw(head).counted(data));
            record.set_block(b"shmd", out);
        }
        Ok(())
    }

    pub fn states<'a>(&self, list: &'a Descriptor) -> Vec<(i32, State<'a>)> {
        let (offset, blend_mode) = (Point::default(), BlendMode::Normal);
        let mut state = State { visible: true, offset, opacity: 1.0, fill_opacity: 1.0, blend_mode, effects: None };
        let mut states = Vec::new();
        for entry in list.objects(self.entries) {
            state.visible = entry.flag("enab").unwrap_or(state.visible);
            state.offset = offset_of(entry).unwrap_or(state.offset);
            state.effects = entry.object("Lefx").or(state.effects);
            if let Some(options) = entry.object("blendOptions") {
                let share = |key| options.number(key).map(|percent| (percent / 100.0).clamp(0.0, 1.0));
                state.opacity = share("Opct").unwrap_or(state.opacity);
                state.fill_opacity = share("fillOpacity").unwrap_or(state.fill_opacity);
                state.blend_mode =
                    options.choice("Md  ").and_then(|id| BlendMode::from_id(id).ok()).unwrap_or(state.blend_mode);
            }
            states.extend(entry.numbers(self.ids).into_iter().map(|id| (id as i32, state)));
        }
        states
    }
}

pub fn offset_of(entry: &Descriptor) -> Option<Point> {
    entry.object("Ofst").and_then(Point::read)
}

impl Document {
    pub fn comps_descriptor(&self, job: &Job) -> Result<Option<Descriptor>> {
        self.resource(job, resource::LAYER_COMPS, |cursor| Descriptor::read(job, cursor))
    }

    pub fn layer_comps(&self, job: &Job) -> Result<Vec<LayerComp>> {
        let Some(all) = self.comps_descriptor(job)? else {
            return Ok(Vec::new());
        };
        let last_applied = all.number("lastAppliedComp");
        let comp = |comp: &Descriptor| {
            let (id, captured) = (comp.number("compID"), comp.number("capturedInfo").unwrap_or(0.0) as u32);
            let [name, comment] = ["Nm  ", "comment"].map(|key| comp.text(key).unwrap_or_default().into());
            let [visibility, position, appearance] = [1, 2, 4].map(|bit| captured & bit != 0);
            let applied = id.is_some() && id == last_applied;
            LayerComp { id: id.unwrap_or(0.0) as i32, name, comment, visibility, position, appearance, applied }
        };
        Ok(all.objects("list").map(comp).collect())
    }

    pub fn animation(&self, job: &Job) -> Result<Option<Animation>> {
        let frames = self.frame_animation(job)?;
        let Some((timeline, repeats)) = self.timeline(job)? else { return Ok(frames) };
        let frames = frames.map(|animation| animation.frames).unwrap_or_default();
        Ok(Some(Animation { frames, repeats, timeline: Some(timeline) }))
    }

    fn frame_animation(&self, job: &Job) -> Result<Option<Animation>> {
        let Some(stored) = self.animation_descriptor(job)? else { return Ok(None) };
        let mut layers: HashMap<i32, Vec<FrameLayer>> = HashMap::new();
        for node in self.subtree(ROOT) {
            let record = self.record(node)?;
            let list = self.part(job, record, "frame states", |job| FRAMES.read(job, record))?;
            for (frame, State { visible, offset, opacity, .. }) in list.iter().flat_map(|list| FRAMES.states(list)) {
                layers.entry(frame).or_default().extend(record.word(b"lyid").map(|id| FrameLayer {
                    id,
                    visible,
                    offset,
                    opacity,
                }));
            }
        }
        let delay = |frame: &Descriptor| Some((frame.number("FrID")? as i32, frame.number("FrDl")? / 100.0));
        let delays: HashMap<i32, f64> = stored.objects("FrIn").filter_map(delay).collect();
        let Some(set) = stored.objects("FSts").next() else { return Ok(None) };
        let frame = |id: f64| {
            let id = id as i32;
            Frame { id, delay: delays.get(&id).copied().unwrap_or(0.0), layers: layers.remove(&id).unwrap_or_default() }
        };
        let frames = set.numbers("FsFr").into_iter().map(frame).collect();
        Ok(Some(Animation { frames, repeats: set.number("LCnt").unwrap_or(0.0) as u32, timeline: None }))
    }

    /// ImageReady left animations in a plug-in resource, where they have stayed.
    fn animation_descriptor(&self, job: &Job) -> Result<Option<Descriptor>> {
        for stored in self.outline.resources.iter().filter(|stored| resource::PLUG_INS.contains(&stored.id)) {
            if stored.data.slice(0, 8).read(job)? != b"maniIRFR"[..] {
                continue;
            }
            let found = self.resource(job, stored.id, |cursor| {
                cursor.skip(12);
                while cursor.remaining() > 0 {
                    let (_signature, key, mut data) = (cursor.key()?, cursor.key()?, cursor.counted()?);
                    if &key == b"AnDs" {
                        return Descriptor::read(job, &mut data).map(Some);
                    }
                }
                Ok(None)
            });
            return found.map(Option::flatten);
        }
        Ok(None)
    }
}
