//! Displace, Liquify, Perspective Warp and Puppet Warp.

use super::Stack;
use crate::base::{Error, Limit, Rect, Result};
use crate::model::filters::*;
use crate::model::values;
use crate::raster::field::Field;
use crate::raster::warp::{Projection, hull_of};
use crate::render::surface::Surface;
use kurbo::{Affine, Point, Vec2};

fn around(points: impl IntoIterator<Item = Point>) -> Rect {
    Rect::around(hull_of(points))
}

impl Stack<'_, '_> {
    pub(super) fn displace<'s>(
        &'s self,
        settings: &Displace,
        filter: &SmartFilter,
        pixels: &Surface<'s>,
    ) -> Result<Surface<'s>> {
        let given = || self.record.displacement_map.clone().map(|(size, planes)| DisplacementMap { size, planes });
        let map = filter.settings.as_ref().and_then(DisplacementMap::embedded_in).or_else(given);
        let map =
            map.ok_or_else(|| Error::unsupported("its map is not in the document; give one as displacementMap"))?;
        let (zoom, canvas) = (self.builder.zoom, self.builder.document.canvas().real());
        let ([across, down], [width, height]) =
            (map.planes.each_ref().map(|plane| Field::new(plane, map.size[0])), map.size.map(|side| side as f64));
        let to_map = match settings.fit {
            MapFit::Stretch => Affine::scale_non_uniform(width / canvas.width(), height / canvas.height()),
            MapFit::Tile => Affine::IDENTITY,
        } * zoom.affine().inverse();
        let per_level =
            Vec2::new(settings.horizontal_scale * zoom.factors.x, settings.vertical_scale * zoom.factors.y) / 100.0;
        let reach = (128.0 * per_level.x.abs().max(per_level.y.abs())).ceil() as i32;
        let (reached, sheet) = (pixels.area.grow(reach.saturating_add(1)), self.sheet.real());
        let wraps = settings.undefined_areas == UndefinedAreas::Wrap && !self.sheet.contains(reached);
        self.remapped(pixels, if wraps { self.sheet } else { reached.intersect(self.sheet) }, 1, |place, _| {
            let at = to_map * place;
            let at = if settings.fit == MapFit::Tile {
                Point::new(at.x.rem_euclid(width), at.y.rem_euclid(height))
            } else {
                at
            };
            let [x, y] = [across, down].map(|plane| f64::from(plane.at(at)) - 128.0);
            let Point { x, y } = place + Vec2::new(x * per_level.x, y * per_level.y);
            Some(match wraps {
                true => {
                    sheet.origin()
                        + Vec2::new((x - sheet.x0).rem_euclid(sheet.width()), (y - sheet.y0).rem_euclid(sheet.height()))
                }
                false => Point::new(x, y),
            })
        })
    }

    pub(super) fn liquify<'s>(
        &'s self,
        mesh: &Liquify,
        filter: &SmartFilter,
        pixels: &Surface<'s>,
    ) -> Result<Surface<'s>> {
        /// How much larger than the mesh Photoshop's own caches have been seen to be, and then some.
        const SLACK: f64 = 128.0;
        let (job, zoom) = (self.builder.job, self.builder.zoom);
        let shifts = Liquify::shifts(job, filter.settings.as_ref().ok_or_else(|| Error::corrupt("it has no mesh"))?)?;
        let [across, down] = shifts.each_ref().map(|plane| Field::new(plane, mesh.columns as usize));
        // The mesh lies in the bottom left corner of the cache. One of another size has been scaled with the layer.
        let cache = self.cache.map_or(zoom.back(self.sheet), |cache| cache.bounds.real());
        let own =
            kurbo::Rect::new(cache.x0, cache.y1 - f64::from(mesh.height), cache.x0 + f64::from(mesh.width), cache.y1);
        let fits = [cache.x1 - own.x1, own.y0 - cache.y0].iter().all(|spare| (0.0..=SLACK).contains(spare));
        let frame = zoom.affine().transform_rect_bbox(if fits { own } else { cache });
        let cell = Vec2::new(frame.width() / f64::from(mesh.columns), frame.height() / f64::from(mesh.rows));
        let farthest = shifts.iter().flat_map(|plane| plane.iter()).fold(0.0f32, |most, shift| most.max(shift.abs()));
        let reached = pixels.area.grow((f64::from(farthest) * cell.x.max(cell.y) + 2.0) as i32);
        self.remapped(pixels, reached.intersect(Rect::around(frame).union(pixels.area)), 1, |place, _| {
            let at = Point::new((place.x - frame.x0) / cell.x, (place.y - frame.y0) / cell.y);
            Some(place + Vec2::new(f64::from(across.at(at)) * cell.x, f64::from(down.at(at)) * cell.y))
        })
    }

    /// A mesh's points in the scene. They go along with the corners that the object had when they were laid.
    fn carried_along(&self, points: &[values::Point], corners: Option<[values::Point; 4]>) -> Result<Vec<Point>> {
        let onto = |corners: [values::Point; 4]| Projection::onto(corners.map(Point::from));
        let (then, now) = (corners.map(onto).transpose()?, onto(self.placement.perspective)?);
        let carry = |point: &values::Point| match then {
            Some(then) => then.back((*point).into()).map(|place| now.at(place.x, place.y)),
            None => Some(self.builder.zoom.affine() * Point::from(*point)),
        };
        let is_near = |point: &Point| point.to_vec2().hypot() < f64::from(Rect::REACH);
        let points = points.iter().map(|point| carry(point).filter(is_near)).collect::<Option<_>>();
        points.ok_or_else(|| Error::corrupt("its mesh has no place on the canvas"))
    }

    pub(super) fn perspective_warp<'s>(&'s self, mesh: &PerspectiveWarp, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (from, to) = (
            self.carried_along(&mesh.vertices, mesh.corners)?,
            self.carried_along(&mesh.warped_vertices, mesh.corners)?,
        );
        let plane = |quad: &[usize; 4]| {
            Ok([Projection::onto(quad.map(|at| from[at]))?, Projection::onto(quad.map(|at| to[at]))?])
        };
        let planes = mesh.quads.iter().map(plane).collect::<Result<Vec<_>>>()?;
        // What lies beyond all the planes goes with the nearest.
        let through = |place: Point, side: usize| {
            let distance = |at: Point| (at.x - at.x.clamp(0.0, 1.0)).hypot(at.y - at.y.clamp(0.0, 1.0));
            let all = planes.iter().filter_map(|plane| Some((plane[side].back(place)?, plane[1 - side])));
            all.min_by(|a, b| distance(a.0).total_cmp(&distance(b.0))).map(|(at, other)| other.at(at.x, at.y))
        };
        let own = pixels.area.grow(1).real();
        let grid = (0..81).map(|at| {
            own.origin() + Vec2::new(own.width() * f64::from(at % 9), own.height() * f64::from(at / 9)) / 8.0
        });
        let area = around(grid.filter_map(|place| through(place, 0)))
            .union(around(to.iter().copied()))
            .intersect(self.sheet.union(around(to)));
        self.builder.job.spend(area.area().saturating_mul(planes.len() as u64))?;
        self.remapped(pixels, area, 1, |place, _| through(place, 1).filter(|source| own.contains(*source)))
    }

    pub(super) fn puppet_warp<'s>(&'s self, mesh: &PuppetWarp, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let job = self.builder.job;
        let (from, to) = (
            self.carried_along(&mesh.vertices, mesh.corners)?,
            self.carried_along(&mesh.warped_vertices, mesh.corners)?,
        );
        let area = around(to.iter().copied());
        job.limits.check(Limit::Pixels, area.area(), "A smart filter")?;
        let mut sources = job.alloc::<[f32; 2]>(area.area(), "A smart filter")?;
        sources.fill([f32::NAN; 2]);
        for triangle in &mesh.triangles {
            let onto = |points: &[Point]| {
                let [a, b, c] = triangle.map(|at| points[at]);
                Affine::new([b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y, a.x, a.y])
            };
            let (into_unit, to_source, covered) = (onto(&to).inverse(), onto(&from), around(triangle.map(|at| to[at])));
            job.spend(covered.area()).and_then(|()| job.check())?;
            for y in covered.rows().filter(|_| !covered.is_empty()) {
                for (x, source) in (covered.left..).zip(&mut sources[area.span_of(covered, y)]) {
                    let at = into_unit * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                    if at.x >= -1e-9 && at.y >= -1e-9 && at.x + at.y <= 1.0 + 1e-9 {
                        let Point { x, y } = to_source * at;
                        *source = [x as f32, y as f32];
                    }
                }
            }
        }
        let own = pixels.area.grow(1).real();
        self.remapped(pixels, area, 1, |place, _| {
            let [x, y] = sources
                [(place.y - f64::from(area.top)) as usize * area.width() + (place.x - f64::from(area.left)) as usize];
            Some(Point::new(x.into(), y.into())).filter(|source| own.contains(*source))
        })
    }
}
