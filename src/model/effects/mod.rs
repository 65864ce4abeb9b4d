//! Layer effects: `lfx2`, `lmfx` where one repeats, and `lfxs` on groups.

mod kinds;
mod legacy;

pub use kinds::*;

use super::values::slot::prelude::*;
use crate::format::{Key, LayerRecord};

pub const KEYS: [&Key; 3] = [b"lmfx", b"lfx2", b"lfxs"];
const MOST_REPEATS: usize = 10;

/// An effect's instances: under `one` alone, or in a list under `many`. `one` is also their class.
struct Instances {
    one: &'static str,
    many: Option<&'static str>,
}

fn once(one: &'static str) -> Instances {
    Instances { one, many: None }
}

fn repeated(one: &'static str, many: &'static str) -> Instances {
    Instances { one, many: Some(many) }
}

impl Instances {
    /// Photoshop also stores the dialog's defaults for effects that the layer does not have.
    fn stored<'a>(&self, descriptor: &'a Descriptor) -> Vec<&'a Descriptor> {
        let listed = self.many.filter(|key| descriptor.get(key).is_some());
        let all: Vec<_> =
            listed.map_or(Vec::from_iter(descriptor.object(self.one)), |key| descriptor.objects(key).collect());
        all.into_iter().filter(|effect| effect.flag("present") != Some(false)).collect()
    }
}

impl<T: Described> Slot<Vec<T>> for Instances {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<Vec<T>>> {
        self.stored(descriptor).into_iter().map(|effect| T::read(job, effect)).collect::<Result<_>>().map(Some)
    }

    fn put(&self, effects: &Vec<T>, descriptor: &mut Descriptor) -> Result<()> {
        check("a count", effects.len(), 0..=if self.many.is_some() { MOST_REPEATS } else { 1 })?;
        let (old, mut items) = (self.stored(descriptor), Vec::new());
        for (index, effect) in effects.iter().enumerate() {
            let mut item = old.get(index).map_or_else(|| Descriptor::new(self.one), |old| (*old).clone());
            effect.write(&mut item).map_err(|error| error.at_index(index))?;
            items.push(Value::Object(item.with("present", Value::Bool(true)).with("showInDialog", Value::Bool(true))));
        }
        [Some(self.one), self.many].into_iter().flatten().for_each(|key| descriptor.remove(key));
        match self.many.filter(|_| items.len() > 1) {
            Some(many) => descriptor.set(many, Value::List(items)),
            None => items.into_iter().for_each(|item| descriptor.set(self.one, item)),
        }
        Ok(())
    }
}

described! {
    /// A layer's effects. Each kind is a list, topmost first.
    pub struct Effects("null") {
        /// The scale at which the style was last applied. The sizes below already include it.
        scale: f64 = 1.0 => number("Scl ", PERCENT, 100.0, 0.0..=1000.0);
        /// The switch for all of them.
        enabled: bool = true => At("masterFXSwitch");
        /// Up to ten.
        drop_shadow: Vec<Shadow> = Vec::new() => repeated("DrSh", "dropShadowMulti");
        /// Up to ten.
        inner_shadow: Vec<Shadow> = Vec::new() => repeated("IrSh", "innerShadowMulti");
        /// One at most.
        outer_glow: Vec<Glow> = Vec::new() => once("OrGl");
        /// One at most.
        inner_glow: Vec<Glow> = Vec::new() => once("IrGl");
        /// One at most.
        bevel: Vec<Bevel> = Vec::new() => once("ebbl");
        /// One at most.
        satin: Vec<Satin> = Vec::new() => once("ChFX");
        /// Up to ten.
        color_overlay: Vec<ColorOverlay> = Vec::new() => repeated("SoFi", "solidFillMulti");
        /// Up to ten.
        gradient_overlay: Vec<GradientOverlay> = Vec::new() => repeated("GrFl", "gradientFillMulti");
        /// One at most.
        pattern_overlay: Vec<PatternOverlay> = Vec::new() => once("patternFill");
        /// Up to ten.
        stroke: Vec<Stroke> = Vec::new() => repeated("FrFX", "frameFXMulti");
    }
}

fn stored(job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
    let Some(block) = record.first_block(&KEYS) else { return Ok(None) };
    let mut cursor = block.cursor();
    cursor.skip(4);
    Descriptor::read(job, &mut cursor).map(Some)
}

impl Effects {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        match stored(job, record)? {
            Some(descriptor) => Self::read(job, &descriptor).map(Some),
            None => record.block(b"lrFX").map(|block| legacy::read(&mut block.cursor())).transpose(),
        }
    }

    /// The stored descriptor, or one made from the effects of Photoshop 5.
    pub fn descriptor(job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
        let described = |old: Self| {
            let mut descriptor = Descriptor::new("null");
            old.write(&mut descriptor).map(|()| descriptor)
        };
        stored(job, record)?
            .map_or_else(|| Self::of(job, record)?.map(described).transpose(), |stored| Ok(Some(stored)))
    }

    pub fn store(job: &Job, effects: Option<&Self>, record: &mut LayerRecord) -> Result<()> {
        let mut descriptor = stored(job, record).ok().flatten().unwrap_or_else(|| Descriptor::new("null"));
        effects.map(|effects| effects.write(&mut descriptor)).transpose()?;
        Self::store_descriptor(job, effects.map(|_| &descriptor), record)
    }

    pub fn store_descriptor(job: &Job, descriptor: Option<&Descriptor>, record: &mut LayerRecord) -> Result<()> {
        let had_group_key = record.block(b"lfxs").is_some();
        record.remove_blocks(&[KEYS[0], KEYS[1], KEYS[2], b"lrFX"]);
        let Some(mut descriptor) = descriptor.cloned() else { return Ok(()) };
        let count = |value: &Value, flag: &str| {
            let all = if let Value::List(list) = value { list } else { std::slice::from_ref(value) };
            all.iter().filter_map(Value::object).filter(|effect| effect.flag(flag) != Some(false)).count()
        };
        let repeats = descriptor.items.iter().any(|(_, value)| count(value, "present") > 1);
        let enabled: usize = descriptor.items.iter().map(|(_, value)| count(value, "enab")).sum();
        descriptor.get_mut("numModifyingFX").into_iter().for_each(|old| *old = Value::Integer(enabled as i32));
        let key = if had_group_key { b"lfxs" } else { KEYS[usize::from(!repeats)] };
        record.set_block(key, descriptor.to_bytes(&[0; 4]));
        record.set_block(b"lrFX", legacy::write(&Self::read(&job.lenient_attempt(), &descriptor)?)?);
        Ok(())
    }
}
