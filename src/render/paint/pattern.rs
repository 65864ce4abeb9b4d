//! Patterns, tiled from the layer's reference point. A scaled one is sampled bilinearly at each pixel's corner, from a
//! copy that is halved until it is about as coarse as the canvas.

use super::{Texel, each_pixel};
use crate::base::{Buffer, Job, Rect, Result, Sample, with_sample};
use crate::color::{CHUNK, Chunk, Profile, Space, unit};
use crate::model::pattern::Pattern;
use crate::model::values::PatternFill;
use crate::raster::resample::{PLAIN, cubic};
use crate::render::output::{Alpha, Picture};
use crate::render::scene::Builder;
use crate::render::stored::Stored;
use crate::render::surface::{Surface, straight};
use kurbo::{Affine, Point};
use std::sync::Arc;

/// One repeat of a pattern, in the document's colour.
pub struct Tile {
    width: i64,
    height: i64,
    texels: Buffer<Texel>,
}

impl Tile {
    /// Stands in for a pattern that the document lacks.
    pub fn clear(job: &Job) -> Result<Self> {
        Ok(Self { width: 1, height: 1, texels: job.alloc(1, "A pattern")? })
    }

    pub fn load(job: &Job, pattern: &Pattern, profile: &Profile) -> Result<Self> {
        let (planes, area) = (pattern.planes(job)?, Rect::sized(pattern.info.width, pattern.info.height));
        let (mut texels, depth) = (job.alloc::<Texel>(area.area(), "A pattern")?, planes.depth);
        let mut rows = texels.chunks_mut(area.width());
        let space = with_sample!(depth, T => {
            let mut picture = Stored::<T>::pattern(pattern, planes);
            let layout = picture.layout();
            picture.prepare(job, area)?;
            picture.rows(job, area, &mut Default::default(), &mut |planes| {
                for (x, texel) in rows.next().unwrap_or_default().iter_mut().enumerate() {
                    texel.iter_mut().zip(planes).for_each(|(out, plane)| *out = plane[x].unit());
                    texel[4] = if layout.alpha == Alpha::Opaque { 1.0 } else { texel[layout.space.channels()] };
                }
                Ok(())
            })?;
            layout.space
        });
        if space != profile.space {
            let (own, mut chunk): (_, Chunk) = (Profile::get(space, depth, &[]), [[0.0; CHUNK]; 4]);
            for run in texels.chunks_mut(CHUNK) {
                run.iter().enumerate().for_each(|(x, texel)| (0..4).for_each(|c| chunk[c][x] = texel[c]));
                own.convert_to_srgb(&mut chunk, run.len());
                if profile.space != Space::Rgb || profile.is_linear() {
                    profile.convert_from_srgb(&mut chunk, run.len());
                }
                run.iter_mut().enumerate().for_each(|(x, texel)| (0..4).for_each(|c| texel[c] = chunk[c][x]));
            }
        }
        Ok(Self { width: area.width() as i64, height: area.height() as i64, texels })
    }

    #[inline(always)]
    fn at(&self, x: i64, y: i64) -> Texel {
        self.texels[(y.rem_euclid(self.height) * self.width + x.rem_euclid(self.width)) as usize]
    }

    /// The mix of the `N` by `N` texels around a point, weighted by their alpha: 2 is bilinear, and 4 bicubic.
    fn between<const N: usize>(&self, point: Point) -> Texel {
        let [(left, across), (top, down)] = [point.x, point.y].map(|place| {
            let first = place.floor() + 1.0 - (N / 2) as f64;
            let weight = |distance: f32| if N == 2 { 1.0 - distance.abs() } else { cubic(distance, PLAIN) };
            (first as i64, std::array::from_fn::<_, N, _>(|index| weight((first - place) as f32 + index as f32)))
        });
        let mut sum = [0.0; 5];
        for (y, down) in (top..).zip(down) {
            for (x, across) in (left..).zip(across) {
                let texel = self.at(x, y);
                let weight = across * down * texel[4];
                (0..4).for_each(|channel| sum[channel] += texel[channel] * weight);
                sum[4] += weight;
            }
        }
        let mixed: Texel =
            std::array::from_fn(|channel| if channel < 4 { straight(sum[channel], sum[4]) } else { sum[4] });
        if N == 2 { mixed } else { mixed.map(unit) }
    }

    /// Whether it has so few colours that it was drawn pixel by pixel.
    fn is_pixel_art(&self) -> bool {
        let mut colors: Vec<&Texel> = Vec::new();
        self.texels.iter().all(|texel| {
            if !colors.contains(&texel) {
                colors.push(texel);
            }
            colors.len() <= 16
        })
    }

    fn halved(&self, job: &Job) -> Result<Self> {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        job.spend(4 * (width * height) as u64)?;
        let mut texels = job.alloc((width * height) as u64, "A pattern")?;
        for (index, texel) in (0..).zip(texels.iter_mut()) {
            *texel = self.between::<2>(Point::new((index % width * 2) as f64 + 0.5, (index / width * 2) as f64 + 0.5));
        }
        Ok(Self { width, height, texels })
    }
}

pub struct PatternPaint {
    tile: Arc<Tile>,
    /// From the canvas to the tile.
    transform: Affine,
    filter: Filter,
}

#[derive(Clone, Copy)]
enum Filter {
    Bilinear,
    /// The zoom enlarges it, as it does other stored pixels.
    Bicubic,
    /// Hatching and checks keep their edges: each texel is a square with this side.
    Squares(f64),
}

impl PatternPaint {
    pub fn new(builder: &Builder, fill: &PatternFill, anchor: Point) -> Result<Self> {
        let origin = if fill.aligned { anchor } else { Point::ZERO } + Point::from(fill.phase).to_vec2();
        if fill.angle != 0.0 {
            builder.approximated("a turned pattern may lie a pixel or two from Photoshop's")?;
        }
        let (whole, mut transform) = (builder.tile(&fill.pattern)?, Affine::translate(-origin.round().to_vec2()));
        let (mut tile, zoom) = (whole.clone(), builder.zoom);
        if zoom.enlarges() && fill.scale * zoom.factor() > 1.0 {
            builder.approximated("its pattern is enlarged from stored pixels")?;
        }
        let halvings = |scale: f64| (-scale.log2() - 0.2).ceil().max(0.0) as i32;
        for _ in 0..halvings(fill.scale * zoom.factor()) {
            tile = Arc::new(tile.halved(builder.job)?);
        }
        let (across, down) = (tile.width as f64 / whole.width as f64, tile.height as f64 / whole.height as f64);
        // Photoshop's own halvings keep the first texel in place. Those for the zoom keep the tile's corner.
        let drift = (2f64.powi(halvings(fill.scale) - halvings(fill.scale * zoom.factor())) - 1.0) / 2.0;
        transform = (transform * zoom.to_corners())
            .then_rotate(fill.angle.to_radians())
            .then_scale_non_uniform(across / fill.scale, down / fill.scale)
            .then_translate((drift, drift).into());
        let filter = match zoom.enlarges() && fill.scale <= 1.0 {
            true if fill.scale == 1.0 && tile.is_pixel_art() => Filter::Squares(zoom.factor()),
            true => Filter::Bicubic,
            false => Filter::Bilinear,
        };
        Ok(Self { tile, transform, filter })
    }

    pub fn cover(&self, out: &mut Surface) {
        if let [1.0, 0.0, 0.0, 1.0, dx, dy] = self.transform.as_coeffs()
            && dx.fract() == 0.0
            && dy.fract() == 0.0
        {
            return each_pixel(out, |x, y| self.tile.at(i64::from(x) + dx as i64, i64::from(y) + dy as i64));
        }
        let place = |x: i32, y: i32| self.transform * Point::new(x.into(), y.into());
        match self.filter {
            Filter::Bilinear => each_pixel(out, |x, y| self.tile.between::<2>(place(x, y))),
            Filter::Bicubic => each_pixel(out, |x, y| self.tile.between::<4>(place(x, y))),
            Filter::Squares(side) => each_pixel(out, |x, y| {
                let steep = |at: f64| at.floor() + ((at - at.floor() - 0.5) * side + 0.5).clamp(0.0, 1.0);
                let Point { x, y } = place(x, y);
                self.tile.between::<2>(Point::new(steep(x), steep(y)))
            }),
        }
    }
}
