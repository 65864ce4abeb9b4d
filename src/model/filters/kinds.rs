//! The filters that go by a few numbers, in the units and the ranges of Photoshop's dialogs.

use crate::model::values::slot::prelude::*;

fn length(key: &'static str, least: f64, most: f64) -> Number {
    number(key, PIXELS, 1.0, least..=most)
}

described! {
    /// Gaussian Blur.
    pub struct GaussianBlur("GsnB") {
        /// From 0.1 to 1,000.
        radius: f64 = 1.0 => length("Rds ", 0.1, 1000.0);
    }
}

described! {
    /// Box Blur.
    pub struct BoxBlur("boxblur") {
        /// From 1 to 2,000.
        radius: f64 = 1.0 => length("Rds ", 1.0, 2000.0);
    }
}

described! {
    /// Motion Blur.
    pub struct MotionBlur("MtnB") {
        /// Degrees anticlockwise from the right.
        angle: f64 = 0.0 => whole("Angl", -360.0, 360.0);
        /// From 1 to 2,000.
        distance: f64 = 10.0 => length("Dstn", 1.0, 2000.0);
    }
}

keyed! {
    /// Whether a radial blur goes round its centre or through it.
    pub enum RadialMethod("BlrM") { Spin = "Spn " | "spin", Zoom = "Zm  " | "zoom", }
}

keyed! {
    /// How many samples a radial blur takes.
    pub enum RadialQuality("BlrQ") { Draft = "Drft" | "draft", Good = "Gd  " | "good", Best = "Bst " | "best", }
}

described! {
    /// Radial Blur, about the middle of the canvas.
    pub struct RadialBlur("RdlB") {
        /// From 1 to 100.
        amount: f64 = 10.0 => whole("Amnt", 1.0, 100.0);
        /// Spin or zoom.
        method: RadialMethod = RadialMethod::Spin => At("BlrM");
        /// Draft, good or best.
        quality: RadialQuality = RadialQuality::Good => At("BlrQ");
    }
}

described! {
    /// Surface Blur.
    pub struct SurfaceBlur("surfaceBlur") {
        /// From 1 to 100.
        radius: f64 = 5.0 => length("Rds ", 1.0, 100.0);
        /// In levels, from 2 to 255.
        threshold: f64 = 15.0 => whole("Thsh", 2.0, 255.0);
    }
}

/// Average, which has no settings.
#[apply(value)]
pub struct Average {}

impl Described for Average {
    fn read(_: &Job, _: &Descriptor) -> Result<Self> {
        Ok(Self {})
    }

    fn write(&self, _: &mut Descriptor) -> Result<()> {
        Ok(())
    }
}

impl Average {
    pub(super) fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        Ok(Value::Object(Descriptor::new("Avrg")))
    }
}

described! {
    /// Unsharp Mask.
    pub struct UnsharpMask("UnsM") {
        /// A percentage, from 1 to 500.
        amount: f64 = 50.0 => number("Amnt", PERCENT, 1.0, 1.0..=500.0);
        /// From 0.1 to 1,000.
        radius: f64 = 1.0 => length("Rds ", 0.1, 1000.0);
        /// In levels, from 0 to 255.
        threshold: f64 = 0.0 => whole("Thsh", 0.0, 255.0);
    }
}

described! {
    /// High Pass.
    pub struct HighPass("HghP") {
        /// From 0.1 to 1,000.
        radius: f64 = 10.0 => length("Rds ", 0.1, 1000.0);
    }
}

described! {
    /// Median.
    pub struct Median("Mdn ") {
        /// From 1 to 500.
        radius: f64 = 1.0 => length("Rds ", 1.0, 500.0);
    }
}

described! {
    /// Dust & Scratches.
    pub struct DustAndScratches("DstS") {
        /// From 1 to 500.
        radius: f64 = 1.0 => whole("Rds ", 1.0, 500.0);
        /// In levels, from 0 to 255.
        threshold: f64 = 0.0 => whole("Thsh", 0.0, 255.0);
    }
}

described! {
    /// Emboss.
    pub struct Emboss("Embs") {
        /// Degrees anticlockwise from the right.
        angle: f64 = 135.0 => whole("Angl", -360.0, 360.0);
        /// From 1 to 100.
        height: f64 = 3.0 => whole("Hght", 1.0, 100.0);
        /// A percentage, from 1 to 500.
        amount: f64 = 100.0 => whole("Amnt", 1.0, 500.0);
    }
}

described! {
    /// Mosaic.
    pub struct Mosaic("Msc ") {
        /// From 2 to 200.
        cell_size: f64 = 8.0 => length("ClSz", 2.0, 200.0);
    }
}

keyed! {
    /// How the levels of noise are spread.
    pub enum NoiseDistribution("Dstr") {
        Uniform = "Unfr" | "uniformDistribution",
        Gaussian = "Gsn " | "gaussianDistribution",
    }
}

described! {
    /// Add Noise.
    pub struct AddNoise("AdNs") {
        /// Uniform or Gaussian.
        distribution: NoiseDistribution = NoiseDistribution::Uniform => At("Dstr");
        /// A percentage, from 0.1 to 400.
        amount: f64 = 12.5 => number("Nose", PERCENT, 1.0, 0.1..=400.0);
        /// Whether all channels get the same.
        monochromatic: bool = false => At("Mnch");
        /// Picks the grain.
        seed: f64 = 0.0 => whole("FlRs", i32::MIN.into(), i32::MAX.into());
    }
}
