//! A document's colours as a whole: its space, its profile if that is usable, and a fallback if not.

use super::icc::{self, Curves, Reading, Table};
use super::{CHUNK, Chunk, IDENTITY, Space, cmyk, each, gamma, invert, lab, luma, multiply};
use crate::base::{Depth, Sample, simd};
use macro_rules_attribute::apply;
use parking_lot::Mutex;
use std::sync::{Arc, OnceLock};

pub struct Profile {
    pub space: Space,
    /// The embedded profile could not be used.
    pub is_broken: bool,
    depth: Depth,
    icc: Vec<u8>,
    method: Method,
    reverse: OnceLock<Option<Table>>,
}

enum Method {
    Same,
    Curves(Curves),
    Table(Table),
    /// 32-bit samples are linear light, so only the profile's primaries apply.
    Linear([[f32; 3]; 3]),
    Lab,
    Press,
    InkTimesBlack,
}

const MOST_CACHED: usize = 12;
const LARGEST_CACHED: usize = 4 << 20;

/// Building a CMYK transform takes longer than a whole thumbnail, and uploads share a handful of profiles.
static CACHE: Mutex<Vec<Arc<Profile>>> = Mutex::new(Vec::new());

impl Profile {
    /// `icc` is empty for a document without a profile.
    pub fn get(space: Space, depth: Depth, icc: &[u8]) -> Arc<Self> {
        let mut cache = CACHE.lock();
        let known = cache.iter().position(|known| known.space == space && known.depth == depth && known.icc == icc);
        if let Some(index) = known {
            cache[..=index].rotate_right(1);
            return cache[0].clone();
        }
        drop(cache);
        let profile = Arc::new(Self::build(space, depth, icc));
        if icc.len() <= LARGEST_CACHED {
            let mut cache = CACHE.lock();
            cache.insert(0, profile.clone());
            cache.truncate(MOST_CACHED);
        }
        profile
    }

    /// For `icc: 'ignore'`.
    pub fn as_stored(space: Space, depth: Depth) -> Arc<Self> {
        let method = match space {
            Space::Gray | Space::Rgb => Method::Same,
            Space::Cmyk => Method::InkTimesBlack,
            Space::Lab => Method::Lab,
        };
        Arc::new(Self::with(space, depth, method))
    }

    /// A grey plane shown through the Lab colours of a duotone's 256 levels.
    pub fn duotone(depth: Depth, colors: &[[f32; 3]; 256]) -> Arc<Self> {
        let curves = Curves::ramp(colors.iter().copied().map(lab::to_linear_rgb));
        Arc::new(Self::with(Space::Gray, depth, Method::Curves(curves)))
    }

    fn with(space: Space, depth: Depth, method: Method) -> Self {
        Self { space, depth, method, is_broken: false, icc: Vec::new(), reverse: OnceLock::new() }
    }

    fn build(space: Space, depth: Depth, icc: &[u8]) -> Self {
        let applies = !icc.is_empty() && space != Space::Lab;
        let reading = applies.then(|| icc::read(icc, space)).flatten();
        let is_broken = applies && reading.is_none();
        let linear = depth == Depth::ThirtyTwo;
        let method = match (reading, space) {
            (Some(Reading::Curves(curves)), Space::Rgb) if linear => {
                let primaries = IDENTITY.map(|primary| curves.light(primary));
                Method::Linear([0, 1, 2].map(|row| primaries.map(|primary| primary[row])))
            }
            (_, Space::Rgb | Space::Gray) if linear => Method::Linear(IDENTITY),
            (Some(Reading::Curves(curves)), _) => Method::Curves(curves),
            (Some(Reading::Table(table)), _) => Method::Table(table),
            (_, Space::Lab) => Method::Lab,
            (_, Space::Cmyk) => Method::Press,
            (_, Space::Rgb | Space::Gray) => Method::Same,
        };
        Self { is_broken, icc: icc.to_vec(), ..Self::with(space, depth, method) }
    }

    /// Whether the samples are sRGB, or its greys, as they stand.
    pub fn is_srgb(&self) -> bool {
        matches!(self.method, Method::Same)
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.method, Method::Linear(_))
    }

    pub fn lab_neutral(&self) -> f32 {
        lab::neutral(self.depth)
    }

    /// Leaves sRGB in the first three channels.
    pub fn convert_to_srgb(&self, chunk: &mut Chunk, count: usize) {
        if self.space == Space::Gray {
            (chunk[1], chunk[2]) = (chunk[0], chunk[0]);
        }
        let neutral = self.lab_neutral();
        match &self.method {
            Method::Same => return,
            Method::Table(table) => return table.apply(chunk, count),
            Method::Press => return press(chunk, count),
            Method::InkTimesBlack => return each(chunk, count, |[c, m, y, k]| [c * k, m * k, y * k]),
            Method::Curves(curves) => curves.apply(chunk, count),
            Method::Linear(matrix) => each(chunk, count, |[r, g, b, _]| multiply(matrix, [r, g, b])),
            Method::Lab => each(chunk, count, |[l, a, b, _]| {
                lab::to_linear_rgb(lab::from_samples([l, a, b], neutral)).map(super::unit)
            }),
        }
        chunk[..3].iter_mut().for_each(|plane| gamma::encode(&mut plane[..count]));
    }

    /// Takes sRGB from the first three channels.
    pub fn convert_from_srgb(&self, chunk: &mut Chunk, count: usize) {
        if matches!(self.method, Method::Curves(_) | Method::Table(_))
            && let Some(table) = self.reverse.get_or_init(|| icc::reverse(&self.icc, self.space))
        {
            return table.apply(chunk, count);
        }
        let inverse = if let Method::Linear(matrix) = &self.method { Some(invert(matrix)) } else { None };
        each(chunk, count, |[r, g, b, _]| {
            let rgb = inverse.map_or([r, g, b], |inverse| multiply(&inverse, [r, g, b].map(gamma::to_linear)));
            let [x, y, z] = match self.space {
                Space::Cmyk => return cmyk::from_srgb(rgb).map(|ink| 1.0 - ink),
                Space::Gray => [luma(rgb); 3],
                Space::Lab => lab::to_samples(lab::from_srgb(rgb), self.lab_neutral()),
                Space::Rgb => rgb,
            };
            [x, y, z, 1.0]
        });
    }

    /// Converts interleaved RGB in place, and leaves its alpha.
    pub fn pixels_to_srgb(&self, pixels: &mut [[u16; 4]]) {
        let mut chunk = [[0.0; CHUNK]; 4];
        for pixels in pixels.chunks_mut(CHUNK) {
            for (index, pixel) in pixels.iter().enumerate() {
                (0..3).for_each(|channel| chunk[channel][index] = pixel[channel].unit());
            }
            self.convert_to_srgb(&mut chunk, pixels.len());
            for (index, pixel) in pixels.iter_mut().enumerate() {
                (0..3).for_each(|channel| pixel[channel] = chunk[channel][index].to());
            }
        }
    }

    pub fn color_from_srgb(&self, rgb: [f32; 3]) -> [f32; 4] {
        let mut chunk = [rgb[0], rgb[1], rgb[2], 0.0].map(|value| [value; CHUNK]);
        self.convert_from_srgb(&mut chunk, 1);
        chunk.map(|plane| plane[0])
    }

    pub fn color_to_srgb(&self, color: [f32; 4]) -> [f32; 3] {
        let mut chunk = color.map(|value| [value; CHUNK]);
        self.convert_to_srgb(&mut chunk, 1);
        [chunk[0][0], chunk[1][0], chunk[2][0]]
    }
}

#[apply(simd)]
fn press(chunk: &mut Chunk, count: usize) {
    each(chunk, count, |[c, m, y, k]| cmyk::to_srgb([1.0 - c, 1.0 - m, 1.0 - y, 1.0 - k]));
}
