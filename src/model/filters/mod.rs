//! Smart filters: the `filterFX` stack in a smart object's descriptor.

mod adjustments;
mod distortions;
mod kinds;

pub use adjustments::AdjustmentFilter;
pub use distortions::*;
pub use kinds::*;

use super::values::slot::prelude::*;
use super::values::{BlendMode, Color};
use crate::base::kinds;

macro_rules! filters {
    (
        made { $($made:ident = $class:literal $id:expr, $name:literal;)* }
        kept { $($kept:ident = $kept_class:literal,)* }
    ) => {
        /// What a smart filter does, told apart by `kind`. Lengths are in the canvas's pixels.
        #[apply(kinds)]
        pub enum Filter { $($made($made),)* $($kept($kept),)* Adjustment(AdjustmentFilter), }

        impl Filter {
            fn read(job: &Job, class: &[u8], settings: &Descriptor) -> Result<Option<Self>> {
                Ok(match std::str::from_utf8(class) {
                    $(Ok($class) => Some(Self::$made(Described::read(job, settings)?)),)*
                    $(Ok($kept_class) => Some(Self::$kept($kept::read(settings)?)),)*
                    _ => AdjustmentFilter::read(job, class, settings)?.map(Self::Adjustment),
                })
            }

            /// Writes it over the settings that `item` has, if they are of its kind.
            fn write(&self, item: &mut Descriptor) -> Result<()> {
                let (class, id, name, settings): (_, i32, _, _) = match self {
                    $(Self::$made(it) => {
                        let old = item.get("Fltr").filter(|old| old.object().is_some_and(|old| old.class == *$class));
                        ($class, $id, $name, it.to_value(old)?)
                    })*
                    _ => return Err(Error::unsupported("A filter of this kind can be kept, but not made or changed")),
                };
                if item.object("Fltr").is_none_or(|old| old.class != *class) {
                    item.set("Nm  ", Value::text(name));
                }
                let has_options = settings.object().is_some_and(|settings| !settings.items.is_empty());
                item.set("hasoptions", Value::Bool(has_options));
                ["Fltr", "filterID"].into_iter().for_each(|key| item.remove(key));
                item.items.extend(has_options.then(|| ("Fltr".into(), settings)));
                item.set("filterID", Value::Integer(id));
                Ok(())
            }
        }
    };
}

const fn code(letters: &[u8; 4]) -> i32 {
    i32::from_be_bytes(*letters)
}

filters! {
    made {
        GaussianBlur = "GsnB" code(b"GsnB"), "Gaussian Blur...";
        BoxBlur = "boxblur" 843, "Box Blur...";
        MotionBlur = "MtnB" code(b"MtnB"), "Motion Blur...";
        RadialBlur = "RdlB" code(b"RdlB"), "Radial Blur...";
        SurfaceBlur = "surfaceBlur" 854, "Surface Blur...";
        Average = "Avrg" code(b"Avrg"), "Average";
        UnsharpMask = "UnsM" code(b"UnsM"), "Unsharp Mask...";
        HighPass = "HghP" code(b"HghP"), "High Pass...";
        Median = "Mdn " code(b"Mdn "), "Median...";
        DustAndScratches = "DstS" code(b"DstS"), "Dust && Scratches...";
        Emboss = "Embs" code(b"Embs"), "Emboss...";
        Mosaic = "Msc " code(b"Msc "), "Mosaic...";
        AddNoise = "AdNs" code(b"AdNs"), "Add Noise...";
        Displace = "Dspl" code(b"Dspl"), "Displace...";
    }
    kept {
        PerspectiveWarp = "perspectiveWarpTransform",
        PuppetWarp = "rigidTransform",
        Liquify = "LqFy",
    }
}

/// A filter on a smart object. Its result is part of the layer's stored pixels.
#[apply(value)]
pub struct SmartFilter {
    /// The name in Photoshop's menu.
    pub name: String,
    /// Whether it applies.
    pub enabled: bool,
    /// How its result blends.
    pub blend_mode: BlendMode,
    /// From 0 to 1.
    pub opacity: f64,
    /// What it does, if it is one that can be drawn.
    pub parameters: Option<Filter>,
    /// The filter's own settings as they are stored, which differ for each filter.
    #[cfg_attr(test, ts(type = "Record<string, unknown>", optional))]
    #[serde(skip_deserializing)]
    pub settings: Option<Descriptor>,
}

impl SmartFilter {
    fn read(job: &Job, item: &Descriptor) -> Result<Self> {
        let (blending, settings) = (item.object("blendOptions").unwrap_or(item), item.object("Fltr"));
        // A filter without options is known by its number alone.
        let (id, empty) = ((item.number("filterID").unwrap_or(0.0) as i32).to_be_bytes(), Descriptor::new("null"));
        let class = settings.map_or(&id[..], |settings| &settings.class.bytes);
        let looking = job.strict_attempt();
        let parameters = job.lenient_attempt().salvage(Filter::read(&looking, class, settings.unwrap_or(&empty)))?;
        Ok(Self {
            name: item.text("Nm  ").unwrap_or_default().into(),
            enabled: item.flag("enab") != Some(false),
            blend_mode: read_field(job, blending, At("Md  "), "filter")?.unwrap_or(BlendMode::Normal),
            opacity: read_field(job, blending, share("Opct"), "filter")?.unwrap_or(1.0),
            parameters: parameters.flatten(),
            settings: settings.cloned(),
        })
    }

    pub fn read_all(job: &Job, stack: &Descriptor) -> Result<Vec<Self>> {
        let is_on = stack.flag("enab") != Some(false);
        let read = |item| Self::read(job, item).map(|filter| Self { enabled: filter.enabled && is_on, ..filter });
        stack.objects("filterFXList").map(read).collect()
    }
}

/// A filter as a caller gives it.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FilterDraft {
    /// The place in the old stack of the filter that it was read from.
    from: Option<usize>,
    parameters: Option<Filter>,
    enabled: bool,
    blend_mode: BlendMode,
    opacity: f64,
}

impl FilterDraft {
    fn describe(&self, job: &Job, old: Option<&Descriptor>) -> Result<Value> {
        let blank = || -> Result<Descriptor> {
            Ok(Descriptor::new("filterFX")
                .with("Nm  ", Value::text(""))
                .with("blendOptions", Value::Object(Descriptor::new("blendOptions")))
                .with("enab", Value::Bool(true))
                .with("hasoptions", Value::Bool(true))
                .with("FrgC", Color::BLACK.to_value(None)?)
                .with("BckC", Color::WHITE.to_value(None)?))
        };
        let mut item = old.cloned().map_or_else(blank, Ok)?;
        let held = old.map(|old| SmartFilter::read(job, old)).transpose()?.and_then(|old| old.parameters);
        match &self.parameters {
            Some(new) if Some(new) != held.as_ref() => new.write(&mut item).map_err(|it| it.under("parameters"))?,
            None if old.is_none() => return Err(Error::wrong_type("Expected a new filter to have parameters")),
            _ => {}
        }
        if self.blend_mode == BlendMode::PassThrough {
            return Err(Error::out_of_range("Only a group can be pass-through").under("blendMode"));
        }
        let mut blending = item.object("blendOptions").cloned().unwrap_or_else(|| Descriptor::new("blendOptions"));
        write_field(&self.opacity, &mut blending, share("Opct"), "opacity")?;
        write_field(&self.blend_mode, &mut blending, At("Md  "), "blend_mode")?;
        Ok(Value::Object(item.with("blendOptions", Value::Object(blending)).with("enab", Value::Bool(self.enabled))))
    }

    /// Makes these the filters of a smart object's descriptor.
    pub fn store_all(job: &Job, drafts: &[Self], placed: &mut Descriptor) -> Result<()> {
        let switches = [
            ("enab", true),
            ("validAtPosition", true),
            ("filterMaskEnable", true),
            ("filterMaskLinked", false),
            ("filterMaskExtendWithWhite", true),
        ];
        let blank = || {
            switches.into_iter().fold(Descriptor::new("filterFXStyle"), |all, (key, on)| all.with(key, Value::Bool(on)))
        };
        let mut stack = placed.object("filterFX").cloned().unwrap_or_else(blank);
        let describe = |(index, draft): (usize, &Self)| {
            let old = draft.from.and_then(|from| stack.objects("filterFXList").nth(from));
            draft.describe(job, old).map_err(|error| error.at_index(index).under("filters"))
        };
        stack.set("filterFXList", Value::List(drafts.iter().enumerate().map(describe).collect::<Result<_>>()?));
        stack.set("enab", Value::Bool(true));
        placed.remove("filterFX");
        if !drafts.is_empty() {
            let place = placed.items.iter().position(|(key, _)| key == "comp").unwrap_or(placed.items.len());
            placed.items.insert(place, ("filterFX".into(), Value::Object(stack)));
        }
        Ok(())
    }
}

/// Multiplies the lengths in the filters of a smart object's descriptor, as far as each can go.
pub fn scale_stack(job: &Job, placed: &mut Descriptor, factor: f64) -> Result<()> {
    let items = placed.object_mut("filterFX").into_iter().flat_map(|stack| stack.list_mut("filterFXList"));
    for item in items.filter_map(Value::object_mut) {
        let mut scaled = item.clone();
        let Some(settings) = scaled.object_mut("Fltr") else { continue };
        ["Rds ", "Dstn", "ClSz", "Hght", "HrzS", "VrtS"]
            .into_iter()
            .for_each(|key| settings.map(key, |length| length * factor));
        // Reading brings each back into its range.
        let [old, new] = [&*item, &scaled].map(|item| SmartFilter::read(job, item).map(|filter| filter.parameters));
        if let Some(new) = new?.filter(|new| old.is_ok_and(|old| old.as_ref() != Some(new))) {
            new.write(item)?;
        }
    }
    Ok(())
}
