//! Solid colours, gradients and patterns, as fill layers, shapes and effects all use them.

use super::noise::NoiseSlot;
use super::slot::prelude::*;
use super::{Color, Point, RampNoise};

/// What an area is painted with.
#[apply(crate::base::kinds)]
pub enum Fill {
    Solid(Solid),
    Gradient(Gradient),
    Pattern(PatternFill),
}

described! {
    /// One colour.
    pub struct Solid("solidColorLayer") {
        /// The colour.
        color: Color = Color::BLACK => At("Clr ");
    }
}

keyed! {
    /// The shape of a gradient. Only a stroke effect can have `'shape-burst'`.
    pub enum GradientStyle("GrdT") {
        Linear = "Lnr " | "linear",
        Radial = "Rdl " | "radial",
        Angle = "Angl" | "angle",
        Reflected = "Rflc" | "reflected",
        Diamond = "Dmnd" | "diamond",
        ShapeBurst = "shapeburst",
    }
}

keyed! {
    /// How colours are mixed between a gradient's stops.
    pub enum Interpolation("gradientInterpolationMethodType") {
        Classic = "Gcls" | "classic",
        Linear = "Lnr " | "linear",
        Perceptual = "Perc" | "perceptual",
        Smooth = "Smoo" | "smooth",
        Stripes = "GIMs" | "stripes",
    }
}

keyed! {
    /// A `'noise'` ramp has no stops: Photoshop makes it from the ramp's `noise`.
    pub enum RampKind("GrdF") { Stops = "CstS" | "customStops", Noise = "ClNs" | "colorNoise", }
}

keyed! {
    /// Where a stop's colour was taken from.
    pub enum StopSource("Clry") {
        User = "UsrS" | "userStop",
        Foreground = "FrgC" | "foregroundColor",
        Background = "BckC" | "backgroundColor",
    }
}

fn location() -> Number {
    number("Lctn", Form::Integer, 4096.0, 0.0..=1.0)
}

fn midpoint() -> Number {
    number("Mdpn", Form::Integer, 100.0, 0.0..=1.0)
}

described! {
    /// A colour at a place along a ramp.
    pub struct ColorStop("Clrt") {
        /// The colour.
        color: Color = Color::BLACK => At("Clr ");
        /// Where the colour was taken from.
        source: StopSource = StopSource::User => At("Type");
        /// From 0 to 1.
        location: f64 = 0.0 => location();
        /// Where the mix is even between the stop before and this one, from 0 to 1.
        midpoint: f64 = 0.5 => midpoint();
    }
}

described! {
    /// An opacity at a place along a ramp.
    pub struct OpacityStop("TrnS") {
        /// From 0 to 1.
        opacity: f64 = 1.0 => share("Opct");
        /// From 0 to 1.
        location: f64 = 0.0 => location();
        /// Where the mix is even between the stop before and this one, from 0 to 1.
        midpoint: f64 = 0.5 => midpoint();
    }
}

described! {
    /// The colours of a gradient, without its geometry.
    pub struct Ramp("Grdn") {
        /// The preset's name.
        name: String = "Custom".into() => At("Nm  ");
        /// Stops or noise.
        kind: RampKind = RampKind::Stops => At("GrdF");
        /// From 0 to 1.
        smoothness: f64 = 1.0 => number("Intr", Form::Double, 4096.0, 0.0..=1.0);
        /// The colours.
        color_stops: Vec<ColorStop> = Vec::new() => At("Clrs");
        /// The opacities. With none, the ramp is opaque.
        opacity_stops: Vec<OpacityStop> = Vec::new() => OpacityStops;
        /// What a ramp of kind `'noise'` is made from.
        noise: Option<Box<RampNoise>> = None => NoiseSlot;
    }
}

/// Photoshop needs opacity stops even where all is opaque.
struct OpacityStops;

impl Slot<Vec<OpacityStop>> for OpacityStops {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<Vec<OpacityStop>>> {
        At("Trns").get(job, descriptor)
    }

    fn put(&self, stops: &Vec<OpacityStop>, descriptor: &mut Descriptor) -> Result<()> {
        At("Trns").put(&OpacityStop::or_opaque(stops), descriptor)
    }
}

impl OpacityStop {
    pub fn or_opaque(stops: &[Self]) -> Vec<Self> {
        let opaque = [0.0, 1.0].map(|location| Self { location, ..Self::default() });
        if stops.is_empty() { opaque.to_vec() } else { stops.to_vec() }
    }
}

/// Overlays and glows keep the method under a key of their own.
pub struct InterpolationSlot;

impl InterpolationSlot {
    fn key(descriptor: &Descriptor) -> At {
        let is_short = descriptor.get("gs99").is_some() || descriptor.class == *"GrFl";
        At(if is_short && descriptor.get(Self::LONG).is_none() { "gs99" } else { Self::LONG })
    }

    const LONG: &str = "gradientsInterpolationMethod";
}

impl Slot<Interpolation> for InterpolationSlot {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<Interpolation>> {
        Ok(Some(Self::key(descriptor).get(job, descriptor)?.unwrap_or(Interpolation::Classic)))
    }

    fn put(&self, value: &Interpolation, descriptor: &mut Descriptor) -> Result<()> {
        Self::key(descriptor).put(value, descriptor)
    }
}

fn scale() -> Number {
    number("Scl ", PERCENT, 100.0, 0.01..=100.0)
}

described! {
    /// A ramp laid over an area.
    pub struct Gradient("gradientLayer") {
        /// The colours.
        ramp: Ramp = Ramp::default() => At("Grad");
        /// How they are mixed.
        interpolation: Interpolation = Interpolation::Classic => InterpolationSlot;
        /// The shape.
        style: GradientStyle = GradientStyle::Linear => At("Type");
        /// Degrees anticlockwise from the right.
        angle: f64 = 0.0 => degrees("Angl");
        /// 1 spans the area.
        scale: f64 = 1.0 => scale();
        /// The centre's shift, as a share of the area's size.
        offset: Point = Point::default() => Pair(number("Ofst", PERCENT, 100.0, -1000.0..=1000.0));
        /// Runs the ramp backwards.
        reverse: bool = false => At("Rvrs");
        /// Photoshop adds noise against banding. The renderer does not.
        dither: bool = false => At("Dthr");
        /// Whether the area is the layer, and not the canvas.
        aligned: bool = true => At("Algn");
    }
}

described! {
    /// Names one of `doc.patterns`.
    pub struct PatternReference("Ptrn") {
        /// The pattern's name.
        name: String = String::new() => At("Nm  ");
        /// The pattern's id.
        id: String = String::new() => At("Idnt");
    }
}

/// A stroke effect calls the same switch by another name.
struct PatternLink;

impl Slot<bool> for PatternLink {
    fn get(&self, _: &Job, descriptor: &Descriptor) -> Result<Option<bool>> {
        Ok(descriptor.flag("Lnkd").or(descriptor.flag("Algn")))
    }

    fn put(&self, value: &bool, descriptor: &mut Descriptor) -> Result<()> {
        At(if descriptor.class == *"FrFX" { "Lnkd" } else { "Algn" }).put(value, descriptor)
    }
}

described! {
    /// A pattern tiled over an area.
    pub struct PatternFill("patternLayer") {
        /// Which pattern.
        pattern: PatternReference = PatternReference::default() => At("Ptrn");
        /// 1 is the pattern's own size.
        scale: f64 = 1.0 => scale();
        /// Degrees anticlockwise.
        angle: f64 = 0.0 => degrees("Angl");
        /// The shift of the tiles, in pixels.
        phase: Point = Point::default() => Pair(number("phase", Form::Double, 1.0, -1e7..=1e7));
        /// Whether the tiles move with the layer.
        aligned: bool = true => PatternLink;
    }
}

impl Default for Fill {
    fn default() -> Self {
        Self::Solid(Solid::default())
    }
}

impl Described for Fill {
    fn read(job: &Job, descriptor: &Descriptor) -> Result<Self> {
        let has = |key| descriptor.get(key).is_some();
        match descriptor.choice("PntT") {
            Some(b"GrFl" | b"gradientFill") => Gradient::read(job, descriptor).map(Self::Gradient),
            Some(b"Ptrn" | b"pattern") => PatternFill::read(job, descriptor).map(Self::Pattern),
            None if has("Grad") => Gradient::read(job, descriptor).map(Self::Gradient),
            None if has("Ptrn") => PatternFill::read(job, descriptor).map(Self::Pattern),
            _ => Solid::read(job, descriptor).map(Self::Solid),
        }
    }

    fn write(&self, descriptor: &mut Descriptor) -> Result<()> {
        let (paint, others) = match self {
            Self::Solid(solid) => solid.write(descriptor).map(|()| ("SClr", ["Grad", "Ptrn"]))?,
            Self::Gradient(gradient) => gradient.write(descriptor).map(|()| ("GrFl", ["Clr ", "Ptrn"]))?,
            Self::Pattern(pattern) => pattern.write(descriptor).map(|()| ("Ptrn", ["Clr ", "Grad"]))?,
        };
        if descriptor.class == *"FrFX" {
            descriptor.set("PntT", Value::choice("FrFl", paint));
        } else {
            others.into_iter().for_each(|key| descriptor.remove(key));
        }
        Ok(())
    }
}

impl Field for Fill {
    fn from_value(job: &Job, value: &Value) -> Result<Self> {
        Self::read(job, value.object().ok_or_else(wrong_kind)?)
    }

    fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        match self {
            Self::Solid(solid) => solid.to_value(None),
            Self::Gradient(gradient) => gradient.to_value(None),
            Self::Pattern(pattern) => pattern.to_value(None),
        }
    }
}

impl Fill {
    /// Whether it is a gradient that is see-through somewhere.
    pub fn fades_out(&self) -> bool {
        let Self::Gradient(Gradient { ramp, .. }) = self else { return false };
        ramp.opacity_stops.iter().any(|stop| stop.opacity < 1.0)
            || ramp.noise.as_ref().is_some_and(|noise| noise.add_transparency)
    }
}
