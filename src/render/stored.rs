//! Stored planes as a picture: the composite, a layer's pixels, a mask or a pattern.

use super::output::{Alpha, Emit, Layout, Picture};
use crate::base::{Buffer, Depth, Error, Job, Rect, Result, Sample, simd};
use crate::color::Space;
use crate::format::plane::{self, Plane};
use crate::format::{ColorMode, LayerRecord};
use crate::model::Document;
use crate::model::metadata::ChannelKind;
use crate::model::pattern::{Pattern, PatternPlanes};
use macro_rules_attribute::apply;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Stored<T> {
    /// The colours, and then any alpha.
    planes: Vec<Plane>,
    bounds: Rect,
    layout: Layout,
    lookup: Option<Lookup>,
    /// A colour has shown that it was not blended with white, and the reading has stopped.
    is_unmatted: AtomicBool,
    sample: PhantomData<T>,
}

/// Turns planes into colours. It comes before shrinking, since indexes cannot be averaged.
enum Lookup {
    Palette(Box<[[u8; 4]; 256]>),
    /// The colour of each plane's ink, printed on white.
    Inks(Vec<[f32; 3]>),
    /// A pattern's 16-bit samples are Photoshop's own, which run to 32,768.
    Doubled,
}

#[derive(Default)]
pub struct Scratch {
    planes: Vec<plane::Scratch>,
    looked_up: Buffer<u32>,
}

impl<T: Sample> Stored<T> {
    fn new(planes: Vec<Plane>, bounds: Rect, space: Space, alpha: Alpha, lookup: Option<Lookup>) -> Self {
        let layout = match lookup {
            None | Some(Lookup::Doubled) => Layout { space, alpha },
            Some(Lookup::Palette(_)) => Layout { space: Space::Rgb, alpha: Alpha::Straight },
            Some(Lookup::Inks(_)) => Layout { space: Space::Rgb, alpha: Alpha::Opaque },
        };
        Self { planes, bounds, layout, lookup, is_unmatted: AtomicBool::new(false), sample: PhantomData }
    }

    /// `soft` is how the colour of soft edges is taken to be stored.
    pub fn composite(job: &Job, document: &Document, soft: Alpha) -> Result<Self> {
        let (header, transparency) = (document.header(), document.transparency_channel(job)?);
        if header.channels < document.color_channels() {
            job.warn(Error::unsupported("The composite lacks colour channels, so its last one stands in").at(12))?;
        }
        let colors = (0..document.color_channels()).map(|index| index.min(header.channels - 1));
        let indexes = colors.chain(transparency);
        let planes = indexes.map(|index| document.composite_plane(job, index)).collect::<Result<_>>()?;
        let alpha = transparency.map_or(Alpha::Opaque, |_| soft);
        let lookup = match header.color_mode {
            ColorMode::Indexed => Some(Lookup::Palette(Box::new(document.palette(job)?))),
            ColorMode::Multichannel => Some(Lookup::Inks(inks(job, document)?)),
            _ => None,
        };
        Ok(Self::new(planes, document.canvas(), header.color_mode.space(), alpha, lookup))
    }

    pub fn layer(job: &Job, document: &Document, record: &LayerRecord) -> Result<Self> {
        let mode = document.header().color_mode;
        let (colors, alpha) = document.layer_planes(job, record)?;
        let kind = if alpha.is_some() { Alpha::Straight } else { Alpha::Opaque };
        let palette = (mode == ColorMode::Indexed).then(|| document.palette(job)).transpose()?;
        let lookup = palette.map(|palette| Lookup::Palette(Box::new(palette)));
        Ok(Self::new(colors.into_iter().chain(alpha).collect(), record.bounds, mode.space(), kind, lookup))
    }

    pub fn gray(plane: Plane, bounds: Rect) -> Self {
        Self::new(vec![plane], bounds, Space::Gray, Alpha::Opaque, None)
    }

    pub fn pattern(pattern: &Pattern, planes: PatternPlanes) -> Self {
        let alpha = if planes.alpha.is_some() { Alpha::Straight } else { Alpha::Opaque };
        let lookup = pattern.palette.as_ref().map(|colors| {
            Lookup::Palette(Box::new(std::array::from_fn(|index| {
                [0, 1, 2, 3].map(|c| if c < 3 { colors[3 * index + c] } else { 255 })
            })))
        });
        let lookup = lookup.or((T::DEPTH == Depth::Sixteen).then_some(Lookup::Doubled));
        let bounds = Rect::sized(pattern.info.width, pattern.info.height);
        Self::new(planes.colors.into_iter().chain(planes.alpha).collect(), bounds, pattern.space, alpha, lookup)
    }

    pub fn is_unmatted(&self) -> bool {
        self.is_unmatted.load(Relaxed)
    }

    fn own_rows(&self, area: Rect) -> std::ops::Range<usize> {
        (area.top - self.bounds.top) as usize..(area.bottom - self.bounds.top) as usize
    }
}

/// Spot channels have their own colours. Others are taken as cyan, magenta, yellow and black, or as black if alone.
fn inks(job: &Job, document: &Document) -> Result<Vec<[f32; 3]>> {
    const PROCESS: [[f32; 3]; 4] = [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0], [0.0; 3]];
    let channels = document.extra_channels(job)?;
    let process = |index: u16| PROCESS[if channels.len() == 1 { 3 } else { index.min(3).into() }];
    let spots =
        channels.iter().map(|channel| (channel.index, channel.color.filter(|_| channel.kind == ChannelKind::Spot)));
    Ok(spots.map(|(index, color)| color.map_or(process(index), |color| color.unit())).collect())
}

impl Lookup {
    /// `out` is eight planes in a row.
    fn apply<T: Sample>(&self, planes: &[&[T]], out: &mut [T]) {
        for (channel, out) in out.chunks_mut(planes[0].len()).enumerate().take(planes.len().clamp(4, 5)) {
            match self {
                Self::Palette(_) if channel == 3 && planes.len() > 1 => out.copy_from_slice(planes[1]),
                Self::Palette(colors) => {
                    out.iter_mut()
                        .zip(planes[0])
                        .for_each(|(out, index)| *out = colors[usize::from(index.to::<u8>())][channel].to());
                }
                Self::Inks(inks) if channel < 3 => {
                    for (x, out) in out.iter_mut().enumerate() {
                        let passed =
                            |(plane, ink): (&&[T], &[f32; 3])| ink[channel] + (1.0 - ink[channel]) * plane[x].unit();
                        *out = T::from_unit(planes.iter().zip(inks).map(passed).product());
                    }
                }
                Self::Inks(_) => {}
                Self::Doubled => {
                    let plane = planes.get(channel).copied().unwrap_or_default();
                    out.iter_mut()
                        .zip(plane)
                        .for_each(|(out, level)| *out = T::from_unit(level.unit() * (65535.0 / 32768.0)));
                }
            }
        }
    }
}

impl<T: Sample> Picture for Stored<T> {
    type Sample = T;
    type Scratch = Scratch;

    fn layout(&self) -> Layout {
        self.layout
    }

    fn wave_rows(&self) -> usize {
        self.planes.first().map_or(1, |plane| plane.wave_rows(self.planes.len()))
    }

    fn band_rows(&self, _: usize) -> usize {
        // This much stays in the second cache between being read and being unpacked.
        const BAND_BYTES: usize = 384 << 10;
        (BAND_BYTES / (self.bounds.width() * size_of::<T>() * self.planes.len()).max(1)).max(1)
    }

    fn prepare(&mut self, job: &Job, wave: Rect) -> Result<()> {
        let rows = self.own_rows(wave);
        plane::prepare(job, self.planes.iter_mut().map(|plane| (plane, rows.clone())).collect())
    }

    fn rows(&self, job: &Job, band: Rect, scratch: &mut Scratch, emit: &mut Emit<T>) -> Result<()> {
        // Only a multichannel document has more than five, and the list is made anew for every row.
        if self.planes.len() <= 5 {
            self.read::<5>(job, band, scratch, emit)
        } else {
            self.read::<64>(job, band, scratch, emit)
        }
    }
}

impl<T: Sample> Stored<T> {
    fn read<const MOST_PLANES: usize>(
        &self,
        job: &Job,
        band: Rect,
        scratch: &mut Scratch,
        emit: &mut Emit<T>,
    ) -> Result<()> {
        scratch.planes.resize_with(self.planes.len(), Default::default);
        let open = self
            .planes
            .iter()
            .zip(&mut scratch.planes)
            .map(|(plane, scratch)| plane.rows(job, self.own_rows(band), scratch));
        let mut readers = open.collect::<Result<Vec<_>>>()?;
        let (columns, width) = (self.bounds.span_of(band, self.bounds.top), band.width());
        let words =
            scratch.looked_up.fit(job, if self.lookup.is_some() { 2 * width * size_of::<T>() } else { 0 }, "A row")?;
        let looked_up: &mut [T] = bytemuck::cast_slice_mut(words);
        for _ in band.rows() {
            let mut planes: [&[T]; MOST_PLANES] = [&[]; MOST_PLANES];
            for (plane, reader) in planes.iter_mut().zip(&mut readers) {
                *plane = &reader.next()?[columns.clone()];
            }
            if let Some(lookup) = &self.lookup {
                lookup.apply(&planes[..self.planes.len()], looked_up);
                planes.iter_mut().zip(looked_up.chunks(width)).for_each(|(plane, row)| *plane = row);
            }
            if self.layout.alpha == Alpha::Matted {
                // Lab's white is full only in its lightness.
                let colors = if self.layout.space == Space::Lab { 1 } else { self.layout.space.channels() };
                if is_too_dark_for_a_matte(&planes[..colors], planes[self.layout.space.channels()]) {
                    self.is_unmatted.store(true, Relaxed);
                    return Err(Error::internal("The composite is not blended with white"));
                }
            }
            emit(&planes[..self.layout.planes()])?;
        }
        Ok(())
    }
}

/// Blended with white, no colour can be darker than one minus its alpha. Clear pixels may hold anything.
#[apply(simd)]
fn is_too_dark_for_a_matte<T: Sample>(colors: &[&[T]], alpha: &[T]) -> bool {
    const ROUNDING: f32 = 4.5 / 255.0;
    let is_soft = |alpha: &T| (*alpha != T::FULL) & (*alpha != T::zeroed());
    if !alpha.iter().fold(false, |found, alpha| found | is_soft(alpha)) {
        return false;
    }
    let mut found = false;
    for plane in colors {
        for (level, alpha) in plane.iter().zip(alpha) {
            found |= is_soft(alpha) & (level.unit() + alpha.unit() + ROUNDING < 1.0);
        }
    }
    found
}
