//! A layer's pixels while they are drawn, in the document's own colour and depth, with straight alpha.

use crate::base::{Buffer, Error, Job, Limit, Rect, Result, Sample};
use crate::format::Header;

pub struct Planes<S> {
    pub bounds: Rect,
    /// Transparency, then the colours.
    planes: Vec<Buffer<S>>,
}

impl<S: Sample> Planes<S> {
    pub fn new(job: &Job, header: &Header, bounds: Rect) -> Result<Self> {
        job.limits.check(Limit::Pixels, bounds.area(), "The redrawn layer")?;
        let most = header.format.longest_side();
        if bounds.width().max(bounds.height()) > most as usize {
            return Err(Error::out_of_range(format!("The redrawn layer would be over {most} pixels a side")));
        }
        job.spend(bounds.area())?;
        let planes = (0..=header.color_mode.space().channels()).map(|_| job.alloc(bounds.area(), "The redrawn layer"));
        Ok(Self { bounds, planes: planes.collect::<Result<_>>()? })
    }

    /// Each band, with its part of every plane.
    pub fn bands(&mut self, rows: usize) -> impl ExactSizeIterator<Item = (Rect, Vec<&mut [S]>)> + Send {
        let len = (rows * self.bounds.width()).max(1);
        let mut cuts: Vec<_> = self.planes.iter_mut().map(|plane| plane.chunks_mut(len)).collect();
        self.bounds.bands(rows).map(move |band| (band, cuts.iter_mut().flat_map(Iterator::next).collect()))
    }

    /// Crops them to what is not transparent.
    pub fn trim(&mut self) {
        let all = self.bounds;
        let kept = shown_in(&self.planes[0][..], all, |alpha: &S| alpha.unit() > 0.0);

        for plane in &mut self.planes {
            kept.rows().for_each(|y| plane.copy_within(all.span_of(kept, y), kept.span_of(kept, y).start));
        }
        self.bounds = kept;
    }

    pub fn samples_mut(&mut self) -> impl Iterator<Item = &mut [S]> {
        let len = self.bounds.area() as usize;
        self.planes.iter_mut().map(move |plane| &mut plane[..len])
    }

    /// Transparency, then the colours.
    pub fn samples(&self) -> Vec<&[S]> {
        self.planes.iter().map(|plane| &plane[..self.bounds.area() as usize]).collect()
    }
}

/// The box of the samples that show, in a plane that covers `all`.
pub fn shown_in<T>(plane: &[T], all: Rect, shows: impl Fn(&T) -> bool + Copy) -> Rect {
    let rows = plane.chunks(all.width().max(1)).zip(all.rows()).filter_map(|(row, y)| {
        let (first, last) = (row.iter().position(shows)?, row.iter().rposition(shows)?);
        Some(Rect::new(all.left + first as i32, y, all.left + last as i32 + 1, y + 1))
    });
    rows.fold(Rect::default(), Rect::union)
}
