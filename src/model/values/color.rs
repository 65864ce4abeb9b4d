//! Colours, in descriptors and in the ten-byte "Color structure".

use super::slot::prelude::*;
use crate::color::{Profile, Space, cmyk, hsb_to_rgb, lab};
use crate::format::{Cursor, Put};

/// A colour. One that was picked in another model keeps those numbers too, and they are what is written for as long
/// as `r`, `g` and `b` still agree with them.
#[apply(value)]
#[derive(Copy)]
#[serde(default)]
pub struct Color {
    /// Red, from 0 to 255.
    pub r: f64,
    /// Green, from 0 to 255.
    pub g: f64,
    /// Blue, from 0 to 255.
    pub b: f64,
    /// From 0 to 1. Only text has colours with an alpha below 1.
    pub alpha: f64,
    /// The amount of each ink, from 0 to 1.
    pub cmyk: Option<[f64; 4]>,
    /// L from 0 to 100, then a and b.
    pub lab: Option<[f64; 3]>,
    /// From 0 for black to 1 for white.
    pub gray: Option<f64>,
}

impl Default for Color {
    fn default() -> Self {
        Self::BLACK
    }
}

impl Color {
    pub const BLACK: Self = Self::rgb(0.0, 0.0, 0.0);
    pub const WHITE: Self = Self::rgb(255.0, 255.0, 255.0);

    pub const fn rgb(r: f64, g: f64, b: f64) -> Self {
        Self { r, g, b, alpha: 1.0, cmyk: None, lab: None, gray: None }
    }

    pub fn from_unit(rgb: [f64; 3]) -> Self {
        Self::rgb(rgb[0] * 255.0, rgb[1] * 255.0, rgb[2] * 255.0)
    }

    pub fn from_cmyk(inks: [f64; 4]) -> Self {
        let inks = inks.map(|ink| ink.clamp(0.0, 1.0));
        Self { cmyk: Some(inks), ..Self::from_unit(cmyk::to_srgb(inks.map(|ink| ink as f32)).map(f64::from)) }
    }

    pub fn from_lab(lab: [f64; 3]) -> Self {
        Self { lab: Some(lab), ..Self::from_unit(lab::to_srgb(lab.map(|value| value as f32)).map(f64::from)) }
    }

    pub fn from_gray(gray: f64) -> Self {
        Self { gray: Some(gray), ..Self::from_unit([gray; 3]) }
    }

    pub fn from_hsb(hsb: [f64; 3]) -> Self {
        Self::from_unit(hsb_to_rgb(hsb.map(|value| value as f32)).map(f64::from))
    }

    pub fn unit(&self) -> [f32; 3] {
        [self.r, self.g, self.b].map(|level| (level / 255.0) as f32)
    }

    /// In a document's own samples. The numbers count as they stand in a document of their own model, even at 32 bits,
    /// and are converted into any other.
    pub fn samples(&self, profile: &Profile) -> [f32; 4] {
        let three = |[x, y, z]: [f32; 3]| [x, y, z, 1.0];
        match (profile.space, self.cmyk, self.lab, self.gray) {
            (Space::Cmyk, Some(inks), ..) => inks.map(|ink| 1.0 - ink as f32),
            (Space::Cmyk, .., Some(gray)) => [1.0, 1.0, 1.0, gray as f32],
            (Space::Lab, _, Some(lab), _) => three(lab::to_samples(lab.map(|axis| axis as f32), profile.lab_neutral())),
            (Space::Rgb, None, None, _) | (Space::Gray, .., Some(_)) => three(self.unit()),
            _ => profile.color_from_srgb(self.unit()),
        }
    }

    /// A CSS colour as sRGB and alpha, from 0 to 1.
    pub fn parse_css(text: &str) -> Result<[f32; 4]> {
        let color = Some(text).filter(|text| text.len() < 256).and_then(|text| csscolorparser::parse(text).ok());
        let wrong = || Error::out_of_range(format!("Expected a CSS colour, but got {}", crate::base::quoted(text)));
        Ok(color.ok_or_else(wrong)?.to_array().map(crate::color::unit))
    }

    /// The colour that a document draws as this sRGB.
    pub fn from_srgb([r, g, b, alpha]: [f32; 4], profile: &Profile) -> Self {
        let [r, g, b, _] =
            if profile.space == Space::Rgb { profile.color_from_srgb([r, g, b]) } else { [r, g, b, 1.0] };
        let rounded = |value: f32, scale: f64| (f64::from(crate::color::unit(value)) * scale * 1000.0).round() / 1000.0;
        Self { alpha: rounded(alpha, 1.0), ..Self::rgb(rounded(r, 255.0), rounded(g, 255.0), rounded(b, 255.0)) }
    }

    /// The colour as it will be written: checked, and in its other model only if that is all it has or still holds.
    pub fn settled(&self) -> Result<Self> {
        let rgb = [self.r, self.g, self.b];
        for (name, level) in ["r", "g", "b"].into_iter().zip(rgb) {
            // Photoshop's own white can lie a hair above 255.
            check("a level", if (255.0..255.001).contains(&level) { 255.0 } else { level }, 0.0..=255.0)
                .map_err(|error| error.under(name))?;
        }
        let shares = self.cmyk.into_iter().flatten().chain(self.gray).chain([self.alpha]);
        shares.into_iter().try_for_each(|share| check("a share of a colour", share, 0.0..=1.0).map(drop))?;
        let other = self.cmyk.map(Self::from_cmyk).or(self.lab.map(Self::from_lab)).or(self.gray.map(Self::from_gray));
        let agrees = |other: &Self| [other.r, other.g, other.b].iter().zip(rgb).all(|(a, b)| (a - b).abs() < 0.5);
        let color = other.filter(|other| rgb == [0.0; 3] || agrees(other)).unwrap_or(Self::rgb(self.r, self.g, self.b));
        Ok(Self { alpha: self.alpha, ..color })
    }

    /// `None` for a colour from a swatch book, whose numbers only Photoshop can look up.
    pub fn read(cursor: &mut Cursor) -> Result<Option<Self>> {
        let (space, words) = (cursor.u16()?, cursor.several::<u16, 4>(Cursor::u16)?);
        let [a, b, c, d] = words.map(|word| f64::from(word) / 65535.0);
        let hundredths = |index: usize| f64::from(words[index] as i16) / 100.0;
        Ok(match space {
            0 => Some(Self::from_unit([a, b, c])),
            1 => Some(Self::from_hsb([a, b, c])),
            2 => Some(Self::from_cmyk([a, b, c, d].map(|stored| 1.0 - stored))),
            7 => Some(Self::from_lab([0, 1, 2].map(hundredths))),
            8 => Some(Self::from_gray((1.0 - hundredths(0) / 100.0).clamp(0.0, 1.0))),
            _ => None,
        })
    }

    pub fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        let color = self.settled()?;
        let (space, numbers) = match (color.cmyk, color.lab, color.gray) {
            (Some(inks), ..) => (2, inks.map(|ink| (1.0 - ink) * 65535.0)),
            (_, Some([l, a, b]), _) => (7, [l, a, b, 0.0].map(|axis| (axis * 100.0).clamp(-32768.0, 32767.0))),
            (.., Some(gray)) => (8, [(1.0 - gray) * 10000.0, 0.0, 0.0, 0.0]),
            _ => (0, [color.r * 257.0, color.g * 257.0, color.b * 257.0, 0.0]),
        };
        numbers.into_iter().fold(out.u16(space), |out, number| out.u16(number.round() as i32 as u16));
        Ok(())
    }
}

const RGB: [&str; 3] = ["Rd  ", "Grn ", "Bl  "];
const CMYK: [&str; 4] = ["Cyn ", "Mgnt", "Ylw ", "Blck"];
const LAB: [&str; 3] = ["Lmnc", "A   ", "B   "];

impl Field for Color {
    fn from_value(_: &Job, value: &Value) -> Result<Self> {
        let color = value.object().ok_or_else(wrong_kind)?;
        let has = |key| color.get(key).is_some();
        let get = |key| color.number(key).unwrap_or(0.0).clamp(-1e6, 1e6);
        if has(RGB[0]) {
            Ok(Self::rgb(get(RGB[0]), get(RGB[1]), get(RGB[2])))
        } else if has("redFloat") {
            Ok(Self::from_unit(["redFloat", "greenFloat", "blueFloat"].map(get)))
        } else if has(CMYK[0]) {
            Ok(Self::from_cmyk(CMYK.map(|key| get(key) / 100.0)))
        } else if has(LAB[0]) {
            Ok(Self::from_lab(LAB.map(get)))
        } else if has("Gry ") {
            Ok(Self::from_gray(1.0 - get("Gry ") / 100.0))
        } else if has("H   ") {
            Ok(Self::from_hsb([get("H   ") / 360.0, get("Strt") / 100.0, get("Brgh") / 100.0]))
        } else {
            Err(Error::unsupported("The colour model is not known"))
        }
    }

    fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        let object = |class, keys: &[&'static str], numbers: &[f64]| {
            let add =
                |object: Descriptor, (key, number): (&&'static str, &f64)| object.with(key, Value::Double(*number));
            Value::Object(keys.iter().zip(numbers).fold(Descriptor::new(class), add))
        };
        let color = self.settled()?;
        Ok(match (color.cmyk, color.lab, color.gray) {
            (Some(inks), ..) => object("CMYC", &CMYK, &inks.map(|ink| ink * 100.0)),
            (_, Some(lab), _) => object("LbCl", &LAB, &lab),
            (.., Some(gray)) => object("Grsc", &["Gry "], &[(1.0 - gray) * 100.0]),
            _ => object("RGBC", &RGB, &[color.r, color.g, color.b]),
        })
    }
}
